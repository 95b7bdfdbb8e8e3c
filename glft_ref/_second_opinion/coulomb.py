"""Whittaker functions and the closed form of the Coulomb Green's function at the perturber.

M_l and W_l stand for M_{ν,l+1/2}(t) and W_{ν,l+1/2}(t), with t = 2R/ν; a prime is d/dt.
"""

from .numbers import Context, Number

Pair = tuple[Number, Number]
"""A function's value and its derivative."""

Elements = dict[tuple[int, int], Number]
"""A matrix, by (L, L')."""


def slope_of_m(nu: Number, l: int, t: Number, value: Number, next_value: Number) -> Number:
    """M_l' from M_l and M_{l+1}, by the raising operator of the Coulomb problem."""
    a = nu / (2 * l + 2)
    return ((l + 1) / t - a) * value + (1 - 4 * a * a) / (8 * l + 12) * next_value


def slope_of_w(nu: Number, l: int, t: Number, value: Number, next_value: Number) -> Number:
    """W_l' from W_l and W_{l+1}, by the raising operator of the Coulomb problem."""
    return ((l + 1) / t - nu / (2 * l + 2)) * value + (nu - l - 1) / (2 * l + 2) * next_value


def regular_part(
    ctx: Context, nu: Number, t: Number, m: int, outer: Pair, inner: Pair, c: Number
) -> Elements:
    """k^(L+L'+1) 𝒢_LL': the Hostler-Pratt Green's function less its singularity, at r = r' = R.

    With `outer` = (W_0, W_0'), `inner` = (M_0, M_0'), c = -Γ(1-ν)/(2π), q = 1/4 - ν/t,
    P = WM, S = W'M + WM' and D = W'M':

        G    = 2c (D - qP) / ν
        G_z  = -2c q'P / ν²
        G_xx = -2c (q'S + 4qD - 4q²P - q''P) / (3ν³)
        G_zz = -2c (q''P + q'S) / ν³ + G_xx

    The result is 2π [[G, √3 G_z], [√3 G_z, 3 G_zz]] for m = 0 and 6π G_xx for m = 1.
    """
    P = outer[0] * inner[0]
    S = outer[1] * inner[0] + outer[0] * inner[1]
    D = outer[1] * inner[1]
    q, dq, ddq = ctx.one / 4 - nu / t, nu / t**2, -2 * nu / t**3
    G_xx = -2 * c * (dq * S + 4 * q * D - 4 * q * q * P - ddq * P) / (3 * nu**3)
    if m == 1:
        return {(1, 1): 6 * ctx.pi * G_xx}
    G = 2 * c * (D - q * P) / nu
    G_z = -2 * c * dq * P / nu**2
    G_zz = -2 * c * (ddq * P + dq * S) / nu**3 + G_xx
    mixed = 2 * ctx.pi * ctx.sqrt(3) * G_z
    return {(0, 0): 2 * ctx.pi * G, (0, 1): mixed, (1, 0): mixed, (1, 1): 6 * ctx.pi * G_zz}
