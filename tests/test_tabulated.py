from fractions import Fraction

import numpy as np
import pytest
from cases import RB, confirmed
from numpy.polynomial.polynomial import polyval
from scipy.interpolate import CubicSpline

import glft_ref as glft
from glft_ref._numerics.balls import ball, precision

EV = 27.211386245981


def phase(k, L):
    """δ of the Rb fit, between -π/2 and π/2, so that it jumps at the P resonance."""
    wave = (RB.phase_shifts.S, RB.phase_shifts.P)[L]
    n, d = (polyval(k, np.array(c, dtype=float)) for c in (wave.numerator, wave.denominator))
    return np.arctan(k ** (2 * L + 1) * d / n)


def table(L, **fields):
    return getattr(
        glft.Problem(atom="H", phase_shifts={"SP"[L]: {"model": "table", **fields}}).phase_shifts,
        "SP"[L],
    )


def k_cot(wave, k, L):
    with precision(100):
        n, d = wave.pair(ball(Fraction(k) ** 2), L)
        return float(n / d)


K = np.linspace(0, 0.34, 35) ** 2 * 1.1
INTERPOLANTS = {"linear": lambda x, y: lambda z: np.interp(z, x, y), "cubic": CubicSpline}


@pytest.mark.parametrize("interpolation", INTERPOLANTS)
@pytest.mark.parametrize("against", ["k", "eV"])
@pytest.mark.parametrize("quantity", ["radians", "degrees", "volume"])
def test_phases_are_interpolated_as_numpy_and_scipy_do(interpolation, against, quantity):
    ks, delta = K[1:], phase(K[1:], 1)
    assert np.abs(np.diff(delta)).max() > 2
    values = {"radians": delta, "degrees": np.degrees(delta), "volume": -np.tan(delta) / ks**3}
    abscissa = (lambda k: k) if against == "k" else (lambda k: k**2 / 2 * EV)
    wave = table(
        1,
        x=[*abscissa(ks)],
        values=[*values[quantity]],
        quantity=quantity,
        against=against,
        interpolation=interpolation,
    )
    expected = INTERPOLANTS[interpolation](abscissa(ks), np.unwrap(delta, period=np.pi))
    for k in (0.0113, 0.05, 0.0521, 0.126):
        assert k_cot(wave, k, 1) == pytest.approx(k**3 / np.tan(expected(abscissa(k))), rel=1e-11)


@pytest.mark.parametrize("interpolation", INTERPOLANTS)
def test_lengths_without_a_pole_are_interpolated_as_they_are(interpolation):
    lengths = -16 + 330 * K - 900 * K**2 + np.sin(50 * K)
    wave = table(0, x=[*K], values=[*lengths], quantity="length", interpolation=interpolation)
    assert (wave.interpolate, wave.k_min) == ("values", 0)
    for k in (0, 0.00005, 0.03, 0.125):
        assert k_cot(wave, k, 0) == pytest.approx(
            -1 / INTERPOLANTS[interpolation](K, lengths)(k), rel=1e-12
        )


def write_problem(tmp_path, columns, interpolation="linear", extra=""):
    np.savetxt(tmp_path / "phases.dat", np.transpose(columns), "%.15g", delimiter="\t")
    waves = "".join(
        f'[phase_shifts.{name}]\nfile = "phases.dat"\ncolumn = {column}\nquantity = "radians"\n'
        f'interpolation = "{interpolation}"\n{extra}\n'
        for name, column in (("S", 2), ("P", 3))
    )
    (tmp_path / "rb.toml").write_text(
        f"quantum_defects = [3.1311804, 2.6460774, 1.3471161, 0.0165332]\n{waves}"
    )
    return glft.load_problem(tmp_path / "rb.toml")


@pytest.mark.parametrize(("interpolation", "error"), [("linear", 1e-4), ("cubic", 1e-8)])
def test_a_table_of_the_fit_gives_the_fits_roots(interpolation, error, tmp_path):
    k = np.arange(0, 401) / 4000
    problem = write_problem(
        tmp_path, [k[::-1], phase(k, 0)[::-1], phase(k, 1)[::-1]], interpolation
    )
    assert problem.phase_shifts.S.k_min == Fraction(1, 4000)
    for R in (520, 1240):
        ours, expected = (glft.roots(p, R, n=30, digits=25) for p in (problem, RB))
        assert ours.complete == "proved"
        assert np.allclose(ours.to_numpy(), expected.to_numpy(), rtol=0, atol=error)
    assert confirmed(ours)
    assert confirmed(glft.roots(problem, 1790, nu="29.9:30.1"))  # Across k_min and many knots.
    glft.save(ours, tmp_path / "result.json")
    (tmp_path / "phases.dat").unlink()
    assert glft.rerun(tmp_path / "result.json").data() == ours.data()


