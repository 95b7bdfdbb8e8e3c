"""How many digits a truncation really gives."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import log10
from pathlib import Path
from typing import Any, ClassVar

from .._errors import InputError
from .._exploring.labels import labels
from .._numerics.balls import bits_for
from .._options import EXACT_ONLY, GEOMETRY, Grid, Progress, Range, keywords, public
from .._problem.exact import brief, choice, flag, name_list, text, whole
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem, waves
from .._problem.units import ENERGY_UNITS
from .._result import Result, Table
from .._roots.names import fits
from .._roots.results import Roots, headline
from .._roots.settings import MAX_CHANNELS, Settings, read_settings
from .._roots.solve import Job
from .._sweeps.grid import grid_text, read_grid, read_R_grid
from .._sweeps.runner import Runner, sweeping
from .._theory.atom import energy_of
from .agreement import Error, error, tenths
from .richardson import cutoffs, extrapolated_root
from .truncation import FAMILIES, Study, Truncation, first_true, manifold, truncated_job

_RICHARDSON_POINTS = (2, 4, 8, 16, 24)
_REFERENCE_DIGITS = 32
_NO_TRUNCATIONS = "truncations exist for one perturber without spins only"


@dataclass(frozen=True)
class Verdict:
    """The smallest size of a family that reaches the target, or None; and the observed rate."""

    family: str
    smallest: int | None
    reach: int
    rate: str

    def __str__(self) -> str:
        name = "l_max" if self.family == "l_max" else "N_c"
        answer = f"none up to {name} = {self.reach}"
        answer = answer if self.smallest is None else f"{name} = {self.smallest}"
        return f"{self.family}: {answer}; {self.rate}. ({FAMILIES[self.family]}.)"


@dataclass(frozen=True)
class Extrapolation:
    """The error left by Richardson extrapolation from the partial sums at `cutoffs`."""

    cutoffs: tuple[int, ...]
    error: Error


@dataclass(frozen=True, repr=False)
class Convergence(Result):
    """The `truncations` measured, a verdict for each family, and the `richardson` extrapolations.

    The roots compared are certified. The verdicts hold on the grid of R only, and assume that
    digits do not fall again at larger sizes.
    """

    kind: ClassVar[str] = "converge"

    problem: Problem
    settings: Settings
    options: dict[str, Any]
    truncations: tuple[Truncation, ...]
    verdicts: tuple[Verdict, ...]
    richardson: tuple[Extrapolation, ...]

    def _momenta(self) -> Momenta | None:
        return self.settings.momenta(read_grid(self.options["R"], "R"))

    def request(self) -> dict[str, Any]:
        return self.settings.to_dict() | self.options

    def data(self) -> dict[str, Any]:
        def digits(x: Error) -> dict[str, str]:
            counts = {
                "energy_digits": tenths(x.energy_digits),
                "shift_digits": tenths(x.shift_digits),
            }
            return {"R": text(x.R), "near_nu": f"{float(x.nu):.4f}"} | counts

        def places(roots: tuple[tuple[Fraction, Fraction], ...]) -> list[dict[str, str]]:
            return [{"R": text(R), "near_nu": f"{float(nu):.4f}"} for R, nu in roots]

        return {
            "truncations": [
                {"family": x.family, "size": x.size, "errors": [digits(e) for e in x.errors]}
                | {"lost": places(x.lost), "invented": places(x.invented)}
                for x in self.truncations
            ],
            "verdicts": [vars(verdict) for verdict in self.verdicts],
            "richardson": [{"cutoffs": [*x.cutoffs]} | digits(x.error) for x in self.richardson],
        }

    def _for_loading(self) -> dict[str, Any]:
        errors = [error for x in self.truncations for error in x.errors]
        return {"errors": [x.to_row() for x in (*errors, *(x.error for x in self.richardson))]}

    def _table(self) -> Table:
        rows = []
        for x in self.truncations:
            worst = min(x.errors, key=lambda e: e.energy_digits, default=None)
            counts = tenths(x.digits("energy")), tenths(x.digits("shift"))
            faults = len(x.lost), len(x.invented)
            rows.append(
                [x.family, str(x.size), *counts, brief(worst.R) if worst else "", *map(str, faults)]
            )
        for r in self.richardson:
            counts = tenths(r.error.energy_digits), tenths(r.error.shift_digits)
            rows.append(
                [
                    f"richardson_{len(r.cutoffs)}",
                    str(r.cutoffs[-1]),
                    *counts,
                    brief(r.error.R),
                    "",
                    "",
                ]
            )
        notes = [
            "Digits are the fewest of any root; the shift is from the nearest atomic level.",
            "Smallest truncation with {digits} digits of the {of}:".format(**self.options),
            *(f"  {verdict}" for verdict in self.verdicts),
        ]
        if self.richardson:
            less = ", less their growth" * ("D" in waves(self.problem))
            notes.append(
                f"richardson_N: N partial sums{less}, extrapolated in 1/(l_max + 1); one root."
            )
        columns = ["family", "size", "energy_digits", "shift_digits", "worst_R", "lost", "invented"]
        return Table(
            f"Convergence of {headline(self.problem, self.settings)}", columns, rows, notes
        )


def _chosen(point: Roots, curve: str | None) -> list[int]:
    if curve is None or curve.isdecimal():
        return [i for i in range(len(point.perturbed)) if curve in (None, str(i))]
    names = labels(point.problem, point.settings, point.R, point.perturbed)
    return [i for i, name in enumerate(names) if fits(curve, name)]


def _diverges(exact: Roots) -> bool:
    return "D" in waves(exact.problem)


def _default_sizes(family: str, exact: Roots) -> list[int]:
    n = manifold(exact)
    if family == "l_max":
        return [
            n * factor
            for factor in (1, 2, 4, 8, *(16, 32) * _diverges(exact))
            if n * factor <= MAX_CHANNELS
        ]
    steps = (0, 1, 2, 3, 4, 6, 9) if family == "closed" else (0, 2, 3, 6, 9, 21)
    return sorted({n * step // 3 for step in steps})


def _rate(rows: list[Truncation], n: int, ceiling: int, short: float) -> str:
    """From the two largest sizes that are still short of the reference's own digits.

    `short` is how many digits the largest size lacks.
    """
    usable = [(x.size, d) for x in rows if (d := x.digits()) is not None and d < ceiling - 1]
    offset = n if rows[0].family == "tied" else 1
    if len(usable) < 2:
        return "too few sizes to give a rate"
    (a, before), (b, after) = usable[-2:]
    if rows[0].family == "closed":
        return f"{(after - before) / (b - a):.2f} digits gained per channel"
    power = (after - before) / log10((b + offset) / (a + offset))
    if short <= 0 or not 0.8 < power < 3.5:
        return f"the error goes as l_max^{-power:.2f}"
    needed = log10(b + offset) + short / power
    return f"the error goes as l_max^{-power:.2f}, which would need l_max near 10^{needed:.1f}"


def _drift(rows: list[Truncation]) -> str:
    """Of the root that moves most between the two largest sizes."""
    before = {(x.R, x.nu): x.hartree for x in rows[-2].errors}
    moves = [x.hartree - before[x.R, x.nu] for x in rows[-1].errors if (x.R, x.nu) in before]
    rate = max(moves, key=abs, default=0) * ENERGY_UNITS["MHz"] / (rows[-1].size - rows[-2].size)
    return (
        "with a D wave the sum diverges, so a larger size is no cure: at the end a root drifts by "
        f"{float(rate):+.3g} MHz for each further l"
    )


def _verdict(study: Study, rows: list[Truncation], digits: int, of: str) -> Verdict:
    family, failing = (
        rows[0].family,
        max((x.size for x in rows if not x.reaches(digits, of)), default=-1),
    )
    smallest = min((x.size for x in rows if x.size > failing), default=None)
    if smallest is not None:
        smallest = first_true(
            lambda size: study.measure([(family, size)])[0].reaches(digits, of), failing, smallest
        )
    exact = study.exact[0]
    rate = _rate(rows, manifold(exact), exact.settings.digits, digits - (rows[-1].digits(of) or 0))
    if _diverges(exact) and family != "closed" and len(rows) > 1:
        rate = _drift(rows)
    return Verdict(family, smallest, rows[-1].size, rate)


def _extrapolation(problem: Problem, settings: Settings, root: Error, count: int) -> Extrapolation:
    nu = extrapolated_root(
        problem, settings.m, root.R, root.nu, count, bits_for(settings.digits) + 16
    )
    left = energy_of(nu) - energy_of(root.nu)
    measured = error(problem, settings.m, root.R, root.nu, left, settings.digits)
    return Extrapolation(tuple(cutoffs(root.nu, root.R, count)), measured)


@public(
    refused=EXACT_ONLY | dict.fromkeys(("omega", *GEOMETRY), _NO_TRUNCATIONS),
    ignored=("zero", "unit", "polarization"),
)
@sweeping
def converge(
    problem: ProblemLike,
    R: Grid | None = None,
    *,
    digits: int = 8,
    of: str = "energy",
    curve: str | int | None = None,
    families: str | Iterable[str] = tuple(FAMILIES),
    sizes: Grid | None = None,
    richardson: bool = True,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    method: str = "glft",
    max_bits: int | None = None,
    max_steps: int | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Convergence:
    """The error of each truncation against the exact limit, for one perturber without spins.

    Args:
        digits: The target, in digits.
        of: What must have them: the "energy" or the "shift" from the nearest atomic level.
        curve: A label such as "trilobite", or an index among the perturbed roots. By default all.
        families: Any of "closed" (N_c grows), "l_max" (l_max grows) and "tied" (both do).
        sizes: The N_c or l_max to try. By default multiples of n, up to 8n for l_max.
        richardson: Whether to extrapolate in 1/l_max, for the root with the largest error.

    Returns:
        The digits of each truncation, and the smallest of each family that reaches the target.
    """
    options = keywords(locals())
    problem, runner = as_problem(problem), Runner.take(options)
    digits, of = whole(digits, "digits", 1, 200), choice(of, "of", ("energy", "shift"))
    richardson = flag(richardson, "richardson")
    options["digits"] = max(_REFERENCE_DIGITS, digits + 16)
    settings = read_settings(problem, **options)
    if not settings.symmetry:
        raise InputError(f"problem: {_NO_TRUNCATIONS}")
    grid, curve = read_R_grid(problem, settings, R), None if curve is None else str(curve)
    names = name_list(families, "families", "closed,l_max")
    names = list(dict.fromkeys(choice(name, "families", FAMILIES) for name in names))
    if not names:
        raise InputError(f"families: name at least one of {', '.join(FAMILIES)}")
    if sizes is not None:
        sizes = sorted(
            {whole(text(x), "sizes", 0, MAX_CHANNELS) for x in read_grid(sizes, "sizes")}
        )

    blank = [Roots(problem, settings, x, (), "undecided") for x in grid]
    cases = [(name, x) for name in names for x in sizes or _default_sizes(name, blank[0])]
    if runner.checkpoint:  # The file is named after the main sweep, which is not the first.
        runner.checkpoint.open([truncated_job(point, *case) for case in cases for point in blank])
    exact = runner.part(0.2, passes=1).certain([Job(problem, settings, x) for x in grid])
    study = Study(exact, [_chosen(point, curve) for point in exact], runner)
    if not any(study.chosen):
        raise InputError("curve: the window holds no such perturbed root; `states` lists them")
    rows = study.measure(cases)
    study = replace(study, runner=runner.part(0.7, passes=4))
    verdicts = [_verdict(study, [x for x in rows if x.family == f], digits, of) for f in names]

    extrapolations = []
    if richardson and (errors := next((x.errors for x in reversed(rows) if x.errors), ())):
        worst = min(errors, key=lambda x: x.energy_digits)
        extrapolations = runner.map(
            partial(_extrapolation, problem, settings, worst), _RICHARDSON_POINTS
        )
    request = {"R": grid_text(grid), "digits": digits, "of": of, "curve": curve}
    request |= {"families": names, "sizes": sizes, "richardson": richardson}
    shown = replace(settings, digits=digits)
    return Convergence(problem, shown, request, tuple(rows), tuple(verdicts), tuple(extrapolations))
