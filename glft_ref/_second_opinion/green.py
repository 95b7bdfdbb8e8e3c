"""The Green's function method, det[cot δ + 𝒢] = 0, with its poles multiplied out."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

import mpmath

from . import inputs, log_series
from .coulomb import Elements, Pair, regular_part, slope_of_m, slope_of_w
from .inputs import Problem
from .numbers import Exact, Number, leading_zeros, rounded, sin_pi

Defects = dict[int, tuple[Fraction, ...]]

_GUARD_DIGITS = 10
_ctx = mpmath.mp.clone()


def determinant(
    problem: Problem, nu: Exact, R: Exact, symmetry: str, dps: int, *, fast: bool = False
) -> Number:
    """A real function of ν > 0, without poles, whose zeros are the perturbed states.

    It is det[cot δ + 𝒢] times k^(2L+1) D_L(k) for each wave, and times the power of sin πν and of
    each sin π(ν+μ_l) that equals the order of the pole. It is therefore not zero at the
    unperturbed states. The working precision is `dps` digits plus what the nearest former pole
    cancels; the error is relative to the size of the terms, and is not bounded rigorously.
    With `fast`, W comes from `log_series` where mpmath's `whitw` is slow.
    """
    nu, R, m = Fraction(nu), Fraction(R), inputs.projection(symmetry)
    defects = {
        l: series
        for l, series in enumerate(inputs.defect_series(problem))
        if l >= m and (len(series) > 1 or series[0].denominator > 1)
    }
    while not (distance := _distance_to_pole(defects, nu)):
        nu += Fraction(1, 10 ** (dps + _GUARD_DIGITS))
    with _ctx.workdps(dps + _GUARD_DIGITS + 2 * leading_zeros(distance)):
        ratios = inputs.phase_ratios(_ctx, problem, m, inputs.k_squared(nu, R))
        if not ratios:
            return _ctx.one
        green = _green_matrix(defects, nu, R, m, fast)
        rows = [
            [D * green[L, L2] + (N if L2 == L else 0) for L2 in ratios]
            for L, (N, D) in ratios.items()
        ]
        value = rows[0][0] if len(rows) == 1 else rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0]
        return value * _pole_factor(defects, nu, m, len(ratios))


def scan_roots(
    problem: Problem, R: Exact, lo: Exact, hi: Exact, symmetry: str, digits: int, points: int
) -> list[Number]:
    """Roots in ν from sign changes on `points` even steps, each refined by `findroot`.

    This is the obvious method, kept as a baseline. It misses two roots that share a step.
    """
    lo, hi, dps = Fraction(lo), Fraction(hi), digits + 5
    ctx = mpmath.mp.clone()
    ctx.dps = dps

    def function(x: Number) -> Number:
        mantissa, exponent = x.man_exp
        nu = int(mantissa) * Fraction(2) ** exponent
        return ctx.mpf(determinant(problem, nu, R, symmetry, dps))

    grid = [rounded(ctx, lo + (hi - lo) * i / (points - 1)) for i in range(points)]
    roots = []
    for (a, at_a), (b, at_b) in pairwise((x, function(x)) for x in grid):
        if at_a * at_b < 0:
            # findroot's tolerance is absolute, so it needs a function of unit slope.
            slope = (at_b - at_a) / (b - a)
            root = ctx.findroot(
                lambda x, slope=slope: function(x) / slope,
                (a, b),
                solver="anderson",
                maxsteps=200,
                verify=False,
            )
            roots.append(root)
    return roots


def _distance_to_pole(defects: Defects, nu: Fraction) -> Fraction:
    """How far the nearest of ν and the ν + μ_l is from an integer."""
    phases = [nu, *(nu + inputs.defect(series, nu) for series in defects.values())]
    return min(abs(x - round(x)) for x in phases)


def _pole_factor(defects: Defects, nu: Fraction, m: int, rank: int) -> Number:
    """The product of sines that vanishes at each pole of the determinant, to the pole's order.

    That order is the number of degenerate l, or the number of waves `rank` if it is smaller.
    """
    factor = sin_pi(_ctx, nu) ** rank
    for n in range(1, max(defects, default=0) + m + rank + 1):
        hydrogenic = sum(l not in defects for l in range(m, n))
        factor /= rounded(_ctx, nu - n) ** max(0, rank - hydrogenic)
    degenerate = Counter((series[0] % 1, *series[1:]) for series in defects.values())
    for series, count in degenerate.items():
        factor *= sin_pi(_ctx, nu + inputs.defect(series, nu)) ** min(count, rank)
    return factor


def _green_matrix(
    defects: Defects, exact_nu: Fraction, exact_R: Fraction, m: int, fast: bool
) -> Elements:
    """k^(L+L'+1) 𝒢_LL', including what each quantum defect adds to the Green's function:

    -π sin πμ / (sin πν sin π(ν+μ)) · ν W_l(r) W_l(r') Y_lm Y*_lm / (Γ(ν+l+1) Γ(ν-l) r r').
    """
    ctx = _ctx
    nu, R, t = (rounded(ctx, x) for x in (exact_nu, exact_R, 2 * exact_R / exact_nu))

    def whitw(l: int) -> Number:
        # At larger t, `whitw` succeeds with its asymptotic series, which is quicker still.
        if fast and t < 2 * ctx.dps:
            return log_series.whittaker_w(ctx, exact_nu, l, 2 * exact_R / exact_nu)
        return ctx.whitw(nu, l + 0.5, t)

    W = _decaying_solutions(whitw, nu, t, max(defects, default=0))
    M0, M1 = ctx.whitm(nu, 0.5, t), ctx.whitm(nu, 1.5, t)
    regular = M0, slope_of_m(nu, 0, t, M0, M1)
    green = regular_part(ctx, nu, t, m, W[0], regular, -ctx.gamma(1 - nu) / (2 * ctx.pi))
    for l, series in defects.items():
        mu = inputs.defect(series, exact_nu)
        weight = -ctx.pi * sin_pi(ctx, mu) / (sin_pi(ctx, exact_nu) * sin_pi(ctx, exact_nu + mu))
        weight *= nu * ctx.rgamma(nu + l + 1) * ctx.rgamma(nu - l) * (2 * l + 1) / 2
        value = W[l][0] / R
        if m == 0:
            amplitude = {0: value, 1: ctx.sqrt(3) * (2 * W[l][1] / nu - value) / R}
        else:
            amplitude = {1: ctx.sqrt(3 * l * (l + 1) // 2) * value / R}
        for L, L2 in green:
            green[L, L2] += weight * amplitude[L] * amplitude[L2]
    return green


def _decaying_solutions(
    whitw: Callable[[int], Number], nu: Number, t: Number, top: int
) -> list[Pair]:
    """(W_l, W_l') for l = 0, ..., top, from two calls of the costly `whitw`.

    The lowering operator is (d/dt + l/t - ν/2l) W_l = -(ν+l)/2l · W_{l-1}. It loses digits only
    where the centrifugal barrier dominates, which is when l(l+1) > νt; there each l is evaluated.
    """
    values = {l: whitw(l) for l in (top, top + 1)}
    pairs = [(values[top], slope_of_w(nu, top, t, values[top], values[top + 1]))]
    for l in range(top, 0, -1):
        value, slope = pairs[-1]
        if l * (l + 1) > nu * t:
            lower = whitw(l - 1)
        else:
            lower = -2 * l / (nu + l) * (slope + (l / t - nu / (2 * l)) * value)
        pairs.append((lower, slope_of_w(nu, l - 1, t, lower, value)))
    return pairs[::-1]
