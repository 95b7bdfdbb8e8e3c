"""What the numbers of another code's table mean: their units, their zero and their scale."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from .._errors import InputError
from .._problem.exact import Number, choice, exact
from .._problem.masses import ISOTOPES
from .._problem.problem import Problem
from .._problem.units import ELECTRON_MASS_IN_U, ENERGY_UNITS, energy_unit
from .._pseudopotential.models import Model
from .._roots.energies import ion_atom_energy, zero_energy
from .._roots.settings import NU_RANGE, Settings, read_settings
from .._theory.atom import energy_of
from .curve_table import in_bohr

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_WITH_ENERGY = re.compile(
    rf"(?P<level>.*?)\s*(?P<energy>[-+]\s*{_NUMBER}(?:/\d+)?)\s*(?P<unit>[a-z1].*)?"
)


@dataclass(frozen=True)
class Reading:
    """A model, and how a table's numbers stand for its electronic energies.

    A value, with `offset` added, is `scale` times the distance from the level `settings.zero`. It
    includes the ion-atom term of `settings`, and one more with the polarizability `alpha`.
    The table is held against the exact roots, or against the levels of a pseudopotential `model`.
    """

    problem: Problem
    settings: Settings
    unit: str
    r_unit: str
    offset: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)
    alpha: Fraction = Fraction(0)
    model: Model | None = None

    @cached_property
    def origin(self) -> Fraction:
        bits = 4 * self.settings.digits + 64
        return (
            Fraction(0) if self.unit == "nu" else zero_energy(self.problem, self.settings, bits)[0]
        )

    def distance(self, R: Fraction) -> Fraction:
        return in_bohr(R, self.r_unit)

    def energy(self, R: Fraction, value: Decimal | Fraction) -> Fraction:
        """In hartree from the threshold, for an R and a value as the table has them."""
        R, ion = self.distance(R), Fraction(0)
        if self.unit != "nu":
            own = Fraction(value) / ENERGY_UNITS[self.unit]
            ion = ion_atom_energy(self.problem, self.settings, R)
        elif value > 0:
            own = energy_of(Fraction(value))
        else:
            raise InputError(f"table: {value} cannot be nu; give the unit, such as --unit hartree")
        if self.alpha:
            geometry = self.settings.geometry
            fixed, moving = geometry.inverse_fourth_powers() if geometry else (0, 1)
            ion -= self.alpha * (fixed + moving / R**4) / 2
        return self.origin + (own + self.offset) / self.scale - ion


def windowed(problem: Problem, options: dict[str, Any], nu: tuple[Fraction, Fraction]) -> Settings:
    """The settings of these options, with this window."""
    fields: dict[str, Any] = options | {"nu": nu}
    return read_settings(problem, **fields)


def mass_factor(mass: Number) -> Fraction:
    """The electron's reduced mass in an atom of this isotope, or of this mass in u: 1 - m/M."""
    name = str(mass).strip()
    if re.fullmatch(r"\d*[A-Za-z]+-?\d*", name) and not re.fullmatch(r"\d+e-?\d+", name):
        name = ISOTOPES[choice(re.sub(r"^([A-Za-z]+)-?(\d+)$", r"\2\1", name), "mass", ISOTOPES)]
    if (size := exact(name, "mass")) < 1:
        raise InputError("mass: give an isotope such as 87Rb, or the atom's mass in u")
    return 1 - ELECTRON_MASS_IN_U / size


def read_scale(scale: Number, mass: Number) -> Fraction:
    factor = Fraction(1) if scale is None else exact(scale, "scale")
    if not 10**-15 < abs(factor) < 10**15:
        raise InputError("scale: give the table's energies over the true ones, such as 1.00005")
    return factor if mass is None else factor * mass_factor(mass)


def read_energy(value: Any, field: str) -> Fraction:
    """A size with its unit, such as "100 MHz", in hartree."""
    match = re.fullmatch(rf"({_NUMBER})\s*([a-z].*)", str(value).strip().lower())
    if not match:
        raise InputError(f"{field}: give an energy with its unit, such as 100MHz")
    return exact(match[1], field) / ENERGY_UNITS[energy_unit(match[2], field)]


def split_zero(zero: Any, unit: str) -> tuple[str, Fraction]:
    """A zero as a named level and an energy above it, in hartree.

    It is a level (30, 33s, threshold); a ν (29.87); an energy from the threshold (-3655.4 GHz); or
    a level and an energy (30+1.5 GHz). A bare energy is in `unit`, unless only as hartree is it
    that of a Rydberg state.
    """
    name = str(zero).strip().lower().replace("−", "-")
    if re.fullmatch(rf"{_NUMBER}(?:/\d+)?", name) and not re.fullmatch(r"[1-9]\d*", name):
        if not (nu := exact(name, "zero")):
            return "threshold", nu
        if not NU_RANGE[0] <= nu <= NU_RANGE[1]:
            raise InputError(f"zero: {name} is no ν; an energy needs its sign, as in -{name}")
        return "threshold", energy_of(nu)
    if not (match := _WITH_ENERGY.fullmatch(name)):
        return name, Fraction(0)
    number = exact(re.sub(r"\s", "", match["energy"]), "zero")
    own = (
        energy_unit(match["unit"], "zero") if match["unit"] else unit if unit != "nu" else "hartree"
    )
    energy = number / ENERGY_UNITS[own]
    lowest, highest = (energy_of(Fraction(x)) for x in NU_RANGE)
    if not (match["level"] or match["unit"] or lowest <= energy <= highest):
        energy = number if lowest <= number <= highest else energy
    return match["level"] or "threshold", energy
