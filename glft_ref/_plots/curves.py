"""Potential curves, coloured by character."""

from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._exploring.labels import labels
from .._exploring.trace import Trace
from .._exploring.wells import Wells
from .._pseudopotential.methods import Approximation
from .._roots.results import Roots, headline
from .._roots.settings import Settings
from .._sweeps.curves import Curves
from .style import colours, label_shift_axes, panels

Dot = tuple[float, float, str]

_MOST_LABELLED_POINTS = 1200


def _zoom(dots: list[Dot]) -> tuple[float, float] | None:
    """A range of shifts that shows the trilobite's wells, if the whole range would hide them."""
    depths = sorted(y for _, y, label in dots if label == "trilobite")
    shifts = [y for _, y, _ in dots]
    if len(depths) < 8:
        return None
    low, high = depths[len(depths) // 10], depths[-1 - len(depths) // 20]
    low, high = low - (high - low) / 3, high + (high - low) / 8
    return (low, high) if 0 < 4 * (high - low) < max(shifts) - min(shifts) else None


def _frames(title: str, settings: Settings, dots: list[Dot]) -> tuple[Figure, list[Axes]]:
    zoom = _zoom(dots)
    figure, axes = panels(title, columns=2 if zoom else 1)
    for ax in axes:
        label_shift_axes(ax, settings)
    if zoom:
        axes[1].set_ylim(*zoom)
        axes[1].set_title("near the trilobite", fontsize=10)
    return figure, axes


def draw_curves(result: Curves | Roots) -> Figure:
    points = [result] if isinstance(result, Roots) else list(result.points)
    settings = result.settings
    dots = [
        (float(p.R), float(root.shift), label)
        for p in points[:: len(points) // _MOST_LABELLED_POINTS + 1]
        for root, label in zip(
            p.perturbed, labels(p.problem, settings, p.R, p.perturbed), strict=True
        )
    ]
    figure, axes = _frames(headline(result.problem, settings), settings, dots)
    still = [(float(p.R), float(root.shift)) for p in points for root in p if root.unperturbed]
    size = 2.2 if len(points) > 40 else 5
    for ax in axes:
        if still:
            ax.plot(*zip(*still, strict=True), ".", color="0.75", ms=size, label="unperturbed")
        for name, colour in colours(label for _, _, label in dots).items():
            own = [(x, y) for x, y, label in dots if label == name]
            ax.plot(*zip(*own, strict=True), ".", color=colour, ms=size, label=name)
    if dots or still:
        figure.legend(
            *axes[0].get_legend_handles_labels(), loc="outside right center", markerscale=10 / size
        )
    return figure


def trace_figure(result: Trace) -> tuple[Figure, list[Axes]]:
    """Lines through the points of each curve, and the axes, for marking more."""
    curves = [[(float(p.R), float(p.shift), p.label) for p in curve] for curve in result.curves]
    dots = [dot for curve in curves for dot in curve]
    figure, axes = _frames(headline(result.problem, result.settings), result.settings, dots)
    palette = colours(label for _, _, label in dots)
    for ax in axes:
        for curve in curves:
            previous: list[Dot] = []
            for label, group in groupby(curve, key=lambda dot: dot[2]):
                run = previous + list(group)
                ax.plot(
                    [x for x, _, _ in run], [y for _, y, _ in run], color=palette[label], lw=1.2
                )
                previous = run[-1:]
    handles = [
        axes[0].plot([], [], color=colour, label=name)[0] for name, colour in palette.items()
    ]
    figure.legend(handles=handles, loc="outside right center")
    return figure, axes


def draw_trace(result: Trace) -> Figure:
    return trace_figure(result)[0]


def draw_wells(result: Wells) -> Figure:
    figure, axes = trace_figure(result.trace)
    for ax in axes:
        ax.plot([float(x.R) for x in result], [float(x.shift) for x in result], "k^", ms=4)
    return figure


def draw_approximation(result: Approximation) -> Figure:
    figure, (ax,) = panels(f"{result.table().title}: {result.kind}, not certified")
    pairs = result.pairs()
    ax.plot([float(R) for R, _ in pairs], [result.shift(R, nu) for R, nu in pairs], ".", ms=2.2)
    label_shift_axes(ax, result.settings)
    return figure
