"""Connected curves, wells, crossings and surfaces from their files."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

from .._exploring.crossing_list import Crossing, Crossings, TrueCrossing
from .._exploring.follow import Follow, Stage
from .._exploring.labels import labels
from .._exploring.surface import Surface, SurfacePoint, surface_grids, surface_jobs, surface_momenta
from .._exploring.trace import CurvePoint, Sampled, Trace
from .._exploring.two_level import TwoLevel
from .._exploring.wells import Well, Wells
from .._problem.exact import exact
from .._roots.results import Root
from .._theory.character import UNPHYSICAL
from .document import Document


def _trace(file: Document, curves: list[list[dict[str, Any]]]) -> Trace:
    def point(row: dict[str, Any]) -> CurvePoint:
        nu, energy, shift, slope = (file.value(row[x]) for x in ("nu", "energy", "shift", "slope"))
        count = int(row.get("multiplicity", 1))
        return CurvePoint(exact(row["R"], "R"), nu, energy, shift, slope, row["label"], count)

    found = tuple(tuple(map(point, curve)) for curve in curves)
    return Trace(file.problem, file.settings, file.range, found)


@dataclass(frozen=True)
class _Stored(Sampled):
    """In place of the samples, the trace that was made of them, still without its labels."""

    stored: Trace

    @classmethod
    def of(cls, file: Document) -> "_Stored":
        return cls(file.problem, file.settings, [], 1, _trace(file, file.get("curves", [])))

    @property
    def outline(self) -> Trace:
        return self.stored

    @cached_property
    def trace(self) -> Trace:
        by_R: dict[Fraction, list[CurvePoint]] = defaultdict(list)
        for point in sorted(chain(*self.stored), key=lambda x: (x.nu, x.shift)):
            by_R[point.R].append(point)
        names: dict[CurvePoint, str] = {}
        for R, points in by_R.items():
            roots = [
                Root(x.nu, x.energy, x.shift, x.multiplicity, False, x.label == UNPHYSICAL)
                for x in points
            ]
            names.update(zip(points, labels(self.problem, self.settings, R, roots), strict=True))
        curves = (tuple(replace(x, label=names[x]) for x in curve) for curve in self.stored)
        return replace(self.stored, curves=tuple(curves))


def trace(file: Document) -> Trace:
    return _trace(file, file["curves"])


def wells(file: Document) -> Wells:
    def well(row: dict[str, Any]) -> Well:
        R, nu, shift = (file.value(row[key]) for key in ("R", "nu", "shift"))
        depth, curvature = (file.optional(row[key]) for key in ("depth", "curvature"))
        return Well(int(row["curve"]), row["label"], R, nu, shift, depth, curvature)

    curves, kinks = _Stored.of(file), tuple(map(float, file["kinks"]))
    return Wells(file.problem, curves, tuple(map(well, file["wells"])), kinks)


def _crossing(file: Document, row: dict[str, Any], nus: list[str] | None = None) -> Crossing:
    gap, model, chance = file.optional(row["gap"]), None, None
    if numbers := row["model"]:
        first, second = map(float, numbers["slopes"])
        sizes = (float(numbers[key]) for key in ("coupling", "width", "peak_coupling"))
        model, chance = TwoLevel((first, second), *sizes), numbers["landau_zener"]
    return Crossing(
        file.value(row["R"]),
        gap,
        exact(row["gap_bound"], "gap_bound") if gap is None else gap.upper,
        tuple(map(file.value, row["nu"] or nus or ())),
        tuple(row["characters"]),
        row["exchange"],
        model,
        None if chance is None else float(chance),
        file.optional(row.get("exact_coupling")),
    )


def crossings(file: Document) -> Crossings:
    rows, request = file["crossings"], file.request
    places = zip(rows, file.get("nus", [None] * len(rows)), strict=True)
    return Crossings(
        file.problem,
        _Stored.of(file),
        tuple(_crossing(file, *place) for place in places),
        tuple(map(float, file["kinks"])),
        exact(request["resolution"], "resolution"),
        request["speed"] and exact(request["speed"], "speed"),
        request["isotopes"],
        tuple(
            TrueCrossing(float(x["R"]), float(x["nu"]), tuple(x["symmetries"]))
            for x in file.get("true_crossings", ())
        ),
    )


def follow(file: Document) -> Follow:
    stages, closures = (
        tuple(Stage(exact(row["value"], "value"), _crossing(file, row)) for row in file[key])
        for key in ("stages", "closures")
    )
    parameter, resolution = file.request["parameter"], Fraction(file.request["resolution"])
    return Follow(file.problem, file.settings, file.range, parameter, resolution, stages, closures)


def surface(file: Document) -> Surface:
    grids = surface_grids({name: file.request.get(name) for name in ("R", "R1", "R2", "angle")})
    first, second = (name for name, grid in grids.items() if len(grid) > 1)
    points = tuple(
        SurfacePoint(
            exact(row[first], first),
            exact(row[second], second),
            file.root(row, row["label"] == UNPHYSICAL) if "nu" in row else None,
            row["label"],
        )
        for row in file["points"]
    )
    options = {key: x for key, x in file.options.items() if key != "angle"}
    jobs, state = surface_jobs(file.problem, grids, options), file.request["state"]
    return Surface(
        file.problem,
        jobs[0].settings,
        state,
        grids,
        points,
        file["complete"],
        surface_momenta(jobs),
    )
