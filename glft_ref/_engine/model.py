"""G on an interval, as its nearby poles and a polynomial: G = S + Σ C_i/(ν - ν_i).

S is analytic inside a circle, so its error is bounded by its size on that circle.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise, product
from math import comb
from operator import add

from flint import arb, arb_mat, ctx

from .._numerics import chebyshev
from .._numerics.balls import ONE, UNIT, Interval, Rows, ball, log2, precision
from .interface import Pole, SecularMatrix

CLEARANCE = Fraction(3, 4)
"""The part of the distance to a singularity that a circle may take up."""
REACH = Fraction(11, 4)
"""The least radius of a circle, in half-widths of its panel, before it moves off the poles."""

_LARGEST_RADIUS = Fraction(3, 2)
_GUARD_BITS = 68
_ESTIMATED_EXCESS = 24


@lru_cache(maxsize=32)
def triangle(size: int) -> tuple[list[int], list[list[int]]]:
    """Where the distinct entries of a symmetric matrix lie, and which one each entry is."""
    places = [i * size + j for i in range(size) for j in range(i + 1)]
    return places, [[comb(max(i, j) + 1, 2) + min(i, j) for j in range(size)] for i in range(size)]


def _packed(matrices: Sequence[arb_mat], size: int) -> arb_mat:
    """A row with the distinct entries of each matrix."""
    places = triangle(size)[0]
    rows = (matrix.entries() for matrix in matrices)
    return arb_mat(len(matrices), len(places), [row[i] for row in rows for i in places])


@lru_cache(maxsize=16)
def _circle(
    centre: Fraction, half_width: Fraction, most: Fraction, poles: tuple[Pole, ...]
) -> tuple[Fraction, tuple[Pole, ...]]:
    """A radius up to `most`, in the middle of the widest gap between poles; and those inside."""
    least = max(chebyshev.MIN_REACH * half_width, most * Fraction(3, 4))
    middle, start, room = ball(centre), ball(least), ball(most - least)
    distances = [abs(pole.position() - middle) for pole in poles]
    marks = sorted([0, 1, *(float((x - start) / room) for x in distances)])
    gaps = ((b - a, (a + b) / 2) for a, b in pairwise(marks) if 0 <= a < b <= 1)
    radius = least + (most - least) * Fraction(round(max(gaps)[1] * 2**20), 2**20)
    reach = ball(radius)
    return radius, tuple(pole for pole, x in zip(poles, distances, strict=True) if x < reach)


@lru_cache(maxsize=16)
def _pole_terms(nodes: chebyshev.Nodes, poles: tuple[Pole, ...], bits: int) -> arb_mat:
    """1/(ν - ν_i), with a row for each node. `bits` is the working precision."""
    pairs = product(nodes.points(), [pole.position() for pole in poles])
    return arb_mat(nodes.size, len(poles), [ONE / (nu - position) for nu, position in pairs])


@dataclass(frozen=True)
class Panel:
    """A part of the window, a circle around it, the `poles` inside, and a `bound` of G on it."""

    matrix: SecularMatrix
    ends: Interval
    radius: Fraction
    poles: tuple[Pole, ...]
    bound: arb_mat | None

    @classmethod
    def of(cls, matrix: SecularMatrix, lower: Fraction, upper: Fraction) -> "Panel":
        centre, half_width = (lower + upper) / 2, (upper - lower) / 2
        most = min(CLEARANCE * (centre - matrix.lowest), 6 * half_width + Fraction(1, 4))
        most = min(most, _LARGEST_RADIUS)
        if matrix.highest is not None:
            most = min(most, (matrix.highest - centre) * Fraction(15, 16))
        with precision(128 - log2(half_width)):
            poles = tuple(matrix.poles(centre - most, centre + most))
            radius, inside = _circle(centre, half_width, most, poles)
            return cls(matrix, (lower, upper), radius, inside, matrix.bound(centre, radius))

    @cached_property
    def counted(self) -> list[Pole]:
        """The poles that may lie between the ends. The others add the same to every count."""
        with precision(128 - log2(self.ends[1] - self.ends[0])):
            lower, upper = map(ball, self.ends)
            return [x for x in self.poles if not ((y := x.position()) < lower or y > upper)]


class Model:
    """G from `lower` to `upper`, within a panel, to about `accuracy` bits of its natural size.

    It is proved if the panel has a bound, and estimated otherwise. `sizes` are the natural sizes
    of the diagonal entries, for weighing one row against another.
    """

    def __init__(self, panel: Panel, lower: Fraction, upper: Fraction, accuracy: int) -> None:
        self.panel, self.accuracy = panel, accuracy
        self.centre, self.half_width = (lower + upper) / 2, (upper - lower) / 2
        # Beside a pole, G magnifies the rounding of ν by the inverse square of the distance.
        self.bits = accuracy + _GUARD_BITS + 2 * max(0, -log2(self.half_width) - 8)
        matrix = panel.matrix
        self._size = len(matrix.waves)
        with precision(self.bits + matrix.lost_bits):
            self.positions = [pole.position() for pole in panel.poles]
            self.residues = _packed(matrix.residues(panel.poles), self._size)
            self.sizes = self._natural_sizes()
            outer = sum(panel.ends, Fraction(0)) / 2
            reach = (panel.radius - abs(self.centre - outer)) / self.half_width
            bounds = self._bounds(outer)
            count = chebyshev.points_needed(reach, accuracy + self._excess(bounds))
            nodes = chebyshev.Nodes(lower, upper, count)
            samples = _packed(matrix.greens(nodes, panel.ends), self._size)
            samples -= _pole_terms(nodes, panel.poles, ctx.prec) * self.residues
            remainders = None
            if bounds is not None:
                unit = chebyshev.remainder(arb(1), reach, count)
                remainders = [unit * bound for bound in bounds]
            self.smooth = chebyshev.interpolate(nodes, samples, remainders)

    def _natural_sizes(self) -> list[arb]:
        probe = ball(self.centre) + ball(self.half_width) / arb.pi()
        green = self.panel.matrix.green(probe, self.panel.ends)
        near = self.poles([ONE / (probe - x) for x in self.positions])
        poles = self.poles([ONE] * len(self.positions))
        sizes = (abs(green[i, i] - near[i][i]) + abs(poles[i][i]) for i in range(self._size))
        return [x if x.is_finite() and x > 0 else ONE for x in map(arb.abs_upper, sizes)]

    def _bounds(self, centre: Fraction) -> list[arb] | None:
        """On each entry of S inside the circle, where it is largest on the circle itself."""
        if self.panel.bound is None:
            return None
        radius, middle = ball(self.panel.radius), ball(centre)
        weights = [UNIT / (radius - abs(position - middle)) for position in self.positions]
        poles = arb_mat(1, len(weights), weights) * self.residues
        return [x.abs_upper() for x in (_packed([self.panel.bound], self._size) + poles).entries()]

    def _excess(self, bounds: list[arb] | None) -> int:
        """By how many bits the bounds exceed the natural sizes."""
        if bounds is None or not all(bound.is_finite() for bound in bounds):
            return _ESTIMATED_EXCESS
        logs = [log2(size) for size in self.sizes]
        means = ((a + b) // 2 for i, a in enumerate(logs) for b in logs[: i + 1])
        pairs = zip(bounds, means, strict=True)
        return max([0, *(log2(bound) - mean for bound, mean in pairs if bound > 0)])

    def resolves(self, width: Fraction, hopeful: bool) -> bool:
        """Whether it should still do for the halves of an interval that wide.

        Its error must be below the square of the width, or if we are `hopeful`, below the width.
        """
        finite = all(error.is_finite() for error in self.smooth.errors)
        return finite and self.accuracy > (10 - log2(width) if hopeful else 16 - 2 * log2(width))

    def _unpacked(self, entries: Sequence[arb]) -> Rows:
        return [list(map(entries.__getitem__, row)) for row in triangle(self._size)[1]]

    def _weighted(self, weights: Sequence[arb]) -> list[arb]:
        return list((arb_mat(1, len(weights), weights) * self.residues).entries())

    def poles(self, weights: Sequence[arb]) -> Rows:
        """Σ weight_i C_i."""
        return self._unpacked(self._weighted(weights))

    def taylor(self, nu: arb, order: int, weights: Sequence[arb] = ()) -> Rows:
        """That Taylor coefficient of S at every point of `nu`, plus Σ weight_i C_i if given."""
        entries = self.smooth.taylor(self.smooth.x(nu), order)
        if weights:
            entries = list(map(add, entries, self._weighted(weights)))
        return self._unpacked(entries)