def test_a_table_is_never_extrapolated(tmp_path):
    columns = [K, phase(K, 0), phase(K, 1)]
    with pytest.raises(glft.InputError, match="beyond k_max"):
        glft.roots(write_problem(tmp_path, columns), 100, n=30)
    for key in ("k_max = 0.2", "k_min = 0"):
        with pytest.raises(glft.InputError, match="never extrapolated"):
            write_problem(tmp_path, columns, extra=key)


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("0.1 1\n0.2 2\n", "", "say what the column holds"),
        ("0.1 1 1\n0.2 2 2\n", 'quantity = "radians"', "key column"),
        ("0.1 1\n0.1 2\n", 'quantity = "radians"', "line 2"),
        ("E,delta\n0.1,1\n0.2,2\n", 'quantity = "radians"', "against"),
        ("k (1/nm),delta\n0.1,1\n0.2,2\n", 'quantity = "radians"', "against"),
        ("k,a (nm)\n0.1,1\n0.2,2\n", 'quantity = "length"', "bohr"),
        ("0.1 10\n0.2 40\n", 'quantity = "radians"', "degrees"),
        ("0.1 1\n0.2 2\n", 'quantity = "volume"', "P wave"),
        ("0.01 -1\n0.02 -5\n0.03 5\n0.04 1\n", 'quantity = "length"', "pole"),
    ],
)
def test_doubtful_tables_are_refused(content, keys, message, tmp_path):
    (tmp_path / "t.csv").write_text(content)
    (tmp_path / "p.toml").write_text(f'atom = "H"\n[phase_shifts.S]\nfile = "t.csv"\n{keys}\n')
    with pytest.raises(glft.InputError, match=message):
        glft.load_problem(tmp_path / "p.toml")


def test_the_header_gives_the_units(tmp_path):
    (tmp_path / "t.csv").write_text("E (eV);δ (deg)\n0,01;12,5\n0,02;10,25\n", "utf-16")
    (tmp_path / "p.toml").write_text('atom = "H"\n[phase_shifts.S]\nfile = "t.csv"\n')
    wave = glft.load_problem(tmp_path / "p.toml").phase_shifts.S
    assert (wave.against, wave.quantity, wave.values) == ("eV", "degrees", (12.5, 10.25))


def test_the_header_finds_the_columns(tmp_path):
    (tmp_path / "t.csv").write_text("delta (rad),note,k\n0.5,checked,0.01\n0.25,,0.02\n")
    (tmp_path / "p.toml").write_text('atom = "H"\n[phase_shifts.S]\nfile = "t.csv"\n')
    assert glft.load_problem(tmp_path / "p.toml").phase_shifts.S.values == (0.5, 0.25)


def test_a_well_and_a_crossing_on_a_knot_are_certified_not_dropped():
    def problem(bend):
        lengths = {"model": "table", "quantity": "length", "x": [0, 0.02, 0.05]}
        return RB.replace(phase_shifts={"S": lengths | {"values": [-14 + bend, -14, -14 + bend]}})

    window, tiny = {"nu": "29.8:29.97", "jobs": 1, "digits": 10}, Fraction(1, 10**7)
    (well,) = (x for x in glft.wells(problem(30), "1310:1326", **window) if x.label == "trilobite")
    assert well.curvature is None
    assert abs(2 / well.R.midpoint - 1 / well.nu.midpoint**2 - Fraction("0.0004")) < 1e-14
    around = glft.curves(
        problem(30), [well.R.midpoint + x for x in (-tiny, 0, tiny)], **window | {"digits": 20}
    )
    before, at, after = (point[-1].shift for point in around)
    assert before > at < after
    assert f"{at:.7f}" == f"{well.shift:.7f}"
    (crossing,) = glft.crossings(problem(30), "1310:1326", **window)
    assert (str(crossing.R), crossing.model) == (str(well.R), None)
    assert float(crossing.gap) == pytest.approx(np.diff(around[1].to_numpy("energy"))[0], rel=1e-9)
