"""Exact numbers that a formula needs again and again, rounded once for each precision."""

from collections.abc import Iterable
from fractions import Fraction

from flint import arb, arb_poly, arb_series, ctx, fmpq

from .balls import SERIES_CAP, Scalar, ball


class Constant:
    """A fraction. Calling it gives its ball at the working precision."""

    __slots__ = ("_balls", "_exact")

    def __init__(self, exact: Fraction) -> None:
        self._exact, self._balls = exact, dict[int, arb]()

    def __call__(self) -> arb:
        if (found := self._balls.get(ctx.prec)) is None:
            found = self._balls[ctx.prec] = ball(self._exact)
        return found


class Polynomial:
    """With exact coefficients, in rising powers. It takes real and complex balls, and series."""

    __slots__ = ("_rounded", "coefficients")

    def __init__(self, coefficients: Iterable[Fraction | fmpq]) -> None:
        self.coefficients = [fmpq(x.numerator, x.denominator) for x in coefficients] or [fmpq(0)]
        self._rounded: dict[int, tuple[arb_poly, list[arb], list[arb_series]]] = {}

    def __call__(self, x: Scalar) -> Scalar:
        if (rounded := self._rounded.get(ctx.prec)) is None:
            balls = [arb(c) for c in self.coefficients]
            falling = balls[::-1]
            series = [arb_series([c], prec=SERIES_CAP) for c in falling]  # Quicker to add.
            rounded = self._rounded[ctx.prec] = arb_poly(balls), falling, series
        if type(x) is arb:
            return rounded[0](x)
        result, *rest = rounded[2 if type(x) is arb_series and len(rounded[1]) > 1 else 1]
        for c in rest:
            result = x * result + c
        return result
