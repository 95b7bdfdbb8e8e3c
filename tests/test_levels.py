"""Vibrational levels."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from box import box_energies
from cases import RB, SR
from scipy.integrate import trapezoid
from scipy.special import ai_zeros

import glft_ref as glft
from glft_ref._problem.problem import as_problem
from glft_ref._vibrations.anchor import certified_root
from glft_ref._vibrations.potential import Potential, potential
from glft_ref._vibrations.request import MHZ, read_request
from validation import strontium


def test_the_box_solves_an_oscillator_and_a_kink():
    box = box_energies(lambda x: (x - 20) ** 2 / 2, 1, 10, 30, 120, 4)
    assert box == pytest.approx([0.5, 1.5, 2.5, 3.5], abs=1e-10)
    zeros, turns, *_ = ai_zeros(1)
    kinked = box_energies(lambda x: abs(x - 19.3), 0.5, 5, 35, 400, 2)
    assert kinked == pytest.approx([-turns[0], -zeros[0]], abs=1e-7)


@pytest.mark.parametrize("name", strontium.MODELS)
def test_the_papers_models_match_a_separate_calculation(name):
    levels = strontium.model_levels(name, jobs=1)
    assert [x.binding_mhz for x in levels[:5]] == pytest.approx(strontium.SEPARATE[name], abs=0.02)
    assert all(x.error_mhz < 1e-3 and not x.depends_on_walls for x in levels[:5])
    assert trapezoid(levels.waves[0] ** 2, levels.R) == pytest.approx(1)


def test_the_preset_gives_the_measured_30s_level(glft_command):
    levels = json.loads(glft_command("levels sr --state 30s --format json --jobs 1").stdout)[
        "levels"
    ]
    assert float(levels[0]["binding_mhz"]) == pytest.approx(47.2, rel=0.01)


def test_levels_that_feel_a_wall_are_flagged_with_a_fair_error():
    free, walled = (glft.levels(SR, "30s", method="first_order", inner_wall=x) for x in (200, 900))
    assert walled[0].binding_mhz == pytest.approx(free[0].binding_mhz, abs=1e-3)
    assert [x.depends_on_walls for x in (walled[0], walled[-1])] == [False, True]
    heavier = glft.levels(SR, "30s", method="first_order", isotopes="88Sr")
    assert heavier[0].binding_mhz > free[0].binding_mhz + 0.1


def test_levels_in_a_trilobite_well_are_nearly_harmonic():
    window = {"nu": "29.94:29.957", "zero": 30, "jobs": 1}
    (well,) = glft.wells(RB, "1200:1290", unit="MHz", **window)
    levels = glft.levels(
        RB, "trilobite", inner_wall=1180, outer_wall=1305, isotopes="87Rb", **window
    )
    quantum = np.sqrt(float(well.curvature) / (86.909 / 2 * 1822.888)) * 6.579684e9
    assert -levels[0].binding_mhz - float(well.shift) == pytest.approx(quantum / 2, rel=0.06)


@pytest.fixture(scope="module")
def rb35s():
    return glft.levels("rb", "35s")


def names(levels):
    return {(x.well, x.v): x for x in levels if x.v is not None}


def test_rb_35s_begins_with_the_ground_level_of_its_outer_well(rb35s):
    ground = rb35s[0]
    # Between hard walls, on a curve of certified roots, this level is at 22.714 MHz.
    assert (ground.v, ground.binding_mhz) == (0, pytest.approx(22.714, abs=1e-3))
    (well,) = glft.wells("rb", "1850:1950", nu="31.8:31.9", polarization=True, jobs=1)
    assert ground.well == round(float(well.R))
    assert ground.mean_R == pytest.approx(ground.well, rel=0.01)
    rigid = 6.579684e9 / (86.909 * 1822.888 * ground.mean_R**2)
    assert ground.rotational_constant_mhz == pytest.approx(rigid, rel=0.01)
    assert len(names(rb35s)) == len(rb35s)
    assert rb35s.mean(rb35s.R)[0] == pytest.approx(ground.mean_R)


def test_a_level_held_by_quantum_reflection_agrees_with_stabilization(rb35s):
    """As a hard wall in the plunge moves by half a wave, a level sweeps out E + (Γ/2) tan φ."""
    level, curve, mass = rb35s[1], rb35s.curve.function, rb35s.molecule.mass
    assert -level.binding_mhz > curve(np.linspace(800, 1650, 2000)).max() * MHZ
    half_wave = np.pi / np.sqrt(2 * mass * (-level.binding_mhz / MHZ - curve(850)))
    found = []
    for wall in 850 + half_wave * np.linspace(-0.5, 0.5, 16, endpoint=False):
        energies = -MHZ * box_energies(curve, mass, wall, 2500, 420, 40)
        found.append(energies[abs(energies - level.binding_mhz).argmin()])
    low, middle, high = np.quantile(found, [0.25, 0.5, 0.75], method="hazen")
    assert middle == pytest.approx(level.binding_mhz, abs=level.width_mhz / 10)
    assert high - low == pytest.approx(level.width_mhz, rel=0.15)
    assert level.lifetime_us * 2 * np.pi * level.width_mhz == pytest.approx(1)


@pytest.mark.parametrize(
    "options",
    [
        {"inner_wall": 300},
        {"inner_wall": 1500, "outer_wall": 2600},
        pytest.param({"nu": "31.86:31.9"}, marks=pytest.mark.slow),
    ],
)
def test_v_depends_on_neither_walls_nor_window(rb35s, options):
    levels, free = glft.levels("rb", "35s", **options), names(rb35s)
    assert levels[0].binding_mhz == pytest.approx(rb35s[0].binding_mhz, abs=1e-3)
    assert (levels[0].v, levels[1].v) == (0, 1)
    for name, x in names(levels).items():
        assert x.binding_mhz == pytest.approx(free[name].binding_mhz, abs=x.error_mhz + 0.7)
    if options.get("inner_wall") == 300:
        assert max(levels, key=lambda x: x.binding_mhz).v is None
        assert max(x.width_mhz for x in levels) == 0


def test_strontium_keeps_one_ladder_and_a_well_has_its_own():
    whole, outer = (glft.levels(SR, "30s", method="first_order", well=x) for x in (None, "outer"))
    assert [x.v for x in whole] == list(range(len(whole)))
    own = [x.binding_mhz for x in whole if x.well == whole[0].well]
    assert 1 < len(own) < len(whole)
    assert [(x.v, x.binding_mhz) for x in outer] == list(enumerate(own))


def test_the_table_the_file_and_the_plot(glft_command):
    line = "levels rb --state 35S1/2 --method first_order --unit kHz --well 1900 -o a.json -q"
    assert glft_command(line).exit_code == 0
    stored, again = json.loads(Path("a.json").read_text()), glft.rerun("a.json")
    assert again.to_dict() == stored
    first = stored["levels"][0]
    assert float(first["binding_kHz"]) == pytest.approx(1000 * float(first["binding_mhz"]))
    assert {x.well for x in again} == {first["well"]}
    assert "width_kHz" in again.table().columns
    low, high = glft.plot(again).axes[0].get_ylim()
    assert -2e3 * again[0].binding_mhz < low < -1e3 * again[0].binding_mhz < 0 < high


def test_an_empty_list_says_why():
    levels = glft.levels("sr", "30p", symmetry="pi", method="first_order", polarization=False)
    assert not len(levels)
    assert "No levels: the curve has no well" in str(levels)
    assert "No levels" in glft.plot(levels).axes[0].get_title()
    light = glft.levels("sr", "60s", method="first_order", isotopes="0.01")
    assert "too shallow" in light.to_dict()["reason"]


def test_a_trilobite_is_followed_through_the_crossings_that_the_nuclei_jump():
    levels = glft.levels("rb", "trilobite", n=25)
    jumps = [x for x in levels.curve.passages if x.diabatic]
    assert "Diabatically" in str(levels)
    jump = min(jumps, key=lambda x: abs(x.R - levels[0].well))
    nu = np.interp(jump.R, levels.curve.R, levels.curve.nu)
    window = {"nu": f"{nu - 0.01:.3f}:{nu + 0.01:.3f}", "jobs": 1}
    (crossing,) = glft.crossings(
        "rb", f"{jump.R - 4:.0f}:{jump.R + 4:.0f}", unit="hartree", **window
    )
    assert jump.gap == pytest.approx(float(crossing.gap), rel=0.05)
    for R in (round(jump.R + x * jump.width) for x in (-5, 5)):
        own = np.interp(R, levels.curve.R, levels.curve.nu)
        states = glft.states("rb", R, nu="24.8:25.1")
        assert min(states, key=lambda x: abs(float(x.root.nu) - own)).label == "trilobite"
    heavy = 87 * (2 / np.log(jump.probability)) ** 2  # Slow enough for a chance of 1/e².
    slow = potential(read_request(levels.problem, "trilobite", n=25, isotopes=f"{heavy:.0f}"))
    assert not any(x.diabatic for x in slow.passages if abs(x.R - jump.R) < 1)
    low, high = glft.plot(levels).axes[0].get_ylim()
    assert low < -levels[0].binding_mhz < high < low / 2


D_WAVE = {"D": {"model": "polarization", "polarizability": 319}}


@pytest.mark.parametrize(
    ("problem", "state", "options"),
    [
        (RB, "20d", {"symmetry": "pi"}),
        (RB.replace(phase_shifts=dict(RB.phase_shifts) | D_WAVE), "22p", {}),
        pytest.param("rb85", "24d5/2,F=2", {"omega": "5/2"}, marks=pytest.mark.slow),
        pytest.param("rb87", "trilobite,F=1", {"n": 20}, marks=pytest.mark.slow),
    ],
)
def test_the_samples_of_a_curve_are_roots(problem, state, options):
    request = read_request(as_problem(problem), state, isotopes="87Rb", **options)
    curve = potential(request)
    for i in np.linspace(0, len(curve.R) - 1, 4, dtype=int):
        root = certified_root(request, curve.R[i], curve.nu[i])
        assert float(root.nu) == pytest.approx(curve.nu[i], abs=1e-8)


def test_with_spins_the_stretched_state_is_nearly_the_spin_free_one(rb35s):
    levels = glft.levels("rb87", "35s", omega="5/2")
    assert levels.curve.anchor.label == "35s,F=2,triplet"
    # Only the splitting of ³P, and the threshold from which k is counted, part the two.
    assert levels[0].binding_mhz == pytest.approx(rb35s[0].binding_mhz, rel=0.03)
    assert (levels[0].v, levels[0].error_mhz < 1e-3) == (0, True)


@pytest.mark.slow
def test_curves_that_share_a_name_can_be_chosen():
    triplet, mixed = (glft.levels("rb87", "35s,F=2", curve=i) for i in (0, 1))
    assert mixed.curve.anchor.label == "35s,F=2,mixed"
    assert 0 < mixed[0].binding_mhz < triplet[0].binding_mhz / 2
    assert glft.levels("rb87", "35s F=2 mixed")[0].binding_mhz == mixed[0].binding_mhz


@pytest.mark.slow
def test_first_order_with_spins():
    options = {"method": "first_order", "well": "outer"}
    with_spins = glft.levels("rb87", "35s,F=2", omega="5/2", **options)
    without = glft.levels("rb", "35s", **options)
    assert with_spins[0].binding_mhz == pytest.approx(without[0].binding_mhz, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("n", [12, 25, 60])
@pytest.mark.parametrize("state", ["s", "p", "d", "trilobite", "butterfly"])
def test_the_defaults_give_levels_of_the_molecule(state, n):
    levels = glft.levels("rb", state, n=n) if state[1:] else glft.levels("rb", f"{n}{state}")
    assert len(names(levels)) == len(levels) > 0
    assert levels[0].v == 0
    assert levels[0].error_mhz < 0.01 * levels[0].binding_mhz


def certified_bottom(levels):
    """The binding in MHz of the lowest certified trilobite in the first level's well."""
    n, options = levels.molecule.n, {"unit": "MHz", "polarization": True, "state": "trilobite"}
    roots = glft.roots(levels.problem, levels[0].well, nu=(n - 0.1, n), zero=n, **options)
    return -float(roots[0].shift)


