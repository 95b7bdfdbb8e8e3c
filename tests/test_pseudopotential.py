"""The pseudopotential methods, also with spins, D waves and several perturbers."""

from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest
from cases import RB
from sympy import Rational
from sympy.physics.wigner import clebsch_gordan
from weak import eigenstates

import glft_ref as glft
from glft_ref._pseudopotential.basis import atomic_basis
from glft_ref._pseudopotential.sphere import real_harmonics
from glft_ref._roots.settings import read_settings

TERMS = {"1S0": 70, "3S1": -30, "1P1": 9, "3P0": 2, "3P1": -3, "3P2": 5}
DEFECTS = ["3.13", {"1/2": "2.65", "3/2": "2.64"}]
TRIMER = [(0, 0, 40), (-30, 10, 35)]


def waves(cotangents, scale):
    return {name: {"numerator": [x * scale]} for name, x in cotangents.items()}


def with_spins(scale, hyperfine=30000, I="3/2"):
    return glft.Problem(
        quantum_defects=DEFECTS,
        nuclear_spin=I,
        hyperfine_mhz=hyperfine,
        phase_shifts=waves(TERMS, scale),
    )


def spinless(scale, **cotangents):
    given = waves(cotangents or {"S": -30, "P": 3}, scale)
    return glft.Problem(quantum_defects=["3.13", ["2.65", "0.3"]], phase_shifts=given)


def every(roots):
    return np.array([float(x.energy) for x in roots for _ in range(x.multiplicity)])


def worst_share(problem, **options):
    """The largest error of first order, as a share of the shift, among shifts that are resolved."""
    exact = every(glft.roots(problem, digits=18, **options))
    (first,) = glft.first_order(problem, **options).energies
    (free,) = glft.first_order(problem.replace(phase_shifts={}), **options).energies
    assert len(exact) == len(first) == len(free)
    resolved = abs(first - free) > 1e-3 * abs(first - free).max()
    assert abs(first - exact)[~resolved].max(initial=0) < 1e-6 * abs(first - free).max()
    return abs((first - exact)[resolved] / (first - free)[resolved]).max()


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (lambda x: with_spins(2000 * x, 100000), {"R": 40, "nu": "5.3:6.1"}),
        (lambda x: with_spins(500 * x, I=1), {"R": 40, "nu": "5.8:6.1", "omega": 2}),
        (lambda x: spinless(100 * x), {"positions": TRIMER, "nu": "5.3:6.1"}),
        (lambda x: spinless(x, S=-30, P=3, D=0.1), {"R": 40, "nu": "5.3:6.1", "symmetry": "pi"}),
        (lambda x: spinless(x, D=1), {"R": 40, "nu": "5.3:6.1"}),
    ],
    ids=["spins", "I=1", "trimer", "D-pi", "D-sigma"],
)
def test_weak_scattering_tends_to_first_order(problem, options):
    weak, weaker = (worst_share(problem(scale), **options) for scale in (1, 10))
    assert weak < 1e-3
    assert weak / weaker == pytest.approx(10, rel=0.1)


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


def singlet_weight(basis, amplitudes):
    def coupling(*numbers):
        return float(clebsch_gordan(*map(Rational, numbers)))

    half, I, omega = Fraction(1, 2), basis.problem.nuclear_spin, basis.settings.omega
    sums = defaultdict(float)
    for (shell, m_j, F), x in zip(basis.states, amplitudes, strict=True):
        for m_1 in (-half, half):
            M, M_F = m_j - m_1, omega - m_j
            orbit = coupling(shell.l, half, shell.j, M, m_1, m_j)
            sums[shell.l, M] += x * orbit * coupling(half, I, F, -m_1, M_F + m_1, M_F) * 2 * m_1
    return sum(x * x for x in sums.values()) / 2


@pytest.mark.parametrize("hyperfine", [30000, pytest.param(0.01, marks=pytest.mark.slow)])
def test_eigenvectors_have_the_weights_of_the_exact_states(hyperfine):
    problem, options = with_spins(100, hyperfine), {"nu": "4.95:5.05", "omega": "3/2"}
    settings = read_settings(problem, **options)
    basis = atomic_basis(problem, settings, settings.nu, [Fraction(30)])
    _, columns = eigenstates(basis.energies, basis.vectors(0), basis.strengths(5.0)[0])
    states = glft.states(problem, 30, digits=6, **options)
    assert len(states) > 10
    upper_F = np.array([x.F == 2 for x in basis.states])
    upper_j = np.array([x.shell.j > x.shell.l for x in basis.states])
    for state, x in zip(states, columns.T, strict=True):
        ours = [x**2 @ upper_F, x**2 @ upper_j, singlet_weight(basis, x)]
        theirs = [float(state.parts[key]) for key in ("F=2", "j=l+1/2", "singlet")]
        assert ours == pytest.approx(theirs, abs=1e-4)


def test_the_harmonics_obey_the_addition_theorem_at_the_highest_l():
    *_, (Y, gradient) = real_harmonics(220, np.array([[0, 0, 1], [0.6, 0, -0.8], [0, 1, 0]]))
    assert (Y**2).sum(axis=0) == pytest.approx(441 / (4 * np.pi), rel=1e-10)
    assert (gradient**2).sum(axis=(0, 2)) == pytest.approx(220 * 221 * 441 / (4 * np.pi), rel=1e-10)


def test_one_perturber_off_the_axis_gives_sigma_once_and_pi_twice():
    (tilted,) = glft.diagonalization("rb", positions=[(36, 48, 80)], n=10).eigenvalues
    sigma, pi = (
        glft.diagonalization("rb", 100, n=10, symmetry=x).eigenvalues[0].moved
        for x in ("sigma", "pi")
    )
    assert tilted.moved == pytest.approx(np.sort([*sigma, *pi, *pi]), abs=1e-14)
    assert len(tilted.moved) + len(tilted.staying) == 100


def test_a_range_of_nu_is_a_basis():
    manifolds = glft.diagonalization("rb87", 100, n=10, below=1, above=0)
    same, more = (glft.diagonalization("rb87", 100, n=10, basis=x) for x in ("8.2:10.2", "8.2:11"))
    assert same.pairs() == manifolds.pairs() != more.pairs()
    for options in ({"basis": "9:11", "below": 1}, {"basis": "9.1:9.2"}, {"basis": "9:90"}):
        with pytest.raises(glft.InputError, match=r"^basis: "):
            glft.diagonalization("rb", 100, n=10, **options)


@pytest.mark.parametrize(
    "line",
    [
        "diagonalization rb87 --n 10 --R 100,110 --omega 3/2 --basis 9:10.5",
        "diagonalization rb --n 10 --shape bent --R 100 --angle 60,90",
        "first-order rb --n 10 --position 0,0,100 --position 60,0,90",
    ],
)
def test_a_result_is_computed_again_from_its_file(line, glft_command):
    assert glft_command(f"{line} -o first.json").exit_code == 0
    again = glft_command("rerun first.json --format json").stdout
    with open("first.json", encoding="utf-8") as stream:
        assert again == stream.read()
