"""From exact numbers to those of a private mpmath context."""

from fractions import Fraction
from typing import Any

Exact = str | int | Fraction
Context = Any  # a private mpmath context
Number = Any  # its mpf or mpc
Matrix = Any  # its matrix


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
