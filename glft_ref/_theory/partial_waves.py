"""What perturbers anywhere see of the waves (l, m) about the core, with real harmonics."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import comb, factorial
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mat

from .._numerics.algebraic import rank
from .._numerics.balls import ball
from .._problem.geometry import Vector, dot
from .._special.harmonics import Harmonic, norm_squared, solid_harmonics
from .._special.ladder import Radial
from .exact_places import ExactPlace
from .site import Site

Components = Sequence[int]
"""Which of 1, ∂x, ∂y and ∂z, counted from 0, a perturber's waves couple to."""


@lru_cache(maxsize=2**16)
def _norm(l: int, m: int, bits: int) -> arb:
    return ball(norm_squared(l, m)).sqrt()


def on_sphere(top: int, n: Vector, norm: Any = None) -> list[list[Harmonic]]:
    """For each l and m: √π Y in the direction n, and its gradient on the unit sphere.

    `norm(l, m)` may give the root of `norm_squared` as another type than a ball.
    """
    result = []
    for l, row in enumerate(solid_harmonics(top, *n, 1)):
        scales = [norm(l, m) if norm else _norm(l, abs(m), ctx.prec) for m in range(-l, l + 1)]
        result.append(
            [
                (H * s, (x - l * H * n[0]) * s, (y - l * H * n[1]) * s, (z - l * H * n[2]) * s)
                for (H, x, y, z), s in zip(row, scales, strict=True)
            ]
        )
    return result


def local(r: Any, radial: Radial) -> list[Any]:
    """ρ, ρ' and ρ/r, for the reduced wave rρ."""
    return Site(0, (0, 1), r, None).local(0, radial) + Site(1, (1,), r, None).local(0, radial)


def raising(l: int, m: int, axis: int) -> dict[int, arb]:
    """⟨l + 1, m'| x/r |l m⟩ by m', for x along the axis 0, 1 or 2."""
    size, sine = abs(m), m < 0
    if axis == 2:
        shares = {m: Fraction(l - size + 1)}
    else:  # cos φ or sin φ, times cos mφ or sin mφ, has the orders m ± 1.
        to_sine = sine != (axis == 1)
        up = Fraction(-1 if axis and sine else 1, 2 if m else 1)
        down = Fraction((l - size + 1) * (l - size + 2), 2 if axis and not sine else -2)
        orders = ((size + 1, up), (size - 1, down))
        shares = {(-k if to_sine else k): x for k, x in orders if k >= to_sine}
    return {
        k: ball(x / (2 * l + 1)) * ball(norm_squared(l, m) / norm_squared(l + 1, k)).sqrt()
        for k, x in shares.items()
    }


def seen(
    harmonics: Sequence[Harmonic], n: Vector, local: Sequence[Any], components: Components
) -> list[list[Any]]:
    """For each m, the `components` of a wave whose radial part has `local` = (ρ, ρ', ρ/r)."""
    value, slope, across = local
    radial = [slope * n[c - 1] if c else value for c in components]
    return [
        [
            Y[0] * x + Y[c] * across if c else Y[0] * x
            for c, x in zip(components, radial, strict=True)
        ]
        for Y in harmonics
    ]


def _rank(rows: Sequence[Sequence[Fraction]]) -> int:
    exact = [[fmpq(*x.as_integer_ratio()) for x in row] for row in rows]
    return int(fmpq_mat(exact).rank()) if rows else 0


def _exact_harmonics(top: int, v: Vector) -> list[list[Harmonic]]:
    x, y, z = map(Fraction, v)
    return list(solid_harmonics(top, x, y, z, dot((x, y, z), (x, y, z))))


@lru_cache(maxsize=1024)
def angular_rank(l: int, directions: tuple[Vector, ...], gradients: tuple[bool, ...]) -> int:
    """How many states of one l are coupled, by perturbers along these exact vectors.

    A wave's value and its radial derivative give the same state, and the distance does not matter.
    """
    rows = []
    for v, with_gradient in zip(directions, gradients, strict=True):
        columns = list(zip(*_exact_harmonics(l, v)[l], strict=True))
        rows += columns if with_gradient else columns[:1]
    return _rank(rows)


def manifold_rank(
    n: int, ls: Sequence[int], places: Sequence[ExactPlace], parts: Sequence[Components]
) -> int:
    """The same for hydrogen's states with these l, at exact places.

    Each is H(x, y, z) L(2r/n) e^(-r/n), with a Laguerre polynomial L.
    """
    rows: list[Any] = []
    for (v, r), components in zip(places, parts, strict=True):
        harmonics, columns = list(solid_harmonics(max(ls), *v)), []
        for l in ls:
            terms = [
                r ** (l + j) * Fraction((-2) ** j * comb(n + l, n - l - 1 - j), factorial(j) * n**j)
                for j in range(n - l)
            ]
            value = sum(terms, r * 0)
            rate = sum((j * term for j, term in enumerate(terms)), -value * r / n)
            # The gradient is multiplied by r, which changes no rank.
            columns += [
                [H[c] * value + H[0] * rate * v[c - 1] if c else H[0] * value for c in components]
                for H in harmonics[l]
            ]
        rows += zip(*columns, strict=True)
    return rank(rows)


def ring_rank(ls: Sequence[int], count: int, components: Components) -> int:
    """The same for a ring, whose symmetry parts the states by m modulo `count` and by parity in z.

    The even ones couple through their value and their gradient in the plane, and the odd ones
    through ∂z. One l gives no more through its value than through its radial derivative.
    For several l it is an upper bound.
    """
    gradients, total = 3 in components, 0
    radial = min((0 in components) + gradients, len(ls))
    for remainder in range(count):
        states = [(l + m) % 2 for l in ls for m in range(-l, l + 1) if m % count == remainder]
        total += min(states.count(0), radial + gradients) + min(states.count(1), gradients)
    return total
