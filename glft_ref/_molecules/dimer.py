"""The molecule of the paper: one perturber, no spins, and the symmetry Σ, Π or Δ."""

from collections.abc import Iterator, Sequence
from copy import copy
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor

from flint import arb, arb_mat, ctx

from .._engine.branch import null_vectors
from .._numerics.balls import Interval, Rows, Scalar, log2, precision
from .._numerics.matrices import add_square, inner, scaled_rows
from .._problem.defects import HYDROGENIC
from .._problem.momenta import k_squared_at
from .._problem.problem import Problem, defect, highest_defect
from .._problem.record import per_object
from .._special.coulomb_pair import CoulombPair
from .._theory.atom import AtomicLevel, RydbergSeries, rydberg_series
from .._theory.channels import OpenChannels
from .._theory.character import (
    Character,
    atomic_label,
    highest_open,
    in_proportion,
    largest,
    molecule_label,
    row_squares,
    time_inside,
)
from .._theory.determinant import glft_matrix
from .._theory.energy import Energy
from .._theory.frame import U, V
from .._theory.green import coulomb_term, defect_terms, emitted
from .._theory.point import Point
from .._theory.scalar_wave import ScalarWave, Source
from .._theory.scattering import active_waves
from .._theory.site import Site, exact_weight
from .molecule import Molecule, Scatterer

_FEW_BITS = 14


def _cancelling_bits(pair: CoulombPair, cosecant: arb) -> int:
    """By about how much the GLFT's terms in g² exceed their sum, which is of the size of f w."""
    ratio = (abs(pair.f) + abs(pair.df)) / (abs(pair.d) + abs(pair.dd)) * cosecant
    return log2(ratio) if ratio.is_finite() else 0


@per_object
def _series_by_l(problem: Problem) -> list[RydbergSeries]:
    return [rydberg_series(mu) for mu in problem.quantum_defects]


