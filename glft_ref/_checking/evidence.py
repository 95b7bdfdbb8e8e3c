"""Trying a reading of a table on its numbers, and judging whether it explains every one."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, inf
from statistics import median
from typing import Any, NamedTuple

from .._errors import CertificationError, InputError
from .._roots.results import Root, Roots
from .._roots.settings import MAX_WINDOW, NU_RANGE, read_R
from .._sweeps.runner import Runner
from .._theory.atom import energy_of
from .agreement import log_size, molecular_shift
from .pairing import SAME_ROOT, nu_of, paired
from .reading import Reading, windowed
from .reference import reference_roots

Row = tuple[Fraction, Decimal]

_GAIN = 6
"""The worst error must shrink this many times, and more if there are few values."""

_RESOLVED = 10
"""Some molecular shift must be this many times the worst error that is left."""

_SCATTER = 10
"""An error up to this many times the median is the table's noise."""

_OWN_GAIN = 50
"""Any other must have shrunk this many times."""

_NEAR = 0.01
"""In ν. A value further than this from a root is not explained by anything."""

_USUAL_TRIALS = 30

_ORBIT = 4
"""Beyond this many ν² in R, every root is very nearly an atomic level."""


class Match(NamedTuple):
    """A row of the table, the energy that it is read as, its root, and their difference."""

    row: Row
    energy: Fraction
    root: Root
    miss: Fraction


@dataclass(frozen=True)
class Trial:
    """A reading under which each of the values has a root of its own."""

    reading: Reading
    matches: tuple[Match, ...]

    @property
    def worst(self) -> Fraction:
        return max(abs(x.miss) for x in self.matches)

    @property
    def digits(self) -> float:
        """Of the energy, for the worst value."""
        known = self.reading.settings.digits
        return min(
            min(-log_size(x.miss / x.energy) if x.miss else inf for x in self.matches), known
        )

    def at_printed_digits(self) -> bool:
        return all(abs(x.miss) <= last_place(self.reading, x.row) for x in self.matches)


def last_place(reading: Reading, row: Row) -> Fraction:
    """What one unit in the last printed digit of a value is worth, in hartree."""
    R, value = row
    step = Fraction(10) ** int(value.as_tuple().exponent)
    return abs(reading.energy(R, Fraction(value) + step) - reading.energy(R, value))


def remote(reading: Reading, row: Row) -> bool:
    """Whether a row lies so far beyond the atom that its roots are slow, and tell little."""
    nearest = min(reading.settings.distances(reading.distance(row[0])))
    return nearest > _ORBIT * nu_of(reading.energy(*row)) ** 2


def impossible(reading: Reading, row: Row) -> bool:
    """Whether a value can be no root, as far as that is seen without looking for any."""
    nu = nu_of(reading.energy(*row))
    if not NU_RANGE[0] <= nu <= NU_RANGE[1]:
        return True
    if not remote(reading, row):
        return False
    try:
        shift = molecular_shift(reading.problem, 0, Fraction(round(nu * 10**6), 10**6))
    except (ValueError, ZeroDivisionError):  # The defects have no level this low.
        return True
    return abs(shift) * nu**3 > _NEAR


