"""The faults that have no number to adjust: each is another reading, or another model."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product, zip_longest
from typing import Any

from .._problem.defects import HYDROGENIC, LETTERS, Defect, DefectsByJ, read_defects
from .._problem.exact import text
from .._problem.labels import mislabelled
from .._problem.masses import ISOTOPES
from .._problem.problem import Problem, highest_defect, hyperfine, waves
from .._problem.species import ATOMS, ATOMS_BY_J
from .._problem.units import ENERGY_UNITS
from .._pseudopotential.models import DiagonalModel
from .._theory.point import SYMMETRIES
from .curve_table import ANGLE_UNITS, R_UNITS, SQRT_BOHR
from .reading import Reading, mass_factor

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
    coordinate = stated.settings.coordinate
    units = {"R": R_UNITS, "angle": ANGLE_UNITS}.get(coordinate, ())
    for unit in (x for x in units if x != stated.r_unit):
        axis = "R" if coordinate == "R" else "the angle"
        what = "the axis is √R" if unit == SQRT_BOHR else f"{axis} is in {unit}"
        fault = f"a unit: the values fit if {what}, not {stated.r_unit} (--r-unit {unit})"
        yield replace(stated, r_unit=unit), fault


def other_models(stated: Reading) -> Iterator[Suspect]:
    """Another symmetry or basis, other defects, a missing wave, or another rule for k."""
    problem, settings = stated.problem, stated.settings
    for name in (x for x in SYMMETRIES if settings.symmetry not in (x, None)):
        fault = f"another symmetry: these are the roots of {name}, not {settings.symmetry}"
        yield (
            replace(stated, settings=replace(settings, symmetry=name)),
            f"{fault} (--symmetry {name})",
        )
    yield from _other_spins(stated)
    yield from _other_masses(stated)
    yield from _other_bases(stated)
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


def _other_spins(stated: Reading) -> Iterator[Suspect]:
    problem, omega, structure = stated.problem, stated.settings.omega, hyperfine(stated.problem)
    if structure is None or omega is None:
        return
    I = structure.nuclear_spin
    for other in (I % 1 + i for i in range(int(I) + 3) if I % 1 + i != abs(omega)):
        fault = f"another Ω: these are the roots of Ω = {other}, not {omega} (--omega {other})"
        yield replace(stated, settings=replace(stated.settings, omega=other)), fault
    for F in ("centroid", *map(str, structure.thresholds)) if structure.megahertz else ():
        if (problem.k_threshold or "centroid") != F:
            fault = f'the rule for k: the values fit with k_threshold = "{F}"'
            yield replace(stated, problem=problem.replace(k_threshold=F)), fault
    given = dict(problem.phase_shifts)
    if given["3P0"] != given["3P2"]:
        fault = "the order of J: the values fit with the terms 3P0 and 3P2 exchanged"
        yield _with_waves(stated, {"3P0": given["3P2"], "3P2": given["3P0"]}), fault


def _other_masses(stated: Reading) -> Iterator[Suspect]:
    """In a pseudopotential model the reduced mass is more than a factor on the energies."""
    if stated.model is None or stated.scale != 1:
        return
    for name in (x for x in ISOTOPES if not mislabelled(x, stated.problem.quantum_defects)):
        factor = mass_factor(name)
        yield (
            replace(stated, scale=factor, model=replace(stated.model, mass=float(factor))),
            f"a reduced mass: the values fit with that of {name} (--mass {name})",
        )


def _other_bases(stated: Reading) -> Iterator[Suspect]:
    """A manifold more or less at either end, or k from a neighbouring ν."""
    if not isinstance(model := stated.model, DiagonalModel):
        return
    lower, upper = model.span
    for below, above in product((0, -1, 1), repeat=2):
        if (below or above) and 1 < lower + below < upper + above:
            other = replace(model, span=(lower + below, upper + above))
            fault = "another basis: the values fit with --basis {basis}".format(**other.options())
            yield replace(stated, model=other), fault
    for nu in (model.k_reference + Fraction(x, 2) for x in (-2, -1, 1, 2)):
        fault = f"another k: the values fit with --k-reference {text(nu)}"
        yield from [(replace(stated, model=replace(model, k_reference=nu)), fault)] * (nu >= 1)


def _with_waves(stated: Reading, changes: dict[str, Any]) -> Reading:
    given = {name: wave for name, (_, wave) in waves(stated.problem).items()} | changes
    return replace(stated, problem=stated.problem.replace(phase_shifts=given))


def _constant(mu: Defect | DefectsByJ) -> Defect | DefectsByJ:
    if isinstance(mu, DefectsByJ):
        return DefectsByJ(tuple((j, Defect(x.coefficients[:1])) for j, x in mu.items))
    return Defect(mu.coefficients[:1])


def _other_fine_structure(defects: list[Any]) -> Iterator[tuple[list[Any], str]]:
    for l, mu in enumerate(defects):
        if not isinstance(mu, DefectsByJ) or len({x for _, x in mu.items}) < 2:
            continue
        (j, low), (J, high), letter = *mu.items, LETTERS[l]
        terms = zip_longest(low.coefficients, high.coefficients, fillvalue=Fraction(0))
        mean = Defect(tuple((l * a + (l + 1) * b) / (2 * l + 1) for a, b in terms))
        for other, words in (
            (
                DefectsByJ(((j, high), (J, low))),
                f"defects of {letter}{j} and {letter}{J} exchanged",
            ),
            (low, f"{letter}{j} defect for both j"),
            (high, f"{letter}{J} defect for both j"),
            (mean, f"{letter} defects averaged over j"),
        ):
            fault = f"the fine structure: the values fit with the {words}"
            yield [*defects[:l], other, *defects[l + 1 :]], fault


def _other_defects(problem: Problem) -> Iterator[tuple[list[Any], str]]:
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
    yield from _other_fine_structure(defects)
    if (constant := list(map(_constant, defects))) != defects:
        yield constant, "constant quantum defects: the values fit without the terms d2, d4, …"
    atoms = ATOMS if problem.nuclear_spin is None else ATOMS_BY_J
    known = atoms.get(str(problem.atom), {}).get("quantum_defects", [])
    if extra := [read_defects(mu) for mu in known[len(defects) :]]:
        letters = ", ".join(LETTERS[len(defects) : len(known)])
        yield (
            defects + extra,
            f"{lead} if the problem gains the built-in {letters} defect of {problem.atom}",
        )
