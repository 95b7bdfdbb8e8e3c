"""Where a wrong answer could pass for a right one: imaginary k, labels, flat curves, options."""

import json
import os
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from cases import ROOT
from flint import arb

import glft_ref as glft
from glft_ref._cli.main import glft as group
from glft_ref._exploring.labels import labels
from glft_ref._numerics.balls import ball, precision
from glft_ref._problem.models import MODELS, read_phase_shift

DATA = ROOT / "tests/data"
KEY = "imaginary_k"


def with_amplitude_rule(problem):
    waves = problem.to_dict()["phase_shifts"]
    return problem.replace(phase_shifts={x: waves[x] | {KEY: "amplitude"} for x in waves})


# The false state at imaginary k

ONE = "--jobs 1 -q"
NEAR = "rb --nu 8.1:8.2 --digits 4"
FOLLOW = f"follow rb --nu 7.3:7.8 --parameter n --values 8 --digits 4 {ONE}"
NEAR_THE_FALSE_STATE = {
    "roots": f"roots {NEAR} --R 152",
    "states": f"states {NEAR} --R 152",
    "curves": f"curves {NEAR} --R 152,153 {ONE}",
    "trace": f"trace {NEAR} --R 152:153 {ONE}",
    "wells": f"wells {NEAR} --R 152:153 {ONE}",
    "crossings": f"crossings {NEAR} --R 152:153 {ONE}",
    "couplings": f"couplings {NEAR} --R 152,153 {ONE}",
    "diabatic": f"diabatic rb --nu 7.9:8.2 --R 152:153 --states 0,1 {ONE}",
    "follow": f"{FOLLOW} --R 100:120",
    "density": "density rb --nu 8.01:8.2 --R 152 --pixels 21",
    "kmatrix": "kmatrix rb --nu 8.1 --R 152 --digits 4",
    "converge": f"converge {NEAR} --R 152 --families l_max --sizes 20 --no-richardson {ONE}",
    "compare": f"compare {NEAR} mine.csv {ONE}",
    "golden": f"golden make {NEAR} --R 152 {ONE}",
    "rerun": "rerun earlier.json",
    "surface": f"surface {NEAR} --state 0 --R 152,153 --angle 90,180 {ONE}",
    "levels": f"levels rb --state 11s --inner-wall 90 --outer-wall 140 {ONE}",
    "fit": f"fit rb lines.csv --vary S.numerator.0 --inner-wall 90 --outer-wall 140 {ONE}",
}
COSTLY = ("follow", "surface", "levels", "fit")
WITHOUT_A_FIGURE = ("states", "golden")


def test_every_command_that_lets_k_follow_the_energy_is_listed():
    others = {"presets", "phases", "diagonalization", "first-order"}
    assert set(group.commands) == set(NEAR_THE_FALSE_STATE) | others


@pytest.fixture
def near_the_false_state(glft_command):
    def run(name, outputs):
        found = glft.roots("rb", R=152, nu="8.1:8.2", digits=8)
        glft.save(found, "earlier.json")
        Path("mine.csv").write_text("R,nu\n" + "".join(f"152,{x.nu}\n" for x in found))
        if name == "fit":
            level = glft.levels("rb", "11s", inner_wall=90, outer_wall=140, jobs=1)[0]
            Path("lines.csv").write_text(
                f"state,v,energy,uncertainty\n11s,0,{level.binding_mhz},50\n"
            )
        result = glft_command(f"{NEAR_THE_FALSE_STATE[name]} {outputs}")
        assert result.exit_code == 0, result.output
        return result

    return run


def warns(text):
    return "binds a false state" in text and KEY in text


@pytest.mark.parametrize(
    "name",
    [pytest.param(x, marks=[pytest.mark.slow] * (x in COSTLY)) for x in NEAR_THE_FALSE_STATE],
)
def test_the_terminal_and_every_file_name_the_key(near_the_false_state, name):
    assert warns(near_the_false_state(name, "-o a.txt -o a.csv -o a.json").output)
    assert warns(Path("a.txt").read_text("utf-8").partition("# glft_ref")[0])
    assert warns(Path("a.csv").read_text("utf-8"))
    assert any(map(warns, json.loads(Path("a.json").read_text("utf-8"))["warnings"]))


