"""What `crossings` returns."""

from dataclasses import asdict, dataclass
from decimal import ROUND_UP
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

from .._numerics.formatting import rounded
from .._numerics.value import Value
from .._problem.exact import brief, text
from .._problem.masses import reduced_mass
from .._problem.momenta import Momenta
from .._problem.problem import Problem
from .._problem.units import ATOMIC_SPEED_IN_M_PER_S
from .._result import Listing, Table
from .._roots.results import headline
from .trace import Sampled, Trace
from .two_level import TwoLevel
from .wells import kink_notes


@dataclass(frozen=True)
class Crossing:
    """A local minimum of a gap.

    Certified: `R`, `gap` in hartree, and `nus`, the ν of the two curves there. A gap below the
    resolution is None, `gap_bound` is then a proved upper bound, and `nus` belong to one point of
    the enclosure of R. `coupling` is the size of `⟨1|∂/∂R|2⟩` per bohr in the middle of that
    enclosure, for a smooth minimum of a dimer.

    Not certified: `characters`, the labels of the lower and the upper curve just before the
    minimum; `exchange`, whether they have swapped just after it, as in a true avoided crossing;
    the two-level `model`, which needs a smooth minimum; and, where they exchange, its
    Landau-Zener probability.
    """

    R: Value
    gap: Value | None
    gap_bound: Fraction
    nus: tuple[Value, ...]
    characters: tuple[str, ...]
    exchange: bool
    model: TwoLevel | None
    landau_zener: float | None = None
    coupling: Value | None = None

    def gap_text(self) -> str:
        return (
            str(self.gap) if self.gap is not None else f"<{rounded(self.gap_bound, 1, ROUND_UP):e}"
        )

    def to_dict(self) -> dict[str, Any]:
        model = None
        if self.model is not None:
            numbers = asdict(self.model) | {"landau_zener": self.landau_zener}
            model = {name: x and f"{x:.6g}" for name, x in numbers.items() if name != "slopes"}
            model |= {"slopes": [f"{x:.6g}" for x in self.model.slopes]}
        gap = (
            {"gap": str(self.gap)}
            if self.gap is not None
            else {"gap": None, "gap_bound": self.gap_text()[1:]}
        )
        return {
            "R": str(self.R),
            **gap,
            "nu": [str(nu) for nu in self.nus] if self.gap is not None else None,
            "characters": list(self.characters),
            "exchange": self.exchange,
            "model": model,
            "exact_coupling": None if self.coupling is None else str(self.coupling),
        }


class TrueCrossing(NamedTuple):
    """Two curves of these `symmetries` cross near this R and ν, which are interpolated."""

    R: float
    nu: float
    symmetries: tuple[str, str]


@dataclass(frozen=True, repr=False)
class Crossings(Listing[Crossing]):
    """The minima of the gaps, by rising R. It can be indexed and iterated like a tuple.

    `kinks` are the approximate R of minima at k = 0, where a curve folds. Curves of different
    symmetry do not avoid each other; they meet at the `true_crossings`.
    """

    kind: ClassVar[str] = "crossings"
    listed: ClassVar[str] = "crossings"

    problem: Problem
    sampled: Sampled
    crossings: tuple[Crossing, ...]
    kinks: tuple[float, ...]
    resolution: Fraction
    speed: Fraction | None = None
    isotopes: str | None = None
    true_crossings: tuple[TrueCrossing, ...] = ()

    @property
    def kinetic_energy(self) -> float | None:
        """Of the nuclei at the given speed, in hartree. Landau-Zener needs it above the gap."""
        if self.speed is None or self.isotopes is None:
            return None
        return float(reduced_mass(self.isotopes) * (self.speed / ATOMIC_SPEED_IN_M_PER_S) ** 2 / 2)

    @property
    def trace(self) -> Trace:
        """The curves on which they lie."""
        return self.sampled.trace

    def _momenta(self) -> Momenta | None:
        return self.sampled.outline._momenta()

    def request(self) -> dict[str, Any]:
        motion = {"speed": self.speed and text(self.speed), "isotopes": self.isotopes}
        return self.sampled.outline.request() | {"resolution": text(self.resolution)} | motion

    def data(self) -> dict[str, Any]:
        return {
            "crossings": [crossing.to_dict() for crossing in self.crossings],
            "certified": ["R", "gap", "gap_bound", "nu", "exact_coupling"],
            "kinks": [f"{R:.6g}" for R in self.kinks],
            "true_crossings": [
                {"R": f"{x.R:.5g}", "nu": f"{x.nu:.5f}", "symmetries": list(x.symmetries)}
                for x in self.true_crossings
            ],
            "kinetic_energy": self.kinetic_energy and f"{self.kinetic_energy:.6g}",
        }

    def _for_loading(self) -> dict[str, Any]:
        nus = [list(map(str, x.nus)) for x in self.crossings]
        return self.sampled.unlabelled().data() | {"nus": nus}

    def _table(self) -> Table:
        columns = [
            self.sampled.outline.settings.coordinate,
            "gap_hartree",
            "lower",
            "upper",
            "exchange",
        ]
        dimer = self.sampled.settings.geometry is None
        columns += ["exact_coupling"] * dimer
        columns += ["slope_1", "slope_2", "coupling", "width", "peak_coupling"]
        columns += ["landau_zener"] * (self.speed is not None)
        rows = []
        for x in self.crossings:
            cells = [str(x.R), x.gap_text(), *x.characters, str(x.exchange).lower()]
            cells += ["" if x.coupling is None else str(x.coupling)] * dimer
            if m := x.model:
                numbers = *m.slopes, m.coupling, m.width, m.peak_coupling, x.landau_zener
                cells += [f"{number:.4g}" for number in numbers if number is not None]
            rows.append(cells + [""] * (len(columns) - len(cells)))
        notes = [
            "R and the gap are proved; that no minimum is missing is estimated.",
            "From slope_1 on, the columns belong to the two-level model, in atomic units. "
            "It fits, and has a Landau-Zener number, only where the characters exchange.",
            *kink_notes(self.kinks),
        ]
        if crossed := [f"{x.R:.5g} ({' and '.join(x.symmetries)})" for x in self.true_crossings]:
            notes.append(
                f"Not listed: curves of different symmetry truly cross, {len(crossed)} times, near "
                f"{', '.join(crossed[:8])}{', …' * (len(crossed) > 8)}."
            )
        if energy := self.kinetic_energy:
            notes.append(
                f"{self.isotopes} at {brief(self.speed or Fraction(0))} m/s has a kinetic energy "
                f"of {energy:.3g} hartree. Landau-Zener holds only for gaps well below that."
            )
        title = f"Avoided crossings of {headline(self.problem, self.sampled.outline.settings)}"
        return Table(title, columns, rows, notes)
