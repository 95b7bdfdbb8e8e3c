"""Naming the likely cause of a disagreement: a fault whose removal explains every value."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice
from statistics import median_low

from .._errors import CertificationError, InputError
from .._theory.atom import energy_of
from .agreement import log_size, tenths
from .evidence import Evidence, Trial
from .reading import Reading
from .suspects import Suspect, misread_distances, misread_values, other_models
from .trends import fitted, trends
from .truncation import first_true, manifold, truncated_job

Finding = tuple[Trial, str]

_NEAR = 1 / 16
_DOUBLE = 14
_RIVAL = Fraction(3, 2)
"""A suspect whose errors are within this factor of the best one's cannot be told from it."""


def cause(evidence: Evidence) -> str | None:
    """The fault in words, with its remedy and the digits that remain without it."""
    stated = evidence.stated
    as_stated = evidence.trial(stated, evidence.inside) if evidence.inside else None
    if as_stated and as_stated.at_printed_digits():
        digits = median_low(len(x.row[1].as_tuple().digits) for x in as_stated.matches)
        return f"too few printed digits: the values are right, but have only {digits}"
    for finding in tried(evidence, misread_values(stated), gross=True):
        return verdict([finding])
    found = []
    for finding in _findings(evidence):
        found.append(finding)
        if finding[0].at_printed_digits() or finding[0].digits > _DOUBLE:
            return verdict([finding])
    return verdict(found or list(islice(tried(evidence, _truncations(evidence)), 1)))


def verdict(findings: list[Finding]) -> str | None:
    if not findings:
        return None
    least = min(trial.worst for trial, _ in findings)
    (trial, fault), *rivals = (x for x in findings if x[0].worst <= _RIVAL * least)
    kinds = {text.partition(":")[0]: text for _, text in reversed(rivals)}
    others = (text for kind, text in kinds.items() if not fault.startswith(kind))
    remain = f"; with that allowed for, every value agrees to {tenths(trial.digits)} digits"
    return fault + remain + "".join(f". The errors fit as well with {text}" for text in others)


def tried(
    evidence: Evidence, suspects: Iterable[Suspect], gross: bool = False
) -> Iterator[Finding]:
    for reading, fault in suspects:
        if trial := evidence.explained_by(reading, gross):
            yield trial, fault


def _findings(evidence: Evidence) -> Iterator[Finding]:
    stated = evidence.stated
    yield from filter(None, (fitted(evidence, trend) for trend in trends(stated)))
    yield from tried(evidence, misread_distances(stated))
    yield from tried(evidence, other_models(stated))


def _truncations(evidence: Evidence) -> Iterator[Suspect]:
    """Truncated sums of the sizes that give the worst value the error that it has."""
    stated, errors = evidence.stated, [evidence.errors[row] for row in evidence.inside]
    if not errors or not max(errors) or stated.settings.truncated:
        return
    if stated.model or stated.settings.symmetry is None:  # These have no truncations.
        return
    largest = max(errors)
    if len(errors) > 4 and sum(1000 * x > largest for x in errors) < 2:
        return
    row = evidence.inside[errors.index(largest)]
    point, energy = evidence.points[stated.distance(row[0])], stated.energy(*row)
    if not point.perturbed:
        return
    exact = min((energy_of(x.nu.midpoint) for x in point.perturbed), key=lambda x: abs(x - energy))
    n, digits = manifold(point), 6 - int(log_size(largest / energy))

    def truncated(family: str, size: int) -> Reading:
        settings = truncated_job(point, family, size).settings
        return replace(stated, settings=replace(settings, digits=digits + 6))

    @cache
    def miss(family: str, size: int) -> Fraction:
        """Truncated runs are slow, so each looks only near this value."""
        reading = truncated(family, size)
        quick = replace(reading, settings=replace(reading.settings, digits=digits))
        roots = evidence.roots(quick, [row], _NEAR)[row[0]].perturbed
        return min((abs(energy_of(x.nu.midpoint) - exact) for x in roots), default=-exact)

    try:
        # With the sums cut, the error falls as 1/l_max, which points to the right size.
        tied = 2 * n
        for _ in range(3):
            tied = min(max(round((n + tied) * miss("tied", tied) / largest) - n, 0), 30 * n)
        fault = f"a truncated sum: they fit sums that stop near l_max = {n + tied - 1}"
        yield truncated("tied", tied), f"{fault} (--closed-channels {tied} --l-max {n + tied - 1})"
        closed = first_true(lambda x: miss("closed", x) < largest * Fraction(11, 10), -1, 4 * n)
    except (InputError, CertificationError):
        return
    fault = f"a truncated sum: they fit if only N_c = {closed} closed channels are kept"
    yield truncated("closed", closed), f"{fault} (--closed-channels {closed})"
