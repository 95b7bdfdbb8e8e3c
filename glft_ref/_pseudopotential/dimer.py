"""A perturber on the z axis: how strongly each wave scatters, and what it sees of a state."""

from fractions import Fraction

import numpy as np
from flint import arb

from .._numerics.arrays import Array
from .._numerics.balls import precision
from .._problem.defects import Defect
from .._problem.momenta import k_squared
from .._problem.problem import Problem, check_momentum, k_origin, waves
from .._special import doubles
from .._theory.scattering import cot_delta
from .._theory.site import Site, angular_weight

Radial = tuple[Array, Array]
"""A normalized reduced radial function u, and du/dr."""


def strengths(problem: Problem, m: int, nu: float, R: Array) -> Array:
    """2π a_S, 6π a_P³ and the like, a column for each wave or term, with k at -1/(2ν²)."""
    given, k2 = waves(problem, m).values(), k_squared(R, nu)
    check_momentum(problem, Fraction(k2.max()), Fraction(R.min()), m)
    distinct, places = np.unique(k2 - 2 * float(k_origin(problem)), return_inverse=True)
    result = np.zeros((len(distinct), len(given)))
    with precision(80):
        for i, x in enumerate(distinct):
            for j, (L, wave) in enumerate(given):
                n, d = cot_delta(wave, L, m, arb(x))
                result[i, j] = -float(d) / (float(n) or 1e-300)
    return result[places]


def radial_function(mu: Defect, nu: float, l: int, r: Array) -> Radial:
    """Of the level at ν, outside the core."""
    if not mu.reduced():
        return doubles.hydrogen(round(nu), l, r)
    # Energy normalization, times the square root of the spacing of the levels.
    s_wave = doubles.decaying(nu, float(r.min()), float(r.max()) * 1.001)(r)
    u, du = np.array(doubles.raised(l, nu, r, *s_wave)) / np.sqrt(nu**3 * (1 + mu.slope(nu)))
    return u, du


def on_axis(Ls: list[int], nu: float, l: int, m: int, R: Array, radial: Radial) -> Array:
    """What the waves `Ls` see of the state (l, m): a row for each R and a column for each L."""
    local = Site(m, Ls, R, k_squared(R, nu)).local(l, radial)
    return np.reshape(local, (-1, len(R))).T * np.sqrt(float(angular_weight(l, m)) / np.pi)
