"""⟨i|∂/∂R|j⟩ between the states of a dimer at one R, certified. Notebook 13 derives it.

    (ε_j - ε_i) ⟨i|∂/∂R|j⟩ = c_iᵀ [∂'𝒢(ε_i) + ∂𝒢(ε_j) + ∂D/∂R] c_j,    D = diag(k^(2L+1) cot δ).

The last term comes from inside the perturber, where a zero-range model has no wave function, so
it needs a convention. "mean" takes the mean of ∂D/∂R at the two energies. "secant" takes the slope
of the chord between them, which is exact if D comes from inner states of the perturber.
"""

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

from flint import arb

from .._engine.refine import Isolated
from .._errors import CertificationError
from .._numerics.balls import ball, endpoints, precision
from .._numerics.matrices import inner
from .._numerics.value import Value
from .._problem.exact import brief
from .._roots.spectrum import Spectrum, distinct
from .._theory.pushed import pushed
from .normalized import normalized
from .signs import Amplitudes, amplitudes_of
from .slopes import efforts

CONVENTIONS = "mean", "secant"


class _State(NamedTuple):
    """A normalized null vector c, with what its couplings need."""

    energy: arb
    c: Sequence[arb]
    scattered: Sequence[arb]
    """D c."""
    rates: Sequence[arb]
    """dD/dε c."""
    sources: Sequence[arb]
    pushed: Sequence[arb]
    far: Amplitudes


class Coupled(NamedTuple):
    """The distinct perturbed `roots` at one R, and for each convention the couplings by (i, j).

    Only i < j is listed. Each state has the sign that makes the largest of its `amplitudes`
    positive. Those are the unit vector of its decaying waves beyond the perturber, by channel; they
    are continuous in R, and nearly orthogonal for two states that are close in energy.

    A multiple root has no `amplitudes`, and its couplings no sign: each is the root of the sum of
    the squares between the two sets of states, over the size of the smaller set.
    """

    roots: list[Isolated]
    couplings: dict[str, dict[tuple[int, int], Value]]
    amplitudes: list[Amplitudes]


def _states(spectrum: Spectrum, root: Isolated, bits: int, signed: bool = True) -> list[_State]:
    molecule, state, found = spectrum.molecule, normalized(root, bits), []
    with precision(state.bits):
        panel, R = root.segment.counter.panel.ends, ball(spectrum.R)
        energies, green = molecule.energies(state.nu, panel), molecule.green(state.nu, panel)
        rates = molecule.scattering_rates(state.nu)
        far = amplitudes_of(spectrum, state) if signed else {}
        for c in state.vectors:
            if far and max(far.values(), key=abs) < 0:
                c, far = [-x for x in c], {name: -x for name, x in far.items()}
            waves = molecule.scalar_waves(energies, c)
            found.append(
                _State(
                    -0.5 / (state.nu * state.nu),
                    c,
                    [-inner(row, c) for row in green.tolist()],
                    [rate * x for rate, x in zip(rates, c, strict=True)],
                    [x for wave in waves for x in wave.sources.values()],
                    [x for y in waves for x in pushed(energies[y.threshold], R, y).values()],
                    far,
                )
            )
    return found


def _coupling(a: _State, b: _State, R: arb) -> tuple[arb, arb]:
    """In the two conventions. D depends on ε + 1/R alone."""
    gap = b.energy - a.energy
    outside = inner(a.pushed, b.sources) + inner(a.sources, b.pushed)
    mean = (inner(a.rates, b.c) + inner(a.c, b.rates)) / 2
    secant = (inner(a.c, b.scattered) - inner(a.scattered, b.c)) / gap
    return (outside - mean / (R * R)) / gap, (outside - secant / (R * R)) / gap


def _between(first: Sequence[_State], second: Sequence[_State], R: arb) -> Sequence[arb]:
    found = [_coupling(a, b, R) for a, b in product(first, second)]
    if len(found) == 1:
        return found[0]
    squares = (inner(x, x) / min(len(first), len(second)) for x in zip(*found, strict=True))
    return [x.nonnegative_part().sqrt() for x in squares]


def coupled(spectrum: Spectrum, found: list[Isolated], signed: bool = True) -> Coupled:
    """The couplings between the roots `found`, to the digits of the settings.

    Unless they are `signed`, there are no amplitudes and the signs are arbitrary.
    """
    digits = spectrum.settings.digits
    for bits, enough in efforts(spectrum):
        for root in found:
            root.refine(bits + 16)
        roots = list(distinct(found))
        states = [_states(spectrum, root, bits, signed) for root in roots]
        with precision(4 * bits):
            R, pairs = ball(spectrum.R), combinations(range(len(roots)), 2)
            balls = {(i, j): _between(states[i], states[j], R) for i, j in pairs}
        if not all(x.is_finite() for both in balls.values() for x in both):
            continue
        values = {
            name: {pair: Value(*endpoints(both[i]), digits) for pair, both in balls.items()}
            for i, name in enumerate(CONVENTIONS)
        }
        if enough or all(x.settled for part in values.values() for x in part.values()):
            return Coupled(roots, values, [own[0].far for own in states])
    raise CertificationError(f"a coupling at R = {brief(spectrum.R)} could not be certified")
