"""The independent mpmath evaluation, against outside roots and exact identities."""

import ast
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from cases import REFERENCE

from glft_ref import _second_opinion
from glft_ref._second_opinion import Literal, confirms, green, log_series
from glft_ref._second_opinion.angular import clebsch_gordan

UNTRUNCATED = [name for name, row in REFERENCE.items() if "closed_channels" not in row]
RB = REFERENCE["rb10-sigma"]["problem"]
WAVES = RB["phase_shifts"]

mp = mpmath.mp.clone()
mp.dps = 60


def confirmed(row, nu, shift=0):
    """Whether a root lies within one unit of the last digit of `nu`, moved by `shift` units."""
    unit = Fraction(1, 10 ** len(nu.partition(".")[2]))
    centre = Fraction(nu) + shift * unit
    truncation = {key: row.get(key) for key in ("closed_channels", "l_max")}
    return confirms(
        row["problem"], row["R"], row["symmetry"], centre - unit, centre + unit, **truncation
    )


def exact(x):
    return Fraction(mp.nstr(mp.mpf(x), 50))


def distance(a, b):
    return mp.mnorm(mp.matrix(a.tolist()) - mp.matrix(b.tolist())) / mp.mnorm(mp.matrix(b.tolist()))


@pytest.mark.parametrize("name", UNTRUNCATED)
def test_reference_roots_are_confirmed_and_a_wrong_last_digit_is_not(name):
    row = REFERENCE[name]
    assert all(confirmed(row, nu) for nu in row["nu"])
    assert not confirmed(row, row["nu"][0], shift=2)
    assert not confirmed(row, row["nu"][-1], shift=-2)


@pytest.mark.parametrize(
    "name", ["rb30-closed-20", pytest.param("rb30-closed-60-lmax-89", marks=pytest.mark.slow)]
)
def test_truncated_reference_roots_are_confirmed(name):
    assert confirmed(REFERENCE[name], REFERENCE[name]["nu"][0])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["rb30-closed-20", "rb30-closed-60-lmax-89"])
def test_wrong_digit_of_a_truncated_root_is_not_confirmed(name):
    assert not confirmed(REFERENCE[name], REFERENCE[name]["nu"][0], shift=2)


@pytest.mark.parametrize(
    "name",
    [
        "rb10-sigma",
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("rb30-pi", "rb30-forbidden")),
    ],
)
def test_converged_literal_determinant_changes_sign_at_a_reference_root(name):
    row = REFERENCE[name]
    below, above = (
        Literal(row["problem"], Fraction(row["nu"][1]) + step, row["R"], row["symmetry"], dps=90)
        for step in (Fraction(-1, 10**38), Fraction(1, 10**38))
    )
    assert below.determinant.real * above.determinant.real < 0
    assert abs(below.determinant.imag) < 1e-10 * abs(below.determinant.real)


@pytest.mark.parametrize(
    ("defects", "waves", "R", "symmetry", "lo", "hi"),
    [
        (["0.3", "1.3", "2.3", "1"], "SP", "30", "pi", "4.05", "4.95"),
        ([["1.3", "0.2"], "0.6"], "SP", "45", "sigma", "4.45", "4.95"),
        (["0.3", "0.6", "0.1"], "S", "8", "sigma", "1.1", "1.95"),
    ],
    ids=["odd defects", "imaginary k and Ritz series", "defect in a closed channel"],
)
def test_the_two_routes_have_the_same_roots(defects, waves, R, symmetry, lo, hi):
    problem = {"quantum_defects": defects, "phase_shifts": {wave: WAVES[wave] for wave in waves}}
    root = exact(green.scan_roots(problem, R, lo, hi, symmetry, 20, 4)[0])
    step = Fraction(1, 10**20)
    assert confirms(problem, R, symmetry, root - step, root + step, closed_channels=60)
    assert not confirms(problem, R, symmetry, root + step, root + 3 * step, closed_channels=60)


def test_scan_finds_the_reference_root():
    row = REFERENCE["sr30s"]
    (root,) = green.scan_roots(row["problem"], row["R"], "26.6", "26.7", "sigma", 40, 5)
    assert abs(exact(root) - Fraction(row["nu"][0])) < Fraction(1, 10**38)


def test_scan_misses_a_close_pair():
    row = REFERENCE["hydrogen-close-pair"]
    assert green.scan_roots(row["problem"], row["R"], "9.65", "9.76", "sigma", 15, 6) == []


@pytest.mark.parametrize(
    ("defects", "symmetry", "pole"),
    [
        ([], "sigma", "5"),
        ([], "sigma", "1"),
        (["2", "1"], "sigma", "5"),
        (["0.3", "1.3"], "sigma", "4.7"),
        (["0.3", "1.3", "2.3"], "sigma", "4.7"),
        (["0.3", "1.3", "2.3"], "pi", "4.7"),
        (["0.3", "0.6"], "pi", "4.7"),
        (["0.3", "0.6"], "sigma", "2"),
        (["0.3", "0.6"], "sigma", "3"),
        (["0.3", "0.6"], "pi", "2"),
    ],
)
def test_determinant_has_neither_pole_nor_zero_at_an_unperturbed_state(defects, symmetry, pole):
    problem = {"quantum_defects": defects, "phase_shifts": WAVES}
    on, beside = (
        green.determinant(problem, Fraction(pole) + step, "6", symmetry, 20, fast=True)
        for step in (0, Fraction(-1, 10**25))
    )
    assert abs(on / beside - 1) < 1e-10


