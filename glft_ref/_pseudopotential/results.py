"""The curves of the pseudopotential methods."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from .._numerics.arrays import Array
from .._problem.exact import text
from .._problem.momenta import Momenta
from .._problem.problem import Problem
from .._problem.units import ENERGY_UNITS
from .._result import Result, Table
from .._roots.energies import ion_atom_energy, zero_energy
from .._roots.results import headline, zero_label
from .._roots.settings import Settings
from .._sweeps.grid import grid_text
from .models import Eigenvalues


@dataclass(frozen=True, repr=False, eq=False)
class Approximation(Result):
    """Uncertified curves: `energies[i]` are the electronic energies at `R[i]`, in hartree.

    With spins or several perturbers, `pairs` and the table list an unmoved level only once.
    """

    problem: Problem
    settings: Settings
    options: dict[str, Any]
    R: tuple[Fraction, ...]
    eigenvalues: tuple[Eigenvalues, ...]

    @cached_property
    def energies(self) -> tuple[Array, ...]:
        return tuple(np.sort(np.concatenate(x)) for x in self.eigenvalues)

    @property
    def _counted(self) -> bool:
        return self.settings.symmetry is None

    def _rows(self) -> Iterator[tuple[Fraction, float, int]]:
        for R, (moved, staying) in zip(self.R, self.eigenvalues, strict=True):
            rest = Counter(staying).items() if self._counted else ((e, 1) for e in staying)
            for energy, count in sorted([*((e, 1) for e in moved), *rest]):
                yield R, energy, count

    def _levels(self) -> Iterator[tuple[Fraction, float, int]]:
        return ((R, float(-2 * energy) ** -0.5, count) for R, energy, count in self._rows())

    def pairs(self) -> list[tuple[Fraction, float]]:
        """(R, ν) for each level, as `compare` takes them."""
        return [(R, nu) for R, nu, _ in self._levels()]

    def shift(self, R: Fraction, nu: float) -> float:
        origin = zero_energy(self.problem, self.settings, 64)[0] - ion_atom_energy(
            self.problem, self.settings, R
        )
        return float((Fraction(-0.5 / nu**2) - origin) * ENERGY_UNITS[self.settings.unit])

    def _momenta(self) -> Momenta | None:
        return None  # With k held at a reference energy, no wave binds a state.

    def request(self) -> dict[str, Any]:
        kept = ("nu", "symmetry", "zero", "unit", "polarization")
        return (
            {"R": grid_text(self.R)}
            | {key: self.settings.to_dict()[key] for key in kept}
            | self.settings.kind_options()
            | self.options
        )

    def data(self) -> dict[str, Any]:
        keys = self.settings.coordinate, "nu", "shift", "multiplicity"
        rows = [
            dict(zip(keys, [*row[:3], *map(int, row[3:])], strict=False))
            for row in self._table().rows
        ]
        return {"certified": False, "levels": rows}

    def _for_loading(self) -> dict[str, Any]:
        return {"energies": [float(energy) for _, energy, _ in self._rows()]}

    def _table(self) -> Table:
        settings, counted = self.settings, self._counted
        rows = [
            [text(R), f"{nu:.13g}", f"{self.shift(R, nu):.8g}", *[str(count)] * counted]
            for R, nu, count in self._levels()
        ]
        method = self.kind.replace("_", " ")
        note = f"NOT CERTIFIED: {method}, in doubles. Shifts are from {zero_label(settings)}."
        title = f"{headline(self.problem, settings)}, by the pseudopotential"
        columns = [settings.coordinate, "nu", f"shift_{settings.unit}", *["multiplicity"] * counted]
        return Table(title, columns, rows, [note])


class Diagonalization(Approximation):
    kind: ClassVar[str] = "diagonalization"


class FirstOrder(Approximation):
    kind: ClassVar[str] = "first_order"
