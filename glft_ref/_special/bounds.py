"""Bounds on the Coulomb functions for complex ν, which make models in ν rigorous.

They are derived in docs/proof.md. A crude bound costs only polynomial degree.
"""

from math import factorial

from flint import arb

from .coulomb_pair import CoulombPair

_CAUCHY_DISC = 0.25
RATE_REACH = 0.046875
"""How far from their centre in ν the bounds of `pair_rates` hold: 1/5 of the disc is then left."""


def _barrier(a: arb, t: arb) -> arb:
    """Φ(a, t): the tunnelling exponent beyond the turning point t = 4a, and 0 before it."""
    x2 = 1 - 4 * a / t
    if x2 <= 0:
        return arb(0)
    x = x2.nonnegative_part().sqrt()
    return t * x / 2 - 2 * a * x.atanh()


def pair_bounds(centre: arb, radius: arb, r: arb) -> CoulombPair:
    """Upper bounds on the magnitudes of `bound_pair(ν, r)` for |ν - centre| ≤ radius."""
    least, most = centre - radius, centre + radius
    if not least > 1:
        raise ValueError("the bounds need Re ν > 1")
    t = 2 * r / centre

    # M and Bateman's W/Γ(1+ν) at the real point t, with the indices ν and ν + 1.
    regular = 2 * _barrier(least - 1, t).exp()
    decaying = (-_barrier(most + 1, t)).exp() * (t / (4 * (most + 1))).sqrt().max(arb(1))

    # From there to the complex point 2r/ν, by Grönwall's inequality for y'' = (1/4 - ν/t) y.
    rate = (abs(0.25 - centre / t) + (most * most - centre * centre) / (2 * r)).sqrt()
    start = ((0.5 + (2 * most + 1) / t) / rate).max(arb(1))
    growth = start * (arb.pi() * radius + rate * t * radius / least).exp()

    f, d = regular * growth, decaying * growth
    return CoulombPair(*(x.abs_upper() for x in (most * f, 2 * rate * f, most * d, 2 * rate * d)))


def cauchy_factor(order: int) -> int:
    """j! 5^j: a function below B within 1/5 has its jth derivative below this times B."""
    return factorial(order) * 5**order


def pair_rates(centre: arb, r: arb) -> tuple[CoulombPair, CoulombPair]:
    """Upper bounds on the pair, and on its derivative in r, for the ball `r` and complex ν.

    Within RATE_REACH of `centre`, `cauchy_factor` turns them into bounds on derivatives in ν.
    """
    f, df, d, dd = bounds = pair_bounds(centre, arb(_CAUCHY_DISC), r)
    least = centre - _CAUCHY_DISC
    k2 = (2 / r + 1 / (least * least)).upper()
    return bounds, CoulombPair(df, k2 * f, dd, k2 * d)
