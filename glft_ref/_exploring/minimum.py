"""A certified minimum in R of a curve or of a gap.

The search keeps a bracket, at whose ends the slope is proved to be negative and positive. A smooth
minimum is then certified by the interval Newton method, and any other by closing that bracket.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import sqrt
from typing import NamedTuple

from flint import arb

from .._engine.branch import curvature_bits
from .._engine.refine import Isolated
from .._errors import CertificationError
from .._numerics.balls import UNIT, Interval, ball, bits_for, log2, midpoint, precision, sign, span
from .._numerics.value import Value
from .._problem.exact import brief
from .._problem.problem import Problem
from .._roots.energies import ion_atom_energy
from .._roots.results import Root
from .._roots.settings import Settings
from .._roots.solve import certified
from .._roots.spectrum import Spectrum, molecule_for
from .._sweeps.matching import align
from .._theory.atom import energy_of
from .sample import Sample, Terms
from .slopes import curve
from .steps import nu_change, part_of
from .symmetry import roots_of_symmetry

_MAX_STEPS = 600
_ROUGH_BITS = 44
_GUARD_BITS = 8
_HASTE = Fraction(3, 4)
"""A step that is longer than this part of the one before is replaced by halving."""
_WIDER = 2**28
_MARGIN = Fraction(1, 2**14)
_CUTS = Fraction(1, 2), Fraction(3, 8)
_KINK_WIDTH = Fraction(1, 10**7)


class Candidate(NamedTuple):
    """A sum of curves that is proved to fall at one sample and to rise at the next."""

    left: Sample
    left_terms: Terms
    right: Sample
    right_terms: Terms


@dataclass(frozen=True)
class Minimum:
    """Enclosures at a local minimum: of the sum, its curvature, and each curve.

    `curvature` is None at a corner, which k_min or a knot of a table can make, and on a multiple
    curve. It is also None if a gap fell below the resolution; then `height` reaches down to 0, and
    `nus` belong to one point of `R`. `roots` always belong to one point of it.
    """

    R: Value
    height: Value
    curvature: Value | None
    nus: tuple[Value, ...]
    slopes: tuple[Value, ...]
    roots: tuple[Root, ...]


class Kink(NamedTuple):
    """A cusp: at k = 0, where a curve folds, or where two truly cross. `R` is an estimate."""

    R: Fraction


class _Shape(NamedTuple):
    height: arb
    slope: arb
    curvature: arb
    nus: list[arb]
    slopes: list[arb]


class _Place:
    """The curves of the sum at one R."""

    def __init__(self, spectrum: Spectrum, roots: list[Isolated], signs: list[int]) -> None:
        self.spectrum, self.R, self.roots, self._signs = spectrum, spectrum.R, roots, signs

    def shape(self, bits: int, reach: Fraction | int = 0, second: int = 0) -> _Shape:
        """Enclosures for all R within `reach`, with the curvature to `second` bits."""
        curves = [curve(root, bits + _GUARD_BITS, second, reach) for root in self.roots]
        R, job = ball(self.R) + ball(reach) * UNIT, (self.spectrum.problem, self.spectrum.settings)
        ion = [ion_atom_energy(*job, R, order) for order in range(3)]
        # In a gap the ion-atom term cancels, and must leave no rounding error behind.
        height, slope, curvature = (
            sum(
                (c * x[d + 1] for c, x in zip(self._signs, curves, strict=True)),
                sum(self._signs) * ion[d],
            )
            for d in range(3)
        )
        slopes = [x.slope + ion[1] for x in curves]
        return _Shape(height, slope, curvature, [x.nu for x in curves], slopes)

    def minimum(self, R: Value, height: Value, curvature: Value | None, box: _Shape) -> Minimum:
        nus, slopes = (
            tuple(Value.of(x, R.digits) for x in balls if x.is_finite())
            for balls in (box.nus, box.slopes if curvature is not None else [])
        )
        roots = tuple(certified(self.spectrum, root) for root in self.roots)
        return Minimum(R, height, curvature, nus, slopes, roots)


def minimize(
    problem: Problem, settings: Settings, resolution: Fraction, extra: int, candidate: Candidate
) -> Minimum | Kink:
    """Locate the minimum to the settings' digits, and `extra` bits more."""
    return _Search(problem, settings, candidate).run(resolution, extra)