@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_every_printed_format_names_the_key(near_the_false_state, format):
    result = near_the_false_state("roots", f"--format {format}")
    assert warns(result.stdout)
    assert warns(result.stderr) == (format != "table")


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(x, marks=[pytest.mark.slow] * (x not in ("kmatrix", "density", "converge")))
        for x in NEAR_THE_FALSE_STATE
        if x not in WITHOUT_A_FIGURE
    ],
)
def test_every_figure_names_the_key(near_the_false_state, name):
    assert warns(near_the_false_state(name, "-o a.svg").output)
    assert warns(" ".join(re.findall("<!-- (.*) -->", Path("a.svg").read_text("utf-8"))))


def test_there_is_no_warning_where_k_is_real_or_the_false_state_is_far():
    assert not glft.roots("rb", R=100, nu="9.9:9.95").warnings
    assert not glft.roots("rb", R=2200, nu="29.9:29.95").warnings


KAPPA = Fraction(1, 20)
TABLE = {"model": "table", "x": ["0.01", "0.3"]}
BINDING_AT_KAPPA = [
    ("S", {"model": "rational", "numerator": [-KAPPA]}),
    ("P", {"model": "rational", "numerator": [KAPPA**3]}),
    ("D", {"model": "rational", "numerator": [-(KAPPA**5)]}),
    ("S", {"model": "effective_range", "scattering_length": 20, "polarizability": 300}),
    ("S", {"model": "modified_effective_range", "scattering_length": 20, "polarizability": 300}),
    ("P", {"model": "constant_volume", "scattering_length": -20}),
    ("P", {"model": "polarization", "polarizability": "381.97"}),
    ("S", TABLE | {"quantity": "length", "values": [20, 21]}),
    ("P", TABLE | {"quantity": "volume", "values": [-8000, -7000]}),
    ("P", {"model": "function", "function": lambda k: (1 + k, arb(8000))}),
]
every_model = pytest.mark.parametrize(
    ("name", "wave"), BINDING_AT_KAPPA, ids=[f"{x}-{y['model']}" for x, y in BINDING_AT_KAPPA]
)


def test_no_model_is_left_out():
    assert {wave["model"] for _, wave in BINDING_AT_KAPPA} == set(MODELS)


@every_model
def test_the_amplitude_rule_holds_the_inverse_amplitude(name, wave):
    L, k = "SPD".index(name), mpmath.mpc(0, 0.03)

    def value(rule, k2):
        with precision(128):
            n, d = read_phase_shift(wave | {KEY: rule}).pair(ball(Fraction(k2)), L)
            return float(n / d)

    held = pytest.approx(value("cot", 0), rel=1e-12, abs=0)
    assert value("cot", "-0.0009") == held
    assert complex(value("amplitude", "-0.0009") - 1j * k ** (2 * L + 1)) == held
    assert value("amplitude", "0.0009") == value("cot", "0.0009")


@every_model
def test_the_amplitude_rule_removes_the_state_that_the_default_binds(name, wave):
    def found(rule):
        problem = glft.Problem(atom="H", phase_shifts={name: wave | {KEY: rule}})
        return glft.roots(problem, R=1000, nu="14.8:14.98", digits=6)

    # Far outside the orbit, it is the free ion's level, lowered by the Coulomb energy 1/R.
    (root,) = (bound := found("cot"))
    assert float(root.energy) == pytest.approx(-(KAPPA**2) / 2 - 1 / 1000, rel=2e-3)
    assert root.negative_norm == (name == "P")
    assert f'{KEY} = "amplitude" in [phase_shifts.{name}]' in bound.warnings[0]
    assert not len(cured := found("amplitude"))
    assert not any(KEY in x for x in cured.warnings)


