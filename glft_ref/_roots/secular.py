"""The function of ν whose zeros are the perturbed roots, on one panel of the window."""

from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, floor

from flint import acb, arb

from .._numerics.balls import UNIT, ball
from .._numerics.chebyshev import MIN_REACH
from .._problem.problem import Problem
from .._special.bounds import pair_bounds
from .._special.coulomb_pair import CoulombPair
from .._special.coulomb_table import CoulombTable, coulomb_table
from .._theory.determinant import glft_matrix
from .._theory.green import green_minors
from .._theory.point import Point
from .._theory.poles import Poles
from .._theory.scattering import active_waves, assemble, cot_delta
from .settings import Settings

_CLEARANCE = Fraction(3, 4)


class Spectrum:
    """A problem at one R: which waves scatter, which levels lie in the window, and its panels."""

    def __init__(self, problem: Problem, settings: Settings, R: Fraction) -> None:
        self.problem, self.settings, self.R = problem, settings, R
        lower, upper = settings.nu
        self.waves = active_waves(problem, settings.m, 2 / R - 1 / upper**2)
        self.poles = Poles(problem, settings.m, tuple(self.waves), lower, upper)
        self.provable = not settings.truncated and all(
            w.differentiable for w in self.waves.values()
        )

    def largest_disc(self, centre: Fraction) -> Fraction:
        """A radius about `centre` within which the Green's function minors can be bounded."""
        return _CLEARANCE * (centre - max(1, self.poles.l_N))

    @cached_property
    def panels(self) -> list["Secular"]:
        """Parts of the window that one polynomial can model. None if nothing scatters."""
        if not self.waves:
            return []
        lower, upper = self.settings.nu
        # The set of closed channels, and with it a truncated determinant, changes at integers.
        integers = range(floor(lower) + 1, ceil(upper)) if self.settings.truncated else ()
        # Far outside the orbit the functions vary faster with ν.
        widest = min(Fraction(1), Fraction(1, ceil(self.R / (4 * lower**2))))
        panels = []
        for start, end in pairwise([lower, *map(Fraction, integers), upper]):
            count = ceil((end - start) / widest)
            for a, b in pairwise(start + (end - start) * i / count for i in range(count + 1)):
                panels += self._clear_of_singularities(a, b)
        return panels

    def _clear_of_singularities(self, lower: Fraction, upper: Fraction) -> list["Secular"]:
        panels = []
        while MIN_REACH * (upper - lower) > self.largest_disc((lower + upper) / 2):
            middle = lower + self.largest_disc(lower) / MIN_REACH
            panels.append(Secular(self, lower, middle))
            lower = middle
        return [*panels, Secular(self, lower, upper)]


class Secular:
    """det[cot δ + A] without its poles, for ν from `lower` to `upper`.

    A is either the GLFT matrix or the Green's function. Both are scaled alike, so in the exact
    limit the two routes give the same function, not only the same zeros.
    """

    def __init__(self, spectrum: Spectrum, lower: Fraction, upper: Fraction) -> None:
        self.spectrum, self.lower, self.upper = spectrum, lower, upper
        closed, self._l_max = spectrum.settings.closed_channels, spectrum.settings.l_max
        self._last = None if closed is None else floor(lower) + closed
        self.top = max(self._last or 0, self._l_max or 0)

    @cached_property
    def seeds(self) -> CoulombTable:
        return coulomb_table(self.lower, self.upper, self.spectrum.R)

    def green_minors(self, nu: arb) -> list[arb]:
        poles = self.spectrum.poles
        minors = green_minors(poles, self.seeds(nu), nu, 1 / (nu * nu), ball(self.spectrum.R))
        return [x / poles.excess_factor(nu) for x in minors] if poles.excess else minors

    def glft_minors(self, nu: arb) -> list[arb]:
        s = self.spectrum
        energy = -1 / (2 * nu * nu)
        point = Point(s.problem, s.poles.m, energy, nu, ball(s.R), self.seeds(nu), self.top)
        return s.poles.clear(glft_matrix(point, self._last, self._l_max), nu)

    def minors(self, nu: arb) -> list[arb]:
        """By the method that was asked for."""
        green = self.spectrum.settings.method == "green"
        return self.green_minors(nu) if green else self.glft_minors(nu)

    def cot_delta(self, nu: arb) -> list[tuple[arb, arb]]:
        return cot_delta(self.spectrum.waves, 2 / ball(self.spectrum.R) - 1 / (nu * nu))

    def __call__(self, nu: arb) -> arb:
        return assemble(self.cot_delta(nu), self.minors(nu))

    def minor_bounds(self, centre: Fraction, radius: Fraction) -> list[arb]:
        """Upper bounds on |green_minors| for complex ν within `radius` of `centre`."""
        poles, R = self.spectrum.poles, ball(self.spectrum.R)
        c, r = ball(centre), ball(radius)

        def disc(middle: arb | int, size: arb) -> acb:
            return acb(middle + size * UNIT, size * UNIT)

        seeds = CoulombPair(*(disc(0, bound) for bound in pair_bounds(c, r, R)))
        inverse_nu2 = disc(1 / (c * c), 1 / ((c - r) * (c - r)) - 1 / (c * c))
        minors = green_minors(poles, seeds, disc(c, r), inverse_nu2, R)
        # The quotient is analytic, so it is largest on the circle, this far from each n.
        divisor = arb(1)
        for n in poles.excess:
            divisor *= ball(abs(radius - abs(centre - n)))
        return [(x.abs_upper() / divisor).abs_upper() for x in minors]
