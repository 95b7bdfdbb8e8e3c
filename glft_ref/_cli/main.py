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
from . import checking, couplings, exploring, inputs, spectra, vibrations
from .help import TASKS, list_by_task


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


for _module in (spectra, exploring, couplings, vibrations, checking, inputs):
    for _command in _module.COMMANDS:
        glft.add_command(_command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A legacy console has no ν.
            stream.reconfigure(errors="replace")
    glft(prog_name="glft")
