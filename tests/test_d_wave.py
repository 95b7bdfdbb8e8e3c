"""The D wave in Σ, Π and Δ, and the two threshold laws."""

import json
import re
from fractions import Fraction
from math import factorial, pi, sqrt
from pathlib import Path

import mpmath
import numpy as np
import pytest
from cases import CHANNELS, confirmed, hydrogen
from scipy.special import eval_genlaguerre, lpmv

import glft_ref as glft
from glft_ref._numerics.balls import ball, precision
from glft_ref._problem.models import read_phase_shift

REFERENCE = {row["name"]: row for row in CHANNELS if "symmetry" in row}
"""Roots from a separate implementation."""

SYMMETRIES = ["sigma", "pi", "delta"]
LAW = {"model": "polarization", "polarizability": "319.8"}
SMALL = glft.Problem(
    quantum_defects=["3.13", "2.65", "1.35", "0.02"],
    phase_shifts={
        "S": {"numerator": ["0.3"]},
        "P": {"numerator": ["0.02"]},
        "D": LAW | {"polarizability": 100},
    },
)
MHZ = 6579683920.4999


def energies(problem, R, **options):
    found = glft.roots(problem, R=R, digits=30, **options)
    return [root.energy.midpoint for root in found.perturbed]


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("method", ["glft", "green"])
@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_roots(name, method):
    row = REFERENCE[name]
    options = {"nu": row["window"], "symmetry": row["symmetry"], "method": method}
    # The reference has two digits more than it vouches for.
    found = glft.roots(row["problem"], R=row["R"], digits=row["digits"], **options)
    assert found.complete == "proved"
    with mpmath.workdps(40):
        expected = [mpmath.nstr(mpmath.mpf(x), row["digits"], strip_zeros=False) for x in row["nu"]]
    assert [str(root.nu) for root in found.perturbed] == expected


# The models


def tangent(wave, k, L):
    with precision(200), mpmath.workdps(50):
        n, d = read_phase_shift(wave).pair(ball(Fraction(k) ** 2), L)
        assert (d / n).rel_accuracy_bits() > 150
        return mpmath.mpf((d / n).str(50, radius=False)) * mpmath.mpf(k) ** (2 * L + 1)


@pytest.mark.parametrize("k", ["0.01", "0.037", "0.4"])
@pytest.mark.parametrize("L", [1, 2])
def test_the_polarization_law_is_the_born_phase_of_the_tail(L, k):
    def integrand(x):
        return mpmath.besselj(L + 0.5, x) ** 2 / x**3

    # tan δ = -2k ∫ j_L(kr)² V r² dr, with V = -α/2r⁴. Beyond the last zero, J² averages 1/πx.
    ends = np.arange(21) * pi
    born = mpmath.quad(integrand, ends, method="gauss-legendre") + 1 / (3 * pi * ends[-1] ** 3)
    assert float(tangent(LAW, k, L)) == close(float(319.8 * float(k) ** 2 * pi / 2 * born), 1e-6)
    with mpmath.workdps(50):
        law = mpmath.pi * mpmath.mpf("319.8") * mpmath.mpf(k) ** 2 / {1: 15, 2: 105}[L]
        assert abs(tangent(LAW, k, L) / law - 1) < 1e-45


@pytest.mark.parametrize("k", ["1e-6", "0.02", "0.15"])
def test_modified_effective_range_theory(k):
    wave = {"scattering_length": -16, "polarizability": 320, "higher_terms": [700, -9000]}
    found = tangent(wave | {"model": "modified_effective_range"}, k, 0)
    with mpmath.workdps(50):
        k, A, alpha = mpmath.mpf(k), -16, mpmath.mpf(320)
        expected = -A * k - mpmath.pi * alpha * k**2 / 3 - 4 * alpha * A * k**3 * mpmath.log(k) / 3
        assert abs(found / (expected + 700 * k**3 - 9000 * k**4) - 1) < 1e-45


def test_the_logarithm_is_no_obstacle_at_the_turning_point():
    wave = {"model": "modified_effective_range", "scattering_length": -16, "polarizability": 320}
    problem = glft.Problem(atom="H", phase_shifts={"S": wave, "P": LAW})
    found = glft.roots(problem, R=196, n=10, digits=10)
    assert found.complete == "proved"
    assert confirmed(found)


