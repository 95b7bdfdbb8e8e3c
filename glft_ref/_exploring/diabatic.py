"""What a coupled-channel code needs: diabatic potentials and diagonal corrections of chosen states.

With P_ij = ⟨i|∂/∂R|j⟩ and dA/dR = -P A, the states Σ_i |i⟩ A_ia have no couplings among
themselves, and their potential matrix is V = Aᵀ diag(E) A. In the adiabatic states, the kinetic
energy adds Σ_j P_ij²/2μ to the curve i. Over all j that sum diverges in a zero-range model, so it
exists only for chosen states.
"""

import re
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import pi
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from .._errors import InputError
from .._numerics.arrays import Array
from .._options import Grid, Progress, Range, Real, keywords, public
from .._problem.exact import brief, exact, text
from .._problem.masses import reduced_mass, usual_isotopes
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._problem.units import ENERGY_UNITS
from .._result import Result, Table
from .._roots.names import fits
from .._roots.results import headline, zero_label
from .._roots.settings import Settings
from .._sweeps.grid import grid_text, read_R_grid
from .._sweeps.runner import Runner, sweeping
from .coupling_grid import TOLERANCE, read_tolerance, refined, signed
from .coupling_point import CouplingPoint
from .coupling_store import PointStore
from .couplings import REFUSED, dimer_settings, is_range, sign_warnings
from .rotation import rotations
from .steps import read_range

_BETWEEN_NAMES = re.compile(r",(?!\s*(?:F=|singlet|triplet))", re.IGNORECASE)
_ROUNDING = 1e-14


@dataclass(frozen=True, repr=False, eq=False)
class Diabatic(Result):
    """Arrays of doubles, whose first index is that of `R`. Energies are shifts in the chosen unit.

    Attributes:
        potential: The diabatic matrix V. `error` estimates that of any of its elements.
        rotation: A, whose columns are the diabatic states in terms of the adiabatic ones.
        adiabatic: The energies E of the chosen states, which are the eigenvalues of V.
        couplings: P per bohr, by the secant convention.
        correction: The diagonal correction of each adiabatic state, summed over the chosen states.
        labels: Of the states where they were chosen.
        leak: The most that one of them turns towards a state of the window that was not chosen,
            in radians. It is the integral of the magnitude of that coupling.
    """

    kind: ClassVar[str] = "diabatic"

    problem: Problem
    settings: Settings
    options: dict[str, Any]
    labels: tuple[str, ...]
    R: tuple[Fraction, ...]
    potential: Array
    error: Array
    rotation: Array
    adiabatic: Array
    couplings: Array
    correction: Array
    leak: float
    doubts: tuple[Fraction, ...]

    def _momenta(self) -> Momenta | None:
        return self.settings.momenta(self.R)

    @property
    def warnings(self) -> list[str]:
        leak = (
            f"a chosen state turns by {self.leak:.2g} radians towards one that was not chosen; "
            "add that to the states, or narrow R"
        )
        return super().warnings + [leak] * (self.leak > pi / 4) + sign_warnings(self.doubts)

    def request(self) -> dict[str, Any]:
        return self.options | self.settings.to_dict()

    def data(self) -> dict[str, Any]:
        names = "potential", "error", "rotation", "adiabatic", "couplings", "correction"
        points = [
            {"R": text(R)} | {name: getattr(self, name)[i].tolist() for name in names}
            for i, R in enumerate(self.R)
        ]
        mass = float(reduced_mass(self.options["isotopes"]))
        own = {"labels": list(self.labels), "reduced_mass": mass, "leak": self.leak}
        return {"certified": False, "convention": "secant"} | own | {"points": points}

    def _for_loading(self) -> dict[str, Any]:
        return {"doubts": list(map(text, self.doubts))}

    def _table(self) -> Table:
        unit, states, isotopes = (
            self.settings.unit,
            range(len(self.labels)),
            self.options["isotopes"],
        )
        columns = {
            f"V_{i + 1}_{j + 1}_{unit}": self.potential[:, i, j]
            for i, j in combinations_with_replacement(states, 2)
        }
        columns[f"V_error_{unit}"] = self.error
        columns |= {f"E_{i + 1}_{unit}": self.adiabatic[:, i] for i in states}
        columns |= {f"correction_{i + 1}_{unit}": self.correction[:, i] for i in states}
        for i, j in combinations(states, 2):
            columns[f"P_{i + 1}_{j + 1}_per_bohr"] = self.couplings[:, i, j]
        rows = [
            [text(R), *(f"{x[i]:.{1 if x is self.error else 11}e}" for x in columns.values())]
            for i, R in enumerate(self.R)
        ]
        named = "; ".join(f"{i} is {label}" for i, label in enumerate(self.labels, start=1))
        notes = [
            f"At R = {self.options['at']}, V is diagonal, and {named}. "
            f"Shifts are from {zero_label(self.settings)}.",
            "NOT CERTIFIED: V comes from integrating P, by the secant convention, in doubles. "
            "V_error estimates its error.",
            f"A correction belongs to E, not to V. It is summed over these states alone, with the "
            f"reduced mass of {isotopes}, {float(reduced_mass(isotopes)):.10g} electron masses.",
            f"Couplings to other states are left out. Within the window the largest of them "
            f"integrates to {self.leak:.2g} radians.",
        ]
        title = f"Diabatic potentials of {headline(self.problem, self.settings)}"
        return Table(title, ["R", *columns], rows, notes)

    def __str__(self) -> str:
        """Plain columns: every line that is not a row of numbers starts with #."""
        table = self.table()
        lines = Table("", table.columns, table.rows).text().splitlines()[1:]
        remarks = [f"# {line}" for x in (table.title, *table.notes) for line in x.splitlines()]
        return "\n".join([*remarks, f"# {lines[0]}", *(f"  {line}" for line in lines[1:])])


