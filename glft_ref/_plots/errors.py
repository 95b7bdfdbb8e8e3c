"""Digits of agreement: of truncations with the exact limit, and of another code with ours."""

import numpy as np
from matplotlib.figure import Figure

from .._checking.comparison import Comparison
from .._checking.converge import Convergence
from .style import coordinate_label, panels

_NAMES = {"closed": "N_c alone", "l_max": "l_max alone", "tied": "both, against N_c"}


def draw_convergence(result: Convergence) -> Figure:
    figure, axes = panels(result.table().title, columns=2)
    for ax, of in zip(axes, ("energy", "shift"), strict=True):
        for verdict in result.verdicts:
            own = (x for x in result.truncations if x.family == verdict.family)
            rows = [x for x in own if x.errors or x.lost or x.invented]
            points = [
                (max(x.size, 0.7), x.digits(of) or 0.0, bool(x.lost or x.invented)) for x in rows
            ]
            ax.plot(
                [p[0] for p in points],
                [p[1] for p in points],
                "o-",
                ms=4,
                label=_NAMES[verdict.family],
            )
            faulty = [p for p in points if p[2]]
            ax.plot([p[0] for p in faulty], [p[1] for p in faulty], "kx", ms=9)
        if result.richardson:
            digits = [getattr(x.error, f"{of}_digits") for x in result.richardson]
            ax.plot(
                [x.cutoffs[-1] for x in result.richardson],
                digits,
                "s--",
                ms=4,
                label="Richardson in 1/l_max",
            )
        if not any(np.size(line.get_xdata()) for line in ax.lines):
            ax.set_xlim(0.7, 2 * max((x.size for x in result.truncations), default=1) + 1)
            ax.text(0.5, 0.5, "no roots to compare", ha="center", transform=ax.transAxes)
        if of == result.options["of"]:
            ax.axhline(result.options["digits"], color="0.4", lw=0.8)
        ax.set(
            xscale="log",
            xlabel="N_c or l_max (0 is drawn at 0.7)",
            ylabel=f"fewest digits of the {of}",
        )
    axes[0].plot([], [], "kx", label="roots lost or invented")
    axes[0].legend()
    return figure


def draw_comparison(result: Comparison) -> Figure:
    verdict = "passed" if result.passed else "failed"
    figure, (ax,) = panels(f"{result.table().title}: {verdict}")
    x = [float(error.R) for error in result.errors]
    for of, marker, wanted in (("energy", "o", "digits"), ("shift", "s", "shift_digits")):
        sizes = [10.0 ** -min(getattr(error, f"{of}_digits"), 300) for error in result.errors]
        (line,) = ax.plot(x, sizes, marker, ms=2.5, label=f"of the {of}")
        if result.demands[wanted] is not None:
            ax.axhline(
                10.0 ** -min(result.demands[wanted], 300), color=line.get_color(), lw=0.8, ls="--"
            )
    for name, marker in (("missing", "kv"), ("spurious", "r^")):
        if places := [float(R) for R, _ in getattr(result, name)]:
            ax.plot(
                places,
                [0.98] * len(places),
                marker,
                ms=4,
                transform=ax.get_xaxis_transform(),
                label=name,
            )
    axis = coordinate_label(result.settings.coordinate)
    if not x:
        ax.set_ylim(1e-16, 1)
    ax.set(yscale="log", xlabel=axis, ylabel="relative error")
    figure.legend(loc="outside right center")
    return figure
