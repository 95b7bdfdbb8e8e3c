"""Diagonalizing H = diag(energies) + v diag(s) vᵀ, in which v has few columns.

Of the states of one energy, only the combinations that span their rows of v are moved. So a
manifold of n² states costs no more than one with a state for each channel.
"""

from typing import Any, NamedTuple

import numpy as np

from .._numerics.arrays import Array

_UNCOUPLED = 1e-13
"""A singular value this far below the largest of its level is a rounding error."""


class Coupled(NamedTuple):
    """The states that are moved, with their `energies` and `vectors`; and the energies that stay.

    `levels` has, for each level, the indices of its states and the columns that combine them.
    """

    energies: Array
    vectors: Array
    staying: Array
    levels: list[tuple[Any, Array]]

    def hamiltonian(self, strengths: Array) -> tuple[Array, float]:
        """The matrix, and the energy from which it is counted so as to keep its digits."""
        centre = float(self.energies.mean()) if len(self.energies) else 0.0
        return np.diag(self.energies - centre) + (self.vectors * strengths) @ self.vectors.T, centre


def coupled(energies: Array, vectors: Array) -> Coupled:
    order = np.argsort(energies, kind="stable")
    moved, rows, staying, levels = [], [], [], []
    for members in np.split(order, np.flatnonzero(np.diff(energies[order])) + 1):
        block = vectors[members]
        if len(members) > 1 and block.any():
            columns, sizes, _ = np.linalg.svd(block, full_matrices=False)
            columns = columns[:, sizes > _UNCOUPLED * sizes[0]]
        else:
            columns = np.ones((len(members), int(block.any())))
        moved.append(energies[members[: columns.shape[1]]])
        staying.append(energies[members[columns.shape[1] :]])
        rows.append(columns.T @ block)
        levels.append((members, columns))
    return Coupled(np.concatenate(moved), np.concatenate(rows), np.concatenate(staying), levels)


def eigenvalues(energies: Array, vectors: Array, strengths: Array) -> tuple[Array, Array]:
    """Those that the perturbers move, and those that stay, each rising and with repeats."""
    states = coupled(energies, vectors)
    matrix, centre = states.hamiltonian(strengths)
    return np.linalg.eigvalsh(matrix) + centre, states.staying
