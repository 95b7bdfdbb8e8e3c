"""The energy at which the Green's function is taken, and the functions of it that it is made of.

The Green's function is linear in 1/sin πν and in each cot π(ν+μ) - cot πν. So one formula gives
its value, its Taylor series, a bound on a circle and its residue at a level, according to which of
these classes it is given. Here ν is counted from the threshold in question.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import arb, arb_series

from .._numerics.balls import Scalar, coefficient, quotient, reciprocal
from .._numerics.chebyshev import Nodes, Points
from .._problem.defects import HYDROGENIC
from .._special.bounds import pair_bounds
from .._special.coulomb import bound_pair
from .._special.coulomb_pair import CoulombPair, Table
from .._special.derivatives import PairDerivatives
from .._special.radial_series import RadialTable, RadialTables
from .atom import AtomicLevel, RydbergSeries, disc, from_threshold, own_disc, rydberg_series


class Energy:
    """A real ν. A molecule needs the Coulomb pair at one or more r, and numbers them by `key`.

    `tables` may hold a table for some keys. `radial` serves all the others at once, which pays if
    they are many.
    """

    def __init__(
        self, nu: Scalar, tables: Mapping[int, Table], radial: RadialTable | None = None
    ) -> None:
        self.nu, self._tables, self._radial = nu, tables, radial
        self._pairs: dict[int, CoulombPair] = {}
        self.inverse_nu2 = reciprocal(nu * nu)
        sine, cosine = nu.sin_cos_pi()
        self.cosecant = reciprocal(sine)
        """1/sin πν, or None where its term drops out."""
        self._cotangent = cosine * self.cosecant

    @property
    def value(self) -> Scalar:
        """ε = -1/(2ν²)."""
        return self.inverse_nu2 * -0.5

    def coulomb(self, r: Scalar, key: int = 0) -> CoulombPair:
        if (pair := self._pairs.get(key)) is None:
            pair = self._pairs[key] = self._pair(r, self._tables.get(key))
        return pair

    def _pair(self, r: Scalar, table: Table | None) -> CoulombPair:
        pair = table(self.nu) if table else self._radial(r) if self._radial else None
        return pair or bound_pair(self.nu, r)

    def strength(self, series: RydbergSeries) -> Scalar:
        """cot π(ν+μ) - cot πν, or None where its term drops out."""
        sine, cosine = (self.nu + series.mu(self.inverse_nu2)).sin_cos_pi()
        return quotient(cosine, sine) - self._cotangent


class MovingEnergy(Energy):
    """ν as a power series. `known` keeps the derivatives, for other paths from the same balls."""

    def __init__(
        self, nu: arb_series, tables: Mapping[int, Table], known: dict[int, PairDerivatives]
    ) -> None:
        super().__init__(nu, tables)
        self._known = known

    def coulomb(self, r: Scalar, key: int = 0) -> CoulombPair:
        start = coefficient(r, 0)
        if key not in self._known or not self._known[key].r.contains(start):
            self._known[key] = PairDerivatives(self.nu[0], start, self._tables.get(key))
        return self._known[key].along(self.nu, r)


class ClearedEnergy(MovingEnergy):
    """With each singular factor multiplied by `sine`, the sin π(ν+μ) of one series.

    That clears its poles. `own` is the series, or None if it belongs to another threshold.
    """

    def __init__(self, energy: MovingEnergy, sine: Scalar, own: RydbergSeries | None) -> None:
        super().__init__(energy.nu, energy._tables, energy._known)
        self._sine, self._own = sine, own
        self.cosecant = arb(1) if own and own.hydrogenic else self.cosecant * sine
        self._cotangent = self.nu.sin_cos_pi()[1] * self.cosecant

    def strength(self, series: RydbergSeries) -> Scalar:
        sine, cosine = (self.nu + series.mu(self.inverse_nu2)).sin_cos_pi()
        ratio = 1 if series is self._own else self._sine * reciprocal(sine)
        return cosine * ratio - self._cotangent


class EnergyCircle(Energy):
    """Every ν on a circle, as complex balls. The circle is given in the common ν."""

    def __init__(self, centre: Fraction, radius: Fraction, threshold: Fraction) -> None:
        self._circle = centre, radius
        self._disc = c, r = own_disc(centre, radius, threshold)
        self.nu = disc(c, r)
        self.inverse_nu2 = disc(1 / (c * c), 1 / ((c - r) * (c - r)) - 1 / (c * c))
        self._largest = 1 / rydberg_series(HYDROGENIC, threshold).least_sine(centre, radius)
        self.cosecant = disc(0, self._largest)

    def coulomb(self, r: Scalar, key: int = 0) -> CoulombPair:
        return CoulombPair(*(disc(0, bound) for bound in pair_bounds(*self._disc, r)))

    def strength(self, series: RydbergSeries) -> Scalar:
        # |cot| ≤ |1/sin| + 1, since their squares differ by 1.
        return disc(0, 1 / series.least_sine(*self._circle) + self._largest + 2)


class Residue(Energy):
    """A level, with each singular factor replaced by its residue in the common ν."""

    def __init__(self, level: AtomicLevel, shared: bool = True) -> None:
        """`shared` if other calls will need this level at nearby r."""
        self._level, self.nu = level, level.own_nu()
        self._tables, self._pairs, self._radial = {}, {}, level.radial() if shared else None
        self.inverse_nu2 = 1 / (self.nu * self.nu)
        self._residue = 1 / (arb.pi() * level.rate())
        self.cosecant = (-1) ** level.n * self._residue if level.series.hydrogenic else None

    def strength(self, series: RydbergSeries) -> Scalar:
        if self._level.series.hydrogenic:
            return -self._residue
        return self._residue if series is self._level.series else None


class Energies(Energy):
    """Many real ν, or many levels, at once: each quantity is an array of balls.

    That spares most of Python's overhead. What depends on ν alone is kept for every geometry.
    """

    def __init__(self, each: Sequence[Energy], radial: RadialTables | None = None) -> None:
        self._each, self._tables, self._pairs = each, {}, {}
        self._points, self._together = Points([x.nu for x in each]), radial
        self.inverse_nu2 = _array(x.inverse_nu2 for x in each)
        self.cosecant = _array(x.cosecant for x in each)
        self._strengths: dict[RydbergSeries, Scalar] = {}

    def afresh(self, tables: Mapping[int, Table]) -> "Energies":
        """For one geometry, with its tables."""
        energies = copy(self)
        energies._tables, energies._pairs = tables, {}
        return energies

    def _pair(self, r: Scalar, table: Table | None) -> CoulombPair:
        found = table.each(self._points) if table else self._together(r) if self._together else None
        rows = [x._pair(r, table) for x in self._each] if found is None else found.tolist()
        return CoulombPair(*map(_array, zip(*rows, strict=True)))

    def strength(self, series: RydbergSeries) -> Scalar:
        if series not in self._strengths:
            self._strengths[series] = _array(x.strength(series) for x in self._each)
        return self._strengths[series]


def _array(balls: Iterable[arb | None]) -> Scalar:
    return np.fromiter((arb(0) if x is None else x for x in balls), object)


@lru_cache(maxsize=16)
def at_nodes(nodes: Nodes, threshold: Fraction, bits: int) -> Energies:
    """The nodes are given in the common ν, and `bits` is the working precision."""
    return Energies([Energy(from_threshold(nu, threshold), {}) for nu in nodes.points()])


@lru_cache(maxsize=16)
def at_levels(levels: tuple[AtomicLevel, ...], bits: int) -> Energies:
    """Their residues. They have one threshold, and `bits` is the working precision."""
    return Energies([Residue(x) for x in levels], RadialTables([x.radial() for x in levels]))
