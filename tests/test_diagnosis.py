"""Each planted fault is named, alone and with noise, and its remedy works. Noise gets no cause."""

import re
import shlex
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from cases import RB

import glft_ref as glft
from glft_ref._checking import compare as comparing

GHZ = 6579683.9204999
GRID = 96, 120, 144
WINDOW = "9.2:9.99"
MASS = 1 - 5.485799090441e-4 / 86.909180529
ZERO = -GHZ / 200


@cache
def shifts(problem=RB, symmetry="sigma"):
    """Rows of R and the shift from n = 10 in GHz."""
    points = glft.curves(problem, GRID, nu=WINDOW, zero=10, symmetry=symmetry, digits=17, jobs=1)
    return np.array([(float(p.R), float(x.shift)) for p in points for x in p.perturbed])


def changed(change):
    R, E = shifts().T
    return np.column_stack([R, change(R, E)])


def table(rows, unit="GHz"):
    return {"rows": rows.tolist(), "unit": unit, "zero": "10"}


def compare(rows, **options):
    return glft.compare(RB, table(rows), jobs=1, **options)


# The rows, the words of the cause, and noise in GHz that is far below the fault's effect.
FAULTS = {
    "unit": (lambda: changed(lambda R, E: E / 1000), "in THz, not GHz", 1e-5),
    "sign": (lambda: changed(lambda R, E: -E), "a flipped sign", 1e-2),
    "zero": (lambda: changed(lambda R, E: E + 3), "off by +3", 1e-4),
    "mass": (lambda: changed(lambda R, E: E * MASS), "reduced mass of 87Rb", 1e-6),
    "total mass": (lambda: changed(lambda R, E: (E + ZERO) * MASS - ZERO), "total energies", 1e-5),
    "constant": (lambda: changed(lambda R, E: E * 6.58e6 / GHZ), "6.58e6 GHz", 1e-4),
    "scale": (lambda: changed(lambda R, E: E * 1.0123), "are 1.0123 times", 1e-3),
    "ion": (lambda: changed(lambda R, E: E - 160 / R**4 * GHZ), "α = 320", 1e-4),
    "symmetry": (lambda: shifts(symmetry="pi"), "the roots of pi", 1e-2),
    "defect": (
        lambda: shifts(RB.replace(quantum_defects=RB.quantum_defects[:3])),
        "f defect",
        1e-2,
    ),
    "wave": (
        lambda: shifts(RB.replace(phase_shifts={"S": RB.phase_shifts.S})),
        "a missing wave",
        1e-2,
    ),
}
QUICK = ("unit", "sign", "mass", "defect")


@pytest.mark.parametrize("noisy", [False, True], ids=["alone", "noisy"])
@pytest.mark.parametrize(
    "fault", [pytest.param(x, marks=[pytest.mark.slow] * (x not in QUICK)) for x in FAULTS]
)
def test_a_planted_fault_is_named_with_the_digits_that_remain(fault, noisy):
    make, words, size = FAULTS[fault]
    rows = make().copy()
    noise = noisy * size * np.random.default_rng(5).uniform(-1, 1, len(rows))
    rows[:, 1] += noise
    cause = compare(rows).cause
    assert words in cause
    digits = float(re.search(r"agrees to ([\d.]+) digits", cause)[1])
    if noisy:
        largest = abs(noise).max() * (1000 if fault == "unit" else 1)
        assert digits == pytest.approx(np.log10(-ZERO / largest), abs=0.5)
        return
    assert digits > 14
    if flags := re.search(r"\((--[^)]*)\)", cause):
        words = shlex.split(flags[1].replace("=", " "))
        options = {key[2:]: value for key, value in zip(words[::2], words[1::2], strict=True)}
        source = table(rows, options.pop("unit", "GHz"))
        assert glft.compare(RB, source, digits=14, jobs=1, **options).passed


AMPLITUDE = (
    "9.35375192805970918101364556 9.65202718148962382537304969 9.86830264338791697443360854 "
    "9.97861302118185949201122815 9.99397262617311591738406765 9.99999883033056282905266016"
)
"""The roots at R = 230 under the rule "amplitude" for the P wave, from a separate program."""


