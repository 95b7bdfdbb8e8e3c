"""A labelled matrix of certified numbers, real or complex."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import acb

from .._numerics.balls import bits_for, precision
from .._numerics.value import Value
from .._result import Table

_GUARD_BITS = 64


@dataclass(frozen=True, repr=False)
class Matrix:
    """`real[i][j]` and `imag[i][j]` are Values. `imag` is None if the matrix is exactly real."""

    convention: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    real: tuple[tuple[Value, ...], ...]
    imag: tuple[tuple[Value, ...], ...] | None

    @classmethod
    def of(
        cls,
        convention: str,
        rows: Sequence[Any],
        columns: Sequence[Any],
        balls: Sequence[Sequence[Any]],
        digits: int,
    ) -> "Matrix | None":
        """None if a ball is not finite."""
        with precision(bits_for(digits) + _GUARD_BITS):  # Long fractions are slow to print.
            entries = [[+acb(x) for x in row] for row in balls]
        if not all(x.is_finite() for row in entries for x in row):
            return None
        real = tuple(tuple(Value.of(x.real, digits) for x in row) for row in entries)
        imag = None
        if not all(x.imag.is_zero() for row in entries for x in row):
            imag = tuple(tuple(Value.of(x.imag, digits) for x in row) for row in entries)
        return cls(convention, tuple(map(str, rows)), tuple(map(str, columns)), real, imag)

    @property
    def settled(self) -> bool:
        return all(x.settled for row in (*self.real, *(self.imag or ())) for x in row)

    def to_numpy(self) -> Any:
        """Rounded to doubles; complex only if the matrix is."""
        import numpy

        real = numpy.array(self.real, dtype=float)
        return real if self.imag is None else real + 1j * numpy.array(self.imag, dtype=float)

    def to_mpmath(self) -> Any:
        """An mpmath matrix with all the digits."""
        import mpmath

        rows = [[x.mpf for x in row] for row in self.real]
        for row, imag in zip(rows, self.imag or (), strict=False):
            row[:] = [
                mpmath.mp.make_mpc((a._mpf_, b.mpf._mpf_)) for a, b in zip(row, imag, strict=True)
            ]
        return mpmath.matrix(rows)

    def to_dict(self) -> dict[str, Any]:
        parts = {"real": self.real} | ({"imag": self.imag} if self.imag else {})
        labels = {"convention": self.convention, "rows": [*self.rows], "columns": [*self.columns]}
        return labels | {key: [list(map(str, row)) for row in part] for key, part in parts.items()}

    def __repr__(self) -> str:
        kind = "complex" if self.imag else "real"
        return f"<{len(self.rows)}×{len(self.columns)} {kind} matrix: {self.convention}>"


def matrix_table(title: str, matrices: dict[str, Any], notes: Sequence[str]) -> Table:
    """One row for each entry, from each matrix's `to_dict()` by name."""
    rows = [
        [name, row, column, x["real"][i][j], x["imag"][i][j] if "imag" in x else "0"]
        for name, x in matrices.items()
        for i, row in enumerate(x["rows"])
        for j, column in enumerate(x["columns"])
    ]
    return Table(title, ["quantity", "row", "column", "real", "imag"], rows, notes)
