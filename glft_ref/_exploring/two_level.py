"""The two-level model of an avoided crossing: two straight diabats and a constant coupling.

Its gap is √(Δs²(R - R₀)² + 4V²), so the certified gap and curvature at the minimum fix V and Δs.
These are numbers of a model, in atomic units, and are given as doubles.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import exp, pi, sqrt

from .minimum import Minimum


@dataclass(frozen=True)
class TwoLevel:
    """Two straight diabats and a constant coupling, fitted to an avoided crossing.

    Attributes:
        slopes: Of the two diabats, in hartree per bohr.
        coupling: V, half the gap, in hartree.
        width: The distance in R from the minimum at which the gap has grown by √2, in bohr.
        peak_coupling: The largest nonadiabatic coupling ⟨1|d/dR|2⟩, per bohr.
    """

    slopes: tuple[float, float]
    coupling: float
    width: float
    peak_coupling: float

    @classmethod
    def fitted(cls, minimum: Minimum) -> "TwoLevel | None":
        """The model with the same gap, curvature and mean slope; None without a curvature."""
        if minimum.curvature is None:
            return None
        gap, mean = float(minimum.height), sum(map(float, minimum.slopes)) / 2
        spread = sqrt(minimum.height.midpoint * minimum.curvature.midpoint)
        return cls(
            (mean - spread / 2, mean + spread / 2), gap / 2, gap / spread, spread / (2 * gap)
        )

    def landau_zener(self, speed: float | Fraction) -> float:
        """The probability exp(-2πV²/(v Δs)) of a jump between the adiabatic curves in one pass."""
        return exp(-pi * self.coupling * self.width / float(speed))
