"""Saving any result, and computing it again from its file."""

from importlib import import_module
from pathlib import Path

from ._errors import InputError
from ._files.guard import check_output
from ._files.problem_file import load_problem, read_document
from ._files.writing import FIGURE_FORMATS, format_of, render, write_atomically
from ._options import public
from ._plots.draw import picture
from ._problem.problem import waves
from ._problem.tabulated import Tabulated
from ._result import KINDS, Result


@public()
def save(
    result: Result,
    path: str | Path,
    format: str | None = None,
    *,
    zoom: int | str | None = None,
    colour: str | None = None,
) -> None:
    """Write a result atomically, with its whole problem and request.

    A table that the problem or a compared curve was read from is never replaced.

    Args:
        result: Of any calculation. `load` opens its JSON file, and `rerun` takes any format.
        path: The name decides the format: .txt, .csv, .json, .png, .svg or .pdf.
        format: For other names: "table", "csv", "json", "png", "svg" or "pdf".
    """
    tables = (wave for _, wave in waves(result.problem).values() if isinstance(wave, Tabulated))
    check_output(path, filter(None, [*(table._origin.path for table in tables), *result._inputs()]))
    format = format_of(path, format)
    figure = format in FIGURE_FORMATS
    write_atomically(
        path,
        picture(result, format, zoom=zoom, colour=colour) if figure else render(result, format),
    )


def rerun(path: str | Path, **changes: object) -> Result:
    """Compute a result again from its file.

    Args:
        path: A file of any format that `save` or the command line wrote.
        **changes: Options of the function that made it, such as `digits=40` or `jobs=1`, to use
            in place of the stored ones.
    """
    document = read_document(path)
    kind, request = document.get("kind"), document.get("request")
    if kind not in KINDS or not isinstance(request, dict):
        raise InputError(f"{path}: this is not a result of glft_ref; give a file that it wrote")
    # What is in a file may say what to compute, but not where to write or how to run.
    if stray := {"checkpoint", "executor", "progress", "jobs", "problem"} & set(request):
        raise InputError(f"{path}: request.{stray.pop()} does not belong in a result; remove it")
    function = getattr(import_module(__package__), str(kind))
    try:
        return function(load_problem(path), **request | changes)
    except InputError:
        raise
    except TypeError as error:
        raise InputError(f"{path}: its request does not fit {kind}: {error}") from None