class Dimer(Molecule):
    """The channels are the waves L ≥ m. With `glft`, roots are certified by the GLFT's matrix."""

    simple = True

    def __init__(
        self, problem: Problem, window: Interval, R: Fraction, m: int, glft: bool = True
    ) -> None:
        super().__init__(problem, window, R)
        self.m, self._glft = m, glft
        given = (Scatterer(wave, L) for L, wave in active_waves(problem, m).items())
        self.scatterers = list(filter(self.scatters, given))
        self.waves, self.Ls = range(len(self.scatterers)), [x.L for x in self.scatterers]
        by_l = enumerate(_series_by_l(problem))
        self._shifted = [(l, x, None) for l, x in by_l if l >= m and not x.hydrogenic]
        series = [rydberg_series(HYDROGENIC), *(x for _, x, _ in self._shifted)]
        self._set_atom(series, highest_defect(problem), R)

    def green_rows(self, energies: Sequence[Energy | None], x: Scalar) -> Rows:
        (energy,) = energies
        assert energy is not None
        site, pair = Site(self.m, self.Ls, x, k_squared_at(x, energy.value)), energy.coulomb(x)
        rows = coulomb_term(energy, site, pair)
        for l, _, weight, radial in defect_terms(energy, x, pair, self._shifted):
            add_square(rows, weight * exact_weight(l, self.m), site.local(l, radial))
        return rows

    def scalar_waves(self, energies: Sequence[Energy], x: Sequence[arb]) -> list[ScalarWave]:
        (energy,), R = energies, self.x()
        site = Site(self.m, self.Ls, R, k_squared_at(R, energy.value))
        terms = emitted(energy, R, energy.coulomb(R), self._shifted)
        betas = {(l, self.m): w * inner(site.transform(l, u), x) for l, _, w, u in terms}
        return [
            ScalarWave(0, {Source(0, L, self.m): y for L, y in zip(self.Ls, x, strict=True)}, betas)
        ]

    def point(
        self, nu: arb, panel: Interval | None = None, top: int = 0, stable: bool = True
    ) -> Point:
        (energy,), R = self.energies(nu, panel), self.x()
        pair = energy.coulomb(R)
        return Point(self.problem, self.m, energy.value, nu, R, pair, top, self.Ls, stable)

    def certifying_green(self, nu: arb, panel: Interval) -> arb_mat:
        if not self._glft:
            return self.green(nu, panel)
        (energy,), R = self.energies(nu, panel), self.x()
        pair = energy.coulomb(R)
        if (lost := _cancelling_bits(pair, energy.cosecant)) < _FEW_BITS:
            point = Point(self.problem, self.m, energy.value, nu, R, pair, 0, self.Ls)
            return glft_matrix(point, None, None)
        # Far outside the orbit, or beside a manifold, huge terms of the GLFT cancel identically. So
        # it is taken at the middle of the pair, and the equal matrix 𝒢 bounds the rest.
        green = arb_mat(self.green_rows([energy], R))
        with precision(ctx.prec + lost):
            middle, R = CoulombPair(*(x.mid() for x in pair)), self.x()
            point = Point(self.problem, self.m, -0.5 / (nu * nu), nu, R, middle, 0, self.Ls)
            return glft_matrix(point, None, None) + (green - green)

    def count_states(self, level: AtomicLevel) -> tuple[int, int]:
        """Each wave moves one state."""
        if level.series.hydrogenic:
            degeneracy = max(level.n - self.m - len(self._shifted), 0)
        else:
            degeneracy = sum(series is level.series for _, series, _ in self._shifted)
        return degeneracy, min(degeneracy, len(self.Ls))

    def open_channels(self, nu: arb) -> OpenChannels:
        top = highest_open(nu) or 0
        point, ls = self.point(nu, top=top), range(self.m, top + 1)
        mus = [defect(self.problem, l).reduced().evaluator()(1 / (nu * nu)) for l in ls]
        return OpenChannels([f"l={l}" for l in ls], [nu] * len(ls), mus, U(point, ls))

    def character(self, nu: arb, count: int, panel: Interval | None = None) -> Character | None:
        if (top := highest_open(nu)) is None:
            return None
        point, ls = self.point(nu, panel, top, stable=panel is None), range(self.m, top + 1)
        x = null_vectors(self, nu, glft_matrix(point, None, None), count)
        factors = [1 / (cosine + sine * point.cot) for sine, cosine in map(point.rotation, ls)]
        inner, outer = (scaled_rows(factors, y) for y in (V(point, ls) * nu.sin_pi(), U(point, ls)))
        times = [time_inside(l, nu, point.R) for l in ls]
        metric = inner.transpose() * scaled_rows(times, inner)
        metric += outer.transpose() * scaled_rows([1 - t for t in times], outer)
        norm, far = x.transpose() * metric * x, outer * x
        before, beyond, alone = (row_squares(y, norm) for y in (inner * x, far, x))
        by_l = (a * t + b * (1 - t) for a, b, t in zip(before, beyond, times, strict=True))
        weights = in_proportion(dict(zip(ls, by_l, strict=True)))
        waves = in_proportion({L: alone[i] * metric[i, i] for i, L in enumerate(self.Ls)})
        squares = in_proportion(dict(zip(ls, row_squares(far, far.transpose() * far), strict=True)))
        l, weight = largest(weights)
        mu = defect(self.problem, l)
        label = atomic_label(l, mu, nu) if weight > 0.5 and mu.reduced() else molecule_label(waves)
        return Character(label, weights, squares, waves)


class TruncatedDimer(Dimer):
    """With N_c = `closed` closed channels, and the sums in M cut at `l_max`. None is no limit.

    No bound is known on a complex circle, so the count of its roots is checked but not proved.
    """

    provable = takes_arrays = False

    def __init__(
        self,
        problem: Problem,
        window: Interval,
        R: Fraction,
        m: int,
        closed: int | None,
        l_max: int | None,
    ) -> None:
        super().__init__(problem, window, R, m)
        self._closed, self._l_max = closed, l_max
        self._cut_above(floor(window[0]))

    def _cut_above(self, n: int) -> None:
        """Take the channels that belong to ν between n and n + 1."""
        self._last = None if self._closed is None else n + self._closed
        # A ladder of balls loses about a bit at each rung.
        self.lost_bits = self._top = max(self._last or 0, self._l_max or 0)
        # The next manifold may have states that are cut off.
        self.highest = Fraction(n + 2)

    def parts(self) -> Iterator[tuple[Molecule, Interval]]:
        """The set of closed channels, and with it the matrix, changes at each whole ν."""
        lower, upper = self.window
        for ends in pairwise([lower, *map(Fraction, range(floor(lower) + 1, ceil(upper))), upper]):
            part = copy(self)
            part._cut_above(floor(ends[0]))
            yield part, ends

    def green(self, nu: arb, panel: Interval | None = None) -> arb_mat:
        return glft_matrix(self.point(nu, panel, self._top), self._last, self._l_max)

    certifying_green = green

    def bound(self, centre: Fraction, radius: Fraction) -> None:
        return None
