"""The character of a state with spins: its weights by l, j and F, and of singlet and triplet.

Each channel is weighed as in `character`, times its period, which goes as ν_F³. For the total spin
of the two electrons, the channels are recoupled as if they had one radial wave for each l; the
waves of two thresholds overlap by sin πΔ/πΔ, where Δ is the difference of their ν_F.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb

from .._problem.defects import j_values
from .._problem.problem import Problem, defect
from .angular import clebsch_gordan
from .character import Character, atomic_label, largest, molecule_label, time_inside
from .recoupling import Block, Recoupling, orbital_share

_PURE = 0.98
"""The weight from which a state is called a singlet or a triplet."""


def half(doubled: int) -> Fraction:
    return Fraction(doubled, 2)


class SpinChannel(NamedTuple):
    """(l, j, m_j, F, M_F) at one energy, with F_l and d_l in the rows of its block."""

    l: int
    j: int
    block: Block
    nu: arb
    mu: arb
    regular: list[arb]
    decaying: list[arb]

    def name(self) -> str:
        F, M_F, m_j, _ = map(half, self.block)
        return f"l={self.l} j={half(self.j)} m_j={m_j} F={F} M_F={M_F}"


class _Part(NamedTuple):
    """A channel before or beyond the perturber. `factor` turns `vector`·x into its amplitude."""

    channel: SpinChannel
    beyond: bool
    factor: arb
    vector: list[arb]
    as_decaying: arb | int
    """The overlap of its radial wave with d_l."""


def _parts(channels: Sequence[SpinChannel], R: arb) -> list[_Part]:
    parts, last = [], None
    for x in channels:
        if last is None or (x.l, x.j) != (last.l, last.j) or x.nu is not last.nu:
            (sine, cosine), time = (x.nu + x.mu).sin_cos_pi(), time_inside(x.l, x.nu, R)
            before, beyond = ((t * x.nu**3).sqrt() / sine for t in (time, 1 - time))
        parts += [_Part(x, False, before, x.decaying, cosine), _Part(x, True, beyond, x.regular, 1)]
        last = x
    return parts


def _terms(part: _Part, x: Sequence[arb]) -> list[arb]:
    return [a * b for a, b in zip(part.vector, x[part.channel.block.start :], strict=False)]


def _orthonormal(parts: Sequence[_Part], vectors: list[list[arb]]) -> list[list[arb]]:
    """In the sum of the weights, by Gram and Schmidt. One vector needs no norm."""
    done: list[tuple[list[arb], list[arb]]] = []
    for x in vectors if len(vectors) > 1 else ():
        amplitudes = [part.factor * sum(_terms(part, x)) for part in parts]
        for y, others in done:
            overlap = sum(a * b for a, b in zip(amplitudes, others, strict=True))
            x, amplitudes = (
                [a - overlap * b for a, b in zip(*pair, strict=True)]
                for pair in ((x, y), (amplitudes, others))
            )
        length = sum((a * a for a in amplitudes), arb(0)).sqrt()
        done.append(([a / length for a in x], [a / length for a in amplitudes]))
    return [x for x, _ in done] or vectors


def _normalized(sums: dict[Any, arb]) -> dict[Any, arb]:
    total = sum(sums.values())
    return {key: arb(1) if len(sums) == 1 else x / total for key, x in sorted(sums.items())}


def _singlet_share(basis: Recoupling, amplitudes: list[list[tuple[_Part, arb]]]) -> arb:
    singlet, total, nus = arb(0), arb(0), {}
    for vector in amplitudes:
        by_F: dict[Any, dict[int, arb]] = defaultdict(lambda: defaultdict(arb))
        for part, amplitude in vector:
            l, j, (F, M_F, m_j, _), nu = part.channel[:4]
            amplitude, nus[F] = amplitude * part.as_decaying, nu
            total += amplitude * amplitude
            for m_1 in (
                -1,
                1,
            ):  # With m₂ = -m₁. The sign is that of the singlet, short of its 1/√2.
                M = (m_j - m_1) // 2
                share = orbital_share(l, j, M, m_j) * clebsch_gordan(1, -m_1, basis.I, M_F + m_1, F)
                by_F[l, M, part.beyond][F] += amplitude * share * m_1
        first, *other = nus.values()
        overlap = (first - other[0]).sinc_pi() if other else 0
        for a, b, *_ in ([*pair.values(), 0] for pair in by_F.values()):
            singlet += (a * a + b * b) / 2 + overlap * a * b
    return singlet / total


def spin_character(
    problem: Problem,
    basis: Recoupling,
    R: arb,
    channels: Sequence[SpinChannel],
    vectors: list[list[arb]],
) -> Character:
    """`vectors` span the null space, in the atom's basis."""
    parts = _parts(channels, R)
    amplitudes: list[list[tuple[_Part, arb]]] = []
    by_channel: dict[tuple[int, int, int], arb] = defaultdict(arb)
    outer: dict[int, arb] = defaultdict(arb)
    waves: dict[int, arb] = defaultdict(arb)
    for x in _orthonormal(parts, vectors):
        amplitudes.append([])
        for part in parts:
            c, terms = part.channel, _terms(part, x)
            s = terms[0] if len(terms) > 1 else 0
            p = terms[1] + terms[2] if len(terms) > 1 else terms[0]
            if part.beyond:
                null = (s + p) / (c.nu + c.mu).sin_pi()
                outer[c.l] += null * null
            s, p = s * part.factor, p * part.factor
            waves[0], waves[1] = waves[0] + s * s, waves[1] + p * p
            by_channel[c.l, c.j, c.block.F] += (s + p) * (s + p)
            amplitudes[-1].append((part, s + p))

    def summed(key: Any) -> dict[Any, arb]:
        sums: dict[Any, arb] = defaultdict(arb)
        for channel, weight in by_channel.items():
            sums[key(*channel)] += weight
        return _normalized(sums)

    weights, by_F, singlet = (
        summed(lambda l, j, F: l),
        summed(lambda l, j, F: F),
        _singlet_share(basis, amplitudes),
    )
    shares = {f"F={half(F)}": by_F.get(F, arb(0)) for F in basis.Fs}
    shares |= {"singlet": singlet, "triplet": 1 - singlet}
    shares |= summed(lambda l, j, F: "j=l+1/2" if j > 2 * l else "j=l-1/2")
    (l, weight), (F, _), waves = largest(weights), largest(by_F), _normalized(waves)
    j = largest({j: x for (own, j), x in summed(lambda l, j, F: (l, j)).items() if own == l})[0]
    mu, head = defect(problem, l, half(j)), molecule_label(waves)
    if weight > 0.5 and mu.reduced():
        resolved = len({defect(problem, l, x) for x in j_values(l)}) > 1
        nu = next(x.nu for x in channels if x.block.F == F)
        head = atomic_label(l, mu, nu) + str(half(j)) * resolved
    spin = (
        "singlet"
        if float(singlet) > _PURE
        else "triplet"
        if float(singlet) < 1 - _PURE
        else "mixed"
    )
    return Character(f"{head},F={half(F)},{spin}", weights, _normalized(outer), waves, shares)
