"""The roots at one R."""

from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import Any, ClassVar

from .._numerics.balls import Interval, log2
from .._numerics.formatting import rounded, spelled
from .._numerics.value import Value
from .._problem.exact import brief, choice, text
from .._problem.momenta import Momenta
from .._problem.problem import Problem
from .._result import Listing, Table
from .settings import Settings

QUANTITIES = ("nu", "energy", "shift")

COMPLETENESS = {
    "proved": "Every digit is proved, and so is that no root is missing.",
    "checked": "Every digit is proved. That no root is missing is cross-checked, not proved.",
    "undecided": "Every digit is proved, but ROOTS MAY BE MISSING.",
}


@dataclass(frozen=True)
class Root:
    """One level: ν, the energy in hartree, and the shift from the chosen zero in the chosen unit.

    `unperturbed` marks atomic states that do not couple to the perturber. They are listed once,
    with their `multiplicity`. For other roots that is the number of roots in the enclosure. A root
    with a `negative_norm` solves the equations but is no physical state; None means not known.
    """

    nu: Value
    energy: Value
    shift: Value
    multiplicity: int
    unperturbed: bool
    negative_norm: bool | None = field(default=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        digits = {name: str(getattr(self, name)) for name in QUANTITIES}
        return digits | {"multiplicity": self.multiplicity, "unperturbed": self.unperturbed}

    def cells(self) -> list[str]:
        return [str(x).lower() for x in self.to_dict().values()]


def columns(settings: Settings) -> list[str]:
    """The names of `Root.cells`."""
    return ["nu", "energy_hartree", f"shift_{settings.unit}", "multiplicity", "unperturbed"]


def headline(problem: Problem, settings: Settings) -> str:
    """The problem and the settings in a line."""
    kind = "ΣΠΔ"[settings.m] if settings.omega is None else f"Ω = {settings.omega}"
    parts = [str(problem), str(settings.geometry or kind)]
    if settings.closed_channels is not None:
        parts.append(f"N_c = {settings.closed_channels}")
    if settings.l_max is not None:
        parts.append(f"l_max = {settings.l_max}")
    if settings.polarization:
        parts.append("with -α/2R⁴")
    return ", ".join(parts)


def headline_at(problem: Problem, settings: Settings, R: Fraction) -> str:
    """The same, with the value of the coordinate."""
    place = "" if settings.coordinate == "scale" else f", {settings.coordinate} = {text(R)}"
    return headline(problem, settings) + place


def slope_column(settings: Settings) -> str:
    per = {"R": "bohr", "angle": "degree", "scale": "scale"}[settings.coordinate]
    return f"slope_hartree_per_{per}"


def crossing_notes(settings: Settings) -> list[str]:
    return ["Curves of different symmetry truly cross."] * bool(settings.geometry)


def zero_label(settings: Settings) -> str:
    return f"n = {settings.zero}" if settings.zero.partition(",")[0].isdigit() else settings.zero


def completeness(settings: Settings, complete: str) -> str:
    """What is known of a list of roots, in words."""
    if settings.state is None:
        return COMPLETENESS[complete]
    return (
        f"Listed are only the roots whose label, an estimate, fits {settings.state}.\n"
        f"Of the whole window, before that choice: {COMPLETENESS[complete]}"
    )


def _outward(interval: Interval) -> list[str]:
    digits = min(6 - log2(interval[1] - interval[0]) * 3 // 10, 60)
    ends = zip(interval, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    return [spelled(rounded(x, max(digits, 6), direction)) for x, direction in ends]


@dataclass(frozen=True, repr=False)
class Roots(Listing[Root]):
    """The roots at one R, by rising ν. It can be indexed and iterated like a tuple.

    `complete` is "proved" or "checked". Only the `partial` result of a CertificationError has
    "undecided", and then `undecided` lists the intervals of ν that may hold further roots.
    With a `state`, it describes the whole window, before the roots are chosen by their labels.
    """

    kind: ClassVar[str] = "roots"
    listed: ClassVar[str] = "roots"

    problem: Problem
    settings: Settings
    R: Fraction
    roots: tuple[Root, ...]
    complete: str
    undecided: tuple[Interval, ...] = ()
    reason: str = "a tangency, a root on the window's edge, or too small a max_bits or max_steps"

    @property
    def perturbed(self) -> tuple[Root, ...]:
        """The roots that the perturber moves."""
        return tuple(root for root in self.roots if not root.unperturbed)

    @property
    def unphysical(self) -> list[int]:
        """The indices of the roots whose norm is negative."""
        return [i for i, root in enumerate(self.roots) if root.negative_norm]

    def to_numpy(self, quantity: str = "nu") -> Any:
        """ν, the energy or the shift of each root, rounded to doubles."""
        import numpy

        name = choice(quantity, "quantity", QUANTITIES)
        return numpy.array([float(getattr(root, name)) for root in self.roots])

    def to_mpmath(self, quantity: str = "nu") -> list[Any]:
        """ν, the energy or the shift of each root, as mpmath numbers with all their digits."""
        name = choice(quantity, "quantity", QUANTITIES)
        return [getattr(root, name).mpf for root in self.roots]

    def cause(self) -> str:
        """Why the list may be incomplete."""
        spans = ", ".join(":".join(_outward(interval)) for interval in self.undecided[:3])
        more = " …" * (len(self.undecided) > 3)
        place = f"{self.settings.coordinate} = {brief(self.R)}"
        return f"at {place}, nu in {spans}{more} is undecided: {self.reason}"

    def _momenta(self) -> Momenta | None:
        return self.settings.momenta([self.R])

    def request(self) -> dict[str, Any]:
        return {"R": text(self.R)} | self.settings.to_dict()

    def data(self) -> dict[str, Any]:
        return {
            self.settings.coordinate: text(self.R),
            "roots": [root.to_dict() for root in self.roots],
            "complete": self.complete,
            "undecided": [_outward(interval) for interval in self.undecided],
        } | ({"negative_norm": self.unphysical} if self.unphysical else {})

    def _for_loading(self) -> dict[str, Any]:
        return {"norms_known": all(root.negative_norm is not None for root in self.roots)}

    def _table(self) -> Table:
        settings = self.settings
        title = headline_at(self.problem, settings, self.R)
        notes = [f"Shifts are from {zero_label(settings)}. {completeness(settings, self.complete)}"]
        if places := ", ".join(str(self.roots[i].nu) for i in self.unphysical):
            notes.append(f"No physical state, since its norm is negative: nu = {places}.")
        notes += [self.cause()] if self.undecided else []
        return Table(title, columns(settings), [root.cells() for root in self.roots], notes)
