"""The atomic states in a range of ν, and the pseudopotential between them.

At the i-th value of the coordinate, H = diag(energies) + v diag(s) vᵀ, where v = `vectors(i)` has a
row for each state and a column for each scattering channel, and s = `strengths(nu)[i]`.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import floor
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Array
from .._numerics.balls import Interval, precision
from .._problem.defects import Defect, j_values
from .._problem.problem import Problem, defect, hyperfine, waves
from .._roots.settings import Settings
from .._theory.recoupling import orbital_share, recoupling
from .dimer import Radial, on_axis, radial_function, strengths
from .sphere import real_harmonics


class Shell(NamedTuple):
    """The states with one radial function. ν counts from their own threshold."""

    n: int
    l: int
    j: Fraction | None
    nu: float
    mu: Defect


class BasisState(NamedTuple):
    """Without spins, m is that of a real harmonic. With them it is m_j, and M_F = Ω - m."""

    shell: Shell
    m: int | Fraction
    F: Fraction | None = None


def _shells(problem: Problem, least_l: int, lower: Fraction, upper: Fraction) -> Iterator[Shell]:
    for l in range(least_l, floor(upper) + 1):
        for j in [None] if problem.nuclear_spin is None else j_values(l):
            mu = defect(problem, l, j)
            for n in mu.principal_numbers(lower, upper):
                if (nu := mu.level(n, 64)[0]) > l:
                    yield Shell(n, l, j, float(nu), mu)


class Basis:
    """`states` and their `energies` in hartree. `atomic_basis` makes the right kind.

    `distances` has a row for each value of the coordinate and a column for each perturber.
    If the atom's electron has the reduced `mass` μ, then ψ(r) becomes √μ³ ψ(μr), with the same k
    and scattering lengths, and all energies are in units of μ hartree.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        span: Interval,
        grid: Sequence[Fraction],
        mass: float = 1,
    ) -> None:
        self.problem, self.settings, self.grid = problem, settings, grid
        self.distances = np.array([settings.distances(x) for x in grid], dtype=float)
        self._mass, self._r = mass, self.distances * mass
        self.shells = list(_shells(problem, settings.m, *span))
        self.states = [state for shell in self.shells for state in self._states(shell)]
        structure = hyperfine(problem)
        offsets = {F: float(x) for F, x in structure.thresholds.items()} if structure else {}
        self.energies = np.array(
            [-0.5 / x.shell.nu**2 + (0 if x.F is None else offsets[x.F]) for x in self.states]
        )

    @cached_property
    def radial(self) -> list[Radial]:
        """Of each shell, at `distances`."""
        known: dict[tuple[float, int], Radial] = {}
        for _, l, _, nu, mu in self.shells:
            if (nu, l) not in known:
                known[nu, l] = radial_function(mu, nu, l, self._r)
        return [known[x.nu, x.l] for x in self.shells]

    def strengths(self, nu: float) -> Array:
        """A row for each value of the coordinate, with k at the energy -1/(2ν²)."""
        by_wave = strengths(self.problem, self.settings.m, nu, self.distances.ravel())
        by_wave *= [
            self._mass ** (2 * L + 2) for L, _ in waves(self.problem, self.settings.m).values()
        ]
        return by_wave[:, self._waves()].reshape(len(self.grid), -1)

    def vectors(self, i: int) -> Array:
        """What each channel sees of each state, at `grid[i]`."""
        raise NotImplementedError

    def _states(self, shell: Shell) -> list[BasisState]:
        raise NotImplementedError

    def _waves(self) -> list[int]:
        """For each channel of one perturber, the index of its phase shift."""
        raise NotImplementedError

    def _on_axis(self, Ls: list[int], m: int) -> Array:
        """By the value of R, the shell and L."""
        R = self._r[:, 0]
        seen = [
            on_axis(Ls, x.nu, x.l, m, R, (u[:, 0], du[:, 0]))
            for x, (u, du) in zip(self.shells, self.radial, strict=True)
        ]
        return np.stack(seen, axis=1)


