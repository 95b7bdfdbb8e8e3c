"""A `ScalarWave` on a grid of points, in double precision."""

from collections import defaultdict
from itertools import product
from math import pi, prod, sqrt

import numpy as np

from .._numerics.arrays import Array
from .._special import doubles
from .._special.harmonics import norm_squared, solid_harmonics
from .._theory.scalar_wave import OPERATORS, ScalarWave, Source

_STEP = 0.02
"""Of the differences that stand for Q, in units of the shortest length on which G varies."""

_DIFFERENCES = ({0: 1.0}, {1: 0.5, -1: -0.5}, {1: 1.0, 0: -2.0, -1: 1.0})


def _stencil(source: Source) -> dict[tuple[int, ...], float]:
    """Q as steps of the source, with their weights."""
    weights: dict[tuple[int, ...], float] = defaultdict(float)
    for orders, factor in OPERATORS[source.L, source.M].items():
        for steps in product(*(_DIFFERENCES[order].items() for order in orders)):
            weights[tuple(x for x, _ in steps)] += factor * prod(w for _, w in steps)
    return {steps: weight for steps, weight in weights.items() if weight}


class WaveGrid:
    """The waves at one ν, from perturbers at `places`. The last axis of `points` is x, y, z."""

    def __init__(self, nu: float, places: Array, points: Array) -> None:
        self._nu, self._places, self._points = nu, places, points
        self._r, radii = np.linalg.norm(points, axis=-1), np.linalg.norm(places, axis=1)
        self._step = _STEP * min(nu, sqrt(radii.min() / 2))
        reach = radii.max() + 2 * self._step
        self._f = doubles.regular(nu, 1e-9, reach)
        self._d = doubles.decaying(nu, min(radii.min(), self._r.min()), self._r.max() + reach)
        self._s_wave = self._d(self._r)
        self._from: dict[Source, Array] = {}

    def _green(self, source: Array) -> Array:
        """Hostler and Pratt: G = [f'(b) w(a) - f(b) w'(a)]/4ξ, with a, b = (r + r' ± ξ)/2."""
        total, xi = self._r + np.linalg.norm(source), np.linalg.norm(self._points - source, axis=-1)
        (f, df), (d, dd) = self._f(np.maximum((total - xi) / 2, 1e-9)), self._d((total + xi) / 2)
        return (df * d - f * dd) / (4 * np.maximum(xi, 1e-9) * np.sin(pi * self._nu))

    def _radiated(self, source: Source) -> Array:
        if source not in self._from:
            place, h = self._places[source.perturber], self._step
            terms = (w * self._green(place + h * np.array(x)) for x, w in _stencil(source).items())
            self._from[source] = sum(terms, np.zeros_like(self._r)) / h**source.L
        return self._from[source]

    def __call__(self, wave: ScalarWave) -> Array:
        total = np.zeros_like(self._r)
        for source, x in wave.sources.items():
            total += float(x) * self._radiated(source)
        top = max((l for l, _ in wave.betas), default=-1)
        directions = np.moveaxis(self._points, -1, 0) / self._r
        for l, harmonics in enumerate(solid_harmonics(top, *directions)):
            radial = doubles.raised(l, self._nu, self._r, *self._s_wave)[0] / self._r
            for m in (m for own, m in wave.betas if own == l):
                beta = float(wave.betas[l, m]) * sqrt(norm_squared(l, m))
                total += beta * radial * harmonics[l + m][0]
        return total
