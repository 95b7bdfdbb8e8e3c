"""Polynomial models: a function on [-1, 1] as a polynomial and bounds on what is left over."""

from dataclasses import dataclass
from math import comb

from flint import arb, arb_poly

from .balls import UNIT

Errors = tuple[arb, arb, arb]


def size(polynomial: arb_poly) -> arb:
    """An upper bound on the magnitude of a polynomial on [-1, 1]."""
    return polynomial(UNIT).abs_upper()


@dataclass(slots=True)
class Model:
    """The statement |f⁽ᵈ⁾(x) - p⁽ᵈ⁾(x)| ≤ errors[d] for d = 0, 1, 2 and all x in [-1, 1].

    p is some polynomial whose coefficients lie in those of `polynomial`. An error that is
    infinite or NaN says nothing, which is how a kink in f is represented.
    """

    polynomial: arb_poly
    errors: Errors

    @classmethod
    def constant(cls, value: arb) -> "Model":
        return cls(arb_poly([value]), (arb(0), arb(0), arb(0)))

    def derivative(self, order: int) -> arb_poly:
        polynomial = self.polynomial
        for _ in range(order):
            polynomial = polynomial.derivative()
        return polynomial

    def enclose(self, x: arb, order: int = 0) -> arb:
        """A ball that contains f, f' or f'' on the ball `x`."""
        return self.derivative(order)(x) + self.errors[order] * UNIT

    def noise(self) -> arb:
        """The uncertainty of a value: the remainder and the rounding errors together."""
        return self.errors[0] + self.polynomial(arb(1)).rad()

    def restrict(self, centre: arb, radius: arb) -> "Model":
        """The model of x ↦ f(centre + radius·x), for a subinterval of [-1, 1]."""
        polynomial = self.polynomial(arb_poly([centre, radius]))
        value, slope, curvature = self.errors
        slope, curvature = slope * radius, curvature * radius * radius
        keep = 2 * polynomial.degree() // 3
        if keep >= 4 and 8 * size(polynomial.right_shift(keep)) < value:
            # The highest powers have become negligible, and go into the errors.
            tail = polynomial.right_shift(keep).left_shift(keep)
            tilt, polynomial = tail.derivative(), polynomial.truncate(keep)
            value, slope = value + size(tail), slope + size(tilt)
            curvature += size(tilt.derivative())
        return Model(polynomial, (value, slope, curvature))

    def __add__(self, other: "Model") -> "Model":
        a, b = self.errors, other.errors
        return Model(self.polynomial + other.polynomial, (a[0] + b[0], a[1] + b[1], a[2] + b[2]))

    def __mul__(self, other: "Model") -> "Model":
        """The product, with Leibniz's rule for the remainder fg - pq = (f - p) g + p (g - q)."""
        p = [size(self.derivative(d)) for d in range(3)]
        g = [size(other.derivative(d)) + other.errors[d] for d in range(3)]

        def error(d: int) -> arb:
            terms = (
                comb(d, i) * (self.errors[i] * g[d - i] + p[i] * other.errors[d - i])
                for i in range(d + 1)
            )
            return sum(terms, arb(0))

        return Model(self.polynomial * other.polynomial, (error(0), error(1), error(2)))
