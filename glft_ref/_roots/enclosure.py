"""Polynomial models of the secular function, made finer and more precise on demand.

The minors are analytic in ν and expensive, so their models are reused on subintervals for as long
as they are accurate enough. The phase shifts are cheap but have kinks, so they are modelled afresh.
"""

from fractions import Fraction

from .._numerics import chebyshev
from .._numerics.balls import ball, log2, precision
from .._numerics.model import Model, size
from .._theory.scattering import assemble
from .phase_models import cot_delta_models
from .secular import Secular

_FIRST_ACCURACY = 72
_GUARD_BITS = 56
_MARGIN = 2**16
_BITS_PER_UNIT_RADIUS = 48


class Enclosure:
    """The secular function from `lower` to `upper`: a `Source` for `isolate`.

    The models are proved if `secular.spectrum.provable`, and estimated otherwise.
    """

    def __init__(
        self, secular: Secular, lower: Fraction, upper: Fraction, accuracy: int, minors: list[Model]
    ) -> None:
        self._secular, self._lower, self._upper = secular, lower, upper
        self._accuracy, self._minors = accuracy, minors
        self.bits = accuracy + _GUARD_BITS
        spectrum = secular.spectrum
        with precision(self.bits):
            self._phases = [
                cot_delta_models(wave, L, spectrum.R, lower, upper)
                for L, wave in spectrum.waves.items()
            ]
            self.model: Model = assemble(self._phases, minors)

    @classmethod
    def of(cls, secular: Secular) -> "Enclosure":
        """The first model of a whole panel."""
        accuracy = min(_FIRST_ACCURACY, secular.spectrum.settings.budget.bits)
        return cls._sampled(secular, secular.lower, secular.upper, accuracy)

    @classmethod
    def _sampled(
        cls, secular: Secular, lower: Fraction, upper: Fraction, accuracy: int
    ) -> "Enclosure":
        return cls(secular, lower, upper, accuracy, _sample(secular, lower, upper, accuracy))

    def narrow(self, lower: Fraction, upper: Fraction) -> "Enclosure | None":
        """A model on a subinterval, in which the error of the minors is negligible."""
        limit = self._secular.spectrum.settings.budget.bits
        if log2(upper - lower) < -limit:
            return None
        width = self._upper - self._lower
        with precision(self.bits):
            centre = ball((lower + upper - self._lower - self._upper) / width)
            minors = [x.restrict(centre, ball((upper - lower) / width)) for x in self._minors]
        result = Enclosure(self._secular, lower, upper, self._accuracy, minors)
        while not result._sharp():
            if result._accuracy >= limit:
                return None
            result = self._sampled(self._secular, lower, upper, min(2 * result._accuracy, limit))
        return result

    def _sharp(self) -> bool:
        """Whether more accurate minors would be no help."""
        with precision(self.bits):
            phases = [[size(x.polynomial) + x.errors[0] for x in pair] for pair in self._phases]
            if not all(x.is_finite() for pair in phases for x in pair):
                return True
            noise = assemble([(n, d) for n, d in phases], [x.noise() for x in self._minors])
            return bool(_MARGIN * noise < size(self.model.polynomial) + self.model.errors[0])


def _sample(secular: Secular, lower: Fraction, upper: Fraction, accuracy: int) -> list[Model]:
    """Models of the minors, to about `accuracy` bits of their natural size."""
    spectrum = secular.spectrum
    centre, half_width = (lower + upper) / 2, (upper - lower) / 2
    radius = min(Fraction(accuracy, _BITS_PER_UNIT_RADIUS), spectrum.largest_disc(centre))
    radius = max(min(radius, 4 * (secular.upper - secular.lower) + 1), 3 * half_width)
    while any(abs(radius - abs(centre - n)) < radius / 64 for n in spectrum.poles.excess):
        radius *= Fraction(31, 32)
    with precision(64):
        bounds = secular.minor_bounds(centre, radius)
        # How far the bounds exceed the natural size, judged from a disc of about half the radius.
        smaller = secular.minor_bounds(centre, radius * 15 / 29)
        ratios = [outer / inner for outer, inner in zip(bounds, smaller, strict=True)]
        growth = 2 * max([0, *(log2(ratio) for ratio in ratios if ratio.is_finite())])
        count = chebyshev.points_needed(radius / half_width, accuracy + growth)
        remainders = [chebyshev.remainder(bound, radius / half_width, count) for bound in bounds]

    # A ladder of balls loses about a bit at each rung.
    with precision(accuracy + _GUARD_BITS + secular.top):
        nodes = chebyshev.points(lower, upper, count)
        if spectrum.settings.truncated:
            return chebyshev.interpolate([secular.glft_minors(nu) for nu in nodes])
        return chebyshev.interpolate([secular.green_minors(nu) for nu in nodes], remainders)
