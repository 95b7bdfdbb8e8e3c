"""Avoided crossings: the local minima of the gap between neighbouring curves."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations
from pathlib import Path

from .._errors import InputError
from .._numerics.balls import log2, midpoint
from .._options import EXACT_ONLY, Grid, Positions, Progress, Range, Real, keywords, public
from .._problem.exact import Number, exact
from .._problem.masses import reduced_mass, usual_isotopes
from .._problem.problem import Problem, ProblemLike, as_problem
from .._problem.units import ATOMIC_SPEED_IN_M_PER_S
from .._roots.label import label
from .._roots.places import take_coordinate
from .._roots.settings import Settings, read_settings
from .._roots.solve import certified
from .._roots.spectrum import Spectrum
from .._sweeps.matching import align
from .._sweeps.runner import Runner, sweeping
from .coupling_point import exact_coupling
from .crossing_list import Crossing, Crossings, TrueCrossing
from .labels import LABEL_BITS, labels
from .minimum import Candidate, Kink, Minimum, minimize
from .sample import Sample, links
from .sampling import adaptive_samples
from .steps import natural_step, nu_change, part_of, read_range
from .symmetry import roots_of_symmetry
from .trace import Sampled
from .two_level import TwoLevel

RESOLUTION = "1e-60"

_HALVINGS = 40
_MARGIN = Fraction(1, 2**10)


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
            if a.symmetries[i] == a.symmetries[j]:
                continue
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
    model = TwoLevel.fitted(minimum)
    spread = Fraction(model.slopes[1] - model.slopes[0] if model else 0)
    for _ in range(_HALVINGS):
        spectrum = Spectrum(problem, replace(settings, digits=12), R, LABEL_BITS)
        expected = [
            nu.midpoint + nu_change(nu, slope, R - centre)
            for nu, slope in zip(minimum.nus, slopes, strict=True)
        ]
        # A part of the window is quicker, if it holds just these two.
        margin = _MARGIN + abs(nu_change(minimum.nus[0], spread, R - centre))
        found = roots_of_symmetry(spectrum, symmetry, part_of(settings.nu, expected, margin))
        if len(found) != 2:
            found = roots_of_symmetry(spectrum, symmetry)
        pairs = [j for _, j in align(expected, [midpoint(root.guess) for root in found])]
        if len(pairs) == 2 and pairs[1] == pairs[0] + 1:
            chosen = (found[j] for j in pairs)
            return tuple(
                label(spectrum.molecule, R, certified(spectrum, x), x.segment.counter.panel.ends)
                for x in chosen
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
    settings = read_settings(problem, **options)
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

    samples = adaptive_samples(problem, settings, limits, runner, kinks=False)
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
