"""The Coulomb seeds as polynomials in ν and r, with proved remainders.

A hypergeometric call costs a hundred polynomial evaluations. So they are made once for each
Chebyshev point in ν and each cell of a fixed grid in r; the Coulomb equation carries them across
the cell. The grid depends on nothing but r and the interval of ν, which makes every result
independent of what was computed before it.
"""

from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, log, sqrt

from flint import arb, arb_mat, ctx

from .._numerics import chebyshev
from .._numerics.balls import UNIT, ball, log2, precision
from .bounds import pair_bounds
from .coulomb import bound_pair
from .coulomb_pair import CoulombPair

_BITS = 216
"""The accuracy that a patch aims for. Above this working precision it is not used."""

_WORKING_BITS = _BITS + 48
_PHASE_PER_CELL = 8


class CoulombTable:
    """The seeds at one r, for any ν in an interval no wider than about 1."""

    def __init__(self, lower: Fraction, upper: Fraction, r: Fraction) -> None:
        self._r = r
        with precision(_WORKING_BITS):
            patch = _patch(lower, upper, *cell(r, upper))
            self._centre, self._radius = ball((lower + upper) / 2), ball((upper - lower) / 2)
            models = chebyshev.interpolate(patch.samples(r), patch.remainders(r))
            self._polynomials = [m.polynomial + m.errors[0] * UNIT for m in models]

    def __call__(self, nu: arb) -> CoulombPair:
        """The seeds, from the polynomials if they can serve and from Arb otherwise."""
        if ctx.prec <= _BITS:
            x = (nu - self._centre) / self._radius
            if abs(x) <= 1:
                f, df, d, dd = self._polynomials
                return CoulombPair(f(x), df(x), d(x), dd(x))
        return bound_pair(nu, ball(self._r))


def cell(r: Fraction, nu: Fraction) -> tuple[Fraction, Fraction]:
    """The centre and half-width of the cell that holds r: an equal part of an octave."""
    octave = Fraction(2) ** floor(log(r, 2))
    inverse_nu2 = float(1 / nu**2)
    momentum = sqrt(max(abs(2 / octave - inverse_nu2), abs(1 / octave - inverse_nu2)))
    half_width = octave / (2 * max(3, ceil(momentum * octave / (2 * _PHASE_PER_CELL))))
    return (2 * floor(r / (2 * half_width)) + 1) * half_width, half_width


class _Patch:
    """Taylor coefficients in r of the seeds, at each Chebyshev point in ν."""

    def __init__(self, lower: Fraction, upper: Fraction, r: Fraction, step: Fraction) -> None:
        self._r, self._step = r, step
        self._nu, half_width = (lower + upper) / 2, (upper - lower) / 2
        self._count, self._radius = self._choose_disc(half_width)
        self._reach = self._radius / half_width
        self._terms, stretch = self._choose_terms()

        rows = []
        self._tails: list[arb] = []
        for nu in chebyshev.points(lower, upper, self._count):
            seeds, inverse_nu2 = bound_pair(nu, ball(r)), 1 / (nu * nu)
            for u, du in (seeds[:2], seeds[2:]):
                rows.append(self._taylor(u, du, inverse_nu2))
                self._tails.extend(self._tail(u, du, inverse_nu2, stretch))
        self._coefficients = arb_mat(rows)

    def _choose_disc(self, half_width: Fraction) -> tuple[int, Fraction]:
        """The number of points in ν, and the radius of the disc that needs the fewest."""
        nu, r = ball(self._nu), ball(self._r + self._step)
        small = min(Fraction(1, 4), (self._nu - 1) / 4)
        scale = log2(pair_bounds(nu, ball(small), r).f)
        least = chebyshev.MIN_REACH * half_width
        radii = {max(least, min(Fraction(2) ** j, (self._nu - 1) * 3 / 4)) for j in range(-2, 5)}
        options = []
        for radius in radii:
            growth = log2(pair_bounds(nu, ball(radius), r).f) - scale
            options.append((chebyshev.points_needed(radius / half_width, _BITS + growth), radius))
        return min(options)

    def _momentum(self, inverse_nu2: arb, stretch: Fraction) -> arb:
        """A bound on |k| in the complex disc of `stretch` half-widths around the cell's centre."""
        centre, nearest = ball(self._r), ball(self._r - stretch * self._step)
        return (abs(2 / centre - inverse_nu2) + 2 / nearest - 2 / centre).sqrt()

    def _choose_terms(self) -> tuple[int, Fraction]:
        """The number of Taylor terms in r, and the size of the disc that needs the fewest."""
        options = []
        for tenths in range(3, 9):
            stretch = self._r / self._step * tenths / 10
            growth = self._momentum(ball(1 / self._nu**2), stretch) * ball(stretch * self._step)
            options.append((ceil(((_BITS + 8) * log(2) + float(growth)) / log(stretch)), stretch))
        return min(options)

    def _taylor(self, u: arb, du: arb, inverse_nu2: arb) -> list[arb]:
        """Coefficients in x = (r - centre)/step, from r u'' = (r/ν² - 2) u."""
        step, ratio = ball(self._step), ball(self._step / self._r)
        alpha = step * (step * inverse_nu2 - 2 * ratio)
        beta = step * step * ratio * inverse_nu2
        a = [arb(0), u, du * step]
        second = arb(0)
        for j in range(2, self._terms):
            second = alpha * a[-2] + beta * a[-3] - ratio * second
            a.append(second / (j * (j - 1)))
        return a[1:]

    def _tail(self, u: arb, du: arb, inverse_nu2: arb, stretch: Fraction) -> tuple[arb, arb]:
        """Balls around 0 that hold the omitted terms of u and of u', by Cauchy's estimate."""
        k, q = self._momentum(inverse_nu2, stretch), ball(stretch)
        bound = abs(u).max(abs(du) / k) * (k * q * ball(self._step)).exp()
        tail = bound / q ** (self._terms - 2) / (q - 1) * UNIT
        return tail, k * tail

    def samples(self, r: Fraction) -> list[list[arb]]:
        """The seeds at each Chebyshev point, for an r in the cell."""
        if abs(r - self._r) > self._step:
            raise ValueError("r lies outside the cell")
        x, inverse_step = ball((r - self._r) / self._step), ball(1 / self._step)
        powers, power = [[arb(1), arb(0)]], arb(1)
        for j in range(1, self._terms):
            slope = j * power * inverse_step
            power *= x
            powers.append([power, slope])
        values = (self._coefficients * arb_mat(powers)).entries()
        values = [value + tail for value, tail in zip(values, self._tails, strict=True)]
        return [values[i : i + 4] for i in range(0, len(values), 4)]

    def remainders(self, r: Fraction) -> list[arb]:
        bounds = pair_bounds(ball(self._nu), ball(self._radius), ball(r))
        return [chebyshev.remainder(bound, self._reach, self._count) for bound in bounds]


_patch = lru_cache(maxsize=80)(_Patch)
coulomb_table = lru_cache(maxsize=8)(CoulombTable)