def _read_states(states: Any) -> list[str]:
    if isinstance(states, str):
        states = _BETWEEN_NAMES.split(states)
    names = [str(x).strip() for x in states] if isinstance(states, Iterable) else []
    if len(names) < 2:
        raise InputError("states: name two or more, like trilobite,butterfly or 0,1")
    return names


def _chosen(point: CouplingPoint, names: Sequence[str]) -> list[int]:
    def there(indices: Sequence[int]) -> str:
        listed = (f"{i} {point.states[i].label}" for i in indices or range(len(point.states)))
        return f"at R = {brief(point.R)} there are: {'; '.join(listed) or 'none'}"

    chosen: list[int] = []
    for name in names:
        found = [i for i, x in enumerate(point.states) if name == str(i) or fits(name, x.label)]
        if len(found) != 1:
            many = "several states" if found else "no state"
            raise InputError(f"states: {name!r:.40} fits {many}; give an index, as {there(found)}")
        if found[0] in chosen:
            raise InputError(f"states: {name} is chosen twice; {there(())}")
        chosen += found
    return chosen


def _indices(point: CouplingPoint, curves: dict[int, str]) -> list[int]:
    """Where these curves, given with their names, are among the states of a point."""
    own = {x.curve: i for i, x in enumerate(point.states)}
    for curve, name in curves.items():
        if curve not in own:
            raise InputError(
                f"nu: the curve of the state {name} has left the window, or folded, at "
                f"R = {brief(point.R)}; widen nu or narrow R"
            )
        root = point.states[own[curve]].root
        if root.multiplicity > 1 or root.negative_norm:
            what = "unphysical" if root.negative_norm else "a multiple root"
            raise InputError(f"states: {name} is {what} at R = {brief(point.R)}; choose another")
    return [own[curve] for curve in curves]


def _leak(points: Sequence[CouplingPoint], index: dict[Fraction, list[int]]) -> float:
    """By the trapezoidal rule."""
    totals: dict[int, Any] = {}
    for k, point in enumerate(points):
        width = float(points[min(k + 1, len(points) - 1)].R - points[max(k - 1, 0)].R) / 2
        rows = abs(point.to_numpy()[index[point.R]]) * width
        for j, state in enumerate(point.states):
            if j not in index[point.R] and not state.root.negative_norm:
                totals[state.curve] = totals.get(state.curve, 0) + rows[:, j]
    return max((float(x.max()) for x in totals.values()), default=0.0)


def _read_isotopes(problem: Problem, isotopes: Any) -> str:
    if isotopes is None and (isotopes := usual_isotopes(problem)) is None:
        raise InputError("isotopes: the diagonal correction needs masses, like 87Rb or 1.008 in u")
    spelled = ",".join(map(str, isotopes)) if isinstance(isotopes, list | tuple) else str(isotopes)
    reduced_mass(spelled)
    return spelled


