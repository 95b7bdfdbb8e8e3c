"""The two ways in which a calculation can refuse to give an answer, and its one warning."""

import warnings
from typing import Any


class InputError(ValueError):
    """The request is wrong. The message names the field and the remedy."""


class UnknownOption(InputError, TypeError):
    """A function was given a keyword that it does not have."""


class CertificationError(ArithmeticError):
    """The request is valid, but its answer could not be certified.

    `partial` holds the result as far as it was certified, or None.
    """

    def __init__(self, message: str, partial: Any = None) -> None:
        super().__init__(message)
        self.partial = partial


class UnusedOption(UserWarning):
    """An option is valid, but changes nothing in this calculation."""


def warn_unused(field: str, reason: str) -> None:
    warnings.warn(f"{field}: {reason}", UnusedOption, stacklevel=2)


class ConvergenceError(CertificationError):
    """A search ran out of steps. `partial` holds where it had got to."""
