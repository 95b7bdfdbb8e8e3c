"""Vibrational levels on their curve, and the residuals of a fit."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._problem.units import ENERGY_UNITS
from .._roots.results import zero_label
from .._vibrations.fit import Fit
from .._vibrations.levels import Level, Levels
from .._vibrations.request import MHZ
from .style import panels

MOST_WAVES = 150
_MOST_LABELS = 16
_KINDS = {"levels": "#D55E00", "depend on the walls": "#E69F00", "states of the box": "0.6"}


def _kind(level: Level) -> str:
    return list(_KINDS)[2 if level.v is None else level.depends_on_walls]


class _Frame(NamedTuple):
    """Ranges of R, and of the shift in MHz."""

    left: float
    right: float
    low: float
    high: float


def _curve_frame(result: Levels) -> _Frame:
    """Without levels: the first wells, or the curve as far as it is of their size."""
    R, V, land = result.R, result.potential_mhz, result.spectrum.landscape
    wells = land.wells if land.deep else land.wells[:3]
    low = min((x.bottom * MHZ for x in wells), default=V[-1] - 4 * land.depth * MHZ)
    high = max(land.ceiling * MHZ, low + 1.5 * land.depth * MHZ)
    right = min(2 * wells[0].R, R[-1]) if wells else R[-1]
    if not wells and land.deep:  # As far out as the state is split off.
        low, high = V.min(), V.max()
        right = min(1.3 * R[abs(V - V[-1]) >= np.ptp(V) / 20].max(), right)
    elif not (wells or land.plunge):
        low, high = np.quantile(V, [0.02, 0.85])
    return _Frame(R[0], right, low, high + 1e-9)


def _frame(result: Levels, chosen: list[int]) -> _Frame:
    """Around these levels, of which the first is the lowest in its well."""
    R, V, land = result.R, result.potential_mhz, result.spectrum.landscape
    density = abs(result.chi[chosen]) ** 2 * (result.spectrum.solution.weights > 0)
    inside = R[(density > density.max(1, keepdims=True) / 50).any(0)]
    margin = (inside[-1] - inside[0]) / 4
    energies = np.array([-result[i].binding_mhz for i in chosen])
    # Narrow wells may be far deeper than their levels, and would flatten all the others.
    own = [x.bottom * MHZ for x in land.wells if round(x.R) == result[chosen[0]].well]
    low = min(energies.min() - np.ptp(energies) / 8, *own, V[density[0].argmax()])
    high = energies.max() + (energies.max() - low) / 5
    high = high if land.deep else max(energies.max(), land.ceiling * MHZ)
    return _Frame(max(inside[0] - margin, R[0]), min(inside[-1] + margin, R[-1]), low, high)


def _frames(result: Levels) -> list[_Frame]:
    """All the levels; and before that the first well alone, if it would be lost among them."""
    named = [i for i, x in enumerate(result) if x.v is not None] or list(range(len(result)))
    if not named:
        return [_curve_frame(result)]
    first = _frame(result, [i for i in named if result[i].well == result[named[0]].well])
    whole = _frame(result, named)
    return [first, whole] if whole.high - whole.low > 2.5 * (first.high - first.low) else [whole]


def _draw_waves(ax: Axes, result: Levels, frame: _Frame, scale: float) -> None:
    left, right, low, high = frame
    peaks = result.R[abs(result.chi).argmax(1)]
    shown = [
        i
        for i, x in enumerate(result)
        if low <= -x.binding_mhz <= high and (x.v is None or left <= peaks[i] <= right)
    ][:MOST_WAVES]
    wells = [result[i].well for i in shown]
    height = (high - low) / max(14, len(shown) / 2, 1.5 * max(map(wells.count, wells), default=0))
    for i in shown:
        level, size = result[i], abs(result.chi[i])
        line, seen = -level.binding_mhz * scale, np.flatnonzero(size > size.max() / 50)
        part = slice(seen[0], seen[-1] + 1)
        wave = line + result.waves[i, part] * height * scale / size.max()
        ax.fill_between(result.R[part], line, wave, color=_KINDS[_kind(level)], alpha=0.6, lw=0.5)
        if level.v is not None and (len(shown) <= _MOST_LABELS or i == shown[0]):
            offset = {"xytext": (0, -9), "textcoords": "offset points"}
            ax.annotate(f"v = {level.v}", (peaks[i], line), ha="center", size=7, **offset)  # type: ignore[arg-type]
    for kind in dict.fromkeys(_kind(result[i]) for i in shown):
        ax.fill_between([], [], color=_KINDS[kind], alpha=0.6, label=kind)


def draw_levels(result: Levels) -> Figure:
    frames, settings = _frames(result), result.molecule.settings
    figure, axes = panels(result.title(), columns=len(frames))
    scale = float(ENERGY_UNITS[settings.unit] / ENERGY_UNITS["MHz"])
    for ax, frame in zip(axes, frames, strict=True):
        R, span = np.linspace(frame.left, frame.right, 4001), frame.high - frame.low
        ax.plot(R, result.curve.function(R) * MHZ * scale, color="k", lw=1.2, label="potential")
        _draw_waves(ax, result, frame, scale)
        ax.set_xlim(frame.left, frame.right)
        ax.set_ylim((frame.low - span / 12) * scale, (frame.high + span / 8) * scale)
        ax.ticklabel_format(useOffset=False)
        ax.set_xlabel("R (bohr)")
        ax.set_ylabel(f"shift from {zero_label(settings)} ({settings.unit})", parse_math=False)
    if result.reason:
        axes[0].set_title(f"No levels: {result.reason}.", size=8, wrap=True, parse_math=False)
    axes[-1].legend(loc="lower right")
    return figure


def draw_fit(result: Fit) -> Figure:
    pairs = zip(result.measurements, result.residuals, strict=True)
    rows = [(x.state, x.v, miss, float(x.uncertainty_mhz)) for x, miss in pairs]
    return draw_residuals(result.table().title, rows)


def draw_residuals(title: str, rows: list[tuple[str, int, float, float]]) -> Figure:
    """From each state, v, residual and uncertainty."""
    figure, (ax,) = panels(title)
    names, (*_, misses, sigmas) = [f"{x[0]}\nv = {x[1]}" for x in rows], zip(*rows, strict=True)
    ax.errorbar(range(len(names)), misses, sigmas, fmt="o", capsize=3)
    ax.axhline(0, color="k", lw=0.8)
    ax.set_xticks(range(len(names)), names, parse_math=False)
    ax.set_ylabel("model - measurement (MHz)")
    return figure
