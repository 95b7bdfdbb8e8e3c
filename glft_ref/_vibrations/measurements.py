"""Measured binding energies, checked."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from .._errors import InputError
from .._problem.exact import exact, whole
from .._roots.names import Name
from .._theory.character import MOLECULES
from .request import state_name

_MAX_V = 150
_CONCISE = re.compile(r"([+-]?\d*\.?\d+)\s*\((\d*\.?\d+)\)\s*([eE][+-]?\d{1,3})?")
_PLUS_MINUS = re.compile(r"(\S+?)\s*(?:±|\+/?-)\s*(\S+)")


class Measurement(NamedTuple):
    """The binding energy of level `v` of a state such as "30s", and its uncertainty."""

    state: str
    v: int
    binding_mhz: Fraction
    uncertainty_mhz: Fraction


class Measurements(tuple[Measurement, ...]):
    """The rows of a file, with a line on how it was read and any warnings about that."""

    readings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def with_uncertainty(value: Any) -> tuple[Fraction, Fraction] | None:
    """The two numbers of 47.2(2), 47.2(1.3) or 47.2 ± 0.2; None for anything else."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", str(value).strip())
    if match := _PLUS_MINUS.fullmatch(text):
        return exact(match[1], "energy"), exact(match[2], "uncertainty")
    if not (match := _CONCISE.fullmatch(text)):
        return None
    number, doubt, exponent = match.groups("")
    if "." not in doubt:
        doubt = f"{Decimal(doubt).scaleb(-len(number.partition('.')[2])):f}"
    return exact(number + exponent, "energy"), exact(doubt + exponent, "uncertainty")


def read_rows(rows: Iterable[Sequence[Any]]) -> tuple[Measurement, ...]:
    if isinstance(rows, str) or hasattr(rows, "__fspath__"):
        raise InputError("measurements: read a file with read_measurements first")
    found = []
    for row in rows:
        if len(row) == 3 and (pair := with_uncertainty(row[2])):
            row = (*row[:2], *pair)
        if len(row) != 4:
            raise InputError(
                "measurements: each needs a state, v, an energy and an uncertainty in MHz"
            )
        state = state_name(row[0])
        name = Name.of(head := state.partition(",")[0])
        if head not in MOLECULES and (name is None or name.l is None):
            raise InputError(f"state: {row[0]!r} is not a state such as 30s or trilobite")
        energy, sigma = exact(row[2], "energy"), exact(row[3], "uncertainty")
        if not Fraction(1, 10**12) < sigma < 10**12 or abs(energy) > 10**12:
            raise InputError(
                f"uncertainty: must be positive, and in MHz like the energy, for {row[0]}"
            )
        found.append(Measurement(state, whole(row[1], "v", 0, _MAX_V), energy, sigma))
    if not found:
        raise InputError("measurements: there are none")
    return rows if isinstance(rows, Measurements) else tuple(found)
