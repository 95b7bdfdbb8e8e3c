"""What all results have in common: they carry their request, and print as a table."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from html import escape
from typing import Any, ClassVar, Generic, TypeVar

import flint

from ._problem.labels import label_warnings
from ._problem.momenta import Momenta, false_states
from ._problem.problem import Problem
from ._problem.table_report import table_readings, table_warnings
from ._version import FORMAT_VERSION, __version__

T = TypeVar("T")

KINDS = (
    *("roots", "curves", "states", "trace", "wells", "crossings", "follow", "density", "kmatrix"),
    *("converge", "compare", "golden", "levels", "fit", "diagonalization", "first_order"),
    *("surface", "phases", "couplings", "diabatic", "compare_couplings"),
)
"""The public functions that return a Result."""

PROVENANCE = ("format_version", "kind", "versions", "problem", "request", "readings", "warnings")
"""The keys that a file of any format may have."""

_SAVED_WITH_TABLE = ("levels", "fit", "compare_couplings")
"""The kinds whose table needs working that is not stored, so that their files hold it whole."""

_ROWS_IN_A_REPR = 40
_CELL = 'style="padding: 0.15em 0.7em; text-align: right; white-space: nowrap"'


@dataclass(frozen=True)
class Table:
    """Cells as text. Column names are plain identifiers, since they also head a CSV file."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def shortened(self, limit: int) -> "Table":
        if len(self.rows) <= limit:
            return self
        rows = [*self.rows[: limit // 2], ["…"] * len(self.columns), *self.rows[-limit // 2 :]]
        return Table(self.title, self.columns, rows, self.notes)

    def to_dict(self) -> dict[str, Any]:
        lists = {"columns": [*self.columns], "rows": [[*row] for row in self.rows]}
        return {"title": self.title} | lists | {"notes": [*self.notes]}

    def text(self) -> str:
        lines = [self.columns, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        body = ["  ".join(map(str.rjust, line, widths)).rstrip() for line in lines]
        return "\n".join([self.title, *body, *self.notes])

    def html(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag} {_CELL}>{escape(x)}</{tag}>" for x in cells) + "</tr>"

        body = row(self.columns, "th") + "".join(row(cells, "td") for cells in self.rows)
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f"<table><caption>{escape(self.title)}</caption>{body}</table>{notes}"


class Result:
    """The base of every result.

    `kind` names the public function that made it, and `request()` gives its keywords, so that
    `getattr(glft_ref, kind)(problem, **request())` computes it again.
    """

    kind: ClassVar[str]
    problem: Problem
    _file: dict[str, Any] | None = None
    """What `load` read it from. It is saved as it was, with the versions that computed it."""

    def request(self) -> dict[str, Any]:
        """The keywords of the call, as plain data."""
        raise NotImplementedError

    def data(self) -> dict[str, Any]:
        """The findings, as plain data. Numbers that carry digits are strings."""
        raise NotImplementedError

    def _for_loading(self) -> dict[str, Any]:
        """Optional keys of the JSON file: what `load` needs beyond the findings."""
        return {"table": self._table().to_dict()} if self.kind in _SAVED_WITH_TABLE else {}

    def _table(self) -> Table:
        raise NotImplementedError

    def _inputs(self) -> tuple[str, ...]:
        """The files of the user's own table, which saving must not replace."""
        return ()

    def _momenta(self) -> Momenta | None:
        """What was asked of the phase shifts."""
        raise NotImplementedError

    @property
    def warnings(self) -> list[str]:
        """Reasons to distrust the model here. Every format of output carries them."""
        momenta = self._momenta()
        found = [] if momenta is None else false_states(self.problem, momenta)
        return found + self._input_warnings(momenta)

    def _input_warnings(self, momenta: Momenta | None = None) -> list[str]:
        labels = label_warnings(self.problem.atom, self.problem.quantum_defects)
        return labels + table_warnings(self.problem, momenta)

    @property
    def readings(self) -> list[str]:
        """How each table was read, a line for each. Every format of output carries them."""
        return table_readings(self.problem)

    def _remarks(self) -> dict[str, list[str]]:
        remarks = self._file or {"readings": self.readings, "warnings": self.warnings}
        return {key: remarks[key] for key in ("readings", "warnings") if remarks.get(key)}

    def table(self) -> Table:
        """The findings, for a terminal, a notebook or a CSV file."""
        table, remarks = self._table(), self._remarks()
        warnings = [f"WARNING: {x}." for x in remarks.get("warnings", ())]
        return replace(table, notes=[*remarks.get("readings", ()), *table.notes, *warnings])

    def _columns(self) -> dict[str, Any]:
        from ._columns import typed_columns

        table = self._table()
        return typed_columns(table.columns, table.rows)

    def to_numpy(self) -> Any:
        """The table as a structured array, with numbers as doubles and NaN where there is none."""
        import numpy

        columns = self._columns()
        types = [(name, column.dtype) for name, column in columns.items()]
        return numpy.array(list(zip(*columns.values(), strict=True)), dtype=types)

    def to_pandas(self) -> Any:
        """The table as a DataFrame, with numbers as doubles. Its `attrs` hold the provenance."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas: pandas is not installed; pip install pandas") from None
        frame = pandas.DataFrame(self._columns())
        frame.attrs.update(self.provenance())
        return frame

    def provenance(self) -> dict[str, Any]:
        """Everything needed to compute this result again, with any `readings` and `warnings`."""
        if self._file is not None:
            return deepcopy({key: x for key, x in self._file.items() if key in PROVENANCE})
        return {
            "format_version": FORMAT_VERSION,
            "kind": self.kind,
            "versions": {"glft_ref": __version__, "python-flint": flint.__version__},
            "problem": self.problem.to_dict(),
            "request": self.request(),
        } | self._remarks()

    def to_dict(self) -> dict[str, Any]:
        """The result as it is written to a JSON file."""
        if self._file is not None:
            return deepcopy(self._file)
        return self.provenance() | self.data() | self._for_loading()

    def __str__(self) -> str:
        return self.table().text()

    def __repr__(self) -> str:
        return self.table().shortened(_ROWS_IN_A_REPR).text()

    def _repr_html_(self) -> str:
        return self.table().shortened(_ROWS_IN_A_REPR).html()


class Listing(Result, Generic[T]):
    """A result that can be indexed and iterated like the tuple in its field `listed`."""

    listed: ClassVar[str]

    def __len__(self) -> int:
        return len(getattr(self, self.listed))

    def __iter__(self) -> Iterator[T]:
        return iter(getattr(self, self.listed))

    def __getitem__(self, index: Any) -> Any:
        return getattr(self, self.listed)[index]
