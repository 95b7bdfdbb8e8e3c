"""T without the poles of N/D: where D may vanish, a wave gets a row and a column of its own.

B = [ G + diag(N/D)    1   ]     N/D is left out of the first block for those waves. The Schur
    [       1        -D/N  ]     complement of the second block is T, so B has the same roots.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb

from .._numerics.balls import Pair, Rows, Scalar, quotient

_STEADY = 0.125
"""D is no trouble on an interval where it varies by less than this part of itself."""


def _variation(x: arb) -> float:
    return float(x.rad() / abs(x.mid())) if x.mid() != 0 else float("inf")


@dataclass(frozen=True)
class Border:
    """The wave of each row of T, and the waves that are `inverted` into the border."""

    waves: tuple[int, ...]
    inverted: frozenset[int]

    @classmethod
    def suited_to(cls, waves: Sequence[int], phases: Sequence[tuple[arb, arb]]) -> "Border":
        """For an interval on which N and D lie in these balls."""
        unsteady = (_variation(d) > max(_STEADY, _variation(n)) for n, d in phases)
        return cls(tuple(waves), frozenset(i for i, flag in enumerate(unsteady) if flag))

    @property
    def added(self) -> list[int]:
        """The rows of T that have a partner in the border."""
        return [row for row, wave in enumerate(self.waves) if wave in self.inverted]

    def ratios(self, phases: Sequence[Pair]) -> list[Scalar]:
        """N/D for each wave, or -D/N if it is inverted."""
        return [
            quotient(-d, n) if i in self.inverted else quotient(n, d)
            for i, (n, d) in enumerate(phases)
        ]

    def matrix(self, green: Rows, ratios: Sequence[Scalar], link: int = 1) -> Rows:
        """B, built in the lists of `green`. In a derivative of B, the blocks' `link` is 0."""
        for i, wave in enumerate(self.waves):
            if wave not in self.inverted:
                green[i][i] += ratios[wave]
        if self.inverted:
            zero, added, size = arb(0), self.added, len(green)
            green += [[zero] * size for _ in added]
            for row in green:
                row += [zero] * len(added)
            for j, i in enumerate(added, start=size):
                green[i][j] = green[j][i] = arb(link)
                green[j][j] = ratios[self.waves[i]]
        return green
