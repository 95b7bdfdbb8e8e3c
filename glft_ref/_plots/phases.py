"""δ and the scattering length or volume of each wave, with the rows of its table."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._exploring.phases import Phases
from .._numerics.arrays import Array
from .._problem.phases import WAVES, PhaseShift
from .._problem.problem import waves
from .._problem.table_report import scattering_name, survey
from .._problem.tabulated import Tabulated
from .style import panels

_UNITS = ("bohr", "bohr³", "bohr⁵")
_TERMS = {
    "1S0": ("¹S₀", "#D55E00"),
    "3S1": ("³S₁", "#0072B2"),
    "1P1": ("¹P₁", "#D55E00"),
    "3P0": ("³P₀", "#009E73"),
    "3P1": ("³P₁", "#CC79A7"),
    "3P2": ("³P₂", "#0072B2"),
}


def _draw_rows(axes: list[Axes], table: Tabulated, L: int, k: Array, delta: Array) -> None:
    rows = survey(table, L)
    q, y = np.array(rows.k), np.array(rows.delta)
    shown = (q >= k[0] * (1 - 1e-9)) & (q <= k[-1] * (1 + 1e-9))
    if not shown.any():
        return
    y += np.pi * np.round(np.median((np.interp(q, k, delta) - y)[shown]) / np.pi)
    sizes = -np.tan(y) / np.where(q > 0, q, np.nan) ** (2 * L + 1)
    if table.quantity in ("length", "volume"):
        sizes = np.array(table.values, dtype=float)
    first = -1 if rows.threshold is None else rows.threshold
    doubtful = shown & np.isin(np.arange(len(q)), [*rows.glitches, first])
    for ax, values in zip(axes, (y, sizes), strict=True):
        ax.plot(
            q[shown],
            values[shown],
            "o",
            ms=4,
            color="0.8" if shown.sum() > 150 else "k",
            zorder=1.9,
            label="rows of the table",
        )
        if doubtful.any():
            style = {"ms": 10, "mfc": "none", "color": "#B2182B", "label": "doubtful rows"}
            ax.plot(q[doubtful], values[doubtful], "o", **style)  # type: ignore[arg-type]


def _logarithmic(ax: Axes, typical: float, largest: float) -> None:
    """Linear up to the decade of the typical size, with at most five ticks on each side."""
    low, high = int(np.floor(np.log10(typical))), int(np.log10(largest))
    step = (high - low) // 5 + 1
    ax.set_yscale("symlog", linthresh=10.0**low, linscale=step)
    limits, ticks = ax.get_ylim(), 10.0 ** np.arange(low, high + 1, step)
    ax.set(yticks=[*-ticks, 0, *ticks], ylim=limits)


def _curve(result: Phases, name: str) -> Array:
    """k, δ and the scattering length or volume, as three rows."""
    rows = [
        [float(x.k), float(x.delta), np.nan if x.scattering is None else float(x.scattering)]
        for x in result.curves
        if x.wave == name
    ]
    return np.array(rows).reshape(-1, 3).T


def _draw_wave(pair: list[Axes], result: Phases, L: int, given: dict[str, PhaseShift]) -> None:
    """One wave, or all terms with this L."""
    (left, right), sizes = pair, []
    for name, wave in given.items():
        k, delta, size = _curve(result, name)
        if not len(k):
            continue
        poles = np.flatnonzero(np.diff(np.round(delta / np.pi))) + 1
        label, colour = _TERMS.get(name, ("as used", "#0072B2"))
        style = "-" if len(k) > 1 else "s"
        left.plot(k, delta, style, color=colour, lw=1.5, label=label)
        broken = (np.insert(x, poles, np.nan) for x in (k, size))
        right.plot(*broken, style, color=colour, lw=1.5)
        if isinstance(wave, Tabulated):
            _draw_rows(pair, wave, L, k, delta)
        sizes.extend(abs(np.nan_to_num(size)))
        for ax in pair if k[0] < wave.k_min < k[-1] else ():
            ax.axvline(float(wave.k_min), color="0.5", ls=":", label="k_min")
    if not sizes:
        return
    if max(sizes) > 30 * (typical := float(np.median(sizes))) > 0:
        _logarithmic(right, typical, max(sizes))
    left.set(xlabel="k (atomic units)", ylabel=f"{WAVES[L]}: δ (rad)")
    right.set(xlabel="k (atomic units)", ylabel=f"{WAVES[L]}: {scattering_name(L)} ({_UNITS[L]})")
    handles, labels = left.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    left.legend(once.values(), once.keys(), fontsize=8)


def draw_phases(result: Phases) -> Figure:
    by_L: dict[int, dict[str, PhaseShift]] = {}
    for name, (L, wave) in waves(result.problem).items():
        by_L.setdefault(L, {})[name] = wave
    figure, axes = panels(f"Phase shifts of {result.problem}", len(by_L), 2, 1.2 + 2.9 * len(by_L))
    for i, (L, given) in enumerate(by_L.items()):
        _draw_wave(axes[2 * i : 2 * i + 2], result, L, given)
    return figure
