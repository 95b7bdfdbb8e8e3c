"""Writing results: as text, CSV, JSON or a figure, each with its provenance, and atomically."""

import csv
import io
import json
import os
import re
import secrets
from pathlib import Path

from .._errors import InputError
from .._problem.exact import choice
from .._result import Result
from .guard import claim

TEXT_FORMATS = ("table", "csv", "json")
FIGURE_FORMATS = ("png", "svg", "pdf")
PROVENANCE_MARK = "# glft_ref "

_SUFFIXES = {".txt": "table"} | {f".{name}": name for name in (*TEXT_FORMATS[1:], *FIGURE_FORMATS)}
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')
# Inside a user's text, a spreadsheet would start a cell here, perhaps with a formula.
_RISKY_BREAK = re.compile(r"[,;](?! ?[A-Za-z0-9])")
_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?(/\d+)?", re.IGNORECASE)


def write_atomically(path: str | Path, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves what was there."""
    claim(path, "output")
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        temporary = target.with_name(f".{secrets.token_hex(8)}.tmp")
        try:
            with temporary.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                temporary.chmod(target.stat().st_mode & 0o777)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"output: cannot write {path}: {error.strerror}") from None


def format_of(path: str | Path, fallback: str | None = None) -> str:
    """The format that a file name asks for, after checking that the file can be written."""
    path = Path(path)
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"output: {path} must be a file in a folder that exists")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"output: no permission to write {path}; choose another place")
    name = _SUFFIXES.get(path.suffix.lower(), fallback)
    if name is None:
        raise InputError(f"output: end the name {path.name!r} in one of {', '.join(_SUFFIXES)}")
    return choice(name, "format", TEXT_FORMATS + FIGURE_FORMATS)


def provenance_line(result: Result) -> str:
    """One comment line of ASCII from which `rerun` computes the result again."""
    return PROVENANCE_MARK + json.dumps(result.provenance(), separators=(",", ":"))


def _inert(cell: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    risky = cell.lstrip()[:1] in tuple("=+-@") or cell[:1] in ("\t", "\r")
    return f"'{cell}" if risky and not _NUMBER.fullmatch(cell) else cell


def _escaped(mark: re.Match[str]) -> str:
    return f"\\u{ord(mark[0]):04x}"


def _csv(result: Result) -> str:
    table = result.table()
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerows([_inert(cell) for cell in row] for row in [table.columns, *table.rows])
    comment = _STRING.sub(lambda text: _RISKY_BREAK.sub(_escaped, text[0]), provenance_line(result))
    return f"{comment}\n{stream.getvalue()}"


def render(result: Result, format: str) -> str:
    """A result in one of TEXT_FORMATS."""
    if format == "json":
        return json.dumps(result.to_dict(), indent=1) + "\n"
    if format == "csv":
        return _csv(result)
    return f"{result}\n{provenance_line(result)}\n"
