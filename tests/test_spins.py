"""Dimers with spins: against a separate program, exact symmetries and limits."""

from collections import Counter
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from cases import CHANNELS, decimals
from hypothesis import given, settings
from hypothesis import strategies as st

import glft_ref as glft
from glft_ref._molecules.spin_dimer import SpinDimer
from glft_ref._numerics.balls import ball, precision
from glft_ref._second_opinion import spins

HALF = Fraction(1, 2)
HARTREE_IN_MHZ = 6.579683920e9
TERMS = ("1S0", "3S1", "1P1", "3P0", "3P1", "3P2")

few = settings(max_examples=4)
nuclear_spins = st.sampled_from([Fraction(x, 2) for x in (3, 2, 5, 1, 0, 8)])
distances = decimals("20", "110", 1)


def constant(length, L=0):
    """A wave with the scattering length or volume `length`."""
    return {"numerator": [-1], "denominator": [length], "k_min": "0.01" if L else 0}


def projections(j):
    return [m - j for m in range(int(2 * j) + 1)]


def without_j(I, A, singlet, triplet, **fields):
    """The three ³P terms are equal. `singlet` and `triplet` each hold the waves S and P."""
    waves = {term: (singlet if term[0] == "1" else triplet)[term[1]] for term in TERMS}
    return glft.Problem(nuclear_spin=I, hyperfine_mhz=A, phase_shifts=waves, **fields)


@st.composite
def s_and_p(draw):
    return {
        "S": constant(draw(decimals("-9", "-1", 2))),
        "P": constant(draw(decimals("-90", "-10", 1)), 1),
    }


@st.composite
def molecules(draw, strength=1):
    """Any nucleus, Ω and terms, and defects by j whose levels lie between ν = 5.3 and 6."""
    I = draw(nuclear_spins)
    omega = draw(st.sampled_from(projections(I + 1)[::-1]))
    mus = draw(st.lists(decimals("0.05", "0.7", 3), min_size=5, max_size=5, unique=True))
    defects = [mus[0], {"1/2": mus[1], "3/2": mus[2]}, {"3/2": mus[3], "5/2": mus[4]}]
    absent = draw(st.sets(st.sampled_from(TERMS), max_size=4))
    waves = {
        term: constant(strength * (i - Fraction(7, 2)) * (10 if "P" in term else 1), "P" in term)
        for i, term in enumerate(TERMS)
        if term not in absent
    }
    problem = glft.Problem(
        quantum_defects=defects[: draw(st.sampled_from([3, 2, 1, 0]))],
        nuclear_spin=I,
        hyperfine_mhz=draw(st.sampled_from([9000, -4000, 0])),
        phase_shifts=waves,
    )
    return problem, omega


def listed(result):
    return [root.to_dict() for root in result]


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(row, id=row["name"], marks=[pytest.mark.slow] * (len(row["nu"]) > 40))
        for row in CHANNELS
        if "omega" in row
    ],
)
def test_the_roots_are_those_of_a_separate_program(row):
    digits = row["digits"]
    found = glft.roots(row["problem"], row["R"], nu=row["window"], omega=row["omega"], digits=30)
    assert found.complete == "proved"
    own = [root.nu.midpoint for root in found.perturbed for _ in range(root.multiplicity)]
    for nu, expected in zip(own, row["nu"], strict=True):
        assert abs(nu - Fraction(expected)) < Fraction(1, 10 ** (digits - 1))
    for root in (root for root in found if root.unperturbed):
        gap = min(abs(root.nu.midpoint - Fraction(x)) for x in row["atomic_levels"])
        assert gap < Fraction(1, 10 ** (digits - 2))


@few
@given(molecules(), distances)
def test_the_sign_of_omega_does_not_matter(molecule, R):
    problem, omega = molecule
    omega = omega or 1
    plus, minus = (glft.roots(problem, R, n=6, omega=x, digits=12) for x in (omega, -omega))
    assert plus.perturbed
    assert listed(plus) == listed(minus)


@few
@given(nuclear_spins, s_and_p(), s_and_p(), distances)
def test_the_stretched_states_contain_the_roots_without_spins(I, singlet, triplet, R):
    defects, F, A = ["3.13", "2.65"], I + HALF, 3000
    problem = without_j(I, A, singlet, triplet, quantum_defects=defects, k_threshold=F)
    plain = glft.Problem(quantum_defects=defects, phase_shifts=triplet)

    def shifts(problem, **options):
        found = glft.roots(problem, R, digits=25, **options)
        return {str(root.shift) for root in found.perturbed}

    sigma, pi = (shifts(plain, n=6, symmetry=name) for name in ("sigma", "pi"))
    options = {"nu": "5.19:6.21", "zero": f"6,F={F}"}
    assert sigma and pi
    assert sigma | pi <= shifts(problem, omega=I + 1, **options)
    assert pi == shifts(problem, omega=I + 2, **options)


