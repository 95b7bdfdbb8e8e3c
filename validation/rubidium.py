"""The paper's rubidium figures: the GLFT against diagonalization and the Green's function."""

import numpy as np
from scipy.constants import value
from scipy.signal import argrelmax, argrelmin

import glft_ref as glft

from .publish import panels, publish_figure, publish_table

PAGE = "paper.md"
GHZ = value("hartree-hertz relationship") / 1e9

OUTSIDE_WELLS = {1240: -11.80, 1385: -11.81}
"""In GHz, by Alkali-ULRM: diagonalization with spins, in the manifolds 29 to 31."""


def shifts(result):
    """Rows of R and the shift, for a pseudopotential method."""
    return np.array([(float(R), result.shift(R, nu)) for R, nu in result.pairs()])


def against_diagonalization() -> None:
    window = {"nu": "29.1:30.2"}
    ours = glft.curves("rb", [*range(100, 600, 2), *range(600, 2000, 8)], digits=8, **window)
    theirs = shifts(glft.diagonalization("rb", "100:2000:1", **window))
    figure, axes = panels(3)
    views = {
        "Rb n = 30 Σ": ((100, 2000), (-210, 30)),
        "trilobite": ((800, 1900), (-14, -5)),
        "butterfly": ((100, 600), (-205, -100)),
    }
    for ax, (title, (x, y)) in zip(axes, views.items(), strict=True):
        ax.plot(*theirs.T, ".", ms=0.8, label="diagonalization, n = 28 to 31")
        ax.plot(*ours.to_numpy("shift").T, ".", ms=2, label="GLFT")
        ax.set(title=title, xlim=x, ylim=y, xlabel="R (bohr)", ylabel="shift (GHz)")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, markerscale=5
    )
    publish_figure("rb30-diagonalization", figure)


def diagonalized_wells(low, high):
    """(R, shift, depth to the lower barrier) of each well, on a grid of 0.25 bohr."""
    result = glft.diagonalization("rb", f"{low}:{high}:0.25", nu="29.1:30.2")
    R, found = np.array(result.R, dtype=float), []
    # Counted from the unperturbed manifold downwards, the curves keep their numbers.
    below = [np.sort(row[row < -1 / 1800 - 1e-12])[::-1] for row in result.energies]
    for number in range(max(map(len, below))):
        curve = np.array([row[number] if number < len(row) else np.nan for row in below])
        curve = (curve + 1 / 1800) * GHZ
        tops = argrelmax(curve)[0]
        for i in argrelmin(curve)[0]:
            sides = [*tops[tops < i][-1:], *tops[tops > i][:1]]
            found.append(
                (R[i], curve[i], curve[sides].min() - curve[i] if len(sides) == 2 else np.nan)
            )
    return found


def well_depths() -> None:
    theirs = diagonalized_wells(90, 1700)

    def partner(well):
        return min(theirs, key=lambda x: abs(x[0] - float(well.R)) + abs(x[1] - float(well.shift)))

    rows = []
    # The curve below 32p: the butterfly at small R, and 32p itself beyond their avoided crossing.
    for well in glft.wells("rb", "90:560", nu="29.2:29.36", digits=6):
        if float(well.shift) < -163 and well.depth:
            R, shift, depth = partner(well)
            change = f"{100 * (1 - depth / float(well.depth)):.0f}%"
            rows.append(
                [
                    well.label,
                    f"{well.R:.1f}",
                    f"{well.shift:.1f}",
                    f"{well.depth:.2f}",
                    f"{R:.1f}",
                    f"{shift:.1f}",
                    f"{depth:.2f}",
                    change,
                ]
            )
    header = [
        "character",
        "R",
        "shift",
        "depth",
        "R, diag.",
        "shift, diag.",
        "depth, diag.",
        "shallower by",
    ]
    publish_table(PAGE, "butterfly wells", header, rows)

    wells, rows = glft.wells("rb", "1200:1450", nu="29.94:29.96", digits=6), []
    for well, (R, outside) in zip(wells, OUTSIDE_WELLS.items(), strict=True):
        rows.append(
            [
                f"{well.R:.1f}",
                f"{well.shift:.3f}",
                f"{partner(well)[1]:.3f}",
                f"{outside:.2f} at R = {R}",
            ]
        )
    publish_table(PAGE, "trilobite wells", ["R", "GLFT", "diagonalization", "Alkali-ULRM"], rows)


def more_manifolds() -> None:
    def lowest(result):
        return f"{shifts(result)[0, 1]:.2f}"

    cases = (1240, "29.88:29.99"), (1000, "29.875:29.99")
    rows = [
        [
            f"{30 - side} to {30 + side}",
            *(
                lowest(glft.diagonalization("rb", R, nu=nu, zero=30, below=side, above=side))
                for R, nu in cases
            ),
        ]
        for side in (0, 1, 2, 4, 8, 12, 16, 20)
    ]
    rows.append(
        ["GLFT", *(f"{glft.roots('rb', R, nu=nu, zero=30)[0].shift:.2f}" for R, nu in cases)]
    )
    publish_table(
        PAGE, "manifolds", ["manifolds", "trilobite, R = 1240", "butterfly, R = 1000"], rows
    )


def low_manifold() -> None:
    window = {"nu": "9.1:10.2"}
    ours = glft.curves("rb", "44:240:1", digits=6, **window).to_numpy("shift")
    figure, axes = panels(2, height=4.4)
    for ax, reference in zip(axes, ("10", "9.5"), strict=True):
        for below, above in ((2, 1), (3, 2)):
            theirs = glft.diagonalization(
                "rb", "44:240:0.25", below=below, above=above, k_reference=reference, **window
            )
            ax.plot(
                *shifts(theirs).T,
                ".",
                ms=0.8,
                label=f"diagonalization, n = {10 - below} to {10 + above}",
            )
        ax.plot(*ours.T, ".", ms=2.5, label="GLFT")
        ax.set(
            title=f"Rb n = 10 Σ, k² = 2/R - 1/{reference}²", xlabel="R (bohr)", ylabel="shift (GHz)"
        )
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, markerscale=5
    )
    publish_figure("rb10-diagonalization", figure)


def against_green() -> None:
    figure, axes = panels(2)
    rows = []
    for ax, symmetry, letter in zip(axes, ("sigma", "pi"), "ΣΠ", strict=True):
        ours, green = (
            glft.curves("rb", "44:300:2", n=10, symmetry=symmetry, digits=40, method=m)
            for m in ("glft", "green")
        )
        ax.plot(*ours.to_numpy("shift").T, "D", ms=4, mfc="none", mew=0.6, label="GLFT")
        ax.plot(*green.to_numpy("shift").T, ".", ms=2, label="Green's function")
        ax.axvline(200, color="0.6", lw=0.8)
        ax.set(title=f"Rb n = 10 {letter}", xlabel="R (bohr)", ylabel="shift (GHz)")
        pairs = [
            (p.R, x.to_dict() == y.to_dict())
            for p, q in zip(ours, green, strict=True)
            for x, y in zip(p.perturbed, q.perturbed, strict=True)
        ]
        rows.append(
            [letter, len(pairs), sum(R > 200 for R, _ in pairs), sum(same for _, same in pairs)]
        )
    axes[0].legend(loc="lower right")
    publish_figure("rb10-green", figure)
    publish_table(
        PAGE, "green", ["", "roots", "of which beyond R = 2n²", "equal in all 40 digits"], rows
    )


def main() -> None:
    against_diagonalization()
    well_depths()
    more_manifolds()
    low_manifold()
    against_green()
