"""The panels and the colours that keep many curves legible."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from math import ceil
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._roots.settings import Settings
from .style import colours, label_shift_axes, panels

_MOST_COLOURS = 10
_MOST_PANELS = 12
_MAGNIFICATION = 4
"""A panel of its own is worth while if it enlarges this many times."""


class Dot(NamedTuple):
    R: float
    shift: float
    label: str


class _Band(NamedTuple):
    low: float
    high: float
    names: tuple[str, ...]


def _head(label: str) -> str:
    """31d for 31d5/2,F=2,triplet."""
    return re.sub(r"(?<=[a-z])\d+/2", "", label.partition(",")[0])


def legend_of(dots: list[Dot]) -> tuple[Callable[[str], str], dict[str, str]]:
    """What a label is shown as, and the colour of each: as much of it as there are colours for."""
    key = str if len({dot.label for dot in dots}) <= _MOST_COLOURS else _head
    return key, colours(key(dot.label) for dot in dots)


def _band(name: str, shifts: list[float]) -> _Band:
    """The range that shows a state's wells, without its plunges."""
    shifts = sorted(shifts)
    low, high = shifts[len(shifts) // 10], shifts[-1 - len(shifts) // 20]
    return _Band(low - (high - low) / 3, high + (high - low) / 8, (name,))


def _bands(settings: Settings, dots: list[Dot], shown: Collection[str]) -> list[_Band]:
    """The trilobite's, those `shown`, and with spins or several perturbers each atomic level's."""
    groups: dict[str, list[float]] = defaultdict(list)
    for dot in dots:
        head, *rest = dot.label.split(",")
        if head == "trilobite":
            groups[head].append(dot.shift)
        elif head[:1].isdigit() and (head in shown or not settings.symmetry):
            groups[",".join([head, *rest[: settings.omega is not None]])].append(dot.shift)
    merged: list[_Band] = []
    for band in sorted(_band(*group) for group in groups.items() if len(group[1]) >= 8):
        if merged and band.low < merged[-1].high:
            low, high, names = merged.pop()
            band = _Band(low, max(high, band.high), names + band.names)
        merged.append(band)
    shifts = [dot.shift for dot in dots]
    useful = [
        x for x in merged if 0 < _MAGNIFICATION * (x.high - x.low) < max(shifts) - min(shifts)
    ]
    return useful[::-1][: _MOST_PANELS - 1]


def frames(
    title: str, settings: Settings, dots: list[Dot], shown: Collection[str] = ()
) -> tuple[Figure, list[Axes]]:
    """A panel for everything, and one for each band of states that it would hide.

    `shown` are the labels of atomic states whose wells are to be seen.
    """
    bands = _bands(settings, dots, shown)
    count = len(bands) + 1
    columns = count if count <= 2 else 2 if count == 4 else 3
    rows = ceil(count / columns)
    figure, axes = panels(title, rows, columns, height=4.6 if rows == 1 else 3.3 * rows)
    for ax in axes[count:]:
        if ax.figure is figure:  # The caller's own axes stay.
            ax.remove()
    for ax in axes[:count]:
        label_shift_axes(ax, settings)
        ax.ticklabel_format(axis="y", useOffset=False)
    for ax, band in zip(axes[1:], bands, strict=False):
        names = ["near the trilobite"] if "trilobite" in band.names else band.names
        ax.set_ylim(band.low, band.high)
        ax.set_title("; ".join(names[:3]) + "; …" * (len(names) > 3), fontsize=10)
    return figure, axes[:count]
