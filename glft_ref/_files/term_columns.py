"""Which column of a table of phase shifts holds which scattering term."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

from .._errors import InputError
from .._problem.exact import choice
from .._problem.phases import TERMS
from .header_units import column_name
from .table_data import DataTable

_ORDER = ", ".join(TERMS)
_REMEDY = (
    f"give the key columns: six names or numbers in the order {_ORDER}, "
    "or some as in {3S1 = 2, 3P2 = 5}"
)
_SPINS = {"singlet": "1", "triplet": "3"}


def _bare(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"phases?|shifts?|delta|δ|wave|j ?=|[\W_]", "", plain)


def term_named(name: str) -> str | None:
    """The term that a header such as 3P1, ³P₁, delta_1S or "triplet P2" spells."""
    bare = _bare(name)
    for word, digit in _SPINS.items():
        if word in bare:
            bare = digit + bare.replace(word, "").removeprefix(digit)
    symbol = re.fullmatch(r"d?([13][sp][012]?)", bare)
    fitting = [x for x in TERMS if symbol and x.startswith(symbol[1].upper())]
    return fitting[0] if len(fitting) == 1 else None


def _headed(table: DataTable, values: list[int]) -> dict[int, str]:
    return {c: term for c in values if (term := term_named(column_name(table, c)))}


def _given(table: DataTable, values: list[int], given: Any) -> dict[str, int]:
    if isinstance(given, str):
        given = [x.strip() for x in given.split(",")]
    if isinstance(given, dict) and given:
        return {choice(x, "columns", TERMS): table.index(str(c)) + 1 for x, c in given.items()}
    if isinstance(given, list):
        terms = [term_named(str(x)) for x in given]
        if None not in terms and len(set(terms)) == len(terms) == len(values):
            return dict(zip(map(str, terms), values, strict=True))
        if len(given) == len(TERMS):
            return {x: table.index(str(c)) + 1 for x, c in zip(TERMS, given, strict=True)}
    raise InputError(f"columns: these do not fit {table.source}; {_REMEDY}")


def term_columns(table: DataTable, x_column: int, given: Any) -> dict[str, int]:
    """By the key `columns`, or else by the header, or else in the order of TERMS."""
    values = [
        c
        for c in range(1, table.width + 1)
        if c != x_column
        and (
            term_named(column_name(table, c))
            or any(isinstance(x, Decimal) for x in table.column(c))
        )
    ]
    headed = _headed(table, values)
    if given is not None:
        found = _given(table, values, given)
        for term, c in found.items():
            if headed.get(c, term) != term:
                raise InputError(
                    f"columns: column {c} of {table.source} is headed {headed[c]}, not {term}; "
                    "correct whichever is wrong"
                )
        return found
    if len(set(headed.values())) == len(headed) in (len(values), len(TERMS)) and headed:
        found = {term: c for c, term in headed.items()}
        if 0 < len(lacking := [x for x in TERMS[3:] if x not in found]) < 3:
            raise InputError(f"{table.source} has no column {lacking[0]}; add it, or {_REMEDY}")
        return found
    if headed or any(
        re.fullmatch(r".?[sp].{0,3}|.*(?:sing|trip).*", _bare(column_name(table, c)))
        for c in values
    ):
        raise InputError(f"{table.source}: the header does not name each term once; {_REMEDY}")
    if len(values) != len(TERMS):
        raise InputError(f"{table.source} has {len(values)} columns of values, not six; {_REMEDY}")
    return dict(zip(TERMS, values, strict=True))
