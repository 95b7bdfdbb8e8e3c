"""The range of a search along the curves, and the steps that the Rydberg wave calls for."""

from collections.abc import Sequence
from fractions import Fraction
from math import degrees, floor, log2, pi, sqrt
from typing import Any

from .._errors import InputError, warn_unused
from .._numerics.balls import Interval
from .._numerics.value import Value
from .._problem.exact import interval
from .._problem.momenta import k_squared
from .._problem.problem import Problem
from .._roots.places import passing_places
from .._roots.settings import Settings, read_R

_STEPS_PER_NODE = 5


def read_range(problem: Problem, settings: Settings, R: Any) -> tuple[Fraction, Fraction]:
    """A range of R, as "low:high" or a pair. A step after a third colon is not needed, or used."""
    if settings.coordinate == "scale" and R == 1:
        raise InputError("R: is missing; give a range of R or of the angle, like 1100:1400")
    if isinstance(R, str) and R.count(":") == 2:
        R = R.rpartition(":")[0]
        reason = "the step is not used, since the grid refines itself; `curves` keeps to a grid"
        warn_unused(settings.coordinate, reason)
    lower, upper = interval(R, settings.coordinate)
    if settings.coordinate == "angle" and upper > 180:
        raise InputError("angle: beyond 180 degrees the curves repeat themselves; stop there")
    for passing in passing_places(settings.geometry, lower, upper):
        read_R(problem, settings, passing, nearest=False)
    return read_R(problem, settings, lower), read_R(problem, settings, upper, nearest=False)


def _longest_step(settings: Settings, R: Fraction) -> float:
    """A fraction of the distance between nodes of the Rydberg wave."""
    nu, turning = settings.nu[1], settings.coordinate == "angle"
    r = min(settings.distances(R)) if turning else R
    momentum = sqrt(abs(k_squared(r, nu)) + 1 / (4 * nu**2))
    step = min(pi / momentum / _STEPS_PER_NODE, float(r) / 8)
    return degrees(step / r) if turning else step


def natural_step(settings: Settings, R: Fraction) -> Fraction:
    """A power of two that is a fraction of the distance between nodes of the Rydberg wave."""
    return Fraction(2) ** floor(log2(_longest_step(settings, R)))


def first_grid(settings: Settings, lower: Fraction, upper: Fraction) -> list[Fraction]:
    """Of short numbers."""
    grid = [lower]
    while grid[-1] < upper:
        step = min(Fraction(_longest_step(settings, grid[-1])), (upper - lower) / 4)
        unit = Fraction(2) ** floor(log2(step)) / 8
        grid.append(min((grid[-1] + step) // unit * unit, upper))
    return grid


def nu_change(nu: Value, slope: Fraction, way: Fraction) -> Fraction:
    """Along the tangent to a curve whose energy has this slope."""
    return nu.midpoint**3 * slope * way


def part_of(window: Interval, nus: Sequence[Fraction], margin: Fraction) -> Interval:
    """Around these ν, between short numbers. It is the whole window if they lie outside."""
    lower, upper = Fraction(float(min(nus) - margin)), Fraction(float(max(nus) + margin))
    lower, upper = max(lower, window[0]), min(upper, window[1])
    return (lower, upper) if lower < upper else window
