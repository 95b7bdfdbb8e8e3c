"""What all results have in common: they carry their request, and print as a table."""

from collections.abc import Iterator, Sequence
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

_ROWS_IN_A_REPR = 40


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

    def text(self) -> str:
        lines = [self.columns, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        body = ["  ".join(map(str.rjust, line, widths)).rstrip() for line in lines]
        return "\n".join([self.title, *body, *self.notes])

    def html(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(x)}</{tag}>" for x in cells) + "</tr>"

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

    def request(self) -> dict[str, Any]:
        """The keywords of the call, as plain data."""
        raise NotImplementedError

    def data(self) -> dict[str, Any]:
        """The findings, as plain data. Numbers that carry digits are strings."""
        raise NotImplementedError

    def _table(self) -> Table:
        raise NotImplementedError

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
        remarks = {"readings": self.readings, "warnings": self.warnings}
        return {key: lines for key, lines in remarks.items() if lines}

    def table(self) -> Table:
        """The findings, for a terminal, a notebook or a CSV file."""
        table, warnings = self._table(), [f"WARNING: {x}." for x in self.warnings]
        return replace(table, notes=[*self.readings, *table.notes, *warnings])

    def provenance(self) -> dict[str, Any]:
        """Everything needed to compute this result again, with any `readings` and `warnings`."""
        return {
            "format_version": FORMAT_VERSION,
            "kind": self.kind,
            "versions": {"glft_ref": __version__, "python-flint": flint.__version__},
            "problem": self.problem.to_dict(),
            "request": self.request(),
        } | self._remarks()

    def to_dict(self) -> dict[str, Any]:
        """The result as it is written to a JSON file."""
        return self.provenance() | self.data()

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
