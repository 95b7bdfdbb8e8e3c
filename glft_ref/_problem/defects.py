"""Quantum defects, and the atomic levels that they define."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from math import ceil, floor, prod
from typing import Any

from flint import fmpq, fmpq_poly

from .._errors import InputError
from .._numerics.balls import ball, endpoints, precision
from .._numerics.constants import Polynomial
from .._numerics.formatting import rounded
from .exact import exact, text

LETTERS = "spdfghiklmnoqrtuv"
MAX_TERMS = 8
MAX_DEFECT = 100


@dataclass(frozen=True)
class Defect:
    """μ(ν) = d0 + d2/ν² + d4/ν⁴ + …, the extended Rydberg-Ritz series, at the true ν."""

    coefficients: tuple[Fraction, ...]

    def __post_init__(self) -> None:
        terms = list(self.coefficients)
        while len(terms) > 1 and not terms[-1]:
            terms.pop()
        object.__setattr__(self, "coefficients", tuple(terms))

    @classmethod
    def read(cls, value: Any) -> "Defect":
        """From one number, or a list [d0, d2, d4, …]."""
        if isinstance(value, Defect):
            return value
        terms = value if isinstance(value, list | tuple) else [value]
        if not 1 <= len(terms) <= MAX_TERMS:
            raise InputError(f": give a number, or a list [d0, d2, …] of up to {MAX_TERMS}")
        coefficients = tuple(exact(term, "") for term in terms)
        if abs(coefficients[0]) > MAX_DEFECT:
            raise InputError(f": must lie within ±{MAX_DEFECT}; only its fractional part matters")
        return cls(coefficients)

    def plain(self) -> str | list[str]:
        terms = [text(term) for term in self.coefficients]
        return terms if len(terms) > 1 else terms[0]

    def reduced(self) -> "Defect":
        """The same series modulo 1: all that matters to the spectrum."""
        return Defect((self.coefficients[0] % 1, *self.coefficients[1:]))

    def __bool__(self) -> bool:
        return any(self.coefficients)

    def at(self, nu: Fraction) -> Fraction:
        """μ at an exact ν."""
        return reduce(lambda rest, d: rest / (nu * nu) + d, reversed(self.coefficients))

    def evaluator(self) -> Polynomial:
        """μ as a function of 1/ν²."""
        return Polynomial(self.coefficients)

    def steepest(self, nu: Fraction) -> Fraction:
        """A bound on |dμ/dν| from `nu` upwards."""
        terms = (2 * j * abs(d) / nu ** (2 * j + 1) for j, d in enumerate(self.coefficients))
        return sum(terms, Fraction(0))

    def slope(self, nu: Any) -> Any:
        """dμ/dν at a ball, or at a float."""
        convert = float if isinstance(nu, float) else ball
        return sum(-2 * j * convert(d) / nu ** (2 * j + 1) for j, d in enumerate(self.coefficients))

    def principal_numbers(self, lower: Fraction, upper: Fraction) -> range:
        """Each n whose level ν = n - μ(ν) lies from `lower` to `upper`, if steepest(lower) < 1."""
        return range(ceil(lower + self.at(lower)), floor(upper + self.at(upper)) + 1)

    def level(self, n: int, bits: int) -> tuple[Fraction, Fraction]:
        """An enclosure of the ν with ν + μ(ν) = n, the highest if there are several."""
        return _level(self, n, 64 * ceil(bits / 64))


HYDROGENIC = Defect((Fraction(0),))


@dataclass(frozen=True)
class DefectsByJ:
    """The defects of one l for each j, in rising order."""

    items: tuple[tuple[Fraction, Defect], ...]

    def plain(self) -> dict[str, str | list[str]]:
        return {str(j): mu.plain() for j, mu in self.items}

    def __bool__(self) -> bool:
        return any(mu for _, mu in self.items)


def read_defects(value: Any) -> Defect | DefectsByJ:
    """Those of one l: as for `Defect.read`, or a table of such by j."""
    if isinstance(value, DefectsByJ):
        return value
    if not isinstance(value, Mapping):
        return Defect.read(value)
    items = ((exact(j, ""), Defect.read(mu)) for j, mu in value.items())
    return DefectsByJ(tuple(sorted(items, key=lambda item: item[0])))


def j_values(l: int | Fraction) -> list[Fraction]:
    """What an angular momentum gives with a spin of 1/2."""
    return [l + x for x in (Fraction(-1, 2), Fraction(1, 2)) if l + x >= 0]


def polarization_defect(l: int, dipole: Fraction, quadrupole: Fraction) -> Defect:
    """μ = n³ (α_d ⟨r⁻⁴⟩ + α_q ⟨r⁻⁶⟩)/2 with hydrogen's means, for l ≥ 2, to 12 digits."""
    L2, fourth, sixth = (
        l * (l + 1),
        *(prod(l + Fraction(j, 2) for j in range(1 - i, 2 + i)) for i in (2, 4)),
    )
    a, b = dipole / (4 * fourth), quadrupole / (16 * sixth)
    terms = 3 * a + 35 * b, -L2 * a - 5 * (6 * L2 - 5) * b, 3 * L2 * (L2 - 2) * b
    return Defect(tuple(Fraction(rounded(x, 12)) for x in terms))


@lru_cache(maxsize=256)
def _level(defect: Defect, n: int, bits: int) -> tuple[Fraction, Fraction]:
    d0, *higher = defect.coefficients
    if not higher:
        return n - d0, n - d0
    terms = [Fraction(1), d0 - n]
    for d in higher:
        terms += [Fraction(0), d]
    polynomial = fmpq_poly([fmpq(x.numerator, x.denominator) for x in reversed(terms)])
    with precision(bits):
        real = [z.real for z, _ in polynomial.complex_roots() if z.imag.is_zero()]
    return max(map(endpoints, real))
