"""A dimer with the spins s₁ of the Rydberg electron, and s₂ and I of the perturber.

The perturber has H = A I·s₂, with I the `nuclear_spin` and A `hyperfine_mhz` (default 0), and so
the thresholds E_F = A [F(F+1) - I(I+1) - 3/4]/2. E = -1/(2ν²) is counted from their centroid.
All channels share k² = 2(E - E_ref) + 2/R, where E_ref is the centroid, or the E_F that
`k_threshold` names. The projection Ω = M + m₁ + m₂ + m_I is conserved.

The phase shifts are diagonal in |(L S) J M_J, m_I⟩, with S = s₁ + s₂, and T is written there.
𝒢 is computed in |L M, m₁, F M_F⟩, where it is diagonal in F, M_F and m_j = M + m₁, and is taken at
the energy E - E_F.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from . import counting, inputs, phases
from .angular import clebsch_gordan
from .atom import Atom
from .inputs import Problem, Series
from .molecule import Channel, Molecule
from .numbers import Context, Exact, Number, Rows
from .table import HARTREE

_HALF = Fraction(1, 2)
_TERMS = ("1S0", "3S1", "1P1", "3P0", "3P1", "3P2")

Defects = dict[tuple[int, Fraction], Series]


class Coupled(NamedTuple):
    """|(L S) J M_J, m_I⟩."""

    L: int
    S: int
    J: int
    M_J: int
    m_I: Fraction


class Orbital(NamedTuple):
    """|L M, m₁⟩."""

    L: int
    M: int
    m_1: Fraction


def count(problem: Problem, R: Exact, omega: Exact, lower: Exact, upper: Exact) -> int:
    """The number of perturbed roots of one Ω between ν = `lower` and `upper`, with multiplicity.

    `counting.count` gives the method and its limits.
    """
    if problem.get("nuclear_spin") is None:
        raise ValueError("a problem with spins needs a nuclear_spin")
    r, I, Omega = inputs.distance(R), Fraction(problem["nuclear_spin"]), Fraction(omega)
    if I < 0 or (2 * I).denominator > 1 or (Omega - I).denominator > 1:
        raise ValueError("nuclear_spin must be 0, 1/2, 1, ..., and omega an integer away from it")
    A = Fraction(problem.get("hyperfine_mhz") or 0) / Fraction(HARTREE["MHz"])
    Fs = [F for F in (I - _HALF, I + _HALF) if F >= 0]
    thresholds = {F: A * (F * (F + 1) - I * (I + 1) - Fraction(3, 4)) / 2 for F in Fs}
    E_ref = _reference(problem.get("k_threshold"), thresholds)

    states, channels = [], []
    for term, wave in phases.named_waves(problem, _TERMS).items():
        L, S, J = "SP".index(term[1]), int(term[0]) // 2, int(term[2])
        for M_J in range(-J, J + 1):
            if abs(Omega - M_J) <= I:
                states.append(Coupled(L, S, J, M_J, Omega - M_J))
                channels.append(Channel(wave, L, r**2, E_ref))
    defects = inputs.defects_by_j(problem)

    def green(atoms: Sequence[Atom]) -> Rows:
        return _green_matrix(dict(zip(Fs, atoms, strict=True)), defects, r, I, states)

    by_l = [(l, series) for (l, _), series in defects.items()]
    return counting.count(Molecule(channels, by_l, green, list(thresholds.values())), lower, upper)


def _reference(choice: Exact | None, thresholds: dict[Fraction, Fraction]) -> Fraction:
    """E_ref."""
    if choice is None or choice == "centroid":
        return Fraction(0)
    if Fraction(choice) not in thresholds:
        raise ValueError(f"k_threshold must be 'centroid' or F = I ± 1/2, not {choice}")
    return thresholds[Fraction(choice)]


def _green_matrix(
    atoms: dict[Fraction, Atom], defects: Defects, R: Fraction, I: Fraction, states: list[Coupled]
) -> Rows:
    """𝒢 = Σ_{F, m_j} Cᵀ 𝒢(F, m_j) C, with C the overlaps of the two bases."""
    green: Rows = [[0] * len(states) for _ in states]
    for F, atom in atoms.items():
        for orbitals, block in _blocks(atom, defects, R):
            ctx = atom.ctx
            C = [[_overlap(ctx, x, F, I, state) for x in orbitals] for state in states]
            coupled = [a for a, column in enumerate(C) if any(column)]
            for position, a in enumerate(coupled):
                row = [ctx.fdot(elements, C[a]) for elements in block]
                for b in coupled[position:]:
                    green[a][b] = green[b][a] = green[a][b] + ctx.fdot(row, C[b])
    return green


def _blocks(atom: Atom, defects: Defects, R: Fraction) -> list[tuple[list[Orbital], Rows]]:
    """The states of each m_j, and 𝒢 between them.

    The Coulomb part is diagonal in M. A series (l, j) adds its term with ⟨l M, ½ m₁ | j⟩ Y_lM in
    place of Y_lm.
    """
    coulomb = [atom.regular_part(R, m, 1) for m in (0, 1)]
    amplitudes = cache(lambda l, m: atom.amplitudes(R, l, m, 1))
    every = [Orbital(L, M, m) for L in (0, 1) for M in range(-L, L + 1) for m in (-_HALF, _HALF)]
    blocks = []
    for m_j in (-3 * _HALF, -_HALF, _HALF, 3 * _HALF):
        orbitals = [x for x in every if x.M + x.m_1 == m_j]
        block = [
            [coulomb[abs(x.M)][x.L, y.L] if x.M == y.M else 0 for y in orbitals] for x in orbitals
        ]
        for (l, j), series in defects.items():
            v = [
                clebsch_gordan(atom.ctx, l, M, _HALF, m_1, j) * amplitudes(l, abs(M))[L]
                for L, M, m_1 in orbitals
            ]
            weight = atom.weight(l, series)
            for a, b in product(range(len(v)), repeat=2):
                block[a][b] += weight * v[a] * v[b]
        blocks.append((orbitals, block))
    return blocks


def _overlap(ctx: Context, orbital: Orbital, F: Fraction, I: Fraction, state: Coupled) -> Number:
    """⟨L M, m₁, F M_F | (L S) J M_J, m_I⟩, with m₂ and M_F fixed by Ω. It is

    ⟨½ m₁, ½ m₂ | S⟩ ⟨L M, S M_S | J⟩ ⟨I m_I, ½ m₂ | F⟩.
    """
    L, M, m_1 = orbital
    if L != state.L or abs(m_2 := state.M_J - M - m_1) != _HALF:
        return 0
    return (
        clebsch_gordan(ctx, _HALF, m_1, _HALF, m_2, state.S)
        * clebsch_gordan(ctx, L, M, state.S, state.M_J - M, state.J)
        * clebsch_gordan(ctx, I, state.m_I, _HALF, m_2, F)
    )
