"""Which curve a name means: a certified root with that label, from which it is followed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, floor

from .._errors import InputError
from .._exploring.labels import labels
from .._numerics.balls import Interval
from .._problem.exact import brief
from .._problem.problem import highest_defect
from .._roots.names import Name, fits, hyperfine_levels
from .._roots.results import Root
from .._roots.solve import solve
from .._theory.character import MOLECULES, UNPHYSICAL
from .coulomb import airy_length
from .request import LOW_NU, Request

_FURTHER = 2
_PUSHED = 0.01
"""In ν."""
_ONLY_OUTER_WELLS = 28


@dataclass(frozen=True)
class Anchor:
    """`roots` are the perturbed ones in `window` at `R`, and `chosen` is an index into them.

    `others` has the labels of the lowest curves that the name fits.
    """

    R: Fraction
    window: Interval
    roots: tuple[Root, ...]
    chosen: int
    label: str
    others: tuple[str, ...]

    @property
    def nu(self) -> float:
        return float(self.roots[self.chosen].nu)


def certified_roots(request: Request, R: Fraction, window: Interval) -> tuple[Root, ...]:
    return solve(request.problem, replace(request.settings, nu=window), R).perturbed


def certified_root(request: Request, R: float, nu: float) -> Root | None:
    """The certified root that a sample (R, ν) of a curve stands for; None if none is near."""
    window = Fraction(floor(nu * 64 - 0.5), 64), Fraction(ceil(nu * 64 + 0.5), 64)
    roots = certified_roots(request, Fraction(R), window)
    return min(roots, key=lambda root: abs(float(root.nu) - nu), default=None)


def _places(request: Request) -> Iterator[Fraction]:
    """Where to look: just outside the orbit, or where the wells of that molecule usually are."""
    nu = float(request.nu)
    if request.at is not None:
        places = [float(request.at)]
    elif request.atomic:
        places = [2 * nu**2 + x * airy_length(nu) for x in (0.5, 1.5, 3, 5)]
    else:
        usual = min(0.35 * nu**2, 300) if request.state.startswith(MOLECULES[1]) else 1.4 * nu**2
        usual = float(request.well) if isinstance(request.well, Fraction) else usual
        inner, outer = map(float, request.walls)
        usual = usual if inner < usual < outer else (inner + min(outer, 2 * inner)) / 2
        places = [usual * x for x in (1, 1.03, 0.97, 1.1, 0.9, 1.2, 0.8, 1.3, 0.6, 2, 3)]
    first, last = map(Fraction, request.reach) if request.atomic else request.walls
    rounded = [Fraction(round(x)) for x in places] if request.at is None else [request.at]
    yield from dict.fromkeys(min(max(x, first), last) for x in rounded)


def _window(request: Request) -> Interval:
    lower, upper = request.settings.nu
    if request.atomic:
        half = Fraction(1, 20) if request.nu > LOW_NU else Fraction(1, 4)
        least = (
            request.problem.nu_min or Fraction(0),
            highest_defect(request.problem) + Fraction(1, 100),
        )
        return max(request.nu - half, *least), request.nu + half
    if request.n is None or request.state.isdecimal():
        return lower, upper
    # Only a shape resonance takes a curve more than halfway to the manifold below.
    if request.state.startswith(MOLECULES[0]) or request.resonance is None:
        return lower + Fraction(2, 5), upper + Fraction(1, 5)
    return lower - Fraction(1, 10), upper


def _rivals(request: Request) -> list[Fraction]:
    """Places among the wells of a molecular state of low n, which crosses many curves elsewhere."""
    nu, (inner, outer), places = float(request.nu), request.walls, []
    if request.at is not None or isinstance(request.well, Fraction):
        return []
    if request.state.startswith(MOLECULES[0]) and nu < _ONLY_OUTER_WELLS:
        places = [2 * nu**2 - x * airy_length(nu) for x in (1.1, 1.4, 1.7)]
    elif request.state.startswith(MOLECULES[1]) and nu < LOW_NU and request.resonance:
        places = [x * request.resonance for x in (0.4, 0.48, 0.56, 0.66)]
    return [Fraction(R) for R in map(round, places) if inner < R < outer]


def is_pushed(request: Request, name: str, nu: float, least: float = _PUSHED) -> bool:
    """Whether an atomic state is so far from its level that it is part of a molecular one."""
    return all(abs(x.nu(64)[0] - nu) > least for x in hyperfine_levels(request.problem, name))


def _fits(request: Request, label: str, root: Root) -> bool:
    """At low n the few states of a manifold leave most of its trilobite to f or g."""
    head, comma, rest = label.partition(",")
    high_l = (name := Name.of(head)) is not None and (name.l or 0) >= 3
    if high_l and request.nu < LOW_NU and is_pushed(request, head, float(root.nu), _PUSHED / 2):
        return fits(request.state, label) or fits(request.state, MOLECULES[0] + comma + rest)
    return fits(request.state, label)


def _anchor(request: Request, R: Fraction) -> Anchor | list[str]:
    """At this R; or, if no root fits, the labels of all."""
    state, window, wanted = request.state, _window(request), request.curve or 0
    roots, names, found = certified_roots(request, R, window), list[str](), list[int]()
    for i, root in enumerate(roots):
        names += labels(request.problem, replace(request.settings, nu=window), R, [root])
        if state.isdecimal():
            found += [i] * (i == int(state) and names[i] != UNPHYSICAL)
        elif _fits(request, names[i], root):
            found.append(i)
        # Labels are slow with spins, so a molecular state takes only a few.
        if not request.atomic and len(found) > wanted + _FURTHER:
            break
    if not found:
        return names
    if wanted >= len(found):
        raise InputError(f"curve: must be below {len(found)}, the number that fit {state}")
    i = found[wanted]
    return Anchor(R, window, roots, i, names[i], tuple(names[j] for j in found))


def find_anchor(request: Request) -> Anchor:
    state, seen = request.state, []
    if state.isdecimal() and request.curve is not None:
        raise InputError("curve: an index as the state already names one curve; leave it out")
    found = []
    for R in _rivals(request):
        with suppress(InputError):
            found += [x for x in [_anchor(request, R)] if isinstance(x, Anchor)]
    if found:
        return min(found, key=lambda x: x.nu)
    for R in _places(request):
        if isinstance(outcome := _anchor(request, R), Anchor):
            return outcome
        seen.append((R, outcome))
    R, names = seen[0]
    listed = (f"{i} ({x})" for i, x in enumerate(names)) if not request.atomic else names
    raise InputError(
        f"state: no curve is {state!r} at R = {brief(R)}; there are {', '.join(listed) or 'none'}. "
        "Name one of them, or give another R with --at"
    )
