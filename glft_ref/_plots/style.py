"""What all figures share. They use no global state of Matplotlib's, and need no screen."""

from collections.abc import Iterable
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._roots.results import zero_label
from .._roots.settings import Settings
from .canvas import canvas

_MOLECULES = {
    "trilobite": "#D55E00",
    "butterfly": "#0072B2",
    "dragonfly": "#B8860B",
    "mixed": "#8E7CA6",
    "unphysical": "#000000",
}
_OTHERS = (
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#6A3D9A",
    "#555555",
    "#8C6D31",
    "#E41A1C",
    "#1F3A93",
    "#A6D854",
)


def panels(
    title: str, rows: int = 1, columns: int = 1, height: float = 4.6
) -> tuple[Figure, list[Axes]]:
    figure, axes = canvas(rows, columns, (5.2 * columns + 2.4, height))
    # A title may hold a user's words, which are not to be typeset as mathematics.
    figure.suptitle(title, parse_math=False, fontsize=11)
    for ax in axes:
        ax.grid(alpha=0.25)
    return figure, axes


def colours(labels: Iterable[str]) -> dict[str, str]:
    """The labels that name no atomic state always have the same ones."""
    names = dict.fromkeys(labels)
    others = dict(zip((x for x in names if x not in _MOLECULES), cycle(_OTHERS), strict=False))
    return {name: colour for name, colour in _MOLECULES.items() if name in names} | others


def coordinate_label(name: str) -> str:
    return name + {"angle": " (degrees)", "scale": " of the geometry"}.get(name, " (bohr)")


def label_shift_axes(ax: Axes, settings: Settings) -> None:
    ax.set_xlabel(coordinate_label(settings.coordinate))
    ax.set_ylabel(f"shift from {zero_label(settings)} ({settings.unit})")
