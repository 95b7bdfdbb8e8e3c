"""A diagonalization of one manifold, which is exact as the scattering becomes weak."""

from fractions import Fraction

import numpy as np

import glft_ref as glft
from glft_ref._pseudopotential.basis import atomic_basis
from glft_ref._pseudopotential.eigen import coupled
from glft_ref._roots.places import take_coordinate
from glft_ref._roots.settings import read_settings


def eigenstates(energies, vectors, strengths):
    """The eigenvalues that are moved, and for each a column of amplitudes in the whole basis."""
    states = coupled(energies, vectors)
    matrix, centre = states.hamiltonian(strengths)
    values, reduced = np.linalg.eigh(matrix)
    amplitudes, start = np.zeros((len(energies), len(values))), 0
    for members, columns in states.levels:
        amplitudes[members] = columns @ reduced[start : start + columns.shape[1]]
        start += columns.shape[1]
    return values + centre, amplitudes


def weak(defects=(), spin=None, **waves):
    """Constant k^(2L+1) cot δ, by wave or by term (as t3S1)."""
    shifts = {name.removeprefix("t"): {"numerator": [x]} for name, x in waves.items()}
    return glft.Problem(quantum_defects=list(defects), phase_shifts=shifts, **(spin or {}))


def diagonalized(problem, grid, n, **options):
    """The basis of the window, and at each R the moved energies with their vectors as columns."""
    grid = [Fraction(take_coordinate(R, options)) for R in grid]
    settings = read_settings(problem, **options)
    basis = atomic_basis(problem, settings, settings.nu, grid)
    strengths = basis.strengths(n)
    energies = basis.energies + 0.5 / n**2  # Doubles would lose the shifts in the total energy.
    return basis, [eigenstates(energies, basis.vectors(i), s) for i, s in enumerate(strengths)]


def finite_differences(problem, grid, n, **options):
    """⟨i|∂/∂R|j⟩ at each R, with signs that are followed along the grid."""
    h = Fraction(1, 1000)
    places = [Fraction(R) + x for R in grid for x in (-h, 0, h)]
    vectors = [x for _, x in diagonalized(problem, places, n, **options)[1]]
    for i in range(1, len(vectors)):
        vectors[i] = vectors[i] * np.sign((vectors[i] * vectors[i - 1]).sum(axis=0))
    triples = zip(vectors[::3], vectors[1::3], vectors[2::3], strict=True)
    return np.array([b.T @ (c - a) / float(2 * h) for a, b, c in triples])


def with_signs_of(ours, theirs):
    """`theirs`, with the one sign for each state that makes its first matrix most like ours."""
    signs = np.zeros(len(ours[0]))
    signs[0], agreement = 1, ours[0] * theirs[0]
    while not signs.all():
        pull = agreement @ signs * (signs == 0)
        signs[abs(pull).argmax()] = np.sign(pull[abs(pull).argmax()])
    return theirs * np.outer(signs, signs)
