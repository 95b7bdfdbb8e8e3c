"""The two bases of the channels with spins, and the orthogonal matrix between them.

The Rydberg electron has the spin s₁, and the perturber an electron s₂ and a nucleus I. The
projection Ω = M + m₁ + m₂ + m_I is conserved. The atom's Green's function is simple in the states
|L M, m₁, F M_F⟩, and the scattering in |(L S) J M_J, m_I⟩. All angular momenta here are doubled,
but for l, L and M.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from flint import arb_mat, ctx, fmpq, fmpq_mat

from .._problem.phases import WAVES
from .angular import clebsch_gordan, norm, racah_sum


class Block(NamedTuple):
    """The channels that the atom mixes: those with one F, M_F and m_j = M + m₁.

    They are the `rows` of the atom's basis that start at `start`.
    """

    F: int
    M_F: int
    m_j: int
    start: int

    @property
    def rows(self) -> list[tuple[int, int]]:
        """L and M: the S wave and two P waves for |m_j| = 1/2, and one P wave for 3/2."""
        side = 1 if self.m_j > 0 else -1
        return [(0, 0), (1, 0), (1, side)] if abs(self.m_j) == 1 else [(1, side)]


class Scattering(NamedTuple):
    """A channel of the term with this name."""

    term: str
    L: int
    S: int
    J: int
    M_J: int


def orbital_share(l: int, j: int, M: int, m_j: int) -> Any:
    """⟨l M, ½ m₁ | j m_j⟩."""
    return clebsch_gordan(2 * l, 2 * M, 1, m_j - 2 * M, j)


class Recoupling:
    """For a nuclear spin I, a projection Ω and the terms that scatter."""

    def __init__(self, I: int, omega: int, terms: tuple[str, ...]) -> None:
        self.I, self.omega = I, omega
        self.Fs = [F for F in (I - 1, I + 1) if F >= 0]
        self.blocks: list[Block] = []
        self.size = 0
        for F, m_j in product(self.Fs, (-3, -1, 1, 3)):
            if abs(omega - m_j) <= F:
                self.blocks.append(Block(F, omega - m_j, m_j, self.size))
                self.size += len(self.blocks[-1].rows)
        self.channels = [
            Scattering(term, WAVES.index(term[1]), int(term[0]) - 1, 2 * int(term[2]), M_J)
            for term in terms
            for M_J in range(-2 * int(term[2]), 2 * int(term[2]) + 1, 2)
            if abs(omega - M_J) <= I
        ]
        self._matrices = lru_cache(maxsize=16)(lambda bits: arb_mat(self._rows(clebsch_gordan)))
        self.rank = cache(self._rank)

    def _rows(self, coupling: Callable[..., Any], weight: Callable[..., int] = lambda *_: 1) -> Any:
        def entry(channel: Scattering, block: Block, L: int, M: int) -> Any:
            m_I, m_1 = self.omega - channel.M_J, block.m_j - 2 * M
            m_2 = block.M_F - m_I
            if channel.L != L or abs(m_1 + m_2) > channel.S:
                return 0
            spins = coupling(1, m_2, self.I, m_I, block.F) * coupling(1, m_1, 1, m_2, channel.S)
            orbit = coupling(2 * L, 2 * M, channel.S, m_1 + m_2, channel.J)
            return spins * orbit * weight(channel.S, m_1 + m_2)

        return [[entry(x, b, *row) for b in self.blocks for row in b.rows] for x in self.channels]

    def matrix(self) -> arb_mat:
        """O, with a row for each scattering channel and a column for each of the atom's."""
        return self._matrices(ctx.prec)

    def degeneracy(self, Fs: Sequence[int], j: int) -> int:
        """The number of states with one l and j, and any of these F."""
        return sum(abs(self.omega - M_F) <= j for F in Fs for M_F in range(-F, F + 1, 2))

    def _rank(self, Fs: tuple[int, ...], series: tuple[tuple[int, int], ...] | None) -> int:
        """How many states with these F, and these (l, j) at one energy, the perturber moves.

        Taking a factor out of each row and each column leaves a rational matrix, but for the ratio
        of a wave's slope to its value. The rank is the largest for any such ratios. It is exact
        because a minor is a polynomial in them, of a degree below the number of values tried.
        Three l reach every channel of a block, which `series` = None stands for.
        """
        rational = self._rows(racah_sum, norm)
        blocks = [block for block in self.blocks if block.F in Fs]
        if not rational or not blocks:
            return 0

        def rank(columns: list[tuple[Block, list[Fraction]]]) -> int:
            rows = [
                [sum(x * row[b.start + i] for i, x in enumerate(v)) for b, v in columns]
                for row in rational
            ]
            return int(
                fmpq_mat([[fmpq(*x.as_integer_ratio()) for x in row] for row in rows]).rank()
            )

        units = [(b, [Fraction(0)] * i + [Fraction(1)]) for b in blocks for i in range(len(b.rows))]
        most, ls = rank(units), sorted({l for l, _ in series or ()})
        if series is None or len(ls) > 2:
            return most
        best = 0
        for ratios in product(range(len(blocks) + 1), repeat=len(ls)):
            columns = list(_rational_states(blocks, series, dict(zip(ls, ratios, strict=True))))
            best = max(best, rank(columns) if columns else 0)
            if best == min(most, len(columns)):
                break
        return best


def _rational_states(
    blocks: Sequence[Block], series: Sequence[tuple[int, int]], ratios: dict[int, int]
) -> Iterator[tuple[Block, list[Fraction]]]:
    for block, (l, j) in product(blocks, series):
        if abs(block.m_j) <= j:
            yield (
                block,
                [
                    racah_sum(2 * l, 2 * M, 1, block.m_j - 2 * M, j)
                    * (l + 1 if M else ratios[l] if L else 1)
                    for L, M in block.rows
                ],
            )


recoupling = lru_cache(maxsize=64)(Recoupling)
