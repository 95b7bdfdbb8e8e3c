"""Each error term, where it dominates. `python -m validation.bounds` shows that these need it."""

from fractions import Fraction
from itertools import product
from math import factorial
from types import SimpleNamespace

import pytest
from cases import RB, ROOT
from flint import acb, arb, arb_mat, arb_series, fmpz_poly
from planted import WINDOW, Formula, Planted, rational
from test_special import complex_pair

from glft_ref._engine import folds
from glft_ref._engine.border import Border
from glft_ref._engine.branch import Surface, branch
from glft_ref._engine.count import Counter
from glft_ref._engine.direction import FALLING, RISING, DirectionTest, enclosures, split
from glft_ref._engine.inertia import inertia, is_positive
from glft_ref._engine.interface import Budget
from glft_ref._engine.isolate import _Search, isolate
from glft_ref._engine.model import Model, Panel
from glft_ref._exploring import minimum
from glft_ref._exploring.sample import Sample
from glft_ref._molecules.dimer import Dimer
from glft_ref._numerics import chebyshev
from glft_ref._numerics.balls import UNIT, ball, coefficient, precision, span
from glft_ref._numerics.value import Value
from glft_ref._problem.defects import Defect
from glft_ref._problem.formulas import Rational, _k2_log_k
from glft_ref._problem.phases import _continuation
from glft_ref._special import asymptotic, coulomb_table, derivatives
from glft_ref._special.bounds import cauchy_factor, pair_bounds
from glft_ref._special.coulomb import bound_pair
from glft_ref._special.coulomb_pair import CoulombPair
from glft_ref._special.derivatives import PairDerivatives
from glft_ref._special.near_core import regular_near_core
from glft_ref._special.radial_series import Cell, RadialSeries, SeriesBundle
from glft_ref._theory.atom import own_disc, rydberg_series
from glft_ref._theory.energy import EnergyCircle
from validation import bounds

F = Fraction
SIXTEEN = chebyshev.Nodes(F(-1), F(1), 16)
PLAIN = Border((0,), frozenset())


@pytest.fixture(autouse=True)
def working_precision():
    with precision(128):
        yield


def assert_holds(enclosure, value, radius):
    """A ball of at most this radius contains the value."""
    assert enclosure.is_finite()
    assert enclosure.rad() < radius
    assert enclosure.contains(value)


def true_pair(nu, r):
    """From Arb's complex functions. ν is a fraction or a complex ball."""
    with precision(700):
        if isinstance(nu, acb):
            return complex_pair(nu.mid(), acb(ball(r)))
        return complex_pair(ball(nu), ball(r))


def circle(centre, radius, count=12):
    """Points on the upper half of a circle, a hair inside it."""
    size = ball(radius * (1 - F(1, 2**20)))
    return [ball(centre) + size * acb(arb(j) / count).exp_pi_i() for j in range(count + 1)]


# Polynomial models


def test_the_interpolation_remainder():
    """T_16 vanishes at all 16 points, and its derivatives at 1 are the largest there can be."""
    t16, reach = fmpz_poly.chebyshev_t(16), F(64)
    rest = chebyshev.remainder(abs(t16(acb(0, ball(reach)))), reach, 16)
    model = chebyshev.interpolate(SIXTEEN, arb_mat(16, 1), [rest])
    for order in range(6):
        size = arb(t16(1)) / factorial(order)
        assert_holds(model.taylor(arb(1), order)[0], size, 10**4 * size)
        t16 = t16.derivative()
    assert_holds(model.at(chebyshev.Points([arb(0.5), arb(0)]))[1, 0], 1, 5)
    assert model.at(chebyshev.Points([arb(0), arb(1.01)])) is None


def test_the_error_of_a_derivative_on_a_short_interval():
    """T_16(8x) has the slope 8 · 256 at the end."""
    model = chebyshev.interpolate(chebyshev.Nodes(F(-1, 8), F(1, 8), 16), arb_mat(16, 1), [arb(1)])
    assert_holds(model.taylor(arb(1), 1)[0], 2048, 2100)


def test_the_remainder_is_refused_where_it_is_not_derived():
    model = chebyshev.interpolate(SIXTEEN, arb_mat(16, 1), [arb(1)])
    assert not model.taylor(arb(0), 6)[0].is_finite()
    with pytest.raises(ValueError, match="too small"):
        chebyshev.remainder(arb(1), F(2), 16)
    with pytest.raises(ValueError, match="too few"):
        chebyshev.remainder(arb(1), F(3), 8)


