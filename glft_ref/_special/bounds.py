"""Bounds on the Coulomb seeds for complex ν, which make models in ν rigorous.

They are derived in docs/proof.md. A crude bound costs only polynomial degree.
"""

from flint import arb

from .coulomb_pair import CoulombPair

RATE_REACH = 0.046875
"""How far from their centre in ν the bounds of `pair_rates` hold."""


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


def pair_rates(centre: arb, r: arb) -> tuple[CoulombPair, CoulombPair]:
    """Upper bounds on the derivatives of the seeds in ν, and in r, on the ball `r`.

    They come from the disc of radius 1/4, so by Cauchy's estimate each further derivative in ν,
    the jth, multiplies them by at most 5j.
    """
    f, df, d, dd = bounds = pair_bounds(centre, arb(0.25), r)
    least = centre - 0.25
    k2 = (2 / r + 1 / (least * least)).upper()
    return CoulombPair(*(5 * x for x in bounds)), CoulombPair(df, k2 * f, dd, k2 * d)
