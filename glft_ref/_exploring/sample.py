"""The roots and their slopes at one R, and which of them continue at the next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from itertools import pairwise
from operator import add
from typing import Any

from .._numerics.balls import bits_for
from .._numerics.value import Value
from .._problem.problem import Problem
from .._roots.results import Root
from .._roots.settings import Settings
from .._roots.solve import certified, isolated
from .._roots.spectrum import Spectrum, distinct
from .._sweeps.matching import align
from .slopes import SLOPE_GUARD, efforts, slope, slope_at
from .symmetry import symmetries

_SHARP = 1000

Terms = Sequence[tuple[int, int]]
"""A sum of curves, as (index, sign): one curve, its negative, or the gap between two."""


@dataclass(frozen=True)
class Sample:
    """The perturbed roots at one R by symmetry and by rising ν, and their slopes dε/dR."""

    R: Fraction
    roots: tuple[Root, ...]
    slopes: tuple[Value, ...]
    symmetries: tuple[str, ...]
    labels: tuple[str, ...] = ()
    """Only if they were asked for."""

    def only(self, indices: Sequence[int]) -> "Sample":
        parts: Any = ([x[i] for i in indices] for x in (self.roots, self.slopes, self.symmetries))
        roots, slopes, symmetries = map(tuple, parts)
        return Sample(self.R, roots, slopes, symmetries)

    def of_symmetry(self, name: str) -> list[int]:
        return [i for i, own in enumerate(self.symmetries) if own == name]

    def neighbours(self) -> list[int]:
        """Each i for which the curves i and i + 1 have one symmetry, and so do not cross."""
        return [i for i, (a, b) in enumerate(pairwise(self.symmetries)) if a == b]

    @cached_property
    def _middles(self) -> tuple[list[Fraction], list[Fraction]]:
        return [x.energy.midpoint for x in self.roots], [x.midpoint for x in self.slopes]

    def height(self, terms: Terms) -> Fraction:
        return _combined(self._middles[0], terms)

    def slope(self, terms: Terms) -> Fraction:
        return _combined(self._middles[1], terms)

    def trend(self, terms: Terms) -> int:
        """The sign of the slope of a sum if that is proved, and otherwise 0."""
        slope = self.slope(terms)
        doubt = sum(self.slopes[i].upper - self.slopes[i].lower for i, _ in terms) / 2
        return (slope > doubt) - (slope < -doubt)


def _combined(values: Sequence[Fraction], terms: Terms) -> Fraction:
    return reduce(add, (values[i] if c > 0 else -values[i] for i, c in terms))


def _sharp_difference(a: Value, b: Value) -> bool:
    return abs(a.midpoint - b.midpoint) > _SHARP * (a.upper - a.lower + b.upper - b.lower)


def sample(problem: Problem, settings: Settings, R: Fraction) -> Sample:
    """Slopes are refined until those of neighbouring curves are told apart."""
    spectrum, entries = Spectrum(problem, settings, R, bits_for(settings.digits) + 48), []
    for root in distinct(isolated(spectrum)):
        root.refine(next(efforts(spectrum, SLOPE_GUARD))[0] + 16)
        if root.cluster > 1:
            certified(spectrum, root)  # That parts it from its neighbours, if they differ.
        tilt = slope(spectrum, root)
        entries += [(name, root, count, tilt) for name, count in symmetries(spectrum, root).items()]
    entries.sort(key=lambda entry: entry[0])
    names, slopes = tuple(x[0] for x in entries), [x[3] for x in entries]
    for i in (i for i, (a, b) in enumerate(pairwise(names)) if a == b):
        for bits, enough in efforts(spectrum, SLOPE_GUARD):
            if enough or _sharp_difference(slopes[i], slopes[i + 1]):
                break
            for j in (i, i + 1):
                finer = slope_at(spectrum, entries[j][1], 2 * bits)
                slopes[j] = slopes[j] if finer is None else finer
    # Only now are the enclosures as sharp as the slopes, which a very flat curve needs.
    roots = (replace(certified(spectrum, root), multiplicity=n) for _, root, n, _ in entries)
    return Sample(R, tuple(roots), tuple(slopes), names)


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
