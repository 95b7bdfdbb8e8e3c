"""A second method for the nuclei: the Schrödinger equation between two walls, in a basis of sines.

The matrix of the potential is integrated on a far finer grid than the basis resolves. So the
method is variational, and a kink in the potential hardly slows its convergence.
"""

import numpy as np
from scipy.fft import dct
from scipy.linalg import eigvalsh

QUADRATURE = 2**17


def box_energies(potential, mass, inner, outer, size, count):
    """The lowest `count` of -χ''/(2 mass) + V χ = E χ, from `size` sines."""
    length, j = outer - inner, np.arange(1, size + 1)
    values = potential(inner + length * (np.arange(QUADRATURE) + 0.5) / QUADRATURE)
    cosines = dct(values) / (2 * QUADRATURE)
    matrix = cosines[abs(j[:, None] - j)] - cosines[j[:, None] + j]
    matrix[j - 1, j - 1] += (np.pi * j / length) ** 2 / (2 * mass)
    return eigvalsh(matrix, subset_by_index=(0, min(count, size) - 1))
