"""Scattering above the ionization threshold."""

from flint import acb, acb_mat, arb

from .._numerics.symmetric import Symmetric
from .frame import U
from .point import Point
from .scattering import active_waves, cot_delta
from .sums import X, sum_UU


def S(point: Point, last: int, l_max: int | None) -> acb_mat:
    """The block l ≤ `last` of S = (1 + iK)(1 - iK)⁻¹, with all higher channels taken into account.

    S = e^(iπμ) (1 + 2i U [cot δ - X - i ΣUU]⁻¹ Uᵀ) e^(iπμ), where ΣUU runs over all l, with their
    defects. The block is unitary only as far as no flux goes beyond `last`. It refers to the
    Coulomb functions, so it leaves out the Coulomb phases.
    """
    total = sum_UU(point, None)
    for l in range(point.m, point.l_N + 1):
        total += Symmetric.square(U(point, l)) - Symmetric.square(U(point, l, shifted=False))
    waves, ls = active_waves(point.problem, point.m), range(point.m, last + 1)
    real, imaginary = X(point, l_max).rows(), total.rows()
    rows = [U(point, l) for l in ls]
    u = acb_mat(len(ls), len(waves), [row[L] for row in rows for L in waves])
    kernel, right = acb_mat(len(waves), len(waves)), u.transpose()
    for i, (L, (n, d)) in enumerate(zip(waves, cot_delta(waves, point.k2), strict=True)):
        for j, other in enumerate(waves):
            kernel[i, j] = n * int(i == j) - d * acb(real[L][other], imaginary[L][other])
        for j in range(len(ls)):
            right[i, j] *= d
    result = u * kernel.solve(right, nonstop=True) * acb(0, 2)
    phases = [acb(cosine, sine) for sine, cosine in map(point.rotation, ls)]
    for i, phase in enumerate(phases):
        result[i, i] += arb(1)
        for j, other_phase in enumerate(phases):
            result[i, j] *= phase * other_phase
    return result
