"""A test of high order, for roots that cross in opposite directions very close together.

If all pivots of B but the last keep their signs on an interval, its roots are the zeros of that
last one. Taylor's theorem then shows that it has no zero, or that it is monotone.
"""

from enum import Enum, auto

from flint import arb, arb_poly, arb_series

from .._numerics.balls import UNIT, Rows, Scalar, coefficient, sign
from .border import Border
from .inertia import pivots
from .model import Model

_ORDER = 5
_SHARP_BITS = 8


class Verdict(Enum):
    NO_ROOT = auto()
    AT_MOST_ONE = auto()
    NEEDS_ACCURACY = auto()
    UNKNOWN = auto()


def examine(model: Model, centre: arb, h: arb, border: Border) -> Verdict:
    """For ν within `h` of `centre`."""
    if not all(abs(centre - position) > h for position in model.positions):
        return Verdict.UNKNOWN
    order, at_centre = zip(*pivots(_series(model, centre, h, border)), strict=True)
    *far, anywhere = (x for _, x in pivots(_series(model, centre + h * UNIT, h, border), order))
    lagrange = coefficient(anywhere, _ORDER).abs_upper()
    if not (lagrange.is_finite() and all(sign(coefficient(x, 0)) for x in far)):
        return Verdict.UNKNOWN
    polynomial = arb_poly([coefficient(at_centre[-1], j) for j in range(_ORDER)])
    if sign(polynomial(UNIT) + lagrange * UNIT):
        return Verdict.NO_ROOT
    if sign(polynomial.derivative()(UNIT) + _ORDER * lagrange * UNIT):
        return Verdict.AT_MOST_ONE
    noise = polynomial(arb(1)).rad()
    sharp = polynomial(UNIT).abs_upper() + lagrange > noise * 2**_SHARP_BITS
    return Verdict.UNKNOWN if sharp else Verdict.NEEDS_ACCURACY


def _series(model: Model, nu: arb, h: arb, border: Border) -> Rows:
    """B(ν + hx) as a matrix of series in x."""
    inverses = [1 / (nu - position) for position in model.positions]
    weights, by_order = inverses, []
    for order in range(_ORDER + 1):
        by_order.append(model.taylor(nu, order, weights))
        weights = [-w * t for w, t in zip(weights, inverses, strict=True)]
    scales = [h**order for order in range(_ORDER + 1)]

    def entry(i: int, j: int) -> Scalar:
        terms = [rows[i][j] * scale for rows, scale in zip(by_order, scales, strict=True)]
        return arb_series(terms, prec=_ORDER + 1)

    size = len(by_order[0])
    green = [[entry(i, j) if j <= i else arb(0) for j in range(size)] for i in range(size)]
    phases = model.panel.matrix.phases(arb_series([nu, h], prec=_ORDER + 1))
    return border.matrix(green, border.ratios(phases))
