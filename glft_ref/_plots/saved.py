"""Levels and fits, from what their files hold."""

import numpy as np
from matplotlib.figure import Figure

from .._saved import Saved
from .style import panels
from .vibrations import MOST_WAVES, draw_residuals


def draw_levels(result: Saved) -> Figure:
    figure, (ax,) = panels(result.table().title)
    grid, levels = result.document["grid"], result.document["levels"][:MOST_WAVES]
    R, potential = np.array(grid["R"]), np.array(grid["potential_mhz"])
    ax.plot(R, potential, color="k", lw=1.2)
    if levels:
        lines, waves = [-float(x["binding_mhz"]) for x in levels], np.array(grid["waves"])
        lowest = abs(waves[np.argmin(lines)])
        floor = min(potential[lowest > lowest.max() / 2].min(), *lines)
        span = max(lines) - floor or 1
        for level, line, wave in zip(levels, lines, waves, strict=False):
            height = wave / abs(wave).max() * span / max(len(levels) + 6, 12)
            colour = "0.6" if level["depends_on_walls"] or level["v"] is None else "#D55E00"
            ax.fill_between(R, line, line + height, color=colour, alpha=0.6, lw=0.5)
        ax.set_ylim(floor - span / 12, max(lines) + span / 3)
    ax.set_xlabel("R (bohr)")
    ax.set_ylabel(f"shift from {result.request()['zero']} (MHz)", parse_math=False)
    return figure


def draw_fit(result: Saved) -> Figure:
    rows = [
        (x["state"], x["v"], float(x["residual_mhz"]), float(x["uncertainty_mhz"]))
        for x in result.document["residuals"]
    ]
    return draw_residuals(result.table().title, rows)
