"""What all kinds of molecule share: from one formula for 𝒢, all that the engine asks for."""

from abc import abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, arb_series, ctx

from .._engine.interface import Expansion, SecularMatrix
from .._engine.isolate import panels
from .._numerics.balls import (
    UNIT,
    Interval,
    Pair,
    Rows,
    Scalar,
    ball,
    coefficient,
    endpoints,
    hull,
    precision,
    reciprocal,
)
from .._numerics.chebyshev import Nodes
from .._numerics.constants import Constant
from .._numerics.matrices import inner
from .._problem.geometry import Vector
from .._problem.momenta import k_squared_at
from .._problem.phases import PhaseShift
from .._problem.problem import Problem
from .._special.coulomb_pair import Table
from .._special.coulomb_table import coulomb_table
from .._special.radial_series import TABLE_BITS
from .._theory.atom import (
    AtomicLevel,
    RydbergSeries,
    energy_of,
    from_threshold,
    range_from_threshold,
    stretch,
)
from .._theory.channels import OpenChannels
from .._theory.character import Character
from .._theory.dipole import Perturber, axial_moment, top_of
from .._theory.energy import Energy, EnergyCircle, MovingEnergy, Residue, at_levels, at_nodes
from .._theory.scalar_wave import ScalarWave
from .._theory.scattering import cot_delta
from .paths import Paths

_DIFFERENCES = 4


@dataclass(frozen=True)
class Scatterer:
    """One phase shift, with its L, at the perturber of this index."""

    wave: PhaseShift
    L: int
    perturber: int = 0


class LevelStates(NamedTuple):
    """The `degeneracy` states of an atomic level, of which the perturbers move `rank`."""

    level: AtomicLevel
    degeneracy: int
    rank: int

    def position(self) -> arb:
        return self.level.position()


def _vanishes(x: Scalar) -> bool:
    return all(coefficient(x, order) == 0 for order in (0, 1))


@lru_cache(maxsize=32)
def _atom(
    series: tuple[RydbergSeries, ...], l_N: int, top: Fraction
) -> tuple[list[Fraction], Fraction, int]:
    """The thresholds, the ν above which 𝒢 has no singularity but poles, and about dν_F/dν."""
    thresholds = list(dict.fromkeys(x.threshold for x in series))
    own = ((max(Fraction(l_N), x.lowest), x.threshold) for x in series)
    lowest = max(range_from_threshold(nu, nu, -threshold)[1] for nu, threshold in own)
    with precision(64):
        return thresholds, lowest, round(max(float(stretch(ball(top), x)) for x in thresholds))


