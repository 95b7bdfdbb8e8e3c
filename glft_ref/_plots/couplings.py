"""Nonadiabatic couplings, and diabatic potentials."""

from collections import Counter, defaultdict
from itertools import combinations

import numpy as np
from matplotlib.figure import Figure

from .._exploring.couplings import Couplings
from .._exploring.diabatic import Diabatic
from .._roots.results import headline
from .style import label_shift_axes, panels

_MOST_NAMED = 8
_FEW_POINTS = 40


def draw_couplings(result: Couplings) -> Figure:
    """The curves by their numbers, and the couplings; the largest are named."""
    figure, (left, right) = panels(result.table().title, columns=2)
    curves, pairs, names = defaultdict(list), defaultdict(list), defaultdict(list)
    for point in sorted(result, key=lambda x: x.R):
        for state in point.states:
            curves[state.curve].append((float(point.R), float(state.root.shift)))
            names[state.curve].append(state.label)
        for x in point.couplings:
            a, b = point.states[x.lower], point.states[x.upper]
            if not (a.root.negative_norm or b.root.negative_norm) and x.value.proved_digits:
                value = float(x.value) * (1 if a.curve < b.curve else -1)
                pairs[min(a.curve, b.curve), max(a.curve, b.curve)].append((float(point.R), value))
    style = "o" if len(result) == 1 else ".-" if len(result) < _FEW_POINTS else "-"
    for curve, dots in curves.items():
        label = f"{curve}: {' / '.join(x for x, _ in Counter(names[curve]).most_common(2))}"
        left.plot(*zip(*dots, strict=True), style, lw=1.2, label=label)
    peaks = {pair: max(abs(y) for _, y in dots) for pair, dots in pairs.items()}
    for rank, (i, j) in enumerate(sorted(peaks, key=peaks.__getitem__, reverse=True)):
        R, y = zip(*pairs[i, j], strict=True)
        if rank < _MOST_NAMED:
            right.plot(R, y, style, lw=1.2, label=f"⟨{i}|∂/∂R|{j}⟩")
        else:
            right.plot(R, y, style, lw=0.6, color="0.75", zorder=1)
    if pairs:
        usual = max(float(np.quantile([abs(y) for _, y in x], 0.1)) for x in pairs.values())
        if 0 < 300 * usual < max(peaks.values()):
            right.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(usual)))
        right.legend(fontsize=8, title="by curve", title_fontsize=8)
    if 0 < len(curves) <= _MOST_NAMED + 2:
        left.legend(fontsize=8)
    label_shift_axes(left, result.settings)
    right.set(xlabel="R (bohr)", ylabel=f"coupling (per bohr), {result.convention} convention")
    return figure


def draw_diabatic(result: Diabatic) -> Figure:
    title = f"Diabatic potentials of {headline(result.problem, result.settings)}"
    figure, (curves, between, corrections) = panels(title, columns=3)
    order = sorted(range(len(result.R)), key=result.R.__getitem__)
    R, V, unit = [float(result.R[i]) for i in order], result.potential[order], result.settings.unit
    curves.plot(R, result.adiabatic[order], color="0.8", lw=3.5)[0].set_label("adiabatic")
    for i, label in enumerate(result.labels):
        name = f"V {i + 1},{i + 1}: {label} at R = {result.options['at']}"
        curves.plot(R, V[:, i, i], lw=1.2, label=name)
        corrections.plot(R, result.correction[order, i], lw=1.2, ls=("-", "--")[i % 2], label=i + 1)
    for i, j in combinations(range(len(result.labels)), 2):
        between.plot(R, V[:, i, j], lw=1.2, label=f"V {i + 1},{j + 1}")
    label_shift_axes(curves, result.settings)
    between.set(xlabel="R (bohr)", ylabel=f"diabatic coupling ({unit})")
    corrections.set(xlabel="R (bohr)", ylabel=f"diagonal correction ({unit})", yscale="log")
    for ax in (curves, between, corrections):
        if len(ax.get_legend_handles_labels()[0]) <= _MOST_NAMED + 2:
            ax.legend(fontsize=8)
    return figure
