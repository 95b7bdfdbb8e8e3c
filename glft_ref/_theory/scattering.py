"""How the phase shifts enter: which waves take part, and cot δ in the scaling of `frame`."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from .._numerics.balls import Scalar
from .._numerics.symmetric import Symmetric
from .._problem.phases import PhaseShift
from .._problem.problem import Problem, waves

Waves = dict[int, PhaseShift]
"""The phase shifts that take part, by L."""


def active_waves(problem: Problem, m: int, k2: Fraction | None = None) -> Waves:
    """The waves with L ≥ m; given `k2`, without those that do not scatter up to that k²."""
    given = waves(problem, m).values()
    return {L: wave for L, wave in given if k2 is None or not wave.silent(k2)}


def strength(L: int) -> arb:
    """σ_L² k^(2L+1) = 2π(2L+1): the 2π and 6π of the Fermi and Omont pseudopotentials."""
    return (4 * L + 2) * arb.pi()


def cot_delta(active: Waves, k2: arb) -> list[tuple[arb, arb]]:
    """cot δ_L/σ_L² for each wave, as a numerator and a denominator."""
    pairs = ((L, wave.pair(k2, L)) for L, wave in active.items())
    return [(n, d * strength(L)) for L, (n, d) in pairs]


def principal_minors(matrix: Symmetric, Ls: Sequence[int]) -> list[Scalar]:
    """Of the block of `matrix` in the waves `Ls`, in the order that `assemble` takes them."""
    if len(Ls) == 1:
        return [1, matrix.c if Ls[0] else matrix.a]
    return [1, matrix.a, matrix.c, matrix.det()]


def assemble(cotangents: Sequence[tuple[Scalar, Scalar]], minors: Sequence[Scalar]) -> Scalar:
    """det[cot δ + A] times the denominators of cot δ, from the principal minors of A.

    The minors are (1, A) for one wave and (1, A_SS, A_PP, det A) for two, and may share a factor.
    """
    for n, d in cotangents:
        minors = [n * minors[i] + d * minors[i + 1] for i in range(0, len(minors), 2)]
    return minors[0]
