"""Clebsch-Gordan coefficients, and the operators that pick out one wave about a perturber.

The perturber is at R on the z axis, and u = (x, y, z) is measured from it. With 𝒴_LM the solid
harmonic, the wave (L, M) of a function is given by Q_LM = √8 π 𝒴*_LM(∇) at u = 0.

Q gives zero on every multiple of u², so u² may be dropped wherever it occurs. In particular the
distance from the core is r = √(R² + 2Rz) = R + z - z²/2R + ..., a function of z alone.
"""

from fractions import Fraction
from functools import cache
from math import comb, factorial, prod

from .numbers import Context, Number, rounded

Momentum = int | Fraction


def clebsch_gordan(
    ctx: Context, j1: Momentum, m1: Momentum, j2: Momentum, m2: Momentum, j: Momentum
) -> Number:
    """⟨j1 m1 j2 m2 | j, m1+m2⟩, for integers and half-integers, with Condon-Shortley phases."""
    square = _signed_square(j1, m1, j2, m2, j)
    return ctx.sqrt(rounded(ctx, abs(square))) * (-1 if square < 0 else 1)


def double_factorial(n: int) -> int:
    """n!! = n (n-2) (n-4) ..."""
    return prod(range(n, 0, -2))


def wave_of_harmonic(ctx: Context, L: int, n: int, m: int) -> Number:
    """Q_Lm [z^(L-n) 𝒴_nm(u)], for |m| ≤ n ≤ L. Any other power of z gives zero.

    It follows from Q_Lm 𝒴_Lm = (2L+1)!!/√2 and, without u², from

        z 𝒴_lm = √(((l+1)² - m²) / ((2l+1)(2l+3))) 𝒴_{l+1,m}.
    """
    steps = (Fraction((l + 1) ** 2 - m * m, (2 * l + 1) * (2 * l + 3)) for l in range(n, L))
    return ctx.sqrt(rounded(ctx, prod(steps, start=Fraction(double_factorial(2 * L + 1) ** 2, 2))))


def translation(ctx: Context, l: int, n: int, m: int) -> Number:
    """The coefficient of R^(l-n) 𝒴_nm(u) in 𝒴_lm about the core, for |m| ≤ n ≤ l."""
    binomials = comb(l + m, n + m) * comb(l - m, n - m)
    return ctx.sqrt(rounded(ctx, Fraction((2 * l + 1) * binomials, 2 * n + 1)))


def radial_powers(R: Number, j: int) -> list[tuple[int, Number]]:
    """Each a with the coefficient of z^j in (r - R)^a, for j ≤ 2."""
    return [(1, -1 / (2 * R)), (2, 1)] if j == 2 else [(j, 1)]


@cache
def _signed_square(j1: Momentum, m1: Momentum, j2: Momentum, m2: Momentum, j: Momentum) -> Fraction:
    """C |C| for the Clebsch-Gordan coefficient C, by Racah's sum."""

    def factorials(*arguments: Momentum) -> int:
        return prod(factorial(int(x)) for x in arguments)

    m = m1 + m2
    if not max(j1 - j2, j2 - j1) <= j <= j1 + j2 or m1**2 > j1**2 or m2**2 > j2**2 or m**2 > j**2:
        return Fraction(0)
    triangle = Fraction(
        factorials(j + j1 - j2, j - j1 + j2, j1 + j2 - j), factorials(j1 + j2 + j + 1)
    )
    projections = factorials(j + m, j - m, j1 + m1, j1 - m1, j2 + m2, j2 - m2)
    total = Fraction(0)
    for z in range(int(min(j1 + j2 - j, j1 - m1, j2 + m2)) + 1):
        below = (z, j1 + j2 - j - z, j1 - m1 - z, j2 + m2 - z, j - j2 + m1 + z, j - j1 - m2 + z)
        if min(below) >= 0:
            total += Fraction((-1) ** z, factorials(*below))
    return (2 * j + 1) * triangle * projections * total * abs(total)