def test_the_amplitude_rule_restores_the_true_curves():
    def names(problem, n, R):
        return [x.label for x in glft.states(problem, R, n=n, digits=3)]

    cured = with_amplitude_rule(glft.load_problem("rb"))
    assert "11d" not in names("rb", 10, 230)
    assert names(cured, 10, 230)[:5] == ["12p", "11d", "13s", "10f", "10g"]
    assert len(glft.roots("rb", R=152, nu="8.01:8.2", digits=3)) == 2
    assert len(glft.roots(cured, R=152, nu="8.01:8.2", digits=3)) == 0


def test_the_default_rule_is_in_no_hash():
    def fingerprint(**rule):
        return glft.Problem(atom="H", phase_shifts={"P": {"numerator": [1], **rule}}).fingerprint()

    assert fingerprint() == fingerprint(imaginary_k="cot") != fingerprint(imaginary_k="amplitude")


# Labels


def test_a_root_of_negative_norm_is_never_labelled_physical():
    window = {"nu": "8.01:8.2", "digits": 8}
    found = glft.roots("rb", R=152, **window)

    # The norm is -dT/dE, so a more attractive wave lowers a true state and raises a false one.
    waves = found.problem.to_dict()["phase_shifts"]
    waves["P"]["numerator"][0] = Fraction(waves["P"]["numerator"][0]) * Fraction(999, 1000)
    moved = glft.roots(found.problem.replace(phase_shifts=waves), R=152, **window)
    negative = [after.nu > before.nu for before, after in zip(found, moved, strict=True)]
    assert negative == [False, True]

    def flagged(names):
        return [name == "unphysical" for name in names]

    assert found.to_dict()["negative_norm"] == [1]
    assert flagged(x.label for x in glft.states("rb", 152, **window)) == negative
    curves = glft.trace("rb", "152:153", jobs=1, **window)
    assert [set(flagged(x.label for x in curve)) for curve in curves] == [{False}, {True}]
    unsigned = [replace(root, negative_norm=None) for root in found]
    assert flagged(labels(found.problem, found.settings, found.R, unsigned)) == negative
    assert glft.density("rb", 152, pixels=21, **window).state.label != "unphysical"


@pytest.mark.parametrize("R", [230, 260, 300])
def test_equal_shares_beyond_the_orbit_are_called_mixed(R):
    found = glft.states("rb", R, nu="9.9999:10.0001", digits=6)
    (state,) = (x for x in found if abs(x.s_share - Fraction(1, 2)) < Fraction(1, 100))
    assert state.label == "mixed"


# Flat curves


@pytest.mark.parametrize("polarization", [pytest.param(False, marks=pytest.mark.slow), True])
@pytest.mark.parametrize(
    ("start", "places"),
    [("35.685000001", []), pytest.param("35.68", ["35.684999999"], marks=pytest.mark.slow)],
)
def test_a_minimum_is_listed_only_if_it_is_in_the_range(start, places, polarization):
    problem, R = glft.load_problem(DATA / "false-minimum.toml"), (start, "35.72")
    found = glft.crossings(problem, R, n=5, polarization=polarization, digits=11, jobs=1)
    assert [str(x.R) for x in found] == places


def test_a_very_shallow_well_has_all_its_digits():
    problem, window = (
        glft.load_problem(DATA / "unsettled-well.toml"),
        {"nu": "5.5:5.9", "zero": "6s"},
    )
    (well,) = glft.wells(problem, "48:53", jobs=1, **window)
    (root,) = glft.roots(problem, R=str(well.R), **window)
    assert str(well.shift) == str(root.shift) == "-4.51143865956368e-44"