def test_a_pole_of_the_literal_determinant_is_not_taken_for_a_root():
    problem = {"phase_shifts": {"S": WAVES["S"]}}

    def core(nu):
        literal = Literal(problem, exact(nu), "10", "sigma", 0, None, 30)
        return mp.mpf(literal.M[0, 0].real)

    pole = exact(mp.findroot(core, (2.5, 2.99), solver="anderson", tol=1e-30))
    lower, upper = pole - Fraction(1, 10**9), pole + Fraction(2, 10**9)
    signs = {
        mp.sign(Literal(problem, nu, "10", "sigma", 0, None, 30).determinant.real)
        for nu in (lower, upper)
    }
    assert signs == {-1, 1}
    assert not confirms(problem, "10", "sigma", lower, upper, closed_channels=0)


def test_named_models_equal_their_rational_forms():
    named = {
        "S": {"model": "effective_range", "scattering_length": "-13", "polarizability": "186"},
        "P": {"model": "constant_volume", "scattering_length": "48/5"},
    }
    rational = {
        "S": {"numerator": ["-1"], "denominator": ["-13", str(62 * mp.pi)]},
        "P": {"numerator": ["-1"], "denominator": ["884.736"]},
    }
    a, b = (
        green.determinant({"phase_shifts": waves}, "9.7", "100", "sigma", 30, fast=True)
        for waves in (named, rational)
    )
    assert abs(a / b - 1) < 1e-28


@pytest.mark.parametrize(
    ("nu", "l", "t"),
    [("29.95", 4, "83"), ("99.93", 0, "60"), ("0.6", 3, "1/50"), ("3.0000000001", 1, "110")],
)
def test_logarithmic_series_agrees_with_mpmath(nu, l, t):
    with mp.workdps(80):
        expected = mp.whitw(mp.mpf(nu), l + 0.5, mp.mpf(t))
    assert abs(log_series.whittaker_w(mp, Fraction(nu), l, Fraction(t)) / expected - 1) < 1e-57


@pytest.mark.parametrize("R", ["30", "60"], ids=["real k", "imaginary k"])
def test_wronskians_and_whittaker_functions(R):
    literal = Literal(RB, "4.6", R, dps=40)
    for l in (0, 3, 5, 20):
        for first, second in (("f", "w"), ("f", "g"), ("F", "G"), ("f0", "g0")):
            a, b = getattr(literal, first)(l), getattr(literal, second)(l)
            assert abs((a[0] * b[1] - a[1] * b[0]) * mp.pi * int(R) ** 2 / 2 - 1) < 1e-30
    assert abs(literal.whittaker_w(20)[0] / mp.whitw(literal.nu, 20.5, literal.t) - 1) < 1e-35


def test_clebsch_gordan_coefficients_match_the_table_for_unit_momentum():
    j = mp.mpf(7)
    assert mp.almosteq(clebsch_gordan(mp, 1, 0, 7, 0, 6), -mp.sqrt(j / (2 * j + 1)))
    assert mp.almosteq(clebsch_gordan(mp, 1, 1, 7, 0, 8), mp.sqrt((j + 2) / (4 * j + 2)))
    assert clebsch_gordan(mp, 1, 0, 7, 0, 7) == clebsch_gordan(mp, 1, 0, 7, 0, 9) == 0


def test_elimination_is_the_same_by_both_methods_and_gives_a_real_symmetric_matrix():
    literal = Literal(RB, "5.6", "40", "sigma", closed_channels=6, l_max=12, dps=40)
    assert distance(literal.eliminate_by_low_rank(), literal.eliminate_densely()) < 1e-30
    assert distance(literal.K.T, literal.K) < 1e-30
    assert distance(literal.K.conjugate(), literal.K) < 1e-30


@pytest.mark.parametrize("symmetry", ["sigma", "pi"])
def test_sums_over_l_approach_the_closed_forms(symmetry):
    limit, first, second = (
        Literal(RB, "3.6", "12", symmetry, l_max=l_max, dps=30) for l_max in (None, 40, 81)
    )
    assert distance(first.sum_UU, limit.sum_UU) < 1e-20
    # The remainder goes as 1/(l_max + 1), so one step of Richardson's method removes most of it.
    extrapolated = 2 * second.sum_JN_UV - second.ctx.matrix(first.sum_JN_UV.tolist())
    error = distance(second.sum_JN_UV, limit.sum_JN_UV)
    assert distance(extrapolated, limit.sum_JN_UV) < error / 10 < 0.01


def test_global_precision_is_left_alone():
    row = REFERENCE["sr30s"]
    with mpmath.workprec(20):
        assert confirmed(row, row["nu"][0])
        assert Literal(RB, "4.6", "30", closed_channels=2).determinant != 0
        assert mpmath.mp.prec == 20


def test_nothing_is_imported_from_the_rest_of_the_package():
    for path in Path(_second_opinion.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert getattr(node, "level", 0) <= 1
                assert "glft_ref" not in ast.unparse(node)
                assert "flint" not in ast.unparse(node)


def test_requests_outside_the_range_are_refused():
    with pytest.raises(ValueError, match="integer nu"):
        Literal(RB, "5", "30")
    with pytest.raises(ValueError, match="open channel"):
        Literal(RB, "1.5", "3", "delta")
    with pytest.raises(ValueError, match="symmetry"):
        green.determinant(RB, "4.6", "30", "phi", 20)
    with pytest.raises(ValueError, match="lower < upper"):
        confirms(RB, "30", "sigma", "4.7", "4.6")
