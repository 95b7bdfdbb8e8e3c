"""Points at which the notebooks compare their results with the engine.

The radial functions here come from mpmath's Whittaker functions of each l, in the paper's
normalization. The engine gets its own from Arb and recurrences, so the two share nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath
import sympy as sp
from checks import DIGITS, entries

from glft_ref import Problem
from glft_ref._numerics.balls import ball, precision
from glft_ref._theory.point import Point

BITS = 500

DEFECTS = ("3.13", "2.65", "1.13")
"""Those of s and d are equal modulo 1, so their levels coincide."""

LENGTH, VOLUME = -16, -900
"""a_S and a_P³, both constant."""

_WAVES = {
    "S": {"numerator": [-1], "denominator": [LENGTH]},
    "P": {"numerator": [-1], "denominator": [VOLUME]},
}
PROBLEM = Problem(quantum_defects=DEFECTS, phase_shifts=_WAVES)

WITH_D = PROBLEM.replace(phase_shifts=_WAVES | {"D": {"numerator": [1], "denominator": [20000]}})
"""The same with a D wave."""

Radial = tuple[sp.Expr, sp.Expr]
"""A reduced function u = r f and its derivative, at r = R."""


def engine(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function of the engine at a high working precision."""
    with precision(BITS):
        return function(*arguments)


def matrix(rows: Any, columns: int = 2) -> sp.Matrix:
    """A matrix of the engine, or of SymPy, with each entry evaluated to a plain number."""
    numbers = [sp.N(x, DIGITS) for x in entries(rows)]
    return sp.Matrix(len(numbers) // columns, columns, numbers)


def four_elements(sigma: Any, pi: Any) -> sp.Matrix:
    """SS, SP and PP of a matrix for Σ, and the one element of that for Π."""
    ss, sp_, _, pp = entries(sigma)
    return sp.Matrix([ss, sp_, pp, *entries(pi)])


def inverse(square: sp.Matrix) -> sp.Matrix:
    """The inverse of a matrix of numbers, real or complex."""
    with mpmath.workdps(DIGITS):
        result = mpmath.matrix(matrix(square, square.cols).tolist()) ** -1
        return sp.Matrix(result.tolist())


def rotation(l: int) -> tuple[sp.Expr, sp.Expr]:
    """sin πμ_l and cos πμ_l."""
    angle = sp.pi * sp.Float(DEFECTS[l] if l < len(DEFECTS) else 0, DIGITS)
    return sp.sin(angle.evalf(DIGITS)), sp.cos(angle.evalf(DIGITS))


@cache
def whittaker(nu: sp.Expr, l: int, R: sp.Expr) -> tuple[Radial, Radial]:
    """M and W of indices ν and l + 1/2, each with its derivative in t, at t = 2R/ν."""
    with mpmath.workdps(DIGITS):
        n, t = (mpmath.mpmathify(sp.N(x, DIGITS)) for x in (nu, 2 * R / nu))
        m, m_above = (mpmath.whitm(index, l + 0.5, t) for index in (n, n + 1))
        w, w_above = (mpmath.whitw(index, l + 0.5, t) for index in (n, n + 1))
        dm, dw = (t / 2 - n) * m + (n + l + 1) * m_above, (t / 2 - n) * w - w_above
        return (sp.sympify(m), sp.sympify(dm / t)), (sp.sympify(w), sp.sympify(dw / t))


@dataclass(frozen=True)
class Sample:
    """One ν and R below threshold."""

    nu: sp.Rational
    R: sp.Rational

    @property
    def k(self) -> sp.Expr:
        return sp.sqrt(2 / self.R - 1 / self.nu**2).evalf(DIGITS)

    @property
    def cot(self) -> sp.Expr:
        return sp.cot(sp.pi * self.nu, evaluate=False).evalf(DIGITS)

    def point(self, m: int, top: int = 12, problem: Problem = PROBLEM) -> Point:
        """The same place in the engine."""
        with precision(BITS):
            nu, R = (ball(Fraction(x.p, x.q)) for x in (self.nu, self.R))
            return Point.bound(problem, m, nu, R, top)

    def coulomb(self, l: int) -> tuple[Radial, Radial]:
        """r f^c and r w^c. In some closed channels both are imaginary."""
        nu = sp.Float(self.nu, DIGITS)
        root = sp.sqrt(nu * sp.gamma(nu + l + 1) / sp.gamma(nu - l))
        a, b = root / sp.factorial(2 * l + 1), -nu * sp.gamma(l + 1 - nu) / (sp.pi * root)
        (m, dm), (w, dw) = whittaker(self.nu, l, self.R)
        f, df, w, dw = (x.evalf(DIGITS) for x in (a * m, 2 * a * dm / nu, b * w, 2 * b * dw / nu))
        return (f, df), (w, dw)

    def free(self, l: int) -> tuple[Radial, Radial]:
        """r f⁰ and r g⁰."""
        x = self.k * self.R

        def reduced(z: Callable[[int, sp.Expr], sp.Expr]) -> Radial:
            here, above = (sp.sqrt(2 * self.k / sp.pi) * spherical(z, n, x) for n in (l, l + 1))
            return (self.R * here).evalf(DIGITS), ((l + 1) * here - x * above).evalf(DIGITS)

        return reduced(sp.besselj), reduced(sp.bessely)


def spherical(cylindrical: Callable[..., sp.Expr], l: int, x: sp.Expr) -> sp.Expr:
    """j_l(x) from `besselj`, or n_l(x) from `bessely`, on the principal branch."""
    return (sp.sqrt(sp.pi / 2) / sp.sqrt(x) * cylindrical(l + sp.S.Half, x)).evalf(DIGITS)


INSIDE = Sample(sp.Rational(37, 5), sp.Integer(60))
"""Within the classical orbit: k is real."""

OUTSIDE = Sample(sp.Rational(37, 5), sp.Integer(130))
"""Beyond the turning point: k is imaginary."""
