"""Certified derivatives of a root with respect to R, by the implicit function theorem."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_series, ctx

from .._numerics.balls import UNIT, Scalar, ball, coefficient, endpoints, hull, precision, span
from .._problem.phases import PhaseShift
from .._special.bounds import RATE_REACH, pair_rates
from .._special.coulomb_pair import CoulombPair
from .._theory.green import green_minors
from .._theory.scattering import active_waves, assemble, strength
from .secular import Secular
from .solve import Isolated


class Branch(NamedTuple):
    """ν and the energy on a curve, with dε/dR and d²ε/dR². A ball that failed is NaN."""

    nu: arb
    energy: arb
    slope: arb
    curvature: arb


def slope_bits(bits: int) -> int:
    """The working precision for a first derivative to about `bits`."""
    return 3 * bits // 2 + 48


def curvature_bits(bits: int) -> int:
    """The working precision for a second derivative to about `bits`."""
    return 3 * bits + 48


def branch(root: Isolated, bits: int, second: bool = False, reach: Fraction | int = 0) -> Branch:
    """The curve through a root, to about `bits`, with the curvature only if `second`.

    The enclosures hold for every R within `reach`. If the slope is finite, the curve is proved to
    exist there; if the curvature is too, to be smooth.
    """
    lower, upper = root.polisher.refine(bits + 16)
    with precision(curvature_bits(bits) if second else slope_bits(bits)):
        nu, dR = span(lower, upper), ball(reach) * UNIT
        surface = _Surface(root.secular, nu, ball(0))
        slope = surface.slope()
        if reach:
            # A box with room for twice the slope. If the slope on it keeps the curve inside, the
            # curve cannot leave it within `reach`.
            box = nu + (2 * abs(slope) * ball(reach) + nu.rad()) * UNIT
            surface = _Surface(root.secular, box, ball(reach))
            slope = surface.slope()
            nu += slope * dR
            if not (nu.is_finite() and box.contains_interior(nu)):
                return Branch(*[arb.nan()] * 4)
        bend = surface.curvature(slope) if second else arb.nan()
        cube = nu * nu * nu
        return Branch(nu, -nu / (2 * cube), slope / cube, (bend - 3 * slope * slope / nu) / cube)


class _Surface:
    """The secular function F and its derivatives on a box of ν and R."""

    def __init__(self, secular: Secular, nu: arb, reach: arb) -> None:
        self._spectrum, self._nu = secular.spectrum, nu
        self._R = ball(self._spectrum.R) + reach * UNIT
        self._seeds = _seed_derivatives(secular, nu, self._R, reach)
        self._by_nu = coefficient(self._along(1, 0, 2), 1) if self._same_waves() else arb.nan()

    def _same_waves(self) -> bool:
        """Whether a wave that is silent at the centre stays so on the whole box."""
        spectrum, k2 = self._spectrum, 2 / self._R - 1 / (self._nu * self._nu)
        if not k2.is_finite():
            return False
        waves = active_waves(spectrum.problem, spectrum.poles.m, endpoints(k2)[1])
        return waves.keys() <= spectrum.waves.keys()

    def slope(self) -> arb:
        """dν/dR = -F_R/F_ν."""
        return -coefficient(self._along(0, 1, 2), 1) / self._by_nu

    def curvature(self, slope: arb) -> arb:
        """d²ν/dR², from the second derivative of F along the tangent."""
        return -2 * coefficient(self._along(slope, 1, 3), 2) / self._by_nu

    def _along(self, a: Scalar, b: int, terms: int) -> Scalar:
        """F(ν + a s, R + b s) as a series in s. The Coulomb equation gives the derivatives in R."""
        spectrum, nu0, R0 = self._spectrum, self._nu, self._R
        k2 = 2 / R0 - 1 / (nu0 * nu0)
        k2_rate = 4 * a / (nu0 * nu0 * nu0) - 2 * b / (R0 * R0)
        series = []
        for i in (0, 2):
            u, u1, u2 = (derivative[i] for derivative in self._seeds)
            v, v1, v2 = (derivative[i + 1] for derivative in self._seeds)
            series.append([u, a * u1 + b * v, a * (a * u2 / 2 + b * v1) - b * b * k2 * u / 2])
            mixed = 2 * a * k2 * u1 + b * k2 * v + k2_rate * u
            series.append([v, a * v1 - b * k2 * u, (a * a * v2 - b * mixed) / 2])
        seeds = CoulombPair(*(arb_series(x[:terms], prec=terms) for x in series))
        nu, R = arb_series([nu0, a], prec=terms), arb_series([R0, b], prec=terms)
        inverse_nu2 = 1 / (nu * nu)
        # The excess factor is left in: it changes neither the zeros away from it nor their slopes.
        minors = green_minors(spectrum.poles, seeds, nu, inverse_nu2, R)
        phases = [_cot_delta(wave, L, 2 / R - inverse_nu2) for L, wave in spectrum.waves.items()]
        return assemble(phases, minors)


def _cot_delta(wave: PhaseShift, L: int, k2: Scalar) -> tuple[Scalar, Scalar]:
    """`scattering.cot_delta` for a series in k².

    On a kink the slope is the hull of those on each side, and the curvature is NaN. At k = 0 both
    are NaN.
    """
    least, sides = ball(wave.k_min**2), []
    if not k2[0] > least:
        sides.append(wave.at_k_min(L))
    if k2[0] > 0 and not k2[0] < least:
        sides += [formula(k2.sqrt()) for _, _, formula in wave.pieces(k2[0].sqrt(), L)]
    elif not k2[0] < least:
        unknown = arb_series([arb.nan()] * 3, prec=3)
        return unknown, unknown
    n, d = (x[0] if len(x) == 1 else _joined(x) for x in zip(*sides, strict=True))
    return n, d * strength(L)


def _joined(sides: Sequence[Scalar]) -> Scalar:
    value, slope = (hull(coefficient(side, order) for side in sides) for order in (0, 1))
    return arb_series([value, slope, arb.nan()], prec=3)


def _seed_derivatives(secular: Secular, nu: arb, R: arb, reach: arb) -> list[list[arb]]:
    """The seeds and their first two derivatives in ν, on the box.

    They come from the parabola through three points. Cauchy's estimate bounds its error, and how
    much the derivatives change across the box in R.
    """
    centre, x = nu.mid(), nu.rad() * UNIT
    h = (arb(2) ** -(ctx.prec // 3)).max(nu.rad()).upper()
    if not h < RATE_REACH:
        return [[arb.nan()] * 4] * 3
    with precision(2 * ctx.prec):
        stencil = centre - h, centre, centre + h
    below, middle, above = map(secular.seeds, stencil)
    rows = []
    for u0, u1, u2, by_nu, by_R in zip(below, middle, above, *pair_rates(centre, R), strict=True):
        first, second = (u2 - u0) / (2 * h), (u2 - 2 * u1 + u0) / (h * h)
        third, drift = 150 * by_nu * UNIT, by_R * reach * UNIT
        rows.append(
            [
                u1 + x * (first + x * second / 2) + third * x * h * h + drift,
                first + x * second + 2 * third * h * h + 5 * drift,
                second + 2 * third * h + 50 * drift,
            ]
        )
    return [list(column) for column in zip(*rows, strict=True)]
