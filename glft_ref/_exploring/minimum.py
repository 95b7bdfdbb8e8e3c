"""A certified minimum in R of a curve or of a gap, by the interval Newton method."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from .._errors import CertificationError
from .._numerics.balls import UNIT, ball, bits_for, endpoints, log2, midpoint, precision, sign
from .._numerics.isolate import Interval
from .._numerics.value import Value
from .._problem.exact import brief
from .._problem.problem import Problem
from .._roots.branch import branch, curvature_bits
from .._roots.energies import ion_atom_energy
from .._roots.secular import Spectrum
from .._roots.settings import Settings
from .._roots.solve import Isolated
from .._sweeps.matching import align
from .._theory.scattering import active_waves
from .sampling import Sample, Terms
from .states import isolated

_MAX_STEPS = 200
_KINK_WIDTH = Fraction(1, 10**7)


class Candidate(NamedTuple):
    """A sum of curves that falls at one sample and rises at the next."""

    left: Sample
    left_terms: Terms
    right: Sample
    right_terms: Terms


@dataclass(frozen=True)
class Minimum:
    """Enclosures at a local minimum: of the sum, its curvature, and each curve.

    `curvature` is None at a corner, which k_min or a knot of a table can make. It is also None if
    a gap fell below the resolution; then `height` reaches down to 0, and `nus` are estimates.
    """

    R: Value
    height: Value
    curvature: Value | None
    nus: tuple[Value, ...]
    slopes: tuple[Value, ...]


class Kink(NamedTuple):
    """A minimum at k = 0, where a curve has an infinite slope and folds. `R` is an estimate."""

    R: Fraction


class _Shape(NamedTuple):
    height: arb
    slope: arb
    curvature: arb
    nus: list[arb]
    slopes: list[arb]


def minimize(
    problem: Problem, settings: Settings, resolution: Fraction, extra: int, candidate: Candidate
) -> Minimum | Kink:
    """Locate the minimum to the settings' digits, and `extra` bits more."""
    return _Search(problem, settings, candidate).run(resolution, extra)


