"""Reading where the perturbers are, from a table or an XYZ file."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .._errors import InputError
from .._options import keywords, public
from .._problem.exact import choice, exact, whole
from .._problem.geometry import Vector
from .._problem.units import LENGTH_UNITS
from .header_units import column_name, column_unit, commented_units
from .table_data import DataTable
from .tables import read_table
from .text import FilePath
from .unit_words import unit_named
from .xyz_file import SYMBOL, read_xyz

_OPTION = "--position-unit"
_SYNTAX_FLAG = re.compile(r"--(delimiter|decimal|encoding|skip-rows|array|widths)")


@public()
def read_positions(
    path: FilePath,
    *,
    unit: str | None = None,
    core: int | str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_rows: int = 0,
    array: str | None = None,
    widths: str | Iterable[int] | None = None,
) -> list[Vector]:
    """The (x, y, z) of each perturber from the core, in bohr and exact, for `positions=`.

    Args:
        path: A table with the columns x, y and z, or an XYZ file.
        unit: "bohr", "nm" or "angstrom". By default what a table says, or else bohr; Å for XYZ.
        core: The row of the Rydberg core, counted from 1, or "origin". An atom at the origin is the
            core by default. If there is none, a table lists only perturbers and an XYZ file needs
            this.
    """
    syntax = keywords(locals(), but=["unit"])
    if unit is not None:
        unit = unit_named(str(unit), "length") or choice(unit, "position_unit", LENGTH_UNITS)
    try:
        xyz = read_xyz(path, syntax.get("encoding"))
        table = xyz or _table(path, syntax)
        columns = [1, 2, 3] if xyz else _columns(table)
        cells = list(zip(*map(table.numbers, columns), strict=True))
    except InputError as error:
        if not _SYNTAX_FLAG.search(message := str(error)):
            raise
        message = _SYNTAX_FLAG.sub(lambda x: x[1].replace("-", "_"), message)
        raise InputError(
            f"{message} (a keyword of read_positions; or save it as a plain CSV file in UTF-8)"
        ) from None
    units = [_xyz_unit(table, unit) if xyz else _unit(table, c, unit) for c in columns]
    if len(set(units)) > 1 and None in units:
        raise InputError(f"{table.source}: only some of x, y and z have a unit; give {_OPTION}")
    # Rows such as "Rb 0 0 650" are an XYZ file without its first lines, or a table in bohr.
    atoms = all(re.fullmatch(SYMBOL, str(x)) for x in table.column(1)) and table.names is None
    if atoms and None in units:
        raise InputError(f"{table.source} lists atoms, but not their unit; give {_OPTION}")
    rows = []
    for i, row in enumerate(cells):
        if None in row:
            raise InputError(f"{table.where(i)}: a position needs x, y and z; complete the row")
        x, y, z = (
            exact(cell, table.where(i)) / LENGTH_UNITS[name or "bohr"]
            for cell, name in zip(row, units, strict=True)
        )
        rows.append((x, y, z))
    return _from_core(table, rows, core, bool(xyz) or atoms)


def _table(path: FilePath, syntax: dict[str, Any]) -> DataTable:
    try:
        table = read_table(path, **syntax)
    except InputError as error:
        if "or --delimiter comma" not in str(error):
            raise
        # With decimal commas, these rows would be one number each, which is no position.
        syntax["delimiter"] = "comma"
        table = read_table(path, **syntax)
    labels = [str(x).lower()[:1] for x in table.column(1)]
    return table.transposed() if labels == list("xyz") else table


def _columns(table: DataTable) -> list[int]:
    """Those named x, y and z; or the three of numbers, less one that counts the rows."""
    every = range(1, table.width + 1)
    named = [
        [c for c in every if re.fullmatch(rf"(?:\w+[ _.])?{axis}", column_name(table, c))]
        for axis in "xyz"
    ]
    if all(len(found) == 1 for found in named):
        return [found[0] for found in named]
    numeric = [c for c in every if any(isinstance(x, Decimal) for x in table.column(c))]
    counts = [tuple(map(Decimal, range(start, start + len(table.rows)))) for start in (0, 1)]
    if len(numeric) == 4 and len(table.rows) > 1 and table.column(numeric[0]) in counts:
        numeric = numeric[1:]
    angles = any(re.search("theta|phi|θ|φ|angle|^r$", column_name(table, c)) for c in numeric)
    if len(numeric) != 3 or angles or any(named):
        raise InputError(
            f"{table.source}: give a row for each perturber, with three columns of numbers or with "
            "a header that names the Cartesian x, y and z"
        )
    return numeric


def _unit(table: DataTable, column: int, given: str | None) -> str | None:
    found = column_unit(table, column, "length", _OPTION, given)
    if found.conflicts and (
        not given or unit_named(table.unit(column), "length") not in (None, given)
    ):
        raise InputError(found.conflicts[0])
    return found.name


def _xyz_unit(table: DataTable, given: str | None) -> str:
    if not given and (others := set(commented_units(table, "length")) - {"angstrom"}):
        raise InputError(
            f"{table.source}: an XYZ file is in Å, but its comment says {min(others)}; "
            f"say which with {_OPTION}"
        )
    return given or "angstrom"


def _from_core(table: DataTable, rows: list[Vector], core: Any, needed: bool) -> list[Vector]:
    origin = (Fraction(0),) * 3
    if core is None and needed and origin not in rows:
        raise InputError(
            f"core: no atom of {table.source} is at the origin; say which is the Rydberg core, "
            "as in --core 1, or give --core origin if all are perturbers"
        )
    if core is None or str(core).strip().lower() == "origin":
        index = rows.index(origin) if origin in rows else None
    else:
        index = whole(core, 'core (a row, or "origin")', 1, len(rows)) - 1
    a, b, c = centre = origin if index is None else rows[index]
    for i, row in enumerate(rows):
        if row == centre and i != index:
            raise InputError(f"{table.where(i)}: this perturber is at the core; correct the row")
    if index is not None and len(rows) == 1:
        raise InputError(f"{table.source} holds only the core; add the perturbers")
    return [(x - a, y - b, z - c) for i, (x, y, z) in enumerate(rows) if i != index]
