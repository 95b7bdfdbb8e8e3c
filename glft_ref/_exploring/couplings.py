"""The nonadiabatic couplings of a dimer along R."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, ClassVar

from .._errors import InputError
from .._options import Grid, Progress, Range, Real, keywords, public
from .._problem.exact import brief, choice, text
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem, waves
from .._result import Listing, Table
from .._roots.places import GEOMETRY_KEYS
from .._roots.results import headline
from .._roots.settings import Settings, read_settings
from .._sweeps.grid import grid_text, read_R_grid
from .._sweeps.runner import Runner, sweeping
from .coupling_grid import TOLERANCE, read_tolerance, refined, signed
from .coupling_point import Coupling, CouplingPoint
from .coupling_store import PointStore
from .derivative_coupling import CONVENTIONS
from .steps import read_range

_MOST_CONVENTIONAL = 0.1
_MATTERS = 1e-5
"""Per bohr. A smaller coupling matters only if it is over 1% of the largest at its R."""


REFUSED = dict.fromkeys(
    GEOMETRY_KEYS,
    "couplings are for one perturber; with several they are vectors in all the nuclear "
    "coordinates, which is not implemented. Give R alone",
) | dict.fromkeys(
    ("closed_channels", "l_max"),
    "a truncated matrix has no wave function, so no couplings; leave it out",
)


def dimer_settings(problem: Problem, options: dict[str, Any]) -> Settings:
    """The settings of a calculation of couplings."""
    for name, (_, wave) in waves(problem).items():
        if not wave.differentiable:
            raise InputError(
                f"phase_shifts.{name}: couplings need its derivative; tabulate or fit this function"
            )
    return read_settings(problem, **options)


def is_range(R: Any) -> bool:
    return isinstance(R, str) and R.count(":") == 1


def sign_warnings(doubts: Sequence[Fraction]) -> list[str]:
    places = ", ".join(list(dict.fromkeys(map(brief, doubts)))[:5])
    found = f"the states could not be followed at R = {places}, so signs may jump there"
    return [found] * bool(doubts)


def _share(x: Coupling, largest: float) -> float:
    """The part of a coupling that is convention, if it matters."""
    size = max(abs(float(x.mean)), abs(float(x.secant)))
    matters = x.mean.proved_digits and size > min(_MATTERS, largest / 100)
    return abs(float(x.convention)) / size if matters and size else 0


@dataclass(frozen=True, repr=False)
class Couplings(Listing[CouplingPoint]):
    """The couplings at each R. It can be indexed and iterated like a tuple of points.

    `tolerance` is None unless the grid refined itself. At the R in `doubts`, the states could not
    be followed.
    """

    kind: ClassVar[str] = "couplings"
    listed: ClassVar[str] = "points"

    problem: Problem
    settings: Settings
    convention: str
    tolerance: Fraction | None
    points: tuple[CouplingPoint, ...]
    doubts: tuple[Fraction, ...] = ()

    def _momenta(self) -> Momenta | None:
        return self.settings.momenta([point.R for point in self.points])

    @property
    def warnings(self) -> list[str]:
        shares = []
        for point in self.points:
            largest = max((abs(float(x.secant)) for x in point.couplings), default=0)
            shares += [(_share(x, largest), point.R, x.lower, x.upper) for x in point.couplings]
        found = []
        if large := [x for x in shares if x[0] > _MOST_CONVENTIONAL]:
            share, R, lower, upper = max(large)
            found.append(
                f"the two conventions differ by over 10% in {len(large)} of the couplings; by "
                f"{share:.0%} between the states {lower} and {upper} at R = {brief(R)}. The mean "
                "has a false pole where a phase shift passes through 0, and jumps near the turning "
                "point; prefer the secant"
            )
        return super().warnings + found + sign_warnings(self.doubts)

    def request(self) -> dict[str, Any]:
        grid = [point.R for point in self.points]
        own = {"R": grid_text(grid), "convention": self.convention}
        if self.tolerance is not None:
            own |= {"R": f"{text(grid[0])}:{text(grid[-1])}", "tolerance": text(self.tolerance)}
        return own | self.settings.to_dict()

    def data(self) -> dict[str, Any]:
        return {
            "points": [point.to_dict() for point in self.points],
            "certified": ["nu", "energy", "shift", "magnitudes of value and convention"],
        }

    def _for_loading(self) -> dict[str, Any]:
        both = [[[str(x.mean), str(x.secant)] for x in point.couplings] for point in self.points]
        return {"mean_and_secant": both, "doubts": list(map(text, self.doubts))}

    def _table(self) -> Table:
        columns = ["R", "lower", "upper", "coupling_per_bohr", "convention"]
        columns += [f"{name}_{x}" for name in ("nu", "label", "curve") for x in ("lower", "upper")]
        rows = []
        for point in self.points:
            for x in point.couplings:
                a, b = point.states[x.lower], point.states[x.upper]
                cells = *x.to_dict().values(), a.root.nu, b.root.nu, a.label, b.label
                rows.append([text(point.R), *map(str, (*cells, a.curve, b.curve))])
        notes = [
            f"⟨lower|∂/∂R|upper⟩ by the {self.convention} convention, between perturbed states "
            "counted from 0. `convention` is the mean less the secant.",
            "Magnitudes are proved. That the signs are continuous in R is estimated.",
        ]
        if self.tolerance is not None:
            notes.append("The grid follows the secant. That it shows every peak is estimated.")
        roots = [x.root for point in self.points for x in point.states]
        if any(x.multiplicity > 1 for x in roots):
            notes.append("A multiple root has unsigned couplings: the r.m.s. over its states.")
        if any(x.negative_norm for x in roots):
            notes.append("An unphysical state has a negative norm, and its couplings no meaning.")
        if not rows:
            notes.append("The window never holds two perturbed states; widen it.")
        return Table(f"Couplings of {headline(self.problem, self.settings)}", columns, rows, notes)


@public(refused=REFUSED)
@sweeping
def couplings(
    problem: ProblemLike,
    R: Grid | None = None,
    *,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    digits: int = 15,
    convention: str = "mean",
    tolerance: Real | None = None,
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
) -> Couplings:
    """The coupling `⟨i|∂/∂R|j⟩` per bohr between the perturbed states of a dimer.

    >>> print(abs(couplings("rb", R=1240, nu="29.9:29.98", digits=6)[0].couplings[0].value))
    0.00991361

    At its least R, each curve has the sign that makes its largest wave beyond the perturber
    positive. From there it is continuous, which is estimated from samples that are not listed.

    Args:
        R: A grid such as "90:100:2", "90,100" or a sequence; or a range such as "90:100", for a
            grid that refines itself at the peaks.
        convention: "mean" or "secant", for the part that comes from inside the perturber. The mean
            has a false pole where a phase shift passes through 0. A grid refines by the secant.
        tolerance: For a range, the error in radians of a coupling's integral over each four steps;
            0.0001 by default.

    Returns:
        The states and their couplings at each R. The magnitudes are proved.
    """
    options = keywords(locals())
    problem, convention = as_problem(problem), choice(convention, "convention", CONVENTIONS)
    runner, settings = Runner.take(options), dimer_settings(problem, options)
    if is_range(R):
        limits = read_range(problem, settings, R)
        tolerance = read_tolerance(TOLERANCE if tolerance is None else tolerance)
        store = PointStore(problem, settings, runner, passes=4)
        refined(store, limits, tolerance)
        grid = sorted(store.points)
    elif tolerance is not None:
        raise InputError("tolerance: is for a grid that refines itself; give R as low:high")
    else:
        grid = read_R_grid(problem, settings, R)
        store = PointStore(problem, settings, runner)
        store.compute(grid)
    points, doubts = signed(store, convention)
    listed = tuple(points[x] for x in grid)
    return Couplings(problem, settings, convention, tolerance, listed, doubts)
