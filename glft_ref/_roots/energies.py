"""From an enclosure of ν to the energy and the shift, in exact arithmetic."""

from fractions import Fraction

from .._numerics.balls import log2
from .._numerics.isolate import Interval
from .._numerics.value import Value
from .._problem.problem import Problem
from .._problem.units import ENERGY_UNITS
from .settings import Settings, named_level


def energy_of(nu: Fraction) -> Fraction:
    """ε = -1/(2ν²)."""
    return Fraction(-(nu.denominator**2), 2 * nu.numerator**2)


def zero_energy(problem: Problem, settings: Settings, bits: int) -> Interval:
    """An enclosure of the energy from which shifts are measured, in hartree."""
    level = named_level(problem, settings.zero)
    if level is None:
        return Fraction(0), Fraction(0)
    lower, upper = level[0].level(level[1], bits)
    return energy_of(lower), energy_of(upper)


def ion_atom_energy(problem: Problem, settings: Settings, R: Fraction) -> Fraction:
    """-α/2R⁴ if it was asked for, otherwise 0."""
    if not settings.polarization or problem.polarizability is None:
        return Fraction(0)
    return -problem.polarizability / (2 * R**4)


def values(
    problem: Problem, settings: Settings, R: Fraction, nu: Interval, is_zero: bool = False
) -> tuple[Value, Value, Value]:
    """ν, the energy in hartree and the shift in the chosen unit.

    `is_zero` says that this is the very level from which shifts are measured.
    """
    digits, scale = settings.digits, ENERGY_UNITS[settings.unit]
    ion = ion_atom_energy(problem, settings, R)
    lower, upper = energy_of(nu[0]) + ion, energy_of(nu[1]) + ion
    bits = 4 * digits + 128 if nu[0] == nu[1] else 32 - log2(nu[1] - nu[0])
    zero = zero_energy(problem, settings, bits)
    shift = (ion, ion) if is_zero else (lower - zero[1], upper - zero[0])
    return (
        Value(*nu, digits),
        Value(lower, upper, digits),
        Value(shift[0] * scale, shift[1] * scale, digits),
    )
