"""Exact arithmetic in a number field Q(θ), as far as the rank of a matrix needs it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly


class Algebraic:
    """A polynomial in θ, where θ is a root of the irreducible `modulus`."""

    def __init__(self, polynomial: fmpq_poly, modulus: fmpq_poly) -> None:
        self.polynomial, self.modulus = polynomial % modulus, modulus

    @classmethod
    def generator(cls, modulus: Any) -> "Algebraic":
        """θ itself, from that polynomial or its rising coefficients."""
        return cls(fmpq_poly([0, 1]), fmpq_poly(modulus))

    def __add__(self, other: "Exact") -> "Algebraic":
        return Algebraic(self.polynomial + _polynomial(other), self.modulus)

    def __sub__(self, other: "Exact") -> "Algebraic":
        return Algebraic(self.polynomial - _polynomial(other), self.modulus)

    def __mul__(self, other: "Exact") -> "Algebraic":
        return Algebraic(self.polynomial * _polynomial(other), self.modulus)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Algebraic":
        return self * -1

    def __truediv__(self, other: int) -> "Algebraic":
        return self * Fraction(1, other)

    def __pow__(self, exponent: int) -> "Algebraic":
        return Algebraic(self.polynomial**exponent, self.modulus)


Exact = Algebraic | Fraction | int


def _polynomial(x: Exact) -> Any:
    return x.polynomial if isinstance(x, Algebraic) else fmpq(*x.as_integer_ratio())


def rank(rows: Sequence[Sequence[Algebraic]]) -> int:
    """Over the field. Over Q, the rows times the powers of θ span `degree` times as much."""
    theta = Algebraic.generator(rows[0][0].modulus)
    degree, rational = theta.modulus.degree(), []
    for row in rows:
        for power in (theta**j for j in range(degree)):
            products = [(x * power).polynomial for x in row]
            rational.append([x[i] for x in products for i in range(degree)])
    return int(fmpq_mat(rational).rank()) // int(degree)
