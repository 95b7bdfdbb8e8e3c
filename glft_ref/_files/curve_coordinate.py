"""What a table of roots follows: R, an angle, or nothing, for one fixed geometry."""

import re
from decimal import Decimal
from typing import Any

from .._checking.curve_table import ANGLE_UNITS, SCALE
from .._errors import InputError
from .._problem.exact import choice
from .._problem.geometry import COORDINATES
from .curve_columns import named_R, r_unit_of
from .header_units import Unit, column_name, column_unit
from .table_data import DataTable

_NAMES = {"angle": r"angle|\\?theta|θ|ϑ", SCALE: "scale"}


def find_coordinate(
    table: DataTable, given: str | None, r_column: Any, r_unit: str | None, has_grid: bool
) -> tuple[str, Any]:
    """The coordinate, and its column if that is known. A header comes before what is `given`."""
    coordinate = choice(given or "R", "coordinate", COORDINATES)
    coordinate = "angle" if r_unit in ANGLE_UNITS else coordinate
    if has_grid:
        return coordinate, r_column
    if r_column is None and coordinate != "angle" and named_R(table):
        return "R", None
    for name, pattern in _NAMES.items():
        for c in range(1, table.width + 1):
            own = column_name(table, c)
            if re.fullmatch(pattern, own) and str(r_column).casefold() in ("none", str(c), own):
                return name, c
    if coordinate == "angle" and r_column is None and named_R(table):
        raise InputError(
            f"{table.source} has a column of R, but none of the angle; give the --angle of the "
            "shape, or name the angle's column with --r-column"
        )
    return coordinate, r_column


def fixed_grid(table: DataTable, columns: Any) -> DataTable:
    """The scale 1 for each row of a table that holds the roots of one geometry."""
    if table.names is None and columns is None and min(table.width, len(table.rows)) > 1:
        raise InputError(
            f"{table.source}: for one geometry, say which --columns hold roots; or, if it has a "
            "column of R, give --r-column"
        )
    return DataTable(table.source, None, ((Decimal(1),),) * len(table.rows), table.lines)


def coordinate_unit(table: DataTable, column: int, given: str | None, coordinate: str) -> Unit:
    if coordinate == "R":
        return r_unit_of(table, column, given)
    if coordinate == SCALE:
        return Unit(SCALE)
    unit = column_unit(table, column, "angle", "--r-unit", given)
    if unit.name not in (None, *ANGLE_UNITS):
        raise InputError(f"r_unit: an angle is in degrees or radians, not {unit.name}")
    return unit if unit.name else Unit("degrees", "assumed")
