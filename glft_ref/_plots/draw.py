"""The figure for each kind of result."""

import io
import json
from collections.abc import Iterable
from importlib import import_module
from textwrap import fill
from typing import Any

from .._errors import InputError
from .._result import Result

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


def plot(result: Result, **options: Any) -> Any:
    """A Matplotlib figure of a result.

    For crossings, `zoom` shows one on its own scale: its index, or "narrowest".
    For roots, curves and trace, `colour="dipole"` colours by dipole moment instead of character.
    """
    check_drawable(result.kind, options)
    drawer = "dipoles.draw_dipoles" if "colour" in options else _DRAWERS[result.kind]
    module, function = drawer.split(".")
    figure = getattr(import_module(f".{module}", __package__), function)(result, **options)
    warnings = [f"WARNING: {x}." for x in result.warnings]
    if lines := [fill(x, int(14 * figure.get_figwidth())) for x in result.readings + warnings]:
        colour = "#B2182B" if warnings else "0.3"
        figure.supxlabel("\n".join(lines), color=colour, fontsize=8, parse_math=False)
    return figure


def picture(result: Result, format: str, **options: Any) -> bytes:
    """The figure as PNG, SVG or PDF, with the provenance in its metadata."""
    mark = "glft_ref-provenance:" + json.dumps(result.provenance()).encode().hex()
    stream = io.BytesIO()
    metadata = {"Subject" if format == "pdf" else "Description": mark}
    plot(result, **options).savefig(stream, format=format, dpi=130, metadata=metadata)
    return stream.getvalue()
