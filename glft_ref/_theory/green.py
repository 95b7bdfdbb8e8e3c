"""The Green's function method: det[cot δ + 𝒢] = 0, scaled like `site`.

𝒢 is the regular part of the atom's Green's function at the perturber:

    𝒢 = H(f, d)/sin πν + Σ_l [cot π(ν+μ_l) - cot πν] d_l d_lᵀ

H is the Hostler-Pratt form, d = sin πν w^c, and d_l is the d of channel l, frame transformed.
"""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from flint import arb

from .._numerics.balls import Rows, Scalar
from .._special.coulomb_pair import CoulombPair
from .._special.ladder import Ladder, Radial
from .atom import RydbergSeries
from .energy import Energy
from .site import Site

Key = TypeVar("Key")


def coulomb_term(energy: Energy, site: Site, pair: CoulombPair) -> Rows:
    """H(f, d)/sin πν."""
    if energy.cosecant is None:
        return [[arb(0)] * len(site.Ls) for _ in site.Ls]
    return site.hostler_pratt(pair[:2], (pair.d * energy.cosecant, pair.dd * energy.cosecant))


def decaying(energy: Energy, R: Scalar, pair: CoulombPair, top: int) -> list[tuple[Radial, Scalar]]:
    """For l up to `top`: d_l without its normalization, and the square of that."""
    ladder = Ladder(top, R, -energy.inverse_nu2, 1)
    return list(zip(ladder.ascend(pair.d, pair.dd), ladder.inverse_norms(), strict=True))


def defect_terms(
    energy: Energy, R: Scalar, pair: CoulombPair, series: Sequence[tuple[int, RydbergSeries, Key]]
) -> Iterator[tuple[int, Key, Scalar, Radial]]:
    """For each (l, series, key): l, the key, and w and u such that it adds w u uᵀ."""
    terms = [(l, key, w) for l, one, key in series if (w := energy.strength(one)) is not None]
    waves = decaying(energy, R, pair, max((l for l, _, _ in terms), default=0))
    for l, key, strength in terms:
        radial, norm = waves[l]
        yield l, key, strength * norm, radial


def emitted(
    energy: Energy, R: arb, pair: CoulombPair, series: Sequence[tuple[int, RydbergSeries, Key]]
) -> Iterator[tuple[int, Key, arb, Radial]]:
    """Like `defect_terms`, but such that a source x gives w (u·x) times the normalized d_l."""
    norms = [
        norm for _, norm in decaying(energy, R, pair, max((l for l, _, _ in series), default=0))
    ]
    for l, key, weight, radial in defect_terms(energy, R, pair, series):
        yield l, key, weight / norms[l].sqrt(), radial
