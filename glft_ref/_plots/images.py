"""Results that are pictures: the electron density, and the K matrix."""

import numpy as np
from matplotlib.colors import LogNorm, PowerNorm
from matplotlib.figure import Figure

from .._checking.kmatrix import KMatrix
from .._exploring.density import Density
from .style import panels


def draw_density(result: Density) -> Figure:
    figure, (ax,) = panels(result.title(), height=6.2)
    # Weighted by the circumference, as is usual, this is the probability per area of the plane.
    half = result.values * 2 * np.pi * result.x[:, None]
    edge = result.z[-1]
    image = ax.imshow(
        np.vstack([half[::-1], half]),
        extent=(-edge, edge, -edge, edge),
        cmap="magma",
        norm=PowerNorm(0.6, 0, np.nanpercentile(half, 99.9)),
    )
    ax.plot(0, 0, "o", color="#56B4E9", ms=5, label="core")
    ax.plot(float(result.states.R), 0, "o", color="#009E73", ms=5, label="perturber")
    ax.set(xlabel="z (bohr)", ylabel="x (bohr)", facecolor="0.5")
    ax.grid(False)
    ax.legend(loc="upper left")
    figure.colorbar(image, label="2π|x| |Ψ|² (per bohr²)")
    return figure


def draw_kmatrix(result: KMatrix) -> Figure:
    figure, (ax,) = panels(result.table().title, height=5.6)
    name = "probabilities" if "probabilities" in result.matrices else "K"
    sizes, first = abs(result[name].to_numpy()), int(result[name].rows[0]) - 0.5
    limits = LogNorm(max(sizes.min(), sizes.max() * 1e-8), sizes.max(), clip=True)
    ends = first, first + len(sizes)
    image = ax.imshow(sizes, origin="lower", extent=(*ends, *ends), norm=limits)
    ax.set(xlabel="l", ylabel="l'")
    ax.grid(False)
    figure.colorbar(image, label="|K|" if name == "K" else "|S|²")
    return figure
