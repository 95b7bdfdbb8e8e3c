"""Comparing another code's table with reference roots computed at its own R."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import Any

from .._errors import InputError
from .._problem.exact import Number, flag, whole
from .._problem.problem import Problem, ProblemLike, as_problem
from .._roots.energies import energy_of, ion_atom_energy, zero_energy
from .._roots.results import Roots
from .._roots.settings import MAX_WINDOW, NU_RANGE, Settings, named_level, read_R, read_settings
from .._roots.solve import Job
from .._sweeps.grid import MAX_POINTS
from .._sweeps.matching import align
from .._sweeps.runner import Runner
from .agreement import Error, error
from .comparison import Comparison, nu_of
from .curve_table import CurveTable
from .diagnosis import Diagnosis, Entry

_SAME_ROOT = Fraction(1, 20)
"""A value further than this in ν from every root is spurious."""


def _zero(problem: Problem, table: CurveTable, options: dict[str, Any]) -> Any:
    zero = table.zero if options.get("zero") is None else options["zero"]
    if zero is None and table.unit != "nu":
        if table.unit == "hartree" and not table.relative:
            return "threshold"
        if options.get("nu") is None and options.get("n") is None:
            raise InputError(
                "zero: say what the energies are measured from, like --zero 30 or --zero 33s"
            )
    if zero is not None:
        named_level(problem, str(zero).strip().lower())
    return zero


def _window(problem: Problem, table: CurveTable, zero: Any) -> tuple[Fraction, Fraction]:
    """The range of ν that the table covers."""
    anywhere = Settings((Fraction(0), Fraction(0)), zero=str(zero or "threshold").strip().lower())
    origin = zero_energy(problem, anywhere, 64)[0]
    nus = [nu_of(table.energy(value, origin)) for _, value in table.rows]
    if min(nus) < NU_RANGE[0] or max(nus) > min(NU_RANGE[1], min(nus) + MAX_WINDOW - 1):
        raise InputError(
            f"table: read as {table.unit}, its values put nu between {min(nus):.4g} and "
            f"{max(nus):.4g}; check --unit and --zero, or choose a window with --nu"
        )
    return Fraction(floor(min(nus) * 1000 - 0.5), 1000), Fraction(ceil(max(nus) * 1000 + 0.5), 1000)


def _widened(problem: Problem, settings: Settings, grid: list[Fraction], digits: int) -> Settings:
    """With a margin, so that a value just inside the window finds its root just outside."""
    lower, upper = settings.nu
    fields: dict[str, Any] = settings.to_dict() | {"digits": digits}
    for margin in (_SAME_ROOT, 0):
        try:
            fields["nu"] = lower - margin, upper + margin
            result = read_settings(problem, **fields)
            for R in (min(grid), max(grid)):
                read_R(problem, result, R)
            break
        except InputError:
            if not margin:
                raise
    return result


def _matched(
    point: Roots, energies: list[Fraction], window: tuple[Fraction, Fraction]
) -> tuple[list[Error], list[Fraction], list[Fraction]]:
    """The errors, and the energies of the missing roots and of the spurious values."""
    roots = [x for x in point for _ in range(min(x.multiplicity, max(len(energies), 1)))]
    right = [energy_of(x.nu.midpoint) for x in roots]
    pairs = dict(align(energies, right, float(_SAME_ROOT / window[0] ** 3)))
    m, known = point.settings.m, point.settings.digits
    # An unperturbed level counts once, with its worst value, so as not to swamp the median.
    misses = sorted(
        ((j, energies[i] - right[j]) for i, j in pairs.items()), key=lambda x: abs(x[1])
    )
    worst = {
        id(roots[j]): (roots[j].nu.midpoint, miss)
        for j, miss in misses
        if miss or not roots[j].unperturbed
    }
    errors = [
        error(point.problem, m, point.R, nu, miss, known) for nu, miss in sorted(worst.values())
    ]
    missing = [
        right[j]
        for j, x in enumerate(roots)
        if j not in pairs.values() and not x.unperturbed and window[0] <= x.nu.midpoint <= window[1]
    ]
    return errors, missing, [energy for i, energy in enumerate(energies) if i not in pairs]


def compare(
    problem: ProblemLike,
    table: Any,
    *,
    digits: Number = 8,
    shift_digits: Number = None,
    complete: bool = False,
    **options: Any,
) -> Comparison:
    """How well another code's roots agree with ours.

    table: from `read_curves`, or pairs of R in bohr and ν.
    digits: that each total energy must have right.
    shift_digits: that each molecular shift, from the nearest atomic level, must have right.
    complete: whether a root that the table lacks is a failure.

    Other options are those of `curves`. The window is by default the one that the table covers.
    `zero` and `polarization` describe the table's energies. A failure is no exception: look at
    `passed`, or use `assert_agrees`.
    """
    problem, runner, table = as_problem(problem), Runner.take(options), CurveTable.of(table)
    demands = {
        "digits": whole(digits, "digits", 1, 900),
        "shift_digits": None,
        "complete": flag(complete, "complete"),
    }
    if shift_digits is not None:
        demands["shift_digits"] = whole(shift_digits, "shift_digits", 1, 900)
    options["zero"] = _zero(problem, table, options)
    if options.get("nu") is None and options.get("n") is None:
        options["nu"] = _window(problem, table, options["zero"])
    settings = read_settings(problem, **options)

    grid = sorted(set(map(table.distance, [*dict(table.rows), *table.gaps])))
    if len(grid) > MAX_POINTS:
        raise InputError(f"table: it may have at most {MAX_POINTS} values of R")
    printed = min(max(len(value.as_tuple().digits) for _, value in table.rows), 60)
    known = max(printed, *(x or 0 for x in demands.values())) + 12
    wide = _widened(problem, settings, grid, known)
    points = dict(zip(grid, runner.certain([Job(problem, wide, R) for R in grid]), strict=True))

    zero, entries = zero_energy(problem, wide, 4 * known + 64)[0], []
    inside: dict[Fraction, list[Fraction]] = {R: [] for R in grid}
    for raw, value in table.rows:
        R = table.distance(raw)
        energy = table.energy(value, zero) - (table.unit != "nu") * ion_atom_energy(
            problem, settings, R
        )
        entries.append(Entry(value, energy, points[R]))
        if energy_of(settings.nu[0]) <= energy <= energy_of(settings.nu[1]):
            inside[R].append(energy)
    errors, missing, spurious = [], [], []
    for R, energies in inside.items():
        matched, lacking, extra = _matched(points[R], sorted(energies), settings.nu)
        errors += matched
        missing += [(R, energy) for energy in lacking]
        spurious += [(R, energy) for energy in extra]

    outside = len(entries) - sum(map(len, inside.values()))
    result = Comparison(
        problem, settings, table, demands, tuple(errors), tuple(missing), tuple(spurious), outside
    )
    if result.passed or result.failures == [f"{len(missing)} missing"]:
        return result
    # Values beyond the window are evidence only if a wrong unit or zero may have put them there.
    compared = [x for x in entries if x.energy in inside[x.reference.R]]
    causes = (Diagnosis(table, zero, x).cause() for x in [compared, entries][: 1 + bool(outside)])
    return replace(result, cause=next(filter(None, causes), None))
