"""The Coulomb Green's function of Hostler and Pratt, and its derivatives.

For two points at r and r' from the core and ξ from each other, with s = r + r',

    ξ G = c (W M' - W' M),    c = -Γ(1-ν)/(2π),

where W = W_{ν,1/2} is taken at (s + ξ)/ν and M = M_{ν,1/2} at (s - ξ)/ν.
"""

from functools import cache
from math import comb, factorial

from .angular import double_factorial, radial_powers, wave_of_harmonic
from .numbers import Context, Number
from .whittaker import Pair, Taylor, taylor

Elements = dict[tuple[int, int], Number]
"""A matrix, by (L, L')."""

_GUARD_DIGITS = 10


def expansion(ctx: Context, nu: Number, W: Taylor, M: Taylor, a: int, b: int) -> Number:
    """The coefficient of ds^a dξ^b in W M' - W' M, from those of W and M to order a + b + 1.

    The term of degree i in W's argument and j in M's has the factor (ds + dξ)^i (ds - dξ)^j.
    """
    total = ctx.zero
    for i in range(a + b + 1):
        j = a + b - i
        if binomials := sum((-1) ** q * comb(j, q) * comb(i, b - q) for q in range(b + 1)):
            total += binomials * ((j + 1) * W[i] * M[j + 1] - (i + 1) * W[i + 1] * M[j])
    return total / nu ** (a + b)


def regular_part(
    ctx: Context, nu: Number, R: Number, m: int, top: int, outer: Pair, inner: Pair, c: Number
) -> Elements:
    """k^(L+L'+1) 𝒢_LL' = Q_Lm Q'_L'm G_regular at one perturber, for m ≤ L, L' ≤ top ≤ 2.

    `outer` is (W, W') and `inner` is (M, M'), both at 2R/ν. The regular part keeps the odd powers
    of ξ in ξG, so that G_regular = Σ_n g_n(s) ξ^2n. As in `angular`, without u² and u'²,

        ξ^2n = (-2 u·u')ⁿ = (-2)ⁿ n! 4π/(2n+1)!! Σ_m 𝒴_nm(u) 𝒴*_nm(u'),

    and the two Q pick out the coefficient of z^(L-n) z'^(L'-n) in g_n(r + r').
    """

    @cache
    def g(n: int, a: int) -> Number:
        """The coefficient of (s - 2R)^a in g_n."""
        return c * expansion(ctx, nu, W, M, a, 2 * n + 1)

    def term(L: int, L2: int, n: int) -> Number:
        radial = ctx.fsum(
            comb(a + b, a) * g(n, a + b) * first * second
            for a, first in radial_powers(R, L - n)
            for b, second in radial_powers(R, L2 - n)
        )
        angular = (-2) ** n * factorial(n) * 4 * ctx.pi / double_factorial(2 * n + 1)
        return angular * wave_of_harmonic(ctx, L, n, m) * wave_of_harmonic(ctx, L2, n, m) * radial

    elements = {}
    with ctx.extradps(_GUARD_DIGITS):
        W, M = (taylor(nu, 0, 2 * R / nu, pair, 2 * top + 2) for pair in (outer, inner))
        for L in range(m, top + 1):
            for L2 in range(L, top + 1):
                elements[L, L2] = ctx.fsum(term(L, L2, n) for n in range(m, L + 1))
                elements[L2, L] = elements[L, L2]
    return elements


def derivatives(ctx: Context, nu: Number, xi: Number, W: Taylor, M: Taylor, c: Number) -> Taylor:
    """G, G_s, G_ξ, G_ss, G_sξ and G_ξξ at ξ > 0, from W and M to third order.

    With F = ξG, each derivative by ξ follows from Leibniz's rule: F_ξ = ξ G_ξ + G, and so on.
    """

    def F(a: int, b: int) -> Number:
        return c * factorial(a) * factorial(b) * expansion(ctx, nu, W, M, a, b)

    G, G_s, G_ss = (F(a, 0) / xi for a in range(3))
    G_xi = (F(0, 1) - G) / xi
    return [G, G_s, G_xi, G_ss, (F(1, 1) - G_s) / xi, (F(0, 2) - 2 * G_xi) / xi]
