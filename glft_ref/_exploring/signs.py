"""Following the states along R, so that each keeps its sign. It is an estimate.

A state is known by its amplitudes: the unit vector of its decaying waves beyond the perturber. Its
sign is continuous if that vector has a positive overlap with the one at the next R. That can be
told only if the step is short and jumps no avoided crossing, so samples are added until it is.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from .._engine.refine import Isolated
from .._errors import CertificationError
from .._numerics.arrays import Array
from .._numerics.balls import log2, midpoint, precision
from .._problem.exact import brief
from .._problem.problem import Problem
from .._roots.settings import Settings
from .._roots.solve import isolated
from .._roots.spectrum import Spectrum, distinct
from .normalized import Normalized, normalized
from .steps import natural_step
from .symmetry import symmetries

Amplitudes = dict[str, float]

MAX_SAMPLES = 200_000

_BITS = 112
_LEAST_OVERLAP = 0.5
_EDGE_STEP = Fraction(1, 8)
_FOLD_STEP = Fraction(1, 2**10)
_LEAST_STEP = Fraction(1, 2**170)
"""These three are in natural steps: where a state enters or leaves, at a fold, and anywhere."""


class Frame(NamedTuple):
    """The distinct perturbed states at one R, by rising ν. Those of one `kind` do not cross."""

    R: Fraction
    nus: list[Fraction]
    kinds: list[str]
    amplitudes: list[Amplitudes]


class Link(NamedTuple):
    """For each state of a frame, its index in the next frame and the sign of their overlap.

    `cuts` are where to look first. There are none if the link is `clear`, or if it is too short.
    """

    pairs: dict[int, tuple[int, int]]
    clear: bool
    cuts: list[Fraction]


class Place(NamedTuple):
    """The number of a state's curve, and the factor ±1 that makes the state continuous."""

    curve: int
    sign: int


def amplitudes_of(spectrum: Spectrum, state: Normalized) -> Amplitudes:
    """Of the state as it is given. A multiple root has none."""
    if len(state.vectors) > 1 or not all(x.is_finite() for x in state.vectors[0]):
        return {}
    nu, c = state.nu.mid(), [x.mid() for x in state.vectors[0]]
    for factor in (1, 2, 4, 8):
        with precision(factor * (state.bits + 3 * int(float(nu)))):  # The ladder in l loses bits.
            found = spectrum.molecule.far_amplitudes(nu, c)
        if np.isfinite(list(found.values())).all():
            return {str(name): x for name, x in found.items()}
    raise CertificationError(f"the sign of a state at R = {brief(spectrum.R)} could not be told")


def kind_of(spectrum: Spectrum, root: Isolated) -> str:
    return str(sorted(symmetries(spectrum, root).items()))


def frame(problem: Problem, settings: Settings, R: Fraction) -> Frame:
    """Only what is needed to follow the states."""
    spectrum = Spectrum(problem, settings, R)
    found = isolated(spectrum)
    for root in found:
        root.refine(_BITS)
    roots = list(distinct(found))
    gaps = [b - a for a, b in pairwise(x.refine(_BITS)[0] for x in roots) if a < b]
    bits = max(_BITS - 16, 48 - 2 * log2(min(gaps, default=Fraction(1))))
    states = [normalized(root, bits) for root in roots]
    return Frame(
        R,
        [midpoint(state.nu) for state in states],
        [kind_of(spectrum, root) for root in roots],
        [amplitudes_of(spectrum, state) for state in states],
    )


def _overlaps(a: Frame, b: Frame) -> Array:
    """1 between multiple roots, and 0 between states so far apart that they only look alike."""
    names = sorted({name for x in (*a.amplitudes, *b.amplitudes) for name in x})
    first, second = (
        np.array([[*(x.get(name, 0) for name in names), not x] for x in side.amplitudes], float)
        for side in (a, b)
    )
    near = abs(np.subtract.outer(np.array(a.nus, float), np.array(b.nus, float))) < 0.5
    return first @ second.T * near


def _best_pairs(size: Array, first: list[int], second: list[int]) -> list[tuple[int, int]]:
    """The pairs, in order, that have the most overlap."""
    best: list[tuple[float, list[tuple[int, int]]]] = [(0.0, [])] * (len(second) + 1)
    for i in first:
        row = [best[0]]
        for place, j in enumerate(second):
            options = [row[-1], best[place + 1]]
            if size[i, j] > _LEAST_OVERLAP:
                options.append((best[place][0] + size[i, j], [*best[place][1], (i, j)]))
            row.append(max(options))
        best = row
    return best[-1][1]


