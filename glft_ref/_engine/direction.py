"""The test that all roots on an interval cross in the same direction.

At a root an eigenvalue of B passes through 0, with the slope q = vᵀB'v for its null vector v. If q
has one sign for every root that the interval could hold, their number is the change of the inertia
between its ends. With x_i = ν - ν_i, G = S + Σ C_i/x_i, and any 0 ≤ θ ≤ 1, q < 0 is proved if

    -B̃' + Σ C_i/max x_i² + θ [B̃ Γ⁻¹ B̃ - Σ C_i/max x_i² - ϱ/h]

is positive definite. B̃ and B̃' are constants close to B and to its smooth part's derivative, h is
half the interval, ϱ bounds how far B strays from B̃, and Γ = hϱ + Σ C_i min(1, h²/x_i²). The term
with Γ⁻¹ is large in all directions that are far from null. docs/engine.md derives this.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

from flint import arb, arb_mat

from .._numerics.balls import UNIT, Rows, coefficient
from .._numerics.matrices import diagonal
from .border import Border
from .inertia import is_positive
from .model import Model

FALLING, RISING = 1, -1
"""The direction of the eigenvalues, as the step that each root makes in the number of negative."""


def split(matrix: arb_mat, weights: Sequence[arb]) -> tuple[arb_mat, arb_mat]:
    """The midpoint of a matrix of balls, and a diagonal ϱ with -ϱ ≤ matrix - midpoint ≤ ϱ.

    The order is that of quadratic forms. ϱ_a = Σ_b radius_ab w_b/w_a, for any positive weights.
    """
    middle = matrix.mid()
    sums = ((matrix - middle) * arb_mat(len(weights), 1, weights)).entries()
    return middle, diagonal([(x / w).abs_upper() for x, w in zip(sums, weights, strict=True)])


class DirectionTest:
    """For ν within `h` of `centre`, where the waves' ratios and slopes lie in the given balls."""

    def __init__(
        self,
        model: Model,
        centre: arb,
        h: arb,
        border: Border,
        ratios: Sequence[arb],
        slopes: Sequence[arb],
    ) -> None:
        self._model, self._centre, self._h, self._border = model, centre, h, border
        self._ratios, self._zeros = ratios, [arb(0)] * len(ratios)
        sizes = [*model.sizes, *(1 / model.sizes[i] for i in border.added)]
        self._weights = [size.rsqrt().mid() for size in sizes]
        self._floor = diagonal([size * arb(2) ** -model.accuracy for size in sizes])
        self._offsets = [centre - position for position in model.positions]
        self._smooth_slope = model.taylor(centre + h * UNIT, 1)
        rows = border.matrix([row[:] for row in self._smooth_slope], slopes, link=0)
        self._slope, self._slope_spread = split(arb_mat(rows), self._weights)

    def direction(self) -> int:
        """FALLING or RISING if that is proved for all roots, and otherwise 0."""
        distances = [abs(x) for x in self._offsets]
        least, spread = self._poles([1 / ((x + self._h) * (x + self._h)) for x in distances])
        least -= spread
        if self._holds(-self._slope - self._slope_spread + least, least):
            return FALLING
        if all(x > self._h for x in distances):
            most, spread = self._poles([1 / ((x - self._h) * (x - self._h)) for x in distances])
            most += spread
            if self._holds(self._slope - self._slope_spread - most, most):
                return RISING
        return 0

    def _poles(self, weights: Sequence[arb]) -> tuple[arb_mat, arb_mat]:
        rows = self._border.matrix(self._model.poles(weights), self._zeros, link=0)
        return split(arb_mat(rows), self._weights)

    def _holds(self, margin: arb_mat, poles: arb_mat) -> bool:
        if is_positive(margin):
            return True
        gain = self._gain - poles
        return any(is_positive(margin + gain * theta) for theta in self._thetas())

    def _thetas(self) -> Iterator[arb]:
        yield from (arb(0.5), arb(0.0625))
        if self._h < 1 / 256:  # Beside a fold, the margin is as small as the interval.
            yield self._h.mid()

    @cached_property
    def _gain(self) -> arb_mat:
        """B̃ Γ⁻¹ B̃ - ϱ/h."""
        h, outside = self._h, [abs(x) > self._h for x in self._offsets]
        inverses = [1 / x if far else arb(0) for x, far in zip(self._offsets, outside, strict=True)]
        strays = [
            h * h * t * t if far else arb(1) for t, far in zip(inverses, outside, strict=True)
        ]
        green = _moved(self._model.taylor(self._centre, 0, inverses), self._smooth_slope, h)
        value, spread = split(arb_mat(self._border.matrix(green, self._ratios)), self._weights)
        spread += self._floor
        gamma, gamma_spread = self._poles(strays)
        gamma += gamma_spread + spread * h
        return value * gamma.solve(value, nonstop=True) - spread * (1 / h)


def _moved(value: Rows, slope: Rows, h: arb) -> Rows:
    """The mean value form: all that a matrix can become within h."""
    return (arb_mat(value) + arb_mat(slope) * (h * UNIT)).tolist()


def enclosures(at_centre: arb, anywhere: arb, h: arb) -> tuple[arb, arb]:
    """A function and its slope on an interval, from its series on the whole of it."""
    value, slope = coefficient(anywhere, 0), coefficient(anywhere, 1)
    tighter = at_centre + slope * h * UNIT
    return (tighter if tighter.is_finite() and not tighter.rad() > value.rad() else value), slope
