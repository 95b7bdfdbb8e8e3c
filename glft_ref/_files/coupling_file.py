"""Reading another code's nonadiabatic couplings."""

from decimal import Decimal
from typing import Any

from .._errors import InputError
from .header_units import column_name
from .tables import read_table
from .text import FilePath
from .unit_words import unit_named


def read_couplings(path: FilePath, **syntax: Any) -> list[tuple[Decimal, ...]]:
    """Rows for `compare_couplings`: R, two states and their coupling; or R and one coupling.

    R is in bohr and the coupling per bohr. A file of `couplings` works too. A row without a
    coupling is left out. The options are those of `read_curves` for an ambiguous file.
    """
    table = read_table(path, **syntax)
    ours = table.width > 4 and [column_name(table, c) for c in (2, 3)] == ["lower", "upper"]
    if table.width not in (2, 4) and not ours:
        raise InputError(
            f"{table.source}: expected the columns R, first state, second state and coupling, or "
            f"R and coupling; it has {table.width}"
        )
    if table.unit(1) and unit_named(table.unit(1), "length") != "bohr":
        raise InputError(f"{table.source}: R is in {table.unit(1)}; convert the table to bohr")
    rows = []
    for i, row in enumerate(
        zip(*map(table.numbers, range(1, min(table.width, 4) + 1)), strict=True)
    ):
        if row[-1] is not None:
            if None in row:
                raise InputError(f"{table.where(i)}: R or a state is missing")
            rows.append(tuple(x for x in row if x is not None))
    return rows
