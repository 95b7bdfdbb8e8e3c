"""Whether a list of roots agrees with the second opinion, and with the atom's count of states."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from random import Random

import mpmath

from glft_ref._roots.results import Root, Roots
from glft_ref._second_opinion import green, inputs, levels, polyatomic, spins
from glft_ref._second_opinion.table import HARTREE

from .stress_cases import Case

_HALF = Fraction(1, 2)
_CLEARANCE = Fraction(1, 10**4)
_POSITION_DIGITS = 40


def faults(case: Case, result: Roots, seed: int) -> Iterator[str]:
    """Each disagreement. The second opinion counts the window, and one enclosure that `seed` picks.

    Raises ArithmeticError if the second opinion cannot settle a sign.
    """
    lower, upper = result.settings.nu
    intervals = [] if result.undecided else [("the window", lower, upper, result.perturbed)]
    for root in Random(seed).sample(result.perturbed, min(1, len(result.perturbed))):
        intervals.append((f"the enclosure of {root.nu}", root.nu.lower, root.nu.upper, (root,)))
    for name, a, b, roots in intervals:
        if (theirs := _second_opinion(case, result, a, b)) != (ours := _net(roots)):
            yield f"{name} holds {ours} roots, but the second opinion counts {theirs}"

    states = atomic_states(case, lower, upper)
    listed = sum(root.multiplicity for root in result)
    unmoved = sum(root.multiplicity for root in result if root.unperturbed)
    if unmoved > states:
        yield f"{unmoved} states are unperturbed, but the atom has only {states}"
    if counts_states(case) and not result.undecided and listed != states:
        yield f"{listed} states are listed, but the atom has {states}"


def counts_states(case: Case) -> bool:
    """Whether the molecule must have the atom's number of states: none can cross an edge."""
    edges = map(Fraction, case.options["nu"])
    return case.weak and not any(atomic_states(case, x - _CLEARANCE, x + _CLEARANCE) for x in edges)


def _net(roots: Sequence[Root]) -> int:
    """A root of negative norm cancels one of positive norm, as it does in the second opinion."""
    return abs(sum(-x.multiplicity if x.negative_norm else x.multiplicity for x in roots))


def _second_opinion(case: Case, result: Roots, lower: Fraction, upper: Fraction) -> int:
    problem, options = result.problem.to_dict(), case.options
    if case.kind == "dimer":
        return green.count(problem, options["R"], options["symmetry"], lower, upper)
    if case.kind == "spins":
        return spins.count(problem, options["R"], options["omega"], lower, upper)
    return polyatomic.count(problem, options.get("positions") or _shape(case), lower, upper)


def _shape(case: Case) -> list[list[Fraction]]:
    """The positions of a named shape, in the xy plane. Irrational ones are rounded."""
    radii = [Fraction(r) for r in case.options["distances"]]
    step = {
        "linear": 180,
        "one-sided": 0,
        "bent": case.options.get("angle"),
        "ring": Fraction(360, len(radii)),
    }[case.options["shape"]]
    with mpmath.workdps(_POSITION_DIGITS + 10):
        half_turns = [Fraction(step) * i / 180 for i in range(len(radii))]
        points = [mpmath.expjpi(mpmath.mpf(x.numerator) / x.denominator) for x in half_turns]
        return [
            [*(r * Fraction(mpmath.nstr(x, _POSITION_DIGITS)) for x in (z.real, z.imag)), 0]
            for r, z in zip(radii, points, strict=True)
        ]


def atomic_states(case: Case, lower: Fraction, upper: Fraction) -> int:
    """How many states of the case's symmetry the free atom has, with `lower` ≤ ν ≤ `upper`."""
    total = 0
    for threshold, l, series, degeneracy in _series(case, ceil(2 * upper)):
        a, b = (levels.effective_nu(levels.energy(x) - threshold, 256) for x in (lower, upper))
        a = max(a, l + _HALF) if series == (0,) else a  # Hydrogen has no state with l ≥ n.
        first, last = ceil(a + inputs.defect(series, a)), floor(b + inputs.defect(series, b))
        total += degeneracy * max(0, last - first + 1)
    return total


def _series(case: Case, top: int) -> Iterator[tuple[Fraction, int, inputs.Series, int]]:
    """For each Rydberg series with l < `top`: its threshold, l, defect and states per level."""
    hydrogen = (Fraction(0),)
    if case.kind != "spins":
        defects = inputs.defects_by_l(case.problem)
        for l in range(inputs.projection(case.options.get("symmetry", "sigma")), top):
            yield Fraction(0), l, defects.get(l, hydrogen), 1 if case.kind == "dimer" else 2 * l + 1
        return
    by_j = inputs.defects_by_j(case.problem)
    I, omega = Fraction(case.problem["nuclear_spin"]), Fraction(case.options["omega"])
    A = Fraction(case.problem["hyperfine_mhz"]) / Fraction(HARTREE["MHz"])
    for F in (F for F in (I - _HALF, I + _HALF) if F >= 0):
        threshold = A * (F * (F + 1) - I * (I + 1) - Fraction(3, 4)) / 2
        for l, j in ((l, l + s) for l in range(top) for s in (-_HALF, _HALF) if l + s > 0):
            pairs = sum(abs(omega - (F - i)) <= j for i in range(int(2 * F) + 1))
            yield threshold, l, by_j.get((l, j), hydrogen), pairs
