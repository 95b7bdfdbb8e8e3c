"""From text to lines, and from lines to the text of their cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .._errors import InputError
from .table_cells import is_gap, is_number, resembles_number
from .table_data import check_size

SPACES = " "
"""The delimiter that stands for any run of spaces and tabs."""

_COMMENT = re.compile(r"\s*(?:#(?!(?:N/A|DIV/0!|NUM!|VALUE!|REF!|NAME\?))|[!%]|//|\(\*)")
_QUOTED_COMMENT = re.compile(r'\s*"(#\s[^"]*)"[,;\t]*$')
_TRAILING_COMMENT = re.compile(r"\s[#!%](?!N/A|[A-Z/0]+[!?])")
_RULE = re.compile(r"(?=.*[-=_]{4})[-=_*+|:\s]*+|```\w*\s*")
_BLANK = re.compile(r'[\s,;"&-]*')  # Grace parts its sets with &.
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')
_SPACED_CELL = re.compile(r'"[^"]*"(?!\S)|[^ \t]+')
_SAMPLED_LINES = 400
_LONGEST_QUOTE = 10


class Line(NamedTuple):
    """A line's 1-based number and its text; for a comment, the text after the marker."""

    number: int
    text: str


def sort_lines(source: str, text: str, skip_rows: int) -> tuple[list[Line], list[Line]]:
    """The content lines and the comment lines. Blank lines and ruled lines are dropped."""
    check_size(source, text.count("\n"))
    raw = text.split("\n")
    content, comments = [], []
    position = skip_rows
    while position < len(raw):
        line, number = raw[position], position + 1
        position += 1
        if _BLANK.fullmatch(line) or _RULE.fullmatch(line.lstrip("#!% ")):
            continue
        if re.match(r"@\s*[A-Za-z]", line):  # A command of Grace, which may label an axis.
            comments += [Line(number, line)] if "label" in line else []
            continue
        if quoted := _QUOTED_COMMENT.match(line):
            line = quoted[1]
        if _COMMENT.match(line) and not re.match(r"\s*#{4,}[,;\t]", line):
            body = re.sub(r"^\s*(?:[#!%]+|//|\(\*) ?|\*\)\s*$", "", line)
            comments += [Line(number, body.rstrip())] if body.strip("* ") else []
            continue
        while line.count('"') % 2 and _OPEN_QUOTE.search(line):
            # A quoted cell may hold line breaks, but a stray quote must not swallow rows.
            if (
                position == len(raw)
                or position - number == _LONGEST_QUOTE
                or is_data(raw[position])
            ):
                raise InputError(f"{source}, line {number}: a quotation mark is not closed")
            line += " " + raw[position]
            position += 1
        remark = _TRAILING_COMMENT.search(line)
        if remark and resembles_number(line.lstrip()) and '"' not in line[: remark.start()]:
            line = line[: remark.start()]
        content.append(Line(number, line))
    return content, comments


def unwrap_lists(source: str, lines: Sequence[Line]) -> list[Line]:
    """The rows of nested lists as comma-separated lines, however they were wrapped.

    A row is a list that begins with a cell. Lists inside it are flattened: {R, {a, b}} is R, a, b.
    """
    rows, row, start, depth, row_depth = [], "", 0, 0, 0
    for number, text in lines:
        plain = re.sub(r'"(?=\s*\{)|(?<=\})\s*"', "", text.strip().removesuffix("\\"))
        for piece in re.split(r"([{}])", plain):
            if piece == "{":
                depth, start = depth + 1, start if row_depth else number
            elif piece == "}" and depth:
                if depth == row_depth:
                    rows.append(Line(start, row))
                    row, row_depth = "", 0
                depth -= 1
            elif row_depth or (depth and piece.strip(" \t,;")):
                row, row_depth = row + piece, row_depth or depth
            elif piece.strip(" \t,;"):
                raise InputError(
                    f"{source}, line {number}: expected a Mathematica list of rows, "
                    "{{1, 2}, ...}, and nothing else"
                )
        row += " " if row and not text.rstrip().endswith("\\") else ""
    if depth:
        raise InputError(f"{source} ends inside a list; a closing brace is missing")
    return rows


