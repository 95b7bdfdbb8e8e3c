"""The name of one root's character, such as 33s or trilobite. It is an estimate."""

from fractions import Fraction

from .._molecules.molecule import Molecule
from .._numerics.balls import Interval, ball, escalate, log2, precision
from .._problem.exact import brief
from .._theory.character import UNPHYSICAL
from .results import Root


def label(molecule: Molecule, R: Fraction, root: Root, panel: Interval | None = None) -> str:
    """Of a perturbed root, from the character in the middle of its enclosure."""

    def attempt(panel: Interval | None = None) -> str | None:
        found = molecule.character(ball(root.nu.midpoint), root.multiplicity, panel)
        sharp = found is not None and all(x.rad() < 1e-4 for x in found.weights.values())
        return found.label if found is not None and sharp else None

    if root.negative_norm:
        return UNPHYSICAL
    bits = 96 + int(float(root.nu)) - log2(root.nu.upper - root.nu.lower) // 2
    with precision(min(bits, molecule.table_bits)):
        if panel is not None and (quick := attempt(panel)):
            return quick
    return escalate(attempt, bits, 64 * bits, f"the character at R = {brief(R)}")
