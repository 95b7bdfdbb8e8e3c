"""Connected adiabatic curves, with the slope and the character at each point."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from pathlib import Path
from typing import Any, ClassVar

from .._numerics.value import Value
from .._options import EXACT_ONLY, Grid, Positions, Progress, Range, Real, keywords, public
from .._problem.exact import text
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._result import Listing, Table
from .._roots.places import take_coordinate
from .._roots.results import crossing_notes, headline, slope_column, zero_label
from .._roots.settings import Settings, read_settings
from .._sweeps.runner import Runner, sweeping
from .._theory.character import UNPHYSICAL
from .connect import connect
from .labels import labels
from .sample import Sample, sample
from .sampling import adaptive_samples
from .steps import read_range


@dataclass(frozen=True)
class CurvePoint:
    """A certified root and its slope in hartree per bohr. `label` is as in `states`."""

    R: Fraction
    nu: Value
    energy: Value
    shift: Value
    slope: Value
    label: str
    multiplicity: int = 1

    def to_dict(self) -> dict[str, Any]:
        fields = {name: text(x) if name == "R" else str(x) for name, x in vars(self).items()}
        return fields | {"multiplicity": self.multiplicity}


@dataclass(frozen=True, repr=False)
class Trace(Listing[tuple[CurvePoint, ...]]):
    """Adiabatic curves, each a tuple of points. It can be indexed and iterated like a tuple."""

    kind: ClassVar[str] = "trace"
    listed: ClassVar[str] = "curves"

    problem: Problem
    settings: Settings
    R: tuple[Fraction, Fraction]
    curves: tuple[tuple[CurvePoint, ...], ...]

    def _momenta(self) -> Momenta | None:
        return self.settings.momenta(self.R)

    def request(self) -> dict[str, Any]:
        return {"R": ":".join(map(text, self.R))} | self.settings.to_dict()

    def data(self) -> dict[str, Any]:
        return {"curves": [[point.to_dict() for point in curve] for curve in self.curves]}

    def _table(self) -> Table:
        settings = self.settings
        columns = ["curve", settings.coordinate, "nu", "energy_hartree", f"shift_{settings.unit}"]
        columns += [slope_column(settings), "label", *["multiplicity"] * (not settings.symmetry)]
        rows = [
            [str(i), *map(str, point.to_dict().values())][: len(columns)]
            for i, curve in enumerate(self.curves)
            for point in curve
        ]
        note = (
            f"Shifts are from {zero_label(settings)}. Every digit is proved; "
            "that the grid shows every feature is estimated."
        )
        return Table(
            headline(self.problem, settings), columns, rows, [note, *crossing_notes(settings)]
        )


def _labelled(problem: Problem, settings: Settings, x: Sample) -> Sample:
    return replace(x, labels=tuple(labels(problem, settings, x.R, x.roots)))


def _labelled_sample(problem: Problem, settings: Settings, R: Fraction) -> Sample:
    """At once, while the tables of this R are at hand."""
    return _labelled(problem, settings, sample(problem, settings, R))


def _connected(problem: Problem, settings: Settings, samples: list[Sample]) -> Trace:
    def point(s: int, i: int) -> CurvePoint:
        root = samples[s].roots[i]
        values = root.nu, root.energy, root.shift, samples[s].slopes[i]
        nu, energy, shift, slope = (replace(x, digits=settings.digits) for x in values)
        name = samples[s].labels[i] if samples[s].labels else UNPHYSICAL * bool(root.negative_norm)
        return CurvePoint(samples[s].R, nu, energy, shift, slope, name, root.multiplicity)

    curves = tuple(tuple(point(*node) for node in curve) for curve in connect(samples, settings))
    return Trace(problem, settings, (samples[0].R, samples[-1].R), curves)


@dataclass(frozen=True)
class Sampled:
    """The samples behind a search. They are joined and labelled only when a plot needs that."""

    problem: Problem
    settings: Settings
    samples: list[Sample]
    jobs: int | None

    @property
    def outline(self) -> Trace:
        """The trace without its curves."""
        return Trace(self.problem, self.settings, (self.samples[0].R, self.samples[-1].R), ())

    def unlabelled(self) -> Trace:
        """The trace, cheaply. Only the points of negative norm have their label."""
        return _connected(self.problem, self.settings, self.samples)

    @cached_property
    def trace(self) -> Trace:
        job = self.problem, self.settings
        return _connected(*job, Runner(self.jobs).map(partial(_labelled, *job), self.samples, 32))


@public(refused=EXACT_ONLY)
@sweeping
def trace(
    problem: ProblemLike,
    R: Range | None = None,
    *,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    digits: int = 15,
    method: str = "glft",
    zero: str | int | None = None,
    unit: str = "GHz",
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
) -> Trace:
    """The adiabatic curves over a range of R, on a grid that refines itself.

    Returns:
        Each curve as its points, with their slopes and labels. Every digit is proved; that the grid
        shows every feature is estimated.
    """
    options = keywords(locals())
    problem, runner = as_problem(problem), Runner.take(options)
    R = take_coordinate(R, options)
    settings = read_settings(problem, **options)
    limits = read_range(problem, settings, R)
    samples = adaptive_samples(
        problem, settings, limits, runner, kinks=False, make=_labelled_sample
    )
    return _connected(problem, settings, samples)
