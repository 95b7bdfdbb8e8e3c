"""A result whose file holds its findings, but not the working behind them."""

from dataclasses import dataclass
from typing import Any

from ._problem.momenta import Momenta
from ._problem.problem import Problem
from ._result import Result, Table

_ROWS = {"levels": "levels", "fit": "residuals"}


@dataclass(frozen=True, repr=False)
class Saved(Result):
    """What `load` gives for a file that holds too little for the class that wrote it.

    It prints, saves and converts as that did. `document` is the content of the file.
    """

    problem: Problem
    document: dict[str, Any]

    @property
    def kind(self) -> str:  # type: ignore[override]
        return str(self.document["kind"])

    @property
    def warnings(self) -> list[str]:
        return list(self.document.get("warnings", []))

    @property
    def readings(self) -> list[str]:
        return list(self.document.get("readings", []))

    def _momenta(self) -> Momenta | None:
        return None

    def request(self) -> dict[str, Any]:
        return dict(self.document["request"])

    def data(self) -> dict[str, Any]:
        return {key: x for key, x in self.document.items() if key not in self.provenance()}

    def _table(self) -> Table:
        stored = self.document
        if "table" in stored:
            table = Table(**stored["table"])
            rows = [list(map(str, row)) for row in table.rows]
            return Table(str(table.title), table.columns, rows, table.notes)
        # An older file has the rows, but not the words around them.
        if self.kind == "compare":
            records = [{"quantity": of} | row for of, row in stored["digits"].items()]
            notes = ["PASSED" if stored["passed"] else "FAILED: " + "; ".join(stored["failures"])]
            notes += [f"Likely cause: {stored['cause']}."] * bool(stored["cause"])
        else:
            records = stored[_ROWS[self.kind]]
            parameters = stored.get("parameters", ())
            notes = [f"{x['name']} = {x['value']} ± {x['uncertainty']}" for x in parameters]
            notes += [f"χ² = {stored['chi_squared']}."] if parameters else []
            notes.append("Errors are estimated, not proved.")
        columns = list(records[0]) if records else []
        rows = [[_cell(record[key]) for key in columns] for record in records]
        return Table(f"{self.problem}: {self.kind}, as saved", columns, rows, notes)


def _cell(value: Any) -> str:
    return "-" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
