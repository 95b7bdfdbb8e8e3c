"""Enclose each root of a segment between two exact points at which the count is certified."""

from typing import NamedTuple

from flint import arb

from .._errors import CertificationError
from .._numerics.balls import Interval, ball, log2, midpoint, precision
from .count import Counter
from .estimate import ROUGH_BITS, Guess, estimates
from .model import Model

_GUARD_BITS = 20
"""Few, since Arb is quicker up to 128 bits, and the counter adds more where they are lost."""
_PATIENCE = 4
_CURVATURE = 2**6
"""A guess at F''/F' for the determinant F, for predicting the error of a secant step."""
_RATE_ERROR = 2.0**-31
"""A guess at the relative error of an estimated rate."""
_OFFSET = 101 / 256
"""Of the grid of trial points, in its steps. It keeps them off round numbers."""


class _Mark(NamedTuple):
    """An exact ν, the number of the segment's roots below it, and which formula showed that."""

    nu: arb
    below: int
    certifying: bool


class Segment:
    """An interval on which the count is monotone, with all that is known of it so far."""

    def __init__(self, counter: Counter, ends: list[arb], start: int, change: int) -> None:
        self.counter, self.guesses = counter, list[Guess]()
        self.direction, self._start, total = (1 if change > 0 else -1), start, abs(change)
        # For each number of roots below, the first and the last point known to have it.
        self._first: list[_Mark | None] = [None] * (total + 1)
        self._last: list[_Mark | None] = [None] * (total + 1)
        self._last[0], self._first[total] = _Mark(ends[0], 0, False), _Mark(ends[1], total, False)

    @classmethod
    def counted(
        cls, counter: Counter, model: Model, ends: Interval, direction: int
    ) -> "Segment | None":
        """None if a root lies on an end. Without a `direction` there is one root at most."""
        # The ends must be exact: beside a fold, a root may lie within the model's rounding of one.
        with precision(max(model.bits, *(x.numerator.bit_length() for x in ends))):
            points = [ball(x) for x in ends]
            try:
                start, stop = (counter(x).value for x in points)
            except CertificationError:
                return None
            change = stop - start
            if change * direction < 0 or (not direction and abs(change) > 1):
                raise _inconsistent(points[0])
            segment = cls(counter, points, start, change)
            if change and log2(ends[1] - ends[0]) > -ROUGH_BITS // 2:
                segment.guesses = estimates(model, counter.border, ends, change)
            else:
                middle = ((points[0] + points[1]) / 2).mid()
                segment.guesses = [Guess(middle, abs(change), arb(0))] * abs(change)
        return segment

    def roots(self) -> list["Isolated"]:
        return [Isolated(self, index) for index in range(len(self.guesses))]

    def around(self, index: int) -> tuple[_Mark, _Mark]:
        """The nearest known points on both sides of a root."""
        lower = self._last[index] or next(filter(None, self._last[index::-1]))
        return lower, self._first[index + 1] or next(filter(None, self._first[index + 1 :]))

    def measure(self, nu: arb, certifying: bool) -> tuple[int, arb]:
        """The number of roots below an exact ν, and the size of the determinant there."""
        count, size = self.counter(nu, certifying)
        below = (count - self._start) * self.direction
        if not 0 <= below < len(self._first):
            raise _inconsistent(nu)
        mark, first, last = _Mark(nu, below, certifying), self._first[below], self._last[below]
        if first is None or nu <= first.nu:
            self._first[below] = mark
        if last is None or nu >= last.nu:
            self._last[below] = mark
        for index in range(max(below - 1, 0), min(below + 1, len(self.guesses))):
            lower, upper = self.around(index)
            if not lower.nu < upper.nu:
                raise _inconsistent(nu)
        return below, size


def _inconsistent(nu: arb) -> CertificationError:
    """Only an estimated model can lead here."""
    return CertificationError(
        f"the count of roots near nu = {float(nu)} fails its cross-check; "
        "is the phase shift smooth there?"
    )