@public(refused=REFUSED)
@sweeping
def diabatic(
    problem: ProblemLike,
    R: Grid | None = None,
    *,
    states: str | Iterable[str | int] | None = None,
    at: Real | None = None,
    isotopes: str | None = None,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    tolerance: Real = TOLERANCE,
    digits: int = 15,
    method: str = "glft",
    zero: str | int | None = None,
    unit: str = "GHz",
    polarization: bool = False,
    max_bits: int | None = None,
    max_steps: int | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Diabatic:
    """The diabatic potential matrix and the diagonal corrections of chosen states of a dimer.

    The couplings are always those of the secant convention, since the mean has false poles, and
    are integrated on a grid that refines itself.

    Args:
        R: A grid on which to list them, such as "1000:1250:5"; or a range such as "1000:1250", to
            list them on the refined grid.
        states: Two or more, by label or by index from 0 among the perturbed states of the window,
            such as "trilobite,butterfly" or [0, 1]. Each must stay within the window.
        at: The R at which they are chosen, and at which V is diagonal. By default the least.
        tolerance: The error in radians of a coupling's integral over each four steps.
        digits: Of the roots and couplings behind the result; at least 12.

    Returns:
        Arrays of doubles, with an estimate of the error.
    """
    options = keywords(locals())
    problem, names, tolerance = as_problem(problem), _read_states(states), read_tolerance(tolerance)
    runner, settings = Runner.take(options), dimer_settings(problem, options)
    if settings.digits < 12:
        raise InputError("digits: these are doubles, from roots of 12 or more digits; leave it out")
    grid = (
        list(read_range(problem, settings, R)) if is_range(R) else read_R_grid(problem, settings, R)
    )
    limits, isotopes = (min(grid), max(grid)), _read_isotopes(problem, isotopes)
    if limits[0] == limits[1]:
        raise InputError("R: integrating needs a range or a grid, like 1000:1250 or 1000:1250:5")
    origin = limits[0] if at is None else exact(at, "at")
    if not limits[0] <= origin <= limits[1]:
        raise InputError(f"at: must lie between {brief(limits[0])} and {brief(limits[1])} bohr")
    spelled = ":".join(map(text, limits)) if is_range(R) else grid_text(grid)
    request = {"R": spelled, "states": names, "at": text(origin), "isotopes": isotopes}

    store = PointStore(problem, settings, runner, passes=6)
    store.compute([origin])
    chosen = _chosen(store.points[origin], names)
    panels = refined(store, limits, tolerance)
    store.compute(grid)
    points, doubts = signed(store, "secant")
    first = [points[origin].states[i] for i in chosen]
    curves = {x.curve: name for x, name in zip(first, names, strict=True)}
    index = {x: _indices(point, curves) for x, point in points.items()}

    P = {x: point.to_numpy()[np.ix_(index[x], index[x])] for x, point in points.items()}
    turns, grid = rotations(panels, P, origin), list(points) if is_range(R) else grid
    scale, rows = ENERGY_UNITS[settings.unit], []
    for x in grid:
        (A, angle), roots = turns[x], [points[x].states[i].root for i in index[x]]
        shifts = np.array([float(root.shift) for root in roots])
        # Exact differences keep a gap that the shifts, as doubles, would lose.
        gaps = np.array([float((y.energy - roots[0].energy).midpoint * scale) for y in roots])
        V = A.T * gaps @ A + shifts[0] * np.eye(len(A))
        error = angle * np.ptp(gaps) + _ROUNDING * abs(shifts).max()
        correction = (P[x] ** 2).sum(axis=1) * float(scale / (2 * reduced_mass(isotopes)))
        rows.append(((V + V.T) / 2, error, A, shifts, P[x], correction))
    potential, error, rotation, adiabatic, coupled, correction = map(
        np.array, zip(*rows, strict=True)
    )
    return Diabatic(
        problem,
        settings,
        request | {"tolerance": text(tolerance)},
        tuple(x.label for x in first),
        tuple(grid),
        potential,
        error,
        rotation,
        adiabatic,
        coupled,
        correction,
        _leak(list(points.values()), index),
        doubts,
    )
