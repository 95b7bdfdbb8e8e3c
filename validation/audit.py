"""Audit the claim that N_c ≈ 2n gives 8 digits: `python -m validation.audit`.

It rewrites the tables of docs/convergence.md, and our version of the paper's N_c figure.
"""

from fractions import Fraction

import glft_ref as glft
from glft_ref._checking.agreement import tenths

from .publish import panels, publish_figure, publish_table

PLACES = [Fraction(x, 100) for x in (25, 40, 55, 70, 80, 90, 100, 110, 125)]
"""R in units of the turning point 2n²."""

READINGS = {"closed": "sums converged", "tied": "sums stop too"}


def summary(truncation, turning_point, beyond):
    """The fewest digits of the energy and of the shift, and the roots lost and invented."""
    errors = [x for x in truncation.errors if (turning_point < x.R) == beyond]
    digits = [min(getattr(x, f"{of}_digits") for x in errors) for of in ("energy", "shift")]
    faults = (truncation.lost, truncation.invented)
    counts = [sum((turning_point < R) == beyond for R, _ in roots) for roots in faults]
    return [*map(tenths, digits), "{}, {}".format(*counts)]


def audit() -> None:
    claim, without = [], []
    for n in (10, 30, 60):
        for symmetry, letter in (("sigma", "Σ"), ("pi", "Π")):
            result = glft.converge(
                "rb",
                [2 * n * n * place for place in PLACES],
                n=n,
                symmetry=symmetry,
                families=list(READINGS),
                sizes=[0, 2 * n],
                richardson=False,
            )
            for x in result.truncations:
                sides = [*summary(x, 2 * n * n, False), *summary(x, 2 * n * n, True)]
                (claim if x.size else without).append([READINGS[x.family], n, letter, *sides])
    header = ["reading", "n", "", "energy", "shift", "lost, invented"]
    header += [f"beyond: {name}" for name in header[3:]]
    publish_table("convergence.md", "claim", header, sorted(claim, key=lambda row: row[0]))
    publish_table(
        "convergence.md", "no closed channels", header, sorted(without, key=lambda row: row[0])
    )


def closed_channel_figure() -> None:
    figure, axes = panels(2)
    grid, window = "600:2000:14", {"nu": "29.9:30", "digits": 6}
    exact = glft.curves("rb", "600:2000:5", **window).to_numpy("shift")
    for ax, (family, title) in zip(axes, READINGS.items(), strict=True):
        ax.plot(*exact.T, ".", ms=1, color="k", label="exact limit")
        for size, colour, marker in ((10, "C0", "x"), (20, "C3", "+"), (60, "C2", "o")):
            l_max = 29 + size if family == "tied" else None
            points = glft.curves("rb", grid, closed_channels=size, l_max=l_max, **window)
            ax.plot(
                *points.to_numpy("shift").T,
                marker,
                ms=3,
                mfc="none",
                mew=0.7,
                color=colour,
                label=f"N_c = {size}",
            )
        ax.set(
            title=f"Rb n = 30 Σ, {title}", xlabel="R (bohr)", ylabel="shift (GHz)", ylim=(-18, 1)
        )
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    publish_figure("closed-channels", figure)


if __name__ == "__main__":
    audit()
    closed_channel_figure()
