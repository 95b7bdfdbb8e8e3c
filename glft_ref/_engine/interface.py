"""What the engine needs to know about a secular matrix T(ν) = diag(N/D) + G(ν).

G is real and symmetric, and analytic but for simple poles, whose residues are positive
semidefinite. N and D are continuous, are never both 0, and may have kinks. A root is a ν at which
T is singular; its multiplicity is the dimension of the null space.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol

from flint import arb, arb_mat

from .._numerics.balls import Interval, Pair, Scalar
from .._numerics.chebyshev import Nodes

Expansion = Callable[[Scalar, Scalar], tuple[list[arb_mat], list[Pair]]]
"""From series for ν and for a parameter x: the Taylor coefficients of G, and each (N, D)."""


class Pole(Hashable, Protocol):
    """A pole of G. Equal poles have the same position."""

    @property
    def rank(self) -> int:
        """At least the rank of the residue. Any surplus is found as roots exactly at the pole."""

    def position(self) -> arb:
        """Its ν, at the working precision."""


@dataclass(frozen=True)
class Budget:
    """How hard to try before an interval is returned as undecided.

    `bits` caps the precision spent on separating roots, and `steps` the number of subintervals
    examined for each unit of ν.
    """

    bits: int = 16384
    steps: int = 20000


class SecularMatrix(ABC):
    """T(ν). Every method works at the precision in force, and keeps the enclosure contract."""

    waves: Sequence[int]
    """For each row of T, which of `phases` stands on its diagonal."""

    lowest: Fraction
    """G has no singularity but its real poles for Re ν above this."""

    highest: Fraction | None = None
    """And below this, if there is such a limit."""

    widest = Fraction(1)
    """The longest interval for one polynomial."""

    lost_bits = 0
    """About how many bits an evaluation loses."""

    parameter: Fraction
    """The value of the x on which T also depends, such as a distance."""

    @abstractmethod
    def poles(self, lower: Fraction, upper: Fraction) -> Sequence[Pole]:
        """All poles from `lower` to `upper`. A few beyond do no harm."""

    @abstractmethod
    def residue(self, pole: Any) -> arb_mat:
        """The limit of (ν - position) G."""

    @abstractmethod
    def bound(self, centre: Fraction, radius: Fraction) -> arb_mat | None:
        """Balls as large as |G| on a circle that avoids the poles; None if no bound is known."""

    @abstractmethod
    def green(self, nu: arb, panel: Interval) -> arb_mat:
        """G. Many calls come with the same `panel`, an interval that holds ν."""

    def residues(self, poles: Sequence[Any]) -> list[arb_mat]:
        """`residue` at each, for a matrix that is quicker with many at once."""
        return [self.residue(pole) for pole in poles]

    def greens(self, nodes: Nodes, panel: Interval) -> list[arb_mat]:
        """The same for `green`."""
        return [self.green(nu, panel) for nu in nodes.points()]

    def certifying_green(self, nu: arb, panel: Interval) -> arb_mat:
        """G by another formula, if there is one: the ends of each enclosure are proved with it."""
        return self.green(nu, panel)

    @abstractmethod
    def phases(self, nu: Scalar) -> list[Pair]:
        """N and D of each wave, at a ball or a series. A derivative that is not known is NaN."""

    def expansion(self, nu: arb, x: arb, panel: Interval) -> Expansion:
        """T to second order, on paths that start in these balls. Only slopes need it."""
        raise NotImplementedError

    def cleared_expansion(self, nu: arb, x: arb, panel: Interval) -> Expansion:
        """The same for a multiple of T with the same curves, which may be finite on a pole."""
        return self.expansion(nu, x, panel)
