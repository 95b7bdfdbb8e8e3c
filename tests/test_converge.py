from fractions import Fraction
from math import log10

import pytest
from cases import RB, REFERENCE

import glft_ref as glft


def test_the_errors_are_those_of_the_reference_roots():
    exact = Fraction(REFERENCE["rb30-sigma"]["nu"][3])
    options = {"nu": "29.94:29.96", "richardson": False, "jobs": 1}
    for family, size, name in (
        ("closed", 20, "rb30-closed-20"),
        ("tied", 60, "rb30-closed-60-lmax-89"),
    ):
        (row,) = glft.converge(RB, 1240, families=family, sizes=[size], **options).truncations
        error = abs(1 / exact**2 - 1 / Fraction(REFERENCE[name]["nu"][0]) ** 2)
        assert row.digits("energy") == pytest.approx(-log10(error * exact**2), abs=1e-9)
        # The nearest atomic level is 30f.
        shift = 1 / exact**2 - 1 / Fraction("29.9834668") ** 2
        assert row.digits("shift") == pytest.approx(-log10(error / shift), abs=1e-9)


@pytest.fixture(scope="module")
def study():
    return glft.converge(RB, 120, nu="9.9:10.1", curve="trilobite", digits=9, jobs=1)


def test_the_smallest_truncation_is_found(study):
    closed, l_max, tied = study.verdicts
    exact = glft.roots(RB, 120, nu="10.01:10.1", digits=20)[0].energy.midpoint
    errors = [
        abs(
            glft.roots(RB, 120, nu="10.01:10.1", closed_channels=size, digits=20)[0].energy.midpoint
            / exact
            - 1
        )
        for size in (closed.smallest - 1, closed.smallest)
    ]
    assert errors[0] > 1e-9 > errors[1]
    assert (l_max.smallest, tied.smallest) == (None, None)
    assert "l_max^-1.0" in l_max.rate


def test_richardson_confirms_the_closed_form(study):
    digits = [x.error.energy_digits for x in study.richardson]
    assert digits == sorted(digits)
    assert digits[0] < 10
    assert study.richardson[-1].error.shift_digits > 25


@pytest.mark.parametrize("symmetry", ["sigma", "pi"])
@pytest.mark.slow
def test_richardson_confirms_the_closed_form_at_n_30(symmetry):
    result = glft.converge(
        RB, 1240, nu="29.9:29.99", symmetry=symmetry, families="tied", sizes=[60]
    )
    assert result.richardson[-1].error.shift_digits > 25


def test_lost_and_invented_roots_are_flagged():
    options = {"families": "closed", "sizes": [0], "richardson": False, "jobs": 1}
    (row,) = glft.converge(RB, 1240, nu="29.95:29.96", **options).truncations
    assert (len(row.lost), row.invented, row.reaches(1, "energy")) == (1, (), False)
    (row,) = glft.converge(RB, 1240, nu="29.86:29.95", **options).truncations
    assert (row.lost, len(row.invented)) == ((), 1)
