"""The Green's function method, det[cot δ + 𝒢] = 0, with its poles multiplied out."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise

import mpmath

from . import counting, inputs, phases
from .atom import Atom
from .inputs import Problem, Series
from .molecule import Channel, Molecule
from .numbers import Exact, Number, Rows, leading_zeros, rounded, sin_pi

Defects = dict[int, Series]

_GUARD_DIGITS = 10
_ctx = mpmath.mp.clone()


def determinant(
    problem: Problem, nu: Exact, R: Exact, symmetry: str, dps: int, *, fast: bool = False
) -> Number:
    """A real function of ν > 0, without poles, whose zeros are the perturbed states.

    It is det[cot δ + 𝒢] times k^(2L+1) D_L(k) for each wave, and times the power of sin πν and of
    each sin π(ν+μ_l) that equals the order of the pole. It is therefore not zero at the
    unperturbed states. The working precision is `dps` digits plus what the nearest former pole
    cancels; the error is relative to the size of the terms, and is not bounded rigorously.
    With `fast`, W comes from `log_series` where mpmath's `whitw` is slow.
    """
    nu, R, m = Fraction(nu), Fraction(R), inputs.projection(symmetry)
    defects = inputs.defects_by_l(problem, m)
    while not (distance := _distance_to_pole(defects, nu)):
        nu += Fraction(1, 10 ** (dps + _GUARD_DIGITS))
    cancelled = max(2, len(phases.waves(problem, m))) * leading_zeros(distance)
    with _ctx.workdps(dps + _GUARD_DIGITS + cancelled):
        ratios = phases.phase_ratios(_ctx, problem, m, inputs.k_squared(nu, R))
        if not ratios:
            return _ctx.one
        atom = Atom(_ctx, nu, max(defects, default=0), fast=fast)
        green = _green_matrix(atom, defects, R, m, list(ratios))
        rows = [
            [D * x + (N if i == j else 0) for j, x in enumerate(green[i])]
            for i, (N, D) in enumerate(ratios.values())
        ]
        return _by_cofactors(rows) * _pole_factor(defects, nu, m, len(ratios))


def count(problem: Problem, R: Exact, symmetry: str, lower: Exact, upper: Exact) -> int:
    """The number of perturbed roots between ν = `lower` and `upper`, with multiplicity.

    `counting.count` gives the method and its limits.
    """
    r, m = inputs.distance(R), inputs.projection(symmetry)
    defects, waves = inputs.defects_by_l(problem, m), phases.waves(problem, m)
    molecule = Molecule(
        channels=[Channel(wave, L, r**2) for L, wave in waves.items()],
        defects=list(defects.items()),
        green=lambda atoms: _green_matrix(atoms[0], defects, r, m, list(waves)),
    )
    return counting.count(molecule, lower, upper)


def scan_roots(
    problem: Problem, R: Exact, lo: Exact, hi: Exact, symmetry: str, digits: int, points: int
) -> list[Number]:
    """Roots in ν from sign changes on `points` even steps, each refined by `findroot`.

    This is the obvious method, kept as a baseline. It misses two roots that share a step.
    """
    lo, hi, dps = Fraction(lo), Fraction(hi), digits + 5
    ctx = mpmath.mp.clone()
    ctx.dps = dps

    def function(x: Number) -> Number:
        mantissa, exponent = x.man_exp
        nu = int(mantissa) * Fraction(2) ** exponent
        return ctx.mpf(determinant(problem, nu, R, symmetry, dps))

    grid = [rounded(ctx, lo + (hi - lo) * i / (points - 1)) for i in range(points)]
    roots = []
    for (a, at_a), (b, at_b) in pairwise((x, function(x)) for x in grid):
        if at_a * at_b < 0:
            # findroot's tolerance is absolute, so it needs a function of unit slope.
            slope = (at_b - at_a) / (b - a)
            root = ctx.findroot(
                lambda x, slope=slope: function(x) / slope,
                (a, b),
                solver="anderson",
                maxsteps=200,
                verify=False,
            )
            roots.append(root)
    return roots


def _distance_to_pole(defects: Defects, nu: Fraction) -> Fraction:
    """How far the nearest of ν and the ν + μ_l is from an integer."""
    angles = [nu, *(nu + inputs.defect(series, nu) for series in defects.values())]
    return min(abs(x - round(x)) for x in angles)


def _pole_factor(defects: Defects, nu: Fraction, m: int, rank: int) -> Number:
    """The product of sines that vanishes at each pole of the determinant, to the pole's order.

    That order is the number of degenerate l, or the number of waves `rank` if it is smaller.
    """
    factor = sin_pi(_ctx, nu) ** rank
    for n in range(1, max(defects, default=0) + m + rank + 1):
        hydrogenic = sum(l not in defects for l in range(m, n))
        factor /= rounded(_ctx, nu - n) ** max(0, rank - hydrogenic)
    degenerate = Counter((series[0] % 1, *series[1:]) for series in defects.values())
    for series, degeneracy in degenerate.items():
        factor *= sin_pi(_ctx, nu + inputs.defect(series, nu)) ** min(degeneracy, rank)
    return factor


def _green_matrix(atom: Atom, defects: Defects, R: Fraction, m: int, Ls: list[int]) -> Rows:
    """k^(L+L'+1) 𝒢_LL': the regular part of the Coulomb function, and a term for each defect."""
    top = max(Ls)
    green = atom.regular_part(R, m, top)
    for l, series in defects.items():
        if weight := atom.weight(l, series):
            amplitude = atom.amplitudes(R, l, m, top)
            for L, L2 in green:
                green[L, L2] += weight * amplitude[L] * amplitude[L2]
    return [[green[L, L2] for L2 in Ls] for L in Ls]


def _by_cofactors(rows: Rows) -> Number:
    """A small determinant. mpmath's `det` would round a nearly singular one to zero."""
    if not rows:
        return 1
    return sum(
        (-1) ** j * x * _by_cofactors([row[:j] + row[j + 1 :] for row in rows[1:]])
        for j, x in enumerate(rows[0])
    )
