"""Extrema of a trimer's curves at 180°.

The angles 180° ± x give mirror images, so a curve is even in x, and stationary at x = 0.
"""

from dataclasses import replace
from fractions import Fraction

from .._errors import CertificationError
from .._numerics.balls import bits_for, sign
from .._numerics.value import Value
from .._problem.problem import Problem
from .._roots.settings import Settings
from .._roots.solve import certified
from .._roots.spectrum import Spectrum
from .minimum import Candidate, Minimum
from .sample import Sample
from .slopes import curve, efforts
from .symmetry import roots_of_symmetry

STRAIGHT = Fraction(180)


def is_straight(settings: Settings, sample: Sample) -> bool:
    return settings.coordinate == "angle" and sample.R == STRAIGHT


def straight_minimum(
    problem: Problem, settings: Settings, extra: int, candidate: Candidate
) -> Minimum:
    """Of a curve, or its negative, that falls towards 180°; as `minimize` gives it.

    Two curves that meet there, as the halves of a Π state do, have no proved curvature.
    """
    sample, ((index, side),), digits = candidate.right, candidate.right_terms, settings.digits
    if extra > settings.budget.bits:
        raise CertificationError("the minimum at 180 degrees could not be certified")
    spectrum = Spectrum(problem, replace(settings, digits=digits + 10 + extra // 3), STRAIGHT)
    name = sample.symmetries[index]
    below = sum(sample.roots[i].multiplicity for i in sample.of_symmetry(name) if i < index)
    root = roots_of_symmetry(spectrum, name)[below]
    found, curvature = certified(spectrum, root), None
    for bits, enough in efforts(spectrum) if root.cluster == 1 else ():
        second = curve(root, bits, second=True).curvature
        if sign(second) == -side:
            raise CertificationError("an extremum lies too close to 180 degrees; start nearer")
        if second.rel_accuracy_bits() > bits_for(digits) + 16:
            value = Value.of(second, digits)
            curvature = _signed(value, side) if value.settled else None
        if curvature is not None or enough:
            break
    angle, nu = Value(STRAIGHT, STRAIGHT, digits), replace(found.nu, digits=digits)
    return Minimum(angle, _signed(found.energy, side), curvature, (nu,), (), (found,))


def _signed(value: Value, side: int) -> Value:
    return value if side > 0 else Value(-value.upper, -value.lower, value.digits)
