"""The Coulomb pair at one energy, as Taylor series in r with proved remainders.

A hypergeometric call costs a hundred polynomial evaluations. So it is made once for each cell of a
fixed grid in r, and the Coulomb equation carries it across the cell. The grid depends on nothing
but r and ν, which makes every result independent of what was computed before it.
"""

from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, log, sqrt
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from .._numerics.balls import UNIT, ball, precision
from .coulomb import bound_pair
from .coulomb_pair import CoulombPair

TABLE_BITS = 216
"""The accuracy that the series aim for. Above this working precision they are not used."""
GUARD_BITS = 24
WORKING_BITS = TABLE_BITS + GUARD_BITS

_PHASE_PER_CELL = 8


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
        parts = max(2, ceil(momentum * start / (2 * _PHASE_PER_CELL)))
        return _cell(octave, parts, floor(float(r) * parts / start))

    def momentum(self, inverse_nu2: arb, stretch: Fraction) -> arb:
        """A bound on |k| in the complex disc of `stretch` half-widths around the centre."""
        centre, nearest = ball(self.centre), ball(self.centre - stretch * self.half_width)
        return (abs(2 / centre - inverse_nu2) + 2 / nearest - 2 / centre).sqrt()

    def truncation(self, nu: arb, bits: int = TABLE_BITS) -> tuple[int, Fraction]:
        """The number of Taylor terms, and the size of the disc that needs the fewest."""
        options = []
        for tenths in (3, 5, 7, 8):
            stretch = self.centre / self.half_width * tenths / 10
            growth = self.momentum(1 / (nu * nu), stretch) * ball(stretch * self.half_width)
            terms = ceil(((bits + 8) * log(2) + float(growth)) / log(stretch))
            options.append((terms, stretch))
        return min(options)


@lru_cache(maxsize=4096)
def _cell(octave: int, parts: int, index: int) -> Cell:
    """A little wider than the spacing, so that a ball on a boundary fits."""
    step = Fraction(2) ** octave / parts
    return Cell((2 * index + 1) * step / 2, step * Fraction(1025, 2048))


class RadialSeries:
    """f and d in powers of x = (r - centre)/half-width, for |x| ≤ 1.

    `coefficients` has a list for each; `tails` are balls around 0 that hold the omitted terms of
    f, f', d and d'.
    """

    def __init__(self, nu: arb, cell: Cell, terms: int, stretch: Fraction) -> None:
        self._centre, self._step, self._bits = ball(cell.centre), ball(cell.half_width), ctx.prec
        pair, inverse_nu2 = bound_pair(nu, self._centre), 1 / (nu * nu)
        k, q = cell.momentum(inverse_nu2, stretch), ball(stretch)
        self.coefficients, self.tails = [], []
        for u, du in (pair[:2], pair[2:]):
            self.coefficients.append(self._taylor(u, du, inverse_nu2, terms))
            # Grönwall's inequality bounds u and u'/k on the disc, and Cauchy's estimate the terms.
            bound = abs(u).max(abs(du) / k) * (k * q * self._step).exp()
            tail = bound / q ** (terms - 2) / (q - 1) * UNIT
            self.tails += [tail, k * tail]
        self._polynomials: list[arb_poly] = []

    def _taylor(self, u: arb, du: arb, inverse_nu2: arb, terms: int) -> list[arb]:
        """From r u'' = (r/ν² - 2) u."""
        step, ratio = self._step, self._step / self._centre
        alpha = step * (step * inverse_nu2 - 2 * ratio)
        beta = step * step * ratio * inverse_nu2
        a = [arb(0), u, du * step]
        second = arb(0)
        for j in range(2, terms):
            second = alpha * a[-2] + beta * a[-3] - ratio * second
            a.append(second / (j * (j - 1)))
        return a[1:]

    def __call__(self, r: arb) -> CoulombPair | None:
        """The pair, or None if r may lie outside the cell."""
        x = (r - self._centre) / self._step
        if not abs(x) <= 1:
            return None
        if not self._polynomials:
            with precision(self._bits):
                for u in map(arb_poly, self.coefficients):
                    self._polynomials += [u, u.derivative() * (1 / self._step)]
        values = (p(x) + tail for p, tail in zip(self._polynomials, self.tails, strict=True))
        return CoulombPair(*values)


class RadialTable:
    """The pair at one ν, for any r, to `bits`. It computes each cell when it is first needed."""

    def __init__(self, nu: arb, bits: int = TABLE_BITS) -> None:
        self._nu, self._rough, self._bits = nu, float(nu), bits
        self._cells: dict[Cell, RadialSeries] = {}

    def __call__(self, r: arb) -> CoulombPair | None:
        """The pair, or None if the working precision is too high for the series."""
        if ctx.prec > self._bits:
            return None
        cell = Cell.around(float(r), self._rough)
        if (series := self._cells.get(cell)) is None:
            with precision(self._bits + GUARD_BITS):
                series = RadialSeries(self._nu, cell, *cell.truncation(self._nu, self._bits))
            self._cells[cell] = series
        return series(r)
