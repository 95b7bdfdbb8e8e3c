"""The two ways in which a calculation can refuse to give an answer."""

from typing import Any


class InputError(ValueError):
    """The request is wrong. The message names the field and the remedy."""


class CertificationError(ArithmeticError):
    """The request is valid, but its answer could not be certified.

    `partial` holds the result as far as it was certified, or None.
    """

    def __init__(self, message: str, partial: Any = None) -> None:
        super().__init__(message)
        self.partial = partial


class ConvergenceError(CertificationError):
    """A search ran out of steps. `partial` holds where it had got to."""
