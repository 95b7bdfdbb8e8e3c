"""What Fortran does to a table: fields that touch, and records wrapped over several lines."""

import re
from collections.abc import Sequence
from itertools import accumulate, chain, pairwise, repeat
from typing import Any

from .._problem.exact import whole
from .table_cells import number
from .table_lines import Line

_NUMERIC = re.compile(r"(?:[-+\d.\sEeDd*]|NaN)+")
_BEFORE_A_SIGN = re.compile(r"(?<=[\d.])(?=[-+]\d*\.\d)")
_AFTER_AN_EXPONENT = re.compile(r"([EeDd][-+]\d\d)(?=\d?\.\d)")
_FIELD = re.compile(r"[-+]?[^\s+-]+(?:(?<=[EeDd])[-+]\d+)?")
_RUN = re.compile(r"\d*(?:\.\d+){2,}")


def part_fields(lines: Sequence[Line], widths: Any) -> list[Line]:
    """The lines, with a space wherever two numbers touch and it is certain where they meet."""
    numeric = {line for line in lines if _NUMERIC.fullmatch(line.text)}
    if widths is not None:
        listed = widths if isinstance(widths, list | tuple) else str(widths).split(",")
        sizes = [whole(x, "widths", 1, 1000) for x in listed or [0]]
        return [Line(x.number, _fixed(x.text, sizes)) if x in numeric else x for x in lines]
    ends: set[int] = set()
    if any(_RUN.search(line.text) for line in numeric):
        ends = {field.end() for line in numeric for field in _FIELD.finditer(line.text)}

    def parted(text: str) -> str:
        text = _RUN.sub(lambda run: _cut(run, ends), text)
        return _BEFORE_A_SIGN.sub(" ", _AFTER_AN_EXPONENT.sub(r"\1 ", text))

    return [Line(x.number, parted(x.text)) if x in numeric else x for x in lines]


def _fixed(text: str, sizes: list[int]) -> str:
    cuts = [0]
    for end in accumulate(chain(sizes, repeat(sizes[-1]))):
        if cuts[-1] >= len(text.rstrip()):
            break
        cuts.append(end)
    return " ".join(text[a:b].strip() or "NaN" for a, b in pairwise(cuts))


def _cut(run: re.Match[str], ends: set[int]) -> str:
    """Positive numbers meet where fields end on other lines, or else at equal distances."""
    text = run[0]
    points = [i for i, character in enumerate(text) if character == "."]
    known = [[i for i in range(a + 2, b) if run.start() + i in ends] for a, b in pairwise(points)]
    gaps = [b - a for a, b in pairwise(points)]
    digits = gaps[-1] - (len(text) - points[-1])
    if all(len(found) == 1 for found in known):
        cuts = [found[0] for found in known]
    elif len(gaps) > 1 and len(set(gaps[len(gaps) > 2 :])) == 1 and 0 < digits < gaps[0]:
        cuts = [point - digits for point in points[1:]]
    else:
        return text
    return " ".join(text[a:b] for a, b in pairwise([0, *cuts, len(text)]))


def lines_per_record(rows: Sequence[list[str]]) -> int:
    """More than 1 if the lengths of the lines repeat, and only then does the first column rise."""
    lengths = [len(row) for row in rows]
    if len(set(lengths)) == 1 or not all(row and all(row) for row in rows):
        return 1
    literals = [number(row[0], ".") for row in rows]
    first = [float(x) for x in literals if x]
    if len(first) < len(rows) or first in (sorted(first), sorted(first, reverse=True)):
        return 1
    for period in (p for p in range(2, len(rows) // 2 + 1) if not len(rows) % p):
        heads = first[::period]
        if lengths[period:] == lengths[:-period]:
            rising = len(set(heads)) == len(heads) and heads in (sorted(heads), sorted(heads)[::-1])
            alike = all(min(heads) / 2 <= x <= 2 * max(heads) for x in first)
            return period if rising and not alike and len(set(lengths[1 : period - 1])) < 2 else 1
    return 1
