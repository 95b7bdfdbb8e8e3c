"""The units that people write in the header of a table."""

import re
import unicodedata

from .._errors import InputError
from .table_data import DataTable, split_header

_LENGTHS = {"bohr": r"bohrs?|a0|au", "nm": "nm", "angstrom": "a|ang|angstroms?"}
_ENERGIES = {
    "hartree": "hartrees?|ha|eh|au",
    "GHz": "ghz",
    "MHz": "mhz",
    "cm-1": "cm-?1|1/cm|invcm|percm",
    "eV": "ev",
}
_ANGLES = {"radians": "rad|radians?", "degrees": "deg|degrees?|°"}
_KINDS = {"length": _LENGTHS, "energy": _ENERGIES, "angle": _ANGLES}


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).casefold().replace("−", "-")
    return re.sub(r"[\s._^{}$\u0300-\u036f]", "", letters)


def column_name(table: DataTable, column: int) -> str:
    """The name of a column, counted from 1, in lower case and without its unit."""
    return split_header(table.names[column - 1])[0].strip().casefold() if table.names else ""


def unit_named(text: str | None, kind: str) -> str | None:
    """The unit of "length", "energy" or "angle" that `text` spells, if any."""
    if text is None or text.strip() == "mHz":
        return None
    return next((name for name, x in _KINDS[kind].items() if re.fullmatch(x, _plain(text))), None)


def column_unit(table: DataTable, column: int, kind: str, option: str) -> str | None:
    """The unit in a column's header. One that is not of this kind is an error."""
    written = table.unit(column)
    unit = unit_named(written, kind)
    if written is not None and unit is None:
        raise InputError(
            f"{table.source}: column {column} is in {written!r}, which is not one of "
            f"{', '.join(_KINDS[kind])}; convert it, or say what it is with {option}"
        )
    return unit
