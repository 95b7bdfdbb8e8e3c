"""The Coulomb pair at one r, as polynomials in ν with proved remainders.

They interpolate a `RadialSeries` at each Chebyshev point in ν, and so serve a whole cell of r.
"""

from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from .._numerics import chebyshev
from .._numerics.balls import ONE, ball, log2, precision
from .bounds import pair_bounds
from .coulomb import bound_pair
from .coulomb_pair import CoulombPair
from .radial_series import GUARD_BITS, TABLE_BITS, TAIL_BITS, Cell, RadialSeries, SeriesBundle

_FEWER_BITS = 152
"""The accuracy of a table that serves most requests."""
_LONE_BITS = 168
"""That of a table for one r. It serves as high precisions as the others, less sharply."""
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

    def _samples(self) -> tuple[arb_mat, "_Disc", arb]:
        cell, r = Cell.around(self._r, self._upper), ball(self._r)
        disc, bundle = _on_cell(self._lower, self._upper, cell, self._bits)
        samples = bundle(r)
        assert samples is not None
        return samples, disc, r

    @cached_property
    def _polynomials(self) -> chebyshev.Polynomials:
        with precision(self._bits + GUARD_BITS):
            samples, disc, r = self._samples()
            return chebyshev.interpolate(disc.nodes, samples, disc.remainders(r))

    def _at(self, nu: arb, order: int) -> CoulombPair | None:
        x = self._polynomials.x(nu)
        return CoulombPair(*self._polynomials.taylor(x, order)) if abs(x) <= ONE else None

    def __call__(self, nu: arb) -> CoulombPair | None:
        """None if ν may lie outside, or the working precision is too high."""
        return None if ctx.prec > self._bits + _SPARED_BITS else self._at(nu, 0)

    def each(self, nus: chebyshev.Points) -> arb_mat | None:
        """The same, with a row for each ν."""
        return None if ctx.prec > self._bits + _SPARED_BITS else self._polynomials.at(nus)

    def taylor(self, nu: arb, order: int) -> CoulombPair | None:
        """With a third of the working precision spared: differences would lose that."""
        return None if 2 * ctx.prec > 3 * self._bits else self._at(nu, order)


class LoneTable(CoulombTable):
    """For an r that has no neighbours to share a cell with. It is a ball of WORKING_BITS."""

    def __init__(self, lower: Fraction, upper: Fraction, r: arb) -> None:
        super().__init__(lower, upper, Fraction(0))
        self._ball = r

    def _samples(self) -> tuple[arb_mat, "_Disc", arb]:
        disc = _Disc.best(self._lower, self._upper, self._ball, _LONE_BITS)
        with precision(_LONE_BITS + 24):
            rows = [list(bound_pair(nu, self._ball)) for nu in disc.nodes.points()]
            return arb_mat(rows), disc, self._ball


class _Disc(NamedTuple):
    """Chebyshev points on an interval of ν, and the disc that bounds their error."""

    nodes: chebyshev.Nodes
    radius: Fraction
    centre: Fraction
    reach: Fraction
    """The radius in half-widths."""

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
        count, radius = min(options)
        return cls(chebyshev.Nodes(lower, upper, count), radius, centre, radius / half_width)

    def remainders(self, r: arb) -> list[arb]:
        bounds = pair_bounds(ball(self.centre), ball(self.radius), r)
        unit = chebyshev.remainder(ONE, self.reach, self.nodes.size)
        return [x * unit for x in bounds]


@lru_cache(maxsize=80)
def _on_cell(lower: Fraction, upper: Fraction, cell: Cell, bits: int) -> tuple[_Disc, SeriesBundle]:
    """The series in r on one cell, at each Chebyshev point in ν."""
    disc = _Disc.best(lower, upper, ball(cell.centre + cell.half_width), bits)
    series = [RadialSeries(nu, cell, bits + TAIL_BITS) for nu in disc.nodes.points()]
    return disc, SeriesBundle(series)


coulomb_table = lru_cache(maxsize=16)(CoulombTable)