class Molecule(SecularMatrix):
    """One symmetry of a molecule in one geometry, for a window of ν.

    The geometry depends on one coordinate, whose value is `parameter`. A kind sets `series`,
    `scatterers` and `waves`, and supplies `green_rows`, `count_states` and `character`.
    """

    series: Sequence[RydbergSeries]
    """Each distinct series of the atom, the hydrogenic ones included."""

    scatterers: Sequence[Scatterer]

    m = 0
    """The projection that `strength` is taken with."""

    k_threshold = Fraction(0)
    """The energy from which k is counted."""

    shares_cells = True
    """Whether series in r pay: for a sweep at one distance, or for very many distances."""

    takes_arrays = True
    """Whether `green_rows` can be given `Energies`."""

    table_bits = TABLE_BITS
    """Up to this precision the Coulomb functions come from tables."""

    simple = False
    """Whether roots coincide only by accident, so that it is worth any effort to part them."""

    def __init__(self, problem: Problem, window: Interval, parameter: Fraction) -> None:
        self.problem, self.window, self.parameter = problem, window, parameter
        self.x = Constant(parameter)
        self._silent: list[Scatterer] = []
        self._tables: dict[Interval, list[dict[int, Table]]] = {}
        self._recent: tuple[Interval | None, list[dict[int, Table]]] = None, []

    def _set_atom(self, series: Sequence[RydbergSeries], l_N: int, farthest: Fraction) -> None:
        self.series = list(dict.fromkeys(series))
        self.thresholds, self.lowest, fastest = _atom(tuple(self.series), l_N, self.window[1])
        # Far outside the orbit, or near a threshold, the functions vary faster with ν.
        self.widest = Fraction(1, max(ceil(farthest / (32 * self.window[0] ** 2)), fastest))

    def scatters(self, scatterer: Scatterer) -> bool:
        """Whether its δ may differ from 0 in the window. If not, it is noted as left out."""
        R = self.least_distance(scatterer.perturber)
        if scatterer.wave.silent(k_squared_at(R, energy_of(self.window[1]) - self.k_threshold)):
            self._silent.append(scatterer)
            return False
        return True

    # What a kind supplies.

    @abstractmethod
    def green_rows(self, energies: Sequence[Energy | None], x: Scalar) -> Rows:
        """𝒢 at the coordinate x, given the energy from each of `thresholds`. None adds nothing."""

    def in_channels(self, green: arb_mat) -> arb_mat:
        """A constant change of basis, if `green_rows` has another one than the scatterers."""
        return green

    @abstractmethod
    def count_states(self, level: AtomicLevel) -> tuple[int, int]:
        """How many states the level has in this symmetry, and how many of them couple."""

    @abstractmethod
    def character(self, nu: arb, count: int, panel: Interval | None = None) -> Character | None:
        """That of the `count` roots in the ball `nu`; None if it is too wide.

        With a `panel` that holds ν it is quicker, if there are several roots, but less sharp.
        """

    @abstractmethod
    def scalar_waves(self, energies: Sequence[Energy], x: Sequence[arb]) -> list[ScalarWave]:
        """The state with the null vector x."""

    def positions(self) -> list[Vector]:
        """Of the perturbers."""
        return [(arb(0), arb(0), self.x())]

    def moment(self, energies: Sequence[Energy], waves: Sequence[ScalarWave]) -> list[arb]:
        """∫ r Ψ² outside the perturbers. The energies are `rising`."""
        R, top = self.x(), top_of(waves)
        places = [Perturber(energy, R, 0, top) for energy in energies]
        parts = (axial_moment(energies[x.threshold], x, places[x.threshold]) for x in waves)
        return [arb(0), arb(0), sum(parts, arb(0))]

    @abstractmethod
    def open_channels(self, nu: arb) -> OpenChannels:
        """The channels about the core in which to give K, those with a defect first."""

    def far_amplitudes(self, nu: arb, x: Sequence[arb]) -> dict[Hashable, float]:
        """The state's decaying wave beyond the perturbers, by open channel, as a unit vector."""
        channels = self.open_channels(nu)
        parts = zip(channels.U.tolist(), channels.nus, channels.mus, strict=True)
        found = [inner(row, x) / (own + mu).sin_pi() for row, own, mu in parts]
        length = inner(found, found).sqrt()
        return {name: float(y / length) for name, y in zip(channels.names, found, strict=True)}

    def distances(self, x: Scalar) -> list[Scalar]:
        """Of each perturber from the core."""
        return [x]

    def least_distance(self, perturber: int) -> Fraction:
        """That distance in the present geometry, or a little less."""
        return self.parameter

    def tables(self, lower: Fraction, upper: Fraction) -> dict[int, Table]:
        """The Coulomb pair for these ν_F, at each r that is needed, by its key."""
        return {0: coulomb_table(lower, upper, self.parameter, self.table_bits)}

    def projectors(self) -> dict[str, Any]:
        """On each further symmetry, by its name, as arrays of doubles."""
        return {}

    def parts(self) -> Iterator[tuple["Molecule", Interval]]:
        """The matrices whose roots are this one's, each with its part of the window."""
        yield self, self.window

    # What follows from that.

    def levels(self, lower: Fraction, upper: Fraction) -> list[LevelStates]:
        levels = (level for series in self.series for level in series.levels(lower, upper))
        return [LevelStates(level, *self.count_states(level)) for level in levels]

    def poles(self, lower: Fraction, upper: Fraction) -> list[LevelStates]:
        return [x for x in self.levels(lower, upper) if x.rank]

    @property
    def provable(self) -> bool:
        return all(x.wave.differentiable for x in self.scatterers)

    def panel_of(self, lower: Fraction, upper: Fraction) -> Interval | None:
        """That of the whole window which holds this interval, if one does."""
        return next((x for x in panels(self, *self.window) if x[0] <= lower <= upper <= x[1]), None)

    def _panel_tables(self, panel: Interval | None) -> Sequence[dict[int, Table]]:
        if panel is None:
            return [{}] * len(self.thresholds)
        if panel is not self._recent[0]:  # A part of the window shares the tables of the whole.
            ends = self.panel_of(*panel) or panel
            if ends not in self._tables:
                ranges = (range_from_threshold(*ends, x) for x in self.thresholds)
                self._tables[ends] = [self.tables(*x) for x in ranges]
            self._recent = panel, self._tables[ends]
        return self._recent[1]

    def energies(self, nu: arb, panel: Interval | None = None) -> list[Energy]:
        tables = self._panel_tables(panel)
        return [Energy(from_threshold(nu, x), tables[i]) for i, x in enumerate(self.thresholds)]

    def rising(self, nu: arb, panel: Interval) -> list[Energy]:
        """`energies` as series in ε."""
        series = arb_series([nu, nu**3], prec=2)
        pairs = zip(self.thresholds, self._panel_tables(panel), strict=True)
        return [MovingEnergy(from_threshold(series, x), tables, {}) for x, tables in pairs]

    def scattering_rates(self, nu: arb) -> list[arb]:
        """d(N/D)/dε for each channel. It is left 0 where δ is 0 throughout."""
        rates = [
            arb(0) if _vanishes(d) else coefficient(n * reciprocal(d), 1)
            for n, d in self.phases(arb_series([nu, nu**3], prec=2))
        ]
        return [rates[wave] for wave in self.waves]

    def green(self, nu: arb, panel: Interval | None = None) -> arb_mat:
        rows = self.green_rows(self.energies(nu, panel), self.x())
        return self.in_channels(arb_mat(rows))

    def residue(self, pole: LevelStates) -> arb_mat:
        own = pole.level.series.threshold
        energies = [
            Residue(pole.level, self.shares_cells) if x == own else None for x in self.thresholds
        ]
        return self.in_channels(arb_mat(self.green_rows(energies, self.x())))

    def greens(self, nodes: Nodes, panel: Interval) -> list[arb_mat]:
        if not self.takes_arrays:
            return super().greens(nodes, panel)
        pairs = zip(self.thresholds, self._panel_tables(panel), strict=True)
        return self._each([at_nodes(nodes, x, ctx.prec).afresh(y) for x, y in pairs], nodes.size)

    def residues(self, poles: Sequence[LevelStates]) -> list[arb_mat]:
        if not self.takes_arrays:
            return super().residues(poles)
        found: dict[AtomicLevel, arb_mat] = {}
        for own in self.thresholds:
            if levels := tuple(x.level for x in poles if x.level.series.threshold == own):
                many = at_levels(levels, ctx.prec).afresh({})
                energies = [many if x == own else None for x in self.thresholds]
                found.update(zip(levels, self._each(energies, len(levels)), strict=True))
        return [found[x.level] for x in poles]

    def _each(self, energies: Sequence[Energy | None], count: int) -> list[arb_mat]:
        """𝒢 for each entry of arrays of that length."""
        rows = self.green_rows(energies, self.x())
        columns = ([x] * count if type(x) is arb else x.tolist() for row in rows for x in row)
        size = len(rows)
        return [self.in_channels(arb_mat(size, size, x)) for x in zip(*columns, strict=True)]

    def bound(self, centre: Fraction, radius: Fraction) -> arb_mat | None:
        circles = [EnergyCircle(centre, radius, x) for x in self.thresholds]
        rows = self.green_rows(circles, self.x())
        return self.in_channels(arb_mat([[x.abs_upper() * UNIT for x in row] for row in rows]))

    def momenta(self, nu: Scalar, x: Scalar) -> list[Scalar]:
        """k² at each perturber."""
        energy = reciprocal(nu * nu) * -0.5
        if self.k_threshold:
            energy -= ball(self.k_threshold)
        return [k_squared_at(R, energy) for R in self.distances(x)]

    def phases_at(self, k2: Sequence[Scalar]) -> list[Pair]:
        return [cot_delta(x.wave, x.L, self.m, k2[x.perturber]) for x in self.scatterers]

    def phases(self, nu: Scalar) -> list[Pair]:
        k2 = self.momenta(nu, self.x())
        return [
            cot_delta(x.wave, x.L, self.m, k2[x.perturber])
            if x.wave.differentiable or isinstance(nu, arb)
            else self._estimated(x, k2[x.perturber])
            for x in self.scatterers
        ]

    def _estimated(self, x: Scatterer, k2: arb_series) -> Pair:
        """For a function that takes no series: its slope from differences, with a wide margin."""
        start, step = k2[0].lower(), 2 * k2[0].rad() / _DIFFERENCES
        nodes = [cot_delta(x.wave, x.L, self.m, start + j * step) for j in range(_DIFFERENCES + 1)]
        result = []
        for value, column in zip(
            cot_delta(x.wave, x.L, self.m, k2[0]), zip(*nodes, strict=True), strict=True
        ):
            slope = hull((b - a) / step for a, b in pairwise(column))
            slope = arb.nan() if k2[0].contains(0) else slope + 3 * slope.rad() * UNIT
            result.append(arb_series([value, slope * k2[1], *[arb.nan()] * k2.prec], prec=k2.prec))
        return result[0], result[1]

    def symmetries(self, vectors: arb_mat) -> dict[str, int] | None:
        """How many of these null vectors have each symmetry; None if they are too rough to tell.

        It is an estimate, for naming and connecting curves. "" stands for no further symmetry.
        """
        if not (projectors := self.projectors()):
            return {"": vectors.ncols()}
        if not all(x.is_finite() and x.rad() < 1e-6 for x in vectors.entries()):
            return None
        basis = np.linalg.qr(np.array(vectors.tolist(), dtype=float))[0]
        counts = {name: np.trace(basis.T @ x @ basis) for name, x in projectors.items()}
        if not all(abs(x - np.round(x)) < 1e-3 for x in counts.values()):
            return None
        return {name: round(x) for name, x in counts.items() if round(x)}

    def smoothness(self, nu: arb, x: arb) -> int:
        """How many derivatives the phase shifts have on this box: 0 at k = 0, 1 on a kink, or 2."""
        k2 = [arb_series([value, 1], prec=3) for value in self.momenta(nu, x)]
        parts = [y for s in self.scatterers for y in s.wave.pair(k2[s.perturber], s.L)]
        return sum(all(coefficient(y, order).is_finite() for y in parts) for order in (1, 2))

    def cleared_expansion(self, nu: arb, x: arb, panel: Interval) -> Expansion:
        """With one channel, a curve touches its level at each node. There sin π(ν+μ) T serves."""
        poles = self.poles(*panel) if len(self.waves) == 1 else []
        inside = (pole.level.series for pole in poles if nu.overlaps(pole.position()))
        return self.expansion(nu, x, panel, next(inside, None))

    def expansion(
        self, nu: arb, x: arb, panel: Interval, cleared: RydbergSeries | None = None
    ) -> Expansion:
        k2 = self.momenta(nu, x)
        still_silent = all(
            k2[s.perturber].is_finite() and s.wave.silent(endpoints(k2[s.perturber])[1])
            for s in self._silent
        )
        return Paths(self, self._panel_tables(panel), still_silent, cleared)
