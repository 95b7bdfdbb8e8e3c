"""Polynomial models in ν of the numerator and the denominator of cot δ."""

from fractions import Fraction

from flint import arb, arb_poly, arb_series

from .._numerics import chebyshev
from .._numerics.balls import INFINITY, UNIT, Scalar, ball, coefficient, hull
from .._numerics.model import Model
from .._problem.phases import PhaseShift
from .._problem.phases import _clipped as clipped
from .._theory.scattering import strength

_ORDER = 18
_POINTS = 16


def cot_delta_models(
    wave: PhaseShift, L: int, R: Fraction, lower: Fraction, upper: Fraction
) -> tuple[Model, Model]:
    """`scattering.cot_delta` of one wave, for ν from `lower` to `upper`."""
    n, d = _models(wave, L, R, lower, upper)
    scale = strength(L)
    a, b, c = (error * scale for error in d.errors)
    return n, Model(d.polynomial * scale, (a, b, c))


def _models(wave: PhaseShift, L: int, R: Fraction, lower: Fraction, upper: Fraction) -> list[Model]:
    least, most = 2 / R - 1 / lower**2, 2 / R - 1 / upper**2
    if most <= wave.k_min**2:
        return [Model.constant(x) for x in wave.at_k_min(L)]
    centre, radius = ball((lower + upper) / 2), ball((upper - lower) / 2)

    def k2(nu: Scalar) -> Scalar:
        return ball(2 / R) - 1 / (nu * nu)

    if least <= 0 or (least <= wave.k_min**2 and not wave.differentiable):
        # k has a branch point at 0: only the values are bounded there.
        values = wave.pair(ball(least).union(ball(most)), L)
        return [Model(arb_poly([x.mid()]), (x.rad(), INFINITY, INFINITY)) for x in values]
    if not wave.differentiable:
        nodes = chebyshev.points(lower, upper, _POINTS)
        return chebyshev.interpolate([wave.pair(k2(nu), L) for nu in nodes])

    k = ball(least).sqrt().union(ball(most).sqrt())
    nu = centre + radius * UNIT
    pieces = wave.pieces(k, L)
    if len(pieces) == 1 and least > wave.k_min**2:
        formula = pieces[0][2]
        at_centre = formula(k2(arb_series([centre, radius], prec=_ORDER)).sqrt())
        anywhere = formula(k2(arb_series([nu, radius], prec=_ORDER + 1)).sqrt())
        return [_taylor(*pair) for pair in zip(at_centre, anywhere, strict=True)]

    # Across a knot or k_min, N and D are continuous, and their slopes lie in the hull of all.
    slopes = [
        [coefficient(x, 1) for x in formula(arb_series([clipped(k, start, end), 1], prec=2))]
        for start, end, formula in pieces
    ]
    if least <= wave.k_min**2:
        slopes.append([arb(0), arb(0)])
    chain = radius / (nu * nu * nu * k)
    return [
        _linear(value, hull(column) * chain)
        for value, column in zip(wave.pair(k2(centre), L), zip(*slopes, strict=True), strict=True)
    ]


def _taylor(at_centre: Scalar, anywhere: Scalar) -> Model:
    """Taylor's theorem with Lagrange's remainder, for the function and two derivatives."""
    if isinstance(at_centre, arb):
        return Model.constant(at_centre)
    rest = coefficient(anywhere, _ORDER).abs_upper()
    return Model(arb_poly(at_centre.coeffs()), (rest, rest * _ORDER, rest * _ORDER**2))


def _linear(value: arb, slope: arb) -> Model:
    """The mean value form of a Lipschitz function."""
    return Model(arb_poly([value, slope.mid()]), (slope.rad(), slope.rad(), INFINITY))
