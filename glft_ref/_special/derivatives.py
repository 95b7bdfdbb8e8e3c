"""The Coulomb pair as a power series to second order, along any path in ν and r."""

from flint import arb, arb_series, ctx

from .._numerics.balls import UNIT, Scalar, coefficient, precision
from .bounds import RATE_REACH, cauchy_factor, pair_rates
from .coulomb import bound_pair
from .coulomb_pair import CoulombPair, Table


class PairDerivatives:
    """The pair and its first two derivatives in ν, for all points of the balls `nu` and `r`.

    They are taken at one point of `r`, from `table` if it can serve. The drift from there is
    bounded by the derivative in r, and `cauchy_factor` gives that of each derivative.
    """

    def __init__(self, nu: arb, r: arb, table: Table | None = None) -> None:
        self._nu, self.r, self._table = nu, r, table
        self._found: list[CoulombPair] = []
        self._drifts: list[arb] = []
        if not (nu.rad() < RATE_REACH and r > 0):
            self._found = [CoulombPair(*[arb.nan()] * 4)] * 3
        elif not r.is_exact():
            self._drifts = [x * 2 * r.rad() * UNIT for x in pair_rates(nu.mid(), r)[1]]

    def by_order(self, count: int = 3) -> list[CoulombPair]:
        """The pair and its derivatives, so many in all."""
        while (order := len(self._found)) < count:
            if self._table and (pair := self._table.taylor(self._nu, order)):
                more = [CoulombPair(*(2 * x for x in pair)) if order == 2 else pair]
            else:
                more = _parabola(self._nu, self.r.mid())[order:]
            self._found += (self._widened(x, j) for j, x in enumerate(more, start=order))
        return self._found[:count]

    def _widened(self, pair: CoulombPair, order: int) -> CoulombPair:
        if not self._drifts:
            return pair
        parts = zip(pair, self._drifts, strict=True)
        return CoulombPair(*(x + cauchy_factor(order) * y for x, y in parts))

    def along(self, nu: arb_series, r: Scalar) -> CoulombPair:
        """On a path that starts in the balls. The Coulomb equation gives the derivatives in r."""
        nu0, r0, found = self._nu, self.r, self.by_order(min(nu.prec, 3))
        a, b, k2 = nu[1], coefficient(r, 1), 2 / r0 - 1 / (nu0 * nu0)
        series = []
        for i in (0, 2):
            (u, v), (u1, v1) = found[0][i : i + 2], found[1][i : i + 2]
            value, slope = [u, a * u1 + b * v], [v, a * v1 - b * k2 * u]
            if nu.prec > 2:
                (u2, v2), a2, b2 = found[2][i : i + 2], nu[2], coefficient(r, 2)
                value.append(a2 * u1 + b2 * v + a * (a * u2 / 2 + b * v1) - b * b * k2 * u / 2)
                bend = a * (a * v2 / 2 - b * (k2 * u1 + 2 * u / (nu0 * nu0 * nu0)))
                slope.append(a2 * v1 - b2 * k2 * u + bend + b * b * (u / (r0 * r0) - k2 * v / 2))
            series += [arb_series(x, prec=len(x)) for x in (value, slope)]
        return CoulombPair(*series)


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
