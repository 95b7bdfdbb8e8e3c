"""Which root each value of a table stands for."""

from fractions import Fraction

from .._roots.energies import energy_of
from .._roots.results import Root, Roots
from .._sweeps.matching import align

SAME_ROOT = Fraction(1, 20)
"""A value further than this in ν from every root is spurious."""


def nu_of(energy: Fraction) -> float:
    """Roughly, for any energy that a table may hold."""
    return (
        (-2 * float(max(energy, Fraction(-(10**9))))) ** -0.5 if energy < -1e-30 else float("inf")
    )


def paired(point: Roots, energies: list[Fraction]) -> tuple[list[Root | None], list[Root]]:
    """The root of each rising energy, if it has one; and the perturbed roots that are left.

    A root serves as many values as its multiplicity, and is left as often as it is not served.
    """
    roots = [
        x
        for x in point
        for _ in range(min(x.multiplicity, len(energies)) if x.unperturbed else x.multiplicity)
    ]
    right = [energy_of(x.nu.midpoint) for x in roots]
    pairs = dict(align(energies, right, float(SAME_ROOT / point.settings.nu[0] ** 3)))
    served = set(pairs.values())
    left = [x for j, x in enumerate(roots) if j not in served and not x.unperturbed]
    return [roots[pairs[i]] if i in pairs else None for i in range(len(energies))], left
