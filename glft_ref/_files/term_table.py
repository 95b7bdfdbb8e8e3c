"""The files that a problem's phase shifts refer to: one for a wave, or one for all six terms."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from pathlib import Path
from typing import Any

from flint import arb

from .._errors import InputError
from .._numerics.balls import endpoints, precision
from .._numerics.formatting import rounded
from .._problem.exact import choice
from .._problem.phases import TERMS, WAVES
from .._problem.species import NUCLEI
from .._problem.tabulated import ANGLES, Tabulated
from .phase_table import FILE_KEYS, PhaseFile, read_wave
from .term_columns import term_columns

_FLAGS = ("delimiter", "decimal", "encoding", "array", "skip-rows", "widths")
_SPIN_KEYS = ("nuclear_spin", "hyperfine_mhz", "k_threshold")
_WITHOUT_SPINS = {
    "triplet": {"S": ["3S1"], "P": ["3P0", "3P1", "3P2"]},
    "singlet": {"S": ["1S0"], "P": ["1P1"]},
}
_DIGITS = 30


@contextmanager
def _within(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = str(error)
        for flag in _FLAGS:  # Here they are keys of the problem file.
            message = message.replace(f"--{flag}", f"the key {flag.replace('-', '_')}")
        joint = ": " * (message[0] != "." or message[1] in "./")
        raise InputError(f"{field}{joint}{message}") from None


def with_table_data(problem: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The fields of a problem, with each `file` of phase shifts replaced by its table."""
    waves = problem.get("phase_shifts")
    if not isinstance(waves, dict):
        return problem
    if "file" in waves:
        isotopes = {name.lower(): name for name in NUCLEI}
        if isotope := isotopes.get(str(problem.get("perturber")).lower()):
            problem = problem | {"perturber": isotope}
        spins = bool(isotope) or any(key in problem for key in _SPIN_KEYS)
        waves = _from_one_table(waves, folder, spins)
    elif stray := {"quantity", "columns", "spin", "k_min", "imaginary_k"} & set(waves):
        raise InputError(
            f"phase_shifts.{min(stray)}: here it describes one table of all terms; add the key "
            "file, or move it under its wave, such as [phase_shifts.P]"
        )
    read = {}
    for name, wave in waves.items():
        with _within(f"phase_shifts.{name}"):
            from_file = isinstance(wave, dict) and "file" in wave
            read[name] = read_wave(PhaseFile.open(wave, folder), wave) if from_file else wave
    return problem | {"phase_shifts": read}


def _from_one_table(keys: dict[str, Any], folder: Path, spins: bool) -> dict[str, Any]:
    """The waves or terms, for keys that are written directly in [phase_shifts]."""
    own = {name: x for name, x in keys.items() if name in (*WAVES, *TERMS)}
    shared = {key: x for key, x in keys.items() if key not in own}
    given, spin = shared.pop("columns", None), shared.pop("spin", None)
    _check_keys(shared, own, spins, spin)
    with _within("phase_shifts"):
        file = PhaseFile.open(shared, folder)
        columns = term_columns(file.table, file.x_column(shared.get("x_column")), given)
        spin = choice(spin or "triplet", "spin", _WITHOUT_SPINS)
    waves = dict(own)
    for name, terms in ({x: [x] for x in TERMS} if spins else _WITHOUT_SPINS[spin]).items():
        extra = own.get(name, {})
        if extra.get("model", "table") != "table" or {"numerator", "values"} & set(extra):
            continue
        fields, lacking = shared | extra, [x for x in terms if x not in columns]
        with _within(f"phase_shifts.{name}"):
            source = PhaseFile.open(fields, folder) if set(FILE_KEYS) & set(extra) else file
            if "column" in extra or "file" in extra:
                waves[name] = read_wave(source, fields)
            elif not lacking:
                parts = {x: read_wave(source, fields | {"column": columns[x]}) for x in terms}
                waves[name] = parts[name] if spins else _without_spins(parts, columns, fields, file)
            elif extra or lacking != terms:
                raise InputError(
                    f"{file.path.name} has no column for {lacking[0]}; give the key column"
                )
    if not waves:
        raise InputError(
            f"phase_shifts.spin: {file.path.name} has no {spin} term; choose the other"
        )
    return waves


def _check_keys(shared: dict[str, Any], own: dict[str, Any], spins: bool, spin: Any) -> None:
    for name, extra in own.items():
        if not isinstance(extra, dict):
            raise InputError(f"phase_shifts.{name}: must be a table, with keys such as column")
        if spins and name in WAVES:
            raise InputError(f"phase_shifts.{name}: with spins, name the terms {', '.join(TERMS)}")
        if not spins and name in TERMS:
            raise InputError(
                f"phase_shifts.{name}: belongs to a problem with spins; give an isotope such as "
                'perturber = "87Rb", or a nuclear_spin; or use S and P'
            )
    if "column" in shared:
        raise InputError("phase_shifts.column: move it under its wave or term, or give columns")
    if spins and spin is not None:
        raise InputError("phase_shifts.spin: with spins, singlet and triplet both scatter; drop it")


def _without_spins(
    parts: dict[str, Tabulated], columns: dict[str, int], fields: dict[str, Any], file: PhaseFile
) -> Tabulated:
    """The one term, or the mean of the three; either way it says what it is."""
    (term, first), *others = parts.items()
    if others:
        numbers = ", ".join(str(columns[x]) for x in parts)
        what = f"{', '.join(parts)}, averaged over J with weights 2J+1"
        source, table = f"columns {numbers} of {file.path.name} ({what})", _averaged(parts)
        read = source
    else:
        source, table = f"{first.source} (the term {term})", first
        read = f"{first._origin.columns} (the term {term})"
    table = table.model_copy(update={"source": fields.get("source", source)})
    table._origin = replace(first._origin, columns=read)
    return table


def _averaged(parts: dict[str, Tabulated]) -> Tabulated:
    """Σ (2J+1) δ_J / 9 in each row that has all three, with each δ continued across its jumps."""
    first = next(iter(parts.values()))
    if first.quantity not in ANGLES:
        raise InputError(
            "quantity: only phases are averaged over J, since volumes have poles; give phases, or "
            "choose one J with the key column"
        )
    with precision(256):
        half_turn = {"degrees": 180, "pi": 1}.get(first.quantity) or endpoints(arb.pi())[0]
    xs = sorted(set.intersection(*(set(x.x) for x in parts.values())))
    sums, start = [Fraction(0)] * len(xs), None
    for term, part in parts.items():
        turns = accumulate(part._jumps(), initial=0)
        phases = {x: y - n * half_turn for x, y, n in zip(part.x, part.values, turns, strict=True)}
        row = [phases[x] for x in xs]
        start = start or row[:1]
        branch = sum(round((y - y0) / half_turn) for y, y0 in zip(row, start, strict=False))
        weight = Fraction(2 * int(term[2]) + 1, 9)
        sums = [s + weight * (y - branch * half_turn) for s, y in zip(sums, row, strict=True)]
    limits = {
        "k_min": max(x.k_min for x in parts.values()),
        "k_max": min(x.k_max or 0 for x in parts.values()),
    }
    values = [rounded(s, _DIGITS) for s in sums]
    return Tabulated(**dict(first) | limits | {"x": xs, "values": values})
