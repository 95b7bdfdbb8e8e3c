"""Which curve, between which walls, for which nuclei: the request for vibrational levels."""

import re
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from typing import Any

from .._errors import InputError
from .._options import EXACT_ONLY, GEOMETRY
from .._problem.defects import LETTERS
from .._problem.exact import Number, brief, choice, exact, whole
from .._problem.masses import reduced_mass, usual_isotopes
from .._problem.problem import Problem, highest_defect, hyperfine, k_origin, waves
from .._problem.units import ENERGY_UNITS
from .._roots.names import Name, level_name, named_level
from .._roots.selection import read_state
from .._roots.settings import METHODS, Settings, read_R, read_settings
from .._theory.character import MOLECULES
from .phases import phase

MHZ = float(ENERGY_UNITS["MHz"])
WELLS = ("outer", "deepest")
LOW_NU = 16
"""Below it, the outer well of an atomic state may be more than 0.1 deep in ν."""
_INNER_WALL = Fraction("0.282")
"""In units of ν²: 200 bohr for Sr 30s. A fixed wall would let in the well of -α/2R⁴ at high n."""
_CLEAR_OF_FALSE_STATE = 0.6

REFUSED = EXACT_ONLY | dict.fromkeys(
    GEOMETRY,
    "several perturbers vibrate in many coordinates at once, which one curve does not describe; "
    "levels are for one perturber, so leave this out",
)


@dataclass(frozen=True)
class Request:
    """The checked request. None stands for what the user left open.

    `nu` is that of the atomic state, or of the manifold. `usual` is the range of R without walls
    from the user, and `resonance` the greatest R at which the electron meets a shape resonance.
    """

    problem: Problem
    settings: Settings
    state: str
    method: str
    nu: Fraction
    n: int | None
    given_walls: tuple[Fraction | None, Fraction | None]
    usual: tuple[Fraction, Fraction]
    resonance: float | None
    at: Fraction | None
    curve: int | None
    well: str | Fraction | None
    isotopes: str

    @property
    def walls(self) -> tuple[Fraction, Fraction]:
        return self.given_walls[0] or self.usual[0], self.given_walls[1] or self.usual[1]

    @property
    def reach(self) -> tuple[float, float]:
        """The range of R over which the curve is needed."""
        return float(min(self.walls[0], self.usual[0])), float(max(self.walls[1], self.usual[1]))

    @property
    def atomic(self) -> Name | None:
        return None if self.state.isdecimal() else Name.of(self.state.partition(",")[0])

    @property
    def mass(self) -> float:
        return float(reduced_mass(self.isotopes))


def state_name(state: Any) -> str:
    """In the spelling of labels: "35S1/2 F=2" is 35s,F=2."""
    text = re.sub(r"(?i)[\s,;]+(?=f\s*=|singlet|triplet|mixed)", ",", str(state).strip())
    head, *rest = level_name(text).split(",")
    return ",".join([re.sub(r"s1/2$", "s", head), *sorted(rest)])


def _read_state(problem: Problem, state: Any, method: str) -> tuple[str, str | None]:
    """The name, and that of its atomic level if it has one. F is by default the higher one."""
    head, *rest = state_name(state).split(",")
    name, structure = Name.of(head), hyperfine(problem)
    atomic = name is not None and name.l is not None
    if not atomic and (method == "first_order" or not (head in MOLECULES or head.isdecimal())):
        others = "" if method == "first_order" else ", trilobite, butterfly or an index"
        raise InputError(f"state: {state!r} must be an atomic state such as 30s{others}")
    if head.isdecimal():
        if rest:
            raise InputError(f"state: an index already names one curve, so write {head}")
        return head, None
    split = structure is not None and len(set(structure.thresholds.values())) > 1
    if structure and split and atomic and not any(x.startswith("F=") for x in rest):
        rest.append(f"F={max(structure.thresholds)}")
    return read_state(problem, ",".join([head, *rest]), several=False)


def _usual_range(
    problem: Problem, settings: Settings, nu: Fraction, state: str, method: str
) -> tuple[tuple[Fraction, Fraction], float | None]:
    """The range of R that is searched by default, and the R of the outermost shape resonance."""
    inverse, given = float(1 / nu**2), waves(problem, settings.m).values()
    offset = inverse + 2 * float(k_origin(problem))
    phases = [phase(wave, L) for L, wave in given]
    resonance = max(
        (2 / (k * k + offset) for x in phases if x.L and (k := x.resonance())), default=None
    )
    inner, outer = float(nu**2 * _INNER_WALL), float(nu**2 * 16 / 5)
    if state.startswith(MOLECULES[1:]):
        inner = min(0.15 / inverse, 130)
    elif resonance is not None:
        inner = min(inner, resonance / 4)
    top = float(1 / (max(nu, settings.nu[1]) + 1) ** 2 + 2 * k_origin(problem))
    for _, wave in given:
        if wave.k_max is not None and top + float(wave.k_max) ** 2 > 0:
            inner = max(inner, ceil(2 / (top + float(wave.k_max) ** 2)))
    for k2 in (x.false_state() for x in phases if method != "first_order"):
        if k2 is not None and offset + _CLEAR_OF_FALSE_STATE * k2 > 0:
            outer = min(outer, 2 / (offset + _CLEAR_OF_FALSE_STATE * k2))
    if inner > 0.8 * min(outer, 2 / inverse):
        raise InputError(
            f"state: the orbit of {state} is too small for these phase shifts, whose k_max is "
            f"reached at R = {inner:.4g}; raise n, or extend them"
        )
    return (Fraction(max(round(inner), 1)), Fraction(round(outer))), resonance


