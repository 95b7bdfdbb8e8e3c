"""The Coulomb pair at one energy, as Taylor series in r with proved remainders.

A hypergeometric call costs a hundred polynomial evaluations. So it is made once for each cell of a
fixed grid in r, and the Coulomb equation carries it across the cell. The grid depends on nothing
but r and ν, which makes every result independent of what was computed before it.
"""

from fractions import Fraction
from math import ceil, floor, log, sqrt
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from .._numerics.balls import UNIT, ball, precision
from .coulomb import bound_pair
from .coulomb_pair import CoulombPair

TABLE_BITS = 216
"""The accuracy that the series aim for. Above this working precision they are not used."""
WORKING_BITS = TABLE_BITS + 48

_PHASE_PER_CELL = 8


class Cell(NamedTuple):
    """An equal part of an octave of r, across which a wave turns or grows only moderately."""

    centre: Fraction
    half_width: Fraction

    @classmethod
    def around(cls, r: Fraction | float, nu: Fraction | float) -> "Cell":
        octave = 2.0 ** floor(log(r, 2))
        inverse_nu2 = 1 / float(nu) ** 2
        momentum = sqrt(max(abs(2 / octave - inverse_nu2), abs(1 / octave - inverse_nu2)))
        parts = max(3, ceil(momentum * octave / (2 * _PHASE_PER_CELL)))
        half_width = Fraction(octave) / (2 * parts)
        return cls((2 * floor(Fraction(r) / (2 * half_width)) + 1) * half_width, half_width)

    def momentum(self, inverse_nu2: arb, stretch: Fraction) -> arb:
        """A bound on |k| in the complex disc of `stretch` half-widths around the centre."""
        centre, nearest = ball(self.centre), ball(self.centre - stretch * self.half_width)
        return (abs(2 / centre - inverse_nu2) + 2 / nearest - 2 / centre).sqrt()

    def truncation(self, nu: arb) -> tuple[int, Fraction]:
        """The number of Taylor terms, and the size of the disc that needs the fewest."""
        options = []
        for tenths in range(3, 9):
            stretch = self.centre / self.half_width * tenths / 10
            growth = self.momentum(1 / (nu * nu), stretch) * ball(stretch * self.half_width)
            terms = ceil(((TABLE_BITS + 8) * log(2) + float(growth)) / log(stretch))
            options.append((terms, stretch))
        return min(options)


class RadialSeries:
    """f and d in powers of x = (r - centre)/half-width, for |x| ≤ 1.

    `coefficients` has a list for each; `tails` are balls around 0 that hold the omitted terms of
    f, f', d and d'.
    """

    def __init__(self, nu: arb, cell: Cell, terms: int, stretch: Fraction) -> None:
        self._centre, self._step = ball(cell.centre), ball(cell.half_width)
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
            with precision(WORKING_BITS):
                for u in map(arb_poly, self.coefficients):
                    self._polynomials += [u, u.derivative() * (1 / self._step)]
        values = (p(x) + tail for p, tail in zip(self._polynomials, self.tails, strict=True))
        return CoulombPair(*values)


class RadialTable:
    """The pair at one ν, for any r. It computes each cell when it is first needed."""

    def __init__(self, nu: arb) -> None:
        self._nu = nu
        self._cells: dict[Cell, RadialSeries] = {}

    def __call__(self, r: arb) -> CoulombPair | None:
        """The pair, or None if the working precision is too high for the series."""
        if ctx.prec > TABLE_BITS:
            return None
        # Cells are a little wider than their spacing, so that a ball on a boundary fits.
        centre, half_width = Cell.around(float(r), float(self._nu))
        cell = Cell(centre, half_width * Fraction(1025, 1024))
        if cell not in self._cells:
            with precision(WORKING_BITS):
                self._cells[cell] = RadialSeries(self._nu, cell, *cell.truncation(self._nu))
        return self._cells[cell](r)