def test_the_radius_of_a_sample():
    """The first Lagrange polynomial lies within these samples, and exceeds 1 at the end."""
    first, *others = SIXTEEN.points()
    at_the_end = arb(1)
    for x in others:
        at_the_end *= (1 - x) / (first - x)
    model = chebyshev.interpolate(SIXTEEN, arb_mat(16, 1, [UNIT, *[0] * 15]), [arb(0)])
    assert 1 < at_the_end < model.errors[0] < 3


# The Coulomb functions


@pytest.mark.parametrize(
    ("nu", "cell", "bits", "radius"),
    [
        (F(103, 10), Cell(F(100), F(10)), 0, 1),
        (F(103, 10), Cell(F(96), F(32)), 30, 1e-6),
        (F(103, 10), Cell(F(100), F(20)), -30, 10),  # The first terms are small, and then grow.
        (F(2), Cell(F(2), F(1, 4)), 0, 0.1),  # The node of 2s.
    ],
)
def test_the_taylor_tail(nu, cell, bits, radius):
    series = RadialSeries(ball(nu), cell, bits)
    for r in (cell.centre + x * cell.half_width * F(999, 1000) for x in (-1, 1)):
        for pair in (series(ball(r)), SeriesBundle([series])(ball(r)).entries()):
            for x, exact in zip(pair, true_pair(nu, r), strict=True):
                assert_holds(x, exact, radius)


def test_the_terms_after_a_series_at_least_halve():
    """Also where its last term happens to be small, which some of these many cells hit."""
    for centre, parts in product(range(60, 200), (3, 5, 40)):
        job = arb(10.25), Cell(F(centre), F(centre, parts))
        short, long = RadialSeries(*job, -60), RadialSeries(*job, 100)
        for kept, terms, tail in zip(
            short.coefficients, long.coefficients, short.tails[::2], strict=True
        ):
            assert all(abs(x) * 2**j < tail.rad() for j, x in enumerate(terms[len(kept) :], 1))


def test_a_series_reaches_any_precision():
    with precision(2100):
        series = RadialSeries(arb(10.25), Cell(F(96), F(32)), 2000)
        for x, exact in zip(series(arb(65)), bound_pair(arb(10.25), arb(65)), strict=True):
            assert x.overlaps(exact)
            assert x.rel_accuracy_bits() > 1950


def test_a_series_refuses_what_lies_outside_its_cell():
    series = RadialSeries(arb(10), Cell(F(100), F(2)), 20)
    assert series(arb(103)) is None
    assert SeriesBundle([series])(arb(103)) is None


@pytest.mark.parametrize("coarse", ["nu", "r"])
def test_the_error_of_the_table(coarse, monkeypatch):
    monkeypatch.setattr(coulomb_table, "_on_cell", coulomb_table._on_cell.__wrapped__)
    if coarse == "nu":
        monkeypatch.setattr(chebyshev, "points_needed", lambda reach, bits: 16)
    else:
        monkeypatch.setattr(coulomb_table, "TAIL_BITS", -190)
    table, nu, r = coulomb_table.CoulombTable(F(10), F(41, 4), F(65)), F(101, 10), F(65)
    for x, exact in zip(table(ball(nu)), true_pair(nu, r), strict=True):
        assert_holds(x, exact, 0.1)
    assert table(arb(13.5)) is None


def test_the_derivatives_of_the_table(monkeypatch):
    """Next to an end, a derivative's error far exceeds the value's. The bound is made tight."""
    ends, r, h = (F(10), 10 + F(1, 2**10)), F(65), F(1, 2**120)
    nu, fine = ends[1] - F(1, 2**30), coulomb_table.CoulombTable(*ends, r)
    with precision(700):
        stencil = zip(*(true_pair(nu + x, r) for x in (-h, 0, h)), strict=True)
        exact = [(b, (c - a) / ball(2 * h), (a - 2 * b + c) / ball(h * h)) for a, b, c in stencil]
    samples = fine._samples

    def noisy():
        values, disc, place = samples()
        rows = enumerate(values.tolist())
        noise = [[x + arb((-1) ** i * 2.0**-60, 2.0**-60) for x in row] for i, row in rows]
        return arb_mat(noise), disc, place

    monkeypatch.setattr(fine, "_samples", noisy)
    with precision(200):
        for order in range(3):
            for x, wanted in zip(fine.taylor(ball(nu), order), exact, strict=True):
                assert_holds(x * factorial(order), wanted[order], 1e-3)
        assert fine.taylor(arb(13.5), 1) is None


