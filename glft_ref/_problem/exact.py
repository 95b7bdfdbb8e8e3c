"""Exact numbers: how they are read from users and written back, never through a double."""

import numbers
import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from difflib import SequenceMatcher
from fractions import Fraction
from typing import Any, TypeAlias

from .._errors import InputError

Number: TypeAlias = Any
"""An int, a Fraction, a Decimal, a decimal string, or a float (read as it prints)."""

MAX_LENGTH = 4000
MAX_EXPONENT = 1200


def exact(value: Number, field: str) -> Fraction:
    """`value` as a fraction. A float counts as the shortest decimal that prints it."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        negative, mantissa, exponent, size = value._mpf_
        if size >= 0 and abs(exponent + size) < 4 * MAX_EXPONENT:
            return (-1) ** negative * int(mantissa) * Fraction(2) ** exponent
    text = str(value).strip()
    if len(text) > MAX_LENGTH:
        raise InputError(f"{field}: a number may have at most {MAX_LENGTH} characters")
    numerator, slash, denominator = text.partition("/")
    try:
        parts = [Decimal(numerator), Decimal(denominator if slash else 1)]
    except InvalidOperation:
        parts = []
    if not parts or not parts[1] or not all(x.is_finite() for x in parts):
        raise InputError(f"{field}: {text[:40]!r} is not a number; write it like 1240 or -1.5e-3")
    if any(abs(x.adjusted()) > MAX_EXPONENT for x in parts):
        raise InputError(f"{field}: the exponent must lie within ±{MAX_EXPONENT}")
    return Fraction(parts[0]) / Fraction(parts[1])


def whole(value: Number, field: str, least: int, most: int) -> int:
    """`value` as an integer in the stated range."""
    number = exact(value, field)
    if number.denominator != 1 or not least <= number <= most:
        raise InputError(f"{field}: must be a whole number from {least} to {most}, not {value}")
    return int(number)


def flag(value: Any, field: str) -> bool:
    """`value` as a switch: a boolean, 1 or 0, or a word such as "yes" or "no". None is off."""
    word = str(value).strip().lower()
    if word in ("true", "yes", "on", "1"):
        return True
    if value is None or word in ("false", "no", "off", "0"):
        return False
    raise InputError(f"{field}: must be True or False, not {value!r:.40}")


def text(x: Fraction) -> str:
    """A string that `exact` reads back as `x`: a decimal if there is one, otherwise p/q."""
    places = x.denominator.bit_length()
    scaled, rest = divmod(abs(x.numerator) * 10**places, x.denominator)
    if rest:
        return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}"
    digits = str(Decimal(scaled)).zfill(places + 1)
    plain = f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")
    if plain.startswith("0.000000"):
        plain = f"{Decimal(plain):e}"
    return "-" * (x < 0) + plain


def brief(x: Fraction) -> str:
    """A few digits of `x`, for a message."""
    return (
        f"{(Decimal(x.numerator) / Decimal(x.denominator)).normalize():.8g}" if x % 1 else text(x)
    )


def interval(value: Any, field: str) -> tuple[Fraction, Fraction]:
    """The ends of an interval given as "low:high" or as a pair."""
    parts = value.split(":") if isinstance(value, str) else value
    if not hasattr(parts, "__len__") or len(parts) != 2:
        raise InputError(f"{field}: give two ends as low:high, not {value!r}")
    lower, upper = (exact(part, field) for part in parts)
    if lower >= upper:
        raise InputError(
            f"{field}: the window {brief(lower)}:{brief(upper)} is empty; give the lower end first"
        )
    return lower, upper


def choice(value: Any, field: str, options: Any) -> str:
    """The one of `options` that `value` names, whatever its case."""
    names = {option.lower(): option for option in options}
    if (key := str(value).strip().lower()) not in names:
        raise InputError(f"{field}: {value!r} is not known; {suggestion(str(value), options)}")
    return str(names[key])


def name_list(value: Any, field: str, example: str) -> list[str]:
    """Names given as "a,b" or as a sequence of strings."""
    items = value.split(",") if isinstance(value, str) else value
    names = list(items) if isinstance(items, Iterable) else [items]
    if not all(isinstance(name, str) for name in names):
        raise InputError(f'{field}: give names, like "{example}", not {value!r:.40}')
    return [name.strip() for name in names]


def suggestion(word: str, options: Any) -> str:
    """A remedy for a word that is not among `options`: the one it misspells, or else all."""
    close = [option for option in options if _misspells(word, option)]
    return f"did you mean {close[0]!r}?" if len(close) == 1 else "use one of " + ", ".join(options)


def _misspells(word: str, option: str) -> bool:
    """Whether a slip or two part them. Short names, digits and a wave's letter are never slips."""
    a, b = word.lower(), option.lower()
    if a == b:
        return True
    marks = [re.findall(r"\d+|\b[A-Z]\b", x) for x in (word, option)]
    longest = max(len(a), len(b))
    if longest < 4 or abs(len(a) - len(b)) > 2 or marks[0] != marks[1]:
        return False
    shared = sum(block.size for block in SequenceMatcher(None, a, b).get_matching_blocks())
    return longest - shared <= 1 + (longest > 10)
