"""A golden set: certified roots or matrices with their complete problem, as plain data."""

import re
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, cast

from .._checking.kmatrix import kmatrix, matrix_momenta
from .._checking.matrices import matrix_table
from .._errors import InputError
from .._options import Grid, Positions, Progress, Range, Real, keywords, public
from .._problem.exact import choice, text
from .._problem.function import Function
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem, digest, waves
from .._result import Result, Table
from .._roots.places import GEOMETRY_KEYS
from .._roots.results import Roots
from .._roots.settings import read_settings
from .._sweeps.curves import curves
from .._sweeps.grid import read_grid
from .._sweeps.runner import Runner, sweeping
from .moments import MOMENTS, moment_table, moments
from .sensitivity import nudged, sensitivities

LABELS = ("name", "regime", "description", "calculation")
"""The keys of a request that are not options of its calculation."""

CALCULATIONS = ("curves", "kmatrix", *MOMENTS)
_ROOT_FIELDS = ("nu", "energy", "shift", "multiplicity", "unperturbed", "sensitivity")


def input_hash(problem: dict[str, Any], request: dict[str, Any]) -> str:
    return digest([problem, request])


@dataclass(frozen=True, repr=False, eq=False)
class GoldenSet(Result):
    """`document` is the content of the JSON file; docs/golden.md describes it."""

    kind: ClassVar[str] = "golden"

    problem: Problem
    document: dict[str, Any]

    @property
    def name(self) -> str:
        return str(self.request()["name"])

    @property
    def points(self) -> list[dict[str, Any]]:
        """For each R its `roots`, with every number a string. Empty for a set of matrices."""
        return list(self.document.get("points", []))

    @property
    def options(self) -> dict[str, Any]:
        """The window, symmetry and truncations, as keywords for `compare` or `curves`."""
        if not self.points:
            raise InputError(f"problem: the golden set {self.name} holds matrices, not roots")
        keys = ("nu", "symmetry", "omega", *GEOMETRY_KEYS, "closed_channels", "l_max")
        return {key: x for key, x in self.request().items() if key in keys}

    def _momenta(self) -> Momenta | None:
        request = self.request()
        if not self.points:
            return matrix_momenta(self.problem, request)
        options = {key: x for key, x in request.items() if key not in (*LABELS, "R")}
        return read_settings(self.problem, **options).momenta(read_grid(request["R"], "R"))

    def request(self) -> dict[str, Any]:
        return dict(self.document["request"])

    def provenance(self) -> dict[str, Any]:
        stored = {key: x for key, x in self.document.items() if key not in ("points", "matrices")}
        return stored | self._remarks()

    def data(self) -> dict[str, Any]:
        return {key: x for key, x in self.document.items() if key in ("points", "matrices")}

    def _table(self) -> Table:
        title, request = f"Golden set {self.name}: {self.problem}", self.request()
        if request["calculation"] in MOMENTS:
            return moment_table(title, self.points, [request["description"]])
        if self.points:
            rows = [
                [point["R"], *(str(root[key]).lower() for key in _ROOT_FIELDS)]
                for point in self.points
                for root in point["roots"]
            ]
            columns = ["R", "nu", "energy_hartree", f"shift_{request['unit']}", *_ROOT_FIELDS[3:]]
            return Table(title, columns, rows, [request["description"]])
        return matrix_table(title, self.document["matrices"], [request["description"]])


def read_name(name: str) -> str:
    """The name of a set, which is also that of its files."""
    if not re.fullmatch(r"\w[\w.+-]{0,99}", str(name)):
        raise InputError(f"name: {name!r} must be a plain file name, like rb30-sigma")
    return name


def _point(problems: Sequence[Problem], point: Roots) -> dict[str, Any]:
    pairs = zip(point, sensitivities(point, list(problems)), strict=True)
    roots = [root.to_dict() | {"sensitivity": size} for root, size in pairs]
    return {"R": text(point.R), "complete": point.complete, "roots": roots}


@public()
@sweeping
def golden(
    problem: ProblemLike,
    R: Grid | None = None,
    *,
    name: str = "custom",
    regime: str = "custom",
    description: str = "",
    calculation: str = "curves",
    nu: Real | Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    digits: int = 50,
    method: str | None = None,
    closed_channels: int | None = None,
    l_max: int | None = None,
    zero: str | int | None = None,
    unit: str | None = None,
    polarization: bool | None = None,
    max_bits: int | None = None,
    max_steps: int | None = None,
    energy: Real | None = None,
    last_l: int | None = None,
    steps: str | Iterable[str] | None = None,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Grid | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> GoldenSet:
    """Make a golden set of your own. Check it with `verify_golden`, and store it with `save`.

    Args:
        name: Of the set, and of its files.
        regime: The group that it belongs to.
        description: What it is for.
        calculation: "curves"; "dipoles", which adds those to the curves; "couplings", which adds
            both; or "kmatrix", which takes one `R` and one `nu`, and alone has `energy`, `last_l`
            and `steps`.
        method: "glft" (the default) or "green", the matrix with which each enclosure is proved.
        unit: Of shifts; "GHz" by default.

    Returns:
        The values as plain data, with the hash of their inputs.
    """
    options = keywords(locals())
    of_matrices = {"energy": energy, "last_l": last_l, "steps": steps}
    options |= {key: x for key, x in of_matrices.items() if x is not None}
    problem, calculation = as_problem(problem), choice(calculation, "calculation", CALCULATIONS)
    if any(isinstance(wave, Function) for _, wave in waves(problem).values()):
        raise InputError("phase_shifts: a Python function cannot be stored; tabulate or fit it")
    name = read_name(name)
    runner = Runner.take(options)
    result: Result
    if calculation == "kmatrix":
        result = kmatrix(problem, cast(Real, R), **options)
        data = result.data()
    else:
        result = curves(problem, R, **options, **vars(runner.part(0.5, passes=1)))
        data = {"points": runner.map(partial(_point, nudged(problem)), result.points)}
        if calculation in MOMENTS:
            grid = [point["R"] for point in data["points"]]
            more = moments(problem, calculation, result.request(), grid, runner)
            data["points"] = [x | y for x, y in zip(data["points"], more, strict=True)]
    labels = {
        "name": name,
        "regime": regime,
        "description": description,
        "calculation": calculation,
    }
    request = labels | result.request()
    stamp = {
        "kind": "golden",
        "request": request,
        "input_hash": input_hash(problem.to_dict(), request),
    }
    return GoldenSet(problem, result.provenance() | stamp | data)
