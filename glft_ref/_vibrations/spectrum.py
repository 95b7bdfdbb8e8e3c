"""Which states of the nuclei are levels of the molecule, in which well, and with which v.

That is decided without the user's walls and window. Between such walls, a state takes the name of
the level that it is more than half of, and is otherwise a state of the box.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError
from .._numerics.arrays import Array
from .._numerics.resonances import End, States
from .._sweeps.runner import Runner
from .coulomb import node_spacing
from .motion import Motion, Solution, solve
from .potential import Potential, checked, potential
from .request import MHZ, Request
from .wells import Basin, Landscape, basins, landscape

_MOST_NAMED = 6
_STEADY = 0.1
"""A level moves with the inner end by less than this part of its binding, or twice it of Γ."""


class Found(NamedTuple):
    """A `state` of a solution, by its index. A state of the box has no `well` and no `v`."""

    state: int
    well: Basin | None
    v: int | None
    share: float


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The states that are `found`, with those of the `main` well first; or the `reason` for none.

    `one_ladder` says that v counts the levels of all wells together.
    """

    curve: Potential
    landscape: Landscape
    motion: Motion
    solution: Solution
    found: tuple[Found, ...]
    main: Basin | None
    one_ladder: bool
    reason: str | None


def _free_motion(request: Request, curve: Potential, land: Landscape) -> Motion:
    first, last = curve.R[[0, -1]]
    start = min([float(request.usual[0]), *(x.inner for x in land.wells if land.deep)])
    # Inside a shape resonance no barrier is left to keep the nuclei from short range.
    lost = land.deep or request.resonance is not None
    inner = End(land.plunge.cut, True) if land.plunge else End(max(start, first), lost)
    end = min(float(request.usual[1]), last)
    end = max([end, *(x.outer for x in land.wells if land.deep and end < x.R)])
    if land.deep and land.wells:  # Where the curve falls away outwards for good, absorb soon.
        well = land.wells[0]
        near = well.outer + 3 * float(node_spacing(float(request.nu), well.outer))
        end = near if near < end and curve.shift[near <= curve.R].max() < well.bottom else end
    outer = End(end, land.deep and bool(curve.function(end) < land.ceiling))
    ceiling = land.ceiling if land.deep else min(land.ceiling, float(curve.function(end)))
    widest = max((_spacing(curve, request.mass, x, x.top) for x in land.wells), default=0)
    return Motion(curve, request.mass, float(request.nu), inner, outer, ceiling, land.depth, widest)


def _walled_motion(request: Request, free: Motion) -> Motion | None:
    """Between the user's walls, or where the curve leaves the window; None if that is the same."""
    curve, (inner, outer) = free.curve, request.given_walls
    lower, upper = map(float, request.settings.nu)
    start = float(curve.anchor.R) if curve.anchor else curve.R[-1]
    beyond = curve.R[((curve.nu < lower) | (upper < curve.nu)) & (request.n is None)]
    first = max(curve.R[0], beyond[beyond < start].max(initial=0))
    last = min(curve.R[-1], beyond[beyond > start].min(initial=np.inf))
    ends = (
        free.inner if inner is None else End(max(float(inner), first)),
        free.outer if outer is None else End(min(float(outer), last)),
    )
    if ends == (free.inner, free.outer):
        return None
    if ends[0].x >= ends[1].x:
        raise InputError(
            f"inner_wall, outer_wall: the curve runs only from R = {max(first, free.inner.x):.0f} "
            f"to {last:.0f}; put the walls there"
        )
    ceiling = free.ceiling if ends[1] == free.outer else float(curve.function(ends[1].x))
    depth = free.depth or float(np.ptp(curve.shift))
    return Motion(curve, free.mass, free.nu, *ends, ceiling, depth, free.widest)


