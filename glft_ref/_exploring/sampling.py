"""Sampling the curves on a grid of R that refines itself until cubic interpolation describes them.

Every sample is certified. That the grid is fine enough is estimated: a feature that leaves no
trace in the energies and slopes of the neighbouring samples would be missed.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import degrees, floor, log2, pi, sqrt
from typing import Any

from .._errors import CertificationError, InputError, warn_unused
from .._numerics.balls import Interval, precision, span
from .._numerics.value import Value
from .._problem.exact import interval
from .._problem.momenta import k_squared
from .._problem.problem import Problem
from .._roots.places import passing_places
from .._roots.results import Root
from .._roots.settings import Settings, read_R
from .._roots.solve import certified, isolated
from .._roots.spectrum import Spectrum, distinct, molecule_for
from .._sweeps.matching import align
from .._sweeps.runner import Runner
from .._theory.atom import energy_of
from .slopes import efforts, slope, slope_at
from .symmetry import symmetries

_STEPS_PER_NODE = 5
_LEVELS = 13
_WHOLE_LEVELS = 3
_SLOPE_TOLERANCE = 0.05
_LEAST_DIGITS = 12
_BATCH = 8
_SHARP = 1000
_MAX_SAMPLES = 200_000

Terms = Sequence[tuple[int, int]]
"""A sum of curves, as (index, coefficient): one curve, its negative, or the gap between two."""


@dataclass(frozen=True)
class Sample:
    """The perturbed roots at one R by symmetry and by rising ν, and their slopes dε/dR."""

    R: Fraction
    roots: tuple[Root, ...]
    slopes: tuple[Value, ...]
    symmetries: tuple[str, ...]

    def only(self, indices: Sequence[int]) -> "Sample":
        parts: Any = ([x[i] for i in indices] for x in (self.roots, self.slopes, self.symmetries))
        roots, slopes, symmetries = map(tuple, parts)
        return Sample(self.R, roots, slopes, symmetries)

    def of_symmetry(self, name: str) -> list[int]:
        return [i for i, own in enumerate(self.symmetries) if own == name]

    def neighbours(self) -> list[int]:
        """Each i for which the curves i and i + 1 have one symmetry, and so do not cross."""
        return [i for i, (a, b) in enumerate(pairwise(self.symmetries)) if a == b]

    def height(self, terms: Terms) -> Fraction:
        return sum((c * self.roots[i].energy.midpoint for i, c in terms), Fraction(0))

    def slope(self, terms: Terms) -> Fraction:
        return sum((c * self.slopes[i].midpoint for i, c in terms), Fraction(0))

    def trend(self, terms: Terms) -> int:
        """The sign of the slope of a sum if that is proved, and otherwise 0."""
        slope = self.slope(terms)
        doubt = sum(self.slopes[i].upper - self.slopes[i].lower for i, _ in terms) / 2
        return (slope > doubt) - (slope < -doubt)


def _sharp_difference(a: Value, b: Value) -> bool:
    return abs(a.midpoint - b.midpoint) > _SHARP * (a.upper - a.lower + b.upper - b.lower)


def sample(problem: Problem, settings: Settings, R: Fraction) -> Sample:
    """Slopes are refined until those of neighbouring curves are told apart."""
    spectrum, entries = Spectrum(problem, settings, R), []
    for root in distinct(isolated(spectrum)):
        root.refine(next(efforts(spectrum))[0] + 16)
        certified(spectrum, root)
        tilt = slope(spectrum, root)
        entries += [(name, count, root, tilt) for name, count in symmetries(spectrum, root).items()]
    entries.sort(key=lambda entry: entry[0])
    names, slopes = tuple(x[0] for x in entries), [x[3] for x in entries]
    for i in (i for i, (a, b) in enumerate(pairwise(names)) if a == b):
        for bits, enough in efforts(spectrum):
            if enough or _sharp_difference(slopes[i], slopes[i + 1]):
                break
            for j in (i, i + 1):
                finer = slope_at(spectrum, entries[j][2], 2 * bits)
                slopes[j] = slopes[j] if finer is None else finer
    roots = (
        replace(certified(spectrum, root), multiplicity=count) for _, count, root, _ in entries
    )
    return Sample(R, tuple(roots), tuple(slopes), names)


def read_range(problem: Problem, settings: Settings, R: Any) -> tuple[Fraction, Fraction]:
    """A range of R, as "low:high" or a pair. A step after a third colon is not needed, or used."""
    if settings.coordinate == "scale" and R == 1:
        raise InputError("R: is missing; give a range of R or of the angle, like 1100:1400")
    if isinstance(R, str) and R.count(":") == 2:
        R = R.rpartition(":")[0]
        reason = "the step is not used, since the grid refines itself; `curves` keeps to a grid"
        warn_unused(settings.coordinate, reason)
    lower, upper = interval(R, settings.coordinate)
    if settings.coordinate == "angle" and upper > 180:
        raise InputError("angle: beyond 180 degrees the curves repeat themselves; stop there")
    for passing in passing_places(settings.geometry, lower, upper):
        read_R(problem, settings, passing, nearest=False)
    return read_R(problem, settings, lower), read_R(problem, settings, upper, nearest=False)


def natural_step(settings: Settings, R: Fraction) -> Fraction:
    """A power of two that is a fraction of the distance between nodes of the Rydberg wave."""
    nu, turning = settings.nu[1], settings.coordinate == "angle"
    r = min(settings.distances(R)) if turning else R
    momentum = sqrt(abs(k_squared(r, nu)) + 1 / (4 * nu**2))
    step = min(pi / momentum / _STEPS_PER_NODE, float(r) / 8)
    return Fraction(2) ** floor(log2(degrees(step / r) if turning else step))


def _first_grid(settings: Settings, lower: Fraction, upper: Fraction) -> list[Fraction]:
    widest = Fraction(2) ** floor(log2((upper - lower) / 4))
    grid = [lower]
    while grid[-1] < upper:
        step = min(natural_step(settings, grid[-1]), widest)
        grid.append(min((grid[-1] // step + 1) * step, upper))
    return grid


def _cubic_errors(a: Sample, m: Sample, b: Sample, terms: Terms) -> tuple[float, float]:
    """How far the cubic through the outer samples misses the middle one, in height and slope."""
    h, start, end = b.R - a.R, a.height(terms), b.height(terms)
    before, after = a.slope(terms), b.slope(terms)
    height = (start + end) / 2 + h * (before - after) / 8 - m.height(terms)
    tilt = 3 * (end - start) / (2 * h) - (before + after) / 4 - m.slope(terms)
    return abs(float(height)), abs(float(tilt))


def _predictable(a: Sample, m: Sample, b: Sample, terms: Terms) -> bool:
    """Whether a cubic describes the sum so well that it can hide neither an extremum nor a zero."""
    height_error, slope_error = _cubic_errors(a, m, b, terms)
    error = slope_error + 4 * height_error / float(b.R - a.R)
    if error > _SLOPE_TOLERANCE * max(abs(float(x.slope(terms))) for x in (a, m, b)):
        return False
    for left, right in ((a, m), (m, b)):
        h, start = float(right.R - left.R), float(left.height(terms))
        s0, s1 = float(left.slope(terms)), float(right.slope(terms))
        chord = float(right.height(terms) - left.height(terms)) / h
        c2, c3 = 3 * chord - 2 * s0 - s1, s0 + s1 - 2 * chord
        for t in (j / 8 for j in range(1, 8)):
            tilt = s0 + t * (2 * c2 + 3 * t * c3)
            if (s0 > 0) == (s1 > 0) and (tilt if s0 > 0 else -tilt) < error / 4:
                return False
            if len(terms) == 2 and start + h * t * (s0 + t * (c2 + t * c3)) < 4 * height_error:
                return False
    return True


def shape_is_resolved(a: Sample, m: Sample, b: Sample) -> bool:
    """The test for finding every extremum of each curve, and of each gap."""
    sums = [[(i, 1)] for i in range(len(m.roots))] + [[(i, -1), (i + 1, 1)] for i in m.neighbours()]
    return all(_predictable(a, m, b, terms) for terms in sums)


def energy_is_resolved(tolerance: float, zero: Fraction, a: Sample, m: Sample, b: Sample) -> bool:
    """The test for interpolating each curve to `tolerance` hartree, or 1e-6 of its shift.

    Including the middle sample divides the error of a cubic by 16.
    """
    for i in range(len(m.roots)):
        height, tilt = _cubic_errors(a, m, b, [(i, 1)])
        allowed = max(tolerance, 1e-6 * abs(float(m.height([(i, 1)]) - zero)))
        if height + tilt * float(b.R - a.R) / 8 > 16 * allowed:
            return False
    return True


def _staying(window: Interval, x: Sample, reach: Fraction) -> list[int]:
    """The curves that will not pass an end of the window within `reach`."""
    lower, upper = map(energy_of, window)
    moves = (abs(slope.midpoint) * reach for slope in x.slopes)
    energies = (energy_of(root.nu.midpoint) for root in x.roots)
    pairs = enumerate(zip(energies, moves, strict=True))
    return [i for i, (energy, move) in pairs if lower + move < energy < upper - move]


def _smoothness(problem: Problem, settings: Settings, a: Sample, b: Sample) -> list[int]:
    """`Molecule.smoothness` along each curve between two samples."""
    molecule, pairs = molecule_for(problem, settings, a.R), zip(a.roots, b.roots, strict=True)
    with precision(64):
        boxes = (span(*sorted((x.nu.midpoint, y.nu.midpoint))) for x, y in pairs)
        return [molecule.smoothness(nu, span(a.R, b.R)) for nu in boxes]


def adaptive_samples(
    problem: Problem,
    settings: Settings,
    limits: tuple[Fraction, Fraction],
    runner: Runner,
    resolved: Callable[[Sample, Sample, Sample], bool] = shape_is_resolved,
    kinks: bool = True,
) -> list[Sample]:
    """Samples by rising R. Intervals are halved until `resolved`, or up to 13 times.

    After a few times, only that half is kept in which a curve leaves the window. Without `kinks`
    the same goes for k = 0, and other kinks are let be.
    """
    settings = replace(settings, digits=max(settings.digits, _LEAST_DIGITS))
    samples: dict[Fraction, Sample] = {}
    runner = runner.part(0.7, passes=4)

    def compute(grid: list[Fraction]) -> None:
        found = runner.map(partial(sample, problem, settings), grid, _BATCH)
        samples.update(zip(grid, found, strict=True))

    def fine(a: Sample, m: Sample, b: Sample) -> bool:
        return a.symmetries == m.symmetries == b.symmetries and resolved(a, m, b)

    def unresolved(a: Sample, m: Sample, b: Sample, level: int) -> list[tuple[Sample, Sample]]:
        halves = [(a, m), (m, b)]
        if fine(a, m, b):
            return []
        if level < _WHOLE_LEVELS:
            return halves
        if a.symmetries == m.symmetries == b.symmetries:
            if kinks:
                return halves
            orders = [_smoothness(problem, settings, *half) for half in halves]
            wanted = [half for half, order in zip(halves, orders, strict=True) if 0 in order]
            smooth = [i for i, both in enumerate(zip(*orders, strict=True)) if min(both) == 2]
            a, m, b = (x.only(smooth) for x in (a, m, b))
        else:
            wanted = [(x, y) for x, y in halves if x.symmetries != y.symmetries]
            reach = 2 * (b.R - a.R)
            a, m, b = (x.only(_staying(settings.nu, x, reach)) for x in (a, m, b))
        return wanted if fine(a, m, b) else halves

    grid = _first_grid(settings, *limits)
    compute(grid)
    intervals = list(pairwise(grid))
    for level in range(_LEVELS):
        if len(samples) + len(intervals) > _MAX_SAMPLES:
            raise CertificationError(f"the curves need over {_MAX_SAMPLES} samples; narrow R or nu")
        compute([(a + b) / 2 for a, b in intervals])
        triples = [(samples[a], samples[(a + b) / 2], samples[b]) for a, b in intervals]
        intervals = [(a.R, b.R) for triple in triples for a, b in unresolved(*triple, level)]
    # Where curves happen to meet, a sample has no slope of each, and would only break them.
    return [
        x for R, x in sorted(samples.items()) if R in limits or all(y.settled for y in x.slopes)
    ]


def links(samples: Sequence[Sample]) -> Iterator[tuple[Sample, Sample, dict[int, int]]]:
    """For each pair of neighbouring samples, which root of the first continues as which.

    Curves of one symmetry do not cross, so they are joined in their order. Where the count
    changes, a curve has left the window or folded, and the slopes tell which.
    """
    for a, b in pairwise(samples):
        pairs: dict[int, int] = {}
        for name in set(a.symmetries):
            first, second = a.of_symmetry(name), b.of_symmetry(name)
            if len(first) == len(second):
                pairs.update(zip(first, second, strict=True))
            elif len(first) < len(second):
                pairs.update(_continued(a, first, b, second))
            else:
                pairs.update((i, j) for j, i in _continued(b, second, a, first))
        yield a, b, pairs


def _continued(
    few: Sample, own: list[int], many: Sample, others: list[int]
) -> list[tuple[int, int]]:
    expected = [few.height([(i, 1)]) + (many.R - few.R) * few.slope([(i, 1)]) for i in own]
    pairs = align(sorted(expected), [many.height([(j, 1)]) for j in others])
    return [(own[i], others[j]) for i, j in pairs]
