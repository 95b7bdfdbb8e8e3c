"""Checking another code's nonadiabatic couplings, whatever signs it gives its states."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from math import log10
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from .._errors import InputError
from .._exploring.coupling_point import CouplingPoint
from .._exploring.coupling_store import PointStore
from .._exploring.couplings import REFUSED, dimer_settings
from .._options import Progress, Range, Real, keywords, public
from .._problem.exact import brief, exact, text, whole
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._result import Listing, Table
from .._roots.results import headline
from .._roots.settings import Settings
from .._sweeps.grid import read_R_grid
from .._sweeps.runner import Runner, sweeping

_GUARD_DIGITS = 3


class Row(NamedTuple):
    """⟨first|∂/∂R|second⟩. A state is an index, or its ν; None stands for one of the only two."""

    R: Fraction
    first: Fraction | None
    second: Fraction | None
    value: Fraction


class Checked(NamedTuple):
    """A row with its states' indices, our magnitude by the mean, and the `digits` it has right.

    `sign` is that of theirs times ours, or 0 if either is 0 or has no sign.
    """

    row: Row
    pair: tuple[int, int]
    magnitude: str
    digits: float
    sign: int


def read_rows(table: Any) -> list[Row]:
    shape = "table: give rows of R, two states and their coupling, or of R and one coupling"
    if isinstance(table, str | PathLike) or not isinstance(table, Iterable):
        raise InputError(f"{shape}; read a file with read_couplings")
    rows = []
    for i, row in enumerate(table, start=1):
        cells = list(row) if isinstance(row, Iterable) and not isinstance(row, str) else []
        if len(cells) not in (2, 4):
            raise InputError(f"{shape}; row {i} is neither")
        R, *states, value = (exact(x, f"table, row {i}") for x in cells)
        rows.append(Row(R, states[0], states[1], value) if states else Row(R, None, None, value))
    if not rows:
        raise InputError(f"{shape}; there are none")
    return rows


def _pair(point: CouplingPoint, row: Row, by_index: bool) -> tuple[int, int]:
    nus = [x.root.nu.midpoint for x in point.states]
    there = f"at R = {brief(row.R)} the window has {len(nus)} perturbed states"
    if row.first is None or row.second is None:
        if len(nus) != 2:
            raise InputError(f"nu: {there}; narrow it to two, or name the states in the table")
        return 0, 1
    if by_index and not all(0 <= x < len(nus) for x in (row.first, row.second)):
        raise InputError(f"table: {there}, counted from 0; widen nu, or give each state as its ν")
    i, j = (
        int(x) if by_index else min(range(len(nus)), key=lambda k: abs(nus[k] - x), default=0)
        for x in (row.first, row.second)
    )
    if i == j:
        named = f"{brief(row.first)} and {brief(row.second)}"
        raise InputError(f"table: {there}, and {named} are not two of them; check the row and nu")
    return i, j


def _checked(point: CouplingPoint, row: Row, by_index: bool, most: int) -> Checked:
    i, j = _pair(point, row, by_index)
    (ours,) = (x for x in point.couplings if {x.lower, x.upper} == {i, j})
    low, high = sorted((ours.mean.midpoint, ours.secant.midpoint))
    miss = min(max(low - x, x - high, Fraction(0)) for x in (row.value, -row.value))
    # A coupling that symmetry makes 0 is measured against the largest at its R.
    scale = abs(ours.mean.midpoint) if ours.mean.proved_digits else _largest(point)
    digits = min(-log10(miss / scale), most) if miss else most
    single = all(point.states[k].root.multiplicity == 1 for k in (i, j))
    product = ours.mean * row.value * (j - i) * single
    return Checked(row, (i, j), str(abs(ours.mean)), digits, (product > 0) - (product < 0))


def _largest(point: CouplingPoint) -> Fraction:
    proved = (abs(x.mean.midpoint) for x in point.couplings if x.mean.proved_digits)
    return max(proved, default=Fraction(1))


def _signs_fit(rows: Sequence[Checked]) -> bool:
    """Whether some sign for each state turns our couplings at one R into these."""
    waiting, signs = [x for x in rows if x.sign], dict[int, int]()
    while waiting:
        row = next((x for x in waiting if set(x.pair) & set(signs)), waiting[0])
        waiting.remove(row)
        i, j = row.pair if row.pair[0] in signs else row.pair[::-1]
        wanted = signs.setdefault(i, 1) * row.sign
        if signs.setdefault(j, wanted) != wanted:
            return False
    return True


@dataclass(frozen=True, repr=False)
class CouplingComparison(Listing[Checked]):
    """Each row of the table, checked. It has `passed` if every magnitude has the `digits`."""

    kind: ClassVar[str] = "compare_couplings"
    listed: ClassVar[str] = "rows"

    problem: Problem
    settings: Settings
    digits: int
    rows: tuple[Checked, ...]

    @property
    def passed(self) -> bool:
        return all(x.digits >= self.digits for x in self.rows)

    @property
    def odd_signs(self) -> list[Fraction]:
        """The R at which no choice of a sign for each state explains the signs in the table."""
        by_R: dict[Fraction, list[Checked]] = defaultdict(list)
        for x in self.rows:
            by_R[x.row.R] += [x] * (x.digits >= 1)
        return [R for R, rows in by_R.items() if not _signs_fit(rows)]

    def _momenta(self) -> Momenta | None:
        return self.settings.momenta([x.row.R for x in self.rows])

    def request(self) -> dict[str, Any]:
        table = [[text(y) for y in x.row if y is not None] for x in self.rows]
        return self.settings.to_dict() | {"digits": self.digits, "table": table}

    def data(self) -> dict[str, Any]:
        table = self._table()
        return {
            "passed": self.passed,
            "rows": [dict(zip(table.columns, row, strict=True)) for row in table.rows],
            "odd_signs": list(map(text, self.odd_signs)),
        }

    def _table(self) -> Table:
        rows = [
            [text(x.row.R), *map(str, x.pair), text(x.row.value), x.magnitude, f"{x.digits:.1f}"]
            for x in self.rows
        ]
        short = sum(x.digits < self.digits for x in self.rows)
        notes = [
            f"{'PASS' if self.passed else 'FAIL'}: {len(rows) - short} of {len(rows)} magnitudes "
            f"have {self.digits} digits. A value between the two conventions counts as right."
        ]
        if odd := self.odd_signs:
            notes.append(
                f"At {len(odd)} values of R, such as {brief(odd[0])}, no signs of the states give "
                "the table's signs. It may hold magnitudes, or ⟨second|∂/∂R|first⟩."
            )
        title = f"Couplings compared with {headline(self.problem, self.settings)}"
        columns = ["R", "first", "second", "theirs", "magnitude", "digits_right"]
        return Table(title, columns, rows, notes)


@public(refused=REFUSED, ignored=("zero", "unit", "polarization"))
@sweeping
def compare_couplings(
    problem: ProblemLike,
    table: Iterable[Iterable[Real]] | None = None,
    *,
    digits: int = 3,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    method: str = "glft",
    max_bits: int | None = None,
    max_steps: int | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> CouplingComparison:
    """Check the magnitudes of another code's couplings `⟨first|∂/∂R|second⟩`, in atomic units.

    Args:
        table: Rows of R, first, second and the coupling. States are indices from 0 among the
            perturbed states of the window, or else their ν. If the window holds just two, R and
            the coupling do.
        digits: Digits that each must have right. A value between our two conventions is right.

    Returns:
        Each row, checked. Signs never fail a table, but the result says if no signs of the states
        explain them.
    """
    options = keywords(locals())
    problem, runner, rows = as_problem(problem), Runner.take(options), read_rows(table)
    digits = whole(digits, "digits", 1, 1000 - _GUARD_DIGITS)
    settings = dimer_settings(problem, options | {"digits": digits + _GUARD_DIGITS})
    grid = read_R_grid(problem, settings, sorted({row.R for row in rows}))
    store = PointStore(problem, settings, runner)
    store.compute(grid)
    by_index = not any(x % 1 for row in rows for x in (row.first, row.second) if x)
    found = (_checked(store.points[row.R], row, by_index, settings.digits) for row in rows)
    return CouplingComparison(problem, settings, digits, tuple(found))