@pytest.mark.parametrize(
    ("waves", "message"),
    [
        ({"F": {"numerator": [1]}}, "F: waves with L ≥ 3 .* because the frame transformation"),
        ({"G": LAW}, "G: waves with L ≥ 3"),
        ({"S": LAW}, "S.model: as given, it describes the P or the D wave"),
        ({"D": LAW | {"k_min": 0}}, "D.k_min: this law diverges"),
    ],
)
def test_what_is_refused_and_why(waves, message):
    with pytest.raises(glft.InputError, match=message):
        glft.Problem(atom="H", phase_shifts=waves)


# A weak D wave in hydrogen, against first-order perturbation theory

N, R = 8, 70


def orbital(l, m, x, y, z):
    """Of hydrogen, real and normalized."""
    r = np.sqrt(x * x + y * y + z * z)
    rho, size = 2 * r / N, sqrt(4 / N**4 * factorial(N - l - 1) / factorial(N + l))
    radial = size * np.exp(-rho / 2) * rho**l * eval_genlaguerre(N - l - 1, 2 * l + 1, rho)
    norm = sqrt((2 * l + 1) * factorial(l - m) / factorial(l + m) / (2 * pi if m else 4 * pi))
    return radial * norm * lpmv(m, l, z / r) * np.cos(m * np.arctan2(y, x))


def amplitudes(m, h=0.02):
    """√8 π 𝒴(∇) of each orbital at the perturber, with 𝒴 the real solid harmonic of L = 2."""

    def amplitude(l):
        def at(x, y, z):
            return orbital(l, m, h * x, h * y, R + h * z) / h**2

        xx, yy, zz = (at(*e) + at(*-e) - 2 * at(0, 0, 0) for e in np.eye(3))
        xz = (at(1, 0, 1) - at(1, 0, -1) - at(-1, 0, 1) + at(-1, 0, -1)) / 4
        harmonics = sqrt(5) * (2 * zz - xx - yy), sqrt(60) * xz, sqrt(15) * (xx - yy)
        return sqrt(pi / 2) * harmonics[m]

    return {l: amplitude(l) for l in range(m, N)}


@pytest.mark.parametrize("m", range(3))
def test_a_weak_wave_gives_omonts_shift_and_its_density(m):
    weights = amplitudes(m)
    found = glft.density(hydrogen(D=10), R, n=N, symmetry=SYMMETRIES[m], pixels=61, digits=8)
    assert (found.state.label, found.state.wave_shares) == ("dragonfly", {"D": 1})
    shift = -sum(x * x for x in weights.values()) / 10
    assert float(found.state.root.shift) * 1000 / MHZ == close(shift, 1e-4)

    z, x = np.meshgrid(found.z, found.x)
    expected = sum(weight * orbital(l, m, x, 0 * x, z) for l, weight in weights.items()) ** 2
    # Around the axis, cos² mφ averages 1/2.
    expected /= sum(x * x for x in weights.values()) * (2 if m else 1)
    assert np.isnan(found.values).mean() < 0.01
    assert np.nanmax(abs(found.values - expected) * x) < 0.02 * (expected * x).max()


# Every command


@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_curves_and_slopes(symmetry):
    options, h = {"nu": "7.9:8.1", "symmetry": symmetry}, Fraction(1, 10**8)
    sweep = glft.curves(SMALL, [70 - h, 70 + h], digits=30, jobs=1, **options)
    before, after = (x.perturbed for x in sweep.points)
    slopes = [float((b.energy - a.energy) / (2 * h)) for a, b in zip(before, after, strict=True)]
    found = glft.states(SMALL, 70, digits=12, method="green", **options)
    assert [float(x.slope) for x in found] == close(slopes, 1e-10)
    assert len(found) == 4 - SYMMETRIES.index(symmetry)  # One for each wave, and 8f.


@pytest.mark.slow
@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_trace_wells_crossings_and_follow(symmetry):
    window, h = {"nu": "7.9:8.1", "symmetry": symmetry}, Fraction(1, 10**4)
    options = window | {"R": "45:70", "digits": 10, "jobs": 1}

    def around(R):
        return np.array([energies(SMALL, R.midpoint + x, **window) for x in (-h, 0, h)])

    def check_minimum(heights):
        curvature = (heights[0] - 2 * heights[1] + heights[2]) / h**2
        assert abs(heights[2] - heights[0]) / (2 * h) < curvature / 10**6
        return float(curvature)

    wells = glft.wells(SMALL, **options)
    starts = [float(curve[0].energy) for curve in wells.trace if curve[0].R == 45]
    assert starts == close([float(x) for x in energies(SMALL, 45, **window)], 1e-10)
    assert len(wells)
    for well in wells:
        found = around(well.R)
        own = abs(found[1] + 1 / (2 * well.nu.midpoint**2)).argmin()
        assert float(well.curvature) == close(check_minimum(found[:, own]), 1e-6)

    crossing = min(glft.crossings(SMALL, **options), key=lambda x: x.gap_bound)
    gaps = np.diff(around(crossing.R))
    gaps = gaps[:, gaps[1].argmin()]
    check_minimum(gaps)
    assert float(crossing.gap) == close(float(gaps[1]), 1e-9)

    options["R"] = int(crossing.R.midpoint) - 1, int(crossing.R.midpoint) + 2
    name = "phase_shifts.D.polarizability"
    first, second = glft.follow(SMALL, parameter=name, values="100,101", **options)
    assert (str(first.crossing.R), str(first.crossing.gap)) == (str(crossing.R), str(crossing.gap))
    waves = SMALL.to_dict()["phase_shifts"] | {"D": LAW | {"polarizability": 101}}
    moved = energies(SMALL.replace(phase_shifts=waves), second.crossing.R.midpoint, **window)
    assert float(second.crossing.gap) == close(float(np.diff(moved).min()), 1e-9)


