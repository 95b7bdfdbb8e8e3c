"""The second opinion with D waves, spins and several perturbers: outside roots and identities."""

from collections import Counter
from fractions import Fraction
from itertools import product

import mpmath
import pytest
from cases import CHANNELS

from glft_ref._second_opinion import Literal, confirms, green, polyatomic, spins
from glft_ref._second_opinion.atom import Atom
from glft_ref._second_opinion.numbers import rounded

ROWS = {row["name"]: row for row in CHANNELS}
DIMERS = [name for name, row in ROWS.items() if "symmetry" in row]
RB, RB_D, RB87 = (ROWS[name]["problem"] for name in ("amplitude-rule", "d-sigma", "spin-rb87"))
S_WAVE = {"numerator": ["1"], "denominator": ["16"]}
P_WAVE = {"numerator": ["1"], "denominator": ["900"]}

mp = mpmath.mp.clone()
mp.dps = 40


def count(row, lower, upper):
    if "positions" in row:
        return polyatomic.count(row["problem"], row["positions"], lower, upper)
    if "omega" in row:
        return spins.count(row["problem"], row["R"], row["omega"], lower, upper)
    return green.count(row["problem"], row["R"], row["symmetry"], lower, upper)


def rounding_to(nu, shift=0):
    """The interval of numbers that round to `nu`, with `shift` added to its last digit."""
    unit = Fraction(1, 10 ** len(nu.partition(".")[2]))
    return Fraction(nu) + shift * unit - unit / 2, Fraction(nu) + shift * unit + unit / 2


def around(nu, digits):
    return Fraction(nu) - Fraction(1, 10**digits), Fraction(nu) + Fraction(1, 10**digits)


def roots_of(problem, R, symmetry, lower, upper, points=4):
    found = green.scan_roots(problem, R, lower, upper, symmetry, 20, points)
    assert found
    return [Fraction(mp.nstr(root, 25)) for root in found]


