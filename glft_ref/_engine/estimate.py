"""Where the roots of a segment lie, roughly: the count in doubles. Nothing rests on it."""

from functools import cache
from math import exp, log
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from .._numerics import chebyshev
from .._numerics.arrays import Array
from .._numerics.balls import Interval, ball, centre_and_radius
from .border import Border
from .model import Model, triangle

ROUGH_BITS = 45
"""How well doubles place a root, at best."""

_PHASE_POINTS = 12
_GRID_PER_ROOT = 8
_BESIDE = np.outer([-1, 1], 8.0 ** -np.arange(2, 6)).ravel()
"""Further points of the first grid, from each pole: roots like to crowd there."""
_ITERATIONS = 48
_ASIDE = 2.0**-17
_HUGE = 1e100


class Guess(NamedTuple):
    """`order` roots seem to lie at `nu`, where the size is (`rate` × distance)^order, if not 0."""

    nu: arb
    order: int
    rate: arb


def _doubles(matrix: arb_mat) -> Array:
    values = np.fromiter(map(float, matrix.entries()), float)
    if not abs(values).max(initial=0) < _HUGE:
        values = np.nan_to_num(values.clip(-_HUGE, _HUGE))
    return values.reshape(matrix.nrows(), matrix.ncols())


def _powers(x: Array, count: int) -> Array:
    return np.vander(x, count, increasing=True)


def _inertia(matrices: Array, sizes: Array) -> tuple[Array, Array]:
    """The number of negative eigenvalues and log |det| of matrices, each laid out as a row."""
    if (size := sizes.shape[1]) == 2:  # The usual case, and several times quicker so.
        a, b, _, c = matrices.T
        determinants = a * c - b * b
        negative = np.where(determinants < 0, 1, 2 * (a + c < 0))
        return negative, np.log(abs(determinants) + 1e-300)
    scales = sizes**-0.5
    scaled = matrices.reshape(-1, size, size) * scales[:, :, None] * scales[:, None, :]
    values = np.linalg.eigvalsh(scaled)
    return (values < 0).sum(1), (np.log(abs(values) + 1e-300) + np.log(sizes)).sum(1)


@cache
def _to_monomials() -> Array:
    angles = np.pi * (np.arange(_PHASE_POINTS) + 0.5) / _PHASE_POINTS
    return np.linalg.inv(_powers(np.cos(angles), _PHASE_POINTS)).astype(np.float64)


class _RoughCount:
    """`Counter`, with the size as a logarithm, at an array of x from -1 to 1 across a segment."""

    def __init__(self, model: Model, border: Border, ends: Interval) -> None:
        panel, (middle, unit) = model.panel, centre_and_radius(*ends)
        self._shift, self._unit = float(model.smooth.x(middle)), float(unit)
        self._stretch = float(unit / ball(model.half_width))
        layout = np.array(triangle(len(border.waves))[1]).ravel()
        self._smooth = _doubles(model.smooth.coefficients)[:, layout]
        self._residues = _doubles(model.residues)[:, layout] / self._unit
        self.poles = np.array([float((x - middle) / unit) for x in model.positions])
        counted = set(map(id, panel.counted))
        self._ranks = np.array([float(x.rank * (id(x) in counted)) for x in panel.poles])
        nodes = chebyshev.Nodes(*ends, _PHASE_POINTS).points()
        ratios = _doubles(arb_mat([border.ratios(panel.matrix.phases(nu)) for nu in nodes]))
        self._ratios = (_to_monomials() @ ratios)[:, border.waves]
        self._inverted = border.added
        self._sizes = np.maximum(_doubles(arb_mat([model.sizes]))[0], 1 / _HUGE)

    def __call__(self, x: Array) -> tuple[Array, Array]:
        size, offsets = len(self._sizes), x[:, None] - self.poles
        offsets[offsets == 0] = 1e-30
        powers = _powers(self._shift + self._stretch * x, len(self._smooth))
        matrices = powers @ self._smooth + (1 / offsets) @ self._residues
        ratios = _powers(x, _PHASE_POINTS) @ self._ratios
        counts = (offsets > 0) @ self._ranks
        logs = np.log(abs(offsets) * self._unit) @ self._ranks
        if self._inverted:
            tangents = ratios[:, self._inverted]
            tangents[abs(tangents) < 1 / _HUGE] = 1 / _HUGE
            counts, logs = counts + (tangents < 0).sum(1), logs + np.log(abs(tangents)).sum(1)
            ratios[:, self._inverted] = -1 / tangents
        matrices[:, :: size + 1] += ratios
        negative, determinants = _inertia(matrices, self._sizes + abs(ratios))
        return counts + negative, logs + determinants


