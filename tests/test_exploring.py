"""Slopes, connected curves, wells, crossings and pictures of states."""

from fractions import Fraction
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from cases import RB, REFERENCE, cone, short, situations
from hypothesis import given
from scipy.special import lpmv

import glft_ref as glft
from glft_ref._engine.branch import branch
from glft_ref._roots.settings import read_settings
from glft_ref._roots.spectrum import Spectrum
from glft_ref._second_opinion import green
from glft_ref._special import doubles

STEP = Fraction(1, 10**20)


def energies(problem, R, **options):
    return [x.energy.midpoint for x in glft.roots(problem, R, digits=80, **options).perturbed]


@given(situations(largest_n=10))
def test_slopes_equal_differences_of_roots(situation):
    problem, R, options = situation
    R += Fraction(1, 7)
    problem, options = problem.replace(polarizability=300), options | {"polarization": True}
    before, after = (energies(problem, R + x, **options) for x in (-STEP, STEP))
    for state, a, b in zip(
        glft.states(problem, R, digits=25, **options), before, after, strict=True
    ):
        assert abs((b - a) / (2 * STEP) / state.slope.midpoint - 1) < 1e-25
        assert abs(sum(x.midpoint for x in state.weights.values()) - 1) < 1e-25


@pytest.mark.parametrize(
    ("R", "labels"),
    [
        (1240, ["32p", "31d", "33s", "trilobite", "butterfly", "30f"]),
        (700, ["32p", "31d", "butterfly", "33s", "trilobite", "30f"]),
        (2100, ["32p", "31d", "33s", "30f", "trilobite"]),
    ],
)
def test_labels_inside_and_beyond_the_orbit(R, labels):
    found = [state.label for state in glft.states(RB, R, n=30, digits=3)]
    assert found[: len(labels)] == labels


def test_the_trilobite_weights_are_those_of_first_order_theory():
    weak = glft.Problem(atom="H", phase_shifts={"S": {"numerator": [1000]}})
    (state,) = glft.states(weak, 150, n=10)
    expected = np.array(
        [(2 * l + 1) * doubles.hydrogen(10, l, np.array(150.0))[0] ** 2 for l in range(10)]
    )
    assert np.allclose(
        [float(x) for x in state.weights.values()], expected / expected.sum(), atol=1e-4
    )


def test_a_fold_is_one_curve_that_runs_backwards():
    problem = REFERENCE["hydrogen-fold"]["problem"]
    (curve,) = glft.trace(problem, "198:199.5", nu="9.5:9.999", jobs=1)
    rising = [b.R > a.R for a, b in pairwise(curve) if a.R != b.R]
    assert sum(a != b for a, b in pairwise(rising)) == 2
    turns = [a.R for a, b in pairwise(curve) if a.R == b.R]
    assert min(turns) < Fraction("198.7911") < max(turns)  # The reference has three roots there.


def test_curves_enter_and_leave_the_window_and_never_jump():
    result = glft.trace(RB, "820:1000", nu="29.86:29.92", digits=8, jobs=1)
    upper, lower = result
    assert (upper[0].R, lower[-1].R) == (820, 1000)
    assert float(upper[-1].nu) == pytest.approx(29.92, abs=1e-5)
    assert float(lower[0].nu) == pytest.approx(29.86, abs=1e-5)
    assert (upper[0].label, upper[-1].label, lower[-1].label) == ("33s", "butterfly", "33s")


def test_a_fold_far_narrower_than_the_grid_is_followed_to_both_tips():
    options = {"nu": "7.25:7.35", "digits": 8}
    (curve,) = glft.trace("rb", "105:107.3", jobs=1, **options)
    inside = [x.R for x in curve if x.label == "unphysical"]
    step, first, last = Fraction(1, 2000), min(inside), max(inside)
    places = first - step, first, last, last + step
    assert [len(glft.roots("rb", R, **options)) for R in places] == [1, 3, 3, 1]
    assert last - first < 0.02
    assert len({x.R for x in curve}) < 40
    for R in (curve[0].R, first, curve[-1].R):
        found = sorted((x.nu, x.label) for x in curve if x.R == R)
        assert [name for _, name in found] == [x.label for x in glft.states("rb", R, **options)]


def test_wells_against_differences_of_roots():
    options = {"nu": "29.94:29.96"}
    first, second = glft.wells(RB, "1160:1420", digits=25, jobs=1, **options)
    R = first.R.midpoint
    before, at, after = (energies(RB, R + x, **options)[0] for x in (-STEP, 0, STEP))
    assert before > at < after
    assert abs((before - 2 * at + after) / STEP**2 / first.curvature.midpoint - 1) < 1e-24
    scan = glft.curves(RB, "1160:1340:2", jobs=1, **options).to_numpy("shift")
    scan = scan[scan[:, 1] < -10.5]
    barrier = min(scan[scan[:, 0] < R, 1].max(), scan[scan[:, 0] > R, 1].max())
    assert float(first.depth) == pytest.approx(barrier - float(first.shift), abs=1e-3)
    assert (first.label, second.depth) == ("trilobite", None)


