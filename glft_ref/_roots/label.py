"""The name of one root's character, such as 33s or trilobite. It is an estimate."""

from fractions import Fraction

from .._molecules.molecule import Molecule
from .._numerics.balls import ball, escalate, log2
from .._problem.exact import brief
from .._theory.character import UNPHYSICAL
from .results import Root


def label(molecule: Molecule, R: Fraction, root: Root) -> str:
    """Of a perturbed root, from the character in the middle of its enclosure."""

    def attempt() -> str | None:
        found = molecule.character(ball(root.nu.midpoint), root.multiplicity)
        sharp = found is not None and all(x.rad() < 1e-4 for x in found.weights.values())
        return found.label if found is not None and sharp else None

    if root.negative_norm:
        return UNPHYSICAL
    bits = 96 + int(float(root.nu)) - log2(root.nu.upper - root.nu.lower) // 2
    return escalate(attempt, bits, 64 * bits, f"the character at R = {brief(R)}")
