"""The roots of molecules with several perturbers."""

import random
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from cases import CHANNELS, SR
from small_molecules import HYDROGEN, SMALL, only

import glft_ref as glft
from glft_ref._second_opinion import polyatomic

ROWS = {row["name"]: row for row in CHANNELS if "positions" in row}
TETRAHEDRON = [x for x in product((11, -11), repeat=3) if np.prod(x) > 0]


def listed(result, quantity="nu"):
    """The perturbed roots as text, a multiple one repeatedly."""
    assert result.complete == "proved"
    return [str(getattr(x, quantity)) for x in result.perturbed for _ in range(x.multiplicity)]


def scattered(seed, count):
    chance = random.Random(seed)
    return [[chance.randint(8, 25) * chance.choice((1, -1)) for _ in "xyz"] for _ in range(count)]


@pytest.mark.parametrize(
    "name", [x if x == "trimer-opposite" else pytest.param(x, marks=pytest.mark.slow) for x in ROWS]
)
def test_the_roots_of_a_separate_program(name):
    row = ROWS[name]
    digits = len(row["nu"][0].replace(".", ""))
    found = glft.roots(row["problem"], positions=row["positions"], nu=row["window"], digits=digits)
    assert listed(found) == row["nu"]
    assert [x.multiplicity for x in found.perturbed] == [
        row["nu"].count(x) for x in dict.fromkeys(row["nu"])
    ]


def test_rotating_reflecting_and_renumbering_change_nothing():
    places = np.array(scattered(1, 2), dtype=object)
    turn = np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]], dtype=object) * Fraction(1, 3)
    first, *others = (
        listed(glft.roots(SMALL, positions=x, nu="4.6:4.7"))
        for x in (places, places @ turn, places[::-1] * [1, -1, 1])
    )
    assert len(first) >= 3
    assert others == [first] * 2


def test_one_perturber_gives_sigma_once_and_pi_twice():
    sigma, pi = (listed(glft.roots(SMALL, 28, n=5, symmetry=x)) for x in ("sigma", "pi"))
    found = glft.roots(SMALL, positions=np.array([[8.0, -12, 24]]), n=5)
    assert pi
    assert listed(found) == sorted(sigma + 2 * pi)
    assert sum(x.multiplicity for x in found) == 25


def test_a_far_perturber_drops_out():
    options = {"nu": "4.8:4.9", "digits": 12}
    problem = only(SMALL, "S")
    alone = listed(glft.roots(problem, 28, **options))
    far, near = (
        listed(glft.roots(problem, positions=[(0, 0, 28), (x, 0, 0)], **options)) for x in (200, 50)
    )
    assert alone == far != near


def test_weak_shifts_of_an_s_state_add_and_the_rest_is_of_second_order():
    options, rests = {"nu": "4.86:4.88", "zero": "8s", "digits": 20}, []
    for length in (Fraction(1, 10**6), Fraction(1, 10**7)):
        problem = SMALL.replace(phase_shifts={"S": {"numerator": [1], "denominator": [length]}})
        trimer, *dimers = (
            glft.roots(problem, **options, **x).perturbed[0].shift.midpoint
            for x in ({"positions": [(0, 0, 28), (21, 0, 28)]}, {"R": 28}, {"R": 35})
        )
        rests.append(trimer / sum(dimers) - 1)
    assert abs(rests[0]) < 1e-6
    assert rests[0] / rests[1] == pytest.approx(10, rel=1e-4)


def test_the_ion_atom_term_is_summed_over_the_perturbers():
    options = {"positions": [(0, 0, 28), (20, 1, 30)], "nu": "5.55:5.7", "digits": 25}
    bare, full = (glft.roots(only(SR, "S"), polarization=x, **options)[0] for x in (False, True))
    expected = -SR.polarizability / 2 * (Fraction(1, 28**4) + Fraction(1, 1301**2))
    assert abs(full.energy.midpoint - bare.energy.midpoint - expected) < 1e-25