@pytest.mark.parametrize("length", [Fraction(1, 1000), Fraction(-1, 1000)])
def test_a_single_wave_leaves_its_level_in_place_on_each_node(length):
    def psi(r):
        norm = 4 * mpmath.pi * nu**2 * mpmath.gamma(nu + 1) * mpmath.gamma(nu)
        return mpmath.whitw(nu, 0.5, 2 * r / nu) / r / mpmath.sqrt(norm)

    nu, wave = mpmath.mpf("7.87"), {"numerator": [-1 / length]}
    problem = glft.Problem(quantum_defects=["3.13"], phase_shifts={"S": wave})
    options = {"nu": "7.8:7.9", "zero": "11s", "unit": "hartree", "digits": 8, "jobs": 1}
    (well,) = glft.wells(problem, "50:60" if length > 0 else "50:85", **options)
    if length < 0:  # The barriers are the nodes.
        assert str(well.depth) == str(-well.shift)
    else:
        node = mpmath.findroot(psi, 54)
        assert float(well.R) == pytest.approx(float(node), rel=1e-8)
        assert re.fullmatch(r"0e-\d\d+", str(well.shift))
        fermi = 4 * mpmath.pi * float(length) * mpmath.diff(psi, node) ** 2
        assert float(well.curvature) == pytest.approx(float(fermi), rel=1e-3, abs=0)


@pytest.mark.slow
def test_the_wells_of_an_atomic_state_get_a_panel_of_their_own():
    found = glft.wells("sr", "1280:1360", nu="26.6:26.99", digits=3, jobs=1)
    (well,) = (x for x in found if x.label == "30s")
    ((low, high),) = (ax.get_ylim() for ax in glft.plot(found).axes if ax.get_title() == "30s")
    assert low < float(well.shift) < high < low + 0.1


def test_a_gap_below_the_resolution_has_all_digits_of_R():
    options = {"R": "1094:1099", "nu": "29.93:29.975", "jobs": 1}
    (coarse,) = glft.crossings("rb", resolution="1e-6", **options)
    (fine,) = glft.crossings("rb", **options)
    assert coarse.gap is None
    assert fine.gap < Fraction(coarse.gap_text().removeprefix("<"))
    assert str(coarse.R) == str(fine.R)
    assert len(str(coarse.R).replace(".", "")) == 15


# Options


@pytest.mark.parametrize("bad", [5, True, 2.5, [1], [["a"]], b"f"])
@pytest.mark.parametrize(
    ("field", "call"),
    [
        ("families", lambda x: glft.converge("rb", 100, n=10, families=x)),
        ("steps", lambda x: glft.kmatrix("rb", 100, nu="9.5", steps=x)),
        ("vary", lambda x: glft.fit("sr", [("30s", 0, 21, 1)], vary=x)),
    ],
)
def test_a_list_of_names_is_one(field, call, bad):
    with pytest.raises(glft.InputError, match=f"^{field}: give names"):
        call(bad)


def test_names_may_come_from_any_iterable_but_there_must_be_a_family():
    assert {"f", "U"} < set(glft.kmatrix("rb", 100, nu="9.5", digits=3, steps=iter("fU")))
    with pytest.raises(glft.InputError, match="families: name at least one"):
        glft.converge("rb", 100, n=10, families=[])


EMPTY = f"rb --nu 9.45:9.5 --digits 3 {ONE}"


@pytest.mark.parametrize(
    ("line", "field"),
    [
        (f"trace {EMPTY} --R 180:181:0.5", "R"),
        (f"wells {EMPTY} --R 180:181:0.5", "R"),
        (f"crossings {EMPTY} --R 180:181:0.5", "R"),
        pytest.param(
            f"trace {EMPTY} --R 170 --shape bent --angle 90:91:1", "angle", marks=pytest.mark.slow
        ),
        (f"crossings {EMPTY} --R 180:181 --unit MHz", "unit"),
        (f"crossings {EMPTY} --R 180:181 --isotopes 87Rb", "isotopes"),
        (f"{FOLLOW} --R 101.5:102 --zero 11s", "zero"),
        ("roots rb87 --R 170 --nu 9.45:9.5 --method green", "method"),
        (f"golden verify tiny-hydrogen --seed 3 {ONE}", "seed"),
    ],
)
def test_an_option_that_changes_nothing_is_accepted_with_a_warning(glft_command, line, field):
    result = glft_command(line)
    assert result.exit_code == 0
    assert len(re.findall(f"glft: warning: {field}: .*not used", result.stderr)) == 1


