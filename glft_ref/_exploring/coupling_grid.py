"""A grid that refines itself at the peaks of the couplings, and their signs along any grid.

The grid is made of panels of five equally spaced points. A panel is halved until the states can be
followed across it, and Simpson's rule on it agrees with that on its halves for every coupling. A
peak too narrow to show in the samples is found because its two states change places.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._errors import CertificationError, InputError
from .._numerics.arrays import Array
from .._problem.exact import Number, exact
from .._roots.settings import Settings
from .coupling_point import CouplingPoint
from .coupling_store import PointStore
from .signs import MAX_SAMPLES, Place, filled, followed, link, steps_between
from .steps import natural_step

TOLERANCE = "0.0001"

_NARROWEST = Fraction(1, 2**168)
"""Of a panel, in natural steps."""

Panel = tuple[Fraction, Fraction]


class Signed(NamedTuple):
    """Points by their R, and the `doubts`: the R at which the states could not be followed."""

    points: dict[Fraction, CouplingPoint]
    doubts: tuple[Fraction, ...]


def read_tolerance(value: Number) -> Fraction:
    tolerance = exact(value, "tolerance")
    if not Fraction(1, 10**12) <= tolerance <= Fraction(1, 10):
        raise InputError("tolerance: must lie between 1e-12 and 0.1 radians")
    return tolerance


def nodes(panel: Panel) -> list[Fraction]:
    return [panel[0] + (panel[1] - panel[0]) * i / 4 for i in range(5)]


def _physical(point: CouplingPoint, places: Sequence[Place], curves: list[int]) -> Array:
    """The secant couplings between these curves, and 0 for a state of negative norm."""
    index = [[x.curve for x in places].index(curve) for curve in curves]
    states = [point.states[i].root for i in index]
    signs = [places[i].sign * (not x.negative_norm) for i, x in zip(index, states, strict=True)]
    matrix = point.to_numpy("secant")[np.ix_(index, index)] * np.outer(signs, signs)
    multiple = np.array([x.multiplicity > 1 for x in states])
    return np.where(multiple | multiple[:, None], abs(matrix), matrix)


def _resolved(settings: Settings, points: Sequence[CouplingPoint], tolerance: Fraction) -> bool:
    width, frames = points[-1].R - points[0].R, [x.frame for x in points]
    if width < _NARROWEST * natural_step(settings, points[0].R):
        return True
    links = [link(settings, a, b) for a, b in pairwise(frames)]
    if any(x.cuts for x in links):
        return False
    places = followed(frames, links)
    if not (curves := sorted(set.intersection(*({x.curve for x in own} for own in places)))):
        return True
    parts = zip((1, -4, 6, -4, 1), points, places, strict=True)
    difference = sum(c * _physical(point, own, curves) for c, point, own in parts)
    return float(np.abs(difference).max()) * float(width) / 12 < tolerance


def refined(store: PointStore, limits: Panel, tolerance: Fraction) -> list[Panel]:
    """The panels by rising R. Their points are left in `store`."""
    panels, done = list(pairwise(steps_between(store.settings, *limits, 4))), []
    while panels:
        if len(store.points) + 2 * len(panels) > MAX_SAMPLES:
            raise CertificationError(
                f"the couplings need over {MAX_SAMPLES} samples; narrow R or nu, or raise tolerance"
            )
        store.compute([R for panel in panels for R in nodes(panel)])
        halves = []
        for panel in panels:
            grid = nodes(panel)
            if _resolved(store.settings, [store.points[R] for R in grid], tolerance):
                done.append(panel)
            else:
                halves += [(grid[0], grid[2]), (grid[2], grid[4])]
        panels = halves
    return sorted(done)


def signed(store: PointStore, convention: str) -> Signed:
    """Each curve has its largest amplitude positive at the least R at which it is in `store`."""
    frames = filled(store.settings, (x.frame for x in store.points.values()), store.frames)
    links = [link(store.settings, a, b) for a, b in pairwise(frames)]
    first: dict[int, Place] = {}
    points = {}
    for own, places in zip(frames, followed(frames, links), strict=True):
        if own.R in store.points:
            starts = [first.setdefault(x.curve, Place(len(first), x.sign)) for x in places]
            places = [Place(y.curve, x.sign * y.sign) for x, y in zip(places, starts, strict=True)]
            points[own.R] = store.points[own.R].placed(places, convention)
    return Signed(points, tuple(x.R for x, y in zip(frames, links, strict=False) if not y.clear))
