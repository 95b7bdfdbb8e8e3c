"""A certified number read back from its text."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from .._errors import InputError
from .value import Value

_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d{1,5})?")


@dataclass(frozen=True, repr=False, eq=False)
class PrintedValue(Value):
    """All numbers that round to `text`. It prints as that text, though its ends are ties."""

    text: str

    @classmethod
    def read(cls, text: str, digits: int) -> "PrintedValue":
        """From `str` of a Value with these `digits`. Only an exact zero is printed as "0"."""
        if not isinstance(text, str) or not _NUMBER.fullmatch(text):
            raise InputError(f'{text!r:.40} is not a certified number in quotes, like "-1.5e-3"')
        number = Decimal(text)
        half = Fraction(10) ** int(number.as_tuple().exponent) / 2 * (text != "0")
        return cls(Fraction(number) - half, Fraction(number) + half, digits, text)

    @cached_property
    def _decimal(self) -> Decimal | None:
        number = Decimal(self.text)
        if number and len(number.as_tuple().digits) <= self.digits:
            return number
        return Value(self.lower, self.upper, self.digits)._decimal

    def __str__(self) -> str:
        return self.text if not self.midpoint else super().__str__()

    __repr__ = __str__
