"""Find every root in a window: isolate on models, then certify on the matrix itself."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from .._engine.direction import RISING
from .._engine.refine import Isolated
from .._errors import CertificationError
from .._numerics.balls import Interval, ball, bits_for, log2, precision
from .._options import Grid, Positions, Range, Real, keywords, public
from .._problem.problem import Problem, ProblemLike, as_problem
from .energies import values, zero_energy
from .label import label
from .names import fits, named_level
from .places import take_coordinate
from .results import Root, Roots
from .settings import Settings, read_R, read_settings
from .spectrum import Spectrum, distinct

_ROUNDING_BITS = 8


@public()
def roots(
    problem: ProblemLike,
    R: Real | None = None,
    *,
    nu: Range | None = None,
    n: int | None = None,
    state: str | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    digits: int = 15,
    method: str = "glft",
    closed_channels: int | None = None,
    l_max: int | None = None,
    zero: str | int | None = None,
    unit: str = "GHz",
    polarization: bool = False,
    max_bits: int | None = None,
    max_steps: int | None = None,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Real | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
) -> Roots:
    """All roots in a window of ν, at one internuclear distance.

    >>> print(roots("rb", R=1240, n=30, digits=12)[3].nu)
    29.9518271039

    Returns:
        The roots by rising ν, each with its energy and its shift.

    Raises:
        InputError: For a bad request.
        CertificationError: If part of the window stays undecided. Its `partial` holds the roots
            found and the undecided intervals.
    """
    options = keywords(locals())
    problem = as_problem(problem)
    R = take_coordinate(R, options)
    settings = read_settings(problem, state=state, **options)
    return solve(problem, settings, read_R(problem, settings, R))


class Job(NamedTuple):
    """The arguments of `solve`."""

    problem: Problem
    settings: Settings
    R: Fraction


def solve(problem: Problem, settings: Settings, R: Fraction) -> Roots:
    """`roots`, for arguments that are already checked."""
    spectrum = Spectrum(problem, settings, R, bits_for(settings.digits) + 3 * _ROUNDING_BITS)
    found, undecided = spectrum.locate()
    listed = [certified(spectrum, root) for root in distinct(found)]
    if settings.state is None:
        listed = sorted([*listed, *_unperturbed(spectrum)], key=lambda root: root.nu.midpoint)
    else:
        listed = [x for x in listed if fits(settings.state, label(spectrum.molecule, R, x))]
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
    # The shift is a small difference, and needs that many more bits of ν.
    zero, guess = zero_energy(problem, settings, 128)[0], root.guess
    with precision(128):
        extra = min(max(0, -log2(guess * (ball(zero) * guess * guess * 2 + 1))), limit)
    while True:
        nu, energy, shift = values(problem, settings, R, root.refine(wanted + extra))
        apart = root.cluster == 1 or not spectrum.molecule.simple
        # Only a tie in the rounding, a shift of exactly 0 or a double root can use up the budget.
        if (nu.settled and energy.settled and shift.settled and apart) or extra >= limit:
            negative = root.segment.direction == RISING
            return Root(nu, energy, shift, root.multiplicity, False, negative)
        extra = min(extra + 8 + min(extra, 152 + extra // 8), limit)


def _unperturbed(spectrum: Spectrum) -> Iterator[Root]:
    problem, settings = spectrum.problem, spectrum.settings
    zero = named_level(problem, settings.zero)
    for states in spectrum.molecule.levels(*settings.nu):
        level, count = states.level, states.degeneracy - states.rank
        if count and level.lies_in(*settings.nu):
            nu = level.nu(4 * settings.digits + 256)
            is_zero = zero is not None and level.coincides(zero)
            yield Root(*values(problem, settings, spectrum.R, nu, is_zero), count, True)
