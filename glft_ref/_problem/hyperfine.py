"""The perturber's hyperfine structure, H = A I·s."""

from dataclasses import dataclass
from fractions import Fraction

from .._errors import InputError
from .defects import j_values
from .exact import Number, exact
from .units import ENERGY_UNITS

MAX_NUCLEAR_SPIN = 10
MAX_HYPERFINE_MHZ = 10**5


@dataclass(frozen=True)
class Hyperfine:
    """The nuclear spin I, and A in MHz."""

    nuclear_spin: Fraction
    megahertz: Fraction

    def __post_init__(self) -> None:
        if (2 * self.nuclear_spin) % 1 or not 0 <= self.nuclear_spin <= MAX_NUCLEAR_SPIN:
            raise InputError(
                f'nuclear_spin: must be 0, "1/2", 1, "3/2", … up to {MAX_NUCLEAR_SPIN}'
            )
        if abs(self.megahertz) > MAX_HYPERFINE_MHZ:
            raise InputError(f"hyperfine_mhz: must lie within ±{MAX_HYPERFINE_MHZ}; is it in MHz?")

    @property
    def thresholds(self) -> dict[Fraction, Fraction]:
        """E_F in hartree, from the centroid, by F."""
        I, A = self.nuclear_spin, self.megahertz / ENERGY_UNITS["MHz"]
        return {F: A * (F * (F + 1) - I * (I + 1) - Fraction(3, 4)) / 2 for F in j_values(I)}

    def read_F(self, value: Number, field: str) -> Fraction:
        """One of the two F."""
        try:
            F = exact(value, field)
        except InputError:
            F = Fraction(-1)
        if F not in self.thresholds:
            choices = " or ".join(map(str, self.thresholds))
            raise InputError(f"{field}: with this nuclear spin F is {choices}, not {value}")
        return F
