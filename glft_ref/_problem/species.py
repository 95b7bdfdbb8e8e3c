"""Built-in atoms, perturbers and isotopes, as the fields that they contribute to a problem."""

import tomllib
from fractions import Fraction
from itertools import zip_longest
from pathlib import Path
from typing import Any

from .._numerics.formatting import rounded
from .defects import j_values

_AVERAGE_DIGITS = 12


def _data(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))


def _averaged(data: dict[str, Any]) -> dict[str, Any]:
    """Without spins, each series is averaged over j with the weights 2j + 1."""
    defects = []
    for l in sorted({row[0] for row in data["series"]}):
        rows = [(weight, terms.split()) for row_l, weight, terms in data["series"] if row_l == l]
        total = sum(weight for weight, _ in rows)
        weighted = ([Fraction(d) * weight / total for d in terms] for weight, terms in rows)
        sums = (
            sum(column, Fraction(0)) for column in zip_longest(*weighted, fillvalue=Fraction(0))
        )
        defects.append([rounded(d, _AVERAGE_DIGITS) for d in sums])
    return {
        "quantum_defects": defects,
        "defects_source": f"rydstate 0.14.0, averaged over j; it cites {data['cites']}",
        "nu_min": data.get("nu_min"),
    }


def _resolved(data: dict[str, Any]) -> dict[str, Any]:
    rows = {
        (l, weight): terms.split() for l, weight, terms in data["series"] + data.get("by_j", [])
    }
    ls = sorted({l for l, _ in rows})
    source = f"rydstate 0.14.0; it cites {data['cites']}"
    return {
        "quantum_defects": [{j: rows[l, 2 * j + 1] for j in j_values(l)} for l in ls],
        "defects_source": "; ".join(filter(None, [source, data.get("by_j_source")])),
    }


_ATOMS, _PERTURBERS = _data("atoms.toml"), _data("perturbers.toml")

ATOMS: dict[str, dict[str, Any]] = {
    "H": {"quantum_defects": []},
    **{name: _averaged(data) for name, data in _ATOMS.items()},
}
ATOMS_BY_J: dict[str, dict[str, Any]] = {
    "H": ATOMS["H"],
    **{name: _resolved(data) for name, data in _ATOMS.items() if not name.startswith("Sr")},
}
"""The atoms with one outer electron, for problems with spins."""

PERTURBERS: dict[str, dict[str, Any]] = _PERTURBERS["without_spins"]
TERM_SHIFTS: dict[str, dict[str, Any]] = _PERTURBERS["terms"]
"""The six scattering terms, by element."""
NUCLEI: dict[str, dict[str, Any]] = _PERTURBERS["isotopes"]
"""The nuclear spin, the hyperfine constant and the polarizability of each alkali isotope."""

PRESETS = {
    "rb": {"atom": "Rb", "perturber": "Rb"},
    "sr": {"atom": "Sr", "perturber": "Sr"},
    "rb87": {"atom": "Rb", "perturber": "87Rb"},
    "rb85": {"atom": "Rb", "perturber": "85Rb"},
}


def element(name: str) -> str:
    """Rb for 87Rb, and Sr for Sr-singlet."""
    return name.lstrip("0123456789").split("-")[0]
