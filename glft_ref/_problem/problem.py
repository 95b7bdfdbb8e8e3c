"""A Rydberg atom and a perturber."""

import json
from collections.abc import Mapping
from fractions import Fraction
from hashlib import sha256
from typing import Annotated, Any, Self, TypeAlias

from pydantic import Field, PlainSerializer, PlainValidator, create_model, model_validator

from .._errors import InputError
from .._version import FORMAT_VERSION
from .defaults import filled_in
from .defects import HYDROGENIC, LETTERS, Defect, DefectsByJ, j_values, read_defects
from .exact import brief, exact, whole
from .function import Function
from .hyperfine import Hyperfine
from .labels import mislabelled
from .models import read_phase_shift
from .phases import TERMS, WAVES, PhaseShift, letter
from .record import Exact, Record, per_object
from .species import ATOMS, ATOMS_BY_J, PRESETS

_ATOM_KEYS = ("quantum_defects", "defects_source", "nu_min")

_Defects = Annotated[Any, PlainValidator(read_defects), PlainSerializer(lambda mu: mu.plain())]
_Wave = Annotated[PhaseShift, PlainValidator(read_phase_shift), PlainSerializer(Record.to_dict)]
_Spin = Annotated[
    Fraction, PlainValidator(lambda x: exact(x, "")), PlainSerializer(lambda x: str(x))
]

# A term's name is no identifier, so the fields are made from a table.
_Waves: Any = create_model(  # type: ignore[call-overload]
    "_Waves",
    __base__=Record,
    **dict.fromkeys((*WAVES, *TERMS), (_Wave | None, None)),
)


class PhaseShifts(_Waves):
    """The waves S, P and D; or with spins the terms 1S0 to 3P2. Any may be None."""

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
            if wave is not None and letter(name) not in wave.waves:
                described = " or the ".join(wave.waves)
                raise InputError(f"{name}.model: as given, it describes the {described} wave")
            if isinstance(wave, Function):
                self.__dict__[name] = wave.of_term(name if name in TERMS else None)
        return self


