"""The Coulomb functions of l = 0, from which all others follow by ladder recurrences.

Functions here are reduced: u(r) = r f(r) solves u'' = -k² u with k² = 2/r + 2ε. They are energy
normalized, so the Wronskian of the regular and the irregular one is 2/π.
"""

from math import lgamma, log
from typing import NamedTuple

from flint import acb, arb, ctx

from .._numerics.balls import Ring, precision


class Seeds(NamedTuple):
    """Two solutions at one r, each with its derivative in r.

    f = r f^c₀ = ν M(2r/ν) is regular. Below threshold d = r sin πν w^c₀ = -W(2r/ν)/Γ(ν) decays,
    and unlike w^c has no poles in ν. Above threshold d = r g^c₀. M and W are Whittaker's
    functions with indices ν and 1/2.
    """

    f: Ring
    df: Ring
    d: Ring
    dd: Ring


def lost_bits(nu: float) -> int:
    """About how many bits Arb's U and 1F1 lose to cancellation, with a margin."""
    return int(1.6 * nu) + 32


def _kummer(a: Ring, b: int, t: Ring) -> Ring:
    """1F1(a; b; t) from its power series.

    Left to itself Arb turns to the asymptotic form once t exceeds the precision, and that gives
    nothing for t below a². Arb bounds the omitted terms, so their number is only an estimate.
    """
    size, start = float(abs(t)), float(abs(a)) + 1
    if 2 * size < min(ctx.prec, t.rel_accuracy_bits()):
        return t.hypgeom_1f1(a, b)
    terms = int(size) + 8

    def log_term(k: int) -> float:
        rising = lgamma(start + k) - lgamma(start) - lgamma(b + k) + lgamma(b)
        return k * log(size) + rising - lgamma(k + 1)

    while log_term(terms) > -0.7 * ctx.prec:
        terms += terms // 16 + 1
    result = acb(t).hypgeom([a], [b], n=terms)
    return result.real if isinstance(t, arb) else result


def bound_seeds(nu: arb, r: arb) -> Seeds:
    """The seeds at the energy -1/(2ν²).

    Radii of the arguments are magnified by up to 2^lost_bits, so make them at that many more.
    """
    extra = lost_bits(float(nu))
    wanted = min(ctx.prec, nu.rel_accuracy_bits() - extra, r.rel_accuracy_bits() - extra) - 16
    for factor in (1, 2, 4, 8):  # Arb's accuracy is not monotone in the precision.
        with precision(ctx.prec + factor * extra):
            seeds = _whittaker_seeds(nu, r)
        pairs = seeds[:2], seeds[2:]
        if all(max(x.rel_accuracy_bits() for x in pair) >= wanted for pair in pairs):
            break
    return seeds


def _whittaker_seeds(nu: arb, r: arb) -> Seeds:
    t, a, b = 2 * r / nu, 1 - nu, 2 - nu
    m0, m1 = _kummer(a, 2, t), _kummer(b, 3, t)
    u0, u1 = t.hypgeom_u(a, 2), t.hypgeom_u(b, 3)
    regular = 2 * (-t / 2).exp()
    decaying = -regular / (nu + 1).gamma()
    return Seeds(
        regular * r * m0,
        regular * ((1 - t / 2) * m0 + t * a * m1 / 2),
        decaying * r * u0,
        decaying * ((1 - t / 2) * u0 - t * a * u1),
    )


def continuum_seeds(energy: arb, r: arb) -> Seeds:
    """The seeds at a positive energy κ²/2: √(2/πκ) times F₀ and -G₀ at η = -1/κ, ρ = κr."""
    kappa = (2 * energy).sqrt()
    norm = (2 / (arb.pi() * kappa)).sqrt()
    f0, g0 = (kappa * r).coulomb(0, -1 / kappa)
    f1, g1 = (kappa * r).coulomb(1, -1 / kappa)
    s, n = 1 / r - 1, (1 + 2 * energy).sqrt()
    return Seeds(norm * f0, norm * (s * f0 - n * f1), -norm * g0, -norm * (s * g0 - n * g1))


def regular_solution(l: int, energy: arb, r: arb) -> arb:
    """The solution of angular momentum l that starts as r^(l+1)/(2l+1)!!, at any real energy."""
    kappa = acb(-2 * energy).sqrt()
    if energy < 0:
        kappa = kappa.real
    t, a = 2 * kappa * r, l + 1 - 1 / kappa
    return ((-t / 2).exp() * _kummer(a, 2 * l + 2, t)).real * threshold_law(l, r)


def threshold_law(l: int, r: arb) -> arb:
    """r^(l+1)/(2l+1)!!"""
    return r * (2 * r) ** l * arb.fac_ui(l) / arb.fac_ui(2 * l + 1)
