"""Electron-perturber phase shifts, as k^(2L+1) cot δ = N(k)/D(k).

N and D are kept apart, so that neither a resonance (N = 0) nor a Ramsauer zero (D = 0) is a
singularity. From k = 0 to `k_min` both keep their values at `k_min`. For imaginary k there are two
rules, of which `imaginary_k` names one:

    "cot"        k^(2L+1) cot δ keeps its value at k_min
    "amplitude"  k^(2L+1) (cot δ - i) keeps that value, so k^(2L) |k| is subtracted
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import ClassVar, Literal, Self

from flint import arb, arb_series, ctx
from pydantic import model_validator

from .._errors import InputError
from .._numerics.balls import (
    UNIT,
    Pair,
    Scalar,
    ball,
    coefficient,
    hull,
    power,
    square_root,
    unknown_like,
    with_constant,
)
from .record import Exact, Record, per_object

Formula = Callable[[Scalar], Pair]
Piece = tuple[Fraction, Fraction | None, Formula]
"""An analytic formula for (N, D), and the k from and to which it holds (None: without end)."""

WAVES = ("S", "P", "D")
TERMS = ("1S0", "3S1", "1P1", "3P0", "3P1", "3P2")
"""With spins: 2S+1, L and J of the Rydberg electron together with the perturber's."""


def letter(name: str) -> str:
    """Of a wave or a term."""
    return name[1] if name in TERMS else name


class PhaseShift(Record):
    """What all models share. N and D must be continuous in k, and never both zero."""

    waves: ClassVar[tuple[str, ...]] = WAVES
    differentiable: ClassVar[bool] = True
    """Whether the formulas accept power series, which the proof of completeness needs."""
    analytic: ClassVar[bool] = True
    """Whether `formula` holds for all k from `k_min` upwards. If not, `pieces` say what does."""

    k_min: Exact = Fraction(0)
    k_max: Exact | None = None
    imaginary_k: Literal["cot", "amplitude"] | None = None
    source: str | None = None

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.k_min < 0:
            raise InputError("k_min: must not be negative")
        if self.k_max is not None and self.k_max <= self.k_min:
            raise InputError("k_max: must exceed k_min")
        if self.imaginary_k == "cot":  # The default is not written, so it is in no hash.
            vars(self)["imaginary_k"] = None
        return self

    def formula(self, k: Scalar, L: int) -> Pair:
        """N and D from `k_min` upwards, for a model with one analytic formula."""
        raise NotImplementedError

    def pieces(self, k: arb, L: int) -> list[Piece]:
        """The formulas that hold on the part of the ball `k` from `k_min` upwards."""
        return [(self.k_min, None, lambda k: self.formula(k, L))]

    def silent(self, k2: Fraction) -> bool:
        """Whether δ is known to be exactly 0 modulo π for all k² up to `k2`."""
        return False

    def out_of_reach(self, k2: Fraction, R: Fraction) -> str | None:
        """Why the model says nothing about a calculation that reaches `k2` at `R`, if so."""
        return None

    def at_k_min(self, L: int) -> Pair:
        return _at_k_min(self, L, ctx.prec)

    def pair(self, k2: Scalar, L: int) -> Pair:
        """Enclosures of N and D, for a ball or a series k² of any sign and width.

        Across a kink, a series has the hull of the slopes on both sides, and NaN beyond that. At
        k = 0 the slope may be NaN too.
        """
        value, sides = k2 if type(k2) is arb else coefficient(k2, 0), []
        k_min, least = _k_min(self, ctx.prec)
        if not value.is_finite():
            return unknown_like(k2), unknown_like(k2)
        if (above := value > least) and self.analytic:
            return self.formula(k2.sqrt(), L)
        if not above:
            n, d = self.at_k_min(L)
            if self.imaginary_k == "amplitude" and not value > 0:
                n = n - _continuation(k2, L) * d
            sides.append((n, d))
        if not value < least:
            k = value.sqrt() if above else k_min.union(value.upper().sqrt())
            if isinstance(k2, arb_series):
                series = square_root(k2 if above else with_constant(k2, k * k))
            for start, end, formula in self.pieces(k, L):
                part = _clipped(k, start, end)
                sides.append(formula(part if k2 is value else with_constant(series, part)))
        if len(sides) == 1:
            return sides[0]
        return _joined([n for n, _ in sides], k2), _joined([d for _, d in sides], k2)


@per_object
def _k_min(wave: PhaseShift, bits: int) -> tuple[arb, arb]:
    """And its square."""
    k = ball(wave.k_min)
    return k, k * k


@per_object
def _at_k_min(wave: PhaseShift, L: int, bits: int) -> Pair:
    k = ball(wave.k_min)
    return wave.pieces(k, L)[-1][2](k)


def _continuation(k2: Scalar, L: int) -> Scalar:
    """k^(2L) |k| for k² < 0, and 0 otherwise."""
    value = coefficient(k2, 0)
    if value < 0:
        return power(k2, L) * square_root(-k2)
    size = value.abs_upper().sqrt()
    height = power(size, 2 * L + 1) * UNIT
    if isinstance(k2, arb):
        return height
    slope = (L + 0.5) * power(size, 2 * L - 1) * UNIT * k2[1] if L else arb.nan()
    return _kinked(height, slope, k2)


def _kinked(value: arb, slope: arb, like: arb_series) -> arb_series:
    return arb_series([value, slope, *[arb.nan()] * like.prec], prec=like.prec)


def _joined(sides: Sequence[Scalar], like: Scalar) -> Scalar:
    """What holds for a continuous function that is made of these pieces."""
    if isinstance(like, arb):
        return hull(sides)
    value, slope = (hull(coefficient(side, order) for side in sides) for order in (0, 1))
    return _kinked(value, slope, like)


def _clipped(k: arb, start: Fraction, end: Fraction | None) -> arb:
    """A ball that holds the part of `k` from `start` to `end`."""
    lower = ball(start)
    if k > lower and (end is None or k < ball(end)):
        return k
    upper = k.upper() if end is None else k.upper().min(ball(end))
    return k.lower().max(lower).union(upper)
