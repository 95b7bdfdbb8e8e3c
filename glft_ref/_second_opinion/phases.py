"""Phase shifts, as pairs (N, D) with k^(2L+1) cot δ = N/D.

A wave is a dictionary with a `model`, its parameters, and optionally `k_min` and `imaginary_k`.
With A the `scattering_length` and α the `polarizability`, the models are

    rational (the default)      k^(2L+1) cot δ = numerator(k) / denominator(k), in rising powers
    effective_range             tan δ = -Ak - παk²/3
    modified_effective_range    tan δ = -Ak [1 + (4α/3) k² ln k] - παk²/3 + c3 k³ + c4 k⁴ + ...,
                                with `higher_terms` = [c3, c4, ...]
    constant_volume             tan δ = -A³k³
    polarization                tan δ = παk² / ((2L-1)(2L+1)(2L+3)), for L ≥ 1
    table                       see `table`
"""

from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

from .inputs import Problem
from .numbers import Context, Number, rounded
from .table import tabulated

Wave = Mapping[str, Any]
Ratio = tuple[Number, Number]


def named_waves(problem: Problem, names: Collection[str]) -> dict[str, Wave]:
    """The problem's phase shifts in the order of `names`. Any other name is an error."""
    given = {name: w for name, w in problem.get("phase_shifts", {}).items() if w is not None}
    if unknown := [name for name in given if name not in names]:
        raise ValueError(f"the phase shifts here are {', '.join(names)}, not {unknown[0]}")
    return {name: given[name] for name in names if name in given}


def waves(problem: Problem, m: int = 0, top: int = 2) -> dict[int, Wave]:
    """The spin-free waves with L ≥ m, by L. One beyond L = `top` is an error."""
    names = ["S", "P", "D"][: top + 1]
    by_L = {names.index(name): wave for name, wave in named_waves(problem, names).items()}
    return {L: wave for L, wave in by_L.items() if m <= L}


def phase_ratios(ctx: Context, problem: Problem, m: int, k2: Fraction) -> dict[int, Ratio]:
    """L ↦ (N, D), for the waves L ≥ m that scatter at any k."""
    return {L: ratio(ctx, wave, L, k2) for L, wave in waves(problem, m).items() if _scatters(wave)}


def ratio(ctx: Context, wave: Wave, L: int, k2: Fraction) -> Ratio:
    """(N, D) at k² = `k2`.

    Below `k_min`, N and D keep their values at `k_min`. For k² < 0 that is the rule
    `imaginary_k` = "cot". The rule "amplitude" holds k^(2L+1) (cot δ - i) instead, which is to
    subtract k^(2L) |k| from N/D.
    """
    rule = wave.get("imaginary_k") or "cot"
    if rule not in ("cot", "amplitude"):
        raise ValueError(f"imaginary_k must be 'cot' or 'amplitude', not {rule!r}")
    k = ctx.sqrt(rounded(ctx, max(k2, Fraction(wave.get("k_min") or 0) ** 2)))
    N, D = _model(ctx, wave, L, k)
    if k2 < 0 and rule == "amplitude":
        N -= rounded(ctx, k2**L) * ctx.sqrt(rounded(ctx, -k2)) * D
    return N, D


def _model(ctx: Context, wave: Wave, L: int, k: Number) -> Ratio:
    def number(key: str) -> Number:
        return rounded(ctx, wave[key])

    def polynomial(coefficients: list[Any]) -> Number:
        return ctx.fsum(rounded(ctx, c) * k**power for power, c in enumerate(coefficients))

    model = wave.get("model", "rational")
    if model == "rational":
        return polynomial(wave["numerator"]), polynomial(wave.get("denominator", [1]))
    if model == "table":
        return tabulated(ctx, wave, L, k)
    if model == "constant_volume":
        return -ctx.one, number("scattering_length") ** 3
    if model == "effective_range":
        return -ctx.one, number("scattering_length") + ctx.pi * number("polarizability") * k / 3
    if model == "modified_effective_range" and L == 0:
        A, alpha = number("scattering_length"), number("polarizability")
        logarithmic = 4 * alpha / 3 * k**2 * ctx.log(k) if k else 0
        higher = k**2 * polynomial(wave.get("higher_terms") or [])
        return -ctx.one, A * (1 + logarithmic) + ctx.pi * alpha * k / 3 - higher
    if model == "polarization" and L > 0:
        odd_numbers = (2 * L - 1) * (2 * L + 1) * (2 * L + 3)
        return odd_numbers * k ** (2 * L - 1), ctx.pi * number("polarizability")
    raise ValueError(f"the second opinion has no phase-shift model {model!r} for L = {L}")


def _scatters(wave: Wave) -> bool:
    """False if the parameters of a formula make tan δ zero at every k."""
    if wave.get("model", "rational") == "rational":
        return any(map(Fraction, wave.get("denominator", [1])))
    parameters = [wave[key] for key in ("scattering_length", "polarizability") if key in wave]
    return not parameters or any(map(Fraction, [*parameters, *(wave.get("higher_terms") or [])]))
