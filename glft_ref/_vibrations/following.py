"""Following one curve in R as the nuclei would: straight through the crossings that they jump.

At an avoided crossing the electronic state turns into its neighbour, at the peak rate 1/2w per
bohr for a width w. With the gap g and the speed u of the nuclei, they keep their character with
the Landau-Zener probability exp(-π g w/2u). Above one half, the curve goes on as its neighbour.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numerics.arrays import Array
from .._numerics.refining import refined
from .coulomb import node_spacing
from .secular import Secular

FINEST = 1e-4
"""In bohr: the shortest step."""

_STEPS_PER_NODE = 8
_STRETCH = 40
_TURN = 0.25
_WIDEST = 0.25
"""As a part of the distance between nodes. A slower change of character is no crossing."""
_REACH = 7
_BUNDLE = 6


@dataclass(frozen=True)
class Passage:
    """An avoided crossing on the way: its `R` and `width` in bohr and its `gap` in hartree.

    `probability` is that of keeping the character. It lies between the curves `lower` and the next.
    """

    R: float
    width: float
    gap: float
    probability: float
    lower: int

    @property
    def diabatic(self) -> bool:
        return self.probability > 0.5

    def mixing(self, R: Array) -> Array:
        """The weight of the other adiabatic curve in the diabat, tapered off a few widths away."""
        x = abs(R - self.R) / self.width
        return (1 - x / np.hypot(x, 1)) / 2 * (1 - (x / _REACH).clip(0, 1) ** 2) ** 3


def grid(nu: float, start: float, end: float) -> Array:
    """From `start` to `end`, in either direction, with several points between the wave's nodes."""
    R = np.geomspace(start, end, 400)
    steps = np.minimum(node_spacing(nu, R) / _STEPS_PER_NODE, R / 10)
    steps *= np.maximum(R / (3.2 * nu * nu), 1) ** 3
    total = np.append(0, np.cumsum(abs(np.diff(R)) / steps[1:]))
    return np.interp(np.linspace(0, total[-1], max(int(total[-1]), 4) + 2), total, R)


def _turns(states: Array) -> Array:
    overlaps = abs((states[:-1] * states[1:]).sum(1))
    return np.nan_to_num(np.arccos(overlaps.clip(0, 1)))


