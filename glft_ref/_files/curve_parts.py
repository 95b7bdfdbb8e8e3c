"""Curves whose R is kept apart from the values: in a grid of its own, or in the files' names."""

import glob
import os
import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._problem.exact import text
from .._sweeps.grid import MAX_POINTS, read_grid
from .header_units import remarks
from .table_data import Cell, DataTable
from .tables import read_table
from .text import FilePath, normalize_number

_NUMBER = r"\d+(?:[.p]\d+)?(?:[eE][-+]\d+)?"
_UNIT = r"[\s_]*(nm|bohr|angstrom|Å|a0|a\.?u)?"
_IN_A_NAME = re.compile(rf"(?<![A-Za-z])[Rr][\s_=-]*({_NUMBER}){_UNIT}")
_IN_A_COMMENT = re.compile(rf"\b[Rr]\s*[=:]\s*(\d[\d.]*(?:[EeDd][-+]?\d+)?){_UNIT}")


def files_named(paths: Any) -> list[FilePath]:
    """The files of a name, a pattern such as "out/R*.dat", a folder, or a list of these."""
    found: list[FilePath] = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError("table: give the name of a file, or a list of names")
        if os.path.isdir(path):
            inside = [x for x in sorted(Path(path).iterdir()) if x.is_file() and x.name[0] != "."]
        else:
            inside = [] if os.path.exists(path) else sorted(map(Path, glob.glob(os.fspath(path))))
        found += inside or [path]
    if not 1 <= len(found) <= MAX_POINTS:
        raise InputError(f"table: give from 1 to {MAX_POINTS} files")
    return found


def read_r_grid(grid: Any, syntax: dict[str, Any]) -> DataTable:
    """One column of R, from a file with one row or column, or from a grid such as 200:900:10."""
    if isinstance(grid, os.PathLike) or (
        isinstance(grid, str) and re.search(r"[^-+\d\s.,:e]", grid)
    ):
        table = read_table(
            grid, **{k: x for k, x in syntax.items() if k in ("decimal", "encoding")}
        )
        table = table.transposed() if len(table.rows) == 1 < table.width else table
        if table.width > 1:
            raise InputError(f"r_grid: {table.source} must hold one row or one column of R")
        table.numbers(1)
        return table
    Rs = [
        Decimal(text(R)) if "/" not in text(R) else Decimal(float(R))
        for R in read_grid(grid, "r_grid")
    ]
    return DataTable("the grid", None, tuple((R,) for R in Rs), tuple(range(1, len(Rs) + 1)))


def along(table: DataTable, grid: DataTable, turned: bool) -> DataTable:
    """A table of values with a row for each R of the grid. A square one is left as it is."""
    count = len(grid.rows)
    if not turned and len(table.rows) != count == table.width:
        table = table.transposed()
    if len(table.rows) != count:
        raise InputError(
            f"r_grid: it has {count} values of R, but {table.source} has {len(table.rows)} rows of "
            f"{table.width}; give one R for each row, or for each column"
        )
    return table


def stated_R(table: DataTable) -> tuple[str, str | None] | None:
    """The R and its unit in a comment such as "R = 700", or else in a name such as R700.dat."""
    said = {match.groups() for x in remarks(table) for match in _IN_A_COMMENT.finditer(x)}
    if len(said) > 1:
        raise InputError(
            f"{table.source} has a block for each R, which is not read; put R in a column, or "
            "each block in a file of its own"
        )
    path = Path(table.source)
    match = _IN_A_NAME.search(path.name) or _IN_A_NAME.search(path.parent.name)
    found = said.pop() if said else match and match.groups()
    return (found[0], found[1]) if found else None


def grid_of_files(tables: list[DataTable]) -> list[DataTable]:
    """For each file a grid with its one R: as stated, or the one number in which names differ."""
    stated = [stated_R(table) for table in tables]
    if None in stated or len(set(stated)) < min(2, len(tables)):
        numbers = [re.findall(_NUMBER, table.source) for table in tables]
        varying = [x for x in zip(*numbers, strict=False) if len(set(x)) > 1]
        values = sorted(float(x.replace("p", ".")) for x in varying[0]) if varying else []
        counted = len(values) > 1 and values[-1] - values[0] == len(values) - 1 and values[0] < 100
        if len(varying) != 1 or len(set(map(len, numbers))) > 1 or counted:
            raise InputError(
                f"{tables[stated.index(None) if None in stated else 0].source}: with one file for "
                "each R, name them like R700.dat, or give --r-grid; files with R in them need "
                "--r-column"
            )
        stated = [(x, None) for x in varying[0]]
    return [
        DataTable(
            table.source,
            (f"R ({unit})",) if unit else None,
            ((Decimal(normalize_number(R.replace("p", ".").rstrip(".")) or 0),),),
            (1,),
            table.comments,
        )
        for table, (R, unit) in zip(tables, filter(None, stated), strict=True)
    ]


def split_grid(grid: DataTable, tables: list[DataTable]) -> list[DataTable]:
    """For each file a grid with its one R. Files take them in the order of their numbers."""
    if len(grid.rows) != len(tables):
        raise InputError(f"r_grid: it has {len(grid.rows)} values of R, for {len(tables)} files")
    order = sorted(
        (x.source for x in tables),
        key=lambda name: ([float(x.replace("p", ".")) for x in re.findall(_NUMBER, name)], name),
    )
    rows: dict[str, tuple[Cell, ...]] = dict(zip(order, grid.rows, strict=True))
    return [replace(grid, rows=(rows[x.source],), lines=(1,)) for x in tables]
