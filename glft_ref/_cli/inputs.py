"""Commands for the built-in data, a problem's phase shifts, and saved results."""

import inspect
from typing import Any

import click

import glft_ref

from .._errors import warn_unused
from . import options as o
from .running import run, take


@click.command()
@click.argument("name", required=False)
@o.option("--atom", "ATOM", "Use this Rydberg atom.")
@o.option("--perturber", "ATOM", "Use this perturber.")
def presets(name: str | None, **options: Any) -> None:
    """List the built-in data, or print a problem file to edit.

    \b
    glft presets rb > mine.toml
    glft presets --atom Cs --perturber Rb
    """
    from .._files.problem_text import problem_toml
    from .._problem.species import ATOMS, NUCLEI, PERTURBERS, PRESETS, TERM_SHIFTS, element

    changes = take(options, ("atom", "perturber"))
    if name or changes:
        problem = (
            glft_ref.load_problem(name).replace(**changes) if name else glft_ref.Problem(**changes)
        )
        click.echo(problem_toml(problem), nl=False)
        return
    click.echo("Presets:")
    for key, names in PRESETS.items():
        click.echo(f"  {key:<11} {names['atom']}* + {names['perturber']}")
    click.echo("Rydberg atoms:")
    for key, fields in ATOMS.items():
        click.echo(f"  {key:<11} {fields.get('defects_source', 'no quantum defects')}")
    click.echo("Perturbers:")
    for key, fields in PERTURBERS.items():
        click.echo(f"  {key:<11} {fields['phase_shifts']['S']['source']}")
    click.echo("Perturbers with spins, which give the Rydberg atom its defects by j:")
    for key, fields in NUCLEI.items():
        terms = "all six terms built in" if element(key) in TERM_SHIFTS else "give its phase_shifts"
        spin, constant = fields["nuclear_spin"], fields["hyperfine_mhz"]
        click.echo(f"  {key:<11} I = {spin}, A = {constant} MHz; {terms}")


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


@click.command()
@click.argument("file")
@o.bundle(o.digits, o.resumable, o.output)
def rerun(file: str, **options: Any) -> None:
    """Compute a result again from any file that glft wrote."""
    from .._files.problem_file import read_document
    from .._result import KINDS

    kind = str(read_document(file).get("kind"))
    if kind not in KINDS or "jobs" not in inspect.signature(getattr(glft_ref, kind)).parameters:
        del options["quiet"]
        for key in take(options, ("jobs", "scheduler", "checkpoint")):
            warn_unused(key, f"is not used, since {kind} is computed in one step")
    result = run(kind, options, lambda **changes: glft_ref.rerun(file, **changes))
    if not getattr(result, "passed", True):
        raise SystemExit(1)


COMMANDS = [presets, phases, rerun]
