"""Reading a table of phase shifts that a problem file refers to."""

import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import InputError
from .._problem.exact import choice, exact, whole
from .._problem.models import read_phase_shift
from .._problem.tabulated import ANGLES, Tabulated, k_at, read_against
from .._problem.units import LENGTH_UNITS
from .header_units import Unit, column_name, column_unit, commented_units, remarks
from .layouts import is_grid
from .table_data import DataTable
from .tables import read_table
from .unit_words import is_unit, mentions, unit_named

_SYNTAX = ("delimiter", "decimal", "encoding", "array")
FILE_KEYS = ("file", *_SYNTAX, "skip_rows", "widths", "transpose")
_ATOMIC_MOMENTUM = re.compile(
    r"|a\.?u\.?|atomicunits|1/(?:bohr|a_?0)|(?:bohr|a_?0)(?:\^?[{(]?-1[})]?|⁻¹)"
)
_AXES = {"k": "k|momentum", "energy": "e|energy", "R": "r|distance"}
_MOST_WAVES = 12


class PhaseFile(NamedTuple):
    """A table with k down a column, and its file."""

    table: DataTable
    path: Path

    @classmethod
    def open(cls, keys: dict[str, Any], folder: Path) -> "PhaseFile":
        """The one that the FILE_KEYS among these describe."""
        name = str(keys["file"])
        choice(keys.get("model", "table"), "model", ["table"])
        syntax: dict[str, Any] = {key: str(keys[key]) for key in _SYNTAX if key in keys}
        skip = whole(keys.get("skip_rows", 0), "skip_rows", 0, 10**6)
        table = read_table(folder / name, skip_rows=skip, widths=keys.get("widths"), **syntax)
        return cls(_upright(table, keys.get("transpose")), (folder / name).absolute())

    def x_column(self, key: Any) -> int:
        """The column of k, the energy or R."""
        table, every = self.table, range(1, self.table.width + 1)
        named = [c for c in every if _axis_named(table, c) in ("k", "energy")]
        named += [c for c in every if _axis_named(table, c) == "R"]
        return table.index(str((named or [1])[0] if key is None else key)) + 1


def read_wave(file: PhaseFile, keys: dict[str, Any]) -> Tabulated:
    """The phase shift in one column."""
    table, name = file.table, file.path.name
    fields = {key: x for key, x in keys.items() if key not in FILE_KEYS} | {"model": "table"}
    x_column = file.x_column(fields.pop("x_column", None))
    column = _value_column(table, x_column, fields.pop("column", None))
    axis = _against(table, x_column, fields)
    quantity = _quantity(table, column, fields.get("quantity"))
    fields |= {"against": axis.name, "quantity": quantity.name}
    conflicts = axis.conflicts + quantity.conflicts
    if axis.name == "R":
        given = fields.get("r_unit") and choice(fields["r_unit"], "r_unit", LENGTH_UNITS)
        length = _agreed(table, x_column, "length", "r_unit", given)
        fields["r_unit"], conflicts = length.name or "bohr", conflicts + length.conflicts

    points: dict[Decimal, Decimal] = {}
    lines: dict[Decimal, str] = {}
    for i, (x, value) in enumerate(
        zip(table.numbers(x_column), table.numbers(column), strict=True)
    ):
        if value is None:
            continue
        if x is None or x < 0 or points.setdefault(x, value) != value:
            raise InputError(
                f"{table.where(i)}: each value needs its own k, energy or R, which is not "
                "negative; correct the row, or join the lines if records are wrapped"
            )
        lines[x] = f"{table.place(i)} of {name}"
    xs = sorted(points)
    source = f"column {column} of {name}"
    result = read_phase_shift(
        {"source": source} | fields | {"x": xs, "values": [points[x] for x in xs]}
    )
    assert isinstance(result, Tabulated)
    if fault := result.absurd():
        raise InputError(f"{table.source}, column {x_column}: {fault}")

    def stored(x: Fraction) -> Fraction | None:
        return k_at(x, fields["n"], fields["r_unit"]) if axis.name == "R" else x

    heads = (
        f"{c}" + (f" {table.names[c - 1]!r}" if table.names else "") for c in (column, x_column)
    )
    result._origin = replace(
        result._origin,
        columns=f"columns {' and '.join(heads)} of {name}"
        + f" ({table.layout})" * bool(table.layout),
        lines={
            key: line for x, line in lines.items() if (key := stored(exact(x, "x"))) is not None
        },
        warnings=conflicts,
        path=str(file.path),
    )
    return result


