"""Following one crossing as a parameter varies, and finding where its gap closes."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from operator import call
from pathlib import Path
from typing import Any, ClassVar

from .._errors import CertificationError, InputError
from .._numerics.formatting import rounded, spelled
from .._options import EXACT_ONLY, Grid, Positions, Progress, Range, Real, keywords, public
from .._problem.exact import brief, text
from .._problem.momenta import false_states
from .._problem.parameters import full_name, with_parameters
from .._problem.problem import Problem, ProblemLike, as_problem
from .._result import Listing, Table
from .._roots.places import take_coordinate
from .._roots.results import headline
from .._roots.settings import Settings, read_settings
from .._sweeps.grid import grid_text, read_grid
from .._sweeps.runner import Runner, sweeping
from .crossing_list import Crossing
from .crossings import RESOLUTION, candidates, read_resolution, resolve
from .sampling import adaptive_samples
from .steps import read_range

_NEWTON_STEPS = 14
_MAX_VALUES = 500


@dataclass(frozen=True)
class Stage:
    """The crossing at one value of the parameter."""

    value: Fraction
    crossing: Crossing


@dataclass(frozen=True, repr=False)
class Follow(Listing[Stage]):
    """One crossing at each value of a parameter. It can be indexed and iterated like a tuple.

    `closures` are conical intersections. Each value is an estimate, good to the digits asked for;
    the crossing at exactly that value is certified like any other.
    """

    kind: ClassVar[str] = "follow"
    listed: ClassVar[str] = "stages"

    problem: Problem
    settings: Settings
    R: tuple[Fraction, Fraction]
    parameter: str
    resolution: Fraction
    stages: tuple[Stage, ...]
    closures: tuple[Stage, ...]

    @property
    def warnings(self) -> list[str]:
        first = self.stages[0].value
        family = _Family(
            self.problem, self.settings, self.R, self.parameter, first, self.resolution
        )
        cases = (family.at(stage.value) for stage in self.stages)
        spans = [(problem, settings.momenta(R)) for problem, settings, R in cases]
        found = (false_states(*span) for span in spans)
        return next(filter(None, found), []) + self._input_warnings(spans[0][1])

    def request(self) -> dict[str, Any]:
        return self.settings.to_dict() | {
            "R": ":".join(map(text, self.R)),
            "parameter": self.parameter,
            "values": grid_text([stage.value for stage in self.stages]),
            "resolution": text(self.resolution),
        }

    def data(self) -> dict[str, Any]:
        return {
            name: [{"value": text(stage.value)} | stage.crossing.to_dict() for stage in stages]
            for name, stages in (("stages", self.stages), ("closures", self.closures))
        }

    def _table(self) -> Table:
        rows = [
            [
                text(x.value),
                str(x.crossing.R),
                x.crossing.gap_text(),
                *x.crossing.characters,
                str(x in self.closures).lower(),
            ]
            for x in sorted([*self.stages, *self.closures], key=lambda stage: stage.value)
        ]
        notes = ["Each R and gap is proved, for exactly the value shown."]
        notes += [
            f"The gap closes at {self.parameter} = {text(x.value)} (estimated)."
            for x in self.closures
        ] or ["No closing of the gap was found between these values."] * (self.parameter != "n")
        kinds = [sorted(x.lstrip("0123456789") for x in y.crossing.characters) for y in self.stages]
        if changes := [x for x, kind in zip(self.stages, kinds, strict=True) if kind != kinds[0]]:
            notes.append(
                f"The characters are others at {self.parameter} = {text(changes[0].value)}, so "
                "that may be another crossing; check with `crossings`, or widen R."
            )
        title = f"A crossing of {headline(self.problem, self.settings)}, against {self.parameter}"
        return Table(title, ["value", "R", "gap_hartree", "lower", "upper", "closes"], rows, notes)


@dataclass(frozen=True)
class _Family:
    """The problem and its windows as functions of the parameter."""

    problem: Problem
    settings: Settings
    limits: tuple[Fraction, Fraction]
    parameter: str
    first: Fraction
    resolution: Fraction

    def at(self, value: Fraction) -> tuple[Problem, Settings, tuple[Fraction, Fraction]]:
        problem, options, limits = self.problem, self.settings.to_dict(), self.limits
        if self.parameter == "n":
            options |= {"nu": [nu + value - self.first for nu in self.settings.nu], "zero": None}
            limits = limits[0] * self.stretch(value), limits[1] * self.stretch(value)
        else:
            problem = with_parameters(problem, {self.parameter: value})
        settings = read_settings(problem, **options)
        return problem, settings, read_range(problem, settings, limits)

    def stretch(self, value: Fraction) -> Fraction:
        """Distances grow as n²."""
        return (
            Fraction(rounded((value / self.first) ** 2, 6))
            if self.parameter == "n"
            else Fraction(1)
        )

    def crossings(self, value: Fraction) -> list[Stage]:
        problem, settings, limits = self.at(value)
        samples = adaptive_samples(problem, settings, limits, Runner(jobs=1))
        found = (
            resolve(problem, settings, limits, self.resolution, x) for x in candidates(samples)
        )
        stages = [Stage(value, x) for x in found if isinstance(x, Crossing)]
        if not stages:
            raise CertificationError(
                f"at {self.parameter} = {brief(value)} the window holds no crossing; widen R or nu"
            )
        return stages

    def nearest(self, stages: list[Stage], previous: Stage) -> Stage:
        """The one that is closest to `previous`, measured in widths of the window."""

        def place(stage: Stage) -> tuple[Fraction, Fraction]:
            nu = stage.crossing.nus[0].midpoint - (stage.value if self.parameter == "n" else 0)
            R = stage.crossing.R.midpoint / self.stretch(stage.value)
            lower, upper = self.settings.nu
            return R / (self.limits[1] - self.limits[0]), nu / (upper - lower)

        x, y = place(previous)
        return min(stages, key=lambda stage: abs(place(stage)[0] - x) + abs(place(stage)[1] - y))


def _closure(family: _Family, start: Stage, lower: Fraction, upper: Fraction) -> Stage | None:
    """Newton's method on the gap, which is |linear| near a conical intersection."""
    digits = family.settings.digits
    finer = replace(family, settings=replace(family.settings, digits=digits + 12))
    finer = replace(finer, resolution=min(family.resolution, Fraction(1, 10 ** (digits + 40))))
    value, width = start.value, upper - lower

    def gap(value: Fraction) -> Fraction:
        return finer.nearest(finer.crossings(value), start).crossing.gap_bound

    step, here = width, gap(value)
    for _ in range(_NEWTON_STEPS):
        if here <= finer.resolution or abs(step) < (abs(value) or width) / 10 ** (digits + 3):
            value = Fraction(spelled(rounded(value, digits)))
            return family.nearest(family.crossings(value), start)
        # A nudge far smaller than the distance left, so that it stays on this side of the cone.
        nudge = Fraction(rounded(step * step / width, 2)) / 10**6
        rate = (gap(value + nudge) - here) / nudge
        if not rate or not lower <= value - here / rate <= upper:
            return None
        step = here / rate
        value = Fraction(rounded(value - step, digits + 12))
        before, here = here, gap(value)
        if here > before * 3 / 4 and abs(step) > width / 10**digits:
            return None
    return None


