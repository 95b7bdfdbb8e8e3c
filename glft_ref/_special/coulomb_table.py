"""The Coulomb pair at one r, as polynomials in ν with proved remainders.

They interpolate a `RadialSeries` at each Chebyshev point in ν, and so serve a whole cell of r.
"""

from fractions import Fraction
from functools import cached_property, lru_cache

from flint import arb, arb_mat, arb_poly, ctx

from .._numerics import chebyshev
from .._numerics.balls import UNIT, ball, log2, precision
from .bounds import pair_bounds
from .coulomb import bound_pair
from .coulomb_pair import CoulombPair
from .radial_series import TABLE_BITS, WORKING_BITS, Cell, RadialSeries


class CoulombTable:
    """The pair at one r, for any ν. It is fast from `lower` to `upper`, at most about 1 apart."""

    def __init__(self, lower: Fraction, upper: Fraction, r: Fraction) -> None:
        self._lower, self._upper, self._r = lower, upper, r
        with precision(WORKING_BITS):
            self._centre, self._radius = ball((lower + upper) / 2), ball((upper - lower) / 2)

    @cached_property
    def _polynomials(self) -> list[arb_poly]:
        with precision(WORKING_BITS):
            nodes = _nodes(self._lower, self._upper, Cell.around(self._r, self._upper))
            matrix, errors = chebyshev.interpolate(
                nodes.samples(self._r), nodes.remainders(self._r)
            )
            columns = zip(matrix.transpose().tolist(), errors, strict=True)
            return [arb_poly(column) + error * UNIT for column, error in columns]

    def __call__(self, nu: arb) -> CoulombPair:
        """From the polynomials if they can serve, and from Arb otherwise."""
        if ctx.prec <= TABLE_BITS:
            x = (nu - self._centre) / self._radius
            if abs(x) <= 1:
                f, df, d, dd = self._polynomials
                return CoulombPair(f(x), df(x), d(x), dd(x))
        return bound_pair(nu, ball(self._r))


class _Nodes:
    """The series in r on one cell, at each Chebyshev point in ν."""

    def __init__(self, lower: Fraction, upper: Fraction, cell: Cell) -> None:
        self._cell = cell
        self._nu, half_width = (lower + upper) / 2, (upper - lower) / 2
        self._count, self._radius = self._choose_disc(half_width)
        self._reach = self._radius / half_width
        self._terms, stretch = cell.truncation(ball(self._nu))
        points = chebyshev.points(lower, upper, self._count)
        series = [RadialSeries(nu, cell, self._terms, stretch) for nu in points]
        self._coefficients = arb_mat([row for x in series for row in x.coefficients])
        self._tails = arb_mat([x.tails for x in series])

    def _choose_disc(self, half_width: Fraction) -> tuple[int, Fraction]:
        """The number of points in ν, and the radius of the disc that needs the fewest."""
        nu, r = ball(self._nu), ball(sum(self._cell, Fraction(0)))
        small = min(Fraction(1, 4), (self._nu - 1) / 4)
        scale = log2(pair_bounds(nu, ball(small), r).f)
        least = chebyshev.MIN_REACH * half_width
        radii = {max(least, min(Fraction(2) ** j, (self._nu - 1) * 3 / 4)) for j in range(-2, 5)}
        options = []
        for radius in radii:
            bits = TABLE_BITS + log2(pair_bounds(nu, ball(radius), r).f) - scale
            options.append((chebyshev.points_needed(radius / half_width, bits), radius))
        return min(options)

    def samples(self, r: Fraction) -> arb_mat:
        """The pair at each Chebyshev point, for an r in the cell."""
        centre, half_width = self._cell
        if abs(r - centre) > half_width:
            raise ValueError("r lies outside the cell")
        x, inverse_step = ball((r - centre) / half_width), ball(1 / half_width)
        powers, power = [[arb(1), arb(0)]], arb(1)
        for j in range(1, self._terms):
            slope = j * power * inverse_step
            power *= x
            powers.append([power, slope])
        values = (self._coefficients * arb_mat(powers)).entries()
        return arb_mat(self._count, 4, values) + self._tails

    def remainders(self, r: Fraction) -> list[arb]:
        bounds = pair_bounds(ball(self._nu), ball(self._radius), ball(r))
        return [chebyshev.remainder(bound, self._reach, self._count) for bound in bounds]


_nodes = lru_cache(maxsize=80)(_Nodes)
coulomb_table = lru_cache(maxsize=16)(CoulombTable)
