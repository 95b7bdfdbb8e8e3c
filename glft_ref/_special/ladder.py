"""Ladder recurrences in l, for the Coulomb problem (charge 1) and the free one (charge 0).

With s_l = l/r - charge/l and N_l² = charge²/l² + 2ε, energy-normalized reduced functions obey

    N_l u_l = s_l u_(l-1) - u'_(l-1),        N_l u_(l-1) = s_l u_l + u'_l.

N_l is imaginary in closed channels, so the ladders here leave it out: they carry u_l times, or
divided by, √B_l = N_1 ⋯ N_l. Both are real, and neither needs a square root or a division.
"""

from collections.abc import Callable
from functools import lru_cache

from flint import arb, arb_series, ctx

from .._numerics.balls import ONE, SERIES_CAP, Scalar, ball, quotient, reciprocal
from .coulomb import regular_solution, threshold_law

Radial = tuple[Scalar, Scalar]
"""A reduced function and its derivative in r."""


@lru_cache(maxsize=256)
def _constants(top: int, charge: int, series: bool, bits: int) -> list[list[Scalar]]:
    """l, charge/l and its square. A series is quicker with other series than with balls."""
    rows = [[arb(l), arb(charge) / l, arb(charge) / (l * l)] for l in range(1, top + 1)]
    return [[arb_series([x], prec=SERIES_CAP) for x in row] for row in rows] if series else rows


class Ladder:
    """The recurrences from l = 0 to `top`, at one radius and energy."""

    __slots__ = ("_rungs",)

    def __init__(self, top: int, r: Scalar, twice_energy: Scalar, charge: int) -> None:
        series = type(r) is type(twice_energy) is arb_series
        x, constants = reciprocal(r), _constants(top, charge, series, ctx.prec)
        self._rungs = [(x * l - z, twice_energy + z2) for l, z, z2 in constants]

    def inverse_norms(self) -> list[Scalar]:
        """1/B_l = 1/(N_1² ⋯ N_l²). For charge 1 and ε < 0 it has the sign of Γ(ν - l).

        Dividing factor by factor keeps wide complex balls finite: their product may hold 0.
        """
        result: list[Scalar] = [ONE]
        for _, n2 in self._rungs:
            result.append(quotient(result[-1], n2))
        return result

    def ascend(self, u: Scalar, du: Scalar) -> list[Radial]:
        """u_l √B_l, from l = 0. This direction is stable for irregular solutions."""
        result = [(u, du)]
        for s, n2 in self._rungs:
            above = u * s - du
            u, du = above, u * n2 - above * s
            result.append((u, du))
        return result

    def descend(self, solution: Callable[[int], Scalar]) -> list[Radial]:
        """u_l/√B_l for l < top, from `solution(l)` at the two highest l. Stable if regular."""
        top = len(self._rungs)
        s, n2 = self._rungs[-1]
        u = solution(top - 1)
        du = s * u - n2 * solution(top)
        result = [(u, du)]
        for s, n2 in reversed(self._rungs[:-1]):
            below = du + s * u
            u, du = below, s * below - n2 * u
            result.append((u, du))
        return result[::-1]


def regular_coulomb(top: int, energy: arb, r: arb) -> list[Radial]:
    """r f^c_l/√B_l for l = 0 to `top`."""
    scale = ball(2)
    if energy > 0:
        scale /= (-(-2 * arb.pi() / (2 * energy).sqrt()).expm1()).sqrt()
    ladder = Ladder(top + 1, r, 2 * energy, 1)
    return ladder.descend(lambda l: scale * regular_solution(l, energy, r))


def free_pair(top: int, k2: arb, r: arb) -> tuple[list[Radial], list[Radial]]:
    """r f⁰_l/k^(l+1/2) and r g⁰_l k^(l+1/2) for l = 0 to `top`: real and entire in k²."""
    norm, x = (2 / arb.pi()).sqrt(), -k2 * r * r / 4
    regular = Ladder(top + 1, r, k2, 0).descend(
        lambda l: norm * threshold_law(l, r) * x.hypgeom_0f1(arb(2 * l + 3) / 2)
    )
    cosine, sine = regular[0][1], regular[0][0]
    return regular, Ladder(top, r, k2, 0).ascend(-cosine, k2 * sine)
