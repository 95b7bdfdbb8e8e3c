"""From an enclosure of ν to the energy and the shift, in exact arithmetic."""

from fractions import Fraction
from math import ceil
from typing import Any

from flint import arb

from .._numerics.balls import Interval, ball, log2, power
from .._numerics.value import Value
from .._problem.problem import Problem
from .._problem.record import per_object
from .._problem.units import ENERGY_UNITS
from .._theory.atom import energy_of
from .names import named_level
from .settings import Settings


@per_object
def _zero(problem: Problem, name: str, bits: int) -> Interval:
    level = named_level(problem, name)
    return (Fraction(0), Fraction(0)) if level is None else level.energy(bits)


def zero_energy(problem: Problem, settings: Settings, bits: int) -> Interval:
    """An enclosure of the energy from which shifts are measured, in hartree."""
    return _zero(problem, settings.zero, 64 * ceil(bits / 64))


def ion_atom_energy(problem: Problem, settings: Settings, R: Any, order: int = 0) -> Any:
    """-α/2r⁴ of all perturbers if it was asked for, or a derivative. R is exact, or a ball."""
    if not settings.polarization or problem.polarizability is None:
        return Fraction(0) if isinstance(R, Fraction) else arb(0)
    fixed, moving = settings.geometry.inverse_fourth_powers() if settings.geometry else (0, 1)
    constant = -problem.polarizability * fixed / 2 if order == 0 else Fraction(0)
    factor = problem.polarizability * moving * (-1, 4, -20)[order] / 2
    if not isinstance(R, Fraction):
        constant, factor = ball(constant), ball(factor)
    return constant + factor / power(R, 4 + order)


def values(
    problem: Problem, settings: Settings, R: Fraction, nu: Interval, is_zero: bool = False
) -> tuple[Value, Value, Value]:
    """ν, the energy in hartree and the shift in the chosen unit.

    `is_zero` says that this is the very level from which shifts are measured.
    """
    digits, scale = settings.digits, ENERGY_UNITS[settings.unit]
    lower, upper = map(energy_of, nu)
    if ion := ion_atom_energy(problem, settings, R):
        lower, upper = lower + ion, upper + ion
    bits = 4 * digits + 128 if nu[0] == nu[1] else 32 - log2(nu[1] - nu[0])
    zero = zero_energy(problem, settings, bits)
    shift = (ion, ion) if is_zero else (lower - zero[1], upper - zero[0])
    return (
        Value(*nu, digits),
        Value(lower, upper, digits),
        Value(shift[0] * scale, shift[1] * scale, digits),
    )