def test_the_remainder_of_the_decaying_series():
    nu, t = arb(2.5), arb(40)
    u, du = t.hypgeom_u(1 - nu, 2), (nu - 1) * t.hypgeom_u(2 - nu, 3)
    total, weighted = asymptotic.decaying_sums(nu, t, 4)
    assert_holds(total, u * t ** (1 - nu), 1e-6)
    assert_holds(weighted, ((nu - 1) * u - t * du) * t ** (1 - nu), 1e-6)


def test_the_remainder_of_the_growing_series():
    nu, t = arb(2.5), arb(80)  # With cos πν = 0, 1F1 is the growing solution alone.
    exact = t.hypgeom_1f1(1 - nu, 2) * (1 - nu).gamma() * t ** (1 + nu) / t.exp()
    assert_holds(asymptotic.growing_sum(nu, t, 4), exact, 0.1)


@pytest.mark.parametrize(
    ("nu", "r"), [(F(13, 4), 1500), (30 + F(1, 2**200), 20000), (F(243, 8), 20000)]
)
def test_the_pair_far_outside_the_orbit(nu, r):
    with precision(256):
        assert asymptotic.growing_terms(ball(nu), ball(2 * r / nu), 256)
        pair = bound_pair(ball(nu), arb(r))
    with precision(6000):
        exact = complex_pair(ball(nu), arb(r))
    assert all(
        x.contains(y) and x.rel_accuracy_bits() > 30 for x, y in zip(pair, exact, strict=True)
    )


def test_the_tail_near_the_core():
    r = F(1, 2)
    found = regular_near_core(ball(F(1, 100)), ball(r), terms=6)
    for x, exact in zip(found[:2], true_pair(F(10), r)[:2], strict=True):
        assert_holds(x, exact, 1e4)


def test_the_glft_at_the_middle_of_the_pair(monkeypatch):
    window, nu = (F(29), F(30)), arb(29.5)
    dimer = Dimer(RB, window, F(5000), 0)
    with precision(600):
        exact = dimer.green(nu)
    rough = CoulombPair(*(x * (1 + 1e-6 + 2e-6 * UNIT) for x in bound_pair(nu, arb(5000))))
    monkeypatch.setattr(dimer, "tables", lambda *ends: {0: lambda nu: rough})
    assert_holds(dimer.certifying_green(nu, window)[0, 0], exact[0, 0], 1e-6)


@pytest.mark.parametrize(("dnu", "dr"), [(F(1, 10**9), 0), (0, F(1, 10**9))])
def test_the_radii_of_the_arguments(dnu, dr):
    nu, r = F(41, 4), F(100)
    pair = bound_pair(span(nu - dnu, nu + dnu), span(r - dr, r + dr))
    for x, exact in zip(pair, true_pair(nu + dnu, r + dr), strict=True):
        assert_holds(x, exact, 1e-4)


def test_the_pair_on_an_exact_node():
    """That of 2s, where the Wronskian cannot be divided by f."""
    for x, exact in zip(bound_pair(arb(2), arb(2)), true_pair(F(2), F(2)), strict=True):
        assert_holds(x, exact, 1e-30)


def test_a_ball_beyond_cauchys_disc_gives_nan():
    nu, r = arb(10.25, 0.0625), arb(100)
    assert not any(x.is_finite() for x in bound_pair(nu, r))
    assert not any(x.is_finite() for pair in PairDerivatives(nu, r).by_order() for x in pair)


def test_cauchys_factor():
    """(5z)^j is at most 1 within 1/5, and attains the estimate."""
    extremal = fmpz_poly([0, 5]) ** 3
    assert cauchy_factor(3) >= extremal.derivative().derivative().derivative()(0)
    assert cauchy_factor(1) >= 5


@pytest.mark.parametrize(
    ("centre", "radius", "r"),
    [
        (F(21, 2), F(1, 100), F(1, 100)),  # At the core.
        (F(21, 2), F(1, 100), F(441, 2)),  # At the turning point.
        (F(21, 2), F(1, 10**6), F(441, 2)),
        (F(21, 2), F(1, 100), F(1000)),  # Far beyond it.
        (F(21, 2), F(4), F(1)),
        (F(21, 2), F(4), F(2000)),
        (F(201, 2), F(1, 1000), F(8000)),
    ],
)
def test_the_bounds_on_a_complex_disc(centre, radius, r):
    sizes = pair_bounds(ball(centre), ball(radius), ball(r))
    for nu in circle(centre, radius, 4):
        for bound, exact in zip(sizes, true_pair(nu, r), strict=True):
            assert bound.is_finite()
            assert abs(exact) < bound


