"""What a fit may vary: the stored numbers of the phase shifts, and two that any model implies.

    scattering_length     a(0) of an S wave. A change is added to a(k) = -tan δ/k at every k.
    resonance_shift_meV   of a P wave's shape resonance, where δ = π/2. A constant is added to
                          k³ cot δ, which moves the resonance and leaves its width much the same.

Both are offered for rational and tabulated waves. With spins, "3P" moves the three terms together.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import atan2, cos, pi, remainder, sin, sqrt
from typing import Any

import numpy as np

from .._errors import InputError
from .._problem.exact import name_list
from .._problem.formulas import Rational
from .._problem.parameters import full_name, parameters, with_parameters
from .._problem.phases import PhaseShift
from .._problem.problem import Problem, waves
from .._problem.tabulated import Tabulated
from .._problem.units import ENERGY_UNITS
from .phases import phase

LENGTH, SHIFT = "scattering_length", "resonance_shift_meV"
_MEV = float(ENERGY_UNITS["meV"])
_RADIANS = {"radians": 1, "degrees": pi / 180, "pi": pi}


def _short(x: float) -> Fraction:
    return Fraction(f"{x:.13g}")


def _length(wave: PhaseShift) -> float:
    n, d = phase(wave, 0)(np.zeros(1))
    return float(-d[0] / n[0]) if n[0] else np.inf


def _derived(problem: Problem) -> dict[str, float]:
    """Their present values, by their full names."""
    found = {}
    for name, (L, wave) in waves(problem).items():
        if isinstance(wave, Rational | Tabulated):
            if L == 0 and np.isfinite(length := _length(wave)):
                found[f"phase_shifts.{name}.{LENGTH}"] = length
            elif L == 1 and phase(wave, 1).resonance():
                found[f"phase_shifts.{name}.{SHIFT}"] = 0.0
                if name.startswith("3P"):
                    found[f"phase_shifts.3P.{SHIFT}"] = 0.0
    return found


def adjustable(problem: Problem) -> dict[str, float]:
    """The present value of everything that can be varied, by its full name."""
    stored = {k: float(x) for k, x in parameters(problem).items() if k.startswith("phase_shifts.")}
    return _derived(problem) | stored


def _short_names(known: Mapping[str, float]) -> dict[str, str]:
    choices = {
        "a_S": (f"S.{LENGTH}", f"3S1.{LENGTH}"),
        "a_triplet": (f"3S1.{LENGTH}",),
        "a_singlet": (f"1S0.{LENGTH}",),
        "a_P": (f"P.{LENGTH}",),
        "P_shift": (f"P.{SHIFT}", f"3P.{SHIFT}"),
    } | {f"{term}_shift": (f"{term}.{SHIFT}",) for term in ("1P1", "3P0", "3P1", "3P2")}
    pairs = ((short, f"phase_shifts.{x}") for short, names in choices.items() for x in names)
    return {short: name for short, name in pairs if name in known}


def read_names(problem: Problem, vary: str | Sequence[str]) -> list[str]:
    """The full names. A wrong one is refused with the list of what can be varied."""
    known = adjustable(problem)
    short, names = _short_names(known), []
    aliases = {key.lower(): name for key, name in short.items()}
    aliases |= {x.lower(): name for name in known for x in (name, name.partition(".")[2])}
    for given in (x.strip() for x in name_list(vary, "vary", "a_S,a_P") or [""]):
        try:
            name = aliases.get(given.lower()) or full_name(problem, given, "vary")
        except InputError:
            name = ""
        if name not in known:
            stems: dict[str, list[str]] = {}
            for key in (x.partition(".")[2] for x in known if x not in short.values()):
                stem, _, last = key.rpartition(".")
                stems.setdefault(stem if last.isdigit() else key, []).append(key)
            listed = [x[0] + f" to .{len(x) - 1}" * (len(x) > 1) for x in stems.values()]
            raise InputError(
                f"vary: this problem has no {given!r} to vary; use {', '.join([*short, *listed])}"
            )
        names.append(name)
    return list(dict.fromkeys(names))


def natural_size(problem: Problem, name: str) -> float:
    """Beside which a change or an uncertainty is small: the value, or the resonance's energy."""
    if not name.endswith(SHIFT):
        return abs(adjustable(problem)[name]) or 1
    ks = (phase(x, 1).resonance() for x in _terms(problem, name).values())
    return min(k * k / 2 * _MEV for k in ks if k)


def _terms(problem: Problem, name: str) -> dict[str, PhaseShift]:
    start = name.split(".")[1]
    return {key: wave for key, (_, wave) in waves(problem).items() if key.startswith(start)}


def _changed(wave: Any, L: int, length: float, constant: float) -> dict[str, Any]:
    """The fields of the wave with N + `constant` D for N, or D - `length` N for D."""
    fields = wave.to_dict()
    if isinstance(wave, Rational):
        pairs = list(zip_longest(wave.numerator, wave.denominator, fillvalue=Fraction(0)))
        if L:
            return fields | {"numerator": [_short(n + constant * d) for n, d in pairs]}
        return fields | {"denominator": [_short(d - length * n) for n, d in pairs]}
    values = []
    for k, value in zip(map(float, wave.momenta()), map(float, wave.values), strict=True):
        if wave.quantity in _RADIANS:
            delta, power = value * _RADIANS[wave.quantity], k ** (2 * L + 1)
            n, d = power * cos(delta), sin(delta)
            new = atan2(power * (d - length * n), n + constant * d) if k else delta
            values.append(value + remainder(new - delta, pi) / _RADIANS[wave.quantity])
        else:
            values.append(value / (1 - constant * value) + length)
    return fields | {"values": [_short(x) for x in values]}


def adjusted(problem: Problem, values: Mapping[str, float]) -> Problem:
    """A copy with these values. A shift counts from where the stored numbers put the resonance."""
    stored = parameters(problem)
    problem = with_parameters(problem, {k: _short(x) for k, x in values.items() if k in stored})
    for name, value in ((k, x) for k, x in values.items() if k not in stored):
        changed: dict[str, Any] = {key: wave for key, (_, wave) in waves(problem).items()}
        for key, wave in _terms(problem, name).items():
            if name.endswith(LENGTH):
                changed[key] = _changed(wave, 0, value - _length(wave), 0)
            elif value and (k := phase(wave, 1).resonance()):
                k2 = k * k + 2 * value / _MEV
                if k2 <= 0 or not wave.k_min < sqrt(k2) < (wave.k_max or 1):
                    raise InputError(
                        f"vary: {value:.3g} meV moves the resonance out of {key}'s range"
                    )
                n, d = phase(wave, 1)(np.array([k2]))
                changed[key] = _changed(wave, 1, 0, float(-n[0] / d[0]))
        problem = problem.replace(phase_shifts=changed)
    return problem