def _cubic_minimum(slopes: list[tuple[Fraction, Fraction]], rise: Fraction) -> Fraction:
    """Of the cubic with a falling and a rising slope at two places, and this rise between them."""
    (a, s0), (b, s1) = slopes
    c = float(3 * (s0 + s1 - 2 * rise / (b - a)) / (s1 - s0))
    start = float(-s0 / (s1 - s0))  # The slope is in proportion to t - start + c t (t - 1).
    root = 1 - c + sqrt(abs((1 - c) ** 2 + 4 * c * start))
    return a + (b - a) * Fraction(2 * start / root if root > 0 else 0.5)


def _inverse_hermite(tangents: list[tuple[arb, arb, arb]]) -> arb:
    """Newton's step from the last (R, p, dR/dp) to p = 0, bent by the one before if it can be."""
    (before, q, old), (R, p, rate) = tangents[0], tangents[-1]
    chord = (R - before) / (p - q)
    bend = (rate - chord - q * (rate + old - 2 * chord) / (p - q)) / (p - q) * p * p
    return p * rate - bend if abs(4 * bend) < abs(p * rate) else p * rate


def _neighbourhood(candidate: Candidate, window: Interval) -> Interval | None:
    """A part of the window that holds these curves between the samples, and no others."""
    step, own, others = candidate.right.R - candidate.left.R, [], []
    for sample, terms in (candidate[:2], candidate[2:]):
        chosen = [i for i, _ in terms]
        for i in sample.of_symmetry(sample.symmetries[chosen[0]]):
            nu = sample.roots[i].nu.midpoint
            move = abs(nu_change(sample.roots[i].nu, sample.slopes[i].midpoint, step))
            if i not in chosen:
                others.append((nu - move, nu + move))
            elif sample.roots[i].multiplicity > 1:
                return None
            else:
                own += [nu - move / 2, nu + move / 2]
    lower, upper = min(own) - _MARGIN, max(own) + _MARGIN
    if not window[0] < lower < upper < window[1] or any(a < upper and lower < b for a, b in others):
        return None
    return part_of(window, own, _MARGIN)