@pytest.fixture(scope="module")
def pair():
    return glft.crossings(RB, "1050:1200", nu="29.93:29.975", speed=10, isotopes="87Rb", jobs=1)


def test_the_trilobite_butterfly_crossing(pair):
    first, second = pair
    assert (str(first.R), str(first.gap)) == ("1096.47470041497", "1.22251172347711e-7")
    assert (first.characters, first.exchange) == (("butterfly", "trilobite"), True)
    gaps = [
        np.diff(energies(RB, second.R.midpoint + x, nu="29.93:29.975"))[0]
        for x in (-Fraction(1, 10**11), 0, Fraction(1, 10**11))
    ]
    assert gaps[0] > gaps[1] < gaps[2]
    assert second.gap.lower * (1 - 1e-15) < gaps[1] < second.gap.upper * (1 + 1e-15)
    assert pair.kinetic_energy == pytest.approx(
        0.5 * 86.909 / 2 * 1.66054e-27 * 100 / 4.35974e-18, rel=1e-4
    )


def test_the_two_level_model_describes_a_narrow_crossing():
    problem, _ = cone(Fraction(104), "9.7", 6)
    (crossing,) = result = glft.crossings(problem, "103:105", nu="9.5:9.9", speed="1e-6", jobs=1)
    model, R = crossing.model, crossing.R.midpoint
    lower, upper = energies(problem, R + Fraction(model.width), nu="9.5:9.9")
    assert float(upper - lower) == pytest.approx(2**0.5 * 2 * model.coupling, rel=1e-4)
    far = glft.states(problem, R + 300 * Fraction(model.width), nu="9.5:9.9")
    assert [float(x.slope) for x in far] == pytest.approx(model.slopes, rel=1e-2)
    exponent = 2 * np.pi * model.coupling**2 / (1e-6 / 2187691.26216 * np.diff(model.slopes)[0])
    assert crossing.landau_zener == pytest.approx(np.exp(-exponent), rel=1e-9)
    assert 0.01 < crossing.landau_zener < 0.999
    assert model.peak_coupling == pytest.approx(1 / (2 * model.width))
    assert len(glft.plot(result, zoom="narrowest").axes[0].lines) == 4


@pytest.mark.parametrize("digits", [19, 28])
def test_a_tiny_gap_against_plain_mpmath(digits):
    problem, nu = cone(Fraction(104), "9.7", digits)
    (crossing,) = glft.crossings(problem, "103:105.1", nu="9.5:9.9", jobs=1)
    assert float(crossing.gap) < 10.0 ** -(digits + 1)
    # On this scale the determinant is a quadratic form in ν and R, whose coefficients give the gap.
    h = Fraction(1, 10**digits)
    with mpmath.workdps(4 * digits):
        f = {
            (i, j): mpmath.mpf(
                green.determinant(problem.to_dict(), nu + i * h, 104 + j * h, "sigma", 4 * digits)
            )
            for i in (-1, 0, 1)
            for j in (-1, 0, 1)
        }
        a = (f[1, 0] + f[-1, 0]) / 2 - f[0, 0]
        squares = [((f[1, j] - f[-1, j]) / 2) ** 2 / a**2 - 4 * f[0, j] / a for j in (-1, 0, 1)]
        bend, tilt = (squares[0] + squares[2]) / 2 - squares[1], (squares[2] - squares[0]) / 2
        gap = (
            mpmath.sqrt(squares[1] - tilt**2 / (4 * bend))
            * mpmath.mpf(h.numerator)
            / h.denominator
            / float(nu) ** 3
        )
        assert abs(gap / crossing.gap.mpf - 1) < 1e-14


def test_a_gap_below_the_resolution_is_a_bound():
    problem, _ = cone(Fraction(104), "9.7", 70)
    (crossing,) = result = glft.crossings(problem, "103:105.1", nu="9.5:9.9", jobs=1)
    assert (crossing.gap, crossing.model, str(crossing.R)) == (None, None, "104.000000000000")
    assert crossing.gap_bound <= Fraction(1, 10**60)
    assert result.data()["crossings"][0]["gap"] is None
    assert "<" in result.table().rows[0][1]


def test_the_corner_at_k_zero_is_no_well():
    result = glft.wells(REFERENCE["sr30s"]["problem"], "1410:1430", nu="26.6:26.7", jobs=1)
    assert len(result) == 0
    assert result.kinks == pytest.approx([2 * 26.629**2], abs=0.05)


