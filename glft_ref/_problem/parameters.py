"""The numbers of a problem by name, such as phase_shifts.S.numerator.0, for varying them."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from .._errors import InputError
from .exact import exact, suggestion, text
from .problem import Problem, as_problem

_SHORT_NAMES = {
    "a_S": "phase_shifts.S.scattering_length",
    "a_P": "phase_shifts.P.scattering_length",
}
_NUMERIC_KEYS = (
    "numerator",
    "denominator",
    "scattering_length",
    "polarizability",
    "higher_terms",
    "values",
    "k_min",
)


def _leaves(data: Any, name: str) -> Iterator[tuple[str, Fraction]]:
    if isinstance(data, list | dict):
        for i, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _leaves(item, f"{name}.{i}")
    else:
        yield name, exact(data, name)


def parameters(problem: Problem) -> dict[str, Fraction]:
    """Every number on which the roots depend, except the points of a table."""
    data = problem.to_dict()
    found = dict(_leaves(data["quantum_defects"], "quantum_defects"))
    if "hyperfine_mhz" in data:
        found.update(_leaves(data["hyperfine_mhz"], "hyperfine_mhz"))
    for wave, fields in data["phase_shifts"].items():
        for key in (key for key in _NUMERIC_KEYS if key in fields):
            found.update(_leaves(fields[key], f"phase_shifts.{wave}.{key}"))
    return found


def full_name(problem: Problem, name: str, field: str) -> str:
    """The key of `parameters` that a user means by a_S, S.numerator[0] or quantum_defects.1."""
    known = parameters(problem)
    plain = re.sub(r"\[(\d+)\]", r".\1", _SHORT_NAMES.get(name, name))
    for candidate in (plain, f"phase_shifts.{plain}", f"{plain}.0"):
        if candidate in known:
            return candidate
    raise InputError(
        f"{field}: the problem has no number {name!r}; {suggestion(plain, list(known)[:40])}"
    )


def with_parameters(problem: Problem, values: Mapping[str, Fraction]) -> Problem:
    """A copy with new values for some keys of `parameters`."""
    data = problem.to_dict()
    for name, value in values.items():
        *parents, last = (int(key) if key.isdigit() else key for key in name.split("."))
        node: Any = data
        for key in parents:
            node = node[key]
        node[last] = text(value)
    return as_problem(data)
