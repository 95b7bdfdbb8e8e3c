"""Phase shifts from a table. docs/phase-shifts.md says how to reproduce the interpolation."""

from bisect import bisect_left, bisect_right
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import atan, isqrt, pi, radians
from typing import Literal, Self

from flint import arb, ctx
from pydantic import Field, model_validator

from .._errors import InputError
from .._numerics.balls import Ring, ball, endpoints, precision
from .._numerics.value import rounded
from . import spline
from .exact import brief
from .phases import Pair, PhaseShift, Piece
from .record import Exact, per_object
from .units import ENERGY_UNITS

MAX_ROWS = 20_000
_ROOT_BITS = 128
_RANGE_DIGITS = 17


class Tabulated(PhaseShift):
    """`values` of a `quantity` at the points `x`, which are k or the collision energy k²/2.

    quantity: δ in "radians" or "degrees", or -tan δ/k as "length" (S), -tan δ/k³ as "volume" (P).
    against: "k" in atomic units, or the unit of the energy.
    interpolation: "linear" or "cubic", in x.
    interpolate: "values" as they are, or the "phase" δ with its jumps of π removed. Phases are
        always "phase"; lengths and volumes are by default only if they pass through a pole.

    `k_min` and `k_max` default to the usable range of the table, and cannot exceed it.
    """

    model: Literal["table"] = "table"
    quantity: Literal["radians", "degrees", "length", "volume"]
    against: Literal["k", "hartree", "eV", "cm-1", "GHz", "MHz"] = "k"
    interpolation: Literal["linear", "cubic"] = "linear"
    interpolate: Literal["values", "phase"] | None = None
    x: tuple[Exact, ...] = Field(max_length=MAX_ROWS)
    values: tuple[Exact, ...] = Field(max_length=MAX_ROWS)

    @property
    def waves(self) -> tuple[str, ...]:  # type: ignore[override]
        return {"length": ("S",), "volume": ("P",)}.get(self.quantity, ("S", "P"))

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._check_rows()
        angles = self.quantity in ("radians", "degrees")
        if angles and self.interpolate == "values":
            raise InputError('interpolate: phases are always interpolated as "phase"')
        method = self.interpolate or ("phase" if angles or self._has_pole() else "values")
        # At k = 0 a phase says nothing about k^(2L+1) cot δ.
        first = self.x[1] if method == "phase" and not self.x[0] else self.x[0]
        least, most = self._k(first)[1], self._k(self.x[-1])[0]
        if self.against != "k":
            least = Fraction(rounded(least, _RANGE_DIGITS, ROUND_CEILING))
            most = Fraction(rounded(most, _RANGE_DIGITS, ROUND_FLOOR))
        k_min = self.k_min if "k_min" in self.model_fields_set else least
        k_max = most if self.k_max is None else self.k_max
        if not least <= k_min < k_max <= most:
            raise InputError(
                f"{'k_max' if k_max > most else 'k_min'}: the table is usable only for k from "
                f"{brief(least)} to {brief(most)}, and is never extrapolated"
            )
        vars(self).update(interpolate=method, k_min=k_min, k_max=k_max)
        return self

    def _check_rows(self) -> None:
        fewest = 4 if self.interpolation == "cubic" else 2
        if len(self.values) != len(self.x) or len(self.x) < fewest:
            raise InputError(f"values: give one for each x, and at least {fewest}")
        if self.x[0] < 0 or any(a >= b for a, b in pairwise(self.x)):
            raise InputError("x: must rise strictly, from 0 or above")
        if max(self.x[-1], *map(abs, self.values)) > 10**50:
            raise InputError("values: must be below 1e50; leave out a row that lies on a pole")
        jumps = (abs(b - a) for a, b in pairwise(self.values))
        if self.quantity == "radians" and max(jumps) > 7:
            raise InputError('quantity: the values jump by more than 2π; are they "degrees"?')

    def _k(self, x: Fraction) -> tuple[Fraction, Fraction]:
        """Bounds on the k of a point."""
        if self.against == "k" or not x:
            return x, x
        root = isqrt(int(2 * x / ENERGY_UNITS[self.against] * 4**_ROOT_BITS))
        return Fraction(root, 2**_ROOT_BITS), Fraction(root + 1, 2**_ROOT_BITS)

    def _abscissa(self, k: Ring) -> Ring:
        return k if self.against == "k" else k * k * ball(ENERGY_UNITS[self.against] / 2)

    def _rough_phases(self) -> list[float]:
        if self.quantity in ("radians", "degrees"):
            return [float(v) if self.quantity == "radians" else radians(v) for v in self.values]
        power = 1 if self.quantity == "length" else 3
        points = zip(self.x, self.values, strict=True)
        return [-atan(float(v) * float(self._k(x)[0]) ** power) for x, v in points]

    def _has_pole(self) -> bool:
        if any(abs(b - a) > pi / 2 for a, b in pairwise(self._rough_phases())):
            return True
        v = self.values
        for i in range(1, len(v) - 2):
            if v[i] * v[i + 1] < 0 and abs(v[i]) > abs(v[i - 1]) and abs(v[i + 1]) > abs(v[i + 2]):
                raise InputError(
                    f"values: near x = {brief(self.x[i])} they seem to pass through a pole, in "
                    'steps too coarse to follow; add rows, or set interpolate = "values"'
                )
        return False

    def _phases(self) -> list[arb]:
        """δ at each point, continued across jumps of π as numpy.unwrap(period=π) does."""
        if self.quantity in ("radians", "degrees"):
            unit = 1 if self.quantity == "radians" else arb.pi() / 180
            phases = [ball(v) * unit for v in self.values]
        else:
            power = 1 if self.quantity == "length" else 3
            scale = None if self.against == "k" else 2 / ENERGY_UNITS[self.against]
            ks = [ball(x) if scale is None else ball(x * scale).sqrt() for x in self.x]
            phases = [-(ball(v) * k**power).atan() for k, v in zip(ks, self.values, strict=True)]
        turns = 0
        for i, (before, after) in enumerate(pairwise(self._rough_phases()), start=1):
            turns -= round((after - before) / pi)
            phases[i] += turns * arb.pi()
        return phases

    def pieces(self, k: arb, L: int) -> list[Piece]:
        lower, upper = endpoints(self._abscissa(k))
        last = len(self.x) - 2
        first = min(max(bisect_right(self.x, lower) - 1, 0), last)
        indices = range(first, max(min(bisect_left(self.x, upper) - 1, last), first) + 1)
        polynomials = _polynomials(self, 128 * (ctx.prec // 128 + 1))
        return [
            (
                self._k(self.x[i])[0],
                self._k(self.x[i + 1])[1],
                partial(self._piece, self.x[i], polynomials[i], L),
            )
            for i in indices
        ]

    def _piece(self, start: Fraction, coefficients: list[arb], L: int, k: Ring) -> Pair:
        offset, value = self._abscissa(k) - ball(start), coefficients[-1]
        for c in coefficients[-2::-1]:
            value = offset * value + c
        if self.interpolate == "values":
            return arb(-1), value
        sine, cosine = value.sin_cos()
        return (k * k * k if L else k) * cosine, sine

    def silent(self, k2: Fraction) -> bool:
        return not any(self.values)


@per_object
def _polynomials(table: Tabulated, bits: int) -> list[list[arb]]:
    with precision(bits + 32):
        y = table._phases() if table.interpolate == "phase" else [ball(v) for v in table.values]
        fit = spline.cubic if table.interpolation == "cubic" else spline.linear
        return fit([ball(x) for x in table.x], y)
