"""One curve as a function that the nuclei can move in."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from math import ceil, floor
from typing import Any

import numpy as np

from .._errors import CertificationError, InputError
from .._numerics.arrays import Array
from .._numerics.refining import cubic_errors, refined
from .._problem.defects import Defect
from .._problem.momenta import k_squared
from .._problem.problem import Problem, all_defects, defect, highest_defect, thresholds
from .._pseudopotential import methods
from .._roots.energies import ion_atom_energy, zero_energy
from .._roots.names import SPINS, Name, named_level
from .._special import doubles
from .._theory.atom import AtomicLevel, atomic_level
from .._theory.scattering import active_waves
from .._theory.site import Site, angular_weight, strength
from .anchor import Anchor, certified_root, find_anchor
from .coulomb import airy_length, node_spacing
from .following import FINEST, Follower, Passage, diabat, grid
from .phases import phase
from .request import LOW_NU, MHZ, Request
from .secular import Secular

TOLERANCE_MHZ = 5e-5
DROP = 0.1
"""In ν: how far below an atomic state its curve is followed."""
_RELATIVE = 2e-6
_WAVE_POINTS = 4001


@dataclass(frozen=True, eq=False)
class Potential:
    """The `shift` in hartree on a grid of `R` that is dense at kinks, and the root `nu` at each.

    Within a few widths of a diabatic passage the shift lies between two roots, and `nu` is the
    nearer one. `floor` is the shift below which the curve counts as lost, and `left` says that it
    ends inwards by falling out of reach. `error` is its distance from certified roots, in hartree.
    """

    R: Array
    shift: Array
    nu: Array
    floor: float
    left: bool = False
    anchor: Anchor | None = None
    passages: tuple[Passage, ...] = ()
    error: float = 0

    @cached_property
    def function(self) -> Callable[[Any], Array]:
        """A cubic spline, which starts afresh after each step that could not be resolved.

        The curve jumps at a fold, and one spline would swing wildly on both sides of that.
        """
        from scipy.interpolate import CubicSpline, PPoly

        steps = np.flatnonzero(np.diff(self.R) < 2.5 * FINEST)
        cuts = np.unique([0, *steps, *(steps + 1), len(self.R) - 1])
        pieces = (CubicSpline(self.R[a : b + 1], self.shift[a : b + 1]) for a, b in pairwise(cuts))
        return PPoly(np.hstack([x.c for x in pieces]), self.R)

    def thinned(self) -> "Potential":
        """With every second point left out, to estimate the error of the interpolation."""
        keep = np.unique([*range(0, len(self.R), 2), len(self.R) - 1])
        return replace(self, R=self.R[keep], shift=self.shift[keep], nu=self.nu[keep])


def _origin(request: Request, R: Any) -> Any:
    """What turns an electronic energy into the shift."""
    problem, settings = request.problem, request.settings
    ion = float(ion_atom_energy(problem, settings, Fraction(1)))
    return ion / R**4 - float(zero_energy(problem, settings, 128)[0])


def _level(request: Request) -> AtomicLevel:
    atom = ",".join(x for x in request.state.split(",") if x not in SPINS)
    level = named_level(request.problem, atom, "state")
    assert level is not None
    return level


def asymptote(request: Request) -> float:
    """The shift of the free atom's state."""
    return float(
        _level(request).energy(128)[0] - zero_energy(request.problem, request.settings, 128)[0]
    )


def _resolved(
    request: Request, function: Callable[[Array, Array], Array], R: Array, rows: Array
) -> tuple[Array, Array, Array]:
    """R, the shift and ν, from samples of (energy, ν) that run inwards, refined for a spline."""
    level = rows[0, 0]
    tolerance = TOLERANCE_MHZ / MHZ * min((30 / float(request.nu)) ** 6, 100)

    def rough(R: Array, rows: Array) -> Any:
        shift = rows[:, 0] - level + _origin(request, R) - _origin(request, R[0])
        return cubic_errors(R, shift) > tolerance + _RELATIVE * abs(shift[1:])

    R, rows = refined(function, R, rows, rough, FINEST)
    if len(R) < 8:
        raise InputError("at: the curve ends at once there; give another R")
    return R[::-1], (rows[:, 0] + _origin(request, R))[::-1], rows[::-1, 1]


