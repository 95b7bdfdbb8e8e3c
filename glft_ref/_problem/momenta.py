"""The electron's momentum at the perturber, and the states that a rule for imaginary k binds."""

from fractions import Fraction
from typing import Any, NamedTuple

from .._numerics.balls import precision, reciprocal
from .problem import Problem, waves

_NEAR = 2
"""A false state counts as near while its k² is within this factor of one that is asked for."""


def k_squared_at(R: Any, energy: Any) -> Any:
    """k² = 2ε + 2/R at the distance R from the core, for fractions, arrays, balls or series."""
    return (reciprocal(R) + energy) * 2


def k_squared(R: Any, nu: Any) -> Any:
    """The same for the energy ε = -1/(2ν²)."""
    return k_squared_at(R, -reciprocal(2 * nu * nu))


class Momenta(NamedTuple):
    """A calculation uses the waves with L ≥ `least_L`, at k² from `least` to `most`."""

    least_L: int
    least: Fraction
    most: Fraction


def false_states(problem: Problem, momenta: Momenta) -> list[str]:
    """A warning for each wave whose rule for imaginary k binds a state at or near these momenta.

    The perturber alone binds where k^(2L+1) (cot δ - i) = 0. With k^(2L+1) cot δ held at c, that
    is at |k|^(2L+1) = -(-1)^L c. For L = 1 the state's norm is negative.
    """
    warnings = []
    for name, (L, wave) in waves(problem, momenta.least_L).items():
        if wave.imaginary_k == "amplitude" or momenta.least >= 0:
            continue
        with precision(128):
            n, d = wave.at_k_min(L)
            binding = -((-1) ** L) * n / d
            kappa = float(binding.root(2 * L + 1)) if binding > 0 else 0
        if kappa and -momenta.most <= _NEAR * kappa * kappa <= -momenta.least * _NEAR**2:
            kind = "a false state" if L else "a state of the perturber alone"
            harm = "adds curves, and distorts or removes true ones"
            warnings.append(
                f"the rule for imaginary k binds {kind} at |k| = {kappa:.2g}, which {harm}; "
                f'set imaginary_k = "amplitude" in [phase_shifts.{name}] to be rid of it'
            )
    return warnings
