"""From exact numbers to those of a private mpmath context."""

from fractions import Fraction
from math import isqrt
from typing import Any

Exact = str | int | Fraction
Context = Any  # a private mpmath context
Number = Any  # its mpf or mpc
Matrix = Any  # its matrix
Rows = list[list[Number]]


def rounded(ctx: Context, value: Exact) -> Number:
    """An exact number at the working precision."""
    fraction = Fraction(value)
    return ctx.mpf(fraction.numerator) / fraction.denominator


def sin_pi(ctx: Context, x: Fraction) -> Number:
    """sin πx, to full relative accuracy even beside an integer."""
    nearest = round(x)
    return (-1) ** (nearest % 2) * ctx.sinpi(rounded(ctx, x - nearest))


def cos_pi(ctx: Context, x: Fraction) -> Number:
    """cos πx, to full relative accuracy even beside a half-integer."""
    return sin_pi(ctx, x + Fraction(1, 2))


def leading_zeros(x: Fraction) -> int:
    """An upper bound on -log₁₀|x| for x ≠ 0, and at least zero."""
    return max(0, (x.denominator.bit_length() - x.numerator.bit_length() + 1) * 31 // 100 + 1)


def square_root(x: Fraction, bits: int) -> Fraction:
    """√x for x ≥ 0: exact if it is rational, and otherwise to a relative 2^-bits."""
    product = x.numerator * x.denominator
    if (root := isqrt(product)) ** 2 == product:
        return Fraction(root, x.denominator)
    shift = bits + 4 * leading_zeros(x)
    return Fraction(2 * isqrt((x.numerator << 2 * shift) // x.denominator) + 1, 2 << shift)


def length(x: Fraction) -> int:
    """About how many decimal digits the longer of the numerator and the denominator has."""
    return max(abs(x.numerator), x.denominator).bit_length() * 31 // 100 + 1
