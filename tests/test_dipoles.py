"""Dipole moments, against a weak field, numerical quadrature and rotations."""

from fractions import Fraction
from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import simpson
from weak import diagonalized, weak

import glft_ref as glft
from glft_ref._special.doubles import hydrogen

ROTATION = np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) * Fraction(1, 3)


def test_the_figures_of_a_separate_program():
    states = glft.states(weak(S=1000, P=10), 90, nu="9.5:10.5", digits=4)
    assert [str(x.z_mean) for x in states] == ["79.21", "46.57"]
    assert float(states[0].dipole / states[0].z_mean) == pytest.approx(-2.541746, rel=1e-6)


@pytest.mark.parametrize("symmetry", ["sigma", "pi", "delta"])
def test_the_dipole_is_the_slope_of_the_energy_in_a_weak_field(symmetry):
    problem, window = weak(["0.3"], S=1e6, P=1e4, D=100), {"nu": "9.9:10.1", "symmetry": symmetry}
    basis, ((energies, _),) = diagonalized(problem, [90], 10, **window)
    r, m, ls = np.linspace(1e-9, 600, 6001), basis.settings.m, [x.shell.l for x in basis.states]
    z = np.zeros((len(ls), len(ls)))
    for i, l in enumerate(ls[1:]):
        radial = simpson(hydrogen(10, l - 1, r)[0] * r * hydrogen(10, l, r)[0], x=r)
        z[i, i + 1] = z[i + 1, i] = radial * np.sqrt((l * l - m * m) / (4 * l * l - 1))
    v, field = basis.vectors(0), abs(energies).min() * 1e-7
    H = (v * basis.strengths(10)[0]) @ v.T
    up, down = (np.linalg.eigvalsh(H + sign * field * z)[: len(energies)] for sign in (1, -1))
    ours = [float(x.z_mean) for x in glft.states(problem, 90, digits=8, **window)]
    assert ours == pytest.approx((up - down) / (2 * field), rel=1e-5)


def whittaker(nu, l):
    """The regular and the decaying radial function, and their Wronskian."""
    M, W = (lambda r, f=f: f(nu, l + 0.5, 2 * r / nu) for f in (mp.whitm, mp.whitw))
    return M, W, -2 / nu * mp.factorial(2 * l + 1) / mp.gamma(l + 1 - nu)


def gauss(f, ends, points=24):
    x, w = np.polynomial.legendre.leggauss(points)
    parts = pairwise(ends)
    return sum(
        (b - a) / 2 * y * f((a + b) / 2 + (b - a) / 2 * t)
        for a, b in parts
        for t, y in zip(x, w, strict=True)
    )


def test_the_small_dipole_of_an_s_state_equals_a_quadrature():
    """An S-wave perturber makes Ψ = G(r, R): Hostler and Pratt's form, and the s wave's own term.

    In the coordinates a, b = (r + R ± |r - R|)/2 the volume element cancels the singularity.
    """
    R, mu = 24, 0.37
    (state,) = glft.states(weak(["0.37"], S="0.5"), R, nu="3.55:3.75", digits=14)
    nu = float(state.root.nu)
    M, W, _ = whittaker(nu, 0)

    def table(f, ends):
        x, w = np.polynomial.legendre.leggauss(20)
        halves, starts = np.diff(ends)[:, None] / 2, np.array(ends[:-1])[:, None]
        r = (starts + halves * (x + 1)).ravel()
        return r, (halves * w).ravel(), *(np.array([float(y(t)) for t in r]) for y in f)

    def slope(f, kind):
        """By the recurrence in the first index."""
        factor = nu + 1 if kind is mp.whitm else -1
        return lambda r: ((r / nu - nu) * f(r) + factor * kind(nu + 1, 0.5, 2 * r / nu)) / r

    b, wb, m, dm = table([M, slope(M, mp.whitm)], [0, 1, 8, 21, 23.8, 23.99, R])
    a, wa, w, dw = (
        x[:, None] for x in table([W, slope(W, mp.whitw)], [R, 24.01, 24.2, 27, 60, 160])
    )
    xi, r = a - b, a + b - R
    z, volume = (r * r + R * R - xi * xi) / (2 * R), 4 * np.pi * r * xi / R * wa * wb
    G = -float(mp.gamma(1 - nu)) / (2 * np.pi) * nu / 2 * (w * dm - dw * m) / xi
    # The s wave adds c W(r)/r. Its products with G need only G's own s and p waves.
    cot = 1 / np.tan(np.pi * (nu + mu)) - 1 / np.tan(np.pi * nu)
    c = cot * float(W(R) / mp.gamma(nu) ** 2) / (4 * R)
    ends = [0, 1, 8, R, 60, 160]

    def with_wave(l):
        f, g, wronskian = whittaker(nu, l)
        inside = g(R) * gauss(lambda r: r**l * W(r) * f(r), ends[:4])
        return float(
            2 * (inside + f(R) * gauss(lambda r: r**l * W(r) * g(r), ends[3:])) / wronskian / R
        )

    own = 4 * np.pi * float(gauss(lambda r: W(r) ** 2, ends))
    norm = (G * G * volume).sum() + 2 * c * with_wave(0) + c * c * own
    moment = (G * G * z * volume).sum() + 2 * c * with_wave(1)
    # A constant μ is not quite a boundary condition that is the same at every energy. The rest is
    # time spent inside the core, by Green's theorem for the irregular part of the s wave.
    rate = nu**3 * float(mp.psi(1, nu) + mp.psi(1, nu + 1) - 2 / nu)
    core = 4 * np.pi * float(c * W(1e-30)) ** 2 * rate / 2
    assert 0.1 < abs(state.dipole) < 10
    assert float(state.z_mean) == pytest.approx(moment / (norm + core), rel=1e-6)


