"""Coulomb functions on whole arrays of r, in double precision. Nothing here is certified."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from .._numerics.arrays import Array
from .._numerics.balls import ball, precision
from .coulomb import bound_pair

Solution = Callable[[Array], tuple[Array, Array]]
"""A reduced function and its derivative, on an array of r."""


def _integrated(nu: float, start: float, end: float, which: int) -> Solution:
    from scipy.integrate import solve_ivp

    with precision(128):
        pair = bound_pair(ball(Fraction(nu)), ball(Fraction(start)))
    initial = np.array([float(x) for x in pair[which : which + 2]])
    solution = solve_ivp(
        lambda r, y: (y[1], (1 / nu**2 - 2 / r) * y[0]),
        (start, end),
        initial,
        method="DOP853",
        rtol=1e-11,
        atol=1e-14 * np.abs(initial).max() + 1e-300,
        dense_output=True,
    ).sol

    def evaluate(r: Array) -> tuple[Array, Array]:
        u, du = solution(np.ravel(r)).reshape(2, *np.shape(r))
        return u, du

    return evaluate


def regular(nu: float, nearest: float, farthest: float) -> Solution:
    """The function f between two radii, integrated outwards, which is its stable direction."""
    return _integrated(nu, nearest, farthest, 0)


def decaying(nu: float, nearest: float, farthest: float) -> Solution:
    """The function d between two radii, integrated inwards."""
    return _integrated(nu, farthest, nearest / 2, 2)


def raised(l: int, nu: float, r: Array, u: Array, du: Array) -> tuple[Array, Array]:
    """An energy-normalized solution of l = 0, taken up the ladder to `l` < ν."""
    for j in range(1, l + 1):
        s, norm = j / r - 1 / j, np.sqrt(1 / j**2 - 1 / nu**2)
        above = (s * u - du) / norm
        u, du = above, norm * u - s * above
    return u, du


def hydrogen(n: int, l: int, r: Array) -> tuple[Array, Array]:
    """The normalized bound state r R_nl(r), and its derivative."""
    from scipy.special import eval_genlaguerre, gammaln

    x = 2 * r / n
    envelope = np.exp((gammaln(n - l) - gammaln(n + l + 1)) / 2 + (l + 1) * np.log(x) - x / 2) / n
    laguerre = eval_genlaguerre(n - l - 1, 2 * l + 1, x)
    slope = -eval_genlaguerre(n - l - 2, 2 * l + 2, x) if l < n - 1 else 0
    return envelope * laguerre, 2 / n * envelope * (slope + laguerre * ((l + 1) / x - 0.5))