class DimerBasis(Basis):
    """One m. The channels are the waves S, P and D."""

    def _states(self, shell: Shell) -> list[BasisState]:
        return [BasisState(shell, self.settings.m)]

    def _waves(self) -> list[int]:
        return list(range(len(waves(self.problem, self.settings.m))))

    @cached_property
    def _seen(self) -> Array:
        m = self.settings.m
        return self._on_axis([L for L, _ in waves(self.problem, m).values()], m)

    def vectors(self, i: int) -> Array:
        return self._seen[i]


class SpinBasis(Basis):
    """|n l j m_j, F M_F⟩ with one Ω. The channels are those of `recoupling`."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        span: Interval,
        grid: Sequence[Fraction],
        mass: float = 1,
    ) -> None:
        assert problem.nuclear_spin is not None and settings.omega is not None
        self._terms, self._omega = tuple(waves(problem)), settings.omega
        self.recoupling = recoupling(
            int(2 * problem.nuclear_spin), int(2 * self._omega), self._terms
        )
        super().__init__(problem, settings, span, grid, mass)

    def _states(self, shell: Shell) -> list[BasisState]:
        return [
            BasisState(shell, m_j, Fraction(F, 2))
            for F in self.recoupling.Fs
            for M_F in range(F, -F - 1, -2)
            if abs(m_j := self._omega - Fraction(M_F, 2)) <= (shell.j or 0)
        ]

    def _waves(self) -> list[int]:
        return [self._terms.index(x.term) for x in self.recoupling.channels]

    @cached_property
    def _factors(self) -> tuple[Array, list[int], Array]:
        """ψ, ∂zψ and ∂xψ of each shell; the shell of each state; and their share in a channel."""
        basis, shells = self.recoupling, {x: i for i, x in enumerate(self.shells)}
        blocks = {(x.F, x.m_j): x for x in basis.blocks}
        shares = np.zeros((len(self.states), 3, len(basis.channels)))
        with precision(80):
            turn = np.array(basis.matrix().tolist(), dtype=float).reshape(-1, basis.size)
            for share, (shell, m_j, F) in zip(shares, self.states, strict=True):
                if block := blocks.get((int(2 * (F or 0)), int(2 * m_j))):
                    for row, (L, M) in enumerate(block.rows, start=block.start):
                        orbit = orbital_share(shell.l, int(2 * (shell.j or 0)), M, block.m_j)
                        share[L + abs(M)] = float(orbit) * turn[:, row]
        seen = np.concatenate([self._on_axis([0, 1], 0), self._on_axis([1], 1)], axis=2)
        return seen, [shells[x.shell] for x in self.states], shares

    def vectors(self, i: int) -> Array:
        seen, shell, shares = self._factors
        return np.einsum("sa,sac->sc", seen[i][shell], shares)


class PolyatomicBasis(Basis):
    """Every m. The channels are 1, ∂x, ∂y and ∂z at each perturber in turn."""

    def _states(self, shell: Shell) -> list[BasisState]:
        return [BasisState(shell, m) for m in range(-shell.l, shell.l + 1)]

    def _waves(self) -> list[int]:
        given = enumerate(waves(self.problem).values())
        return [i for i, (L, _) in given for _ in range(2 * L + 1)]

    def vectors(self, i: int) -> Array:
        assert self.settings.geometry is not None
        r = self._r[i]
        directions = (
            self.settings.geometry.rough_positions(self.grid[i]) / self.distances[i, :, None]
        )
        harmonics = list(real_harmonics(self.shells[-1].l, directions))
        components = [c for L, _ in waves(self.problem).values() for c in ([0], [1, 2, 3])[L]]
        rows = []
        for shell, (u, du) in zip(self.shells, self.radial, strict=True):
            (Y, tangent), value = harmonics[shell.l], u[i] / r
            outward = (Y * (du[i] - value) / r)[..., None] * directions
            seen = np.dstack([Y * value, outward + tangent * (value / r)[:, None]])
            rows.append(seen[..., components].reshape(len(Y), -1))
        return np.concatenate(rows)


def atomic_basis(
    problem: Problem, settings: Settings, span: Interval, grid: Sequence[Fraction], mass: float = 1
) -> Basis:
    """All states of the symmetry of `settings` whose atomic ν lies in `span`, ends included."""
    if settings.geometry is not None:
        return PolyatomicBasis(problem, settings, span, grid, mass)
    return (DimerBasis if settings.omega is None else SpinBasis)(
        problem, settings, span, grid, mass
    )
