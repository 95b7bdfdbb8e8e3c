"""The report of a comparison."""

from dataclasses import dataclass, field
from fractions import Fraction
from statistics import median
from typing import Any, ClassVar

from .._problem.exact import brief, text
from .._problem.momenta import Momenta
from .._problem.problem import Problem
from .._problem.units import ENERGY_UNITS
from .._result import Result, Table
from .._roots.results import headline
from .._roots.settings import Settings
from .agreement import Error, tenths
from .curve_table import CurveTable
from .pairing import nu_of
from .reading import read_scale, split_zero
from .reference import Distance, Distances

_SHOWN = 5
_METHOD_DIGITS = 8
"""A right diagonalization rarely has more digits of the energy than this."""


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """`passed`, the `errors` of the matched values, and the likely `cause` of a failure.

    `missing` are roots that the table lacks and `spurious` values that are no root, each as
    (R, energy in hartree). `outside` counts the values beyond the window, which are not compared.
    """

    kind: ClassVar[str] = "compare"

    problem: Problem
    settings: Settings
    source: CurveTable
    demands: dict[str, Any]
    errors: tuple[Error, ...]
    missing: tuple[tuple[Fraction, Fraction], ...]
    spurious: tuple[tuple[Fraction, Fraction], ...]
    outside: int
    cause: str | None = None
    allowances: dict[str, str] = field(default_factory=dict)
    """`scale`, `mass`, `least_shift`, the reference, and a `zero` that is more than a level."""
    distances: Distances | None = None
    """If the reference is a pseudopotential method: from the table to it, and from it onwards."""

    def digits(self, of: str = "energy") -> float | None:
        """The fewest digits of agreement, of the "energy" or of the "shift"."""
        return min((getattr(x, f"{of}_digits") for x in self.errors), default=None)

    @property
    def failures(self) -> list[str]:
        """Why the comparison failed; empty if it passed."""
        if self.cause and not (self.errors or self.spurious or self.outside):
            return ["the table is misread, so it was not compared"]
        least = self.allowances.get("least_shift")
        which = f" that is shifted by {least}" * bool(least)
        found = [] if self.errors else [f"no value matches a root{which}"]
        for of, wanted in (
            ("energy", self.demands["digits"]),
            ("shift", self.demands["shift_digits"]),
        ):
            if wanted is not None and (got := self.digits(of)) is not None and got < wanted:
                found.append(f"the {of} agrees to {tenths(got)} digits, short of {wanted}")
        if self.spurious:
            found.append(f"{len(self.spurious)} spurious")
        if self.missing and self.demands["complete"]:
            found.append(f"{len(self.missing)} missing")
        return found or ["the table is misread"] * bool(self.cause)

    @property
    def passed(self) -> bool:
        return not self.failures

    def _inputs(self) -> tuple[str, ...]:
        return self.source.paths

    def _momenta(self) -> Momenta | None:
        return self.settings.momenta([self.source.distance(R) for R, _ in self.source.rows])

    @property
    def readings(self) -> list[str]:
        return [*super().readings, *self.source.notes]

    @property
    def warnings(self) -> list[str]:
        return [*super().warnings, *self.source.warnings]

    def request(self) -> dict[str, Any]:
        given = self.settings.to_dict() | self.demands | self.allowances
        return given | {"table": self.source.to_dict()}

    def _conventions(self) -> list[str]:
        """What the table's energies were taken to be."""
        notes, zero, unit = [], self.settings.zero, self.source.unit
        if "zero" in self.allowances:
            offset = split_zero(self.allowances["zero"], unit)[1]
            zero += f" {'-' if offset < 0 else '+'} {float(abs(offset)):.12g} hartree"
        if unit != "nu":
            notes.append(f"Energies are taken as {unit} from: {zero}.")
        scale, mass = map(self.allowances.get, ("scale", "mass"))
        if scale or mass:
            why = f", which allows for the reduced mass of {mass}" * bool(mass)
            notes.append(
                f"The table's energies are divided by {float(read_scale(scale, mass)):.12g}{why}."
            )
        if least := self.allowances.get("least_shift"):
            notes.append(f"Only roots at least {least} from every atomic level are judged.")
        return notes

    def _place(self, R: Fraction, nu: str) -> str:
        coordinate = self.settings.coordinate
        return f"{coordinate} = {brief(R)}, " * (coordinate != "scale") + f"nu = {nu}"

    def _distance_notes(self) -> list[str]:
        if self.distances is None:
            return []

        def words(x: Distance) -> str:
            return f"(median {_mhz(x.median)}; worst at {self._place(x.R, f'{float(x.nu):.4f}')})"

        model, own, exact, unpaired = self.distances
        notes = [f"The reference is {model}, in doubles and not certified."]
        if own:
            verb = "differs from its model by" if self.failures else "solves its model to"
            notes.append(f"Your code {verb} {_mhz(own.worst)} MHz {words(own)}.")
        if exact:
            notes.append(
                f"That model is {_mhz(exact.worst)} MHz from the exact one {words(exact)}."
            )
        lost = f"That leaves out {unpaired} of its levels, which pair with no exact root in order."
        return notes + [lost] * bool(unpaired)

    def _distance_data(self) -> dict[str, Any]:
        if self.distances is None:
            return {}
        sizes = {
            name: x
            and {"worst_mhz": _mhz(x.worst), "median_mhz": _mhz(x.median)}
            | {"worst_R": brief(x.R), "near_nu": f"{float(x.nu):.4f}"}
            for name, x in (("table", self.distances.table), ("exact", self.distances.exact))
        }
        return {"distances": sizes | {"unpaired": self.distances.unpaired}}

    def _summary(self) -> dict[str, dict[str, str]]:
        summary = {}
        for of in ("energy", "shift") if self.errors else ():
            digits = [getattr(x, f"{of}_digits") for x in self.errors]
            worst = self.errors[digits.index(min(digits))]
            summary[of] = {"worst": tenths(min(digits)), "median": tenths(median(digits))}
            summary[of] |= {"worst_R": brief(worst.R), "near_nu": f"{float(worst.nu):.4f}"}
        return summary

    def data(self) -> dict[str, Any]:
        places = {
            name: [{"R": text(R), "near_nu": _nu_text(energy)} for R, energy in getattr(self, name)]
            for name in ("missing", "spurious")
        }
        places |= self._distance_data()
        return places | {
            "passed": self.passed,
            "failures": self.failures,
            "cause": self.cause,
            "digits": self._summary(),
            "matched": len(self.errors),
            "outside": self.outside,
            "notes": list(self.source.notes),
        }

    def _for_loading(self) -> dict[str, Any]:
        return {"errors": [error.to_row() for error in self.errors]}

    def _table(self) -> Table:
        notes = [
            f"{len(self.errors)} values matched; {self.outside} outside the window.",
            *self._conventions(),
            *self._distance_notes(),
        ]
        for name, places in (("Missing", self.missing), ("Spurious", self.spurious)):
            if places:
                listed = "; ".join(self._place(R, _nu_text(e)) for R, e in places[:_SHOWN])
                allowed = " (allowed without --complete)" * (
                    name == "Missing" and not self.demands["complete"]
                )
                notes.append(
                    f"{name}: {len(places)}{allowed}: {listed}{'; …' * (len(places) > _SHOWN)}"
                )
        if self.passed and (self.digits("shift") or 0) < 2:
            notes.append(
                "Some molecular shifts are inside this tolerance; test them with --shift-digits."
            )
        notes.append("PASSED" if self.passed else "FAILED: " + "; ".join(self.failures))
        notes += [f"Likely cause: {self.cause}."] * bool(self.cause)
        method = self.allowances.get("reference", "").replace("_", " ")
        if not (self.passed or self.cause or method) and (self.digits() or 9) < _METHOD_DIGITS:
            notes.append(
                "If the code diagonalizes, try --reference diagonalization with its basis."
            )
        return Table(
            f"Digits of agreement with {headline(self.problem, self.settings)}"
            + f", by {method}" * bool(method),
            ["quantity", "worst", "median", f"worst_{self.settings.coordinate}", "near_nu"],
            [[of, *row.values()] for of, row in self._summary().items()],
            notes,
        )


def _mhz(hartree: Fraction) -> str:
    size = float(hartree * ENERGY_UNITS["MHz"])
    return f"{size:.0f}" if size >= 100 else f"{size:.2g}"


def _nu_text(energy: Fraction) -> str:
    return f"{nu_of(energy):.6f}"
