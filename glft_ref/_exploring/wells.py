"""The wells of the adiabatic curves."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, ClassVar

from .._numerics.balls import log2
from .._numerics.value import Value
from .._options import EXACT_ONLY, Grid, Positions, Progress, Range, Real, keywords, public
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._problem.units import ENERGY_UNITS
from .._result import Listing, Table
from .._roots.energies import zero_energy
from .._roots.places import take_coordinate
from .._roots.results import crossing_notes, headline, zero_label
from .._roots.settings import Settings, read_settings
from .._roots.spectrum import molecule_for
from .._sweeps.runner import Runner, sweeping
from .connect import connect
from .labels import labels
from .minimum import Candidate, Kink, Minimum, minimize
from .sampling import adaptive_samples
from .steps import read_range
from .straight import is_straight, straight_minimum
from .trace import Sampled, Trace

_BITS_FOR_DIFFERENCES = 40


@dataclass(frozen=True)
class Well:
    """A local minimum of curve number `curve` of the trace.

    `shift` is the bottom of the well from the zero, and `depth` the height of the lower barrier
    beside it, both in the chosen unit. `depth` is None unless both barriers lie in the range.
    Each barrier is a proved maximum; that it is the next one along the curve is estimated.
    `curvature` is d²ε/dR² in hartree per bohr², or None at a corner made by k_min or a table.
    """

    curve: int
    label: str
    R: Value
    nu: Value
    shift: Value
    depth: Value | None
    curvature: Value | None


def kink_notes(kinks: tuple[float, ...]) -> list[str]:
    places = ", ".join(f"{R:.6g}" for R in kinks)
    return [f"Not listed: the cusps, where k = 0 or two curves meet, near {places}."] * bool(kinks)


@dataclass(frozen=True, repr=False)
class Wells(Listing[Well]):
    """The wells, by curve and by R. It can be indexed and iterated like a tuple.

    `kinks` are the approximate R of minima at k = 0, where a curve folds.
    """

    kind: ClassVar[str] = "wells"
    listed: ClassVar[str] = "wells"

    problem: Problem
    sampled: Sampled
    wells: tuple[Well, ...]
    kinks: tuple[float, ...]

    @property
    def trace(self) -> Trace:
        """The curves on which they lie."""
        return self.sampled.trace

    def _momenta(self) -> Momenta | None:
        return self.sampled.outline._momenta()

    def request(self) -> dict[str, Any]:
        return self.sampled.outline.request()

    def data(self) -> dict[str, Any]:
        rows = [
            {name: str(x) if isinstance(x, Value) else x for name, x in vars(well).items()}
            for well in self.wells
        ]
        return {"wells": rows, "kinks": [f"{R:.6g}" for R in self.kinks]}

    def _for_loading(self) -> dict[str, Any]:
        return self.sampled.unlabelled().data()

    def _table(self) -> Table:
        settings = self.sampled.outline.settings
        unit = settings.unit
        note = (
            f"Shifts are from {zero_label(settings)}; a depth is to the lower barrier. "
            "Every digit is proved; that no well or barrier is missing is estimated."
        )
        return Table(
            f"Wells of {headline(self.problem, settings)}",
            [
                "curve",
                "label",
                settings.coordinate,
                "nu",
                f"shift_{unit}",
                f"depth_{unit}",
                "curvature_au",
            ],
            [["" if x is None else str(x) for x in vars(well).values()] for well in self.wells],
            [note, *crossing_notes(settings), *kink_notes(self.kinks)],
        )


def _well(
    problem: Problem, settings: Settings, curve: int, bottom: Minimum, sides: list[Minimum | Kink]
) -> Well:
    def difference(upper: tuple[Fraction, Fraction], lower: tuple[Fraction, Fraction]) -> Value:
        scale = ENERGY_UNITS[settings.unit]
        return Value((upper[0] - lower[1]) * scale, (upper[1] - lower[0]) * scale, settings.digits)

    floor = bottom.height.lower, bottom.height.upper
    shift = difference(floor, zero_energy(problem, settings, 64 - log2(floor[1] - floor[0])))
    # A barrier was found as a minimum of the negated curve.
    barriers = [x.height for x in sides if isinstance(x, Minimum)]
    depth = None
    if len(barriers) == 2:
        depth = difference(
            (min(-x.upper for x in barriers), min(-x.lower for x in barriers)), floor
        )
    (label,) = labels(problem, settings, bottom.R.midpoint, bottom.roots)
    return Well(curve, label, bottom.R, bottom.nus[0], shift, depth, bottom.curvature)


def _extremum(
    problem: Problem, settings: Settings, effort: int, candidate: Candidate
) -> Minimum | Kink:
    """With the bits that a difference loses if the curve is flat, times `effort`."""
    left, terms, right, right_terms = candidate
    rise = (right.slope(right_terms) - left.slope(terms)) * (right.R - left.R)
    extra = _BITS_FOR_DIFFERENCES + max(0, log2(left.height(terms) / rise) - 20)
    if is_straight(settings, right):
        return straight_minimum(problem, settings, extra * effort, candidate)
    return minimize(problem, settings, Fraction(0), extra * effort, candidate)


@public(refused=EXACT_ONLY)
@sweeping
def wells(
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
) -> Wells:
    """The position, depth and curvature of every well of the adiabatic curves in a range of R.

    Returns:
        A `Well` for each local minimum, and the `trace` of the curves. Every digit is proved; that
        no well or barrier is missing is estimated.
    """
    options = keywords(locals())
    problem, runner = as_problem(problem), Runner.take(options)
    R = take_coordinate(R, options)
    settings = read_settings(problem, **options)
    samples = adaptive_samples(problem, settings, read_range(problem, settings, R), runner)
    places, candidates = [], []
    for c, curve in enumerate(connect(samples, settings)):
        for (s, i), (t, j) in map(sorted, pairwise(curve)):
            side = samples[t].trend([(j, 1)])
            if is_straight(settings, samples[t]):
                side = -samples[s].trend([(i, 1)])
            if s != t and samples[s].trend([(i, 1)]) * side < 0:
                places.append((c, side > 0))
                candidates.append(Candidate(samples[s], [(i, side)], samples[t], [(j, side)]))
    found = runner.map(partial(_extremum, problem, settings, 1), candidates)
    listed, kinks = [], []
    for i, (c, is_well) in enumerate(places):
        beside = [j for j in (i - 1, i + 1) if j >= 0 and places[j : j + 1] == [(c, False)]]
        if is_straight(settings, candidates[i].right):
            beside *= 2  # The other barrier is its mirror image.
        effort = 1
        while is_well and isinstance(bottom := found[i], Minimum):
            well = _well(problem, settings, c, bottom, [found[j] for j in beside])
            # On a node, the curve of a single channel touches its level, which may be the zero.
            touches = effort > 1 and well.shift.lower <= 0 <= well.shift.upper
            touches = touches and len(molecule_for(problem, settings, bottom.R.midpoint).waves) == 1
            if (well.shift.settled or touches) and (well.depth is None or well.depth.settled):
                listed.append(well)
                break
            effort *= 2  # `minimize` gives up when this exceeds the budget.
            for j in (i, *beside):
                found[j] = _extremum(problem, settings, effort, candidates[j])
        if is_well and isinstance(cusp := found[i], Kink):
            kinks.append(float(cusp.R))
    curves = Sampled(problem, settings, samples, runner.jobs)
    return Wells(problem, curves, tuple(listed), tuple(sorted(kinks)))
