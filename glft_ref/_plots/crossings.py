"""Avoided crossings: where they are, one on its own scale, and one against a parameter."""

from dataclasses import replace
from fractions import Fraction

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._errors import InputError
from .._exploring.crossing_list import Crossing, Crossings
from .._exploring.follow import Follow
from .._exploring.steps import natural_step
from .._numerics.balls import log2
from .._problem.exact import whole
from .._problem.units import ENERGY_UNITS
from .._roots.energies import values
from .._roots.solve import solve
from .._sweeps.matching import align
from .._theory.atom import energy_of
from .curves import trace_figure
from .style import panels

_STEPS = 30


def draw_crossings(result: Crossings, zoom: int | str | None = None) -> Figure:
    """All of them on their curves; or number `zoom`, counted from 0, or the "narrowest"."""
    if zoom is None:
        figure, axes = trace_figure(result.trace)
        for x in result:
            R = x.R.midpoint
            ends = (
                values(result.problem, result.trace.settings, R, (nu.lower, nu.upper))[2]
                for nu in x.nus
            )
            shifts = [float(end) for end in ends]
            for ax in axes:
                ax.plot(
                    [float(R)] * 2, shifts, color="k", lw=0.6, alpha=0.9 if x.exchange else 0.25
                )
                if x.exchange:
                    ax.plot(float(R), sum(shifts) / 2, "o", mfc="none", color="k", ms=7)
        return figure
    if not result.crossings:
        raise InputError("zoom: there is no crossing in this window")
    if zoom == "narrowest":
        crossing = min(result, key=lambda x: x.gap_bound)
    else:
        crossing = result[whole(zoom, "zoom", 0, len(result) - 1)]
    figure, (ax,) = panels(
        f"{' and '.join(crossing.characters)}: gap {crossing.gap_text()} hartree"
    )
    _zoom(ax, result, crossing)
    return figure


def _zoom(ax: Axes, result: Crossings, crossing: Crossing) -> None:
    model, settings, centre = crossing.model, result.trace.settings, crossing.R.midpoint
    if model is None:
        raise InputError("zoom: this gap is a corner or below the resolution, so it has no scale")
    blur = energy_of(crossing.nus[0].upper) - energy_of(crossing.nus[0].lower)
    if result._file and (
        10 * (crossing.R.upper - crossing.R.lower) > model.width or 10 * blur > crossing.gap_bound
    ):
        raise InputError("zoom: the file has too few digits for so narrow a gap; use `rerun` on it")
    reach = min(Fraction(3 * model.width), 2 * natural_step(settings, centre))
    settings = replace(settings, digits=8 - log2(crossing.gap_bound) * 3 // 10, zero="threshold")
    origin = (energy_of(crossing.nus[0].midpoint) + energy_of(crossing.nus[1].midpoint)) / 2
    scale, mean = ENERGY_UNITS[settings.unit], Fraction(sum(model.slopes) / 2)
    rows = []
    for offset in (reach * i / _STEPS for i in range(-_STEPS, _STEPS + 1)):
        if result.trace.R[0] <= centre + offset <= result.trace.R[1]:
            found = solve(result.problem, settings, centre + offset).perturbed
            energies = [energy_of(root.nu.midpoint) - origin for root in found]
            pairs = align(
                [mean * offset + side * crossing.gap_bound / 2 for side in (-1, 1)], energies
            )
            if len(pairs) == 2:
                rows.append([float(offset), *(float(energies[j] * scale) for _, j in pairs)])
    x, lower, upper = zip(*rows, strict=True)
    ax.plot(x, lower, x, upper, color="#0072B2")
    for slope in model.slopes:
        ax.plot(x, [slope * float(scale) * offset for offset in x], "--", color="0.4", lw=1)
    ax.legend(ax.lines[1:3], ["adiabatic curves", "diabats of the two-level model"])
    ax.set_xlabel(f"R - R₀ (bohr), where R₀ = {crossing.R}")
    ax.set_ylabel(f"energy from the middle of the gap ({settings.unit})")


def draw_follow(result: Follow) -> Figure:
    figure, (gaps, places) = panels(result.table().title, columns=2)
    stages = sorted([*result.stages, *result.closures], key=lambda stage: stage.value)
    x = [float(stage.value) for stage in stages]
    gaps.plot(x, [float(stage.crossing.gap_bound) for stage in stages], "o-")
    places.plot(x, [float(stage.crossing.R) for stage in stages], "o-")
    for stage in result.closures:
        gaps.plot(float(stage.value), 0, "*", color="#D55E00", ms=14, label="the gap closes")
        gaps.legend()
    gaps.set(xlabel=result.parameter, ylabel="gap (hartree)")
    places.set(xlabel=result.parameter, ylabel="R (bohr)")
    for ax in (gaps, places):
        ax.ticklabel_format(axis="x", scilimits=(-2, 4))
        ax.locator_params(axis="x", integer=result.parameter == "n")
    return figure
