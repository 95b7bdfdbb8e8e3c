"""Commands for states, connected curves and crossings."""

from typing import Any

import click

import glft_ref

from . import options as o
from .running import run

_adaptive = o.bundle(
    o.problem,
    o.R_range,
    o.window,
    o.geometry,
    o.digits,
    o.method,
    o.energies,
    o.budget,
    o.resumable,
)
_resolution = o.option("--resolution", "HARTREE", "Report smaller gaps as a bound. Default: 1e-60.")


@click.command()
@o.bundle(
    o.problem, o.one_R, o.window, o.geometry, o.digits, o.method, o.energies, o.budget, o.output
)
def states(**options: Any) -> None:
    """The character and the slope of each root at one R."""
    run("states", options)


@click.command()
@o.bundle(_adaptive, o.colour, o.output)
def trace(**options: Any) -> None:
    """Connected adiabatic curves, on a grid that refines itself."""
    run("trace", options)


@click.command()
@o.bundle(_adaptive, o.output)
def wells(**options: Any) -> None:
    """The position, depth and curvature of each well."""
    run("wells", options)


@click.command()
@o.bundle(_adaptive, _resolution)
@o.option("--speed", "M/S", "Of the nuclei at the crossing, for the Landau-Zener probability.")
@o.option("--isotopes", "A[,B]", "Such as 87Rb or 87Rb,133Cs, or masses in u.")
@o.option("--zoom", "INDEX", "Plot one crossing on its own scale: from 0, or narrowest.")
@o.output
def crossings(**options: Any) -> None:
    """Every avoided crossing in a window, however narrow.

    \b
    glft crossings rb --R 1050:1130 --nu 29.93:29.975 --speed 10
    """
    run("crossings", options)


@click.command()
@o.bundle(_adaptive, _resolution)
@o.option(
    "--parameter",
    "NAME",
    "n, or a number such as quantum_defects.1 or P.numerator.0.",
    required=True,
)
@o.option("--values", "GRID", "start:stop:step, or a list a,b,c.", required=True)
@o.output
def follow(**options: Any) -> None:
    """Follow a crossing as a parameter varies, to where it closes.

    It is the narrowest crossing in the window at the first value.
    """
    run("follow", options)


@click.command()
@o.bundle(o.problem, o.one_R, o.window, o.geometry)
@o.option(
    "--state", "LABEL", "Such as butterfly or 33s, or an index. Default: trilobite, or butterfly."
)
@o.option("--pixels", "N", "Points along the axis. Default: 401.")
@o.output
def density(**options: Any) -> None:
    """A picture of the electron density of a state.

    \b
    glft density rb --n 30 --R 1240 --state trilobite -o trilobite.png
    """
    if not options["output"] and not options["format"]:
        raise glft_ref.InputError("output: name a picture, like -o state.png, or give --format csv")
    run("density", options)


@click.command()
@o.problem
@o.option("--state", "LABEL", "Such as 33s or trilobite,A1, or an index.", required=True)
@o.option("--R", "GRID", "The distance of both perturbers, in bohr.")
@o.option("--R1", "GRID", "Or that of the first")
@o.option("--R2", "GRID", "and that of the second.")
@o.option("--angle", "GRID", "Between them, in degrees.")
@o.bundle(o.nu_window, o.digits, o.energies, o.budget, o.resumable, o.output)
def surface(**options: Any) -> None:
    """One state of a trimer over two coordinates.

    Two of the coordinates are grids, start:stop:step. The same command resumes.

    \b
    glft surface sr --state 30s --R 1200:1440:20 --angle 10:180:10 --unit MHz -o sr.png
    """
    run("surface", options)


COMMANDS = [states, trace, wells, crossings, follow, density, surface]
