"""Vibrational levels on their curve, and the residuals of a fit."""

from matplotlib.figure import Figure

from .._roots.results import zero_label
from .._vibrations.fit import Fit
from .._vibrations.levels import Levels
from .style import panels

_MOST_WAVES = 40


def draw_levels(result: Levels) -> Figure:
    figure, (ax,) = panels(result.title())
    ax.plot(result.R, result.potential_mhz, color="k", lw=1.2, label="potential")
    shown = result.levels[:_MOST_WAVES]
    if shown:
        top = -shown[-1].binding_mhz
        # Wells too narrow to hold a level may be far deeper than those that matter.
        floor = result.potential_mhz[abs(result.waves[0]) > abs(result.waves[0]).max() / 4].min()
        span = top - floor
        for level, wave in zip(shown, result.waves, strict=False):
            height = wave / abs(wave).max() * span / max(len(shown) + 6, 12)
            colour = "0.6" if level.depends_on_walls else "#D55E00"
            ax.fill_between(
                result.R,
                -level.binding_mhz,
                height - level.binding_mhz,
                color=colour,
                alpha=0.6,
                lw=0.5,
            )
        ax.set_ylim(floor - span / 12, top + span / 3)
    ax.fill_between([], [], color="#D55E00", alpha=0.6, label="wave functions")
    if any(level.depends_on_walls for level in shown):
        ax.fill_between([], [], color="0.6", alpha=0.6, label="depend on the walls")
    ax.set(xlabel="R (bohr)", ylabel=f"shift from {zero_label(result.molecule.settings)} (MHz)")
    ax.legend(loc="lower right")
    return figure


def draw_fit(result: Fit) -> Figure:
    figure, (ax,) = panels(result.table().title)
    names = [f"{x.state}\nv = {x.v}" for x in result.measurements]
    sigmas = [float(x.uncertainty_mhz) for x in result.measurements]
    ax.errorbar(range(len(names)), result.residuals, sigmas, fmt="o", capsize=3)
    ax.axhline(0, color="k", lw=0.8)
    ax.set_xticks(range(len(names)), names)
    ax.set_ylabel("model - measurement (MHz)")
    return figure