@pytest.mark.parametrize(("r", "barriers"), [(F(1, 8), False), (F(200), False), (F(900), True)])
def test_the_bounds_are_no_less_than_those_derived(r, barriers):
    """Several factors are covered by the slack of others, so docs/proof.md is the measure."""
    c, rho, r = arb(10), arb(0.25), ball(r)
    t = 2 * r / c

    def phi(a):
        x = (1 - 4 * a / t).sqrt() if t > 4 * a else arb(0)
        return t * x / 2 - 2 * a * x.atanh()

    a = c + rho + 1
    m = 2 * (arb.pi() * rho + phi(c - rho - 1)).exp()
    k = (arb.pi() * rho - phi(a)).exp() * (t / (4 * a)).sqrt().max(arb(1))
    p = (abs(0.25 - c / t) + ((c + rho) ** 2 - c * c) / (2 * r)).sqrt()
    slope = (t / 2 + (c + rho) + (1 + c + rho)) / t
    growth = (slope / p).max(arb(1)) * (p * t * rho / (c - rho)).exp()
    derived = [y * growth * factor for y in (m, k) for factor in (c + rho, 2 * p)]
    assert (phi(a) > 0) == barriers
    for bound, least in zip(pair_bounds(c, rho, r), derived, strict=True):
        assert least * 0.999 < bound < least * 100


def test_the_third_derivative(monkeypatch):
    """x³ - h²x vanishes at all three points, and its third derivative is within the bound."""
    h = F(1, 2**12)
    monkeypatch.setattr(derivatives, "bound_pair", lambda nu, r: CoulombPair(*[arb(0)] * 4))
    by_order = PairDerivatives(span(10 - h, 10 + h), arb(100)).by_order()
    for pair, exact in zip(by_order, [3 * h**3 / 8, 2 * h * h, 6 * h], strict=True):
        for x in pair:
            assert_holds(x, ball(exact), float(exact) * 1e6)


def test_a_table_may_belong_to_either_end_of_the_ball(monkeypatch):
    """The pair is r itself, whose rate is exactly 1."""
    zero, one = (CoulombPair(*[arb(x)] * 4) for x in (0, 1))
    monkeypatch.setattr(derivatives, "pair_rates", lambda nu, r: (zero, one))
    table = SimpleNamespace(taylor=lambda nu, order: one if order else CoulombPair(*[arb(99)] * 4))
    found = PairDerivatives(arb(10), arb(100, 1), table)
    assert_holds(found.by_order()[0].f, 101, 3)


def test_a_wave_that_was_left_out_may_wake_on_a_box():
    wave = {"model": "effective_range", "scattering_length": 0, "polarizability": 300}
    problem = RB.replace(phase_shifts=RB.to_dict()["phase_shifts"] | {"S": wave})
    window, nu = (F(29), F(30)), arb(29.5)
    dimer = Dimer(problem, window, F(2000), 0)
    assert dimer.Ls == [1]
    for R, known in ((arb(2000), True), (arb(500), False)):
        series = (arb_series([x, 1], prec=2) for x in (nu, R))
        _, ((n, _),) = dimer.expansion(nu, R, window)(*series)
        assert coefficient(n, 0).is_finite() == known


def test_the_drift_in_r():
    nu, r, dr, h = F(41, 4), F(100), F(1, 10**9), F(1, 2**120)
    with precision(200):
        by_order = PairDerivatives(ball(nu), span(r - dr, r + dr)).by_order()
    with precision(700):
        for i, (a, b, c) in enumerate(
            zip(*(true_pair(nu + x, r + dr) for x in (-h, 0, h)), strict=True)
        ):
            exact = b, (c - a) / ball(2 * h), (a - 2 * b + c) / ball(h * h)
            for pair, value in zip(by_order, exact, strict=True):
                assert_holds(pair[i], value, 1e-3)


# The Green's function on a circle


def own_nu(nu, threshold):
    return nu / (1 + ball(2 * threshold) * nu * nu).sqrt()


