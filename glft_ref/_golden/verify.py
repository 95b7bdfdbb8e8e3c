"""Verifying a golden set: by both certified methods, and by the independent mpmath evaluation."""

import random
from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from .._checking.kmatrix import kmatrix
from .._numerics.balls import Interval, midpoint, precision
from .._options import Progress, keywords, public
from .._problem.exact import text, whole
from .._roots.results import Roots
from .._roots.solve import roots
from .._roots.spectrum import molecule_for
from .._second_opinion import Literal, confirms, polyatomic, spins
from .._sweeps.grid import read_grid
from .._sweeps.runner import Runner, sweeping
from .moments import MOMENTS, moments
from .sets import LABELS, GoldenSet
from .store import load_golden


@dataclass(frozen=True)
class Verification:
    """How many `values` of a set were checked, and the `faults` found. Empty `faults` is a pass."""

    name: str
    values: int
    faults: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return not self.faults

    def __str__(self) -> str:
        verdict = "confirmed" if self.passed else "FAILED"
        return "\n  ".join([f"{self.name}: {self.values} values, {verdict}", *self.faults])


def _keywords(golden: GoldenSet) -> dict[str, Any]:
    return {key: value for key, value in golden.request().items() if key not in LABELS}


def _last_place(number: str) -> tuple[Fraction, Fraction]:
    """The numbers that round to this one."""
    value = Decimal(number)
    half = Fraction(10) ** int(value.as_tuple().exponent) / 2
    return Fraction(value) - half, Fraction(value) + half


def _mpmath_agrees(point: Roots, interval: Interval, count: int) -> bool:
    """Whether it finds `count` roots there, less those of negative norm."""
    problem, settings, R = point.problem.to_dict(), point.settings, point.R
    if settings.omega is not None:
        return spins.count(problem, R, settings.omega, *interval) == count
    if (geometry := settings.geometry) is not None:
        places: Any = geometry.positions
        if geometry.coordinate != "scale" or geometry.distances is not None or R != 1:
            with precision(8 * settings.digits + 128):
                balls = molecule_for(point.problem, settings, R).positions()
            places = [[midpoint(x) for x in place] for place in balls]
        return polyatomic.count(problem, places, *interval) == count
    cuts: Any = {"closed_channels": settings.closed_channels, "l_max": settings.l_max}
    return confirms(problem, R, str(settings.symmetry), *interval, **cuts) == (count % 2 == 1)


def _check_point(
    problem: dict[str, Any], options: dict[str, Any], point: dict[str, Any]
) -> list[str]:
    cuts = {key: options[key] for key in ("closed_channels", "l_max")}
    stored = [
        {key: x for key, x in root.items() if key != "sensitivity"} for root in point["roots"]
    ]
    faults = []
    # The Green's function has no truncations, and the other kinds of molecule have one formula.
    both = set(cuts.values()) == {None} and options["symmetry"] is not None
    for method in ("glft", "green") if both else ("glft",):
        request: dict[str, Any] = options | {"R": point["R"], "method": method}
        fresh = roots(problem, **request)
        if [root.to_dict() for root in fresh] != stored or fresh.complete != point["complete"]:
            faults.append(f"R = {point['R']}: the {method} method gives other roots")
    counts: Counter[str] = Counter()
    for root, own in zip(stored, fresh, strict=False):
        if not root["unperturbed"]:
            counts[root["nu"]] += root["multiplicity"] * (-1 if own.negative_norm else 1)
    for nu, count in counts.items():
        try:
            agrees = _mpmath_agrees(fresh, _last_place(nu), abs(count))
        except (InvalidOperation, ArithmeticError, ValueError, TypeError):
            agrees = False
        if not agrees:
            faults.append(f"R = {point['R']}: mpmath does not confirm nu = {nu}")
    return faults


def _check_matrices(golden: GoldenSet) -> Verification:
    options, stored = _keywords(golden), golden.document["matrices"]
    fresh = kmatrix(golden.problem, **options)
    faults = [
        f"{name}: recomputing gives other values"
        for name, x in fresh.data()["matrices"].items()
        if stored.get(name) != x
    ]
    if options["nu"] is not None and options["symmetry"] is not None:
        cuts = options["closed_channels"], options["l_max"]
        place = Fraction(options["nu"]), options["R"], options["symmetry"]
        literal = Literal(golden.problem.to_dict(), *place, *cuts, 2 * options["digits"] + 30).K
        for i, row in enumerate(fresh["K"].real):
            for j, value in enumerate(row):
                if abs(literal[i, j] - value.mpf) > abs(literal[i, j]) / 10 ** options["digits"]:
                    faults.append(f"K: mpmath does not confirm the entry {i}, {j}")
    return Verification(golden.name, len(golden.table().rows), tuple(faults))


def _check_moments(golden: GoldenSet, runner: Runner) -> list[str]:
    """At every R, since the signs of couplings go from one to the next."""
    grid, calculation = [x["R"] for x in golden.points], golden.request()["calculation"]
    fresh = moments(golden.problem, calculation, _keywords(golden), grid, runner)
    return [
        f"R = {point['R']}: recomputing gives other {key}"
        for point, own in zip(golden.points, fresh, strict=True)
        for key, x in own.items()
        if point.get(key) != x
    ]


@public()
@sweeping
def verify_golden(
    golden: GoldenSet | str | Path,
    *,
    sample: int | None = None,
    seed: int | None = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Recompute a golden set.

    Each root must come out in every digit by the GLFT and by the Green's function method, and the
    independent mpmath evaluation must find it within its last digit.

    Args:
        golden: The set, its name or its file.
        sample: Check only so many values of R. By default all.
        seed: Chooses them.

    Returns:
        The count of values checked, and the faults found.
    """
    options = keywords(locals())
    golden = golden if isinstance(golden, GoldenSet) else load_golden(golden)
    runner, points = Runner.take(options, one_pass=True), golden.points
    sample = None if sample is None else whole(sample, "sample", 1, 10**6)
    chance = random.Random(None if seed is None else whole(seed, "seed", -(2**128), 2**128))
    if "matrices" in golden.document:
        return _check_matrices(golden)
    faults = []
    if [x["R"] for x in points] != [text(R) for R in read_grid(golden.request()["R"], "R")]:
        faults.append("the values of R are not those of the request")
    if golden.request()["calculation"] in MOMENTS:
        faults += _check_moments(golden, runner)
    if sample is not None:
        points = chance.sample(points, min(sample, len(points)))
    for found in runner.map(
        partial(_check_point, golden.problem.to_dict(), _keywords(golden)), points
    ):
        faults += found
    return Verification(golden.name, sum(len(x["roots"]) for x in points), tuple(faults))