class Isolated:
    """Root number `index` of a segment. It can be refined at will.

    The steps are those of the secant method on |det|^(1/m), where m roots seem to lie together.
    When that stalls, the search gallops towards an end of the bracket. All steps end on a
    grid, so an enclosure does not depend on the rounding of the doubles that led to it.
    """

    def __init__(self, segment: Segment, index: int) -> None:
        self.segment, self._index = segment, index
        self.guess, self._order, self._rate = segment.guesses[index]
        self._error, self._refined = arb(2) ** -ROUGH_BITS, 0
        self._previous: tuple[arb, arb, int] | None = None
        self._known: tuple[arb, arb, Interval] | None = None

    @property
    def multiplicity(self) -> int:
        """The number of roots in the enclosure, from this one upwards."""
        return self.segment.around(self._index)[1].below - self._index

    @property
    def cluster(self) -> int:
        """The number of all roots in the enclosure."""
        lower, upper = self.segment.around(self._index)
        return upper.below - lower.below

    def enclosure(self) -> Interval:
        (lower, _, _), (upper, _, _) = self.segment.around(self._index)
        if self._known is None or self._known[0] is not lower or self._known[1] is not upper:
            self._known = lower, upper, (midpoint(lower), midpoint(upper))
        return self._known[2]

    def step_aside(self, side: int) -> None:
        """Take the first step just below or above the guess. As a rule that moves that end."""
        (lower, _, _), (upper, _, _) = self.segment.around(self._index)
        with precision(2 * ROUGH_BITS + _GUARD_BITS):
            width = self._error / 16
            if self._previous is None and upper - lower > width:
                self._step(
                    _on_grid(self.guess + 4 * side * width, width, lower, upper), width, False
                )

    def narrow(self, bits: int, certifying: bool = False) -> None:
        """Make the enclosure at most 2^-bits wide. The last steps may be `certifying`."""
        with precision(max(bits, ROUGH_BITS * 2) + _GUARD_BITS):
            self._shrink(arb(2) ** -bits, certifying)

    def refine(self, bits: int) -> Interval:
        """An enclosure at most 2^-bits wide, whose ends are proved with `certifying_green`."""
        if bits > self._refined:
            self.narrow(bits, certifying=True)
        for mark in self.segment.around(self._index):
            if not mark.certifying:
                with precision(max(bits, mark.nu.bits()) + _GUARD_BITS):
                    if self.segment.measure(mark.nu, True)[0] != mark.below:
                        raise _inconsistent(mark.nu)
        self._refined = max(bits, self._refined)
        return self.enclosure()

    def _shrink(self, width: arb, certifying: bool) -> None:
        slow, gallop, turned, stride = 0, 0, False, arb.pos_inf()
        while True:
            (lower, _, _), (upper, _, _) = self.segment.around(self._index)
            if upper - lower <= width:
                return
            side = self._previous[2] if self._previous else 1
            if slow >= _PATIENCE or not lower - width < self.guess < upper + width:
                gallop, self._order = max(2 * gallop, 1), self.cluster
                near, far = (lower, upper) if side > 0 else (upper, lower)
                target = near + (far - near) * arb(2) ** -gallop
            else:
                gallop, target = 0, self.guess
            target = _on_grid(target, width, lower, upper)
            step = self._step(target, width, certifying and bool(self._error < width))
            if gallop and self._previous and self._previous[2] == side:
                slow = _PATIENCE
            elif gallop == 1 and not turned:  # The root may hug the other end.
                slow, gallop, turned = _PATIENCE, 0, True
            elif gallop:
                slow, gallop, turned, stride = 0, 0, False, arb.pos_inf()
            else:
                slow = 0 if width / 8 < step < stride / 4 else slow + 1
                stride = stride.min(step)

    def _step(self, nu: arb, width: arb, certifying: bool) -> arb:
        """Count at `nu`, and improve the guess. Returns the length of the step to it."""
        below, size = self.segment.measure(nu, certifying)
        side, height = 1 if below > self._index else -1, size.root(self._order)
        step = self._error.max(width / 4)
        if self._previous is not None:
            before, old_size, old_side = self._previous
            slope = (height * side - old_size.root(self._order) * old_side) / (nu - before)
            step = (height / slope).mid() if slope > 0 else 4 * abs(nu - before).mid()
            self._error = (step * (step + abs(nu - before)) * _CURVATURE).min(step).mid()
        elif self._rate > 0:
            step = (height / self._rate).mid()
            self._error = (step * (step * _CURVATURE + _RATE_ERROR)).min(step).mid()
        self.guess, self._previous = (nu - step * side).mid(), (nu, size, side)
        if self._order > 1:
            self._order = min(self._order, self.cluster)
        return step


def _on_grid(target: arb, width: arb, lower: arb, upper: arb) -> arb:
    """The point nearest to `target` between the two ends, on a grid with steps of `width`."""
    inside = target.mid().max(lower).min(upper)
    point = ((inside / width + (0.5 - _OFFSET)).mid().floor() + _OFFSET) * width
    return (point + width if point <= lower else point - width if point >= upper else point).mid()
