"""Where the roots of a segment lie, roughly: the count in doubles. Nothing rests on it."""

from functools import cache

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from .._numerics import chebyshev
from .._numerics.balls import Interval, ball
from .border import Border
from .model import Model, triangle

Array = NDArray[np.float64]

_PHASE_POINTS = 12
_ITERATIONS = 48
_BISECTIONS = 3
_HUGE = 1e100


def _doubles(matrix: arb_mat) -> Array:
    values = np.fromiter(map(float, matrix.entries()), float)
    return np.nan_to_num(values.clip(-_HUGE, _HUGE)).reshape(matrix.nrows(), matrix.ncols())


@cache
def _to_monomials() -> Array:
    angles = np.pi * (np.arange(_PHASE_POINTS) + 0.5) / _PHASE_POINTS
    return np.linalg.inv(np.vander(np.cos(angles), increasing=True))


class RoughCount:
    """The count and the logarithm of the size, as functions of x from -1 to 1 across a segment."""

    def __init__(self, model: Model, border: Border, ends: Interval) -> None:
        centre, half_width = (ends[0] + ends[1]) / 2, (ends[1] - ends[0]) / 2
        matrix, middle, unit = model.panel.matrix, ball(centre), ball(half_width)
        self._map = (
            float((centre - model.centre) / model.half_width),
            float(half_width / model.half_width),
        )
        self._smooth, self._residues = _doubles(model.smooth.coefficients), _doubles(model.residues)
        self._residues /= float(half_width)
        self._positions = np.array([float((x - middle) / unit) for x in model.positions])
        self._ranks = np.array([pole.rank for pole in model.panel.poles])
        nodes = chebyshev.points(*ends, _PHASE_POINTS)
        ratios = _doubles(arb_mat([border.ratios(matrix.phases(nu)) for nu in nodes]))
        self._ratios = (_to_monomials() @ ratios)[:, border.waves]
        self._inverted = np.array([wave in border.inverted for wave in border.waves])
        self._sizes = _doubles(arb_mat([model.sizes]))[0].clip(1 / _HUGE)
        self._layout = np.array(triangle(len(border.waves))[1])

    def __call__(self, x: Array) -> tuple[Array, Array]:
        powers = np.vander(self._map[0] + self._map[1] * x, len(self._smooth), increasing=True)
        offsets = x[:, None] - self._positions
        offsets[offsets == 0] = 1e-30
        matrices = (powers @ self._smooth + (1 / offsets) @ self._residues)[:, self._layout]
        ratios = np.vander(x, _PHASE_POINTS, increasing=True) @ self._ratios
        counts = (offsets > 0) @ self._ranks
        logs = np.log(abs(offsets)) @ self._ranks
        if self._inverted.any():
            tangents = ratios[:, self._inverted]
            tangents[abs(tangents) < 1 / _HUGE] = 1 / _HUGE
            counts, logs = counts + (tangents < 0).sum(1), logs + np.log(abs(tangents)).sum(1)
            ratios[:, self._inverted] = -1 / tangents
        rows = np.arange(ratios.shape[1])
        matrices[:, rows, rows] += ratios
        scales = (self._sizes + abs(ratios)) ** -0.5
        values = np.linalg.eigvalsh(matrices * scales[:, :, None] * scales[:, None, :])
        logs = logs + np.log((abs(values) + 1e-300) / scales**2).sum(1)
        return counts + (values < 0).sum(1), logs


def estimates(model: Model, border: Border, ends: Interval, change: int) -> list[arb]:
    """A ν for each of the roots that make the count `change` across the segment.

    All are found together, by the Illinois form of regula falsi, with the count as the sign.
    """
    rough, index = RoughCount(model, border, ends), np.arange(abs(change))
    grid = np.linspace(-1, 1, 4 * len(index) + 9)
    with np.errstate(all="ignore"):
        counts, logs = rough(grid)
        start, counts = counts[0], np.maximum.accumulate((counts - counts[0]) * np.sign(change))
        above = np.searchsorted(counts, index, side="right").clip(1, len(grid) - 1)
        # Row 0 is about the lower end of each root's bracket, and row 1 about the upper end.
        x, count, log = (np.array([a[above - 1], a[above]]) for a in (grid, counts, logs))
        last, repeats, active = np.full(len(index), -1), np.zeros(len(index)), index
        best = x.mean(0)
        for iteration in range(_ITERATIONS):
            (a, b), order = x[:, active], (count[1, active] - count[0, active]).clip(1)
            share = np.nan_to_num(1 / (1 + np.exp((log[1, active] - log[0, active]) / order)))
            if iteration < 3 * _BISECTIONS or iteration % _BISECTIONS == 0:
                share = np.where(order > 1, share.clip(0.25, 0.75), share)
            trial = a + (b - a) * share
            moving = (abs(trial - best[active]) > 4e-15) | (b - a > 1e-5)
            best[active] = trial
            active, trial, order = active[moving], trial[moving], order[moving]
            if not len(active):
                break
            counts, logs = rough(trial)
            counts = (counts - start) * np.sign(change)
            side = (counts > active).astype(int)
            x[side, active], count[side, active], log[side, active] = trial, counts, logs
            repeats[active] = np.where(side == last[active], repeats[active] + 1, 0)
            log[1 - side, active] -= 0.7 * order * repeats[active]
            last[active] = side
    centre, half_width = ball((ends[0] + ends[1]) / 2), ball((ends[1] - ends[0]) / 2)
    return [(centre + half_width * float(value)).mid() for value in best]
