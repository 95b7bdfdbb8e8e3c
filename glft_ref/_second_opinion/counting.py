"""The number of roots in an interval, from the number n(E) of negative eigenvalues of T(E).

At a root with the null vector c, the state has the norm -cᵀ (dT/dE) c. If that is positive, an
eigenvalue falls through zero, and n rises by one. Otherwise n changes only at the poles of T:

- at an atomic level, T ≈ residue/(E - E_level), and n falls by the signature of the residue,
  which for a physical level is its rank;
- at a zero of a phase shift, n changes as the number of negative k^(2L+1) cot δ does.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from math import ceil

import mpmath

from .inertia import pivots
from .levels import Level, energy, levels
from .molecule import Channel, Molecule
from .numbers import Exact, Number, Rows, leading_zeros, length

_SPARE_DIGITS = 12
_DOUBLINGS = 7
_HALVINGS = 200
_PHASE_SAMPLES_PER_UNIT_NU = 64
_ctx = mpmath.mp.clone()


def count(molecule: Molecule, lower: Exact, upper: Exact) -> int:
    """The number of perturbed roots with `lower` < ν < `upper`, with multiplicity.

    The interval may be tiny, and may contain levels or end on one. States that stay at their level
    are not counted. A root of negative norm (the middle branch of a fold, or a false state at
    imaginary k) is counted if the interval holds no other kind, but cancels one of positive norm.
    Zeros of a phase shift are found by sampling, which can miss two within 1/64 in ν.
    Raises ArithmeticError if raising the precision does not settle a sign, as on a root.
    """
    lower, upper = Fraction(lower), Fraction(upper)
    if not 0 < lower < upper:
        raise ValueError("the interval needs 0 < lower < upper")
    if not molecule.channels:
        return 0
    first, last = energy(lower), energy(upper)
    ample = 2 * max(length(lower), length(upper)) + 4 * molecule.digits + 3 * _SPARE_DIGITS
    margin = min(last - first, -last / 10**6)
    series = [series for _, series in molecule.defects]
    nearby = levels(series, molecule.thresholds, first - margin, last + margin, 4 * ample)

    roots = 0
    for level in nearby:
        if first < level.E < last:
            roots += _signature(_residue(molecule, level, ample))
        elif first == level.E:
            first += margin * _clearance(molecule, level, ample)
        elif last == level.E:
            last -= margin * _clearance(molecule, level, ample)

    for sign, E in ((-1, first), (1, last)):
        gap = min([margin, *(abs(E - level.E) for level in nearby)])
        roots += sign * _negative_eigenvalues(molecule, E, leading_zeros(gap / E) + _SPARE_DIGITS)

    steps = ceil((upper - lower) * _PHASE_SAMPLES_PER_UNIT_NU)
    inside = (energy(lower + (upper - lower) * i / steps) for i in range(1, steps))
    grid = [first, *inside, last]
    with _ctx.workdps(ample):
        roots -= sum(_change_at_poles(channel, grid, _HALVINGS) for channel in molecule.channels)
    return abs(roots)


def _pivots(matrix: Callable[[], Rows], dps: int) -> tuple[list[Number], int]:
    """The pivots that are significant at `dps` digits, and the size of the matrix."""
    with _ctx.workdps(dps):
        rough = matrix()
    with _ctx.workdps(dps + _SPARE_DIGITS):
        fine = matrix()
        return pivots(rough, fine) if len(rough) == len(fine) else [], max(len(rough), len(fine))


def _signature(diagonal: list[Number]) -> int:
    return sum(1 if x > 0 else -1 for x in diagonal)


def _negative_eigenvalues(molecule: Molecule, E: Fraction, dps: int) -> int:
    """n(E), at a precision at which every pivot of T is significant."""
    for doubling in range(_DOUBLINGS):
        diagonal, size = _pivots(lambda: molecule.matrix(_ctx, E), dps << doubling)
        if len(diagonal) == size:
            return sum(x < 0 for x in diagonal)
    raise ArithmeticError(f"the inertia of T at E = {float(E)} does not settle")


def _residue(molecule: Molecule, level: Level, dps: int) -> list[Number]:
    """The pivots of the residue at a level, once doubling the precision reveals no more."""
    rank = None
    for doubling in range(_DOUBLINGS):
        diagonal, size = _pivots(lambda: molecule.residue(_ctx, level), dps << doubling)
        if len(diagonal) in (rank, size):
            return diagonal
        rank = len(diagonal)
    raise ArithmeticError(f"the rank of the level at E = {float(level.E)} does not settle")


def _clearance(molecule: Molecule, level: Level, dps: int) -> Fraction:
    """A step off a level that passes no root: far below the residue, which sets their shifts."""
    bits = max([0, *(-_ctx.mag(x) for x in _residue(molecule, level, dps))])
    return Fraction(1, 2**bits * 10**dps)


def _change_at_poles(channel: Channel, grid: list[Fraction], depth: int) -> int:
    """What the poles of k^(2L+1) cot δ = N/D add to n along a grid of energies.

    A step in which both N and D change sign is halved, at most `depth` times, to find which is
    first. Where D is exactly zero the channel is not in T, and counts as not negative.
    """
    signs = [[_ctx.sign(x) for x in channel.ratio(_ctx, E)] for E in grid]
    change = 0
    for (a, (N_a, D_a)), (b, (N_b, D_b)) in pairwise(zip(grid, signs, strict=True)):
        if D_a != D_b and N_a != N_b and depth:
            change += _change_at_poles(channel, [a, (a + b) / 2, b], depth - 1)
        elif D_a != D_b:
            change += (N_b * D_b < 0) - (N_a * D_a < 0)
    return change
