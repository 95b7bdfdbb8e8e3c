"""Polynomial models, by interpolation at Chebyshev points. docs/proof.md derives the bounds."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import ceil, factorial
from typing import NamedTuple

from flint import arb, arb_mat, ctx, fmpq, fmpz_poly

from .balls import INFINITY, ball, log2, precision

MIN_REACH = Fraction(17, 8)
"""The remainder bound needs a disc of at least this many half-widths of the interval."""

_MIN_POINTS = 16


class Nodes(NamedTuple):
    """The zeros of T_size, mapped to an interval."""

    lower: Fraction
    upper: Fraction
    size: int

    def points(self) -> list[arb]:
        """At the working precision."""
        lower, upper = ball(self.lower), ball(self.upper)
        centre, radius = (lower + upper) / 2, (upper - lower) / 2
        return [centre + radius * x for x in _zeros(self.size, ctx.prec)]


@lru_cache(maxsize=64)
def _zeros(count: int, bits: int) -> list[arb]:
    with precision(bits):
        return [arb.cos_pi_fmpq(fmpq(2 * j + 1, 2 * count)) for j in range(count)]


@lru_cache(maxsize=32)
def _matrices(count: int, bits: int) -> tuple[arb_mat, arb_mat]:
    """The maps from samples to monomial coefficients, and to the last Chebyshev coefficients."""
    with precision(bits):
        cosines = [arb.cos_pi_fmpq(fmpq(j, 2 * count)) * 2 / count for j in range(4 * count)]
        rows = [
            [cosines[k * (2 * j + 1) % (4 * count)] for j in range(count)] for k in range(count)
        ]
        rows[0] = [x / 2 for x in rows[0]]
        basis = [fmpz_poly.chebyshev_t(k) for k in range(count)]
        monomials = arb_mat([[t[i] for t in basis] for i in range(count)])
        return monomials * arb_mat(rows), arb_mat(rows[-4:])


def _ellipse(reach: Fraction) -> arb:
    """The parameter of the largest Bernstein ellipse in a disc of `reach` half-widths."""
    if reach < MIN_REACH:
        raise ValueError("the disc is too small for the remainder bound")
    r = ball(reach)
    return r + (r * r - 1).sqrt()


def points_needed(reach: Fraction, bits: int) -> int:
    """How many points make the remainder 2^-bits of the bound on the disc. Always even."""
    gain = log2(_ellipse(reach) ** 16) / 16
    return max(_MIN_POINTS, 2 * ceil(bits / gain / 2))


def remainder(bound: arb, reach: Fraction, count: int) -> arb:
    """The interpolation error of a function that is analytic, and below `bound`, on the disc."""
    if count < _MIN_POINTS:
        raise ValueError("too few points for the remainder bound")
    return 8 * bound / _ellipse(reach) ** count


class Polynomials(NamedTuple):
    """Functions on [-1, 1]: number j is Σ_k coefficients[k, j] x^k, to within errors[j]."""

    coefficients: arb_mat
    errors: list[arb]

    def magnification(self, order: int) -> arb:
        """By how much the error of a Taylor coefficient can exceed that of the value (Markov)."""
        count = self.coefficients.nrows()
        return arb(count ** (2 * order)) / factorial(order) if 3 * order <= count else INFINITY


def interpolate(samples: arb_mat, remainders: Sequence[arb] | None = None) -> Polynomials:
    """A polynomial for each column of `samples`, whose rows belong to `Nodes`.

    Given `remainders` from `remainder`, the errors are proved. Without them they are estimated
    from the last Chebyshev coefficients.
    """
    count, middles = samples.nrows(), samples.mid()
    # Monomial coefficients magnify rounding by up to (1 + √2)^count.
    bits = 64 * ceil((ctx.prec + 1.3 * count) / 64)
    to_monomials, to_tail = _matrices(count, bits)
    with precision(bits):
        coefficients = to_monomials * middles
        if remainders is None:
            tails = (to_tail * middles).transpose().tolist()
            remainders = [64 * sum(map(abs, tail)) for tail in tails]
    # No Lagrange polynomial of these points exceeds 2, so a sample's radius counts at most twice.
    lagrange = 2
    radii = (arb_mat(1, count, [lagrange] * count) * (samples - middles)).entries()
    errors = [(rest + x.abs_upper()).abs_upper() for rest, x in zip(remainders, radii, strict=True)]
    return Polynomials(coefficients, errors)
