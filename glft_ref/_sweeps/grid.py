"""Lists of exact numbers, as users write them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

from .._errors import InputError
from .._problem.exact import exact, text
from .._problem.problem import Problem
from .._roots.places import passing_places
from .._roots.settings import Settings, read_R

MAX_POINTS = 100_000


def read_grid(value: Any, field: str) -> list[Fraction]:
    """From "start:stop:step" (stop included), "a,b,c", a sequence, or one number."""
    if value is None:
        raise InputError(f"{field}: is missing; give a grid like 200:2200:10")
    if isinstance(value, str) and ":" in value:
        parts = [exact(part, field) for part in value.split(":")]
        if len(parts) != 3 or parts[2] <= 0 or parts[1] < parts[0]:
            raise InputError(
                f"{field}: write start:stop:step, with start ≤ stop and step > 0, like 200:2200:10"
            )
        start, stop, step = parts
        if (stop - start) // step >= MAX_POINTS:
            raise InputError(f"{field}: at most {MAX_POINTS} points; use a larger step")
        return [start + i * step for i in range((stop - start) // step + 1)]
    if isinstance(value, str):
        value = value.split(",")
    items = list(islice(value, MAX_POINTS + 1)) if isinstance(value, Iterable) else [value]
    if not 1 <= len(items) <= MAX_POINTS:
        raise InputError(f"{field}: give from 1 to {MAX_POINTS} values")
    return [exact(item, field) for item in items]


def read_R_grid(problem: Problem, settings: Settings, value: Any) -> list[Fraction]:
    """A grid of R, whose ends are checked against the limits."""
    grid = read_grid(value, settings.coordinate)
    ends = min(grid), max(grid)
    for R in ends:
        read_R(problem, settings, R, nearest=ends[0] == R)
    for passing in passing_places(settings.geometry, *ends):
        read_R(problem, settings, min(grid, key=lambda R: abs(R - passing)), nearest=False)
    return grid


def grid_text(grid: Sequence[Fraction]) -> str:
    """A string that `read_grid` reads back."""
    steps = {b - a for a, b in pairwise(grid)}
    if len(grid) > 3 and len(steps) == 1 and grid[1] > grid[0]:
        return ":".join(map(text, (grid[0], grid[-1], *steps)))
    return ",".join(map(text, grid))