def test_following_a_crossing_to_its_conical_intersection():
    problem, _ = cone(Fraction(104), "9.7", 30)
    tuned = problem.phase_shifts.P.numerator[0]
    result = glft.follow(
        problem,
        "103:105",
        nu="9.6:9.8",
        parameter="P.numerator[0]",
        values="0.00036:0.00039:0.00001",
        digits=10,
        jobs=1,
    )
    (closure,) = result.closures
    assert closure.value == short(tuned, 10)
    assert float(closure.crossing.gap) < 1e-13 < min(float(x.crossing.gap) for x in result)
    away = glft.follow(
        problem,
        "103:105",
        nu="9.6:9.8",
        parameter="P.numerator.0",
        values="0.00035,0.00036",
        digits=6,
        jobs=1,
    )
    assert away.closures == ()


@pytest.mark.slow
def test_no_minimum_of_a_dense_scan_is_missed():
    found = glft.crossings(RB, "200:1700", n=30, digits=8)
    points = glft.curves(RB, "200:1700:0.5", n=30, digits=14)
    minima = []
    for triple in zip(points[:-2], points[1:-1], points[2:], strict=True):
        if len({len(x.perturbed) for x in triple}) == 1:
            a, b, c = (np.diff([float(root.shift) for root in x.perturbed]) for x in triple)
            minima += [float(triple[1].R)] * int(((b < a) & (b < c)).sum())
    assert sorted([float(x.R) for x in found] + list(found.kinks)) == pytest.approx(minima, abs=0.5)


@pytest.mark.parametrize(
    ("symmetry", "label", "l"), [("sigma", "13s", 0), ("sigma", "12p", 1), ("pi", "12p", 1)]
)
def test_the_density_of_a_barely_perturbed_state_is_the_atoms(symmetry, label, l):
    weak = RB.replace(phase_shifts={"S": {"numerator": [100]}, "P": {"numerator": [100]}})
    result = glft.density(weak, 131, n=10, symmetry=symmetry, state=label, pixels=161)
    z, x = np.meshgrid(result.z, result.x)
    r, nu = np.hypot(x, z), float(result.state.root.nu)
    radial = doubles.raised(l, nu, r, *doubles.decaying(nu, r.min(), r.max())(r))[0] / r
    angular = 1 if l == 0 else 1.5 * (x / r) ** 2 if symmetry == "pi" else 3 * (z / r) ** 2
    expected = radial**2 * angular / (4 * np.pi * nu**3)
    outside = (r > 30) & np.isfinite(result.values)
    assert abs(result.values - expected)[outside].max() < 0.02 * expected[outside].max()


@pytest.mark.parametrize(("wave", "symmetry"), [("S", "sigma"), ("P", "sigma"), ("P", "pi")])
def test_the_density_of_a_weak_molecule_is_that_of_first_order_theory(wave, symmetry):
    weak = glft.Problem(atom="H", phase_shifts={wave: {"numerator": [100 if wave == "S" else 1]}})
    result = glft.density(weak, 120, n=10, symmetry=symmetry, state=0, pixels=161)
    z, x = np.meshgrid(result.z, result.x)
    r, state = np.hypot(x, z), 0
    for l in range(10):
        u, du = doubles.hydrogen(10, l, np.array(120.0))
        source = du - u / 120 if (wave, symmetry) == ("P", "sigma") else u
        state += (
            (2 * l + 1)
            * source
            * doubles.hydrogen(10, l, r)[0]
            / r
            * lpmv(int(symmetry == "pi"), l, z / r)
        )
    shown = np.isfinite(result.values)
    expected = state[shown] ** 2 * result.values[shown].sum() / (state[shown] ** 2).sum()
    assert abs(result.values[shown] - expected).max() < 0.02 * expected.max()
    assert not shown.all()


def test_a_branch_is_not_certified_across_a_wave_that_wakes_up():
    waves = {
        "S": {"numerator": [-1], "denominator": [0, 10**7]},  # Silent for imaginary k.
        "P": {"numerator": [1], "denominator": [900], "k_min": "0.01"},
    }
    problem, R = glft.Problem(quantum_defects=["0.5"], phase_shifts=waves), Fraction("112.5")
    p_only, tiny = problem.replace(phase_shifts={"P": waves["P"]}), Fraction(1, 10**12)
    for _ in range(12):  # Move R until the root lies just beyond k = 0.
        upper = short(glft.roots(p_only, R, nu="7.4:7.6", digits=20)[0].nu.midpoint + tiny, 20)
        R = 2 * upper**2 + tiny
    (root,), _ = Spectrum(problem, read_settings(problem, nu=("7.4", upper)), R).locate()
    assert branch(root, 100, reach=tiny**2).slope.is_finite()
    assert not branch(root, 100, reach=1000 * tiny).slope.is_finite()