class _Search:
    def __init__(self, problem: Problem, settings: Settings, candidate: Candidate) -> None:
        self._problem, self._settings = problem, settings
        left, terms, right, right_terms = candidate
        self._terms, self._count = terms, len(left.roots)
        self._is_gap = len(terms) == 2
        self._bracket = [left.R, right.R]
        self._nus = [
            [x.roots[i].nu.midpoint for i, _ in t] for x, t in ((left, terms), (right, right_terms))
        ]
        # The square of a gap is a parabola however narrow the crossing, so its slope is linear.
        a, b = (
            x.slope(t) * (x.height(t) if self._is_gap else 1)
            for x, t in ((left, terms), (right, right_terms))
        )
        self._start = left.R + (right.R - left.R) * Fraction(float(a / (a - b)))

    def run(self, resolution: Fraction, extra: int) -> Minimum | Kink:
        R, bracket, stride = self._start, self._bracket, self._bracket[1] - self._bracket[0]
        wanted = bits_for(self._settings.digits) + 32
        for _ in range(_MAX_STEPS):
            if extra > self._settings.budget.bits:
                break
            if bracket[1] - bracket[0] < _KINK_WIDTH * R and (kinks := self._kinks()):
                return Kink(R) if 0 in kinks else self._corner(wanted + extra)
            roots = self._roots(R)
            nus = [root.polisher.refine(wanted + extra)[0] for root in roots]
            bits = wanted + extra + (max(0, -log2(nus[1] - nus[0])) if self._is_gap else 0)
            with precision(curvature_bits(bits)):
                shape = self._shape(R, roots, bits)
                if self._is_gap and shape.height < ball(resolution):
                    return self._unresolved(R, shape, resolution, wanted + extra)
                y, y1, y2 = shape[:3]
                step = y * y1 / (y1 * y1 + y * y2) if self._is_gap else y1 / y2
                reach = Fraction(1, 2**bits)
                if not sign(y1) or abs(step) < ball(reach / 4):
                    if result := self._certify(R, roots, bits, reach, shape):
                        return result
                    extra = 2 * extra + 32
                    continue
                side = int(y1 > 0)
                bracket[side], self._nus[side] = R, nus
                move = midpoint(step) if step.is_finite() else 2 * stride
            if abs(move) > stride or not bracket[0] < R - move < bracket[1]:
                move = R - (bracket[0] + bracket[1]) / 2
            grid = 2 ** (2 * bits)
            R, stride = Fraction(round((R - move) * grid), grid), abs(move)
        raise CertificationError(f"the minimum near R = {brief(R)} could not be certified")

    def _roots(self, R: Fraction) -> list[Isolated]:
        found = isolated(Spectrum(self._problem, self._settings, R))
        if len(found) == self._count:
            return [found[i] for i, _ in self._terms]
        pairs = align(self._nus[0], [root.polisher.guess for root in found])
        if len(pairs) < len(self._terms):
            raise CertificationError(f"a curve leaves the window near R = {brief(R)}; widen nu")
        return [found[j] for _, j in pairs]

    def _kinks(self) -> list[Fraction]:
        """The k at which a phase shift changes its formula, among those in the bracket."""
        found = []
        for nus in zip(*self._nus, strict=True):
            least, most = sorted(
                2 / R - 1 / nu**2 for R, nu in zip(self._bracket, nus, strict=True)
            )
            for L, wave in active_waves(self._problem, self._settings.m).items():
                if least <= wave.k_min**2 <= most:
                    found.append(wave.k_min)
                elif least > wave.k_min**2:
                    with precision(128):
                        pieces = wave.pieces(ball(least).union(ball(most)).sqrt(), L)
                    found += [start for start, _, _ in pieces[1:]]
        return found

    def _corner(self, bits: int) -> Minimum:
        """Bisect on the sign of the slope, and bound the height by the slopes on both sides."""
        bracket, digits = self._bracket, self._settings.digits
        for _ in range(2 * bits + _MAX_STEPS):
            R, reach = (bracket[0] + bracket[1]) / 2, (bracket[1] - bracket[0]) / 2
            roots, place = self._roots(R), Value(bracket[0], bracket[1], digits)
            accuracy = max(bits, 48 - log2(reach))
            with precision(curvature_bits(accuracy)):
                centre = self._shape(R, roots, accuracy, second=False)
                if place.settled and reach < R / 2**bits:
                    box = self._shape(R, roots, accuracy, reach, second=False)
                    height = centre.height + box.slope * ball(reach) * UNIT
                    if height.is_finite() and (value := Value.of(height, digits)).settled:
                        return Minimum(
                            place, value, None, tuple(Value.of(x, digits) for x in box.nus), ()
                        )
                if not sign(centre.slope):
                    break
                bracket[int(centre.slope > 0)] = R
        raise CertificationError(f"the corner near R = {brief(R)} could not be certified")

    def _shape(
        self,
        R: Fraction,
        roots: list[Isolated],
        bits: int,
        reach: Fraction | int = 0,
        second: bool = True,
    ) -> _Shape:
        branches = [branch(root, bits + 16, second, reach) for root in roots]
        x = ball(R) + ball(reach) * UNIT
        ion = ball(ion_atom_energy(self._problem, self._settings, Fraction(1))) / (x * x * x * x)
        curves = [
            (b.energy + ion, b.slope - 4 * ion / x, b.curvature + 20 * ion / (x * x))
            for b in branches
        ]
        height, slope, curvature = (
            sum((c * curve[d] for (_, c), curve in zip(self._terms, curves, strict=True)), arb(0))
            for d in range(3)
        )
        return _Shape(height, slope, curvature, [b.nu for b in branches], [c[1] for c in curves])

    def _certify(
        self, R: Fraction, roots: list[Isolated], bits: int, reach: Fraction, centre: _Shape
    ) -> Minimum | None:
        """Done if the curvature is positive within `reach`, and a Newton step stays there."""
        box = self._shape(R, roots, bits, reach)
        offset = -centre.slope / box.curvature
        if not (box.curvature > 0 and abs(offset) < ball(reach)):
            return None
        digits = self._settings.digits
        height = centre.height + box.slope * offset
        place, value, curvature = (
            Value.of(x, digits) for x in (ball(R) + offset, height, box.curvature)
        )
        if not (place.settled and value.settled and curvature.settled):
            return None
        nus, slopes = (tuple(Value.of(x, digits) for x in xs) for xs in (box.nus, box.slopes))
        return Minimum(place, value, curvature, nus, slopes)

    def _unresolved(self, R: Fraction, shape: _Shape, resolution: Fraction, bits: int) -> Minimum:
        """The gap is below the resolution here. Close the bracket around this place."""
        digits, offset = self._settings.digits, Fraction(1, 2**bits)
        while (ends := self._falls_then_rises(R - offset, R + offset, bits)) is None:
            offset *= 2**16
        nus = tuple(Value.of(x, digits) for x in shape.nus)
        bound = Value(Fraction(0), min(endpoints(shape.height)[1], resolution), digits)
        return Minimum(Value(*ends, digits), bound, None, nus, ())

    def _falls_then_rises(self, lower: Fraction, upper: Fraction, bits: int) -> Interval | None:
        if lower <= self._bracket[0] and self._bracket[1] <= upper:
            return self._bracket[0], self._bracket[1]
        lower, upper = max(lower, self._bracket[0]), min(upper, self._bracket[1])
        signs = [sign(self._shape(R, self._roots(R), 3 * bits).slope) for R in (lower, upper)]
        return (lower, upper) if signs == [-1, 1] else None
