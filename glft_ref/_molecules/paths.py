"""A molecule's matrix as a Taylor series, along any path in ν and the coordinate."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Protocol

from flint import arb_mat, arb_series

from .._numerics.balls import Pair, Rows, Scalar, coefficient, reciprocal, unknown_like
from .._special.coulomb_pair import Table
from .._special.derivatives import PairDerivatives
from .._theory.atom import RydbergSeries, from_threshold
from .._theory.energy import ClearedEnergy, Energy, MovingEnergy


class _Molecule(Protocol):
    """What is needed here of a `Molecule`."""

    thresholds: list[Fraction]
    waves: Sequence[int]

    def momenta(self, nu: Scalar, x: Scalar) -> list[Scalar]: ...
    def phases_at(self, k2: Sequence[Scalar]) -> list[Pair]: ...
    def green_rows(self, energies: Sequence[Energy | None], x: Scalar) -> Rows: ...
    def in_channels(self, green: arb_mat) -> arb_mat: ...


class Paths:
    """The `Expansion` of a molecule on one box. The paths share their Coulomb functions.

    Unless the waves that were left out are `still_silent` on the box, nothing is known. With
    `cleared`, T is multiplied by the sin π(ν+μ) of that series.
    """

    def __init__(
        self,
        molecule: _Molecule,
        tables: Sequence[dict[int, Table]],
        still_silent: bool,
        cleared: RydbergSeries | None,
    ) -> None:
        self._molecule, self._tables = molecule, tables
        self._still_silent, self._series = still_silent, cleared
        self._known: list[dict[int, PairDerivatives]] = [{} for _ in tables]

    def __call__(self, nu: arb_series, x: arb_series) -> tuple[list[arb_mat], list[Pair]]:
        molecule = self._molecule
        parts = zip(molecule.thresholds, self._tables, self._known, strict=True)
        energies = [MovingEnergy(from_threshold(nu, e), t, k) for e, t, k in parts]
        k2 = [y if self._still_silent else unknown_like(y) for y in molecule.momenta(nu, x)]
        phases = molecule.phases_at(k2)
        if self._series is None:
            return self._taylor(molecule.green_rows(energies, x), nu.prec), phases
        return self._cleared(self._series, energies, x, phases[molecule.waves[0]]), phases

    def _taylor(self, rows: Rows, terms: int) -> list[arb_mat]:
        green = ([[coefficient(y, j) for y in row] for row in rows] for j in range(terms))
        return [self._molecule.in_channels(arb_mat(y)) for y in green]

    def _cleared(
        self, series: RydbergSeries, energies: Sequence[MovingEnergy], x: arb_series, phase: Pair
    ) -> list[arb_mat]:
        """The Taylor coefficients of sin π(ν+μ) T - N/D, which stands in for 𝒢 in one channel."""
        own = energies[self._molecule.thresholds.index(series.threshold)]
        sine = (own.nu + series.mu(own.inverse_nu2)).sin_cos_pi()[0]
        scaled = [ClearedEnergy(y, sine, series if y is own else None) for y in energies]
        rest = (sine - 1) * phase[0] * reciprocal(phase[1])
        green = self._taylor(self._molecule.green_rows(scaled, x), x.prec)
        return [y + arb_mat([[coefficient(rest, j)]]) for j, y in enumerate(green)]
