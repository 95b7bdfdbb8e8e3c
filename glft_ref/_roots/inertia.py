"""An independent check on the count of roots, for runs whose models are only estimated.

cot δ + A is symmetric, so its number of negative eigenvalues can change only at a root, at an
atomic level or at a zero of a phase shift. If it changes anywhere else, roots were lost. Unlike
the sign of the determinant, this sees a pair in which both eigenvalues cross the same way.
"""

from fractions import Fraction
from itertools import pairwise

from .._errors import CertificationError
from .._numerics.balls import ball, escalate, log2, sign
from .._numerics.isolate import Interval
from .._theory.scattering import assemble
from .secular import Secular

_INSET = Fraction(1, 1021)


def check_count(secular: Secular, roots: list[Interval]) -> None:
    """Raise CertificationError if the inertia changes between two known events on the panel."""
    bits = 64 + max((-log2(upper - lower) for lower, upper in roots), default=0)
    levels = [level.defect.level(level.n, bits) for level in secular.spectrum.poles.levels()]
    inside = [(a, b) for a, b in levels if secular.lower < a and b < secular.upper]
    events = sorted([(secular.lower,) * 2, *roots, *inside, (secular.upper,) * 2])
    for (_, start), (end, _) in pairwise(events):
        if start >= end:
            continue
        inset = (end - start) * _INSET
        probes = [_inertia(secular, nu) for nu in (start + inset, (start + end) / 2, end - inset)]
        for (before, phases_before), (after, phases_after) in pairwise(probes):
            if phases_before == phases_after and before != after:
                raise CertificationError(
                    f"the count of roots between nu = {float(start)} and {float(end)} fails its "
                    "cross-check; is the phase shift smooth there?"
                )


def _inertia(secular: Secular, nu: Fraction) -> tuple[list[int], list[int]]:
    """What fixes the inertia at `nu`, and the signs of the denominators of cot δ."""

    def attempt() -> tuple[list[int], list[int]] | None:
        x = ball(nu)
        pairs, minors = secular.cot_delta(x), secular.minors(x)
        # Signs of the leading minors of D (cot δ + A) D, which is finite where D = 0.
        factor, phases = sign(minors[0]), [sign(d) or 1 for _, d in pairs]
        det = sign(assemble(pairs, minors)) * factor * phases[0] * phases[-1] ** (len(pairs) - 1)
        if len(pairs) == 1 or det < 0:
            return ([det], phases) if det else None
        first = sign(assemble(pairs[:1], minors[:2])) * factor * phases[0]
        return ([det, first], phases) if det and first else None

    limit = 4 * secular.spectrum.settings.budget.bits + 1024
    return escalate(attempt, 128 + secular.top, limit, f"the inertia at nu = {float(nu)}")