@pytest.mark.parametrize(
    ("defect", "threshold", "centre"),
    [
        (["0.3"], F(0), F("10.11")),
        (["0.3"], F(0), F("10.29")),
        (["0.3", "200"], F(0), F("10.2")),
        (["0.3"], F(-1, 600), F("10.2")),
    ],
)
def test_the_least_sine(defect, threshold, centre):
    """It is below |sin πφ|, and below the ag/2b of docs/engine.md, with a and b sampled."""
    series, radius = rydberg_series(Defect.read(defect), threshold), F(2, 5)

    def phi(nu):
        own = own_nu(nu, threshold)
        return own + series.mu(1 / (own * own))

    points, step = circle(centre, radius), arb(2) ** -40
    rates = [(phi(nu + step) - phi(nu)) / step for nu in points]
    a, b = min(float(x.real) for x in rates), max(float(abs(x)) for x in rates)
    g = min(abs(x - round(x)) for x in (float(phi(ball(centre + y))) for y in (-radius, radius)))
    bound = series.least_sine(centre, radius)
    assert all(g / 20 < bound < abs(phi(nu).sin_pi()) for nu in points)
    assert bound < a * g / (2 * b) * (1 + 1e-6)


def test_no_least_sine_where_poles_may_be_complex():
    assert rydberg_series(Defect.read(["0.3", "80"])).least_sine(F(5), F(1)) == 0


def test_the_disc_from_another_threshold():
    threshold = F(-1, 400)
    centre, radius = own_disc(F(10), F(1, 2), threshold)
    assert all(abs(own_nu(x, threshold) - centre) < radius < 3 for x in circle(F(10), F(1, 2)))


@pytest.mark.parametrize("radius", [F("0.499"), F("0.199")], ids=["hydrogenic", "defect"])
def test_the_energy_on_a_circle(radius):
    """The circle passes close to a level."""
    centre, series = F(21, 2), rydberg_series(Defect.read("0.3"))
    energy = EnergyCircle(centre, radius, F(0))
    pair = energy.coulomb(arb(100))
    for nu in circle(centre, radius, 4):
        assert_holds(energy.nu, nu, 1)
        assert_holds(energy.inverse_nu2, 1 / (nu * nu), 0.002)
        assert_holds(energy.cosecant, 1 / nu.sin_pi(), 1e4)
        assert_holds(energy.strength(series), (nu + ball(F(3, 10))).cot_pi() - nu.cot_pi(), 1e4)
        for x, exact in zip(pair, true_pair(nu, F(100)), strict=True):
            assert_holds(x, exact, 1e4)


def test_a_cotangent_can_exceed_the_cosecant():
    """Where sin = ±i, cot = ∓i√2. The slack of `least_sine` would hide this, so it is set to 1."""
    energy = EnergyCircle(F(21, 2), F(1, 4), F(0))
    energy._largest = arb(1)
    strength = energy.strength(SimpleNamespace(least_sine=lambda centre, radius: arb(1)))
    assert_holds(strength, acb(0, 2 * arb(2).sqrt()), 6)


# The model of G


def model_of(matrix, lower=WINDOW[0], upper=WINDOW[1], accuracy=56):
    return Model(Panel.of(matrix, lower, upper), lower, upper, accuracy)


def test_the_share_of_the_poles_in_the_bound():
    """G = z(1 - z/2)/(z - 1/2) has modulus 1 on the unit circle, but S = 3/4 - z/2 reaches 5/4."""
    matrix = Planted([rational(F(-1, 2), (F(10), F(12)), (F(21, 2),))])
    ends = F(39, 4), F(41, 4)
    panel = Panel(matrix, ends, F(1), tuple(matrix.poles(9, 11)), arb_mat([[UNIT]]))
    (bound,) = Model(panel, *ends, 8)._bounds(F(10))
    assert 1.25 < bound < 2
    assert bound >= 1.75  # |G| plus the pole's term at z = 1, whatever their phases.


def test_the_error_of_a_model(monkeypatch):
    """T_16 vanishes at all the points, so the error alone must hold it."""
    monkeypatch.setattr(chebyshev, "points_needed", lambda reach, bits: 16)
    t16, ends = fmpz_poly.chebyshev_t(16), (10 - F(1, 64), 10 + F(1, 64))
    matrix = Formula(lambda y, x: [[fmpz_poly.chebyshev_t(16)(64 * y)]])
    bound = arb_mat([[abs(t16(acb(0, 64))) * UNIT]])
    model = Model(Panel(matrix, ends, F(1), (), bound), *ends, 56)
    for order in range(4):
        exact = arb(t16(1)) * 64**order / factorial(order)
        assert_holds(model.taylor(ball(ends[1]), order)[0][0], exact, 100 * exact)
        t16 = t16.derivative()