@pytest.mark.parametrize("noise", [0, pytest.param(1e-9, marks=pytest.mark.slow)])
def test_the_rule_for_imaginary_k_is_named(noise):
    rows = [(230, float(nu) + noise * (-1) ** i) for i, nu in enumerate(AMPLITUDE.split())]
    cause = glft.compare(RB, rows, jobs=1).cause
    assert 'imaginary_k = "amplitude" in [phase_shifts.P];' in cause


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(x, marks=pytest.mark.slow) for x in range(1, 16))]
)
def test_noise_gets_no_cause(seed):
    random = np.random.default_rng(seed)
    rows = random.permutation(shifts())[: 3 + seed % 4 * 3]
    rows[:, 1] += random.normal(0, 10.0 ** (seed % 5 - 2), len(rows))
    result = compare(rows)
    assert (result.passed, result.cause) == (False, None)


@pytest.mark.slow
def test_one_large_error_is_no_trend():
    rows = shifts()[[0, 3, 4, 8, 9, 12, 13]]
    rows[:, 1] *= 1 + 1e-4 * np.array([1, -0.5, 0.7, -0.2, 0.4, -0.6, 0.1])
    assert compare(rows).cause is None


def test_a_cause_must_explain_every_value():
    rows = changed(lambda R, E: E + 0.05)[:5]
    rows[0, 1] -= 0.35
    assert compare(rows).cause is None


@pytest.mark.parametrize("window", [{}, {"n": 10}])
def test_a_wrong_unit_is_named_without_a_sweep_of_the_wrong_range(window, monkeypatch):
    rows, windows, certain = changed(lambda R, E: E * 1000), [], comparing.Runner.certain

    def spy(self, jobs):
        windows.extend(job.settings.nu[1] - job.settings.nu[0] for job in jobs)
        return certain(self, jobs)

    monkeypatch.setattr(comparing.Runner, "certain", spy)
    result = compare(rows, **window)
    assert not result.passed
    assert "in MHz, not GHz" in result.cause
    assert max(windows) < 1.2


def test_values_that_a_wrong_unit_shrinks_onto_the_manifold_do_not_pass():
    result = compare(changed(lambda R, E: E / GHZ), n=10)
    assert not result.passed
    assert "in hartree, not GHz" in result.cause


def test_rydberg_is_named_without_a_window():
    rows = changed(lambda R, E: 2 * (E + ZERO) / GHZ).tolist()
    assert "in rydberg" in glft.compare(RB, {"rows": rows, "unit": "hartree"}, jobs=1).cause
    assert glft.compare(RB, {"rows": rows, "unit": "Ry"}, digits=14, jobs=1).passed


def test_an_R_read_far_too_large_is_named():
    result = glft.compare(RB, table(shifts()) | {"r_unit": "nm"}, jobs=1)
    assert not result.passed
    assert "R is in bohr, not nm" in result.cause


@pytest.mark.parametrize(
    ("R", "remedy"), [("37.04240473808", "--r-unit nm"), (700**0.5, "sqrt-bohr"), (3, "--r-column")]
)
def test_a_misread_R_is_not_told_to_grow(R, remedy, glft_command):
    Path("c.dat").write_text(f"{R} -32.0275944771 -6.3088600846\n")
    result = glft_command("compare rb c.dat --unit GHz --n 30 --jobs 1")
    assert result.exit_code == 2
    assert all(words in result.stderr for words in (remedy, "c.dat", "bohr (assumed)"))
    assert "larger R" not in result.stderr


@pytest.mark.parametrize(
    ("zero", "above"),
    [
        ("-0.005", 0),
        (ZERO + 7, 7),
        (f"{(ZERO + 7) / 1000} THz", 7),
        ("10-250MHz", -0.25),
        ("9.5", -GHZ / 2 / 9.5**2 - ZERO),
        (0, -ZERO),
    ],
)
def test_a_number_as_the_zero(zero, above, tmp_path):
    result = compare(changed(lambda R, E: E - above)[:2], zero=zero, digits=13)
    assert result.passed
    glft.save(result, tmp_path / "r.json")
    assert str(glft.rerun(tmp_path / "r.json")) == str(result)


def test_the_mass_may_be_an_isotope_or_a_number():
    rows = changed(lambda R, E: -E * MASS)[:2]
    for mass in ("Rb87", Fraction("86.909180529")):
        assert compare(rows, mass=mass, scale=-1, digits=14).passed


@pytest.mark.parametrize(
    "options", [{"scale": 0}, {"scale": "x"}, {"mass": "Rb"}, {"mass": -1}, {"zero": "30+1furlong"}]
)
def test_bad_allowances_name_their_field(options):
    with pytest.raises(glft.InputError, match=f"^{next(iter(options))}:"):
        compare(shifts(), **options)
