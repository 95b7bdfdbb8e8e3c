"""The command that shows a problem's phase shifts."""

from typing import Any

import click

from . import options as o
from .running import run


@click.command()
@o.problem
@o.option("--k", "GRID", "start:stop:step in atomic units. Default: each wave's range and rows.")
@o.option("--digits", "N", "Significant digits. Default: 6.")
@o.option("--unit", "UNIT", "Of the collision energy. Default: meV.")
@o.output
def phases(**options: Any) -> None:
    """The phase shifts as they were read and interpolated.

    \b
    glft phases mine.toml -o phases.png
    """
    run("phases", options)
