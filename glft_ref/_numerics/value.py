"""A certified real number, as users receive it."""

from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from fractions import Fraction
from functools import cached_property, total_ordering
from typing import Any

from flint import arb

from .balls import bits_for, endpoints, span


def rounded(x: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """`x` rounded to `digits` significant digits, trailing zeros included."""
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    result = context.divide(Decimal(x.numerator), Decimal(x.denominator))
    if not result:
        return result
    return context.quantize(result, Decimal((0, (1,), result.adjusted() - digits + 1)))


def spelled(x: Decimal) -> str:
    """Positional notation for moderate sizes, scientific otherwise; no digit is added."""
    if -4 <= x.adjusted() < len(x.as_tuple().digits):
        return f"{x:f}"
    return f"{x:e}"


@total_ordering
@dataclass(frozen=True, repr=False)
class Value:
    """A real number that is proved to lie between the exact fractions `lower` and `upper`.

    `str(value)` is the true number, correctly rounded to `digits` significant digits, or to
    fewer if the enclosure does not settle that many. If it settles none, the text is a bound:
    `0e-50` means that the magnitude is below half a unit in that place.

    `float(value)`, `value.mpf` and `Fraction` bounds are there for calculating.
    """

    lower: Fraction
    upper: Fraction
    digits: int

    @classmethod
    def of(cls, x: arb, digits: int) -> "Value":
        """The value enclosed by a finite ball."""
        return cls(*endpoints(x), digits)

    @property
    def midpoint(self) -> Fraction:
        return (self.lower + self.upper) / 2

    def ball(self) -> arb:
        """The enclosure as a python-flint ball, at the precision in force."""
        return span(self.lower, self.upper)

    @cached_property
    def _decimal(self) -> Decimal | None:
        if self.lower == self.upper:
            return rounded(self.lower, self.digits)
        if self.lower > 0 or self.upper < 0:
            for digits in range(self.digits, 0, -1):
                result = rounded(self.lower, digits)
                if result == rounded(self.upper, digits):
                    return result
        return None

    @property
    def proved_digits(self) -> int:
        """How many significant digits are printed: `digits`, unless the enclosure is too wide."""
        if self._decimal is None:
            return 0
        return len(self._decimal.as_tuple().digits) if self._decimal else self.digits

    @property
    def settled(self) -> bool:
        """Whether all `digits` digits are proved."""
        return self.proved_digits == self.digits

    @property
    def mpf(self) -> Any:
        """The midpoint as an mpmath number with all its digits, whatever `mp.dps` is."""
        import mpmath

        return mpmath.mp.make_mpf(self._raw_mpf(bits_for(self.digits) + 20, "n"))

    def _raw_mpf(self, bits: int, rounding: str) -> Any:
        from mpmath.libmp import from_rational

        return from_rational(*self.midpoint.as_integer_ratio(), bits, rounding)

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        """mpmath's conversion hook: `mpmath.mpf(value)` rounds to the caller's precision."""
        import mpmath

        return mpmath.mp.make_mpf(self._raw_mpf(bits, rounding))

    def __float__(self) -> float:
        return float(self.midpoint)

    def __lt__(self, other: "Value | Fraction | float") -> bool:
        return self.midpoint < (other.midpoint if isinstance(other, Value) else other)

    def __str__(self) -> str:
        if self._decimal is not None:
            return spelled(self._decimal)
        size = rounded(2 * max(abs(self.lower), abs(self.upper)), 1, ROUND_UP)
        return f"0e{size.adjusted() + 1:+d}"

    def __format__(self, specification: str) -> str:
        """Like a float's; but asked for digits that are not proved, it gives `str(self)`."""
        if specification[-1:] not in tuple("eEfFgG%"):
            return format(str(self), specification)
        ends = (rounded(x, self.digits + 2000) or 0.0 for x in (self.lower, self.upper))
        lower, upper = (format(x, specification) for x in ends)
        return lower if lower == upper else str(self)

    __repr__ = __str__
