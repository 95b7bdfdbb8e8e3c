"""What a bound state is made of, from the null vector of the K-matrix equation."""

from math import floor
from typing import NamedTuple

from flint import arb

from .._problem.defects import LETTERS
from .._problem.problem import Problem, defect
from .determinant import glft_matrix
from .frame import U, V
from .point import Point
from .scattering import active_waves, cot_delta


class Character(NamedTuple):
    """`weights` and the squared null vector, by l from m to n* - 1, each adding up to 1."""

    weights: dict[int, arb]
    null_squares: dict[int, arb]
    s_share: arb
    label: str


def source(point: Point) -> tuple[arb, arb]:
    """The null vector of cot δ + A at a root: how strongly the perturber radiates S and P waves."""
    waves = active_waves(point.problem, point.m)
    if len(waves) == 1:
        return (arb(1), arb(0)) if 0 in waves else (arb(0), arb(1))
    (n_s, d_s), (n_p, d_p) = cot_delta(waves, point.k2)
    A = glft_matrix(point, None, None)
    s, p = n_s + d_s * A.a, n_p + d_p * A.c
    # Either row fixes the vector. Use the one whose diagonal element cancels less.
    if abs(s) * (abs(n_p) + abs(d_p * A.c)) > abs(p) * (abs(n_s) + abs(d_s * A.a)):
        return -d_s * A.b, s
    return p, -d_p * A.b


def _time_inside(l: int, nu: arb, R: arb) -> arb:
    """The fraction of its period that a Kepler orbit spends at r < R."""
    eccentricity = (1 - l * l / (nu * nu)).sqrt()
    cosine = (1 - R / (nu * nu)) / eccentricity
    if abs(cosine) > 1:
        return arb(int(cosine < 0))
    anomaly = cosine.acos()
    return (anomaly - eccentricity * anomaly.sin()) / arb.pi()


def _normalized(squares: dict[int, arb]) -> dict[int, arb]:
    total = sum(squares.values())
    return {l: square / total for l, square in squares.items()}


def character(problem: Problem, m: int, nu: arb, R: arb) -> Character:
    """The character of the root enclosed by `nu`.

    With x from `source`, the null vector of 1 + cot πν K is U_l·x/sin π(ν+μ_l). It is the
    amplitude of channel l at r > R. At r < R the amplitude has sin πν V_l in place of U_l. The
    weight of a channel is the square of each, for the time that its orbit spends there. (The null
    vector alone would not do: it grows exponentially in channels whose orbit ends before R.)

    The S share compares the weight that x_S alone would give with that of x_P alone.
    """
    top = floor(float(nu))
    top -= not nu.mid() > top
    point = Point.bound(problem, m, nu, R, top)
    x_s, x_p = source(point)
    outer, mixed, s_norm, p_norm = {}, {}, arb(0), arb(0)
    for l in range(m, top + 1):
        sine, cosine = point.rotation(l)
        shifted, inside = cosine + sine * point.cot, _time_inside(l, nu, R)
        mixed[l] = arb(0)
        for wave, factor, time in (
            (V(point, l), nu.sin_pi(), inside),
            (U(point, l), 1, 1 - inside),
        ):
            s, p = wave[0] * x_s * factor / shifted, wave[1] * x_p * factor / shifted
            outer[l] = (s + p) * (s + p)
            mixed[l] += time * outer[l]
            s_norm, p_norm = s_norm + time * s * s, p_norm + time * p * p
    weights = _normalized(mixed)
    s_share = s_norm / (s_norm + p_norm)

    l = max(weights, key=lambda l: weights[l].mid())
    mu = defect(problem, l)
    label = "trilobite" if s_share.mid() > 0.5 else "butterfly"
    if weights[l].mid() > 0.5 and mu.reduced():
        label = f"{round(float(nu + mu.evaluator()(1 / (nu * nu))))}{LETTERS[l]}"
    return Character(weights, _normalized(outer), s_share, label)
