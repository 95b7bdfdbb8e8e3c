"""Scattering above the ionization threshold."""

from flint import acb, acb_mat

from .._numerics.matrices import diagonal
from .frame import U0, U
from .point import Point
from .sums import X, sum_UU


def S(point: Point, last: int, l_max: int | None) -> acb_mat:
    """The block l ≤ `last` of S = (1 + iK)(1 - iK)⁻¹, with all higher channels taken into account.

    S = e^(iπμ) (1 + 2i U [cot δ - X - i ΣUU]⁻¹ Uᵀ) e^(iπμ), where ΣUU runs over all l, with their
    defects. The block is unitary only as far as no flux goes beyond `last`. It refers to the
    Coulomb functions, so it leaves out the Coulomb phases.
    """
    ls, shifted, plain = range(point.m, last + 1), *(f(point, point.with_defects) for f in (U, U0))
    total = sum_UU(point, None) + shifted.transpose() * shifted - plain.transpose() * plain
    n, d = (diagonal(x) for x in zip(*point.cot_delta(), strict=True))
    kernel, u = acb_mat(n - d * X(point, l_max)) - acb_mat(d * total) * acb(0, 1), U(point, ls)
    result = acb_mat(u) * kernel.solve(acb_mat(d * u.transpose()), nonstop=True) * acb(0, 2)
    phases = [acb(cosine, sine) for sine, cosine in map(point.rotation, ls)]
    for i, phase in enumerate(phases):
        result[i, i] += 1
        for j, other_phase in enumerate(phases):
            result[i, j] *= phase * other_phase
    return result