class Evidence:
    """The rows of a table, the reading that was stated, and the roots computed for that one.

    `window` is the range of ν that the user chose, if any. `digits` of the energy were demanded.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        stated: Reading,
        points: Sequence[Roots],
        window: tuple[Fraction, Fraction] | None,
        digits: int,
        runner: Runner,
    ) -> None:
        self.rows, self.stated, self._window, self._digits = rows, stated, window, digits
        # A checkpoint is named after the main sweep, so the few trials before it keep none.
        early = replace(runner, checkpoint=None, progress=None)
        self._runner = runner.part(1, passes=_USUAL_TRIALS) if points else early
        self._known: dict[Any, list[Roots]] = defaultdict(list)
        self._known.update({(stated.model, x.R): [x] for x in points})
        self._energies = {x.R: [energy_of(root.nu.midpoint) for root in x] for x in points}
        self.points = {x.R: x for x in points}
        self.inside = [row for row in rows if self._in_window(stated, row)]
        self.errors = {row: self._error(row) for row in rows}
        """In hartree, from the nearest root; at most what makes a value spurious."""

    def _in_window(self, reading: Reading, row: Row) -> bool:
        window = self._window
        return not window or energy_of(window[0]) <= reading.energy(*row) <= energy_of(window[1])

    def _error(self, row: Row) -> Fraction:
        energy, point = self.stated.energy(*row), self.points.get(self.stated.distance(row[0]))
        if point is None:
            return Fraction(1)
        i = bisect_left(levels := self._energies[point.R], energy)
        misses = [abs(energy - x) for x in levels[max(i - 1, 0) : i + 1]]
        return min([*misses, SAME_ROOT / point.settings.nu[0] ** 3])

    def roots(self, reading: Reading, rows: Sequence[Row], margin: float) -> dict[Fraction, Roots]:
        """By the table's R, all roots within `margin` in ν of the range of these rows."""
        nus = [nu_of(reading.energy(*row)) for row in rows]
        if min(nus) < NU_RANGE[0] or max(nus) > min(NU_RANGE[1], min(nus) + MAX_WINDOW):
            raise InputError("table: the values lie outside any window")
        lower = max(Fraction(floor((min(nus) - margin) * 1000), 1000), Fraction(NU_RANGE[0]))
        upper = min(Fraction(ceil((max(nus) + margin) * 1000), 1000), Fraction(NU_RANGE[1]))
        problem = reading.problem
        settings = windowed(problem, reading.settings.to_dict(), (lower, upper))

        def known(R: Fraction) -> Roots | None:
            for x in self._known[reading.model, R]:
                same = replace(x.settings, nu=settings.nu, zero=settings.zero) == settings
                if (
                    same
                    and x.problem is problem
                    and x.settings.nu[0] <= lower < upper <= x.settings.nu[1]
                ):
                    return x
            return None

        grid = {R: reading.distance(R) for R, _ in rows}
        lacking = [
            read_R(problem, settings, R, nearest=False) for R in grid.values() if known(R) is None
        ]
        for point in reference_roots(reading.model, self._runner, problem, settings, lacking):
            self._known[reading.model, point.R].append(point)
        return {R: x for R, distance in grid.items() if (x := known(distance)) is not None}

    def trial(self, reading: Reading, rows: Sequence[Row]) -> Trial | None:
        """None if some value has no root near it, or the roots cannot be had."""
        try:
            points = self.roots(reading, rows, _NEAR)
        except (InputError, CertificationError):
            return None
        by_R = defaultdict(list)
        for row in rows:
            by_R[row[0]].append((reading.energy(*row), row))
        matches = []
        for R, entries in by_R.items():
            entries.sort()
            roots = paired(points[R], [energy for energy, _ in entries])[0]
            for (energy, row), root in zip(entries, roots, strict=True):
                if root is None or abs(nu_of(energy) - float(root.nu)) > _NEAR:
                    return None
                matches.append(Match(row, energy, root, energy - energy_of(root.nu.midpoint)))
        return Trial(reading, tuple(matches))

    def concerned(self, reading: Reading) -> list[Row]:
        """The rows in the window by either reading, or else all; the worst come first."""
        inside = set(self.inside)
        rows = [row for row in self.rows if row in inside or self._in_window(reading, row)]
        return sorted(rows or self.rows, key=lambda row: -self.errors[row])

    def plausible(self, reading: Reading, gross: bool = False) -> bool:
        """A quick test, on three values. `gross` is as for `explains`."""
        try:
            rows = self.concerned(reading)
            if any(impossible(reading, row) for row in rows[:: len(rows) // 50 + 1]):
                return False
        except InputError:
            return False
        limit = max(self._before(reading, row, gross) for row in rows) / _GAIN
        near = [row for row in rows if not remote(reading, row)]
        if not near:
            return False
        for i in sorted({0, len(near) // 8, len(near) // 2}):
            if (trial := self.trial(reading, [near[i]])) is None or trial.worst > limit:
                return False
        return True

    def explained_by(self, reading: Reading, gross: bool = False) -> Trial | None:
        """The trial of all values concerned, if it explains them."""
        if not self.plausible(reading, gross):
            return None
        trial = self.trial(reading, self.concerned(reading))
        return trial if trial and self.explains(trial, gross=gross) else None

    def _before(self, reading: Reading, row: Row, gross: bool) -> Fraction:
        moved = abs(reading.energy(*row) - self.stated.energy(*row)) if gross else 0
        return max(self.errors[row], Fraction(moved))

    def explains(self, trial: Trial, fitted: bool = False, gross: bool = False) -> bool:
        """Whether a suspect accounts for the error of every value, beyond what chance would do.

        `fitted` says that it had a number to adjust. A `gross` one, such as a unit, moves values so
        far that their distance from the nearest root is an accident.
        """
        reading, matches = trial.reading, trial.matches
        freedom = len({x.row for x in matches}) - fitted
        before = [self._before(reading, x.row, gross) for x in matches]
        after = [abs(x.miss) for x in matches]
        if freedom < 1 or max(after) * max(_GAIN, 10 ** ((3 + fitted) / freedom)) >= max(before):
            return False
        # A fitted number can always remove one error, so that one is no evidence.
        if fitted and sorted(before)[-2] < 3 * max(after):
            return False
        noise, allowed = median(after), abs(matches[0].energy) / 10**self._digits
        if noise > max(2 * median(before), allowed):
            return False
        for x, error in zip(matches, before, strict=True):
            limit = max(allowed, _SCATTER * noise, error / _OWN_GAIN)
            if abs(x.miss) > limit and abs(x.miss) > last_place(reading, x.row):
                return False
        # Values that merely crowd onto the atomic levels have not been explained.
        nus = (Fraction(float(x.root.nu)) for x in matches if not x.root.unperturbed)
        shifts = (molecular_shift(reading.problem, reading.settings.m, nu) for nu in nus)
        return any(abs(shift) > _RESOLVED * max(after) for shift in shifts)
