"""The energy of one state of a trimer over two of its coordinates."""

from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from .._errors import CertificationError, InputError
from .._options import EXACT_ONLY, Grid, Progress, Range, keywords, public
from .._problem.exact import text
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._result import Listing, Table
from .._roots.names import Name, fits, level_name, named_level
from .._roots.places import GEOMETRY_KEYS
from .._roots.results import COMPLETENESS, Root, Roots, columns, zero_label
from .._roots.settings import Settings, read_R, read_settings
from .._roots.solve import Job
from .._sweeps.grid import MAX_POINTS, grid_text, read_grid
from .._sweeps.runner import Runner, sweeping
from .labels import labels

_HALF_WINDOW = Fraction(1, 20)
_PLACED = dict.fromkeys(
    (*GEOMETRY_KEYS, "symmetry", "omega"), "a surface takes R, R1, R2 and angle; leave it out"
)


@dataclass(frozen=True)
class SurfacePoint:
    """The state at one value of each coordinate; `root` is None where no root is that state."""

    first: Fraction
    second: Fraction
    root: Root | None
    label: str


@dataclass(frozen=True, repr=False)
class Surface(Listing[SurfacePoint]):
    """The points, row by row: the second of the `axes` runs fastest."""

    kind: ClassVar[str] = "surface"
    listed: ClassVar[str] = "points"

    problem: Problem
    settings: Settings
    state: str
    grids: dict[str, list[Fraction]]
    """Of R or R1 and R2, and of the angle. One has a single value."""
    points: tuple[SurfacePoint, ...]
    complete: str
    momenta: Momenta

    @property
    def axes(self) -> list[str]:
        return [name for name, grid in self.grids.items() if len(grid) > 1]

    def _momenta(self) -> Momenta | None:
        return self.momenta

    def request(self) -> dict[str, Any]:
        options = {key: x for key, x in self.settings.to_dict().items() if key not in GEOMETRY_KEYS}
        return (
            {name: grid_text(x) for name, x in self.grids.items()} | {"state": self.state} | options
        )

    def data(self) -> dict[str, Any]:
        first, second = self.axes
        points = [
            {first: text(x.first), second: text(x.second), "label": x.label}
            | (x.root.to_dict() if x.root else {})
            for x in self.points
        ]
        return {"complete": self.complete, "points": points}

    def title(self) -> str:
        fixed = [f"{name} = {text(x[0])}" for name, x in self.grids.items() if len(x) == 1]
        return ", ".join([f"{self.problem}, trimer: {self.state}", *fixed])

    def _table(self) -> Table:
        names = columns(self.settings)[:-1]
        rows = [
            [
                text(x.first),
                text(x.second),
                *(x.root.cells()[:-1] if x.root else [""] * len(names)),
                x.label,
            ]
            for x in self.points
        ]
        notes = [
            f"Shifts are from {zero_label(self.settings)}. {COMPLETENESS[self.complete]}",
            "Each point has the lowest root that fits the state. Labels are estimated.",
        ]
        if empty := sum(x.root is None for x in self.points):
            notes.append(f"At {empty} of the points no root in the window fits it; try a wider nu.")
        return Table(self.title(), [*self.axes, *names, "label"], rows, notes)


def _chosen(state: str, point: Roots) -> tuple[Root | None, str]:
    roots = [root for root in point.perturbed for _ in range(root.multiplicity)]
    for root in roots[int(state) :][:1] if state.isdecimal() else point.perturbed:
        (label,) = labels(point.problem, point.settings, point.R, [root])
        if state.isdecimal() or fits(state, label):
            return root, label
    return None, ""


def surface_grids(given: dict[str, Any]) -> dict[str, list[Fraction]]:
    grids = {name: read_grid(value, name) for name, value in given.items() if value is not None}
    if set(grids) not in ({"R", "angle"}, {"R1", "R2", "angle"}):
        raise InputError("R: give the angle, and either the common distance R or both R1 and R2")
    sizes = [len(grid) for grid in grids.values() if len(grid) > 1]
    if len(sizes) != 2 or sizes[0] * sizes[1] > MAX_POINTS:
        raise InputError(
            f"{', '.join(grids)}: exactly two must be grids, like 1100:1400:10, with at most "
            f"{MAX_POINTS} points together"
        )
    return grids


