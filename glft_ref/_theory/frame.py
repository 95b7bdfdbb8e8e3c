"""The local frame transformation, from a wave (l, m) about the core to (L, M) about the perturber.

For L ≤ 1 the Wronskians and Clebsch-Gordan sums of the paper reduce to the value and the gradient
of the wave at the perturber. Each function here returns that pair, for L = 0 and L = 1, times √π.
The paper's element is σ_L times it, with σ_0 = √(2π/k) and σ_1 = √(6π/k³), apart from the real
scalings listed in `radial`. Leaving σ out keeps everything real and finite for any k².
"""

from functools import lru_cache

from flint import arb, ctx

from .._numerics.balls import Scalar
from .._numerics.symmetric import Vector
from .._special.ladder import Radial
from .point import Point
from .radial import F, f_0, f_c, g_0, w_c


def weight(l: int, m: int) -> arb:
    """π|Y_l0|² on the axis for Σ, and π|∂Y_l1/∂θ|²·2 there for Π."""
    return arb((2 * l + 1) * l * (l + 1)) / 8 if m else arb(2 * l + 1) / 4


@lru_cache(maxsize=4096)
def _root_weight(l: int, m: int, bits: int) -> arb:
    return weight(l, m).sqrt()


def local(radial: Radial, R: Scalar, m: int) -> Vector:
    """The value and the gradient of a wave at the perturber, without the angular weight."""
    value = radial[0] / R
    return (0, value / R) if m else (value, (radial[1] - value) / R)


def transform(point: Point, l: int, radial: Radial) -> Vector:
    """The frame transformation of any radial function of angular momentum l."""
    value, gradient = local(radial, point.R, point.m)
    root = _root_weight(l, point.m, ctx.prec)
    return root * value, root * gradient


def J(point: Point, l: int) -> Vector:
    """The bispherical coefficients of the regular free function, eq:varseq2."""
    return transform(point, l, f_0(point, l))


def N(point: Point, l: int) -> Vector:
    """The bispherical coefficients of the irregular free function, eq:varseq2."""
    return transform(point, l, g_0(point, l))


def U(point: Point, l: int, shifted: bool = True) -> Vector:
    """The frame transformation U(R; μ_l) of F, eq:lft. If not `shifted`, U(R; 0), of f^c."""
    return transform(point, l, F(point, l) if shifted else f_c(point, l))


def V(point: Point, l: int) -> Vector:
    """The frame transformation of w^c, eq:whitlft."""
    return transform(point, l, w_c(point, l))
