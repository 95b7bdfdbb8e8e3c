"""The rotation A to diabatic states, in doubles: dA/dR = -P A, for the couplings P."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from .._numerics.arrays import Array
from .coupling_grid import Panel, nodes

_GAUSS = 0.5 - 3**0.5 / 6, 0.5 + 3**0.5 / 6
_MOST_TURN = 0.02
"""In radians, in one step of the integration."""


def _through(values: Sequence[Array], t: float) -> Array:
    """The polynomial through equally spaced values, at the share t of their range."""
    x, places = t * (len(values) - 1), range(len(values))
    weights = [np.prod([(x - k) / (j - k) for k in places if k != j]) for j in places]
    return np.tensordot(weights, values, 1)


def _turn(P: Callable[[float], Array], start: float, end: float, steps: int) -> Array:
    """By Magnus's method of fourth order."""
    from scipy.linalg import expm

    h, total = (end - start) / steps, np.eye(len(P(start)))
    for step in range(steps):
        a, b = (-h * P(start + h * (step + x)) for x in _GAUSS)
        total = expm((a + b) / 2 + 3**0.5 / 12 * (b @ a - a @ b)) @ total
    return total


def _across(values: Sequence[Array], shares: Sequence[float]) -> list[tuple[Array, float]]:
    """From the start of a panel to each share of it: the rotation, and its error in radians.

    P is the quartic through the five values. The error is the most that two parabolas, with half
    the steps, have so far differed from that.
    """

    def rough(t: float) -> Array:
        return _through(values[:3], 2 * t) if t < 0.5 else _through(values[2:], 2 * t - 1)

    fine = coarse = np.eye(len(values[0]))
    found, error, speed = [], 0.0, max(float(np.linalg.norm(x, 2)) for x in values)
    for start, end in pairwise([0.0, *shares]):
        steps = 1 + int(speed * (end - start) / _MOST_TURN)
        fine = _turn(lambda t: _through(values, t), start, end, 2 * steps) @ fine
        coarse = _turn(rough, start, end, steps) @ coarse
        error = max(error, float(np.linalg.norm(fine - coarse, 2)))
        found.append((fine, error))
    return found


def rotations(
    panels: Sequence[Panel], P: Mapping[Fraction, Array], origin: Fraction
) -> dict[Fraction, tuple[Array, float]]:
    """A and its estimated error in radians, at each R of `P`. At `origin`, A is 1."""
    grid = sorted(P)
    found = {grid[0]: (np.eye(len(P[grid[0]])), 0.0)}
    doubt = 0.0  # That of the origin's panel, where errors do not simply subtract.
    for a, b in panels:
        inside = grid[bisect_right(grid, a) : bisect_left(grid, b) + 1]
        values = [P[R] * float(b - a) for R in nodes((a, b))]
        steps = _across(values, [float((R - a) / (b - a)) for R in inside])
        (start, before), error = found[a], steps[-1][1]
        for R, (turn, _) in zip(inside, steps, strict=True):
            found[R] = turn @ start, before + error
        doubt = error if a <= origin <= b else doubt
    back, base = found[origin]
    # Where a point lies before the origin, its own panel's error counts too.
    ends = [b for _, b in panels]
    result = {}
    for R, (A, error) in found.items():
        earlier = found[panels[bisect_left(ends, R)][0]][1]
        result[R] = A @ back.T, (max(error - base, base - earlier) + doubt) * (origin != R)
    return result
