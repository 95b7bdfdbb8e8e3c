"""Where a curve ends between two samples: it leaves the window, folds, or has a cusp at k = 0.

No cubic describes it there. Its slope says where to look next. Nothing rests on these estimates.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain

from flint import arb

from .._molecules.molecule import Molecule
from .._numerics.balls import ball, precision, span
from .._problem.problem import Problem
from .._roots.settings import Settings
from .._roots.spectrum import molecule_for
from .sample import Sample, links
from .steps import nu_change

_CAUTION = 63 / 64
"""Of the way to an end that a step takes, so that the curve is still there."""
_SHORT = 2**30


def _smoothness(molecule: Molecule, a: Sample, b: Sample, pairs: dict[int, int]) -> dict[int, int]:
    """`Molecule.smoothness` along each curve of `a` that continues in `b`."""
    with precision(64):
        ends = {i: sorted((a.roots[i].nu.lower, b.roots[j].nu.lower)) for i, j in pairs.items()}
        return {i: molecule.smoothness(span(*nu), span(a.R, b.R)) for i, nu in ends.items()}


def _moves(x: Sample, way: Fraction) -> list[Fraction]:
    """By how much each ν changes along its tangent."""
    pairs = zip(x.roots, x.slopes, strict=True)
    return [nu_change(root.nu, slope.midpoint, way) for root, slope in pairs]


def _imaginary(momenta: Iterable[arb]) -> list[bool]:
    return [k2 < 0 for k2 in momenta]


class Ends:
    """Of the curves of one request. With `cusps`, k = 0 counts as an end."""

    def __init__(self, problem: Problem, settings: Settings, cusps: bool) -> None:
        self._settings, self._cusps = settings, cusps
        self._molecule = lru_cache(maxsize=8)(partial(molecule_for, problem, settings))

    def _momenta(self, x: Sample, way: Fraction = Fraction(0)) -> list[list[arb]]:
        """k² for each curve and perturber, this far along the tangents."""
        molecule = self._molecule(x.R)
        with precision(128):
            nus = (y.nu.midpoint + move for y, move in zip(x.roots, _moves(x, way), strict=True))
            return [molecule.momenta(ball(nu), ball(x.R + way)) for nu in nus]

    def _signs(self, x: Sample) -> list[bool]:
        return _imaginary(chain(*self._momenta(x)))

    def _at_the_edge(self, a: Sample, b: Sample, unit: Fraction) -> bool:
        """Whether the one curve that ends is within `unit` of leaving the window."""
        end, start = sorted((a, b), key=lambda x: len(x.roots))
        moves = _moves(start, unit if start is a else -unit)
        nus = (x.nu.midpoint + move for x, move in zip(start.roots, moves, strict=True))
        lower, upper = self._settings.nu
        return len(start.roots) - len(end.roots) == 1 and not all(lower < x < upper for x in nus)

    def between(self, a: Sample, b: Sample, unit: Fraction) -> bool:
        """Whether a curve ends between the two, at a place that is not yet known to `unit`."""
        if unit >= b.R - a.R:
            return False
        if a.symmetries != b.symmetries:
            return not self._at_the_edge(a, b, unit)
        if not self._cusps or self._signs(a) == self._signs(b):
            return False
        same = {i: i for i in range(len(a.roots))}
        return 0 in _smoothness(self._molecule(a.R), a, b, same).values()

    def others(self, a: Sample, m: Sample, b: Sample) -> tuple[Sample, Sample, Sample]:
        """With only the curves that pass all three, and with `cusps` have no kink of any kind."""
        (_, _, first), (_, _, second) = links([a, m, b])
        found = [(i, j, second[j]) for i, j in sorted(first.items()) if j in second]
        if self._cusps:
            left = _smoothness(self._molecule(a.R), a, m, first)
            right = _smoothness(self._molecule(m.R), m, b, second)
            found = [x for x in found if left[x[0]] == right[x[1]] == 2]
        a, m, b = (x.only([each[i] for each in found]) for i, x in enumerate((a, m, b)))
        return a, m, b

    def aim(self, a: Sample, b: Sample, unit: Fraction) -> Fraction:
        """A multiple of `unit` between the two, just short of where the first curve should end."""
        ways = [(x, y) for x, y in ((a, b), (b, a)) if len(x.roots) >= len(y.roots)]
        found = ((share, x.R, y.R) for x, y in ways for share in self._shares(x, y))
        share, start, end = min((x for x in found if 0 < x[0] < 1), default=(0.5, a.R, b.R))
        steps = round((start + (end - start) * Fraction(share * _CAUTION)) / unit)
        return min(max(steps, a.R // unit + 1), -(-b.R // unit) - 1) * unit

    def _shares(self, start: Sample, end: Sample) -> Iterator[float]:
        """At which part of the way each tangent at `start` comes to an end of some kind."""
        way, lost = end.R - start.R, len(start.roots) - len(end.roots)
        nus, moves = [x.nu.midpoint for x in start.roots], _moves(start, way)
        # Only at imaginary k is a tangent any guide to the cusp.
        momenta, ahead = self._momenta(start), self._momenta(start, way / _SHORT)
        for k2, after in zip(chain(*momenta), chain(*ahead), strict=True):
            if k2 < 0 and (self._cusps or lost):
                yield float(k2 / (k2 - after)) / _SHORT
        for nu, move in zip(nus, moves, strict=True) if lost % 2 else ():
            yield from (float((edge - nu) / move) for edge in self._settings.nu if move)
        for i in start.neighbours() if lost > 1 else ():
            opposite = start.roots[i].negative_norm != start.roots[i + 1].negative_norm
            alike = _imaginary(momenta[i]) == _imaginary(momenta[i + 1])
            if opposite and alike and (closing := moves[i] - moves[i + 1]):
                yield float((nus[i + 1] - nus[i]) / closing) / 2  # The gap is a square root.
