"""Symmetries and quantum defects from a problem given as a plain dictionary.

Numbers in the dictionary are exact: decimal strings or "p/q". Its keys are

- `quantum_defects`: by l, each a constant or [d0, d2, ...] for μ(ν) = d0 + d2/ν² + ...;
  with spins, also a dictionary of these by j;
- `phase_shifts`: by wave, each optional, with the keys that `phases` describes;
- `nuclear_spin`, `hyperfine_mhz` and `k_threshold`, which `spins` describes.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from .numbers import Exact

Problem = Mapping[str, Any]

Series = tuple[Fraction, ...]
"""(d0, d2, ...), without trailing zeros after d0."""

_PROJECTIONS = {"sigma": 0, "pi": 1, "delta": 2}


def projection(symmetry: str) -> int:
    """m = M: 0 for "sigma", 1 for "pi" and 2 for "delta"."""
    if symmetry not in _PROJECTIONS:
        raise ValueError(f"symmetry must be 'sigma', 'pi' or 'delta', not {symmetry!r}")
    return _PROJECTIONS[symmetry]


def distance(R: Exact) -> Fraction:
    """The distance of a perturber from the core."""
    if Fraction(R) <= 0:
        raise ValueError("R must be positive")
    return Fraction(R)


def defect_series(problem: Problem) -> list[Series]:
    """The series of each l, for a problem without spins."""
    entries = problem.get("quantum_defects", ())
    if problem.get("nuclear_spin") is not None or any(isinstance(x, Mapping) for x in entries):
        raise ValueError("a nuclear spin or quantum defects by j need `spins.count`")
    return [_series(entry) for entry in entries]


def defects_by_l(problem: Problem, m: int = 0) -> dict[int, Series]:
    """The series with l ≥ m that differ from hydrogen's."""
    return {l: s for l, s in enumerate(defect_series(problem)) if l >= m and _shifts_levels(s)}


def defects_by_j(problem: Problem) -> dict[tuple[int, Fraction], Series]:
    """The series (l, j) that differ from hydrogen's. An entry not given by j serves both j."""
    defects: dict[tuple[int, Fraction], Series] = {}
    for l, entry in enumerate(problem.get("quantum_defects", ())):
        js = [Fraction(twice, 2) for twice in (2 * l - 1, 2 * l + 1) if twice > 0]
        by_j = entry if isinstance(entry, Mapping) else dict.fromkeys(js, entry)
        if sorted(map(Fraction, by_j)) != js:
            raise ValueError(f"the defects of l = {l} need j = {' and '.join(map(str, js))}")
        defects |= {(l, Fraction(j)): _series(value) for j, value in by_j.items()}
    return {key: series for key, series in defects.items() if _shifts_levels(series)}


def defect(series: Sequence[Fraction], nu: Fraction) -> Fraction:
    """μ(ν) = d0 + d2/ν² + d4/ν⁴ + ..., exactly."""
    return sum((d / nu ** (2 * power) for power, d in enumerate(series)), Fraction(0))


def defect_slope(series: Sequence[Fraction], nu: Fraction) -> Fraction:
    """dμ/dν, exactly."""
    return defect([-2 * power * d for power, d in enumerate(series)], nu) / nu


def k_squared(nu: Fraction, R: Fraction) -> Fraction:
    """k² = 2/R - 1/ν², negative beyond the classical turning point."""
    return 2 / R - 1 / nu**2


def _series(entry: Any) -> Series:
    series = [Fraction(d) for d in (entry if isinstance(entry, list | tuple) else [entry])]
    while len(series) > 1 and series[-1] == 0:
        series.pop()
    return tuple(series)


def _shifts_levels(series: Series) -> bool:
    return len(series) > 1 or series[0].denominator > 1
