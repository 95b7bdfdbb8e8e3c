"""Reading another code's curves, from one file or from several."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from os.path import abspath
from pathlib import Path
from typing import Any

from .._checking.curve_table import ANGLE_UNITS, R_UNITS, SCALE, SQRT_BOHR, CurveTable
from .._errors import InputError
from .._numerics.formatting import rounded
from .._options import Grid, keywords, public
from .._problem.exact import choice, exact, flag
from .._problem.units import ENERGY_UNITS, energy_unit
from . import curve_parts, layouts
from .curve_columns import named_R, r_columns, value_columns, value_units
from .curve_coordinate import coordinate_unit, find_coordinate, fixed_grid
from .header_units import column_name
from .table_data import DataTable
from .tables import read_table
from .unit_words import unit_named
from .writing import PROVENANCE_MARK

_SHOWN = 8


@public()
def read_curves(
    path: str | Path | Iterable[str | Path],
    *,
    r_column: str | int | None = None,
    columns: str | int | Iterable[str | int] | None = None,
    unit: str | None = None,
    r_unit: str | None = None,
    r_grid: Grid | Path | None = None,
    transpose: bool = False,
    coordinate: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_rows: int = 0,
    array: str | None = None,
    widths: str | Iterable[int] | None = None,
) -> CurveTable:
    """A table of roots against R, for `compare`: in long form, or with one column per curve.

    Args:
        path: A file; or a list, a pattern or a folder of files, such as one for each R.
        r_column: The column of R, by its name or its number from 1. By default the header decides,
            or it is the first. "1,3" reads pairs X,Y,X,Y.
        columns: Those of the roots. By default the header decides, or they are all the others.
        unit: "nu" or a unit of energy. It overrules the file, with a warning if they differ.
        r_unit: "bohr", "nm", "angstrom", or "sqrt-bohr" for √R. It overrules the file likewise.
        r_grid: The R of a table that has none: a file, "start:stop:step" or a list.
        transpose: Whether the curves are in rows. If only that makes sense, it is found unasked.
        coordinate: For several perturbers, what stands in place of R if the header does not say:
            the "angle", with the `r_unit` "degrees" or "radians"; or "scale" for the roots of one
            fixed geometry, which need no such column.
    """
    syntax = keywords(locals(), but=("unit", "coordinate"))
    transpose = flag(transpose, "transpose")
    if r_column is not None and r_grid is not None:
        raise InputError("r_grid: R is either in a column or in a grid; leave out --r-column")
    if unit is not None:
        unit = "nu" if str(unit).lower() in ("nu", "ν") else energy_unit(unit)
    if r_unit is not None:
        spelled = SQRT_BOHR if re.match("sqrt(?:-?bohr|-?r)?$|√r?$", r_unit.lower()) else r_unit
        named = unit_named(r_unit, "length") or unit_named(r_unit, "angle")
        r_unit = choice(named or spelled, "r_unit", (*R_UNITS, *ANGLE_UNITS))
    files = list(curve_parts.files_named(path))
    tables = [read_table(file, **syntax) for file in files]
    tables = [table.transposed() if transpose else table for table in tables]
    grid = None if r_grid is None else curve_parts.read_r_grid(r_grid, syntax)
    coordinate, r_column = find_coordinate(tables[0], coordinate, r_column, r_unit, bool(grid))
    if coordinate == SCALE and r_column is None and grid is None:
        placed: list[Any] = [(table, fixed_grid(table, columns)) for table in tables]
    else:
        placed = list(_with_grids(tables, grid, r_column, columns, transpose))
    parts = [_read(x, own, r_column, columns, unit, r_unit, coordinate) for x, own in placed]
    first = parts[0]
    for part, table in zip(parts, tables, strict=True):
        if (part.unit, part.r_unit, part.zero) != (first.unit, first.r_unit, first.zero):
            raise InputError(
                f"{table.source} and {tables[0].source} differ in their units; compare them apart"
            )
    more = f" Likewise {len(parts) - 1} more files." * (len(parts) > 1)
    return replace(
        first,
        rows=tuple(sorted(row for part in parts for row in part.rows)),
        gaps=tuple(R for part in parts for R in part.gaps),
        notes=(first.notes[0] + more,),
        warnings=tuple(x for part in parts for x in part.warnings)[:3],
        paths=tuple(map(abspath, files)),
    )


def _with_grids(
    tables: list[DataTable], grid: DataTable | None, r_column: Any, columns: Any, turned: bool
) -> Iterator[tuple[DataTable, DataTable | None]]:
    """Each table, upright, with its grid of R if it has no column for that."""
    first = tables[0]
    if grid is not None and len(tables) == 1 and len(grid.rows) > 1:
        yield curve_parts.along(first, grid, turned), grid
    elif grid is None and (r_column is not None or named_R(first)):
        yield from ((table, None) for table in tables)
    elif grid is None and len(tables) == 1 and (first.width > 1 or not curve_parts.stated_R(first)):
        if first.names is None and not turned:
            first = layouts.upright(first)
        if first.names is None and layouts.lacks_R(first):
            raise InputError(
                f"{first.source} has no column of R: its first column holds values. Give the grid "
                "with --r-grid FILE or start:stop:step, or name the column with --r-column"
            )
        yield first, None
    else:
        grids = curve_parts.split_grid(grid, tables) if grid else curve_parts.grid_of_files(tables)
        for table, own in zip(tables, grids, strict=True):
            if set(table.column(1)) == set(own.column(1)) and table.width > 1:
                yield table, None
            elif (
                table.names is None
                and columns is None
                and min(table.width, len(table.rows)) > 1
                and not layouts.lacks_R(table)
            ):
                raise InputError(
                    f"{table.source}: as the file of one R, say which --columns hold roots; or, if "
                    "it has a column of R, give --r-column"
                )
            else:
                yield table, replace(own, rows=own.rows * len(table.rows))


def _read(
    table: DataTable,
    grid: DataTable | None,
    r_column: Any,
    columns: Any,
    unit: str | None,
    r_unit: str | None,
    coordinate: str,
) -> CurveTable:
    distances = [] if grid else r_columns(table, r_column)
    chosen = value_columns(table, distances, columns, unit)
    if not any(x is not None for c in chosen for x in table.numbers(c)):
        raise InputError(f"{table.source} has no roots in it; check --columns")
    units = value_units(table, chosen, unit, columns is not None)
    common = str(units[0].name)
    axes = (
        [(replace(grid, comments=(*grid.comments, *table.comments)), 1)]
        if grid
        else [(table, c) for c in distances]
    )
    lengths = [coordinate_unit(*axis, r_unit, coordinate) for axis in axes]
    length = lengths[0]
    if len({x.name for x in lengths}) > 1:
        raise InputError(f"{table.source}: the columns of R differ in their units; convert them")

    rows, seen = [], set()
    leading = table.width not in distances  # X,Y,X,Y rather than Y,X,Y,X.
    for column, own in zip(chosen, units, strict=True):
        axis, at = axes[min(max(sum(c < column for c in distances) - leading, 0), len(axes) - 1)]
        for i, (R, value) in enumerate(zip(axis.numbers(at), table.numbers(column), strict=True)):
            if R is not None and R > 0:
                seen.add(exact(R, table.where(i)))
            if value is None:
                continue
            if R is None or R <= 0:
                raise InputError(
                    f"{table.where(i)}: R must be a positive number; correct the row, or say where "
                    "R is with --r-column, --r-grid or --transpose"
                )
            exact(value, table.where(i))
            rows.append((Fraction(R), _converted(value, str(own.name), common)))

    origin = f"column {_few(distances)}"
    if grid:
        origin = (
            "the file's name or comment" if grid.source == table.source else Path(grid.source).name
        )
    described = ", ".join(dict.fromkeys(x.described() for x in units))
    place = f"{coordinate} in {length.described('bohr')} from {origin}"
    note = (
        f"Read {Path(table.source).name}{f' ({table.layout})' * bool(table.layout)}: "
        f"{'one geometry' if coordinate == SCALE else place}, "
        f"and {described} from column {_few(chosen)}."
    )
    relative = any(re.match("shift|delta|δ|de|v$", column_name(table, c)) for c in chosen)
    return CurveTable(
        tuple(rows),
        common,
        length.name or "bohr",
        _own_zero(table) if relative else None,
        relative,
        (note,),
        tuple(sorted(seen - {R for R, _ in rows})),
        (*length.conflicts, *next((x.conflicts for x in units if x.conflicts), ())),
    )


def _few(columns: list[int]) -> str:
    return ", ".join(map(str, columns[:_SHOWN])) + ", …" * (len(columns) > _SHOWN)


def _converted(value: Decimal, unit: str, common: str) -> Decimal:
    """In the common unit, with no digit lost."""
    if unit == common:
        return value
    ratio = ENERGY_UNITS[common] / ENERGY_UNITS[unit]
    decimal = str(ratio.numerator * ratio.denominator).rstrip("0") == "1"
    return rounded(Fraction(value) * ratio, len(value.as_tuple().digits) + 2 * (not decimal))


def _own_zero(table: DataTable) -> str | None:
    """The zero of a table that this package wrote."""
    for line in (f"# {comment}" for comment in table.comments):
        if line.startswith(PROVENANCE_MARK):
            try:
                return str(json.loads(line.removeprefix(PROVENANCE_MARK))["request"]["zero"])
            except (ValueError, KeyError, TypeError):
                return None
    return None
