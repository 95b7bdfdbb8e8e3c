"""Reading measured binding energies."""

import re
from decimal import Decimal
from typing import Any

from .._errors import InputError
from .._problem.exact import exact
from .._problem.units import ENERGY_UNITS, energy_unit
from .._vibrations.fit import Measurement, read_rows
from .header_units import column_name, column_unit
from .table_data import DataTable
from .tables import read_table
from .text import FilePath

_NAMES = {
    "state": "state|level|n",
    "v": "v|vib.*",
    "energy": "energy|binding.*|e_?b?|measured",
    "uncertainty": "unc.*|err.*|sigma|σ|d_?e",
}


def _columns(table: DataTable) -> list[int]:
    if table.names is None:
        if table.width != len(_NAMES):
            raise InputError(f"{table.source}: expected four columns: {', '.join(_NAMES)}")
        return [1, 2, 3, 4]
    columns = []
    for name, pattern in _NAMES.items():
        found = [
            c + 1 for c in range(table.width) if re.fullmatch(pattern, column_name(table, c + 1))
        ]
        if len(found) != 1:
            raise InputError(f"{table.source}: name exactly one column {name!r} in the header")
        columns += found
    return columns


def read_measurements(
    path: FilePath, *, unit: str | None = None, **syntax: Any
) -> tuple[Measurement, ...]:
    """Rows of state, v, binding energy and uncertainty, for `fit`.

    Energies are in `unit`, or else as the header says, or else in MHz. The other options are those
    of `read_curves` for an ambiguous file.
    """
    table = read_table(path, **syntax)
    state, v, energy, sigma = _columns(table)
    given = unit and energy_unit(unit)
    first = given or column_unit(table, energy, "energy", "--unit") or "MHz"
    second = given or column_unit(table, sigma, "energy", "--unit") or first
    rows: list[Measurement] = []
    for i, (name, *numbers) in enumerate(
        zip(table.column(state), *map(table.numbers, (v, energy, sigma)), strict=True)
    ):
        if numbers[1] is None:  # Not measured.
            continue
        if None in numbers or name is None or isinstance(name, Decimal):
            raise InputError(f"{table.where(i)}: give a state such as 30s, v, and an uncertainty")
        try:
            values = (
                exact(x, "energy") * ENERGY_UNITS["MHz"] / ENERGY_UNITS[u]
                for x, u in zip(numbers[1:], (first, second), strict=True)
            )
            rows += read_rows([(name, numbers[0], *values)])
        except InputError as error:
            raise InputError(f"{table.where(i)}: {error}") from None
        if rows[-1].binding_mhz < 0:
            raise InputError(f"{table.where(i)}: binding energies are positive; drop the sign")
    return read_rows(rows)
