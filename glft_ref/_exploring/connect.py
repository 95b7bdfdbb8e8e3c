"""Joining samples into adiabatic curves."""

from collections.abc import Sequence
from typing import NamedTuple

from .._roots.settings import Settings
from .sample import Sample, links


class Node(NamedTuple):
    """One root of one sample, by their indices."""

    sample: int
    root: int


def connect(samples: Sequence[Sample], settings: Settings) -> list[list[Node]]:
    """The curves, each in its own order: through a fold, R runs backwards for a while.

    They are sorted by where they start: by R, then by ν.
    """
    neighbours: dict[Node, list[Node]] = {
        Node(s, i): [] for s, x in enumerate(samples) for i in range(len(x.roots))
    }

    def join(a: Node, b: Node) -> None:
        neighbours[a].append(b)
        neighbours[b].append(a)

    for s, (a, b, pairs) in enumerate(links(samples)):
        for i, j in pairs.items():
            join(Node(s, i), Node(s + 1, j))
        for index, side, linked in ((s, a, set(pairs)), (s + 1, b, set(pairs.values()))):
            for i in _folds(side, linked, settings):
                join(Node(index, i), Node(index, i + 1))

    curves, seen = [], set()
    ends = [node for node, others in neighbours.items() if len(others) < 2]
    for start in [*ends, *neighbours]:  # What no end leads to is a closed loop.
        curve, step = [], [start]
        while step := [node for node in step if node not in seen]:
            curve.append(step[0])
            seen.add(step[0])
            step = neighbours[step[0]]
        if curve:
            curves.append(curve)
    return sorted(curves)


def _folds(sample: Sample, linked: set[int], settings: Settings) -> list[int]:
    """Each i for which the roots i and i + 1 both end here, by meeting rather than by leaving."""
    nus = [root.nu.midpoint for root in sample.roots]
    found: list[int] = []
    for i in sample.neighbours():
        if i not in linked and i + 1 not in linked and i - 1 not in found:
            to_edge = max(min(nu - settings.nu[0], settings.nu[1] - nu) for nu in nus[i : i + 2])
            if nus[i + 1] - nus[i] < to_edge:
                found.append(i)
    return found
