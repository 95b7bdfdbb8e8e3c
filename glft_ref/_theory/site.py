"""What a perturber on the z axis sees of a wave: its value and its first two derivatives there.

The wave (L, M) about the perturber is coupled by the solid harmonic Q = √8 π 𝒴*_LM(∇). With real
harmonics, and apart from the factor √`strength`, Q is

            L = 0    L = 1    L = 2
    M = 0     1       ∂z      ∂z² - (∂x² + ∂y²)/2
    M = 1             ∂x      ∂x ∂z
    M = 2                     ∂x ∂y
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb, ctx

from .._numerics.balls import Rows, Scalar, ball, reciprocal
from .._special.ladder import Radial


def strength(L: int, m: int) -> arb:
    """2π(2L+1): the 2π and 6π of Fermi and Omont. Times 3 for ∂x ∂z and ∂x ∂y."""
    return _strength(L, m, ctx.prec)


@lru_cache(maxsize=256)
def _strength(L: int, m: int, bits: int) -> arb:
    return arb.pi() * ((4 * L + 2) * (3 if L == 2 and m else 1))


def angular_weight(l: int, m: int) -> Fraction:
    """π times the square of the first derivative of Y_lm that does not vanish on the axis."""
    across = (2, l * (l + 1), Fraction((l + 2) * (l + 1) * l * (l - 1), 4))[m]
    return Fraction(2 * l + 1, 8) * across


@lru_cache(maxsize=256)
def exact_weight(l: int, m: int) -> arb:
    """`angular_weight`, whose denominator is a power of 2."""
    return arb(float(angular_weight(l, m)))


@lru_cache(maxsize=16384)
def _root_weight(l: int, m: int, bits: int) -> arb:
    return ball(angular_weight(l, m)).sqrt()


class Site:
    """The waves `Ls` with the projection m, at the distance R, for the local momentum k."""

    def __init__(self, m: int, Ls: Sequence[int], R: Any, k2: Any) -> None:
        self.m, self.Ls, self.k2 = m, Ls, k2
        self._x, self._bent = reciprocal(R), 2 in Ls

    def local(self, l: int, radial: Radial, drive: Any = 0) -> list[Any]:
        """Q of the wave u(r) Y_lm/r for each L, without the angular weight. It takes arrays too.

        `drive` is (ε - H)u, for a wave that is no free solution.
        """
        x, m = self._x, self.m
        value = radial[0] * x
        slope = (radial[1] - value) * x
        by_L = [value, slope] if m == 0 else [value * x] if m == 1 else []
        if self._bent:
            if m == 0:
                bend = (x * x * (1.5 * l * (l + 1)) - self.k2) * value
                by_L.append(bend + (2 * drive - 3 * slope) * x)
            else:
                by_L.append((slope - value * x) * x if m == 1 else value * x * x)
        return by_L if len(by_L) == len(self.Ls) else [by_L[L - m] for L in self.Ls]

    def transform(self, l: int, radial: Radial, drive: Any = 0) -> list[Scalar]:
        """√π Q of the wave u(r) Y_lm/r."""
        root = _root_weight(l, self.m, ctx.prec)
        return self.local(l, (radial[0] * root, radial[1] * root), self._bent and drive * root)

    def hostler_pratt(self, u: Radial, v: Radial) -> Rows:
        """The closed form of a sum over all l, from two Coulomb functions of l = 0 alone.

        For (f, w) it is Q Q' of the regular part of the Coulomb Green's function, and for (f, f)
        it is Σ U Uᵀ. Each element is a uv + b (u'v + uv') + c u'v'.
        """
        uv, mixed, slopes = u[0] * v[0], u[1] * v[0] + u[0] * v[1], u[1] * v[1]
        rows: Rows = []
        for i, L in enumerate(self.Ls):
            rows.append(row := [])
            for j in range(i + 1):
                a, b, c = _coefficients(self.m, self.Ls[j], L, self._x, self.k2)
                element = uv * a if type(b) is int else uv * a + mixed * b
                row.append(element if type(c) is int else element + slopes * c)  # An int is 0.
                if j < i:
                    rows[j].append(row[j])
        return rows


def _coefficients(m: int, L: int, other: int, x: Scalar, k2: Scalar) -> tuple[Any, Any, Any]:
    """a, b and c for L ≤ `other`, with x = 1/R. Notebooks 6 and 9 derive them."""
    x2 = x * x
    x3 = x2 * x
    match m, L, other:
        case 0, 0, 0:
            return k2 / 4, 0, 0.25
        case 0, 0, 1:
            return x2 / -4, 0, 0
        case 0, 1, 1:
            return (k2 * k2 + x3 + x3) / 12, x2 / -6, k2 / 12
        case 1, 1, 1:
            return (k2 * k2 - x3) / 12, -x2 / 24, k2 / 12
        case 0, 0, 2:
            return x3 / 2, -x2 / 8, 0
        case 0, 1, 2:
            return -x2 * (k2 + 3 * x2) / 8, 3 * x3 / 8, -3 * x2 / 8
        case 1, 1, 2:
            return -x2 * (k2 - x2) / 8, 0, -x2 / 8
        case 0, 2, 2:
            a = k2 * k2 * k2 + x3 * (9 * x + 18 * x2 - 8 * k2)
            return a / 20, x2 * (k2 - 9 * x2) / 10, (k2 * k2 + 18 * x3) / 20
        case 1, 2, 2:
            a = k2 * k2 * k2 + x3 * (9 * x - 12 * x2 + 2 * k2)
            return a / 60, x2 * (9 * x2 - k2) / 120, (k2 * k2 + 3 * x3) / 60
        case _:
            a = 2 * k2 * k2 * k2 + x3 * (3 * x + 6 * x2 - 11 * k2)
            return a / 120, x2 * (3 * x2 - 2 * k2) / 240, (2 * k2 * k2 - 9 * x3) / 120
