"""The wave function of a state on a grid, in double precision.

It is the atom's Green's function with its source at the perturber: Σ x_L Q_L G(r, R), where x is
the null vector of the secular matrix and Q_L acts on R.
"""

from fractions import Fraction
from math import pi, sqrt

import numpy as np

from .._problem.momenta import k_squared
from .._problem.problem import Problem
from .._special import doubles
from .._special.doubles import Array
from .._theory.site import Site, angular_weight

_STEP = 0.02
"""Of the differences that stand for Q, in units of the shortest length on which G varies."""

_STENCILS: dict[tuple[int, int], dict[tuple[int, int, int], float]] = {
    (0, 0): {(0, 0, 0): 1},
    (1, 0): {(0, 0, 1): 1 / 2, (0, 0, -1): -1 / 2},
    (1, 1): {(1, 0, 0): 1 / 2, (-1, 0, 0): -1 / 2},
    (2, 0): {(0, 0, 1): 1, (0, 0, -1): 1, (1, 0, 0): -1 / 2, (-1, 0, 0): -1 / 2, (0, 1, 0): -1},
    (2, 1): {(1, 0, 1): 1 / 4, (-1, 0, -1): 1 / 4, (1, 0, -1): -1 / 4, (-1, 0, 1): -1 / 4},
    (2, 2): {(1, 0, 0): 1 / 2, (-1, 0, 0): 1 / 2, (0, 1, 0): -1},
}
"""Q by (L, M), as steps of the source, for points with y = 0. ∂x ∂y is turned by 45 degrees."""


class CoulombGreen:
    """Hostler and Pratt: G = [f'(b) w(a) - f(b) w'(a)]/4ξ, with a, b = (r + r' ± ξ)/2."""

    def __init__(self, nu: float, nearest: float, farthest: float, extent: float) -> None:
        """For sources from `nearest` to `farthest`, and points up to `extent`, from the core."""
        self.step = _STEP * min(nu, sqrt(nearest / 2))
        self._f = doubles.regular(nu, 1e-9, farthest + 2 * self.step)
        self._d = doubles.decaying(nu, nearest, extent + farthest + 2 * self.step)
        self._sine = np.sin(pi * nu)

    def __call__(self, points: Array, source: Array) -> Array:
        """The last axis of `points` holds x, y and z."""
        total = np.linalg.norm(points, axis=-1) + np.linalg.norm(source)
        xi = np.linalg.norm(points - source, axis=-1)
        (f, df), (d, dd) = self._f(np.maximum((total - xi) / 2, 1e-9)), self._d((total + xi) / 2)
        return (df * d - f * dd) / (4 * xi * self._sine)


def defect_strength(nu: float, mu: float) -> float:
    """cot π(ν+μ) - cot πν."""
    return float(-np.sin(pi * mu) / (np.sin(pi * nu) * np.sin(pi * (nu + mu))))


def axial_wave(
    problem: Problem, nu: float, R: float, m: int, x: Array, z: Array, null: dict[int, float]
) -> Array:
    """In the plane y = 0, for a perturber on the z axis. `null` is x, by L."""
    from scipy.special import factorial, lpmv

    r, points = np.hypot(x, z), np.stack([x, 0 * x, z], axis=-1)
    green, wave = CoulombGreen(nu, R, R, float(r.max())), np.zeros_like(r)
    for L, amplitude in null.items():
        for steps, weight in _STENCILS[L, m].items():
            source = np.array([0, 0, R]) + green.step * np.array(steps)
            wave += amplitude * weight / green.step**L * green(points, source)
    s_wave = doubles.decaying(nu, min(R, float(r.min())), max(R, float(r.max())))
    on_grid, at_R, site = s_wave(r), s_wave(np.array(R)), Site(m, list(null), R, k_squared(R, nu))
    for l, series in list(enumerate(problem.quantum_defects))[m:]:
        if series.reduced():
            local = site.local(l, doubles.raised(l, nu, np.array(R), *at_R))
            emitted = np.dot(list(null.values()), local) * sqrt(angular_weight(l, m))
            norm = (2 * l + 1) / (2 if m else 4) * factorial(l - m) / factorial(l + m)
            angular = (-1) ** m * sqrt(norm) * lpmv(m, l, z / r)
            strength = defect_strength(nu, float(series.at(Fraction(nu))))
            wave += strength * emitted * doubles.raised(l, nu, r, *on_grid)[0] / r * angular
    return wave
