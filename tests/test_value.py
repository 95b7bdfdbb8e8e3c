"""A Value as a number, against Fraction and float."""

import locale
import math
import operator
import pickle
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

import mpmath
import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import glft_ref as glft
from glft_ref import CertificationError, Value

many = settings(max_examples=150)
fractions = st.fractions(-50, 50, max_denominator=12)
ORDERS = operator.lt, operator.le, operator.gt, operator.ge
COMPARISONS = *ORDERS, operator.eq, operator.ne
REALS = int, float, Fraction, Decimal, mpmath.mpf, np.float32, np.float64, np.longdouble, np.int64
OPERATORS = [getattr(operator, x) for x in ("add", "sub", "mul", "truediv", "floordiv", "mod")]


def value(lower, upper=None, digits=15):
    return Value(Fraction(lower), Fraction(lower if upper is None else upper), digits)


@st.composite
def enclosed(draw):
    """A Value, and a number that it may stand for."""
    lower, inside, upper = sorted(draw(st.tuples(fractions, fractions, fractions)))
    return value(lower, upper), draw(st.sampled_from([lower, inside, upper]))


@pytest.mark.parametrize("real", REALS)
def test_an_exact_value_compares_and_hashes_as_its_fraction(real):
    tiny = Fraction(1, 10**60)
    for n, offset, compare in product((-3, 0, 7), (-tiny, 0, tiny), COMPARISONS):
        x = value(n + offset)
        assert compare(x, real(n)) == compare(n + offset, n)
        assert compare(real(n), x) == compare(n, n + offset)
    assert {real(7): "found"}[value(7)] == "found"


def test_a_float_counts_as_its_binary_value():
    assert value("0.1") == Decimal("0.1")
    assert value("0.1") == fmpq(1, 10)
    assert value("0.1") < 0.1
    assert value(0.1) == 0.1


@pytest.mark.parametrize("real", [float, Decimal, mpmath.mpf, np.float32])
@pytest.mark.parametrize("special", ["inf", "-inf", "nan"])
def test_infinities_and_nan_compare_as_with_a_float(real, special):
    for compare in COMPARISONS:
        assert compare(value(10**400), real(special)) == compare(1.0, float(special))
        assert compare(real(special), value(10**400)) == compare(float(special), 1.0)


@many
@given(enclosed(), fractions)
def test_a_comparison_with_a_number_is_true_if_it_holds_throughout(pair, number):
    x, _ = pair
    for c, compare in product((number, x.lower, x.midpoint), (*ORDERS, operator.eq)):
        assert compare(x, c) == (compare(x.lower, c) and compare(x.upper, c))
        assert compare(c, x) == (compare(c, x.lower) and compare(c, x.upper))


def test_a_ball_keeps_its_radius():
    assert value(3) > arb(1, 1)
    assert not value("1.5") > arb(1, 1)
    assert (value(3) - arb(1, 1)).lower <= 1


@many
@given(st.lists(enclosed(), min_size=2, max_size=6))
def test_sorting_never_contradicts_the_enclosures(pairs):
    values = [x for x, _ in pairs]
    ordered = sorted(values)
    assert ordered == sorted([*values[1:], values[0]])
    assert (min(values), max(values)) == (ordered[0], ordered[-1])
    for a, b in combinations(ordered, 2):
        assert a.lower <= b.upper
        assert (a < b) + (a == b) == 1


def test_copies_are_equal():
    x = value("1.2", "1.3")
    assert {x, pickle.loads(pickle.dumps(x)), replace(x, digits=3)} == {x}
    assert x != replace(x, upper=Fraction(2))
    assert np.array([x], dtype=float) == [1.25]


def test_what_is_not_a_number_is_not_treated_as_one():
    assert value(1) != "1"
    for operation in (operator.lt, operator.add):
        with pytest.raises(TypeError):
            operation(value(1), "1")


@many
@given(enclosed(), enclosed(), st.sampled_from(OPERATORS))
def test_arithmetic_encloses_the_true_result(first, second, operation):
    (x, a), (y, b) = first, second
    assume(operation in OPERATORS[:3] or y.lower * y.upper > 0)
    for result in (operation(x, y), operation(x, b), operation(a, y)):
        assert result.lower <= operation(a, b) <= result.upper
    assert operation(value(a), value(b)) == operation(a, b)


@many
@given(enclosed(), st.integers(-3, 4))
def test_functions_of_one_value_enclose_the_true_result(pair, n):
    x, a = pair
    powers = [lambda t: t**n] * (n >= 0 or x.lower * x.upper > 0)
    for function in (abs, operator.neg, operator.pos, lambda t: round(t, n), *powers):
        assert function(x).lower <= function(a) <= function(x).upper
        assert function(value(a)) == function(a)
    assert abs(x).lower >= 0


