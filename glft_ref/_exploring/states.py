"""The states at one R: what each is made of, and the slope of its curve."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, TypeVar

from flint import arb

from .._errors import CertificationError
from .._numerics.balls import ball, bits_for, escalate, log2, precision, span
from .._numerics.value import Value
from .._problem.exact import Number, brief, text
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._result import Listing, Table
from .._roots.branch import branch, slope_bits
from .._roots.energies import ion_atom_energy
from .._roots.results import Root, Roots, headline, zero_label
from .._roots.secular import Spectrum
from .._roots.settings import Settings, exact_settings, read_R
from .._roots.solve import Isolated, certified, locate
from .._theory.character import Character, character

T = TypeVar("T")

_LEAST_BITS = 96


def isolated(spectrum: Spectrum) -> list[Isolated]:
    """The perturbed roots, all of them or an error."""
    found, undecided = locate(spectrum)
    if undecided:
        job = spectrum.problem, spectrum.settings, spectrum.R
        raise CertificationError(Roots(*job, (), "undecided", tuple(undecided)).cause())
    return found


def _with_more_bits(attempt: Callable[[int], T | None], spectrum: Spectrum, what: str) -> T:
    bits = max(bits_for(spectrum.settings.digits) + 44, _LEAST_BITS)
    limit = bits + spectrum.settings.budget.bits
    while (result := attempt(bits)) is None:
        if bits >= limit:
            raise CertificationError(f"{what} at R = {brief(spectrum.R)} could not be certified")
        bits = min(2 * bits, limit)
    return result


def _settled(x: arb, digits: int) -> Value | None:
    value = Value.of(x, digits) if x.is_finite() else None
    return value if value and value.settled else None


def slope(spectrum: Spectrum, root: Isolated) -> Value:
    """dε/dR in hartree per bohr, with the ion-atom term if the settings include it."""
    ion = -4 * ion_atom_energy(spectrum.problem, spectrum.settings, spectrum.R) / spectrum.R

    def attempt(bits: int) -> Value | None:
        with precision(slope_bits(bits)):
            return _settled(branch(root, bits).slope + ball(ion), spectrum.settings.digits)

    return _with_more_bits(attempt, spectrum, "a slope")


def rough_character(problem: Problem, m: int, R: Fraction, nu: Value) -> Character:
    """The character at the middle of an enclosure: good for a label or a colour, not certified."""

    def attempt() -> Character | None:
        result = character(problem, m, ball(nu.midpoint), ball(R))
        return result if all(x.rad() < 1e-4 for x in result.weights.values()) else None

    bits = 96 + int(float(nu)) - log2(nu.upper - nu.lower) // 2
    return escalate(attempt, bits, 64 * bits, f"the character at R = {brief(R)}")


@dataclass(frozen=True)
class State:
    """A perturbed root with its slope in hartree per bohr, and its character.

    `null_squares[l]` are the squares of the null vector of 1 + cot πν K: the amplitudes beyond the
    perturber. `weights[l]` average those and the amplitudes before it over the orbit. `s_share` is
    the share of S-wave against P-wave scattering. `label` names the atomic state that has over half
    the weight, or else is "trilobite" or "butterfly", by whether the S share exceeds one half.
    """

    root: Root
    slope: Value
    label: str
    s_share: Value
    weights: dict[int, Value]
    null_squares: dict[int, Value]


def _state(spectrum: Spectrum, root: Isolated) -> State:
    digits = spectrum.settings.digits

    def attempt(bits: int) -> tuple[str, Value, dict[int, Value], dict[int, Value]] | None:
        nu = root.polisher.refine(bits)
        with precision(bits + 64):
            result = character(spectrum.problem, spectrum.poles.m, span(*nu), ball(spectrum.R))
        share = _settled(result.s_share, digits)
        weights, squares = (
            {l: value for l, x in by_l.items() if (value := _settled(x, digits))}
            for by_l in (result.weights, result.null_squares)
        )
        if share and len(weights) == len(squares) == len(result.weights):
            return result.label, share, weights, squares
        return None

    parts = _with_more_bits(attempt, spectrum, "a character")
    return State(certified(spectrum, root), slope(spectrum, root), *parts)


@dataclass(frozen=True, repr=False)
class States(Listing[State]):
    """The perturbed states at one R, by rising ν. It can be indexed and iterated like a tuple."""

    kind: ClassVar[str] = "states"
    listed: ClassVar[str] = "states"

    problem: Problem
    settings: Settings
    R: Fraction
    states: tuple[State, ...]

    def _momenta(self) -> Momenta | None:
        return self.settings.momenta([self.R])

    def request(self) -> dict[str, Any]:
        return {"R": text(self.R)} | self.settings.to_dict()

    def data(self) -> dict[str, Any]:
        return {
            "states": [
                state.root.to_dict()
                | {"slope": str(state.slope), "label": state.label, "s_share": str(state.s_share)}
                | {"weights": {str(l): str(weight) for l, weight in state.weights.items()}}
                | {"null_squares": {str(l): str(x) for l, x in state.null_squares.items()}}
                for state in self.states
            ]
        }

    def _table(self) -> Table:
        columns = ["label", "nu", f"shift_{self.settings.unit}", "slope_hartree_per_bohr"]
        rows = []
        for state in self.states:
            l = max(state.weights, key=state.weights.__getitem__)
            cells = state.root.nu, state.root.shift, state.slope, state.s_share, l, state.weights[l]
            rows.append([state.label, *map(str, cells)])
        return Table(
            f"{headline(self.problem, self.settings)}, R = {text(self.R)}",
            [*columns, "s_share", "main_l", "its_weight"],
            rows,
            [f"Shifts are from {zero_label(self.settings)}. Every digit is proved."],
        )


def states(problem: ProblemLike, R: Number, **options: Any) -> States:
    """The character and the slope of each perturbed root. The options are those of `roots`."""
    problem = as_problem(problem)
    settings = exact_settings(problem, options)
    spectrum = Spectrum(problem, settings, read_R(problem, settings, R))
    found = tuple(_state(spectrum, root) for root in isolated(spectrum))
    return States(problem, settings, spectrum.R, found)
