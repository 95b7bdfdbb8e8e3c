"""Roots are planted at known places, and must be found or declared undecided."""

from fractions import Fraction

import pytest
from cases import REFERENCE, cone, confirmed, decimals, hydrogen, hydrogen_green, nus, short
from hypothesis import given
from hypothesis import strategies as st

import glft_ref as glft
from glft_ref._numerics.balls import ball, midpoint, precision


@given(decimals("103", "105.5", 3), st.integers(6, 60))
def test_planted_close_pairs(R, digits):
    problem, nu = cone(R, Fraction("9.68") - (R - 104) / 8, digits)
    result = glft.roots(problem, R, nu="9.2:9.95", digits=digits + 8)
    assert result.complete == "proved"
    assert [abs(x - nu) < Fraction(10) ** (3 - digits) for x in nus(result)] == [True, True]
    assert confirmed(result)


def planted(R, places):
    """Hydrogen with a polynomial k cot δ that puts an S-wave root at each of `places`."""
    with precision(600):
        ks = [midpoint(ball(2 / R - 1 / nu**2).sqrt()) for nu in places]
    coefficients = [Fraction(0)] * len(ks)
    for k, nu in zip(ks, places, strict=True):
        basis = [-hydrogen_green(nu, R)[0]]
        for other in (x for x in ks if x != k):
            basis = [
                (a - other * b) / (k - other) for a, b in zip([0, *basis], [*basis, 0], strict=True)
            ]
        coefficients = [a + b for a, b in zip(coefficients, basis, strict=True)]
    return glft.Problem(
        atom="H", phase_shifts={"S": {"numerator": [short(c, 120) for c in coefficients]}}
    )


@given(decimals("60", "160", 2), decimals("9.3", "9.9", 4), st.integers(3, 25), st.integers(2, 3))
def test_planted_folds(R, nu, exponent, count):
    places = [nu + Fraction(j, 10**exponent) for j in range(count)]
    result = glft.roots(planted(R, places), R, nu="9.2:9.95", digits=40)
    assert result.complete == "proved"
    assert all(
        any(
            x.nu.lower - Fraction(1, 10**35) < place < x.nu.upper + Fraction(1, 10**35)
            for x in result
        )
        for place in places
    )


@pytest.mark.parametrize("name", ["rb30-sigma", "hydrogen-close-pair", "hydrogen-fold"])
@pytest.mark.parametrize(
    "budget",
    [{"max_steps": 1}, {"max_steps": 4}, {"max_steps": 20}, {"max_bits": 16}, {"max_bits": 40}],
)
def test_a_small_budget_loses_nothing_and_proves_nothing_false(name, budget):
    row = REFERENCE[name]
    try:
        result = glft.roots(row["problem"], row["R"], nu=row["window"], digits=30, **budget)
    except glft.CertificationError as error:
        result = error.partial
        assert result.complete == "undecided"
    expected = [Fraction(nu) for nu in row["nu"]]
    outside = [nu for nu in expected if not any(a <= nu <= b for a, b in result.undecided)]
    assert len(outside) == len(result.perturbed)
    assert all(abs(a - b) < 1e-28 for a, b in zip(outside, nus(result), strict=True))
    assert (name, budget) != ("hydrogen-fold", {"max_steps": 1}) or result.undecided


def test_a_root_on_the_edge_is_undecided_until_the_budget_allows():
    problem = hydrogen(S=short(-hydrogen_green(Fraction("9.5"), 100)[0], 100))
    with pytest.raises(glft.CertificationError, match="edge") as error:
        glft.roots(problem, 100, nu="9.5:9.9", max_bits=128)
    ((lower, upper),) = error.value.partial.undecided
    assert lower == Fraction("9.5")
    assert upper - lower < 1e-30
    assert sum(len(glft.roots(problem, 100, nu=window)) for window in ("9.1:9.5", "9.5:9.9")) == 1


def test_a_pair_that_the_budget_cannot_part_is_one_double_root():
    problem, nu = cone(Fraction(104), "9.7", 100)
    (root,) = result = glft.roots(problem, 104, nu="9.5:9.9", max_bits=128)
    assert (root.multiplicity, result.complete) == (2, "proved")
    assert root.nu.lower < nu < root.nu.upper
    assert [x.multiplicity for x in glft.roots(problem, 104, nu="9.5:9.9")] == [1, 1]


def test_the_tip_of_a_fold_is_undecided_until_the_budget_allows():
    R, nu = Fraction(100), Fraction("9.6")
    problem = planted(R, [nu, nu + Fraction(1, 10**40)])
    with pytest.raises(glft.CertificationError, match="tangency") as error:
        glft.roots(problem, R, nu="9.5:9.7", max_bits=128)
    ((lower, upper),) = error.value.partial.undecided
    assert lower < nu < upper < lower + Fraction(1, 2**48)  # A double zero halves the bits.
    signs = [x.negative_norm for x in glft.roots(problem, R, nu="9.59:9.61")]
    assert sorted(signs) == [False, True]
