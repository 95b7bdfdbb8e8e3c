from fractions import Fraction

import mpmath
import numpy as np
import pytest
from cases import RB

import glft_ref as glft
from glft_ref._checking.richardson import extrapolated
from glft_ref._numerics.balls import ball, precision
from glft_ref._theory.point import Point
from glft_ref._theory.sums import sum_JN_minus_UV, sum_UU

ENERGY = Fraction("0.002")


def test_radial_functions_are_mpmaths_coulomb_waves():
    result = glft.kmatrix(RB, 100, energy=ENERGY, steps="f,g", digits=25)
    with mpmath.workdps(40):
        kappa = mpmath.sqrt(mpmath.mpf("0.004"))
        norm = mpmath.sqrt(2 / (mpmath.pi * kappa)) / 100
        for l in (0, 7, 25):
            f, g = (wave(l, -1 / kappa, 100 * kappa) for wave in (mpmath.coulombf, mpmath.coulombg))
            assert abs(result["f"].to_mpmath()[l, 0] / (norm * f) - 1) < 1e-24
            assert abs(result["g"].to_mpmath()[l, 0] / (-norm * g) - 1) < 1e-24


@pytest.mark.parametrize("symmetry", ["sigma", "pi"])
def test_K_is_symmetric_and_S_is_unitary_as_the_channels_converge(symmetry):
    defects = []
    for last in (12, 18, 24, 32):
        result = glft.kmatrix(RB, 100, energy=ENERGY, symmetry=symmetry, last_l=last)
        k, s = result["K"].to_numpy(), result["S"].to_numpy()
        one = np.eye(len(k))
        assert np.array_equal(k, k.T)
        assert np.allclose(result["probabilities"].to_numpy(), abs(s) ** 2, rtol=1e-13)
        defects.append(abs(s @ s.conj().T - one).max())
    assert defects[0] > 1e-2 > defects[1] > 1e-8 > defects[2]
    assert defects[3] < 1e-14
    assert np.allclose(s, (one + 1j * k) @ np.linalg.inv(one - 1j * k), rtol=0, atol=1e-13)


@pytest.mark.parametrize("m", [0, 1])
def test_the_literal_sums_extrapolate_to_the_closed_forms(m):
    limits = range(150, 900, 30)
    with precision(1200):
        point = Point.continuum(RB, m, ball(ENERGY), ball(100), limits[-1])
        for literal, closed in (
            (extrapolated(point, limits), sum_JN_minus_UV(point, None)),
            (sum_UU(point, 100), sum_UU(point, None)),
        ):
            pairs = zip(literal.entries(), closed.entries(), strict=True)
            assert all(abs(a / b - 1) < 1e-25 for a, b in pairs)
        cut, whole = (sum_JN_minus_UV(point, x).entries()[-1] for x in (limits[-1], None))
        assert abs(cut / whole - 1) > 1e-4


@pytest.mark.slow
def test_K_joins_the_bound_side_at_threshold():
    below = glft.kmatrix(RB, 100, nu="200.5")["K"].to_numpy()[:12, :12]
    above = glft.kmatrix(RB, 100, energy="1e-8", last_l=11)["K"].to_numpy()
    assert abs(above - below).max() < 2e-2 * abs(below).max()
