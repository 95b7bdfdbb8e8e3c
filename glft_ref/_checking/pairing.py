"""Which root each value of a table stands for."""

from bisect import bisect_left
from collections import Counter
from fractions import Fraction

from .._roots.results import Root, Roots
from .._sweeps.matching import align
from .._theory.atom import energy_of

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
    within = SAME_ROOT / point.settings.nu[0] ** 3
    found = _in_crowds(point, energies, within)
    rest, taken = [i for i, x in enumerate(found) if x is None], Counter(map(id, found))
    roots = [
        x
        for x in point
        for _ in range(
            min(x.multiplicity - taken[id(x)], len(rest)) if x.unperturbed else x.multiplicity
        )
    ]
    right = [energy_of(x.nu.midpoint) for x in roots]
    pairs = align([energies[i] for i in rest], right, float(within))
    for i, j in pairs:
        found[rest[i]] = roots[j]
    served = {j for _, j in pairs}
    return found, [x for j, x in enumerate(roots) if j not in served and not x.unperturbed]


def _in_crowds(point: Roots, energies: list[Fraction], within: Fraction) -> list[Root | None]:
    """Of the many values nearest to an unperturbed level, the middle ones can only be that level.

    Settling them first keeps a manifold of n² states from costing n⁴ steps.
    """
    found: list[Root | None] = [None] * len(energies)
    spare = 1 + sum(x.multiplicity for x in point.perturbed)
    levels = [energy_of(x.nu.midpoint) for x in point]
    for i, (root, level) in enumerate(zip(point, levels, strict=True)):
        if root.unperturbed and root.multiplicity > 2 * spare:
            edges = [level - within, *((level + x) / 2 for x in levels[max(i - 1, 0) : i])]
            first = bisect_left(energies, max(edges)) + spare
            edges = [level + within, *((level + x) / 2 for x in levels[i + 1 : i + 2])]
            end = bisect_left(energies, min(edges)) - spare
            for j in range(first, min(end, first + root.multiplicity - 2 * spare)):
                found[j] = root
    return found
