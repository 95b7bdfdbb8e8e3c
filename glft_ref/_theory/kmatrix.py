"""From the frame transformation to the K matrix, as full matrices in l.

Rows and columns start at l = m, and at the lowest wave that takes part. With σ_L as in `frame`,
the paper's C is ours over σ_L and its M is ours over σ_L σ_L'. K̄ lacks one factor i for each
index with an imaginary normalization. K̄^phys and K are exactly the paper's.
"""

from flint import arb, arb_mat

from .._numerics.symmetric import Symmetric
from .frame import U
from .point import Point
from .scattering import active_waves, cot_delta
from .sums import X, sum_UU


def _diagonal(entries: list[arb]) -> arb_mat:
    matrix = arb_mat(len(entries), len(entries))
    for i, entry in enumerate(entries):
        matrix[i, i] = entry
    return matrix


def _block(point: Point, matrix: Symmetric) -> arb_mat:
    Ls, rows = active_waves(point.problem, point.m), matrix.rows()
    return arb_mat(len(Ls), len(Ls), [rows[i][j] for i in Ls for j in Ls])


def _U(point: Point, last: int) -> arb_mat:
    Ls = active_waves(point.problem, point.m)
    rows = [U(point, l) for l in range(point.m, last + 1)]
    return arb_mat(len(rows), len(Ls), [row[L] for row in rows for L in Ls])


def _tan_delta(point: Point) -> arb_mat:
    return _diagonal([d / n for n, d in cot_delta(active_waves(point.problem, point.m), point.k2)])


def C(point: Point, last: int) -> arb_mat:
    """C = -U tan δ/π for l up to `last`, eq:cterms."""
    return _U(point, last) * _tan_delta(point) / -arb.pi()


def M(point: Point, l_max: int | None) -> arb_mat:
    """M = (-tan δ + tan δ X tan δ)/π, eq:mmatlft."""
    tangent = _tan_delta(point)
    return (tangent * _block(point, X(point, l_max)) * tangent - tangent) / arb.pi()


def _separable(point: Point, last: int, matrix: Symmetric) -> arb_mat:
    """U [cot δ + matrix]⁻¹ Uᵀ, written so that δ may be 0 or π/2."""
    pairs = cot_delta(active_waves(point.problem, point.m), point.k2)
    n, d = _diagonal([n for n, _ in pairs]), _diagonal([d for _, d in pairs])
    u = _U(point, last)
    return u * (n + d * _block(point, matrix)).solve(d * u.transpose(), nonstop=True)


def K_bar(point: Point, last: int, l_max: int | None) -> arb_mat:
    """K̄ = -π C M⁻¹ Cᵀ = U [cot δ - X]⁻¹ Uᵀ for l up to `last`, eq:kmatrix1."""
    return _separable(point, last, -X(point, l_max))


def K_bar_phys(point: Point, n_star: int, closed: int | None, l_max: int | None) -> arb_mat:
    """K̄ in the channels l < n*, after eliminating `closed` closed channels, eq:physkbar.

    By Woodbury's identity each closed channel adds cot πν U Uᵀ to cot δ - X.
    """
    last = None if closed is None else n_star + closed - 1
    eliminated = sum_UU(point, last, first=n_star) * point.cot
    return _separable(point, n_star - 1, eliminated - X(point, l_max))


def K(point: Point, k_bar: arb_mat) -> arb_mat:
    """K = [sin πμ + cos πμ K̄][cos πμ - sin πμ K̄]⁻¹, eq:kkbar, from K̄^phys or a continuum K̄."""
    size = k_bar.nrows()
    shifted = min(point.l_N + 1 - point.m, size)
    if shifted <= 0:
        return k_bar
    # Beyond the first rows the matrix to invert is the identity, so only a small block is solved.
    above, below = k_bar.tolist(), []
    for i in range(shifted):
        (sine, cosine), row = point.rotation(point.m + i), above[i]
        above[i] = [cosine * x + sine * int(i == j) for j, x in enumerate(row)]
        below.append([cosine * int(i == j) - sine * x for j, x in enumerate(row)])
    corner = arb_mat([row[:shifted] for row in below]).inv(nonstop=True)
    left = arb_mat([row[:shifted] for row in above]) * corner
    rest = (arb_mat(above) - left * arb_mat(below)).tolist()
    return arb_mat([a + b[shifted:] for a, b in zip(left.tolist(), rest, strict=True)])
