"""Fitting phase-shift parameters to measured binding energies, by weighted least squares."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from math import floor, log10
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from .._errors import ConvergenceError, InputError
from .._numerics.arrays import Array
from .._options import VIBRATION, Progress, Range, Real, keywords, public
from .._problem.exact import text
from .._problem.momenta import false_states
from .._problem.problem import Problem, ProblemLike, as_problem
from .._result import Result, Table
from .._sweeps.runner import Runner, sweeping
from .adjustable import SHIFT, adjustable, adjusted, natural_size, read_names
from .levels import Level, levels_of
from .measurements import Measurement, read_rows
from .request import REFUSED, Request, read_request

_STEP = 1e-3
_ENOUGH = 0.02
"""The search ends within about this many standard deviations of the minimum."""
_MAX_EVALUATIONS = 25


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Result):
    """The best `values` by name, their standard `uncertainties`, and their `correlations`.

    Uncertainties follow from those of the data alone: they are not scaled by χ², and hold no error
    of the model. `residuals` are model minus measurement, in MHz. `fitted` is the best problem,
    and `levels` has its level for each measurement. `converged` is false if the search ran out of
    steps, or stalled far from data that it had enough parameters to meet.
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
    levels: tuple[Level, ...]
    converged: bool

    @property
    def passed(self) -> bool:
        return self.converged

    @property
    def freedom(self) -> int:
        """The number of measurements less that of the parameters."""
        return len(self.measurements) - len(self.values)

    @property
    def misses(self) -> bool:
        """Whether χ² is four standard deviations too large, or with no freedom above 4."""
        freedom = max(self.freedom, 0)
        return self.chi_squared > max(freedom + 4 * (2 * freedom) ** 0.5, 4)

    @property
    def chi_squared(self) -> float:
        sigmas = [float(x.uncertainty_mhz) for x in self.measurements]
        return float(((self.residuals / sigmas) ** 2).sum())

    @property
    def warnings(self) -> list[str]:
        found = [
            f"the data do not fix {name}; hold it fixed, or add levels that depend on it"
            for name, value in self.values.items()
            if not self.uncertainties[name] < self._size(name, value) / 4
        ]
        if not self.converged:
            found.insert(0, "the fit did not converge; check v and the unit, or start nearer")
        for (i, a), (j, b) in combinations(enumerate(self.values), 2):
            if abs(self.correlations[i, j]) > 0.99:
                found.append(f"the data fix only a combination of {a} and {b}")
        rows = list(zip(self.measurements, self.levels, self.residuals, strict=True))
        if self.misses:
            x, _, miss = max(rows, key=lambda row: abs(row[2]) / row[0].uncertainty_mhz)
            found.append(
                "the model misses the data by more than their uncertainties allow; the worst "
                f"residual is {miss:.3g} MHz, for v = {x.v} of {x.state}"
            )
        for x, level, _ in rows:
            if level.error_mhz > x.uncertainty_mhz / 2:
                remedy = "; move --inner-wall or --outer-wall away" * level.depends_on_walls
                found.append(
                    f"v = {x.v} of {x.state} is computed only to {level.error_mhz:.2g} MHz{remedy}"
                )
        for state in {x.state: None for x in self.measurements}:
            request = read_request(self.fitted, state, **self.options)
            if request.method != "first_order":
                found += false_states(self.fitted, request.settings.momenta(request.walls))
        # A misread input comes first, since it may explain all the rest.
        inputs = [*self._input_warnings(), *getattr(self.measurements, "warnings", ())]
        return list(dict.fromkeys(inputs + found))

    def _size(self, name: str, value: float) -> float:
        return natural_size(self.problem, name) if name.endswith(SHIFT) else abs(value)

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
            places = max(1 - floor(log10(min(sigma, self._size(name, value) or 1))), 0)
            yield name, f"{value:.{places}f}", f"{sigma:.2g}"

    def _rows(self) -> list[list[str]]:
        return [
            [
                x.state,
                str(x.v),
                text(x.binding_mhz),
                text(x.uncertainty_mhz),
                f"{float(x.binding_mhz) + r:.3f}",
                f"{r:z.3f}",
                str(level.well),
                f"{level.width_mhz:.2g}",
            ]
            for x, r, level in zip(self.measurements, self.residuals, self.levels, strict=True)
        ]

    def data(self) -> dict[str, Any]:
        return {
            "certified": False,
            "converged": self.converged,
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
        freedom = max(self.freedom, 0)
        notes.append(
            f"χ² = {self.chi_squared:.3g} for {freedom} degrees of freedom. These are estimates."
        )
        return Table(f"Fit of {self.problem}", _COLUMNS, self._rows(), notes)


_COLUMNS = (
    "state",
    "v",
    "measured_mhz",
    "uncertainty_mhz",
    "model_mhz",
    "residual_mhz",
    "well",
    "width_mhz",
)


def _covariance(jacobian: Array) -> Array:
    """(JᵀJ)⁻¹, with a huge variance in any direction that the data do not see."""
    _, singular, directions = np.linalg.svd(jacobian)
    singular = np.pad(singular, (0, len(directions) - len(singular)))
    return directions.T / np.maximum(singular, 1e-9) ** 2 @ directions


def _ladder(request: Request) -> dict[int, Level] | str:
    """The levels that a measured v can mean, or why there are none. No state of the box is one."""
    result = levels_of(request, Runner(jobs=1))
    found = result.spectrum
    return {
        level.v: level
        for level, x in zip(result, found.found, strict=True)
        if level.v is not None and (found.one_ladder or x.well == found.main)
    } or (result.reason or "there are only states of the box; move the walls apart")


def _matched(data: Sequence[Measurement], ladders: dict[str, Any]) -> list[Level]:
    for row in data:
        if isinstance(ladder := ladders[row.state], str):
            raise InputError(f"measurements: the model has no level of {row.state}: {ladder}")
        if row.v not in ladder:
            listed = ", ".join(
                f"v = {v} at {x.binding_mhz:.4g}" for v, x in list(ladder.items())[:6]
            )
            raise InputError(
                f"measurements: the model has no v = {row.v} of {row.state}, but {listed} MHz; "
                "correct v, or choose another well with --well"
            )
    return [ladders[row.state][row.v] for row in data]


@public(described=VIBRATION, refused=REFUSED, ignored=["unit"])
@sweeping
def fit(
    problem: ProblemLike,
    measurements: Iterable[Sequence[Real]],
    *,
    vary: str | Sequence[str] = ("a_S",),
    n: int | None = None,
    nu: Range | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    at: Real | None = None,
    curve: int | None = None,
    well: Real | None = None,
    method: str = "glft",
    isotopes: str | None = None,
    inner_wall: Real | None = None,
    outer_wall: Real | None = None,
    polarization: bool | None = None,
    zero: str | int | None = None,
    digits: int | None = None,
    max_bits: int | None = None,
    max_steps: int | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Fit:
    """Adjust the phase shifts to measured binding energies, minimizing χ² = Σ (residual/σ)².

    The options of the levels hold for every measurement. The states are computed side by side.

    Args:
        measurements: From `read_measurements`; or rows of (state, v, energy, uncertainty) in MHz,
            or of (state, v, "47.2(2)").
        vary: "a_S", the zero-energy scattering length (with spins the triplet's; also "a_singlet");
            "P_shift", which moves the P-wave resonance, in meV; "a_P" of a constant volume; or a
            stored number such as "S.denominator.0". They start at the problem's values.
        well: In which v counts: "outer", "deepest", or the one around this R. By default all wells
            if they share one ladder, and otherwise the first that `levels` lists.

    Returns:
        The best values with their uncertainties, the residuals, and the `fitted` problem.

    Raises:
        InputError: For a bad request, or if the model starts without a measured level.
        CertificationError: If the search runs out of steps. Its `partial` is the last fit.
    """
    from scipy.optimize import least_squares

    given = keywords(locals())
    problem, runner = as_problem(problem), Runner.take(given).part(1, passes=6)
    given |= {"at": at, "curve": curve, "well": well, "isotopes": isotopes}
    given |= {"inner_wall": inner_wall, "outer_wall": outer_wall}
    options = {key: value for key, value in given.items() if value is not None}
    data, names = read_rows(measurements), read_names(problem, vary)
    requests = {x.state: read_request(problem, x.state, **options) for x in data}
    start = np.array([adjustable(problem)[name] for name in names])
    scale = np.array([natural_size(problem, name) for name in names])
    measured, sigma = np.array([x[2:] for x in data], dtype=float).T

    def values(change: Any) -> dict[str, float]:
        return dict(zip(names, (start + scale * change).tolist(), strict=True))

    @cache
    def model(*change: float) -> list[Level] | None:
        try:
            trial = adjusted(problem, values(np.array(change)))
            ladders = runner.map(_ladder, [replace(x, problem=trial) for x in requests.values()])
            return _matched(data, dict(zip(requests, ladders, strict=True)))
        except InputError:
            if not any(change):
                raise
            return None  # A step that loses a level is too long, and the search shortens it.

    def residuals(change: Array) -> Array:
        found = model(*change)
        binding = [x.binding_mhz for x in found] if found else np.nan
        return (np.array(binding) - measured) / sigma

    def jacobian(change: Array) -> Array:
        columns = []
        for step in _STEP * np.eye(len(names)):
            sign = 1 if model(*(change + step)) else -1
            columns.append(sign * (residuals(change + sign * step) - residuals(change)) / _STEP)
        return np.nan_to_num(np.transpose(columns))

    # The solver works in the change from the start, so that its first step is a modest one.
    best = least_squares(
        residuals,
        np.zeros(len(names)),
        jac=jacobian,
        x_scale=0.2,
        xtol=1e-3,
        ftol=1e-3,
        gtol=max(_ENOUGH * np.linalg.svd(jacobian(0 * start), compute_uv=False).min(), 1e-12),
        max_nfev=_MAX_EVALUATIONS,
    )
    covariance = _covariance(best.jac)
    errors = np.sqrt(np.diag(covariance))
    result = Fit(
        problem,
        {key: _plain(value) for key, value in options.items()},
        data,
        adjusted(problem, values(best.x)),
        values(best.x),
        dict(zip(names, (errors * scale).tolist(), strict=True)),
        covariance / np.outer(errors, errors),
        best.fun * sigma,
        tuple(model(*best.x) or ()),
        bool(best.success),
    )
    if not best.success:
        raise ConvergenceError("the fit ran out of steps; start nearer, or vary less", result)
    # At a true minimum, a further Gauss-Newton step would take next to nothing off χ².
    gradient = best.jac.T @ best.fun
    stalled = result.freedom <= 0 or gradient @ covariance @ gradient > result.chi_squared / 10
    return replace(result, converged=not (stalled and result.misses))


def _plain(value: Any) -> Any:
    """As it is stored in a request."""
    if isinstance(value, tuple | list):
        return ":".join(map(str, value))
    return value if isinstance(value, bool) else str(value)
