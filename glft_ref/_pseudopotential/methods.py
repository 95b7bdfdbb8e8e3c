"""The rival methods: the Fermi-Omont pseudopotential, in double precision and not certified.

    V = 2π a_S(k) δ(r - R) + 6π a_P³(k) δ(r - R) ∇⃖·∇⃗

with k taken at a fixed reference energy. It is diagonalized in a few manifolds, or taken to first
order, eq:ptpot.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import floor
from typing import Any, ClassVar

import numpy as np
from flint import arb

from .._errors import InputError
from .._numerics.balls import precision
from .._problem.defects import Defect
from .._problem.exact import Number, exact, text, whole
from .._problem.momenta import Momenta, k_squared
from .._problem.problem import (
    Problem,
    ProblemLike,
    as_problem,
    check_defects,
    check_momentum,
    defect,
)
from .._problem.units import ENERGY_UNITS
from .._result import Result, Table
from .._roots.energies import ion_atom_energy, zero_energy
from .._roots.results import headline, zero_label
from .._roots.settings import Settings, exact_settings
from .._special import doubles
from .._special.doubles import Array
from .._sweeps.grid import grid_text, read_R_grid
from .._theory.scattering import active_waves, cot_delta
from .._theory.site import Site, angular_weight

MAX_N = 200
MAX_MANIFOLDS = 20


def strengths(problem: Problem, m: int, nu: float, R: Array) -> Array:
    """2π a_S, 6π a_P³ and the like, a column for each wave, with k at the energy -1/(2ν²)."""
    waves, k2 = active_waves(problem, m), k_squared(R, nu)
    check_momentum(problem, Fraction(k2.max()), Fraction(R.min()), m)
    result = np.zeros((len(R), len(waves)))
    with precision(80):
        for i, x in enumerate(k2):
            for j, (L, wave) in enumerate(waves.items()):
                n, d = cot_delta(wave, L, m, arb(x))
                result[i, j] = -float(d) / (float(n) or 1e-300)
    return result


def atomic_state(
    problem: Problem, mu: Defect, n: int, l: int, m: int, R: Array
) -> tuple[float, Array]:
    """ν of a normalized state, and what each wave sees of it at each R."""
    nu = float(mu.level(n, 64)[0])
    if mu.reduced():
        # Energy normalization, times the square root of the spacing of the levels.
        s_wave = doubles.decaying(nu, float(R.min()), float(R.max()) * 1.001)(R)
        u, du = np.array(doubles.raised(l, nu, R, *s_wave)) / np.sqrt(nu**3 * (1 + mu.slope(nu)))
    else:
        u, du = doubles.hydrogen(round(nu), l, R)
    local = Site(m, list(active_waves(problem, m)), R, k_squared(R, nu)).local(l, (u, du))
    return nu, np.reshape(local, (-1, len(R))).T * np.sqrt(float(angular_weight(l, m)) / np.pi)


def _basis(problem: Problem, m: int, manifold: int, R: Array) -> list[tuple[float, Array]]:
    """One state of each l, with ν from manifold - 0.8 to manifold + 0.2."""
    top = manifold + Fraction(1, 5)
    series = [(l, defect(problem, l)) for l in range(m, manifold)]
    return [atomic_state(problem, mu, floor(top + mu.at(top)), l, m, R) for l, mu in series]


def _eigenvalues(basis: list[tuple[float, Array]], strength: Array) -> Array:
    energies = np.array([-0.5 / nu**2 for nu, _ in basis])
    waves, centre = np.stack([wave for _, wave in basis], axis=1), energies.mean()
    matrices = (
        np.diag(energies - centre) + (v * s) @ v.T for v, s in zip(waves, strength, strict=True)
    )
    return np.array([np.linalg.eigvalsh(matrix) for matrix in matrices]) + centre


@dataclass(frozen=True, repr=False, eq=False)
class Approximation(Result):
    """Uncertified curves: `energies[i]` are the electronic energies at `R[i]`, in hartree."""

    problem: Problem
    settings: Settings
    options: dict[str, Any]
    R: tuple[Fraction, ...]
    energies: tuple[Array, ...]

    def pairs(self) -> list[tuple[Fraction, float]]:
        """(R, ν) for each level, as `compare` takes them."""
        return [
            (R, float(-2 * e) ** -0.5)
            for R, row in zip(self.R, self.energies, strict=True)
            for e in row
        ]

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
            | self.options
        )

    def data(self) -> dict[str, Any]:
        rows = [dict(zip(("R", "nu", "shift"), row, strict=True)) for row in self.table().rows]
        return {"certified": False, "levels": rows}

    def _table(self) -> Table:
        rows = [[text(R), f"{nu:.13g}", f"{self.shift(R, nu):.8g}"] for R, nu in self.pairs()]
        method = self.kind.replace("_", " ")
        note = f"NOT CERTIFIED: {method}, in doubles. Shifts are from {zero_label(self.settings)}."
        title = f"{headline(self.problem, self.settings)}, by the pseudopotential"
        return Table(title, ["R", "nu", f"shift_{self.settings.unit}"], rows, [note])


class Diagonalization(Approximation):
    kind: ClassVar[str] = "diagonalization"


class FirstOrder(Approximation):
    kind: ClassVar[str] = "first_order"


def _prepare(
    problem: ProblemLike, R: Any, options: dict[str, Any]
) -> tuple[Problem, Settings, list[Fraction], Array]:
    problem = as_problem(problem)
    settings = exact_settings(problem, options)
    if settings.nu[1] > MAX_N + 1:
        raise InputError(f"nu: doubles overflow beyond n = {MAX_N}; use `curves` there")
    grid = read_R_grid(problem, settings, R)
    return problem, settings, grid, np.array(grid, dtype=float)


def _in_window(settings: Settings, rows: Array) -> tuple[Array, ...]:
    lower, upper = (-0.5 / float(nu) ** 2 for nu in settings.nu)
    return tuple(np.sort(row[(lower <= row) & (row <= upper)]) for row in rows)


def diagonalization(
    problem: ProblemLike,
    R: Any,
    *,
    below: Number = 2,
    above: Number = 1,
    k_reference: Number = None,
    **options: Any,
) -> Diagonalization:
    """Curves from diagonalizing the Fermi-Omont pseudopotential. They are not certified.

    The basis is the highest manifold n of the window, `below` manifolds under it and `above` over
    it, each with its low-l states. k² = 2/R - 1/k_reference², by default with k_reference = n.
    The window, symmetry, zero, unit and polarization are as for `curves`.
    """
    problem, settings, grid, radii = _prepare(problem, R, options)
    n = floor(settings.nu[1] + Fraction(4, 5) - Fraction(1, 10**9))
    below, above = (
        whole(below, "below", 0, min(MAX_MANIFOLDS, n - 2)),
        whole(above, "above", 0, MAX_MANIFOLDS),
    )
    reference = Fraction(n) if k_reference is None else exact(k_reference, "k_reference")
    if not 1 <= reference <= 10**6:
        raise InputError("k_reference: must be a principal quantum number, like 30 or 29.5")
    check_defects(problem, n - below - Fraction(4, 5))
    basis = [
        x for j in range(n - below, n + above + 1) for x in _basis(problem, settings.m, j, radii)
    ]
    rows = _eigenvalues(basis, strengths(problem, settings.m, float(reference), radii))
    request = {"below": below, "above": above, "k_reference": text(reference)}
    return Diagonalization(problem, settings, request, tuple(grid), _in_window(settings, rows))


def first_order(problem: ProblemLike, R: Any, **options: Any) -> FirstOrder:
    """Curves from first-order perturbation theory, eq:ptpot. They are not certified.

    Each atomic level is treated alone, degenerate ones together, with k at its own energy.
    """
    problem, settings, grid, radii = _prepare(problem, R, options)
    levels: dict[float, list[tuple[float, Array]]] = {}
    for l in range(settings.m, floor(settings.nu[1]) + 1):
        mu = defect(problem, l)
        for n in mu.principal_numbers(*settings.nu):
            if mu.level(n, 64)[0] > l:
                state = atomic_state(problem, mu, n, l, settings.m, radii)
                levels.setdefault(state[0], []).append(state)
    blocks = [
        _eigenvalues(x, strengths(problem, settings.m, nu, radii)) for nu, x in levels.items()
    ]
    rows = np.hstack([np.empty((len(grid), 0)), *blocks])
    return FirstOrder(problem, settings, {}, tuple(grid), _in_window(settings, rows))