def _homes(shares: Array) -> Any:
    """The well of each state, from its shares in the wells: the one with the largest.

    But a level of the outer well may be split over two states that mix with the inner wells. The
    running sum of the shares shows that, and the lesser part goes to its next well, so that it
    does not push up the v of all that follow.
    """
    homes, outer = shares.argmax(1), shares[:, 0]
    rungs, own = np.floor(np.cumsum(outer) - outer / 2), np.flatnonzero(homes == 0)
    for i in own if shares.shape[1] > 1 else ():
        if outer[i] < min(outer[own][rungs[own] == rungs[i]].max(), 0.5):
            homes[i] = 1 + shares[i, 1:].argmax()
    return homes


def _classified(land: Landscape, motion: Motion, solution: Solution) -> list[Found]:
    """With no v yet. Poles that belong to an absorbing end, or are no lines at all, are dropped."""
    if not land.wells:
        return []
    R, found = solution.R, []
    shares = np.array([solution.mean((x.inner <= R) & (x.outer > R)) for x in land.wells]).T
    homes = shares.argmax(1) if land.deep else _homes(shares)
    for i, (energy, own) in enumerate(zip(solution.energies, shares, strict=True)):
        well, width = land.wells[homes[i]], -2 * energy.imag
        binding = energy.real - well.bottom if land.deep else motion.ceiling - energy.real
        moves = abs(solution.nudged[i]) + abs(solution.outer[i]) * motion.outer.absorbs
        spacing = _spacing(motion.curve, motion.mass, well, energy.real)
        if own.sum() < 0.5 or np.isinf(solution.basis[i]) or width > spacing:
            steady = False
        elif motion.inner.absorbs or motion.outer.absorbs:
            steady = moves < 2 * _STEADY * width + 1e-3 * spacing
        else:
            steady = moves < _STEADY * min(abs(binding), spacing)
        if steady:
            found.append(Found(i, well, 0, float(own[homes[i]])))
        elif not (land.deep or motion.inner.absorbs):
            found.append(Found(i, None, None, 0))
    held = [x for x in found if x.well and solution.energies[x.state].real < x.well.top]
    # Above the barriers of deep wells the levels are a crowd, unless they are the lowest ones.
    return held if land.deep and held[:1] == found[:1] else found


def _spacing(curve: Potential, mass: float, well: Basin, energy: float) -> float:
    """Of the levels of this well alone, roughly: the kinetic energy over the number of nodes."""
    R = np.linspace(well.inner, well.outer, 400)
    height = max(min(energy, well.top), (well.bottom * 9 + well.top) / 10)
    kinetic = height - curve.function(R)
    action = np.sqrt(2 * mass * kinetic.clip(0)).sum() * (R[1] - R[0])
    return float(np.pi * max(kinetic.max(), 1e-30) / max(action, np.pi / 2))


def _numbered(found: list[Found], one_ladder: bool) -> list[Found]:
    counts: Counter[Basin | None] = Counter()
    result = []
    for x in found:
        key = None if one_ladder else x.well
        result.append(x._replace(v=counts[key]) if x.well else x)
        counts[key] += bool(x.well)
    return result


def _renamed(found: list[Found], free: States, walled: Solution) -> list[Found]:
    """The states between walls, by the names of the levels."""
    result = [Found(i, None, None, 0) for i in range(len(walled.energies))]
    overlaps = walled.overlaps(free)
    if not overlaps.size:
        return result
    whole = np.linspace(free.knots[0], free.knots[-1], 8001)
    density = abs(free.waves(whole)) ** 2
    inside = density[:, (walled.R[0] <= whole) & (whole <= walled.R[-1])].sum(1) / density.sum(1)
    for x in found:
        i = int(overlaps[:, x.state].argmax())
        if overlaps[i, x.state] * inside[x.state] > 0.5:
            result[i] = x._replace(state=i)
    return result


def _main_well(request: Request, land: Landscape, found: list[Found]) -> Basin | None:
    """The well that was asked for. By default the outer one, or of deep wells the deepest."""
    if isinstance(request.well, Fraction):
        return next((x for x in land.wells if x.inner <= request.well < x.outer), None)
    held = [x for x in land.wells if any(y.well == x for y in found)]
    if request.well == "deepest" or (land.deep and request.well is None):
        return next((x.well for x in found if x.well), None)
    return next(iter(land.wells if request.well else held), None)


