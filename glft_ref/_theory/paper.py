"""Each step in the paper's own normalization: the real quantities of the engine, scaled back.

All roots are principal: k = i|k| beyond the turning point, √k = e^(iπ/4)√|k| there, and an
imaginary energy normalization is +i times its modulus.
"""

import re
from collections.abc import Callable, Sequence
from functools import cached_property

from flint import acb, arb, arb_mat, fmpq

from .._special.ladder import Radial
from . import frame, kmatrix, radial
from .point import Point
from .site import Site, strength

Rows = list[list[acb]]

CONVENTIONS = {
    "f": "regular Coulomb function f^c_l(R) and its derivative; energy normalized, 1/r included",
    "g": "irregular Coulomb function g^c_l(R) and its derivative; f g' - f' g = 2/(pi R^2)",
    "w": "decaying Coulomb function g + cot(pi nu) f, and its derivative",
    "F": "f cos(pi mu_l) - g sin(pi mu_l), and its derivative",
    "G": "f sin(pi mu_l) + g cos(pi mu_l), and its derivative",
    "J": "eq:varseq2 with j_beta(kR); rows l, columns L",
    "N": "eq:varseq2 with n_beta(kR), where n_0(x) = -cos(x)/x; rows l, columns L",
    "U": "eq:lft, the frame transformation of F; rows l, columns L",
    "V": "eq:whitlft, the frame transformation of w (of g above threshold); rows l, columns L",
    "C": "eq:cterms, -tan(delta_L) U/pi; rows l, columns L",
    "M": "eq:mmatlft, with both sums cut at l_max; rows and columns L",
    "K_bar": "eq:kmatrix1, -pi C M^-1 C^T, closed channels included; rows and columns l",
}

_NUMBERS = {
    "kmatrix1": "13a",
    "varseq2": "15b",
    "lft": "16",
    "whitlft": "17",
    "cterms": "19",
    "mmatlft": "23",
    "physkbar": "26",
    "kkbar": "28",
}


def with_equation_numbers(convention: str) -> str:
    """Files name an equation by its label in the paper's source; a reader needs its number."""
    return re.sub(r"eq:(\w+)", lambda x: f"Eq. ({_NUMBERS.get(x[1], x[1])})", convention)


class PaperSteps:
    """The quantities of CONVENTIONS, each as rows of complex balls, for l from m to `last`."""

    def __init__(self, point: Point, last: int, l_max: int | None) -> None:
        self._point, self._last, self._l_max = point, last, l_max
        self._ls = range(point.m, last + 1)
        self._Ls = point.Ls

    def _factor(self, half_powers: int, quarter_turns: int = 0) -> acb:
        """k^(half_powers/2) i^quarter_turns, with a part that vanishes exactly zero."""
        k2 = self._point.k2
        eighths = 2 * quarter_turns + (half_powers if k2 < 0 else 0)
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(eighths, 4))
        return acb(cosine, sine) * (abs(k2).root(4) ** half_powers if half_powers else 1)

    @cached_property
    def _turns(self) -> list[int]:
        return [int(flag) for flag in self._point.imaginary]

    def _radial(self, function: Callable[[Point, int], Radial], turn: int) -> Rows:
        site = Site(0, (0, 1), self._point.R, self._point.k2)  # The value and the gradient.
        values = ((l, site.local(l, function(self._point, l))) for l in self._ls)
        return [[x * self._factor(0, turn * self._turns[l]) for x in pair] for l, pair in values]

    def _transformed(
        self, function: Callable[[Point, Sequence[int]], arb_mat], turn: int, free: int = 0
    ) -> Rows:
        return [
            [
                x
                * self._root(L)
                * self._factor(free * (2 * l + 1) - 2 * L - 1, turn * self._turns[l])
                for L, x in zip(self._Ls, row, strict=True)
            ]
            for l, row in zip(self._ls, function(self._point, self._ls).tolist(), strict=True)
        ]

    def _root(self, L: int) -> arb:
        return strength(L, self._point.m).sqrt()

    def _over_sigma(self, L: int) -> acb:
        return self._factor(2 * L + 1) / self._root(L)

    def _scaled(self, matrix: arb_mat, left: list[acb], right: list[acb]) -> Rows:
        return [[matrix[i, j] * (a * b) for j, b in enumerate(right)] for i, a in enumerate(left)]

    def __getitem__(self, name: str) -> Rows:
        point, last = self._point, self._last
        functions = {
            "f": radial.f_c,
            "g": radial.g_c,
            "w": radial.w_c,
            "F": radial.F,
            "G": radial.G,
        }
        if name in functions:
            return self._radial(functions[name], 1 if name in "fF" else -1)
        if name in "JN":
            return self._transformed(getattr(frame, name), 0, 1 if name == "J" else -1)
        if name in "UV":
            return self._transformed(getattr(frame, name), 1 if name == "U" else -1)
        channels = [self._factor(0, self._turns[l]) for l in self._ls]
        if name == "K_bar":
            return self._scaled(kmatrix.K_bar(point, last, self._l_max), channels, channels)
        waves = [self._over_sigma(L) for L in self._Ls]
        if name == "C":
            return self._scaled(kmatrix.C(point, last), channels, waves)
        # The product of two factors is formed at once, to keep a vanishing part exactly zero.
        matrix = kmatrix.M(point, self._l_max)
        return [
            [
                matrix[i, j] * self._factor(2 * (a + b + 1)) / (self._root(a) * self._root(b))
                for j, b in enumerate(self._Ls)
            ]
            for i, a in enumerate(self._Ls)
        ]
