"""The regular Coulomb function next to the core, where its equation is singular."""

from math import log2

from flint import acb, arb, arb_series, ctx

from .._numerics.balls import UNIT, Scalar, coefficient, unknown_like

NEAR_CORE = 0.5
"""The r up to which the series is the better way."""


def _size(x: Scalar) -> arb:
    return abs(coefficient(x, 0)).abs_upper()


def _speed(x: Scalar) -> arb:
    return sum(map(abs, x.coeffs()[1:]), arb(0)) if isinstance(x, arb_series) else arb(0)


def regular_near_core(inverse_nu2: Scalar, r: Scalar, terms: int = 0) -> list[Scalar]:
    """f = r f^c₀ and its first four derivatives in r, for |r| ≤ 1 and |1/ν²| ≤ 2.

    f = Σ a_j r^j with a₁ = 2 and j(j+1) a_(j+1) = a_(j-1)/ν² - 2 a_j. For |1/ν²| ≤ 3, induction
    gives |a_j| ≤ 3^j/j!. So for |r| ≤ 2, what is omitted of any of the five is below
    81 Σ 6^j/j! over j ≥ terms - 4, which is below twice its first term. A series takes
    Cauchy's estimate from there.
    """
    like = r if isinstance(r, arb_series) else inverse_nu2
    if not (_size(r) <= 1 and _size(inverse_nu2) <= 2):
        return [unknown_like(like)] * 5
    if not terms:
        terms, term = 16, 6.0**12 / 479001600
        bits = -ctx.prec - log2(term)
        while bits < 0:
            terms += 1
            bits += log2((terms - 4) / 6)
    tail = 162 * arb(6) ** (terms - 4) / arb.fac_ui(terms - 4) * UNIT
    if isinstance(like, arb_series):
        speed = _speed(r).max(_speed(inverse_nu2)).max(arb(1))
        tail = arb_series([tail * speed**j for j in range(like.prec)], prec=like.prec)
    elif isinstance(like, acb):
        tail = acb(tail, tail)
    a: list[Scalar] = [arb(0), arb(2)]
    for j in range(1, terms - 1):
        a.append((inverse_nu2 * a[-2] - 2 * a[-1]) / (j * (j + 1)))
    results = []
    for _ in range(5):
        value = a[-1]
        for c in a[-2::-1]:
            value = r * value + c
        results.append(value + tail)
        a = [j * c for j, c in enumerate(a)][1:]
    return results
