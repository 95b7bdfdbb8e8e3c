"""The local frame transformation, from a wave (l, m) about the core to (L, M) about the perturber.

For L ≤ 2 the Wronskians and Clebsch-Gordan sums of the paper reduce to the derivatives of the wave
that `site` lists. Each function here returns a matrix with a row for each l in `ls`, and a column
for each L. The paper's element is σ_L times it, with σ_L² = `strength`/k^(2L+1), apart from the
real scalings listed in `radial`. Leaving σ out keeps everything real and finite for any k².
"""

from collections.abc import Callable, Sequence

from flint import arb, arb_mat

from .._special.ladder import Radial
from .point import Point
from .radial import F, f_0, f_c, g_0, w_c


def transform(point: Point, function: Callable[[Point, int], Radial], ls: Sequence[int]) -> arb_mat:
    """The frame transformation of any radial function."""
    entries: list[arb] = []
    for l in ls:
        entries += point.site.transform(l, function(point, l))
    return arb_mat(len(ls), len(point.Ls), entries)


def J(point: Point, ls: Sequence[int]) -> arb_mat:
    """The bispherical coefficients of the regular free function, Eq. (15b)."""
    return transform(point, f_0, ls)


def N(point: Point, ls: Sequence[int]) -> arb_mat:
    """The bispherical coefficients of the irregular free function, Eq. (15b)."""
    return transform(point, g_0, ls)


def U(point: Point, ls: Sequence[int]) -> arb_mat:
    """U(R; μ_l), the frame transformation of F, Eq. (16)."""
    return transform(point, F, ls)


def U0(point: Point, ls: Sequence[int]) -> arb_mat:
    """U(R; 0), the frame transformation of f^c."""
    return transform(point, f_c, ls)


def V(point: Point, ls: Sequence[int]) -> arb_mat:
    """The frame transformation of w^c, Eq. (17)."""
    return transform(point, w_c, ls)
