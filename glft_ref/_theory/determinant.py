"""The GLFT determinant, Eq. (5), reduced from the channels l to the waves L.

det[1 + cot πν K] vanishes with det[tan π(ν+μ) + K̄] over all open and closed channels. The rank of
K̄ is the number of waves, so by the matrix determinant lemma that is det[cot δ + A], with A as
below. In the exact limit A is the Green's function 𝒢.
"""

from flint import arb_mat

from .._numerics.matrices import diagonal
from .frame import U0, U
from .point import Point
from .sums import Lambda, sum_JN_minus_UV, sum_UU


def glft_matrix(point: Point, last: int | None, l_max: int | None) -> arb_mat:
    """A = -X + Σ cot π(ν+μ_l) UᵀU, over the channels up to l = `last` = n* + N_c - 1.

    The cost is O(last + l_max). In the exact limit only the channels with a defect cost anything.
    """
    matrix = Lambda(point) - sum_JN_minus_UV(point, l_max)
    if last != l_max:  # Otherwise the channels cancel the ΣUU in X term by term.
        matrix += (sum_UU(point, last) - sum_UU(point, l_max)) * point.cot
    ls = point.with_defects
    shifted_cot = [(c * point.cot - s) / (c + s * point.cot) for s, c in map(point.rotation, ls)]
    u, u0 = U(point, ls), U0(point, ls)
    return matrix + u.transpose() * diagonal(shifted_cot) * u - u0.transpose() * u0 * point.cot
