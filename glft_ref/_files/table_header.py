"""Where a table's data begin, and which of the lines above them names the columns."""

import re
from collections.abc import Sequence
from itertools import product

from .._errors import InputError
from .table_cells import is_gap, is_number, resembles_number
from .table_lines import SPACES, Line, is_data, split_line
from .unit_words import is_unit

_PROSE = re.compile(
    r"\b(?:in|of|the|for|by|from|with|and|at|on|an|is|are|this|my)\s|\s=|[:=]\s", re.IGNORECASE
)
_LABEL = re.compile(r"^\s*(?:columns?|fields|header)\s*[:=]\s*", re.IGNORECASE)
_BRACKETS = re.compile(r"\(.*\)|\[.*\]")
# A word, with the brackets or the "/ unit" that follow it.
_SPACED_NAME = re.compile(r'"[^"]*"|(?:\s{,2}\([^()]*\)|\s{,2}\[[^][]*\]|\s/\s|\S)+')


def first_data_row(rows: Sequence[list[str]]) -> int | None:
    """The index of the first row that is data, or that may be damaged data."""
    for index, row in enumerate(rows):
        following = rows[index + 1] if index + 1 < len(rows) else []
        if not row or _numbers_the_columns(row, following):
            continue
        if (
            _is_header(following)
            and len(following) > 1
            and not all(map(_is_value, filter(None, row)))
        ):
            continue
        if any(map(_is_value, row)):
            return index
        if not _is_header(row) and all(resembles_number(c) or is_gap(c) for c in row):
            return index
        if (index or any(map(resembles_number, row))) and _has_same_labels(row, following):
            return index
    return None


def refuse_doubtful_start(
    source: str, line: Line, rows: Sequence[list[str]], has_text_above: bool
) -> None:
    """Stop if the first row has words above numbers: it may be a header or a title."""
    remedy = "a leading #" if has_text_above else f"--skip-rows {line.number}"
    for position, cell in enumerate(rows[0]):
        below = [
            row[position] for row in rows[1:20] if row[position:] and not is_gap(row[position])
        ]
        if not (is_gap(cell) or resembles_number(cell)) and below and all(map(is_number, below)):
            raise InputError(
                f"{source}, line {line.number}: {cell[:60]!r} stands among numbers, so this may be "
                f"a title, a header or a damaged row; correct it, or leave it out with {remedy}"
            )


def find_names(
    source: str, above: Sequence[Line], comments: Sequence[Line], delimiter: str, width: int
) -> tuple[list[str] | None, list[Line]]:
    """The names of the columns, if any, and the lines they came from.

    `above` and `comments` are the lines before the data, and `width` is the length of the longest
    data row. A comment is taken as the header only if it has one name for each column.
    """
    last_two = sorted([*above, *comments])[-2:]
    if len(last_two) == 2:
        upper, lower = (_ways_to_split(source, line, delimiter) for line in last_two)
        for names, units in product(upper, [*lower, last_two[1].text.split()]):
            if len(names) == width and _are_units(units, width, delimiter):
                return _with_units(names, units), last_two
    commented = _commented_names(source, comments[-1], delimiter, width) if comments else None
    fallback = commented, [comments[-1]] if commented else []
    if not above:
        return fallback
    line = above[-1]
    options = _ways_to_split(source, line, delimiter)
    for names in options:
        if len(names) == width and (names is options[0] or not any(map(is_number, names))):
            titled = commented and delimiter == SPACES and comments[-1] > line
            if titled and _has_unit(comments[-1].text) and not _has_unit(line.text):
                return fallback
            return names, [line]
    names = options[0]
    if delimiter != SPACES and len(names) > width:
        return names, [line]
    is_title = len(names) > width if delimiter == SPACES else len(names) == 1
    is_header = _has_unit(line.text) or _has_other_delimiter(line.text, delimiter)
    if not is_data(line.text) and (commented or (is_title and not is_header)):
        _refuse_earlier_header(source, above[:-1], delimiter, width)
        return fallback
    raise InputError(
        f"{source}, line {line.number}: the header has {len(names)} names but rows have up to "
        f"{width} cells; name every column, check --delimiter and --decimal, or leave the "
        f"line out with --skip-rows {line.number}"
    )