def test_a_model_off_the_centre_has_a_smaller_disc(monkeypatch):
    monkeypatch.setattr(chebyshev, "points_needed", lambda reach, bits: 16)
    matrix = Planted([rational(1, (), (F(111, 10),))])
    ends = 10 - F(15, 32), 10 + F(15, 32)
    model = Model(Panel(matrix, ends, F(1), (), matrix.bound(10, 1)), F(333, 32), ends[1], 56)
    assert_holds(model.taylor(ball(ends[1]), 0)[0][0], ball(1 / (ends[1] - F(111, 10))), 1e-20)


# The count and the direction


def test_a_pivot_that_may_vanish_decides_nothing():
    assert inertia([[arb(-2), arb(1)], [arb(1), arb(4)]]) == (1, -9)
    assert inertia([[arb(2), arb(1)], [arb(1), arb(0.75, 0.5)]]) is None
    assert not is_positive(arb_mat([[1, 2], [2, 1]]))


def test_the_spread_of_a_matrix():
    radii = [[1, 8], [8, 2]]
    matrix = arb_mat([[arb(5, x) for x in row] for row in radii])
    middle, spread = split(matrix, [arb(1), arb(4)])
    assert middle == arb_mat([[5, 5], [5, 5]])
    assert spread[0, 0] < 34
    for a, b, c in product((-1, 1), repeat=3):
        (w, x), (y, z) = (spread - arb_mat([[a, 8 * b], [8 * b, 2 * c]])).tolist()
        assert w > 0
        assert w * z >= x * y


def test_the_mean_value_form_of_a_ratio():
    """x² - x from 3/4 to 5/4, where the plain ball is wider."""
    x = arb_series([arb(1, 0.25), 1], prec=2)
    value, slope = enclosures(arb(0), x * x - x, arb(0.25))
    assert_holds(value, arb(5) / 16, 0.4)
    assert_holds(slope, arb(1.5), 0.6)


POLE = F(21, 2)
FOLDS = {
    "no pole": rational(1, (F("10.45"), F("10.55"))),
    "after a pole": rational(1, (F("10.52"), F("10.6")), (POLE,)),
    "narrow": rational(1, (F("10.58"), F("10.59")), (POLE,)),
    "before a pole": rational(1, (F("10.3"), F("10.49")), (POLE,)),
    "weak pole": rational(1, (F("10.5001"), F("10.53")), (POLE,)),
}


@pytest.mark.parametrize("name", FOLDS)
@pytest.mark.parametrize("bias", [0, -0.9, 9])
def test_no_direction_is_claimed_against_a_root(name, bias):
    """On many intervals. With a `bias`, the residue is a wide ball with the truth at its end."""
    channel, claims = FOLDS[name], set()
    model = model_of(Planted([channel]))
    model.residues *= arb(1 + bias, abs(bias) * 1.001)
    for (root, slope), j, offset in product(channel.roots, range(4, 26), range(-4, 5)):
        h = F(round(2**30 * 0.7**j), 2**30)
        centre = root + h * offset * F(249, 1000)
        if WINDOW[0] < centre - h and centre + h < WINDOW[1]:
            test = DirectionTest(model, ball(centre), ball(h), PLAIN, [arb(0)], [arb(0)])
            claims.add(claim := test.direction())
            assert claim != slope  # FALLING is +1.
    assert bias or claims == {FALLING, 0, RISING}


@pytest.mark.parametrize("slope", [-1, 1])
def test_a_ratio_may_lie_anywhere_in_its_ball(slope):
    model, h = model_of(Formula(lambda y, x: [[arb(0)]])), arb(0.125)
    test = DirectionTest(model, arb(10.5), h, PLAIN, [arb(0.9, 1)], [arb(0, 0.01) + slope / 200])
    assert test.direction() == 0


def test_the_gain_beside_a_pole():
    """For G = 1/x alone, B̃ = 1/x and Γ = h²/x². Other terms would cover this part of Γ."""
    model = model_of(Planted([rational(1, (), (POLE,))]))
    test = DirectionTest(model, arb(10.75), arb(0.125), PLAIN, [arb(0)], [arb(0)])
    assert abs(test._gain[0, 0] - 64) < 1e-6


def test_the_phases_are_taken_on_the_whole_interval():
    matrix = Formula(lambda y, x: [[arb(0)]], lambda y, x: ((y - 0.7) * (y - 0.8), arb(1)))
    found, undecided = isolate(matrix, *WINDOW, Budget(steps=200))
    assert [root.segment.direction for root in found] == [FALLING, RISING]
    assert not undecided


def fold_verdict(rows):
    """For a matrix that is given as a function of (ν - 10.5)/h."""
    h = F(1, 8)
    matrix = Formula(lambda y, x: rows((y - 0.5) / ball(h)))
    border = Border(tuple(matrix.waves), frozenset())
    return folds.examine(model_of(matrix), arb(10.5), ball(h), border)


