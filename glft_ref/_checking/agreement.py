"""How many digits of a root are right: of its total energy, and of its molecular shift."""

from dataclasses import dataclass
from fractions import Fraction
from math import floor, log10

from .._numerics.formatting import rounded
from .._problem.defects import HYDROGENIC
from .._problem.exact import exact, text
from .._problem.problem import Problem, all_defects, thresholds
from .._theory.atom import energy_of, range_from_threshold


@dataclass(frozen=True)
class Error:
    """A difference from the energy of a reference root at `R` and `nu`, in hartree.

    `energy_digits` and `shift_digits` are -log₁₀ of its size relative to the total energy and to
    the molecular shift, which is the distance from the nearest atomic level.
    """

    R: Fraction
    nu: Fraction
    hartree: Fraction
    energy_digits: float
    shift_digits: float

    def to_row(self) -> list[str]:
        """For a file, with the precision of doubles."""
        sizes = (str(rounded(x, 17)) for x in (self.nu, self.hartree))
        return [text(self.R), *sizes, repr(self.energy_digits), repr(self.shift_digits)]

    @classmethod
    def from_row(cls, row: list[str]) -> "Error":
        R, nu, hartree = (exact(x, "errors") for x in row[:3])
        return cls(R, nu, hartree, *map(float, row[3:]))


def log_size(x: Fraction) -> float:
    """log₁₀|x|, also beyond the range of doubles."""
    return log10(abs(x.numerator)) - log10(x.denominator)


def molecular_shift(problem: Problem, m: int, nu: Fraction) -> Fraction:
    """The energy at ν, from the nearest level of the free atom in this symmetry."""
    defects = {HYDROGENIC, *(mu for l, _, mu in all_defects(problem) if l >= m)}
    shifts, bits = [], 64 + 2 * nu.denominator.bit_length()
    for threshold in thresholds(problem):
        own = range_from_threshold(nu, nu, threshold)[0]
        for mu in defects:
            level = mu.level(round(own + mu.at(own)), bits)[0]
            shifts.append(energy_of(nu) - threshold - energy_of(level))
    return min(shifts, key=abs)


def error(
    problem: Problem,
    m: int,
    R: Fraction,
    nu: Fraction,
    hartree: Fraction,
    known: int,
    stays: bool = False,
) -> Error:
    """Measure a difference from a reference that is known to `known` digits of its energy.

    A level that `stays` unperturbed has no shift, so its energy serves for that too.
    """
    energy = energy_of(nu)
    size = log_size(max(abs(hartree), abs(energy) / 10**known))
    shift = energy if stays else molecular_shift(problem, m, nu) or energy
    return Error(R, nu, hartree, log_size(energy) - size, log_size(shift) - size)


def tenths(digits: float | None) -> str:
    """A count of digits, rounded down, so that it is never overstated."""
    return "" if digits is None else f"{floor(digits * 10) / 10:.1f}"
