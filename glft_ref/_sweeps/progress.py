"""One measure of progress for a calculation of several passes, which never moves back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from .._options import Progress

STEPS = 1000
"""The total where the amount of work is not known beforehand."""


@dataclass
class _Position:
    """The fraction that the passes so far have filled."""

    value: float = 0


@dataclass(frozen=True)
class Meter:
    """Each pass fills `share` of what is left below `limit`, so there is always room for another.

    With a `share` of 1 there is only one pass, and its own counts are reported.
    """

    report: Progress
    share: float = 0.8
    limit: float = 1
    position: _Position = field(default_factory=_Position)

    def _ahead(self, fraction: float) -> float:
        return self.position.value + fraction * max(self.limit - self.position.value, 0)

    def part(self, fraction: float, passes: int) -> "Meter":
        """For about so many passes, which together fill at most `fraction` of what is left."""
        return replace(self, share=1 / (passes + 1), limit=self._ahead(fraction))

    def begin(self, total: int) -> Callable[[int], None]:
        """Start a pass of `total` items. Call what it returns with the number that are done."""
        start, end = self.position.value, self._ahead(self.share * bool(total))
        self.position.value = end

        def advance(done: int) -> None:
            if self.share == 1 and (start, end) == (0, 1):
                self.report(done, total)
            elif start < end:
                reached = min(start + (end - start) * done / total, end)
                self.report(min(int(STEPS * reached), STEPS - 1), STEPS)

        return advance


def in_turn(report: Progress | None, index: int, count: int) -> Progress | None:
    """The progress of one of `count` calculations, reported as that of them all."""
    if report is None:
        return None
    return lambda done, total: report(STEPS * (index * total + done) // (count * total), STEPS)
