"""Piecewise polynomials through balls, as numpy.interp and SciPy's CubicSpline define them."""

from collections.abc import Sequence
from itertools import pairwise

from flint import arb


def linear(x: Sequence[arb], y: Sequence[arb]) -> list[list[arb]]:
    """For each interval, the coefficients in rising powers of the distance from its start."""
    return [[y[i], (y[i + 1] - y[i]) / (x[i + 1] - x[i])] for i in range(len(x) - 1)]


def cubic(x: Sequence[arb], y: Sequence[arb]) -> list[list[arb]]:
    """The same for the not-a-knot spline through at least four points."""
    h = [b - a for a, b in pairwise(x)]
    chord = [slope for _, slope in linear(x, y)]
    # Rows (below, diagonal, above, right side) for half the second derivative at inner knots.
    rows = [
        [h[i], 2 * (h[i] + h[i + 1]), h[i + 1], 3 * (chord[i + 1] - chord[i])]
        for i in range(len(h) - 1)
    ]
    # The third derivative is continuous at the second and the last but one knot.
    first, last = h[0] / h[1], h[-1] / h[-2]
    rows[0][1] += h[0] * (1 + first)
    rows[0][2] -= h[0] * first
    rows[-1][1] += h[-1] * (1 + last)
    rows[-1][0] -= h[-1] * last
    for before, row in pairwise(rows):
        factor = row[0] / before[1]
        row[1] -= factor * before[2]
        row[3] -= factor * before[3]
    c = [rows[-1][3] / rows[-1][1]]
    for row in reversed(rows[:-1]):
        c.append((row[3] - row[2] * c[-1]) / row[1])
    c.reverse()
    c = [c[0] + first * (c[0] - c[1]), *c, c[-1] + last * (c[-1] - c[-2])]
    return [
        [y[i], chord[i] - h[i] * (2 * c[i] + c[i + 1]) / 3, c[i], (c[i + 1] - c[i]) / (3 * h[i])]
        for i in range(len(h))
    ]
