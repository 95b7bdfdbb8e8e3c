"""The error of a truncation, measured against the exact limit on a grid of R."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor

from .._roots.results import Roots
from .._roots.solve import Job
from .._sweeps.matching import align
from .._sweeps.runner import Runner
from .._theory.atom import energy_of
from .agreement import Error, error

FAMILIES = {
    "closed": "N_c grows, and the sums in M are converged",
    "l_max": "l_max grows, and all closed channels are eliminated",
    "tied": "N_c grows, and the sums in M stop at the last closed channel, l_max = n + N_c - 1",
}

_SAME_ROOT = 0.1
"""Roots further apart in ν than this are not the same root."""


@dataclass(frozen=True)
class Truncation:
    """One truncation of a family, with the error of each root that it keeps.

    `lost` are exact roots that it lacks and `invented` roots that only it has, each as (R, ν).
    """

    family: str
    size: int
    errors: tuple[Error, ...]
    lost: tuple[tuple[Fraction, Fraction], ...]
    invented: tuple[tuple[Fraction, Fraction], ...]

    def digits(self, of: str = "energy") -> float | None:
        """The fewest digits of the "energy" or of the "shift" that any root keeps."""
        return min((getattr(x, f"{of}_digits") for x in self.errors), default=None)

    def reaches(self, digits: float, of: str) -> bool:
        return not self.lost and not self.invented and (self.digits(of) or 0) >= digits


def manifold(exact: Roots) -> int:
    """The n of the window: n* for the middle of it."""
    return floor(sum(exact.settings.nu) / 2) + 1


def truncated_job(exact: Roots, family: str, size: int) -> Job:
    closed = None if family == "l_max" else size
    l_max = {"closed": None, "l_max": size, "tied": manifold(exact) + size - 1}[family]
    settings = replace(exact.settings, closed_channels=closed, l_max=l_max, method="glft")
    return Job(exact.problem, settings, exact.R)


@dataclass(frozen=True)
class Study:
    """Exact roots, and at each R the indices of the perturbed ones that are of interest."""

    exact: Sequence[Roots]
    chosen: Sequence[Sequence[int]]
    runner: Runner

    def measure(self, cases: Sequence[tuple[str, int]]) -> list[Truncation]:
        """For each family and size."""
        jobs = [truncated_job(point, *case) for case in cases for point in self.exact]
        results = iter(self.runner.certain(jobs))
        return [self._compared(*case, [next(results) for _ in self.exact]) for case in cases]

    def _compared(self, family: str, size: int, results: list[Roots]) -> Truncation:
        errors, lost, invented = [], [], []
        for exact, chosen, result in zip(self.exact, self.chosen, results, strict=True):
            right, rough = ([r.nu.midpoint for r in x.perturbed] for x in (exact, result))
            pairs = dict(align(right, rough, _SAME_ROOT))
            invented += [(exact.R, nu) for j, nu in enumerate(rough) if j not in pairs.values()]
            lost += [(exact.R, right[i]) for i in chosen if i not in pairs]
            m, known = exact.settings.m, exact.settings.digits
            errors += [
                error(
                    exact.problem,
                    m,
                    exact.R,
                    right[i],
                    energy_of(rough[j]) - energy_of(right[i]),
                    known,
                )
                for i, j in pairs.items()
                if i in chosen
            ]
        return Truncation(family, size, tuple(errors), tuple(lost), tuple(invented))


def first_true(holds: Callable[[int], bool], failing: int, holding: int) -> int:
    """By bisection, a size at which `holds` is true and just below which it is not."""
    while holding - failing > 1:
        middle = (failing + holding) // 2
        failing, holding = (failing, middle) if holds(middle) else (middle, holding)
    return holding
