"""What the text of a cell stands for, and which decimal mark a table uses."""

import re
from collections.abc import Iterable
from decimal import Decimal

from .._errors import InputError
from .table_data import Cell
from .text import normalize_number

_GAP = re.compile(
    r"|[+-]?nan(?:q|\(\w*\))?|#?n/a|(?-i:NA|na)|<na>|null|none|missing(?:\[.*\])?|indeterminate|[-–—]{1,3}",
    re.IGNORECASE,
)
_GROUPED = {
    mark: re.compile(
        rf"([+\-−]?[1-9][0-9]{{0,2}}(?:[{other}'’ \xa0\u2009\u202f][0-9]{{3}})+)(\{mark}[0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_LIKE_A_NUMBER = re.compile(r"[=']?[+\-−–－\ufffd]*(?:[.,]?\d|inf(?:inity)?$)|\*+$|#[A-Z]", re.I)


def is_gap(text: str) -> bool:
    """Whether a cell is empty or one of the usual words for a missing value."""
    return _GAP.fullmatch(text) is not None


def number(text: str, mark: str) -> str | None:
    """The literal of a number that has the decimal mark `mark` and may have grouped thousands."""
    if mark == "." and (literal := normalize_number(text)):
        return literal
    if grouped := _GROUPED[mark].fullmatch(text):
        text = re.sub(r"[^0-9+\-−]", "", grouped[1]) + (grouped[2] or "")
    if mark == "," and "." in text:
        return None
    return normalize_number(text.replace(mark, "."))


def is_number(text: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return bool(number(text, ".") or number(text, ","))


def resembles_number(text: str) -> bool:
    """Whether a cell is a number or may be a damaged one, such as 12x4, ***** or #DIV/0!."""
    return _LIKE_A_NUMBER.match(text) is not None


def read_cell(text: str, mark: str) -> Cell:
    """A number, None for a gap, or else the text itself."""
    if literal := number(text, mark):
        return Decimal(literal)
    return None if is_gap(text) else text


def decimal_mark(source: str, cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The decimal mark that the cells, given with their line numbers, leave no doubt about.

    A cell such as 1,240 or 1.240 could be either a fraction or thousands. The point is taken as
    decimal unless semicolons or decimal commas suggest otherwise. Thousands are accepted only if
    some cell shows them beyond doubt, as 1,240.5 does.
    """
    proof: dict[str, tuple[int, str]] = {}
    doubt: dict[str, tuple[int, str]] = {}
    grouping = False
    for line, text in cells:
        if "," not in text and ("." not in text or ("." in proof and "." in doubt)):
            continue
        marks = [mark for mark in ".," if number(text, mark)]
        if len(marks) == 2:
            doubt.setdefault("," if "," in text else ".", (line, text))
        elif marks:
            proof.setdefault(marks[0], (line, text))
            grouping |= "." in text and "," in text
    if len(proof) == 2:
        (line, text), (other_line, other) = sorted(proof.values())
        raise InputError(
            f"{source} mixes decimal marks: {text!r} on line {line}, {other!r} on line "
            f"{other_line}; correct one, or choose with --decimal"
        )
    mark = next(iter(proof), ".")
    unclear = None if grouping else doubt.get("," if mark == "." else ".")
    if not proof and delimiter == ";":
        unclear = unclear or doubt.get(".")
    if unclear:
        raise InputError(
            f"{source}, line {unclear[0]}: {unclear[1]!r} may be a fraction or thousands; "
            "give the decimal mark with --decimal . or --decimal ,"
        )
    return mark
