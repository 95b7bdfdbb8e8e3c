"""Which columns of another code's table are R and which hold roots, and their units."""

import re
from decimal import Decimal
from typing import Any

from .._checking.curve_table import SQRT_BOHR
from .._errors import InputError
from .._problem.units import ENERGY_UNITS
from .._roots.settings import NU_RANGE
from .header_units import Unit, column_name, column_unit, remarks, says_atomic_units
from .layouts import paired_columns
from .table_data import DataTable
from .unit_words import unit_named

_SQRT = r"(?:sqrt|√)[\s_]*[({\[]?\s*r\b|\br\s*(?:\^|\*\*)\s*[({]?(?:1/2|0?\.5)|\br_?sqrt"
_R = re.compile(rf"r(?:_?(?:grid|values|list)|[_.]?\d+)?|distance|separation|sqrt|(?:{_SQRT}).*")
_NU = re.compile(r"(nu|ν|n\*|n_?star|n_?eff)[\s_]*\w{0,2}\d*|nu_(?!err|sens)\w+")
_BOOKKEEPING = re.compile(
    r"|unnamed: 0|multiplicity|unperturbed|curve|label|index|i|root|state|sensitivity|slope.*"
)


def listed(table: DataTable, keys: Any) -> list[int]:
    """The numbers of the columns in "a,b", in a list, or of a single one."""
    keys = keys.split(",") if isinstance(keys, str) else [keys] if isinstance(keys, int) else keys
    return [table.index(key) + 1 for key in keys]


def named_R(table: DataTable) -> list[int]:
    """The columns whose header says R, or X in a table of pairs X,Y,X,Y."""
    names = {c: column_name(table, c) for c in range(1, table.width + 1)}
    xs = [c for c, name in names.items() if re.fullmatch(r"x[_.]?\d*", name)]
    return [c for c, name in names.items() if _R.fullmatch(name)] or xs * (len(xs) > 1)


def r_columns(table: DataTable, given: Any) -> list[int]:
    """One column of R, or one for each of the curves beside it."""
    found = named_R(table) if table.names else paired_columns(table)
    paired = len(found) > 1 and all(c + 1 not in found for c in found)
    if given is not None:
        chosen = listed(table, [given] if given in (table.names or ()) else given)
        return found if paired and chosen[0] in found and len(chosen) == 1 else chosen
    if table.names is not None and len(found) != 1 and not paired:
        raise InputError(
            f"{table.source}: the header does not say which column is R; give --r-column, or "
            "--r-grid if R is kept elsewhere"
        )
    return found or [1]


def r_unit_of(table: DataTable, column: int, given: str | None) -> Unit:
    texts = [table.names[column - 1]] if table.names else remarks(table)
    if not any(re.search(_SQRT, text, re.IGNORECASE) for text in texts):
        if given == SQRT_BOHR and unit_named(table.unit(column), "length") in (None, "bohr"):
            return Unit(given, "--r-unit")
        return column_unit(table, column, "length", "--r-unit", given)
    if given not in (None, SQRT_BOHR):
        doubt = (
            f"{table.source}: column {column} is read as {given} (--r-unit), but the file says √R"
        )
        return Unit(given, "--r-unit", (f"{doubt}; check which is right",))
    if re.search("nm|Å|ngstr", texts[0]) or not (table.names or given):
        raise InputError(
            f"{table.source} speaks of √R; if column {column} is that, in bohr, give --r-unit "
            f"{SQRT_BOHR}, or else give the unit of R"
        )
    return Unit(SQRT_BOHR, "--r-unit" if given else "header")


def value_columns(
    table: DataTable, distances: list[int], given: Any, unit: str | None
) -> list[int]:
    if given is not None:
        return listed(table, given)
    rest = [c for c in range(1, table.width + 1) if c not in distances]
    if table.names is None:
        return rest
    rest = [c for c in rest if table.unit(c) or not _BOOKKEEPING.fullmatch(column_name(table, c))]
    rest = [c for c in rest if not column_name(table, c).startswith(("slope", "sensitivity"))]
    rest = [
        c for c in rest if table.unit(c) or any(isinstance(x, Decimal) for x in table.column(c))
    ]
    # A table that gives ν and energies too gives the same roots twice.
    nus = [c for c in rest if _NU.fullmatch(column_name(table, c))]
    if nus and unit in (None, "nu"):
        return nus
    return [c for c in rest if unit and unit_named(table.unit(c), "energy") == unit] or rest


def _own_unit(table: DataTable, column: int) -> str | None:
    own = unit_named(table.unit(column), "energy")
    return own or ("nu" if _NU.fullmatch(column_name(table, column)) else None)


def value_units(table: DataTable, chosen: list[int], given: str | None, picked: bool) -> list[Unit]:
    """The unit of each column. Those that the user `picked` may differ, and each keeps its own."""
    own = [_own_unit(table, c) for c in chosen]
    if len(set(own)) > 1:
        if picked and all(x in ENERGY_UNITS for x in own):
            return [Unit(x, "header") for x in own]
        if given is None or len(set(own) - {None}) > 1:
            raise InputError(
                f"{table.source}: the columns differ in their units; choose with --columns"
            )
    if set(own) == {"nu"}:
        doubt = f"{table.source}: the values are read as {given} (--unit), but their header says ν"
        conflicts = (f"{doubt}; check which is right",) * (given not in (None, "nu"))
        return [Unit(given or "nu", "--unit" if given else "header", conflicts)] * len(chosen)
    values = [x for c in chosen for x in table.numbers(c) if x is not None]
    unnamed = not any(re.match(r"e|v$|shift|pot", column_name(table, c)) for c in chosen)
    could_be_nu = unnamed and all(NU_RANGE[0] <= x <= NU_RANGE[1] for x in values)
    says_nu = any(re.search(r"\bnu\b|ν|n\*|quantum number", x) for x in remarks(table))
    if could_be_nu and says_nu and given in (None, "nu") and not any(map(table.unit, chosen)):
        return [Unit("nu", "comment")] * len(chosen)
    units = [column_unit(table, c, "energy", "--unit", given) for c in chosen]
    if units[0].name:
        return units
    if could_be_nu:
        return [Unit("nu", "assumed")] * len(chosen)
    if says_atomic_units(table):
        return [Unit("hartree", "comment")] * len(chosen)
    raise InputError(
        f"{table.source}: nothing says what the values are; give --unit (nu, "
        f"{', '.join(ENERGY_UNITS)}), and --columns if some are not roots"
    )
