"""Reading where the perturbers are: a shape or positions, and the coordinate that is followed."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from .._errors import InputError
from .._problem.exact import Number, brief, choice, exact, whole
from .._problem.geometry import COORDINATES, SHAPES, Geometry, Vector, dot
from .._problem.problem import Problem, waves

MIN_R = Fraction(1, 100)
"""The least distance in bohr between any two atoms."""
MAX_PERTURBERS = {"with": 16, "without": 64}
"""With and without a P wave."""

GEOMETRY_KEYS = ("positions", "shape", "count", "angle", "distances", "moving", "coordinate")


def _items(value: Any) -> list[Any]:
    if isinstance(value, str):
        return value.split(",")
    return list(value) if isinstance(value, Iterable) else [value]


def _varies(value: Any) -> bool:
    """Whether it is a grid or a range, and not one number."""
    return (
        any(mark in value for mark in ":,")
        if isinstance(value, str)
        else isinstance(value, Iterable)
    )


def take_coordinate(R: Any, options: dict[str, Any]) -> Any:
    """The value or the grid of the coordinate, whose name is noted in `options`."""
    if options.get("coordinate") is not None:
        return R
    if _varies(options.get("angle")):
        if _varies(R):
            raise InputError("angle: follow either R or the angle; `surface` takes both")
        if R is not None and options.get("distances") is not None:
            raise InputError("distances: while the angle varies, give either these or one R")
        distances = options.get("distances") if R is None else R
        options.update(coordinate="angle", distances=distances)
        return options.pop("angle")
    if R is not None:
        return R
    if all(options.get(key) is None for key in ("positions", "distances")):
        raise InputError("R: is missing; give the distance in bohr, or the perturbers' positions")
    options["coordinate"] = "scale"
    return 1


def _positions(problem: Problem, value: Any) -> tuple[Vector, ...]:
    if isinstance(value, str) or hasattr(value, "__fspath__"):
        raise InputError("positions: give a list of (x, y, z); read a file with read_positions")
    found, rows = [], _items(value)
    _check_problem(problem, len(rows) or 1)
    for i, row in enumerate(rows, start=1):
        if len(parts := _items(row)) != 3:
            raise InputError(f"position {i}: give x, y and z in bohr, like 800,0,600")
        x, y, z = (exact(part, f"position {i}") for part in parts)
        if dot((x, y, z), (x, y, z)) < MIN_R**2:
            raise InputError(f"position {i}: is at the core; list the perturbers only")
        found.append((x, y, z))
    if not found:
        raise InputError("positions: there are none")
    return tuple(found)


def _check_problem(problem: Problem, count: int) -> None:
    if problem.nuclear_spin is not None:
        raise InputError(
            "positions, shape: spins are treated for one perturber only, so perturber "
            f"{min(count, 2)} cannot be placed; use a problem without spins, or give R alone"
        )
    if "D" in waves(problem):
        raise InputError("phase_shifts.D: several perturbers have S and P waves only; leave it out")
    kind = "with" if "P" in waves(problem) else "without"
    if count > (limit := MAX_PERTURBERS[kind]):
        raise InputError(
            f"positions: perturber {limit + 1} is too many; the limit is {limit} {kind} a P wave"
        )


def read_geometry(
    problem: Problem,
    *,
    positions: Any = None,
    shape: str | None = None,
    count: Number = None,
    angle: Number = None,
    distances: Any = None,
    moving: Any = None,
    coordinate: str | None = None,
) -> Geometry | None:
    """From the keywords of `roots`, which documents them. None for one perturber on the z axis."""
    if positions is None and shape is None:
        if any(x is not None for x in (count, angle, distances, moving, coordinate)):
            raise InputError(f"shape: is missing; give positions, or one of {', '.join(SHAPES)}")
        return None
    if positions is not None and shape is not None:
        raise InputError("shape: give either a shape or positions")
    shape, places = shape and choice(shape, "shape", SHAPES), None
    radii = None if distances is None else [exact(x, "distances") for x in _items(distances)]
    coordinate = choice(coordinate or "R", "coordinate", COORDINATES)
    if (count is None) == (shape == "ring"):
        raise InputError("count: give it for a ring, and for nothing else")
    if (shape == "bent") != ((angle is not None) + (coordinate == "angle")):
        raise InputError("angle: give it in degrees for the bent shape, and for nothing else")
    if shape is None:
        size = len(places := _positions(problem, positions))
    else:
        size = (
            max(len(radii or ()), 2)
            if shape == "one-sided"
            else whole(count or 2, "count", 2, 10**6)
        )
        _check_problem(problem, size)
    if radii is not None and len(radii) not in (1, size):
        raise InputError(f"distances: give one, or one for each of the {size} perturbers")
    if moving is None:
        movers = range(size if coordinate == "R" else 0)
        if radii is not None and coordinate == "R":
            raise InputError("moving: with both R and distances, say which perturbers are at R")
    elif coordinate == "R":
        movers = [whole(x, "moving", 1, size) - 1 for x in _items(moving)]  # type: ignore[assignment]
    else:
        raise InputError("moving: needs R, the distance of those perturbers")
    if shape is not None and radii is None and len(set(movers)) < size:
        raise InputError("distances: is missing; give those of the perturbers that rest, in bohr")
    for i, r in enumerate(radii or (), start=1):
        if r < MIN_R:
            raise InputError(f"distances: perturber {i} must be at least {brief(MIN_R)} bohr away")
    resting = None if radii is None else tuple(radii * (size // len(radii)))
    degrees = None if angle is None else read_angle(angle)
    return Geometry(size, shape, places, degrees, resting, tuple(sorted(set(movers))), coordinate)


def read_angle(value: Number) -> Fraction:
    if not 0 <= (angle := exact(value, "angle")) < 360:
        raise InputError(f"angle: must lie between 0 and 360 degrees, not {brief(angle)}")
    if not angle:
        raise InputError("angle: at 0, perturber 2 is on the ray of perturber 1; use one-sided")
    return angle


def check_apart(geometry: Geometry, x: Fraction) -> None:
    """Refuse two perturbers that coincide, or nearly."""
    import numpy

    places = geometry.rough_positions(x)
    close = numpy.linalg.norm(places[:, None] - places, axis=2) < float(MIN_R) * (1 - 1e-6)
    for i, j in numpy.argwhere(numpy.tril(close, -1)):
        where = "" if geometry.coordinate == "scale" else f" at {geometry.coordinate} = {brief(x)}"
        raise InputError(
            f"positions: perturber {i + 1} coincides with perturber {j + 1}{where}; "
            f"keep them at least {brief(MIN_R)} bohr apart"
        )


def passing_places(geometry: Geometry | None, lower: Fraction, upper: Fraction) -> list[Fraction]:
    """The R in a range at which a moving perturber is as far out as one that rests."""
    if geometry is None or geometry.coordinate != "R":
        return []
    radii = enumerate(geometry.least_distances(lower))
    return sorted({r for i, r in radii if i not in geometry.moving and lower < r < upper})
