"""One perturber, with fine structure, singlet and triplet scattering, and hyperfine structure.

In the basis |L M, m₁, F M_F⟩ the Green's function is diagonal in F, M_F and m_j, and is taken at
ν_F. Its Coulomb part is diagonal in M too. Each series (l, j) adds its own defect term, with
⟨l M, ½ m₁ | j m_j⟩ Y_lM for Y_lm. `recoupling` turns that into the scattering channels.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from flint import arb, arb_mat

from .._engine.branch import null_vectors
from .._numerics.balls import Interval, Rows, Scalar
from .._numerics.matrices import add_square, inner
from .._problem.defects import HYDROGENIC
from .._problem.momenta import k_squared_at
from .._problem.problem import Problem, all_defects, highest_defect, hyperfine, k_origin, waves
from .._special.ladder import Radial
from .._theory.atom import AtomicLevel, rydberg_series
from .._theory.channels import OpenChannels
from .._theory.character import Character, highest_open
from .._theory.energy import Energy
from .._theory.green import coulomb_term, defect_terms, emitted
from .._theory.point import CoulombWaves
from .._theory.radial import shifted
from .._theory.recoupling import orbital_share, recoupling
from .._theory.scalar_wave import ScalarWave, Source
from .._theory.site import Site
from .._theory.spin_character import SpinChannel, spin_character
from .._theory.spin_symmetry import depends_on_J, depends_on_j, symmetry_projectors
from .molecule import Molecule, Scatterer


class Sites(NamedTuple):
    """The perturber, for the waves with M = 0 and with |M| = 1."""

    along: Site
    across: Site

    @classmethod
    def at(cls, R: Scalar, energy: Scalar) -> "Sites":
        k2 = k_squared_at(R, energy)
        return cls(Site(0, (0, 1), R, k2), Site(1, (1,), R, k2))

    def vectors(self, l: int, j: int, radial: Radial) -> dict[int, list[Scalar]]:
        """A wave of (l, j) in the rows of a block, for m_j = 1/2 and 3/2; j and m_j are doubled.

        For -m_j it is the same, times (-1)^(l + 1/2 - j).
        """
        (value, slope), (across,) = (
            self.along.transform(l, radial),
            self.across.transform(l, radial),
        )
        up = orbital_share(l, j, 0, 1)
        return {
            1: [value * up, slope * up, across * orbital_share(l, j, 1, 1)],
            3: [across * orbital_share(l, j, 1, 3)],
        }


class SpinDimer(Molecule):
    """The channels are |(L S) J M_J, m_I⟩ with the projection `omega`."""

    def __init__(self, problem: Problem, window: Interval, R: Fraction, omega: Fraction) -> None:
        super().__init__(problem, window, R)
        structure = hyperfine(problem)
        assert structure is not None
        self.k_threshold = k_origin(problem)
        given = {name: Scatterer(wave, L) for name, (L, wave) in waves(problem).items()}
        terms = tuple(name for name, x in given.items() if self.scatters(x))
        self.basis = recoupling(int(2 * structure.nuclear_spin), int(2 * omega), terms)
        used = list(dict.fromkeys(channel.term for channel in self.basis.channels))
        self.scatterers = [given[name] for name in used]
        self.waves = [used.index(channel.term) for channel in self.basis.channels]
        self._Fs: dict[Fraction, tuple[int, ...]] = {}
        for F, threshold in structure.thresholds.items():
            self._Fs[threshold] = (*self._Fs.get(threshold, ()), int(2 * F))
        defects = [(l, int(2 * j), mu) for l, j, mu in all_defects(problem) if mu.reduced()]
        self._shifted = [[(l, rydberg_series(mu, x), j) for l, j, mu in defects] for x in self._Fs]
        self._blocks = [[b for b in self.basis.blocks if b.F in Fs] for Fs in self._Fs.values()]
        series = [rydberg_series(HYDROGENIC, x) for x in self._Fs]
        series += [x for shifted in self._shifted for _, x, _ in shifted]
        self._set_atom(series, highest_defect(problem), R)
        self._interactions = len(self._Fs) > 1, depends_on_j(problem), depends_on_J(problem)

    def green_rows(self, energies: Sequence[Energy | None], x: Scalar) -> Rows:
        zero = arb(0)
        rows = [[zero] * self.basis.size for _ in range(self.basis.size)]
        for energy, series, blocks in zip(energies, self._shifted, self._blocks, strict=True):
            if energy is None or not blocks:
                continue
            sites, pair = Sites.at(x, energy.value), energy.coulomb(x)
            (ss, ps), (across,) = (coulomb_term(energy, site, pair) for site in sites)
            by_m_j = {1: [[*ss, zero], [*ps, zero], [zero, zero, *across]], 3: [across[:]]}
            for l, j, weight, radial in defect_terms(energy, x, pair, series):
                for m_j, vector in sites.vectors(l, j, radial).items():
                    add_square(by_m_j[m_j], weight, vector)
            for block in blocks:
                for i, row in enumerate(by_m_j[abs(block.m_j)], start=block.start):
                    rows[i][block.start : block.start + len(row)] = row
        return rows

    def in_channels(self, green: arb_mat) -> arb_mat:
        turn = self.basis.matrix()
        return turn * green * turn.transpose()

    def scalar_waves(self, energies: Sequence[Energy], x: Sequence[arb]) -> list[ScalarWave]:
        """One for each F, M_F and m₁. Harmonics of order M are given as the real ones of |M|."""
        R, found = self.x(), []
        atomic = (arb_mat([list(x)]) * self.basis.matrix()).entries()
        for index, (energy, blocks) in enumerate(zip(energies, self._blocks, strict=True)):
            sites = Sites.at(R, energy.value)
            terms = emitted(energy, R, energy.coulomb(R), self._shifted[index])
            series = [(l, j, w, sites.vectors(l, j, u)) for l, j, w, u in terms]
            for block, m_1 in product(blocks, (-1, 1)):
                own, size = atomic[block.start :][: len(block.rows)], abs(block.m_j)
                M = (block.m_j - m_1) // 2
                sources = {
                    Source(0, L, abs(M)): y
                    for (L, row), y in zip(block.rows, own, strict=True)
                    if row == M
                }
                betas: dict[tuple[int, int], arb] = defaultdict(arb)
                for l, j, w, vectors in series:
                    if l >= abs(M) and j >= size:  # The signs for -m_j cancel in the product.
                        betas[l, abs(M)] += (
                            w * orbital_share(l, j, abs(M), size) * inner(vectors[size], own)
                        )
                found.append(ScalarWave(index, sources, betas, (block.F, block.M_F, m_1)))
        return found

    def count_states(self, level: AtomicLevel) -> tuple[int, int]:
        index, Fs = self.thresholds.index(level.series.threshold), self._Fs[level.series.threshold]
        members = [(l, j) for l, series, j in self._shifted[index] if series is level.series]
        if level.series.hydrogenic:
            taken = {(l, j) for l, _, j in self._shifted[index]}
            every = ((l, j) for l in range(level.n) for j in (2 * l - 1, 2 * l + 1))
            members = [x for x in every if x[1] > 0 and x not in taken]
        few = len({l for l, _ in members}) <= 2
        degeneracy = sum(self.basis.degeneracy(Fs, j) for _, j in members)
        return degeneracy, self.basis.rank(Fs, tuple(members) if few else None)

    def projectors(self) -> dict[str, Any]:
        return symmetry_projectors(self.basis, *self._interactions)

    def _channels(self, energies: Sequence[Energy], R: arb) -> Iterator[SpinChannel]:
        """The open channels that the perturber couples."""
        for energy, series, blocks in zip(energies, self._shifted, self._blocks, strict=True):
            top, sites = highest_open(energy.nu) or 0, Sites.at(R, energy.value)
            coulomb = CoulombWaves(energy.value, energy.nu, R, energy.coulomb(R), top)
            mus = {(l, j): x.mu(energy.inverse_nu2) for l, x, j in series}
            for l in range(top + 1):
                d = tuple(y / energy.cosecant for y in coulomb.w[l])
                for j in (2 * l - 1, 2 * l + 1)[not l :]:
                    mu = mus.get((l, j), arb(0))
                    F = shifted(coulomb, l, *mu.sin_cos_pi()) if (l, j) in mus else coulomb.f[l]
                    both = [sites.vectors(l, j, (y[0], y[1])) for y in (F, d)]
                    for block in blocks:
                        if abs(block.m_j) <= j:
                            vectors = (y[abs(block.m_j)] for y in both)
                            if block.m_j < 0 and j < 2 * l:
                                vectors = ([-z for z in y] for y in list(vectors))
                            yield SpinChannel(l, j, block, energy.nu, mu, *vectors)

    def character(self, nu: arb, count: int, panel: Interval | None = None) -> Character | None:
        energies, R = self.energies(nu, panel), self.x()
        if any(highest_open(energy.nu) is None for energy in energies):
            return None
        green = self.in_channels(arb_mat(self.green_rows(energies, R)))
        vectors = null_vectors(self, nu, green, count).transpose() * self.basis.matrix()
        channels = list(self._channels(energies, R))
        return spin_character(self.problem, self.basis, R, channels, vectors.tolist())

    def open_channels(self, nu: arb) -> OpenChannels:
        """Those with |m_j| ≤ 3/2. The others do not couple."""
        channels = sorted(self._channels(self.energies(nu), self.x()), key=lambda x: (x.l, x.j))
        rows = [[0] * self.basis.size for _ in channels]
        for row, x in zip(rows, channels, strict=True):
            row[x.block.start : x.block.start + len(x.regular)] = x.regular
        return OpenChannels(
            [x.name() for x in channels],
            [x.nu for x in channels],
            [x.mu for x in channels],
            arb_mat(rows) * self.basis.matrix().transpose(),
        )