class _Search:
    def __init__(self, problem: Problem, settings: Settings, candidate: Candidate) -> None:
        self._problem, self._settings, self._digits = problem, settings, settings.digits
        left, terms, right, right_terms = candidate
        if (left.trend(terms), right.trend(right_terms)) != (-1, 1):
            raise ValueError("a candidate needs a proved change of sign")
        self._symmetry = left.symmetries[terms[0][0]]
        counts = {i: left.roots[i].multiplicity for i in left.of_symmetry(self._symmetry)}
        self._count = sum(counts.values())
        self._indices = [sum(count for j, count in counts.items() if j < i) for i, _ in terms]
        self._signs, self._is_gap = [c for _, c in terms], len(terms) == 2
        self._bracket = [left.R, right.R]
        ends = (left, terms), (right, right_terms)
        self._nus = [[x.roots[i].nu.midpoint for i, _ in t] for x, t in ends]
        self._near = _neighbourhood(candidate, settings.nu)
        # The square of a gap is a parabola however narrow the crossing, so its slope is linear.
        self._pulls = [(x.R, x.slope(t) * (x.height(t) if self._is_gap else 1)) for x, t in ends]
        self._tangents: list[tuple[arb, arb, arb]] = []
        heights = [x.height(t) ** 2 / 2 if self._is_gap else x.height(t) for x, t in ends]
        self._start = _cubic_minimum(self._pulls, heights[1] - heights[0])

    def _secant(self) -> Fraction | None:
        """Where the slope would vanish, by the last two points."""
        (a, before), (b, after) = self._pulls[-2:]
        return b - after * (b - a) / (after - before) if after != before else None

    def run(self, resolution: Fraction, extra: int) -> Minimum | Kink:
        bracket, wanted = self._bracket, bits_for(self._digits) + 20
        target: Fraction | None = self._start
        stride, R = 2 * (bracket[1] - bracket[0]), bracket[0]
        fine = 0
        for _ in range(_MAX_STEPS):
            bits = wanted + extra
            if extra > self._settings.budget.bits:
                break
            slow = target is not None and abs(target - R) > stride * _HASTE
            if target is None or slow or not bracket[0] < target < bracket[1]:
                target = (bracket[0] + bracket[1]) / 2
            stride = abs(target - R) or stride
            grid = 4 ** max(bits, fine)
            R = Fraction(round(target * grid), grid)
            if bracket[1] - bracket[0] < _KINK_WIDTH * R:
                molecule = molecule_for(self._problem, self._settings, R)
                with precision(128):
                    nus = [span(min(ends), max(ends)) for ends in zip(*self._nus, strict=True)]
                    order = min(molecule.smoothness(nu, span(*bracket)) for nu in nus)
                if order < 2:
                    return self._corner(bits) if order else Kink(R)
                if not self._is_gap and bracket[1] - bracket[0] < Fraction(1, 4**bits):
                    return Kink(R)
            place = self._place(R, max(bits, fine))
            # At once as far as `shape` is likely to need them.
            nus = [root.refine(max(bits + 12, fine) + _GUARD_BITS + 16)[0] for root in place.roots]
            if self._is_gap and nus[0] == nus[1]:  # The two cannot be told apart here.
                nus = [root.refine(bits - log2(resolution) + 32)[0] for root in place.roots]
                if nus[0] == nus[1]:
                    return self._unresolved(place, resolution, bits)
            fine = bits + (max(0, -log2(nus[1] - nus[0])) if self._is_gap else 0)
            with precision(curvature_bits(fine)):
                rough = _ROUGH_BITS + (fine - wanted if self._is_gap else max(extra - 64, 0))
                shape = place.shape(fine, second=rough)
                step = self._newton_step(R, shape)
                below = self._is_gap and shape.height < ball(resolution)
                smooth = shape.curvature.is_finite() and not below
                reach = Fraction(1, 2 ** (fine if smooth else bits))
                # A gap's curvature needs few digits, so a wider box may do, and spare a step.
                if self._is_gap and smooth and step and reach < 4 * abs(step) < reach * _WIDER:
                    wider = Fraction(2) ** (log2(abs(step)) + 3)
                    if result := self._certify(place, fine, rough, wider, shape):
                        return result
                if not sign(shape.slope) or (step is not None and abs(step) < reach / 4):
                    if below:
                        return self._unresolved(place, resolution, bits)
                    if smooth and (result := self._certify(place, fine, rough, reach, shape)):
                        return result
                    if any(root.cluster > 1 for root in place.roots):
                        self._close(R, bits)
                        return self._corner(bits)
                    target, extra = R, 2 * extra + 32
                    continue
                side = int(shape.slope > 0)
            bracket[side], self._nus[side] = R, nus
            target = None if step is None else R - step
        raise CertificationError(f"the minimum near R = {brief(R)} could not be certified")

    def _newton_step(self, R: Fraction, shape: _Shape) -> Fraction | None:
        """An estimate of how far R lies beyond the minimum."""
        y, y1, y2 = shape[:3]
        pull, stiffness = (y * y1, y1 * y1 + y * y2) if self._is_gap else (y1, y2)
        if not pull.is_finite():
            return None
        self._pulls.append((R, midpoint(pull)))
        if (pull / stiffness).is_finite():
            self._tangents.append((ball(R), pull.mid(), 1 / stiffness.mid()))
            return midpoint(_inverse_hermite(self._tangents[-2:]))
        target = self._secant()
        return None if target is None else R - target

    def _place(self, R: Fraction, bits: int | None = None) -> _Place:
        """`bits` is about what `shape` will be asked for. A well's curvature takes more."""
        needed = bits + 32 if bits and self._is_gap else None
        spectrum = Spectrum(self._problem, self._settings, R, needed)
        if self._near is not None:
            found = roots_of_symmetry(spectrum, self._symmetry, self._near)
            if len(found) == len(self._signs):
                return _Place(spectrum, found, self._signs)
        found, indices = roots_of_symmetry(spectrum, self._symmetry), self._indices
        if len(found) != self._count:
            pairs = align(self._nus[0], [midpoint(root.guess) for root in found])
            indices = [j for _, j in pairs]
            if len(pairs) < len(self._signs):
                raise CertificationError(f"a curve leaves the window near R = {brief(R)}; widen nu")
        return _Place(spectrum, [found[j] for j in indices], self._signs)

    def _certify(
        self, place: _Place, bits: int, rough: int, reach: Fraction, centre: _Shape
    ) -> Minimum | None:
        """Done if the curvature is positive within `reach`, and a Newton step stays there.

        That of a gap only serves a model, and needs few digits.
        """
        box = place.shape(bits, reach, rough if self._is_gap else bits + 16)
        offset = -centre.slope / box.curvature
        if not (box.curvature > 0 and abs(offset) < ball(reach)):
            return None
        balls = ball(place.R) + offset, centre.height + box.slope * offset, box.curvature
        R, height, curvature = (Value.of(x, self._digits) for x in balls)
        result = place.minimum(R, height, curvature, box)
        sharp = box.curvature.rel_accuracy_bits() > 24 if self._is_gap else curvature.settled
        return result if sharp and all(x.settled for x in (R, height, *result.nus)) else None

    def _try(self, R: Fraction, bits: int) -> bool:
        """Move an end of the bracket to R, if the sign of the slope there can be proved."""
        place = self._place(R)
        for accuracy in (bits, 3 * bits, 9 * bits):
            with precision(curvature_bits(accuracy)):
                if trend := sign(place.shape(accuracy).slope):
                    self._bracket[trend > 0] = R
                    return True
        return False

    def _close(self, R: Fraction, bits: int) -> None:
        """Shrink the bracket to about 2^-bits, starting on both sides of R."""
        bracket, offset = self._bracket, Fraction(1, 2**bits)
        for x in (R - offset, R + offset):
            if bracket[0] < x < bracket[1]:
                self._try(x, bits + 32)
        while bracket[1] - bracket[0] > 2 * offset:
            if not any(
                self._try(bracket[0] + (bracket[1] - bracket[0]) * x, bits + 32) for x in _CUTS
            ):
                raise CertificationError(f"the minimum near R = {brief(R)} could not be certified")

    def _corner(self, bits: int) -> Minimum:
        """Without a curvature: bound the height by the slopes across the closed bracket."""
        bracket = self._bracket
        while bits <= self._settings.budget.bits:
            self._close(bracket[0], bits)
            place, reach = self._place((bracket[0] + bracket[1]) / 2), (bracket[1] - bracket[0]) / 2
            accuracy = 48 - log2(reach)
            with precision(curvature_bits(accuracy)):
                centre, box = (place.shape(accuracy, x) for x in (0, reach))
                height = centre.height + box.slope * ball(reach) * UNIT
            if height.is_finite():
                R = Value(bracket[0], bracket[1], self._digits)
                result = place.minimum(R, Value.of(height, self._digits), None, box)
                if all(x.settled for x in (R, result.height, *result.nus)):
                    return result
            bits += bits // 2
        raise CertificationError(f"the corner near R = {brief(bracket[0])} could not be certified")

    def _unresolved(self, place: _Place, resolution: Fraction, bits: int) -> Minimum:
        """The gap is below the resolution at this place, which is next to the minimum."""
        (lower, _), (_, upper) = (root.enclosure() for root in place.roots)
        bound = min(energy_of(upper) - energy_of(lower), resolution)
        with precision(2 * bits):
            nus = [span(*root.enclosure()) for root in place.roots]
        while True:
            self._close(place.R, bits)
            R, bits = Value(self._bracket[0], self._bracket[1], self._digits), 2 * bits
            if R.settled or bits > self._settings.budget.bits:
                break
        shape = _Shape(arb.nan(), arb.nan(), arb.nan(), nus, [])
        return place.minimum(R, Value(Fraction(0), bound, self._digits), None, shape)
