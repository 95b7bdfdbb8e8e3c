"""Working precision, and conversions between exact numbers and balls.

The enclosure contract: a function that takes and returns balls returns one that contains the
true result for every point of its arguments. The ball may be wide, or NaN; it is never wrong.
"""

import threading
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from itertools import accumulate, repeat
from operator import mul
from typing import TypeAlias, TypeVar

from flint import acb, arb, arb_series, ctx

from .._errors import CertificationError

Scalar: TypeAlias = arb | acb | arb_series
"""A real ball; a complex ball, for bounds on a disc; or a power series, for derivatives."""

Pair: TypeAlias = tuple[Scalar, Scalar]
Rows: TypeAlias = list[list[Scalar]]
"""A matrix of those."""

Interval: TypeAlias = tuple[Fraction, Fraction]

T = TypeVar("T")

ZERO = arb(0)
ONE = arb(1)
UNIT = arb(0, 1)
INFINITY = arb.pos_inf()

SERIES_CAP = 64
_lock = threading.RLock()


class precision:
    """Work at `bits` inside a `with` block, and put the caller's settings back afterwards.

    FLINT's precision is shared by all threads, so the block also holds a lock.
    """

    __slots__ = ("_bits", "_saved")

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        _lock.acquire()
        self._saved = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = self._bits, SERIES_CAP

    def __exit__(self, *exception: object) -> None:
        ctx.prec, ctx.cap = self._saved
        _lock.release()


def escalate(attempt: Callable[[], T | None], bits: int, limit: int, what: str) -> T:
    """Run `attempt` at `bits`, doubling them up to `limit` for as long as it returns None."""
    while True:
        with precision(bits):
            result = attempt()
        if result is not None:
            return result
        if bits >= limit:
            raise CertificationError(f"{what} could not be certified with {bits} bits")
        bits = min(2 * bits, limit)


def bits_for(digits: int) -> int:
    """The number of bits that carry `digits` decimal digits."""
    return digits * 3322 // 1000 + 1


def ball(x: Fraction | int) -> arb:
    """An exact number as a ball at the working precision."""
    return arb(x.numerator) / x.denominator


def centre_and_radius(lower: Fraction, upper: Fraction) -> tuple[arb, arb]:
    """Of an interval, each as a ball."""
    (a, b), (c, d) = lower.as_integer_ratio(), upper.as_integer_ratio()
    denominator = arb(2 * b * d)
    return arb(c * b + a * d) / denominator, arb(c * b - a * d) / denominator


def span(lower: Fraction, upper: Fraction) -> arb:
    """A ball that contains the interval from `lower` to `upper`."""
    centre, radius = centre_and_radius(lower, upper)
    return centre + radius * UNIT


def midpoint(x: arb) -> Fraction:
    """The exact midpoint of a finite ball."""
    mantissa, exponent = map(int, x.mid().man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def endpoints(x: arb) -> tuple[Fraction, Fraction]:
    """The exact ends of a finite ball."""
    middle, radius = midpoint(x), midpoint(x.rad())
    return middle - radius, middle + radius


def merged(intervals: Iterable[Interval]) -> list[Interval]:
    """The same set of points, with intervals that touch joined."""
    result: list[Interval] = []
    for lower, upper in sorted(intervals):
        if result and lower <= result[-1][1]:
            result[-1] = result[-1][0], max(upper, result[-1][1])
        else:
            result.append((lower, upper))
    return result


def sign(x: arb) -> int:
    """+1 or -1 if every point of the ball has that sign, otherwise 0."""
    return 1 if x > 0 else -1 if x < 0 else 0


def hull(balls: Iterable[arb]) -> arb:
    """A ball that contains all the given ones."""
    return reduce(arb.union, balls)


def log2(x: arb | Fraction) -> int:
    """About log₂|x| (of the midpoint, for a ball), for choosing sizes. Never part of a proof."""
    if isinstance(x, Fraction):
        return x.numerator.bit_length() - x.denominator.bit_length()
    mantissa, exponent = x.mid().man_exp()
    return int(mantissa.bit_length() + exponent)


def coefficient(series: Scalar, order: int) -> arb:
    """One Taylor coefficient of a series. A plain ball counts as a constant series."""
    if isinstance(series, arb_series):
        return series[order]
    return arb(0) if order else series


def with_constant(x: Scalar, constant: arb) -> Scalar:
    """The same series with another constant term. For a ball, that constant."""
    if isinstance(x, arb):
        return constant
    return arb_series([constant, *x.coeffs()[1:]], prec=x.prec)


def unknown_like(x: Scalar) -> Scalar:
    """The ball or the series that says nothing."""
    return arb_series([arb.nan()] * x.prec, prec=x.prec) if isinstance(x, arb_series) else arb.nan()


def quotient(x: Scalar, y: Scalar) -> Scalar:
    """x/y, which is NaN if y may be 0. For a series, python-flint would raise an error instead."""
    if type(y) is arb_series and not ((start := y[0]) > ZERO or start < ZERO):
        return unknown_like(y)
    return x / y


def reciprocal(x: Scalar) -> Scalar:
    """1/x, in the same way. It takes fractions and arrays too."""
    return ONE / x if type(x) is arb else quotient(1, x)


def square_root(x: Scalar) -> Scalar:
    """√x, which is NaN throughout for a series whose constant term may be 0."""
    return unknown_like(x) if isinstance(x, arb_series) and not x[0] > 0 else x.sqrt()


def power(x: Scalar, exponent: int) -> Scalar:
    """x to a small whole power. Unlike x**n, it is finite for a ball that contains 0."""
    result = x if exponent else arb(1)
    for _ in range(exponent - 1):
        result = result * x
    return result


def powers(x: arb, count: int) -> list[arb]:
    """1, x, x², …, so many of them."""
    return list(accumulate(repeat(x, count - 1), mul, initial=ONE))