@few
@given(nuclear_spins, st.data(), s_and_p(), distances)
def test_without_spin_interactions_the_multiplicities_are_those_of_the_spins(I, data, triplet, R):
    omega = data.draw(st.sampled_from(projections(I + 1)[::-1]))
    singlet, defects = {"S": constant(2), "P": constant(30, 1)}, ["3.13", "2.65"]
    expected = Counter()
    for (S, waves), (name, Ms) in product(
        enumerate([singlet, triplet]), [("sigma", [0]), ("pi", [-1, 1])]
    ):
        states = sum(sum(x) == omega for x in product(Ms, projections(S), projections(I)))
        plain = glft.Problem(quantum_defects=defects, phase_shifts=waves)
        for root in glft.roots(plain, R, n=6, symmetry=name).perturbed:
            expected[str(root.nu)] += states
    problem = without_j(I, 0, singlet, triplet, quantum_defects=defects)
    found = glft.roots(problem, R, n=6, omega=omega)
    assert {str(root.nu): root.multiplicity for root in found.perturbed} == +expected != {}


def s_wave(nu, r):
    """The normalized wave of an s state with a constant defect."""
    norm = nu * mpmath.sqrt(4 * mpmath.pi * mpmath.gamma(nu + 1) * mpmath.gamma(nu))
    return mpmath.whitw(nu, 0.5, 2 * r / nu) / (r * norm)


WEAK = Fraction(1, 10**10)


def weak_shifts(R, omega, zero, **fields):
    """Those of 8s, at ν = 7.5, in hartree and in units of `WEAK`."""
    problem = glft.Problem(quantum_defects=["0.5"], **fields)
    found = glft.roots(problem, R, nu="7.4:7.6", omega=omega, zero=zero, unit="hartree")
    return [float(x.shift) / WEAK for x in found.perturbed if abs(float(x.shift)) < WEAK]


@pytest.mark.parametrize("I", [Fraction(1), Fraction(3, 2), Fraction(4)], ids=str)
def test_weak_s_scattering_gives_a_triplet_and_a_mixed_curve_for_each_F(I):
    """F and s₁ couple to F ± 1/2. The one that equals I is singlet by (2F + 1)/(4I + 2)."""
    singlet, triplet, R = 2, -16, 90
    waves = {"1S0": constant(singlet * WEAK), "3S1": constant(triplet * WEAK)}
    for F in (I - HALF, I + HALF):
        share = (2 * F + 1) / (4 * I + 2)
        lengths = [triplet, share * singlet + (1 - share) * triplet]
        expected = [float(2 * mpmath.pi * float(a) * s_wave(7.5, R) ** 2) for a in lengths]
        fields = {"nuclear_spin": I, "hyperfine_mhz": 3000, "phase_shifts": waves}
        assert weak_shifts(R, I % 1, f"8s,F={F}", **fields) == pytest.approx(expected, 1e-7, 0)


@pytest.mark.parametrize(
    ("omega", "mixtures"),
    [(0, [{"3P0": 1 / 3, "3P2": 2 / 3}, {"1P1": 1}]), (1, [{"3P1": 1 / 2, "3P2": 1 / 2}])],
)
def test_weak_p_scattering_weighs_each_J_by_its_clebsch_gordan_coefficient(omega, mixtures):
    volumes, R = {"1P1": 50, "3P0": -700, "3P1": -300, "3P2": -110}, 70
    slope = mpmath.diff(lambda r: s_wave(7.5, r), R)
    expected = [
        float(6 * mpmath.pi * slope**2 * sum(volumes[term] * x for term, x in mixture.items()))
        for mixture in mixtures
    ]
    waves = {term: constant(volume * WEAK, 1) for term, volume in volumes.items()}
    found = weak_shifts(R, omega, "8s", nuclear_spin=0, phase_shifts=waves)
    assert found == pytest.approx(expected, 1e-7, 0)


@few
@given(molecules(strength=Fraction(1, 20)), distances)
def test_the_states_add_up_to_the_atoms_and_mpmath_counts_the_perturbed_ones(molecule, R):
    problem, omega = molecule
    found = glft.roots(problem, R, n=6, omega=omega, digits=8)
    spin_states = list(product([-HALF, HALF], [-HALF, HALF], projections(problem.nuclear_spin)))
    expected = sum(abs(omega - sum(x)) <= l for l in range(6) for x in spin_states)
    assert sum(root.multiplicity for root in found) == expected
    moved = sum(root.multiplicity for root in found.perturbed)
    assert moved == spins.count(problem.to_dict(), R, omega, *found.settings.nu)


@settings(max_examples=3)
@given(molecules(), distances)
def test_each_set_of_weights_adds_up_to_one(molecule, R):
    problem, omega = molecule
    states = glft.states(problem, R, nu="5.8:6.2", omega=omega, digits=8)
    assert len(states)
    for state in states:
        sets = [state.weights.values(), state.wave_shares.values()]
        for names in ("F=", ("singlet", "triplet"), "j="):
            sets.append([x for name, x in state.parts.items() if name.startswith(names)])
        for weights in sets:
            assert sum(map(float, weights)) == pytest.approx(1, abs=1e-7)
            assert min(map(float, weights)) > -1e-7


