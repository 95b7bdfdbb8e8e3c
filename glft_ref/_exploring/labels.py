"""The name of a root's character. It is an estimate, for a table or a colour."""

from collections.abc import Sequence
from fractions import Fraction

from .._numerics.printed import PrintedValue
from .._numerics.value import Value
from .._problem.problem import Problem
from .._roots.label import label
from .._roots.results import Root
from .._roots.settings import Settings
from .._roots.solve import solve
from .._roots.spectrum import molecule_for


def _blurred(nu: Value) -> bool:
    """Whether ν comes from a file with too few digits to tell the character."""
    scale = min(abs(nu.midpoint - round(nu.midpoint)), Fraction(1, 1000))
    return isinstance(nu, PrintedValue) and 100 * (nu.upper - nu.lower) > scale


def labels(problem: Problem, settings: Settings, R: Fraction, roots: Sequence[Root]) -> list[str]:
    """For perturbed roots at one R, from the character in the middle of each enclosure.

    Roots from a file are found afresh if it lacks the signs of their norms, or the digits.
    """
    molecule = molecule_for(problem, settings, R)
    if any(root.negative_norm is None or _blurred(root.nu) for root in roots):
        fresh = solve(problem, settings, R).perturbed
        nearest = [min(fresh, key=lambda x: abs(x.shift - root.shift)) for root in roots]
        roots = fresh if len(fresh) == len(roots) else nearest
    return [label(molecule, R, root) for root in roots]
