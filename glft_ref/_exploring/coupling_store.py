"""Computing coupling points in parallel, each once."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from .._problem.problem import Problem
from .._roots.settings import Settings
from .._sweeps.runner import Runner
from .coupling_point import CouplingPoint, coupling_point
from .signs import Frame, frame

_WORTH_PROCESSES = 8
_LARGEST_BATCH = 8


class PointStore:
    """The `points` of one sweep so far. They come in about so many `passes`."""

    def __init__(
        self, problem: Problem, settings: Settings, runner: Runner, passes: int = 1
    ) -> None:
        self.problem, self.settings = problem, settings
        self._runner = runner.part(1, passes)
        self.points: dict[Fraction, CouplingPoint] = {}

    def _map(self, function: Any, grid: list[Fraction]) -> list[Any]:
        runner, spins = self._runner, self.settings.omega is not None
        if runner.jobs is None and len(grid) < _WORTH_PROCESSES and not spins:
            runner = replace(runner, jobs=1)
        batch = 1 if spins else min(1 + len(grid) // 32, _LARGEST_BATCH)
        return runner.map(partial(function, self.problem, self.settings), grid, batch)

    def compute(self, grid: Sequence[Fraction]) -> None:
        """Add those that are not yet known."""
        lacking = sorted(set(grid) - set(self.points))
        self.points.update(zip(lacking, self._map(coupling_point, lacking), strict=True))

    def frames(self, grid: list[Fraction]) -> list[Frame]:
        """Samples without couplings, which are not among the `points`."""
        return self._map(frame, grid)
