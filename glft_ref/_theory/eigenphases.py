"""The eigenphases of K, most of which are exactly degenerate."""

from flint import acb_mat, arb, arb_mat

from .._problem.defects import Defect
from .._problem.problem import defect
from .frame import U
from .point import Point


def eigenphases(point: Point, k: arb_mat) -> list[arb] | None:
    """arctan of each eigenvalue of K, in rising order; None if this precision cannot part them.

    Among channels with equal defects, whatever is orthogonal to U keeps the phase πμ. Balls could
    never prove that degeneracy, so K is diagonalized on the rest alone.
    """
    Ls, size = point.Ls, k.nrows()
    groups: dict[Defect, list[int]] = {}
    for l in range(point.m, point.m + size):
        groups.setdefault(defect(point.problem, l).reduced(), []).append(l)
    basis, phases = [], []
    for ls in groups.values():
        if len(ls) <= len(Ls):
            basis += [{l: arb(1)} for l in ls]
            continue
        sine, cosine = point.rotation(ls[0])
        # F changes sign when μ grows by 1.
        signs = {l: sine * point.rotation(l)[0] + cosine * point.rotation(l)[1] for l in ls}
        columns = U(point, ls).transpose().tolist()
        basis += _orthonormal(
            [{l: signs[l] * x for l, x in zip(ls, u, strict=True)} for u in columns]
        )
        phases += [(sine / cosine).atan()] * (len(ls) - len(Ls))
    if basis:
        q = arb_mat([[v.get(point.m + i, 0) for i in range(size)] for v in basis])
        values = acb_mat(q * k * q.transpose()).eig(nonstop=True)
        phases += [value.real.atan() for value in values]
    return sorted(phases, key=arb.mid) if all(x.is_finite() for x in phases) else None


def _orthonormal(vectors: list[dict[int, arb]]) -> list[dict[int, arb]]:
    result: list[dict[int, arb]] = []
    for v in vectors:
        for e in result:
            overlap = sum(v[l] * e[l] for l in v)
            v = {l: v[l] - overlap * e[l] for l in v}
        norm = sum((x * x for x in v.values()), arb(0)).sqrt()
        result.append({l: x / norm for l, x in v.items()})
    return result
