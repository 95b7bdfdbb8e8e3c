"""How far a root can move when its inputs are rounded to doubles."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import ROUND_UP
from fractions import Fraction

from .._numerics.balls import ball, escalate, midpoint, power
from .._numerics.formatting import rounded
from .._numerics.matrices import diagonal
from .._problem.parameters import parameters, with_parameters
from .._problem.problem import Problem, all_defects
from .._roots.results import Roots
from .._roots.solve import solve
from .._roots.spectrum import Spectrum
from .._sweeps.matching import align

_HALF_ULP = Fraction(1, 2**53)
_NEAR = Fraction(1, 97)
_LINEAR = 10**4
"""A root counts as moving linearly while its neighbours are this many times further away."""


def _inexact(x: Fraction) -> bool:
    return Fraction(float(x)) != x


def nudged(problem: Problem) -> list[Problem]:
    """The problem with each number that is no double raised, in turn, by half an ulp.

    The values of a table are raised together, since only a few neighbouring ones act at once.
    """
    groups: dict[str, dict[str, Fraction]] = {}
    for name, x in parameters(problem).items():
        if _inexact(x):
            key = name.rpartition(".")[0] + ".0" if ".values." in name else name
            groups.setdefault(key, {})[name] = x * (1 + _HALF_ULP)
    return [with_parameters(problem, values) for values in groups.values()]


def _determinant(spectrum: Spectrum, nu: Fraction) -> Fraction:
    """det T without the denominators of cot δ, and without the poles near ν."""
    part = next(part for part, ends in spectrum.molecule.parts() if nu <= ends[1] + _NEAR / 1000)
    poles = part.poles(max(nu - _NEAR, (nu + part.lowest) / 2), nu + _NEAR)

    def attempt() -> Fraction | None:
        x = ball(nu)
        phases = part.phases(x)
        n, d = (diagonal([phases[wave][i] for wave in part.waves]) for i in (0, 1))
        value = (n + d * part.green(x)).det()
        for pole in poles:
            value *= power(x - pole.position(), pole.rank)
        return midpoint(value) if value.rel_accuracy_bits() > 96 else None

    return escalate(attempt, 256 + 2 * part.lost_bits, 2**15, "the sensitivity of a root")


def sensitivities(point: Roots, problems: list[Problem]) -> Iterator[str]:
    """For each root: the sum of its movements in ν over `nudged` problems, and half an ulp of ν.

    It is a first-order estimate, unless another root is so near that they must be solved again.
    """
    cases = [(problem, point.R) for problem in problems]
    cases += [(point.problem, point.R * (1 + _HALF_ULP))] * _inexact(point.R)
    own = Spectrum(point.problem, point.settings, point.R)
    spectra = [Spectrum(problem, point.settings, R) for problem, R in cases]
    nus = [root.nu.midpoint for root in point.perturbed]
    resolved: list[list[Fraction]] = []
    for root in point:
        nu, total = root.nu.midpoint, Fraction(0)
        if root.unperturbed:
            total = max((abs(mu.at(nu)) for _, _, mu in all_defects(point.problem)), default=total)
            total *= _HALF_ULP * (nu.denominator > 1)
        else:
            gap = min((abs(x - nu) for x in nus if x != nu), default=Fraction(1))
            step = min(gap, Fraction(1, 10**9)) / 10**6
            at = _determinant(own, nu + step)
            moved = (_determinant(spectrum, nu + step) for spectrum in spectra)
            total = sum((abs(value / at - 1) * step for value in moved), total)
            if total * _LINEAR > gap:
                settings = replace(point.settings, digits=40)
                resolved = resolved or [
                    [x.nu.midpoint for x in solve(p, settings, R).perturbed] for p, R in cases
                ]
                total = sum((_distance(nus, others, nu, gap) for others in resolved), Fraction(0))
        yield f"{rounded(total + nu * _HALF_ULP, 2, ROUND_UP):e}"


def _distance(nus: list[Fraction], others: list[Fraction], nu: Fraction, gap: Fraction) -> Fraction:
    partner = dict(align(nus, others)).get(nus.index(nu))
    return gap if partner is None else abs(others[partner] - nu)
