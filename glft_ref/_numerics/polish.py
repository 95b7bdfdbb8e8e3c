"""Shrink a bracket around its zero, by secant steps that never leave a proved sign change."""

from collections.abc import Callable
from fractions import Fraction

from flint import arb

from .._errors import CertificationError
from .balls import ball, log2, midpoint, precision, sign
from .isolate import Bracket

_GUARD_BITS = 40
_PATIENCE = 4


class Polisher:
    """Refines the one zero of `function` in a bracket, as far as it is asked to.

    `function` takes a ball and is evaluated at the working precision, which rises as needed, by
    at most `spare_bits`. It may have removable singularities at round numbers: the points tried
    are odd multiples of a small power of two.
    """

    def __init__(self, function: Callable[[arb], arb], bracket: Bracket, spare_bits: int) -> None:
        self._function = function
        self._spare_bits = spare_bits
        self._lost_bits = 0
        self._bracket = bracket
        self._ends = [bracket.lower, bracket.upper]
        self._slope = bracket.slope
        self._last: tuple[Fraction, arb] | None = None
        self.guess = bracket.guess

    def refine(self, bits: int) -> tuple[Fraction, Fraction]:
        """An interval at most 2^-bits wide, at whose ends `function` has opposite signs."""
        ends, start = self._ends, self._bracket
        room = min(self.guess - start.lower, start.upper - self.guess)
        bits = max(bits, 8 - log2(room if room > 0 else start.upper - start.lower))
        while True:
            self._shrink(bits)
            # The ends of the first bracket were not evaluated here, so both must be left behind.
            if start.lower < ends[0] and ends[1] < start.upper:
                return ends[0], ends[1]
            bits *= 2
            if bits > 4 * self._spare_bits:
                raise CertificationError(
                    f"the determinant does not change sign where its model does, near "
                    f"{float(self.guess)}"
                )

    def _shrink(self, bits: int) -> None:
        ends = self._ends
        width, grid = Fraction(1, 1 << bits), 1 << (bits + 8)
        needed = bits + log2(ends[1]) + _GUARD_BITS
        slow, stride = 0, ends[1] - ends[0]
        while ends[1] - ends[0] > width:
            before = ends[1] - ends[0]
            if slow >= _PATIENCE or not ends[0] - width < self.guess < ends[1] + width:
                self.guess = (ends[0] + ends[1]) / 2
            # Step just past the estimate, towards the farther end, so that this end closes in.
            below = self.guess - ends[0] > ends[1] - self.guess
            target = self.guess - width / 4 if below else self.guess + width / 4
            target = min(max(target, ends[0] + width / 8), ends[1] - width / 8)
            x, value = self._evaluate(Fraction(round(target * grid) | 1, grid), needed, grid)
            ends[(value > 0) == self._bracket.rising] = x
            with precision(needed):
                if self._last is not None:
                    slope = (value - self._last[1]) / ball(x - self._last[0])
                    self._slope = slope.mid() if sign(slope) else self._slope
                step = value / self._slope
                self.guess = x - midpoint(step) if step.is_finite() else x
            self._last = x, value
            progress = 2 * (ends[1] - ends[0]) <= before or width < 2 * abs(self.guess - x) < stride
            slow, stride = 0 if progress else slow + 1, min(stride, abs(self.guess - x))

    def _evaluate(self, x: Fraction, needed: int, grid: int) -> tuple[Fraction, arb]:
        """A point at or next to `x`, and the function there with at least its sign proved."""
        while True:
            with precision(needed + self._lost_bits):
                value = self._function(ball(x))
                if value.is_finite() and not value.is_zero() and value.rel_accuracy_bits() >= 6:
                    return x, value
            if self._lost_bits >= self._spare_bits:
                raise CertificationError(
                    f"the sign of the determinant near {float(x)} could not be certified with "
                    f"{needed + self._lost_bits} bits"
                )
            self._lost_bits = min(max(64, 2 * self._lost_bits), self._spare_bits)
            x += Fraction(2, grid)