@pytest.mark.parametrize(
    ("problem", "n", "places", "options"),
    [
        (HYDROGEN, 3, [(7, 0, 0), (0, 7, 0)], {"shape": "bent", "angle": 90, "R": 7}),
        (
            only(HYDROGEN, "P"),
            3,
            [(7, 0, 0), (0, 7, 0), (-7, 0, 0), (0, -7, 0)],
            {"shape": "ring", "count": 4, "R": 7},
        ),
        (HYDROGEN, 4, [(9, 9, 9), (9, 9, 10)], {}),
        (only(HYDROGEN, "S"), 4, [(3, 3, 3), (5, 5, 5), (9, 9, 9)], {}),
        pytest.param(HYDROGEN, 4, TETRAHEDRON, {}, marks=pytest.mark.slow),
        pytest.param(
            SMALL.replace(quantum_defects=["3.13", "2.65", "1.35", "0.3"]),
            6,
            TETRAHEDRON,
            {},
            marks=pytest.mark.slow,
        ),
    ],
    ids=["bent", "square", "close pair", "ray", "tetrahedron", "tetrahedron with defects"],
)
def test_mpmath_counts_the_same_states_moved_and_unmoved(problem, n, places, options):
    window, margin = (n - Fraction(1, 5), n + Fraction(1, 5)), Fraction(1, 10**25)
    found = glft.roots(problem, nu=window, **(options or {"positions": places}))
    assert all(abs(x.nu.midpoint - n) > margin for x in found.perturbed)
    sides = (window[0], n - margin), (n + margin, window[1])
    assert len(listed(found)) == sum(polyatomic.count(problem.to_dict(), places, *x) for x in sides)


def test_symmetry_hides_states_of_a_manifold():
    """The corners of a cube span A1g + A2u + T1u + T2g, and n = 3 has no state of A2u."""
    weak = {"S": {"numerator": [100]}}
    found = glft.roots(
        HYDROGEN.replace(phase_shifts=weak),
        positions=list(product((5, -5), repeat=3)),
        nu="2.99:3.01",
    )
    assert sorted(x.multiplicity for x in found.perturbed) == [1, 3, 3]
    assert [x.multiplicity for x in found if x.unperturbed] == [2]


def test_the_determinant_of_K_changes_sign_at_each_root():
    places, step = scattered(2, 2), Fraction(1, 10**12)
    problem = SMALL.replace(quantum_defects=["3.13", "2.65"])
    found = glft.roots(problem, positions=places, nu="3.7:3.99", digits=20).perturbed

    def determinant(nu):
        K = glft.kmatrix(problem, positions=places, nu=nu, digits=30)["K"]
        assert K.rows[:3] == ("l=0 m=0", "l=1 m=-1", "l=1 m=0")
        assert np.allclose(K.to_numpy(), K.to_numpy().T, rtol=1e-13, atol=0)
        with mpmath.workdps(40):
            cot = mpmath.cot(mpmath.pi * nu.numerator / nu.denominator)
            return mpmath.det(mpmath.eye(16) + cot * K.to_mpmath())

    assert found
    for root in found:
        below, above = (determinant(root.nu.midpoint + x) for x in (-step, step))
        assert float(below / above) == pytest.approx(-1, rel=1e-4)


def test_with_one_perturber_K_is_that_of_the_dimer():
    found = glft.kmatrix(SMALL, positions=[(0, 0, 14)], nu="3.4")
    for m, symmetry in enumerate(("sigma", "pi")):
        dimer = glft.kmatrix(SMALL, 14, nu="3.4", symmetry=symmetry)
        rows = [found["K"].rows.index(f"l={l} m={m}") for l in range(m, 4)]
        for name in ("K", "K_bar_phys"):
            assert np.array_equal(
                found[name].to_numpy()[np.ix_(rows, rows)], dimer[name].to_numpy()
            )
