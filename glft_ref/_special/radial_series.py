"""The Coulomb pair at one energy, as Taylor series in r with proved remainders.

A hypergeometric call costs a hundred polynomial evaluations. So it is made once for each cell of a
fixed grid in r, and the Coulomb equation carries it across the cell. The grid depends on nothing
but r and ν, which makes every result independent of what was computed before it.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from math import ceil, floor, log, sqrt
from operator import mul
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, ctx

from .._numerics.balls import UNIT, ball, powers, precision
from .coulomb import bound_pair
from .coulomb_pair import CoulombPair

TABLE_BITS = 216
"""The accuracy that the series aim for. Above this working precision they are not used."""
GUARD_BITS = 24
WORKING_BITS = TABLE_BITS + GUARD_BITS
TAIL_BITS = 12
"""A series is summed this much further, since a function may fall across its cell."""

_PHASE_PER_CELL = 9


@cache
def _divisors(start: int) -> list[arb]:
    """Of four steps of the recurrence, after which it may stop."""
    return [arb(j * (j - 1)) for j in range(start, start + 4)]


class Cell(NamedTuple):
    """An equal part of an octave of r, across which a wave turns or grows only moderately."""

    centre: Fraction
    half_width: Fraction

    def __hash__(self) -> int:
        return self.centre.numerator  # Far quicker than that of a fraction.

    @classmethod
    def around(cls, r: Fraction | float, nu: Fraction | float) -> "Cell":
        octave = floor(log(r, 2))
        inverse_nu2, start = 1 / float(nu) ** 2, 2.0**octave
        momentum = sqrt(max(abs(2 / start - inverse_nu2), abs(1 / start - inverse_nu2)))
        parts = ceil(momentum * start / (2 * _PHASE_PER_CELL))
        return _cell(octave, parts, floor(float(r) * parts / start))


@lru_cache(maxsize=4096)
def _cell(octave: int, parts: int, index: int) -> Cell:
    """A little wider than the spacing, so that a ball on a boundary fits."""
    step = Fraction(2) ** octave / parts
    return Cell((2 * index + 1) * step / 2, step * Fraction(1025, 2048))


class RadialSeries:
    """f and d in powers of x = (r - centre)/half-width, for |x| ≤ 1, to about `bits`.

    `coefficients` has a list for each; `tails` are balls around 0 that hold the omitted terms of
    f, f', d and d'.
    """

    def __init__(self, nu: arb, cell: Cell, bits: int) -> None:
        self.centre, self.step, self._precision = ball(cell.centre), ball(cell.half_width), ctx.prec
        pair, inverse_nu2 = bound_pair(nu, self.centre), 1 / (nu * nu)
        self.coefficients, self.tails = [], []
        for u, du in (pair[:2], pair[2:]):
            terms, tail = self._taylor(u, du, inverse_nu2, bits)
            self.coefficients.append(terms)
            self.tails += [tail * UNIT, tail * (len(terms) + 1) / self.step * UNIT]
        self._polynomials: list[arb_poly] = []

    def _taylor(self, u: arb, du: arb, inverse_nu2: arb, bits: int) -> tuple[list[arb], arb]:
        """The terms, from r u'' = (r/ν² - 2) u; and M, such that the next are below M/2, M/4, ….

        That holds by induction, once the recurrence at least halves the terms at each step.
        """
        step, ratio = self.step, self.step / self.centre
        alpha = step * (step * inverse_nu2 - 2 * ratio)
        beta = step * step * ratio * inverse_nu2
        a, second = [arb(0), u, du * step], arb(0)
        small = (abs(u) + abs(a[2]) / _PHASE_PER_CELL).abs_upper() * arb(2) ** -bits
        for divisors in map(_divisors, range(2, 400 + abs(bits), 4)):  # Each gains over a bit.
            for divisor in divisors:
                second = alpha * a[-2] + beta * a[-3] - ratio * second
                a.append(second / divisor)
            if abs(a[-1]) < small:
                tail = abs(a[-1]).max(abs(a[-2]) / 2).max(abs(a[-3]) / 4)
                if tail < small and 2 * ratio + (4 * abs(alpha) + 8 * beta) / divisors[-1] < 1:
                    return a[1:], tail
        return a[1:], arb.nan()

    def __call__(self, r: arb) -> CoulombPair | None:
        """The pair, or None if r may lie outside the cell."""
        x = (r - self.centre) / self.step
        if not abs(x) <= 1:
            return None
        if not self._polynomials:
            with precision(self._precision):
                for u in map(arb_poly, self.coefficients):
                    self._polynomials += [u, u.derivative() * (1 / self.step)]
        values = (p(x) + tail for p, tail in zip(self._polynomials, self.tails, strict=True))
        return CoulombPair(*values)


class SeriesBundle:
    """The series of several energies on one cell. One product of matrices sums them all."""

    def __init__(self, series: Sequence[RadialSeries]) -> None:
        self._centre, self._step = series[0].centre, series[0].step
        rows = [row for x in series for row in x.coefficients]
        terms, zero = max(map(len, rows)), arb(0)
        self._coefficients = arb_mat([row + [zero] * (terms - len(row)) for row in rows])
        self._tails = arb_mat([x.tails for x in series])
        self._factors = [j / self._step for j in range(1, terms)]

    def __call__(self, r: arb) -> arb_mat | None:
        """A row with the pair of each energy, or None if r may lie outside the cell."""
        if not abs(offset := (r - self._centre) / self._step) <= 1:
            return None
        rising = powers(offset, self._coefficients.ncols())
        slopes = [arb(0), *map(mul, self._factors, rising)]
        values = (self._coefficients * arb_mat([rising, slopes]).transpose()).entries()
        return arb_mat(self._tails.nrows(), 4, values) + self._tails


class RadialTable:
    """The pair at one ν, for any r, to `bits`. It computes each cell when it is first needed."""

    def __init__(self, nu: arb, bits: int = TABLE_BITS) -> None:
        self._nu, self.rough_nu, self.bits = nu, float(nu), bits
        self._cells: dict[Cell, RadialSeries] = {}

    def series(self, cell: Cell) -> RadialSeries:
        if (found := self._cells.get(cell)) is None:
            with precision(self.bits + GUARD_BITS):
                found = self._cells[cell] = RadialSeries(self._nu, cell, self.bits + TAIL_BITS)
        return found

    def __call__(self, r: arb) -> CoulombPair | None:
        """The pair, or None if the working precision is too high for the series."""
        if ctx.prec > self.bits:
            return None
        return self.series(Cell.around(float(r), self.rough_nu))(r)


class RadialTables:
    """Several tables of equal `bits` and nearly equal ν, read together."""

    def __init__(self, tables: Sequence[RadialTable]) -> None:
        self._tables, self._cells = tables, dict[Cell, SeriesBundle]()

    def __call__(self, r: arb) -> arb_mat | None:
        """A row with the pair of each, or None if the working precision is too high."""
        first = self._tables[0]
        if ctx.prec > first.bits:
            return None
        if (cell := Cell.around(float(r), first.rough_nu)) not in self._cells:
            self._cells[cell] = SeriesBundle([x.series(cell) for x in self._tables])
        return self._cells[cell](r)
