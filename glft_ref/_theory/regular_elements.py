"""Q Q' of operators on the regular part of the Coulomb Green's function, at the perturber.

Like the elements of `site`, each is a uv + b (u'v + uv') + c u'v' for (u, v) = (f, w). Each
function gives a common denominator and then a, b and c, with x = 1/R. Notebook 13 derives them.
"""

from typing import Any

from .._numerics.balls import Scalar, power
from .._special.ladder import Radial

Wave = tuple[int, int]
"""L and M."""

Coefficients = tuple[int, Any, Any, Any]


def element(coefficients: Coefficients, u: Radial, v: Radial) -> Scalar:
    denominator, a, b, c = coefficients
    return (u[0] * v[0] * a + (u[1] * v[0] + u[0] * v[1]) * b + u[1] * v[1] * c) / denominator


def _powers(x: Scalar, top: int) -> list[Scalar]:
    return [power(x, j) for j in range(2, top + 1)]


def skew(m: int, L: int, other: int, x: Scalar, k2: Scalar) -> Coefficients:
    """(∂z - ∂z')/2, for L < `other`."""
    (x2, x3, x4, x5), (k4, k6) = _powers(x, 5), _powers(k2, 3)
    match m, L, other:
        case 0, 0, 1:
            return 24, 2 * k4 - 2 * x3, -x2, 2 * k2
        case 0, 0, 2:
            return 8, -2 * k2 * x2 + 3 * x4, 0, -2 * x2
        case 0, 1, 2:
            a = 4 * k6 - 22 * k2 * x3 - 18 * x5 + 21 * x4
            return 120, a, -2 * k2 * x2 + 18 * x4, 4 * k4 - 18 * x3
        case 1, 1, 2:
            a = 4 * k6 - 22 * k2 * x3 + 12 * x5 + 6 * x4
            return 240, a, -2 * k2 * x2 + 3 * x4, 4 * k4 - 18 * x3
    raise KeyError((m, L, other))


def runge_lenz(first: Wave, second: Wave, x: Scalar, k2: Scalar) -> Coefficients:
    """A/R of `dipole`: its z part between waves of one M, and its x part between M = 0 and 1."""
    (x2, x3, x4, x5, x6, x7), (k4, k6, k8) = _powers(x, 7), _powers(k2, 4)
    match first, second:
        case (0, 0), (0, 0):
            return 12, 2 * k4 - 3 * k2 * x + x3, -x2, 2 * k2 - 3 * x
        case (0, 0), (1, 0):
            return 12, k4 * x - 3 * k2 * x2 - x4 + 3 * x3, x3, k2 * x - 3 * x2
        case (0, 0), (2, 0):
            a = 4 * k6 - 7 * k2 * x3 + 27 * x5 - 24 * x4
            return 120, a, -2 * k2 * x2 - 27 * x4 + 15 * x3, 4 * k4 + 27 * x3
        case (1, 0), (1, 0):
            a = 2 * k6 - 5 * k4 * x - 11 * k2 * x3 + 6 * x5 + 8 * x4
            return 60, a, -k2 * x2 - 6 * x4 + 10 * x3, 2 * k4 - 5 * k2 * x + 6 * x3
        case (1, 0), (2, 0):
            a = 8 * k6 * x - 30 * k4 * x2 + 46 * k2 * x4 + 15 * k2 * x3 - 36 * x6 - 3 * x5
            b = -19 * k2 * x3 + 36 * x5 - 15 * x4
            return 120, a, b, 8 * k4 * x - 30 * k2 * x2 - 36 * x4 + 45 * x3
        case (2, 0), (2, 0):
            a = (
                10 * k8
                - 21 * k6 * x
                - 40 * k4 * x3
                - 405 * k2 * x5
                + 483 * k2 * x4
                + 405 * x7
                - 243 * x6
                - 189 * x5
            )
            b = -5 * k4 * x2 + 270 * k2 * x4 - 42 * k2 * x3 - 405 * x6 + 108 * x5
            return 420, a, b, 10 * k6 - 21 * k4 * x - 135 * k2 * x3 + 405 * x5 + 27 * x4
        case (1, 1), (1, 1):
            a = 8 * k6 - 10 * k4 * x - 14 * k2 * x3 - 6 * x5 + 22 * x4
            return 120, a, -4 * k2 * x2 + 6 * x4 + 5 * x3, 8 * k4 - 10 * k2 * x - 6 * x3
        case (1, 1), (2, 1):
            a = 4 * k6 * x - 20 * k4 * x2 + 8 * k2 * x4 + 15 * k2 * x3 + 12 * x6 - 19 * x5
            b = -2 * k2 * x3 - 12 * x5 + 10 * x4
            return 120, a, b, 4 * k4 * x - 20 * k2 * x2 + 12 * x4 + 15 * x3
        case (2, 1), (2, 1):
            a = (
                8 * k8
                - 14 * k6 * x
                - 74 * k4 * x3
                + 54 * k2 * x5
                + 224 * k2 * x4
                - 180 * x7
                + 108 * x6
                - 126 * x5
            )
            b = -4 * k4 * x2 + 6 * k2 * x4 + 7 * k2 * x3 + 180 * x6 - 153 * x5
            return 840, a, b, 8 * k6 - 14 * k4 * x - 66 * k2 * x3 - 180 * x5 + 198 * x4
        case (2, 2), (2, 2):
            a = (
                12 * k8
                - 14 * k6 * x
                - 111 * k4 * x3
                + 81 * k2 * x5
                + 140 * k2 * x4
                + 45 * x7
                - 132 * x6
                - 21 * x5
            )
            b = -6 * k4 * x2 + 9 * k2 * x4 + 7 * k2 * x3 - 45 * x6 + 12 * x5
            return 840, a, b, 12 * k6 - 14 * k4 * x - 99 * k2 * x3 + 45 * x5 + 108 * x4
        case (0, 0), (1, 1):
            return 24, 2 * k4 * x - 3 * k2 * x2 + x4, -x3, 2 * k2 * x - 3 * x2
        case (1, 0), (1, 1):
            return 120, -2 * k6 - 4 * k2 * x3 - 6 * x5 + 12 * x4, k2 * x2 + 6 * x4, -2 * k4 - 6 * x3
    raise KeyError((first, second))


