"""Roots, states, matrices and phase shifts from their files."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from .._checking.kmatrix import KMatrix
from .._checking.matrices import Matrix
from .._errors import InputError
from .._exploring.density import Density
from .._exploring.phases import Phase, Phases
from .._exploring.states import State, States
from .._numerics.value import Value
from .._problem.exact import choice, exact
from .._pseudopotential.models import Eigenvalues
from .._pseudopotential.results import Approximation, Diagonalization, FirstOrder
from .._roots.results import COMPLETENESS, Roots, headline_at
from .._sweeps.curves import Curves
from .._sweeps.grid import read_grid
from .._theory.character import UNPHYSICAL
from .document import Document


def _point(file: Document, point: dict[str, Any]) -> Roots:
    negative, known = point.get("negative_norm", ()), file.get("norms_known", False)
    found = tuple(
        file.root(row, i in negative or (False if known or row["unperturbed"] else None))
        for i, row in enumerate(point["roots"])
    )
    return Roots(
        file.problem,
        file.settings,
        exact(point[file.settings.coordinate], "R"),
        found,
        choice(point["complete"], "complete", COMPLETENESS),
        tuple((Fraction(a), Fraction(b)) for a, b in point["undecided"]),
        "the file does not say why",
    )


def roots(file: Document) -> Roots:
    return _point(file, file.content)


def curves(file: Document) -> Curves:
    return Curves(file.problem, file.settings, tuple(_point(file, x) for x in file["points"]))


@dataclass(frozen=True)
class _PrintedState(State):
    """With the digits of the dipole, of which the rounded position may not prove the last."""

    debye: tuple[Value, ...] = field(default=(), repr=False)

    @property
    def dipole_vector(self) -> tuple[Value, ...]:
        return self.debye


def _state(file: Document, row: dict[str, Any]) -> State:
    def shares(name: str, key: type = str) -> dict[Any, Any]:
        return {key(k): file.value(x) for k, x in row.get(name, {}).items()}

    return _PrintedState(
        file.root(row, row["label"] == UNPHYSICAL),
        file.value(row["slope"]),
        row["label"],
        file.value(row["s_share"]),
        shares("weights", int),
        shares("null_squares", int),
        shares("wave_shares"),
        shares("parts"),
        tuple(map(file.value, row.get("position", ()))),
        tuple(map(file.value, row.get("dipole_vector_debye", ()))),
    )


def states(file: Document) -> States:
    found = tuple(_state(file, row) for row in file["states"])
    return States(file.problem, file.settings, file.R, found)


class _BareDensity(Density):
    """From a file that has only the label and ν of the state."""

    @property
    def state(self) -> State:
        raise InputError("state: this older file lacks it; `rerun` computes it")

    def title(self) -> str:
        assert self._file is not None
        about, stored = headline_at(self.problem, self.states.settings, self.states.R), self._file
        return f"{about}: {stored['label']}, nu = {float(stored['nu']):.6f}"


def density(file: Document) -> Density:
    whole = file.get("states") is not None
    found = states(file) if whole else States(file.problem, file.settings, file.R, ())
    x, z, values = (np.array(file[key], dtype=float) for key in ("x", "z", "density"))
    return (Density if whole else _BareDensity)(
        file.problem,
        found,
        int(file.request["state"]),
        x,
        z,
        values,
        np.array(file.get("frame", np.eye(3)[[0, 2, 1]]), dtype=float),
        float(file.get("height", 0)),
        np.array(file.get("perturbers", [[0, file.R, 0]]), dtype=float),
    )


def kmatrix(file: Document) -> KMatrix:
    def matrix(x: dict[str, Any]) -> Matrix:
        real, imag = (
            tuple(tuple(map(file.value, row)) for row in x.get(part, ()))
            for part in ("real", "imag")
        )
        return Matrix(x["convention"], tuple(x["rows"]), tuple(x["columns"]), real, imag or None)

    matrices = {name: matrix(x) for name, x in file["matrices"].items()}
    return KMatrix(file.problem, file.request, matrices)


def phases(file: Document) -> Phases:
    def phase(wave: str, k: str, delta: str, scattering: str | None, in_table: bool) -> Phase:
        return Phase(wave, exact(k, "k"), file.value(delta), file.optional(scattering), in_table)

    keys = "wave", "k", "delta_rad", "scattering", "in_table"
    points = tuple(phase(*(row[key] for key in keys)) for row in file["points"])
    drawn = tuple(phase(*row) for row in file.get("curves", ()))
    return Phases(file.problem, file.request, points, drawn or points)


def approximation(file: Document) -> Approximation:
    """Older files have the energies only through ν, to 13 digits."""
    moved: dict[Fraction, list[float]] = defaultdict(list)
    staying: dict[Fraction, list[float]] = defaultdict(list)
    rows = file["levels"]
    energies = file.get("energies") or [-0.5 / float(row["nu"]) ** 2 for row in rows]
    for row, energy in zip(rows, energies, strict=True):
        R, count = exact(row[file.settings.coordinate], "R"), row.get("multiplicity", 1)
        (moved if count == 1 else staying)[R] += [float(energy)] * count
    grid = tuple(read_grid(file.request["R"], "R"))
    levels = tuple(Eigenvalues(np.array(moved[R]), np.array(staying[R])) for R in grid)
    options = {key: x for key, x in file.request.items() if key not in (*file.options, "R")}
    kind = Diagonalization if file["kind"] == "diagonalization" else FirstOrder
    return kind(file.problem, file.settings, options, grid, levels)
