"""Secular matrices without physics, whose roots are known exactly."""

from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from flint import acb, arb, arb_mat, arb_series

from glft_ref._engine.interface import SecularMatrix
from glft_ref._numerics.balls import UNIT, ball, coefficient, reciprocal, unknown_like
from glft_ref._numerics.matrices import diagonal

WINDOW = Fraction(10), Fraction(11)


def no_phase(nu):
    return arb(0), arb(1)


@dataclass(frozen=True)
class Channel:
    """N/D + g, with g = scale · e^(growth (ν - 10)) Π(ν - zero)/Π(ν - pole). `phase` is (N, D).

    `roots` has each ν at which the sum vanishes, with the sign of its slope there.
    """

    scale: Fraction
    zeros: tuple
    poles: tuple
    roots: tuple
    phase: object = no_phase
    growth: int = 0

    def g(self, nu):
        value = prod((nu - ball(x) for x in self.zeros), start=ball(self.scale))
        value *= prod(reciprocal(nu - ball(x)) for x in self.poles)
        return value * ((nu - 10) * self.growth).exp() if self.growth else value

    def residue(self, pole):
        value = self.scale * prod(pole - x for x in self.zeros)
        value /= prod(pole - x for x in self.poles if x != pole)
        return ball(value) * ball((pole - 10) * self.growth).exp()

    def bound(self, centre, radius):
        above = prod(radius + abs(x - centre) for x in self.zeros)
        below = prod(abs(radius - abs(x - centre)) for x in self.poles)
        exponent = abs(self.growth) * (radius + abs(centre - 10))
        return ball(abs(self.scale) * above / below) * ball(exponent).exp()


def rational(scale, zeros, poles=(), growth=0):
    """A channel without a phase. Its zeros are distinct, and its residues must be positive."""

    def sign_at(x):
        return 1 if scale * prod(x - y for y in (*zeros, *poles) if y != x) > 0 else -1

    assert all(sign_at(x) > 0 for x in poles)
    roots = tuple((x, sign_at(x)) for x in zeros)
    return Channel(Fraction(scale), tuple(zeros), tuple(poles), roots, growth=growth)


def falling(*places, growth=0):
    """Roots and poles in turn, with a root first and last."""
    return rational(-1, places[::2], places[1::2], growth)


def zero_of_d(root, zero):
    """N/D + 1 = (root - ν)/(ν - zero)."""

    def phase(nu):
        return ball(root + zero) - 2 * nu, nu - ball(zero)

    return Channel(Fraction(1), (), (), ((root, -1 if root > zero else 1),), phase)


def _ramp(x):
    """max(x, 0), for a ball or a series."""
    value = coefficient(x, 0)
    if value > 0 or value < 0:
        return x if value > 0 else arb(0)
    height = value.upper().union(arb(0))
    if isinstance(x, arb):
        return height
    return arb_series([height, x[1].union(arb(0)), *[arb.nan()] * x.prec], prec=x.prec)


def kink(place, height, turning):
    """The slope is -1 up to `place`, where the value is `height`, and then +1 or -3."""
    bend = 2 if turning else -2
    if turning:
        roots = ((place + height, -1), (place - height, 1)) if height < 0 else ()
    else:
        roots = ((place + (height if height < 0 else height / 3), -1),)

    def phase(nu):
        return bend * _ramp(nu - ball(place)), arb(1)

    return Channel(Fraction(-1), (place + height,), (), roots, phase)


def branch_point(place, w):
    """√max(x, 0) - x - w(1 - w), with x = ν - place and 0 < w < 1/2."""

    def phase(nu):
        x = nu - ball(place)
        value = coefficient(x, 0)
        if value > 0 or value < 0:
            return (x.sqrt() if value > 0 else arb(0)), arb(1)
        height = value.abs_upper().sqrt().union(arb(0))
        if isinstance(x, arb):
            return height, arb(1)
        return arb_series([height, *unknown_like(x).coeffs()], prec=x.prec), arb(1)

    first = place - w * (1 - w)
    roots = (first, -1), (place + w * w, 1), (place + (1 - w) ** 2, -1)
    return Channel(Fraction(-1), (first,), (), roots, phase)


class Pole(NamedTuple):
    place: Fraction
    rank: int
    channels: tuple

    def position(self):
        return ball(self.place)


class Planted(SecularMatrix):
    """T = Aᵀ diag(channels) A, for a regular A drawn from `random`, or the unit matrix.

    A channel with a phase has a row of the unit matrix in A, so that N/D stays on the diagonal.
    Poles in one place are listed as one if `merged`. The first `surplus` poles inside the window
    overstate their rank by 1, which plants a root on each.
    """

    lowest, parameter = Fraction(1), Fraction(0)

    def __init__(self, channels, random=None, merged=True, surplus=0):
        self.channels, self.waves = channels, range(len(channels))
        self._mixing = diagonal([1] * len(channels))
        for i, j in product(self.waves, repeat=2):
            if random and channels[i].phase is no_phase:
                self._mixing[i, j] += random.randint(-12, 12) / 32
        assert abs(self._mixing.det()) > 0
        groups = {}
        for i, channel in enumerate(channels):
            for place in channel.poles:
                groups.setdefault((place, 0 if merged else i), []).append(i)
        overstated = [key for key in groups if WINDOW[0] < key[0] < WINDOW[1]][:surplus]
        self._poles = [
            Pole(key[0], len(members) + (key in overstated), tuple(members))
            for key, members in groups.items()
        ]
        self.roots = Counter(root for x in channels for root in x.roots)
        self.roots.update((place, -1) for place, _ in overstated)

    def _mixed(self, entries):
        return self._mixing.transpose() * diagonal(list(entries)) * self._mixing

    def poles(self, lower, upper):
        return [pole for pole in self._poles if lower <= pole.place <= upper]

    def residue(self, pole):
        return self._mixed(
            x.residue(pole.place) if i in pole.channels else 0 for i, x in enumerate(self.channels)
        )

    def bound(self, centre, radius):
        return self._mixed(x.bound(centre, radius) * UNIT for x in self.channels)

    def green(self, nu, panel):
        return self._mixed(x.g(nu) for x in self.channels)

    def phases(self, nu):
        return [x.phase(nu) for x in self.channels]


def grown(channel, growth):
    """The same roots in a function that is not rational."""
    return replace(channel, growth=growth) if channel.phase is no_phase else channel


class Formula(SecularMatrix):
    """G = `rows(ν - 10, x)`, which is analytic, with one `phase(ν - 10, x)` for all rows."""

    lowest, parameter = Fraction(1), Fraction(0)

    def __init__(self, rows, phase=lambda y, x: (arb(0), arb(1))):
        self._rows, self._phase = rows, phase
        self.waves = [0] * len(rows(arb(0), arb(0)))

    def poles(self, lower, upper):
        return []

    def residue(self, pole):
        raise NotImplementedError

    def bound(self, centre, radius):
        disc = acb(ball(centre - 10) + ball(radius) * UNIT, ball(radius) * UNIT)
        rows = self._rows(disc, arb(0))
        return arb_mat([[acb(x).abs_upper() * UNIT for x in row] for row in rows])

    def green(self, nu, panel):
        return arb_mat(self._rows(nu - 10, arb(0)))

    def phases(self, nu):
        return [self._phase(nu - 10, arb(0))]

    def expansion(self, nu, x, panel):
        def along(nu, x):
            rows = self._rows(nu - 10, x)
            orders = ([[coefficient(y, j) for y in row] for row in rows] for j in range(nu.prec))
            return list(map(arb_mat, orders)), [self._phase(nu - 10, x)]

        return along
