"""Audit the claim that N_c ≈ 2n gives 8 digits: `python -m validation.audit`.

It rewrites the tables of docs/convergence.md, and our version of the paper's N_c figure.
"""

from fractions import Fraction
from math import floor

import glft_ref as glft

from .publish import panels, publish_figure, publish_table

PLACES = [Fraction(x, 100) for x in (25, 40, 55, 70, 80, 90, 100, 110, 125)]
"""R in units of the turning point 2n²."""

READINGS = {"closed": "sums converged", "tied": "sums stop too"}


def fewest(truncation, of, beyond, n):
    digits = [getattr(x, f"{of}_digits") for x in truncation.errors if (2 * n * n < x.R) == beyond]
    return f"{floor(min(digits) * 10) / 10:.1f}"


def audit() -> None:
    rows = {"claim": [], "none": []}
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
            smallest = {verdict.family: verdict.smallest for verdict in result.verdicts}
            for x in result.truncations:
                digits = [
                    fewest(x, of, beyond, n)
                    for beyond in (False, True)
                    for of in ("energy", "shift")
                ]
                row = [n, letter, READINGS[x.family], *digits, f"{len(x.lost)}, {len(x.invented)}"]
                rows["claim" if x.size else "none"].append(
                    row + [smallest[x.family] or "over 2n"] * bool(x.size)
                )
    header = [
        "n",
        "",
        "reading",
        "energy",
        "shift",
        "energy, beyond",
        "shift, beyond",
        "lost, invented",
    ]
    publish_table("convergence.md", "claim", [*header, "N_c for 8 digits"], rows["claim"])
    publish_table("convergence.md", "no closed channels", header, rows["none"])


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
