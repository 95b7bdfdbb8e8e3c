"""Vibrational levels, fits, and the pseudopotential methods."""

import json
from pathlib import Path

import numpy as np
import pytest
from cases import RB, SR
from scipy.integrate import trapezoid
from scipy.special import ai_zeros

import glft_ref as glft
from glft_ref._numerics.box import Box
from validation import strontium


def test_the_box_solves_an_oscillator_and_a_kink():
    box = Box.solve(lambda x: (x - 20) ** 2 / 2, 1, 10, 30, 120, 4)
    assert box.energies == pytest.approx([0.5, 1.5, 2.5, 3.5], abs=1e-10)
    assert abs(box.first_moments()[0]) == pytest.approx(20 * (4 * np.pi) ** 0.25)
    zeros, turns, *_ = ai_zeros(1)
    kinked = Box.solve(lambda x: abs(x - 19.3), 0.5, 5, 35, 400, 2)
    assert kinked.energies == pytest.approx([-turns[0], -zeros[0]], abs=1e-7)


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


def test_a_fit_recovers_known_parameters():
    truth = strontium.strontium("-12.9", "9.1")
    data = [
        (state, x.v, x.binding_mhz, 0.05)
        for state in ("30s", "34s")
        for x in glft.levels(truth, state, method="first_order")[:5]
    ]
    result = glft.fit("sr", data, vary="a_S,a_P", method="first_order", jobs=1)
    assert list(result.values.values()) == pytest.approx([-12.9, 9.1], abs=2e-3)
    assert result.warnings == []
    # One standard deviation, with the other parameter held, raises χ² by 1/(1 - ρ²).
    sigma, rho = next(iter(result.uncertainties.values())), result.correlations[0, 1]
    moved = strontium.strontium(-12.9 + sigma, "9.1")
    model = [
        x.binding_mhz
        for state in ("30s", "34s")
        for x in glft.levels(moved, state, method="first_order")[:5]
    ]
    chi_squared = sum(((x - row[2]) / 0.05) ** 2 for x, row in zip(model, data, strict=True))
    assert chi_squared == pytest.approx(1 / (1 - rho**2), rel=0.02)


def test_a_fit_warns_when_the_data_do_not_fix_a_parameter(glft_command):
    Path("m.csv").write_text("State;v;E (GHz);error (MHz)\n30s;0;0,0472;0,2\n31s;0;;\n")
    result = glft_command(
        "fit sr m.csv --vary a_S,a_P --method first_order --jobs 1 -o f.json -o f.png"
    )
    assert result.exit_code == 0
    assert "do not fix phase_shifts.P.scattering_length" in result.stdout
    assert glft.rerun("f.json", jobs=1).measurements[0].binding_mhz * 10 == 472


@pytest.mark.parametrize(
    ("method", "expected"),
    [("first_order", -13.2), pytest.param("glft", -12.65, marks=pytest.mark.slow)],
)
def test_the_measured_energies_give_the_papers_scattering_length(method, expected):
    data = glft.read_measurements(strontium.MEASURED)
    (value,) = glft.fit(
        strontium.strontium("-13", "9.6"), data, method=method, jobs=1
    ).values.values()
    assert value == pytest.approx(expected, abs=0.1)


def test_diagonalization_in_one_manifold_is_first_order_theory():
    hydrogen = RB.replace(atom="H")
    (one,), (other,) = (
        x.energies
        for x in (
            glft.diagonalization(hydrogen, 150, n=10, below=0, above=0),
            glft.first_order(hydrogen, 150, n=10),
        )
    )
    assert one == pytest.approx(other, abs=1e-16)


@pytest.mark.parametrize("symmetry", ["sigma", "pi"])
def test_diagonalization_approaches_the_glft_for_weak_scattering(symmetry):
    options, digits = {"nu": "9.2:10.2", "symmetry": symmetry}, []
    for scale in (1, 10):  # Any weaker, and the difference sinks below the last bit of a double.
        waves = {"S": {"numerator": [30 * scale]}, "P": {"numerator": [0.3 * scale]}}
        weak = RB.replace(phase_shifts=waves)
        pairs = glft.diagonalization(weak, 120, **options).pairs()
        result = glft.compare(weak, pairs, digits=1, complete=True, **options)
        assert (result.missing, result.spurious) == ((), ())
        digits.append(result.digits("shift"))
    # The two differ at second order, so a tenth of the strength gives one more digit of the shift.
    assert digits[0] > 3
    assert digits[1] - digits[0] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    "row", ["Total,0,47.2,0.2", "30s,0,-47.2,0.2", "30s,0,47.2,0", "30s,0.5,47.2,0.2"]
)
def test_a_doubtful_measurement_names_its_line(row, tmp_path):
    (tmp_path / "m.csv").write_text(f"state,v,energy,error\n29s,0,59.1,0.2\n{row}\n")
    with pytest.raises(glft.InputError, match="line 3"):
        glft.read_measurements(tmp_path / "m.csv")
