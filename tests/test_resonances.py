"""The solver for bound states and resonances, on models that can be solved exactly."""

import mpmath
import numpy as np
import pytest

from glft_ref._numerics import resonances
from glft_ref._numerics.refining import cubic_errors, refined
from glft_ref._numerics.resonances import solve


@pytest.mark.parametrize("absorbs", [False, True])
def test_the_morse_oscillator(absorbs):
    def morse(x):
        return 50 * (np.exp(-2 * x) - 2 * np.exp(-x))

    states = solve(morse, 1, np.linspace(-2, 12, 160), (False, absorbs), -2)
    assert states.energies == pytest.approx(-((9.5 - np.arange(8)) ** 2) / 2, abs=1e-7)
    x = np.linspace(-2, 12, 2001)
    waves = states.waves(x)
    assert waves.conj() @ waves.T * (x[1] - x[0]) == pytest.approx(np.eye(8), abs=1e-7)


def test_the_resonance_of_an_eckart_barrier():
    states = solve(lambda x: 20 / np.cosh(x) ** 2, 1, np.linspace(-9, 9, 160), (True, True), 30)
    assert abs(states.energies - (np.sqrt(39.75) - 0.5j) ** 2 / 2).min() < 1e-3


def test_levels_held_only_by_reflection_from_an_exponential_plunge():
    """For V = -e^(-x), the wave that runs out is a Hankel function of the order 2i√E."""
    edges = np.concatenate([np.linspace(-10, 0, 1000, endpoint=False), np.linspace(0, 60, 150)])
    states = solve(lambda x: -np.exp(-x), 0.5, edges, (True, False), 0.03)

    def at_the_wall(q):
        return mpmath.hankel1(2j * q, 2 * mpmath.exp(-30))

    exact = [complex(mpmath.findroot(at_the_wall, j * (0.053 - 0.003j))) ** 2 for j in (1, 2, 3)]
    lines = states.energies[abs(states.energies.imag) < states.energies.real]
    assert lines == pytest.approx(exact, rel=1e-4)


def test_a_very_narrow_width_is_the_flux_that_leaves():
    def barrier(x):
        return 60 * np.exp(-((x - 4) ** 2))

    states = solve(barrier, 1, np.linspace(-3, 8, 140), (True, False), 8)
    x = np.linspace(-3, 8, 2001)
    waves = states.waves(x)
    (i, *_) = np.flatnonzero(abs(waves[:, x > 4]).max(1) > 0.5)
    width = -2 * states.energies[i].imag
    assert 0 < width < 1e-12
    flux = np.sqrt(2 * states.energies[i].real) * abs(waves[i, 0]) ** 2
    assert width == pytest.approx(flux, rel=1e-3, abs=0)


def test_a_grid_closes_in_on_a_cusp_and_on_the_end_of_a_function():
    from scipy.interpolate import CubicSpline

    def rows(x, sides=None):
        return np.where(x < 2.6, np.sqrt(abs(x - 1.234)), np.nan)[:, None]

    start = np.linspace(0, 3, 10)
    x, y = refined(rows, start, rows(start), lambda x, y: cubic_errors(x, y[:, 0]) > 1e-7, 1e-6)
    assert x[-1] == pytest.approx(2.6, abs=1e-6)
    probe = np.linspace(0, 2.59, 777)
    assert CubicSpline(x, y)(probe) == pytest.approx(rows(probe), abs=3e-7)


def test_a_search_that_lands_exactly_on_a_level_is_dropped_and_spoils_no_other():
    """With one end and a constant factor f, the roots solve 1 = f Σ γ²/(E_n - E)."""
    levels, gamma = np.array([1.0, 2.0]), np.array([[0.1], [0.1]])

    def factor(energy):
        return np.full((len(energy), 1), 1j)

    roots, good = resonances._roots(levels, gamma, factor, np.array([1 - 0.02j, 2]), [0, 1], 1)
    assert list(good) == [True, False]
    assert 1j * (gamma[:, 0] ** 2 / (levels - roots[0])).sum() == pytest.approx(1)
