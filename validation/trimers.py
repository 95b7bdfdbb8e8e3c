"""The figures and tables of docs/polyatomic.md."""

import sys
from itertools import pairwise

import numpy as np

import glft_ref as glft

from .publish import panels, publish_figure, publish_table

PAGE = "polyatomic.md"

OUTSIDE = 1116, -34.3
"""The lowest Π minimum in bohr and GHz, from dirac89/trimero_mod on GitHub (0184d12f)."""


def strontium():
    """The 30s trimer beside two dimers, with both perturbers in the outer well."""
    options = {"nu": "26.6:26.66", "zero": "30s", "unit": "MHz", "digits": 10}
    pair = 2 * float(glft.roots("sr", 1320, **options)[0].shift)
    angles = [2, 3, 4, 6, 8, *range(10, 181, 5)]
    found = glft.curves("sr", 1320, shape="bent", angle=angles, jobs=1, **options)
    shifts = np.array([float(point.perturbed[0].shift) for point in found.points])

    figure, (whole, zoom) = panels(2)
    whole.axhline(pair, color="0.5", linestyle="--", label="two dimers")
    whole.plot(angles, shifts, ".-", label="trimer")
    whole.set(xlabel="angle (degrees)", ylabel="shift from 30s (MHz)", title="R = 1320 bohr")
    whole.legend()
    wide = np.array(angles) >= 20
    zoom.axhline(0, color="0.5", linestyle="--")
    zoom.plot(np.array(angles)[wide], shifts[wide] - pair, ".-")
    zoom.set(xlabel="angle (degrees)", ylabel="trimer - two dimers (MHz)")
    publish_figure("sr30s-trimer", figure)
    rows = [
        (angle, f"{shift:.4f}", f"{shift - pair:+.4f}", f"{100 * (shift - pair) / -pair:+.3f}")
        for angle, shift in zip(angles, shifts, strict=True)
        if angle in (2, 10, 20, 30, 60, 90, 120, 150, 180)
    ]
    header = "angle (°)", "trimer (MHz)", "minus two dimers (MHz)", "in % of their depth"
    publish_table(PAGE, "strontium", header, rows)


def pi_states(levels):
    """The shifts that occur twice among (R, shift) pairs."""
    return [a for a, b in pairwise(sorted(levels)) if a[0] == b[0] and b[1] - a[1] < 1e-7]


def rubidium():
    """The Π curves of the linear trimer at n = 35, exact and by diagonalization."""
    options = {"shape": "linear", "nu": "34.7:34.98"}
    exact = [
        (float(point.R), float(root.shift))
        for point in glft.curves("rb", "1000:1400:25", digits=10, jobs=1, **options).points
        for root in point.perturbed
        if root.multiplicity == 2
    ]

    def diagonalized(R, below, above):
        found = glft.diagonalization("rb", R, below=below, above=above, **options)
        moved = zip(found.R, found.eigenvalues, strict=True)
        return pi_states(
            (float(R), found.shift(R, (-2 * energy) ** -0.5))
            for R, (energies, _) in moved
            for energy in energies
        )

    figure, (ax,) = panels(1, height=4.2)
    ax.plot(*np.transpose(diagonalized("1000:1400:4", 0, 0)), ".", ms=2, label="one manifold")
    ax.plot(*np.transpose(exact), "o", mfc="none", label="exact")
    ax.plot(*OUTSIDE, "k*", label="trimero_mod, other phase shifts")
    ax.set(xlabel="R (bohr)", ylabel="shift from n = 35 (GHz)", title="Π states")
    ax.legend(loc="lower right")
    publish_figure("rb35-trimer", figure)

    wells = glft.wells("rb", "1104:1136", shape="linear", nu="34.86:34.875", digits=6, jobs=1)
    (well,) = (x for x in wells if "pi" in x.label)
    rows = [("exact", well.R, well.shift)]
    for name, basis in (("one manifold", (0, 0)), ("manifolds 33 to 36", (2, 1))):
        R, shift = min(diagonalized("1110:1130:2", *basis), key=lambda x: x[1])
        rows.append((f"diagonalization, {name}", f"{R:.0f}", f"{shift:.3f}"))
    rows.append(("trimero_mod: one manifold, other phase shifts", *OUTSIDE))
    publish_table(PAGE, "rubidium", ("method", "R (bohr)", "shift (GHz)"), rows)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("strontium", "rubidium"):
        {"strontium": strontium, "rubidium": rubidium}[part]()