@pytest.mark.parametrize("nu", [4.5, 7.25, pytest.param(29.87, marks=pytest.mark.slow)])
def test_the_integral_of_two_defect_waves_is_hydrogenic_but_for_a_core_term(nu):
    """∫ r d₀ d₁ dr of normalized waves is -(3/2) ν √(ν² - 1), to a term in sin²πν."""
    (_, s, _), (_, p, _) = whittaker(nu, 0), whittaker(nu, 1)
    ends = [0, 1e-3, 0.03, *np.linspace(1, 2.3 * nu + 6, int(nu) + 2) ** 2 / 2]
    norm = nu**2 * mp.sqrt(mp.gamma(nu + 1) * mp.gamma(nu) * mp.gamma(nu + 2) * mp.gamma(nu - 1))
    integral = gauss(lambda r: r * s(r) * p(r), ends, 16) / norm
    core = float(abs(integral)) - 1.5 * nu * np.sqrt(nu**2 - 1)
    assert core == pytest.approx(0.3 * np.sin(np.pi * nu) ** 2 / (np.pi**2 * nu**3), rel=0.02)


@pytest.mark.parametrize(
    "places",
    [[[10, 20, 80], [-70, 30, 5]], [[0, 0, 90], [0, 0, -70]]],
    ids=["general", "core between"],
)
def test_the_vector_turns_with_the_perturbers(places):
    def vectors(places):
        states = glft.states("rb", positions=places, nu="9.75:9.9", digits=12)
        return np.array([[float(x) for x in state.position] for state in states])

    before, after = vectors(places), vectors((np.array(places) @ ROTATION.T).tolist())
    assert abs(before).max() > 0.1
    assert np.allclose(after, before @ ROTATION.T.astype(float), rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    "places",
    [[[10, 20, 80], [-70, 30, 5]], [[0, 0, 90], [0, 0, -70]]],
    ids=["general", "core between"],
)
def test_two_weak_perturbers_give_the_mean_z_of_a_diagonalization(places):
    problem, window = weak(["0.3"], S=1e6, P=1e4), {"nu": "5.9:6.1"}
    places = (np.array(places) * Fraction(2, 5)).tolist()
    basis, ((_, vectors),) = diagonalized(problem, [None], 6, positions=places, **window)
    index = {(x.shell.l, x.m): i for i, x in enumerate(basis.states)}
    theirs = sum(
        -18 * np.sqrt((36 - l * l) * (l * l - m * m) / (4 * l * l - 1)) * vectors[i] * vectors[j]
        for (l, m), i in index.items()
        if (j := index.get((l - 1, m))) is not None
    )
    states = glft.states(problem, positions=places, digits=8, **window)
    ours = [float(x.z_mean) for x in states for _ in range(x.root.multiplicity)]
    assert ours == pytest.approx(theirs, abs=1e-3)


def test_curves_are_coloured_by_their_dipoles(glft_command):
    window = {"nu": "9.8:9.9", "digits": 6}
    figure = glft.plot(glft.curves("rb", [100], **window), colour="dipole")
    expected = [float(x.dipole) for x in glft.states("rb", 100, **window)]
    assert figure.axes[0].collections[0].get_array().tolist() == pytest.approx(expected, rel=1e-4)
    assert "only a figure" in glft_command("roots rb --R 100 --nu 9.8:9.9 --colour dipole").stderr
    with pytest.raises(glft.InputError, match="colour"):
        glft.plot(glft.roots("rb", 100, l_max=20, **window), colour="dipole")
