"""The Schrödinger equation between two hard walls, in a basis of sines. Double precision.

The matrix of the potential is integrated on a far finer grid than the basis resolves. So the
method is variational, and a kink in the potential hardly slows its convergence.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_QUADRATURE = 2**17


@dataclass(frozen=True, eq=False)
class Box:
    """The lowest eigenvalues, and each eigenvector as a column of coefficients of sines."""

    inner: float
    outer: float
    energies: Array
    vectors: Array

    @classmethod
    def solve(
        cls,
        potential: Callable[[Array], Array],
        mass: float,
        inner: float,
        outer: float,
        size: int,
        count: int,
    ) -> "Box":
        """The lowest `count` states of -χ''/(2 mass) + V χ = E χ, from `size` sines."""
        from scipy.fft import dct
        from scipy.linalg import eigh

        length, j = outer - inner, np.arange(1, size + 1)
        values = potential(inner + length * (np.arange(_QUADRATURE) + 0.5) / _QUADRATURE)
        cosines = dct(values) / (2 * _QUADRATURE)
        matrix = cosines[abs(j[:, None] - j)] - cosines[j[:, None] + j]
        matrix[j - 1, j - 1] += (np.pi * j / length) ** 2 / (2 * mass)
        return cls(inner, outer, *eigh(matrix, subset_by_index=(0, min(count, size) - 1)))

    def waves(self, x: Array) -> Array:
        """The normalized χ(x), one row for each state. They are 0 beyond the walls."""
        length, j = self.outer - self.inner, np.arange(1, len(self.vectors) + 1)
        phase = np.pi * np.clip((x - self.inner) / length, 0, 1)
        return np.sqrt(2 / length) * self.vectors.T @ np.sin(np.outer(j, phase))

    def first_moments(self) -> Array:
        """∫ χ(x) x dx for each state."""
        length, j = self.outer - self.inner, np.arange(1, len(self.vectors) + 1)
        return (
            np.sqrt(2 * length)
            * (self.inner - self.outer * (-1.0) ** j)
            / (np.pi * j)
            @ self.vectors
        )
