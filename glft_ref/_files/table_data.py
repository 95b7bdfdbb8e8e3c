"""A table as it was read: cells, the lines they came from, and the names of the columns."""

import re
import unicodedata
from dataclasses import dataclass, replace
from decimal import Decimal

from .._errors import InputError
from .text import ENCODING_HINT, UNDECODED
from .unit_words import embedded_unit, is_unit

Cell = Decimal | str | None
Row = tuple[Cell, ...]

CELL_LIMIT = 1_000_000
"""The most cells that a table may have, gaps included."""

_BRACKETED = re.compile(r"([^(\[]*(?:\([Rrk]\)[^(\[]*)?)(?:\((.*)\)|\[(.*)\])")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_LISTED_NAMES = 12
TRANSPOSED = "rows taken as columns"
JOINED = "wrapped lines joined"


def split_header(header: str) -> tuple[str, str | None]:
    """The name and the unit, as written, of "R (bohr)", "R [Å]", "E/GHz" or "shift_ghz".

    Whatever ends the header in brackets or follows a slash counts as its unit, so that the caller
    can refuse one that it does not know. After "_", "," or a space, and in the brackets of a
    function such as "E(R)", only a known unit counts. So does one anywhere else in the header, as
    in "BindingEnergyGHz".
    """
    header = unicodedata.normalize("NFC", header).translate(_WIDE_BRACKETS).strip()
    name, unit = header, None
    bracketed = _BRACKETED.fullmatch(header)
    if bracketed and not re.fullmatch(r"\S+\([Rrk]\)", header):
        name, unit = bracketed[1].rstrip("/ "), (bracketed[2] or bracketed[3] or "").strip()
    else:
        for separator in re.finditer(r"[\s,_]+(?:in[\s_]+)?|\s*/\s*", header):
            rest = header[separator.end() :]
            if "/" in separator[0] or UNDECODED in rest or is_unit(rest):
                name, unit = header[: separator.start()].rstrip(), rest
                break
    if (unit is None or not is_unit(unit)) and (
        found := embedded_unit(header if unit is None else name)
    ):
        name, unit = found
    if unit and UNDECODED in unit:
        raise InputError(f"the unit in the header {header!r} cannot be read: {ENCODING_HINT}")
    return name, unit or None


def check_size(source: str, cells: int) -> None:
    """Refuse a table of more than `CELL_LIMIT` cells."""
    if cells > CELL_LIMIT:
        raise InputError(
            f"{source} has more than the limit of {CELL_LIMIT:,} cells; split it or thin it out"
        )


@dataclass(frozen=True)
class DataTable:
    """At least one row of cells, all rows of one width.

    A cell is a `Decimal` with the printed digits, None for a gap or NaN, or text. `lines` holds the
    1-based source line of each row (its row number in an array), `names` the header cells if there
    are any, and `comments` the comment and title lines.
    """

    source: str
    names: tuple[str, ...] | None
    rows: tuple[Row, ...]
    lines: tuple[int, ...]
    comments: tuple[str, ...] = ()
    from_array: bool = False
    layout: str = ""
    """How the rows were made, if they are not simply the lines of the file."""

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.rows[0])

    def place(self, row: int) -> str:
        """The line of `rows[row]`."""
        word = "column" if self.layout == TRANSPOSED else "row" if self.from_array else "line"
        return f"{word} {self.lines[row]}"

    def where(self, row: int) -> str:
        """The file and line of `rows[row]`, to begin a message with."""
        return f"{self.source}, {self.place(row)}"

    def transposed(self) -> "DataTable":
        """With rows for columns. Text that begins each row becomes the header."""
        rows, names = tuple(zip(*self.rows, strict=True)), None
        labelled = len(rows) > 1 and all(isinstance(cell, str) for cell in rows[0])
        if labelled:
            rows, names = rows[1:], tuple(map(str, rows[0]))
        lines = tuple(range(1 + labelled, 1 + self.width))
        comments = (*self.comments, *(self.names or ()))
        return replace(
            self, names=names, rows=rows, lines=lines, comments=comments, layout=TRANSPOSED
        )

    def index(self, key: str | int) -> int:
        """The 0-based position of a column given by its name or by its 1-based number.

        A name matches the whole header, else the header without its unit; failing that, case is
        ignored. A string of digits is a number, not a name.
        """
        if isinstance(key, int) or re.fullmatch(r"\s*[0-9]{1,9}\s*", key):
            if not 1 <= int(key) <= self.width:
                raise InputError(f"{self.source} has no column {key}; {self._choices()}")
            return int(key) - 1
        for fold in (str.strip, lambda text: text.strip().casefold()):
            for part in (str, _name_without_unit):
                found = [
                    i for i, name in enumerate(self.names or ()) if fold(part(name)) == fold(key)
                ]
                if len(found) == 1:
                    return found[0]
                if found:
                    numbers = " and ".join(str(i + 1) for i in found)
                    raise InputError(
                        f"{self.source}: {key!r} names columns {numbers}; give one of these numbers"
                    )
        raise InputError(f"{self.source} has no column {key!r}; {self._choices()}")

    def column(self, key: str | int) -> Row:
        """The cells of the column that `index` finds."""
        position = self.index(key)
        return tuple(row[position] for row in self.rows)

    def numbers(self, key: str | int) -> tuple[Decimal | None, ...]:
        """A column of numbers, with None for gaps. Text in it is an error that names the line."""
        values = []
        for row, cell in enumerate(self.column(key)):
            if isinstance(cell, str):
                if UNDECODED in cell:
                    remedy = ENCODING_HINT
                elif re.fullmatch(r"[-+\dEeDd]*(?:\.[-+\dEeDd]+){2,}", cell):
                    remedy = "if these are Fortran fields that touch, give their --widths"
                elif row == 0 and self.names is None:
                    remedy = f"correct it, or skip the line with --skip-rows {self.lines[0]}"
                else:
                    remedy = "correct it, or start the line with # to leave it out"
                raise InputError(
                    f"{self.where(row)}, column {self.index(key) + 1}: "
                    f"{cell[:60]!r} is not a finite number; {remedy}"
                )
            values.append(cell)
        return tuple(values)

    def unit(self, key: str | int) -> str | None:
        """The unit in a column's header, as `split_header` finds it."""
        position = self.index(key)
        return split_header(self.names[position])[1] if self.names else None

    def _choices(self) -> str:
        if self.names is None:
            return f"it has no header, so give a number from 1 to {self.width}"
        listed = [f"{i} {name!r}" for i, name in enumerate(self.names[:_LISTED_NAMES], start=1)]
        text = "its columns are " + ", ".join(listed) + (", ..." * (self.width > _LISTED_NAMES))
        return f"{text} ({ENCODING_HINT})" if UNDECODED in text else text


def _name_without_unit(header: str) -> str:
    return split_header(header.replace(UNDECODED, "?"))[0]
