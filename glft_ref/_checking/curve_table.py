"""Another code's results, as they were printed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .._errors import InputError
from .._problem.exact import choice, exact, flag, text
from .._problem.units import LENGTH_UNITS, energy_unit

SQRT_BOHR = "sqrt-bohr"
R_UNITS = (*LENGTH_UNITS, SQRT_BOHR)
"""The units of a table's R. The last is that of an axis in √R."""
ANGLE_UNITS = ("degrees", "radians")
SCALE = "scale"
"""The `r_unit` of a table for one fixed geometry, whose R is 1."""

_DEGREES_PER_RADIAN = Fraction("57.29577951308232087679815481410517033240547246656432154916")


@dataclass(frozen=True)
class CurveTable:
    """Pairs (R, value), with each value as it was printed.

    `unit` is "nu" or an energy unit. `zero` is what energies are measured from, if that is known,
    and `relative` says that they are shifts of some kind. `notes` say what was assumed in reading.
    """

    rows: tuple[tuple[Fraction, Decimal], ...]
    unit: str = "nu"
    r_unit: str = "bohr"
    zero: str | None = None
    relative: bool = False
    notes: tuple[str, ...] = ()
    gaps: tuple[Fraction, ...] = ()
    """The R at which the table has a row but no value."""
    warnings: tuple[str, ...] = ()
    paths: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The files that it was read from. They are not stored."""

    @classmethod
    def of(cls, table: Any) -> "CurveTable":
        """From itself, from `to_dict()`, or pairs of R in bohr and ν, or the ν of one geometry."""
        if isinstance(table, CurveTable):
            return table
        if isinstance(table, str) or hasattr(table, "__fspath__"):
            raise InputError("table: read a file with read_curves first")
        fields = dict(table) if isinstance(table, Mapping) else {"rows": table}
        try:
            listed = list(fields["rows"])
            if not any(isinstance(x, Iterable) and not isinstance(x, str) for x in listed):
                listed, fields["r_unit"] = [(1, x) for x in listed], SCALE
            rows = tuple((exact(R, "table"), _printed(value)) for R, value in listed)
        except (TypeError, KeyError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError("table: give pairs of R and nu") from None
        if not rows:
            raise InputError("table: there is no value in it")
        unit = fields.get("unit", "nu")
        return cls(
            rows,
            "nu" if unit == "nu" else energy_unit(unit),
            choice(fields.get("r_unit", "bohr"), "r_unit", (*R_UNITS, *ANGLE_UNITS, SCALE)),
            fields.get("zero"),
            flag(fields.get("relative"), "relative"),
            tuple(map(str, fields.get("notes", ()))),
            tuple(exact(R, "table") for R in fields.get("gaps", ())),
            tuple(map(str, fields.get("warnings", ()))),
        )

    def to_dict(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in ("unit", "r_unit", "zero", "relative")}
        rows = [[text(R), str(value)] for R, value in self.rows]
        fields |= {name: list(getattr(self, name)) for name in ("notes", "warnings")}
        return fields | {"rows": rows, "gaps": list(map(text, self.gaps))}

    @property
    def coordinate(self) -> str:
        """What R stands for, as in the settings of a geometry."""
        return "angle" if self.r_unit in ANGLE_UNITS else SCALE if self.r_unit == SCALE else "R"

    def distance(self, R: Fraction) -> Fraction:
        return in_bohr(R, self.r_unit)


def in_bohr(R: Fraction, unit: str) -> Fraction:
    """Or in degrees, for an angle."""
    if unit in (*ANGLE_UNITS, SCALE):
        return R * _DEGREES_PER_RADIAN if unit == "radians" else R
    return R * R if unit == SQRT_BOHR else R / LENGTH_UNITS[unit]


def _printed(value: Any) -> Decimal:
    number = exact(value, "table")
    try:
        return Decimal(str(value))
    except ArithmeticError:
        return Decimal(number.numerator) / Decimal(number.denominator)
