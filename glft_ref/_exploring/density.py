"""The electron density of a state in a plane through both nuclei, to plotting accuracy.

The state is the atom's Green's function with its source at the perturber: x_S 𝒢(r, R) plus
x_P times its gradient in R, with x the null vector of the determinant.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import pi, sqrt
from typing import Any, ClassVar

import numpy as np

from .._errors import InputError
from .._numerics.balls import ball, precision
from .._problem.exact import Number, text, whole
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, highest_defect
from .._result import Result, Table
from .._roots.results import headline
from .._special import doubles
from .._special.doubles import Array
from .._theory.character import source
from .._theory.point import Point
from .states import State, States, states

_MAX_PIXELS = 2001
_MAX_R_OVER_NU2 = 4


@dataclass(frozen=True, repr=False, eq=False)
class Density(Result):
    """|Ψ|² per bohr³ at `values[i, j]`, for the distance `x[i]` from the axis and `z[j]` along it.

    The core is at z = 0 and the perturber at z = R. A Π state has m = 1, so its density too is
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


def _coulomb_wave(nu: float, R: float, m: int, x: Array, z: Array, null: list[float]) -> Array:
    """Hostler and Pratt: 𝒢 = [f'(b) w(a) - f(b) w'(a)]/4ξ, with a, b = (r + R ± ξ)/2."""
    r, xi = np.hypot(x, z), np.hypot(x, z - R)
    a, b = (r + R + xi) / 2, np.maximum((r + R - xi) / 2, 1e-9)
    f, df = doubles.regular(nu, 1e-9, R * 1.001)(b)
    w, dw = doubles.decaying(nu, R, float(a.max()))(a)
    scale = 4 * xi * np.sin(pi * nu)
    green = (df * w - f * dw) / scale
    by_a = (df * dw + (2 / a - 1 / nu**2) * f * w) / scale
    by_b = -(df * dw + (2 / b - 1 / nu**2) * f * w) / scale
    # The source moves across the axis for Π, and along it for Σ.
    d_xi, d_R = (-x / xi, 0) if m else ((R - z) / xi, 1)
    gradient = by_a * (d_R + d_xi) / 2 + by_b * (d_R - d_xi) / 2 - green * d_xi / xi
    return null[0] * green + null[1] * gradient


def _defect_wave(
    problem: Problem, nu: float, R: float, m: int, x: Array, z: Array, null: list[float]
) -> Array:
    from scipy.special import lpmv

    r = np.hypot(x, z)
    seed = doubles.decaying(nu, min(R, float(r.min())), max(R, float(r.max())))
    on_grid, at_R, total = seed(r), seed(np.array(R)), np.zeros_like(r)
    for l, series in list(enumerate(problem.quantum_defects))[m : highest_defect(problem) + 1]:
        mu = float(series.at(Fraction(nu)))
        strength = -np.sin(pi * mu) / (np.sin(pi * nu) * np.sin(pi * (nu + mu))) * (2 * l + 1) / 4
        u, du = doubles.raised(l, nu, np.array(R), *at_R)
        emitted = -null[1] * u / R**2 if m else null[0] * u / R + null[1] * (du - u / R) / R
        total += strength * emitted * doubles.raised(l, nu, r, *on_grid)[0] / r * lpmv(m, l, z / r)
    return total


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
        point = Point.bound(found.problem, m, ball(enclosure.midpoint), ball(found.R))
        vector = source(point)
        null = [float(v / (abs(vector[0]) + abs(vector[1]))) for v in vector]

    extent = max(2 * nu**2 + 5 * nu ** (4 / 3), 1.1 * distance)
    step = 2 * extent / (pixels - 1)
    z_axis, x_axis = np.linspace(-extent, extent, pixels), step * (np.arange(pixels // 2) + 0.5)
    z, x = np.meshgrid(z_axis, x_axis)
    wave = _coulomb_wave(nu, distance, m, x, z, null)
    wave += _defect_wave(found.problem, nu, distance, m, x, z, null)

    # A tenth of the local wavelength around the perturber, and the centrifugal barrier of l_N.
    hole = 0.6 / sqrt(abs(2 / distance - 1 / nu**2) + 1 / nu**2)
    l = highest_defect(found.problem)
    hidden = (np.hypot(x, z - distance) < hole) | (np.hypot(x, z) < (l + 1) ** 2 / 2)
    values = np.where(hidden, np.nan, wave**2)
    values /= np.nansum(values * 2 * pi * x) * step**2
    return Density(found.problem, found, index, x_axis, z_axis, values)