class Problem(Record):
    """A Rydberg atom and a perturber: immutable, and exact in every number.

    The keywords are the keys of a problem file::

        Problem(atom="Cs", perturber="Rb")
        Problem(quantum_defects=["3.13", "2.65"], phase_shifts={"S": {"numerator": ["0.062"]}})

    `atom` and `perturber` fill in the fields that are not given from the built-in data. In the
    finished problem they are only labels. A `nuclear_spin`, or an isotope such as "87Rb" as the
    perturber, turns spins on.
    """

    format_version: int = FORMAT_VERSION
    atom: str | None = None
    quantum_defects: tuple[_Defects, ...] = Field(max_length=len(LETTERS))
    defects_source: str | None = None
    nu_min: Exact | None = None
    perturber: str | None = None
    polarizability: Exact | None = None
    nuclear_spin: _Spin | None = None
    hyperfine_mhz: Exact | None = None
    k_threshold: Annotated[str, PlainValidator(lambda x: str(x))] | None = None
    phase_shifts: PhaseShifts = Field(default_factory=PhaseShifts)

    def __init__(self, **fields: Any) -> None:
        version = whole(fields.get("format_version", FORMAT_VERSION), "format_version", 1, 10**6)
        if version > FORMAT_VERSION:
            raise InputError(f"format_version: {version} is from a later glft_ref; upgrade")
        fields = filled_in(fields)
        if "quantum_defects" not in fields and set(fields) <= set(Problem.model_fields):
            raise InputError('quantum_defects: is missing; list them, or give atom = "Rb"')
        if isinstance(waves := fields.get("phase_shifts"), Mapping):
            fields["phase_shifts"] = {str(name): wave for name, wave in waves.items()}
        super().__init__(**{**fields, "format_version": FORMAT_VERSION})

    @model_validator(mode="after")
    def _check_spins(self) -> Self:
        by_j = [(l, x) for l, x in enumerate(self.quantum_defects) if isinstance(x, DefectsByJ)]
        if self.nuclear_spin is None:
            keys = [
                key for key in ("hyperfine_mhz", "k_threshold") if getattr(self, key) is not None
            ]
            keys += [f"phase_shifts.{name}" for name in waves(self) if name in TERMS]
            for key in keys + [f"quantum_defects[{l}]" for l, _ in by_j]:
                raise InputError(
                    f"{key}: belongs to a problem with spins; add the perturber's nuclear_spin, "
                    "or use S, P and D and one defect for each l"
                )
            return self
        for name in set(waves(self)) & set(WAVES):
            raise InputError(
                f"phase_shifts.{name}: with a nuclear_spin, give the terms {', '.join(TERMS)} "
                "instead; or leave out nuclear_spin"
            )
        for l, defects in by_j:
            if [j for j, _ in defects.items] != j_values(l):
                needed = " and ".join(f'"{j}"' for j in j_values(l))
                raise InputError(f"quantum_defects[{l}]: for l = {l}, give j = {needed}")
        if self.hyperfine_mhz is None and self.nuclear_spin:
            raise InputError(
                'hyperfine_mhz: is missing; give A, or an isotope like perturber = "87Rb"'
            )
        structure = Hyperfine(self.nuclear_spin, self.hyperfine_mhz or Fraction(0))
        centroid = self.k_threshold is None or self.k_threshold.strip().lower() == "centroid"
        F = (
            None
            if centroid
            else str(structure.read_F(self.k_threshold, 'k_threshold (or "centroid")'))
        )
        vars(self)["k_threshold"] = F
        return self

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some fields changed. A new `atom` or `perturber` brings its own data."""
        fields = dict(self)
        for label, keys in (
            ("atom", _ATOM_KEYS),
            (
                "perturber",
                ("phase_shifts", "polarizability", "nuclear_spin", "hyperfine_mhz", "k_threshold"),
            ),
        ):
            if label in changes:
                fields = {key: value for key, value in fields.items() if key not in keys}
        if "quantum_defects" in changes:
            fields |= {"defects_source": None, "nu_min": None}
        if "perturber" in changes and self._has_builtin_defects(fields):
            # They are averaged over j, or not, as the new perturber requires.
            fields = {key: x for key, x in fields.items() if key not in _ATOM_KEYS}
        return Problem(**fields | changes)

    def _has_builtin_defects(self, fields: Mapping[str, Any]) -> bool:
        data = (ATOMS if self.nuclear_spin is None else ATOMS_BY_J).get(str(self.atom), {})
        builtin = tuple(map(read_defects, data.get("quantum_defects", [0])))
        return (
            bool(data)
            and fields.get("quantum_defects") == builtin
            and fields.get("defects_source") == data.get("defects_source")
            and fields.get("nu_min") == data.get("nu_min")
        )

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
    given = ((name, WAVES.index(letter(name)), wave) for name, wave in problem.phase_shifts)
    return {name: (L, wave) for name, L, wave in given if wave is not None and least_L <= L}


def defect(problem: Problem, l: int, j: Fraction | None = None) -> Defect:
    """The quantum defect of any l. `j` is needed where it depends on that."""
    mu = problem.quantum_defects[l] if l < len(problem.quantum_defects) else HYDROGENIC
    return dict(mu.items)[j or j_values(l)[0]] if isinstance(mu, DefectsByJ) else mu


def all_defects(problem: Problem) -> list[tuple[int, Fraction, Defect]]:
    """l, j and the defect, for each l that is listed."""
    ls = range(len(problem.quantum_defects))
    return [(l, j, defect(problem, l, j)) for l in ls for j in j_values(l)]


@per_object
def hyperfine(problem: Problem) -> Hyperfine | None:
    """None for a problem without spins."""
    I = problem.nuclear_spin
    return None if I is None else Hyperfine(I, problem.hyperfine_mhz or Fraction(0))


@per_object
def thresholds(problem: Problem) -> list[Fraction]:
    """The distinct energies, in hartree, to which the atom's series converge."""
    structure = hyperfine(problem)
    return sorted(set(structure.thresholds.values())) if structure else [Fraction(0)]


def k_origin(problem: Problem) -> Fraction:
    """E_ref in k² = 2(ε - E_ref) + 2/R."""
    structure, F = hyperfine(problem), problem.k_threshold
    return structure.thresholds[Fraction(F)] if structure and F else Fraction(0)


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
    for l, _, mu in all_defects(problem):
        if mu.steepest(nu) > Fraction(1, 2):
            raise InputError(
                f"quantum_defects[{l}]: the series changes by more than 1/2 per unit of nu at "
                f"{brief(nu)}, so it does not hold there; raise nu"
            )


def check_momentum(
    problem: Problem,
    k2: Fraction,
    R: Fraction,
    least_L: int,
    field: str = "R",
    nearest: bool = True,
) -> None:
    """Refuse if the squared momentum `k2` lies beyond the range of a wave with L ≥ `least_L`.

    At the `nearest` R of a request, also refuse a table that lies wholly above it.
    """
    k2 -= 2 * k_origin(problem)
    for name, (_, wave) in waves(problem, least_L).items():
        if nearest and (fault := wave.out_of_reach(k2, R)):
            raise InputError(f"phase_shifts.{name}: {fault}")
        if wave.k_max is not None and k2 > wave.k_max**2:
            raise InputError(
                f"{field}: at {brief(R)} the momentum k reaches {float(k2) ** 0.5:.4g}, "
                f"beyond k_max = {brief(wave.k_max)} of phase_shifts.{name}; use a larger R"
            )
