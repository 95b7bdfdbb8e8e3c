"""The XYZ format: the number of atoms, a comment line, then an element and x, y, z for each."""

import os
import re
from decimal import Decimal

from .._errors import InputError
from .table_data import DataTable
from .text import FilePath, normalize_number, read_text

SYMBOL = r"\d{0,3}[A-Z][a-z]?[*+]?"
"""An element or an isotope."""


def _fields(line: str) -> list[str]:
    return line.replace('"', " ").replace(";", " ").split()


def _count(line: str) -> int | None:
    match = re.fullmatch(r"\s*([0-9]{1,7})[\s,;]*(?:atoms\s*)?", line)
    return int(match[1]) if match else None


def read_xyz(path: FilePath, encoding: str | None = None) -> DataTable | None:
    """The columns x, y and z, with the comment; None if the file does not begin as this format."""
    if os.path.exists(path) and not os.path.isfile(path):
        return None  # A pipe can be read only once.
    try:
        lines = list(enumerate(read_text(path, encoding=encoding).split("\n"), start=1))
    except InputError:
        return None  # It may be an array; if not, the reader of tables says what is wrong.
    start = next((i for i, (_, x) in enumerate(lines) if x.strip() and x.strip()[0] != "#"), 0)
    if (count := _count(lines[start][1])) is None:
        return None
    comments = tuple(x for _, x in lines[:start] + lines[start + 1 : start + 2])
    body = [(i, x) for i, x in lines[start + 2 :] if _fields(x) and x.strip()[0] != "#"]
    if len(body) > count and _count(body[count][1]) is not None:
        raise InputError(f"{path}, line {body[count][0]}: a second frame begins; keep only one")
    if len(body) != count or not count:
        raise InputError(
            f"{path}: it announces {count} atoms, but {len(body)} lines follow the comment line; "
            "correct the count, or add the comment line"
        )
    rows = []
    for i, line in body:
        # Between blanks, and beside no point, a comma can only be a decimal mark.
        plain = line if "." in line else re.sub(r"(?<=\d),(?=\d)", ".", line)
        numbers = [normalize_number(x.rstrip(",")) for x in _fields(plain)[1:4]]
        if len(numbers) < 3 or None in numbers:
            raise InputError(
                f"{path}, line {i}: {line.strip()[:60]!r} is not an element followed by x, y and "
                "z; write it like Rb 0 0 650.5"
            )
        rows.append(tuple(Decimal(str(x)) for x in numbers))
    return DataTable(str(path), None, tuple(rows), tuple(i for i, _ in body), comments)
