"""Quantum defects and phase shifts from a problem given as a plain dictionary.

Numbers in the dictionary are exact: decimal strings or "p/q". Its keys are

- `quantum_defects`: by l, each a constant or [d0, d2, ...] for μ(ν) = d0 + d2/ν² + ...;
- `phase_shifts`: "S" and "P", each optional, with a `model`, its parameters and `k_min`.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from .numbers import Context, Number, rounded
from .table import tabulated

Problem = Mapping[str, Any]

_WAVES = "SP"
_PROJECTIONS = {"sigma": 0, "pi": 1}


def projection(symmetry: str) -> int:
    """m = M: 0 for "sigma" and 1 for "pi"."""
    if symmetry not in _PROJECTIONS:
        raise ValueError(f"symmetry must be 'sigma' or 'pi', not {symmetry!r}")
    return _PROJECTIONS[symmetry]


def defect_series(problem: Problem) -> list[tuple[Fraction, ...]]:
    """(d0, d2, ...) for each l, without trailing zeros after d0."""
    all_series = []
    for entry in problem.get("quantum_defects", ()):
        series = [Fraction(d) for d in (entry if isinstance(entry, list | tuple) else [entry])]
        while len(series) > 1 and series[-1] == 0:
            series.pop()
        all_series.append(tuple(series))
    return all_series


def defect(series: Sequence[Fraction], nu: Fraction) -> Fraction:
    """μ(ν) = d0 + d2/ν² + d4/ν⁴ + ..., exactly."""
    return sum((d / nu ** (2 * power) for power, d in enumerate(series)), Fraction(0))


def k_squared(nu: Fraction, R: Fraction) -> Fraction:
    """k² = 2/R - 1/ν², negative beyond the classical turning point."""
    return 2 / R - 1 / nu**2


def phase_ratios(
    ctx: Context, problem: Problem, m: int, k2: Fraction
) -> dict[int, tuple[Number, Number]]:
    """L ↦ (N, D) with k^(2L+1) cot δ_L = N/D, for the waves L ≥ m that scatter at any k.

    Below `k_min`, imaginary k included, N and D keep their values at `k_min`.
    """
    ratios = {}
    for L in range(m, len(_WAVES)):
        wave = problem.get("phase_shifts", {}).get(_WAVES[L])
        if wave is None:
            continue
        k = ctx.sqrt(rounded(ctx, max(k2, Fraction(wave.get("k_min") or 0) ** 2)))
        if wave.get("model") == "table":
            ratios[L] = tabulated(ctx, wave, L, k)
            continue
        numerator, denominator = _polynomials(ctx, wave)
        if any(denominator):
            ratios[L] = (
                ctx.fsum(c * k**power for power, c in enumerate(numerator)),
                ctx.fsum(c * k**power for power, c in enumerate(denominator)),
            )
    return ratios


def _polynomials(ctx: Context, wave: Mapping[str, Any]) -> tuple[list[Number], list[Number]]:
    """The coefficients of N(k) and D(k), in rising powers."""
    model = wave.get("model", "rational")
    if model == "rational":
        return (
            [rounded(ctx, c) for c in wave["numerator"]],
            [rounded(ctx, c) for c in wave.get("denominator", [1])],
        )
    if model == "effective_range":
        slope = ctx.pi * rounded(ctx, wave["polarizability"]) / 3
        return [-ctx.one], [rounded(ctx, wave["scattering_length"]), slope]
    if model == "constant_volume":
        return [-ctx.one], [rounded(ctx, wave["scattering_length"]) ** 3]
    raise ValueError(f"the second opinion does not know the phase-shift model {model!r}")
