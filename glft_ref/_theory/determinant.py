"""The GLFT determinant, Eq. (5), reduced from the channels l to the waves L.

det[1 + cot πν K] vanishes with det[tan π(ν+μ) + K̄] over all open and closed channels. The rank of
K̄ is the number of waves, so by the matrix determinant lemma that is det[cot δ + A], with A as
below. In the exact limit A is the Green's function 𝒢.
"""

from flint import arb_mat

from .._numerics.matrices import diagonal
from .frame import U0, V
from .point import Point
from .sums import Lambda_of, sum_JN_minus_UV, sum_UU


def glft_matrix(point: Point, last: int | None, l_max: int | None) -> arb_mat:
    """A = -X + Σ cot π(ν+μ_l) UᵀU, over the channels up to l = `last` = n* + N_c - 1.

    The cost is O(last + l_max). In the exact limit only the channels with a defect cost anything.
    """
    ls = point.with_defects
    f, w, rotations = U0(point, ls), V(point, ls), [point.rotation(l) for l in ls]
    g = w - f * point.cot
    s, c = (diagonal([x[i] for x in rotations]) for i in (0, 1))
    matrix = Lambda_of(f, g, s, c) - sum_JN_minus_UV(point, l_max)
    if last != l_max:  # Otherwise the channels cancel the ΣUU in X term by term.
        matrix += (sum_UU(point, last) - sum_UU(point, l_max)) * point.cot
    shifted_cot = [(y * point.cot - x) / (y + x * point.cot) for x, y in rotations]
    u = c * f - s * g
    return matrix + u.transpose() * diagonal(shifted_cot) * u - f.transpose() * f * point.cot
