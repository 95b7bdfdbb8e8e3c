"""Results that are pictures: the electron density, and the K matrix."""

import numpy as np
from matplotlib.colors import LogNorm, PowerNorm
from matplotlib.figure import Figure

from .._checking.kmatrix import KMatrix
from .._exploring.density import Density
from .style import panels


def draw_density(result: Density) -> Figure:
    figure, (ax,) = panels(result.title(), height=6.2)
    axial, edge = result.states.settings.geometry is None, result.z[-1]
    shown, label = result.values, "|Ψ|² (per bohr³)"
    if axial:  # Weighted by the circumference, as is usual: the probability per area of the plane.
        half = result.values * 2 * np.pi * result.x[:, None]
        shown, label = np.vstack([half[::-1], half]), "2π|x| |Ψ|² (per bohr²)"
    elif result.height:
        label += f", {result.height:g} bohr above the plane"
    limits = PowerNorm(0.6 if axial else 0.5, 0, np.nanpercentile(shown, 99.9 if axial else 99.7))
    image = ax.imshow(
        shown, extent=(-edge, edge, -edge, edge), origin="lower", cmap="magma", norm=limits
    )
    ax.plot(0, 0, "o", color="#56B4E9", ms=5, label="core")
    x, z, off = result.perturbers.T
    for chosen, name, face in (
        (abs(off) < 1e-6, "perturber", "#009E73"),
        (abs(off) >= 1e-6, "perturber off the plane", "none"),
    ):
        if chosen.any():
            ax.plot(z[chosen], x[chosen], "o", color="#009E73", mfc=face, ms=5, label=name)
    names = (
        "xyz"[row.argmax()] if row.max() > 1 - 1e-12 else f"along {row.round(2)}"
        for row in result.frame[:2]
    )
    vertical, horizontal = (f"{name} (bohr)" for name in names)
    ax.set(xlabel=horizontal, ylabel=vertical, facecolor="0.5")
    ax.grid(False)
    ax.legend(loc="upper left")
    figure.colorbar(image, label=label)
    return figure


def draw_kmatrix(result: KMatrix) -> Figure:
    figure, (ax,) = panels(result.table().title, height=5.6)
    name = "probabilities" if "probabilities" in result.matrices else "K"
    by_l = result[name].rows[0].isdecimal()
    sizes, first = abs(result[name].to_numpy()), int(result[name].rows[0] if by_l else 0) - 0.5
    limits = LogNorm(max(sizes.min(), sizes.max() * 1e-8), sizes.max(), clip=True)
    ends = first, first + len(sizes)
    image = ax.imshow(sizes, origin="lower", extent=(*ends, *ends), norm=limits)
    ax.set(xlabel="l" if by_l else "channel", ylabel="l'" if by_l else "channel")
    ax.grid(False)
    figure.colorbar(image, label="|K|" if name == "K" else "|S|²")
    return figure