def test_an_option_that_is_used_gets_no_warning(glft_command):
    assert not glft_command(f"crossings {EMPTY} --R 170:171 --isotopes 87Rb --speed 1").stderr


def test_python_warns_of_a_step_too():
    with pytest.warns(UserWarning, match="R: the step is not used"):
        glft.trace("rb", "170:171:1", nu="9.45:9.5", jobs=1)


@pytest.mark.parametrize("command", ["golden make rb --R 1790", "compare rb mine.csv"])
def test_the_budget_that_a_message_names_can_be_given(glft_command, command):
    Path("mine.csv").write_text("R,nu\n1790,29.9\n")
    result = glft_command(f"{command} --n 30 --digits 5 --max-steps 6 {ONE}")
    assert result.exit_code == 3
    assert "max_steps" in result.stderr


def test_no_encoding_is_recommended_for_a_problem_file(glft_command):
    Path("p.toml").write_bytes(b'atom = "H"\n\x01\x02\x03')
    assert "save it as UTF-8" in glft_command("roots p.toml --R 100 --n 10").stderr


def test_follow_passes_on_the_warnings_about_its_input():
    problem = glft.load_problem("rb")
    problem = glft.Problem(**problem.to_dict() | {"atom": "Cs"})
    options = {"nu": "7.3:7.8", "digits": 4}
    found = glft.follow(problem, "101.5:102", parameter="n", values=[8], jobs=1, **options)
    (about_the_label,) = glft.roots(problem, R=80, **options).warnings
    assert about_the_label in found.warnings


@pytest.mark.slow
def test_follow_says_when_it_may_have_changed_to_another_crossing():
    problem, options = glft.Problem(atom="Li", perturber="Rb"), {"nu": "24.9:24.99999", "digits": 4}
    found = glft.follow(problem, "875:950", parameter="n", values="25,26", jobs=1, **options)
    assert set(found[0].crossing.characters) != set(found[1].crossing.characters)
    assert "at n = 26, so that may be another crossing" in str(found)
    assert "another crossing" not in str(replace(found, stages=found.stages[:1]))


# Defaults of the density


def test_the_density_of_pi_is_the_butterfly_and_prints_no_pixels(glft_command):
    result = glft_command("density rb --n 12 --R 250 --symmetry pi --pixels 21 -o a.png")
    (line,) = result.stdout.splitlines()
    assert ": butterfly, nu = " in line
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_a_state_may_be_spelled_in_capitals():
    place = {"R": 1240, "nu": "29.3:29.7"}
    assert glft.density("rb", state="32P", pixels=21, **place).state.label == "32p"
    study = glft.converge(
        "rb", curve="31D", families="l_max", sizes=[30], richardson=False, **place
    )
    assert [round(float(x.nu), 2) for x in study.truncations[0].errors] == [29.65]


# Saving


@pytest.mark.parametrize("name", ["in/phases.csv", "in/../in/phases.csv", "link.csv"])
def test_python_saves_nothing_over_a_table_of_the_problem(tmp_path, monkeypatch, name):
    table, rows = tmp_path / "in/phases.csv", "k,delta\n0.01,5\n0.3,40\n"
    table.parent.mkdir()
    table.write_text(rows)
    os.link(table, tmp_path / "link.csv")
    monkeypatch.chdir(table.parent)
    Path("p.toml").write_text('atom="H"\n[phase_shifts.S]\nfile="phases.csv"\nquantity="degrees"')
    result = glft.roots(glft.load_problem("p.toml").replace(atom="Rb"), R=100, nu="9.9:9.95")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(glft.InputError, match=r"output: .* would overwrite the input"):
        glft.save(result, name)
    assert table.read_text() == rows
    for _ in range(2):
        glft.save(result, "phases.csv")
    assert str(tmp_path) not in Path("phases.csv").read_text()
