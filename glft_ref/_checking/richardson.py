"""Richardson extrapolation of Σ(JN - UV) in 1/l_max: the remedy for its slow convergence."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from flint import arb_mat

from .._numerics.balls import ball, escalate, midpoint
from .._numerics.matrices import diagonal
from .._problem.problem import Problem
from .._theory.determinant import glft_matrix
from .._theory.point import Point
from .._theory.sums import growth, sum_JN_minus_UV

_SECANT_STEPS = 8


def cutoffs(nu: Fraction, R: Fraction, count: int) -> list[int]:
    """Values of l_max, equally spaced and well beyond the l that reach the perturber."""
    step = max(int(max(nu, R / nu)), 8)
    return [step * (4 + j) for j in range(count)]


def extrapolated(point: Point, limits: Sequence[int]) -> arb_mat:
    """The polynomial in 1/(l_max + 1) through the partial sums at `limits`, taken to 0.

    With a D wave, the term that grows as l_max + 1 is taken out first.
    """
    total = partial = arb_mat(len(point.Ls), len(point.Ls))
    first = 0
    for limit in limits:
        partial = partial + sum_JN_minus_UV(point, limit, first)
        first = limit + 1
        weight = prod(
            (Fraction(first, limit - other) for other in limits if other != limit),
            start=Fraction(1),
        )
        total = total + (partial + growth(point) * first) * ball(weight)
    return total


def extrapolated_root(
    problem: Problem, m: int, R: Fraction, nu: Fraction, count: int, bits: int
) -> Fraction:
    """The root next to `nu`, with the closed form replaced by an extrapolation from `count` sums.

    It is found by secant steps, to 2^-bits or a millionth of its distance from `nu`.
    """
    limits = cutoffs(nu, R, count)

    def determinant(x: Fraction) -> Fraction | None:
        point = Point.bound(problem, m, ball(x), ball(R), limits[-1])
        A = glft_matrix(point, None, None) + sum_JN_minus_UV(point, None)
        A -= extrapolated(point, limits)
        n, d = (diagonal(part) for part in zip(*point.cot_delta(), strict=True))
        value = (n + d * A).det()
        return midpoint(value) if value.rel_accuracy_bits() > bits + 32 else None

    def at(x: Fraction) -> Fraction:
        start = 3 * bits + 256
        return escalate(lambda: determinant(x), start, 64 * start, "an extrapolated sum")

    x0, x1 = nu + Fraction(1, 2**bits), nu
    y0 = at(x0)
    for _ in range(_SECANT_STEPS):
        y1 = at(x1)
        step = Fraction(round(y1 * (x1 - x0) / (y1 - y0) * 4**bits), 4**bits)
        x0, y0, x1 = x1, y1, x1 - step
        if abs(step) < max(Fraction(1, 2**bits), abs(x1 - nu) / 10**6):
            break
    return x1
