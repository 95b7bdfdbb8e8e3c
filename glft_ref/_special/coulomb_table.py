"""The Coulomb pair at one r, as polynomials in ν with proved remainders.

They interpolate a `RadialSeries` at each Chebyshev point in ν, and so serve a whole cell of r.
"""

from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, repeat
from math import factorial
from operator import mul
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, ctx

from .._numerics import chebyshev
from .._numerics.balls import ONE, UNIT, ball, log2, precision
from .bounds import pair_bounds
from .coulomb import bound_pair
from .coulomb_pair import CoulombPair
from .radial_series import GUARD_BITS, TABLE_BITS, WORKING_BITS, Cell, RadialSeries

_FEWER_BITS = 152
"""The accuracy of a table that serves most requests."""
_LONE_BITS = 168
_SPARED_BITS = 12
"""Of a caller's guard bits, those that are not missed."""


def table_bits(bits: int) -> int:
    """The accuracy of the table for roots that will be needed to about so many bits."""
    return _FEWER_BITS if bits + 24 <= _FEWER_BITS else TABLE_BITS


class CoulombTable:
    """The pair at one r, for any ν. It is fast from `lower` to `upper`, at most about 1 apart."""

    def __init__(
        self, lower: Fraction, upper: Fraction, r: Fraction, bits: int = TABLE_BITS
    ) -> None:
        self._lower, self._upper, self._r, self._bits = lower, upper, r, bits
        self._by_order: dict[int, list[arb_poly]] = {}
        with precision(WORKING_BITS):
            self._centre, self._radius = ball((lower + upper) / 2), ball((upper - lower) / 2)

    def _samples(self) -> tuple[arb_mat, "_Disc", arb]:
        nodes = _nodes(self._lower, self._upper, Cell.around(self._r, self._upper), self._bits)
        return nodes.samples(self._r), nodes.disc, ball(self._r)

    @cached_property
    def _interpolation(self) -> tuple[list[arb_poly], chebyshev.Polynomials]:
        with precision(self._bits + GUARD_BITS):
            samples, disc, r = self._samples()
            found = chebyshev.interpolate(samples, disc.remainders(r))
        return list(map(arb_poly, found.coefficients.transpose().tolist())), found

    def _polynomials(self, order: int) -> list[arb_poly]:
        """That derivative in ν of each function, with its error, in powers of x."""
        if order not in self._by_order:
            polynomials, found = self._interpolation
            with precision(self._bits + GUARD_BITS):
                size = found.magnification(order) * factorial(order) / self._radius**order
                for _ in range(order):
                    polynomials = [p.derivative() * (1 / self._radius) for p in polynomials]
                pairs = zip(polynomials, found.errors, strict=True)
                self._by_order[order] = [p + error * size * UNIT for p, error in pairs]
        return self._by_order[order]

    def _at(self, nu: arb, order: int) -> CoulombPair | None:
        if not abs(x := (nu - self._centre) / self._radius) <= 1:
            return None
        f, df, d, dd = self._polynomials(order)
        return CoulombPair(f(x), df(x), d(x), dd(x))

    def __call__(self, nu: arb) -> CoulombPair | None:
        """None if ν may lie outside, or the working precision is too high."""
        return None if ctx.prec > self._bits + _SPARED_BITS else self._at(nu, 0)

    def derivatives(self, nu: arb) -> list[CoulombPair] | None:
        """The same, with a third of the working precision spared: differences would lose that."""
        if 2 * ctx.prec > 3 * self._bits:
            return None
        found = [pair for order in range(3) if (pair := self._at(nu, order))]
        return found or None


class LoneTable(CoulombTable):
    """For an r that has no neighbours to share a cell with. It is a ball of WORKING_BITS."""

    def __init__(self, lower: Fraction, upper: Fraction, r: arb) -> None:
        super().__init__(lower, upper, Fraction(0))
        self._ball = r

    def _samples(self) -> tuple[arb_mat, "_Disc", arb]:
        disc = _Disc.best(self._lower, self._upper, self._ball, _LONE_BITS)
        with precision(_LONE_BITS + 24):
            points = chebyshev.Nodes(self._lower, self._upper, disc.points).points()
            return arb_mat([list(bound_pair(nu, self._ball)) for nu in points]), disc, self._ball


class _Disc(NamedTuple):
    """A number of Chebyshev points on an interval of ν, and the disc that bounds their error."""

    points: int
    radius: Fraction
    centre: Fraction
    half_width: Fraction

    @classmethod
    def best(cls, lower: Fraction, upper: Fraction, r: arb, bits: int) -> "_Disc":
        """The one that needs the fewest points."""
        centre, half_width = (lower + upper) / 2, (upper - lower) / 2
        scale = log2(pair_bounds(ball(centre), ball(min(Fraction(1, 4), (centre - 1) / 4)), r).f)
        least = chebyshev.MIN_REACH * half_width
        options = []
        for radius in {
            max(least, min(Fraction(2) ** j, (centre - 1) * 3 / 4)) for j in range(-2, 5)
        }:
            growth = log2(pair_bounds(ball(centre), ball(radius), r).f) - scale
            options.append((chebyshev.points_needed(radius / half_width, bits + growth), radius))
        return cls(*min(options), centre, half_width)

    def remainders(self, r: arb) -> list[arb]:
        bounds = pair_bounds(ball(self.centre), ball(self.radius), r)
        return [chebyshev.remainder(x, self.radius / self.half_width, self.points) for x in bounds]


class _Nodes:
    """The series in r on one cell, at each Chebyshev point in ν."""

    def __init__(self, lower: Fraction, upper: Fraction, cell: Cell, bits: int) -> None:
        self._cell = cell
        self.disc = _Disc.best(lower, upper, ball(cell.centre + cell.half_width), bits)
        self._terms, stretch = cell.truncation(ball(self.disc.centre), bits)
        points = chebyshev.Nodes(lower, upper, self.disc.points).points()
        series = [RadialSeries(nu, cell, self._terms, stretch) for nu in points]
        self._coefficients = arb_mat([row for x in series for row in x.coefficients])
        self._tails = arb_mat([x.tails for x in series])
        self._factors = [ball(j / cell.half_width) for j in range(1, self._terms)]

    def samples(self, r: Fraction) -> arb_mat:
        """The pair at each Chebyshev point, for an r in the cell."""
        centre, half_width = self._cell
        if abs(r - centre) > half_width:
            raise ValueError("r lies outside the cell")
        x = ball((r - centre) / half_width)
        powers = list(accumulate(repeat(x, self._terms - 1), mul, initial=ONE))
        slopes = [arb(0), *map(mul, self._factors, powers)]
        values = (self._coefficients * arb_mat([powers, slopes]).transpose()).entries()
        return arb_mat(self.disc.points, 4, values) + self._tails


_nodes = lru_cache(maxsize=80)(_Nodes)
coulomb_table = lru_cache(maxsize=16)(CoulombTable)
