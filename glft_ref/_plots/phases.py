"""δ and the scattering length or volume of each wave, with the rows of its table."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._exploring.phases import Phases
from .._numerics.box import Array
from .._problem.problem import waves
from .._problem.table_report import scattering_name, survey
from .._problem.tabulated import Tabulated
from .style import panels

_UNITS = ("bohr", "bohr³", "bohr⁵")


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
            color="0.6" if shown.sum() > 150 else "k",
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


def draw_phases(result: Phases) -> Figure:
    given = waves(result.problem)
    height = 1.2 + 2.9 * len(given)
    figure, axes = panels(f"Phase shifts of {result.problem}", len(given), 2, height)
    for i, (name, (L, wave)) in enumerate(given.items()):
        left, right = pair = axes[2 * i : 2 * i + 2]
        k, delta, size = (
            np.array(
                [
                    [
                        float(x.k),
                        float(x.delta),
                        np.nan if x.scattering is None else float(x.scattering),
                    ]
                    for x in result.curves
                    if x.wave == name
                ]
            )
            .reshape(-1, 3)
            .T
        )
        if not len(k):
            continue
        poles = np.flatnonzero(np.diff(np.round(delta / np.pi))) + 1
        style = "-" if len(k) > 1 else "s"
        left.plot(k, delta, style, color="#0072B2", lw=1.5, label="as used")
        right.plot(
            np.insert(k, poles, np.nan),
            np.insert(size, poles, np.nan),
            style,
            color="#0072B2",
            lw=1.5,
        )
        if isinstance(wave, Tabulated):
            _draw_rows(pair, wave, L, k, delta)
        typical = np.median(abs(np.nan_to_num(size)))
        if np.nan_to_num(abs(size)).max() > 30 * typical > 0:
            _logarithmic(right, typical, np.nanmax(abs(size)))
        for ax in pair:
            if k[0] < wave.k_min < k[-1]:
                ax.axvline(float(wave.k_min), color="0.5", ls=":", label="k_min")
            ax.set_xlabel("k (atomic units)")
        left.set_ylabel(f"{name}: δ (rad)")
        right.set_ylabel(f"{name}: {scattering_name(L)} ({_UNITS[L]})")
        left.legend(fontsize=8)
    return figure