@pytest.mark.parametrize("name", ROWS)
def test_the_most_degenerate_root_is_counted_and_an_altered_last_digit_is_not(name):
    nu, multiplicity = Counter(ROWS[name]["nu"]).most_common(1)[0]
    assert count(ROWS[name], *rounding_to(nu)) == multiplicity
    assert count(ROWS[name], *rounding_to(nu, 1)) == 0


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (len(ROWS[n]["nu"]) > 20)) for n in ROWS]
)
def test_the_whole_window_holds_the_listed_number_of_roots(name):
    assert count(ROWS[name], *ROWS[name]["window"].split(":")) == len(ROWS[name]["nu"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ROWS)
def test_every_root_has_its_multiplicity_and_its_last_digit(name):
    for nu, multiplicity in Counter(ROWS[name]["nu"]).items():
        counts = [count(ROWS[name], *rounding_to(nu, shift)) for shift in (-1, 0, 1)]
        assert counts == [0, multiplicity, 0], nu


@pytest.mark.parametrize("name", DIMERS)
def test_the_determinant_confirms_every_root_of_a_dimer(name):
    row = ROWS[name]
    place = row["problem"], row["R"], row["symmetry"]
    assert all(confirms(*place, *rounding_to(nu)) for nu in row["nu"])
    assert not confirms(*place, *rounding_to(row["nu"][0], 1))


@pytest.mark.parametrize("symmetry", ["sigma", pytest.param("pi", marks=pytest.mark.slow), "delta"])
def test_the_literal_route_has_the_same_roots_with_a_d_wave(symmetry):
    root = roots_of(RB_D, "20", symmetry, "3.5", "3.9999", 9)[0]
    assert confirms(RB_D, "20", symmetry, *around(root, 18), closed_channels=30)


@pytest.mark.parametrize(
    ("symmetry", "growth"),
    [
        ("delta", {(2, 2): mp.mpf(45) / 32}),
        pytest.param("pi", {(1, 2): 3 * mp.sqrt(5) / 4, (2, 2): -45 / 8}, marks=pytest.mark.slow),
        ("sigma", {(1, 2): 3 * mp.sqrt(15) / 4, (2, 2): -225 / 16}),
    ],
)
def test_the_cut_sum_grows_linearly_and_its_constant_term_is_the_closed_form(symmetry, growth):
    R, sizes = 6, range(30, 54, 2)
    literal = Literal(RB_D, "2.6", R, symmetry, dps=40)
    powers = mp.matrix([[mp.mpf(n) ** (1 - p) for p in range(len(sizes))] for n in sizes])
    fit = mp.inverse(powers)
    for (a, L), (b, L2) in product(enumerate(literal.waves), repeat=2):
        if L > L2 or L2 < 2:
            continue
        terms = [
            literal.J(l, L) * literal.N(l, L2) - literal.U0(l, L) * literal.V(l, L2)
            for l in range(literal.m, sizes[-1])
        ]
        slope, constant = (fit * mp.matrix([mp.fsum(terms[: n - literal.m]) for n in sizes]))[:2]
        assert abs(constant / literal.sum_JN_UV[a, b] - 1) < 1e-6
        scaled = -slope * (literal.k * R) ** (L + L2) * literal.k
        assert abs(scaled - growth.get((L, L2), 0)) < 1e-6


@pytest.mark.parametrize(
    ("defects", "symmetry", "pole"),
    [
        ([], "sigma", "5"),
        ([], "sigma", "2"),
        (["0.3", "0.6"], "sigma", "4"),
        (["0.3", "1.3", "2.3", "0.3"], "sigma", "4.7"),
        (["0.3", "0.6", "0.1"], "pi", "4"),
        (["0.3", "0.6", "0.1"], "delta", "3"),
    ],
)
def test_with_a_d_wave_the_determinant_has_no_pole_or_zero_at_a_level(defects, symmetry, pole):
    problem = RB_D | {"quantum_defects": defects}
    on, beside = (
        green.determinant(problem, Fraction(pole) + step, "7", symmetry, 20, fast=True)
        for step in (0, Fraction(-1, 10**25))
    )
    assert abs(on / beside - 1) < 1e-10


def test_a_root_that_hugs_a_level_is_counted_on_its_own_side():
    # The shift 2πA|ψ|² is downwards, and of the order exp(-2R/ν) = 1e-74.
    problem = {"quantum_defects": ["0.3"], "phase_shifts": {"S": S_WAVE}}
    lower, upper = around("4.7", 15)
    assert green.count(problem, "400", "sigma", lower, upper) == 1
    assert green.count(problem, "400", "sigma", lower, "4.7") == 1
    assert green.count(problem, "400", "sigma", "4.7", upper) == 0
    assert green.count(problem, "10", "sigma", lower, upper) == 0


def test_a_perturber_on_a_node_leaves_the_level_where_it_is():
    # Only 2s is hydrogenic, and its node is at r = 2.
    problem = {"quantum_defects": ["0", "0.5"], "phase_shifts": {"S": S_WAVE}}
    beside = 2 + Fraction(1, 10**30)
    assert [green.count(problem, R, "sigma", *around(2, 15)) for R in (2, beside)] == [0, 1]


def test_levels_of_ritz_series_are_poles_and_equal_ones_are_merged():
    # ν + μ = 5 at ν = 4.6881..., for three series that have only two channels to couple through.
    defects = [[d0, "0.26"] for d0 in ("0.3", "1.3", "2.3")]
    problem = {"quantum_defects": defects, "phase_shifts": {"S": S_WAVE, "P": P_WAVE}}
    assert green.count(problem, "400", "sigma", "4.688", "4.689") == 2
    assert green.count(problem, "20", "sigma", "4.688", "4.689") == 0


@pytest.mark.parametrize("numerator", [["1"], ["-1"], ["-0.2000001", "1"]])
def test_a_zero_of_a_phase_shift_is_no_root(numerator):
    # k = 0.2 at ν = 2.5 and R = 10.
    wave = {"numerator": [Fraction(c) * 10**9 for c in numerator], "denominator": ["-0.2", "1"]}
    problem = {"phase_shifts": {"S": wave}}
    interval = "2.4999", "2.50013"
    # Where cot δ passes through zero as well, it takes every value once.
    expected = len(numerator) - 1
    assert green.count(problem, "10", "sigma", *interval) == expected
    assert confirms(problem, "10", "sigma", *interval) == bool(expected)


def test_opposite_omegas_agree():
    row = ROWS["spin-rb87-resonance"]
    assert count(row | {"omega": "-5/2"}, *rounding_to(row["nu"][3])) == 1
    assert count(row | {"omega": "3/2"}, *rounding_to(row["nu"][3])) == 0
    assert count(row | {"omega": "9/2"}, *row["window"].split(":")) == 0


def with_spins(problem, terms, **keys):
    return problem | keys | {"phase_shifts": {t: problem["phase_shifts"][t[1]] for t in terms}}


@pytest.mark.parametrize(("I", "A"), [("0", "0"), ("1", "-2000000"), ("3/2", "3417")])
def test_the_stretched_triplet_is_the_spin_free_molecule_moved_by_its_threshold(I, A):
    I = Fraction(I)
    terms = ["3S1", "3P0", "3P1", "3P2"]
    problem = with_spins(RB, terms, nuclear_spin=I, hyperfine_mhz=A, k_threshold=I + Fraction(1, 2))
    E_F = rounded(mp, Fraction(A) * I / 2 / Fraction("6579683920.4999"))
    nu = mp.mpf(ROWS["amplitude-rule"]["nu"][3])
    moved = mp.nstr(1 / mp.sqrt(1 / nu**2 - 2 * E_F), 30)
    assert spins.count(problem, "230", I + 1, *around(moved, 24)) == 1


def test_a_singlet_alone_without_nuclear_spin_is_the_spin_free_molecule():
    free = {"quantum_defects": [["0.3", "0.26"]], "phase_shifts": {"S": S_WAVE}}
    (root,) = roots_of(free, "30", "sigma", "4.3", "4.69")
    problem = with_spins(free, ["1S0"], nuclear_spin="0")
    problem["quantum_defects"] = [{"1/2": ["0.3", "0.26"]}]
    assert [spins.count(problem, "30", omega, *around(root, 19)) for omega in (0, 1)] == [1, 0]


@pytest.mark.parametrize("waves", ["SP", "S", "P"])
def test_one_perturber_off_the_axis_gives_sigma_once_and_pi_twice(waves):
    problem = RB | {"phase_shifts": {wave: {"S": S_WAVE, "P": P_WAVE}[wave] for wave in waves}}
    for symmetry, multiplicity in (("sigma", 1), ("pi", 2))[: 1 + ("P" in waves)]:
        root = roots_of(problem, "70", symmetry, "6.3", "6.5", 2)[0]
        assert polyatomic.count(problem, [(20, -30, 60)], *around(root, 19)) == multiplicity


@pytest.mark.parametrize(
    "inner",
    [(1, -1, Fraction(1, 2)), (Fraction(-1, 2), -1, -1), (Fraction(1, 2), 1, 1)],
    ids=["bent", "core between", "one ray"],
)
def test_the_two_point_function_equals_its_partial_wave_sum(inner):
    """G = -Σ_l ν Γ(l+1-ν)/(2l+1)! · W_l(r)/r · M_l(r')/r' · Σ_m Y_lm Y*_lm, for r' < r."""
    p, q = tuple(map(Fraction, (7, 14, 14))), tuple(map(Fraction, inner))
    frames = {r: Literal(RB, "3.6", r, dps=40) for r in (21, Fraction(3, 2))}

    class Separated:
        ctx = mp

        def radial(self, r, l):
            return frames[r].w(l) if r == 21 else frames[r].f(l)

    waves = [mp.matrix(polyatomic.partial_wave(Separated(), l, p, q)) for l in range(26)]
    Q = mp.diag([mp.sqrt(n * mp.pi) for n in (2, 6, 6, 6)])
    expected = mp.pi * Q * sum(waves[1:], waves[0]) * Q
    closed = mp.matrix(polyatomic.block(Atom(mp, Fraction("3.6"), 0), {}, p, q))
    assert mp.mnorm(closed - expected) < 1e-22 * mp.mnorm(closed)


def test_perturbers_on_a_line_through_the_core_leave_the_delta_states():
    # Of the nine states of n = 3, only the two with |m| = 2 about the line stay.
    # The slightest bend lets all eight channels couple.
    problem = {"phase_shifts": {"S": S_WAVE, "P": P_WAVE}}
    for other in ((-200, -200, -300), (220, 220, 330), (-260, -260, -390)):
        assert polyatomic.count(problem, [(200, 200, 300), other], *around(3, 15)) == 7
    bent = [(200, 200, 300), (-200, -200, -300 + Fraction(1, 10**20))]
    assert polyatomic.count(problem, bent, *around(3, 15)) == 8


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: green.count(RB, "30", "sigma", "4.7", "4.6"), "lower < upper"),
        (lambda: green.count(RB, "0", "sigma", "4.6", "4.7"), "positive"),
        (lambda: green.count(RB87, "30", "sigma", "4.6", "4.7"), "spins.count"),
        (lambda: spins.count(RB, "30", "1/2", "4.6", "4.7"), "nuclear_spin"),
        (lambda: spins.count(RB87, "30", "1", "4.6", "4.7"), "omega"),
        (lambda: spins.count(RB87, "30", "1/2", "2000", "2001"), "below every threshold"),
        (lambda: spins.count(RB87 | {"k_threshold": "3"}, "30", "1/2", 4, 5), "k_threshold"),
        (lambda: spins.count(RB | {"nuclear_spin": "0"}, "30", 0, 4, 5), "not S"),
        (lambda: spins.count(RB87 | {"quantum_defects": [{"3/2": 1}]}, 30, "1/2", 4, 5), "j = 1/2"),
        (lambda: polyatomic.count(RB_D, [(0, 0, 30)], 4, 5), "not D"),
        (lambda: polyatomic.count(RB, [(0, 0, 0)], 4, 5), "away from the core"),
        (lambda: polyatomic.count(RB, [(0, 0, 30), (0, 0, "30.0")], 4, 5), "distinct"),
    ],
)
def test_bad_requests_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
