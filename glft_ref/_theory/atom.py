"""The free atom: its Rydberg series, and their levels, which are the poles of its Green's function.

A series may converge to a threshold E_F of its own. Its effective quantum number ν_F is then given
by -1/(2ν_F²) = ε - E_F, and its levels lie where ν_F + μ(ν_F) is a whole number.
"""

from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil, floor

from flint import acb, arb, ctx

from .._numerics.balls import (
    UNIT,
    Interval,
    Scalar,
    ball,
    endpoints,
    precision,
    reciprocal,
    span,
    square_root,
)
from .._problem.defects import Defect
from .._special.radial_series import TABLE_BITS, WORKING_BITS, RadialTable

_STEEPEST = Fraction(3, 4)
_MOST_BITS = 4096
_FIRST_BITS = 96


def energy_of(nu: Fraction) -> Fraction:
    """ε = -1/(2ν²)."""
    return Fraction(-(nu.denominator**2), 2 * nu.numerator**2)


def from_threshold(nu: Scalar, threshold: Fraction) -> Scalar:
    """ν_F for a given ν. With the opposite threshold, the reverse."""
    if not threshold:
        return nu
    return nu * reciprocal(square_root(nu * nu * ball(2 * threshold) + 1))


def range_from_threshold(lower: Fraction, upper: Fraction, threshold: Fraction) -> Interval:
    """Short numbers that enclose the ν_F of an interval."""
    if not threshold:
        return lower, upper
    with precision(128):
        a, b = (endpoints(from_threshold(ball(x), threshold)) for x in (lower, upper))
    return Fraction(floor(a[0] * 2**40), 2**40), Fraction(ceil(b[1] * 2**40), 2**40)


def stretch(nu: Scalar, threshold: Fraction) -> Scalar:
    """dν_F/dν = (ν_F/ν)³."""
    return (nu * nu * ball(2 * threshold) + 1).rsqrt() ** 3 if threshold else arb(1)


def disc(centre: arb | int, radius: arb) -> acb:
    """A complex ball that holds this disc."""
    return acb(centre + radius * UNIT, radius * UNIT)


class RydbergSeries:
    """A defect, taken modulo 1, with its threshold. `rydberg_series` makes and shares them."""

    def __init__(self, defect: Defect, threshold: Fraction) -> None:
        self.defect, self.threshold = defect, threshold
        self.hydrogenic = not defect
        self.mu = defect.evaluator()
        """The defect, as a function of 1/ν_F²."""
        self.level = lru_cache(maxsize=64)(lambda n: AtomicLevel(self, n))
        self.levels = lru_cache(maxsize=64)(self._levels)
        self.least_sine = lru_cache(maxsize=64)(self._least_sine)

    @cached_property
    def lowest(self) -> Fraction:
        """A ν_F above which ν_F + μ rises steadily."""
        low, high = Fraction(1), Fraction(1024)
        while high - low > Fraction(1, 128) and self.defect.steepest(low) > _STEEPEST:
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self.defect.steepest(middle) > _STEEPEST else (low, middle)
            )
        return high if self.defect.steepest(low) > _STEEPEST else low

    def _levels(self, lower: Fraction, upper: Fraction) -> list["AtomicLevel"]:
        """Those with ν from `lower` to `upper`, and with a threshold perhaps one just beyond."""
        ends = range_from_threshold(lower, upper, self.threshold)
        return [self.level(n) for n in self.defect.principal_numbers(*ends)]

    def _least_sine(self, centre: Fraction, radius: Fraction) -> arb:
        """A lower bound on |sin πφ| on a circle in ν, where φ = ν_F + μ.

        Let Re φ' ≥ a and |φ'| ≤ b inside, and let φ be at least g from a whole number where the
        circle meets the real axis. Within g/4b of the axis |sin πφ| ≥ g, and further away
        |sin πφ| ≥ π |Im φ| ≥ πag/4b. That a > 0 also shows that sin πφ has only real zeros.
        """
        with precision(64):
            own, size = own_disc(centre, radius, self.threshold)
            steepest = ball(self.defect.steepest(endpoints(own - size)[0]))
            rate = disc(1, steepest) * stretch(disc(ball(centre), ball(radius)), self.threshold)
        with precision(256):
            ends = (from_threshold(ball(centre + x), self.threshold) for x in (-radius, radius))
            phases = [nu + self.mu(1 / (nu * nu)) for nu in ends]
            gaps = [abs(x - (x.mid() + 0.5).floor()) for x in phases]
            bound = gaps[0].min(gaps[1]) * rate.real.lower() / (2 * rate.abs_upper())
            return bound.lower().max(arb(0))


