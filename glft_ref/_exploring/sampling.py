"""Sampling the curves on a grid of R that refines itself until cubic interpolation describes them.

Every sample is certified. That the grid is fine enough is estimated: a feature that leaves no
trace in the energies and slopes of the neighbouring samples would be missed.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise

from .._errors import CertificationError
from .._numerics.balls import Interval, log2
from .._problem.problem import Problem
from .._roots.settings import Settings
from .._sweeps.runner import Runner
from .cubics import shape_is_resolved
from .ends import Ends
from .sample import Sample, sample
from .steps import first_grid

_LEVELS = 13
_WHOLE_LEVELS = 2
_LEAST_DIGITS = 12
_BATCH = 8
_MAX_SAMPLES = 200_000


def adaptive_samples(
    problem: Problem,
    settings: Settings,
    limits: Interval,
    runner: Runner,
    kinks: bool = True,
    make: Callable[[Problem, Settings, Fraction], Sample] = sample,
) -> list[Sample]:
    """Samples by rising R. Intervals are halved until a cubic describes them, or up to 13 times.

    After a few times, a curve that ends is left out of that test, and its end is located instead.
    Without `kinks` the same goes for a cusp at k = 0, and other kinks are let be.
    """
    settings = replace(settings, digits=max(settings.digits, _LEAST_DIGITS))
    ends = Ends(problem, settings, cusps=not kinks)
    grid = _Grid(partial(make, problem, settings), runner.part(0.7, passes=4), ends)
    grid.locate_ends(grid.halve(first_grid(settings, *limits)))
    found = sorted(grid.samples.items())
    # Where curves happen to meet, a sample has no slope of each, and would only break them.
    return [x for R, x in found if R in limits or all(y.settled for y in x.slopes)]


class _Grid:
    """The `samples` so far. Each pass adds all that it needs at once."""

    def __init__(self, make: Callable[[Fraction], Sample], runner: Runner, ends: Ends) -> None:
        self._sample, self._runner, self._ends = make, runner, ends
        self.samples: dict[Fraction, Sample] = {}

    def _compute(self, places: list[Fraction]) -> list[Sample]:
        if len(self.samples) + len(places) > _MAX_SAMPLES:
            raise CertificationError(f"the curves need over {_MAX_SAMPLES} samples; narrow R or nu")
        found = self._runner.map(self._sample, places, _BATCH)
        self.samples.update(zip(places, found, strict=True))
        return found

    def halve(self, places: list[Fraction]) -> list[tuple[Sample, Sample, Fraction]]:
        """Returns the intervals that may hold an end, each with its finest step."""
        intervals, left = list(pairwise(self._compute(places))), []
        for level in range(_LEVELS):
            middles, halves = self._compute([(a.R + b.R) / 2 for a, b in intervals]), []
            for (a, b), m in zip(intervals, middles, strict=True):
                if a.symmetries == m.symmetries == b.symmetries and shape_is_resolved(a, m, b):
                    continue
                if level >= _WHOLE_LEVELS and shape_is_resolved(*self._ends.others(a, m, b)):
                    unit = Fraction(2) ** (log2(b.R - a.R) + level - _LEVELS)
                    left += [(a, m, unit), (m, b, unit)]
                else:
                    halves += [(a, m), (m, b)]
            intervals = halves
        return left

    def locate_ends(self, intervals: list[tuple[Sample, Sample, Fraction]]) -> None:
        for _ in range(_LEVELS):
            wanted = [x for x in intervals if self._ends.between(*x)]
            found = zip(wanted, self._compute([self._ends.aim(*x) for x in wanted]), strict=True)
            intervals = [x for (a, b, unit), m in found for x in ((a, m, unit), (m, b, unit))]
