"""Bound states and resonances of -χ''/(2 mass) + V χ = E χ, in double precision.

An end of the interval is a hard wall, or it absorbs: there the wave only runs out, with the
logarithmic derivative L = ik - k'/2k of WKB theory, which is exact where V is flat. The energies
are then complex, E - iΓ/2 (Siegert states).

They are found by the R-matrix method. The states (E_n, γ_n) with a free slope at the absorbing
ends come from a basis of B-splines, with γ_n their values there. Then det(1 - R L/2 mass) = 0,
where R(E) = Σ γ_n γ_nᵀ/(E_n - E).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array, Complex

_DEGREE = 7
_GAUSS = 8
_ITERATIONS = 400
_UNCOUPLED = 1e-7
"""Below this ratio of its shift to the spacing, a state needs no iteration."""


class End(NamedTuple):
    """Where the interval ends, and whether the wave is absorbed there or vanishes."""

    x: float
    absorbs: bool = False


@dataclass(frozen=True, eq=False)
class States:
    """Energies E - iΓ/2 by rising E, and each state as a column of coefficients of B-splines."""

    knots: Array
    energies: Complex
    vectors: Complex

    def waves(self, x: Array) -> Complex:
        """χ(x), a row for each state, with ∫|χ|² = 1. They are 0 beyond the ends."""
        inside = (self.knots[0] <= x) & (x <= self.knots[-1])
        splines = _splines(x.clip(self.knots[0], self.knots[-1]), self.knots, _DEGREE)
        return (splines @ self.vectors).T * inside


def _splines(x: Array, knots: Array, degree: int) -> Any:
    from scipy.interpolate import BSpline

    return BSpline.design_matrix(x, knots, degree)


def _matrices(
    potential: Callable[[Array], Array], mass: float, knots: Array, kinks: Array
) -> tuple[Array, Array]:
    """The Hamiltonian and the overlap, integrated piece by piece between knots and kinks."""
    from scipy.sparse import diags

    edges = np.union1d(knots, kinks[(knots[0] < kinks) & (kinks < knots[-1])])
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS)
    half = np.diff(edges)[:, None] / 2
    x, w = (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
    x = x.clip(knots[0], knots[-1])
    values, rate = _splines(x, knots, _DEGREE), _DEGREE / (knots[_DEGREE:] - knots[:-_DEGREE])[1:-1]
    difference = diags([-rate, rate], [0, 1], shape=(len(rate), len(rate) + 1))
    slopes = _splines(x, knots[1:-1], _DEGREE - 1) @ difference

    def form(basis: Any, weight: Array) -> Array:
        return (basis.T @ diags(weight) @ basis).toarray()

    return form(slopes, w / (2 * mass)) + form(values, w * potential(x)), form(values, w)


def _roots(
    levels: Array,
    gamma: Array,
    factor: Callable[[Complex], Complex],
    z: Complex,
    own: Any,
    widest: float,
) -> tuple[Complex, Any]:
    """The zeros of det(1 - R factor) Π(E - E_n) that grow out of the levels `own`, from `z`.

    Aberth's iteration keeps any two from finding the same one. Also returns which converged.
    """
    size = gamma.shape[1]
    products = (gamma[:, :, None] * gamma[:, None, :]).reshape(len(levels), -1)
    active, scale, good = np.arange(len(z)), abs(z).max(), np.zeros(len(z), dtype=bool)
    for _ in range(_ITERATIONS):
        # What lands exactly on a level has found the state of that one, which hardly couples.
        active = active[~np.isin(z[active], levels)]
        if not len(active):
            break
        at = z[active]
        poles, f = 1 / (levels - at[:, None]), factor(at)[:, None, :]
        R, slope = ((p @ products).reshape(-1, size, size) * f for p in (poles, poles * poles))
        h = 1e-7 * scale
        slope += R * (factor(at + h) - factor(at - h))[:, None, :] / (2 * h * f)
        rate = -np.trace(np.linalg.pinv(np.eye(size) - R, 1e-30) @ slope, axis1=1, axis2=2)
        others = at[:, None] - z
        others[np.arange(len(active)), active] = np.inf
        step = 1 / (rate - poles[:, own].sum(1) - (1 / others).sum(1))
        z[active] -= np.where(np.isfinite(step), step, 0)
        good[active] = abs(step) < 1e-13 * scale + 1e-7 * abs(at.imag)
        active = active[~good[active] & (abs(at.imag) < widest)]
    return z, good & ~np.isin(z, levels)


def solve(
    potential: Callable[[Array], Array],
    mass: float,
    edges: Array,
    absorbs: tuple[bool, bool],
    ceiling: float,
    kinks: Array | None = None,
    widest: float = np.inf,
) -> States:
    """The states with E below `ceiling`, on splines that join at `edges`.

    `absorbs` is for the first edge and the last. `kinks` are where the potential is not smooth.
    States with Γ well above `widest` are not sought.
    """
    from scipy.linalg import eigh

    knots = np.pad(edges, _DEGREE, mode="edge")
    hamiltonian, overlap = _matrices(potential, mass, knots, edges if kinks is None else kinks)
    kept = slice(0 if absorbs[0] else 1, None if absorbs[1] else -1)
    levels, inner = eigh(hamiltonian[kept, kept], overlap[kept, kept])
    basis = np.zeros((len(overlap), len(levels)))
    basis[kept] = inner
    count = int((levels < ceiling).sum())
    if not any(absorbs):
        return States(knots, levels[:count] + 0j, basis[:, :count].astype(complex))

    sides = np.array([0, -1])[list(absorbs)]
    gamma, ends = basis[sides].T, edges[sides]
    inwards = 1e-4 * (edges[3 * sides + 1] - ends)
    height = potential(ends)
    force = mass * (height - potential(ends + inwards)) / abs(inwards)

    def factor(energy: Complex) -> Complex:
        """L/2 mass at each end. Its second term is kept finite at a turning point."""
        k2 = 2 * mass * (energy[:, None] - height)
        first = np.where(k2.real > 0, 1j * np.sqrt(k2), -np.sqrt(-k2))
        second = force * k2 / (2 * k2**2 + abs(force) ** (4 / 3) + 1e-300)
        return (first + second) / (2 * mass)

    count = min(count + 8, len(levels) - 1)
    gaps = np.diff(levels[: count + 1])
    spacing, wider = (
        pick(gaps, np.append(gaps[1], gaps[:-1])) for pick in (np.minimum, np.maximum)
    )
    # Each state as a small source, to which all the others respond. Exact for a narrow resonance.
    f, apart = factor(levels[:count] + 0j), levels - levels[:count, None]
    poles = 1 / np.where(apart == 0, np.inf, apart)
    R = np.einsum("in,na,nb->iab", poles, gamma, gamma)
    at_ends = np.linalg.solve(np.eye(len(ends)) - R * f[:, None, :], gamma[:count, :, None] + 0j)
    source = f * at_ends[:, :, 0]
    shift = -(gamma[:count] * source).sum(1)
    energies = levels[:count] + shift
    mixing = np.eye(len(levels), count) + (gamma @ source.T) * poles.T
    good = np.ones(count, dtype=bool)
    alone = -(gamma[:count] ** 2 * f).sum(1)
    own = np.flatnonzero(abs(alone) > _UNCOUPLED * spacing + 1e-11 * abs(levels[:count]))
    if len(own):
        start = (levels[:count] + alone / np.maximum(1, 2 * abs(alone) / wider))[own]
        with np.errstate(all="ignore"):
            energies[own], good[own] = _roots(levels, gamma, factor, start, own, widest)
        for i in own[good[own]]:
            waves = gamma * factor(energies[i : i + 1]) / (levels - energies[i])[:, None]
            mixing[:, i] = waves @ np.linalg.svd(np.eye(len(ends)) - gamma.T @ waves)[2][-1].conj()
    order = [i for i in np.argsort(energies.real) if good[i] and energies[i].real < ceiling]
    mixing = mixing[:, order] / np.linalg.norm(mixing[:, order], axis=0)
    return States(knots, energies[order], np.asarray(basis @ mixing, dtype=complex))
