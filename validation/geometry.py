"""Draw the geometry of docs/theory.md: `python -m validation.geometry`."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Circle

from .publish import panels, publish_figure

Point = tuple[float, float]

CORE = (0.0, 0.0)
ORBIT = 1.25


def _atom(ax: Axes, title: str) -> None:
    ax.set(title=title, xlim=(-1.3, 1.55), ylim=(-1.3, 1.3), aspect="equal")
    ax.set_axis_off()
    ax.add_patch(Circle(CORE, ORBIT, facecolor="#EAF2F8", edgecolor="0.5", linestyle="--"))
    ax.add_patch(Circle(CORE, 0.08, color="#D55E00", zorder=3))
    _label(ax, (-0.42, -0.14), "core\n" r"defects $\mu_l$")
    _label(ax, (0, -0.95), "turning point\n" r"$r = 2\nu^2$", color="0.4")


def _perturber(ax: Axes, place: Point) -> None:
    ax.add_patch(Circle(place, 0.06, color="#0072B2", zorder=3))


def _label(ax: Axes, place: Point, text: str, color: str = "black") -> None:
    ax.text(*place, text, color=color, fontsize=12, ha="center", va="center")


def _vector(ax: Axes, start: Point, end: Point, name: str, side: float) -> None:
    """An arrow, with its name to the left (`side` 1) or to the right (-1)."""
    ax.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "shrinkB": 7, "color": "black"})
    x, y = np.subtract(end, start)
    _label(ax, np.add(start, end) / 2 + 0.12 * side * np.array([-y, x]) / np.hypot(x, y), name)


def _dimer(ax: Axes) -> None:
    perturber, electron = (0.85, 0.0), (0.45, 0.7)
    _atom(ax, "One perturber")
    _perturber(ax, perturber)
    ax.add_patch(Circle(electron, 0.03, color="black"))
    _vector(ax, CORE, perturber, r"$\mathbf{R}$", 1)
    _vector(ax, CORE, electron, r"$\mathbf{r}$", 1)
    _vector(ax, perturber, electron, r"$\boldsymbol{\xi}$", -1)
    ax.plot([0.85, 1.42], [0, 0], ":", color="0.4")
    _label(ax, (1.5, 0), "$z$")
    _label(ax, (0.35, 0.85), "electron")
    _label(ax, (0.66, -0.28), "perturber\n" r"phase shifts $\delta_L$")


def _trimer(ax: Axes) -> None:
    degrees = 110
    first, second = (0.85, 0.0), (np.cos(np.radians(degrees)), np.sin(np.radians(degrees)))
    _atom(ax, "Two perturbers")
    for index, place, side in ((1, first, -1), (2, second, 1)):
        _perturber(ax, place)
        _vector(ax, CORE, place, rf"$\mathbf{{R}}_{index}$", side)
    ax.add_patch(Arc(CORE, 0.4, 0.4, theta2=degrees))
    _label(ax, (0.17, 0.25), r"$\theta$")
    ax.plot(*zip(first, second, strict=True), ":", color="#0072B2")
    _label(ax, (0.55, 0.64), r"$G(\mathbf{R}_1, \mathbf{R}_2)$", color="#0072B2")


def main() -> None:
    figure, (left, right) = panels(2, height=4.4)
    _dimer(left)
    _trimer(right)
    publish_figure("geometry", figure)


if __name__ == "__main__":
    main()
