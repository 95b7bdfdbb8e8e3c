"""Tables as people have them. The syntax is settled here; callers give the columns meaning."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from .._errors import InputError
from .._problem.exact import whole
from . import table_fortran, table_header, table_lines
from .table_cells import decimal_mark, read_cell
from .table_data import JOINED, DataTable, check_size
from .table_lines import SPACES, Line
from .text import FilePath, decode_text, read_bytes

_ARRAY_SIGNATURES = (b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06", b"MATLAB 5.0 MAT")
_OTHER_TEXT = {
    r'\A\s*\[?\s*\{\s*"[^"\n]*"\s*:': "JSON",
    r"\A\s*<[?!A-Za-z]\w+[\s>]": "XML or HTML",
    r"(?m)^# name: .*\n(?:(?!# name: ).*\n)*+# name: ": "an Octave text file of several variables",
    r"\A\s*\[+\s*[-\d.]+[\s,]": "a printed Python or MATLAB array",
    r"\\begin\{tabular": "a LaTeX table",
}
_DELIMITERS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "space": SPACES,
    "whitespace": SPACES,
}
_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


def read_table(
    path: FilePath,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_rows: int = 0,
    array: str | None = None,
    widths: Any = None,
) -> DataTable:
    """The table in a text, .npy, .npz or MATLAB file, told apart by content.

    `delimiter` is one character, or "comma", "semicolon", "tab" or "space"; `decimal` is "." or
    ",". Both are detected when None, and an ambiguous file raises an `InputError` that names the
    option to give. `skip_rows` lines are left out unread. `array` names one array of a .npz or
    .mat file, or several with commas between, to be set side by side. `widths`, such as "8,15", are
    those of fixed fields; the last one repeats.
    """
    source = str(path)
    if delimiter is not None:
        delimiter = _DELIMITERS.get(str(delimiter).lower(), str(delimiter))
        if len(delimiter) != 1 or delimiter.isalnum() or delimiter in '.+-"\r\n':
            raise InputError(
                f"--delimiter must be comma, semicolon, tab, space or one punctuation mark, "
                f"not {delimiter!r}"
            )
    if decimal is not None and decimal not in _DECIMAL_MARKS:
        raise InputError(f"--decimal must be '.' or ',', not {decimal!r}")
    skip_rows = whole(skip_rows, "--skip-rows", -(10**9), 10**9)
    if skip_rows < 0:
        raise InputError(f"--skip-rows must not be negative, but is {skip_rows}")
    content = read_bytes(path)
    # The oldest MATLAB files have no signature.
    if content.startswith(_ARRAY_SIGNATURES) or (
        source.endswith(".mat") and content[2:4] == b"\0\0"
    ):
        from .table_arrays import read_arrays  # NumPy is slow to import.

        return read_arrays(source, content, array, skip_rows)
    if array is not None:
        raise InputError(f"{source} is not a .npz or .mat file, so --array does not apply")
    text = decode_text(content, source, encoding=encoding)
    for pattern, name in _OTHER_TEXT.items():
        if re.search(pattern, text):
            raise InputError(f"{source} is {name}, which is not read; export the table as CSV")
    return _parse(source, text, delimiter, _DECIMAL_MARKS.get(decimal or ""), skip_rows, widths)


def _parse(
    source: str, text: str, delimiter: str | None, decimal: str | None, skip_rows: int, widths: Any
) -> DataTable:
    if declared := re.match(r'"?sep=([^\w\n])"?[,;\t]*\n', text):
        delimiter, skip_rows = delimiter or declared[1], max(skip_rows, 1)
    lines, comments = table_lines.sort_lines(source, text, skip_rows)
    titles = list(takewhile(lambda x: not re.match(r'[\s"]*\{', x.text), lines[:4]))
    if listed := len(titles) < len(lines[:4]) and not any(
        table_lines.is_data(x.text) for x in titles
    ):
        lines, comments = lines[len(titles) :], sorted([*comments, *titles])
        lines, delimiter, decimal = table_lines.unwrap_lists(source, lines), ",", "."
    elif delimiter in (None, SPACES) and decimal != ",":
        lines = table_fortran.part_fields(lines, widths)
    detected = delimiter is None
    delimiter = delimiter or table_lines.find_delimiter(source, lines, decimal)
    rows, cells = [], 0
    for line in lines:
        rows.append(table_lines.trimmed(table_lines.split_line(source, line, delimiter)))
        cells += len(rows[-1])
        check_size(source, cells)

    start = table_header.first_data_row(rows)
    if start is None:
        raise InputError(f"{source} has no rows of numbers; check --delimiter and --skip-rows")
    above = lines[:start]
    # Files that were joined repeat their header.
    repeats = rows[:start][-2:]
    kept = [start, *(i for i in range(start + 1, len(rows)) if rows[i] and rows[i] not in repeats)]
    lines, rows = [lines[i] for i in kept], [rows[i] for i in kept]
    table_header.refuse_doubtful_start(source, lines[0], rows, bool(above))
    period = table_fortran.lines_per_record(rows)
    if period > 1:
        lines = lines[::period]
        rows = [
            [c for row in rows[i : i + period] for c in row] for i in range(0, len(rows), period)
        ]
    width = max(map(len, rows))
    earlier = [x for x in comments if x.number < lines[0].number and not x.text.startswith("@")]
    earlier = [x for x in earlier if not listed or re.search(r"\b[RrkEv]\b", x.text)]
    names, header = table_header.find_names(source, above, earlier, delimiter, width)
    width = max(width, len(names or ()))
    check_size(source, width * len(rows))

    if delimiter == SPACES:
        rows = table_lines.restore_gaps(lines, rows)
    if detected and delimiter == "," and decimal is None and names is None:
        _refuse_split_fractions(source, lines)
    numbered = ((line.number, cell) for line, row in zip(lines, rows, strict=True) for cell in row)
    mark = decimal or decimal_mark(source, numbered, delimiter)
    return DataTable(
        source,
        None if names is None else tuple(names),
        tuple((*(read_cell(c, mark) for c in row), *[None] * (width - len(row))) for row in rows),
        tuple(line.number for line in lines),
        tuple(line.text.strip() for line in sorted({*above, *comments} - {*header})),
        layout=JOINED * (period > 1),
    )


def _refuse_split_fractions(source: str, lines: Sequence[Line]) -> None:
    """Stop if every comma of a table without a header could be a decimal comma."""
    if not any(re.search(r'[."]|,(?![0-9])|(?<![0-9]),', line.text) for line in lines):
        raise InputError(
            f"{source}, line {lines[0].number}: {lines[0].text.strip()[:60]!r} may hold decimal "
            "commas or whole numbers; give --decimal , or --delimiter comma"
        )
