"""The list of commands in `glft --help`, by task."""

from collections.abc import Mapping

import click

TASKS = {
    "Find roots": ("roots", "curves", "states", "density", "kmatrix"),
    "Explore curves": ("trace", "wells", "crossings", "follow", "couplings", "diabatic", "surface"),
    "Vibrations": ("levels", "fit"),
    "Check a code": ("compare", "golden", "converge", "diagonalization", "first-order"),
    "Inputs and files": ("presets", "phases", "rerun"),
}


def list_by_task(commands: Mapping[str, click.Command], formatter: click.HelpFormatter) -> None:
    width = max(map(len, commands))
    for task, names in TASKS.items():
        rows = [
            (name.ljust(width), commands[name].get_short_help_str(formatter.width))
            for name in names
        ]
        with formatter.section(task):
            formatter.write_dl(rows)
