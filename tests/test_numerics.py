from fractions import Fraction
from itertools import combinations

import mpmath
import pytest
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st

from glft_ref import CertificationError, Value
from glft_ref._numerics.balls import escalate
from glft_ref._sweeps.matching import align


def value(lower, upper, digits):
    return Value(Fraction(lower), Fraction(upper), digits)


@pytest.mark.parametrize(
    ("lower", "upper", "digits", "text"),
    [
        ("1.23449", "1.23451", 3, "1.23"),
        ("1.23449", "1.23451", 4, "1.23"),
        ("1.23449", "1.23451", 5, "1.2345"),
        ("9.99996", "9.99997", 4, "10.00"),
        ("-0.000012344", "-0.000012343", 4, "-1.234e-5"),
        ("30", "30", 6, "30.0000"),
        ("1240", "1240", 2, "1.2e+3"),
        ("-1e-30", "3e-30", 5, "0e-29"),
        ("0", "0", 5, "0"),
    ],
)
def test_only_proved_digits_are_printed(lower, upper, digits, text):
    assert str(value(lower, upper, digits)) == text


def test_a_format_cannot_ask_for_unproved_digits():
    x = value("1.23449", "1.23451", 5)
    assert f"{x:.2f}" == "1.23"
    assert f"{x:.9f}" == "1.2345"


def test_values_convert_without_touching_mpmath():
    third = Value(Fraction(1, 3), Fraction(1, 3), 60)
    number = third.mpf
    assert mpmath.mp.dps == 15
    assert float(third) == 1 / 3
    with mpmath.workdps(70):
        assert abs(3 * number - 1) < 1e-60
        assert abs(3 * mpmath.mpf(third) - 1) < 1e-69


def test_precision_is_restored_after_an_error():
    before = ctx.prec, ctx.cap
    with pytest.raises(CertificationError, match="256 bits"):
        escalate(lambda: None, 64, 256, "nothing")
    assert (ctx.prec, ctx.cap) == before


@given(*[st.lists(st.integers(0, 50), max_size=5).map(sorted)] * 2)
def test_alignment_is_the_closest_one(a, b):
    pairs, size = align(a, b), min(len(a), len(b))
    options = [zip(x, y, strict=True) for x in combinations(a, size) for y in combinations(b, size)]
    assert len(pairs) == size
    assert sum(abs(a[i] - b[j]) for i, j in pairs) == min(
        sum(abs(x - y) for x, y in o) for o in options
    )
