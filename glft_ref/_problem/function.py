"""A phase shift given as a Python function."""

import inspect
from collections.abc import Callable
from fractions import Fraction
from typing import Any, ClassVar, Literal

from flint import arb, arb_series, fmpq
from pydantic import field_serializer

from .._errors import InputError
from .._numerics.balls import Scalar, ball, unknown_like
from .phases import WAVES, Pair, PhaseShift

_RESULTS = (arb, arb_series, int, Fraction, fmpq)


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

    def formula(self, k: Scalar, L: int) -> Pair:
        try:
            result = self.function(k)
        except (ValueError, ZeroDivisionError):
            if not isinstance(k, arb_series):
                raise
            return unknown_like(k), unknown_like(k)  # Dividing by a series that may be 0.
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