def _commented_names(source: str, line: Line, delimiter: str, width: int) -> list[str] | None:
    """The names in a comment that has one for each column, unless it reads as a sentence."""
    for names in _ways_to_split(source, line, delimiter):
        if len(names) == width and not any(map(is_number, names)):
            text = _LABEL.sub("", line.text)
            if width == 1 and re.search(r"[=:]\s*[-\d]", text):  # A parameter, such as R = 700.
                return None
            by_spaces = names == text.split() and "\t" not in text
            return None if by_spaces and _PROSE.search(text) else names
    return None


def _has_unit(text: str) -> bool:
    words = re.split(r"[\s()\[\]/_,;]+", text)
    return any(is_unit(x) and x.lower() not in ("rydberg", "pi", "π") for x in words)


def _refuse_earlier_header(source: str, above: Sequence[Line], delimiter: str, width: int) -> None:
    """Refuse to drop a line of text that lies between a header and its data."""
    for line in above:
        if len(_ways_to_split(source, line, delimiter)[0]) == width > 1:
            raise InputError(
                f"{source}: there is text between the header on line {line.number} and the data; "
                "correct it, or start it with # to leave it out"
            )


def _has_other_delimiter(text: str, delimiter: str) -> bool:
    return any(other in text.strip() for other in ";\t" if other != delimiter)


def _is_value(cell: str) -> bool:
    """Whether a cell is a number, or a word such as NaN that stands for one."""
    return is_number(cell) or (is_gap(cell) and cell[-1:].isalpha())


def _has_same_labels(row: list[str], following: list[str]) -> bool:
    """Whether a row has text only where the next row, which has numbers, has text too."""
    return (
        len(row) <= len(following)
        and any(map(is_number, following))
        and all(
            is_gap(cell)
            or (resembles_number(cell) and not _is_header(row))
            or not (resembles_number(below) or is_gap(below))
            for cell, below in zip(row, following, strict=False)
        )
    )


def _is_header(row: list[str]) -> bool:
    """Whether a row has no numbers, and begins with a name or with a symbol such as 3S or 87Rb."""
    cells = [cell for cell in row if not is_gap(cell)]
    return (
        bool(cells)
        and not any(map(_is_value, row))
        and (not resembles_number(cells[0]) or re.match(r"\d+[A-Z][a-z]?\b", cells[0]) is not None)
    )


def _numbers_the_columns(row: list[str], following: list[str]) -> bool:
    """Whether a row is a header such as R,1,2,3 or ,0,1 above rows that begin with a number."""
    counts = ([str(first + i) for i in range(len(row) - 1)] for first in (0, 1))
    return (
        len(row) > 2
        and row[1:] in counts
        and not resembles_number(row[0])
        and any(map(is_number, following[:1]))
    )


def _ways_to_split(source: str, line: Line, delimiter: str) -> list[list[str]]:
    """The plausible divisions of a header line into names, the most literal first."""
    text = _LABEL.sub("", line.text)
    spaced = [name.strip().strip('"') for name in _SPACED_NAME.findall(text)]
    ways = (
        [spaced]
        if delimiter == SPACES
        else [split_line(source, Line(line.number, text), delimiter)]
    )
    while len(ways[0]) > 1 and not ways[0][-1]:
        ways[0].pop()
    if delimiter == SPACES and "," in text:
        ways.insert(0, split_line(source, Line(line.number, text), ","))
    ways.append(re.split(r"\s{2,}|\t", text.strip()))
    return [*ways, spaced] if len(ways[0]) == 1 and not _PROSE.search(text) else ways


def _are_units(cells: list[str], width: int, delimiter: str) -> bool:
    """Whether a line under the names holds their units. Only delimiters can leave some blank."""
    return (
        (len(cells) == width or (delimiter != SPACES and len(cells) < width))
        and any(is_unit(cell) or _BRACKETS.fullmatch(cell) for cell in cells)
        and all(is_gap(c) or is_unit(c) or _BRACKETS.fullmatch(c) for c in cells)
    )


def _with_units(names: list[str], units: list[str]) -> list[str]:
    bare = [unit.strip("()[]") for unit in units] + [""] * (len(names) - len(units))
    return [n if is_gap(u) else f"{n} ({u})" for n, u in zip(names, bare, strict=True)]
