"""The levels of the unperturbed atom: the energies at which ν or some ν + μ is an integer."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor

from .inputs import Series, defect
from .numbers import square_root

_HYDROGEN: Series = (Fraction(0),)


@dataclass
class Level:
    """An energy, with the series that have a state there below each threshold."""

    E: Fraction
    series: dict[Fraction, set[Series]] = field(default_factory=dict)


def energy(nu: Fraction) -> Fraction:
    """E = -1/(2ν²)."""
    return -1 / (2 * nu**2)


def effective_nu(E: Fraction, bits: int) -> Fraction:
    """ν = 1/√(-2E), for E counted from a threshold. It is exact if it is rational."""
    if E >= 0:
        raise ValueError("the energy must lie below every threshold")
    return square_root(-1 / (2 * E), bits)


def levels(
    defects: Iterable[Series],
    thresholds: Iterable[Fraction],
    lower: Fraction,
    upper: Fraction,
    bits: int,
) -> list[Level]:
    """The levels between two energies. States of equal energy make one level.

    The ends, and a level of a Ritz series that is irrational, are located to `bits` bits.
    """
    all_series = {_HYDROGEN, *defects}
    found: dict[Fraction, Level] = {}
    for threshold in thresholds:
        first, last = (effective_nu(E - threshold, bits) for E in (lower, upper))
        for series in all_series:
            for nu in _integer_phases(series, first, last, bits):
                E = threshold + energy(nu)
                found.setdefault(E, Level(E)).series.setdefault(threshold, set()).add(series)
    return list(found.values())


def _integer_phases(
    series: Series, first: Fraction, last: Fraction, bits: int
) -> Iterator[Fraction]:
    """Each ν from `first` to `last` at which ν + μ(ν), taken to be monotone, is an integer."""
    at_first, at_last = (nu + defect(series, nu) for nu in (first, last))
    for n in range(ceil(min(at_first, at_last)), floor(max(at_first, at_last)) + 1):
        if len(series) == 1:
            yield n - series[0]
            continue
        below, above = (first, last) if at_first < at_last else (last, first)
        while abs(above - below) * 4**bits > 1:
            middle = (below + above) / 2
            below, above = (
                (middle, above) if middle + defect(series, middle) < n else (below, middle)
            )
        # The simplest fraction nearby is the level itself, if that is rational.
        yield below.limit_denominator(2 ** (bits - 1))
