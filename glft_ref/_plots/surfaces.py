"""A potential surface, as contours."""

import numpy as np
from matplotlib.figure import Figure

from .._exploring.surface import Surface
from .._roots.results import zero_label
from .style import coordinate_label, panels


def draw_surface(result: Surface) -> Figure:
    figure, (ax,) = panels(result.title(), height=5.6)
    x, y = (np.array(result.grids[name], dtype=float) for name in result.axes)
    shifts = [float(point.root.shift) if point.root else np.nan for point in result]
    z = np.reshape(shifts, (len(x), len(y)))[np.ix_(x.argsort(), y.argsort())].T
    filled = ax.contourf(np.sort(x), np.sort(y), z, levels=16, cmap="viridis")
    ax.contour(filled, colors="k", linewidths=0.3, negative_linestyles="solid")
    ax.set(xlabel=coordinate_label(result.axes[0]), ylabel=coordinate_label(result.axes[1]))
    ax.grid(False)
    settings = result.settings
    figure.colorbar(filled, label=f"shift from {zero_label(settings)} ({settings.unit})")
    return figure
