"""Commands for checking another code, and for the golden values to check it with."""

from pathlib import Path
from typing import Any

import click

import glft_ref

from .._errors import warn_unused
from . import options as o
from .couplings import compare_couplings
from .running import run, running, take


def _golden_or_none(name: str) -> Any:
    from .._files.problem_file import read_document

    is_file = Path(name).is_file() and name.lower().endswith(".json")
    if name in glft_ref.golden_names() or (is_file and read_document(name).get("kind") == "golden"):
        return glft_ref.load_golden(name)
    return None


def _coordinate(options: dict[str, Any], reading: dict[str, Any]) -> str | None:
    """What the table is taken to follow, unless its header says otherwise."""
    from .._checking.compare import implied_coordinate

    placed = any(options[key] for key in ("position", "positions", "distances"))
    moves = options["moving"] or {"r_column", "r_grid", "r_unit"} & set(reading)
    return implied_coordinate(options) or ("scale" if placed and not moves else None)


@click.command()
@o.problem
@click.argument("table", nargs=-1, required=True)
@o.option("--digits", "N", "That each total energy must have right. Default: 8.")
@o.option("--shift-digits", "N", "That each molecular shift must have right.")
@o.flag("--complete", "Fail if the table lacks a root.")
@o.flag("--couplings", "The table has R, two states and their coupling; 3 digits by default.")
@o.bundle(o.window, o.geometry, o.truncation)
@o.option("--coordinate", "R|angle|scale", "What the table follows; scale for one geometry.")
@o.option("--least-shift", "ENERGY", "Judge only roots this far from every atomic level: 100MHz.")
@o.option("--reference", "METHOD", "exact (default), diagonalization or first-order.")
@o.basis
@o.option("--unit", "UNIT", "Of the values: nu, hartree, Ry, eV, meV, cm-1, or kHz to THz.")
@o.option("--zero", "LEVEL", "The table's zero: 30, 33s, threshold, -3655.4GHz, 30+1.5GHz.")
@o.option("--scale", "FACTOR", "The table's energies over the true ones; -1 flips their sign.")
@o.option("--mass", "ISOTOPE", "The table's energies carry the reduced mass of, say, 87Rb.")
@o.flag("--polarization", "The table's energies include -α/2R⁴.")
@o.option("--r-unit", "UNIT", "Of R: bohr, nm, angstrom, sqrt-bohr (√R); degrees or radians.")
@o.option("--r-column", "COLUMN", "The column of R, by name or number from 1; 1,3 for pairs.")
@o.option("--r-grid", "FILE|GRID", "The R of a table that has none: a file, or start:stop:step.")
@o.flag("--transpose", "The table has R along a row.")
@o.option("--columns", "COLUMNS", "The columns of roots, with commas between.")
@o.bundle(o.syntax, o.budget, o.resumable, o.output)
def compare(**options: Any) -> None:
    """Check another code's table of roots; exit 1 if it fails.

    PROBLEM may also be a golden set, which brings its window, symmetry and truncations.
    TABLE may be several files or a folder, such as one file for each R.

    \b
    glft compare rb mine.csv --digits 8
    glft compare rb87 mine.csv --reference diagonalization --basis 28.6:31.1 --k-reference 30
    """
    if options.pop("couplings"):
        return compare_couplings(options, _golden_or_none(options["problem"]))
    layout = ("r_column", "columns", "r_grid", "transpose")
    reading = take(options, ("unit", "r_unit", *layout, *o.SYNTAX_KEYS))
    if (reference := _golden_or_none(options["problem"])) is not None:
        options["problem"] = reference.problem
        for key, value in reference.options.items():
            if key == "positions":
                options["position"] = options["position"] or (() if options[key] else value)
            elif options.get(key) is None and not (key == "nu" and options["n"]):
                options[key] = value
    coordinate = _coordinate(options, reading)
    options["table"] = glft_ref.read_curves(options["table"], coordinate=coordinate, **reading)
    if not run("compare", options).passed:
        raise SystemExit(1)


@click.group()
def golden() -> None:
    """List, export, make and verify golden values."""


@golden.command("list")
def list_sets() -> None:
    """The built-in sets."""
    from .._result import Table

    rows = []
    for x in map(glft_ref.load_golden, glft_ref.golden_names()):
        count = sum(not root["unperturbed"] for point in x.points for root in point["roots"])
        rows.append([x.name, x.request()["regime"], str(count or "matrices")])
    click.echo(Table("Golden sets", ["name", "regime", "perturbed roots"], rows).text())


@golden.command()
@click.argument("name")
@o.output
def show(name: str, **options: Any) -> None:
    """Print one set."""
    run("golden", options, lambda: glft_ref.load_golden(name))


@golden.command()
@click.argument("folder")
@click.argument("names", nargs=-1)
def export(folder: str, names: tuple[str, ...]) -> None:
    """Write sets as JSON and CSV, with the JSON Schema. Default: all."""
    click.echo(f"wrote {len(glft_ref.export_golden(folder, names))} sets to {folder}", err=True)


@golden.command()
@o.bundle(o.problem, o.R_grid, o.window, o.geometry, o.truncation, o.energies, o.budget)
@o.option("--digits", "N", "Default: 50.")
@o.option(
    "--calculation", "curves|dipoles|couplings", "Each adds to the one before. Default: curves."
)
@o.option("--name", "NAME", "A name for the set.")
@o.option("--regime", "TEXT", "The group that it belongs to.")
@o.option("--description", "TEXT", "What it is for.")
@o.bundle(o.resumable, o.output)
def make(**options: Any) -> None:
    """Make a set for your own problem."""
    run("golden", options)


@golden.command()
@click.argument("folder")
@click.argument("names", nargs=-1)
@o.resumable
def regenerate(folder: str, names: tuple[str, ...], **options: Any) -> None:
    """Compute built-in sets afresh, into a folder. Default: all."""
    from .._golden.store import regenerate

    with running("golden", options) as keywords:
        for name in regenerate(folder, names, **keywords):
            click.echo(f"wrote {name}", err=True)


@golden.command()
@click.argument("sets", nargs=-1)
@o.option("--sample", "N", "Check only N values of R in each set.")
@o.option("--seed", "N", "Which ones. Default: 0.", type=int)
@o.resumable
def verify(sets: tuple[str, ...], **options: Any) -> None:
    """Confirm sets by both methods and by mpmath; exit 1 on a fault.

    SETS are names or JSON files. Default: all built-in sets.
    """
    from .._sweeps.progress import in_turn

    if options["seed"] is not None and options["sample"] is None:
        warn_unused("seed", "is not used without --sample, since every R is checked")
    loaded = [glft_ref.load_golden(name) for name in sets or glft_ref.golden_names()]
    with running("verify", options) as keywords:
        report = keywords.pop("progress", None)
        results = [
            glft_ref.verify_golden(x, progress=in_turn(report, i, len(loaded)), **keywords)
            for i, x in enumerate(loaded)
        ]
    click.echo("\n".join(map(str, results)))
    if not all(result.passed for result in results):
        raise SystemExit(1)


COMMANDS = [compare, golden]
