"""Built-in atoms, perturbers and isotopes, as the fields that they contribute to a problem."""

import tomllib
from fractions import Fraction
from itertools import zip_longest
from pathlib import Path
from typing import Any

from .._numerics.value import rounded

_AVERAGE_DIGITS = 12


def _atom(data: dict[str, Any]) -> dict[str, Any]:
    """The theory has no spin, so each series is averaged over j with the weights 2j + 1."""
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


_TABLES = tomllib.loads(Path(__file__).with_name("atoms.toml").read_text(encoding="utf-8"))

ATOMS: dict[str, dict[str, Any]] = {
    "H": {"quantum_defects": []},
    **{name: _atom(data) for name, data in _TABLES.items()},
}

_RB_FIT = (
    "least-squares fit to the triplet table Rb_phase.1001 of Alkali-ULRM (GitHub, dda77c39), "
    "which credits Engel et al., PRL 123, 073003 (2019)"
)
_SR_MODEL = "model (i) of Giannakeas, Eiles, Robicheaux and Rost, the GLFT paper"

PERTURBERS: dict[str, dict[str, Any]] = {
    "Rb": {
        "polarizability": "319.8",  # mendeleev 1.3.0, citing Schwerdtfeger (2023)
        "phase_shifts": {
            "S": {
                "numerator": ["0.0654898", "2.31293", "57.7808", "39.9375", "-1206.77"],
                "denominator": ["1", "11.089", "-578.765", "825.586"],
                "k_max": "0.2",
                "source": f"{_RB_FIT}; largest error 2.7e-4 rad",
            },
            "P": {
                "numerator": ["3.75634e-05", "0.00745102", "-0.196062", "0.71631"],
                "denominator": ["1", "-1.6617"],
                "k_min": "0.01",
                "k_max": "0.2",
                "source": f"{_RB_FIT}; averaged over J; largest error 2.9e-3 rad",
            },
        },
    },
    "Sr": {
        "polarizability": "186",  # the paper's value
        "phase_shifts": {
            "S": {
                "model": "effective_range",
                "scattering_length": "-12.65",
                "polarizability": "186",
                "source": _SR_MODEL,
            },
            "P": {"model": "constant_volume", "scattering_length": "9.6", "source": _SR_MODEL},
        },
    },
}

PRESETS = {"rb": {"atom": "Rb", "perturber": "Rb"}, "sr": {"atom": "Sr", "perturber": "Sr"}}