def find_delimiter(source: str, lines: Sequence[Line], decimal: str | None) -> str:
    """The delimiter of most of the lines that hold numbers."""
    half = _SAMPLED_LINES // 2
    sample = [*lines[:half], *lines[half:][-half:]]
    numeric = [line for line in sample if is_data(line.text)] or sample[-1:]
    votes = Counter(_delimiter_of(line.text, decimal) for line in numeric)
    votes.pop(None, None)
    for number, text in numeric if votes[SPACES] else ():
        cells = [cell.strip() for cell in text.split("\t")]
        if len(cells) > 1 and any(" " in cell and is_number(cell) for cell in cells):
            raise InputError(
                f"{source}, line {number}: a space may group thousands or separate columns; "
                "give --delimiter tab or --delimiter space"
            )
    if not votes or (votes["\t"] and votes[SPACES]):
        return SPACES
    delimiter = votes.most_common(1)[0][0]
    assert delimiter is not None
    if delimiter == "\t":
        rows = [split_line(source, line, "\t") for line in numeric]
        filled = {sum(map(bool, row)) for row in rows}
        patterns = {tuple(map(bool, trimmed(row))) for row in rows}
        if len(filled) == 1 and len(patterns) > 1 and len({len(row) for row in rows}) > 1:
            raise InputError(
                f"{source}: repeated tabs may mark gaps or only align the columns; "
                "give --delimiter tab for gaps or --delimiter space for alignment"
            )
    return delimiter


def split_line(source: str, line: Line, delimiter: str) -> list[str]:
    """The cells of a line, trimmed and unquoted."""
    if delimiter == SPACES:
        return [cell.strip('"').strip() for cell in _SPACED_CELL.findall(line.text)]
    if '"' not in line.text:
        return [cell.strip() for cell in line.text.split(delimiter)]
    try:
        cells = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{source}, line {line.number}: {error}") from None
    return [cell.strip() for cell in cells]


def trimmed(cells: list[str]) -> list[str]:
    """The cells up to the last one that is not empty."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def restore_gaps(lines: Sequence[Line], rows: Sequence[list[str]]) -> list[list[str]]:
    """Short rows of a space-aligned table, with a gap wherever a column is left blank."""
    width = max(map(len, rows))
    if all(len(row) == width for row in rows):
        return list(rows)
    spans = [[cell.span() for cell in _SPACED_CELL.finditer(x.text.expandtabs())] for x in lines]
    full = [row[:width] for row in spans if len(row) >= width]
    columns = [(min(a for a, _ in c), max(b for _, b in c)) for c in zip(*full, strict=True)]
    restored = []
    for row, row_spans in zip(rows, spans, strict=True):
        if len(row) < width:
            under = [
                [i for i, (left, right) in enumerate(columns) if start < right and left < end]
                for start, end in row_spans
            ]
            placed = {
                found[0]: cell for found, cell in zip(under, row, strict=False) if len(found) == 1
            }
            if len(placed) == len(row):
                row = [placed.get(i, "") for i in range(width)]
        restored.append(row)
    return restored


def is_data(text: str) -> bool:
    """Whether at least half of a line's words are numbers, whatever separates them."""
    words = [word for word in re.split(r'[\s,;|"]+', text[:1000]) if not is_gap(word)]
    return bool(words) and 2 * sum(map(is_number, words)) >= len(words)


def _delimiter_of(text: str, decimal: str | None) -> str | None:
    """What separates the cells of one line; None if it has a single cell."""
    text = re.sub(r'"[^"]*"', "0", text[:1000]).strip(" ")
    for delimiter in ";|":
        if delimiter in text:
            return delimiter
    if decimal != "," and re.search(r",\s|\s,", text):
        return ","
    spaced = re.search(r"[\d.] +[+\-−]?[.,]?\d", text)
    if "\t" in text:
        return SPACES if spaced else "\t"
    if "," in text and decimal != "," and not (spaced and all(map(_has_one_comma, text.split()))):
        return ","
    return SPACES if " " in text else None


def _has_one_comma(word: str) -> bool:
    return word.count(",") <= 1
