"""The K matrix of any molecule, from its secular matrix and its open channels.

Over all channels c about the core, T = cot δ - X + Σ cot π(ν_c + μ_c) U_cᵀ U_c. Eliminating the
closed ones leaves their terms in place, so for the open ones, those with l < ν_c,

    K̄ = U [T - Σ_open cot π(ν_c + μ_c) U_cᵀ U_c]⁻¹ Uᵀ.

With K from K̄ as in the paper, det[1 + cot πν K] vanishes where T is singular.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_mat

from .._numerics.balls import Pair
from .._numerics.matrices import scaled_rows
from .kmatrix import separable


class OpenChannels(NamedTuple):
    """For each: its name, its ν and μ, and a row of `U` over the channels of T."""

    names: Sequence[str]
    nus: Sequence[arb]
    mus: Sequence[arb]
    U: arb_mat

    def K_bar(self, green: arb_mat, cot_delta: Sequence[Pair]) -> arb_mat:
        cotangents = [(nu + mu).cot_pi() for nu, mu in zip(self.nus, self.mus, strict=True)]
        rest = green - self.U.transpose() * scaled_rows(cotangents, self.U)
        return separable(self.U, cot_delta, rest)
