"""Commands for the couplings between curves."""

from typing import Any

import click

import glft_ref

from . import options as o
from .running import given, run, take

_place = o.bundle(
    o.problem,
    o.option(
        "--R", "GRID", "start:stop:step or a,b,c; or low:high, for a grid that refines itself."
    ),
    o.window,
    o.option("--tolerance", "RADIANS", "Of a grid that refines itself. Default: 0.0001."),
)
_refused = o.refused(
    "position", "positions", "shape", "count", "angle", "distances", "closed-channels", "l-max"
)
_rest = o.bundle(o.energies, o.budget, _refused, o.resumable, o.output)


def _run(kind: str, options: dict[str, Any]) -> Any:
    options["positions"] = options.pop("position") or options["positions"]
    return run(kind, options)


@click.command()
@o.bundle(_place, o.digits)
@o.option("--convention", "mean|secant", "For the inside of the perturber. Default: mean.")
@_rest
def couplings(**options: Any) -> None:
    """Nonadiabatic couplings ⟨i|∂/∂R|j⟩ of a dimer.

    \b
    glft couplings rb --R 1080:1110 --nu 29.93:29.975 --digits 6 -o couplings.png
    """
    _run("couplings", options)


@click.command()
@_place
@o.option("--states", "A,B", "Labels or indices from 0, like trilobite,butterfly.", required=True)
@o.option("--at", "BOHR", "Where they are chosen, and V is diagonal. Default: the least R.")
@o.option("--isotopes", "A[,B]", "Such as 87Rb or 87Rb,133Cs, or masses in u.")
@_rest
def diabatic(**options: Any) -> None:
    """Diabatic potentials and diagonal corrections of chosen states.

    A .txt file has plain columns, and # before every other line.

    \b
    glft diabatic rb --R 1080:1110:1 --nu 29.93:29.975 --states trilobite,butterfly -o V.txt
    """
    _run("diabatic", options)


def compare_couplings(options: dict[str, Any], reference: Any) -> None:
    """`glft compare --couplings`. `reference` is a golden set, or None."""
    first, *others = options["table"]
    if others:
        raise glft_ref.InputError("table: couplings are compared from one file; join them")
    options["table"] = glft_ref.read_couplings(first, **take(options, o.SYNTAX_KEYS))
    taken = "problem", "table", "digits", "nu", "n", "symmetry", "omega", "jobs", "scheduler"
    always = "position", "positions", "quiet", "checkpoint", "format", "output"
    for key in (x for x in given(options) if x not in (*taken, *always)):
        raise glft_ref.InputError(f"{key}: does not apply to a table of couplings; leave it out")
    options = {key: options[key] for key in (*taken, *always)}
    if reference is not None:
        stored = {key: x for key, x in reference.options.items() if key != "nu" or not options["n"]}
        options |= stored | given(options) | {"problem": reference.problem}
    if not _run("compare_couplings", options).passed:
        raise SystemExit(1)


COMMANDS = [couplings, diabatic]