def _swaps(a: Frame, b: Frame, size: Array, pairs: list[tuple[int, int]]) -> list[Fraction]:
    """For neighbours that have changed places, the share of the step at which they did."""
    shares = []
    for (i, j), (k, l) in pairwise(pairs):
        if 4 * (2 - size[i, l] - size[k, j]) + 1e-12 < 2 - size[i, j] - size[k, l]:
            before, after = a.nus[k] - a.nus[i], b.nus[l] - b.nus[j]
            shares.append(before / (before + after))
    return shares


def link(settings: Settings, a: Frame, b: Frame) -> Link:
    """Which state of `a` continues as which of `b`, at a larger R."""
    width = b.R - a.R
    steps = width / natural_step(settings, a.R)
    overlaps = _overlaps(a, b) if a.nus and b.nus else np.zeros((0, 0))
    size, pairs, shares, clear, least = abs(overlaps), [], [], True, Fraction(1)
    for kind in {*a.kinds, *b.kinds}:
        first, second = ([i for i, x in enumerate(side.kinds) if x == kind] for side in (a, b))
        even = len(first) == len(second)
        own = list(zip(first, second, strict=True)) if even else _best_pairs(size, first, second)
        swaps = _swaps(a, b, size, own)
        alike = all(size[pair] > _LEAST_OVERLAP for pair in own)
        if swaps or not alike or len(own) < min(len(first), len(second)):
            clear, least = False, min(least, _LEAST_STEP if even or swaps else _FOLD_STEP)
        elif not even:
            many, side = (first, 0) if len(first) > len(second) else (second, 1)
            kept = [many.index(pair[side]) for pair in own]
            at_edge = not kept or kept[-1] - kept[0] < len(kept)
            least = min(least, _EDGE_STEP if at_edge else _FOLD_STEP)
        pairs += own
        shares += swaps
    cuts = [a.R + width / 2] * (steps > least)
    if cuts and shares:
        # Straight diabats place the crossing to about the square of the step.
        reach = Fraction(2) ** log2(width * min(steps, Fraction(1, 32)))
        centres = (round((a.R + width * share) / reach * 4) * reach / 4 for share in shares)
        cuts = [R for x in centres for R in (x - reach, x + reach) if a.R < R < b.R]
    signs = {i: (j, 1 if overlaps[i, j] >= 0 else -1) for i, j in pairs}
    return Link(signs, clear, cuts)


def steps_between(
    settings: Settings, lower: Fraction, upper: Fraction, size: int
) -> list[Fraction]:
    """From `lower` to `upper`, both included, at most `size` natural steps apart."""
    grid = [lower]
    while upper - grid[-1] > (step := size * natural_step(settings, grid[-1])):
        grid.append((grid[-1] // step + 1) * step)
    return [*grid, upper]


def filled(
    settings: Settings, given: Iterable[Frame], compute: Callable[[list[Fraction]], list[Frame]]
) -> list[Frame]:
    """The frames by rising R, with as many between them as it takes to follow the states."""
    frames = {x.R: x for x in given}
    steps = [steps_between(settings, a, b, 1) for a, b in pairwise(sorted(frames))]
    while steps:
        wanted = sorted({R for step in steps for R in step} - set(frames))
        if len(frames) + len(wanted) > MAX_SAMPLES:
            raise CertificationError(f"the signs need over {MAX_SAMPLES} samples; narrow R or nu")
        frames.update(zip(wanted, compute(wanted), strict=True))
        steps = [
            sorted({a, *cuts, b})
            for step in steps
            for a, b in pairwise(step)
            if (cuts := link(settings, frames[a], frames[b]).cuts)
        ]
    return [frames[R] for R in sorted(frames)]


def followed(frames: Sequence[Frame], links: Sequence[Link]) -> list[list[Place]]:
    """The place of each state of each frame. A curve starts with the sign that it is given."""
    numbers = count()
    places = [[Place(next(numbers), 1) for _ in frames[0].nus]]
    for after, step in zip(frames[1:], links, strict=True):
        old = places[-1]
        known = {j: Place(old[i].curve, old[i].sign * sign) for i, (j, sign) in step.pairs.items()}
        places.append([known.get(j) or Place(next(numbers), 1) for j in range(len(after.nus))])
    return places
