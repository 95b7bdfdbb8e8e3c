"""One energy and internuclear distance, with the radial functions that every step needs there."""

from collections.abc import Sequence
from functools import cached_property

from flint import arb

from .._numerics.balls import Pair
from .._numerics.constants import Polynomial
from .._problem.momenta import k_squared_at
from .._problem.problem import Problem, defect, highest_defect
from .._problem.record import per_object
from .._special.coulomb import bound_pair, continuum_pair
from .._special.coulomb_pair import CoulombPair
from .._special.ladder import Ladder, Radial, free_pair, regular_coulomb
from .scattering import active_waves, cot_delta
from .site import Site

SYMMETRIES = {"sigma": 0, "pi": 1, "delta": 2}
"""The projection m = M of each symmetry."""


@per_object
def _defects(problem: Problem) -> list[Polynomial]:
    return [defect(problem, l).evaluator() for l in range(highest_defect(problem) + 1)]


class CoulombWaves:
    """f^c and w^c at one energy and R, for l up to `top`, scaled as `radial` says.

    Above threshold `nu` is None and `cot` is 0, so that w^c is g^c. With `stable`, f^c comes down
    from `top`; otherwise it is taken upwards, which is faster and good enough for a few l.
    """

    def __init__(
        self, energy: arb, nu: arb | None, R: arb, pair: CoulombPair, top: int, stable: bool = True
    ) -> None:
        self.energy, self.nu, self.R, self.top = energy, nu, R, top
        self.k2 = k_squared_at(R, energy)
        sine, cosine = (arb(1), arb(0)) if nu is None else nu.sin_cos_pi()
        self.cot = cosine / sine
        self.f0: Radial = pair.f, pair.df
        self.w0: Radial = pair.d / sine, pair.dd / sine
        ladder = Ladder(top, R, 2 * energy, 1)
        squares = ladder.inverse_norms()
        scales = [abs(x).sqrt() for x in squares]
        self.imaginary = [x < 0 for x in squares]
        """For each l, whether the energy normalization is imaginary. In doubt, f and w are NaN."""
        self.w = _scaled(ladder.ascend(*self.w0), scales)
        if stable:
            self.f = _scaled(regular_coulomb(top, energy, R), [1 / x for x in scales])
        else:
            self.f = _scaled(ladder.ascend(*self.f0), scales)


class Point(CoulombWaves):
    """The arguments that all steps of the GLFT share. It lives within one working precision.

    `m` is 0 for Σ, 1 for Π and 2 for Δ, and `Ls` are the waves: by default all that take part.
    Radial functions are available up to l = `top`, and for every l with a quantum defect.
    """

    def __init__(
        self,
        problem: Problem,
        m: int,
        energy: arb,
        nu: arb | None,
        R: arb,
        pair: CoulombPair,
        top: int,
        Ls: Sequence[int] = (),
        stable: bool = True,
    ) -> None:
        self.problem, self.m, self.Ls = problem, m, Ls or tuple(active_waves(problem, m))
        inverse_nu2 = energy * -2
        self._rotations = [mu(inverse_nu2).sin_cos_pi() for mu in _defects(problem)]
        self.l_N = len(self._rotations) - 1
        self.with_defects = range(m, self.l_N + 1)
        least = max(self.l_N, 0)
        super().__init__(energy, nu, R, pair, max(top, least), stable and top > least)
        self.site = Site(m, self.Ls, R, self.k2)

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

    def cot_delta(self) -> list[Pair]:
        """cot δ_L/σ_L² for each wave, as a numerator and a denominator."""
        waves = active_waves(self.problem, self.m)
        return [cot_delta(waves[L], L, self.m, self.k2) for L in self.Ls]

    def rotation(self, l: int) -> tuple[arb, arb]:
        """sin πμ_l and cos πμ_l."""
        return self._rotations[l] if l <= self.l_N else (arb(0), arb(1))


def _scaled(functions: list[Radial], factors: list[arb]) -> list[Radial]:
    return [(u * x, du * x) for (u, du), x in zip(functions, factors, strict=True)]
