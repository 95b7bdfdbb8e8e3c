"""Whether a cubic describes the curves between two samples, judged by a third in the middle."""

from itertools import pairwise
from typing import NamedTuple

from .sample import Sample, Terms

_SLOPE_TOLERANCE = 0.05


class _Stretch(NamedTuple):
    """A sum at three samples `h` apart, in doubles: heights above the middle one, and slopes."""

    h: float
    middle: float
    heights: tuple[float, float, float]
    slopes: tuple[float, ...]

    @classmethod
    def of(cls, a: Sample, m: Sample, b: Sample, terms: Terms) -> "_Stretch":
        middle = m.height(terms)
        heights = float(a.height(terms) - middle), 0.0, float(b.height(terms) - middle)
        slopes = tuple(float(x.slope(terms)) for x in (a, m, b))
        return cls(float(m.R - a.R), float(middle), heights, slopes)

    def cubic_errors(self) -> tuple[float, float]:
        """How far the cubic through the outer samples misses the middle one, and its slope."""
        (start, _, end), (before, own, after) = self.heights, self.slopes
        height = (start + end) / 2 + self.h * (before - after) / 4
        return abs(height), abs(0.75 * (end - start) / self.h - (before + after) / 4 - own)


def _predictable(a: Sample, m: Sample, b: Sample, terms: Terms) -> bool:
    """Whether a cubic describes the sum so well that it can hide neither an extremum nor a zero."""
    h, middle, heights, slopes = stretch = _Stretch.of(a, m, b, terms)
    height_error, slope_error = stretch.cubic_errors()
    error = slope_error + 2 * height_error / h
    if error > _SLOPE_TOLERANCE * max(map(abs, slopes)):
        return False
    for (start, end), (s0, s1) in zip(pairwise(heights), pairwise(slopes), strict=True):
        chord = (end - start) / h
        c2, c3 = 3 * chord - 2 * s0 - s1, s0 + s1 - 2 * chord
        for t in (j / 8 for j in range(1, 8)):
            tilt = s0 + t * (2 * c2 + 3 * t * c3)
            if (s0 > 0) == (s1 > 0) and (tilt if s0 > 0 else -tilt) < error / 4:
                return False
            height = middle + start + h * t * (s0 + t * (c2 + t * c3))
            if len(terms) == 2 and height < 4 * height_error:
                return False
    return True


def shape_is_resolved(a: Sample, m: Sample, b: Sample) -> bool:
    """The test for finding every extremum of each curve, and of each gap."""
    sums = [[(i, 1)] for i in range(len(m.roots))] + [[(i, -1), (i + 1, 1)] for i in m.neighbours()]
    return all(_predictable(a, m, b, terms) for terms in sums)