def _least_nu(problem: Problem) -> Fraction:
    """Below it the quantum defects do not hold, with a margin for the hyperfine thresholds."""
    return max(Fraction(highest_defect(problem)), Fraction(3, 2)) + Fraction(1, 4)


def _follower(request: Request, secular: Secular, index: int, anchor: Anchor) -> Follower:
    """For nuclei at the top of the nearest well, with at least a tenth of its depth to spend."""
    R, nu = float(anchor.R), anchor.nu
    if 2 * nu**2 < R:
        places = 2 * nu**2 - airy_length(nu) * np.linspace(0, 1, 3)
    else:
        places = R + node_spacing(nu, R) * np.linspace(-0.5, 0.5, 9)
    nearby = -0.5 / np.append(secular.roots(index, places.clip(*request.reach), nu), nu) ** 2
    top = np.nanmax(nearby)
    return Follower(secular, request.mass, top, (top - np.nanmin(nearby)) / 10 + 1e-18)


def followed(request: Request) -> Potential:
    """The curve that has the label `state` at its anchor, as far as it stays within reach."""
    anchor, nu = find_anchor(request), float(request.nu)
    # In ν, the outer well of an atomic state deepens as n falls.
    drop = DROP * (LOW_NU / nu) ** 2 if request.atomic else nu - anchor.nu
    lowest = min(anchor.nu, nu) - min(max(DROP, drop), 0.25)
    deepest = lowest
    if isinstance(request.well, Fraction) and request.atomic:
        deepest -= 0.4
    if request.given_walls[0] is not None:
        deepest = min(deepest, max(float(request.settings.nu[0]), nu - 2))
    window = (
        max(Fraction(floor(deepest * 64), 64), _least_nu(request.problem)),
        Fraction(ceil(8 * max(anchor.nu, nu)) + 3, 8),
    )
    secular = Secular(request.problem, request.settings, window, request.reach)
    R = float(anchor.R)
    base = max(float(secular.lowest(np.array([R]))[0]), float(anchor.window[0]))
    below = [x for x in anchor.roots[: anchor.chosen] if float(x.nu) > base]
    index = secular.count(base, R) + sum(x.multiplicity for x in below)
    error = abs(secular.roots(index, np.array([R]), anchor.nu, 1e-9)[0] - anchor.nu)
    if not error < 1e-6:
        raise InputError(
            f"at: the curve cannot be followed from R = {R:g}, near a false state or a fold; "
            "give a smaller R"
        )
    follower = _follower(request, secular, index, anchor)
    (inwards, before), (outwards, after) = (
        follower.follow(index, anchor.nu, R, end) for end in request.reach
    )
    samples = np.vstack([outwards[::-1], inwards[1:]])
    passages = sorted(before + after, key=lambda x: x.R)

    def rows(R: Array, nu: Array, doubt: Any) -> Array:
        return diabat(secular, passages, int(samples[-1, 2]), R, nu, doubt)

    def between(R: Array, sides: Array) -> Array:
        a, b = sides[0, :, 1], np.where(np.isnan(sides[1, :, 1]), *sides[:, :, 1])
        return rows(R, (a + b) / 2, abs(b - a) / 2 + 1e-10)

    first = rows(samples[:, 0], samples[:, 1], 0)
    start = int(np.isnan(first[:, 0]).argmin())
    places, shift, nus = _resolved(request, between, samples[start:, 0], first[start:])
    left = places[0] > request.reach[0] + 1e-6 and nus[0] < anchor.nu
    floor_ = -0.5 / lowest**2 + _origin(request, np.inf)
    return Potential(places, shift, nus, floor_, left, anchor, tuple(passages), error / nu**3)


def checked(request: Request, curve: Potential, R: float) -> Potential:
    """With its `error` raised to the distance from a certified root at the sample nearest to R."""
    if request.method == "first_order":
        return curve
    i = int(abs(curve.R - R).argmin())
    root = certified_root(request, curve.R[i], curve.nu[i])
    miss = np.inf if root is None else abs(float(root.nu) - curve.nu[i])
    if miss > 1e-5:
        raise CertificationError(f"at R = {curve.R[i]:.6g} the curve misses the certified root")
    return replace(curve, error=max(curve.error, miss / curve.nu[i] ** 3))


