"""The character of a state with several perturbers.

The perturbers cut the atom into shells. In each, channel (l, m) is a d_l from the perturbers
further in, plus an F_l from those further out. Its weight is the square of that wave, for the time
that its orbit spends in the shell; the two overlap by cos π(ν+μ). With one perturber this is the
weight of `character`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_mat

from .._problem.problem import Problem, defect
from .character import Character, atomic_label, largest, molecule_label, shares, time_inside


class PartialWave(NamedTuple):
    """For each perturber, what it sees of F_l and of d_l: a row for each m."""

    l: int
    mu: arb
    regular: Sequence[arb_mat]
    decaying: Sequence[arb_mat]


def _weight(
    wave: PartialWave, nu: arb, times: Sequence[arb], sources: Sequence[tuple[int, arb_mat]]
) -> tuple[arb_mat, arb_mat]:
    """Of the wave from these perturbers, from the inside out; and its part beyond them all."""
    sine, cosine = (nu + wave.mu).sin_cos_pi()
    inward = [wave.decaying[i] * x for i, x in sources]
    for j in range(len(inward) - 1, 0, -1):
        inward[j - 1] = inward[j - 1] + inward[j]
    total, outward, start = inward[0].transpose() * inward[0] * 0, inward[0] * 0, arb(0)
    for (i, x), rest in zip(sources, inward, strict=True):
        cross = outward.transpose() * rest * cosine
        squares = outward.transpose() * outward + rest.transpose() * rest
        total += (squares + cross + cross.transpose()) * (times[i] - start)
        outward, start = outward + wave.regular[i] * x, times[i]
    beyond = outward.transpose() * outward * (1 / (sine * sine))
    return total * (1 / (sine * sine)) + beyond * (1 - start), beyond


def shell_character(
    problem: Problem,
    nu: arb,
    waves: Sequence[PartialWave],
    radii: Sequence[arb],
    order: Sequence[int],
    channels: Sequence[tuple[int, int]],
    vectors: arb_mat,
) -> Character:
    """`order` lists the perturbers from the inside out. `vectors` has a row for each channel."""
    rows, times = vectors.tolist(), [[time_inside(x.l, nu, r) for r in radii] for x in waves]

    def weights(perturbers: Sequence[int], Ls: Sequence[int]) -> list[tuple[arb_mat, arb_mat]]:
        sources = []
        for i in perturbers:
            own = ((c, row) for (j, c), row in zip(channels, rows, strict=True) if j == i)
            sources.append((i, arb_mat([[x * (min(c, 1) in Ls) for x in row] for c, row in own])))
        return [_weight(wave, nu, t, sources) for wave, t in zip(waves, times, strict=True)]

    def total(parts: list[tuple[arb_mat, arb_mat]]) -> arb_mat:
        return sum((x for x, _ in parts[1:]), parts[0][0])

    order, Ls = (
        [i for i in order if any(i == j for j, _ in channels)],
        sorted({min(c, 1) for _, c in channels}),
    )
    whole = weights(order, Ls)
    norm, (by_l, beyond) = (
        total(whole),
        (shares(dict(enumerate(x))) for x in zip(*whole, strict=True)),
    )
    by_wave = shares({L: total(weights(order, [L])) if len(Ls) > 1 else norm for L in Ls}, norm)
    alone = shares({f"perturber_{i + 1}": total(weights([i], Ls)) for i in sorted(order)}, norm)
    l, weight = largest(by_l)
    mu = defect(problem, l)
    label = atomic_label(l, mu, nu) if weight > 0.5 and mu.reduced() else molecule_label(by_wave)
    return Character(label, by_l, beyond, by_wave, alone)
