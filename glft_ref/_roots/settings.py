"""What is asked of a problem: the window, the symmetry, the digits and how to report energies."""

from collections.abc import Collection
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor
from typing import Any

from .._engine.interface import Budget
from .._errors import InputError, warn_unused
from .._numerics.balls import Interval
from .._problem.exact import Number, brief, choice, exact, flag, interval, suggestion, text, whole
from .._problem.geometry import Geometry
from .._problem.momenta import Momenta, k_squared
from .._problem.problem import Problem, check_defects, check_momentum, thresholds
from .._problem.units import energy_unit
from .._theory.atom import range_from_threshold
from .._theory.point import SYMMETRIES
from .names import level_name, named_level
from .places import GEOMETRY_KEYS, MIN_R, check_apart, read_angle, read_geometry
from .selection import read_state, state_window

_GREEK = {"Σ": "sigma", "Π": "pi", "Δ": "delta"}

MAX_DIGITS = 1000
NU_RANGE = 2, 501
MAX_WINDOW = 50
MAX_CHANNELS = 5000
MAX_R_OVER_NU2 = 100
METHODS = ("glft", "green")


@dataclass(frozen=True)
class Settings:
    """The validated options of `roots`. Build them with `read_settings`."""

    nu: tuple[Fraction, Fraction]
    symmetry: str | None = "sigma"
    digits: int = 15
    method: str = "glft"
    closed_channels: int | None = None
    l_max: int | None = None
    zero: str = "threshold"
    unit: str = "GHz"
    polarization: bool = False
    budget: Budget = field(default_factory=Budget)
    omega: Fraction | None = None
    geometry: Geometry | None = None
    state: str | None = None
    """The label of the roots to list, or None for all."""

    @property
    def m(self) -> int:
        """The projection of L, and so the least L that takes part; 0 if none is conserved."""
        return SYMMETRIES.get(str(self.symmetry), 0)

    @property
    def truncated(self) -> bool:
        return self.closed_channels is not None or self.l_max is not None

    @property
    def coordinate(self) -> str:
        """What R stands for: "R" itself, the "angle", or the "scale" of a fixed geometry."""
        return self.geometry.coordinate if self.geometry else "R"

    def distances(self, R: Fraction) -> list[Fraction]:
        """Of each perturber from the core, to 19 places or better."""
        return self.geometry.least_distances(R) if self.geometry else [R]

    def momenta(self, places: Collection[Fraction]) -> Momenta:
        """What this window asks of the phase shifts, at these values of the coordinate."""
        lower, upper = self.nu
        radii = self.distances(min(places)) + self.distances(max(places))
        return Momenta(self.m, k_squared(max(radii), lower), k_squared(min(radii), upper))

    def kind_options(self) -> dict[str, Any]:
        """The keywords that only spins or several perturbers have."""
        if self.geometry is not None:
            return self.geometry.to_dict()
        return {} if self.omega is None else {"omega": str(self.omega)}

    def to_dict(self) -> dict[str, Any]:
        """The keywords that `read_settings` turns back into these settings."""
        fields = {
            key: value
            for key, value in vars(self).items()
            if key not in ("budget", "omega", "geometry") and (key != "state" or value)
        }
        limits = {"max_bits": self.budget.bits, "max_steps": self.budget.steps}
        return fields | {"nu": ":".join(map(text, self.nu))} | limits | self.kind_options()


def read_settings(
    problem: Problem,
    *,
    nu: Any = None,
    n: Number = None,
    state: str | None = None,
    symmetry: str | None = None,
    omega: Number = None,
    digits: Number = 15,
    method: str = "glft",
    closed_channels: Number = None,
    l_max: Number = None,
    zero: str | int | None = None,
    unit: str = "GHz",
    polarization: bool = False,
    max_bits: Number = Budget.bits,
    max_steps: Number = Budget.steps,
    **others: Any,
) -> Settings:
    """Check the keywords of `roots`, which documents them, against each other and the problem."""
    geometry = read_geometry(problem, **{key: others.pop(key, None) for key in GEOMETRY_KEYS})
    for key in others:
        known = ["n", "omega", *GEOMETRY_KEYS, *Settings((Fraction(0), Fraction(0))).to_dict()]
        raise InputError(f"{key}: unknown option; {suggestion(key, known)}")
    if state is not None:
        state, atom = read_state(problem, state, geometry is not None)
        if nu is None and n is None:
            nu = state_window(problem, state, atom)
        zero = atom if zero is None else zero
    lower, upper = _window(nu, n)
    if zero is None:
        zero = floor(upper) if floor(upper) >= lower else ceil(upper)
    if n is not None:
        lower, upper = _with_all_thresholds(problem, lower, upper)
    check_window(problem, lower, upper)
    symmetry, omega = read_projection(problem, symmetry, omega, geometry)
    settings = Settings(
        (lower, upper),
        symmetry,
        whole(digits, "digits", 1, MAX_DIGITS),
        choice(method, "method", METHODS),
        read_limit(closed_channels, "closed_channels"),
        read_limit(l_max, "l_max"),
        level_name(zero),
        energy_unit(unit),
        flag(polarization, "polarization"),
        Budget(whole(max_bits, "max_bits", 16, 2**20), whole(max_steps, "max_steps", 1, 10**8)),
        omega,
        geometry,
        state,
    )
    named_level(problem, settings.zero)
    if settings.truncated and symmetry is None:
        raise InputError(
            "closed_channels, l_max: spins and several perturbers have the exact limit only"
        )
    if settings.truncated and settings.method == "green":
        raise InputError("method: green has no truncation; drop closed_channels and l_max")
    if settings.method == "green" and symmetry is None:
        warn_unused("method", "is not used, since spins and several perturbers have one formula")
    if settings.polarization and problem.polarizability is None:
        raise InputError("polarization: the problem has no polarizability; add that key")
    return settings


