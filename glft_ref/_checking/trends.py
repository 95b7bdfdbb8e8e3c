"""The faults that have a number to adjust: a zero, a scale factor, and the ion-atom term."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_DOWN, ROUND_HALF_EVEN
from fractions import Fraction
from functools import partial
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from .._errors import CertificationError, InputError
from .._numerics.formatting import rounded, spelled
from .._problem.defects import LETTERS, j_values
from .._problem.labels import mislabelled
from .._problem.masses import ISOTOPES
from .._problem.problem import Problem, highest_defect, hyperfine
from .._problem.units import ENERGY_UNITS
from .._roots.names import named_level
from .._theory.atom import energy_of
from .agreement import log_size
from .evidence import Evidence, Row, Trial, impossible
from .pairing import nu_of
from .reading import Reading, mass_factor

_REACH = 1.0, 0.05
"""How far in ν from the values their roots are sought: the first that is possible."""

_SAMPLE = 24


class Trend(NamedTuple):
    """`moved(p)` is a reading whose energies are linear in p; at p = 0 it is the stated one."""

    moved: Callable[[Fraction], Reading]
    describe: Callable[[Evidence, Trial, Fraction], tuple[Trial, str]]


def trends(stated: Reading) -> Iterator[Trend]:
    def scaled(p: Fraction) -> Reading:
        return replace(stated, scale=stated.scale / (1 + p))

    yield Trend(scaled, _scale)
    yield Trend(lambda p: replace(stated, offset=stated.offset + p), _zero)
    yield Trend(lambda p: replace(stated, alpha=p), _ion)
    if stated.origin:  # The total energies are scaled, but the zero is not.
        total = replace(
            stated,
            settings=replace(stated.settings, zero="threshold"),
            offset=stated.offset + stated.origin * stated.scale,
        )
        yield Trend(lambda p: replace(total, scale=total.scale / (1 + p)), _scale)


def _best(pairs: Sequence[tuple[Fraction, Fraction]]) -> Fraction:
    """The p with the least Σ|miss + p slope|, which one stray value cannot pull."""
    ratios = sorted((-miss / slope, abs(float(slope))) for miss, slope in pairs if slope)
    weights = list(accumulate(weight for _, weight in ratios))
    halves = (p for (p, _), total in zip(ratios, weights, strict=True) if 2 * total >= weights[-1])
    return Fraction(rounded(next(halves, Fraction(0)), 80))


def fitted(evidence: Evidence, trend: Trend) -> tuple[Trial, str] | None:
    """The trend with its best p, if that explains every value."""
    stated, rows = evidence.stated, evidence.concerned(evidence.stated)
    unit_step = trend.moved(Fraction(1))

    def slope(row: Row) -> Fraction:
        return unit_step.energy(*row) - stated.energy(*row)

    grid = sorted({R for R, _ in rows})
    some = {rows[0][0], grid[0], grid[len(grid) // 2], grid[-1]}
    sample = [row for row in rows if row[0] in some]
    sample = sample[:: len(sample) // _SAMPLE + 1]
    nus = [nu_of(stated.energy(*row)) for row in sample]
    if not evidence.inside and (
        max(nus) - min(nus) > 2 or any(impossible(stated, x) for x in sample)
    ):
        return None  # Far from the window, roots may take minutes.
    for reach in _REACH:
        try:
            points = evidence.roots(stated, sample, reach)
            break
        except (InputError, CertificationError):
            continue
    else:
        return None
    misses = {
        row: [stated.energy(*row) - energy_of(x.nu.midpoint) for x in points[row[0]]]
        for row in sample
    }
    slopes = {row: slope(row) for row in sample}
    probe = max(sample, key=lambda row: abs(slopes[row]))
    if not slopes[probe] or not all(misses.values()):
        return None

    def worst(p: Fraction) -> Fraction:
        """On the table's own scale, or shrinking every value onto its zero would fit best."""
        miss = max(min(abs(x + p * slopes[row]) for x in misses[row]) for row in sample)
        return miss * abs(trend.moved(p).scale / stated.scale)

    candidates = {-miss / slopes[probe] for miss in misses[probe]} - {-1}
    p = min(candidates, key=lambda p: (worst(p), abs(p)), default=Fraction(0))
    if 3 * worst(p) > max(evidence.errors[row] for row in sample):
        return None
    if (trial := evidence.trial(trend.moved(p), rows)) is None:
        return None
    p += _best([(x.miss, slope(x.row)) for x in trial.matches])
    if p == -1 or (trial := evidence.trial(trend.moved(p), rows)) is None:
        return None
    return trend.describe(evidence, trial, p) if evidence.explains(trial, fitted=True) else None


def _needed(trial: Trial, effect: Fraction) -> int:
    """The digits of a number that moves the energies by `effect`, so as to lose none of the fit."""
    printed = trial.reading.settings.digits - 12
    # Up to 19 printed digits are taken to be those of a double.
    floor = abs(trial.matches[0].energy) / 10 ** (printed if printed > 19 else min(printed, 15))
    return max(ceil(log_size(abs(effect) / max(trial.worst, floor))) + 2, 3) if effect else 3


def _number(x: Fraction, digits: int) -> str:
    mantissa, e, exponent = spelled(rounded(x, digits)).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent


