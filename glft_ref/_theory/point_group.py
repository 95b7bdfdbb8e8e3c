"""The symmetry of a geometry and of its states, in double precision: for names only.

No root rests on it. Roots are found with the whole matrix, and then sorted by their characters.
"""

from collections.abc import Sequence
from itertools import permutations, product

import numpy as np

from .._numerics.arrays import Array

_TOLERANCE = 1e-11


def _frame(a: Array, b: Array) -> Array:
    """Orthonormal rows: along a, in the plane of a and b, and normal to it."""
    normal = np.cross(a, b)
    rows = np.array([a, np.cross(normal, a), normal])
    return rows / np.linalg.norm(rows, axis=1)[:, None]


def _candidates(places: Array) -> tuple[list[Array], Array]:
    """Orthogonal matrices that might map the places to themselves, and a frame of the geometry."""
    areas = np.linalg.norm(np.cross(places[0], places), axis=1)
    if areas.max() < _TOLERANCE:  # On a line. Quarter turns are enough to tell Σ from Π.
        frame = _frame(places[0], np.eye(3)[abs(places[0]).argmin()])
        signs = [np.diag(x) for x in product((1, -1), repeat=3)]
        return [
            frame.T @ s[order] @ frame for s in signs for order in ([0, 1, 2], [0, 2, 1])
        ], frame
    pair = places[[0, areas.argmax()]]
    frame, gram = _frame(*pair), places @ places.T
    images = (
        _frame(places[i], places[j])
        for i, j in permutations(range(len(places)), 2)
        if abs(gram[np.ix_((i, j), (i, j))] - pair @ pair.T).max() < _TOLERANCE
    )
    return [x.T @ np.diag([1, 1, s]) @ frame for x in images for s in (1, -1)], frame


def _precedence(turn: Array) -> tuple[float, int]:
    """Small rotations first, as Mulliken's numbers go by them; then proper before improper."""
    handedness = round(np.linalg.det(turn))
    return -round(handedness * np.trace(turn), 6), -handedness


class PointGroup:
    """The operations that hold for each of `geometries`, acting on the channels.

    A channel is a perturber's index, and 0 for its S wave or 1 to 3 for a direction of its P wave.
    """

    def __init__(self, geometries: Sequence[Array], channels: Sequence[tuple[int, int]]) -> None:
        places = [x / abs(x).max() for x in geometries]
        candidates, self._frame = _candidates(places[0])
        self._line, self._plane = (
            bool(abs(places[0] @ self._frame[i:].T).max() < _TOLERANCE) for i in (1, 2)
        )
        index = [4 * perturber + part for perturber, part in channels]
        self._turns, actions = [], []
        for turn in sorted(candidates, key=_precedence):
            misses = (np.linalg.norm(x[:, None] - x @ turn.T, axis=2) for x in places)
            images = np.all([x < _TOLERANCE for x in misses], axis=0)
            if images.any(axis=0).all():
                own = np.eye(4)
                own[1:, 1:] = turn
                self._turns.append(turn)
                actions.append(np.kron(images, own)[np.ix_(index, index)])
        self.projectors = self._decomposed(np.array(actions)) if len(actions) > 1 and index else {}
        """By the name of each symmetry. Empty if there is only one."""

    def _decomposed(self, actions: Array) -> dict[str, Array]:
        """The projector on each symmetry, from the eigenvectors of any matrix that has them all."""
        noise = np.random.default_rng(0).normal(size=actions.shape[1:])
        values, vectors = np.linalg.eigh(
            (actions @ (noise + noise.T) @ actions.transpose(0, 2, 1)).mean(0)
        )
        found: dict[tuple[float, ...], Array] = {}
        for space in np.split(vectors, np.flatnonzero(np.diff(values) > 1e-8) + 1, axis=1):
            characters = tuple(np.trace(space.T @ actions @ space, axis1=1, axis2=2).round(5) + 0.0)
            found[characters] = found.get(characters, 0) + space @ space.T
        named: dict[str, list[Array]] = {}
        for characters in sorted(found, reverse=True):
            named.setdefault(self._name(characters), []).append(found[characters])
        return {
            name.format(i if len(group) > 1 else ""): projector
            for name, group in named.items()
            for i, projector in enumerate(group, start=1)
        }

    def _character(self, characters: Sequence[float], turn: Array) -> float:
        """That of one operation, or 0 if the group lacks it."""
        pairs = zip(characters, self._turns, strict=True)
        return next((x for x, other in pairs if np.allclose(other, turn)), 0)

    def _name(self, characters: Sequence[float]) -> str:
        """With {} where a number may be needed to tell it from others."""
        size, inversion = round(max(characters)), self._character(characters, -np.eye(3))
        mirror = self._character(characters, self._frame.T @ np.diag([1, 1, -1]) @ self._frame)
        parity = "" if not inversion else "g" if inversion > 0 else "u"
        if self._line:
            return ("sigma" if size == 1 else "pi") + "{}" + f"_{parity}" * bool(parity)
        twofold = [
            x
            for x, t in zip(characters, self._turns, strict=True)
            if np.isclose(np.trace(t), -1) and np.linalg.det(t) > 0
        ]
        if self._plane and len(self._turns) == 4 and not inversion and len(twofold) == 1:  # C2v
            return "AB"[int(twofold[0] < 0)] + "12"[int(mirror < 0)] + "{}"
        primes = ("'" if mirror > 0 else "''") * (self._plane and not parity)
        odd = size == 1 and (self._plane or parity) and self._is_odd_about_axis(characters)
        return ("B" if odd else "AETGH"[min(size, 5) - 1]) + "{}" + parity + primes

    def _is_odd_about_axis(self, characters: Sequence[float]) -> bool:
        """Under the smallest rotation. The cubic groups have no principal axis."""
        pairs = zip(characters, self._turns, strict=True)
        rotations = [(round(np.trace(t), 6), x) for x, t in pairs if np.linalg.det(t) > 0][1:]
        cubic = sum(trace == 0 for trace, _ in rotations) > 2
        return not cubic and any(x < 0 for trace, x in rotations if trace == rotations[0][0])
