"""Atomic levels and states by the names that users give them, such as 33s or 31d5/2,F=1."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from .._errors import InputError
from .._problem.defects import HYDROGENIC, LETTERS, j_values
from .._problem.problem import Problem, defect, hyperfine
from .._theory.atom import AtomicLevel, atomic_level

SPINS = ("singlet", "triplet", "mixed")

_LEVEL = re.compile(rf"(?:n=)?([1-9]\d{{0,3}})(?:([{LETTERS}])(\d+/2)?)?(?:,F=(.+))?")


def level_name(name: Any) -> str:
    """In the one spelling that is stored: without blanks, and in lower case but for F."""
    return re.sub(r"[\s_]", "", str(name)).lower().replace(",f=", ",F=")


class Name(NamedTuple):
    """What a name says of a level. Without l it is a manifold."""

    n: int
    l: int | None
    j: Fraction | None
    F: str | None

    @classmethod
    def of(cls, name: str) -> "Name | None":
        if not (match := _LEVEL.fullmatch(level_name(name))):
            return None
        n, letter, j, F = match.groups()
        return cls(int(n), LETTERS.index(letter) if letter else None, Fraction(j) if j else None, F)


def named_level(problem: Problem, name: str, field: str = "zero") -> AtomicLevel | None:
    """A manifold ("30") or a state ("33s", "31d5/2,F=1"); None for "threshold".

    With spins, a name without F stands for the hyperfine centroid.
    """
    if name == "threshold":
        return None
    if (parts := Name.of(name)) is None:
        raise InputError(
            f"{field}: {name!r} is not a manifold such as 30, a state such as 33s or 31d5/2,F=1, "
            "or threshold"
        )
    (n, l, j, F), structure = parts, hyperfine(problem)
    if structure is None and (F or (j and l)):
        raise InputError(f"{field}: this problem has no spins, so leave j and F out of {name}")
    threshold = structure.thresholds[structure.read_F(F, field)] if structure and F else Fraction(0)
    if l is None:
        return atomic_level(HYDROGENIC, n, threshold)
    js = j_values(l)
    if j not in js and (j or len({defect(problem, l, x) for x in js}) > 1):
        choices = " or ".join(f"{n}{LETTERS[l]}{x}" for x in js)
        raise InputError(f"{field}: say which j, as in {choices}")
    mu = defect(problem, l, j)
    nu = n - mu.coefficients[0]
    if n <= l or nu < 1 or mu.steepest(nu) > Fraction(1, 4):
        raise InputError(f"{field}: these quantum defects give no state {name}; raise its n")
    return atomic_level(mu, n, threshold)


def hyperfine_levels(problem: Problem, name: str, field: str = "state") -> list[AtomicLevel]:
    """The level of a name; or, with spins and without F, that of each F."""
    structure = hyperfine(problem)
    Fs = structure.thresholds if structure and "," not in name else ()
    levels = (named_level(problem, x, field) for x in [f"{name},F={F}" for F in Fs] or [name])
    return [x for x in levels if x]


def fits(name: str, label: str) -> bool:
    """Whether a label, such as 31d5/2,F=1,triplet, has all that a name such as 31D,F=1 says."""
    (head, *asked), (first, *rest) = (level_name(x).split(",") for x in (name, label))
    same = head in (first, re.sub(r"\d+/2$", "", first) if Name.of(first) else first)
    return (same or (head, first[-1:]) == (f"{first}1/2", "s")) and set(asked) <= set(rest)
