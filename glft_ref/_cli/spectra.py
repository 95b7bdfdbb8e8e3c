"""Commands for roots and curves, and for the steps behind them."""

from typing import Any

import click

from . import options as o
from .running import run


@click.command()
@o.bundle(
    o.problem,
    o.one_R,
    o.window,
    o.state,
    o.geometry,
    o.digits,
    o.method,
    o.truncation,
    o.energies,
    o.budget,
    o.colour,
    o.output,
)
def roots(**options: Any) -> None:
    """All roots in a window of ν, at one R.

    \b
    glft roots rb --R 1240 --n 30 --digits 40
    """
    run("roots", options)


@click.command()
@o.bundle(
    o.problem,
    o.R_grid,
    o.window,
    o.state,
    o.geometry,
    o.digits,
    o.method,
    o.truncation,
    o.energies,
    o.budget,
)
@o.bundle(o.resumable, o.colour, o.output)
def curves(**options: Any) -> None:
    """Potential curves: the roots on a grid of R.

    After an interruption, the same command goes on where it stopped.

    \b
    glft curves rb --n 30 --R 200:2200:5 -o rb30.csv -o rb30.png
    """
    run("curves", options)


@click.command()
@o.bundle(o.problem, o.one_R, o.geometry)
@o.option("--nu", "NU", "The energy, as ν.")
@o.option("--energy", "HARTREE", "Or the energy itself, which may be positive.")
@o.option("--steps", "NAMES", "Also give some of f,g,w,F,G,J,N,U,V,C,M, or all.")
@o.option("--last-l", "L", "The last l shown.")
@o.bundle(o.symmetry, o.digits, o.truncation, o.output)
def kmatrix(**options: Any) -> None:
    """The K matrix and each step before it; S above threshold.

    \b
    glft kmatrix rb --R 120 --nu 9.7 --steps all
    glft kmatrix rb --R 300 --energy 0.001 --format json
    """
    run("kmatrix", options)


@click.command()
@o.bundle(o.problem, o.R_grid, o.window)
@o.option("--digits", "N", "The target. Default: 8.")
@o.option("--of", "energy|shift", "What must have those digits. Default: energy.")
@o.option("--curve", "LABEL", "Such as trilobite or 33s, or an index. Default: all.")
@o.option("--families", "NAMES", "Some of closed,l_max,tied. Default: all.")
@o.option("--sizes", "GRID", "The N_c or l_max to try. Default: multiples of n.")
@click.option(
    "--richardson/--no-richardson", default=None, help="Extrapolate in 1/l_max. Default: yes."
)
@o.bundle(o.budget, o.resumable, o.output)
def converge(**options: Any) -> None:
    """How many digits a truncation really gives.

    \b
    glft converge rb --n 30 --R 1240 --curve trilobite
    """
    run("converge", options)


@click.command()
@o.bundle(o.problem, o.R_grid, o.window, o.geometry)
@o.bundle(o.basis, o.energies, o.output)
def diagonalization(**options: Any) -> None:
    """Uncertified curves from the Fermi-Omont pseudopotential."""
    run("diagonalization", options)


@click.command("first-order")
@o.bundle(o.problem, o.R_grid, o.window, o.geometry, o.energies, o.output)
def first_order(**options: Any) -> None:
    """Uncertified curves from first-order perturbation theory."""
    run("first_order", options)


COMMANDS = [roots, curves, kmatrix, converge, diagonalization, first_order]
