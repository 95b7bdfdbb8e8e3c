"""The dipole moment of each level: certified values along the curve, averaged over |χ|²."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._exploring.dipoles import mean_position
from .._numerics.arrays import Array
from .._problem.problem import Problem
from .._problem.units import DEBYE
from .._roots.settings import Settings
from .._roots.solve import isolated
from .._roots.spectrum import Spectrum
from .coulomb import node_spacing
from .potential import Potential
from .request import Request

_NEGLIGIBLE = 1e-4
_TOLERANCE = 0.01
_ROUNDS = 4
_WIDTHS = 6


class Dipole(NamedTuple):
    """-e⟨z⟩ in debye, with z towards the perturber, and its estimated error."""

    debye: float
    error_debye: float


def columns(dipole: Dipole | None) -> dict[str, str | None]:
    """As text, down to the first uncertain digit."""
    if dipole is None:
        return {"dipole_debye": None, "dipole_error_debye": None}
    value, error = dipole
    places = max(-floor(log10(max(error, 1e-9))), 0)
    return {"dipole_debye": f"{value:.{places}f}", "dipole_error_debye": f"{error:.1e}"}


def _dipole(problem: Problem, settings: Settings, R: float, nu: float) -> float:
    """-e⟨z⟩ in debye, of the root that is nearest to this R and ν."""
    window = Fraction(floor(nu * 16 - 0.1), 16), Fraction(ceil(nu * 16 + 0.1), 16)
    spectrum = Spectrum(problem, replace(settings, nu=window, digits=5), Fraction(R))
    near = Fraction(floor(nu * 2**12) - 1, 2**12), Fraction(floor(nu * 2**12) + 2, 2**12)
    root = min(isolated(spectrum, near), key=lambda x: abs(float(x.guess) - nu))
    return float(-DEBYE * mean_position(spectrum, root)[2].midpoint)


def _usable(curve: Potential, R: Array, weights: Array) -> NDArray[np.intp]:
    """The samples where some level dwells, away from the crossings that it passes diabatically."""
    below = weights.cumsum(1)
    dwelling = R[((below > _NEGLIGIBLE) & (below - weights < 1 - _NEGLIGIBLE)).any(0)]
    keep = (dwelling[0] <= curve.R) & (dwelling[-1] >= curve.R)
    for x in curve.passages:
        keep &= (abs(curve.R - x.R) > _WIDTHS * x.width) | (not x.diabatic)
    return np.flatnonzero(keep)


def level_dipoles(
    request: Request, curve: Potential, R: Array, weights: Array
) -> tuple[Dipole, ...] | None:
    """`weights` has |χ|² dR on `R` for each level. None if crossings leave too few samples."""
    from scipy.interpolate import PchipInterpolator

    usable = _usable(curve, R, weights)
    places, nus = curve.R[usable], curve.nu[usable]
    if len(usable) < 8:
        return None
    phase = np.append(0, (np.diff(places) / node_spacing(float(request.nu), places[1:])).cumsum())
    steps = np.linspace(0, phase[-1], max(ceil(4 * phase[-1]), 8))
    wanted, known = np.searchsorted(phase, steps).clip(0, len(usable) - 1), dict[int, float]()
    for _ in range(_ROUNDS):
        for i in set(wanted.tolist()) - set(known):
            known[i] = _dipole(request.problem, request.settings, places[i], nus[i])
        chosen = np.array(sorted(known))
        x, y = places[chosen], np.array([known[i] for i in chosen])
        # At k = 0 the dipole has a spike, around which a spline would ring.
        dipole, coarse = (
            PchipInterpolator(x[keep], y[keep])(R.clip(x[0], x[-1]))
            for keep in (np.arange(len(x)), np.unique([*range(0, len(x), 2), len(x) - 1]))
        )
        interval = (np.searchsorted(x, R) - 1).clip(0, len(x) - 2)
        errors = (weights * abs(dipole - coarse) / 2) @ (interval[:, None] == np.arange(len(x) - 1))
        allowed = _TOLERANCE * (weights @ abs(dipole))[:, None]
        rough = ((errors.sum(1, keepdims=True) > allowed) & (errors > allowed / 32)).any(0)
        rough |= np.roll(rough, 1) | np.roll(rough, -1)
        wanted = ((chosen[:-1] + chosen[1:]) // 2)[rough]
    outside = weights @ (((x[0] > R) | (x[-1] < R)) * abs(dipole))
    return tuple(map(Dipole, (weights @ dipole).tolist(), (errors.sum(1) + outside).tolist()))
