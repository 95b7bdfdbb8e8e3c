"""What a dimer conserves besides Ω. Curves that differ in it truly cross.

Three interactions act on the spins: the hyperfine structure, the dependence of the defects on j,
and that of the ³P phase shifts on J. Each one that is absent leaves more conserved:

    hyperfine   j     J       conserved
    yes         one or both   at Ω = 0, the reflection in a plane through the axis: 0+ or 0-
    yes         no    no      |M|, and the sum K of all three spins
    no          yes   either  |M_J|, and the reflection for M_J = 0
    no          no    yes     those, and S
    no          no    no      |M| and S
"""

from functools import lru_cache
from typing import Any

import numpy as np

from .._numerics.balls import precision
from .._problem.problem import Problem, all_defects, waves
from .._problem.record import per_object
from .angular import clebsch_gordan
from .recoupling import Recoupling
from .spin_character import half

Projectors = dict[str, Any]


@per_object
def depends_on_j(problem: Problem) -> bool:
    """Whether any l has two different series."""
    series = {(l, mu.reduced()) for l, _, mu in all_defects(problem)}
    return len(series) > len(problem.quantum_defects)


@per_object
def depends_on_J(problem: Problem) -> bool:
    """Whether the three ³P terms differ."""
    given = {name: x.to_dict() | {"source": None} for name, (_, x) in waves(problem).items()}
    return not given.get("3P0") == given.get("3P1") == given.get("3P2")


def _diagonal(names: list[str]) -> Projectors:
    return {name: np.diag([float(x == name) for x in names]) for name in sorted(set(names))}


def _from_atomic(basis: Recoupling, projectors: Projectors) -> Projectors:
    turn = np.array(basis.matrix().tolist(), dtype=float)
    return {name: turn @ x @ turn.T for name, x in projectors.items()}


def _by_M(basis: Recoupling) -> Projectors:
    names = [f"|M|={abs(M)}" for block in basis.blocks for _, M in block.rows]
    return _from_atomic(basis, _diagonal(names))


def _by_K(basis: Recoupling) -> Projectors:
    """K = F + s₁, for each L, M and F."""
    rows = [(L, M, block) for block in basis.blocks for L, M in block.rows]
    same = np.array([[(*y[:2], y[2].F) == (L, M, x.F) for y in rows] for L, M, x in rows])
    found = {}
    for K in (K for K in (basis.I - 2, basis.I, basis.I + 2) if K >= 0):
        shares = [float(clebsch_gordan(x.F, x.M_F, 1, x.m_j - 2 * M, K)) for _, M, x in rows]
        found[f"K={half(K)}"] = same * np.outer(shares, shares)
    return _from_atomic(basis, found)


def _by_reflection(basis: Recoupling) -> Projectors:
    channels = basis.channels
    mirror = np.zeros((len(channels), len(channels)))
    for i, x in enumerate(channels):
        mirror[i, channels.index(x._replace(M_J=-x.M_J))] = (-1) ** (x.L + (x.J + basis.I) // 2)
    return {name: (np.eye(len(mirror)) + s * mirror) / 2 for name, s in (("0+", 1), ("0-", -1))}


def _by_M_J(basis: Recoupling) -> Projectors:
    sizes = (abs(x.M_J) // 2 or "0" + "+-"[(x.L + x.J // 2) % 2] for x in basis.channels)
    return _diagonal([f"|M_J|={size}" for size in sizes])


def _jointly(first: Projectors, second: Projectors) -> Projectors:
    return {f"{a},{b}": x @ y for a, x in first.items() for b, y in second.items()}


@lru_cache(maxsize=64)
def symmetry_projectors(basis: Recoupling, hyperfine: bool, by_j: bool, by_J: bool) -> Projectors:
    """On each symmetry by its name, in the scattering channels, as arrays of doubles."""
    if not basis.channels:
        return {}
    by_S = _diagonal([f"S={x.S // 2}" for x in basis.channels])
    if not (by_j or by_J):
        with precision(64):
            return _jointly(_by_M(basis), _by_K(basis) if hyperfine else by_S)
    if not hyperfine:
        return _by_M_J(basis) if by_j else _jointly(_by_M_J(basis), by_S)
    return {} if basis.omega else _by_reflection(basis)
