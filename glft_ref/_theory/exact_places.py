"""The positions of the perturbers as exact numbers of one small field, where there is one."""

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from .._numerics.algebraic import Algebraic
from .._problem.geometry import Geometry, Vector, dot, exact_root


class ExactPlace(NamedTuple):
    """A perturber's unit vector, and its distance from the core."""

    direction: Vector
    distance: Algebraic


def exact_places(geometry: Geometry, x: Fraction, degree: int) -> list[ExactPlace] | None:
    """Up to a rotation. None if they need two square roots, or an angle beyond this `degree`."""
    squares, vectors = geometry.squares(x), geometry.rational_directions(x)
    if vectors is not None:
        return _with_one_square_root(vectors, squares)
    if geometry.shape == "ring":
        turns = [Fraction(j, geometry.count) for j in range(geometry.count)]
    else:
        turns = [Fraction(0), (geometry.angle or x) / 360]
    return _on_a_circle(turns, squares, degree)


def _with_one_square_root(
    vectors: list[Vector], squares: list[Fraction]
) -> list[ExactPlace] | None:
    radicands = [*squares, *(1 / Fraction(dot(v, v)) for v in vectors)]
    d = next((y.numerator * y.denominator for y in radicands if exact_root(y) is None), None)
    theta = Algebraic.generator([-1, 1] if d is None else [-d, 0, 1])
    roots = []
    for y in radicands:
        if (root := exact_root(y)) is not None:
            roots.append(theta**0 * root)
        elif d is not None and (root := exact_root(y / d)) is not None:
            roots.append(theta * root)
        else:
            return None
    return [
        ExactPlace((scale * a, scale * b, scale * c), r)
        for (a, b, c), r, scale in zip(vectors, roots, roots[len(vectors) :], strict=False)
    ]


def _on_a_circle(
    turns: list[Fraction], squares: list[Fraction], degree: int
) -> list[ExactPlace] | None:
    """At these fractions of a turn, in the field of a root of unity ζ that includes i."""
    order = lcm(4, *(turn.denominator for turn in turns))
    if order > 2 * degree**2 or fmpz(order).euler_phi() > degree:
        return None
    zeta, places = Algebraic.generator(fmpz_poly.cyclotomic(order)), []
    for turn, square in zip(turns, squares, strict=True):
        if (r := exact_root(square)) is None:
            return None
        forward, back = (zeta ** int(y * order) for y in (turn, 1 - turn))
        cosine, sine = (forward + back) / 2, (back - forward) * zeta ** (order // 4) / 2
        places.append(ExactPlace((cosine, sine, zeta * 0), zeta**0 * r))
    return places
