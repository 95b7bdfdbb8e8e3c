"""`compare` with spins, with several perturbers, and against a pseudopotential method."""

import json
from math import radians
from pathlib import Path

import numpy as np
import pytest

import glft_ref as glft

MHZ = 6.5796839204999e9
TERMS = {"1S0": 7, "3S1": -3, "1P1": 0.9, "3P0": 0.2, "3P1": -0.3, "3P2": 0.5}
SPINS = glft.Problem(
    quantum_defects=["3.13", {"1/2": "2.65", "3/2": "2.64"}],
    nuclear_spin="3/2",
    hyperfine_mhz=30000,
    phase_shifts={name: {"numerator": [x]} for name, x in TERMS.items()},
)
PLAIN = glft.Problem(
    quantum_defects=["3.13"],
    polarizability=300,
    phase_shifts={"S": {"numerator": [-3]}, "P": {"numerator": ["0.3"]}},
)
P_STATES = {"nu": "5.3:5.4", "jobs": 1}
WINDOW = {"nu": "5.8:6.1", "jobs": 1}
BENT = {"shape": "bent", "distances": "40,45"}
FIXED = "--position 0,0,40 --position=-30,10,35"


def pairs(problem, R, quantity="nu", **options):
    points = glft.curves(problem, R, **options)
    return [
        (point.R, str(getattr(root, quantity)))
        for point in points
        for root in point.perturbed
        for _ in range(root.multiplicity)
    ]


@pytest.mark.slow
def test_spins_pass_and_their_zero_is_found():
    rows = pairs(SPINS, "35,40", "shift", zero="8p3/2,F=1", **P_STATES)
    table = {"rows": rows, "unit": "GHz"}
    assert glft.compare(SPINS, table, zero="8p3/2,F=1", digits=14, complete=True, **P_STATES).passed
    cause = glft.compare(SPINS, table, zero="8p3/2", **P_STATES).cause
    assert "(--zero 8p3/2,F=1)" in cause


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({}, {"omega": "3/2"}, "(--omega 3/2)"),
        (
            {"quantum_defects": ["3.13", {"1/2": "2.64", "3/2": "2.65"}]},
            {},
            "p1/2 and p3/2 exchanged",
        ),
        (
            {"phase_shifts": dict(SPINS.phase_shifts) | {"3P1": None}},
            {},
            "without phase_shifts.3P1",
        ),
    ],
)
def test_faults_with_spins_are_named(changes, options, cause):
    table = pairs(SPINS.replace(**changes), "35,40", **P_STATES, **options)
    assert cause in glft.compare(SPINS, table, digits=12, **P_STATES).cause


@pytest.mark.slow
def test_noise_with_spins_has_no_cause():
    noise = np.random.default_rng(0)
    table = [(R, float(x) + 1e-6 * noise.normal()) for R, x in pairs(SPINS, "35,40", **P_STATES)]
    result = glft.compare(SPINS, table, **P_STATES)
    assert (result.passed, result.cause) == (False, None)


@pytest.mark.slow
def test_along_an_angle_in_degrees_or_radians():
    table = pairs(PLAIN, None, angle="70,110", **BENT, **WINDOW)
    assert glft.compare(PLAIN, table, digits=13, complete=True, **BENT, **WINDOW).passed
    wrong = [(radians(x), nu) for x, nu in table]
    assert "(--r-unit radians)" in glft.compare(PLAIN, wrong, **BENT, **WINDOW).cause


@pytest.mark.slow
def test_the_ion_atom_term_is_summed_over_the_perturbers():
    options = {"shape": "linear", "distances": 70, "moving": 1, "zero": 6, **WINDOW}
    rows = pairs(PLAIN, "50,60", "shift", polarization=True, **options)
    cause = glft.compare(PLAIN, {"rows": rows, "unit": "GHz"}, **options).cause
    assert "includes -α/2R⁴ with α = 300 " in cause


@pytest.mark.parametrize(
    ("made", "place"),
    [
        (f"roots {FIXED}", FIXED),
        (f"curves {FIXED} --jobs 1", FIXED),
        ("curves --shape bent --R 40 --angle 70,110 --jobs 1", "--shape bent --distances 40"),
        ("curves --shape linear --R 40,45 --jobs 1", "--shape linear"),
    ],
)
def test_our_own_tables_pass(made, place, glft_command):
    Path("p.json").write_text(json.dumps(PLAIN.to_dict()))
    assert glft_command(f"{made} p.json --nu 5.8:5.9 -o t.csv").exit_code == 0
    line = f"compare p.json t.csv {place} --nu 5.8:5.9 --digits 13 --complete --jobs 1 -o c.json"
    assert glft_command(line).exit_code == 0
    assert glft.rerun("c.json", jobs=1).passed


