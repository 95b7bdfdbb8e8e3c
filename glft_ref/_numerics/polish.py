"""Shrink a bracket around its zero, by secant steps that never leave a proved sign change."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor

from flint import arb

from .._errors import CertificationError
from .balls import log2, midpoint, precision, sign
from .isolate import Bracket

_GUARD_BITS = 40
_PATIENCE = 4
_WIDTH = 256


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
        if self._ends[1] - self._ends[0] <= Fraction(1, 1 << bits):
            return
        # Points are counted in steps of 1/grid, since integers are far faster than fractions.
        grid, needed = _WIDTH << bits, bits + log2(self._ends[1]) + _GUARD_BITS
        ends, guess = (
            [floor(self._ends[0] * grid), ceil(self._ends[1] * grid)],
            int(self.guess * grid),
        )
        slow, stride, last = 0, ends[1] - ends[0], None
        while (before := ends[1] - ends[0]) > _WIDTH:
            if slow >= _PATIENCE or not ends[0] - _WIDTH < guess < ends[1] + _WIDTH:
                guess = (ends[0] + ends[1]) // 2
            # Step just past the estimate, towards the farther end, so that this end closes in.
            target = guess - _WIDTH // 4 if 2 * guess > ends[0] + ends[1] else guess + _WIDTH // 4
            target = min(max(target, ends[0] + _WIDTH // 4), ends[1] - _WIDTH // 4)
            x, value = self._evaluate(target | 1, grid, needed)
            side = (value > 0) == self._bracket.rising
            ends[side], self._ends[side] = x, Fraction(x, grid)
            with precision(needed):
                if last is not None and sign(slope := (value - last[1]) * grid / (x - last[0])):
                    self._slope = slope.mid()
                step = value * grid / self._slope
                guess, last = x - int(midpoint(step)) if step.is_finite() else x, (x, value)
            progress = 2 * (ends[1] - ends[0]) <= before or _WIDTH < 2 * abs(guess - x) < stride
            slow, stride = 0 if progress else slow + 1, min(stride, abs(guess - x))
        self.guess = Fraction(guess, grid)

    def _evaluate(self, x: int, grid: int, needed: int) -> tuple[int, arb]:
        """A point at or next to x/grid, and the function there with at least its sign proved."""
        while True:
            with precision(needed + self._lost_bits):
                value = self._function(arb(x) / grid)
                if value.is_finite() and not value.is_zero() and value.rel_accuracy_bits() >= 6:
                    return x, value
            if self._lost_bits >= self._spare_bits:
                raise CertificationError(
                    f"the sign of the determinant near {x / grid} could not be certified with "
                    f"{needed + self._lost_bits} bits"
                )
            self._lost_bits = min(max(64, 2 * self._lost_bits), self._spare_bits)
            x += 2
