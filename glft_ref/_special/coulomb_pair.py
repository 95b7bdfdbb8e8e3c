"""The two functions of l = 0 from which all Coulomb functions follow."""

from typing import NamedTuple, Protocol

from flint import arb, arb_mat

from .._numerics.balls import Scalar
from .._numerics.chebyshev import Points


class CoulombPair(NamedTuple):
    """Two solutions at one r, each with its derivative in r.

    f = r f^c₀ = ν M(2r/ν) is regular. Below threshold d = r sin πν w^c₀ = -W(2r/ν)/Γ(ν) decays,
    and unlike w^c has no poles in ν. Above threshold d = r g^c₀. M and W are Whittaker's
    functions with indices ν and 1/2.
    """

    f: Scalar
    df: Scalar
    d: Scalar
    dd: Scalar


class Table(Protocol):
    """A fast way to the pair at one r, as a function of ν. It gives None where it cannot serve."""

    def __call__(self, nu: arb) -> CoulombPair | None:
        """The pair."""

    def each(self, nus: Points) -> arb_mat | None:
        """A row with the pair for each ν."""

    def taylor(self, nu: arb, order: int) -> CoulombPair | None:
        """That Taylor coefficient of the pair in ν."""
