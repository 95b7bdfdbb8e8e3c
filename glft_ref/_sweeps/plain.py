"""The package's own records as JSON data, and back, without losing a bit.

Reading runs no code from the file: it builds only numbers, containers, and the package's own
dataclasses and named tuples.
"""

import sys
from base64 import b64decode, b64encode
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any

import numpy as np

_PACKAGE = __name__.partition(".")[0] + "."
_NUMERIC = "biufc"


class NotPlain(TypeError):
    """An object that has no form as data."""


def encode(x: Fraction) -> str:
    """In hexadecimal, since Python limits the length of decimal integers."""
    return f"{x.numerator:x}/{x.denominator:x}"


def decode(text: str) -> Fraction:
    numerator, denominator = text.split("/")
    return Fraction(int(numerator, 16), int(denominator, 16))


def _refuse(x: Any) -> Any:
    raise NotPlain(type(x).__name__)


def _field_names(kind: Any) -> list[str] | None:
    """None unless it is one of the package's records."""
    if not isinstance(kind, type) or not kind.__module__.startswith(_PACKAGE):
        return None
    if is_dataclass(kind):
        return [field.name for field in fields(kind) if field.init]
    return list(getattr(kind, "_fields", ())) or None


def to_plain(x: Any, other: Callable[[Any], Any] = _refuse) -> Any:
    """Each object becomes {its type: its content}. `other` gives that of any further type."""
    kind = type(x)
    if x is None or kind in (bool, int, str):
        return x
    if kind is Fraction:
        return {"fraction": encode(x)}
    if kind is float:
        return {"float": x.hex()}
    if kind is complex:
        return {"complex": [x.real.hex(), x.imag.hex()]}
    if kind is list:
        return [to_plain(y, other) for y in x]
    if kind is tuple:
        return {"tuple": to_plain(list(x), other)}
    if kind is dict:
        return {"dict": to_plain([list(item) for item in x.items()], other)}
    if isinstance(x, np.ndarray | np.generic) and x.dtype.kind in _NUMERIC:
        order: Any = "F" if x.flags.fnc else "C"  # It decides how a product is rounded.
        return {"array": [x.dtype.str, list(x.shape), order, b64encode(x.tobytes(order)).decode()]}
    if (names := _field_names(kind)) is None:
        return other(x)
    content = {name: to_plain(getattr(x, name), other) for name in names}
    return {f"{kind.__module__}:{kind.__name__}": content}


def _array(dtype: str, shape: list[int], order: Any, content: str) -> Any:
    return np.frombuffer(bytearray(b64decode(content)), dtype).reshape(shape, order=order)[()]


_READERS: dict[str, Callable[[Any], Any]] = {
    "fraction": decode,
    "float": float.fromhex,
    "complex": lambda parts: complex(*map(float.fromhex, parts)),
    "tuple": lambda items: tuple(from_plain(items)),
    "dict": lambda items: dict(from_plain(items)),
    "array": lambda parts: _array(*parts),
}


def from_plain(data: Any) -> Any:
    """The inverse of `to_plain`. Raises NotPlain for a record that the package does not have."""
    if isinstance(data, list):
        return [from_plain(x) for x in data]
    if not isinstance(data, dict):
        return data
    ((tag, content),) = data.items()
    if tag in _READERS:
        return _READERS[tag](content)
    module, _, name = tag.partition(":")
    kind: Any = getattr(sys.modules.get(module), "__dict__", {}).get(name)
    if _field_names(kind) != list(content):
        raise NotPlain(tag)
    return kind(**{field: from_plain(x) for field, x in content.items()})
