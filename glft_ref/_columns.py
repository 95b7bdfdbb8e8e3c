"""The cells of a printed table as columns of numbers."""

from collections.abc import Sequence
from fractions import Fraction
from math import nan
from typing import Any

import numpy as np

_COUNTS = {"curve", "multiplicity", "v", "size", "lost", "invented", "main_l", "row", "column"}
_COUNTS |= {"lower", "upper", "curve_lower", "curve_upper", "first", "second"}
_NAMES = {"label", "label_lower", "label_upper", "state", "wave"}


def _number(cell: str) -> float:
    if cell in ("", "-"):
        return nan
    return float(Fraction(cell) if "/" in cell else cell)


def _column(name: str, cells: Sequence[str]) -> Any:
    if cells and set(cells) <= {"true", "false"}:
        return np.array([cell == "true" for cell in cells])
    if name in _COUNTS and all(cell.isdecimal() for cell in cells):
        return np.array(list(map(int, cells)), dtype=int)
    if name not in _NAMES:
        try:
            return np.array(list(map(_number, cells)))
        except ValueError:
            pass
    return np.array(cells, dtype=str)


def typed_columns(names: Sequence[str], rows: Sequence[Sequence[str]]) -> dict[str, Any]:
    """An array for each column: of doubles, counts, booleans or text. An empty number is NaN.

    So is a bound such as "<1e-60", which goes into a further column, with `_bound` in its name.
    """
    columns = {}
    for i, name in enumerate(names):
        cells = [row[i] for row in rows]
        columns[name] = _column(name, ["" if x.startswith("<") else x for x in cells])
        if any(x.startswith("<") for x in cells):
            bounds = [x[1:] if x.startswith("<") else "" for x in cells]
            columns[f"{name}_bound"] = _column("", bounds)
    return columns
