"""Cut a window into segments, on each of which the roots can be counted.

Postconditions of `isolate`, provided that the models are true:

- it lists every root in the window outside the undecided intervals, as often as its multiplicity;
- it lists nothing else, and the roots come in rising order.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

from flint import arb, arb_series

from .._errors import CertificationError
from .._numerics.balls import UNIT, Interval, ball, centre_and_radius, log2, merged, precision
from . import folds
from .border import Border
from .count import Counter
from .direction import DirectionTest, enclosures
from .interface import Budget, SecularMatrix
from .model import CLEARANCE, REACH, Model, Panel
from .refine import Isolated, Segment

_FIRST_ACCURACY = 28
_HOPEFUL_STEPS = 96
"""If a search takes more, its model may be to blame."""
_MIN_SPARE_BITS = 4096
_FOLD_DEPTH = 9
_EDGE_BITS = 42

# Off centre and off the ends, since roots and poles like to sit on round numbers.
_CUT = Fraction(67, 128)
_OVERHANG = Fraction(1021, 2**30)


class _Piece(NamedTuple):
    """An interval that is decided. A direction of 0 means one simple root at most."""

    lower: Fraction
    upper: Fraction
    model: Model
    border: Border
    direction: int

    def continues_as(self, other: "_Piece") -> bool:
        alike = (self.direction, self.border) == (other.direction, other.border)
        return alike and self.direction != 0 and self.upper == other.lower


def isolate(
    matrix: SecularMatrix, lower: Fraction, upper: Fraction, budget: Budget
) -> tuple[list[Isolated], list[Interval]]:
    """The roots from `lower` to `upper`, and the intervals that stayed undecided."""
    found: list[Isolated] = []
    undecided: list[Interval] = []
    for ends in panels(matrix, lower, upper):
        search = _Search(Panel.of(matrix, *ends), budget)
        for segment in search.segments():
            found += segment.roots()
        undecided += search.undecided
    for edge, side, outermost in ((lower, -1, 0), (upper, 1, -1)):
        while found and not _within(found[outermost], edge, side, budget):
            if (ends := found.pop(outermost).enclosure())[0] <= edge <= ends[1]:
                undecided.append(ends)
    clipped = ((max(a, lower), min(b, upper)) for a, b in undecided if a <= upper and lower <= b)
    return found, merged(clipped)


def panels(matrix: SecularMatrix, lower: Fraction, upper: Fraction) -> tuple[Interval, ...]:
    """They overhang the window a little, since a pole may lie exactly on its edge."""
    return _panels(lower, upper, matrix.lowest, matrix.widest)


@lru_cache(maxsize=16)
def _panels(
    lower: Fraction, upper: Fraction, lowest: Fraction, widest: Fraction
) -> tuple[Interval, ...]:
    count, found = ceil((upper - lower) / widest), []
    overhang = min(_OVERHANG, (lower - lowest) / 4)
    grid = 2 ** (20 - log2(overhang))
    start, end = lower - overhang, upper + overhang * Fraction(9, 7)
    cuts = (
        Fraction(floor((start + (end - start) * i / count) * grid), grid) for i in range(count + 1)
    )
    for a, b in pairwise(cuts):
        while REACH * (b - a) / 2 > CLEARANCE * ((a + b) / 2 - lowest):
            middle = Fraction(floor((a + (a - lowest) / 2) * grid), grid)
            found.append((a, middle))
            a = middle
        found.append((a, b))
    return tuple(found)


def _within(root: Isolated, edge: Fraction, side: int, budget: Budget) -> bool:
    """Whether the root is proved to lie inside the window's edge on that side."""
    root.step_aside(side)
    bits = 0
    while (ends := root.enclosure())[0] <= edge <= ends[1]:
        if bits >= budget.bits:
            return False
        bits = min(max(2 * bits, _EDGE_BITS), budget.bits)
        root.narrow(bits)
    return (edge < ends[0]) if side < 0 else (ends[1] < edge)


