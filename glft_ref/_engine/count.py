"""The count: an integer that changes only at roots, by the multiplicity of each.

It is the number of negative eigenvalues of B, plus the ranks of the poles below ν. Those make up
for the eigenvalues that jump from -∞ to +∞ there.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, ctx

from .._errors import CertificationError
from .._numerics.balls import ZERO, power, precision
from .border import Border
from .inertia import inertia
from .model import Panel

_SHARP_BITS = 6


class Reading(NamedTuple):
    """The count at a point, and |det B| without its poles, which vanishes at each root."""

    value: int
    size: arb


class Counter:
    """The count on a part of a panel where `border` suits. It adds up to `spare_bits` as needed."""

    def __init__(self, panel: Panel, border: Border, spare_bits: int) -> None:
        self.panel, self.border, self._spare_bits = panel, border, spare_bits
        self._lost_bits = 0
        self._poles: tuple[int, list[tuple[arb, int]]] = 0, []

    def __call__(self, nu: arb, certifying: bool = False, ratios: Sequence[arb] = ()) -> Reading:
        """At an exact ν that is no root. `ratios` replace those of the waves."""
        bits = ctx.prec + self.panel.matrix.lost_bits
        while True:
            with precision(bits + self._lost_bits):
                if reading := self._attempt(nu, certifying, ratios):
                    return reading
            if self._lost_bits >= self._spare_bits:
                raise CertificationError(
                    f"the signs of the eigenvalues near {float(nu)} could not be certified with "
                    f"{bits + self._lost_bits} bits"
                )
            self._lost_bits = min(max(16, 2 * self._lost_bits), self._spare_bits)

    def _attempt(self, nu: arb, certifying: bool, ratios: Sequence[arb]) -> Reading | None:
        matrix, border = self.panel.matrix, self.border
        green = (matrix.certifying_green if certifying else matrix.green)(nu, self.panel.ends)
        ratios = ratios or border.ratios(matrix.phases(nu))
        found = inertia(border.matrix(green.tolist(), ratios))
        if found is None or found[1].rel_accuracy_bits() < _SHARP_BITS:
            return None
        count, size = found
        if self._poles[0] < ctx.prec:
            self._poles = ctx.prec, [(pole.position(), pole.rank) for pole in self.panel.counted]
        for position, rank in self._poles[1]:
            offset = nu - position
            if offset > ZERO:
                count += rank
            elif not offset < ZERO:
                return None
            size *= offset if rank == 1 else power(offset, rank)
        return Reading(count, abs(size).mid())
