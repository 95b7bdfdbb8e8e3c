"""Reading another code's curves: which column is R, which hold roots, and in what units."""

import json
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .._checking.curve_table import CurveTable
from .._errors import InputError
from .._problem.exact import choice, exact
from .._problem.units import LENGTH_UNITS, energy_unit
from .._roots.settings import NU_RANGE
from .header_units import column_name, column_unit, unit_named
from .table_data import DataTable
from .tables import read_table
from .text import FilePath
from .writing import PROVENANCE_MARK

_R = re.compile(r"r|distance|separation")
_NU = re.compile(r"(\d+:)?(nu|ν|n\*|n_?star|n_?eff)[\s_]*\w{0,2}\d*|nu_(?!err|sens)\w+")
_BOOKKEEPING = re.compile(
    r"|unnamed: 0|multiplicity|unperturbed|curve|label|index|i|root|state|sensitivity|slope.*"
)


def read_curves(
    path: FilePath,
    *,
    r_column: str | int | None = None,
    columns: Any = None,
    unit: str | None = None,
    r_unit: str | None = None,
    **syntax: Any,
) -> CurveTable:
    """A table of roots against R, for `compare`: in long form, or with one column per curve.

    r_column, columns: names or numbers from 1. By default the header decides; without one, R is
        the first column and roots are in all others.
    unit: "nu", "hartree", "GHz", "MHz", "cm-1" or "eV". r_unit: "bohr", "nm" or "angstrom".
        Both overrule the header.
    delimiter, decimal, encoding, skip_rows, array: for a file that could be read in two ways.
    """
    table = read_table(path, **syntax)
    unit = unit if unit is None else "nu" if str(unit).lower() in ("nu", "ν") else energy_unit(unit)
    distance = _r_column(table, r_column)
    if r_unit is None:
        r_unit = column_unit(table, distance, "length", "--r-unit") or "bohr"
    r_unit = unit_named(r_unit, "length") or choice(r_unit, "r_unit", LENGTH_UNITS)
    chosen = _value_columns(table, distance, columns, unit)

    rows, gaps = [], []
    cells = zip(table.numbers(distance), *map(table.numbers, chosen), strict=True)
    for i, (R, *values) in enumerate(cells):
        if R is not None and R > 0 and all(value is None for value in values):
            gaps.append(exact(R, table.where(i)))
        for value in (value for value in values if value is not None):
            if R is None or R <= 0:
                raise InputError(f"{table.where(i)}: R must be a positive number; correct the row")
            exact(value, table.where(i))
            rows.append((exact(R, table.where(i)), value))
    if not rows:
        raise InputError(f"{table.source} has no roots in it; check --columns")

    unit = unit or _unit(table, chosen, [Fraction(value) for _, value in rows])
    listed = ", ".join(map(str, chosen[:8])) + ", …" * (len(chosen) > 8)
    note = f"Read R in {r_unit} from column {distance}, and {unit} from column {listed}."
    relative = any(re.match("shift|delta|δ|de|v$", column_name(table, c)) for c in chosen)
    zero = _own_zero(table) if relative else None
    return CurveTable(tuple(sorted(rows)), unit, r_unit, zero, relative, (note,), tuple(gaps))


def _r_column(table: DataTable, given: str | int | None) -> int:
    if given is not None:
        return table.index(given) + 1
    found = [c for c in range(1, table.width + 1) if _R.fullmatch(column_name(table, c))]
    if table.names is not None and len(found) != 1:
        raise InputError(
            f"{table.source}: the header does not say which column is R; give --r-column"
        )
    return found[0] if found else 1


def _own_unit(table: DataTable, column: int) -> str | None:
    if _NU.fullmatch(column_name(table, column)) and not unit_named(table.unit(column), "energy"):
        return "nu"
    return column_unit(table, column, "energy", "--unit")


def _value_columns(table: DataTable, distance: int, given: Any, unit: str | None) -> list[int]:
    if given is not None:
        keys = given.split(",") if isinstance(given, str) else given
        return [table.index(key) + 1 for key in keys]
    rest = [c for c in range(1, table.width + 1) if c != distance]
    if table.names is None:
        return rest
    rest = [c for c in rest if not _BOOKKEEPING.fullmatch(column_name(table, c))]
    rest = [
        c for c in rest if table.unit(c) or any(isinstance(x, Decimal) for x in table.column(c))
    ]
    # A table that gives ν and energies too gives the same roots twice.
    nus = [c for c in rest if _NU.fullmatch(column_name(table, c))]
    if nus and unit in (None, "nu"):
        return nus
    return [c for c in rest if unit and unit_named(table.unit(c), "energy") == unit] or rest


def _unit(table: DataTable, chosen: list[int], values: list[Fraction]) -> str:
    units = {_own_unit(table, c) for c in chosen}
    if len(units - {None}) > 1 or (len(units) > 1 and None in units):
        raise InputError(
            f"{table.source}: the columns differ in their units; choose with --columns"
        )
    if unit := units.pop():
        return unit
    unnamed = not any(re.match(r"e|v$|shift|pot", column_name(table, c)) for c in chosen)
    if unnamed and all(NU_RANGE[0] <= x <= NU_RANGE[1] for x in values):
        return "nu"
    raise InputError(
        f"{table.source}: nothing says what the values are; give --unit (nu, hartree, GHz, MHz, "
        "cm-1 or eV), and --columns if some are not roots"
    )


def _own_zero(table: DataTable) -> str | None:
    """The zero of a table that this package wrote."""
    for line in (f"# {comment}" for comment in table.comments):
        if line.startswith(PROVENANCE_MARK):
            try:
                return str(json.loads(line.removeprefix(PROVENANCE_MARK))["request"]["zero"])
            except (ValueError, KeyError, TypeError):
                return None
    return None
