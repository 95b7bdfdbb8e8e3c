"""Units, used only at the edge: everything inside is in atomic units.

The CODATA 2022 values are taken as exact definitions. They are known to about 12 digits, so a
shift in GHz is certified as a multiple of the stated constant, not as a physical frequency.
"""

from fractions import Fraction

from .exact import choice

_HERTZ = Fraction("6.5796839204999e15")
_BOHR_IN_METRES = Fraction("5.29177210544e-11")

ENERGY_UNITS = {
    "hartree": Fraction(1),
    "GHz": _HERTZ / 10**9,
    "MHz": _HERTZ / 10**6,
    "cm-1": Fraction("219474.63136314"),
    "eV": Fraction("27.211386245981"),
    "meV": Fraction("27211.386245981"),
    "Ry": Fraction(2),
    "kHz": _HERTZ / 10**3,
    "THz": _HERTZ / 10**12,
}
"""One hartree in each unit."""

LENGTH_UNITS = {
    "bohr": Fraction(1),
    "nm": _BOHR_IN_METRES * 10**9,
    "angstrom": _BOHR_IN_METRES * 10**10,
}
"""One bohr in each unit."""

DEBYE = Fraction("1.602176634e-19") * _BOHR_IN_METRES * 299792458 * 10**21
"""One e·bohr in debye."""

ELECTRON_MASS_IN_U = Fraction("5.485799090441e-4")
ATOMIC_SPEED_IN_M_PER_S = Fraction("2.18769126216e6")

_SPELLINGS = {"cm^-1": "cm-1", "cm⁻¹": "cm-1", "1/cm": "cm-1", "au": "hartree", "a.u.": "hartree"}
_SPELLINGS |= {"rydberg": "Ry", "ryd": "Ry"}


def energy_unit(name: str, field: str = "unit") -> str:
    """The key of ENERGY_UNITS that `name` spells."""
    return choice(_SPELLINGS.get(str(name).lower(), name), field, ENERGY_UNITS)
