"""A step of exactly π/2 in a table of phases is kept, and anything larger is a jump of π."""

from fractions import Fraction

import mpmath
import pytest

import glft_ref as glft
from glft_ref._numerics.balls import ball, precision
from glft_ref._problem.tabulated import Tabulated
from glft_ref._problem.units import ENERGY_UNITS

HAIR = Fraction(1, 10**40)


def root(values):
    wave = {"model": "table", "quantity": "degrees", "x": ["0.01", "0.2"], "values": values}
    (found,) = glft.roots(glft.Problem(atom="H", phase_shifts={"S": wave}), R=300, n=30).perturbed
    return str(found.nu)


@pytest.mark.parametrize("values", [[5, 95], [-175, -85], [185, 275], [5, 95 - HAIR]])
def test_the_same_phases_give_the_same_root(values):
    assert root(values) == "29.8027713894432"


def test_a_hair_more_than_a_right_angle_is_a_jump():
    assert root([5, 95 + HAIR]) == root([5, -85]) != root([5, 95])


@pytest.mark.parametrize("against", ["k", "hartree", "eV"])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("excess", [-HAIR, 0, HAIR])
@pytest.mark.parametrize(("quantity", "L"), [("length", 0), ("volume", 1)])
def test_ties_of_lengths_and_volumes(quantity, L, excess, sign, against):
    # Tangents of 2 and -1/2 are at right angles.
    ks, tangents = (
        (Fraction(1, 10), Fraction(3, 10)),
        (2 * sign, -sign * (1 + excess) / Fraction(2)),
    )
    x = ks if against == "k" else [k * k / 2 * ENERGY_UNITS[against] for k in ks]
    values = [-t / k ** (2 * L + 1) for t, k in zip(tangents, ks, strict=True)]
    fields = {"quantity": quantity, "against": against, "x": x, "values": values}
    assert Tabulated(**fields).interpolate == ("phase" if excess > 0 else "values")

    # Halfway along x, δ has moved by π/4: towards 0 if the step is kept, and away after a jump.
    k2 = Fraction(1, 25) if against == "k" else Fraction(1, 20)
    delta = sign * (mpmath.atan(2) + (1 if excess > 0 else -1) * mpmath.pi / 4)
    with precision(200):
        n, d = Tabulated(**fields, interpolate="phase").pair(ball(k2), L)
        assert float(n / d) == pytest.approx(float(float(k2) ** (L + 0.5) * mpmath.cot(delta)))
