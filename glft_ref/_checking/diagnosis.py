"""Naming the likely cause of a disagreement, by trying each suspect on the numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from statistics import median, median_low

from .._errors import CertificationError, InputError
from .._problem.defects import LETTERS
from .._problem.problem import highest_defect
from .._problem.units import ENERGY_UNITS, LENGTH_UNITS
from .._roots.energies import energy_of, zero_energy
from .._roots.results import Roots
from .._roots.settings import named_level, read_R
from .._roots.solve import solve
from .agreement import log_size, molecular_shift
from .curve_table import CurveTable
from .truncation import first_true, manifold, truncated_job

_SAMPLE = 60
_NEAR = Fraction(1, 16)
_GAIN = 30
"""A suspect is named if allowing for it shrinks the errors this many times."""


@dataclass(frozen=True)
class Entry:
    """A value of the table, the electronic energy that it stands for, and the roots at its R."""

    value: Decimal
    energy: Fraction
    reference: Roots

    def residual(self, energy: Fraction | None = None, roots: Roots | None = None) -> Fraction:
        """The difference from the nearest perturbed root, or else from the threshold."""
        energy = self.energy if energy is None else energy
        others = (self.reference if roots is None else roots).perturbed
        return min((energy - energy_of(x.nu.midpoint) for x in others), key=abs, default=energy)

    def nearest_nu(self, energy: Fraction | None = None) -> Fraction:
        target = self.energy if energy is None else energy
        nus = (x.nu.midpoint for x in self.reference.perturbed)
        return min(nus, key=lambda nu: abs(target - energy_of(nu)))

    def relative(self, energy: Fraction) -> Fraction:
        """The difference from the nearest perturbed root, relative to its molecular shift."""
        point, nu = self.reference, self.nearest_nu(energy)
        shift = molecular_shift(point.problem, point.settings.m, nu)
        return abs((energy - energy_of(nu)) / (shift or 1))


class Diagnosis:
    """The suspects, in the order in which they are tried."""

    def __init__(self, table: CurveTable, zero: Fraction, entries: Sequence[Entry]) -> None:
        self._table, self._zero = table, zero
        self._all = [x for x in entries if x.reference.perturbed and not self._atomic(x)]
        self._entries = self._all[:: len(self._all) // _SAMPLE + 1]

    def _atomic(self, entry: Entry) -> bool:
        levels = (energy_of(x.nu.midpoint) for x in entry.reference if x.unperturbed)
        return any(abs(entry.energy - x) * 10**6 < abs(entry.residual()) for x in levels)

    def cause(self) -> str | None:
        if not self._entries:
            return None
        suspects = (
            self._printing,
            self._unit,
            self._offset,
            self._ion,
            self._r_unit,
            self._truncation,
        )
        return next(filter(None, (suspect() for suspect in suspects)), None)

    @cached_property
    def _misfit(self) -> Fraction:
        return median(x.relative(x.energy) for x in self._entries)

    def _explains(self, corrected: Callable[[Entry], Fraction]) -> bool:
        misfit = median(x.relative(corrected(x)) for x in self._entries)
        return misfit < min(Fraction(1, 20), self._misfit / _GAIN)

    def _printing(self) -> str | None:
        def last_place(entry: Entry) -> Fraction:
            step = Fraction(10) ** int(entry.value.as_tuple().exponent)
            energies = (
                self._table.energy(Fraction(entry.value) + x, self._zero) for x in (0, step)
            )
            return -next(energies) + next(energies)

        if any(abs(x.residual()) > last_place(x) for x in self._all):
            return None
        digits = median_low(len(x.value.as_tuple().digits) for x in self._all)
        return f"too few printed digits: the values are right, but have only {digits}"

    def _unit(self) -> str | None:
        if self._table.unit == "nu":
            return None
        scales = {name: 1 / size for name, size in ENERGY_UNITS.items()} | {
            "rydberg": Fraction(1, 2)
        }
        stated = scales[self._table.unit]
        for name, scale in scales.items():
            if self._explains(lambda x, s=scale: x.energy + Fraction(x.value) * (s - stated)):  # type: ignore[misc]
                return f"a unit: the energies fit if they are in {name}, not {self._table.unit}"
        return None

    def _offset(self) -> str | None:
        if len(self._entries) < 2:
            return None
        probe = self._entries[len(self._entries) // 2]
        offsets = [probe.energy - energy_of(x.nu.midpoint) for x in probe.reference.perturbed]
        for offset in sorted(offsets, key=abs):
            if self._explains(lambda x, offset=offset: x.energy - offset):  # type: ignore[misc]
                size = f"{float(offset * ENERGY_UNITS['GHz']):+.6g} GHz"
                names = (
                    name
                    for name, energy in self._zeros()
                    if abs(self._zero - energy - offset) < abs(offset) / 1000
                )
                named = next((f", as if measured from {name}" for name in names), "")
                return f"another energy zero: every value is off by {size}{named}"
        return None

    def _zeros(self) -> Iterator[tuple[str, Fraction]]:
        point = self._entries[0].reference
        n, letters = manifold(point), ["", *LETTERS[: highest_defect(point.problem) + 1]]
        for name in [
            "threshold",
            *(f"{n + d}{letter}" for d in range(-2, 7) for letter in letters),
        ]:
            try:
                named_level(point.problem, name)
            except InputError:
                continue
            yield name, zero_energy(point.problem, replace(point.settings, zero=name), 128)[0]

    def _ion(self) -> str | None:
        if len({x.reference.R for x in self._entries}) < 2:
            return None
        alpha = median(-2 * x.residual() * x.reference.R**4 for x in self._entries)
        if not self._explains(lambda x: x.energy + alpha / (2 * x.reference.R**4)):
            return None
        does = "includes" if alpha > 0 else "lacks"
        size = f"{abs(float(alpha)):.4g}"
        return f"the ion-atom term: the table {does} -α/2R⁴ with α = {size}; see --polarization"

    def _fits(self, roots_for: Callable[[int], Roots]) -> bool:
        """Whether other roots, computed for each index of `_worst`, are much closer to it."""
        try:
            return all(
                _GAIN * abs(x.residual(roots=roots_for(i))) < abs(x.residual())
                for i, x in enumerate(self._worst)
            )
        except (InputError, CertificationError):
            return False

    @cached_property
    def _worst(self) -> list[Entry]:
        """The worst value at each of three R with large errors."""
        ranked = sorted(self._all, key=lambda x: abs(x.residual()))
        by_R = sorted({x.reference.R: x for x in ranked}.values(), key=lambda x: -abs(x.residual()))
        return [by_R[i] for i in sorted({0, len(by_R) // 8, len(by_R) // 3})]

    def _r_unit(self) -> str | None:
        for name, size in LENGTH_UNITS.items():

            def roots_for(index: int, size: Fraction = size) -> Roots:
                point = self._worst[index].reference
                R = point.R * LENGTH_UNITS[self._table.r_unit] / size
                if 4 * point.settings.nu[1] ** 2 < R:  # Nothing but atomic levels out there.
                    return point
                return solve(
                    point.problem, point.settings, read_R(point.problem, point.settings, R)
                )

            if name != self._table.r_unit and self._fits(roots_for):
                return f"a unit: the values fit if R is in {name}, not {self._table.r_unit}"
        return None

    def _truncation(self) -> str | None:
        worst, largest = self._worst[0], abs(self._worst[0].residual())
        alone = (
            len(self._all) > 4 and sum(abs(x.residual()) * 1000 > largest for x in self._all) < 2
        )
        if alone or worst.reference.settings.truncated:
            return None
        n, exact = manifold(worst.reference), worst.energy - worst.residual()

        @cache
        def roots(index: int, family: str, size: int) -> Roots:
            """Truncated runs are slow, so each looks only near its own entry."""
            entry = self._worst[index]
            problem, settings, R = truncated_job(entry.reference, family, size)
            nu = Fraction(round(entry.nearest_nu() * 100), 100)
            window = max(nu - _NEAR, settings.nu[0]), min(nu + _NEAR, settings.nu[1])
            digits = 6 - int(log_size(entry.residual() / entry.energy or Fraction(1)))
            return solve(problem, replace(settings, nu=window, digits=digits), R)

        def miss(family: str, size: int) -> Fraction:
            return abs(worst.residual(exact, roots(0, family, size)))

        try:
            # With the sums cut, the error falls as 1/l_max, which points to the right size.
            tied = 2 * n
            for _ in range(3):
                tied = min(max(round((n + tied) * miss("tied", tied) / largest) - n, 0), 30 * n)
            if self._fits(lambda i: roots(i, "tied", tied)):
                return f"a truncated sum: they fit sums that stop near l_max = {n + tied - 1}"
            closed = first_true(lambda x: miss("closed", x) < largest * 1.01, -1, 4 * n)
        except CertificationError:
            return None
        if self._fits(lambda i: roots(i, "closed", closed)):
            return f"a truncated sum: they fit if only N_c = {closed} closed channels are kept"
        return None
