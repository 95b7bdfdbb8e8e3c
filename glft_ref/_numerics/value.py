"""A certified real number, as users receive it."""

import math
import numbers
import operator
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpz

from .._errors import CertificationError
from . import intervals
from .balls import Interval, bits_for, endpoints, precision, span
from .formatting import bound, formatted, rounded, rounded_alike, spelled

_Method: TypeAlias = Callable[["Value", Any], Any]
_GUARD_BITS = 64


def _enclosure(x: Any) -> Interval | float | None:
    """The ends of a real number of any type; a float if it is not finite; None for a non-number."""
    if isinstance(x, Value):
        return x.lower, x.upper
    if isinstance(x, arb):
        return endpoints(x) if x.is_finite() else float(x) if x.is_exact() else math.nan
    if isinstance(x, numbers.Rational | fmpq | fmpz):
        number = Fraction(int(x.numerator), int(x.denominator))
    elif hasattr(x, "_mpf_"):
        negative, mantissa, exponent, _ = x._mpf_
        if exponent and not mantissa:
            return float(x)
        number = (-1) ** negative * int(mantissa) * Fraction(2) ** exponent
    elif hasattr(x, "as_integer_ratio"):
        try:
            number = Fraction(*x.as_integer_ratio())
        except OverflowError:
            return float(x)
        except ValueError:
            return math.nan
    else:
        return None
    return number, number


def _comparison(holds: Callable[[Any, Any], bool]) -> _Method:
    def method(self: "Value", other: Any) -> Any:
        if isinstance(other, Value):  # Sorting needs a total order, of overlapping Values too.
            return holds((self.midpoint, self.upper), (other.midpoint, other.upper))
        ends = _enclosure(other)
        if ends is None:
            return NotImplemented
        if isinstance(ends, float):
            return holds(0.0, ends)
        return holds(self.lower, ends[1]) and holds(self.upper, ends[0])

    return method


def _arithmetic(
    enclose: Callable[[Interval, Interval], Interval], of_floats: Callable[[Any, Any], Any]
) -> tuple[_Method, _Method]:
    """The method of an operator, and its reflection."""

    def apply(self: "Value", other: Any, order: int) -> Any:
        ends = _enclosure(other)
        # mpmath cannot be made to give way from the left, so it does the work on either side.
        if ends is None or (hasattr(other, "_mpf_") and not isinstance(other, arb)):
            return NotImplemented
        if isinstance(ends, float):
            return of_floats(*(float(self), ends)[::order])
        digits = min(self.digits, other.digits) if isinstance(other, Value) else self.digits
        with precision(bits_for(digits) + _GUARD_BITS):
            return Value(*enclose(*((self.lower, self.upper), ends)[::order]), digits)

    return lambda self, other: apply(self, other, 1), lambda self, other: apply(self, other, -1)


@dataclass(frozen=True, repr=False, eq=False)
class Value:
    """A real number that is proved to lie between the exact fractions `lower` and `upper`.

    `str(value)` is the true number, correctly rounded to `digits` significant digits, or to
    fewer if the enclosure does not settle that many. If it settles none, the text is a bound:
    `0e-50` means that the magnitude is below half a unit in that place.

    Arithmetic, `abs` and `round(value, n)` give Values that enclose the true result. A comparison
    with a plain number is true only if it is proved, and `!=` is the opposite of `==`. Two Values
    are equal if their enclosures are the same, and are ordered by their midpoints, which proves
    nothing if they overlap; `a - b < 0` is true only if proved. Only an exact zero is false.
    """

    lower: Fraction
    upper: Fraction
    digits: int

    @classmethod
    def of(cls, x: arb, digits: int) -> "Value":
        """The value enclosed by a finite ball."""
        return cls(*endpoints(x), digits)

    @cached_property
    def midpoint(self) -> Fraction:
        return (self.lower + self.upper) / 2

    def ball(self) -> arb:
        """The enclosure as a python-flint ball, at the precision in force."""
        return span(self.lower, self.upper)

    @cached_property
    def _decimal(self) -> Decimal | None:
        if self.lower == self.upper:
            return rounded(self.lower, self.digits)
        if self.lower.numerator > 0 or self.upper.numerator < 0:
            for digits in range(self.digits, 0, -1):
                if (result := rounded_alike(self.lower, self.upper, digits)) is not None:
                    return result
        return None

    @property
    def proved_digits(self) -> int:
        """The number of significant digits printed, which is `digits` unless that is not proved."""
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
        """mpmath's conversion hook. `mpmath.mpf(value)` rounds this to the caller's precision.

        mpmath also compares with it, unrounded, so it has the bits to stay inside the enclosure.
        """
        import mpmath

        own = sum(n.bit_length() for x in (self.lower, self.upper) for n in x.as_integer_ratio())
        bits += own + bits_for(self.digits) + _GUARD_BITS
        return mpmath.mp.make_mpf(self._raw_mpf(bits, rounding))

    def __float__(self) -> float:
        return float(self.midpoint)

    def __bool__(self) -> bool:
        return bool(self.lower or self.upper)

    def __eq__(self, other: object) -> bool:
        ends = _enclosure(other)
        if ends is None:
            return NotImplemented
        comparable = isinstance(other, Value) or self.lower == self.upper
        return comparable and ends == (self.lower, self.upper)

    def __hash__(self) -> int:
        return hash(self.lower if self.lower == self.upper else (self.lower, self.upper))

    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    __add__, __radd__ = _arithmetic(intervals.add, operator.add)
    __sub__, __rsub__ = _arithmetic(intervals.subtract, operator.sub)
    __mul__, __rmul__ = _arithmetic(intervals.multiply, operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(intervals.divide, operator.truediv)
    __floordiv__, __rfloordiv__ = _arithmetic(intervals.floor_divide, operator.floordiv)
    __mod__, __rmod__ = _arithmetic(intervals.remainder, operator.mod)
    __pow__, __rpow__ = _arithmetic(intervals.power, operator.pow)

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> Any:
        return other // self, other % self

    def __pos__(self) -> "Value":
        return self

    def __neg__(self) -> "Value":
        return Value(-self.upper, -self.lower, self.digits)

    def __abs__(self) -> "Value":
        return Value(*intervals.magnitude((self.lower, self.upper)), self.digits)

    def _integer(self, rounding: Callable[[Fraction], int]) -> int:
        if (result := rounding(self.lower)) != rounding(self.upper):
            raise CertificationError(
                f"{rounding.__name__} of {self} is not proved; ask for more digits, or use float()"
            )
        return result

    def __round__(self, places: int | None = None) -> Any:
        if places is None:
            return self._integer(round)
        places = operator.index(places)
        return Value(round(self.lower, places), round(self.upper, places), self.digits)

    def __floor__(self) -> int:
        return self._integer(math.floor)

    def __ceil__(self) -> int:
        return self._integer(math.ceil)

    def __trunc__(self) -> int:
        return self._integer(math.trunc)

    __int__ = __trunc__

    def __str__(self) -> str:
        return bound(self.lower, self.upper) if self._decimal is None else spelled(self._decimal)

    def __format__(self, specification: str) -> str:
        """Like a float's, but with fewer digits where those asked for are not proved."""
        return formatted(self.lower, self.upper, str(self), specification)

    __repr__ = __str__
