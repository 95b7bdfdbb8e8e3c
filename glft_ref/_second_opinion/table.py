"""Tabulated phase shifts. The spline is solved for its slopes, as SciPy does it."""

from collections.abc import Mapping
from typing import Any

from .numbers import Context, Number, rounded

# One hartree, CODATA 2022.
_HARTREE = {
    "hartree": "1",
    "eV": "27.211386245981",
    "cm-1": "219474.63136314",
    "GHz": "6579683.9204999",
    "MHz": "6579683920.4999",
    "kHz": "6579683920499.9",
    "THz": "6579.6839204999",
    "meV": "27211.386245981",
    "Ry": "2",
}


def tabulated(ctx: Context, wave: Mapping[str, Any], L: int, k: Number) -> tuple[Number, Number]:
    """(N, D) with k^(2L+1) cot δ = N/D, from a table with all its fields filled in."""
    xs, ys = ([rounded(ctx, value) for value in wave[key]] for key in ("x", "values"))
    per_k2 = None if wave["against"] == "k" else rounded(ctx, _HARTREE[wave["against"]]) / 2
    if wave["quantity"] == "degrees":
        ys = [ctx.radians(y) for y in ys]
    elif wave["quantity"] == "pi":
        ys = [ctx.pi * y for y in ys]
    elif wave["quantity"] != "radians" and wave["interpolate"] == "phase":
        ks = xs if per_k2 is None else [ctx.sqrt(x / per_k2) for x in xs]
        ys = [-ctx.atan(y * q ** (2 * L + 1)) for q, y in zip(ks, ys, strict=True)]
    if wave["interpolate"] == "phase":
        for i in range(1, len(ys)):
            ys[i] -= ctx.pi * ctx.nint((ys[i] - ys[i - 1]) / ctx.pi)

    x = k if per_k2 is None else per_k2 * k**2
    i = max(j for j in range(len(xs) - 1) if j == 0 or xs[j] <= x)
    h = xs[i + 1] - xs[i]
    t, rise = (x - xs[i]) / h, ys[i + 1] - ys[i]
    y = ys[i] + t * rise
    if wave["interpolation"] == "cubic":
        slopes = _slopes(xs, ys)
        y += t * (1 - t) * ((1 - t) * (h * slopes[i] - rise) - t * (h * slopes[i + 1] - rise))
    if wave["interpolate"] == "values":
        return -ctx.one, y
    return k ** (2 * L + 1) * ctx.cos(y), ctx.sin(y)


def _slopes(xs: list[Number], ys: list[Number]) -> list[Number]:
    """Of the not-a-knot spline, by elimination in its tridiagonal system."""
    h = [xs[i + 1] - xs[i] for i in range(len(xs) - 1)]
    d = [(ys[i + 1] - ys[i]) / h[i] for i in range(len(h))]

    def end(a: int, b: int) -> Number:
        return ((3 * h[a] + 2 * h[b]) * h[b] * d[a] + h[a] ** 2 * d[b]) / (h[a] + h[b])

    rows = [[0, h[1], h[0] + h[1], end(0, 1)]]
    for i in range(1, len(h)):
        rows.append(
            [h[i], 2 * (h[i - 1] + h[i]), h[i - 1], 3 * (h[i] * d[i - 1] + h[i - 1] * d[i])]
        )
    rows.append([h[-1] + h[-2], h[-2], 0, end(-1, -2)])
    for i in range(1, len(rows)):
        ratio = rows[i][0] / rows[i - 1][1]
        rows[i][1] -= ratio * rows[i - 1][2]
        rows[i][3] -= ratio * rows[i - 1][3]
    slopes = [0]
    for _, diagonal, above, right in reversed(rows):
        slopes.append((right - above * slopes[-1]) / diagonal)
    return slopes[:0:-1]
