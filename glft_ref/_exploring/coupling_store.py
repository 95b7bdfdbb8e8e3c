"""Computing coupling points in parallel, and keeping them in a checkpoint."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from .._numerics.value import Value
from .._problem.problem import Problem
from .._roots.results import QUANTITIES, Root
from .._roots.settings import Settings
from .._roots.solve import Job
from .._sweeps.checkpoint import Checkpoint, decode, encode
from .._sweeps.runner import Runner
from .coupling_point import CoupledState, Coupling, CouplingPoint, coupling_point
from .signs import Frame, frame

_WORTH_PROCESSES = 8
_LARGEST_BATCH = 8


def _ends(*values: Value) -> list[list[str]]:
    return [[encode(x.lower), encode(x.upper)] for x in values]


def _stored(point: CouplingPoint) -> dict[str, Any]:
    roots = [x.root for x in point.states]
    return {
        "roots": [
            [_ends(*(getattr(x, name) for name in QUANTITIES)), x.multiplicity, x.negative_norm]
            for x in roots
        ],
        "labels": [x.label for x in point.states],
        "couplings": [[x.lower, x.upper, _ends(x.mean, x.secant)] for x in point.couplings],
        "kinds": point.frame.kinds,
        "amplitudes": point.frame.amplitudes,
    }


def _restored(line: dict[str, Any], R: Fraction, digits: int) -> CouplingPoint:
    def values(ends: list[list[str]]) -> list[Value]:
        return [Value(decode(a), decode(b), digits) for a, b in ends]

    roots, couplings = [], []
    for ends, multiplicity, negative in line["roots"]:
        nu, energy, shift = values(ends)
        roots.append(Root(nu, energy, shift, multiplicity, False, negative))
    for lower, upper, ends in line["couplings"]:
        mean, secant = values(ends)
        couplings.append(Coupling(lower, upper, mean, mean, secant))
    own = Frame(R, [x.nu.midpoint for x in roots], line["kinds"], line["amplitudes"])
    return CouplingPoint(R, tuple(map(CoupledState, roots, line["labels"])), tuple(couplings), own)


class PointStore:
    """The `points` of one sweep so far. `grid` tells the sweep from others in a cache folder."""

    def __init__(
        self, problem: Problem, settings: Settings, runner: Runner, grid: Sequence[Fraction]
    ) -> None:
        self.problem, self.settings, self._runner = problem, settings, runner
        self.points: dict[Fraction, CouplingPoint] = {}
        self._job = partial(Job, problem, settings)
        self._file = None
        if runner.checkpoint is not None:
            self._file = Checkpoint(runner.checkpoint, list(map(self._job, grid)), "couplings")

    def _map(self, function: Any, grid: list[Fraction], done: Any = None) -> list[Any]:
        runner, spins = self._runner, self.settings.omega is not None
        if not grid:
            return []
        if runner.jobs is None and len(grid) < _WORTH_PROCESSES and not spins:
            runner = replace(runner, jobs=1)
        batch = 1 if spins else min(1 + len(grid) // 32, _LARGEST_BATCH)
        return runner.map(partial(function, self.problem, self.settings), grid, batch, done)

    def _keep(self, point: CouplingPoint) -> None:
        self.points[point.R] = point
        if self._file:
            self._file.write(self._job(point.R), _stored(point))

    def compute(self, grid: Sequence[Fraction]) -> None:
        """Add those that are not yet known."""
        for R in set(grid) - set(self.points):
            if self._file and (line := self._file.read(self._job(R))):
                self.points[R] = _restored(line, R, self.settings.digits)
        self._map(coupling_point, sorted(set(grid) - set(self.points)), self._keep)

    def frames(self, grid: list[Fraction]) -> list[Frame]:
        """Samples without couplings. They are not kept."""
        return self._map(frame, grid)

    def finish(self) -> None:
        if self._file:
            self._file.finish()
