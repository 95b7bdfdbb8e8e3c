"""One adiabatic curve as a function that the nuclei can move in."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from .._errors import InputError
from .._exploring.connect import Node, connect
from .._exploring.labels import labels
from .._exploring.sampling import Sample, adaptive_samples, energy_is_resolved
from .._problem.defects import LETTERS
from .._problem.exact import brief
from .._problem.problem import Problem
from .._pseudopotential.methods import atomic_state, strengths
from .._roots.energies import ion_atom_energy, zero_energy
from .._roots.names import named_level
from .._roots.settings import Settings
from .._special.doubles import Array
from .._sweeps.runner import Runner

_FIRST_ORDER_POINTS = 2001


@dataclass(frozen=True, eq=False)
class Potential:
    """The shift in hartree on a grid of R that is dense at kinks, with its slope if known."""

    R: Array
    shift: Array
    slope: Array | None = None

    def function(self) -> Callable[[Array], Array]:
        from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

        if self.slope is None:
            return PchipInterpolator(self.R, self.shift)
        return CubicHermiteSpline(self.R, self.shift, self.slope)

    def thinned(self) -> "Potential":
        """With every second point left out, to estimate the error of the interpolation."""
        keep = np.unique([*range(0, len(self.R), 2), len(self.R) - 1])
        return Potential(
            self.R[keep], self.shift[keep], None if self.slope is None else self.slope[keep]
        )


def _start(problem: Problem, settings: Settings, sample: Sample, state: str) -> int:
    names = labels(problem, settings, sample.R, sample.roots)
    if state.isdecimal() and int(state) < len(names):
        return int(state)
    if state not in names:
        listed = ", ".join(f"{i} ({label})" for i, label in enumerate(names)) or "none"
        raise InputError(
            f"state: no curve is {state!r} at R = {brief(sample.R)}; there are {listed}"
        )
    return names.index(state)


def adiabatic(
    problem: Problem,
    settings: Settings,
    walls: tuple[Fraction, Fraction],
    state: str,
    at: Fraction,
    tolerance: float,
    runner: Runner,
) -> Potential:
    """The curve that has the label or index `state` near R = `at`, while it stays in the window.

    It is interpolated to about `tolerance` hartree. Where it folds, which is over a tiny range of
    R at k = 0, the overhang is cut off.
    """
    zero = zero_energy(problem, settings, 128)[0]
    resolved = partial(energy_is_resolved, tolerance, zero)
    samples = adaptive_samples(problem, settings, walls, runner, resolved)
    index = min(range(len(samples)), key=lambda s: abs(samples[s].R - at))
    start = Node(index, _start(problem, settings, samples[index], state))
    curve = next(nodes for nodes in connect(samples, settings) if start in nodes)
    rows, last = [], -1
    for s, i in curve if curve[0] < curve[-1] else reversed(curve):
        if s > last:
            x, last = samples[s], s
            rows.append([x.R, x.height([(i, 1)]) - zero, x.slope([(i, 1)])])
    if len(rows) < 4:
        raise InputError("nu: the curve leaves the window at once; widen it")
    return Potential(*np.array(rows, dtype=float).T)


def first_order(
    problem: Problem, settings: Settings, walls: tuple[Fraction, Fraction], state: str
) -> Potential:
    """eq:ptpot, for an atomic state such as "30s"."""
    level = named_level(problem, state, "state")
    assert level is not None
    mu, n = level.series.defect, level.n
    nu, (inner, outer) = float(mu.level(n, 64)[0]), map(float, walls)
    uniform = np.linspace(inner, outer, _FIRST_ORDER_POINTS)
    near_kink = 2 * nu**2 - np.append(np.geomspace(1e-6, 8 * (uniform[1] - inner), 40), [0, -1e-6])
    R = np.unique([*uniform, *near_kink[(inner < near_kink) & (near_kink < outer)]])
    wave = atomic_state(problem, mu, n, LETTERS.index(state[-1]), settings.m, R)[1]
    origin = float(Fraction(-0.5 / nu**2) - zero_energy(problem, settings, 128)[0])
    ion = float(ion_atom_energy(problem, settings, Fraction(1))) / R**4
    return Potential(
        R, origin + ion + (strengths(problem, settings.m, nu, R) * wave**2).sum(axis=1)
    )
