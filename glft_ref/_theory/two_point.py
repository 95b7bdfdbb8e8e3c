"""The Coulomb Green's function between two perturbers, with its gradients.

With s = r + r', ξ = |**r** - **r**'| and a, b = (s ± ξ)/2, Hostler and Pratt's form is

    sin πν G = N/4ξ,    N = f'(b) d(a) - f(b) d'(a).

b is exactly 0 if the core lies between the two.
"""

from typing import NamedTuple

from .._numerics.balls import Rows, Scalar, coefficient, reciprocal, square_root
from .._problem.geometry import Vector, dot
from .._problem.momenta import k_squared_at
from .._special.near_core import NEAR_CORE, regular_near_core
from .energy import Energy


class Separation(NamedTuple):
    """Of two perturbers in the directions `first` and `second`. `along` points to the first."""

    first: Vector
    second: Vector
    along: Vector
    inverse_xi: Scalar
    a: Scalar
    b: Scalar

    @classmethod
    def of(cls, r: Scalar, n: Vector, other_r: Scalar, other_n: Vector) -> "Separation":
        x, y, z = (r * p - other_r * q for p, q in zip(n, other_n, strict=True))
        xi = square_root(dot((x, y, z), (x, y, z)))
        inverse, s = reciprocal(xi), r + other_r
        along = x * inverse, y * inverse, z * inverse
        return cls(n, other_n, along, inverse, (s + xi) / 2, (s - xi) / 2)

    @property
    def near_core(self) -> bool:
        """Which of two valid formulas to take for f(b)."""
        return float(coefficient(self.b, 0)) < NEAR_CORE


def _derivatives(u: Scalar, du: Scalar, r: Scalar, energy: Energy, count: int) -> list[Scalar]:
    """u and its derivatives, `count` in all, by the Coulomb equation."""
    if count <= 2:
        return [u, du]
    k2, x = k_squared_at(r, energy.value), reciprocal(r)
    found = [u, du, -k2 * u, 2 * u * x * x - k2 * du]
    return found if count <= 4 else [*found, 4 * x * x * (du - u * x) - k2 * found[2]]


def ends(energy: Energy, x: Separation, key: int, count: int) -> tuple[list[Scalar], list[Scalar]]:
    """f at b and w at a, with their derivatives: at least `count` numbers each, and at most 5."""
    _, _, d, dd = energy.coulomb(x.a, key)
    w = _derivatives(d * energy.cosecant, dd * energy.cosecant, x.a, energy, count)
    if x.near_core:
        return regular_near_core(energy.inverse_nu2, x.b), w
    f, df, _, _ = energy.coulomb(x.b, key + 1)
    return _derivatives(f, df, x.b, energy, count), w


def two_point(energy: Energy, x: Separation, key: int, gradients: bool) -> Rows:
    """[[G]], or with `gradients` the 4×4 block of (1, ∇) at the first and (1, ∇') at the second.

    `key` and the next number name a and b to `energy`.
    """
    f, d = ends(energy, x, key, 4 if gradients else 2)
    t = x.inverse_xi
    G = (f[1] * d[0] - f[0] * d[1]) * t / 4
    if not gradients:
        return [[G]]

    def N(i: int, j: int) -> Scalar:
        """Its ith derivative in a and jth in b, over 4ξ."""
        return (f[j + 1] * d[i] - f[j] * d[i + 1]) * t / 4

    a, b, aa, ab, bb = N(1, 0), N(0, 1), N(2, 0), N(1, 1), N(0, 2)
    by_s, by_xi = (a + b) / 2, (a - b) / 2 - G * t
    by_ss, by_s_xi = (aa + bb + 2 * ab) / 4, (aa - bb) / 4 - by_s * t
    by_xi_xi = (aa + bb - 2 * ab) / 4 - 2 * by_xi * t
    across, (n, other, e) = by_xi * t, x[:3]
    rows = [[G, *(by_s * q - by_xi * u for q, u in zip(other, e, strict=True))]]
    for i, (p, u) in enumerate(zip(n, e, strict=True)):
        with_other, with_e = by_ss * p + by_s_xi * u, by_s_xi * p + (by_xi_xi - across) * u
        rows.append(
            [
                by_s * p + by_xi * u,
                *(with_other * q - with_e * v for q, v in zip(other, e, strict=True)),
            ]
        )
        rows[-1][i + 1] -= across
    return rows
