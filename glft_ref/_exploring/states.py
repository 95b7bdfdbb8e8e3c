"""The states at one R: what each is made of, and the slope of its curve."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

from flint import arb

from .._engine.branch import hugging_bits
from .._engine.refine import Isolated
from .._errors import CertificationError
from .._numerics.balls import precision, span
from .._numerics.value import Value
from .._options import EXACT_ONLY, Grid, Positions, Range, Real, keywords, public
from .._problem.exact import brief, text
from .._problem.momenta import Momenta
from .._problem.phases import WAVES
from .._problem.problem import Problem, ProblemLike, as_problem, waves
from .._problem.units import DEBYE
from .._result import Listing, Table
from .._roots.places import take_coordinate
from .._roots.results import Root, headline_at, slope_column, zero_label
from .._roots.settings import Settings, read_R, read_settings
from .._roots.solve import certified, isolated
from .._roots.spectrum import Spectrum, distinct
from .._theory.character import UNPHYSICAL, Character
from .dipoles import mean_position
from .slopes import efforts, slope


@dataclass(frozen=True)
class State:
    """A perturbed root with its slope in hartree per bohr, and its character.

    `null_squares[l]` are the squares of the null vector of 1 + cot πν K: the amplitudes beyond the
    perturber. `weights[l]` average those and the amplitudes before it over the orbit.
    `wave_shares` are the shares of S-, P- and D-wave scattering, and `s_share` is the first.

    `label` names the atomic state that has over half the weight. Otherwise it is "trilobite",
    "butterfly" or "dragonfly" if the S, P or D share exceeds 0.55, and "mixed" if none does. A root
    of negative norm is "unphysical". With spins the label goes on with the main F and with
    "singlet", "triplet" or "mixed", as in "31d5/2,F=2,triplet", and `parts` has the weights of each
    F, of singlet and triplet, and of j = l ± 1/2. With several perturbers it goes on with the
    symmetry, and `parts` has the weight on each, as "perturber_1".

    `position` is the electron's mean x, y and z in bohr. For a multiple root, it and the weights
    are averages over its states.
    """

    root: Root
    slope: Value
    label: str
    s_share: Value
    weights: dict[int, Value]
    null_squares: dict[int, Value]
    wave_shares: dict[str, Value] = field(default_factory=dict)
    parts: dict[str, Value] = field(default_factory=dict)
    position: tuple[Value, ...] = ()

    @property
    def z_mean(self) -> Value:
        """⟨z⟩ of the electron in bohr. In a dimer, z points to the perturber."""
        return self.position[2]

    @property
    def dipole_vector(self) -> tuple[Value, ...]:
        """-e⟨r⟩ in debye: it points from the electron to the core."""
        return tuple(x * -DEBYE for x in self.position)

    @property
    def dipole(self) -> Value:
        """-e⟨z⟩ in debye. It is negative where the electron leans towards a dimer's perturber."""
        return self.dipole_vector[2]

    def to_dict(self) -> dict[str, Any]:
        sets = {name: getattr(self, name) for name in ("weights", "null_squares", "wave_shares")}
        sets |= {"parts": self.parts} if self.parts else {}
        return (
            self.root.to_dict()
            | {"slope": str(self.slope), "label": self.label, "s_share": str(self.s_share)}
            | {"z_mean": str(self.z_mean), "dipole_debye": str(self.dipole)}
            | {"position": list(map(str, self.position))}
            | {"dipole_vector_debye": list(map(str, self.dipole_vector))}
            | {name: {str(key): str(x) for key, x in part.items()} for name, part in sets.items()}
        )


def _character(spectrum: Spectrum, root: Isolated) -> Character:
    digits = spectrum.settings.digits
    for bits, enough in efforts(spectrum):
        bits += hugging_bits(root, bits)
        nu = root.refine(bits)
        with precision(bits + 64):
            found = spectrum.molecule.character(span(*nu), root.cluster)
        if found is None or not all(x.is_finite() for x in found.balls()):
            continue
        if all(
            Value.of(x, digits).settled or (enough and x.rad() < 10.0 ** -min(digits, 300))
            for x in found.balls()
        ):
            return found
    raise CertificationError(f"a character at R = {brief(spectrum.R)} could not be certified")


def _state(spectrum: Spectrum, root: Isolated) -> State:
    def values(shares: dict[Any, arb]) -> dict[Any, Value]:
        return {key: Value.of(x, spectrum.settings.digits) for key, x in shares.items()}

    certified(spectrum, root)
    tilt, found = slope(spectrum, root), _character(spectrum, root)
    position = mean_position(spectrum, root)
    listed, shares = (
        certified(spectrum, root),
        values({"SPD"[L]: x for L, x in found.waves.items()}),
    )
    return State(
        listed,
        tilt,
        UNPHYSICAL if listed.negative_norm else found.label,
        shares.get("S", Value(Fraction(0), Fraction(0), spectrum.settings.digits)),
        values(found.weights),
        values(found.null_squares),
        shares,
        values(found.parts),
        position,
    )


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
        return {"states": [state.to_dict() for state in self.states]}

    def _table(self) -> Table:
        columns = ["label", "nu", f"shift_{self.settings.unit}", slope_column(self.settings)]
        parts = list(dict.fromkeys(name for state in self.states for name in state.parts))
        counted = any(state.root.multiplicity > 1 for state in self.states)
        axes = "xyz" if self.settings.geometry else [""]
        axes = axes if all(state.position for state in self.states) else []  # An older file.
        dipoles, rows = [f"dipole{axis and '_'}{axis}_debye" for axis in axes], []
        for state in self.states:
            l = max(state.weights, key=state.weights.__getitem__)
            cells = state.root.nu, state.root.shift, state.slope, state.s_share, l, state.weights[l]
            more = [state.root.multiplicity] * counted + [state.parts.get(x, 0) for x in parts]
            more += state.dipole_vector[-len(dipoles) :]
            rows.append([state.label, *map(str, [*cells, *more])])
        notes = [f"Shifts are from {zero_label(self.settings)}. Digits are proved, labels are not."]
        sense = "The dipole is -e⟨r⟩: it points from the electron to the core."
        notes += [sense if self.states else f"There are none: {self.why_empty()}."]
        return Table(
            headline_at(self.problem, self.settings, self.R),
            [
                *columns,
                "s_share",
                "main_l",
                "its_weight",
                *["multiplicity"] * counted,
                *parts,
                *dipoles,
            ],
            rows,
            notes,
        )

    def why_empty(self) -> str:
        """The reason for an empty list, with its remedy."""
        if waves(self.problem, self.settings.m):
            return "the window holds no perturbed root; widen nu"
        needed = " or ".join(WAVES[self.settings.m :])
        return f"no wave of this problem acts in this symmetry; add phase_shifts.{needed}"


@public(refused=EXACT_ONLY)
def states(
    problem: ProblemLike,
    R: Real | None = None,
    *,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    digits: int = 15,
    method: str = "glft",
    zero: str | int | None = None,
    unit: str = "GHz",
    polarization: bool = False,
    max_bits: int | None = None,
    max_steps: int | None = None,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Real | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
) -> States:
    """The character, the slope and the dipole moment of each perturbed root at one R.

    Returns:
        A `State` for each root, by rising ν. Its numbers are proved, and its label is estimated.
    """
    options = keywords(locals())
    problem = as_problem(problem)
    R = take_coordinate(R, options)
    settings = read_settings(problem, **options)
    spectrum = Spectrum(problem, settings, read_R(problem, settings, R))
    found = tuple(_state(spectrum, root) for root in distinct(isolated(spectrum)))
    return States(problem, settings, spectrum.R, found)
