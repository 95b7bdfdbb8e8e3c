"""Electron-perturber phase shifts, as k^(2L+1) cot δ = N(k)/D(k).

N and D are kept apart, so that neither a resonance (N = 0) nor a Ramsauer zero (D = 0) is a
singularity. Below `k_min`, imaginary k included, N and D keep their values at `k_min`.
"""

import inspect
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Literal, Self

from flint import arb, arb_series, fmpq, fmpq_poly
from pydantic import Field, field_serializer, model_validator

from .._errors import InputError
from .._numerics.balls import Ring, ball, hull
from .record import Exact, Record, per_object

Pair = tuple[Ring, Ring]
Formula = Callable[[Ring], Pair]
Piece = tuple[Fraction, Fraction | None, Formula]
"""An analytic formula for (N, D), and the k from and to which it holds (None: without end)."""

WAVES = ("S", "P")
MAX_COEFFICIENTS = 64
_RESULTS = (arb, arb_series, int, Fraction, fmpq)


class PhaseShift(Record):
    """What all models share. N and D must be continuous in k, and never both zero."""

    waves: ClassVar[tuple[str, ...]] = WAVES
    differentiable: ClassVar[bool] = True
    """Whether the formulas accept power series, which the proof of completeness needs."""

    k_min: Exact = Fraction(0)
    k_max: Exact | None = None
    source: str | None = None

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.k_min < 0:
            raise InputError("k_min: must not be negative")
        if self.k_max is not None and self.k_max <= self.k_min:
            raise InputError("k_max: must exceed k_min")
        return self

    def formula(self, k: Ring, L: int) -> Pair:
        """N and D from `k_min` upwards, for a model with one analytic formula."""
        raise NotImplementedError

    def pieces(self, k: arb, L: int) -> list[Piece]:
        """The formulas that hold on the part of the ball `k` from `k_min` upwards."""
        return [(self.k_min, None, lambda k: self.formula(k, L))]

    def silent(self, k2: Fraction) -> bool:
        """Whether δ is known to be exactly 0 modulo π for all k² up to `k2`."""
        return False

    def at_k_min(self, L: int) -> Pair:
        k = ball(self.k_min)
        return self.pieces(k, L)[-1][2](k)

    def pair(self, k2: arb, L: int) -> tuple[arb, arb]:
        """Enclosures of N and D for a ball k², of any sign and width."""
        least = ball(self.k_min)
        if k2 <= least * least:
            return self.at_k_min(L)
        inside = k2 > least * least
        k = k2.sqrt() if inside else least.union(k2.upper().sqrt())
        values = [formula(clipped(k, start, end)) for start, end, formula in self.pieces(k, L)]
        if not inside:
            values.append(self.at_k_min(L))
        return hull(n for n, _ in values), hull(d for _, d in values)


def clipped(k: arb, start: Fraction, end: Fraction | None) -> arb:
    """A ball that holds the part of `k` from `start` to `end`."""
    lower = ball(start)
    if k > lower and (end is None or k < ball(end)):
        return k
    upper = k.upper() if end is None else k.upper().min(ball(end))
    return k.lower().max(lower).union(upper)


def horner(coefficients: Sequence[fmpq], x: Ring) -> Ring:
    """A polynomial with exact coefficients, in rising powers, at a ball or a series."""
    result = arb(coefficients[-1]) if coefficients else arb(0)
    for c in coefficients[-2::-1]:
        result = x * result + arb(c)
    return result


@per_object
def _lowest_terms(model: "Rational") -> tuple[list[fmpq], list[fmpq]]:
    n, d = (
        fmpq_poly([fmpq(c.numerator, c.denominator) for c in coefficients])
        for coefficients in (model.numerator, model.denominator)
    )
    common = n.gcd(d)
    return (n // common).coeffs(), (d // common).coeffs()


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

    def formula(self, k: Ring, L: int) -> Pair:
        numerator, denominator = _lowest_terms(self)
        return horner(numerator, k), horner(denominator, k)

    def silent(self, k2: Fraction) -> bool:
        denominator = fmpq_poly(_lowest_terms(self)[1])
        at_k_min = denominator(fmpq(*self.k_min.as_integer_ratio()))
        return denominator.is_zero() or (k2 <= self.k_min**2 and at_k_min == 0)


class EffectiveRange(PhaseShift):
    """The paper's S wave, eq:scparms: k cot δ = -1/a(k), a(k) = a(0) + παk/3, with π exact."""

    waves: ClassVar[tuple[str, ...]] = ("S",)

    model: Literal["effective_range"] = "effective_range"
    scattering_length: Exact
    polarizability: Exact

    def formula(self, k: Ring, L: int) -> Pair:
        return arb(-1), k * (arb.pi() * ball(self.polarizability) / 3) + ball(
            self.scattering_length
        )

    def silent(self, k2: Fraction) -> bool:
        return not self.scattering_length and (not self.polarizability or k2 <= 0 == self.k_min)


class ConstantVolume(PhaseShift):
    """The paper's P wave, eq:scparms: k³ cot δ = -1/a_P³, where a_P is `scattering_length`."""

    waves: ClassVar[tuple[str, ...]] = ("P",)

    model: Literal["constant_volume"] = "constant_volume"
    scattering_length: Exact

    def formula(self, k: Ring, L: int) -> Pair:
        return arb(-1), ball(self.scattering_length**3)

    def silent(self, k2: Fraction) -> bool:
        return not self.scattering_length


class Function(PhaseShift):
    """Your own model: `function(k)` takes a python-flint ball and returns k^(2L+1) cot δ.

    If that has poles, return the pair (N, D) instead. Build constants inside the function, as in
    `arb("-16.1")`, so that they take the working precision. The function should be smooth.
    Roots are certified as far as the function is, and their count is "checked", not "proved".
    """

    differentiable: ClassVar[bool] = False

    model: Literal["function"] = "function"
    function: Callable[[arb], Any]

    @field_serializer("function")
    def _describe(self, function: Callable[[arb], Any]) -> str:
        try:
            return inspect.getsource(function).strip()
        except (OSError, TypeError):
            return getattr(function, "__qualname__", type(function).__name__)

    def formula(self, k: Ring, L: int) -> Pair:
        try:
            result = self.function(k)
        except (TypeError, AttributeError) as error:
            if not isinstance(k, arb_series):
                raise
            raise InputError(
                f"phase_shifts.{WAVES[L]}.function: slopes need it to accept a flint.arb_series "
                f"as well as a ball ({error})"
            ) from None
        parts = result if isinstance(result, tuple) else (result, 1)
        if len(parts) != 2 or not all(isinstance(x, _RESULTS) for x in parts):
            raise InputError(
                f"phase_shifts.{WAVES[L]}.function: returned {type(result).__name__}; it must "
                "compute with flint.arb and return a ball or a pair of balls"
            )
        n, d = (x if isinstance(x, arb | arb_series) else ball(x) for x in parts)
        return n, d
