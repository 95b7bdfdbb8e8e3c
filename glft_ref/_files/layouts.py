"""Where a table without a header keeps its R: down a column, along a row, or nowhere.

The first cell of a row is taken for a value, not an R, only if it cannot be an R, or if it is a ν
like its neighbour. Whatever is rearranged on that evidence is named in the report.
"""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from .._errors import InputError
from .._roots.settings import NU_RANGE
from .table_data import JOINED, Cell, DataTable

_NEIGHBOURS = Decimal("1.5")
"""Neighbouring roots differ by less than this in ν."""


def _numbers(cells: Sequence[Cell]) -> list[Decimal]:
    return [x for x in cells if isinstance(x, Decimal)]


def is_grid(cells: Sequence[Cell], repeats: bool = False) -> bool:
    """Whether the cells, less gaps, are numbers from 0 up that steadily rise or fall."""
    numbers = _numbers(cells)
    steps = {a.compare(b) for a, b in pairwise(numbers)} - ({0} if repeats else set())
    plain = not any(isinstance(x, str) for x in cells)
    return plain and bool(numbers) and min(numbers) >= 0 and len(steps) < 2 and 0 not in steps


def _is_value(cell: Cell, neighbours: Sequence[Cell]) -> bool:
    if not isinstance(cell, Decimal):
        return False
    near = any(abs(cell - x) < _NEIGHBOURS for x in _numbers(neighbours))
    return cell < 0 or (near and NU_RANGE[0] <= cell <= NU_RANGE[1])


def _continuations(table: DataTable) -> list[bool]:
    """For each row, whether it begins with a value."""
    before = [(), *(_numbers(row[1:])[-1:] for row in table.rows)]
    return [_is_value(row[0], [*row[1:2], *x]) for row, x in zip(table.rows, before, strict=False)]


def lacks_R(table: DataTable) -> bool:
    """Whether a table without a header holds nothing but values."""
    first = _numbers(table.numbers(1) if table.width == 1 else table.column(1))
    starts = _continuations(table)
    return table.width == 1 or (all(starts) and (len(first) > 1 or first[0] < 0))


def upright(table: DataTable) -> DataTable:
    """A table without a header, turned or joined if need be, so that each row begins with its R."""
    if len(table.rows) > 1 and all(isinstance(x, str) for x in table.column(1)):
        return table.transposed() if is_grid(table.rows[0][1:]) else table
    first, *rest = table.rows
    starts = _continuations(table)
    if rest and len(_numbers(first)) > 1 and is_grid(first) and all(starts[1:]):
        pairs = zip(first, rest[0], strict=True)
        if not any(_is_value(cell, [below]) for cell, below in pairs):
            return table.transposed()
    if starts[0] or 2 * sum(starts) < len(starts):
        return table
    heads = [i for i, continued in enumerate(starts) if not continued]
    records = [table.rows[a:b] for a, b in pairwise([*heads, len(starts)])]
    if is_grid(table.column(1), repeats=True) and len(heads) > 1:
        return table
    if not is_grid([record[0][0] for record in records]):
        raise InputError(
            f"{table.where(starts.index(True))} begins with a value, not an R, so records seem "
            "to be wrapped over lines; write each on one line, or give --r-column 1"
        )
    rows = [[cell for row in record for cell in row if cell is not None] for record in records]
    width = max(map(len, rows))
    padded = tuple((*row, *[None] * (width - len(row))) for row in rows)
    return replace(table, rows=padded, lines=tuple(table.lines[i] for i in heads), layout=JOINED)


def paired_columns(table: DataTable) -> list[int]:
    """The columns of R in a table X,Y,X,Y without a header: grids that lie far above every Y."""
    if table.width < 4 or table.width % 2:
        return []
    xs = list(range(1, table.width, 2))
    ys = [y for c in xs for y in _numbers(table.column(c + 1))]
    if not ys or not all(is_grid(table.column(c)) for c in xs):
        return []
    grids = [_numbers(table.column(c)) for c in xs]
    alike = all(max(grid) * 3 > min(grids[0]) for grid in grids)
    return xs if alike and min(map(min, grids)) > max(ys) + 2 * _NEIGHBOURS else []
