"""The Coulomb functions of l = 0, from which all others follow by ladder recurrences.

Functions here are reduced: u(r) = r f(r) solves u'' = -k² u with k² = 2/r + 2ε. They are energy
normalized, so the Wronskian of the regular and the irregular one is 2/π.
"""

from math import lgamma, log

from flint import acb, arb, ctx

from .._numerics.balls import UNIT, Scalar, precision
from .asymptotic import decaying_sums, decaying_terms, growing_sum, growing_terms
from .bounds import RATE_REACH, cauchy_factor, pair_rates
from .coulomb_pair import CoulombPair


def lost_bits(nu: float) -> int:
    """About how many bits Arb's U and 1F1 lose to cancellation, with a margin."""
    return int(1.6 * nu) + 32


def _kummer(a: Scalar, b: int, t: Scalar) -> Scalar:
    """1F1(a; b; t) from its power series.

    Left to itself Arb turns to the asymptotic form once t exceeds the precision, and that gives
    nothing for t below a². Arb bounds the omitted terms, so their number is only an estimate.
    """
    size, start = float(abs(t)), float(abs(a)) + 1
    if 8 * size < min(ctx.prec, t.rel_accuracy_bits()) or (t.is_exact() and size < 0.6 * ctx.prec):
        return t.hypgeom_1f1(a, b)
    terms = int(size) + 8

    def log_term(k: int) -> float:
        rising = lgamma(start + k) - lgamma(start) - lgamma(b + k) + lgamma(b)
        return k * log(size) + rising - lgamma(k + 1)

    while log_term(terms) > -0.7 * ctx.prec:
        terms += terms // 16 + 1
    result = acb(t).hypgeom([a], [b], n=terms)
    return result.real if isinstance(t, arb) else result


def _decaying(nu: arb, t: arb, bits: int) -> tuple[arb, arb | None]:
    """U(1-ν, 2, t) to about `bits`, and its derivative in t where that comes free."""
    if terms := decaying_terms(nu, t, bits):
        (total, weighted), scale = decaying_sums(nu, t, terms), t ** (nu - 1)
        return scale * total, scale * ((nu - 1) * total - weighted) / t
    with precision(ctx.prec + nu.bits()):
        a = 1 - nu
    # Outside the orbit, Arb finds the decaying solution as a difference of growing ones.
    with precision(ctx.prec + int(1.5 * max(float(t) - 4 * float(nu), 0))):
        return t.hypgeom_u(a, 2), None


def bound_pair(nu: arb, r: arb) -> CoulombPair:
    """The pair at the energy -1/(2ν²), for ν > 3/2.

    Arb would magnify the radius of an argument by 2^lost_bits, and may then fail at any precision.
    So it is called at an exact point, and `pair_bounds` limits the change across the balls.
    """
    bits, centre = ctx.prec, nu.mid()
    for factor in (1, 2, 4, 8):  # Arb's accuracy is not monotone in the precision.
        with precision(bits + factor * lost_bits(float(nu))):
            t = (2 * r / centre).mid()
            place = t * centre / 2
            pair = _whittaker_pair(centre, t, bits + (factor - 1) * lost_bits(float(nu)))
            dr = abs(r - place).upper() * UNIT
        if _is_sharp(pair, bits - 24):
            break
    sizes, by_r = pair_rates(centre, r.union(place))
    dnu = cauchy_factor(1) * nu.rad() * UNIT if nu.rad() < RATE_REACH else arb.nan()
    return CoulombPair(*(x + a * dnu + b * dr for x, a, b in zip(pair, sizes, by_r, strict=True)))


def _is_sharp(pair: CoulombPair, bits: int) -> bool:
    """Beside a whole ν, f is a small part of a growing solution, whose size is about 1/d."""
    small = arb(2) ** -bits / (abs(pair.d) + abs(pair.dd))
    regular = all(x.rel_accuracy_bits() >= bits or x.rad() < small for x in pair[:2])
    return regular and all(x.rel_accuracy_bits() >= bits for x in pair[2:])


def _whittaker_pair(nu: arb, t: arb, bits: int) -> CoulombPair:
    with precision(ctx.prec + nu.bits()):
        a, b = 1 - nu, 2 - nu
    damping, (u, du) = (-t / 2).exp(), _decaying(nu, t, bits)
    scale, wronskian = -damping / nu.gamma(), 2 * nu.sin_pi() / arb.pi()
    d = scale * t * u
    if terms := growing_terms(nu, t, bits):
        f = nu.cos_pi() * d - wronskian / 2 * nu * growing_sum(nu, t, terms) / (scale * t**nu)
    else:
        f = damping * t * nu * _kummer(a, 2, t)

    def slope(du: arb) -> arb:
        return scale * ((2 - t) * u + 2 * t * du) / nu

    # The Wronskian saves the fourth call, unless it would divide by a node.
    if du is not None:
        dd = slope(du)
        if _is_sharp(pair := CoulombPair(f, (f * dd - wronskian) / d, d, dd), bits - 16):
            return pair
    df = f * (2 - t) / (t * nu) + damping * t * a * _kummer(b, 3, t)
    if du is None and f != 0 and f.rel_accuracy_bits() > bits:
        return CoulombPair(f, df, d, (wronskian + df * d) / f)
    return CoulombPair(f, df, d, slope(-a * t.hypgeom_u(b, 3) if du is None else du))


def continuum_pair(energy: arb, r: arb) -> CoulombPair:
    """The pair at a positive energy κ²/2: √(2/πκ) times F₀ and -G₀ at η = -1/κ, ρ = κr."""
    kappa = (2 * energy).sqrt()
    norm = (2 / (arb.pi() * kappa)).sqrt()
    f0, g0 = (kappa * r).coulomb(0, -1 / kappa)
    f1, g1 = (kappa * r).coulomb(1, -1 / kappa)
    s, n = 1 / r - 1, (1 + 2 * energy).sqrt()
    return CoulombPair(norm * f0, norm * (s * f0 - n * f1), -norm * g0, -norm * (s * g0 - n * g1))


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
