"""The Coulomb pair for a range of ν and of R, in double precision."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from .._numerics.arrays import Array
from .._numerics.balls import ball, precision
from .._problem.momenta import k_squared
from .._special.coulomb import bound_pair

_TAIL = 30
"""In Airy lengths beyond the turning point. Further out the perturber moves no level."""


def airy_length(nu: float) -> float:
    """The scale (2ν⁴)^(1/3) on which the wave varies at its turning point."""
    return float((2 * nu**4) ** (1 / 3))


def node_spacing(nu: float, R: Array | float) -> Array:
    """About the distance between the nodes of the Rydberg wave."""
    return np.pi / np.sqrt(np.maximum(k_squared(R, nu), 0) + airy_length(nu) ** -2)


class CoulombGrid:
    """f and d, each integrated in its stable direction at Chebyshev points in ν."""

    def __init__(self, lower: float, upper: float, nearest: float, farthest: float) -> None:
        from scipy.integrate import solve_ivp

        self.farthest = min(farthest, 2 * upper**2 + _TAIL * airy_length(upper))
        self._centre, self._half = (lower + upper) / 2, (upper - lower) / 2
        x = np.polynomial.chebyshev.chebpts1(int(14 + 9 * (upper - lower)))
        self._transform = np.linalg.inv(np.polynomial.chebyshev.chebvander(x, len(x) - 1))
        nus, self._solutions = self._centre + self._half * x, []

        def equation(r: float, y: Array) -> Array:
            return np.concatenate([y[len(x) :], (nus**-2 - 2 / r) * y[: len(x)]])

        for span, first in (((nearest, self.farthest), 0), ((self.farthest, nearest), 2)):
            with precision(96):
                pairs = [bound_pair(ball(Fraction(nu)), ball(Fraction(span[0]))) for nu in nus]
            start = np.array([float(pair[i]) for i in (first, first + 1) for pair in pairs])
            limits = {"rtol": 1e-12, "atol": 1e-15 * abs(start).max(), "dense_output": True}
            self._solutions.append(solve_ivp(equation, span, start, "DOP853", **limits).sol)

    def series(self, R: Array) -> Array:
        """For each R, the Chebyshev coefficients in ν of f, f', d and d'."""
        values = np.concatenate([solution(R) for solution in self._solutions])
        return values.T.reshape(len(R), 4, -1) @ self._transform.T

    def pair(self, series: Array, nu: Array) -> Array:
        """f, f', d and d' at a ν for each R."""
        angle = np.arccos(((nu - self._centre) / self._half).clip(-1, 1))
        return np.einsum("rij,rj->ir", series, np.cos(angle[:, None] * np.arange(series.shape[2])))


coulomb_grid = lru_cache(maxsize=32)(CoulombGrid)
