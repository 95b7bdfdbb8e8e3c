"""A second opinion in plain mpmath, which shares no code with the rest of the package.

Nothing here is certified: rounding errors are estimated from the values, not bounded.
"""

from collections.abc import Callable
from fractions import Fraction

from . import green, polyatomic, spins
from .inputs import Problem
from .literal import Literal
from .numbers import Exact, Number, leading_zeros

__all__ = ["Literal", "confirms", "green", "polyatomic", "spins"]

_SPARE_DIGITS = 10
_DOUBLINGS = 5
# Not 1/2, where rounding errors of -1, 0 and 1 units would lie on a line.
_INSIDE = Fraction(4999, 10007)


def confirms(
    problem: Problem,
    R: Exact,
    symmetry: str,
    lower: Exact,
    upper: Exact,
    *,
    closed_channels: int | None = None,
    l_max: int | None = None,
) -> bool:
    """Whether the determinant changes sign through a root between ν = `lower` and `upper`.

    Without a truncation this is the Green's function determinant, and otherwise the paper's own.
    The latter also changes sign at the poles of K. These are told apart by its growing towards
    the middle, so a truncated root needs an interval on which the determinant is monotone.
    Unperturbed states and roots of even multiplicity are not confirmed; `green.count` sees the
    latter.
    """
    lower, upper = Fraction(lower), Fraction(upper)
    if lower >= upper:
        raise ValueError("the interval needs lower < upper")
    truncated = closed_channels is not None or l_max is not None

    def determinant(nu: Fraction, dps: int) -> Number:
        if truncated:
            return Literal(problem, nu, R, symmetry, closed_channels, l_max, dps).determinant.real
        return green.determinant(problem, nu, R, symmetry, dps, fast=True)

    dps = leading_zeros((upper - lower) / upper) + _SPARE_DIGITS * (3 if truncated else 1)
    middle = lower + _INSIDE * (upper - lower)
    at_lower, at_middle, at_upper = (determinant(nu, dps) for nu in (lower, middle, upper))
    rise = at_upper - at_lower
    off_line = at_middle - at_lower - rise * _INSIDE.numerator / _INSIDE.denominator
    # Three values on a line show that rounding is negligible; otherwise each must be tested.
    if abs(off_line) * 10**4 >= min(abs(at_lower), abs(at_upper), abs(rise)):
        at_lower, at_upper = (_settled(determinant, nu, dps) for nu in (lower, upper))
        at_middle = _settled(determinant, middle, dps) if truncated else at_middle
    if at_lower * at_upper > 0:
        return False
    return not truncated or bool(min(at_lower, at_upper) < at_middle < max(at_lower, at_upper))


def _settled(determinant: Callable[[Fraction, int], Number], nu: Fraction, dps: int) -> Number:
    """A value whose first six digits survive a rise in precision."""
    for _ in range(_DOUBLINGS):
        rough, fine = determinant(nu, dps), determinant(nu, dps + _SPARE_DIGITS)
        if abs(rough - fine) * 10**6 < abs(fine):
            return fine
        dps *= 2
    raise ArithmeticError(f"the sign of the determinant at nu = {float(nu)} does not settle")
