"""Atomic masses, for the motion of the nuclei."""

from fractions import Fraction

from .._errors import InputError
from .exact import Number, choice, exact
from .problem import Problem
from .species import element
from .units import ELECTRON_MASS_IN_U

ISOTOPES = {
    "1H": "1.007825031898",
    "2H": "2.014101777844",
    "6Li": "6.01512288742",
    "7Li": "7.01600343426",
    "23Na": "22.98976928195",
    "39K": "38.96370648482",
    "40K": "39.963998165",
    "41K": "40.96182525611",
    "85Rb": "84.91178973604",
    "87Rb": "86.909180529",
    "84Sr": "83.913419118",
    "86Sr": "85.90926072473",
    "87Sr": "86.90887749454",
    "88Sr": "87.905612253",
    "133Cs": "132.905451958",
}
"""In u, as tabulated by the Python package mendeleev 1.3.0, which cites IUPAC."""

_USUAL = {element(x): x for x in ("1H", "7Li", "23Na", "39K", "87Rb", "133Cs", "84Sr")}


def usual_isotopes(problem: Problem) -> tuple[str, str] | None:
    """The isotopes assumed for the problem's atom and perturber, if both are known elements."""
    names = [str(x) for x in (problem.atom, problem.perturber)]
    usual = _USUAL | {element(name): name for name in names if name in ISOTOPES}
    atom, perturber = (name if name in ISOTOPES else usual.get(element(name)) for name in names)
    return (atom, perturber) if atom and perturber else None


def reduced_mass(isotopes: str | tuple[Number, Number]) -> Fraction:
    """In electron masses, for a pair such as "87Rb,133Cs". Each is a name or a mass in u."""
    names = isotopes.split(",") if isinstance(isotopes, str) else list(isotopes)
    if len(names) not in (1, 2):
        raise InputError("isotopes: give one or two, like 84Sr or 87Rb,133Cs")
    masses = []
    for name in (str(name).strip() for name in names):
        mass = ISOTOPES[choice(name, "isotopes", ISOTOPES)] if name[-1:].isalpha() else name
        masses.append(exact(mass, "isotopes"))
    if min(masses) <= 0:
        raise InputError("isotopes: a mass must be positive")
    return masses[0] * masses[-1] / (masses[0] + masses[-1]) / ELECTRON_MASS_IN_U
