"""The wells of a curve, and the plunge through which their levels decay."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import arb

from .._numerics.balls import precision
from .._roots.names import Name
from .._roots.spectrum import molecule_for
from .anchor import is_pushed
from .coulomb import airy_length, node_spacing
from .potential import Potential, asymptote
from .request import Request

_RIPPLE = 0.15
_PLUNGE = 7
"""An atomic state's curve plunges once it stays this many depths below its outer well."""


class Basin(NamedTuple):
    """A minimum at `R`, between barriers at `inner` and `outer`. `top` is the lower barrier."""

    R: float
    inner: float
    outer: float
    bottom: float
    top: float


class Plunge(NamedTuple):
    """The R at which the curve is lost, and two further down at which the wave is absorbed."""

    edge: float
    cut: float
    other_cut: float


@dataclass(frozen=True)
class Landscape:
    """The `wells` whose levels are wanted, from the outermost, and the highest energy sought.

    `deep` wells lie far below the curve's end, so only their own depth is searched. `depth` is
    that of the outer well of an atomic state, or else of the deepest. Energies are in hartree.
    """

    wells: tuple[Basin, ...]
    ceiling: float
    depth: float
    deep: bool
    plunge: Plunge | None


def _lobe_depth(curve: Potential, nu: float) -> float:
    lobe = (2 * nu**2 - airy_length(nu) * np.linspace(0, 1.5, 16)).clip(*curve.R[[0, -1]])
    return float(abs(curve.function(lobe) - curve.shift[-1]).max())


def basins(curve: Potential, mass: float, scale: float) -> list[Basin]:
    """By rising R. A ripple that holds no level, and is slight beside `scale` or beside its own
    distance from the curve's end, belongs to the well next to it."""
    R, V = curve.R, curve.shift
    minima = [int(i) + 1 for i in np.flatnonzero((V[1:-1] < V[:-2]) & (V[1:-1] <= V[2:]))]

    def barriers() -> list[int]:
        return [a + int(V[a : b + 1].argmax()) for a, b in pairwise([0, *minima, len(R) - 1])]

    def slight(i: int, a: int, b: int) -> bool:
        top = min(V[a], V[b])
        k = np.sqrt(2 * mass * (top - V[a:b]).clip(1e-300))
        shallow = top - V[i] < _RIPPLE * max(scale, abs(V[-1] - V[i]))
        return bool(shallow and k @ np.diff(R[a : b + 1]) < np.pi / 2)

    while minima:
        found = [(i, a, b) for i, (a, b) in zip(minima, pairwise(barriers()), strict=True)]
        if not (ripples := [(min(V[a], V[b]) - V[i], i) for i, a, b in found if slight(i, a, b)]):
            break
        minima.remove(min(ripples)[1])
    result = []
    for i, (a, b) in zip(minima, pairwise(barriers()), strict=False):
        near = np.linspace(R[i - 1], R[i + 1], 201)
        place = near[curve.function(near).argmin()]
        result.append(Basin(place, R[a], R[b], float(curve.function(place)), min(V[a], V[b])))
    return result


def _plunge(curve: Potential, nu: float, start: float, threshold: float) -> Plunge | None:
    """The first stretch inside `start` on which the curve stays below `threshold` for good."""
    R, V = curve.R[::-1], curve.shift[::-1]
    low = np.concatenate([[False], (threshold > V) & (start > R), [False]])
    for a, b in np.flatnonzero(np.diff(low)).reshape(-1, 2):
        if (curve.left and b == len(R)) or R[a] - R[b - 1] > 2 * node_spacing(nu, R[a]):
            bottom = V[a:b][R[a:b] >= R[a] - 4 * node_spacing(nu, R[a])].min()
            bottom = max(bottom, curve.floor) if curve.floor < threshold else bottom
            heights = threshold + (bottom - threshold) * np.array([0, 0.9, 0.45])
            fine = np.linspace(R[max(a - 1, 0)], R[b - 1], 20_001)
            return Plunge(*(fine[(curve.function(fine) <= x).argmax()] for x in heights))
    return None


def _has_character(request: Request, curve: Potential, well: Basin, head: str) -> bool:
    """By the label at its bottom, or since the curve was found in it."""
    if curve.anchor and well.inner < curve.anchor.R < well.outer:
        return True
    i = int(abs(curve.R - well.R).argmin())
    nu = Fraction(curve.nu[i])
    settings = replace(request.settings, nu=(nu - Fraction(1, 64), nu + Fraction(1, 64)))
    with precision(128 + 2 * int(nu)):
        molecule = molecule_for(request.problem, settings, Fraction(curve.R[i]))
        found = molecule.character(arb(curve.nu[i]), 1)
    own = (found.label if found else head).partition(",")[0]
    return is_pushed(request, own, float(nu)) if Name.of(own) else own in (head, "mixed")


def landscape(request: Request, curve: Potential) -> Landscape:
    nu, end = float(request.nu), float(curve.shift[-1])
    head = curve.anchor.label.partition(",")[0] if curve.anchor else request.state
    atomic = request.atomic or Name.of(head)
    scale = _lobe_depth(curve, nu) if atomic else 0
    wells = basins(curve, request.mass, scale)[::-1]
    wells = [x for x in wells if request.usual[0] < x.R or not atomic]
    if atomic:
        if request.atomic:  # At low n the curve may end before it has come down to the atom.
            end = min(end, asymptote(request))
        bound = [x for x in wells if x.bottom < end]
        depth = max(end - bound[0].bottom, scale) if bound else scale
        threshold = end - (1 + _PLUNGE) * depth
        plunge = _plunge(curve, nu, curve.R[-1], max(threshold, (end + curve.floor) / 2))
        edge = plunge.edge if plunge else 0
        if not isinstance(request.well, Fraction) or request.well > edge:
            return Landscape(tuple(x for x in bound if edge < x.R), end, depth, False, plunge)
        wells = [x for x in wells if x.inner <= request.well < x.outer]
    else:
        # Beyond the orbit no molecular state is left, and a dip is that of -α/2R⁴.
        orbit = 2 * nu**2 + airy_length(nu)
        wells = [x for x in wells if orbit > x.R and _has_character(request, curve, x, head)]
    if not wells:
        return Landscape((), end, 0, True, None)
    deepest = min(wells, key=lambda x: x.bottom)
    depth = deepest.top - deepest.bottom
    plunge = _plunge(curve, nu, wells[-1].inner, deepest.bottom - depth)
    return Landscape(tuple(wells), max(x.top for x in wells), depth, True, plunge)
