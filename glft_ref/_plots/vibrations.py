"""Vibrational levels on their curve, and the residuals of a fit."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._problem.units import ENERGY_UNITS
from .._roots.results import zero_label
from .._vibrations.fit import Fit
from .._vibrations.levels import Level, Levels
from .._vibrations.request import MHZ
from .style import panels

_MOST_WAVES = 150
_KINDS = {"levels": "#D55E00", "depend on the walls": "#E69F00", "states of the box": "0.6"}


def _kind(level: Level) -> str:
    return list(_KINDS)[2 if level.v is None else level.depends_on_walls]


def _frame(result: Levels) -> tuple[float, float, float, float]:
    """The ranges of R and of the shift in MHz that hold the levels, or else the wells."""
    R, V, land = result.R, result.potential_mhz, result.spectrum.landscape
    named = [i for i, x in enumerate(result) if x.v is not None] or list(range(len(result)))
    if not named:
        wells = land.wells if land.deep else land.wells[:3]
        low = min((x.bottom * MHZ for x in wells), default=V[-1] - 4 * land.depth * MHZ)
        high = max([land.ceiling * MHZ, low + 1.5 * land.depth * MHZ])
        if not wells and (land.deep or not land.plunge):
            low, high = V.min(), np.quantile(V, 0.9)
        return R[0], R[-1], low, high + 1e-9
    density = abs(result.chi[named]) ** 2 * (result.spectrum.solution.weights > 0)
    inside = R[(density > density.max(1, keepdims=True) / 100).any(0)]
    margin = (inside[-1] - inside[0]) / 6
    energies = np.array([-result[i].binding_mhz for i in named])
    # Narrow wells may be far deeper than their levels, and would flatten all the others.
    own = [x.bottom * MHZ for x in land.wells if round(x.R) == result[named[0]].well]
    low = min(energies.min() - np.ptp(energies) / 8, *own, V[density[0].argmax()])
    high = energies.max() + (energies.max() - low) / 5
    high = high if land.deep else max(energies.max(), land.ceiling * MHZ)
    return max(inside[0] - margin, R[0]), min(inside[-1] + margin, R[-1]), low, high


def _draw_waves(ax: Axes, result: Levels, low: float, high: float, scale: float) -> None:
    shown = [i for i, x in enumerate(result) if low <= -x.binding_mhz <= high][:_MOST_WAVES]
    wells = [result[i].well for i in shown]
    height = (high - low) / max(12, 1.5 * max(map(wells.count, wells), default=0))
    for i in shown:
        level, wave = result[i], result.waves[i] / abs(result.waves[i]).max()
        ax.fill_between(
            result.R,
            -level.binding_mhz * scale,
            (height * wave - level.binding_mhz) * scale,
            where=np.convolve(abs(result.chi[i]) > abs(result.chi[i]).max() / 50, [1] * 5, "same")
            > 0,
            color=_KINDS[_kind(level)],
            alpha=0.6,
            lw=0.5,
        )
        if level.v is not None and (len(shown) <= 16 or not level.v):
            place = result.R[abs(wave).argmax()], -level.binding_mhz * scale
            ax.annotate(
                f"v = {level.v}", place, (0, -9), textcoords="offset points", ha="center", size=7
            )
    for kind in dict.fromkeys(_kind(result[i]) for i in shown):
        ax.fill_between([], [], color=_KINDS[kind], alpha=0.6, label=kind)


def draw_levels(result: Levels) -> Figure:
    figure, (ax,) = panels(result.title())
    settings = result.molecule.settings
    scale = float(ENERGY_UNITS[settings.unit] / ENERGY_UNITS["MHz"])
    left, right, low, high = _frame(result)
    R = np.linspace(result.R[0], result.R[-1], 6001)
    ax.plot(R, result.curve.function(R) * MHZ * scale, color="k", lw=1.2, label="potential")
    _draw_waves(ax, result, low, high, scale)
    span = high - low
    ax.set(xlim=(left, right), ylim=((low - span / 12) * scale, (high + span / 8) * scale))
    ax.ticklabel_format(useOffset=False)
    ax.set_xlabel("R (bohr)")
    ax.set_ylabel(f"shift from {zero_label(settings)} ({settings.unit})", parse_math=False)
    if result.reason:
        ax.set_title(f"No levels: {result.reason}.", size=8, wrap=True, parse_math=False)
    ax.legend(loc="lower right")
    return figure


def draw_fit(result: Fit) -> Figure:
    figure, (ax,) = panels(result.table().title)
    names = [f"{x.state}\nv = {x.v}" for x in result.measurements]
    sigmas = [float(x.uncertainty_mhz) for x in result.measurements]
    ax.errorbar(range(len(names)), result.residuals, sigmas, fmt="o", capsize=3)
    ax.axhline(0, color="k", lw=0.8)
    ax.set_xticks(range(len(names)), names, parse_math=False)
    ax.set_ylabel("model - measurement (MHz)")
    return figure