def _wall(problem: Problem, settings: Settings, value: Number, field: str) -> Fraction | None:
    if value is None:
        return None
    R = exact(value, field)
    try:
        return read_R(problem, settings, R, nearest=field == "inner_wall")
    except InputError as error:
        message = str(error).replace("use a larger R", "move the wall outwards")
        raise InputError(re.sub(r"^R:", f"{field}:", message)) from None


def _well(value: Number) -> str | Fraction | None:
    if value is None or (word := str(value).strip().lower()) == "all":
        return None
    try:
        return word if word in WELLS else exact(value, "well")
    except InputError:
        raise InputError(
            f"well: must be outer, deepest, all or an R in bohr, not {value!r}"
        ) from None


def read_request(
    problem: Problem,
    state: Any,
    *,
    method: str = "glft",
    isotopes: str | None = None,
    inner_wall: Number = None,
    outer_wall: Number = None,
    at: Number = None,
    curve: Number = None,
    well: Number = None,
    **options: Any,
) -> Request:
    """Check the keywords of `levels`, and fill in their defaults. `options` are of `roots`."""
    options = {key: value for key, value in options.items() if value is not None}
    method = choice(method, "method", (*METHODS, "first_order"))
    state, atom = _read_state(problem, state, method)
    options.setdefault("unit", "MHz")
    options.setdefault("polarization", problem.polarizability is not None)
    options |= {"method": method if method in METHODS else "glft"}
    level = None if atom is None else named_level(problem, atom, "state")
    if level is not None:
        nu = Fraction(round(level.nu(64)[0] * 100), 100)
        if "nu" not in options and "n" not in options:
            lower = nu - Fraction(1, 10)
            if nu < LOW_NU and inner_wall is None and outer_wall is None:
                least = problem.nu_min or 0, highest_defect(problem) + 2, nu - Fraction(2, 5)
                lower = min(lower, Fraction(max(least)))
            options["nu"] = lower, nu + Fraction(1, 10)
        options.setdefault("zero", atom)
    try:
        settings = read_settings(problem, **options)
    except InputError as error:
        if (level or "n" in options) and str(error).startswith("nu:") and "raise nu" in str(error):
            message = str(error)[3:].replace("raise nu", "raise n")
            raise InputError(f"{'state' if level else 'n'}: nu ={message}") from None
        raise
    lower, upper = settings.nu
    n = whole(options["n"], "n", 1, 1000) if "n" in options else None
    if level is None:
        nu = Fraction(n or (floor(upper) if floor(upper) >= lower else ceil(upper)))
        if state.isdecimal() and not lower <= nu <= upper:
            nu = upper
    elif not level.lies_in(lower, upper):
        raise InputError(f"nu, n: {state} lies at nu = {brief(nu)}; leave the window out")
    elif LETTERS.index(state.lstrip("0123456789")[0]) < settings.m:
        raise InputError(f"symmetry: {state} has no {settings.symmetry} state")
    if state.startswith(MOLECULES[: settings.m]):
        raise InputError(
            f"state: there is no {state} of {settings.symmetry} symmetry; "
            f"use {MOLECULES[settings.m]}"
        )
    if not waves(problem, settings.m):
        raise InputError(
            f"phase_shifts: no wave scatters in this symmetry; add the {'SPD'[settings.m]} wave"
        )
    if isotopes is None:
        if (usual := usual_isotopes(problem)) is None:
            raise InputError("isotopes: give the nuclei, like --isotopes 84Sr or 87Rb,133Cs")
        isotopes = ",".join(usual)
    reduced_mass(isotopes)
    walls = (
        _wall(problem, settings, inner_wall, "inner_wall"),
        _wall(problem, settings, outer_wall, "outer_wall"),
    )
    request = Request(
        problem,
        settings,
        state,
        method,
        nu,
        n,
        walls,
        *_usual_range(problem, settings, nu, state, method),
        None if at is None else exact(at, "at"),
        None if curve is None else whole(curve, "curve", 0, 1000),
        _well(well),
        isotopes,
    )
    inner, outer = request.walls
    if inner >= outer:
        raise InputError(f"inner_wall: must be inside the outer wall, here {brief(outer)} bohr")
    if isinstance(request.well, Fraction) and not inner < request.well < outer:
        raise InputError(f"well: give its R, between {brief(inner)} and {brief(outer)} bohr")
    if request.at is not None and request.at <= 0:
        raise InputError("at: must be a positive R in bohr")
    return request
