"""The fields that `atom`, `perturber` and `core_polarization` fill in."""

from collections.abc import Mapping
from typing import Any

from .._errors import InputError
from .defects import LETTERS, polarization_defect
from .exact import choice, exact, suggestion, text, whole
from .phases import TERMS
from .species import ATOMS, ATOMS_BY_J, NUCLEI, PERTURBERS, TERM_SHIFTS, element

Fields = dict[str, Any]

_LEAST_POLARIZED_L = 2


def filled_in(fields: Fields) -> Fields:
    """What is given always stands."""
    return _with_core_polarization(_with_atom(_with_perturber(fields)))


def _built_in(fields: Fields, label: str, names: Any, key: str) -> str:
    try:
        return choice(fields[label], label, names)
    except InputError as error:
        raise InputError(f"{error} (for any other {label}, give {key})") from None


def _with_perturber(fields: Fields) -> Fields:
    if fields.get("perturber") is None:
        return fields
    label, waves = str(fields["perturber"]).strip().lower(), fields.get("phase_shifts")
    terms = isinstance(waves, Mapping) and any(waves.get(name) is not None for name in TERMS)
    spins = terms or fields.get("nuclear_spin") is not None
    if element(label) == "sr" and (spins or (label[0].isdigit() and "phase_shifts" not in fields)):
        raise InputError(
            'perturber: strontium has no electron spin; write perturber = "Sr", without '
            "nuclear_spin and with S and P waves"
        )
    if "phase_shifts" in fields:  # The name is a label, unless it is an isotope with terms.
        nucleus = next((x for name, x in NUCLEI.items() if name.lower() == label), {})
        return {**nucleus, **fields} if terms else fields
    name = _built_in(fields, "perturber", [*PERTURBERS, *NUCLEI], "phase_shifts")
    if name in PERTURBERS and fields.get("nuclear_spin") is None:
        return {**PERTURBERS[name], **fields, "perturber": name}
    if element(name) not in TERM_SHIFTS:
        raise InputError(
            f"phase_shifts: none are built in for {name}; give its terms, such as "
            "[phase_shifts.3S1], and its nuclear spin and hyperfine constant are filled in"
        )
    data = NUCLEI.get(name) or {"polarizability": PERTURBERS[name]["polarizability"]}
    return {**data, "phase_shifts": TERM_SHIFTS[element(name)], **fields, "perturber": name}


def _with_atom(fields: Fields) -> Fields:
    spins = fields.get("nuclear_spin") is not None
    if spins and element(str(fields.get("atom"))).lower() == "sr":
        raise InputError(
            "atom: strontium has two outer electrons, whose spin structure is not treated; "
            "leave out the spins, as the preset sr does"
        )
    if fields.get("atom") is None or "quantum_defects" in fields:
        return fields
    atoms = ATOMS_BY_J if spins else ATOMS
    name = _built_in(fields, "atom", atoms, "quantum_defects")
    return {**atoms[name], **fields, "atom": name}


def _with_core_polarization(fields: Fields) -> Fields:
    """It becomes further quantum defects, and is no field itself."""
    fields = dict(fields)
    core = fields.pop("core_polarization", None)
    if core is None or not isinstance(fields.get("quantum_defects"), list | tuple):
        return fields
    core = dict(core) if isinstance(core, Mapping) else {"dipole": core}
    known = ("dipole", "quadrupole", "last_l")
    for key in set(core) - set(known):
        raise InputError(f"core_polarization.{key}: unknown key; {suggestion(str(key), known)}")
    dipole, quadrupole = (exact(core.get(key, 0), f"core_polarization.{key}") for key in known[:2])
    given, most = list(fields["quantum_defects"]), len(LETTERS) - 1
    if not _LEAST_POLARIZED_L <= len(given) <= most:
        raise InputError(
            f"core_polarization: list the defects of s and p, and of at most l < {most}"
        )
    last = whole(core.get("last_l", most), "core_polarization.last_l", len(given), most)
    added = [polarization_defect(l, dipole, quadrupole) for l in range(len(given), last + 1)]
    note = (
        f"l = {len(given)} to {last} from core polarization, "
        f"with alpha_d = {text(dipole)} and alpha_q = {text(quadrupole)}"
    )
    source = "; ".join(filter(None, [fields.get("defects_source"), note]))
    return fields | {"quantum_defects": given + added, "defects_source": source}
