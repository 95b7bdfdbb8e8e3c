"""Pairing two lists of levels, either of which may have levels that the other lacks."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf


def align(
    first: Sequence[Fraction], second: Sequence[Fraction], within: float = inf
) -> list[tuple[int, int]]:
    """Pairs of indices into two rising lists, in order, of values at most `within` apart.

    Without a limit, as many as possible are paired, as closely as possible. With one, leaving two
    values unpaired costs as much as pairing them at that distance.
    """
    distance = [[float(abs(a - b)) for b in second] for a in first]
    penalty = (
        within
        if within < inf
        else 1 + len(first) * max(map(max, filter(None, distance)), default=0)
    )
    # best[i][j]: for the first i and j values, the number of pairs, their distance, and the pairs.
    Best = tuple[int, float, tuple[tuple[int, int], ...]]
    previous: list[Best] = [(0, 0.0, ())] * (len(second) + 1)
    for i, row in enumerate(distance):
        current = [previous[0]]
        for j, d in enumerate(row):
            best = previous[j + 1]
            count, total, pairs = previous[j]
            options = [current[j], (count + 1, total + d, (*pairs, (i, j)))]
            for option in options if d <= within else options[:1]:
                # Compared as a difference, so that tiny distances are not lost in the penalty.
                if option[1] - best[1] < (option[0] - best[0]) * penalty:
                    best = option
            current.append(best)
        previous = current
    return list(previous[-1][2])
