"""How the phase shifts enter: which waves take part, and cot δ in the scaling of `site`."""

from .._numerics.balls import Pair, Scalar
from .._problem.phases import PhaseShift
from .._problem.problem import Problem, waves
from .site import strength


def active_waves(problem: Problem, m: int) -> dict[int, PhaseShift]:
    """The phase shifts with L ≥ m of a problem without spins, by L."""
    return dict(waves(problem, m).values())


def cot_delta(wave: PhaseShift, L: int, m: int, k2: Scalar) -> Pair:
    """cot δ_L/σ_L², as a numerator and a denominator."""
    n, d = wave.pair(k2, L)
    return n, d * strength(L, m)
