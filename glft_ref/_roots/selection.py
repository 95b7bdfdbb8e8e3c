"""Choosing roots by the name of a state: which names there are, and the window that one brings."""

from fractions import Fraction

from .._errors import InputError
from .._numerics.balls import Interval
from .._problem.exact import suggestion
from .._problem.problem import Problem, hyperfine
from .._theory.character import MOLECULES
from .names import SPINS, Name, hyperfine_levels, level_name, named_level

_HALF_WINDOW = Fraction(1, 10)


def read_state(problem: Problem, state: object, several: bool) -> tuple[str, str | None]:
    """The name as it is stored, and that of its atomic level if it has one.

    After a comma come F and the spin, or with `several` perturbers the symmetry.
    """
    head, *rest = level_name(state).split(",")
    name, structure = Name.of(head), hyperfine(problem)
    if (name is None or name.l is None) and head not in (*MOLECULES, "mixed"):
        remedy = suggestion(head, MOLECULES)
        raise InputError(f"state: {state!r} is no atomic state such as 33s; or {remedy}")
    Fs = [x for x in rest if x.startswith("F=")]
    if structure is None and (Fs or set(rest) & set(SPINS) or (rest and not several)):
        raise InputError(f"state: this problem has no spins, so write {head}; rb87 has them")
    if structure is not None:
        if len(Fs) > 1 or set(rest) - {*Fs, *SPINS}:
            raise InputError(f"state: write {state!r} like 31d5/2,F=1 or trilobite,F=2,triplet")
        Fs = [f"F={structure.read_F(x[2:], 'state')}" for x in Fs]
    full = ",".join([head, *Fs, *(x for x in rest if not x.startswith("F="))])
    if name is None:
        return full, None
    atom = ",".join([head, *Fs])
    if (level := named_level(problem, atom, "state")) and level.series.hydrogenic:
        raise InputError(f"state: {head} is degenerate with its manifold; use trilobite and n")
    return full, atom


def state_window(problem: Problem, state: str, atom: str | None) -> Interval:
    """0.1 in ν to each side of the atomic level, or of all its hyperfine levels if F is open."""
    if atom is None:
        raise InputError(f"n: {state} needs a manifold such as n 30, or a window of nu")
    nus = [Fraction(round(x.nu(64)[0] * 100), 100) for x in hyperfine_levels(problem, atom)]
    return min(nus) - _HALF_WINDOW, max(nus) + _HALF_WINDOW
