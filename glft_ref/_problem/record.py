"""The base of everything that users can write in a problem file, and its error messages."""

from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, PlainSerializer, PlainValidator, ValidationError

from .._errors import InputError
from .exact import exact, suggestion, text

T = TypeVar("T")
_REMEMBERED = 32


def _read(value: Any) -> Fraction:
    return exact(value, "")


Exact = Annotated[Fraction, PlainValidator(_read), PlainSerializer(text)]


class Record(BaseModel):
    """An immutable set of named, validated fields. A fault raises InputError, naming its field."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def __init__(self, **fields: Any) -> None:
        known = type(self).model_fields
        for key in fields:
            if key not in known:
                raise InputError(f"{key}: unknown key; {suggestion(key, known)}")
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise InputError(_describe(error.errors()[0])) from None

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, with every number an exact string."""
        return self.model_dump(mode="json", exclude_none=True)


def _describe(error: Any) -> str:
    path = "".join(f"[{x}]" if isinstance(x, int) else f".{x}" for x in error["loc"]).lstrip(".")
    if error["type"] == "value_error":
        message = str(error["ctx"]["error"])
        return (
            path + message
            if message.startswith((":", "[", ".")) or not path
            else f"{path}.{message}"
        )
    remedies = {
        "missing": "is missing; add it",
        "tuple_type": "must be a list, like [1, 2.5]",
        "too_long": f"has too many entries; the limit is {error.get('ctx', {}).get('max_length')}",
        "too_short": "must not be empty",
    }
    return f"{path}: {remedies.get(error['type'], error['msg'].replace('Input should', 'must'))}"


def per_object(function: Callable[..., T]) -> Callable[..., T]:
    """Cache by the identity of the first argument: hashing a record is too slow for a loop."""
    cache: dict[tuple[Any, ...], tuple[Any, T]] = {}

    @wraps(function)
    def cached(record: Any, *arguments: Any) -> T:
        key = id(record), *arguments
        entry = cache.get(key)
        if entry is None:
            if len(cache) >= _REMEMBERED:
                cache.clear()
            # Holding the record keeps its id from being reused.
            entry = cache[key] = record, function(record, *arguments)
        return entry[1]

    return cached
