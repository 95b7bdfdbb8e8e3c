"""The matrix T = cot δ + 𝒢 of a dimer on whole arrays of (ν, R), in double precision.

Its roots are numbered by the count

    C(ν, R) = (states of the atom below ν) + (negative eigenvalues of T) + Σ floor(δ/π),

which changes only at a root, by one. So an adiabatic curve is the place where C passes one whole
number, its index, and it can be found at each R without the others. Nothing here is certified.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import Any

import numpy as np

from .._molecules.spin_dimer import SpinDimer
from .._numerics.arrays import Array
from .._numerics.balls import Interval, precision
from .._problem.momenta import k_squared
from .._problem.problem import Problem, all_defects, hyperfine
from .._roots.settings import Settings
from .._roots.spectrum import molecule_for
from .._special.doubles import raised
from .._theory.recoupling import orbital_share
from .._theory.site import Site, angular_weight, strength
from .coulomb import coulomb_grid
from .phases import phase

_TOLERANCE = 1e-12
_ITERATIONS = 120
_CLEAR_OF_FALSE_STATE = 0.8
_ON_A_LEVEL = 3e-9


def _own(nu: Any, threshold: float) -> Any:
    """ν_F."""
    return nu / np.sqrt(1 + 2 * threshold * nu * nu)


class Secular:
    """For ν in `window` and R in `reach`."""

    def __init__(
        self, problem: Problem, settings: Settings, window: Interval, reach: tuple[float, float]
    ) -> None:
        molecule = molecule_for(problem, replace(settings, nu=window), Fraction(reach[0]))
        self.window, self.reach = (float(window[0]), float(window[1])), reach
        self._m, self._origin = molecule.m, float(molecule.k_threshold)
        self._phases = [phase(x.wave, x.L, reach[0]) for x in molecule.scatterers]
        self._waves = list(molecule.waves)
        self._Ls = [x.L for x in molecule.scatterers]
        self._defects = [
            (l, int(2 * j), np.array(mu.reduced().coefficients[::-1], dtype=float))
            for l, j, mu in all_defects(problem)
            if mu.reduced()
        ]
        # For each threshold, the first row and the doubled m_j of each block of 𝒢.
        self._blocks: dict[float, list[tuple[int, int]]] = {}
        with precision(96):
            poles = molecule.poles(window[0] - Fraction(1, 8), window[1] + Fraction(1, 8))
            self._poles = np.array([float(x.position()) for x in poles])
            self._ranks = np.array([x.rank for x in poles])
            self._strengths = [float(strength(L, self._m)) for L in self._Ls]
            self._spins = isinstance(molecule, SpinDimer)
            if isinstance(molecule, SpinDimer) and (structure := hyperfine(problem)):
                self._turn = np.array(molecule.basis.matrix().tolist(), dtype=float)
                for x in molecule.basis.blocks:
                    threshold = float(structure.thresholds[Fraction(x.F, 2)])
                    self._blocks.setdefault(threshold, []).append((x.start, x.m_j))
                self._shares = {
                    (l, j): [float(orbital_share(l, j, *x)) for x in ((0, 1), (1, 1), (1, 3))]
                    for l, j, _ in self._defects
                }
            else:
                self._turn, self._blocks = np.eye(len(self._waves)), {0.0: [(0, 0)]}
                self._defects = list({x[0]: x for x in self._defects if x[0] >= self._m}.values())
        self._grids = {}
        for threshold in self._blocks:
            lower, upper = (8 * _own(x, threshold) for x in self.window)
            self._grids[threshold] = coulomb_grid(floor(lower) / 8, ceil(upper) / 8, *reach)

    def _sites(self, R: Array, nu: Array) -> list[Site]:
        k2 = k_squared(R, nu)
        if self._spins:
            return [Site(0, (0, 1), R, k2), Site(1, (1,), R, k2)]
        return [Site(self._m, self._Ls, R, k2)]

    def _closed_form(self, sites: list[Site], u: Any, v: Any) -> dict[int, Array]:
        """The Hostler-Pratt form, as a block for each doubled |m_j|, or for 0 without spins."""
        along, *across = (np.array(x.hostler_pratt(u, v)).transpose(2, 0, 1) for x in sites)
        if not self._spins:
            return {0: along}
        block = np.zeros((len(along), 3, 3))
        block[:, :2, :2], block[:, 2:, 2:] = along, across[0]
        return {1: block, 3: across[0]}

    def _series(
        self, sites: list[Site], R: Array, nu: Array, d: Any
    ) -> Iterator[tuple[Array, dict[int, Array]]]:
        """For each series with a defect, π(ν + μ) and its frame-transformed d_l in each block."""
        seen: dict[int, list[Array]] = {}
        for l, j, mu in self._defects:
            if l not in seen:
                radial = raised(l, nu, R, *d)  # type: ignore[arg-type]
                seen[l] = [
                    np.array(x.local(l, radial)).T * float(angular_weight(l, x.m)) ** 0.5
                    for x in sites
                ]
            vectors = {0: seen[l][0]}
            if self._spins:
                (along, across), (up, down, far) = seen[l], self._shares[l, j]
                vectors = {1: np.hstack([along * up, across * down]), 3: across * far}
            yield np.pi * (nu + np.polyval(mu, nu**-2)), vectors

    def _parts(self, nu: Array, R: Array, series: list[Array]) -> Iterator[Any]:
        for (threshold, blocks), own in zip(self._blocks.items(), series, strict=True):
            grid, nu_F = self._grids[threshold], _own(nu, threshold)
            r = np.minimum(R, grid.farthest)
            pair, sites = grid.pair(own, nu_F), self._sites(r, nu_F)
            yield blocks, nu_F, sites, pair, list(self._series(sites, r, nu_F, pair[2:]))

    def _tables(self, R: Array) -> list[Array]:
        return [grid.series(np.minimum(R, grid.farthest)) for grid in self._grids.values()]

    def _matrix(
        self, nu: Array, R: Array, series: list[Array]
    ) -> tuple[Array, Array, Array, Array]:
        """T with balanced rows and their scales; the other terms of C; and of log |det|."""
        size = self._turn.shape[1]
        green = np.zeros((len(R), size, size))
        for blocks, nu_F, sites, pair, defects in self._parts(nu, R, series):
            forms = self._closed_form(sites, pair[:2], pair[2:] / np.sin(np.pi * nu_F))
            for angle, vectors in defects:
                weight = 1 / np.tan(angle) - 1 / np.tan(np.pi * nu_F)
                for m_j, x in vectors.items():
                    forms[m_j] += (weight[:, None] * x)[:, :, None] * x[:, None, :]
            for start, m_j in blocks:
                rows = slice(start, start + forms[abs(m_j)].shape[1])
                green[:, rows, rows] = forms[abs(m_j)]
        matrix = self._turn @ green @ self._turn.T if self._spins else green
        k2, offsets = k_squared(R, nu) - 2 * self._origin, nu[:, None] - self._poles
        count, log = (offsets > 0) @ self._ranks, np.log(abs(offsets) + 1e-300) @ self._ranks
        scales = np.empty((len(R), len(self._waves)))
        for wave, (function, factor) in enumerate(zip(self._phases, self._strengths, strict=True)):
            n, d = function(k2)
            d = np.where(d == 0, 1e-100, d)
            natural = (2 / R) ** (function.L + 0.5) / factor
            for row in (row for row, own in enumerate(self._waves) if own == wave):
                matrix[:, row, row] += n / (d * factor)
                scales[:, row] = (abs(n / (d * factor)) + natural) ** -0.5
                count, log = count + function.half_turns(k2, n, d), log + np.log(abs(d))
        matrix *= scales[:, :, None] * scales[:, None, :]
        return np.nan_to_num(matrix), scales, count, log - 2 * np.log(scales).sum(1)

    def _count(self, nu: Array, R: Array, series: list[Array]) -> Array:
        """Rows of ν, C, and log |det T| without its poles."""
        # On a level, rounding would decide on which side of it each term is.
        offsets = np.append(nu[:, None] - self._poles, np.ones((len(nu), 1)), axis=1)
        nu = nu + np.where(abs(offsets).min(1) < _TOLERANCE / 8, _TOLERANCE / 4, 0)
        matrix, _, count, log = self._matrix(nu, R, series)
        values = np.linalg.eigvalsh(matrix)
        return np.array(
            [nu, count + (values < 0).sum(1), log + np.log(abs(values) + 1e-300).sum(1)]
        )

    def count(self, nu: float, R: float) -> int:
        """C(ν, R)."""
        at = np.array([R])
        return round(self._count(np.array([nu]), at, self._tables(at))[1, 0])

    def lowest(self, R: Array) -> Array:
        """The lower end of the window, or just above a false state, where C would fall."""
        false = [k2 for x in self._phases if (k2 := x.false_state()) is not None]
        if not false:
            return np.full(len(R), self.window[0])
        inverse = 2 / R - 2 * self._origin - _CLEAR_OF_FALSE_STATE * max(false)
        return (inverse**-0.5).clip(*self.window)

    def roots(self, index: Any, R: Array, guess: Any, doubt: Any = 1e-4) -> Array:
        """The ν at which C passes from `index` to the next, or NaN if that is outside the window.

        A bracket grows from `guess` ± `doubt`, and shrinks by the Illinois form of regula falsi.
        """
        index, guess, doubt = (np.broadcast_to(x, R.shape) for x in (index, guess, doubt))
        series, limits = self._tables(R), (self.lowest(R), np.full(len(R), self.window[1]))
        ends = np.full((2, 3, len(R)), np.nan)  # Below and above the root: ν, C and the logarithm.
        last, repeats = np.full(len(R), -1), np.zeros(len(R))
        active, result = np.arange(len(R)), np.full(len(R), np.nan)
        step = np.maximum(doubt, 8 * _TOLERANCE)
        trial = (guess - step).clip(*limits)
        for iteration in range(_ITERATIONS):
            found = self._count(trial, R[active], [x[active] for x in series])
            side = (found[1] > index[active]).astype(int)
            ends[side, :, active] = found.T
            (a, low, _), (b, high, _) = ends[:, :, active]
            bracketed = ~np.isnan(a + b)
            repeats[active] = np.where(bracketed & (side == last[active]), repeats[active] + 1, 0)
            last[active] = side
            simple = high - low == 1
            ends[1 - side, 2, active] -= 0.7 * repeats[active] * simple
            ratio = (ends[1, 2, active] - ends[0, 2, active]) / np.maximum(high - low, 1)
            share = 1 / (1 + np.exp(ratio.clip(-60, 60)))
            share = np.where(simple & (iteration % 12 < 11), share, share.clip(0.2, 0.8))
            inside = a + ((b - a) * share).clip(_TOLERANCE / 2, b - a - _TOLERANCE / 2)
            further = found[0] + (2 - 4 * side) * step[active] * 6.0 ** min(iteration, 30)
            lower, upper = (x[active] for x in limits)
            outside = ~bracketed & np.where(side, trial <= lower, trial >= upper)
            done = b - a <= 1.5 * _TOLERANCE
            result[active[done]] = (a + (b - a) * share)[done]
            going = ~(done | outside)
            trial = np.where(bracketed, inside, further.clip(lower, upper))[going]
            if not len(active := active[going]):
                break
        return result

    def states(self, nu: Array, R: Array) -> Array:
        """A unit vector for each root, whose overlaps tell where two curves exchange character.

        Its entries are the amplitudes d_l·c/sin π(ν + μ) of the series with a defect, for the null
        vector c, and those of the hydrogenic states that the perturber picks out. It is NaN if
        doubles cannot tell the root from a level of the atom, or from another root.
        """
        unknown = np.isnan(nu)
        nu, series = np.where(unknown, np.mean(self.window) + 1e-3, nu), self._tables(R)
        unknown |= (abs(nu[:, None] - self._poles) < _ON_A_LEVEL).any(1)
        matrix, scales, _, _ = self._matrix(nu, R, series)
        values, vectors = np.linalg.eigh(matrix)
        order, each = abs(values).argsort(1), np.arange(len(R))
        if len(self._waves) > 1:
            unknown |= abs(values[each, order[:, 1]]) < 30 * abs(values[each, order[:, 0]]) + 1e-11
        null, parts = (vectors[each, :, order[:, 0]] * scales) @ self._turn, []
        for blocks, nu_F, sites, pair, defects in self._parts(nu, R, series):
            forms = self._closed_form(sites, pair[2:], pair[2:])
            for start, m_j in blocks:
                rest = forms[abs(m_j)]
                c = null[:, start : start + rest.shape[1]]
                for angle, by_m_j in defects:
                    x = by_m_j[abs(m_j)]
                    parts.append(((x * c).sum(1) / np.sin(angle))[:, None])
                    rest = rest - x[:, :, None] * x[:, None, :]
                sizes = np.sqrt(abs(np.einsum("rii->ri", rest))) + 1e-150
                weights, axes = np.linalg.eigh(rest / sizes[:, :, None] / sizes[:, None, :])
                root = (axes * np.sqrt(weights.clip(0))[:, None, :]) @ axes.swapaxes(1, 2)
                amplitudes = np.einsum("rij,rj->ri", root, c * sizes)
                parts.append(amplitudes / np.sin(np.pi * nu_F)[:, None])
        state = np.hstack(parts)
        state /= np.linalg.norm(state, axis=1, keepdims=True) + 1e-300
        return np.where(unknown[:, None], np.nan, state)
