"""Potential curves, coloured by character."""

from collections.abc import Collection
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._exploring.labels import labels
from .._exploring.trace import Trace
from .._exploring.wells import Wells
from .._pseudopotential.results import Approximation
from .._roots.results import Roots, headline
from .._sweeps.curves import Curves
from .frames import Dot, frames, legend_of
from .style import label_shift_axes, panels

_MOST_LABELLED_ROOTS = 2400


def _point_labels(points: list[Roots]) -> list[list[str]]:
    """Labels are slow, so in a large sweep most points take those of the nearest labelled one."""
    stride = sum(len(point.perturbed) for point in points) // _MOST_LABELLED_ROOTS + 1
    known = [labels(x.problem, x.settings, x.R, x.perturbed) for x in points[::stride]]
    result = []
    for i, point in enumerate(points):
        nearest = min(round(i / stride), len(known) - 1)
        if len(point.perturbed) == len(known[nearest]):
            result.append(known[nearest])
        else:
            result.append(labels(point.problem, point.settings, point.R, point.perturbed))
    return result


def draw_curves(result: Curves | Roots) -> Figure:
    points = [result] if isinstance(result, Roots) else list(result.points)
    dots = [
        Dot(float(point.R), float(root.shift), label)
        for point, names in zip(points, _point_labels(points), strict=True)
        for root, label in zip(point.perturbed, names, strict=True)
    ]
    figure, axes = frames(headline(result.problem, result.settings), result.settings, dots)
    still = [(float(p.R), float(root.shift)) for p in points for root in p if root.unperturbed]
    size = (2.2 if len(axes) < 3 else 1.4) if len(points) > 40 else 5
    key, palette = legend_of(dots)
    for ax in axes:
        if still:
            ax.plot(*zip(*still, strict=True), ".", color="0.8", ms=size, label="unperturbed")
        for name, colour in palette.items():
            own = [dot[:2] for dot in dots if key(dot.label) == name]
            ax.plot(*zip(*own, strict=True), ".", color=colour, ms=size, label=name)
    if dots or still:
        figure.legend(
            *axes[0].get_legend_handles_labels(), loc="outside right center", markerscale=10 / size
        )
    return figure


def trace_figure(result: Trace, shown: Collection[str] = ()) -> tuple[Figure, list[Axes]]:
    """Lines through the points of each curve, and the axes, for marking more."""
    curves = [[Dot(float(p.R), float(p.shift), p.label) for p in curve] for curve in result.curves]
    dots = [dot for curve in curves for dot in curve]
    figure, axes = frames(headline(result.problem, result.settings), result.settings, dots, shown)
    key, palette = legend_of(dots)
    for ax in axes:
        for curve in curves:
            previous: list[Dot] = []
            for name, group in groupby(curve, key=lambda dot: key(dot.label)):
                run = previous + list(group)
                ax.plot([x.R for x in run], [x.shift for x in run], color=palette[name], lw=1.2)
                previous = run[-1:]
    handles = [
        axes[0].plot([], [], color=colour, label=name)[0] for name, colour in palette.items()
    ]
    figure.legend(handles=handles, loc="outside right center")
    return figure, axes


def draw_trace(result: Trace) -> Figure:
    return trace_figure(result)[0]


def draw_wells(result: Wells) -> Figure:
    figure, axes = trace_figure(result.trace, {well.label for well in result})
    for ax in axes:
        ax.plot([float(x.R) for x in result], [float(x.shift) for x in result], "k^", ms=4)
    return figure


def draw_approximation(result: Approximation) -> Figure:
    figure, (ax,) = panels(f"{result.table().title}: {result.kind}, not certified")
    pairs = result.pairs()
    ax.plot([float(R) for R, _ in pairs], [result.shift(R, nu) for R, nu in pairs], ".", ms=2.2)
    label_shift_axes(ax, result.settings)
    return figure