@pytest.mark.parametrize(
    ("problem", "n"),
    [
        ("rb", 14),  # States of the plunge leave only rounding noise in the well.
        (glft.Problem(atom="H", perturber="Rb"), 25),
        pytest.param("rb87", 12, marks=pytest.mark.slow),  # A singlet butterfly lies below it.
        pytest.param("rb87", 25, marks=pytest.mark.slow),
    ],
)
def test_the_ground_level_of_a_trilobite_lies_just_above_its_lowest_root(problem, n):
    levels = glft.levels(problem, "trilobite", n=n)
    assert levels[0].v == 0
    assert 0.94 < levels[0].binding_mhz / certified_bottom(levels) < 1
    assert max(x.error_mhz / abs(x.binding_mhz) for x in levels) < 0.01


@pytest.mark.parametrize(
    ("state", "R", "nu"),
    [("trilobite", "225:240", "11.955:11.966"), ("butterfly", "130:145", "11.2:11.3")],
)
def test_at_low_n_the_deepest_well_is_found_among_many_crossings(state, R, nu):
    """In Cs the trilobite's well is mostly of 12f."""
    caesium = glft.Problem(atom="Cs", perturber="Rb")
    (well,) = glft.wells(caesium, R, nu=nu, zero=12, polarization=True, digits=5, jobs=1)
    level = glft.levels(caesium, state, n=12)[0]
    assert level.well == pytest.approx(float(well.R), abs=1)
    assert 0.97 < level.binding_mhz / -float(1000 * well.shift) < 1