def test_the_weights_of_F_and_of_the_singlet_are_the_derivatives_of_the_energy():
    """By Hellmann and Feynman, with A comparable to the shifts, so that the two F mix."""
    I, A, R, step = Fraction(3, 2), Fraction(1, 50), 90, Fraction(1, 10**12)
    lengths = {"1S0": Fraction(2, 10**6), "3S1": Fraction(-16, 10**6)}

    def problem(A, singlet=lengths["1S0"]):
        waves = {"1S0": constant(singlet), "3S1": constant(lengths["3S1"])}
        fields = {"nuclear_spin": I, "hyperfine_mhz": A, "phase_shifts": waves}
        return glft.Problem(quantum_defects=["0.5"], **fields)

    def rates(changed, change):
        moved = glft.roots(changed, R, nu="7.4:7.6", digits=30).perturbed
        pairs = zip(moved, states, strict=True)
        return [float((a.energy.midpoint - b.root.energy.midpoint) / change) for a, b in pairs]

    states = glft.states(problem(A), R, nu="7.4:7.6", digits=30)
    parts = [{name: float(x) for name, x in state.parts.items()} for state in states]
    assert sum(0.1 < x["F=1"] < 0.9 for x in parts) == 2
    I_dot_s = [0.75 * x["F=2"] - 1.25 * x["F=1"] for x in parts]
    assert rates(problem(A + step), step / HARTREE_IN_MHZ) == pytest.approx(I_dot_s, abs=1e-5)
    contact = float(2 * mpmath.pi * s_wave(7.5, R) ** 2)
    by_singlet = rates(problem(A, lengths["1S0"] + step), step * contact)
    assert by_singlet == pytest.approx([x["singlet"] for x in parts], abs=1e-5)


@settings(max_examples=3)
@given(molecules(), decimals("20", "60", 1), st.integers(0, 99))
def test_the_determinant_of_the_K_matrix_changes_sign_at_a_root(molecule, R, choice):
    problem, omega = molecule
    problem = problem.replace(hyperfine_mhz=50000)
    found = glft.roots(problem, R, nu="2.6:3.2", omega=omega, digits=30)
    simple = [root for root in found.perturbed if root.multiplicity == 1]
    root = simple[choice % len(simple)]
    step = min(abs(x.nu.midpoint - root.nu.midpoint) for x in found if x is not root) / 10**9

    def determinant(nu):
        result = glft.kmatrix(problem, R, nu=nu, omega=omega, digits=40)
        K = result["K"].to_numpy()
        assert np.allclose(K, K.T, 1e-13, 1e-30)
        with mpmath.workdps(45):
            cot = mpmath.diag([mpmath.cot(mpmath.pi * x) for x in result["nu"].to_mpmath()])
            return mpmath.det(mpmath.eye(len(K)) + cot * result["K"].to_mpmath())

    below, above = (determinant(root.nu.midpoint + x) for x in (-step, step))
    assert float(above / below) == pytest.approx(-1, abs=1e-4)


@pytest.mark.parametrize(("A", "by_j", "by_J"), list(product([9000, 0], [0, 1], [0, 1])))
def test_each_further_symmetry_parts_the_secular_matrix_as_far_as_it_can_be(A, by_j, by_J):
    """Within one symmetry, the matrices at two energies share no invariant subspace but copies."""
    volumes = {"1P1": 30, "3P0": -40 - 9 * by_J, "3P1": -40, "3P2": -40 + 7 * by_J}
    waves = {term: constant(x, 1) for term, x in volumes.items()}
    problem = glft.Problem(
        quantum_defects=["0.13", {"1/2": "0.65", "3/2": "0.55" if by_j else "1.65"}],
        nuclear_spin=2,
        hyperfine_mhz=10 * A,
        phase_shifts=waves | {"1S0": constant(2), "3S1": constant(-7)},
    )
    molecule = SpinDimer(problem, (Fraction(20), Fraction(21)), Fraction(300), Fraction(0))

    def secular(nu):
        with precision(300):
            phases = molecule.phases(ball(nu))
            cot = [float(phases[i][0] / phases[i][1]) for i in molecule.waves]
            T = np.diag(cot) + np.array(molecule.green(ball(nu)).tolist(), dtype=float)
        return T / np.sqrt(np.outer(np.abs(cot), np.abs(cot)))

    projectors = [x for x in molecule.projectors().values() if x.trace() > 0.5]
    matrices = [secular(Fraction(x)) for x in ("20.2", "20.6")]
    assert np.allclose(sum(projectors), np.eye(16))
    for P in projectors:
        assert np.allclose(P @ P, P)
        assert all(np.allclose(P @ T, T @ P, 0, 1e-12) for T in matrices)
        values, vectors = np.linalg.eigh(P)
        first, second = (
            vectors[:, values > 0.5].T @ T @ vectors[:, values > 0.5] for T in matrices
        )
        levels, states = np.linalg.eigh(first)
        linked = (abs(states.T @ second @ states) > 1e-10) | np.isclose(
            levels, levels[:, None], 0, 1e-12
        )
        assert np.linalg.matrix_power(linked, 16).all()
