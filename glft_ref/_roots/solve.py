"""Find every root in a window: isolate on models, then certify on the matrix itself."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from .._engine.direction import RISING
from .._engine.refine import Isolated
from .._errors import CertificationError
from .._numerics.balls import Interval, bits_for, log2, midpoint
from .._problem.exact import Number
from .._problem.problem import Problem, ProblemLike, as_problem
from .._special.coulomb_table import FEWER_BITS
from .energies import values, zero_energy
from .names import named_level
from .places import take_coordinate
from .results import Root, Roots
from .settings import Settings, read_R, read_settings
from .spectrum import Spectrum, distinct

_ROUNDING_BITS = 14
_FEW_DIGITS = 30


def roots(problem: ProblemLike, R: Number = None, **options: Any) -> Roots:
    """All roots in a window of ν, at the internuclear distance `R` in bohr.

    >>> print(roots("rb", R=1240, n=30, digits=12)[3].nu)
    29.9518271039

    `problem` is a Problem, or a preset: "rb", "sr", "rb87" or "rb85". The options are:

    nu: the window, as "29.2:30.2" or a pair. Both ends belong to it.
    n: instead of `nu`, a manifold with one state of each low l: n - 0.8 to n + 0.2.
    symmetry: "sigma" (the default), "pi" or "delta".
    omega: with spins, Ω instead of `symmetry`, such as "3/2". By default 1/2, or 0.
    digits: significant digits of ν, the energy and the shift, from 1 to 1000; 15 by default.
    method: "glft" (the default) or "green", the matrix with which each enclosure is proved.
    closed_channels, l_max: the two truncations. By default both are their exact limits.
    zero: what shifts are measured from: a manifold (30), a state ("33s", "31d5/2,F=1") or
        "threshold".
        By default the highest manifold in the window, or the next one above it.
    unit: of the shift: "GHz" (the default), "MHz", "cm-1", "eV" or "hartree".
    polarization: whether the energy and the shift include -α/2R⁴.
    max_bits, max_steps: the budget for separating roots.

    For several perturbers, all symmetries come in one list, and these say where they are:

    positions: a list or an array of (x, y, z) in bohr, with the core at the origin.
    shape: instead, "linear", "one-sided", "bent" with an `angle` in degrees, or "ring" with a
        `count`.
    distances: of the perturbers from the core, one for all or one for each.
    moving: which perturbers, counted from 1, are at the distance `R`. By default all, if `R` is
        given.

    Raises InputError for a bad request. If part of the window stays undecided, raises
    CertificationError, whose `partial` holds the roots found and the undecided intervals.
    """
    problem = as_problem(problem)
    R = take_coordinate(R, options)
    settings = read_settings(problem, **options)
    return solve(problem, settings, read_R(problem, settings, R))


class Job(NamedTuple):
    """The arguments of `solve`."""

    problem: Problem
    settings: Settings
    R: Fraction


def solve(problem: Problem, settings: Settings, R: Fraction) -> Roots:
    """`roots`, for arguments that are already checked."""
    spectrum = Spectrum(problem, settings, R)
    if settings.digits <= _FEW_DIGITS:
        spectrum.molecule.table_bits = FEWER_BITS
    found, undecided = spectrum.locate()
    listed = [certified(spectrum, root) for root in distinct(found)]
    listed = sorted([*listed, *_unperturbed(spectrum)], key=lambda root: root.nu.midpoint)
    complete = "undecided" if undecided else "proved" if spectrum.molecule.provable else "checked"
    result = Roots(problem, settings, R, tuple(listed), complete, tuple(undecided))
    if undecided:
        raise CertificationError(result.cause(), result)
    return result


def isolated(spectrum: Spectrum, within: Interval | None = None) -> list[Isolated]:
    """The perturbed roots, all of them or an error."""
    found, undecided = spectrum.locate(within)
    if undecided:
        job = spectrum.problem, spectrum.settings, spectrum.R
        raise CertificationError(Roots(*job, (), "undecided", tuple(undecided)).cause())
    return found


def certified(spectrum: Spectrum, root: Isolated) -> Root:
    """Refine until ν, the energy and the shift all round unambiguously."""
    problem, settings, R = spectrum.problem, spectrum.settings, spectrum.R
    wanted, limit = bits_for(settings.digits) + _ROUNDING_BITS, settings.budget.bits
    zero, guess = zero_energy(problem, settings, 128)[0], midpoint(root.guess)
    # The shift is a small difference, and needs that many more bits of ν.
    distance = guess * (1 + 2 * zero * guess * guess) or Fraction(1)
    extra = min(max(0, -log2(distance)), limit)
    while True:
        nu, energy, shift = values(problem, settings, R, root.refine(wanted + extra))
        apart = root.cluster == 1 or not spectrum.molecule.simple
        # Only a tie in the rounding, a shift of exactly 0 or a double root can use up the budget.
        if (nu.settled and energy.settled and shift.settled and apart) or extra >= limit:
            negative = root.segment.direction == RISING
            return Root(nu, energy, shift, root.multiplicity, False, negative)
        extra = min(extra + 32 + min(extra, 128 + extra // 8), limit)


def _unperturbed(spectrum: Spectrum) -> Iterator[Root]:
    problem, settings = spectrum.problem, spectrum.settings
    zero = named_level(problem, settings.zero)
    for states in spectrum.molecule.levels(*settings.nu):
        level, count = states.level, states.degeneracy - states.rank
        if count and level.lies_in(*settings.nu):
            nu = level.nu(4 * settings.digits + 256)
            is_zero = zero is not None and level.coincides(zero)
            yield Root(*values(problem, settings, spectrum.R, nu, is_zero), count, True)
