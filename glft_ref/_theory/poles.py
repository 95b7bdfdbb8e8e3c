"""The atomic levels, which are the poles of both determinants, and how to clear them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from flint import arb

from .._numerics.balls import Scalar
from .._numerics.symmetric import Symmetric
from .._problem.defects import HYDROGENIC, Defect
from .._problem.problem import Problem, highest_defect
from .scattering import principal_minors


@dataclass(frozen=True)
class Level:
    """The atomic states of one symmetry at the ν with ν + μ(ν) = n, for μ taken modulo 1."""

    defect: Defect
    n: int
    degeneracy: int


class Poles:
    """The levels of one symmetry in a window, when the waves `Ls` scatter.

    A level of degeneracy g is a pole of order min(g, rank), with rank the number of waves: that
    many of its states couple to the perturber, and the others stay where they are. Defects that
    are equal modulo 1 therefore form one group, and integer defects count as none.
    """

    def __init__(
        self, problem: Problem, m: int, Ls: tuple[int, ...], lower: Fraction, upper: Fraction
    ) -> None:
        self.m, self.Ls, self.rank = m, Ls, len(Ls)
        self.l_N = highest_defect(problem)
        self._lower, self._upper = lower, upper
        self._groups: dict[Defect, list[int]] = {}
        for l, mu in enumerate(problem.quantum_defects):
            if l >= m and mu.reduced():
                self._groups.setdefault(mu.reduced(), []).append(l)
        self.groups = [(mu.evaluator(), ls) for mu, ls in self._groups.items()]
        """Each nonzero defect, as a function of 1/ν², with the l that have it."""
        self.excess = [
            level.n
            for level in self._manifolds()
            for _ in range(self.rank - min(level.degeneracy, self.rank))
        ]
        """Where (sin πν)^rank clears more than is there: once for each missing state."""

    def _manifolds(self) -> Iterator[Level]:
        shifted = sum(map(len, self._groups.values()))
        for n in range(ceil(self._lower), floor(self._upper) + 1):
            yield Level(HYDROGENIC, n, n - self.m - shifted)

    def levels(self) -> Iterator[Level]:
        """All levels in the window, its ends included."""
        yield from self._manifolds()
        for mu, ls in self._groups.items():
            for n in mu.principal_numbers(self._lower, self._upper):
                yield Level(mu, n, len(ls))

    def excess_factor(self, nu: Scalar) -> Scalar:
        factor = arb(1)
        for n in self.excess:
            factor = (nu - n) * factor
        return factor

    def clear(self, matrix: Symmetric, nu: arb) -> list[arb]:
        """The principal minors of `matrix`, times the factor that clears their poles."""
        factor = arb(1)
        inverse_nu2 = 1 / (nu * nu)
        sines = [(nu.sin_pi(), self.rank)]
        sines += [((nu + mu(inverse_nu2)).sin_pi(), len(ls)) for mu, ls in self.groups]
        for sine, degeneracy in sines:
            factor *= sine * sine if min(degeneracy, self.rank) == 2 else sine
        factor /= self.excess_factor(nu)
        return [factor * minor for minor in principal_minors(matrix, self.Ls)]