@pytest.mark.parametrize("at", ["203.7", "203.84", "204"])
def test_a_curve_that_starts_in_a_crossing_jumps_once(at):
    """At n = 12 the trilobite crosses 12g at R = 203.85, within a width of 0.27."""
    curve = potential(read_request(as_problem("rb"), "trilobite", n=12, at=at))
    assert len([x for x in curve.passages if x.diabatic and abs(x.R - 203.85) < 1]) == 1
    assert np.interp([180, 229], curve.R, curve.nu) == pytest.approx([12.02, 11.973], abs=2e-3)


@pytest.mark.slow
def test_a_bundle_of_spin_states_is_crossed_at_once():
    curve = potential(read_request(as_problem("rb87"), "trilobite", n=12, at=202))
    assert np.interp(203.5, curve.R, curve.nu) < 11.9965  # The bundle stays at 11.99667.


def test_the_spline_does_not_swing_at_a_fold():
    R = np.sort([*np.linspace(100, 200, 101), 150.0001])
    step = Potential(R, 1.0 * (R > 150), R, 0).function(np.linspace(100, 200, 997))
    assert abs(step - step.round()).max() < 1e-9


def test_an_outer_well_may_be_deep_in_nu():
    """That of Li 12p lies 0.06 below the atom, where at high n the curve would be plunging."""
    level = glft.levels(glft.Problem(atom="Li", perturber="Rb"), "12p")[0]
    assert (level.v, 240 < level.well < 270) == (0, True)


