"""The Whittaker functions M_l = M_{ν,l+1/2}(t) and W_l = W_{ν,l+1/2}(t). A prime is d/dt."""

from fractions import Fraction
from functools import lru_cache
from math import factorial

from . import log_series
from .numbers import Context, Number, rounded

Pair = tuple[Number, Number]
"""A function's value and its derivative."""

Taylor = list[Number]
"""A function's Taylor coefficients y, y', y''/2!, ..."""


def slope_of_m(nu: Number, l: int, t: Number, value: Number, next_value: Number) -> Number:
    """M_l' from M_l and M_{l+1}, by the raising operator of the Coulomb problem."""
    a = nu / (2 * l + 2)
    return ((l + 1) / t - a) * value + (1 - 4 * a * a) / (8 * l + 12) * next_value


def slope_of_w(nu: Number, l: int, t: Number, value: Number, next_value: Number) -> Number:
    """W_l' from W_l and W_{l+1}, by the raising operator of the Coulomb problem."""
    return ((l + 1) / t - nu / (2 * l + 2)) * value + (nu - l - 1) / (2 * l + 2) * next_value


def taylor(nu: Number, l: int, t: Number, solution: Pair, order: int) -> Taylor:
    """The coefficients at t > 0 of a solution of t² y'' = (t²/4 - νt + l(l+1)) y."""
    y = list(solution)
    potential = [t * (t / 4 - nu) + l * (l + 1), t / 2 - nu, 0.25]
    for n in range(order - 1):
        right = sum(p * y[n - i] for i, p in enumerate(potential[: n + 1]))
        right -= n * (2 * (n + 1) * t * y[n + 1] + (n - 1) * y[n])
        y.append(right / ((n + 1) * (n + 2) * t * t))
    return y[: order + 1]


def taylor_of_m(ctx: Context, nu: Number, t: Number, order: int) -> Taylor:
    """The coefficients of M_0 = t e^(-t/2) ₁F₁(1-ν; 2; t), by a route that holds at t = 0 too."""
    kummer, factor = [], ctx.exp(-t / 2)
    for n in range(order + 1):
        kummer.append(factor * _kummer(ctx, n + 1 - nu, n + 2, t))
        factor *= (n + 1 - nu) / ((n + 2) * (n + 1))
    over_t = [
        ctx.fsum(kummer[n - i] / ((-2) ** i * factorial(i)) for i in range(n + 1))
        for n in range(order + 1)
    ]
    return [t * over_t[n] + (over_t[n - 1] if n else 0) for n in range(order + 1)]


def decaying_solutions(ctx: Context, nu: Fraction, t: Fraction, top: int, fast: bool) -> list[Pair]:
    """(W_l, W_l') for l = 0, ..., top, from two costly evaluations of W.

    The lowering operator is (d/dt + l/t - ν/2l) W_l = -(ν+l)/2l · W_{l-1}. It loses digits only
    where the centrifugal barrier dominates, which is when l(l+1) > νt; there each l is evaluated.
    With `fast`, W comes from `log_series` where mpmath's `whitw` is slow.
    """

    def whitw(l: int) -> Number:
        return _whitw(ctx, ctx.prec, nu, l, t, fast)

    v, x = rounded(ctx, nu), rounded(ctx, t)
    pairs = [(whitw(top), slope_of_w(v, top, x, whitw(top), whitw(top + 1)))]
    for l in range(top, 0, -1):
        value, slope = pairs[-1]
        if l * (l + 1) > nu * t:
            lower = whitw(l - 1)
        else:
            lower = -2 * l / (v + l) * (slope + (l / x - v / (2 * l)) * value)
        pairs.append((lower, slope_of_w(v, l - 1, x, lower, value)))
    return pairs[::-1]


@lru_cache(maxsize=1024)
def _whitw(ctx: Context, bits: int, nu: Fraction, l: int, t: Fraction, fast: bool) -> Number:
    """W_l to `bits` bits. For an integer n = ν - l - 1 ≥ 0 it is (-1)ⁿ (2l+2)_n M_l."""
    with ctx.workprec(bits):
        x = rounded(ctx, t)
        if nu.denominator == 1 and (n := int(nu) - l - 1) >= 0:
            M = ctx.exp(-x / 2) * x ** (l + 1) * _kummer(ctx, -n, 2 * l + 2, x)
            return (-1) ** n * ctx.rf(2 * l + 2, n) * M
        # At larger t, `whitw` succeeds with its asymptotic series, which is quicker still.
        if fast and nu.denominator > 1 and t < 2 * ctx.dps:
            return log_series.whittaker_w(ctx, nu, l, t)
        return ctx.whitw(rounded(ctx, nu), l + 0.5, x)


def _kummer(ctx: Context, a: Number, b: int, t: Number) -> Number:
    """₁F₁(a; b; t). A polynomial can be exactly zero, which mpmath must be told to accept."""
    if ctx.isnpint(a):
        return ctx.hyp1f1(a, b, t, zeroprec=4 * ctx.prec - 4 * int(a))
    return ctx.hyp1f1(a, b, t)
