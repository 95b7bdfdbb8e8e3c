"""Potential curves, coloured by dipole moment."""

from dataclasses import replace
from math import hypot

from matplotlib.colors import LogNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure

from .._errors import InputError
from .._exploring.dipoles import mean_position
from .._exploring.trace import Trace
from .._problem.exact import choice
from .._problem.units import DEBYE
from .._roots.label import label
from .._roots.names import fits
from .._roots.results import Roots, headline
from .._roots.solve import certified, isolated
from .._roots.spectrum import Spectrum, distinct
from .._sweeps.curves import Curves
from .frames import Dot, frames

_MOST_ROOTS = 2400
"""Dipoles are slow, so a larger sweep is thinned out."""


def draw_dipoles(result: Curves | Roots | Trace, colour: str) -> Figure:
    """By -e⟨z⟩ for a dimer, and by the length of the vector for several perturbers."""
    choice(colour, "colour", ["dipole"])
    if result.settings.truncated:
        raise InputError("colour: a truncated matrix has no dipoles; leave out the truncation")
    if isinstance(result, Trace):
        places = [point.R for curve in result for point in curve]
    else:
        points = [result] if isinstance(result, Roots) else result.points
        places = [point.R for point in points for _ in point.perturbed]
    settings, dots, dipoles = replace(result.settings, digits=5), [], []
    for R in sorted(set(places))[:: len(places) // _MOST_ROOTS + 1]:
        spectrum = Spectrum(result.problem, settings, R)
        for root in distinct(isolated(spectrum)):
            found = certified(spectrum, root)
            if settings.state and not fits(settings.state, label(spectrum.molecule, R, found)):
                continue
            x, y, z = (float(x * -DEBYE) for x in mean_position(spectrum, root))
            dots.append(Dot(float(R), float(found.shift), ""))
            dipoles.append(hypot(x, y, z) if settings.geometry else z)
    figure, (ax,) = frames(
        headline(result.problem, settings), replace(settings, symmetry="sigma"), dots
    )
    top = max([10.0, *map(abs, dipoles)])
    norm: Normalize
    if settings.geometry:
        norm, palette, name = LogNorm(0.1, top, clip=True), "viridis", "|dipole|"
    else:
        norm, palette, name = SymLogNorm(1, vmin=-top, vmax=top), "coolwarm", "dipole -e⟨z⟩"
    size = 6 if len(set(places)) > 40 else 25
    marks = ax.scatter(
        [x.R for x in dots], [x.shift for x in dots], size, dipoles, cmap=palette, norm=norm, lw=0
    )
    figure.colorbar(marks, ax=ax, label=f"{name} (debye)")
    return figure
