"""Phase shifts from a table. docs/phase-shifts.md says how to reproduce the interpolation."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise
from math import ceil, isqrt
from typing import Any, ClassVar, Literal, Self

from flint import arb, ctx
from pydantic import Field, PrivateAttr, model_validator

from .._errors import InputError
from .._numerics.balls import Pair, Scalar, ball, endpoints, escalate, power, precision
from .._numerics.formatting import rounded
from . import spline
from .exact import brief, choice, exact
from .phases import WAVES, PhaseShift, Piece
from .record import Exact, per_object
from .units import ENERGY_UNITS, LENGTH_UNITS, energy_unit

MAX_ROWS = 20_000
_ROOT_BITS = 128
_RANGE_DIGITS = 17
_MOST_BITS = 2**16
_DIGITS_OF_K = 30

ANGLES = ("radians", "degrees", "pi")
_HALF_TURN = {"degrees": 180, "pi": 1}
_FULL_TURN = {"radians": 7.0, "pi": 2.25}
"""2π and a little more."""

_FIRST_K, _LAST_K = 1, 30
"""No table of slow electrons begins above 13.6 eV, or ends above 12 keV."""

_LOW_K = Fraction(1, 50)
"""A table that begins below this k may always be continued to threshold by the rule for k_min."""

CHECK_AXIS = 'check x_column and against, which takes "k", a unit of energy, or "R" together with n'


@dataclass(frozen=True)
class Origin:
    """Where a table came from. It is no part of a problem's identity."""

    axis: str = field(default="", compare=False)
    columns: str = field(default="", compare=False)
    lines: dict[Fraction, str] = field(default_factory=dict, compare=False)
    """The place in the file of each x."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    path: str | None = field(default=None, compare=False)
    """Of the file, absolute, so that no result is saved over it."""


def k_at(R: Fraction, n: Any, r_unit: Any) -> Fraction | None:
    """k = √(2/R - 1/n²), rounded to 30 digits; None beyond the turning point."""
    if n is None:
        raise InputError("n: a table against R needs the n of its k² = 2/R - 1/n², like n = 30")
    if (nu := exact(n, "n")) < 1 or R <= 0:
        raise InputError("n: must be at least 1" if nu < 1 else "x: each R must be positive")
    k2 = 2 * LENGTH_UNITS[choice(r_unit, "r_unit", LENGTH_UNITS)] / R - 1 / nu**2
    if k2 < 0:
        return None
    return Fraction(rounded(Fraction(isqrt(int(k2 * 4**256)), 2**256), _DIGITS_OF_K))


class Tabulated(PhaseShift):
    """`values` of a `quantity` at the points `x`, which are k or the collision energy k²/2.

    quantity: δ in "radians", "degrees" or units of "pi"; or -tan δ/k as "length" (S), or
        -tan δ/k³ as "volume" (P).
    against: "k" in atomic units, or the unit of the energy. Or "R", with the keys `n` and perhaps
        `r_unit`: the table then becomes one against k, without its rows beyond the turning point.
    interpolation: "linear" or "cubic", in x.
    interpolate: "values" as they are, or the "phase" δ with its jumps of π removed. Phases are
        always "phase"; lengths and volumes are by default only if they pass through a pole.

    `k_min` and `k_max` default to the usable range of the table, and cannot exceed it.
    """

    analytic: ClassVar[bool] = False

    model: Literal["table"] = "table"
    quantity: Literal["radians", "degrees", "pi", "length", "volume"]
    against: str = "k"
    interpolation: Literal["linear", "cubic"] = "linear"
    interpolate: Literal["values", "phase"] | None = None
    x: tuple[Exact, ...] = Field(max_length=MAX_ROWS)
    values: tuple[Exact, ...] = Field(max_length=MAX_ROWS)
    _origin: Origin = PrivateAttr(default_factory=Origin)

    def __init__(self, **fields: Any) -> None:
        against, axis = read_against(fields.get("against", "k")), ""
        if against == "R":
            n, unit = fields.pop("n", None), fields.pop("r_unit", "bohr")
            try:
                rows = list(zip(fields["x"], fields["values"], strict=True))
            except (KeyError, TypeError, ValueError):
                raise InputError("values: give a list, with one for each x") from None
            ks = [(k_at(exact(R, "x"), n, unit), value) for R, value in rows]
            kept = sorted(((k, v) for k, v in ks if k is not None), key=lambda row: row[0])
            if len(kept) < 2 <= len(rows):
                raise InputError(f"n: the rows lie beyond the turning point of n = {n}; check n")
            fields |= {"x": [k for k, _ in kept], "values": [value for _, value in kept]}
            against, axis = "k", f"R in {unit}, with k² = 2/R - 1/{n}²"
            if lost := len(rows) - len(kept):
                axis += f" (less {lost} rows beyond the turning point)"
        elif stray := {"n", "r_unit"} & set(fields):
            raise InputError(f'{stray.pop()}: belongs to a table against R; add against = "R"')
        fields["against"] = against
        super().__init__(**fields)
        self._origin = Origin(axis)

    @property
    def waves(self) -> tuple[str, ...]:  # type: ignore[override]
        return {"length": ("S",), "volume": ("P",)}.get(self.quantity, WAVES)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._check_rows()
        angles = self.quantity in ANGLES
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
        if self.quantity in _FULL_TURN and max(jumps) > _FULL_TURN[self.quantity]:
            raise InputError('quantity: the values jump by more than 2π; are they "degrees"?')

    def momenta(self) -> list[Fraction]:
        """The k of each row, to 38 places."""
        return [self._k(x)[0] for x in self.x]

    def span(self) -> str:
        """The range of the rows, for a message."""
        first, last = (float(self._k(self.x[i])[0]) for i in (0, -1))
        return f"k from {first:.4g} to {last:.4g}"

    def absurd(self) -> str | None:
        """Why these cannot be the momenta of slow electrons, if so."""
        if self._k(self.x[0])[0] > _FIRST_K or self._k(self.x[-1])[0] > _LAST_K:
            return (
                f"as read, the table has {self.span()} in atomic units, which is absurd for a "
                f"Rydberg electron; {CHECK_AXIS}"
            )
        return None

    def out_of_reach(self, k2: Fraction, R: Fraction) -> str | None:
        first, last = (self._k(self.x[i])[0] for i in (0, -1))
        # Above k = 1/ν, the table would serve only the inner half of the orbit.
        if first**2 > max(k2, 2 / R - k2, _LOW_K**2):
            where, remedy = "wholly below it", "add rows at lower k"
        elif k2 > 4 * last**2 and 2 / R - k2 > last**2:
            where, remedy = "far beyond k_max", "add rows at higher k"
        else:
            return self.absurd()
        needed = f"k up to {float(k2) ** 0.5:.4g}" if k2 > 0 else "imaginary k"
        return self.absurd() or (
            f"as read, the table has {self.span()}, but R = {brief(R)} needs {needed}, {where}; "
            f"{remedy}, or {CHECK_AXIS}"
        )

    def _k(self, x: Fraction) -> tuple[Fraction, Fraction]:
        """Bounds on the k of a point."""
        if self.against == "k" or not x:
            return x, x
        root = isqrt(int(2 * x / ENERGY_UNITS[self.against] * 4**_ROOT_BITS))
        return Fraction(root, 2**_ROOT_BITS), Fraction(root + 1, 2**_ROOT_BITS)

    def _abscissa(self, k: Scalar) -> Scalar:
        return k if self.against == "k" else k * k * ball(ENERGY_UNITS[self.against] / 2)

    def _principal_phases(self) -> list[arb]:
        """δ at each point, as given, or between -π/2 and π/2 for a length or a volume."""
        if self.quantity in ANGLES:
            unit = 1 if self.quantity == "radians" else arb.pi() / _HALF_TURN[self.quantity]
            return [ball(v) * unit for v in self.values]
        exponent = 1 if self.quantity == "length" else 3
        scale = None if self.against == "k" else 2 / ENERGY_UNITS[self.against]
        ks = [ball(x) if scale is None else ball(x * scale).sqrt() for x in self.x]
        return [-(ball(v) * k**exponent).atan() for k, v in zip(ks, self.values, strict=True)]

    def _jumps(self) -> list[int]:
        """Each step of δ, in units of π, rounded. A step of exactly ±π/2 is no jump.

        This is what numpy.unwrap(period=π) does, but decided exactly.
        """
        if self.quantity in _HALF_TURN:
            steps = ((b - a) / _HALF_TURN[self.quantity] for a, b in pairwise(self.values))
            return [ceil(abs(x) - Fraction(1, 2)) * (1 if x > 0 else -1) for x in steps]

        def attempt() -> list[int] | None:
            jumps = []
            for i, (a, b) in enumerate(pairwise(self._principal_phases())):
                jump = ((b - a) / arb.pi() + 0.5).floor().unique_fmpz()
                if jump is None and not self._at_right_angles(i):
                    return None
                jumps.append(int(jump or 0))
            return jumps

        return escalate(attempt, 64, _MOST_BITS, "a step of the table of phase shifts")

    def _at_right_angles(self, i: int) -> bool:
        """Whether tan δ_i tan δ_(i+1) = -1 exactly. A rational number of radians never is."""
        if self.quantity == "radians":
            return False
        (a, b), (x, y) = self.values[i : i + 2], self.x[i : i + 2]
        k2k2 = (x * y) ** 2 if self.against == "k" else 4 * x * y / ENERGY_UNITS[self.against] ** 2
        return a * b < 0 and (a * b) ** 2 * k2k2 ** (1 if self.quantity == "length" else 3) == 1

    def _has_pole(self) -> bool:
        if any(self._jumps()):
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
        """δ at each point, continued across its jumps."""
        turns = accumulate(self._jumps(), initial=0)
        return [x - n * arb.pi() for x, n in zip(self._principal_phases(), turns, strict=True)]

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

    def _piece(self, start: Fraction, coefficients: list[arb], L: int, k: Scalar) -> Pair:
        offset, value = self._abscissa(k) - ball(start), coefficients[-1]
        for c in coefficients[-2::-1]:
            value = offset * value + c
        if self.interpolate == "values":
            return arb(-1), value
        sine, cosine = value.sin_cos()
        return power(k, 2 * L + 1) * cosine, sine

    def silent(self, k2: Fraction) -> bool:
        return not any(self.values)


def read_against(name: Any) -> str:
    """The axis that `name` spells: k, R or a key of ENERGY_UNITS."""
    try:
        return energy_unit(name)
    except InputError:
        return choice(name, "against", ("k", "R", *ENERGY_UNITS))


@per_object
def _polynomials(table: Tabulated, bits: int) -> list[list[arb]]:
    with precision(bits + 32):
        y = table._phases() if table.interpolate == "phase" else [ball(v) for v in table.values]
        fit = spline.cubic if table.interpolation == "cubic" else spline.linear
        return fit([ball(x) for x in table.x], y)