def surface_jobs(
    problem: Problem, grids: dict[str, list[Fraction]], options: dict[str, Any]
) -> list[Job]:
    """Row by row. Each row is a sweep along the second coordinate."""
    (first, rows), (second, values) = (x for x in grids.items() if len(x[1]) > 1)
    jobs = []
    for row in rows:
        at = {name: grid[0] for name, grid in grids.items()} | {first: row}
        distances = [at["R"]] if "R" in at else [at["R1"], at["R2"]]
        shape: dict[str, Any] = {"shape": "bent", "distances": distances, "coordinate": "angle"}
        if second != "angle":
            shape |= {"coordinate": "R", "angle": at["angle"], "moving": 2}
        settings = read_settings(problem, **options | shape)
        jobs += [
            Job(problem, settings, read_R(problem, settings, x, nearest=False)) for x in values
        ]
    return jobs


def surface_momenta(jobs: list[Job]) -> Momenta:
    spans = [job.settings.momenta([job.R]) for job in jobs]
    return Momenta(0, min(x.least for x in spans), max(x.most for x in spans))


@public(refused=EXACT_ONLY | _PLACED)
@sweeping
def surface(
    problem: ProblemLike,
    R: Grid | None = None,
    *,
    state: str | int,
    R1: Grid | None = None,
    R2: Grid | None = None,
    angle: Grid | None = None,
    nu: Range | None = None,
    n: int | None = None,
    digits: int = 15,
    method: str = "glft",
    zero: str | int | None = None,
    unit: str = "GHz",
    polarization: bool = False,
    max_bits: int | None = None,
    max_steps: int | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Surface:
    """The energy of one state of a trimer, on a grid of two of its coordinates.

    Give the `angle`, and either `R` or both `R1` and `R2`. Exactly two of them are grids.

    Args:
        R: The distance of both perturbers from the core in bohr, or a grid such as "1200:1440:20".
        state: A label such as "33s" or "trilobite,A1", of which the lowest is taken; or an index
            among the perturbed roots of the window. An atomic state brings its own window and zero.
        R1: Instead of `R`, the distance of the first perturber, or a grid.
        R2: That of the second.
        angle: Between them at the core, in degrees, or a grid.

    Returns:
        The root at each point. Its digits are proved; that it is that state is estimated.
    """
    options = keywords(locals(), but=["angle"])
    problem, runner, state = as_problem(problem), Runner.take(options), str(state).strip()
    if problem.nuclear_spin is not None:
        raise InputError("problem: spins are treated for one perturber only; use one without them")
    grids = surface_grids({"R": R, "R1": R1, "R2": R2, "angle": angle})
    head = level_name(state).partition(",")[0]
    if (
        (name := Name.of(head))
        and name.l is not None
        and (level := named_level(problem, head, "state"))
    ):
        centre = Fraction(round(level.nu(64)[0] * 100), 100)
        if options.get("nu") is None and options.get("n") is None:
            options["nu"] = centre - _HALF_WINDOW, centre + _HALF_WINDOW
        options["zero"] = options.get("zero") or head
    tasks = surface_jobs(problem, grids, options)
    solved = runner.solve(tasks)
    found = runner.map(partial(_chosen, state), solved, batch=16)
    if not any(root for root, _ in found) and not any(x.undecided for x in solved):
        example = ", ".join(labels(problem, tasks[0].settings, tasks[0].R, solved[0].perturbed))
        raise InputError(f"state: no root is {state!r}; the first point has {example or 'none'}")
    first, second = (grid for grid in grids.values() if len(grid) > 1)
    places = ((a, b) for a in first for b in second)
    points = tuple(SurfacePoint(*place, *x) for place, x in zip(places, found, strict=True))
    complete = max((x.complete for x in solved), key=list(COMPLETENESS).index)
    momenta = surface_momenta(tasks)
    result = Surface(problem, tasks[0].settings, state, grids, points, complete, momenta)
    for point in (x for x in solved if x.undecided):
        raise CertificationError(point.cause(), result)
    return result
