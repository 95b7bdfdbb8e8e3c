"""One energy and internuclear distance, with the radial functions that every step needs there."""

from functools import cached_property

from flint import arb

from .._problem.problem import Problem, defect, highest_defect
from .._special.coulomb import bound_pair, continuum_pair
from .._special.coulomb_pair import CoulombPair
from .._special.ladder import Ladder, Radial, free_pair, regular_coulomb

SYMMETRIES = {"sigma": 0, "pi": 1}
"""The projection m = M of each symmetry."""


class Point:
    """The arguments that all steps of the GLFT share. It lives within one working precision.

    `m` is 0 for Σ and 1 for Π. Radial functions are available up to l = `top`, and for every l
    with a quantum defect. Above threshold `nu` is None and `cot` is 0, so that w^c is g^c.
    """

    def __init__(
        self,
        problem: Problem,
        m: int,
        energy: arb,
        nu: arb | None,
        R: arb,
        seeds: CoulombPair,
        top: int,
    ) -> None:
        self.problem, self.m, self.energy, self.nu, self.R = problem, m, energy, nu, R
        self.l_N = highest_defect(problem)
        self.top = max(top, self.l_N, 0)
        self.k2 = 2 * (energy + 1 / R)
        sine, cosine = (arb(1), arb(0)) if nu is None else nu.sin_cos_pi()
        self.cot = cosine / sine
        self.f0: Radial = seeds.f, seeds.df
        self.w0: Radial = seeds.d / sine, seeds.dd / sine

        ladder = Ladder(self.top, R, 2 * energy, 1)
        squares = ladder.inverse_norms()
        scales = [abs(x).sqrt() for x in squares]
        self.imaginary = [x.mid() < 0 for x in squares]
        """For each l, whether the energy normalization is imaginary."""
        self.w = _scaled(ladder.ascend(*self.w0), scales)
        if self.top <= max(self.l_N, 0):
            self.f = _scaled(ladder.ascend(*self.f0), scales)
        else:
            self.f = _scaled(regular_coulomb(self.top, energy, R), [1 / x for x in scales])

    @classmethod
    def bound(cls, problem: Problem, m: int, nu: arb, R: arb, top: int = 0) -> "Point":
        """At the energy -1/(2ν²). ν is not an integer, and exceeds every l with a defect."""
        return cls(problem, m, -1 / (2 * nu * nu), nu, R, bound_pair(nu, R), top)

    @classmethod
    def continuum(cls, problem: Problem, m: int, energy: arb, R: arb, top: int = 0) -> "Point":
        """At a positive energy."""
        return cls(problem, m, energy, None, R, continuum_pair(energy, R), top)

    @cached_property
    def free(self) -> tuple[list[Radial], list[Radial]]:
        """The regular and the irregular free functions, scaled as in `free_pair`."""
        return free_pair(self.top, self.k2, self.R)

    @cached_property
    def _rotations(self) -> list[tuple[arb, arb]]:
        inverse_nu2 = -2 * self.energy
        defects = (defect(self.problem, l) for l in range(self.l_N + 1))
        return [mu.evaluator()(inverse_nu2).sin_cos_pi() for mu in defects]

    def rotation(self, l: int) -> tuple[arb, arb]:
        """sin πμ_l and cos πμ_l."""
        return self._rotations[l] if l <= self.l_N else (arb(0), arb(1))


def _scaled(functions: list[Radial], factors: list[arb]) -> list[Radial]:
    return [(u * x, du * x) for (u, du), x in zip(functions, factors, strict=True)]