def _upright(table: DataTable, transpose: Any) -> DataTable:
    """Turned if so asked, or if only its first row can be the grid."""
    if transpose is not None and not isinstance(transpose, bool):
        raise InputError("transpose: must be true or false")
    if transpose is None and table.names is None and table.width > len(table.rows) > 1:
        labelled = all(isinstance(cell, str) for cell in table.column(1))
        unlikely = table.width > _MOST_WAVES or not is_grid(table.column(1), repeats=True)
        transpose = unlikely and is_grid(table.rows[0][labelled:]) and table.width > 3
    return table.transposed() if transpose else table


def _value_column(table: DataTable, x_column: int, key: Any) -> int:
    every = range(1, table.width + 1)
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
    return column


def _axis_named(table: DataTable, column: int) -> str | None:
    name = column_name(table, column)
    return next((axis for axis, pattern in _AXES.items() if re.fullmatch(pattern, name)), None)


def _conflict(table: DataTable, column: int, key: str, given: Any) -> InputError:
    header = table.names[column - 1] if table.names else ""
    return InputError(
        f'{table.source}: column {column} is headed {header!r}, but {key} = "{given}"; '
        "correct whichever is wrong"
    )


def _agreed(table: DataTable, column: int, kind: str, key: str, given: str | None) -> Unit:
    """`column_unit`, but a key may not contradict the header, since both describe one file."""
    written = table.unit(column)
    if given and written and unit_named(written, kind) != given and _holds_unit(written):
        raise _conflict(table, column, key, given)
    return column_unit(table, column, kind, f"the key {key}", given)


def _holds_unit(written: str) -> bool:
    return is_unit(written) or bool(mentions(f"({written})")) or bool(re.search("pi|π", written))


def _against(table: DataTable, column: int, fields: dict[str, Any]) -> Unit:
    """What the column of x holds: k, R, or an energy in some unit."""
    given = read_against(fields["against"]) if "against" in fields else None
    named, written = _axis_named(table, column), table.unit(column) or ""
    axis = (given if given in ("k", "R") else "energy") if given else named
    if named and named != axis:
        raise _conflict(table, column, "against", given)
    said = commented_units(table, "energy")
    if axis is None:
        if unit_named(written, "energy") and (
            column_name(table, column) or written.lower() not in ("au", "a.u.")
        ):
            axis = "energy"
        elif not column_name(table, column):
            axis = "R" if "n" in fields else "energy" if said else "k"
        if axis == "energy" and not written and any(re.search(r"\bk\b", x) for x in remarks(table)):
            axis = None
    if axis == "R":
        return Unit("R")
    if axis == "energy" and (unit := _agreed(table, column, "energy", "against", given)).name:
        return unit
    if axis == "k":
        atomic = _ATOMIC_MOMENTUM.fullmatch(written.replace(" ", "").lower())
        others = [
            word
            for comment in remarks(table)
            for _, word in mentions(comment)
            if word.startswith("1/") and unit_named(word[2:], "length") in ("nm", "angstrom")
        ]
        others += [] if named else said
        if given and not atomic and _holds_unit(written):
            raise _conflict(table, column, "against", given)
        if given or (atomic and not others):
            doubt = f"{table.source}: column {column} is read as k in atomic units, but a comment"
            return Unit(
                "k", conflicts=tuple(f"{doubt} says {x}; check which is right" for x in others)
            )
    raise InputError(
        f"{table.source}: column {column} is not plainly k in atomic units; convert it, or say "
        'against = "k", "R", or a unit of energy such as "eV", "meV" or "hartree"'
    )


def _quantity(table: DataTable, column: int, given: Any) -> Unit:
    if given is not None:
        given = unit_named(str(given), "angle") or choice(
            given, "quantity", (*ANGLES, "length", "volume")
        )
    written = table.unit(column)
    if given in ("length", "volume"):
        if unit_named(written, "angle"):
            raise _conflict(table, column, "quantity", given)
        if written and unit_named(written.rstrip("3³^*"), "length") != "bohr":
            raise InputError(
                f"column {column} is in {written!r}; lengths and volumes must be in bohr"
            )
        said = [] if written else commented_units(table, "length") + commented_units(table, "angle")
        doubt = f"{table.source}: column {column} is read as a {given} in bohr, but a comment says"
        doubts = tuple(f"{doubt} {x}; check which is right" for x in said if "bohr" not in said)
        return Unit(given, conflicts=doubts)
    if given or unit_named(written, "angle") or (not written and commented_units(table, "angle")):
        return _agreed(table, column, "angle", "quantity", given)
    raise InputError(
        'say what the column holds: quantity = "radians", "degrees", "pi", "length" or "volume"'
    )
