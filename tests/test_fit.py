"""Fits of phase shifts to measured levels."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from cases import RB
from flint import arb
from scipy.optimize import brentq

import glft_ref as glft
from glft_ref._problem.parameters import parameters
from glft_ref._vibrations import fit as fitting
from glft_ref._vibrations.adjustable import adjustable, adjusted, read_names
from validation import strontium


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
    [("first_order", -13.2), ("glft", -12.65)],
)
@pytest.mark.slow
def test_the_measured_energies_give_the_papers_scattering_length(method, expected):
    data = glft.read_measurements(strontium.MEASURED)
    (value,) = glft.fit(
        strontium.strontium("-13", "9.6"), data, method=method, jobs=1
    ).values.values()
    assert value == pytest.approx(expected, abs=0.1)


def cot(wave, L, k):
    """k^(2L+1) cot δ."""
    n, d = wave.pair(arb(k * k), L)
    return float(n / d)


def tabulated(quantity):
    k, tables = np.linspace(0.0005, 0.12, 240), {}
    for L, name in enumerate("SP"):
        ratio = np.array([cot(getattr(RB.phase_shifts, name), L, x) for x in k])
        values = np.degrees(np.arctan(k ** (2 * L + 1) / ratio)) if quantity else -1 / ratio
        kind = quantity or ("length", "volume")[L]
        tables[name] = {
            "model": "table",
            "quantity": kind,
            "x": k.tolist(),
            "values": values.tolist(),
        }
    return RB.replace(phase_shifts=tables)


@pytest.mark.parametrize("make", [lambda: RB, lambda: tabulated("degrees"), lambda: tabulated("")])
def test_the_scattering_length_and_the_resonance_move_as_asked(make):
    problem = make()
    length, shift = read_names(problem, "a_S,P_shift")
    assert length not in parameters(problem)
    start = adjustable(problem)[length]
    assert start == pytest.approx(-1 / 0.0654898, abs=0.2)
    before, after = problem.phase_shifts, adjusted(problem, {length: -16, shift: 3}).phase_shifts
    for k in (0, 0.02, 0.03):
        change = 1 / cot(before.S, 0, k) - 1 / cot(after.S, 0, k)
        assert change == pytest.approx(-16 - start, abs=1e-4)
    old, new = (brentq(lambda k, x=x: cot(x.P, 1, k), 0.03, 0.08) for x in (before, after))
    assert (new**2 - old**2) / 2 * 27211.386 == pytest.approx(3, abs=0.02)


def changed_by_hand(problem, S, P):
    """a(k) lower by 0.6 bohr, and k³ cot δ higher by 2e-5, with its mean shift in meV."""
    waves, shifts = problem.to_dict()["phase_shifts"], []
    n, d = (np.array(waves[S][key], dtype=float) for key in ("numerator", "denominator"))
    waves[S]["denominator"] = np.polynomial.polynomial.polyadd(d, 0.6 * n).tolist()
    for name in P:
        n, d = (np.array(waves[name][key], dtype=float) for key in ("numerator", "denominator"))
        moved = np.polynomial.polynomial.polyadd(n, 2e-5 * d)
        old, new = (brentq(np.polynomial.Polynomial(x), 0.03, 0.08) for x in (n, moved))
        waves[name]["numerator"] = moved.tolist()
        shifts.append((new**2 - old**2) / 2 * 27211.386)
    return problem.replace(phase_shifts=waves), np.mean(shifts)


@pytest.mark.parametrize(
    ("preset", "S", "P", "options"),
    [
        ("rb", "S", ["P"], {"method": "first_order"}),
        pytest.param("rb", "S", ["P"], {}, marks=pytest.mark.slow),
        pytest.param(
            "rb87", "3S1", ["3P0", "3P1", "3P2"], {"omega": "3/2"}, marks=pytest.mark.slow
        ),
    ],
)
def test_a_fit_recovers_rubidium(preset, S, P, options):
    truth, shift = changed_by_hand(glft.load_problem(preset), S, P)
    data = [(x, 0, glft.levels(truth, x, **options)[0].binding_mhz, 0.001) for x in ("27s", "35s")]
    result = glft.fit(preset, data, vary="a_S,P_shift", jobs=1, **options)
    length, found = result.values.values()
    assert length == pytest.approx(-1 / 0.0654898 - 0.6, abs=0.005)
    assert found == pytest.approx(shift, rel=0.03)
    assert result.converged


def test_a_wrong_name_gets_the_list():
    with pytest.raises(glft.InputError, match=r"vary: .*use a_S, P_shift, S.numerator.0 to"):
        glft.fit("rb", [("35s", 0, "22.5(3)")], vary="a_P")
    with pytest.raises(glft.InputError, match=r"a_singlet, P_shift.*3P2_shift"):
        glft.fit("rb87", [("35s", 0, "22.5(3)")], vary="quantum_defects.0")


def test_a_state_of_the_box_is_never_matched():
    options = {"method": "first_order", "inner_wall": 300, "jobs": 1}
    assert glft.fit("rb", [("35s", 0, 17.7, 0.3)], **options).levels[0].well > 1800
    with pytest.raises(glft.InputError, match="no v = 9 of 35s"):
        glft.fit("rb", [("35s", 9, 1700, 1)], **options)


def test_a_fit_that_fails_says_so_and_exits_1(glft_command, monkeypatch):
    line = "fit sr m.csv --method first_order --jobs 1 -q"
    Path("m.csv").write_text("state,v,energy\n30s,0,170000(1)\n")
    result = glft_command(line)
    assert result.exit_code == 1
    assert "the worst residual" in result.stdout
    assert "did not converge" in result.stdout
    monkeypatch.setattr(fitting, "_MAX_EVALUATIONS", 2)
    Path("m.csv").write_text("state,v,energy\n30s,0,70(1)\n")
    assert glft_command(line).exit_code == 1
    with pytest.raises(glft.CertificationError, match="ran out of steps"):
        glft.fit("sr", glft.read_measurements("m.csv"), method="first_order", jobs=1)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("state,v,energy (MHz)\n35S1/2,0,47.2(2)", ("35s", "47.2", "0.2")),
        ("state,v,energy (GHz),error (kHz)\n35s,0,0.0472(13),", ("35s", "47.2", "1.3")),
        ("state;v;energy\n31D5/2 F=1;0;47,2(1,3)", ("31d5/2,F=1", "47.2", "1.3")),
        ('state,v,energy\n"35S1/2,F=2,triplet",0,47.2 ± 0.2', ("35s,F=2,triplet", "47.2", "0.2")),
        ("30s 0 4.72(2)e1", ("30s", "47.2", "0.2")),
    ],
)
def test_measurements_as_papers_print_them(text, row, tmp_path):
    (tmp_path / "m.csv").write_text(text + "\n", "utf-8")
    assert glft.read_measurements(tmp_path / "m.csv") == ((row[0], 0, *map(Fraction, row[1:])),)


@pytest.mark.parametrize(
    "row", ["Total,0,47.2,0.2", "30s,0,-47.2,0.2", "30s,0,47.2,0", "30s,0.5,47.2,0.2"]
)
def test_a_doubtful_measurement_names_its_line(row, tmp_path):
    (tmp_path / "m.csv").write_text(f"state,v,energy,error\n29s,0,59.1,0.2\n{row}\n")
    with pytest.raises(glft.InputError, match="line 3"):
        glft.read_measurements(tmp_path / "m.csv")
