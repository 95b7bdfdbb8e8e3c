"""The figure for each kind of result."""

import io
import json
from collections.abc import Iterable
from importlib import import_module
from textwrap import fill
from typing import TYPE_CHECKING, Any

from .._errors import InputError
from .._options import public
from .._problem.function import Function
from .._problem.problem import waves
from .._result import Result
from .._saved import Saved

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Modules are named, not imported, since each brings in the calculation that it draws.
_DRAWERS = {
    "roots": "curves.draw_curves",
    "curves": "curves.draw_curves",
    "trace": "curves.draw_trace",
    "wells": "curves.draw_wells",
    "diagonalization": "curves.draw_approximation",
    "first_order": "curves.draw_approximation",
    "crossings": "crossings.draw_crossings",
    "follow": "crossings.draw_follow",
    "couplings": "couplings.draw_couplings",
    "diabatic": "couplings.draw_diabatic",
    "converge": "errors.draw_convergence",
    "compare": "errors.draw_comparison",
    "levels": "vibrations.draw_levels",
    "fit": "vibrations.draw_fit",
    "surface": "surfaces.draw_surface",
    "density": "images.draw_density",
    "kmatrix": "images.draw_kmatrix",
    "phases": "phases.draw_phases",
}
_OPTIONS = {"zoom": ("crossings",), "colour": ("roots", "curves", "trace")}


def check_drawable(kind: str, options: Iterable[str] = ()) -> None:
    if kind not in _DRAWERS:
        raise InputError(f"output: there is no figure of {kind}; write .csv, .json or .txt")
    for key in options:
        if kind not in _OPTIONS.get(key, ()):
            raise InputError(f"{key}: the figure of {kind} has no such option; leave it out")


def _check_loaded(result: Any, zoom: int | str | None, colour: str | None) -> None:
    """Refuse a figure for which the file of a loaded result holds too little."""
    file, kind = result._file, result.kind
    needed = {"wells": "curves", "crossings": "curves", "compare": "errors"}.get(kind)
    if needed and needed not in file and zoom is None:
        raise InputError(
            f"plot: this older file lacks the {needed} that its figure shows; use `rerun` on it"
        )
    coded = any(isinstance(wave, Function) for _, wave in waves(result.problem).values())
    if coded and (zoom is not None or kind in ("roots", "curves", "wells", "crossings") or colour):
        raise InputError(
            "plot: this figure needs the phase shifts, and a file does not keep a Python function; "
            "compute the result again"
        )


def _read_axes(ax: Any) -> list["Axes"]:
    from matplotlib.axes import Axes

    axes = list(getattr(ax, "flat", ax)) if isinstance(ax, Iterable) else [ax]
    if not axes or not all(isinstance(x, Axes) for x in axes):
        raise InputError("ax: must be Matplotlib axes, or several, as from pyplot.subplots()")
    return axes


def _add_remarks(result: Result, figure: "Figure", ax: "Axes | None") -> None:
    remarks = result._remarks()
    warnings = [f"WARNING: {x}." for x in remarks.get("warnings", ())]
    inches = figure.get_figwidth() * (1 if ax is None else ax.get_position().width)
    lines = [fill(x, max(int(14 * inches), 20)) for x in remarks.get("readings", []) + warnings]
    style: dict[str, Any] = {
        "color": "#B2182B" if warnings else "0.3",
        "fontsize": 8,
        "parse_math": False,
    }
    if lines and ax is None:
        figure.supxlabel("\n".join(lines), **style)
    elif lines and ax is not None:
        ax.annotate(
            "\n".join(lines), (0.5, -0.3), xycoords=ax.xaxis.label, ha="center", va="top", **style
        )


@public()
def plot(
    result: Result,
    *,
    ax: "Axes | Iterable[Axes] | None" = None,
    zoom: int | str | None = None,
    colour: str | None = None,
) -> "Figure":
    """Draw a result with Matplotlib.

    Args:
        result: From a calculation or `load`. `states`, `golden` and `compare_couplings` have
            no figure.
        ax: Axes to draw into. A figure of several panels takes several, and leaves out the
            panels for which there are none. By default a new figure is made.

    Returns:
        The figure. A notebook shows it, and `savefig` writes it.
    """
    from .canvas import drawing_into

    if not isinstance(result, Result):
        raise InputError("result: give what a calculation returned; open a file with `load` first")
    options = {key: x for key, x in {"zoom": zoom, "colour": colour}.items() if x is not None}
    check_drawable(result.kind, options)
    if result._file is not None:
        _check_loaded(result, zoom, colour)
    drawer = f"saved.draw_{result.kind}" if isinstance(result, Saved) else _DRAWERS[result.kind]
    drawer = "dipoles.draw_dipoles" if colour is not None else drawer
    module, function = drawer.split(".")
    axes = [] if ax is None else _read_axes(ax)
    with drawing_into(axes):
        figure = getattr(import_module(f".{module}", __package__), function)(result, **options)
    if axes:
        figure = axes[0].figure.figure  # Through a subfigure, if there is one.
    _add_remarks(result, figure, axes[0] if axes else None)
    return figure


def picture(result: Result, format: str, **options: Any) -> bytes:
    """The figure as PNG, SVG or PDF, with the provenance in its metadata."""
    mark = "glft_ref-provenance:" + json.dumps(result.provenance()).encode().hex()
    stream = io.BytesIO()
    metadata = {"Subject" if format == "pdf" else "Description": mark}
    plot(result, **options).savefig(stream, format=format, dpi=130, metadata=metadata)
    return stream.getvalue()
