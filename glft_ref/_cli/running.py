"""What every command does around its calculation: progress, workers, and output."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from time import monotonic
from typing import Any

import click

import glft_ref

from .._errors import CertificationError, InputError, warn_unused
from .._files.guard import claim

_SECONDS_BETWEEN_LINES = 30


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user set. The library has the defaults of the others."""
    return {key: value for key, value in options.items() if value is not None}


def take(options: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    return given({key: options.pop(key) for key in keys})


def _bar(stack: ExitStack, name: str) -> Callable[[int, int], None]:
    """A bar on standard error. It appears with the first report, so never for bad input."""
    bars: list[Any] = []

    def report(done: int, total: int) -> None:
        if not bars:
            from rich.console import Console
            from rich.progress import Progress, TimeElapsedColumn

            # The time that is left is not known: an adaptive grid has no fixed size.
            columns = *Progress.get_default_columns()[:3], TimeElapsedColumn()
            bar = Progress(*columns, console=Console(stderr=True), refresh_per_second=4)
            bars.extend([stack.enter_context(bar), bar.add_task(name)])
        bars[0].update(bars[1], completed=done, total=total)

    return report


def _lines(name: str) -> Callable[[int, int], None]:
    """For a log: a line on standard error now and then, and none for a short run."""
    start = last = monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        if (now := monotonic()) - last >= _SECONDS_BETWEEN_LINES:
            last, elapsed = now, timedelta(seconds=round(now - start))
            click.echo(f"glft: {name} {100 * done // total}% after {elapsed}", err=True)

    return report


def _cluster(stack: ExitStack, address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('scheduler: Dask is not installed; pip install ".[dask]"') from None
    try:
        return stack.enter_context(Client(address, timeout=10)).get_executor(pure=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"scheduler: cannot reach {address}; check the address ({error})"
        ) from None


def _cache_folder() -> Path | None:
    from platformdirs import user_cache_path

    with suppress(OSError):
        folder = user_cache_path("glft_ref", ensure_exists=True)
        folder.touch()  # Fails if the folder is not writable.
        return folder
    return None


@contextmanager
def running(name: str, options: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The keywords for the library, with the bar and the cluster open while it runs."""
    from .._sweeps.runner import whole_run

    if options.get("checkpoint") is not None:
        claim(options["checkpoint"], "checkpoint")
    with ExitStack() as stack:
        if "quiet" in options and not options.pop("quiet"):
            options["progress"] = _bar(stack, name) if sys.stderr.isatty() else _lines(name)
        if address := options.pop("scheduler", None):
            if options.get("jobs") is not None:
                warn_unused("jobs", "is not used, since the cluster has its own workers")
            options["executor"] = _cluster(stack, address)
        if "checkpoint" in options and options["checkpoint"] is None:
            options["checkpoint"] = _cache_folder()
        yield stack.enter_context(whole_run(given(options)))


def _check_zoom(zoom: str, drawn: bool) -> None:
    """Refuse now what the figure would refuse, or never see, after the calculation."""
    from .._problem.exact import whole

    try:
        if zoom != "narrowest":
            whole(zoom, "zoom", 0, 10**6)
    except InputError:
        raise InputError(f"zoom: must be an index from 0, or narrowest, not {zoom!r}") from None
    if not drawn:
        click.echo("glft: warning: --zoom changes only a figure; add -o zoom.png", err=True)


def _check_used(kind: str, options: dict[str, Any], drawn: bool) -> None:
    """Warn of the options that a command shares with others, but has no use for here."""
    if kind == "follow" or (kind == "crossings" and not drawn):
        for key in sorted({"zero", "unit"} & set(given(options))):
            more = "; it changes only a figure" * (kind == "crossings")
            warn_unused(key, f"is not used, since gaps are listed in hartree{more}")
    if kind == "crossings" and options.get("isotopes") and not options.get("speed"):
        warn_unused("isotopes", "is not used without --speed")


def _read_positions(options: dict[str, Any]) -> None:
    """Turn --position and --positions into the library's one keyword."""
    listed, path = options.pop("position"), options["positions"]
    reading = given({"unit": options.pop("position_unit"), "core": options.pop("core")})
    if path is not None and listed:
        raise InputError("positions: give either a file or --position")
    if path is None and reading:
        raise InputError("position_unit, core: these describe a file; name it with --positions")
    options["positions"] = list(listed) or (path and glft_ref.read_positions(path, **reading))


def run(kind: str, options: dict[str, Any], calculate: Callable[..., Any] | None = None) -> Any:
    """Call the public function `kind` on the problem, and print or save what it returns."""
    from .._files.writing import FIGURE_FORMATS, format_of
    from .._plots.draw import check_drawable

    format, paths = options.pop("format"), options.pop("output")
    drawing = given({key: options.pop(key, None) for key in ("zoom", "colour")})
    for path in paths:
        claim(path, "output")
        if format_of(path, format) in FIGURE_FORMATS:
            check_drawable(kind)
    drawn = any(format_of(x, format) in FIGURE_FORMATS for x in paths)
    if "zoom" in drawing:
        _check_zoom(drawing["zoom"], drawn)
    if "colour" in drawing and not drawn:
        click.echo("glft: warning: --colour changes only a figure; add -o dipoles.png", err=True)
    _check_used(kind, options, drawn)
    if "position" in options:
        _read_positions(options)
    if isinstance(options.get("problem"), str):
        options["problem"] = glft_ref.load_problem(options["problem"])
    try:
        with running(kind, options) as keywords:
            result = (calculate or getattr(glft_ref, kind))(**keywords)
    except CertificationError as error:
        if error.partial is not None:
            _emit(error.partial, format, paths, drawing)
        raise
    _emit(result, format, paths, drawing)
    return result


def _emit(result: Any, format: str | None, paths: tuple[str, ...], drawing: dict[str, Any]) -> None:
    from .._files.writing import FIGURE_FORMATS, format_of, render

    failure = None
    for path in paths:
        try:
            glft_ref.save(result, path, format, **drawing)
            click.echo(f"wrote {path}", err=True)
        except (InputError, CertificationError) as error:
            failure = error
    stored = any(Path(path).suffix.lstrip(".").lower() not in FIGURE_FORMATS for path in paths)
    # What was computed is printed unless a file holds its numbers.
    shown = failure or not stored or (format and all(format_of(x, format) != format for x in paths))
    text = ""
    if shown and format not in ("csv", "json"):
        click.echo(text := repr(result) if paths and not failure else str(result))
    elif shown:
        click.echo(render(result, str(format)), nl=False)
    elif result.kind in ("compare", "fit"):
        click.echo(text := str(result))
    for warning in (x for x in result.warnings if x not in text):
        click.echo(f"glft: warning: {warning}", err=True)
    if failure:
        raise failure