def remainder(first: Wave, second: Wave, x: Scalar, k2: Scalar) -> Coefficients:
    """[(z + z')/2 - B - B']/R of `dipole`, in the same way."""
    (x2, x3, x4, x5), (k4, k6) = _powers(x, 5), _powers(k2, 3)
    match first, second:
        case (0, 0), (0, 0):
            return 8, 2 * k2 + x, 0, 2
        case (0, 0), (1, 0):
            return 16, 2 * k2 * x - 4 * x2, x, 2 * x
        case (0, 0), (2, 0):
            return 16, 2 * k4 - k2 * x + 4 * x3, -4 * x2, 2 * k2 + x
        case (1, 0), (1, 0):
            return 8, -x3, -x2, x
        case (1, 0), (2, 0):
            return 16, 2 * k4 * x + 2 * x4 - x3, -k2 * x + x3, 2 * k2 * x - 6 * x2
        case (2, 0), (2, 0):
            return 16, 2 * k4 * x - 10 * k2 * x3 + 4 * x4, 4 * k2 * x2 - x3, 0
        case (1, 1), (1, 1):
            return 16, 2 * k4 + k2 * x - 3 * x3, -x2, 2 * k2 + x
        case (1, 1), (2, 1):
            return 16, k4 * x - 3 * k2 * x2 + 3 * x4 - x3, -x3, k2 * x - 3 * x2
        case (2, 1), (2, 1):
            a = 2 * k6 + 5 * k4 * x - 26 * k2 * x3 - 39 * x5 + 58 * x4
            return 240, a, -k2 * x2 + 39 * x4 - 10 * x3, 2 * k4 + 5 * k2 * x - 39 * x3
        case (2, 2), (2, 2):
            a = 16 * k6 + 10 * k4 * x - 118 * k2 * x3 + 78 * x5 + 14 * x4
            return 480, a, -8 * k2 * x2 + 12 * x4 - 5 * x3, 16 * k4 + 10 * k2 * x - 102 * x3
        case (0, 0), (1, 1):
            return 16, 2 * k2 * x + x2, 0, 2 * x
        case (1, 0), (1, 1):
            return 16, -k4 - 2 * x3, x2, -k2
    raise KeyError((first, second))