class _Point(NamedTuple):
    """An x, the number of roots below it, and the logarithm of the size."""

    x: float
    below: int
    log: float


class _Bracket(NamedTuple):
    """Roots lie between the `latest` point and the `other`. `dropped` lies beyond the latest."""

    latest: _Point
    other: _Point
    dropped: _Point | None = None

    @property
    def order(self) -> int:
        return abs(self.latest.below - self.other.below)

    def trial(self) -> tuple[float, bool]:
        """The next x, and whether it is final: Chandrupatla's method on size^(1/order)."""
        (a, _, first), (b, _, second), dropped = self
        other = -exp(max(min((second - first) / self.order, 200), -200))  # The latest is 1.
        if dropped is None:
            return a + (b - a) * min(max(1 / (1 - other), 0.02), 0.98), False
        c, old = dropped.x, exp(max(min((dropped.log - first) / self.order, 200), -200))
        share, rise = (a - b) / (c - b), (1 - other) / (old - other)
        if not (rise * rise < share and (1 - rise) ** 2 < 1 - share):
            return (a + b) / 2, abs(b - a) < 4e-15
        step = ((b - a) * old / (other - 1) - (c - a) * other / (old - 1)) / (other - old)
        return a + step, abs(step) < max(2e-15, min(1e-10, 1e-4 * abs(c - a)))

    def parts(self, x: float, below: int, log: float) -> list["_Bracket"]:
        """What is left on either side of a new point."""
        a, b = self.latest, self.other
        point = _Point(x, sorted((a.below, below, b.below))[1], log)
        if point.below == a.below:
            return [_Bracket(point, b, a)]
        if point.below == b.below:
            return [_Bracket(point, a, b)]
        return [_Bracket(point, a), _Bracket(point, b)]


def _places(rough: _RoughCount, change: int) -> Array:
    """The x of each root, rising. All brackets take their steps together."""
    total, direction = abs(change), 1 if change > 0 else -1
    grid = np.linspace(-1, 1, _GRID_PER_ROOT * (total + 1))
    grid = np.append(grid, rough.poles[:, None] + _BESIDE)
    grid = np.sort(grid[abs(grid) <= 1])
    counts, logs = rough(grid)
    start = counts[0]
    below = np.minimum(np.maximum.accumulate((counts - start) * direction), total).astype(int)
    below[-1] = total
    points = list(zip(grid.tolist(), below.tolist(), logs.tolist(), strict=True))
    steps = np.flatnonzero(below[1:] > below[:-1])
    brackets = [_Bracket(_Point(*points[i]), _Point(*points[i + 1])) for i in steps]
    found: list[float] = []
    for iteration in range(_ITERATIONS + 1):
        active, trials = [], []
        for bracket in brackets:
            x, final = bracket.trial()
            if final or iteration == _ITERATIONS or x in (bracket.latest.x, bracket.other.x):
                found += [x] * bracket.order
            else:
                active.append(bracket)
                trials.append(x)
        if not active:
            break
        counts, logs = rough(np.array(trials))
        below = ((counts - start) * direction).astype(int)
        news = map(_Bracket.parts, active, trials, below.tolist(), logs.tolist())
        brackets = [part for parts in news for part in parts]
    return np.sort(found)


def estimates(model: Model, border: Border, ends: Interval, change: int) -> list[Guess]:
    """One for each of the roots that make the count `change` across the segment."""
    centre, half_width = centre_and_radius(*ends)
    rough, unit = _RoughCount(model, border, ends), float(half_width)
    with np.errstate(all="ignore"):
        x = _places(rough, change)
        # With all its roots divided out, the size is so smooth that a mean gives it at each.
        aside = np.concatenate([x - _ASIDE, x + _ASIDE])
        smooth = rough(aside)[1] - np.log(abs(aside[:, None] - x)).sum(1)
        distances = abs(x[:, None] - x)
        together = distances * unit < 2.0 ** (4 - ROUGH_BITS)
        logs = smooth.reshape(2, -1).mean(0) + np.log(np.where(together, 1, distances)).sum(1)
    orders = together.sum(1).tolist()
    rates = (arb(y / order - log(unit)).exp().mid() for y, order in zip(logs, orders, strict=True))
    return list(map(Guess, ((centre + half_width * y).mid() for y in x.tolist()), orders, rates))
