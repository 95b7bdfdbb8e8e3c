from fractions import Fraction
from itertools import combinations

import mpmath
import pytest
from flint import arb, arb_poly, ctx
from hypothesis import given
from hypothesis import strategies as st

from glft_ref import CertificationError, Value
from glft_ref._numerics import chebyshev
from glft_ref._numerics.balls import ball, escalate, precision
from glft_ref._numerics.isolate import Bracket, isolate
from glft_ref._numerics.model import Model
from glft_ref._numerics.polish import Polisher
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


@pytest.mark.parametrize("count", [8, 20])
def test_chebyshev_remainder_holds_and_is_not_vacuous(count):
    with precision(200):
        nodes = chebyshev.points(Fraction(-1), Fraction(1), count)
        rest = chebyshev.remainder(arb(8).exp(), Fraction(4), count)  # |e^2z| on |z| = 4
        (model,) = chebyshev.interpolate([[(2 * x).exp()] for x in nodes], [rest])
        (bare,) = chebyshev.interpolate([[(2 * x).exp()] for x in nodes], [arb(0)])
        square = (model * model).restrict(arb(0.5), arb(0.25))
        assert model.errors[0] < 0.01
        for x in map(arb, (-1, -0.3, 1)):
            assert not bare.enclose(x).overlaps((2 * x).exp())
            for order in range(3):
                assert model.enclose(x, order).contains(2**order * (2 * x).exp())
                assert square.enclose(x, order).contains((2 + x).exp())


class Product:
    """The exact model of a polynomial with the given zeros."""

    def __init__(self, zeros, lower=Fraction(-1), upper=Fraction(1), bits=64):
        self.zeros, self.bits = zeros, bits
        with precision(bits):
            polynomial = arb_poly([1])
            for zero in zeros:
                polynomial *= arb_poly(
                    [ball((lower + upper) / 2 - zero), ball((upper - lower) / 2)]
                )
        self.model = Model(polynomial, (arb(0), arb(0), arb(0)))

    def narrow(self, lower, upper):
        narrow_enough = upper - lower < Fraction(1, 2**400)
        return None if narrow_enough else Product(self.zeros, lower, upper, self.bits)


@given(
    st.lists(
        st.tuples(st.integers(-98, 98), st.integers(3, 90)),
        min_size=1,
        max_size=3,
        unique_by=lambda x: x[0],
    )
)
def test_isolation_parts_planted_pairs(pairs):
    zeros = sorted(Fraction(x, 99) + gap for x, e in pairs for gap in (0, Fraction(1, 10**e)))
    brackets, undecided = isolate(Product(zeros), Fraction(-1), Fraction(1), 10000)
    assert not undecided
    assert len(brackets) == len(zeros)
    assert all(b.lower < zero < b.upper for b, zero in zip(brackets, zeros, strict=True))


@pytest.mark.parametrize(
    "doubtful", [[Fraction(1, 3)] * 2, [Fraction(1)]], ids=["tangency", "edge"]
)
def test_isolation_returns_what_it_cannot_decide(doubtful):
    brackets, undecided = isolate(
        Product([Fraction(-1, 7), *doubtful]), Fraction(-1), Fraction(1), 10000
    )
    ((lower, upper),) = undecided
    assert lower <= doubtful[0] <= upper < lower + Fraction(1, 2**390)
    assert [b.lower < Fraction(-1, 7) < b.upper for b in brackets] == [True]


def test_polishing_survives_a_useless_guess():
    bracket = Bracket(Fraction(0), Fraction(9), True, Fraction(8), arb("1e-9"))
    lower, upper = Polisher(lambda x: (x * x - 2).atan(), bracket, 4096).refine(300)
    assert lower**2 < 2 < upper**2
    assert upper - lower <= Fraction(1, 2**300)


def test_polishing_refuses_a_bracket_without_a_sign_change():
    bracket = Bracket(Fraction(0), Fraction(1), True, Fraction(1, 2), arb(1))
    with pytest.raises(CertificationError, match="does not change sign"):
        Polisher(lambda x: x + 1, bracket, 32).refine(20)


@given(*[st.lists(st.integers(0, 50), max_size=5).map(sorted)] * 2)
def test_alignment_is_the_closest_one(a, b):
    pairs, size = align(a, b), min(len(a), len(b))
    options = [zip(x, y, strict=True) for x in combinations(a, size) for y in combinations(b, size)]
    assert len(pairs) == size
    assert sum(abs(a[i] - b[j]) for i, j in pairs) == min(
        sum(abs(x - y) for x, y in o) for o in options
    )
