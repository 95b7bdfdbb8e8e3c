"""The null vectors of a root, scaled so that the state has the norm 1."""

from typing import NamedTuple

from flint import arb, arb_mat

from .._engine.branch import Surface, hugging_bits, slope_bits
from .._engine.refine import Isolated
from .._numerics.balls import precision, span


class Normalized(NamedTuple):
    """`vectors` are orthonormal in `sign` times the norm, -cᵀ (dT/dε) c. A failure is NaN.

    That norm includes the time that the electron spends inside the perturbers.
    """

    nu: arb
    vectors: list[list[arb]]
    sign: int
    bits: int
    """The precision at which to go on with them."""


def normalized(root: Isolated, bits: int) -> Normalized:
    """To about `bits`, for all the roots in this one's enclosure."""
    bits += hugging_bits(root, bits + 16)
    ends, sign = root.refine(bits + 16), root.segment.direction
    with precision(slope_bits(bits)):
        nu = span(*ends)
        surface = Surface(root, nu, arb(0))
        norm, size = surface.norm * (sign * nu**3), surface.norm.nrows()
        basis: list[arb_mat] = []
        for i in range(size):  # Gram and Schmidt
            v = arb_mat(size, 1, [int(i == j) for j in range(size)])
            for u in basis:
                v -= u * (u.transpose() * norm * v)[0, 0]
            basis.append(v * (v.transpose() * norm * v)[0, 0].rsqrt())
        return Normalized(
            nu, [(surface.vectors * v).entries() for v in basis], sign, slope_bits(bits)
        )
