"""The electron density of a state in a plane through both nuclei, to plotting accuracy."""

from dataclasses import dataclass
from math import pi, sqrt
from typing import Any, ClassVar

import numpy as np

from .._engine.branch import null_vectors
from .._errors import InputError
from .._numerics.balls import ball, precision
from .._problem.exact import Number, text, whole
from .._problem.momenta import Momenta, k_squared
from .._problem.problem import Problem, ProblemLike, highest_defect
from .._result import Result, Table
from .._roots.results import headline
from .._roots.spectrum import molecule_for
from .._special.doubles import Array
from .states import State, States, states
from .waves import axial_wave

_MAX_PIXELS = 2001
_MAX_R_OVER_NU2 = 4


@dataclass(frozen=True, repr=False, eq=False)
class Density(Result):
    """|Ψ|² per bohr³ at `values[i, j]`, for the distance `x[i]` from the axis and `z[j]` along it.

    The core is at z = 0 and the perturber at z = R. Π and Δ states have m = 1 and 2, so all are
    symmetric about the axis. Ψ diverges at the perturber, and at the core if there are quantum
    defects; the theory does not describe those two small regions, and their values are NaN.
    """

    kind: ClassVar[str] = "density"

    problem: Problem
    states: States
    index: int
    x: Array
    z: Array
    values: Array

    @property
    def state(self) -> State:
        return self.states.states[self.index]

    def _momenta(self) -> Momenta | None:
        return self.states._momenta()

    def request(self) -> dict[str, Any]:
        return self.states.request() | {"state": self.index, "pixels": len(self.z)}

    def data(self) -> dict[str, Any]:
        rows = [[float(f"{v:.4g}") if v >= 0 else None for v in row] for row in self.values]
        about = {"label": self.state.label, "nu": str(self.state.root.nu), "certified": False}
        return about | {"x": self.x.tolist(), "z": self.z.tolist(), "density": rows}

    def title(self) -> str:
        about = headline(self.problem, self.states.settings)
        return (
            f"{about}, R = {text(self.states.R)}: {self.state.label}, nu = {self.state.root.nu:.6f}"
        )

    def _table(self) -> Table:
        rows = [
            [f"{x:.6g}", f"{z:.6g}", f"{value:.4g}"]
            for x, row in zip(self.x, self.values, strict=True)
            for z, value in zip(self.z, row, strict=True)
        ]
        return Table(self.title(), ["x", "z", "density"], rows, ["Not certified: for plots only."])


def _pick(found: States, state: Number) -> int:
    labels = [x.label for x in found]
    if str(state).isdecimal() and int(state) < len(found):
        return int(state)
    if labels.count(str(state)) != 1:
        listed = ", ".join(f"{i} ({label})" for i, label in enumerate(labels)) or "none"
        raise InputError(f"state: {state!r} does not name one state; here there are {listed}")
    return labels.index(state)


def density(
    problem: ProblemLike,
    R: Number,
    *,
    state: Number = "trilobite",
    pixels: Number = 401,
    **options: Any,
) -> Density:
    """The electron density of one perturbed root, for plotting.

    `state` is a label such as "trilobite" or "33s", or an index into `states`. `pixels` is the
    number of points along the axis. Other options are those of `roots`.
    """
    pixels = whole(pixels, "pixels", 21, _MAX_PIXELS)
    found = states(problem, R, **options)
    index, m = _pick(found, state), found.settings.m
    enclosure, distance = found[index].root.nu, float(found.R)
    nu = float(enclosure)
    if distance > _MAX_R_OVER_NU2 * nu**2 or abs(np.sin(pi * nu)) < 1e-11:
        raise InputError("R: here the state is an unperturbed one to double precision; come closer")
    with precision(512):
        molecule = molecule_for(found.problem, found.settings, found.R)
        middle = ball(enclosure.midpoint)
        vector = null_vectors(molecule, middle, molecule.green(middle), 1).entries()
        null = {
            s.L: float(v / sum(map(abs, vector)))
            for s, v in zip(molecule.scatterers, vector, strict=True)
        }
    extent = max(2 * nu**2 + 5 * nu ** (4 / 3), 1.1 * distance)
    step = 2 * extent / (pixels - 1)
    z_axis, x_axis = np.linspace(-extent, extent, pixels), step * (np.arange(pixels // 2) + 0.5)
    z, x = np.meshgrid(z_axis, x_axis)
    wave = axial_wave(found.problem, nu, distance, m, x, z, null)
    # A tenth of the local wavelength around the perturber, and the centrifugal barrier of l_N.
    hole = 0.6 / sqrt(abs(k_squared(distance, nu)) + 1 / nu**2)
    l = highest_defect(found.problem)
    hidden = (np.hypot(x, z - distance) < hole) | (np.hypot(x, z) < (l + 1) ** 2 / 2)
    values = np.where(hidden, np.nan, wave**2)
    values /= np.nansum(values * 2 * pi * x) * step**2
    return Density(found.problem, found, index, x_axis, z_axis, values)
