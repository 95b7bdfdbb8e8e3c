"""Reading another code's nonadiabatic couplings."""

from collections.abc import Iterable
from decimal import Decimal

from .._errors import InputError
from .._options import keywords, public
from .header_units import column_name
from .tables import read_table
from .text import FilePath
from .unit_words import unit_named


@public()
def read_couplings(
    path: FilePath,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_rows: int = 0,
    array: str | None = None,
    widths: str | Iterable[int] | None = None,
) -> list[tuple[Decimal, ...]]:
    """Another code's couplings, for `compare_couplings`.

    Args:
        path: A table of R in bohr, two states and their coupling per bohr; or of R and one
            coupling; or a file of `couplings`. A row without a coupling is left out.
    """
    syntax = keywords(locals())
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
