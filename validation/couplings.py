"""Regenerate the figures and tables of docs/couplings.md: `python -m validation.couplings`."""

from fractions import Fraction

import glft_ref as glft

from .publish import panels, publish_figure, publish_table

PAGE = "couplings.md"
SPEED = 10
"""Of the nuclei, in m/s."""
K2 = Fraction("0.00066")
"""About the electron's k² at the perturber where the two curves meet, whatever n is."""


def window(n):
    return {"nu": (n - Fraction("0.075"), n - Fraction("0.025")), "digits": 6, "jobs": 1}


def passage(n):
    """The narrowest crossing of the trilobite and the butterfly, and its coupling."""
    centre = 2 / (K2 + Fraction(1, n * n))
    limits = round(centre * Fraction("0.92")), round(centre * Fraction("1.08"))
    found = glft.crossings("rb", limits, speed=SPEED, **window(n))
    crossing = min(found, key=lambda x: x.gap_bound)
    (point,) = glft.couplings("rb", round(crossing.R.midpoint, 6), **window(n))
    (coupling,) = point.couplings
    return crossing, abs(coupling.value)


def trilobite_and_butterfly() -> None:
    found = {n: passage(n) for n in range(22, 36)}
    rows = [
        [
            n,
            f"{x.R:.2f}",
            f"{x.gap:.3g}",
            f"{exact:.3g}",
            f"{x.model.peak_coupling:.3g}",
            f"{x.landau_zener:.3f}",
        ]
        for n, (x, exact) in found.items()
    ]
    header = ["n", "R (bohr)", "gap (hartree)", "coupling (per bohr)", "two-level model"]
    publish_table(PAGE, "passage", [*header, f"jump at {SPEED} m/s"], rows)
    figure, (peaks, jumps) = panels(2)
    peaks.semilogy(list(found), [float(x) for _, x in found.values()], "o-", label="exact")
    model = [x.model.peak_coupling for x, _ in found.values()]
    peaks.semilogy(list(found), model, "x", label="two-level model")
    peaks.set(xlabel="n", ylabel="coupling at the least gap (per bohr)")
    peaks.legend()
    jumps.plot(list(found), [x.landau_zener for x, _ in found.values()], "o-")
    jumps.set(xlabel="n", ylabel=f"chance of a diabatic passage at {SPEED} m/s", ylim=(0, 1.05))
    publish_figure("passage", figure)


def conventions() -> None:
    """Through the Ramsauer zero of the trilobite, and far from it."""
    rows = []
    for R in ("460", "480", "484", "484.5", "484.549", "484.551", "484.6", "490", "1240"):
        (point,) = glft.couplings("rb", R, nu="29.8:30.1", digits=7, jobs=1)
        labels = [x.label for x in point.states]
        pair = sorted(map(labels.index, ("33s", "trilobite")))
        (x,) = (x for x in point.couplings if [x.lower, x.upper] == pair)
        mean, secant = (y if x.secant > 0 else -y for y in (x.mean, x.secant))
        rows.append([R, f"{mean:.5g}", f"{secant:.5g}", f"{abs(x.convention / secant):.2g}"])
    publish_table(PAGE, "conventions", ["R (bohr)", "mean", "secant", "relative difference"], rows)


def examples() -> None:
    """The figures of the page's commands."""
    between = {"nu": "29.93:29.975", "states": "butterfly,trilobite", "jobs": 1}
    curves = glft.curves("rb", "900:1500:4", nu="29.85:30", digits=6, jobs=1)
    for name, result, options in (
        ("couplings", glft.couplings("rb", "1000:1250", nu="29.9:29.98", digits=6, jobs=1), {}),
        ("diabatic", glft.diabatic("rb", "1060:1130", **between), {}),
        ("dipoles", curves, {"colour": "dipole"}),
    ):
        publish_figure(name, glft.plot(result, **options))


if __name__ == "__main__":
    examples()
    conventions()
    trilobite_and_butterfly()
