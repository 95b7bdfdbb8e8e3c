"""Grids that refine themselves until cubics interpolate a function. The errors are estimated."""

from collections.abc import Callable

import numpy as np

from .arrays import Array

_MOST_POINTS = 20_000


def cubic_errors(x: Array, y: Array) -> Array:
    """How far a cubic may miss the middle of each interval, from fourth divided differences."""
    if len(x) < 5:
        return np.full(len(x) - 1, np.inf)
    for order in range(1, 5):
        y = np.diff(y) / (x[order:] - x[:-order])
    fourth, index = np.pad(abs(y), 2, mode="edge"), np.arange(len(x) - 1)
    nodes = x[(index - 1).clip(0, len(x) - 4)[:, None] + np.arange(4)]
    distances = abs(nodes - (x[:-1] + x[1:])[:, None] / 2).prod(1)
    return np.maximum(fourth[:-1], fourth[1:]) * distances


def refined(
    function: Callable[[Array, Array], Array],
    x: Array,
    y: Array,
    rough: Callable[[Array, Array], Array],
    finest: float,
    parts: int = 2,
) -> tuple[Array, Array]:
    """Cut each interval that is `rough` into `parts`, down to the length `finest`.

    `x` is monotonic, and `y` has a row for each x. The first column is the value. The samples end
    where that first is NaN, and this place is closed in on. `function` is given new points, and
    the rows on either side of each, as an array of shape (2, points, columns).
    """
    while True:
        count = int(np.append(np.isnan(y[:, 0]), True).argmax())
        x, y = x[: count + 1], y[: count + 1]
        split = np.ones(max(len(x) - 1, 0), dtype=bool)
        if count > 1:
            split[: count - 1] = rough(x[:count], y[:count])
        left = np.flatnonzero(split & (abs(np.diff(x)) > finest))
        if not count or not len(left) or len(x) > _MOST_POINTS:
            return x[:count], y[:count]
        shares, left = np.tile(np.arange(1, parts) / parts, len(left)), left.repeat(parts - 1)
        middle = x[left] + (x[left + 1] - x[left]) * shares
        rows = function(middle, np.array([y[left], y[left + 1]]))
        x, y = np.insert(x, left + 1, middle), np.insert(y, left + 1, rows, axis=0)
