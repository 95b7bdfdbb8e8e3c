"""The paper's strontium figures and table, and fits to the measured binding energies."""

from pathlib import Path

import glft_ref as glft

from .publish import panels, publish_figure, publish_table

PAGE = "paper.md"
MEASURED = Path(__file__).with_name("sr_measured.csv")

MODELS = {
    "(i)": ("glft", "-12.65", "9.6", True),
    "(ii)": ("first_order", "-13.2", "8.4", False),
    "(iv)": ("first_order", "-13.2", "9.8", True),
    "(v)": ("glft", "-13.2", "8.4", False),
}
"""The paper's table: the method, a_S(0), a_P(0), and whether -α/2R⁴ is included."""

SEPARATE = {
    "(i)": (47.34, 21.53, 19.09, 13.85, 8.08),
    "(ii)": (47.10, 21.50, 19.40, 13.85, 8.41),
    "(iv)": (47.22, 21.36, 19.29, 13.18, 7.43),
    "(v)": (50.20, 23.59, 21.09, 16.19, 10.65),
}
"""30s levels in MHz from a separate double-precision calculation, good to about 0.05 MHz."""


def strontium(a_s, a_p, **atom):
    waves = {
        "S": {"model": "effective_range", "scattering_length": a_s, "polarizability": 186},
        "P": {"model": "constant_volume", "scattering_length": a_p},
    }
    return glft.Problem(atom="Sr", perturber="Sr", polarizability=186, phase_shifts=waves, **atom)


def model_levels(name, **options):
    """The 30s levels of one model, with the constant defects of the separate calculation."""
    method, a_s, a_p, polarization = MODELS[name]
    problem = strontium(a_s, a_p, quantum_defects=["3.371", "2.88", "2.63", "0.12"])
    return glft.levels(problem, "30s", method=method, polarization=polarization, **options)


def stems(ax, x, levels):
    for level in (x for x in levels if x.v is not None):
        style = {"color": "C4", "mfc": "none"} if level.weak else {"color": "C1"}
        ax.plot(x, level.binding_mhz, "o", ms=5, **style)


def spectra(measured) -> None:
    models = {name: model_levels(name) for name in MODELS}
    figure = glft.plot(models["(i)"])
    figure.axes[0].plot(
        models["(ii)"].R, models["(ii)"].potential_mhz, "--", color="C5", lw=1, label="model (ii)"
    )
    figure.axes[0].legend(loc="lower right")
    publish_figure("sr30s", figure)
    rows = []
    for name, levels in models.items():
        ours = [x.binding_mhz for x in levels][:5]
        worst = max(abs(a - b) for a, b in zip(ours, SEPARATE[name], strict=True))
        method, a_s, a_p, polarization = MODELS[name]
        rows.append(
            [
                name,
                method,
                a_s,
                a_p,
                "yes" if polarization else "no",
                *(f"{x:.3f}" for x in ours),
                f"{worst:.3f}",
            ]
        )
    header = [
        "model",
        "method",
        "a_S",
        "a_P",
        "-α/2R⁴",
        "v = 0",
        "1",
        "2",
        "3",
        "4",
        "largest difference",
    ]
    publish_table(PAGE, "models", header, rows)

    series = {n: glft.levels("sr", f"{n}s") for n in (*range(29, 39), 49)}
    figure, (left, right) = panels(2)
    for n in range(29, 39):
        stems(left, n, series[n])
    left.plot(
        *zip(*((n, e) for n, e in measured.items() if n < 39), strict=True),
        "ks",
        mfc="none",
        ms=9,
        label="measured v = 0",
    )
    left.plot([], [], "o", color="C1", label="model (i)")
    left.plot([], [], "o", color="C4", mfc="none", label="weak line")
    left.set(yscale="log", ylim=(0.1, 100), xlabel="n", ylabel="binding energy (MHz)")
    for i, levels in enumerate(models.values()):
        stems(right, i, levels)
    right.axhline(measured[30], color="k", lw=0.8)
    right.set_xticks(range(len(models)), list(models))
    right.set(
        xlabel="model, for 30s; the line is the measured v = 0", ylabel="binding energy (MHz)"
    )
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    publish_figure("sr-spectra", figure)
    rows = [
        [n, e, f"{series[n][0].binding_mhz:.2f}", f"{series[n][0].binding_mhz - e:+.2f}"]
        for n, e in measured.items()
    ]
    publish_table(PAGE, "measured", ["n", "measured", "preset", "residual"], rows)


def fits(data) -> None:
    rows = []
    for name, method, a_p, polarization in (
        ("GLFT", "glft", "9.6", True),
        ("perturbation theory", "first_order", "8.4", False),
    ):
        result = glft.fit(strontium("-13", a_p), data, method=method, polarization=polarization)
        (value,), (sigma,) = result.values.values(), result.uncertainties.values()
        rows.append(
            [
                name,
                a_p,
                f"{value:.3f} ± {sigma:.3f}",
                f"{result.chi_squared:.1f} for {len(data) - 1}",
            ]
        )
    publish_table(
        PAGE, "fits", ["method", "a_P, fixed", "a_S(0)", "χ² and degrees of freedom"], rows
    )


def rubidium_figure() -> None:
    """For the page on levels, as a contrast: a curve that plunges."""
    publish_figure("rb35s-levels", glft.plot(glft.levels("rb", "35s")))


def main() -> None:
    rubidium_figure()
    data = glft.read_measurements(MEASURED)
    spectra({int(x.state[:-1]): float(x.binding_mhz) for x in data})
    fits(data)