@pytest.mark.parametrize(
    ("problem", "state", "n", "reason"),
    [
        ("sr", "butterfly", 25, "it only rises inwards"),
        (glft.Problem(atom="Sr-singlet", perturber="Sr"), "25p", None, "too shallow"),
    ],
)
def test_no_level_comes_from_the_tail_of_the_polarization_or_the_box(problem, state, n, reason):
    levels = glft.levels(problem, state, n=n, symmetry="pi")
    assert not len(levels)
    assert reason in levels.reason


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("rb --state 35s --position 0,0,900", "several perturbers"),
        ("rb --state 35s --well middle", "well: must be outer"),
        ("rb --state 35s --inner-wall 20", "inner_wall: .* move the wall"),
        ("rb --state 35s --n 30", "leave the window out"),
        ("rb --state 35s,F=2", "no spins"),
        ("rb --state 35s --curve 1", "curve: must be below 1"),
        ("rb87 --state 35d", "say which j"),
        ("rb --state trilobite --n 30 --symmetry pi", "use butterfly"),
        ("sr --state 12s", "state: .* raise n "),
    ],
)
def test_a_bad_request_names_its_remedy(glft_command, options, message):
    result = glft_command(f"levels {options} -q")
    assert result.exit_code == 2
    assert re.search(message, result.stderr)


def test_a_levels_dipole_is_the_mean_of_the_certified_ones():
    levels = glft.levels("sr", "30s", inner_wall=1150, outer_wall=1410)
    nodes, weights = np.polynomial.legendre.leggauss(20)
    places = 1280 + 130 * nodes
    states = (glft.states("sr", round(R, 3), nu="26.6:26.7", digits=4)[0] for R in places)
    density = np.interp(places, levels.R, levels.waves[0] ** 2)
    mean = np.average([float(x.dipole) for x in states], weights=weights * density)
    debye, error = levels.dipoles[0]
    assert abs(debye - mean) < error < 0.03 * abs(mean)
    assert float(levels.to_dict()["levels"][0]["dipole_debye"]) == pytest.approx(debye, abs=error)
