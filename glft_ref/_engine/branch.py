"""A root as a function of the parameter x: its null vectors, their norm, and its derivatives.

Let the columns of C be the vectors that B annihilates in all rows but the last pivots. Then
F = CᵀBC is the Schur complement, which is singular at the root, and dF = Cᵀ dB C.
"""

from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import arb, arb_mat, arb_series

from .._numerics.balls import ONE, UNIT, Rows, ball, coefficient, hull, log2, precision, span
from .border import Border
from .inertia import is_positive, pivots
from .interface import SecularMatrix
from .refine import Isolated

_MOST_HUGGING_BITS = 4096


class Branch(NamedTuple):
    """ν on a curve, with dν/dx and d²ν/dx². A ball that could not be bounded is NaN.

    For several roots in one enclosure, `nu` and `slope` hold each of theirs; `curvature` is NaN.
    """

    nu: arb
    slope: arb
    curvature: arb


class _NullSpace:
    """C, for a matrix of balls that holds a singular one with `count` null vectors."""

    def __init__(self, rows: Rows, count: int) -> None:
        lower = [list(map(arb.mid, row[: i + 1])) for i, row in enumerate(rows)]
        order = [i for i, _ in pivots(lower)]
        self._far, near = order[:-count], order[-count:]
        self._block = arb_mat([[rows[i][j] for j in self._far] for i in self._far])
        vectors = {i: [int(i == j) for j in near] for i in near}
        if self._far:
            rest = self.solve([[-row[j] for j in near] for row in rows])
            vectors |= zip(self._far, rest.tolist(), strict=True)
        self.vectors = arb_mat([vectors[i] for i in range(len(rows))])

    def solve(self, right: Rows) -> arb_mat:
        """The inverse of the regular block, applied to those rows."""
        return self._block.solve(arb_mat([right[i] for i in self._far]), nonstop=True)

    def form(self, matrix: arb_mat) -> arb_mat:
        return self.vectors.transpose() * matrix * self.vectors

    def second_order(self, first: arb_mat, second: arb_mat) -> arb_mat:
        """That Taylor coefficient of F, from those of B."""
        if not self._far:
            return self.form(second)
        pushed = (first * self.vectors).tolist()
        left = arb_mat([pushed[i] for i in self._far]).transpose()
        return self.form(second) - left * self.solve(pushed)


def null_vectors(matrix: SecularMatrix, nu: arb, green: arb_mat, count: int) -> arb_mat:
    """Columns that span the null space of T at the `count` roots in `nu`, where G is `green`."""
    phases = matrix.phases(nu)
    border = Border.suited_to(matrix.waves, phases)
    vectors = _NullSpace(border.matrix(green.tolist(), border.ratios(phases)), count).vectors
    return arb_mat(vectors.tolist()[: len(matrix.waves)])


class Surface:
    """F and its derivatives on a box of ν and x that holds a root, or a cluster of them."""

    def __init__(self, root: Isolated, nu: arb, reach: arb) -> None:
        panel, self._border = root.segment.counter.panel, root.segment.counter.border
        self._nu, self._x = nu, ball(panel.matrix.parameter) + reach * UNIT
        # On a box only the curve is needed, and not the norm.
        expand = panel.matrix.expansion if reach.is_zero() else panel.matrix.cleared_expansion
        self._expansion = expand(nu, self._x, panel.ends)
        value, by_nu = self._along(1, 0, 2)
        self._space = _NullSpace(value.tolist(), root.cluster)
        self.vectors = arb_mat(self._space.vectors.tolist()[: len(self._border.waves)])
        """The null vectors of T, as columns."""
        self.norm = -self._space.form(by_nu)
        """-cᵀ (dT/dν) c between the null vectors."""

    def _along(self, a: arb | int, b: int, terms: int) -> list[arb_mat]:
        """The Taylor coefficients of B(ν + as, x + bs) in s."""
        nu, x = arb_series([self._nu, a], prec=terms), arb_series([self._x, b], prec=terms)
        green, phases = self._expansion(nu, x)
        ratios = self._border.ratios(phases)
        return [
            arb_mat(
                self._border.matrix(g.tolist(), [coefficient(r, j) for r in ratios], int(not j))
            )
            for j, g in enumerate(green)
        ]

    def slope(self) -> arb:
        """dν/dx = -F_x/F_ν. For a cluster, a ball that holds every eigenvalue of that matrix."""
        if not (is_positive(self.norm) or is_positive(-self.norm)):
            return arb.nan()
        slopes = self.norm.solve(self._space.form(self._along(0, 1, 2)[1]), nonstop=True).tolist()
        discs = [  # Gershgorin's
            row[i] + sum((x.abs_upper() for j, x in enumerate(row) if j != i), arb(0)) * UNIT
            for i, row in enumerate(slopes)
        ]
        return hull(discs)

    def curvature(self, slope: arb) -> arb:
        """d²ν/dx² of a simple root, from the second derivative of F along the tangent."""
        if self.norm.nrows() > 1:
            return arb.nan()
        _, first, second = self._along(slope, 1, 3)
        return 2 * self._space.second_order(first, second)[0, 0] / self.norm[0, 0]


def hugging_bits(root: Isolated, bits: int) -> int:
    """About -log₂ of the distance to the nearest pole, or 0. T loses that many bits."""
    while True:
        with precision(bits + 32):
            nu = span(*root.refine(bits))
            offsets = [abs(nu - x.position()) for x in root.segment.counter.panel.counted]
            if all(x > 0 for x in offsets):
                return max(0, -log2(reduce(arb.min, offsets, ONE)) - 16)
        if bits > _MOST_HUGGING_BITS:
            return 0
        bits *= 2


def branch(root: Isolated, bits: int, second: int = 0, reach: Fraction | int = 0) -> Branch:
    """The curve through a root, to about `bits`, and its curvature to `second` bits if not 0.

    The enclosures hold for every x within `reach`. If the slope is finite, the curve is proved to
    exist there; if the curvature is too, to be smooth.
    """
    lost = hugging_bits(root, bits + 16)
    ends = root.refine(bits + lost + 16)
    with precision(max(slope_bits(bits + lost), second and curvature_bits(second + lost))):
        nu = span(*ends)
        surface = Surface(root, nu, arb(0))
        slope = surface.slope()
        # A box with room for twice the slope. If the slope on it keeps the curve inside, the curve
        # cannot leave it within `reach`. Where it is flat, the first box gives the slope to allow.
        for last in (False, True) if reach else ():
            box = nu + (2 * abs(slope) * ball(reach) + nu.rad()) * UNIT
            # Nothing is known of T at `lowest` and below, so the box keeps well clear of that.
            if not box - 2 * box.rad() > ball(root.segment.counter.panel.matrix.lowest):
                return Branch(*[arb.nan()] * 3)
            surface = Surface(root, box, ball(reach))
            slope = surface.slope()
            swept = nu + slope * ball(reach) * UNIT
            if swept.is_finite() and box.contains_interior(swept):
                nu = swept
                break
            if last:
                return Branch(*[arb.nan()] * 3)
        return Branch(nu, slope, surface.curvature(slope) if second else arb.nan())


def slope_bits(bits: int) -> int:
    """The working precision for a first derivative to about `bits`."""
    return 3 * bits // 2 + 48


def curvature_bits(bits: int) -> int:
    """The working precision for a second derivative to about `bits`."""
    return 3 * bits + 48
