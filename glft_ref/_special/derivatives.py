"""The Coulomb pair as a power series to second order, along any path in ν and r."""

from flint import arb, arb_series, ctx

from .._numerics.balls import UNIT, Scalar, precision, with_constant
from .bounds import RATE_REACH, cauchy_factor, pair_rates
from .coulomb import bound_pair
from .coulomb_pair import CoulombPair, Table


class PairDerivatives:
    """The pair and its first two derivatives in ν, for all points of the balls `nu` and `r`.

    They are taken at one point of `r`, from `table` if it can serve. The drift from there is
    bounded by the derivative in r, and `cauchy_factor` gives that of each derivative.
    """

    def __init__(self, nu: arb, r: arb, table: Table | None = None) -> None:
        self._nu, self.r = nu, r
        self.by_order = [CoulombPair(*[arb.nan()] * 4)] * 3
        if nu.rad() < RATE_REACH and r > 0:
            self.by_order = (table and table.derivatives(nu)) or _parabola(nu, r.mid())
            if not r.is_exact():
                drifts = [x * 2 * r.rad() * UNIT for x in pair_rates(nu.mid(), r)[1]]
                self.by_order = [_widened(x, drifts, j) for j, x in enumerate(self.by_order)]

    def along(self, nu: arb_series, r: Scalar) -> CoulombPair:
        """On a path that starts in the balls. The Coulomb equation gives the derivatives in r."""
        a, b = with_constant(nu, arb(0)), with_constant(r, arb(0))
        nu0, r0 = self._nu, self.r
        k2 = 2 / r0 - 1 / (nu0 * nu0)
        series = []
        for i in (0, 2):
            u, u1, u2 = (derivative[i] for derivative in self.by_order)
            v, v1, v2 = (derivative[i + 1] for derivative in self.by_order)
            value, slope = a * u1 + b * v + u, a * v1 - b * (k2 * u) + v
            if nu.prec > 2:
                value += a * (a * (u2 / 2) + b * v1) - b * b * (k2 * u / 2)
                slope += a * (a * (v2 / 2) - b * (k2 * u1 + 2 * u / (nu0 * nu0 * nu0)))
                slope += b * b * (u / (r0 * r0) - k2 * v / 2)
            series += [value, slope]
        return CoulombPair(*series)


def _widened(pair: CoulombPair, drifts: list[arb], order: int) -> CoulombPair:
    return CoulombPair(*(x + cauchy_factor(order) * y for x, y in zip(pair, drifts, strict=True)))


def _parabola(nu: arb, r: arb) -> list[CoulombPair]:
    """The pair and its derivatives from three values of ν, a distance h apart.

    If the third derivative is below T, their errors at an offset |x| ≤ h are below T|x|h², 2Th²
    and 2Th.
    """
    centre, x = nu.mid(), nu.rad() * UNIT
    h = (arb(2) ** -max(ctx.prec // 3, 5)).max(nu.rad()).upper()
    with precision(2 * ctx.prec):
        stencil = centre - h, centre, centre + h
    values, rows = (bound_pair(y, r) for y in stencil), []
    for u0, u1, u2, size in zip(*values, pair_rates(centre, r)[0], strict=True):
        first, second = (u2 - u0) / (2 * h), (u2 - 2 * u1 + u0) / (h * h)
        third = cauchy_factor(3) * size * UNIT
        rows.append(
            [
                u1 + x * (first + x * second / 2) + third * x * h * h,
                first + x * second + 2 * third * h * h,
                second + 2 * third * h,
            ]
        )
    return [CoulombPair(*column) for column in zip(*rows, strict=True)]
