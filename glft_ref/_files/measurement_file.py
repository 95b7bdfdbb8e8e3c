"""Reading measured binding energies."""

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from .._errors import InputError
from .._options import keywords, public
from .._problem.exact import exact, text
from .._problem.units import ENERGY_UNITS, energy_unit
from .._vibrations.measurements import Measurement, Measurements, read_rows, with_uncertainty
from .header_units import Unit, column_name, column_unit, commented_units, remarks
from .table_data import DataTable
from .tables import read_table
from .text import FilePath
from .unit_words import mentions, unit_named

_ERROR = r"unc.*|err.*|sigma|σ|d_?e"
_NAMES = {
    "state": "state|level|n",
    "v": "v|vib.*",
    "energy": "(?!.*(?:err|unc|sigma))(?:energy|binding.*|e_?b?|measured)",
    "uncertainty": rf"{_ERROR}|(?:energy|binding).*(?:err|unc|sigma).*",
}
_TERM = re.compile(r"(\d+)\s*(?:\^?[23²³](?=[A-Z]))?([A-Za-z])(?:[\s_]*[{(]?(\d(?:/2)?)[})]?)?")


def _columns(table: DataTable) -> list[int]:
    """Of the state, v, the energy and its uncertainty, which may be written into the energy."""
    concise = [c for c in range(1, table.width + 1) if any(map(with_uncertainty, table.column(c)))]
    if table.names is None:
        if table.width != len(_NAMES) and (table.width, concise) != (3, [3]):
            raise InputError(f"{table.source}: expected four columns: {', '.join(_NAMES)}")
        return [1, 2, 3, table.width]
    columns: list[int] = []
    for name, pattern in _NAMES.items():
        found = [
            c + 1 for c in range(table.width) if re.fullmatch(pattern, column_name(table, c + 1))
        ]
        if name == "uncertainty" and not found and columns[-1] in concise:
            found = columns[-1:]
        if len(found) != 1:
            raise InputError(f"{table.source}: name exactly one column {name!r} in the header")
        columns += found
    return columns


def _apart(table: DataTable, energy: int, sigma: int) -> tuple[DataTable, list[Decimal | None]]:
    """The table with 47.2 in place of each 47.2(2), and for each row that uncertainty or None."""
    rows, own = [], []
    for i, row in enumerate(table.rows):
        try:
            pair = with_uncertainty(row[energy - 1])
        except InputError as error:
            raise InputError(f"{table.where(i)}: {error}") from None
        if pair and sigma != energy and row[sigma - 1] is not None:
            raise InputError(f"{table.where(i)}: the uncertainty is given twice; keep one")
        value, doubt = (Decimal(text(x)) for x in pair) if pair else (row[energy - 1], None)
        rows.append((*row[: energy - 1], value, *row[energy:]))
        own.append(doubt)
    return replace(table, rows=tuple(rows)), own


def _state(label: str) -> str:
    """35 ²S_1/2 is 35s. An s state has one j; any other j is kept, for the fit to judge."""
    if not (match := _TERM.match(label := label.strip())):
        return label
    n, letter, j = match.groups("")
    return n + letter + ("" if letter in "sS" else j) + label[match.end() :]


def _units(table: DataTable, energy: int, sigma: int, given: str | None) -> tuple[Unit, Unit]:
    """Of the energy and of its uncertainty, which follows it unless it has a unit of its own."""
    said = {
        bool(re.search(rf"\b(?:{_ERROR})\b", before, re.IGNORECASE)): name
        for comment in remarks(table)
        for before, word in mentions(comment)
        if (name := unit_named(word, "energy"))
    }
    apart = len(said) == len(commented_units(table, "energy")) == 2
    if apart and given in (None, said[False]) and not table.unit(energy):
        first = Unit(said[False], "comment")
    else:
        first = column_unit(table, energy, "energy", "--unit", given)
    if table.unit(sigma) is None:
        return first, Unit(said[True], "comment") if apart else first._replace(conflicts=())
    own = unit_named(table.unit(sigma), "energy")
    alike = own is None or own == unit_named(table.unit(energy), "energy")
    second = column_unit(table, sigma, "energy", "--unit", given if alike else None)
    if first.name is None and second.name != "MHz":
        doubt = (
            f"{table.source}: only the uncertainty has a unit; give that of the energy with --unit"
        )
        raise InputError(doubt)
    return first, second


@public()
def read_measurements(
    path: FilePath,
    *,
    unit: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_rows: int = 0,
    array: str | None = None,
    widths: str | Iterable[int] | None = None,
) -> tuple[Measurement, ...]:
    """Measured binding energies, for `fit`.

    Args:
        path: A table with the columns state, v, binding energy and uncertainty. The last may
            also be written into the energy, as in 47.2(2).
        unit: Of the energies. By default as the header or a comment says, or else MHz. An
            uncertainty with a unit of its own keeps it.
    """
    syntax = keywords(locals(), but=["unit"])
    table = read_table(path, **syntax)
    state, v, energy, sigma = _columns(table)
    units = _units(table, energy, sigma, unit and energy_unit(unit))
    table, concise = _apart(table, energy, sigma)
    rows: list[Measurement] = []
    for i, (name, *numbers) in enumerate(
        zip(table.column(state), *map(table.numbers, (v, energy, sigma)), strict=True)
    ):
        if numbers[1] is None:  # Not measured.
            continue
        own = units
        if concise[i] is not None or sigma == energy:
            numbers[2], own = concise[i], (units[0], units[0])
        if None in numbers or name is None or isinstance(name, Decimal):
            raise InputError(f"{table.where(i)}: give a state such as 30s, v, and an uncertainty")
        try:
            values = (
                exact(x, "energy") * ENERGY_UNITS["MHz"] / ENERGY_UNITS[u.name or "MHz"]
                for x, u in zip(numbers[1:], own, strict=True)
            )
            rows += read_rows([(_state(str(name)), numbers[0], *values)])
        except InputError as error:
            raise InputError(f"{table.where(i)}: {error}") from None
        if rows[-1].binding_mhz < 0:
            raise InputError(f"{table.where(i)}: binding energies are positive; drop the sign")
    result = Measurements(read_rows(rows))
    result.readings = (
        f"Read {Path(table.source).name}: binding energies in {units[0].described('MHz')} from "
        f"column {energy}, uncertainties in {units[1].described('MHz')} from column {sigma}.",
    )
    result.warnings = units[0].conflicts + units[1].conflicts
    return result
