"""Avoided crossings: the local minima of the gap between neighbouring curves."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import asdict, dataclass, replace
from decimal import ROUND_UP
from fractions import Fraction
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from .._errors import InputError
from .._numerics.balls import log2, midpoint
from .._numerics.value import Value, rounded
from .._options import (
    EXACT_ONLY,
    Grid,
    Positions,
    Progress,
    Range,
    Real,
    keywords,
    public,
)
from .._problem.exact import Number, brief, exact, text
from .._problem.masses import reduced_mass, usual_isotopes
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._problem.units import ATOMIC_SPEED_IN_M_PER_S
from .._result import Listing, Table
from .._roots.places import take_coordinate
from .._roots.results import headline
from .._roots.settings import Settings, exact_settings
from .._roots.solve import certified
from .._roots.spectrum import Spectrum
from .._sweeps.matching import align
from .._sweeps.runner import Runner, sweeping
from .coupling_point import exact_coupling
from .labels import labels
from .minimum import Candidate, Kink, Minimum, minimize
from .sampling import Sample, adaptive_samples, links, natural_step, read_range
from .symmetry import roots_of_symmetry
from .trace import Sampled, Trace
from .two_level import TwoLevel
from .wells import kink_notes

RESOLUTION = "1e-60"

_HALVINGS = 40


@dataclass(frozen=True)
class Crossing:
    """A local minimum of a gap.

    Certified: `R`, `gap` in hartree, and `nus`, the ν of the two curves there. A gap below the
    resolution is None, `gap_bound` is then a proved upper bound, and `nus` belong to one point of
    the enclosure of R. `coupling` is the size of `⟨1|∂/∂R|2⟩` per bohr in the middle of that
    enclosure, for a smooth minimum of a dimer.

    Not certified: `characters`, the labels of the lower and the upper curve just before the
    minimum; `exchange`, whether they have swapped just after it, as in a true avoided crossing;
    the two-level `model`, which needs a smooth minimum; and, where they exchange, its
    Landau-Zener probability.
    """

    R: Value
    gap: Value | None
    gap_bound: Fraction
    nus: tuple[Value, ...]
    characters: tuple[str, ...]
    exchange: bool
    model: TwoLevel | None
    landau_zener: float | None = None
    coupling: Value | None = None

    def gap_text(self) -> str:
        return (
            str(self.gap) if self.gap is not None else f"<{rounded(self.gap_bound, 1, ROUND_UP):e}"
        )

    def to_dict(self) -> dict[str, Any]:
        model = None
        if self.model is not None:
            numbers = asdict(self.model) | {"landau_zener": self.landau_zener}
            model = {name: x and f"{x:.6g}" for name, x in numbers.items() if name != "slopes"}
            model |= {"slopes": [f"{x:.6g}" for x in self.model.slopes]}
        gap = (
            {"gap": str(self.gap)}
            if self.gap is not None
            else {"gap": None, "gap_bound": self.gap_text()[1:]}
        )
        return {
            "R": str(self.R),
            **gap,
            "nu": [str(nu) for nu in self.nus] if self.gap is not None else None,
            "characters": list(self.characters),
            "exchange": self.exchange,
            "model": model,
            "exact_coupling": None if self.coupling is None else str(self.coupling),
        }


class TrueCrossing(NamedTuple):
    """Two curves of these `symmetries` cross near this R and ν, which are interpolated."""

    R: float
    nu: float
    symmetries: tuple[str, str]


@dataclass(frozen=True, repr=False)
class Crossings(Listing[Crossing]):
    """The minima of the gaps, by rising R. It can be indexed and iterated like a tuple.

    `kinks` are the approximate R of minima at k = 0, where a curve folds. Curves of different
    symmetry do not avoid each other; they meet at the `true_crossings`.
    """

    kind: ClassVar[str] = "crossings"
    listed: ClassVar[str] = "crossings"

    problem: Problem
    sampled: Sampled
    crossings: tuple[Crossing, ...]
    kinks: tuple[float, ...]
    resolution: Fraction
    speed: Fraction | None = None
    isotopes: str | None = None
    true_crossings: tuple[TrueCrossing, ...] = ()

    @property
    def kinetic_energy(self) -> float | None:
        """Of the nuclei at the given speed, in hartree. Landau-Zener needs it above the gap."""
        if self.speed is None or self.isotopes is None:
            return None
        return float(reduced_mass(self.isotopes) * (self.speed / ATOMIC_SPEED_IN_M_PER_S) ** 2 / 2)

    @property
    def trace(self) -> Trace:
        """The curves on which they lie."""
        return self.sampled.trace

    def _momenta(self) -> Momenta | None:
        return self.sampled.outline._momenta()

    def request(self) -> dict[str, Any]:
        motion = {"speed": self.speed and text(self.speed), "isotopes": self.isotopes}
        return self.sampled.outline.request() | {"resolution": text(self.resolution)} | motion

    def data(self) -> dict[str, Any]:
        return {
            "crossings": [crossing.to_dict() for crossing in self.crossings],
            "certified": ["R", "gap", "gap_bound", "nu", "exact_coupling"],
            "kinks": [f"{R:.6g}" for R in self.kinks],
            "true_crossings": [
                {"R": f"{x.R:.5g}", "nu": f"{x.nu:.5f}", "symmetries": list(x.symmetries)}
                for x in self.true_crossings
            ],
            "kinetic_energy": self.kinetic_energy and f"{self.kinetic_energy:.6g}",
        }

    def _for_loading(self) -> dict[str, Any]:
        nus = [list(map(str, x.nus)) for x in self.crossings]
        return self.sampled.unlabelled().data() | {"nus": nus}

    def _table(self) -> Table:
        columns = [
            self.sampled.outline.settings.coordinate,
            "gap_hartree",
            "lower",
            "upper",
            "exchange",
        ]
        dimer = self.sampled.settings.geometry is None
        columns += ["exact_coupling"] * dimer
        columns += ["slope_1", "slope_2", "coupling", "width", "peak_coupling"]
        columns += ["landau_zener"] * (self.speed is not None)
        rows = []
        for x in self.crossings:
            cells = [str(x.R), x.gap_text(), *x.characters, str(x.exchange).lower()]
            cells += ["" if x.coupling is None else str(x.coupling)] * dimer
            if m := x.model:
                numbers = *m.slopes, m.coupling, m.width, m.peak_coupling, x.landau_zener
                cells += [f"{number:.4g}" for number in numbers if number is not None]
            rows.append(cells + [""] * (len(columns) - len(cells)))
        notes = [
            "R and the gap are proved; that no minimum is missing is estimated.",
            "From slope_1 on, the columns belong to the two-level model, in atomic units. "
            "It fits, and has a Landau-Zener number, only where the characters exchange.",
            *kink_notes(self.kinks),
        ]
        if crossed := [f"{x.R:.5g} ({' and '.join(x.symmetries)})" for x in self.true_crossings]:
            notes.append(
                f"Not listed: curves of different symmetry truly cross, {len(crossed)} times, near "
                f"{', '.join(crossed[:8])}{', …' * (len(crossed) > 8)}."
            )
        if energy := self.kinetic_energy:
            notes.append(
                f"{self.isotopes} at {brief(self.speed or Fraction(0))} m/s has a kinetic energy "
                f"of {energy:.3g} hartree. Landau-Zener holds only for gaps well below that."
            )
        title = f"Avoided crossings of {headline(self.problem, self.sampled.outline.settings)}"
        return Table(title, columns, rows, notes)


def candidates(samples: list[Sample]) -> list[Candidate]:
    """Each pair of neighbouring curves whose gap falls at one sample and rises at the next."""
    found = []
    for a, b, pairs in links(samples):
        for i, j in pairs.items():
            before, after = [(i, -1), (i + 1, 1)], [(j, -1), (j + 1, 1)]
            if (
                i in a.neighbours()
                and pairs.get(i + 1) == j + 1
                and a.trend(before) < 0 < b.trend(after)
            ):
                found.append(Candidate(a, before, b, after))
    return found


def true_crossings(samples: list[Sample]) -> tuple[TrueCrossing, ...]:
    """Where curves of different symmetry change their order between two samples."""
    found = []
    for a, b, pairs in links(samples):
        for i, j in combinations(sorted(pairs), 2):
            before, after = a.height([(i, 1), (j, -1)]), b.height([(pairs[i], 1), (pairs[j], -1)])
            apart = not (
                a.roots[i].nu == a.roots[j].nu or b.roots[pairs[i]].nu == b.roots[pairs[j]].nu
            )
            if before * after < 0 and apart:
                share = before / (before - after)
                nu = a.roots[i].nu.midpoint * (1 - share) + b.roots[pairs[i]].nu.midpoint * share
                names = a.symmetries[i], a.symmetries[j]
                found.append(TrueCrossing(float(a.R + (b.R - a.R) * share), float(nu), names))
    return tuple(sorted(found))


def resolve(
    problem: Problem,
    settings: Settings,
    limits: tuple[Fraction, Fraction],
    resolution: Fraction,
    candidate: Candidate,
) -> Crossing | Kink:
    """Certify a candidate, and describe it."""
    minimum = minimize(problem, settings, resolution, 0, candidate)
    if isinstance(minimum, Kink):
        return minimum
    model = TwoLevel.fitted(minimum)
    # Far enough from the minimum for the states to be unmixed, near enough to be the same ones.
    R = minimum.R.midpoint
    step = natural_step(settings, R)
    away = min(max(Fraction(3 * model.width) if model else step / 8, step / 2**20), 2 * step)
    away = Fraction(2) ** log2(away)
    symmetry = candidate.left.symmetries[candidate.left_terms[0][0]]
    before, after = (
        _labels(problem, settings, minimum, symmetry, min(max(R + x, limits[0]), limits[1]))
        for x in (-away, away)
    )
    exchange = before == after[::-1] != after
    gap = minimum.height if minimum.height.lower > 0 else None
    dimer = model is not None and settings.geometry is None
    peak = exact_coupling(problem, settings, R, minimum.nus) if dimer else None
    bound = minimum.height.upper
    return Crossing(minimum.R, gap, bound, minimum.nus, before, exchange, model, coupling=peak)


def _labels(
    problem: Problem, settings: Settings, minimum: Minimum, symmetry: str, R: Fraction
) -> tuple[str, ...]:
    """The characters of the same two curves at another R, or as near to it as both exist."""
    centre = minimum.R.midpoint
    slopes = [x.midpoint for x in minimum.slopes] or [Fraction(0)] * 2
    for _ in range(_HALVINGS):
        spectrum = Spectrum(problem, replace(settings, digits=12), R)
        found = roots_of_symmetry(spectrum, symmetry)
        expected = [
            nu.midpoint + nu.midpoint**3 * slope * (R - centre)
            for nu, slope in zip(minimum.nus, slopes, strict=True)
        ]
        pairs = [j for _, j in align(expected, [midpoint(root.guess) for root in found])]
        if len(pairs) == 2 and pairs[1] == pairs[0] + 1:
            return tuple(
                labels(problem, settings, R, [certified(spectrum, found[j]) for j in pairs])
            )
        R = (R + centre) / 2
    return tuple(labels(problem, settings, centre, minimum.roots))


def read_resolution(value: Number) -> Fraction:
    resolution = exact(value, "resolution")
    if not Fraction(1, 10**300) <= resolution < 1:
        raise InputError("resolution: must lie between 1e-300 and 1 hartree")
    return resolution


@public(refused=EXACT_ONLY)
@sweeping
def crossings(
    problem: ProblemLike,
    R: Range | None = None,
    *,
    resolution: Real = RESOLUTION,
    speed: Real | None = None,
    isotopes: str | None = None,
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
) -> Crossings:
    """Every local minimum of the gap between neighbouring perturbed curves, in a range of R.

    Gaps are in hartree; `zero` and `unit` are those of the `trace` and of the figure.

    Args:
        speed: Of the nuclei at the crossing in m/s, for the Landau-Zener probability.

    Returns:
        A `Crossing` for each minimum. R and the gap are proved; that none is missing is estimated.
    """
    options = keywords(locals())
    problem, runner = as_problem(problem), Runner.take(options)
    R = take_coordinate(R, options)
    settings = exact_settings(problem, options)
    limits, floor = read_range(problem, settings, R), read_resolution(resolution)
    if speed is not None:
        if settings.coordinate == "angle":
            raise InputError("speed: Landau-Zener numbers need a distance as the coordinate")
        speed = exact(speed, "speed")
        if not Fraction(1, 10**100) < speed < 10**9:
            raise InputError("speed: must be positive and below the speed of light, in m/s")
    if isotopes is not None:
        reduced_mass(isotopes)
    elif speed and (usual := usual_isotopes(problem)):
        isotopes = ",".join(usual)

    samples = adaptive_samples(problem, settings, limits, runner)
    found = runner.map(partial(resolve, problem, settings, limits, floor), candidates(samples))
    listed = sorted((x for x in found if isinstance(x, Crossing)), key=lambda x: x.R.lower)
    if speed is not None:
        velocity = speed / ATOMIC_SPEED_IN_M_PER_S
        listed = [
            replace(x, landau_zener=x.model.landau_zener(velocity)) if x.model and x.exchange else x
            for x in listed
        ]
    kinks = tuple(sorted(float(x.R) for x in found if isinstance(x, Kink)))
    curves = Sampled(problem, settings, samples, runner.jobs)
    return Crossings(
        problem, curves, tuple(listed), kinks, floor, speed, isotopes, true_crossings(samples)
    )
