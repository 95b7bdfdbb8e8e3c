"""The name of a root's character. It is an estimate, for a table or a colour."""

from collections.abc import Sequence
from fractions import Fraction

from .._numerics.balls import ball, escalate, log2
from .._problem.exact import brief
from .._problem.problem import Problem
from .._roots.results import Root
from .._roots.settings import Settings
from .._roots.solve import solve
from .._roots.spectrum import molecule_for
from .._theory.character import UNPHYSICAL


def labels(problem: Problem, settings: Settings, R: Fraction, roots: Sequence[Root]) -> list[str]:
    """For perturbed roots at one R, from the character in the middle of each enclosure."""
    molecule = molecule_for(problem, settings, R)
    if any(root.negative_norm is None for root in roots):  # From a checkpoint that lacks the signs.
        fresh = solve(problem, settings, R).perturbed
        roots = [min(fresh, key=lambda x: abs(x.nu.midpoint - root.nu.midpoint)) for root in roots]

    def label(root: Root) -> str:
        def attempt() -> str | None:
            found = molecule.character(ball(root.nu.midpoint), root.multiplicity)
            sharp = found is not None and all(x.rad() < 1e-4 for x in found.weights.values())
            return found.label if found is not None and sharp else None

        bits = 96 + int(float(root.nu)) - log2(root.nu.upper - root.nu.lower) // 2
        return escalate(attempt, bits, 64 * bits, f"the character at R = {brief(R)}")

    return [UNPHYSICAL if root.negative_norm else label(root) for root in roots]
