"""From the frame transformation to the K matrix, as full matrices in l.

Rows and columns start at l = m, and at the lowest wave that takes part. With σ_L as in `frame`,
the paper's C is ours over σ_L and its M is ours over σ_L σ_L'. K̄ lacks one factor i for each
index with an imaginary normalization. K̄^phys and K are exactly the paper's.
"""

from collections.abc import Sequence

from flint import arb, arb_mat

from .._numerics.balls import Pair
from .._numerics.matrices import diagonal
from .frame import U
from .point import Point
from .sums import X, sum_UU


def _tan_delta(point: Point) -> arb_mat:
    return diagonal([d / n for n, d in point.cot_delta()])


def C(point: Point, last: int) -> arb_mat:
    """C = -U tan δ/π for l up to `last`, Eq. (19)."""
    return U(point, range(point.m, last + 1)) * _tan_delta(point) / -arb.pi()


def M(point: Point, l_max: int | None) -> arb_mat:
    """M = (-tan δ + tan δ X tan δ)/π, Eq. (23)."""
    tangent = _tan_delta(point)
    return (tangent * X(point, l_max) * tangent - tangent) / arb.pi()


def separable(u: arb_mat, cot_delta: Sequence[Pair], matrix: arb_mat) -> arb_mat:
    """u [cot δ + matrix]⁻¹ uᵀ, written so that δ may be 0 or π/2."""
    n, d = (diagonal(x) for x in zip(*cot_delta, strict=True))
    return u * (n + d * matrix).solve(d * u.transpose(), nonstop=True)


def K_bar(point: Point, last: int, l_max: int | None) -> arb_mat:
    """K̄ = -π C M⁻¹ Cᵀ = U [cot δ - X]⁻¹ Uᵀ for l up to `last`, Eq. (13a)."""
    return separable(U(point, range(point.m, last + 1)), point.cot_delta(), -X(point, l_max))


def K_bar_phys(point: Point, n_star: int, closed: int | None, l_max: int | None) -> arb_mat:
    """K̄ in the channels l < n*, after eliminating `closed` closed channels, Eq. (26).

    By Woodbury's identity each closed channel adds cot πν U Uᵀ to cot δ - X.
    """
    last = None if closed is None else n_star + closed - 1
    eliminated = sum_UU(point, last, first=n_star) * point.cot
    u = U(point, range(point.m, n_star))
    return separable(u, point.cot_delta(), eliminated - X(point, l_max))


def K(point: Point, k_bar: arb_mat) -> arb_mat:
    """K = [sin πμ + cos πμ K̄][cos πμ - sin πμ K̄]⁻¹, Eq. (28), from K̄^phys or a continuum K̄."""
    return rotated(k_bar, [point.rotation(l) for l in point.with_defects][: k_bar.nrows()])


def rotated(k_bar: arb_mat, rotations: Sequence[tuple[arb, arb]]) -> arb_mat:
    """The same, given sin πμ and cos πμ of the first channels. The others have no defect."""
    if not (shifted := len(rotations)):
        return k_bar
    # Beyond the first rows the matrix to invert is the identity, so only a small block is solved.
    above, below = k_bar.tolist(), []
    for i, (sine, cosine) in enumerate(rotations):
        row = above[i]
        above[i] = [cosine * x + sine * int(i == j) for j, x in enumerate(row)]
        below.append([cosine * int(i == j) - sine * x for j, x in enumerate(row)])
    corner = arb_mat([row[:shifted] for row in below]).inv(nonstop=True)
    left = arb_mat([row[:shifted] for row in above]) * corner
    rest = (arb_mat(above) - left * arb_mat(below)).tolist()
    return arb_mat([a + b[shifted:] for a, b in zip(left.tolist(), rest, strict=True)])
