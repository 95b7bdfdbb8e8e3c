"""The unit of a column: from its header, from the comments, or from an option."""

import re
from typing import NamedTuple

from .._errors import InputError
from .table_data import DataTable, split_header
from .unit_words import KINDS, is_atomic, mentions, unit_named

_SUBJECTS = {
    "length": re.compile(r"\b(?:r|distances?|separations?|lengths?)(?![a-z])", re.IGNORECASE),
    "energy": re.compile(r"\b(?:e|v|energy|energies|potentials?)(?![a-z])", re.IGNORECASE),
}


class Unit(NamedTuple):
    """A unit, or None if nothing states one; what states it; and any conflict, as a warning."""

    name: str | None
    basis: str = ""
    conflicts: tuple[str, ...] = ()

    def described(self, default: str = "") -> str:
        return f"{self.name} ({self.basis})" if self.name else f"{default} (assumed)"


def column_name(table: DataTable, column: int) -> str:
    """The name of a column, counted from 1, in lower case and without its unit.

    The column of an array, or the field of a struct, goes by the name of that array or field.
    """
    name = split_header(table.names[column - 1])[0].strip().casefold() if table.names else ""
    return re.sub(r"^\d+:|^(?:\d+:)?(?:\w+\.)+", "", name) if table.from_array else name


def remarks(table: DataTable) -> list[str]:
    """The comments and titles, less the line in which this package records a request."""
    return [x for x in table.comments if not x.startswith("glft_ref {")]


def commented_units(table: DataTable, kind: str) -> list[str]:
    """The units of this kind that the comments and titles state, known ones by their names."""
    found = []
    for before, word in (x for comment in remarks(table) for x in mentions(comment)):
        if is_atomic(word) and not (kind in _SUBJECTS and _SUBJECTS[kind].search(before)):
            continue
        foreign = {"length": r"[pμµ]m", "energy": r"hz|[kμµu]ev", "angle": "mrad"}[kind]
        found.append(unit_named(word, kind) or word * bool(re.fullmatch(foreign, word, re.I)))
    return list(dict.fromkeys(filter(None, found)))


def says_atomic_units(table: DataTable) -> bool:
    """Whether a comment says that everything is in atomic units."""
    said = (x for comment in remarks(table) for x in mentions(comment))
    return any(
        is_atomic(word)
        and not re.search(
            r"\w",
            re.sub(r"(?i)\b(?:all|every\w+|in|are|is|units?|values|quantities)\b", "", before),
        )
        for before, word in said
    )


def column_unit(table: DataTable, column: int, kind: str, option: str, given: str | None) -> Unit:
    """The unit `given` with `option`, or else that of the header, or else that of the comments."""
    written, commented = table.unit(column), commented_units(table, kind)
    own = unit_named(written, kind)
    if name := given or own:
        conflicts = []
        stated = own or (mentions(f"({written})") and unit_named(written, "angle") != "pi")
        if given and own != given and stated:  # E_pi names a symmetry.
            conflicts.append(f"its header says {written}")
        elif commented and (name not in commented if own else commented != [name]):
            conflicts.append(f"a comment says {' and '.join(commented)}")
        basis = option if given else "header"
        lead = f"{table.source}: column {column} is read as {name} ({basis}), but"
        return Unit(name, basis, tuple(f"{lead} {x}; check which is right" for x in conflicts))
    if written or (len(commented) == 1 and commented[0] not in KINDS[kind]):
        raise InputError(
            f"{table.source}: column {column} is in {written or commented[0]!r}, which is not one "
            f"of {', '.join(KINDS[kind])}; convert it, or say what it is with {option}"
        )
    if len(commented) > 1:
        raise InputError(
            f"{table.source}: the comments name {' and '.join(commented)}; say which is the unit "
            f"of column {column} with {option}"
        )
    return Unit(commented[0], "comment") if commented else Unit(None)
