"""Polynomial models, by interpolation at Chebyshev points. docs/proof.md derives the bounds."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil, factorial
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpz_poly

from .balls import INFINITY, UNIT, ball, centre_and_radius, log2, powers, precision

MIN_REACH = Fraction(17, 8)
"""The remainder bound needs a disc of at least this many half-widths of the interval."""

_MIN_POINTS = 16


class Nodes(NamedTuple):
    """The zeros of T_size, mapped to an interval."""

    lower: Fraction
    upper: Fraction
    size: int

    def __hash__(self) -> int:
        return self.lower.numerator + self.size  # Far quicker than that of a fraction.

    def points(self) -> list[arb]:
        """At the working precision."""
        centre, radius = centre_and_radius(self.lower, self.upper)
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


class Points:
    """Fixed balls, at which many polynomials will be evaluated."""

    def __init__(self, balls: Sequence[arb]) -> None:
        self._balls = balls
        self.powers = lru_cache(maxsize=4)(self._powers)

    def _powers(self, nodes: Nodes) -> arb_mat | None:
        """A row with the powers of x for each ball; None if one may lie beyond the interval."""
        centre, radius = centre_and_radius(nodes.lower, nodes.upper)
        xs = [(y - centre) / radius for y in self._balls]
        inside = all(abs(x) <= 1 for x in xs)
        return arb_mat([powers(x, nodes.size) for x in xs]) if inside else None


class Polynomials:
    """Functions on the interval of `nodes`, in powers of an x that runs from -1 to 1 across it.

    Number j is Σ_k coefficients[k, j] x^k, to within errors[j].
    """

    def __init__(self, nodes: Nodes, coefficients: arb_mat, errors: list[arb]) -> None:
        self.nodes, self.coefficients, self.errors = nodes, coefficients, errors
        self._centre, self._radius = centre_and_radius(nodes.lower, nodes.upper)
        self._precision, self._taylor = ctx.prec, dict[int, list[arb_poly]]()

    def x(self, point: arb) -> arb:
        return (point - self._centre) / self._radius

    def taylor(self, x: arb, order: int = 0) -> list[arb]:
        """That Taylor coefficient of each function in its own variable, wherever |x| ≤ 1."""
        return [p(x) for p in self._taylor.get(order) or self._with_errors(order)]

    @cached_property
    def _exact(self) -> list[arb_poly]:
        return list(map(arb_poly, self.coefficients.transpose().tolist()))

    def _with_errors(self, order: int) -> list[arb_poly]:
        count, found = self.nodes.size, self._exact
        with precision(self._precision):
            scale = 1 / (self._radius**order * factorial(order))
            # Markov's inequality: by so much the error of a derivative can exceed the value's.
            magnified = arb(count ** (2 * order)) * scale if 3 * order <= count else INFINITY
            for j in range(1, order + 1):
                found = [p.derivative() * (1 / (j * self._radius)) for p in found]
            pairs = zip(found, self.errors, strict=True)
            self._taylor[order] = [p + error * magnified * UNIT for p, error in pairs]
        return self._taylor[order]

    def at(self, points: Points) -> arb_mat | None:
        """A row with the functions at each point; None if one may lie outside."""
        if (rows := points.powers(self.nodes)) is None:
            return None
        return rows * self.coefficients + arb_mat([[x * UNIT for x in self.errors]] * rows.nrows())


def interpolate(
    nodes: Nodes, samples: arb_mat, remainders: Sequence[arb] | None = None
) -> Polynomials:
    """A polynomial for each column of `samples`, whose rows belong to the `nodes`.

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
    return Polynomials(nodes, coefficients, errors)
