"""The states of the nuclei on one curve between two ends, and how far they can be trusted."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .._errors import InputError
from .._numerics import resonances
from .._numerics.arrays import Array, Complex
from .._numerics.resonances import End, States
from .._sweeps.runner import Runner
from .coulomb import node_spacing
from .potential import Potential

MAX_BASIS = 3000
_PHASE_PER_STEP = 1.2
_COARSER = 1.3
_STEPS_PER_NODE = 8
_NOISE = 1e-10
_DECAY = 25
"""Beyond this many decay lengths into a barrier, the wave is taken as 0."""


@dataclass(frozen=True, eq=False)
class Motion:
    """Nuclei of reduced `mass` on a curve, with energies up to `ceiling`.

    `nu` sets the length on which the curve varies, and `depth` the steepest decay to resolve.
    No line is wider than `widest`.
    """

    curve: Potential
    mass: float
    nu: float
    inner: End
    outer: End
    ceiling: float
    depth: float
    widest: float
    step: float = 1

    def _sampled(self) -> tuple[Array, Array]:
        R = np.union1d(np.linspace(self.inner.x, self.outer.x, 4001), self.curve.R)
        R = R[(self.inner.x <= R) & (self.outer.x >= R)]
        return R, self.ceiling - self.curve.function(R)

    def edges(self) -> Array:
        """Where the splines join: some five to a wavelength, and none deep in the last barriers."""
        from scipy.ndimage import maximum_filter1d

        R, kinetic = self._sampled()
        decay = np.cumsum(np.sqrt(2 * self.mass * (-kinetic).clip(0)) * np.gradient(R))
        if len(allowed := decay[kinetic > 0]):
            kept = (allowed[0] - _DECAY < decay) & (decay < allowed[-1] + _DECAY)
            R, kinetic = R[kept], kinetic[kept]
        energy = np.maximum(kinetic, self.depth + (-kinetic).clip(0, 3 * self.depth))
        force = abs(np.diff(kinetic) / np.diff(R).clip(1e-6))
        k = np.maximum(np.sqrt(2 * self.mass * energy[1:]), 1.5 * np.cbrt(2 * self.mass * force))
        density = np.maximum(k / _PHASE_PER_STEP, _STEPS_PER_NODE / node_spacing(self.nu, R[1:]))
        total = np.append(0, np.cumsum(maximum_filter1d(density, 9) * np.diff(R)))
        if total[-1] > MAX_BASIS:
            raise InputError(
                f"state: the curve is too deep for its length, with some {total[-1] / 2.6:.0f} "
                "states between the walls; choose a higher n, or lighter isotopes"
            )
        return np.interp(np.linspace(0, total[-1], int((total[-1] + 12) / self.step)), total, R)

    def solve(self) -> States:
        edges = self.edges()
        absorbs = [
            end.absorbs and end.x == x
            for end, x in ((self.inner, edges[0]), (self.outer, edges[-1]))
        ]
        # A state just under the ceiling may be just over it in a variant.
        top = self.ceiling + (self.step != 1) * self.depth / 20
        return resonances.solve(
            self.curve.function,
            self.mass,
            edges,
            (absorbs[0], absorbs[1]),
            top,
            self.curve.R,
            self.widest,
        )

    def points(self) -> Array:
        """An even grid that resolves the waves."""
        k = np.sqrt(2 * self.mass * self._sampled()[1].max().clip(0))
        count = min(max(801, int(1.2 * k * (self.outer.x - self.inner.x))), 12_001)
        return np.linspace(self.inner.x, self.outer.x, count)


@dataclass(frozen=True, eq=False)
class Solution:
    """Complex `energies` and `waves` on the grid `R`, with the changes of each energy in hartree.

    These come from a coarser `basis`, and from moving the `inner` end and the `outer` one. The
    inner end is also only `nudged`, past nothing that truly reflects, to expose its own poles. The
    waves are normalized beyond the edge of any plunge, where `weights` integrate over R.
    """

    R: Array
    weights: Array
    energies: Complex
    waves: Complex
    basis: Complex
    inner: Complex
    outer: Complex
    nudged: Complex

    def mean(self, values: Any) -> Array:
        """Of a function on the grid, in each state."""
        return np.asarray(abs(self.waves) ** 2 @ (self.weights * values))

    def overlaps(self, states: States) -> Array:
        """|⟨own|other⟩|², with a column for each of the other states."""
        others = normalized(states.waves(self.R), self.weights)
        return np.asarray(abs((self.waves.conj() * self.weights) @ others.T) ** 2)


def normalized(waves: Complex, weights: Array) -> Complex:
    """Of a wave that lives where the weights are 0 only rounding is left, and it becomes 0."""
    shares = abs(waves) ** 2 @ weights
    return waves / np.where(shares > _NOISE, np.sqrt(shares), np.inf)[:, None]


def _solve(motion: Motion) -> States:
    return motion.solve()


def _change(solution: Solution, states: States) -> Complex:
    """Of each energy, to that of the state most like it. It is infinite if none is."""
    if not len(states.energies) or not len(solution.energies):
        return np.full(len(solution.energies), np.inf, dtype=complex)
    overlaps = solution.overlaps(states)
    alike = overlaps >= np.maximum(0.8 * overlaps.max(1, keepdims=True), 0.2)
    changes = np.where(alike, states.energies - solution.energies[:, None], np.inf)
    return changes[np.arange(len(changes)), abs(changes).argmin(1)]


def solve(
    motion: Motion, other_inner: float | None, edge: float, runner: Runner, wanted: bool = True
) -> tuple[Solution, States]:
    """To see what depends on the inner end, it is moved to `other_inner`, or else by a tenth."""
    (start, _), (end, _) = motion.inner, motion.outer
    if not wanted:  # Below the whole curve there is no state.
        motion = replace(motion, ceiling=motion.curve.shift.min(), depth=0)
    moved = min(1.1 * start, start + (end - start) / 10) if other_inner is None else other_inner
    variant = partial(replace, motion, step=0.999)
    motions = [
        motion,
        variant(step=_COARSER),
        variant(inner=motion.inner._replace(x=moved)),
        variant(outer=motion.outer._replace(x=end - (end - start) / 20)),
    ]
    if other_inner is not None:
        motions.append(variant(inner=motion.inner._replace(x=start + (moved - start) / 6)))
    states, *others = runner.map(_solve, motions)
    R = motion.points()
    weights = (edge <= R) * (R[1] - R[0])
    weights[[0, -1]] /= 2
    none = [np.zeros(0, dtype=complex)] * 4
    bare = Solution(R, weights, states.energies, normalized(states.waves(R), weights), *none)
    basis, inner, outer, *nudged = (_change(bare, x) for x in others)
    # What the moved outer wall pushes over the ceiling has moved by about its binding energy.
    outer = np.where(
        np.isinf(outer), motion.ceiling - states.energies.real + motion.depth / 20, outer
    )
    solution = replace(bare, basis=basis, inner=inner, outer=outer, nudged=[inner, *nudged][-1])
    return solution, states
