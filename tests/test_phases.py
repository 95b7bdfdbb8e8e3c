"""How tables and functions of phase shifts are read, reported and refused."""

import json
import math
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from cases import RB, confirmed
from flint import arb
from test_tabulated import phase

import glft_ref as glft
from glft_ref._problem.exact import suggestion

K = np.arange(1, 81) / 1000
HARTREE_MEV = 27211.386245981

pytestmark = pytest.mark.usefixtures("in_a_folder")


def load(x, y, keys='quantity = "radians"', header="", wave="S"):
    np.savetxt("t.dat", np.transpose([x, y]), "%.17g", header=header, comments="", encoding="utf-8")
    Path("p.toml").write_text(f'atom = "Rb"\n[phase_shifts.{wave}]\nfile = "t.dat"\n{keys}\n')
    return glft.load_problem("p.toml")


def warnings(*arguments, **options):
    return glft.phases(load(*arguments, **options), "0.02").warnings


R_OF_K = 2 / (K**2 + 1 / 900)


@pytest.mark.parametrize(
    ("x", "per_radian", "keys", "header"),
    [
        (K, 1 / np.pi, "", "k delta/pi"),
        (K, 1 / np.pi, 'quantity = "pi"', ""),
        (K, 1 / np.pi, "", "# the phases are given in units of π"),
        (K, 180 / np.pi, "", "k PhaseDeg"),
        (K**2 / 2 * HARTREE_MEV, 1, "", "E(meV) delta(rad)"),
        (K**2, 1, "", "# energies in Ry, phases in radians"),
        (R_OF_K, 1, 'quantity = "radians"\nagainst = "R"\nn = 30', ""),
        (R_OF_K * 0.0529177210544, 1, "n = 30", "R/nm delta/rad"),
    ],
)
def test_every_axis_and_unit_gives_the_same_phases(x, per_radian, keys, header):
    problem = load(x, phase(K, 1) * per_radian, keys, header, "P")
    found = [float(x.delta) for x in glft.phases(problem, K[5:-1:9], digits=15)]
    assert found == pytest.approx(np.unwrap(phase(K, 1), period=np.pi)[5:-1:9], rel=1e-11)


def test_new_units_agree_with_the_second_opinion():
    problem = load(K**2 / 2 * HARTREE_MEV, phase(K, 0) / np.pi, "", "E/meV delta/pi")
    assert confirmed(glft.roots(problem, 1240, nu="29.9:29.97"))


def test_new_units_of_shifts():
    def shift(unit):
        return glft.roots(RB, 120, nu="9.6:9.7", unit=unit)[0].shift.midpoint

    for unit, other, ratio in (("kHz", "THz", 10**9), ("meV", "eV", 1000), ("Ry", "hartree", 2)):
        assert shift(unit) / shift(other) == ratio


def test_a_table_along_rows():
    expected = load(K, phase(K, 0)).phase_shifts.S
    np.savetxt("t.dat", [K, phase(K, 0)], "%.17g")
    assert expected == glft.load_problem("p.toml").phase_shifts.S


def test_rows_beyond_the_turning_point_are_left_out_and_counted():
    result = glft.phases(load([600, 900, 1800, 2000], [1, 2, 3, 4], 'quantity = "length"\nn = 30'))
    assert result.problem.phase_shifts.S.values == (3, 2, 1)
    assert "less 1 rows beyond the turning point" in result.readings[0]


@pytest.mark.parametrize(
    ("x", "keys", "header", "message"),
    [
        (R_OF_K, 'quantity = "radians"', "", "absurd"),
        (R_OF_K, 'quantity = "radians"', "R delta", "like n = 30"),
        (K, 'quantity = "radians"', "k delta/pi", "headed 'delta/pi'"),
        (K, 'quantity = "radians"', "k delta(deg)", "headed"),
        (K, 'quantity = "length"', "k delta(rad)", "headed"),
        (K, 'against = "eV"', "E(meV) delta(rad)", "headed"),
        (K, 'against = "k"', "k(1/nm) delta(rad)", "headed"),
        (K, 'quantity = "radians"', "# here k is in 1/Å", "against"),
        (K + 0.1, 'quantity = "radians"', "", "wholly below"),
        (K**2 / 2, 'quantity = "radians"', "", "far beyond k_max.*against"),
    ],
)
def test_misreadings_are_refused(x, keys, header, message):
    with pytest.raises(glft.InputError, match=message):
        glft.roots(load(x, phase(K, 0), keys, header), 1240, n=30)


def test_a_comment_that_contradicts_a_key_is_reported():
    assert "says degrees" in warnings(K, phase(K, 0), header="# phases are in degrees")[0]


def test_every_format_says_how_the_table_was_read():
    result = glft.roots(load(K, phase(K, 0)), 1240, nu="29.9:29.97")
    (line,) = result.readings
    for words in ("columns 2 and 1 of t.dat", "radians", "k from 0.001 to 0.08", "k_min = 0.001"):
        assert words in line
    for name in ("r.txt", "r.csv", "r.json"):
        glft.save(result, name)
        assert "columns 2 and 1 of t.dat" in Path(name).read_text("utf-8")
    assert "t.dat" in glft.plot(result).get_supxlabel()
    assert glft.rerun("r.json") == result


def test_the_fingerprint_of_a_table_is_as_released():
    problem = load([0.01, 0.02], [0.125, 0.25])
    assert problem.fingerprint().startswith("d0b7671253d847d308588215aa83292e")


FINE = np.arange(2001) / 10000


