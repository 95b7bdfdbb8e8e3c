"""The sums over l in the M matrix, either cut off or in their exact limit.

All are matrices in L, and scaled like `frame`: the paper's element is σ_L σ_L' times ours.
A limit of None means that the sum runs to infinity.
"""

from flint import arb, arb_mat

from .._numerics.matrices import diagonal, scaled_rows
from .frame import U0, J, N, V, transform
from .point import Point
from .radial import g_c

_GROWTH = {(0, 3): 3 / 8, (0, 4): -45 / 32, (1, 3): 1 / 8, (1, 4): -3 / 16, (2, 4): 3 / 64}
"""π R^(L+L') times the limit of the terms of -Σ(JN - UV), by m and L + L'. All are exact."""


def sum_JN_minus_UV(point: Point, l_max: int | None, first: int = 0) -> arb_mat:
    """Σ (Jᵀ N - Uᵀ V) with μ = 0, from l = `first`, Eq. (24).

    It converges only as 1/l_max. With a D wave it diverges, as -`growth` (l_max + 1), and its
    limit stands for the constant term in powers of l_max + 1.
    """
    if l_max is None:
        whole = -arb_mat(point.site.hostler_pratt(point.f0, point.w0))
        return whole - sum_JN_minus_UV(point, first - 1) if first else whole
    ls = range(max(first, point.m), l_max + 1)
    return J(point, ls).transpose() * N(point, ls) - U0(point, ls).transpose() * V(point, ls)


def growth(point: Point) -> arb_mat:
    """What each further l adds to -Σ(JN - UV) in the end. It is 0 without a D wave."""
    orders = [[L + other for other in point.Ls] for L in point.Ls]
    rows = [[_GROWTH.get((point.m, j), 0) / point.R**j for j in row] for row in orders]
    return arb_mat(rows) * (1 / arb.pi())


def sum_UU(point: Point, last: int | None, first: int = 0) -> arb_mat:
    """Σ Uᵀ U with μ = 0, from l = `first` to `last`: the sum in Eq. (23)."""
    if last is None:
        whole = arb_mat(point.site.hostler_pratt(point.f0, point.f0))
        return whole - sum_UU(point, first - 1) if first else whole
    ls = range(max(first, point.m), last + 1)
    u = U0(point, ls)
    return u.transpose() * scaled_rows([-1 if point.imaginary[l] else 1 for l in ls], u)


def Lambda(point: Point) -> arb_mat:
    """The braces of Eq. (25), without the removable 1/sin πμ.

    Λ = Σ [cs (fᵀf - gᵀg) - s² (fᵀg + gᵀf)], with c = cos πμ_l and s = sin πμ_l.
    """
    ls = point.with_defects
    f, g = U0(point, ls), transform(point, g_c, ls)
    s, c = (diagonal([point.rotation(l)[i] for l in ls]) for i in (0, 1))
    return f.transpose() * s * (c * f - s * g) - g.transpose() * s * (c * g + s * f)


def X(point: Point, l_max: int | None) -> arb_mat:
    """All of Eq. (23) that multiplies tan δ tan δ'/π: Σ(JN - UV) + cot πν ΣUU - Λ."""
    return sum_JN_minus_UV(point, l_max) + sum_UU(point, l_max) * point.cot - Lambda(point)
