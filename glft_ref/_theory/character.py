"""What a bound state is made of, from the null vector of the K-matrix equation.

With x the null vector of cot δ + 𝒢, that of 1 + cot πν K is U_l·x/sin π(ν+μ_l). It is the
amplitude of channel l at r > R. At r < R the amplitude has sin πν V_l in place of U_l. The weight
of a channel is the square of each, for the time that its orbit spends there. (The null vector
alone would not do: it grows exponentially in channels whose orbit ends before R.)
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from flint import arb, arb_mat

from .._numerics.matrices import inner
from .._problem.defects import LETTERS, Defect

Key = TypeVar("Key")

UNPHYSICAL = "unphysical"
"""The label of a root whose norm is negative."""
MOLECULES = ("trilobite", "butterfly", "dragonfly")
"""The states of high l that the S, the P and the D wave split off a manifold."""

_CLEAR_MAJORITY = 0.55


@dataclass(frozen=True)
class Character:
    """A `label`, which is an estimate, and sets of shares that each add up to 1.

    `weights` and the squared null vector are by l. `waves` compares, by L, the weight that each
    wave's part of x alone would give. `parts` has further sets, by the name of each share.
    """

    label: str
    weights: dict[int, arb]
    null_squares: dict[int, arb]
    waves: dict[int, arb]
    parts: dict[str, arb] = field(default_factory=dict)

    def balls(self) -> list[arb]:
        sets = self.weights, self.null_squares, self.waves, self.parts
        return [x for shares in sets for x in shares.values()]


def highest_open(nu: arb) -> int | None:
    """The highest l below ν, or None if ν may be a whole number."""
    top = nu.floor().unique_fmpz()
    return None if top is None else int(top)


def time_inside(l: int, nu: arb, R: arb) -> arb:
    """The fraction of its period that a Kepler orbit spends at r < R."""
    eccentricity = (1 - l * l / (nu * nu)).sqrt()
    cosine = (1 - R / (nu * nu)) / eccentricity
    if abs(cosine) > 1:
        return arb(int(cosine < 0))
    anomaly = cosine.acos()
    return (anomaly - eccentricity * anomaly.sin()) / arb.pi()


def shares(forms: Mapping[Key, arb_mat], norm: arb_mat | None = None) -> dict[Key, arb]:
    """The share of each quadratic form in their sum.

    The forms are matrices between the null vectors. For a multiple root, they are averaged over
    vectors that are orthonormal in `norm`, which is by default that sum.
    """
    first, *rest = forms.values()
    inverse = (sum(rest, first) if norm is None else norm).inv(nonstop=True)
    return in_proportion({key: (inverse * form).trace() for key, form in forms.items()})


def row_squares(amplitudes: arb_mat, norm: arb_mat) -> list[arb]:
    """The square of each row, summed over null vectors that are orthonormal in `norm`."""
    dual = amplitudes * norm.inv(nonstop=True)
    return list(map(inner, dual.tolist(), amplitudes.tolist()))


def in_proportion(weights: Mapping[Key, arb]) -> dict[Key, arb]:
    """Scaled so as to add up to 1."""
    total = sum(weights.values())
    return {key: x / total if len(weights) > 1 else arb(1) for key, x in weights.items()}


def largest(values: Mapping[Key, arb]) -> tuple[Key, float]:
    """By midpoints: for labels only."""
    key = max(values, key=lambda key: values[key].mid())
    return key, float(values[key])


def molecule_label(waves: Mapping[int, arb]) -> str:
    """By the wave that clearly dominates. Beyond the orbit two may cancel, in equal shares."""
    L, share = largest(waves)
    return MOLECULES[L] if share > _CLEAR_MAJORITY else "mixed"


def atomic_label(l: int, mu: Defect, nu: arb) -> str:
    """Such as 33s."""
    return f"{round(float(nu + mu.evaluator()(1 / (nu * nu))))}{LETTERS[l]}"