class _Search:
    """Bisection on one panel, until each part passes a test or the budget is spent."""

    def __init__(self, panel: Panel, budget: Budget) -> None:
        self._panel, self._budget = panel, budget
        self._spare_bits = max(2 * budget.bits, _MIN_SPARE_BITS)
        self.undecided: list[Interval] = []

    def segments(self) -> Iterator[Segment]:
        """The runs of pieces that touch and have one direction, and so can be counted at once."""
        runs: list[list[_Piece]] = []
        for piece in self._pieces():
            if runs and runs[-1][-1].continues_as(piece):
                runs[-1].append(piece)
            else:
                runs.append([piece])
        for run in runs:
            first, ends = run[0], (run[0].lower, run[-1].upper)
            model = min((piece.model for piece in run), key=lambda x: x.accuracy)
            counter = Counter(self._panel, first.border, self._spare_bits)
            segment = Segment.counted(counter, model, ends, first.direction)
            if segment is None:
                self.undecided.append(ends)
            else:
                yield segment

    def _pieces(self) -> Iterator[_Piece]:
        lower, upper = self._panel.ends
        limit = self._budget.bits
        stack = [(lower, upper, Model(self._panel, lower, upper, min(_FIRST_ACCURACY, limit)))]
        for step in range(self._budget.steps):
            if not stack:
                return
            lower, upper, model = stack.pop()
            with precision(model.bits):
                outcome = self._examine(lower, upper, model)
            hopeful = step < _HOPEFUL_STEPS
            if isinstance(outcome, _Piece):
                yield outcome
            elif outcome is folds.Verdict.UNKNOWN and model.resolves(upper - lower, hopeful):
                cut = lower + _CUT * (upper - lower)
                grid = 2 ** (12 - log2(upper - lower))
                cut = Fraction(floor(cut * grid) | 1, grid)
                stack += [(cut, upper, model), (lower, cut, model)]
            elif outcome is not folds.Verdict.NO_ROOT and model.accuracy < limit:
                finer = Model(self._panel, lower, upper, min(2 * model.accuracy, limit))
                stack.append((lower, upper, finer))
            elif outcome is not folds.Verdict.NO_ROOT:
                self.undecided.append((lower, upper))
        self.undecided += [(lower, upper) for lower, upper, _ in stack]

    def _examine(self, lower: Fraction, upper: Fraction, model: Model) -> _Piece | folds.Verdict:
        matrix = self._panel.matrix
        centre, h = centre_and_radius(lower, upper)
        at_centre = matrix.phases(centre)
        anywhere = matrix.phases(arb_series([centre + h * UNIT, 1], prec=2))
        phases = [
            [arb_series([*enclosures(*pair, h)], prec=2) for pair in zip(here, there, strict=True)]
            for here, there in zip(at_centre, anywhere, strict=True)
        ]
        border = Border.suited_to(matrix.waves, [(n[0], d[0]) for n, d in phases])
        pairs = zip(
            border.ratios(at_centre), border.ratios([(n, d) for n, d in phases]), strict=True
        )
        ratios, slopes = zip(*(enclosures(*pair, h) for pair in pairs), strict=True)
        if not all(x.is_finite() for x in ratios):
            return folds.Verdict.UNKNOWN
        if not all(x.is_finite() for x in slopes):
            return self._without_slopes(lower, upper, model, border, ratios)
        if direction := DirectionTest(model, centre, h, border, ratios, slopes).direction():
            return _Piece(lower, upper, model, border, direction)
        if log2(upper - lower) > -_FOLD_DEPTH:
            return folds.Verdict.UNKNOWN
        verdict = folds.examine(model, centre, h, border)
        return _Piece(lower, upper, model, border, 0) if verdict is verdict.AT_MOST_ONE else verdict

    def _without_slopes(
        self,
        lower: Fraction,
        upper: Fraction,
        model: Model,
        border: Border,
        ratios: tuple[arb, ...],
    ) -> folds.Verdict:
        """At a branch point: there is no root if there is none with the ratios frozen anywhere.

        The count falls as a ratio rises, so it is enough to try them all low and all high.
        """
        centre, h = centre_and_radius(lower, upper)
        if not DirectionTest(model, centre, h, border, ratios, [arb(0)] * len(ratios)).direction():
            return folds.Verdict.UNKNOWN
        counter, counts = Counter(self._panel, border, 0), set()
        extremes = [x.lower() for x in ratios], [x.upper() for x in ratios]
        try:
            for x, frozen in ((lower, 0), (upper, 1), (lower, 1), (upper, 0)):
                counts.add(counter(ball(x), ratios=extremes[frozen]).value)
                if len(counts) > 1:
                    return folds.Verdict.UNKNOWN
        except CertificationError:
            return folds.Verdict.UNKNOWN
        return folds.Verdict.NO_ROOT
