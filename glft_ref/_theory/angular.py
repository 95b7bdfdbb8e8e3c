"""Clebsch-Gordan coefficients, with Condon and Shortley's phases. Every argument is doubled."""

from fractions import Fraction
from functools import cache, lru_cache
from math import factorial, prod

from flint import arb, ctx

from .._numerics.balls import ball


def _factorials(*doubled: int) -> int:
    return prod(factorial(x // 2) for x in doubled)


@cache
def racah_sum(j1: int, m1: int, j2: int, m2: int, j: int) -> Fraction:
    """The rational part of ⟨j1 m1 j2 m2 | j⟩. The rest is √ of `triangle` and three `norm`s."""
    if abs(m1) > j1 or abs(m2) > j2 or abs(m1 + m2) > j or not abs(j1 - j2) <= j <= j1 + j2:
        return Fraction(0)
    total = Fraction(0)
    for z in range(0, j1 + j2 - j + 1, 2):
        terms = z, j1 + j2 - j - z, j1 - m1 - z, j2 + m2 - z, j - j2 + m1 + z, j - j1 - m2 + z
        if min(terms) >= 0:
            total += Fraction((-1) ** (z // 2), _factorials(*terms))
    return total


def norm(j: int, m: int) -> int:
    """(j + m)! (j - m)!"""
    return _factorials(j + m, j - m)


def triangle(j1: int, j2: int, j: int) -> Fraction:
    above = (j + 1) * _factorials(j1 + j2 - j, j1 - j2 + j, j2 - j1 + j)
    return Fraction(above, _factorials(j1 + j2 + j + 2))


def clebsch_gordan(j1: int, m1: int, j2: int, m2: int, j: int) -> arb:
    """⟨j1 m1 j2 m2 | j, m1 + m2⟩ at the working precision."""
    return _coefficient(j1, m1, j2, m2, j, ctx.prec)


@lru_cache(maxsize=2**16)
def _coefficient(j1: int, m1: int, j2: int, m2: int, j: int, bits: int) -> arb:
    if not (rational := racah_sum(j1, m1, j2, m2, j)):
        return arb(0)
    square = rational**2 * triangle(j1, j2, j) * norm(j1, m1) * norm(j2, m2) * norm(j, m1 + m2)
    return ball(square).sqrt() * (1 if rational > 0 else -1)
