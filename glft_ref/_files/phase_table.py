"""Reading a table of phase shifts that a problem file refers to."""

from decimal import Decimal
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._problem.exact import whole
from .header_units import column_name, column_unit, unit_named
from .table_data import DataTable
from .tables import read_table

_SYNTAX = ("delimiter", "decimal", "encoding", "array")
_FLAGS = (*_SYNTAX, "skip-rows")
_ATOMIC_MOMENTUM = ("", "au", "a.u.", "1/bohr", "1/a0", "bohr^-1", "a0^-1", "bohr-1")


def with_table_data(problem: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The fields of a problem, with each `file` of phase shifts replaced by its numbers."""
    waves = problem.get("phase_shifts")
    if not isinstance(waves, dict):
        return problem
    read = {}
    for name, wave in waves.items():
        try:
            read[name] = _read(wave, folder) if isinstance(wave, dict) and "file" in wave else wave
        except InputError as error:
            message = str(error)
            for flag in _FLAGS:  # Here they are keys of the problem file.
                message = message.replace(f"--{flag}", f"the key {flag.replace('-', '_')}")
            raise InputError(f"phase_shifts.{name}: {message}") from None
    return problem | {"phase_shifts": read}


def _read(wave: dict[str, Any], folder: Path) -> dict[str, Any]:
    fields = {"model": "table", **wave}
    name = str(fields.pop("file"))
    syntax: dict[str, Any] = {key: str(fields.pop(key)) for key in _SYNTAX if key in fields}
    skip = whole(fields.pop("skip_rows", 0), "skip_rows", 0, 10**6)
    table = read_table(folder / name, skip_rows=skip, **syntax)
    x_column, column = _columns(table, fields.pop("x_column", None), fields.pop("column", None))
    if "against" not in fields:
        fields["against"] = _against(table, x_column)
    if "quantity" not in fields:
        fields["quantity"] = unit_named(table.unit(column), "angle")
        if fields["quantity"] is None:
            raise InputError(
                'say what the column holds: quantity = "radians", "degrees", "length" or "volume"'
            )
    if fields["quantity"] in ("length", "volume"):
        written = (table.unit(column) or "bohr").rstrip("3³^*")
        if unit_named(written, "length") != "bohr":
            raise InputError(
                f"column {column} is in {written!r}; lengths and volumes must be in bohr"
            )

    points: dict[Decimal, Decimal] = {}
    for i, (x, value) in enumerate(
        zip(table.numbers(x_column), table.numbers(column), strict=True)
    ):
        if value is not None and (x is None or points.setdefault(x, value) != value):
            raise InputError(
                f"{table.where(i)}: each value needs its own k or energy; correct the row"
            )
    xs = sorted(points)
    source = f"column {column} of {Path(name).name}"
    return {"source": source} | fields | {"x": xs, "values": [points[x] for x in xs]}


def _columns(table: DataTable, x_key: Any, key: Any) -> tuple[int, int]:
    """The columns of k or the energy, and of the values."""
    every = range(1, table.width + 1)
    named = [c for c in every if column_name(table, c) in ("k", "momentum", "e", "energy")]
    x_column = table.index(str((named or [1])[0] if x_key is None else x_key)) + 1
    if key is None:
        rest = [
            c
            for c in every
            if c != x_column and any(isinstance(x, Decimal) for x in table.column(c))
        ]
        if len(rest) != 1:
            raise InputError(
                f"{table.source} has {len(rest)} columns of values; choose one with the key column"
            )
        key = rest[0]
    column = table.index(str(key)) + 1
    if column == x_column:
        raise InputError("column and x_column are the same; columns are counted from 1")
    return x_column, column


def _against(table: DataTable, column: int) -> str:
    name, written = column_name(table, column), (table.unit(column) or "").replace(" ", "").lower()
    if name in ("", "k", "momentum") and written in _ATOMIC_MOMENTUM:
        return "k"
    if name != "k" and (unit := column_unit(table, column, "energy", "the key against")):
        return unit
    raise InputError(
        f'column {column} is not plainly k in atomic units; say against = "k", "eV" or "hartree"'
    )