@pytest.mark.parametrize("real", [x for x in REALS if x is not mpmath.mpf])
def test_arithmetic_with_any_real_type_stays_exact(real):
    assert real(2) - value("1/3") == Fraction(5, 3)
    assert value("1/3") / real(2) == Fraction(1, 6)


def test_arithmetic_with_mpmath_stays_in_mpmath():
    for result in (mpmath.mpf(3) * value("1/3"), value("1/3") * mpmath.mpf(3)):
        assert isinstance(result, mpmath.mpf)
        assert result == 1


def test_fractional_powers():
    root = value(2, digits=40) ** 0.5
    assert root.settled
    assert root.lower**2 < 2 < root.upper**2
    assert (4 ** value("1/2", "3/2")).lower <= 2 < 8 <= (4 ** value("1/2", "3/2")).upper
    with pytest.raises(ValueError, match="positive"):
        value(-1, 1) ** 0.5


def test_what_the_enclosure_does_not_decide_is_refused():
    with pytest.raises(ZeroDivisionError):
        1 / value(-1, 2)
    for function in (round, int, math.floor, math.ceil):
        assert function(value("-2.7", "-2.6")) == function(-2.65)
        with pytest.raises(CertificationError, match="not proved"):
            function(value("2.4", "3.1"))


@st.composite
def specifications(draw):
    def part(*options):
        return draw(st.sampled_from(options))

    layout = part("", "<", "^", "*>", "=", "0=", "0<") + part("", "+", " ", "-") + part("", "z")
    layout += part("", "#") + part("", "0") + part("", "1", "9", "24")
    style = part("", *"eEfFgGn")
    precision = part(".0", ".1", ".2", ".6", ".25", *[""] * bool(style))
    return layout + ("" if style == "n" else part("", ",", "_")) + precision + style


@settings(max_examples=600)
@given(st.floats(-1e7, 1e7) | st.floats(allow_nan=False, allow_infinity=False), specifications())
def test_an_exact_value_is_formatted_as_its_float(x, specification):
    x += 0.0  # A Value has no negative zero.
    assert format(value(x), specification) == format(x, specification)


@pytest.mark.parametrize("specification", ["%", ".1%", "+012,.0%", "#.0%", "<12.3%"])
def test_percentages(specification):
    for x in (0.0, 0.125, -37.5):
        assert format(value(x), specification) == format(x, specification)


def test_the_locale_gives_the_decimal_mark(monkeypatch):
    conventions = locale.localeconv() | {"decimal_point": ","}
    monkeypatch.setattr(locale, "localeconv", lambda: conventions)
    assert f"{value('1.5'):n}" == "1,5"


@settings(max_examples=400)
@given(fractions, st.integers(-9, 9), st.integers(-1, 12), st.integers(0, 14), st.data())
def test_no_format_prints_an_unproved_digit(centre, scale, sharpness, precision, data):
    style = data.draw(st.sampled_from(["e", "f", "g", "", "%"]))
    radius = Fraction(10) ** -sharpness
    ends = [(centre + x) * Fraction(10) ** scale for x in (-radius, radius)]
    printed = Decimal(format(value(*ends), f"#.{precision}{style}").rstrip("%"))
    half = Fraction(10) ** printed.as_tuple().exponent / 2
    assert all(abs(Fraction(printed) - x * (100 if style == "%" else 1)) <= half for x in ends)


@pytest.mark.parametrize(
    ("lower", "upper", "specification", "text"),
    [
        ("1.141219e-10", "1.141221e-10", ".6", "1.14122e-10"),
        ("1.23449", "1.23451", "+10.9f", "   +1.2345"),
        ("1.23449", "1.23451", ".9E", "1.2345E+00"),
        ("1.23449", "1.23451", "+9", "  +1.2345"),
        ("1.23449", "1.23451", "8s", "1.2345  "),
        ("1.249", "1.251", ".1f", "1.25"),
        ("1231", "1234", ".2f", "1.23e+03"),
        ("-1e-30", "3e-30", ".3f", "0.000"),
        ("-1e-30", "3e-30", "7.3e", "  0e-29"),
    ],
)
def test_formats_of_wide_enclosures(lower, upper, specification, text):
    assert format(value(lower, upper), specification) == text


@pytest.mark.parametrize("specification", ["d", "x", ".3s", ",n", "1.f"])
def test_a_format_that_a_float_refuses_is_refused(specification):
    with pytest.raises(ValueError, match="format"):
        format(value(1), specification)


def test_roots_are_numbers():
    coarse, fine = (glft.roots("rb", R=1240, n=30, digits=n) for n in (8, 40))
    zero = coarse[-1].shift
    assert zero == 0
    assert not (zero or zero > 0 or zero < 0)
    printed = Decimal(f"{coarse[5].nu - coarse[4].nu:.38f}")
    error = Fraction(printed) - (fine[5].nu.midpoint - fine[4].nu.midpoint)
    assert 6 <= -printed.as_tuple().exponent < 38
    assert abs(error) <= Fraction(10) ** printed.as_tuple().exponent / 2
