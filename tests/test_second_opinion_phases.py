"""The second opinion's phase shifts, against their defining formulas."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest

from glft_ref._second_opinion import green, phases

mp = mpmath.mp.clone()
mp.dps = 40

K = mp.mpf(3) / 100
EXPANSION = {
    "model": "modified_effective_range",
    "scattering_length": "-16",
    "polarizability": "319",
}
POLARIZATION = {"model": "polarization", "polarizability": "319"}


def k_cot(wave, L, k2):
    N, D = phases.ratio(mp, wave, L, Fraction(k2))
    return N / D


def table(values, quantity="degrees", x=None):
    return {
        "model": "table",
        "x": x or [str(i + 1) for i in range(len(values))],
        "values": [str(value) for value in values],
        "against": "k",
        "quantity": quantity,
        "interpolate": "phase",
        "interpolation": "linear",
    }


def close(a, b):
    return abs(a / b - 1) < 1e-35


@pytest.mark.parametrize(("L", "odd_numbers"), [(1, 15), (2, 105)])
def test_polarization_model(L, odd_numbers):
    tangent = K ** (2 * L + 1) / k_cot(POLARIZATION, L, "0.0009")
    assert close(tangent, mp.pi * 319 * K**2 / odd_numbers)


def test_modified_effective_range_and_its_limit_at_threshold():
    tangent = 16 * K * (1 + 4 * 319 * K**2 * mp.log(K) / 3) - mp.pi * 319 * K**2 / 3
    assert close(K / k_cot(EXPANSION, 0, "0.0009"), tangent)
    longer = EXPANSION | {"higher_terms": ["700", "-9000"]}
    assert close(K / k_cot(longer, 0, "0.0009"), tangent + 700 * K**3 - 9000 * K**4)
    assert k_cot(longer, 0, 0) == k_cot(longer, 0, "-0.01") == mp.one / 16


@pytest.mark.parametrize(
    ("wave", "L"),
    [
        (EXPANSION, 0),
        (POLARIZATION, 1),
        (POLARIZATION, 2),
        ({"numerator": ["1", "2"], "denominator": ["3"]}, 1),
        (table([10, 20], x=["0.01", "0.1"]), 2),
    ],
)
def test_each_rule_for_imaginary_k_holds_its_own_quantity(wave, L):
    default = wave | {"k_min": "0.02"}
    cot, amplitude = (default | {"imaginary_k": rule} for rule in ("cot", "amplitude"))
    held = k_cot(default, L, "0.0004")
    assert k_cot(default, L, "-0.0009") == k_cot(cot, L, "-0.0009") == held
    assert k_cot(amplitude, L, "0.0001") == held
    assert close(k_cot(amplitude, L, "-0.0009") - 1j * (1j * K) ** (2 * L + 1), held)


@pytest.mark.parametrize("step", [90, -90, 270, -270, 450, 91, -91, 89, 200])
def test_steps_in_degrees_are_unwrapped_as_by_numpy(step):
    for start in (7, 33, 171):
        values = [start, start + step, start + 2 * step]
        unwrapped = np.unwrap(values, period=180)
        for k in (1.25, 2.25):
            delta = np.radians(np.interp(k, [1, 2, 3], unwrapped))
            assert float(k_cot(table(values), 2, k * k)) == pytest.approx(k**5 / np.tan(delta))


@pytest.mark.parametrize(("excess", "degrees"), [(0, 45), (Fraction(1, 10**60), -45)])
def test_a_tie_in_degrees_is_decided_beyond_the_working_precision(excess, degrees):
    wave = table([0, 90 + excess])
    assert close(k_cot(wave, 0, "9/4"), 1.5 * mp.cot(mp.radians(degrees)))


@pytest.mark.parametrize(("excess", "degrees"), [(0, -22.5), (Fraction(1, 10**60), -67.5)])
def test_a_tie_between_lengths_is_decided_exactly(excess, degrees):
    wave = table([1, -Fraction(1, 2) - excess], "length")  # δ = -45° and 45°
    assert close(k_cot(wave, 0, "25/16"), 1.25 * mp.cot(mp.radians(degrees)))


def test_a_wave_that_never_scatters_is_as_good_as_absent():
    silent = POLARIZATION | {"polarizability": "0"}
    a, b = (
        green.determinant({"phase_shifts": {"S": EXPANSION} | extra}, "4.6", "30", "sigma", 20)
        for extra in ({}, {"D": silent})
    )
    assert a == b


def test_unknown_rules_and_models_are_refused():
    with pytest.raises(ValueError, match="imaginary_k"):
        k_cot(EXPANSION | {"imaginary_k": "tan"}, 0, 1)
    for wave, L in ((POLARIZATION, 0), (EXPANSION, 1)):
        with pytest.raises(ValueError, match="no phase-shift model"):
            k_cot(wave, L, 1)
