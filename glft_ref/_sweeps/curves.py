"""Potential curves: the roots on a grid of R."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from .._errors import CertificationError
from .._options import Grid, Positions, Progress, Range, Real, keywords, public
from .._problem.exact import choice, text
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._result import Listing, Table
from .._roots.places import take_coordinate
from .._roots.results import (
    COMPLETENESS,
    QUANTITIES,
    Roots,
    columns,
    completeness,
    crossing_notes,
    headline,
    zero_label,
)
from .._roots.settings import Settings, read_settings
from .._roots.solve import Job
from .grid import grid_text, read_R_grid
from .runner import Runner, sweeping


@dataclass(frozen=True, repr=False)
class Curves(Listing[Roots]):
    """The roots at each R of a grid. It can be indexed and iterated like a tuple of Roots."""

    kind: ClassVar[str] = "curves"
    listed: ClassVar[str] = "points"

    problem: Problem
    settings: Settings
    points: tuple[Roots, ...]

    @property
    def complete(self) -> str:
        """The weakest `complete` of any point."""
        return max((point.complete for point in self.points), key=list(COMPLETENESS).index)

    def to_numpy(self, quantity: str = "nu") -> Any:
        """An array of doubles with one row, R and the quantity, for each perturbed root."""
        import numpy

        name = choice(quantity, "quantity", QUANTITIES)
        rows = [(float(p.R), float(getattr(r, name))) for p in self.points for r in p.perturbed]
        return numpy.array(rows).reshape(-1, 2)

    def _momenta(self) -> Momenta | None:
        return self.settings.momenta([point.R for point in self.points])

    def request(self) -> dict[str, Any]:
        return {"R": grid_text([point.R for point in self.points])} | self.settings.to_dict()

    def data(self) -> dict[str, Any]:
        return {"complete": self.complete, "points": [point.data() for point in self.points]}

    def _for_loading(self) -> dict[str, Any]:
        return {"norms_known": all(x._for_loading()["norms_known"] for x in self.points)}

    def _table(self) -> Table:
        rows = [[text(point.R), *root.cells()] for point in self.points for root in point]
        known = completeness(self.settings, self.complete)
        notes = [f"Shifts are from {zero_label(self.settings)}. {known}"]
        notes += crossing_notes(self.settings)
        notes += [point.cause() for point in self.points if point.undecided]
        title = headline(self.problem, self.settings)
        return Table(title, [self.settings.coordinate, *columns(self.settings)], rows, notes)


@public()
@sweeping
def curves(
    problem: ProblemLike,
    R: Grid | None = None,
    *,
    nu: Range | None = None,
    n: int | None = None,
    state: str | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    digits: int = 15,
    method: str = "glft",
    closed_channels: int | None = None,
    l_max: int | None = None,
    zero: str | int | None = None,
    unit: str = "GHz",
    polarization: bool = False,
    max_bits: int | None = None,
    max_steps: int | None = None,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Grid | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Curves:
    """Potential curves: all roots in a window of ν, at each R of a grid.

    Returns:
        The `Roots` at each R.

    Raises:
        CertificationError: If some R cannot be certified. The others are finished all the same,
            and are its `partial` result.
    """
    options = keywords(locals())
    problem, runner = as_problem(problem), Runner.take(options, one_pass=True)
    R = take_coordinate(R, options)
    settings = read_settings(problem, state=state, **options)
    points = runner.solve([Job(problem, settings, x) for x in read_R_grid(problem, settings, R)])
    result = Curves(problem, settings, tuple(points))
    if failed := [point for point in points if point.undecided]:
        raise CertificationError(
            f"{len(failed)} of {len(points)} points are not certified; {failed[0].cause()}", result
        )
    return result
