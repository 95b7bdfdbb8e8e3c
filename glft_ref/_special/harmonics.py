"""Real solid harmonics and their gradients, for fractions, balls, series or arrays."""

from collections.abc import Iterator
from fractions import Fraction
from math import factorial
from typing import Any

Harmonic = tuple[Any, Any, Any, Any]
"""H, ∂H/∂x, ∂H/∂y and ∂H/∂z."""


def norm_squared(l: int, m: int) -> Fraction:
    """π times the square of the factor that turns H on the unit sphere into a normalized Y."""
    return Fraction((2 * l + 1) * factorial(l - abs(m)), (2 if m else 4) * factorial(l + abs(m)))


def solid_harmonics(top: int, x: Any, y: Any, z: Any, r2: Any = 1) -> Iterator[list[Harmonic]]:
    """For each l up to `top`, a list by m from -l to l. `r2` is x² + y² + z².

    H = r^l P_l^|m|(cos θ) times cos mφ for m ≥ 0, and sin |m|φ for m < 0, without the sign of
    Condon and Shortley. That is Π_lm(z, r²) times a part of (x + iy)^m.
    """
    zero = 0 * x
    cosines, sines = [zero + 1], [zero]
    for _ in range(top):
        c, s = cosines[-1], sines[-1]
        cosines.append(x * c - y * s)
        sines.append(x * s + y * c)
    before: list[Any] = [zero] * (top + 2)
    earlier, diagonal = before, zero + 1
    for l in range(top + 1):
        polar = [
            ((2 * l - 1) * z * before[m] - (l + m - 1) * r2 * earlier[m]) / (l - m)
            for m in range(l)
        ] + [diagonal]
        row = []
        for signed in range(-l, l + 1):
            m = abs(signed)
            c, s = (m * part[m - 1] * polar[m] for part in (cosines, sines))
            part, by_x, by_y = (sines[m], s, c) if signed < 0 else (cosines[m], c, -s)
            inward = before[m + 1] * part
            row.append(
                (polar[m] * part, by_x - x * inward, by_y - y * inward, (l + m) * before[m] * part)
            )
        yield row
        earlier, before, diagonal = before, polar + [zero] * (top + 1 - l), diagonal * (2 * l + 1)