@public(refused=EXACT_ONLY, ignored=("zero", "unit"))
@sweeping
def follow(
    problem: ProblemLike,
    R: Range | None = None,
    *,
    parameter: str,
    values: Grid,
    resolution: Real = RESOLUTION,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    digits: int = 15,
    method: str = "glft",
    polarization: bool = False,
    max_bits: int | None = None,
    max_steps: int | None = None,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Real | Range | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Follow:
    """Follow the narrowest avoided crossing in a window as a parameter varies.

    The window of `R` and ν belongs to the first value. With n it moves along.

    Args:
        parameter: "n", or a number of the problem such as "quantum_defects.1" or
            "phase_shifts.P.numerator.0".
        values: A grid of it, such as "28:32:1".

    Returns:
        The crossing at each value, and the estimated `closures` at which its gap vanishes.
    """
    options = keywords(locals())
    problem, runner = as_problem(problem), Runner.take(options)
    R = take_coordinate(R, options)
    settings = read_settings(problem, **options)
    grid = read_grid(values, "values")
    if len(grid) > _MAX_VALUES or len(set(grid)) < len(grid):
        raise InputError(f"values: give at most {_MAX_VALUES}, each once")
    if parameter != "n":
        parameter = full_name(problem, parameter, "parameter")
    elif any(n.denominator != 1 or n < 1 for n in grid):
        raise InputError("values: n runs through positive whole numbers, like 28:32:1")
    limits = read_range(problem, settings, R)
    family = _Family(problem, settings, limits, parameter, grid[0], read_resolution(resolution))
    for value in grid:
        family.at(value)

    first, *rest = runner.map(family.crossings, grid)
    stages = [min(first, key=lambda stage: stage.crossing.gap_bound)]
    for options_here in rest:
        stages.append(family.nearest(options_here, stages[-1]))

    searches = []
    for i, stage in enumerate(stages if parameter != "n" and len(stages) > 1 else []):
        around = stages[max(i - 1, 0) : i + 2]
        if stage is min(around, key=lambda x: x.crossing.gap_bound):
            ends = sorted(x.value for x in around)
            searches.append(partial(_closure, family, stage, ends[0], ends[-1]))
    closures = tuple(filter(None, runner.map(call, searches)))
    return Follow(problem, settings, limits, parameter, family.resolution, tuple(stages), closures)