@lru_cache(maxsize=32)
def _wave(
    mu: Defect, name: Name, m: int, Ls: tuple[int, ...], reach: tuple[float, float]
) -> Callable[[Array], Array]:
    """What each partial wave sees of an atomic state. It does not depend on the phase shifts."""
    from scipy.interpolate import make_interp_spline

    l, nu = name.l or 0, float(mu.level(name.n, 64)[0])
    R = np.linspace(reach[0] ** 0.5, reach[1] ** 0.5, _WAVE_POINTS) ** 2
    radial = doubles.raised(l, nu, R, *doubles.decaying(nu, reach[0], reach[1] * 1.001)(R))
    local = Site(m, Ls, R, k_squared(R, nu)).local(l, radial)
    # From the energy normalization to that of a level.
    weight = float(angular_weight(l, m)) / (np.pi * nu**3 * (1 + mu.slope(nu)))
    return make_interp_spline(R, np.transpose(local) * np.sqrt(weight), 5)


def _without_spins(request: Request, name: Name, nu: float) -> Callable[[Array], Array]:
    """Equation (31)."""
    m = request.settings.m
    waves = active_waves(request.problem, m)
    seen = _wave(defect(request.problem, name.l or 0), name, m, tuple(waves), request.reach)

    def energy(R: Array) -> Array:
        pairs = {L: phase(x, L, request.reach[0])(k_squared(R, nu)) for L, x in waves.items()}
        strengths = np.array([-float(strength(L, m)) * d / n for L, (n, d) in pairs.items()])
        return -0.5 / nu**2 + (strengths.T * seen(R) ** 2).sum(1)

    return energy


def _with_spins(request: Request, anchor: Anchor, nu: float) -> Callable[[Array], Array]:
    """The curve of `first_order` that is nearest to the anchor, kept by its rank in its level."""
    problem, name = request.problem, request.atomic
    assert name is not None
    ns = range(name.n - 6, name.n + 7)
    series = {(mu, x) for _, _, mu in all_defects(problem) for x in thresholds(problem)}
    others = [float(atomic_level(mu, n, x).nu(64)[0]) for mu, x in series for n in ns if n > 8]
    room = min([DROP, *(abs(x - nu) / 2 for x in others if abs(x - nu) > 1e-9)])
    window = f"{nu - room:.9f}:{nu + room:.9f}"

    def rows(R: Any) -> Any:
        options = request.settings.kind_options()
        found = methods.first_order(problem, [f"{x:.9f}" for x in R], nu=window, **options)
        return [found.energies[i] for i in abs(np.array(found.R, float) - R[:, None]).argmin(1)]

    (start,) = rows(np.array([float(anchor.R)]))
    rank = int(abs(start + 0.5 / anchor.nu**2).argmin()) - len(start)
    # Counted from the top, since it is the lower curves that plunge out of the window.
    return lambda R: np.array([x[rank] if len(x) >= -rank else np.nan for x in rows(R)])


def first_order(request: Request) -> Potential:
    """The curve of an atomic state from perturbation theory. It diverges at a shape resonance."""
    name, (inner, outer) = request.atomic, request.reach
    assert name is not None
    nu, anchor = float(_level(request).nu(64)[0]), None
    if request.settings.omega is not None:
        anchor = find_anchor(request)
    elif request.curve:
        raise InputError(f"curve: must be 0, since only one curve fits {request.state}")
    energy = _with_spins(request, anchor, nu) if anchor else _without_spins(request, name, nu)
    lowest = -0.5 / (nu - DROP) ** 2

    def rows(R: Array, sides: Any = None) -> Array:
        values = energy(R)
        values = np.where((lowest < values) & (values < 0), values, np.nan)
        return np.column_stack([values, (-2 * values) ** -0.5])

    pole = request.resonance
    if pole is not None and anchor is None:
        inner = max(inner, _pole(request, nu) + FINEST)
    R = grid(nu, outer, inner)
    places, shift, nus = _resolved(request, rows, R, rows(R))
    left = places[0] > request.reach[0] + 1e-6 and nus[0] < nu
    return Potential(places, shift, nus, lowest + _origin(request, np.inf), left, anchor)


def _pole(request: Request, nu: float) -> float:
    waves = active_waves(request.problem, request.settings.m)
    momenta = (phase(x, L, request.reach[0]).resonance() for L, x in waves.items() if L)
    return max((2 / (k * k + nu**-2) for k in momenta if k), default=0)


def potential(request: Request) -> Potential:
    return first_order(request) if request.method == "first_order" else followed(request)
