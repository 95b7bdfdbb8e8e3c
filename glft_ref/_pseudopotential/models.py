"""What a code that uses the pseudopotential solves: a basis and a k, or first-order theory."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError
from .._numerics.arrays import Array
from .._numerics.balls import Interval
from .._problem.exact import Number, brief, exact, interval, text, whole
from .._problem.problem import Problem, check_defects, thresholds
from .._roots.settings import NU_RANGE, Settings
from .._theory.atom import range_from_threshold
from .basis import atomic_basis
from .eigen import eigenvalues

MAX_N = 200
MAX_MANIFOLDS = 20

_HAIR = Fraction(1, 10**9)


class Eigenvalues(NamedTuple):
    """At one geometry, in hartree: those that the perturbers move, and the atomic ones left."""

    moved: Array
    staying: Array


def _in_window(settings: Settings, parts: Sequence[tuple[Array, Array]]) -> Eigenvalues:
    lower, upper = (-0.5 / float(nu) ** 2 for nu in settings.nu)
    rows = (np.sort(np.concatenate([[], *(part[i] for part in parts)])) for i in (0, 1))
    return Eigenvalues(*(row[(lower <= row) & (row <= upper)] for row in rows))


def _check_size(settings: Settings) -> None:
    if settings.nu[1] > MAX_N + 1:
        raise InputError(f"nu: doubles overflow beyond n = {MAX_N}; use `curves` there")


@dataclass(frozen=True)
class FirstOrderModel:
    """Each atomic level alone, degenerate ones together, with k at its own energy."""

    mass: float = 1
    """The reduced mass of the atom's electron, as in `Basis`."""

    def __str__(self) -> str:
        return "first-order theory"

    def solve(
        self, problem: Problem, settings: Settings, grid: Sequence[Fraction]
    ) -> list[Eigenvalues]:
        _check_size(settings)
        ends = [x for E in thresholds(problem) for x in range_from_threshold(*settings.nu, E)]
        basis = atomic_basis(problem, settings, (min(ends), max(ends)), grid, self.mass)
        inside = _in_window(settings, [(np.empty(0), basis.energies)]).staying
        levels = [(basis.energies == e, basis.strengths((-2 * e) ** -0.5)) for e in set(inside)]

        def at(i: int) -> Eigenvalues:
            v = basis.vectors(i) if levels else np.empty(0)
            parts = [eigenvalues(basis.energies[own], v[own], s[i]) for own, s in levels]
            return _in_window(settings, parts)

        return [at(i) for i in range(len(grid))]


@dataclass(frozen=True)
class DiagonalModel:
    """All states whose atomic ν lies in `span`, with k² = 2/R - 1/k_reference²."""

    span: Interval
    k_reference: Fraction
    mass: float = 1

    def __str__(self) -> str:
        lower, upper = (f"{float(x):.6g}" for x in self.span)
        momentum = f"k² = 2/R - 1/{brief(self.k_reference)}²"
        return f"the diagonalization of the states with ν from {lower} to {upper}, at {momentum}"

    def options(self) -> dict[str, Any]:
        return {"basis": ":".join(map(text, self.span)), "k_reference": text(self.k_reference)}

    def solve(
        self, problem: Problem, settings: Settings, grid: Sequence[Fraction]
    ) -> list[Eigenvalues]:
        _check_size(settings)
        check_defects(problem, self.span[0] - _HAIR)
        basis = atomic_basis(problem, settings, self.span, grid, self.mass)
        if not basis.states:
            raise InputError("basis: no atomic state of this symmetry has its ν there; widen it")
        return [
            _in_window(settings, [eigenvalues(basis.energies, basis.vectors(i), s)])
            for i, s in enumerate(basis.strengths(float(self.k_reference)))
        ]


Model = FirstOrderModel | DiagonalModel


def top_manifold(settings: Settings) -> int:
    """The manifold n whose range of ν, from n - 0.8 to n + 0.2, holds the top of the window."""
    return floor(settings.nu[1] + Fraction(4, 5) - _HAIR)


def read_model(
    n: int, below: Number, above: Number, basis: Any, k_reference: Number
) -> tuple[DiagonalModel, dict[str, Any]]:
    """From the keywords of `diagonalization`, about the manifold n; and those, completed."""
    reference = Fraction(n) if k_reference is None else exact(k_reference, "k_reference")
    if not 1 <= reference <= 10**6:
        raise InputError("k_reference: must be a principal quantum number, like 30 or 29.5")
    if basis is None:
        below = whole(2 if below is None else below, "below", 0, min(MAX_MANIFOLDS, n - 2))
        above = whole(1 if above is None else above, "above", 0, MAX_MANIFOLDS)
        span = n - below - Fraction(4, 5) + _HAIR, n + above + Fraction(1, 5)
        options = {"below": below, "above": above, "k_reference": text(reference)}
        return DiagonalModel(span, reference), options
    if below is not None or above is not None:
        raise InputError("basis: give either a range of ν, or below and above")
    lower, upper = interval(basis, "basis")
    least, most, widest = NU_RANGE[0] - 1, MAX_N + MAX_MANIFOLDS + 2, 2 * MAX_MANIFOLDS + 1
    if lower <= least or upper > most or upper - lower > widest:
        raise InputError(
            f"basis: give a range of ν between {least} and {most}, up to {widest} wide"
        )
    model = DiagonalModel((lower, upper), reference)
    return model, model.options()