def _no_well(request: Request, curve: Potential, land: Landscape) -> str:
    if not land.deep:
        shape = "it falls away inwards" if land.plunge else "it lies above its outer end"
        return f"the curve has no well that could bind the atoms: {shape}"
    if isinstance(request.well, Fraction):
        return f"the curve has no well of {request.state} character at R = {float(request.well):g}"
    text = f"the curve has no well of {request.state} character that could hold one"
    # For infinitely heavy nuclei, every dip is a well.
    dips = [x for x in basins(curve, np.inf, 0) if 2 * request.nu**2 > x.R]
    if dip := max(dips, key=lambda x: x.top - x.bottom, default=None):
        depth = (dip.top - dip.bottom) * MHZ
        return f"{text}; its deepest dip, at R = {dip.R:.0f}, is {depth:.3g} MHz deep"
    return f"{text}: it only {'falls' if curve.shift[0] < curve.shift[-1] else 'rises'} inwards"


def _reason(
    request: Request, curve: Potential, land: Landscape, main: Basin | None, filtered: bool
) -> str:
    if not land.wells:
        return _no_well(request, curve, land)
    more = len(land.wells) - _MOST_NAMED
    places = ", ".join(f"{x.R:.0f}" for x in land.wells[:_MOST_NAMED])
    places += f" and {more} more" * (more > 0)
    if filtered:
        return "none lies between these walls and in this window of nu; widen them"
    if isinstance(request.well, Fraction) and main is None:
        return f"no well lies at R = {float(request.well):g}; there are wells at R = {places}"
    wells = [main] if main else land.wells
    deepest = max(x.top - x.bottom for x in wells) * MHZ
    fate = "long enough to give a line" if land.plunge or land.deep else "with these masses"
    which = (
        f"the well at R = {main.R:.0f} is" if main else f"the wells, at R = {places}, are at most"
    )
    return f"{which} {deepest:.3g} MHz deep: too shallow to hold a level {fate}"


def spectrum(request: Request, runner: Runner) -> Spectrum:
    (curve,) = runner.part(1, passes=1).map(potential, [request])
    land = landscape(request, curve)
    motion, plunge = _free_motion(request, curve, land), land.plunge
    edge = plunge.edge if plunge else 0
    solution, free = solve(
        motion, plunge.other_cut if plunge else None, edge, runner, bool(land.wells)
    )
    found = _classified(land, motion, solution)
    main = _main_well(request, land, found)
    lowest = next((x.well for x in found if x.well), None)
    one_ladder = not (motion.inner.absorbs or request.well) and lowest == main
    found = _numbered(found, one_ladder)
    levels = any(x.well == main for x in found if x.well)
    if walled := _walled_motion(request, motion):
        absorbs = walled.inner.absorbs
        other_cut = plunge.other_cut if plunge and absorbs else None
        motion, solution = walled, solve(walled, other_cut, edge * absorbs, runner)[0]
        found = [x for x in _renamed(found, free, solution) if x.well or land.deep or not absorbs]
    if request.n is None:
        shifts = [-0.5 / float(x) ** 2 + 0.5 / curve.nu[-1] ** 2 for x in request.settings.nu]
        lower, upper = np.array(shifts) + curve.shift[-1]
        far = land.deep and request.atomic
        found = [x for x in found if far or lower <= solution.energies[x.state].real <= upper]
    if request.well is not None:
        found = [x for x in found if x.well and x.well == main]
    elif not one_ladder:
        found.sort(key=lambda x: (x.well is None, x.well != main, -x.well.R if x.well else 0))
    if not walled and not any(x.well for x in found):  # Nobody asked for a box.
        found = []
    reason = None if found else _reason(request, curve, land, main, levels)
    curve = checked(request, curve, main.R) if main else curve
    return Spectrum(curve, land, motion, solution, tuple(found), main, one_ladder, reason)
