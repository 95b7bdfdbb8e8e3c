"""The phase-shift models that have one formula for all k."""

from fractions import Fraction
from typing import ClassVar, Literal, Self

from flint import arb, fmpq, fmpq_poly
from pydantic import Field, model_validator

from .._errors import InputError
from .._numerics.balls import (
    UNIT,
    Pair,
    Scalar,
    ball,
    coefficient,
    power,
    unknown_like,
    with_constant,
)
from .._numerics.constants import Polynomial
from .phases import PhaseShift
from .record import Exact, per_object

MAX_COEFFICIENTS = 64


@per_object
def _lowest_terms(model: "Rational") -> tuple[Polynomial, Polynomial]:
    n, d = (fmpq_poly(Polynomial(x).coefficients) for x in (model.numerator, model.denominator))
    common = n.gcd(d)
    return Polynomial((n // common).coeffs()), Polynomial((d // common).coeffs())


class Rational(PhaseShift):
    """k^(2L+1) cot δ = numerator(k)/denominator(k), with coefficients in rising powers of k."""

    model: Literal["rational"] = "rational"
    numerator: tuple[Exact, ...] = Field(min_length=1, max_length=MAX_COEFFICIENTS)
    denominator: tuple[Exact, ...] = Field(
        (Fraction(1),), min_length=1, max_length=MAX_COEFFICIENTS
    )

    @model_validator(mode="after")
    def _check_defined(self) -> Self:
        if not any(self.numerator + self.denominator):
            raise InputError("denominator: 0/0 is no phase shift; change it or the numerator")
        return self

    def formula(self, k: Scalar, L: int) -> Pair:
        numerator, denominator = _lowest_terms(self)
        return numerator(k), denominator(k)

    def silent(self, k2: Fraction) -> bool:
        denominator = fmpq_poly(_lowest_terms(self)[1].coefficients)
        at_k_min = denominator(fmpq(*self.k_min.as_integer_ratio()))
        return denominator.is_zero() or (k2 <= self.k_min**2 and at_k_min == 0)


class EffectiveRange(PhaseShift):
    """The paper's S wave, equation (29): k cot δ = -1/a(k), a(k) = a(0) + παk/3, with π exact."""

    waves: ClassVar[tuple[str, ...]] = ("S",)

    model: Literal["effective_range"] = "effective_range"
    scattering_length: Exact
    polarizability: Exact

    def formula(self, k: Scalar, L: int) -> Pair:
        return arb(-1), k * (arb.pi() * ball(self.polarizability) / 3) + ball(
            self.scattering_length
        )

    def silent(self, k2: Fraction) -> bool:
        return not self.scattering_length and (not self.polarizability or k2 <= 0 == self.k_min)


class ConstantVolume(PhaseShift):
    """The paper's P wave, equation (30): k³ cot δ = -1/a_P³, where a_P is `scattering_length`."""

    waves: ClassVar[tuple[str, ...]] = ("P",)

    model: Literal["constant_volume"] = "constant_volume"
    scattering_length: Exact

    def formula(self, k: Scalar, L: int) -> Pair:
        return arb(-1), ball(self.scattering_length**3)

    def silent(self, k2: Fraction) -> bool:
        return not self.scattering_length


class ModifiedEffectiveRange(PhaseShift):
    """The S wave of modified effective range theory, with A the `scattering_length`:

        tan δ = -Ak (1 + (4α/3) k² ln k) - παk²/3 + c₃k³ + c₄k⁴ + …

    `higher_terms` are c₃, c₄, …, which are usually fitted.
    """

    waves: ClassVar[tuple[str, ...]] = ("S",)

    model: Literal["modified_effective_range"] = "modified_effective_range"
    scattering_length: Exact
    polarizability: Exact
    higher_terms: tuple[Exact, ...] = Field((), max_length=MAX_COEFFICIENTS)

    def formula(self, k: Scalar, L: int) -> Pair:
        alpha = ball(self.polarizability)
        higher = _higher_terms(self)(k)
        length = (_k2_log_k(k) * (4 * alpha / 3) + 1) * ball(self.scattering_length)
        return arb(-1), length + k * (arb.pi() * alpha / 3 - k * higher)

    def silent(self, k2: Fraction) -> bool:
        varies = self.polarizability or any(self.higher_terms)
        return not self.scattering_length and (not varies or k2 <= 0 == self.k_min)


@per_object
def _higher_terms(model: ModifiedEffectiveRange) -> Polynomial:
    return Polynomial(model.higher_terms)


def _k2_log_k(k: Scalar) -> Scalar:
    """k² ln k for k ≥ 0. Next to 0 it is bounded by |k ln k| ≤ max(1, k²)."""
    if coefficient(k, 0) > 0:
        return k * k * k.log()
    most = coefficient(k, 0).abs_upper()
    return with_constant(unknown_like(k), most * (most * most).max(arb(1)) * UNIT)


class PolarizationLaw(PhaseShift):
    """The threshold law of a -α/2r⁴ potential: tan δ = παk²/((2L-1)(2L+1)(2L+3)), for L ≥ 1.

    tan δ/k^(2L+1) diverges at threshold, so `k_min` is positive: 0.01 by default.
    """

    waves: ClassVar[tuple[str, ...]] = ("P", "D")

    model: Literal["polarization"] = "polarization"
    k_min: Exact = Fraction(1, 100)
    polarizability: Exact

    @model_validator(mode="after")
    def _check_threshold(self) -> Self:
        if not self.k_min:
            raise InputError("k_min: this law diverges at k = 0; give a positive one, like 0.01")
        return self

    def formula(self, k: Scalar, L: int) -> Pair:
        factor = (2 * L - 1) * (2 * L + 1) * (2 * L + 3)
        return power(k, 2 * L - 1) * factor, arb.pi() * ball(self.polarizability)

    def silent(self, k2: Fraction) -> bool:
        return not self.polarizability
