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
from .._roots.spectrum import Spectrum

LABEL_BITS = 64
"""Enough of ν for a label."""

_WORTH_A_TABLE = 4


def _blurred(nu: Value) -> bool:
    """Whether ν comes from a file with too few digits to tell the character."""
    scale = min(abs(nu.midpoint - round(nu.midpoint)), Fraction(1, 1000))
    return isinstance(nu, PrintedValue) and 100 * (nu.upper - nu.lower) > scale


def labels(problem: Problem, settings: Settings, R: Fraction, roots: Sequence[Root]) -> list[str]:
    """For perturbed roots at one R, from the character in the middle of each enclosure.

    Roots from a file are found afresh if it lacks the signs of their norms, or the digits.
    """
    molecule = Spectrum(problem, settings, R, LABEL_BITS).molecule
    if any(root.negative_norm is None or _blurred(root.nu) for root in roots):
        fresh = solve(problem, settings, R).perturbed
        nearest = [min(fresh, key=lambda x: abs(x.shift - root.shift)) for root in roots]
        roots = fresh if len(fresh) == len(roots) else nearest
    tabled = len(roots) >= _WORTH_A_TABLE
    homes = (molecule.panel_of(x.nu.lower, x.nu.lower) if tabled else None for x in roots)
    return [label(molecule, R, root, panel) for root, panel in zip(roots, homes, strict=True)]
