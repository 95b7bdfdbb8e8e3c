"""The engine on matrices with planted roots: nothing is lost, and nothing false is proved."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from cases import RB
from hypothesis import given, settings
from hypothesis import strategies as st
from planted import WINDOW, Planted, branch_point, falling, grown, kink, rational, zero_of_d

import glft_ref as glft
from glft_ref._engine import estimate
from glft_ref._engine.interface import Budget
from glft_ref._engine.isolate import isolate
from glft_ref._engine.refine import Isolated
from glft_ref._molecules.dimer import Dimer
from glft_ref._numerics.balls import precision
from glft_ref._numerics.chebyshev import Nodes
from glft_ref._roots.settings import read_settings
from glft_ref._roots.spectrum import molecule_for

A, B, C = (10 + Fraction(x, 97) for x in (23, 51, 80))
SEEDS = st.integers(0, 2**32)
BITS = 230
"""Enough to part roots that are 1e-60 apart."""


def tiny(digits):
    return Fraction(1, 10**digits)


def check(matrix, budget, bits=BITS):
    """Assert the postconditions of `isolate`, and return the undecided intervals."""
    found, undecided = isolate(matrix, *WINDOW, budget)
    planted = Counter({x: n for x, n in matrix.roots.items() if WINDOW[0] <= x[0] <= WINDOW[1]})
    for root in found:
        root.refine(bits)
    enclosures = [root.enclosure() for root in found]
    assert enclosures == sorted(enclosures)
    assert all(WINDOW[0] <= a <= b <= WINDOW[1] for a, b in undecided)
    previous = WINDOW[0]
    for (lower, upper), count in Counter(enclosures).items():
        root = found[enclosures.index((lower, upper))]
        assert previous <= lower < upper <= min(WINDOW[1], lower + Fraction(1, 2**bits))
        inside = {x: planted.pop(x) for x in list(planted) if lower < x[0] < upper}
        assert sum(inside.values()) == count == root.multiplicity == root.cluster
        assert {slope for _, slope in inside} == {-root.segment.direction}
        previous = upper
    assert all(any(a <= nu <= b for a, b in undecided) for nu, _ in planted)
    return undecided


def fold(place, gap, scale=1):
    return rational(scale, (place, place + gap))


CASES = {
    "no root": [rational(1, ())],
    "one root": [falling(A)],
    "round numbers": [falling(Fraction(41, 4), Fraction(21, 2), Fraction(43, 4))],
    "sixfold root": [falling(A, growth=i - 2) for i in range(6)],
    "close pair": [falling(A), falling(A + tiny(60), growth=1)],
    "hierarchy": [falling(A), falling(A), *(falling(A + tiny(x)) for x in (5, 20, 40, 60))],
    "pole of full rank": [falling(A + tiny(i), B, C) for i in (2, 9, 30)],
    "close poles": [falling(A, B, B + tiny(40), B + 2 * tiny(40), C), falling(B - tiny(50))],
    "roots that hug a pole": [falling(A, B, B + tiny(60)), falling(B - tiny(30), B, C)],
    "root on another channel's pole": [falling(A, B, C), falling(B)],
    "poles on the edges": [falling(9, 10, A, 11, 12), falling(9, 10, 10 + tiny(30))],
    "roots just outside": [falling(10 - tiny(40), A, 11 + tiny(40)), falling(11 - tiny(40))],
    "zeros of D": [zero_of_d(A, B), zero_of_d(A, C), falling(B)],
    "root beside a zero of D": [zero_of_d(A + tiny(12), A), falling(C)],
    "zero of D on a pole": [zero_of_d(C, B), falling(A, B, C)],
    "roots on a kink": [kink(A, Fraction(0), False), falling(A)],
    "fold at a kink": [kink(A, -tiny(12), True), falling(C)],
    "near miss at a kink": [kink(A, tiny(12), True), falling(C)],
    "branch point": [branch_point(B, Fraction(2, 5)), falling(A)],
    "fold at a branch point": [branch_point(B, tiny(6)), falling(A)],
    "rising double root": [rational(1, (A,)), rational(2, (A,), growth=1), falling(C)],
    "fold": [fold(B, tiny(8)), falling(A, C, 12)],
    "narrowest fold": [fold(B, tiny(60)), falling(A)],
    "cusp": [rational(-1, (B - tiny(9), B, B + tiny(9))), falling(A)],
    "fold beside a pole": [rational(1, (B + tiny(4), B + 2 * tiny(4)), (B,)), falling(A)],
    "double fold": [fold(B, tiny(20)), fold(B, tiny(20), 2)],
    "opposite directions in two channels": [falling(B), rational(1, (B + tiny(12),))],
}


@pytest.mark.parametrize("name", CASES)
def test_planted_roots_are_all_proved(name):
    assert not check(Planted(CASES[name], Random(name)), Budget())


@pytest.mark.parametrize("merged", [True, False])
def test_an_overstated_rank_gives_roots_on_the_pole(merged):
    channels = [falling(A, B, C), falling(B - tiny(40), B, C), falling(B)]
    assert not check(Planted(channels, Random(1), merged, surplus=2), Budget())


@pytest.mark.parametrize(
    ("channels", "place"),
    [
        ([falling(10, A, C)], 10),
        ([falling(A, C, 11), falling(11)], 11),
        ([falling(A), falling(B), rational(1, (B,))], B),
        ([falling(A), fold(B, 0)], B),
    ],
    ids=["lower edge", "upper edge", "opposite directions", "tangency"],
)
def test_what_no_budget_can_decide_is_reported_narrowly(channels, place):
    undecided = check(Planted(channels, Random(2)), Budget(bits=128))
    assert undecided
    assert all(place - tiny(9) < a <= b < place + tiny(9) for a, b in undecided)


@pytest.mark.parametrize(
    "budget", [Budget(steps=1), Budget(steps=12), Budget(8, 40), Budget(64, 60)], ids=str
)
def test_a_small_budget_loses_nothing(budget):
    outcomes = [check(Planted(x, Random(name)), budget, 40) for name, x in CASES.items()]
    assert any(outcomes)


def random_matrix(seed):
    """Channels that share a few places, so that roots and poles coincide or nearly do.

    Rising roots keep off those places: with a falling one, they could never be decided.
    """
    random = Random(seed)
    places = [10 + Fraction(x, 101) for x in random.sample(range(1, 101), 3)]

    def shared():
        offset = random.choice([0, 0, 1, -1]) * tiny(random.randint(3, 60))
        return random.choice(places) + offset

    def own():
        return 10 + Fraction(random.randrange(1, 1000003), 1000003)

    def ladder():
        marks = sorted({shared() for _ in range(random.randint(1, 5))})
        marks = random.choice([[], [], [9, 10]]) + marks
        return falling(*marks, *([] if len(marks) % 2 else [12]))

    kinds = [
        *[ladder] * 6,
        lambda: fold(own(), tiny(random.randint(1, 12)), random.choice([-1, 1])),
        lambda: rational(1, (own(),)),
        lambda: zero_of_d(own(), shared()),
        lambda: kink(shared(), Fraction(0), False),
        lambda: kink(own(), random.choice([-1, 1]) * tiny(random.randint(1, 6)), True),
        lambda: branch_point(own(), tiny(random.randint(1, 3))),
    ]
    size = random.randint(1, 6)
    channels = [grown(random.choice(kinds)(), random.randint(-2, 2)) for _ in range(size)]
    return Planted(channels, random, random.random() < 0.5, random.choice([0, 0, 1, 2]))


@given(SEEDS)
def test_random_matrices_are_solved(seed):
    assert not check(random_matrix(seed), Budget())


@given(SEEDS, st.sampled_from([8, 40, 64, 200]), st.integers(1, 80))
def test_random_matrices_on_a_small_budget(seed, bits, steps):
    check(random_matrix(seed), Budget(bits, steps), 60)


@pytest.mark.slow
@settings(max_examples=300)
@given(SEEDS, st.sampled_from([Budget(), Budget(), Budget(64), Budget(steps=50)]))
def test_many_random_matrices(seed, budget):
    assert not check(random_matrix(seed), budget) or budget != Budget()


def test_an_enclosure_does_not_depend_on_the_rounding_of_the_doubles(monkeypatch):
    def enclosures():
        window = Fraction("9.2"), Fraction("10.2")
        found = isolate(Dimer(RB, window, Fraction(150), 0), *window, Budget())[0]
        return [root.refine(100) for root in found], [root.segment.guesses[0].nu for root in found]

    first, guesses = enclosures()
    places = estimate._places
    monkeypatch.setattr(estimate, "_places", lambda *x: places(*x) + 3e-13)
    second, others = enclosures()
    assert first == second
    assert all(a != b for a, b in zip(guesses, others, strict=True))


@pytest.mark.parametrize(("name", "omega"), [("rb", None), ("rb87", "3/2")])
def test_many_energies_at_once_give_the_matrices_of_each(name, omega):
    problem = glft.load_problem(name)
    request = read_settings(problem, n=12, omega=omega)
    nodes = Nodes(*request.nu, 4)
    for R in (150, 170):  # The second meets what the first has left in the caches.
        matrix = molecule_for(problem, request, Fraction(R))
        poles = matrix.poles(*request.nu)
        with precision(128):
            many = matrix.greens(nodes, request.nu) + matrix.residues(poles)
            each = [*map(matrix.green, nodes.points()), *map(matrix.residue, poles)]
            for a, b in zip(many, each, strict=True):
                size = max(abs(float(x)) for x in b.entries())
                assert all(x.contains(0) and x.rad() < 1e-20 * size for x in (a - b).entries())


def test_far_outside_the_orbit_a_rough_model_is_replaced_rather_than_cut_up():
    window = Fraction("29.2"), Fraction("30.2")
    found, undecided = isolate(Dimer(RB, window, Fraction(20000), 0), *window, Budget(steps=1000))
    assert (len(found), undecided) == (6, [])  # s, p, d and f; and two states of the manifold.


def test_a_root_that_hugs_an_end_of_its_bracket_is_reached_in_few_steps(monkeypatch):
    """Two roots lie 2^-3400 from their level, far nearer than the bracket is wide."""
    steps, step = [], Isolated._step
    monkeypatch.setattr(Isolated, "_step", lambda *x, **y: steps.append(1) or step(*x, **y))
    assert len(glft.roots("rb", 40000, nu="29.999:30.001").perturbed) == 2
    assert len(steps) < 200