@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_at_a_root_an_eigenphase_of_K_is_minus_pi_nu(symmetry):
    row = REFERENCE[f"d-{symmetry}"]
    nu = row["nu"][-1]  # The state that the D wave splits off.
    found = glft.kmatrix(row["problem"], row["R"], nu=nu, symmetry=symmetry)
    assert abs(np.sin(found["eigenphases"].to_numpy() + pi * float(nu))).min() < 1e-12


@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_flux_is_conserved_above_threshold(symmetry):
    found = glft.kmatrix(SMALL, 40, energy="0.001", symmetry=symmetry, last_l=30, digits=12)
    assert abs(found["leak"].to_numpy()[:8]).max() < 1e-10
    assert found["probabilities"].to_numpy()[0, 0] < 1 - 1e-6


@pytest.mark.parametrize("m", [*(pytest.param(m, marks=pytest.mark.slow) for m in (0, 1)), 2])
def test_a_cut_sum_drifts_as_if_the_phase_shift_changed(m):
    # Each further l adds this to k⁵ cot δ (derivations/09_d_wave.py).
    growth = (Fraction(-225, 16), Fraction(-45, 8), Fraction(45, 32))[m] / R**4
    window, value = {"nu": "7.9:7.99999", "symmetry": SYMMETRIES[m]}, Fraction(1, 2000)
    (before,), (after,) = (
        energies(hydrogen(D=value + growth * x), R, **window) for x in (201, 301)
    )

    options = {"families": "l_max", "sizes": [200, 300], "richardson": False, "jobs": 1}
    (verdict,) = glft.converge(hydrogen(D=value), R, digits=12, **options, **window).verdicts
    assert verdict.smallest is None
    drift = float(re.search(r"drifts by (\S+) MHz for each further l", verdict.rate)[1])
    assert drift == close(float(after - before) / 100 * MHZ, 0.02)


@pytest.mark.slow
@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_extrapolation_finds_the_finite_part(symmetry):
    study = glft.converge(SMALL, 70, nu="7.9:8.1", symmetry=symmetry, jobs=1)
    assert study.verdicts[0].smallest is not None
    assert [x.smallest for x in study.verdicts[1:]] == [None, None]
    assert study.richardson[-1].error.energy_digits > 20


def test_delta_without_a_D_wave_says_why_it_is_empty():
    reason = "no wave of this problem acts in this symmetry; add phase_shifts.D"
    assert reason in str(glft.states("rb", 120, n=10, symmetry="delta"))
    with pytest.raises(glft.InputError, match=reason):
        glft.density("rb", 120, n=10, symmetry="delta")


def test_the_golden_suite_has_each_symmetry_and_the_amplitude_rule():
    sets = [x for x in map(glft.load_golden, glft.golden_names()) if x.problem.phase_shifts.D]
    assert {x.request()["symmetry"] for x in sets} == set(SYMMETRIES)
    assert any(x.problem.phase_shifts.D.imaginary_k == "amplitude" for x in sets)


def test_delta_from_the_command_line(glft_command):
    row = REFERENCE["d-delta"]
    Path("d.json").write_text(json.dumps(row["problem"]))
    line = f"golden make d.json --R 900 --nu {row['window']} --symmetry Δ --digits 20 --jobs 1"
    assert glft_command(f"{line} -o mine.json").exit_code == 0
    assert glft_command("golden verify mine.json --jobs 1").exit_code == 0
    roots = glft.load_golden("mine.json").points[0]["roots"]
    found = [Fraction(x["nu"]) for x in roots if not x["unperturbed"]]
    assert found == [round(Fraction(x), 18) for x in row["nu"]]