def read_projection(
    problem: Problem, symmetry: str | None, omega: Number, geometry: Geometry | None = None
) -> tuple[str | None, Fraction | None]:
    """The symmetry of a problem without spins, or Ω of one with them; otherwise None."""
    I = problem.nuclear_spin
    if I is None:
        if omega is not None:
            raise InputError("omega: needs spins, as in the preset rb87; here give a symmetry")
        if geometry is not None:
            if symmetry is not None:
                raise InputError("symmetry: with several perturbers all are listed; leave it out")
            return None, None
        name = "sigma" if symmetry is None else str(symmetry)
        return choice(_GREEK.get(name, name), "symmetry", SYMMETRIES), None
    if symmetry is not None:
        raise InputError(f"symmetry: with spins only Ω is conserved; give omega, such as {I % 1}")
    value = I % 1 if omega is None else exact(omega, "omega")
    if (value - I) % 1 or abs(value) > I + 2:
        raise InputError(
            f"omega: with nuclear_spin {I}, the perturber moves states of Ω = ±{I % 1}, "
            f"±{I % 1 + 1}, … up to ±{I + 2}, and not {value}"
        )
    return None, value


def check_window(problem: Problem, lower: Fraction, upper: Fraction) -> None:
    """Refuse unless every series makes sense in the window, from its own threshold."""
    if 4 * max(map(abs, thresholds(problem))) * (upper + 2) ** 2 > 1:
        raise InputError("nu: the window is too near the hyperfine thresholds; lower it")
    check_defects(
        problem, min(range_from_threshold(lower, upper, x)[0] for x in thresholds(problem))
    )


def _with_all_thresholds(problem: Problem, lower: Fraction, upper: Fraction) -> Interval:
    """A manifold's window, widened by the tenths by which hyperfine structure moves its levels."""
    below, above = (
        Fraction(floor(10 * abs(thresholds(problem)[i]) * upper**3), 10) for i in (0, -1)
    )
    return lower - below, min(upper + above, Fraction(NU_RANGE[1]))


def read_limit(value: Number, name: str) -> int | None:
    """N_c or l_max. None stands for the exact limit."""
    return None if value is None else whole(value, name, 0, MAX_CHANNELS)


def _window(nu: Any, n: Number) -> tuple[Fraction, Fraction]:
    if (nu is None) == (n is None):
        raise InputError(
            "nu: give either a window such as nu 29.2:30.2, or a manifold such as n 30"
        )
    least, most = NU_RANGE
    if n is not None:
        manifold = whole(n, "n", least + 1, most - 1)
        return manifold - Fraction(4, 5), manifold + Fraction(1, 5)
    lower, upper = interval(nu, "nu")
    if lower < least or upper > most:
        raise InputError(f"nu: the window must lie between {least} and {most}")
    if upper - lower > MAX_WINDOW:
        raise InputError(f"nu: the window may be at most {MAX_WINDOW} wide; split it")
    return lower, upper


def read_R(problem: Problem, settings: Settings, value: Number, nearest: bool = True) -> Fraction:
    """One value of the coordinate, checked against the limits and the range of the phase shifts.

    `nearest` is False for all but the least value of a request.
    """
    R = read_angle(value) if settings.coordinate == "angle" else exact(value, "R")
    if R < MIN_R and settings.coordinate != "angle":
        raise InputError(f"R: must be positive, at least {brief(MIN_R)} bohr, not {brief(R)}")
    upper = settings.nu[1]
    distances = settings.distances(R)
    for i, distance in enumerate(distances, start=1):
        field = f"perturber {i}" if settings.geometry else "R"
        if MAX_R_OVER_NU2 * upper**2 < distance:
            limit = brief(MAX_R_OVER_NU2 * upper**2)
            raise InputError(f"{field}: must be at most {MAX_R_OVER_NU2} nu², here {limit} bohr")
        check_momentum(
            problem,
            k_squared(distance, upper),
            distance,
            settings.m,
            field,
            nearest and distance == min(distances),
        )
    if settings.geometry:
        check_apart(settings.geometry, R)
    return R
