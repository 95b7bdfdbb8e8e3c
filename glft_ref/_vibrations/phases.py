"""A phase shift on whole arrays of k², in double precision."""

from functools import lru_cache

import numpy as np
from flint import arb

from .._numerics.arrays import Array
from .._numerics.balls import precision
from .._problem.phases import PhaseShift
from .._problem.tabulated import Tabulated

_PIECES = 120
_NODES = (1 - np.cos(np.pi * (np.arange(5) + 0.5) / 5)) / 2
_USUAL_K = 0.25


class Phase:
    """N and D of k^(2L+1) cot δ = N/D up to `top`, as quartics that join at the model's kinks."""

    def __init__(self, wave: PhaseShift, L: int, top: float) -> None:
        from scipy.interpolate import PPoly

        self.L, self._least, self._amplitude = L, float(wave.k_min), bool(wave.imaginary_k)
        top = max(top, 2 * self._least) if wave.k_max is None else float(wave.k_max)
        edges = self._least + (top - self._least) * np.linspace(0, 1, _PIECES + 1) ** 1.5
        if isinstance(wave, Tabulated):
            rows = np.array(wave.momenta(), dtype=float)
            edges = np.unique(np.append(edges, rows[(self._least < rows) & (rows < top)]))
        steps = np.diff(edges)
        self._k = (edges[:-1, None] + steps[:, None] * _NODES).ravel()
        with precision(80):
            self._held = [float(x) for x in wave.at_k_min(L)]
            values = np.array([[float(x) for x in wave.pair(arb(k * k), L)] for k in self._k])
        pieces = np.linalg.solve(np.vander(_NODES), values.reshape(len(steps), -1, 2))
        pieces /= (steps[:, None] ** np.arange(len(_NODES))[::-1])[:, :, None]
        self._pair = PPoly(pieces.swapaxes(0, 1), edges)
        self._angle = np.unwrap(np.arctan2(values[:, 1], values[:, 0]))

    def __call__(self, k2: Array) -> tuple[Array, Array]:
        """N and D."""
        k = np.sqrt(abs(k2))
        n, d = np.where((k2 > self._least**2)[:, None], self._pair(k), self._held).T
        return (n - (k2 < 0) * k2**self.L * k * d if self._amplitude else n), d

    def half_turns(self, k2: Array, n: Array, d: Array) -> Array:
        """floor(δ/π) of the continuous δ, apart from a constant."""
        near = np.interp(np.sqrt(k2.clip(0)), self._k, self._angle)
        return 2 * np.round((near - np.arctan2(d, n)) / (2 * np.pi)) - (d < 0)

    def resonance(self) -> float | None:
        """The lowest k at which δ rises through π/2 (modulo π), if it does."""
        from scipy.optimize import brentq

        for i in np.flatnonzero(np.diff(np.floor(self._angle / np.pi + 0.5)) > 0):
            return float(brentq(lambda k: self._pair(k)[0], *self._k[i : i + 2], xtol=1e-15))
        return None

    def false_state(self) -> float | None:
        """The k² < 0 at which the rule for imaginary k binds a state of negative norm, if any."""
        n, d = self._held
        return -((n / d) ** (2 / 3)) if self.L == 1 and n * d > 0 and not self._amplitude else None


_phase = lru_cache(maxsize=64)(Phase)


def phase(wave: PhaseShift, L: int, nearest: float = np.inf) -> Phase:
    """For distances from `nearest` outwards."""
    return _phase(wave, L, max(_USUAL_K, np.ceil(4 * np.sqrt(2 / nearest)) / 4))