def own_disc(centre: Fraction, radius: Fraction, threshold: Fraction) -> tuple[arb, arb]:
    """The centre and the radius of a disc that holds ν_F, for ν in the given disc."""
    middle, size = ball(centre), ball(radius)
    return from_threshold(middle, threshold), size * stretch(
        disc(middle, size), threshold
    ).abs_upper()


@lru_cache(maxsize=512)
def _series(defect: Defect, threshold: Fraction) -> RydbergSeries:
    return RydbergSeries(defect, threshold)


def rydberg_series(defect: Defect, threshold: Fraction = Fraction(0)) -> RydbergSeries:
    """Defects that are equal modulo 1 give the same series."""
    return _series(defect.reduced(), threshold)


def atomic_level(defect: Defect, n: int, threshold: Fraction = Fraction(0)) -> "AtomicLevel":
    """The level whose principal quantum number is n."""
    return rydberg_series(defect, threshold).level(n - defect.coefficients[0] // 1)


class AtomicLevel:
    """The energy at which ν_F + μ(ν_F) = n."""

    def __init__(self, series: RydbergSeries, n: int) -> None:
        self.series, self.n = series, n
        self._positions: dict[int, tuple[arb, arb, arb]] = {}
        self._radial: dict[int, RadialTable] = {}

    def energy(self, bits: int) -> Interval:
        """An enclosure, which is exact for a constant defect."""
        lower, upper = self.series.defect.level(self.n, bits)
        return energy_of(lower) + self.series.threshold, energy_of(upper) + self.series.threshold

    def nu(self, bits: int) -> Interval:
        """An enclosure, which is exact for a constant defect without a threshold."""
        if not self.series.threshold:
            return self.series.defect.level(self.n, bits)
        with precision(bits):
            return endpoints(self.position())

    def coincides(self, other: "AtomicLevel") -> bool:
        """Whether it is the same level of the same series."""
        a, b = self.series, other.series
        return (self.n, a.defect, a.threshold) == (other.n, b.defect, b.threshold)

    def lies_in(self, lower: Fraction, upper: Fraction) -> bool:
        """Whether its ν is in the window. What cannot be told from an end counts as on it."""
        for bits in (128, _MOST_BITS):
            a, b = self.energy(bits)
            if b < energy_of(lower) or energy_of(upper) < a:
                return False
            if energy_of(lower) <= a and b <= energy_of(upper):
                break
        return True

    def _balls(self) -> tuple[arb, arb, arb]:
        bits = 128 * ceil(ctx.prec / 128)
        if bits not in self._positions:
            with precision(bits + 32):
                own = span(*self.series.defect.level(self.n, bits + 32))
                position = from_threshold(own, -self.series.threshold)
                rate = (1 + self.series.defect.slope(own)) * stretch(
                    position, self.series.threshold
                )
                self._positions[bits] = position, own, rate
        return self._positions[bits]

    def position(self) -> arb:
        """ν, at the working precision."""
        return self._balls()[0]

    def own_nu(self) -> arb:
        """ν_F, at the working precision."""
        return self._balls()[1]

    def rate(self) -> arb:
        """d(ν_F + μ)/dν."""
        return self._balls()[2]

    def radial(self) -> RadialTable:
        """The Coulomb pair at this energy. A first model needs fewer bits than the rest."""
        bits = _FIRST_BITS if ctx.prec <= _FIRST_BITS else TABLE_BITS
        if bits not in self._radial:
            with precision(WORKING_BITS):
                self._radial[bits] = RadialTable(self.own_nu(), bits)
        return self._radial[bits]
