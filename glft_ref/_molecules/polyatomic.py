"""Several perturbers, without spins, with S and P waves.

Each perturber has its own k, and the channels 1, ∂x, ∂y and ∂z. Between two channels of one
perturber 𝒢 is the regular part, turned to its direction; between two perturbers it is the whole
two-point function. The defects add a term for each l and m to both.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx

from .._engine.branch import null_vectors
from .._numerics.balls import Interval, Rows, Scalar, precision
from .._numerics.matrices import inner, weighted_gram
from .._problem.defects import HYDROGENIC
from .._problem.geometry import Geometry, Vector
from .._problem.momenta import k_squared_at
from .._problem.problem import Problem, defect, highest_defect
from .._special.coulomb_pair import Table
from .._special.coulomb_table import LoneTable
from .._special.harmonics import Harmonic
from .._special.ladder import Radial
from .._special.radial_series import TABLE_BITS, WORKING_BITS, RadialTable
from .._theory.atom import AtomicLevel, rydberg_series
from .._theory.channels import OpenChannels
from .._theory.character import Character, highest_open
from .._theory.dipole import moment
from .._theory.energy import Energy
from .._theory.exact_places import exact_places
from .._theory.green import coulomb_term, defect_terms, emitted
from .._theory.partial_waves import angular_rank, local, manifold_rank, on_sphere, ring_rank, seen
from .._theory.point import CoulombWaves
from .._theory.point_group import PointGroup
from .._theory.radial import shifted
from .._theory.scalar_wave import ScalarWave, Source
from .._theory.scattering import active_waves
from .._theory.shell_character import PartialWave, shell_character
from .._theory.site import Site
from .._theory.two_point import Separation, two_point
from .._theory.two_point_dipole import between
from .molecule import LevelStates, Molecule, Scatterer

_MANY_DISTANCES = 40
_MAX_ROWS = 320
"""The channels times the degree of the number field, for which an exact rank is affordable."""
_FEW_STATES = 40
"""With this many states for each channel, a manifold is taken to reach all of them."""


class _Layout:
    """The geometry at one value of the coordinate, as balls or series."""

    def __init__(self, geometry: Geometry, x: Scalar) -> None:
        self.radii, self.directions = geometry.radii(x), geometry.directions(x)
        places = list(zip(self.radii, self.directions, strict=True))
        self.separations = {
            (i, j): Separation.of(*places[i], *places[j])
            for j, i in combinations(range(geometry.count), 2)
        }
        self.harmonics = lru_cache(maxsize=4)(self._harmonics)

    def _harmonics(self, top: int) -> list[list[list[Harmonic]]]:
        return [on_sphere(top, n) for n in self.directions]


@lru_cache(maxsize=16)
def _point_group(geometry: Geometry, channels: tuple[tuple[int, int], ...]) -> PointGroup:
    """That which holds all along the coordinate."""
    ordinary = {"R": ("1013.7", "1291.3"), "angle": ("71.3", "113.9"), "scale": ("1",)}
    places = [geometry.rough_positions(Fraction(x)) for x in ordinary[geometry.coordinate]]
    return PointGroup(places, channels)


class Polyatomic(Molecule):
    """The perturbers are those of `geometry`, at the value x of its coordinate."""

    takes_arrays = False

    def __init__(self, problem: Problem, window: Interval, x: Fraction, geometry: Geometry) -> None:
        super().__init__(problem, window, x)
        self.geometry, self._least = geometry, geometry.least_distances(x)
        waves, everyone = active_waves(problem, 0).items(), range(geometry.count)
        given = (Scatterer(wave, L, i) for i in everyone for L, wave in waves)
        self.scatterers = list(filter(self.scatters, given))
        self.waves = [i for i, s in enumerate(self.scatterers) for _ in range(2 * s.L + 1)]
        self.channels = [
            (s.perturber, c) for s in self.scatterers for c in ((1, 2, 3) if s.L else (0,))
        ]
        """For each row: its perturber, and 0 for the S wave or the axis of the P wave."""
        self._parts = [[c for j, c in self.channels if j == i] for i in everyone]
        self._gradients = any(s.L for s in self.scatterers)
        self.shares_cells = geometry.count**2 > _MANY_DISTANCES
        by_l = enumerate(map(rydberg_series, problem.quantum_defects))
        self._shifted = [(l, series, None) for l, series in by_l if not series.hydrogenic]
        series = [rydberg_series(HYDROGENIC), *(series for _, series, _ in self._shifted)]
        self._set_atom(series, highest_defect(problem), 2 * max(self._least))
        self._layouts: dict[int, _Layout] = {}
        self._manifold_ranks: dict[int, int] = {}

    def distances(self, x: Scalar) -> list[Scalar]:
        return self.geometry.radii(x)

    def least_distance(self, perturber: int) -> Fraction:
        return self._least[perturber]

    def _layout(self, x: Scalar = None) -> _Layout:
        """For a series, a new one. For a ball, that of the present geometry."""
        if x is not None and not isinstance(x, arb):
            return _Layout(self.geometry, x)
        if (bits := max(WORKING_BITS, 128 * (ctx.prec // 128 + 2))) not in self._layouts:
            with precision(bits):
                self._layouts[bits] = layout = _Layout(self.geometry, self.x())
                layout.harmonics(self._top)
        return self._layouts[bits]

    @property
    def _top(self) -> int:
        return max((l for l, _, _ in self._shifted), default=0)

    def _key(self, i: int, j: int) -> int:
        """Names a of two perturbers to an energy; b is next. A perturber's own r is its index."""
        return self.geometry.count + i * (i - 1) + 2 * j

    def tables(self, lower: Fraction, upper: Fraction) -> dict[int, Table]:
        if self.shares_cells:
            return {}
        with precision(TABLE_BITS):
            layout = self._layout()
        radii = dict(enumerate(layout.radii))
        for pair, x in layout.separations.items():
            radii |= {self._key(*pair): x.a, self._key(*pair) + 1: x.b}
        return {key: LoneTable(lower, upper, r) for key, r in radii.items()}

    def energies(self, nu: arb, panel: Interval | None = None) -> list[Energy]:
        (tables,) = self._panel_tables(panel)
        return [Energy(nu, tables, RadialTable(nu, ctx.prec) if self.shares_cells else None)]

    def green_rows(self, energies: Sequence[Energy | None], x: Scalar) -> Rows:
        (energy,), layout = energies, self._layout(x)
        assert energy is not None
        weights, vectors = self._defect_terms(energy, layout)
        rows = weighted_gram(list(weights.values()), vectors, len(self.waves))
        if energy.cosecant is not None:
            blocks = {
                (i, i): self._own_block(energy, layout, i) for i in range(self.geometry.count)
            }
            for pair, separation in layout.separations.items():
                blocks[pair] = two_point(energy, separation, self._key(*pair), self._gradients)
            for a, (i, c) in enumerate(self.channels):
                for b, (j, d) in enumerate(self.channels[: a + 1]):
                    rows[a][b] = rows[b][a] = rows[a][b] + blocks[i, j][c][d]
        return rows

    def _own_block(self, energy: Energy, layout: _Layout, i: int) -> Rows:
        r, n = layout.radii[i], layout.directions[i]
        k2, pair = k_squared_at(r, energy.value), energy.coulomb(r, i)
        if not self._gradients:
            return coulomb_term(energy, Site(0, (0,), r, k2), pair)
        (value, mixed), (_, along) = coulomb_term(energy, Site(0, (0, 1), r, k2), pair)
        ((across,),) = coulomb_term(energy, Site(1, (1,), r, k2), pair)
        rows = [[mixed * p, *((along - across) * p * q for q in n)] for p in n]
        for c, row in enumerate(rows, start=1):
            row[c] += across
        return [[value, *(row[0] for row in rows)], *rows]

    def _seen(self, layout: _Layout, top: int, l: int, i: int, radial: Radial) -> Rows:
        harmonics, n = layout.harmonics(top)[i][l], layout.directions[i]
        return seen(harmonics, n, local(layout.radii[i], radial), self._parts[i])

    def _defect_terms(
        self, energy: Energy, layout: _Layout, terms: Any = defect_terms
    ) -> tuple[dict[tuple[int, int], Scalar], Rows]:
        """A weight and a vector over the channels, for each l with a defect and each m."""
        weights: dict[tuple[int, int], Scalar] = {}
        vectors: dict[tuple[int, int], list[Scalar]] = {}
        for i, r in enumerate(layout.radii if self._shifted else ()):
            for l, _, weight, radial in terms(energy, r, energy.coulomb(r, i), self._shifted):
                for m, part in enumerate(self._seen(layout, self._top, l, i, radial), start=-l):
                    weights[l, m] = weight
                    vectors.setdefault((l, m), []).extend(part)
        return weights, list(vectors.values())

    def scalar_waves(self, energies: Sequence[Energy], x: Sequence[arb]) -> list[ScalarWave]:
        weights, vectors = self._defect_terms(energies[0], self._layout(), emitted)
        betas = {key: w * inner(v, x) for (key, w), v in zip(weights.items(), vectors, strict=True)}
        names = (Source(i, min(c, 1), (0, 1, -1, 0)[c]) for i, c in self.channels)
        return [ScalarWave(0, dict(zip(names, x, strict=True)), betas)]

    def moment(self, energies: Sequence[Energy], waves: Sequence[ScalarWave]) -> list[arb]:
        (energy,), (wave,), places = energies, waves, self.positions()

        def of_pair(i: int, j: int, *sources: Sequence[arb]) -> list[arb]:
            separation = self._layout().separations[i, j]
            return between(energy, separation, self._key(i, j), (places[i], places[j]), sources)

        return moment(energy, wave, places, of_pair)

    def positions(self) -> list[Vector]:
        layout = self._layout()
        return [
            (r * x, r * y, r * z)
            for r, (x, y, z) in zip(layout.radii, layout.directions, strict=True)
        ]

    def count_states(self, level: AtomicLevel) -> tuple[int, int]:
        ls = [l for l, series, _ in self._shifted if series is level.series]
        if level.series.hydrogenic:
            ls = sorted(set(range(level.n)) - {l for l, _, _ in self._shifted})
        return sum(2 * l + 1 for l in ls), self._rank(level, ls) if ls and self.waves else 0

    def _rank(self, level: AtomicLevel, ls: list[int]) -> int:
        """Never too small. It is exact unless a manifold falls short of `_most_coupled` in a
        geometry that has no `exact_places`.
        """
        most = self._most_coupled(ls)
        if not level.series.hydrogenic or sum(2 * l + 1 for l in ls) > _FEW_STATES * most:
            return most
        if level.n not in self._manifold_ranks:
            places = exact_places(self.geometry, self.parameter, _MAX_ROWS // len(self.waves))
            if places is not None and self._apparent_rank(level) < most:
                most = manifold_rank(level.n, ls, places, self._parts)
            self._manifold_ranks[level.n] = most
        return self._manifold_ranks[level.n]

    def _apparent_rank(self, level: AtomicLevel) -> int:
        """From the residue in doubles. It only decides whether exact arithmetic is worth trying."""
        with precision(WORKING_BITS):
            residue = self.residue(LevelStates(level, 0, 0)).tolist()
            scales = [row[i].rsqrt() if row[i] > 0 else 0 for i, row in enumerate(residue)]
            rows = [
                [float(x * a * b) for x, b in zip(row, scales, strict=True)]
                for row, a in zip(residue, scales, strict=True)
            ]
        return int((np.linalg.eigvalsh(np.nan_to_num(rows)) > 1e-12).sum())

    def _most_coupled(self, ls: list[int]) -> int:
        """What the directions alone allow, of the states with these l."""
        geometry, size = self.geometry, len(self.waves)
        if geometry.shape == "ring":
            if len(set(geometry.squares(self.parameter))) == 1:
                return ring_rank(ls, geometry.count, self._parts[0])
            components = range(4 if self._gradients else 1)
            return min(size, sum(ring_rank([l], geometry.count, components) for l in ls))
        # The rank of one l is the same at every angle of the bent shape but 180 degrees.
        vectors = geometry.rational_directions(self.parameter) or [(3, 0, 4), (-3, 0, 4)]
        pairs = zip(vectors, self._parts, strict=True)
        along, gradients = zip(*dict.fromkeys((v, 3 in x) for v, x in pairs if x), strict=True)
        total = 0
        for l in ls:
            if (total := total + angular_rank(l, along, gradients)) >= size:
                return size
        return total

    def projectors(self) -> dict[str, Any]:
        return _point_group(self.geometry, tuple(self.channels)).projectors

    def _partial_waves(self, energy: Energy, top: int) -> list[PartialWave]:
        layout, waves = self._layout(), []
        coulomb = [
            CoulombWaves(energy.value, energy.nu, r, energy.coulomb(r, i), top)
            for i, r in enumerate(layout.radii)
        ]
        for l in range(top + 1):
            mu = defect(self.problem, l).evaluator()(energy.inverse_nu2)
            regular = [shifted(x, l, *mu.sin_cos_pi()) for x in coulomb]
            decaying = [(x.w[l][0] / energy.cosecant, x.w[l][1] / energy.cosecant) for x in coulomb]
            F, d = (
                [arb_mat(self._seen(layout, top, l, i, y)) for i, y in enumerate(radials)]
                for radials in (regular, decaying)
            )
            waves.append(PartialWave(l, mu, F, d))
        return waves

    def character(self, nu: arb, count: int, panel: Interval | None = None) -> Character | None:
        if (top := highest_open(nu)) is None:
            return None
        energies = self.energies(nu)  # Its tables serve one geometry, and would not pay.
        vectors = null_vectors(self, nu, arb_mat(self.green_rows(energies, None)), count)
        waves, radii = self._partial_waves(energies[0], top), self._layout().radii
        order = sorted(range(len(radii)), key=self.geometry.squares(self.parameter).__getitem__)
        found = shell_character(self.problem, nu, waves, radii, order, self.channels, vectors)
        names = "+".join(self.symmetries(vectors.mid()) or ())
        return replace(found, label=",".join(filter(None, [found.label, names])))

    def open_channels(self, nu: arb) -> OpenChannels:
        waves = self._partial_waves(self.energies(nu)[0], highest_open(nu) or 0)
        names = [f"l={x.l} m={m}" for x in waves for m in range(-x.l, x.l + 1)]
        rows = [
            [y for part in row for y in part]
            for x in waves
            for row in zip(*(part.tolist() for part in x.regular), strict=True)
        ]
        mus = [x.mu for x in waves for _ in range(2 * x.l + 1)]
        return OpenChannels(names, [nu] * len(names), mus, arb_mat(rows))
