"""The GLFT determinant, eq:determinantal1, reduced from n×n to 2×2.

det[1 + cot πν K] vanishes with det[tan π(ν+μ) + K̄] over all open and closed channels. K̄ has rank
2 at most, so by the matrix determinant lemma that is det[cot δ + A], with A as below.
"""

from .._numerics.symmetric import Symmetric
from .frame import U
from .point import Point
from .sums import Lambda, sum_JN_minus_UV, sum_UU


def glft_matrix(point: Point, last: int | None, l_max: int | None) -> Symmetric:
    """A = -X + Σ cot π(ν+μ_l) U Uᵀ, over the channels up to l = `last` = n* + N_c - 1.

    The cost is O(last + l_max). In the exact limit only the channels with a defect cost anything.
    """
    matrix = Lambda(point) - sum_JN_minus_UV(point, l_max)
    if last != l_max:  # Otherwise the channels cancel the ΣUU in X term by term.
        matrix += (sum_UU(point, last) - sum_UU(point, l_max)) * point.cot
    for l in range(point.m, point.l_N + 1):
        s, c = point.rotation(l)
        shifted_cot = (c * point.cot - s) / (c + s * point.cot)
        matrix += Symmetric.square(U(point, l)) * shifted_cot
        matrix -= Symmetric.square(U(point, l, shifted=False)) * point.cot
    return matrix
