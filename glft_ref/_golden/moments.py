"""The couplings and dipoles that a golden set may hold beside its roots."""

from functools import partial
from typing import Any

from .._exploring.couplings import couplings
from .._exploring.states import states
from .._problem.problem import Problem
from .._result import Table
from .._sweeps.runner import Runner

MOMENTS = ("dipoles", "couplings")
"""These calculations. The second includes the first."""


def _dipoles(problem: Problem, options: dict[str, Any], R: str) -> dict[str, Any]:
    keys = "nu", "position", "dipole_vector_debye"
    request: dict[str, Any] = options | {"R": R}
    found = (x.to_dict() for x in states(problem, **request))
    return {"dipoles": [{key: x[key] for key in keys} for x in found]}


def moments(
    problem: Problem, calculation: str, request: dict[str, Any], grid: list[str], runner: Runner
) -> list[dict[str, Any]]:
    """For each R, the keys to add to its point. `request` is that of the curves."""
    found = runner.map(partial(_dipoles, problem, request), grid)
    if calculation == "couplings":
        options: dict[str, Any] = request | vars(runner) | {"R": grid}
        points = couplings(problem, **options)
        for own, point in zip(found, points, strict=True):
            own["couplings"] = [
                {"lower": x.lower, "upper": x.upper, "value": str(x.mean), "secant": str(x.secant)}
                for x in point.couplings
            ]
    return found


def moment_table(title: str, points: list[dict[str, Any]], notes: list[str]) -> Table:
    """One number in each row. States are counted from 0 among the perturbed ones."""
    rows = []
    for point in points:
        for i, x in enumerate(point["dipoles"]):
            numbers = {"nu": x["nu"]}
            for name, key in (("{}_mean", "position"), ("dipole_{}_debye", "dipole_vector_debye")):
                numbers |= dict(zip(map(name.format, "xyz"), x[key], strict=True))
            rows += [[point["R"], name, str(i), str(i), y] for name, y in numbers.items()]
        for x in point.get("couplings", ()):
            for name, key in (("coupling_mean", "value"), ("coupling_secant", "secant")):
                rows.append([point["R"], name, str(x["lower"]), str(x["upper"]), x[key]])
    return Table(title, ["R", "quantity", "lower", "upper", "value"], rows, notes)
