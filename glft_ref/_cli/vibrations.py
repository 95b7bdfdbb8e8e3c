"""Commands for vibrational levels, and for fits to measured ones."""

from typing import Any

import click

import glft_ref

from . import options as o
from .running import run, take

_SEVERAL = ("position", "positions", "shape", "count", "angle")

vibration = o.bundle(
    o.option("--n", "N", "The manifold of a trilobite or a butterfly."),
    o.option("--nu", "LOW:HIGH", "Or a window of ν, to which the levels are confined."),
    o.symmetry,
    o.option("--at", "BOHR", "Where the curve has its label."),
    o.option("--curve", "N", "Which of several curves with that label. Default: 0, the lowest."),
    o.option("--well", "outer|deepest|BOHR", "One well alone, such as the one around this R."),
    o.zero,
    o.option("--method", "glft|green|first_order", "How the curve is computed. Default: glft."),
    o.option("--isotopes", "A[,B]", "Such as 84Sr or 87Rb,133Cs, or masses in u."),
    o.option("--inner-wall", "BOHR", "A hard wall. Default: a plunge absorbs; else 0.282 ν²."),
    o.option("--outer-wall", "BOHR", "Default: 3.2 ν²."),
    click.option(
        "--polarization/--no-polarization",
        default=None,
        help="Add -α/2R⁴. Default: if the problem has an α.",
    ),
    o.budget,
    o.refused(*_SEVERAL),
)


def _run(kind: str, options: dict[str, Any]) -> Any:
    several = [x for key in _SEVERAL if (x := options.pop(key))]
    return run(kind, options | {"positions": several or None})


@click.command()
@o.problem
@o.option(
    "--state",
    "LABEL",
    "Such as 35s, or with spins 35s,F=2,triplet; with --n also trilobite or butterfly.",
    required=True,
)
@vibration
@o.option("--unit", "UNIT", "Of the table and the plot: MHz (default), kHz, GHz, cm-1, …")
@o.bundle(o.resumable, o.output)
def levels(**options: Any) -> None:
    """Vibrational levels on one curve, with widths and line strengths.

    \b
    glft levels rb --state 35s -o rb35s.png
    glft levels rb --state trilobite --n 30 --unit GHz
    """
    _run("levels", options)


@click.command()
@o.problem
@click.argument("measurements")
@o.option("--vary", "NAMES", "Such as a_S,P_shift or S.numerator.0. Default: a_S.")
@o.option("--unit", "UNIT", "Of the file's energies. Default: its header, or MHz.")
@o.bundle(vibration, o.syntax, o.resumable, o.output)
def fit(**options: Any) -> None:
    """Fit phase shifts to measured binding energies.

    MEASUREMENTS has the columns state, v, energy and uncertainty. The last two may be one, as in
    47.2(2). The exit status is 1 if the fit does not converge.
    """
    reading = take(options, ("unit", *o.SYNTAX_KEYS))
    options["measurements"] = glft_ref.read_measurements(options["measurements"], **reading)
    if not _run("fit", options).converged:
        raise SystemExit(1)


COMMANDS = [levels, fit]
