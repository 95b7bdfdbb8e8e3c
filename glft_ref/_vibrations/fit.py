"""Fitting phase-shift parameters to measured binding energies, by weighted least squares."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import floor, log10
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .._errors import CertificationError, InputError
from .._numerics.box import Array
from .._problem.defects import LETTERS
from .._problem.exact import exact, name_list, text, whole
from .._problem.momenta import false_states
from .._problem.parameters import full_name, parameters, with_parameters
from .._problem.problem import Problem, ProblemLike, as_problem
from .._result import Result, Table
from .._sweeps.runner import Runner
from .request import MHZ, Request, read_request

_STEP = 1e-3
_MAX_EVALUATIONS = 25
_MAX_V = 150


class Measurement(NamedTuple):
    """The binding energy of level `v` of an atomic state such as "30s", and its uncertainty."""

    state: str
    v: int
    binding_mhz: Fraction
    uncertainty_mhz: Fraction


class Measurements(tuple[Measurement, ...]):
    """The rows of a file, with a line on how it was read and any warnings about that."""

    readings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_rows(rows: Iterable[Sequence[Any]]) -> tuple[Measurement, ...]:
    if isinstance(rows, str) or hasattr(rows, "__fspath__"):
        raise InputError("measurements: read a file with read_measurements first")
    found = []
    for row in rows:
        if len(row) != 4:
            raise InputError(
                "measurements: each needs a state, v, an energy and an uncertainty in MHz"
            )
        if not re.fullmatch(rf"\d+[{LETTERS}]", str(row[0]).strip().lower()):
            raise InputError(f"state: {row[0]!r} is not an atomic state such as 30s")
        energy, sigma = exact(row[2], "energy"), exact(row[3], "uncertainty")
        if not Fraction(1, 10**12) < sigma < 10**12 or abs(energy) > 10**12:
            raise InputError(
                f"uncertainty: must be positive, and in MHz like the energy, for {row[0]}"
            )
        found.append(
            Measurement(str(row[0]).strip().lower(), whole(row[1], "v", 0, _MAX_V), energy, sigma)
        )
    if not found:
        raise InputError("measurements: there are none")
    return rows if isinstance(rows, Measurements) else tuple(found)


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Result):
    """The best `values` by name, their standard `uncertainties`, and their `correlations`.

    Uncertainties follow from those of the data alone: they are not scaled by χ², and hold no error
    of the model. `residuals` are model minus measurement, in MHz. `fitted` is the best problem.
    """

    kind: ClassVar[str] = "fit"

    problem: Problem
    options: dict[str, Any]
    measurements: tuple[Measurement, ...]
    fitted: Problem
    values: dict[str, float]
    uncertainties: dict[str, float]
    correlations: Array
    residuals: Array

    @property
    def chi_squared(self) -> float:
        sigmas = [float(x.uncertainty_mhz) for x in self.measurements]
        return float(((self.residuals / sigmas) ** 2).sum())

    @property
    def warnings(self) -> list[str]:
        found = [
            f"the data do not fix {name}; hold it fixed, or add levels that depend on it"
            for name, value in self.values.items()
            if not self.uncertainties[name] < abs(value) / 4
        ]
        for (i, a), (j, b) in combinations(enumerate(self.values), 2):
            if abs(self.correlations[i, j]) > 0.99:
                found.append(f"the data fix only a combination of {a} and {b}")
        freedom = len(self.measurements) - len(self.values)
        if freedom > 0 and self.chi_squared > freedom + 4 * (2 * freedom) ** 0.5:
            found.append("the model misses the data by more than their uncertainties allow")
        for state in {x.state: None for x in self.measurements}:
            if momenta := read_request(self.fitted, state, **self.options).momenta():
                found += false_states(self.fitted, momenta)
        found += [*self._input_warnings(), *getattr(self.measurements, "warnings", ())]
        return list(dict.fromkeys(found))

    @property
    def readings(self) -> list[str]:
        return [*super().readings, *getattr(self.measurements, "readings", ())]

    def request(self) -> dict[str, Any]:
        rows = [
            [x.state, x.v, text(x.binding_mhz), text(x.uncertainty_mhz)] for x in self.measurements
        ]
        return {"measurements": rows, "vary": list(self.values)} | self.options

    def _parameters(self) -> Iterable[tuple[str, str, str]]:
        for name, value in self.values.items():
            sigma = self.uncertainties[name]
            places = max(1 - floor(log10(min(sigma, abs(value) or 1))), 0)
            yield name, f"{value:.{places}f}", f"{sigma:.2g}"

    def _rows(self) -> list[list[str]]:
        return [
            [
                x.state,
                str(x.v),
                text(x.binding_mhz),
                text(x.uncertainty_mhz),
                f"{float(x.binding_mhz) + r:.3f}",
                f"{r:.3f}",
            ]
            for x, r in zip(self.measurements, self.residuals, strict=True)
        ]

    def data(self) -> dict[str, Any]:
        return {
            "certified": False,
            "parameters": [
                {"name": n, "value": x, "uncertainty": s} for n, x, s in self._parameters()
            ],
            "correlations": np.round(self.correlations, 4).tolist(),
            "chi_squared": f"{self.chi_squared:.4g}",
            "residuals": [dict(zip(_COLUMNS, row, strict=True)) for row in self._rows()],
            "warnings": self.warnings,
            "fitted_problem": self.fitted.to_dict(),
        }

    def _table(self) -> Table:
        notes = [f"{name} = {value} ± {sigma}" for name, value, sigma in self._parameters()]
        for (i, a), (j, b) in combinations(enumerate(self.values), 2):
            notes.append(f"correlation of {a} and {b}: {self.correlations[i, j]:.3f}")
        freedom = len(self.measurements) - len(self.values)
        notes.append(
            f"χ² = {self.chi_squared:.3g} for {freedom} degrees of freedom. These are estimates."
        )
        return Table(f"Fit of {self.problem}", _COLUMNS, self._rows(), notes)


_COLUMNS = ("state", "v", "measured_mhz", "uncertainty_mhz", "model_mhz", "residual_mhz")


def _binding(task: tuple[Request, int, float]) -> Array:
    molecule, count, tolerance = task
    return -MHZ * molecule.box(molecule.potential(Runner(jobs=1), tolerance), count).energies


def _covariance(jacobian: Array) -> Array:
    """(JᵀJ)⁻¹, with a huge variance in any direction that the data do not see."""
    _, singular, directions = np.linalg.svd(jacobian)
    singular = np.pad(singular, (0, len(directions) - len(singular)))
    return directions.T / np.maximum(singular, 1e-9) ** 2 @ directions


def fit(problem: ProblemLike, measurements: Any, *, vary: Any = ("a_S",), **options: Any) -> Fit:
    """Adjust some numbers of the phase shifts to measured binding energies.

    measurements: from `read_measurements`, or rows of (state, v, energy, uncertainty) in MHz.
    vary: names such as "a_S", "a_P" or "phase_shifts.S.denominator.0". They start at their values.

    The other options are those of `levels`.
    """
    problem, runner = as_problem(problem), Runner.take(options, resumable=False)
    data = read_rows(measurements)
    listed = name_list(vary, "vary", "a_S,a_P")
    names = list(dict.fromkeys(full_name(problem, name.strip(), "vary") for name in listed))
    if not names or not all(name.startswith("phase_shifts.") for name in names):
        raise InputError("vary: name numbers of the phase shifts, such as a_S or S.numerator.0")
    counts = {x.state: 1 + max(y.v for y in data if y.state == x.state) for x in data}
    molecules = {state: read_request(problem, state, **options) for state in counts}
    start = np.array([float(parameters(problem)[name]) for name in names])
    scale = np.where(start, abs(start), 1)
    measured, sigma = np.array([x[2:] for x in data], dtype=float).T
    tolerance = min(max(sigma.min() / 50, 1e-4), 1e-2)

    def trial(x: Array) -> Problem:
        values = (Fraction(f"{value:.12g}") for value in x * scale)
        return with_parameters(problem, dict(zip(names, values, strict=True)))

    @cache
    def residuals(*change: float) -> Array:
        candidate = trial(start / scale + change)
        tasks = [
            (replace(molecules[state], problem=candidate), n, tolerance)
            for state, n in counts.items()
        ]
        model = dict(zip(counts, runner.map(_binding, tasks), strict=True))
        return (np.array([model[row.state][row.v] for row in data]) - measured) / sigma

    def jacobian(change: Array) -> Array:
        moved = [residuals(*(change + step)) for step in _STEP * np.eye(len(names))]
        return (np.transpose(moved) - residuals(*change)[:, None]) / _STEP

    from scipy.optimize import least_squares

    # The solver works in the change from the start, so that its first step is a modest one.
    best = least_squares(
        lambda change: residuals(*change),
        np.zeros(len(names)),
        jac=jacobian,
        x_scale=0.2,
        xtol=1e-4,
        ftol=1e-3,
        max_nfev=_MAX_EVALUATIONS,
    )
    if not best.success:
        raise CertificationError("the fit did not converge; start nearer, or vary fewer parameters")
    x, covariance = start / scale + best.x, _covariance(best.jac)
    errors = np.sqrt(np.diag(covariance))
    request = {key: v if v is None or isinstance(v, bool) else str(v) for key, v in options.items()}
    return Fit(
        problem,
        request,
        data,
        trial(x),
        dict(zip(names, (x * scale).tolist(), strict=True)),
        dict(zip(names, (errors * scale).tolist(), strict=True)),
        covariance / np.outer(errors, errors),
        best.fun * sigma,
    )