def test_lagranges_remainder_at_a_fold():
    def verdict(*coefficients):
        return fold_verdict(lambda x: [[fmpz_poly(list(coefficients))(x)]])

    assert verdict(40, 0, 0, 0, 0, 32) is folds.Verdict.NO_ROOT
    assert verdict(0, 6, 0, 0, 0, 1) is folds.Verdict.AT_MOST_ONE
    assert verdict(-1, 0, 0, 0, 0, 32) is folds.Verdict.UNKNOWN  # A root at 1/2.
    assert verdict(-1, 0, 0, 0, 0, 0, 64) is folds.Verdict.UNKNOWN  # Roots at ±1/2.
    assert verdict(11, -20, 0, 0, 0, 10) is folds.Verdict.UNKNOWN  # Roots on both sides of 0.8.


def test_the_other_pivots_keep_their_signs_at_a_fold():
    assert fold_verdict(lambda x: [[16 * x - 8, 0], [0, arb(1)]]) is folds.Verdict.UNKNOWN


def frozen_verdict(g, ratio):
    model = model_of(Formula(lambda y, x: [[g(y - 0.5)]]))
    return _Search(model.panel, Budget())._without_slopes(F("10.4"), F("10.6"), model, PLAIN, ratio)


def test_the_frozen_counts():
    assert frozen_verdict(lambda x: -x, (arb(2, 1),)) is folds.Verdict.NO_ROOT
    for middle in (-1, 1):
        assert frozen_verdict(lambda x: -x, (arb(middle, 1),)) is folds.Verdict.UNKNOWN
    # All counts agree, but two roots lie between.
    assert frozen_verdict(lambda x: x * x - 0.001, (arb(0),)) is folds.Verdict.UNKNOWN


def test_the_count_passes_a_pole_unchanged():
    counter = Counter(Panel.of(Planted([rational(1, (), (POLE,))]), *WINDOW), PLAIN, 0)
    assert counter(arb(10.25)).value == counter(arb(10.75)).value


# Phase shifts


def test_both_sides_of_a_kink():
    """N = 1 + k from k = 1/2 upwards, and 3/2 below."""
    wave, k2 = Rational(numerator=[1, 1], k_min="0.5"), span(F("0.2401"), F("0.2601"))
    n, _ = wave.pair(arb_series([k2, 1], prec=3), 0)
    for value, slope in ((F(3, 2), 0), (F("1.51"), 1 / F("1.02"))):
        assert_holds(wave.pair(k2, 0)[0], ball(value), 0.01)
        assert_holds(n[0], ball(value), 0.01)
        assert_holds(n[1], ball(slope), 0.6)
    assert not n[2].is_finite()


@pytest.mark.parametrize("L", [0, 1, 2])
def test_the_continuation_across_threshold(L):
    k, k2 = F(1, 8), arb(0, 1 / 64)
    value, slope = ball((-1) ** L * k ** (2 * L + 1)), (L + F(1, 2)) * k ** (2 * L - 1)
    series = _continuation(arb_series([k2, 3], prec=3), L)
    for x in (_continuation(k2, L), series[0]):
        assert_holds(x, value, 2 * abs(value))
    if L:
        assert_holds(series[1], ball(3 * slope * (-1) ** (L + 1)), float(4 * slope))
    else:
        assert not series[1].is_finite()
    assert not series[2].is_finite()


@pytest.mark.parametrize("most", [F(1, 2), F(3)])
def test_the_logarithm_at_threshold(most):
    k = ball(most)
    assert_holds(_k2_log_k(span(F(0), most)), k * k * k.log(), 4 * k * k)
    assert not _k2_log_k(arb_series([span(F(0), most), 1], prec=2))[1].is_finite()


# Slopes


def first_root(matrix, window=WINDOW):
    found, undecided = isolate(matrix, *window, Budget())
    assert not undecided
    return found[0]


def test_gershgorins_discs():
    """A double root that splits into ν = 10.3 ± x."""

    def rows(y, x):
        return [[ball(F(3, 10)) - y, x], [x, ball(F(3, 10)) - y]]

    slope = branch(first_root(Formula(rows)), 64).slope
    for exact in (-1, 1):
        assert_holds(slope, exact, 1.01)


