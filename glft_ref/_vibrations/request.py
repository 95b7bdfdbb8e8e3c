"""Which curve, between which walls, for which nuclei: the request for vibrational levels."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._numerics.box import Box
from .._problem.defects import LETTERS
from .._problem.exact import Number, choice, exact
from .._problem.masses import reduced_mass, usual_isotopes
from .._problem.momenta import Momenta
from .._problem.problem import Problem
from .._problem.units import ENERGY_UNITS
from .._roots.names import named_level
from .._roots.settings import METHODS, Settings, exact_settings, read_R
from .._sweeps.runner import Runner
from .._theory.character import MOLECULES
from . import potential
from .potential import Potential

MHZ = float(ENERGY_UNITS["MHz"])
MAX_BASIS = 3000
_CURVE_TOLERANCE_MHZ = 2e-4
_INNER_WALL = Fraction("0.282")
"""In units of ν²: 200 bohr for Sr 30s. A fixed wall would let in the well of -α/2R⁴ at high n."""


@dataclass(frozen=True)
class Request:
    """The checked request: which curve, between which walls, for which nuclei."""

    problem: Problem
    settings: Settings
    state: str
    method: str
    walls: tuple[Fraction, Fraction]
    at: Fraction
    isotopes: str

    def momenta(self) -> Momenta | None:
        return None if self.method == "first_order" else self.settings.momenta(self.walls)

    def potential(self, runner: Runner, tolerance_mhz: float = _CURVE_TOLERANCE_MHZ) -> Potential:
        if self.method == "first_order":
            return potential.first_order(self.problem, self.settings, self.walls, self.state)
        return potential.adiabatic(
            self.problem,
            self.settings,
            self.walls,
            self.state,
            self.at,
            tolerance_mhz / MHZ,
            runner,
        )

    def box(
        self, curve: Potential, count: int, refine: float = 1.5, inner: float = 1, outer: float = 1
    ) -> Box:
        """Solve in a basis that resolves the fastest motion, with the walls moved by factors."""
        mass, start, end = float(reduced_mass(self.isotopes)), curve.R[0], curve.R[-1]
        depth = curve.shift[-1] - curve.shift.min()
        span = min(np.ptp(curve.shift), 9 * depth)
        size = int(1.5 * np.sqrt(2 * mass * span) * (end - start) / np.pi) + 200
        if size > MAX_BASIS:
            raise InputError(
                "inner_wall: the curve is too deep for its length; move the walls together"
            )
        moved = min(start * inner, start + (end - start) / 10), end - (end - start) * (1 - outer)
        return Box.solve(curve.function(), mass, *moved, int(size * refine), count)


def read_request(
    problem: Problem,
    state: Any,
    *,
    method: str = "glft",
    isotopes: str | None = None,
    inner_wall: Number = None,
    outer_wall: Number = None,
    at: Number = None,
    **options: Any,
) -> Request:
    """Check the keywords of `levels`, and fill in their defaults."""
    state, method = str(state).strip().lower(), choice(method, "method", (*METHODS, "first_order"))
    if options.get("polarization") is None:
        options["polarization"] = problem.polarizability is not None
    level = (
        named_level(problem, state, "state") if re.fullmatch(rf"\d+[{LETTERS}]", state) else None
    )
    if level is not None:
        if level.series.hydrogenic:
            raise InputError(
                f"state: {state} is degenerate with its manifold; use trilobite or butterfly"
            )
        nu = Fraction(round(level.nu(64)[0] * 100), 100)
        if options.get("nu") is None and options.get("n") is None:
            options["nu"] = nu - Fraction(1, 10), nu + Fraction(1, 10)
        options["zero"] = options.get("zero") or state
    elif method == "first_order" or not (state in MOLECULES or state.isdecimal()):
        others = "" if method == "first_order" else ", trilobite, butterfly or an index"
        raise InputError(f"state: {state!r} must be an atomic state such as 30s{others}")
    settings = exact_settings(
        problem, options | {"method": method if method in METHODS else "glft"}
    )
    if level is not None and LETTERS.index(state[-1]) < settings.m:
        raise InputError(f"symmetry: {state} has no {settings.symmetry} state")
    nu2 = (settings.nu[1] if level is None else nu) ** 2

    inner = (
        max(round(nu2 * _INNER_WALL), 1) if inner_wall is None else exact(inner_wall, "inner_wall")
    )
    outer = round(nu2 * 16 / 5) if outer_wall is None else exact(outer_wall, "outer_wall")
    if not 0 < inner < outer:
        raise InputError("inner_wall: must be positive, and inside the outer wall")
    walls = read_R(problem, settings, inner), read_R(problem, settings, outer)
    place = (
        exact(at, "at")
        if at is not None
        else Fraction(round(nu2 * 7 / 5))
        if level is None
        else walls[1]
    )
    if isotopes is None:
        if (usual := usual_isotopes(problem)) is None:
            raise InputError("isotopes: give the nuclei, like --isotopes 84Sr or 87Rb,133Cs")
        isotopes = ",".join(usual)
    reduced_mass(isotopes)
    return Request(problem, settings, state, method, walls, place, isotopes)
