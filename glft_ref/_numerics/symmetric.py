"""Symmetric 2×2 matrices over any ring, light enough for an inner loop."""

from .balls import Scalar

Vector = tuple[Scalar, Scalar]


class Symmetric:
    """The matrix [[a, b], [b, c]]. Scalars multiply it from the right."""

    __slots__ = ("a", "b", "c")

    def __init__(self, a: Scalar = 0, b: Scalar = 0, c: Scalar = 0) -> None:
        self.a, self.b, self.c = a, b, c

    @classmethod
    def square(cls, u: Vector) -> "Symmetric":
        """u uᵀ."""
        x, y = u
        return cls(x * x, x * y, y * y)

    @classmethod
    def product(cls, u: Vector, v: Vector) -> "Symmetric":
        """The symmetric part of u vᵀ."""
        return cls(u[0] * v[0], (u[0] * v[1] + u[1] * v[0]) / 2, u[1] * v[1])

    def __add__(self, other: "Symmetric") -> "Symmetric":
        return Symmetric(self.a + other.a, self.b + other.b, self.c + other.c)

    def __sub__(self, other: "Symmetric") -> "Symmetric":
        return Symmetric(self.a - other.a, self.b - other.b, self.c - other.c)

    def __neg__(self) -> "Symmetric":
        return Symmetric(-self.a, -self.b, -self.c)

    def __mul__(self, scalar: Scalar) -> "Symmetric":
        return Symmetric(self.a * scalar, self.b * scalar, self.c * scalar)

    def det(self) -> Scalar:
        return self.a * self.c - self.b * self.b

    def mixed(self, other: "Symmetric") -> Scalar:
        """The term of det(self + other) that is linear in each."""
        return self.a * other.c + self.c * other.a - 2 * self.b * other.b

    def rows(self) -> list[list[Scalar]]:
        return [[self.a, self.b], [self.b, self.c]]