def test_a_curve_stays_in_its_box():
    """ν = 10.3 - ln(1 - x), which ends at x = 1."""
    root = first_root(Formula(lambda y, x: [[(ball(F(3, 10)) - y).exp() - 1 + x]]))
    curve = branch(root, 64, second=64, reach=F(1, 16))
    for rest in (ball(F(15, 16)), ball(F(17, 16))):
        assert_holds(curve.nu, ball(F("10.3")) - rest.log(), 0.1)
        assert_holds(curve.slope, 1 / rest, 0.2)
        assert_holds(curve.curvature, 1 / (rest * rest), 1)
    assert not any(x.is_finite() for x in branch(root, 64, reach=F(101, 100)))


def test_a_box_spans_the_parameter():
    """ν = 10.3 + x + x²."""
    root = first_root(Formula(lambda y, x: [[ball(F(3, 10)) - y + x + x * x]]))
    assert_holds(branch(root, 64, reach=F(1, 16)).slope, 1.125, 0.2)


def test_a_slope_needs_a_definite_norm():
    """Otherwise the eigenvalues that Gershgorin's discs hold need not be real."""
    root = first_root(Formula(lambda y, x: [[0.3 - y, x], [x, 0.3 - y]]))
    surface = Surface(root, span(*root.refine(64)), arb(0))
    surface.norm = arb_mat([[1, 0], [0, -1]])
    assert not surface.slope().is_finite()


def test_a_box_around_a_zero_of_d_gives_nan():
    matrix = Formula(lambda y, x: [[-0.7 - y]], lambda y, x: (arb(1), 1 + x))
    assert not any(x.is_finite() for x in branch(first_root(matrix), 64, 64, F(2)))


@pytest.mark.parametrize("reach", [100, 200, 10**3, 10**4, 10**6])
def test_a_box_that_divides_by_zero_gives_nan(reach):
    """It holds R = 0, or ν = l, or ν = 0."""
    window = F("9.2"), F("10.2")
    for root in isolate(Dimer(RB, window, F(150), 0), *window, Budget())[0]:
        assert not any(x.is_finite() for x in branch(root, 64, 64, reach))


# Minima


class Well(minimum._Place):
    """The height 1.234 + curvature · (R - 7.1)²/2, or 1.234 + |R - 7.1| without a curvature."""

    def __init__(self, R, curvature=None):
        self.R, self.roots, self._curvature = R, [], curvature

    def shape(self, bits, reach=0, second=True):
        x, floor = ball(self.R - F("7.1")) + ball(reach) * UNIT, ball(F("1.234"))
        if self._curvature is None:
            return minimum._Shape(floor + abs(x), x.sgn(), arb.nan(), [], [])
        c = arb(self._curvature)
        return minimum._Shape(floor + c * x * x / 2, c * x, c, [], [])


def search():
    result = object.__new__(minimum._Search)
    result._digits, result._bracket, result._place = 3, [F(7), F(8)], Well
    result._is_gap = False
    result._settings = SimpleNamespace(budget=Budget(bits=64))
    return result


def test_the_newton_box():
    def certify(curvature, reach):
        place = Well(F("7.1001"), curvature)
        return search()._certify(place, 64, 44, reach, place.shape(64))

    found = certify(2, F(1, 1000))
    assert F("7.09") < found.R.lower <= F("7.1") <= found.R.upper < F("7.11")
    assert F("1.233") < found.height.lower <= F("1.234") <= found.height.upper < F("1.235")
    assert certify(2, F(1, 20000)) is None
    assert certify(-2, F(1, 1000)) is None


def test_the_height_of_a_corner():
    found = search()._corner(16)
    assert F("7.09") < found.R.lower <= F("7.1") <= found.R.upper < F("7.11")
    assert F("1.233") < found.height.lower <= F("1.234") <= found.height.upper < F("1.235")


def test_a_trend_needs_a_proved_sign():
    ends = (-1, 3), (-3, 1), (2, 4), (1, 3), (5, 6)
    sample = Sample(F(1), (), tuple(Value(F(a), F(b), 3) for a, b in ends), ("",) * 5)
    assert [sample.trend([(i, 1)]) for i in range(3)] == [0, 0, 1]
    assert [sample.trend([(i, -1), (2, 1)]) for i in (3, 4)] == [0, -1]


# The script that removes each term


def test_each_term_of_the_script_is_in_its_file_once():
    for term in bounds.TERMS:
        source = (ROOT / "glft_ref" / term.file).read_text("utf-8")
        assert source.count(term.text) == 1, term
        assert term.test in globals(), term


@pytest.mark.slow
def test_each_term_has_a_test_that_fails_without_it():
    assert bounds.main() == 0
