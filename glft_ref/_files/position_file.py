"""Reading where the perturbers are."""

from typing import Any


def read_positions(path: Any, *, unit: str | None = None, core: Any = None) -> Any:
    """The positions of the perturbers in bohr."""
    raise NotImplementedError
