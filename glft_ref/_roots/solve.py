"""Find every root in a window: isolate on models, then certify on the determinant itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from .._errors import CertificationError
from .._numerics.balls import bits_for, log2
from .._numerics.isolate import Interval, isolate, merged
from .._numerics.polish import Polisher
from .._problem.exact import Number
from .._problem.problem import Problem, ProblemLike, as_problem
from .enclosure import Enclosure
from .energies import values, zero_energy
from .inertia import check_count
from .results import Root, Roots
from .secular import Secular, Spectrum
from .settings import Settings, named_level, read_R, read_settings

_ROUNDING_BITS = 14
_MIN_SPARE_BITS = 4096


def roots(problem: ProblemLike, R: Number, **options: Any) -> Roots:
    """All roots in a window of ν, at the internuclear distance `R` in bohr.

    >>> print(roots("rb", R=1240, n=30, digits=12)[3].nu)
    29.9518271039

    `problem` is a Problem, or the preset "rb" or "sr". The options are:

    nu: the window, as "29.2:30.2" or a pair. Both ends belong to it.
    n: instead of `nu`, a manifold with one state of each low l: n - 0.8 to n + 0.2.
    symmetry: "sigma" (the default) or "pi".
    digits: significant digits of ν, the energy and the shift, from 1 to 1000; 15 by default.
    method: "glft" (the default) or "green", the determinant whose sign changes are proved.
    closed_channels, l_max: the two truncations. By default both are their exact limits.
    zero: what shifts are measured from: a manifold (30), a state ("33s") or "threshold".
        By default the highest manifold in the window, or the next one above it.
    unit: of the shift: "GHz" (the default), "MHz", "cm-1", "eV" or "hartree".
    polarization: whether the energy and the shift include -α/2R⁴.
    max_bits, max_steps: the budget for separating roots.

    Raises InputError for a bad request. If part of the window stays undecided, raises
    CertificationError, whose `partial` holds the roots found and the undecided intervals.
    """
    problem = as_problem(problem)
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
    found, undecided = locate(spectrum)
    listed = [certified(spectrum, root) for root in found]
    if not spectrum.provable and not undecided:
        for panel in spectrum.panels:
            own = [r.nu for r, f in zip(listed, found, strict=True) if f.secular is panel]
            check_count(panel, [(nu.lower, nu.upper) for nu in own])
    listed = sorted([*listed, *_unperturbed(spectrum)], key=lambda root: root.nu.midpoint)
    complete = "undecided" if undecided else "proved" if spectrum.provable else "checked"
    result = Roots(problem, settings, R, tuple(listed), complete, tuple(undecided))
    if undecided:
        raise CertificationError(result.cause(), result)
    return result


@dataclass(frozen=True)
class Isolated:
    """A perturbed root that is known to be alone in its bracket, and can be refined at will."""

    secular: Secular
    polisher: Polisher


def locate(spectrum: Spectrum) -> tuple[list[Isolated], list[Interval]]:
    """The perturbed roots in rising order, and the intervals that stayed undecided."""
    budget = spectrum.settings.budget
    spare = max(2 * budget.bits, _MIN_SPARE_BITS)
    found, undecided = [], []
    for panel in spectrum.panels:
        brackets, rest = isolate(Enclosure.of(panel), panel.lower, panel.upper, budget.steps)
        found += [Isolated(panel, Polisher(panel, b, spare)) for b in brackets]
        undecided += rest
    return found, merged(undecided)


def certified(spectrum: Spectrum, root: Isolated) -> Root:
    """Refine until ν, the energy and the shift all round unambiguously."""
    problem, settings, R = spectrum.problem, spectrum.settings, spectrum.R
    wanted = bits_for(settings.digits) + _ROUNDING_BITS
    zero = zero_energy(problem, settings, 128)[0]
    # The shift is a small difference, and needs that many more bits of ν.
    guess = root.polisher.guess
    distance = guess * (1 + 2 * zero * guess * guess) or Fraction(1)
    extra = min(max(0, -log2(distance)), settings.budget.bits)
    while True:
        nu, energy, shift = values(problem, settings, R, root.polisher.refine(wanted + extra))
        # Only a tie in the rounding, or a shift of exactly 0, can use up the budget.
        if (nu.settled and energy.settled and shift.settled) or extra >= settings.budget.bits:
            return Root(nu, energy, shift, 1, False)
        extra = min(2 * extra + 32, settings.budget.bits)


def _unperturbed(spectrum: Spectrum) -> Iterator[Root]:
    problem, settings = spectrum.problem, spectrum.settings
    zero = named_level(problem, settings.zero)
    origin = zero and (zero[0].reduced(), zero[1] - zero[0].coefficients[0] // 1)
    for level in spectrum.poles.levels():
        if (count := level.degeneracy - spectrum.poles.rank) > 0:
            nu = level.defect.level(level.n, 4 * settings.digits + 256)
            is_zero = (level.defect, level.n) == origin
            yield Root(*values(problem, settings, spectrum.R, nu, is_zero), count, True)
