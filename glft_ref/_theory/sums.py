"""The sums over l in the M matrix, either cut off or in their exact limit.

All are 2×2 in L, and scaled like `frame`: the paper's element is σ_L σ_L' times ours.
A limit of None means that the sum runs to infinity.
"""

from .._numerics.balls import Scalar
from .._numerics.symmetric import Symmetric
from .._special.ladder import Radial
from .frame import J, N, U, V, transform
from .point import Point
from .radial import g_c


def hostler_pratt(u: Radial, v: Radial, R: Scalar, k2: Scalar, m: int) -> Symmetric:
    """The closed form of a sum over all l, from two Coulomb functions of l = 0 alone.

    For (f, w) it is the regular part of the Coulomb Green's function at the perturber, with its
    derivatives: [[G, G_z], [G_z, G_zz]] for Σ and G_xx for Π. For (f, f) it is Σ U Uᵀ.
    """
    product = u[0] * v[0]
    value = (u[1] * v[1] + k2 * product) / 4
    quarter = 1 / (4 * R * R)
    even, odd = product * quarter / R, (u[1] * v[0] + u[0] * v[1]) * quarter / 2
    transverse = (k2 * value - odd - even) / 3
    if m:
        return Symmetric(0, 0, transverse)
    return Symmetric(value, -product * quarter, transverse + even - odd)


def sum_JN_minus_UV(point: Point, l_max: int | None, first: int = 0) -> Symmetric:
    """Σ (J Nᵀ - U Vᵀ) with μ = 0, from l = `first`, eq:g0gcterm. It converges only as 1/l_max.

    Each term is symmetric, because both pairs have the same Wronskian.
    """
    if l_max is None:
        whole = -hostler_pratt(point.f0, point.w0, point.R, point.k2, point.m)
        return whole - sum_JN_minus_UV(point, first - 1) if first else whole
    total = Symmetric()
    for l in range(max(first, point.m), l_max + 1):
        total += Symmetric.product(J(point, l), N(point, l))
        total -= Symmetric.product(U(point, l, shifted=False), V(point, l))
    return total


def sum_UU(point: Point, last: int | None, first: int = 0) -> Symmetric:
    """Σ U Uᵀ with μ = 0, from l = `first` to `last`: the sum in eq:mmatlft."""
    if last is None:
        whole = hostler_pratt(point.f0, point.f0, point.R, point.k2, point.m)
        return whole - sum_UU(point, first - 1) if first else whole
    total = Symmetric()
    for l in range(max(first, point.m), last + 1):
        term = Symmetric.square(U(point, l, shifted=False))
        total = total - term if point.imaginary[l] else total + term
    return total


def Lambda(point: Point) -> Symmetric:
    """The braces of eq:lambdalft, without the removable 1/sin πμ.

    Λ = Σ [cs (f fᵀ - g gᵀ) - s² (f gᵀ + g fᵀ)], with c = cos πμ_l and s = sin πμ_l.
    """
    total = Symmetric()
    for l in range(point.m, point.l_N + 1):
        s, c = point.rotation(l)
        f, g = U(point, l, shifted=False), transform(point, l, g_c(point, l))
        total += (Symmetric.square(f) - Symmetric.square(g)) * (c * s)
        total -= Symmetric.product(f, g) * (2 * s * s)
    return total


def X(point: Point, l_max: int | None) -> Symmetric:
    """All of eq:mmatlft that multiplies tan δ tan δ'/π: Σ(JN - UV) + cot πν ΣUU - Λ."""
    return sum_JN_minus_UV(point, l_max) + sum_UU(point, l_max) * point.cot - Lambda(point)
