"""The `glft` command. Nothing heavy is imported until a command runs."""

import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

import glft_ref

from .._errors import CertificationError, ConvergenceError, InputError, UnusedOption
from .._files.guard import guarding
from . import checking, couplings, exploring, spectra, vibrations
from . import options as o
from .help import TASKS, list_by_task
from .phases import phases
from .running import run, take


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Say once, in one line, that an option changes nothing."""
    usual, said = warnings.showwarning, set()

    def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if category is not UnusedOption:
            usual(message, category, *place, **more)
        elif str(message) not in said:
            said.add(str(message))
            click.echo(f"glft: warning: {message}", err=True)

    with warnings.catch_warnings():
        warnings.simplefilter("always", UnusedOption)
        warnings.showwarning = show
        yield


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for names in TASKS.values() for name in names]

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        list_by_task(self.commands, formatter)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with guarding(), _plain_warnings():
                return super().invoke(ctx)
        except InputError as error:
            message, status = f"error: {error}", 2
        except ConvergenceError as error:
            message, status = f"not converged: {error}", 1
        except CertificationError as error:
            message, status = f"not certified: {error}", 3
        except KeyboardInterrupt:
            message, status = "interrupted; repeat the command to resume", 130
        click.echo(f"glft: {message}", err=True)
        ctx.exit(status)


@click.group(
    cls=_Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(glft_ref.__version__, prog_name="glft_ref")
def glft() -> None:
    """Certified potential curves of ultralong-range Rydberg molecules.

    PROBLEM is a preset (rb, sr; with spins rb87, rb85), a problem file, or any file that glft
    wrote. Numbers are exact decimals, in atomic units unless stated.

    Exit status: 0 done, 1 a comparison or a fit failed, 2 bad input, 3 could not be certified.
    """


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
    from .._files.problem_file import problem_toml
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
@click.argument("file")
@o.bundle(o.digits, o.output)
def rerun(file: str, **options: Any) -> None:
    """Compute a result again from any file that glft wrote."""
    from .._files.problem_file import read_document

    kind = str(read_document(file).get("kind"))
    if not getattr(
        run(kind, options, lambda **changes: glft_ref.rerun(file, **changes)), "passed", True
    ):
        raise SystemExit(1)


for _command in (
    *spectra.COMMANDS,
    *exploring.COMMANDS,
    *couplings.COMMANDS,
    *vibrations.COMMANDS,
    *checking.COMMANDS,
    presets,
    rerun,
):
    glft.add_command(_command)
glft.add_command(phases)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A legacy console has no ν.
            stream.reconfigure(errors="replace")
    glft(prog_name="glft")