@pytest.mark.parametrize("L", [0, 1])
@pytest.mark.parametrize("k", [K, K[9::10], FINE, np.geomspace(1e-4, 0.2, 30)], ids=len)
@pytest.mark.parametrize("places", [5, 17])
def test_sound_tables_get_no_warning(L, k, places):
    assert warnings(k, phase(k, L).round(places), wave="SP"[L]) == []


@pytest.mark.parametrize(("L", "floor"), [(1, 2e-5), (0, 0.05), (1, -1e-3)])
def test_a_phase_that_does_not_vanish_at_threshold(L, floor):
    k = FINE[1:800]
    (warning,) = warnings(k, phase(k, L) + floor, wave="SP"[L])
    assert all(x in warning for x in ("does not vanish", "line 1 of t.dat", "k_min"))


def test_the_suggested_k_min_silences_the_warning():
    k = FINE[:800]
    (warning,) = warnings(k, phase(k, 1) + 2e-5, wave="P")
    remedy = warning.partition("such as ")[2]
    assert not warnings(k, phase(k, 1) + 2e-5, f'quantity = "radians"\n{remedy}', wave="P")


@pytest.mark.parametrize("rows", [[1], [20], [50], [30, 31], [78], [79]])
@pytest.mark.parametrize("quantity", ["radians", "volume"])
def test_a_glitch_is_named_by_its_row(rows, quantity):
    delta = phase(K, 1)
    delta[rows] -= 0.2
    values = delta if quantity == "radians" else -np.tan(delta) / K**3
    keys = f'quantity = "{quantity}"\ninterpolate = "phase"'
    (warning,) = (x for x in warnings(K, values, keys, wave="P") if "glitch" in x)
    assert warning.count("of t.dat") == len(rows)
    assert all(f"(line {row + 1} of" in warning for row in rows)


def test_the_command_gives_the_formula_and_draws_the_rows(glft_command):
    result = json.loads(glft_command("phases rb --k 0.02,0.07 --digits 14 --format json").stdout)
    for point in result["points"]:
        k, L = float(point["k"]), "SP".index(point["wave"])
        assert float(point["delta_rad"]) == pytest.approx(phase(k, L) + np.pi * (L and k > 0.05))
        assert float(point["scattering"]) == pytest.approx(-np.tan(phase(k, L)) / k ** (2 * L + 1))
    result = glft.phases(load(K, phase(K, 0)))
    assert [float(x.k) for x in result if x.in_table] == [*K]
    rows = next(x for x in glft.plot(result).axes[0].lines if x.get_label() == "rows of the table")
    assert np.allclose(rows.get_ydata(), phase(K, 0))
    glft.save(result, "phases.csv")
    assert glft.rerun("phases.csv") == result
    assert "k_max" in glft_command("phases p.toml --k 0.5").stderr


def with_function(function, **keys):
    wave = {"model": "function", "function": function, **keys}
    return glft.Problem(atom="H", phase_shifts={"S": wave})


def logarithmic(log):
    return lambda k: (-1, -3 * (1 + 22 * k**2 * log(k)))


@pytest.mark.parametrize(
    ("function", "R"),
    [
        (logarithmic(arb.log), 210),
        (logarithmic(math.log), 210),
        (lambda k: 1 + k.sqrt(), 200),
        (lambda k: (k - arb("0.09")).sqrt(), 120),
    ],
)
def test_a_function_that_is_not_finite_fails_at_once(function, R):
    with pytest.raises(glft.InputError, match=r"not finite at k = .*k_min"):
        glft.roots(with_function(function), R, n=10)


@pytest.mark.parametrize(
    "log", [math.log, lambda k: arb(float(2 * k)), lambda k: arb(str(mpmath.log(float(k))))]
)
def test_a_function_that_rounds_to_a_float_is_caught(log):
    with pytest.raises(glft.InputError, match="float"):
        glft.roots(with_function(logarithmic(log)), 120, n=10)


def test_a_function_in_balls_is_not():
    problem = with_function(logarithmic(arb.log), k_min="0.001")
    assert str(glft.roots(problem, 120, n=10, digits=30)[0].nu) == "9.95164466230428858458247985588"
    assert glft.roots(problem, 210, n=10).perturbed
    assert glft.roots(with_function(lambda k: 0.06 + k * (float(k) < 1)), 120, n=10).perturbed


def test_an_atom_that_contradicts_its_defects_is_not_the_title():
    def result(atom, defects):
        return glft.phases(glft.Problem(atom=atom, quantum_defects=defects, perturber="Rb"), "0")

    rubidium = glft.Problem(atom="Rb").quantum_defects
    for atom in ("Cs", "K", "H", "133Cs"):
        assert "custom atom* + Rb" in str(result(atom, rubidium))
        assert "delete quantum_defects" in result(atom, rubidium).warnings[0]
    for atom, defects in (
        ("Rb", ["0.13", "0.65", "0.35"]),
        ("Sr", ["3.371", "2.88", "2.63", "0.12"]),
        ("mine", [Fraction(1, 2)]),
    ):
        assert f"{atom}* + Rb" in str(result(atom, defects))
        assert not result(atom, defects).warnings


def test_only_a_likely_typo_gets_a_spelling():
    options = ["H", "MHz", "sigma", "numerator", "rb30-pi", "phase_shifts.S.k_min"]
    for word, meant in (("simga", "sigma"), ("numerater", "numerator"), ("SIGMA", "sigma")):
        assert suggestion(word, options) == f"did you mean {meant!r}?"
    for word in ("He", "Hz", "rb20-pi", "phase_shifts.S.scattering_length", "phase_shifts.P.k_min"):
        assert suggestion(word, options).startswith("use one of H, MHz")
    with pytest.raises(glft.InputError, match=r"Li, Na.*quantum_defects"):
        glft.Problem(atom="He")
