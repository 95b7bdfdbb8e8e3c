"""A phase shift given as a Python function."""

import inspect
from collections.abc import Callable
from fractions import Fraction
from math import log2
from typing import Any, ClassVar, Literal

from flint import arb, arb_series, fmpq
from pydantic import PrivateAttr, field_serializer

from .._errors import InputError
from .._numerics.balls import Pair, Scalar, ball, coefficient, precision, unknown_like
from .phases import WAVES, PhaseShift
from .record import per_object

_RESULTS = (arb, arb_series, int, Fraction, fmpq)
_PROBE_BITS = 768
_NODES = 12
_SPACING = 2.0**-40
_ROUGH = 2.0**-300
"""On nodes this close, a smooth function is a polynomial to about 400 bits."""


class Function(PhaseShift):
    """Your own model: `function(k)` takes a python-flint ball and returns k^(2L+1) cot δ.

    If that has poles, return the pair (N, D) instead. Build constants inside the function, as in
    `arb("-16.1")`, so that they take the working precision. The function should be smooth.
    Roots are certified as far as the function is, and their count is "checked", not "proved".
    """

    differentiable: ClassVar[bool] = False

    model: Literal["function"] = "function"
    function: Callable[[arb], Any]
    _term: str | None = PrivateAttr(default=None)

    def of_term(self, term: str | None) -> "Function":
        """The same, with messages that name this term; or its wave, for None."""
        if term == self._term:
            return self
        copy = self.model_copy()
        copy._term = term
        return copy

    def _field(self, L: int) -> str:
        return f"phase_shifts.{self._term or WAVES[L]}.function"

    @field_serializer("function")
    def _describe(self, function: Callable[[arb], Any]) -> str:
        try:
            return inspect.getsource(function).strip()
        except (OSError, TypeError):
            return getattr(function, "__qualname__", type(function).__name__)

    def formula(self, k: Scalar, L: int) -> Pair:
        pair, value = self._call(k, L), coefficient(k, 0)
        if not value.is_finite():
            return pair
        if isinstance(k, arb) and not all(x.is_finite() for x in pair):
            self._check_finite(value, L)
        elif value > 2.0**-20 and (band := round(4 * log2(value))) not in _probed(self):
            self._check_smooth(value.mid(), L)
            _probed(self).add(band)
        return pair

    def _check_finite(self, k: arb, L: int) -> None:
        """A wide ball may give NaN. A point may not, or the search would split it for ever."""
        with precision(_PROBE_BITS):
            point = k.mid() if self.k_min or k > 0 or k.is_zero() else arb(0, _ROUGH)
            if not all(x.is_finite() for x in self._call(point, L)):
                raise _not_finite(point, self._field(L), "")

    def _check_smooth(self, k: arb, L: int) -> None:
        """Rounding to a float leaves steps in the function, which its divided differences show."""
        with precision(_PROBE_BITS):
            nodes = [arb(j).sqrt() for j in range(_NODES)]
            pairs = [self._call(k * (1 + _SPACING * t), L) for t in nodes]
            for y in map(list, zip(*pairs, strict=True)):
                size = y[0].abs_upper()
                for order in range(1, _NODES):
                    y = [
                        (y[i + 1] - y[i]) / (nodes[i + order] - nodes[i]) for i in range(len(y) - 1)
                    ]
                if abs(y[0]) > size * _ROUGH:
                    raise InputError(
                        f"{self._field(L)}: near k = {float(k):.4g} it rounds its "
                        "ball to a float, so no digit could be proved; use the ball's own methods, "
                        "such as k.log(), in place of float, math, NumPy or mpmath"
                    )

    def _call(self, k: Scalar, L: int) -> Pair:
        try:
            result = self.function(k)
        except (ValueError, ArithmeticError) as error:
            if not isinstance(k, arb_series):
                raise _not_finite(k, self._field(L), f" ({error})") from error
            return unknown_like(k), unknown_like(k)  # Dividing by a series that may be 0.
        except (TypeError, AttributeError) as error:
            if not isinstance(k, arb_series):
                raise
            raise InputError(
                f"{self._field(L)}: slopes need it to accept a flint.arb_series "
                f"as well as a ball ({error})"
            ) from None
        parts = result if isinstance(result, tuple) else (result, 1)
        if len(parts) != 2 or not all(isinstance(x, _RESULTS) for x in parts):
            raise InputError(
                f"{self._field(L)}: returned {type(result).__name__}; it must "
                "compute with flint.arb and return a ball or a pair of balls"
            )
        n, d = (x if isinstance(x, arb | arb_series) else ball(x) for x in parts)
        return n, d


@per_object
def _probed(wave: Function) -> set[int]:
    """The quarter octaves of k in which the function was found smooth."""
    return set()


def _not_finite(k: arb, field: str, detail: str) -> InputError:
    return InputError(
        f"{field}: it is not finite at k = {float(k):.4g}{detail}, which "
        "this calculation needs; correct it, or set k_min above that, as in "
        '{"model": "function", "function": f, "k_min": "0.001"}'
    )
