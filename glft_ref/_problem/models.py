"""The phase-shift models by name."""

from collections.abc import Mapping
from typing import Any

from .._errors import InputError
from .exact import choice
from .formulas import (
    ConstantVolume,
    EffectiveRange,
    ModifiedEffectiveRange,
    PolarizationLaw,
    Rational,
)
from .function import Function
from .phases import PhaseShift
from .tabulated import Tabulated

MODELS: dict[str, type[PhaseShift]] = {
    "rational": Rational,
    "effective_range": EffectiveRange,
    "modified_effective_range": ModifiedEffectiveRange,
    "constant_volume": ConstantVolume,
    "polarization": PolarizationLaw,
    "table": Tabulated,
    "function": Function,
}


def read_phase_shift(value: Any) -> PhaseShift:
    """A model from its table of fields, or from a callable. Messages start after the wave."""
    if isinstance(value, PhaseShift):
        return value
    if callable(value):
        return Function(function=value)
    if not isinstance(value, Mapping):
        raise InputError(': must be a table, with keys such as model = "rational" and numerator')
    name = choice(value.get("model", "rational"), ".model", MODELS)
    if name == "function" and not callable(value.get("function")):
        raise InputError(
            ".function: code in a file is never run; in Python, pass the callable itself"
        )
    try:
        return MODELS[name](**{**{str(key): x for key, x in value.items()}, "model": name})
    except InputError as error:
        raise InputError(f".{error}") from None
