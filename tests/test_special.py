from fractions import Fraction

import mpmath
import numpy as np
import pytest
from cases import decimals
from flint import acb, arb
from hypothesis import given, settings
from hypothesis import strategies as st

from glft_ref._numerics.balls import ball, precision
from glft_ref._special import doubles
from glft_ref._special.bounds import pair_bounds
from glft_ref._special.coulomb import bound_pair
from glft_ref._special.coulomb_table import CoulombTable


def complex_pair(nu, r):
    """The seeds from Arb's complex functions, with none of the engine's short cuts."""
    t = 2 * r / nu
    damping = (-t / 2).exp()
    m0, m1 = t.hypgeom_1f1(1 - nu, 2), t.hypgeom_1f1(2 - nu, 3)
    u0, u1 = t.hypgeom_u(1 - nu, 2), t.hypgeom_u(2 - nu, 3)
    scale = -damping / nu.gamma()
    return (
        nu * t * damping * m0,
        2 * damping * ((1 - t / 2) * m0 + t * (1 - nu) * m1 / 2),
        scale * t * u0,
        scale * 2 / nu * ((1 - t / 2) * u0 - t * (1 - nu) * u1),
    )


@settings(max_examples=60)
@given(
    decimals("3", "40", 2), decimals("0.01", "8", 2), decimals("0.01", "0.6", 2), st.integers(0, 23)
)
def test_bounds_hold_on_the_complex_disc(centre, ratio, reach, angle):
    radius, r = min(reach * centre, Fraction(6)), ratio * centre**2
    with precision(1500):
        nu = ball(centre) + ball(radius) * acb(arb(angle) / 12).exp_pi_i()
        bounds = pair_bounds(ball(centre), ball(radius), ball(r))
        for value, bound in zip(complex_pair(nu.mid(), acb(ball(r)).mid()), bounds, strict=True):
            assert bound.is_finite()
            assert abs(value) < bound


@pytest.mark.parametrize("n", [2, 30, 120, 300, 500])
@pytest.mark.parametrize("ratio", ["0.1", "0.6", "0.8", "1", "2.2", "6"])
def test_seeds_keep_their_accuracy_where_arb_changes_algorithm(n, ratio):
    nu, r = n + Fraction(1, 7), Fraction(ratio) * n * n
    with precision(200):
        seeds = bound_pair(ball(nu), ball(r))
    assert min(x.rel_accuracy_bits() for x in seeds) > 160
    with mpmath.workdps(60):
        x, t = mpmath.mpf(7 * n + 1) / 7, 2 * mpmath.mpf(ratio) * n * n * 7 / (7 * n + 1)
        expected = (
            x * mpmath.whitm(x, 0.5, t, maxprec=50000),
            -mpmath.whitw(x, 0.5, t) / mpmath.gamma(x),
        )
        for value, other in zip(seeds[::2], expected, strict=True):
            assert abs(mpmath.mpf(value.mid().str(55, radius=False)) / other - 1) < 1e-45


def test_seeds_enclose_a_whole_ball():
    with precision(100):
        wide = bound_pair(arb("29.9 +/- 1e-6"), arb("1200 +/- 1e-4"))
        corner = bound_pair(arb("29.900000999"), arb("1199.9999001"))
        assert all(a.contains(b) and a.rad() < 0.5 for a, b in zip(wide, corner, strict=True))


@given(st.integers(3, 40), decimals("0.05", "4", 3), decimals("0", "1", 5))
def test_the_polynomial_table_encloses_the_seeds(n, ratio, offset):
    r = ratio * n * n
    with precision(200):
        tabulated = CoulombTable(Fraction(n), Fraction(n + 1), r)(ball(n + offset))
    with precision(900):
        for value, exact in zip(tabulated, complex_pair(ball(n + offset), ball(r)), strict=True):
            assert exact.is_finite()
            assert value.contains(exact)
            assert value.rad() < 1e-40 * (1 + abs(exact))


def test_doubles_agree_with_hydrogen_at_an_integer():
    r = np.linspace(20, 300, 15)
    state = np.array(doubles.hydrogen(10, 3, r)) * 10**1.5
    regular = doubles.raised(3, 10.0, r, *doubles.regular(10.0, 1e-6, 300)(r))
    decaying = doubles.raised(3, 10.0, r, *doubles.decaying(10.0, 20, 300)(r))
    assert np.allclose(regular, state, rtol=0, atol=1e-6)
    assert np.allclose(decaying, state, rtol=0, atol=1e-8)
