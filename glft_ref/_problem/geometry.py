"""Where several perturbers are, as a function of one coordinate. The core is at the origin."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isqrt
from typing import Any

from flint import arb

from .._numerics.balls import Scalar, ball, precision
from .exact import brief, text

Vector = tuple[Any, Any, Any]

SHAPES = {
    "linear": "two, on opposite sides of the core, along z",
    "one-sided": "on one ray from the core, along z",
    "bent": "two, in the xz plane, at an angle whose bisector is z",
    "ring": "evenly spaced around the core, in the xy plane",
}
COORDINATES = ("R", "angle", "scale")


def dot(a: Vector, b: Vector) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def exact_root(square: Fraction) -> Fraction | None:
    """√square, if it is rational."""
    root = Fraction(isqrt(square.numerator), isqrt(square.denominator))
    return root if root * root == square else None


@dataclass(frozen=True)
class Geometry:
    """The directions come from a `shape` or from `positions`, and so may the resting distances.

    The `coordinate` x is "R", the distance of the perturbers that are `moving`; "angle", that of
    the bent shape in degrees; or "scale", a factor on all distances, which is 1 for a geometry
    that is given in full.
    """

    count: int
    shape: str | None
    positions: tuple[Vector, ...] | None
    angle: Fraction | None
    distances: tuple[Fraction, ...] | None
    moving: tuple[int, ...]
    coordinate: str

    def __hash__(self) -> int:  # Hashing hundreds of fractions is slow.
        return hash((self.count, self.shape, self.angle, self.moving, self.coordinate))

    def to_dict(self) -> dict[str, Any]:
        """The keywords that `read_geometry` turns back into it."""
        fields = {
            "shape": self.shape,
            "count": self.count if self.shape == "ring" else None,
            "positions": self.positions and [list(map(text, x)) for x in self.positions],
            "angle": self.angle and text(self.angle),
            "distances": self.distances and list(map(text, self.distances)),
            "moving": [i + 1 for i in self.moving] if 0 < len(self.moving) < self.count else None,
            "coordinate": self.coordinate,
        }
        return {key: value for key, value in fields.items() if value is not None}

    def __str__(self) -> str:
        parts = [f"{self.count} perturber{'s' * (self.count > 1)}", self.shape]
        parts.append(f"at {brief(self.angle)}°" if self.angle else None)
        if self.distances and len(self.moving) < self.count <= 4:
            shown = ("R" if i in self.moving else brief(x) for i, x in enumerate(self.distances))
            parts.append(f"({', '.join(shown)} bohr)")
        return " ".join(filter(None, parts))

    @cached_property
    def _resting(self) -> list[Fraction]:
        """The squares of the distances that do not move."""
        if self.distances is None and self.positions is not None:
            return [dot(x, x) for x in self.positions]
        return [x * x for x in self.distances or [Fraction(0)] * self.count]

    def squares(self, x: Fraction) -> list[Fraction]:
        """The squares of the distances from the core, which are exact."""
        if self.coordinate == "scale":
            return [square * x * x for square in self._resting]
        return [x * x if i in self.moving else y for i, y in enumerate(self._resting)]

    def least_distances(self, x: Fraction) -> list[Fraction]:
        """The distances if they are rational, and otherwise a little less."""
        roots = ((exact_root(y), isqrt(int(y * 4**64))) for y in self.squares(x))
        return [Fraction(below, 2**64) if root is None else root for root, below in roots]

    def inverse_fourth_powers(self) -> tuple[Fraction, Fraction]:
        """a and b, such that Σ 1/r⁴ = a + b/x⁴."""
        still = (y for i, y in enumerate(self._resting) if i not in self.moving)
        total = sum((1 / (y * y) for y in still), Fraction(0))
        return (
            (Fraction(0), total)
            if self.coordinate == "scale"
            else (total, Fraction(len(self.moving)))
        )

    def radii(self, x: Scalar) -> list[Scalar]:
        """The distances from the core, for a ball or a series."""
        if self.coordinate == "scale":
            return [x * ball(square).sqrt() for square in self._resting]
        return [x if i in self.moving else ball(y).sqrt() for i, y in enumerate(self._resting)]

    def directions(self, x: Scalar) -> list[Vector]:
        """The unit vectors towards the perturbers."""
        zero, one = arb(0), arb(1)
        if self.positions is not None:
            scales = [ball(dot(v, v)).rsqrt() for v in self.positions]
            return [
                (ball(a) * s, ball(b) * s, ball(c) * s)
                for (a, b, c), s in zip(self.positions, scales, strict=True)
            ]
        if self.shape == "bent":
            sine, cosine = ((x if self.angle is None else ball(self.angle)) / 360).sin_cos_pi()
            return [(sine, zero, cosine), (-sine, zero, cosine)]
        if self.shape == "ring":
            turns = (ball(Fraction(2 * j, self.count)).sin_cos_pi() for j in range(self.count))
            return [(cosine, sine, zero) for sine, cosine in turns]
        return [
            (zero, zero, -one if i and self.shape == "linear" else one) for i in range(self.count)
        ]

    def rational_directions(self, x: Fraction) -> list[Vector] | None:
        """Exact vectors along the perturbers; None for a ring, and for a bent shape if it is."""
        if self.positions is not None:
            return list(self.positions)
        if self.shape == "bent":
            return [(1, 0, 0), (-1, 0, 0)] if (self.angle or x) == 180 else None
        if self.shape == "ring":
            return None
        return [(0, 0, -1 if i and self.shape == "linear" else 1) for i in range(self.count)]

    def rough_positions(self, x: Fraction) -> Any:
        """As an array of doubles, with a row for each perturber."""
        import numpy

        with precision(80):
            pairs = zip(self.radii(ball(x)), self.directions(ball(x)), strict=True)
            return numpy.array([[float(r * y) for y in direction] for r, direction in pairs])
