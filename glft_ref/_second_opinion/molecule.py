"""What every molecule has in common: a real symmetric matrix that is singular at a root,

    T(E) = diag(k^(2L+1) cot δ) + 𝒢(E),    𝒢_ab = Q_a Q_b' G,

with a row for each channel a. Energies are exact, in hartree, with E = -1/(2ν²).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from . import phases
from .atom import Atom, Residue
from .inputs import Series
from .levels import Level, effective_nu
from .numbers import Context, Rows, square_root


@dataclass(frozen=True)
class Channel:
    """A wave about a perturber at the distance R, with k² = 2(E - E_ref) + 2/R."""

    wave: phases.Wave
    L: int
    R_squared: Fraction
    E_ref: Fraction = Fraction(0)

    def ratio(self, ctx: Context, E: Fraction) -> phases.Ratio:
        """(N, D) with k^(2L+1) cot δ = N/D."""
        k2 = 2 * (E - self.E_ref) + 2 / square_root(self.R_squared, ctx.prec)
        return phases.ratio(ctx, self.wave, self.L, k2)


@dataclass(frozen=True)
class Molecule:
    """The channels, the defects as (l, series), and 𝒢 as a function of an atom for each threshold.

    A channel that does not scatter at E, so that cot δ is infinite, is left out of the matrices.
    `digits` is the length of the numbers that give the shape, and so limits how nearly symmetric
    the shape can be.
    """

    channels: Sequence[Channel]
    defects: Sequence[tuple[int, Series]]
    green: Callable[[Sequence[Atom]], Rows]
    thresholds: Sequence[Fraction] = (Fraction(0),)
    digits: int = 0

    def matrix(self, ctx: Context, E: Fraction) -> Rows:
        """T(E), where E is not a level."""
        nus = [effective_nu(E - threshold, ctx.prec) for threshold in self.thresholds]
        T = self.green([Atom(ctx, nu, self._top_l) for nu in nus])
        ratios = [channel.ratio(ctx, E) for channel in self.channels]
        for a, (N, D) in enumerate(ratios):
            T[a][a] += N / D if D else 0
        return _scattering(T, ratios)

    def residue(self, ctx: Context, level: Level) -> Rows:
        """The residue of T at an atomic level."""
        atoms = []
        for threshold in self.thresholds:
            nu = effective_nu(level.E - threshold, ctx.prec)
            atoms.append(Residue(ctx, nu, self._top_l, level.series.get(threshold, ())))
        ratios = [channel.ratio(ctx, level.E) for channel in self.channels]
        return _scattering(self.green(atoms), ratios)

    @property
    def _top_l(self) -> int:
        return max((l for l, _ in self.defects), default=0)


def _scattering(rows: Rows, ratios: list[phases.Ratio]) -> Rows:
    kept = [a for a, (_, D) in enumerate(ratios) if D]
    return [[rows[a][b] for b in kept] for a in kept]
