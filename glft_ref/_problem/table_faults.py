"""Rows of a table of phase shifts that look wrong. These are heuristics, in doubles."""

from collections.abc import Sequence
from math import pi, remainder, tan
from statistics import median

_THRESHOLD = 0.03
"""Only below this k is a phase expected to follow its threshold law."""

_BLOW_UP = 20
_LONGEST_GLITCH = 3
_NEIGHBOURS = 8


def scattering(k: float, delta: float, L: int) -> float:
    """-tan δ/k^(2L+1): the scattering length for L = 0, the volume for L = 1."""
    return -tan(delta) / k ** (2 * L + 1)


def printed_place(values: Sequence[float]) -> float:
    """The decimal place to which all the values were rounded, or 0."""
    places = (p for p in range(2, 12) if all(abs(x - round(x, p)) < 1e-14 for x in values))
    return 10.0 ** -next(places, float("inf"))


def stays_at_threshold(k: Sequence[float], delta: Sequence[float], L: int) -> bool:
    """Whether a phase, given from its first k > 0, fails to vanish modulo π as k → 0.

    Either it extrapolates to something else, or its scattering length or volume blows up.
    """
    if k[0] > _THRESHOLD:
        return False
    later = [
        abs(scattering(q, y, L))
        for q, y in zip(k, delta, strict=True)
        if max(5 * k[0], _THRESHOLD / 10) <= q <= _THRESHOLD
    ]
    if later and abs(scattering(k[0], delta[0], L)) > _BLOW_UP * median(later):
        return True
    i = next((i for i, q in enumerate(k) if q >= 1.4 * k[0]), len(k) - 1)
    j = next((j for j, q in enumerate(k) if q >= 1.4 * k[i]), None)
    if j is None:
        return False
    first = remainder(delta[0], pi)
    near, far = (delta[i] - delta[0]) / (k[i] - k[0]), (delta[j] - delta[i]) / (k[j] - k[i])
    bend = (far - near) / (k[j] - k[0]) * k[0] * k[i]
    limit = first - near * k[0] + bend
    return limit * first > first * first / 2 and abs(limit) > 3 * abs(bend)


def glitches(k: Sequence[float], delta: Sequence[float], last_place: float) -> list[int]:
    """The rows that leave a line which the rows on both sides of them follow.

    A resonance or a corner, however sharp, is no glitch, since the two sides then disagree.
    Nor is the rounding of phases that are printed to `last_place`.
    """
    last = len(k) - 1

    def slope(i: int, j: int) -> float:
        return remainder(delta[j] - delta[i], pi) / (k[j] - k[i])

    def miss(row: int, i: int, j: int) -> float:
        return abs(remainder(delta[row] - delta[i] - slope(i, j) * (k[row] - k[i]), pi))

    def stands_out(size: float, i: int, j: int) -> bool:
        """From the phase itself, and from the scatter of the rows beyond i and j."""
        rows = [*range(max(i - _NEIGHBOURS, 1), i), *range(j + 1, min(j + _NEIGHBOURS, last))]
        scatter = median([miss(r, r - 1, r + 1) for r in rows] or [pi])
        return size > max(6 * scatter, abs(remainder(delta[i], pi)) / 500, 3 * last_place, 1e-14)

    found: set[int] = set()
    for length in range(1, _LONGEST_GLITCH + 1):
        for i in range(last - length):
            j = i + length + 1
            if found.intersection(range(i, j + 1)):
                continue
            sides = [slope(a, a + 1) for a in (i - 1, j) if 0 <= a < last]
            bend = max((abs(side - slope(i, j)) for side in sides), default=float("inf"))
            lever = max((k[r] - k[i]) * (k[j] - k[r]) for r in range(i + 1, j)) / (k[j] - k[i])
            size = min(miss(row, i, j) for row in range(i + 1, j))
            if size > 6 * bend * lever and stands_out(size, i, j):
                found.update(range(i + 1, j))
    if last > 4 and not found.intersection(range(last - 3, last)):
        size, reach = miss(last, last - 2, last - 1), k[last] - k[last - 2]
        before = miss(last - 1, last - 3, last - 2) * (reach / (k[last - 1] - k[last - 3])) ** 2
        if size > 30 * before and stands_out(size / 5, last - 1, last):
            found.add(last)
    return sorted(found)
