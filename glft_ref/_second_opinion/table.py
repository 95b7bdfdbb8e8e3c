"""Tabulated phase shifts. The spline is solved for its slopes, as SciPy does it."""

from bisect import bisect_right
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise
from math import ceil
from typing import Any

from .numbers import Context, Exact, Number, length, rounded

# One hartree, CODATA 2022.
HARTREE = {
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
    options = (wave[key] for key in ("against", "quantity", "interpolate", "interpolation"))
    xs, ys, slopes = _knots(ctx, ctx.prec, L, tuple(wave["x"]), tuple(wave["values"]), *options)
    x = k if wave["against"] == "k" else rounded(ctx, HARTREE[wave["against"]]) / 2 * k**2
    i = bisect_right(xs, x, 1, len(xs) - 1) - 1
    h = xs[i + 1] - xs[i]
    t, rise = (x - xs[i]) / h, ys[i + 1] - ys[i]
    y = ys[i] + t * rise
    if slopes:
        y += t * (1 - t) * ((1 - t) * (h * slopes[i] - rise) - t * (h * slopes[i + 1] - rise))
    if wave["interpolate"] == "values":
        return -ctx.one, y
    return k ** (2 * L + 1) * ctx.cos(y), ctx.sin(y)


@lru_cache(maxsize=64)
def _knots(
    ctx: Context,
    bits: int,
    L: int,
    x: tuple[Exact, ...],
    values: tuple[Exact, ...],
    against: str,
    quantity: str,
    interpolate: str,
    interpolation: str,
) -> tuple[list[Number], list[Number], list[Number]]:
    """The abscissae, the ordinates and, for a cubic spline, the slopes, to `bits` bits."""
    exact = [Fraction(value) for value in values]
    with ctx.workprec(bits):
        if interpolate == "values":
            ys = [rounded(ctx, y) for y in exact]
        elif quantity == "pi":
            ys = _continued_angles(ctx, [180 * y for y in exact], "degrees")
        elif quantity in ("degrees", "radians"):
            ys = _continued_angles(ctx, exact, quantity)
        else:
            k2s = [
                Fraction(q) ** 2 if against == "k" else 2 * Fraction(q) / Fraction(HARTREE[against])
                for q in x
            ]
            ys = _continued_arctangents(ctx, exact, k2s, L)
        xs = [rounded(ctx, q) for q in x]
        return xs, ys, _slopes(xs, ys) if interpolation == "cubic" else []


def _continued_angles(ctx: Context, angles: list[Fraction], unit: str) -> list[Number]:
    """δ in radians, with each step brought into [-π/2, π/2] as by numpy.unwrap(period=π).

    A step of exactly ±90° is kept, and one of ±270° becomes ±90°. Exact radians cannot tie.
    """

    def half_turns(step: Fraction) -> int:
        if unit == "degrees":
            return ceil(abs(step) / 180 - Fraction(1, 2)) * (1 if step > 0 else -1)
        with ctx.workdps(2 * length(step) + 20):
            return int(ctx.nint(rounded(ctx, step) / ctx.pi))

    turns = accumulate((half_turns(b - a) for a, b in pairwise(angles)), initial=0)
    if unit == "degrees":
        return [ctx.radians(rounded(ctx, y - 180 * n)) for y, n in zip(angles, turns, strict=True)]
    return [rounded(ctx, y) - n * ctx.pi for y, n in zip(angles, turns, strict=True)]


def _continued_arctangents(
    ctx: Context, values: list[Fraction], k2s: list[Fraction], L: int
) -> list[Number]:
    """δ = -arctan(value · k^(2L+1)), continued in the same way.

    A step exceeds π/2 when tan δ tan δ' < -1. The rational tan δ |tan δ| decides that exactly.
    """
    squares = [-y * abs(y) * k2 ** (2 * L + 1) for y, k2 in zip(values, k2s, strict=True)]
    steps = (0 if a * b >= -1 else 1 if b > a else -1 for a, b in pairwise(squares))
    return [
        ctx.sign(square.numerator) * ctx.atan(ctx.sqrt(rounded(ctx, abs(square)))) - n * ctx.pi
        for square, n in zip(squares, accumulate(steps, initial=0), strict=True)
    ]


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
