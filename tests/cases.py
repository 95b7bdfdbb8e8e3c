"""Problems, strategies and small helpers that several test files use."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from hypothesis import strategies as st

import glft_ref as glft
from glft_ref._numerics.balls import ball, midpoint, precision
from glft_ref._second_opinion import confirms
from glft_ref._theory.point import Point

ROOT = Path(__file__).parent.parent
REFERENCE = {
    row["name"]: row for row in json.loads((ROOT / "tests/data/reference_roots.json").read_text())
}
"""Roots from a separate implementation."""
CHANNELS = json.loads((ROOT / "tests/data/reference_channels.json").read_text())
"""The same with D waves, spins and several perturbers."""

RB = glft.Problem(**REFERENCE["rb30-sigma"]["problem"])
SR = glft.Problem(atom="Sr", perturber="Sr", quantum_defects=["3.371", "2.88", "2.63", "0.12"])


def decimals(low, high, places):
    return st.decimals(Decimal(low), Decimal(high), places=places).map(Fraction)


@st.composite
def situations(draw, largest_n=14):
    """A random problem with its R and options: any waves, any defects, either side of k = 0."""
    n = draw(st.integers(7, largest_n))
    waves = {
        "S": {"numerator": [-1], "denominator": [draw(decimals("-20", "-2", 1)), 300]},
        "P": {"numerator": [draw(decimals("0.0002", "0.002", 4)), 0, Fraction(-1, 20)]},
    }
    symmetry, names = draw(
        st.sampled_from([("sigma", "SP"), ("pi", "SP"), ("sigma", "S"), ("sigma", "P")])
    )
    problem = glft.Problem(
        quantum_defects=draw(st.lists(decimals("0", "3.5", 3), max_size=4)),
        phase_shifts={name: waves[name] for name in names},
    )
    return problem, n * n * draw(decimals("0.3", "2.6", 3)), {"n": n, "symmetry": symmetry}


def nus(result):
    return [root.nu.midpoint for root in result.perturbed]


def confirmed(result):
    """Whether plain mpmath sees a sign change across each enclosure."""
    settings = result.settings
    cuts = {"closed_channels": settings.closed_channels, "l_max": settings.l_max}
    return bool(result.perturbed) and all(
        confirms(
            result.problem.to_dict(), result.R, settings.symmetry, x.nu.lower, x.nu.upper, **cuts
        )
        for x in result.perturbed
    )


def hydrogen_green(nu, R):
    """The Σ Green's function matrix of hydrogen, times the 2π(2L+1) of each wave: SS, SP, PP."""
    with precision(600):
        point = Point.bound(RB.replace(atom="H"), 0, ball(nu), ball(R))
        (ss, sp), (_, pp) = point.site.hostler_pratt(point.f0, point.w0)
        pi = point.R.pi()
        return midpoint(2 * pi * ss), midpoint(sp), midpoint(6 * pi * pp)


def short(x, digits):
    """`x` rounded to a decimal that a problem file can hold."""
    from glft_ref._numerics.formatting import rounded

    return Fraction(rounded(x, digits))


def hydrogen(**waves):
    """Hydrogen with constant k^(2L+1) cot δ."""
    shifts = {name: {"numerator": [value]} for name, value in waves.items()}
    return glft.Problem(atom="H", phase_shifts=shifts)


def cone(R, guess, digits):
    """Hydrogen tuned, to so many digits, to a conical intersection at R and at a ν near `guess`.

    The S-P coupling vanishes at a node of the radial wave, so only the phase shifts need tuning.
    """
    a, b = Fraction(guess), Fraction(guess) + Fraction(1, 1000)
    while abs(b - a) > Fraction(1, 10 ** (digits + 8)):
        ya, yb = hydrogen_green(a, R)[1], hydrogen_green(b, R)[1]
        a, b = b, short(b - yb * (b - a) / (yb - ya), digits + 20)
    s, _, p = hydrogen_green(b, R)
    return hydrogen(S=short(-s, digits), P=short(-p, digits)), b
