"""A state as functions of the electron's position: one for each state of the spins.

    Ψ = Σ x Q' G_Coulomb(r, R) + Σ β_lm √π Y_lm d_l(r)/r

The first sum is over the perturbers' channels, with x the null vector. The second is what the
defects add. Harmonics are real, with cos mφ for m ≥ 0 and sin |m|φ for m < 0.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from flint import arb

Orders = tuple[int, int, int]

OPERATORS: dict[tuple[int, int], dict[Orders, Fraction | int]] = {
    (0, 0): {(0, 0, 0): 1},
    (1, 0): {(0, 0, 1): 1},
    (1, 1): {(1, 0, 0): 1},
    (1, -1): {(0, 1, 0): 1},
    (2, 0): {(0, 0, 2): 1, (2, 0, 0): Fraction(-1, 2), (0, 2, 0): Fraction(-1, 2)},
    (2, 1): {(1, 0, 1): 1},
    (2, 2): {(2, 0, 0): Fraction(1, 2), (0, 2, 0): Fraction(-1, 2)},
}
"""Q for each (L, M), by the orders of ∂x, ∂y and ∂z. ∂x ∂y of `site` is turned by 45 degrees."""


class Source(NamedTuple):
    """The wave (L, M) of a perturber."""

    perturber: int
    L: int
    M: int


class ScalarWave(NamedTuple):
    """`threshold` is the index of the one from which its ν counts; `spins` names its spin state."""

    threshold: int
    sources: Mapping[Source, arb]
    betas: Mapping[tuple[int, int], arb]
    spins: tuple[int, ...] = ()