def test_one_geometry_with_every_state_of_a_manifold():
    problem = PLAIN.replace(phase_shifts={"S": {"numerator": [-3]}})
    options = {"positions": [(0, 0, 40), (-30, 10, 35)], "nu": "5.8:6.1"}
    nus = [float(x.nu) for x in glft.roots(problem, **options) for _ in range(x.multiplicity)]
    assert len(nus) == 36
    assert glft.assert_agrees(lambda _: nus, problem, digits=13, complete=True, jobs=1, **options)
    assert len(glft.compare(problem, [*nus, "6"], jobs=1, **options).spurious) == 1


def test_an_unmoved_level_at_an_irrational_nu_has_no_shift_to_judge():
    problem = PLAIN.replace(quantum_defects=[0, ["0.5", "0.3"]])
    options = {"positions": [(0, 0, 40)], "nu": "5.4:5.6"}
    problem = problem.replace(phase_shifts={"S": {"numerator": [-3]}})
    nus = [float(x.nu) for x in glft.roots(problem, **options)]
    assert len(nus) == 2
    assert glft.compare(problem, nus, shift_digits=8, jobs=1, **options).passed


@pytest.mark.slow
def test_a_table_of_phases_need_not_reach_the_farthest_R():
    wave = {"model": "table", "quantity": "length", "x": ["0.2", "0.5"], "values": [1, 2]}
    problem = PLAIN.replace(phase_shifts={"S": wave})
    table = pairs(problem, "20,60", **WINDOW)
    assert glft.compare(problem, table, digits=13, **WINDOW).passed
    shifted = [(R, float(nu) * 1.000001) for R, nu in table]
    assert "a scale factor" in glft.compare(problem, shifted, **WINDOW).cause


def test_a_bug_is_told_from_a_method():
    model = {"basis": "4.5:7.5", "k_reference": 6, "nu": "5.8:5.9"}
    options = {"reference": "diagonalization", "zero": "threshold", "jobs": 1, **model}
    (energies,) = glft.diagonalization(SPINS, 40, **model).energies
    exact = [float(x.energy) for x in glft.roots(SPINS, 40, nu="5.8:5.9")]
    errors = np.array([0.1, -0.5, 0.2, 0]) / MHZ
    rows = [(40, x) for x in energies + errors]
    result = glft.compare(SPINS, {"rows": rows, "unit": "hartree"}, **options)
    assert result.passed
    assert "Your code solves its model to 0.5 MHz" in str(result)
    assert float(result.distances.exact.worst) == pytest.approx(
        max(abs(energies - exact)), rel=1e-6
    )
    assert result.distances.exact.worst > 10 * result.distances.table.worst


@pytest.mark.parametrize(
    ("own", "cause"), [({"basis": "4.5:8.5"}, "--basis 4.5:8.5"), ({"k_reference": 7}, "nce 7")]
)
def test_another_basis_or_k_is_named(own, cause):
    problem = PLAIN.replace(phase_shifts={"S": {"numerator": [-3, 5]}})
    model = {"basis": "4.5:7.5", "k_reference": 6, "nu": "5.8:6.1"}
    table = glft.diagonalization(problem, "35,40,45", **model | own).pairs()
    result = glft.compare(problem, table, reference="diagonalization", digits=12, jobs=1, **model)
    assert cause in result.cause


def test_a_reduced_mass_enlarges_the_atom_of_the_model():
    """Hydrogen's 3s and 3d with the mass μ, by hand, and an S wave with the length 1/3."""
    mu, R = 1 - 5.485799090441e-4, np.array([4.0, 12.0])
    r = mu * R
    density = mu**3 * ((27 - 18 * r + 2 * r * r) * np.exp(-r / 3)) ** 2 / (3 * np.pi * 81**2)
    problem = glft.Problem(quantum_defects=[0, "0.5"], phase_shifts={"S": {"numerator": [-3]}})
    density += mu**3 * 4 * (r * r * np.exp(-r / 3)) ** 2 / (6 * np.pi * 81**2)
    table = {"rows": zip(R, -mu / 18 + 2 * np.pi / 3 * density, strict=True), "unit": "hartree"}
    options = {"nu": "2.9:3.1", "reference": "first-order", "digits": 13, "jobs": 1}
    assert glft.compare(problem, table, mass=1, **options).passed


@pytest.mark.slow
def test_only_roots_that_are_shifted_enough_are_judged():
    table = [*pairs(PLAIN, 40, **WINDOW), (40, "6.0000001")]
    assert not glft.compare(PLAIN, table, **WINDOW).passed
    assert glft.compare(PLAIN, table, least_shift="100 MHz", **WINDOW).passed


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"basis": "5:7"}, "basis"),
        ({"reference": "diagonalization"}, "reference"),
        ({"reference": "numerov"}, "reference"),
        ({"reference": "first-order", "l_max": 9}, "closed_channels, l_max"),
        ({"least_shift": 100}, "least_shift"),
    ],
)
def test_bad_options_name_their_field(options, field):
    with pytest.raises(glft.InputError, match=f"^{field}: "):
        glft.compare(PLAIN, [(40, 6)], **options)
