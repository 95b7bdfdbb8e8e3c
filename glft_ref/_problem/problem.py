"""A Rydberg atom and a perturber."""

import json
from collections.abc import Mapping
from fractions import Fraction
from hashlib import sha256
from typing import Annotated, Any, Self, TypeAlias

from pydantic import Field, PlainSerializer, PlainValidator, SerializeAsAny, model_validator

from .._errors import InputError
from .._version import FORMAT_VERSION
from .defects import HYDROGENIC, LETTERS, Defect
from .exact import brief, choice, whole
from .labels import mislabelled
from .models import read_phase_shift
from .phases import WAVES, PhaseShift
from .record import Exact, Record
from .species import ATOMS, PERTURBERS, PRESETS

_Defect = Annotated[Defect, PlainValidator(Defect.read), PlainSerializer(Defect.plain)]
_Wave = Annotated[PhaseShift, PlainValidator(read_phase_shift), PlainSerializer(Record.to_dict)]


class PhaseShifts(Record):
    """The S, the P and the D wave. Any may be None."""

    S: SerializeAsAny[_Wave] | None = None
    P: SerializeAsAny[_Wave] | None = None
    D: SerializeAsAny[_Wave] | None = None

    def __init__(self, **waves: Any) -> None:
        for name in waves:
            if name.upper() in tuple("FGH3456"):
                raise InputError(
                    f"{name}: waves with L ≥ 3 are not supported, because the frame transformation "
                    "is then no longer that of a zero-range potential; keep S, P and D"
                )
        super().__init__(**waves)

    @model_validator(mode="after")
    def _check_waves(self) -> Self:
        for name, wave in self:
            if wave is not None and name not in wave.waves:
                described = " or the ".join(wave.waves)
                raise InputError(f"{name}.model: as given, it describes the {described} wave")
        return self


class Problem(Record):
    """A Rydberg atom and a perturber: immutable, and exact in every number.

    The keywords are the keys of a problem file:

        Problem(atom="Cs", perturber="Rb")
        Problem(quantum_defects=["3.13", "2.65"], phase_shifts={"S": {"numerator": ["0.062"]}})

    `atom` and `perturber` fill in the fields that are not given from the built-in data. In the
    finished problem they are only labels.
    """

    format_version: int = FORMAT_VERSION
    atom: str | None = None
    quantum_defects: tuple[_Defect, ...] = Field(max_length=len(LETTERS))
    defects_source: str | None = None
    nu_min: Exact | None = None
    perturber: str | None = None
    polarizability: Exact | None = None
    phase_shifts: PhaseShifts = Field(default_factory=PhaseShifts)

    def __init__(self, **fields: Any) -> None:
        version = whole(fields.get("format_version", FORMAT_VERSION), "format_version", 1, 10**6)
        if version > FORMAT_VERSION:
            raise InputError(f"format_version: {version} is from a later glft_ref; upgrade")
        for label, key, data in (
            ("atom", "quantum_defects", ATOMS),
            ("perturber", "phase_shifts", PERTURBERS),
        ):
            if fields.get(label) is not None and key not in fields:
                try:
                    name = choice(fields[label], label, data)
                except InputError as error:
                    raise InputError(f"{error} (for any other {label}, give {key})") from None
                fields = {**data[name], **fields, label: name}
        if "quantum_defects" not in fields and set(fields) <= set(Problem.model_fields):
            raise InputError('quantum_defects: is missing; list them, or give atom = "Rb"')
        if isinstance(waves := fields.get("phase_shifts"), Mapping):
            fields["phase_shifts"] = {str(name): wave for name, wave in waves.items()}
        super().__init__(**{**fields, "format_version": FORMAT_VERSION})

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some fields changed. A new `atom` or `perturber` brings its own data."""
        fields = dict(self)
        for label, keys in (
            ("atom", ("quantum_defects", "defects_source", "nu_min")),
            ("perturber", ("phase_shifts", "polarizability")),
        ):
            if label in changes:
                fields = {key: value for key, value in fields.items() if key not in keys}
        if "quantum_defects" in changes:
            fields |= {"defects_source": None, "nu_min": None}
        return Problem(**fields | changes)

    def fingerprint(self) -> str:
        """The SHA-256 of `to_dict()` as compact JSON with sorted keys."""
        return digest(self.to_dict())

    def __repr__(self) -> str:
        return f"Problem({', '.join(f'{key}={value!r}' for key, value in self.to_dict().items())})"

    def __str__(self) -> str:
        atom = None if mislabelled(self.atom, self.quantum_defects) else self.atom
        return f"{atom or 'custom atom'}* + {self.perturber or 'custom perturber'}"


def digest(data: Any) -> str:
    """The SHA-256 of plain data, as compact ASCII JSON with sorted keys."""
    return sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


ProblemLike: TypeAlias = Problem | Mapping[str, Any] | str


def as_problem(problem: ProblemLike) -> Problem:
    """A problem from itself, from its dictionary, or from the name of a preset."""
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, Mapping):
        return Problem(**{str(key): value for key, value in problem.items()})
    if str(problem).lower() not in PRESETS:
        raise InputError(
            f"problem: {str(problem)!r} is not a preset ({', '.join(PRESETS)}); "
            "read a file with load_problem"
        )
    return Problem(**PRESETS[str(problem).lower()])


def waves(problem: Problem, least_L: int = 0) -> dict[str, tuple[int, PhaseShift]]:
    """L and the phase shift of each wave that is given, by its name, from `least_L` upwards."""
    given = ((name, WAVES.index(name), wave) for name, wave in problem.phase_shifts)
    return {name: (L, wave) for name, L, wave in given if wave is not None and least_L <= L}


def defect(problem: Problem, l: int) -> Defect:
    """The quantum defect of any l."""
    return problem.quantum_defects[l] if l < len(problem.quantum_defects) else HYDROGENIC


def highest_defect(problem: Problem) -> int:
    """l_N: the highest l with a quantum defect other than 0, or -1."""
    return max((l for l, mu in enumerate(problem.quantum_defects) if mu), default=-1)


def check_defects(problem: Problem, nu: Fraction) -> None:
    """Refuse unless the defects make sense from `nu` upwards."""
    l = highest_defect(problem)
    if nu <= l:
        raise InputError(
            f"quantum_defects[{l}]: there is no state with l = {l} at nu = {brief(nu)}; "
            f"keep nu above {l} or drop that defect"
        )
    if problem.nu_min is not None and nu < problem.nu_min:
        raise InputError(
            f"nu: {brief(nu)} is below nu_min = {brief(problem.nu_min)}, where these quantum "
            "defects end; raise nu or give your own defects"
        )
    for l, mu in enumerate(problem.quantum_defects):
        if mu.steepest(nu) > Fraction(1, 2):
            raise InputError(
                f"quantum_defects[{l}]: the series changes by more than 1/2 per unit of nu at "
                f"{brief(nu)}, so it does not hold there; raise nu"
            )


def check_momentum(problem: Problem, k2: Fraction, R: Fraction, least_L: int) -> None:
    """Refuse if the squared momentum `k2` lies beyond the range of a wave with L ≥ `least_L`."""
    for name, (_, wave) in waves(problem, least_L).items():
        if fault := wave.out_of_reach(k2, R):
            raise InputError(f"phase_shifts.{name}: {fault}")
        if wave.k_max is not None and k2 > wave.k_max**2:
            raise InputError(
                f"R: at {brief(R)} the momentum k reaches {float(k2) ** 0.5:.4g}, "
                f"beyond k_max = {brief(wave.k_max)} of phase_shifts.{name}; use a larger R"
            )
