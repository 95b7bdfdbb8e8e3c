"""Comparing another code's table with reference roots computed at its own R."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import ceil, floor
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._numerics.balls import Interval
from .._options import Grid, Positions, Progress, Range, Real, keywords, public
from .._problem.exact import brief, choice, exact, flag, text, whole
from .._problem.geometry import COORDINATES
from .._problem.problem import Problem, ProblemLike, as_problem
from .._roots.results import Roots
from .._roots.settings import MAX_WINDOW, NU_RANGE, Settings, read_R, read_settings
from .._sweeps.grid import MAX_POINTS
from .._sweeps.runner import Runner, sweeping
from .._theory.atom import energy_of
from .agreement import Error, error, molecular_shift
from .comparison import Comparison
from .curve_table import SCALE, CurveTable
from .diagnosis import Finding, cause, tried, verdict
from .evidence import Evidence, impossible, remote
from .pairing import SAME_ROOT, nu_of, paired
from .reading import Reading, read_energy, read_scale, split_zero, windowed
from .reference import model_distances, read_reference, reference_roots
from .suspects import misread_distances, misread_values

_WIDE = 2
"""A table that spans more than this in ν is tested for a wrong unit before any sweep."""

_MODEL_DIGITS = 15

_ANY_WINDOW = Fraction(400), Fraction(401)


def _zero(table: CurveTable, zero: Any, has_window: bool) -> Any:
    zero = table.zero if zero is None else zero
    if zero is None and table.unit != "nu":
        if table.unit in ("hartree", "Ry") and not table.relative:
            return "threshold"
        if not has_window:
            raise InputError(
                "zero: say what the energies are measured from, like --zero 30 or --zero 33s "
                f"(their --unit is {table.unit})"
            )
    return zero


def implied_coordinate(options: dict[str, Any]) -> str | None:
    """The one that was named; or the angle, if the shape is bent and has none."""
    bent = str(options.get("shape")).lower() == "bent" and options.get("angle") is None
    return options.get("coordinate") or ("angle" if bent else None)


def _placed(table: CurveTable, options: dict[str, Any]) -> CurveTable:
    """The table with the unit of its coordinate, whose name is noted in `options`."""
    coordinate = choice(implied_coordinate(options) or table.coordinate, "coordinate", COORDINATES)
    if options.get("shape") is None and options.get("positions") is None:
        if table.coordinate != "R":
            raise InputError("table: give pairs of R and nu, or say where the perturbers are")
        return table
    if table.r_unit == "bohr" and coordinate != "R":  # Plain pairs state no unit.
        table = replace(table, r_unit="degrees" if coordinate == "angle" else SCALE)
    if table.coordinate != coordinate:
        raise InputError(
            f"coordinate: the geometry varies with {coordinate}, but the table with "
            f"{table.coordinate}; check --angle and --coordinate"
        )
    options["coordinate"] = coordinate
    return table


def _covering(nus: list[float]) -> Interval:
    return Fraction(floor(min(nus) * 1000 - 0.5), 1000), Fraction(ceil(max(nus) * 1000 + 0.5), 1000)


def _own_window(evidence: Evidence) -> tuple[Interval, list[Finding]]:
    """The range of ν that the table covers: as it was read, or else as it should have been."""
    stated, rows = evidence.stated, evidence.rows
    nus = [nu_of(stated.energy(*row)) for row in rows]
    valid = NU_RANGE[0] <= min(nus) and max(nus) <= min(NU_RANGE[1], min(nus) + MAX_WINDOW - 1)
    sample = rows[:: len(rows) // 50 + 1]
    absurd = not valid or 2 * sum(impossible(stated, row) for row in sample) > len(sample)
    wide = not valid or max(nus) - min(nus) > _WIDE
    if absurd or (wide and not evidence.plausible(stated)):
        for finding in tried(evidence, misread_values(stated), gross=True):
            return _covering([nu_of(x.energy) for x in finding[0].matches]), [finding]
    if absurd and wide:
        raise InputError(
            f"table: read as {stated.unit}, its values put nu between {min(nus):.4g} and "
            f"{max(nus):.4g}, where they cannot be roots; check --unit, --zero and --columns, or "
            "choose a window with --nu"
        )
    return _covering(nus), []


def _check_R(evidence: Evidence, table: CurveTable, settings: Settings) -> None:
    """An R that the problem cannot take is more often misread than meant."""
    stated, grid = evidence.stated, [*dict(table.rows), *table.gaps]
    for R in sorted(set(grid)) if settings.geometry else (min(grid), max(grid)):
        try:
            read_R(stated.problem, settings, stated.distance(R), nearest=min(grid) == R)
        except InputError as refusal:
            if str(refusal).startswith("phase_shifts") and max(grid) == R:
                raise
            if settings.coordinate == SCALE:
                raise
            found = verdict(list(islice(tried(evidence, misread_distances(stated)), 1)))
            remedy = (
                f"Check that {settings.coordinate} is read rightly (--r-unit, --r-column, "
                "--r-grid, --transpose); if it is, leave such rows out"
            )
            raise InputError(
                f"table: {settings.coordinate} = {brief(R)}, taken in {table.r_unit}, is out of "
                f"range ({str(refusal).removeprefix('R: ').partition('; ')[0]}). "
                + " ".join([*table.notes, f"Likely cause: {found}" if found else remedy])
            ) from None


def _widened(problem: Problem, settings: Settings, grid: list[Fraction]) -> Settings:
    """With a margin, so that a value just inside the window finds its root just outside."""
    window = settings.nu[0] - SAME_ROOT, settings.nu[1] + SAME_ROOT
    try:
        wide = windowed(problem, settings.to_dict(), window)
        for R in (min(grid), max(grid)):
            read_R(problem, wide, R, nearest=False)
    except InputError:
        return settings
    return wide


def _matched(
    point: Roots, energies: list[Fraction], window: Interval
) -> tuple[list[Error], list[Fraction], list[Fraction]]:
    """The errors, and the energies of the missing roots and of the spurious values."""
    roots, left = paired(point, energies)
    pairs = [(x, e - energy_of(x.nu.midpoint)) for x, e in zip(roots, energies, strict=True) if x]
    # An unperturbed level counts once, with its worst value, so as not to swamp the median.
    levels = {
        id(x): (x, miss)
        for x, miss in sorted(pairs, key=lambda x: abs(x[1]))
        if x.unperturbed and miss
    }
    counted = [*levels.values(), *(pair for pair in pairs if not pair[0].unperturbed)]
    m, known = point.settings.m, point.settings.digits
    errors = [
        error(point.problem, m, point.R, nu, miss, known, stays)
        for nu, miss, stays in sorted((x.nu.midpoint, miss, x.unperturbed) for x, miss in counted)
    ]
    missing = [energy_of(x.nu.midpoint) for x in left if window[0] <= x.nu.midpoint <= window[1]]
    return errors, missing, [e for x, e in zip(roots, energies, strict=True) if x is None]


@public(ignored=("unit",))
@sweeping
def compare(
    problem: ProblemLike,
    table: CurveTable | Iterable[Real | Iterable[Real]] | Mapping[str, object],
    *,
    digits: int = 8,
    shift_digits: int | None = None,
    complete: bool = False,
    scale: Real | None = None,
    mass: Real | None = None,
    least_shift: str | None = None,
    reference: str = "exact",
    below: int | None = None,
    above: int | None = None,
    basis: Range | None = None,
    k_reference: Real | None = None,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    method: str = "glft",
    closed_channels: int | None = None,
    l_max: int | None = None,
    zero: str | int | None = None,
    polarization: bool = False,
    max_bits: int | None = None,
    max_steps: int | None = None,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Real | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """How well another code's roots agree with ours.

    Args:
        table: From `read_curves`, or pairs of R in bohr and ν. For a bent shape without an `angle`,
            pairs of the angle in degrees and ν; for one fixed geometry, a list of ν.
        reference: "exact"; or "diagonalization" or "first_order", to judge the code by that
            method, and report in `distances` how far the method is from the exact roots.
        nu: The window of ν, as "29.2:30.2" or a pair. By default the one that the values cover.
        digits: Digits that each total energy must have right.
        zero: What the energies are measured from: a manifold (30), a state ("33s"), "threshold",
            a ν, an energy from the threshold ("-3655.4 GHz"), or a sum ("30+1.5 GHz").
        polarization: Whether the energies include the ion-atom term -α/2R⁴.

    Returns:
        The report. A failure is no exception: look at `passed`, or use `assert_agrees`.
    """
    options = keywords(locals(), but=["digits"])
    problem, runner, table = as_problem(problem), Runner.take(options), CurveTable.of(table)
    table = _placed(table, options)
    model_keys = {"below": below, "above": above, "basis": basis, "k_reference": k_reference}
    least = 0 if least_shift is None else read_energy(least_shift, "least_shift")
    demands: dict[str, Any] = {
        "digits": whole(digits, "digits", 1, 900),
        "shift_digits": None,
        "complete": flag(complete, "complete"),
    }
    if shift_digits is not None:
        demands["shift_digits"] = whole(shift_digits, "shift_digits", 1, 900)
    has_window = options.get("nu") is not None or options.get("n") is not None
    zero, offset = _zero(table, options.get("zero"), has_window), Fraction(0)
    allowances: dict[str, Any] = {
        "scale": scale if scale is None else text(exact(scale, "scale")),
        "mass": mass,
    }
    if zero is not None:
        options["zero"], offset = split_zero(zero, table.unit)
        allowances["zero"] = zero if offset else None
    allowances = {key: str(x).strip() for key, x in allowances.items() if x is not None}

    grid = sorted(set(map(table.distance, [*dict(table.rows), *table.gaps])))
    if len(grid) > MAX_POINTS:
        raise InputError(f"table: it may have at most {MAX_POINTS} values of R")
    printed = min(max(len(value.as_tuple().digits) for _, value in table.rows), 60)
    known = max(printed, *(x or 0 for x in demands.values())) + 12
    settings = (
        read_settings(problem, **options) if has_window else windowed(problem, options, _ANY_WINDOW)
    )
    model, chosen = read_reference(reference, model_keys, settings, options.get("n"), has_window)
    if model is not None:
        model = replace(model, mass=float(read_scale(None, mass)))
    allowances |= chosen | ({} if least_shift is None else {"least_shift": str(least_shift)})
    stated = Reading(
        problem,
        replace(settings, digits=known),
        table.unit,
        table.r_unit,
        offset * (table.unit != "nu"),
        read_scale(scale, mass),
        model=model,
    )

    def evidence(points: list[Roots]) -> Evidence:
        window = settings.nu if has_window else None
        return Evidence(table.rows, stated, points, window, demands["digits"], runner)

    if grid[0] <= 0 or min(dict(table.rows)) <= 0:
        raise InputError(f"table: each {settings.coordinate} must be positive")
    early, misread = evidence([]), list[Finding]()
    if not has_window:
        window, misread = _own_window(early)
        settings = windowed(problem, options, window)
        stated = replace(stated, settings=replace(settings, digits=known))
    if not misread and 2 * sum(remote(stated, row) for row in table.rows) > len(table.rows):
        misread = list(islice(tried(early, misread_distances(stated)), 1))
        misread = misread or list(islice(tried(early, misread_values(stated), gross=True), 1))
    if misread:  # Roots for the stated reading would take minutes, and show nothing more.
        fault = verdict(misread)
        return Comparison(problem, settings, table, demands, (), (), (), 0, fault, allowances)
    _check_R(early, table, settings)
    wide = _widened(problem, stated.settings, grid)
    points = dict(zip(grid, reference_roots(model, runner, problem, wide, grid), strict=True))

    inside: dict[Fraction, list[Fraction]] = {R: [] for R in grid}
    for R, value in table.rows:
        energy = stated.energy(R, value)
        if energy_of(settings.nu[0]) <= energy <= energy_of(settings.nu[1]):
            inside[table.distance(R)].append(energy)
    errors, missing, spurious = [], [], []
    for R, energies in inside.items():
        matched, lacking, extra = _matched(points[R], sorted(energies), settings.nu)
        errors += [
            x for x in matched if not least or abs(molecular_shift(problem, wide.m, x.nu)) >= least
        ]
        missing += [(R, energy) for energy in lacking]
        spurious += [(R, energy) for energy in extra]

    outside = len(table.rows) - sum(map(len, inside.values()))
    found = tuple(errors), tuple(missing), tuple(spurious)
    result = Comparison(problem, settings, table, demands, *found, outside, None, allowances)
    if model is not None:
        roots = reference_roots(None, runner, problem, replace(wide, digits=_MODEL_DIGITS), grid)
        result = replace(
            result, distances=model_distances(model, errors, list(points.values()), roots)
        )
    if not result.passed and result.failures != [f"{len(missing)} missing"]:
        return replace(result, cause=cause(evidence(list(points.values()))))
    # Too small a unit puts every value on its zero, which is a level, so that it seems to pass.
    tolerance = abs(stated.origin) / 10 ** demands["digits"]
    if all(abs(stated.energy(*row) - stated.origin) <= tolerance for row in table.rows):
        known_errors = evidence(list(points.values()))
        for finding in tried(known_errors, misread_values(stated), gross=True):
            if finding[0].worst < max(known_errors.errors.values()):
                return replace(result, cause=verdict([finding]))
    return result