@dataclass(frozen=True)
class Follower:
    """Where the curve is at ε, the nuclei have the kinetic energy `energy` - ε, or `least`."""

    secular: Secular
    mass: float
    energy: float
    least: float

    def _stretch(self, index: int, R: Array, guess: float) -> tuple[Array, Array]:
        """Samples of one adiabatic curve that resolve its character: R, and rows of ν and state."""

        def rows(R: Array, guess: Any, doubt: Any) -> Array:
            nu = self.secular.roots(index, R, guess, doubt)
            return np.column_stack([nu, self.secular.states(nu, R)])

        def between(R: Array, sides: Array) -> Array:
            a, b = sides[0, :, 0], np.where(np.isnan(sides[1, :, 0]), *sides[:, :, 0])
            return rows(R, (a + b) / 2, abs(b - a) / 2 + 1e-9)

        def turning(R: Array, y: Array) -> Any:
            return _turns(y[:, 1:]) > _TURN

        return refined(between, R, rows(R, guess, 1e-5), turning, FINEST, parts=5)

    def _heir(self, index: int, R: float, step: float, nu: float) -> tuple[int, float]:
        """The curve that has this one's character after a crossing at R, or else this one.

        That is a neighbour, unless a bundle of nearly equal curves is crossed all at once. Also
        returns an R by which that has happened.
        """
        for reach, way in ((1, step), (_BUNDLE, step), (_BUNDLE, 4 * step)):
            others = index + np.arange(-reach, reach + 1)
            places = np.append(R - way, np.full(len(others), R + way)).clip(*self.secular.reach)
            roots = self.secular.roots(np.append(index, others), places, nu, 1e-6)
            before, *after = self.secular.states(roots, places)
            overlaps = np.nan_to_num(abs(np.array(after) @ before))
            if overlaps.max() > (0.6 if reach == 1 else 0.9):
                return int(others[overlaps.argmax()]), R if reach == 1 else float(places[-1])
        return index, R

    def _passages(
        self, index: int, other: int, R: float, width: float, nu: float, sign: float
    ) -> list[Passage]:
        """One for each step from `index` to `other`, in the order in which they are met."""
        steps = np.arange(index, other, np.sign(other - index))
        ends = self.secular.roots(np.array([index, other]), np.full(2, R), nu, 1e-6)
        if np.isnan(gap := float(abs(np.diff(ends**-2)[0]) / 2)):
            return []
        kinetic = max(self.energy + 0.5 / nu**2, self.least)
        probability = float(np.exp(-np.pi * gap * width / np.sqrt(8 * kinetic / self.mass)))
        places, lowers = R + sign * width * 1e-3 * abs(steps - index), steps - (other < index)
        return [
            Passage(x, float(width), gap, probability, lower)
            for x, lower in zip(places.tolist(), lowers.tolist(), strict=True)
        ]

    def _turns_faster_behind(self, index: int, R: Array, y: Array) -> bool:
        """Whether a crossing in which the curve starts lies the other way, by its first step."""
        back = (2 * R[:1] - R[1:]).clip(*self.secular.reach)
        state = self.secular.states(self.secular.roots(index, back, y[0, 0], 1e-6), back)
        behind, ahead = _turns(np.vstack([state, y[:, 1:]]))
        return bool(behind > ahead)

    def follow(
        self, index: int, nu: float, start: float, end: float
    ) -> tuple[Array, list[Passage]]:
        """Rows of R, ν and the index, until `end` or the edge of the window; and the crossings."""
        ahead, sign = grid(nu, start, end), np.sign(end - start)
        rows, passages, examined = [np.array([[start, nu, index]])], [], start
        length = _STRETCH // 4
        while sign * (end - start) > 0:
            points = np.append(start, ahead[sign * (ahead - start) > FINEST / 4][:length])
            length = min(2 * length, _STRETCH)
            R, y = self._stretch(index, points, nu)
            if len(R) < 2:
                break
            rates = _turns(y[:, 1:]) / abs(np.diff(R))
            final = R[-1] != points[-1] or points[-1] == ahead[-1]
            around = np.concatenate([[0], rates, [0 if final else np.inf]])
            stop, following = len(R) - 1 if final else len(R) - 3, index
            for i in np.flatnonzero((rates > around[:-2]) & (rates >= around[2:])).tolist():
                middle, width = (R[i] + R[i + 1]) / 2, 0.5 / rates[i]
                if width > _WIDEST * node_spacing(nu, middle) or sign * (middle - examined) < 0:
                    continue
                examined = R[i + 1]
                if i == 0 and len(rows) == 1 and self._turns_faster_behind(index, R[:2], y[:2]):
                    continue
                other, past = self._heir(index, middle, 2.5 * sign * width, y[i, 0])
                if other == index:
                    continue
                found = self._passages(index, other, middle, width, y[i, 0], sign)
                if found and found[0].diabatic:
                    stop, following, examined = i, other, middle + sign * width
                    break
                passages += found[:1]
            rows.append(np.column_stack([R, y[:, 0], np.full(len(R), index)])[1 : stop + 1])
            if following != index:
                # Crossings come in crowds, and a jump wastes what lies ahead.
                length = _STRETCH // 8
                start, index = sign * max(sign * R[stop + 1], sign * past), following
                nu = y[stop + 1, 0]
                nu = float(self.secular.roots(index, np.array([start]), nu, 1e-6)[0])
                if np.isnan(nu):
                    break
                passages += found
                rows.append(np.array([[start, nu, index]]))
            elif final:
                break
            else:
                start, nu = R[stop], y[stop, 0]
        return np.vstack(rows), passages


def diabat(
    secular: Secular, passages: list[Passage], first: int, R: Array, nu: Array, doubt: Any
) -> Array:
    """Rows of the energy and of the nearest root's ν, on the curve that starts as `first`.

    That is its index at the least R. Across each jump the two curves are mixed as in the model
    of two straight diabats. `nu` and `doubt` are guesses.
    """
    jumps = sorted((x for x in passages if x.diabatic), key=lambda x: x.R)
    index, signs = np.full(len(R), first), []
    for x in jumps:
        signs.append(1 if first == x.lower else -1)
        first += signs[-1]
        index[x.R < R] = first
    nu = secular.roots(index, R, nu, doubt)
    energy = -0.5 / nu**2
    for x, sign in zip(jumps, signs, strict=True):
        if len(near := np.flatnonzero((x.mixing(R) > 0) & ~np.isnan(nu))):
            pair = np.repeat([x.lower, x.lower + 1], len(near))
            roots = secular.roots(pair, np.tile(R[near], 2), np.tile(nu[near], 2), 1e-6)
            gap = np.nan_to_num(np.subtract(*roots.reshape(2, -1) ** -2) / 2)
            energy[near] += np.where(R[near] > x.R, -sign, sign) * gap * x.mixing(R[near])
    return np.column_stack([energy, nu])
