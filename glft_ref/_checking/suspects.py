"""The faults that have no number to adjust: each is another reading, or another model."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from .._problem.defects import HYDROGENIC, LETTERS, Defect
from .._problem.problem import Problem, highest_defect, waves
from .._problem.species import ATOMS
from .._problem.units import ENERGY_UNITS
from .._theory.point import SYMMETRIES
from .curve_table import R_UNITS, SQRT_BOHR
from .reading import Reading

Suspect = tuple[Reading, str]
"""The reading without the fault, and the fault in words, with its remedy."""


def misread_values(stated: Reading) -> Iterator[Suspect]:
    """Another unit, the other sign, or the threshold for a zero."""
    if stated.unit == "nu":
        return
    threshold = replace(stated.settings, zero="threshold")
    words = {"Ry": "rydberg"}
    for unit in (x for x in ("nu", *ENERGY_UNITS) if x != stated.unit):
        right, wrong = (words.get(x, x) for x in (unit, stated.unit))
        fault = f"a unit: the energies fit if they are in {right}, not {wrong}"
        other = replace(stated, unit=unit)
        yield (
            replace(other, offset=0 * other.offset) if unit == "nu" else other,
            f"{fault} (--unit {unit})",
        )
        if unit != "nu" and stated.settings != threshold:
            yield (
                replace(other, settings=threshold, offset=0 * other.offset),
                f"{fault}, from the threshold (--unit {unit} --zero threshold)",
            )
    yield (
        replace(stated, scale=-stated.scale, offset=-stated.offset),
        "a flipped sign: the values fit as binding energies, counted downwards (--scale -1)",
    )
    if stated.settings != threshold:
        other = replace(stated, settings=threshold, offset=0 * stated.offset)
        yield (
            other,
            "another energy zero: the values fit if measured from the threshold (--zero threshold)",
        )


def misread_distances(stated: Reading) -> Iterator[Suspect]:
    for unit in (x for x in R_UNITS if x != stated.r_unit):
        what = "the axis is √R" if unit == SQRT_BOHR else f"R is in {unit}"
        fault = f"a unit: the values fit if {what}, not {stated.r_unit} (--r-unit {unit})"
        yield replace(stated, r_unit=unit), fault


def other_models(stated: Reading) -> Iterator[Suspect]:
    """Another symmetry, other defects, a missing wave, or the other rule for imaginary k."""
    problem, settings = stated.problem, stated.settings
    for name in (x for x in SYMMETRIES if x != settings.symmetry):
        fault = f"another symmetry: these are the roots of {name}, not {settings.symmetry}"
        yield (
            replace(stated, settings=replace(settings, symmetry=name)),
            f"{fault} (--symmetry {name})",
        )
    for defects, fault in _other_defects(problem):
        yield replace(stated, problem=problem.replace(quantum_defects=defects)), fault
    active = {name: wave for name, (_, wave) in waves(problem, settings.m).items()}
    for name in active if len(active) > 1 else ():
        fault = f"a missing wave: the values fit without phase_shifts.{name}"
        yield _with_waves(stated, {name: None}), fault
    for rule in ("amplitude", "cot"):
        own = None if rule == "cot" else rule
        names = [name for name, wave in active.items() if wave.imaginary_k != own]
        for group in [*([name] for name in names), *[names] * (len(names) > 1)]:
            changed = {x: active[x].model_copy(update={"imaginary_k": own}) for x in group}
            fault = f'the rule for imaginary k: the values fit with imaginary_k = "{rule}" in '
            yield (
                _with_waves(stated, changed),
                fault + " and ".join(f"[phase_shifts.{x}]" for x in group),
            )


def _with_waves(stated: Reading, changes: dict[str, Any]) -> Reading:
    given = {name: wave for name, (_, wave) in waves(stated.problem).items()} | changes
    return replace(stated, problem=stated.problem.replace(phase_shifts=given))


def _other_defects(problem: Problem) -> Iterator[tuple[list[Defect], str]]:
    defects = list(problem.quantum_defects[: highest_defect(problem) + 1])
    lead = "a missing quantum defect: the values fit"
    for l in (l for l, mu in enumerate(defects) if mu):
        yield (
            [*defects[:l], HYDROGENIC, *defects[l + 1 :]],
            f"{lead} with the {LETTERS[l]} defect (l = {l}) set to 0",
        )
        if l + 1 < len(defects):
            yield (
                defects[:l],
                f"{lead} with the defects from {LETTERS[l]} (l = {l}) upwards set to 0",
            )
    if (constant := [Defect(mu.coefficients[:1]) for mu in defects]) != defects:
        yield constant, "constant quantum defects: the values fit without the terms d2, d4, …"
    known = ATOMS.get(str(problem.atom), {}).get("quantum_defects", [])
    if extra := [Defect.read(mu) for mu in known[len(defects) :]]:
        letters = ", ".join(LETTERS[len(defects) : len(known)])
        yield (
            defects + extra,
            f"{lead} if the problem gains the built-in {letters} defect of {problem.atom}",
        )
