"""Each step of the GLFT, against the paper's literal formulas in plain mpmath."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from cases import RB, decimals, situations
from flint import arb_mat
from hypothesis import assume, given

import glft_ref as glft
from glft_ref._numerics.balls import ball, precision, sign
from glft_ref._second_opinion import Literal
from glft_ref._theory.kmatrix import C, K, K_bar, K_bar_phys, M
from glft_ref._theory.point import Point


def close(ours, theirs):
    with mpmath.workdps(50):
        return abs(ours - theirs) <= 1e-24 * abs(theirs)


@pytest.mark.parametrize("symmetry", ["sigma", "pi"])
@pytest.mark.parametrize("R", [60, 130], ids=["real k", "imaginary k"])
@pytest.mark.parametrize("l_max", [12, None])
def test_every_step_equals_the_literal_formula(symmetry, R, l_max):
    options = {"symmetry": symmetry, "closed_channels": 3, "l_max": l_max}
    ours = glft.kmatrix(RB, R, nu="7.4", digits=25, steps="all", last_l=10, **options)
    theirs = Literal(RB.to_dict(), "7.4", R, symmetry, 3, l_max, 60)
    m = int(symmetry == "pi")
    assert ours["f"].imag is not None  # Some closed channels have an imaginary normalization.
    for i, l in enumerate(range(m, 11)):
        for name in "fgwFG":
            expected = getattr(theirs, name)(l)
            assert all(close(ours[name].to_mpmath()[i, j], expected[j]) for j in (0, 1)), (name, l)
        for name in "JNUV":
            for j, L in enumerate(range(m, 2)):
                assert close(ours[name].to_mpmath()[i, j], getattr(theirs, name)(l, L)), (
                    name,
                    l,
                    L,
                )
    for name in ("C", "M", "K_bar", "K_bar_phys", "K"):
        mine, expected = ours[name].to_mpmath(), getattr(theirs, name)
        assert (mine.rows, mine.cols) == (expected.rows, expected.cols)
        assert all(
            close(mine[i, j], expected[i, j]) for i in range(mine.rows) for j in range(mine.cols)
        ), name


def full_K(problem, m, nu, R):
    n_star = int(nu) + 1
    point = Point.bound(problem, m, ball(nu), ball(R), n_star)
    return point, K(point, K_bar_phys(point, n_star, None, None))


@given(situations(), decimals("0.01", "0.99", 2))
def test_K_is_real_and_symmetric(situation, offset):
    problem, R, options = situation
    assume(all((mu.coefficients[0] + Fraction(1, 2)) % 1 for mu in problem.quantum_defects))
    result = glft.kmatrix(
        problem, R, nu=options["n"] - offset, symmetry=options["symmetry"], digits=30
    )
    rows = result["K"].to_dict()["real"]
    assert result["K"].imag is None
    assert result["K"].settled
    assert rows == [list(column) for column in zip(*rows, strict=True)]


@given(situations())
def test_the_full_determinant_changes_sign_across_each_root(situation):
    problem, R, options = situation
    result = glft.roots(problem, R, digits=20, **options)
    assert result.perturbed
    for root in result.perturbed:
        signs = []
        for nu in (root.nu.lower, root.nu.upper):
            with precision(1200):
                point, k = full_K(problem, result.settings.m, nu, R)
                signs.append(sign((k**0 + k * point.cot).det()))
        assert sorted(signs) == [-1, 1]


def test_K_bar_is_built_from_C_and_M():
    with precision(300):
        point = Point.bound(RB, 0, ball(Fraction("9.6")), ball(100), 12)
        c = C(point, 12)
        difference = (
            K_bar(point, 12, None) + c * M(point, None).inv() * c.transpose() * point.R.pi()
        )
        assert all(x.contains(0) and x.rad() < 1e-50 for x in arb_mat(difference).entries())


@pytest.mark.parametrize("l_max", [None, 20])
def test_K_is_continuous_at_k_zero(l_max):
    problem = RB.replace(phase_shifts={"S": {"numerator": ["0.06"]}, "P": {"numerator": ["1e-3"]}})
    matrices = [
        glft.kmatrix(problem, Fraction("180.5") + x, nu="9.5", l_max=l_max)["K"].to_numpy()
        for x in (0, Fraction(1, 10**20), -Fraction(1, 10**20))
    ]
    assert np.allclose(matrices[0], matrices[1:], rtol=1e-14, atol=0)


@pytest.mark.parametrize("defects", [["3.13", "2.65"], ["0.3", "1.3", "2.3", "3.3", "1"]])
def test_eigenphases_are_those_of_the_whole_matrix(defects):
    result = glft.kmatrix(RB.replace(quantum_defects=defects), 100, nu="9.6")
    expected = np.arctan(np.linalg.eigvalsh(result["K"].to_numpy()))
    assert np.allclose(result["eigenphases"].to_numpy()[:, 0], expected, rtol=0, atol=1e-13)


def test_the_null_vector_is_that_of_the_full_matrix():
    for state in glft.states(RB, 120, n=10, digits=20):
        k = glft.kmatrix(RB, 120, nu=state.root.nu.midpoint)["K"].to_numpy()
        null = np.linalg.svd(np.eye(len(k)) + k / np.tan(np.pi * float(state.root.nu)))[2][-1]
        assert np.allclose([float(x) for x in state.null_squares.values()], null**2, atol=1e-9)