def _as_good(evidence: Evidence, trial: Trial, reading: Reading, effect: Fraction) -> Trial | None:
    """The trial of a known constant in place of the fitted one, if it does nearly as well."""
    limit = max(3 * trial.worst, abs(effect) / 1000)
    if any(abs(reading.energy(*x.row) - x.energy) > limit for x in trial.matches):
        return None
    return evidence.trial(reading, [x.row for x in trial.matches])


def _zero_flag(reading: Reading, digits: int) -> str:
    size = _number(reading.offset * ENERGY_UNITS[reading.unit], digits)
    level = reading.settings.zero * (reading.settings.zero != "threshold")
    return f"--zero={level}{'+' * (reading.offset >= 0)}{size}{reading.unit}"


def _named_levels(problem: Problem, n: int) -> dict[str, Fraction]:
    """The energies of the levels about the manifold n, with the plainer names first."""
    series, structure = [""], hyperfine(problem)
    for l in range(highest_defect(problem) + 1):
        series += [f"{LETTERS[l]}{j}" for j in ["", *(j_values(l) if structure and l else ())]]
    Fs = ["", *(f",F={F}" for F in (structure.thresholds if structure else ()))]
    found = {}
    for name in (f"{n + d}{x}{F}" for F in Fs for d in range(-2, 7) for x in series):
        with suppress(InputError):
            if level := named_level(problem, name):
                found[name] = level.energy(64)[0]
    return found


def _zero(evidence: Evidence, trial: Trial, p: Fraction) -> tuple[Trial, str]:
    reading = trial.reading
    fault = f"another energy zero: every value is off by {float(-p * ENERGY_UNITS['GHz']):+.4g} GHz"
    if reading.unit == "nu":
        return trial, fault
    n = round(nu_of(trial.matches[0].energy))
    levels, zero = (
        _named_levels(reading.problem, n),
        reading.origin + reading.offset / reading.scale,
    )
    name = min(levels, key=lambda name: abs(levels[name] - zero))
    level = replace(reading, settings=replace(reading.settings, zero=name), offset=Fraction(0))
    if named := _as_good(evidence, trial, level, p):
        if named.worst <= 3 * trial.worst or named.at_printed_digits():
            return named, f"{fault}, as if measured from {name} (--zero {name})"
        fault += f", nearly as if measured from {name}"
    return trial, f"{fault} ({_zero_flag(reading, _needed(trial, reading.offset))})"


def _constants(stated: Reading) -> Iterator[tuple[Fraction, str, str | None]]:
    """Factors with a known origin: each with that origin, and its own flag if it has one."""
    defects = stated.problem.quantum_defects
    for name in [x for x in ISOTOPES if not mislabelled(x, defects)] or ISOTOPES:
        yield mass_factor(name), f"the reduced mass of {name}", f"--mass {name}"
    if (size := ENERGY_UNITS.get(stated.unit, Fraction(1))) > 2:
        for digits in range(2, 10):
            for mode in (ROUND_HALF_EVEN, ROUND_DOWN):
                cut = partial(rounded, digits=digits, rounding=mode)
                origin = "a rounded constant, {} of {} {}"
                for name, true in (("a hartree", size), ("a rydberg", size / 2)):
                    yield (
                        Fraction(cut(true)) / true,
                        origin.format(name, f"{cut(true):g}".replace("e+", "e"), stated.unit),
                        None,
                    )
                yield (
                    1 / (Fraction(cut(1 / size)) * size),
                    origin.format(f"a {stated.unit}", f"{cut(1 / size):g}", "hartree"),
                    None,
                )


def _scale(evidence: Evidence, trial: Trial, p: Fraction) -> tuple[Trial, str]:
    reading, stated = trial.reading, evidence.stated
    factor, span = 1 / (1 + p), max(abs(x.energy - reading.origin) for x in trial.matches)
    excess = float(factor - 1)
    size = (
        f"1 {'+' if excess > 0 else '-'} {abs(excess):.2e}".replace("e-0", "e-")
        if abs(excess) < 0.01
        else f"{float(factor):.6g}"
    )
    total = reading.settings.zero != stated.settings.zero
    fault = f"a scale factor: the {'total ' * total}energies are {size} times ours"
    flag = f"--scale={_number(reading.scale, _needed(trial, span))}"
    near = [x for x in _constants(stated) if abs(x[0] - factor) < abs(factor - 1) / 10]
    # Of two isotopes the nearer; of two constants the shorter.
    for known, origin, own in sorted(near, key=lambda x: abs(x[0] - factor) if x[2] else 1):
        if named := _as_good(
            evidence, trial, replace(reading, scale=stated.scale * known), span * p
        ):
            fault += f", as from {origin}"
            if own and stated.scale == 1 and not stated.model:
                trial, flag = named, own
            break
    if total:
        flag += " " + _zero_flag(reading, _needed(trial, reading.offset))
    return trial, f"{fault} ({flag})"


def _ion(evidence: Evidence, trial: Trial, p: Fraction) -> tuple[Trial, str]:
    does = "includes" if p > 0 else "lacks"
    size = f"{abs(float(p)):.4g}"
    return trial, f"the ion-atom term: the table {does} -α/2R⁴ with α = {size} (see --polarization)"
