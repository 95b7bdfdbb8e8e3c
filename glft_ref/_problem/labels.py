"""Whether a problem's `atom` is the one that its quantum defects describe."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest

from .defects import HYDROGENIC, Defect, DefectsByJ
from .species import ATOMS

_SAME = Fraction(45, 1000)
"""Published defects of one series differ by less, and the s defects of K and Rb by more."""

_TYPICAL_NU = Fraction(30)


def _agree(ours: Defect | DefectsByJ, known: Defect) -> bool:
    """Modulo 1. A constant may stand for the series at threshold, or at a typical ν."""
    if isinstance(ours, DefectsByJ):
        return all(_agree(mu, known) for _, mu in ours.items)
    gaps = (
        ours.coefficients[0] - known.coefficients[0],
        ours.at(_TYPICAL_NU) - known.at(_TYPICAL_NU),
    )
    return any(abs(gap - round(gap)) < _SAME for gap in gaps)


def mislabelled(atom: str | None, defects: Sequence[Defect | DefectsByJ]) -> bool:
    """Whether `atom` names a built-in element or its isotope, and `defects` are not its own."""
    element = str(atom).strip().lower().partition("-")[0].strip("0123456789")
    series = [
        map(Defect.read, fields["quantum_defects"])
        for name, fields in ATOMS.items()
        if name.lower().partition("-")[0] == element
    ]
    return bool(series) and not any(
        all(_agree(*pair) for pair in zip_longest(defects, known, fillvalue=HYDROGENIC))
        for known in series
    )


def label_warnings(atom: str | None, defects: Sequence[Defect | DefectsByJ]) -> list[str]:
    if not mislabelled(atom, defects):
        return []
    return [
        f"atom is {atom!r}, but the quantum_defects, which are what is used, are not that atom's; "
        "delete quantum_defects to get the built-in ones, or else delete atom"
    ]
