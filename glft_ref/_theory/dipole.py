"""⟨Ψ| r |Ψ⟩ of a `ScalarWave`, in closed form. Notebook 13 derives it.

With the Runge-Lenz operator A = -z∇² + (r·∇)∂z + ∂z - z/r and B = r²∂z/2 - z(r·∇)/4,

    (zH + Hz)/2 = 3A/4 + [H, B],    so that    ε G z G = [(z + z')/2 - B - B' - (3/4) A ∂/∂ε] G

for the Coulomb Green's function. The same identity gives G z times a wave that a defect adds.
Between two such waves the integral diverges at the core. There we take the hydrogenic value at
this ν, which amounts to leaving out the core's own share. (For s and p it converges, and differs
from that value by 0.3 sin²πν/π²ν³ bohr.)

All energies here are power series in ε, of two terms.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, product

from flint import arb

from .._numerics.balls import Scalar, coefficient, reciprocal
from .._numerics.matrices import inner
from .._problem.geometry import Vector, dot
from .._problem.momenta import k_squared_at
from .._special.ladder import Radial
from .energy import Energy
from .green import decaying
from .partial_waves import local, on_sphere, raising, seen
from .regular_elements import Wave, element, remainder, runge_lenz
from .scalar_wave import ScalarWave
from .site import Site

Seer = Callable[[int, int, Radial, arb], arb]
"""Σ x Q at one perturber of √π Y_lm χ/r: from l, m, χ, and what (ε - H)χ is there."""


def combined(energy: Energy, rest: Scalar, lenz: Scalar) -> arb:
    """G z G from its two parts."""
    return (coefficient(rest, 0) - coefficient(lenz, 1) * 0.75) / coefficient(energy.value, 0)


class Perturber:
    """What one energy has at the distance R, which it knows by `key`, for l up to `top`."""

    def __init__(self, energy: Energy, R: arb, key: int, top: int) -> None:
        self._energy, self.R, self._pair = energy, R, energy.coulomb(R, key)
        self._k2 = k_squared_at(R, energy.value)
        self._waves = decaying(energy, R, self._pair, top + 1)
        self._elements: dict[tuple[Wave, Wave], arb] = {}
        self._driven: dict[tuple[int, int], tuple[Radial, arb]] = {}

    def element(self, first: Wave, second: Wave) -> arb:
        """Q Q' of the regular part of G z G, or of G x G between M = 0 and 1."""
        first, second = sorted((first, second))
        if (first, second) not in self._elements:
            w = self._pair.d * self._energy.cosecant, self._pair.dd * self._energy.cosecant
            parts = (
                element(table(first, second, 1 / self.R, self._k2), self._pair[:2], w)
                for table in (remainder, runge_lenz)
            )
            self._elements[first, second] = combined(self._energy, *parts) * self.R
        return self._elements[first, second]

    def driven(self, l: int, other: int) -> tuple[Radial, arb]:
        """The radial part of G z d_l in the wave `other` = l ± 1, and the r d_l that drives it."""
        if (l, other) not in self._driven:
            self._driven[l, other] = self._drive(l, other)
        return self._driven[l, other]

    def _drive(self, l: int, other: int) -> tuple[Radial, arb]:
        energy, r, kappa = self._energy, self.R, l + 1 if other > l else -l
        (wave, norm), (turned, _) = self._waves[l], self._waves[other]
        u, du, k2, norm = (coefficient(y, 0) for y in (*wave, self._k2, norm))
        share = arb(1 + 2 * kappa) / 4
        bend = (l * (l + 1) / (r * r) - k2) * u
        rest = [
            share * r * u - r * r * du / 4,
            share * (u + r * du) - r * (2 * du + r * bend) / 4,
        ]
        # A turns the wave into its neighbour. Adding that neighbour takes away the most singular
        # term at the core: its growth with ε, and going down a constant as well.
        nu = coefficient(energy.nu, 0)
        factor, constant = kappa, arb(0)
        if other < l:
            factor, constant = (1 - l * l * energy.inverse_nu2) / l, arb((2 * l + 1) * (l + 1)) / 4
        constant += coefficient(factor + 0 * nu, 0) * arb.pi() * nu**3 * nu.cot_pi() * 0.75
        value, slope = (
            combined(energy, x + constant * coefficient(y, 0), y * factor) * norm.sqrt()
            for x, y in zip(rest, turned, strict=True)
        )
        return (value, slope), r * u * norm.sqrt()

    def along_axis(self, sources: Mapping[Wave, arb]) -> Seer:
        """For sources of one M, on the z axis."""
        (M,), Ls = {M for _, M in sources}, [L for L, _ in sources]
        site = Site(M, Ls, self.R, coefficient(self._k2, 0))
        return lambda l, m, radial, drive: inner(site.transform(l, radial, drive), sources.values())

    def towards(self, n: Vector, source: Sequence[arb], top: int) -> Seer:
        """For a source of 1, ∂x, ∂y and ∂z, in the direction n."""
        harmonics = on_sphere(top + 1, n)

        def see(l: int, m: int, radial: Radial, drive: arb) -> arb:
            (row,) = seen([harmonics[l][l + m]], n, local(self.R, radial), range(4))
            return inner(row, source)

        return see


def _neighbours(l: int, m: int, axis: int) -> Iterator[tuple[int, int, arb]]:
    """Each l', m' and ⟨l' m'| x/r |l m⟩, for x along `axis`."""
    for above, share in raising(l, m, axis).items():
        yield l + 1, above, share
    for below in range(1 - l, l):
        if m in (shares := raising(l - 1, below, axis)):
            yield l - 1, below, shares[m]


def _from_defects(
    energy: Energy, wave: ScalarWave, seers: Sequence[tuple[Perturber, Seer]], axis: int
) -> arb:
    """The terms with one or two waves of a defect."""
    nu, total = coefficient(energy.nu, 0), arb(0)
    for (l, m), beta in wave.betas.items():
        for other, order, share in _neighbours(l, m, axis):
            seen_by = (see(other, order, *place.driven(l, other)) for place, see in seers)
            term = 2 * sum(seen_by, arb(0))
            if (other, order) in wave.betas:
                radial = 1.5 * nu * (nu * nu - max(l, other) ** 2).sqrt()
                term -= wave.betas[other, order] * radial * arb.pi() * nu**3
            total += beta * share * term
    return total


def top_of(waves: Sequence[ScalarWave]) -> int:
    return max((l for wave in waves for l, _ in wave.betas), default=0)


def axial_moment(energy: Energy, wave: ScalarWave, place: Perturber) -> arb:
    """∫ z Ψ², for one perturber on the z axis."""
    sources = {(source.L, source.M): x for source, x in wave.sources.items()}
    pairs = product(sources.items(), repeat=2)
    total = sum((x * y * place.element(a, b) for (a, x), (b, y) in pairs), arb(0))
    seers = [(place, place.along_axis(sources))] if sources else []
    return total + _from_defects(energy, wave, seers, 2)


def _own_moment(place: Perturber, n: Vector, source: Sequence[arb]) -> list[arb]:
    """Of one perturber's Coulomb wave alone, turned to its direction."""
    value, gradient = source[0], (source[1], source[2], source[3])
    along = dot(gradient, n)
    across = [c - along * p for c, p in zip(gradient, n, strict=True)]
    S, P, side = (0, 0), (1, 0), (1, 1)
    outward = value * (value * place.element(S, S) + 2 * along * place.element(S, P))
    outward += along * along * place.element(P, P)
    outward += inner(across, across) * place.element(side, side)
    sideways = 2 * (value * place.element(S, side) + along * place.element(P, side))
    return [outward * p + sideways * c for p, c in zip(n, across, strict=True)]


def moment(
    energy: Energy,
    wave: ScalarWave,
    positions: Sequence[Vector],
    between: Callable[[int, int, Sequence[arb], Sequence[arb]], Sequence[arb]],
) -> list[arb]:
    """∫ r Ψ² for S and P waves anywhere. `between` gives G r G for the sources of i > j."""
    sources, top = [[arb(0)] * 4 for _ in positions], top_of([wave])
    for (i, L, M), x in wave.sources.items():
        sources[i][L and (3, 1, 2)[M]] = x
    parts, seers = [], []
    for i, (position, source) in enumerate(zip(positions, sources, strict=True)):
        place = Perturber(energy, dot(position, position).sqrt(), i, top)
        x, y, z = (p * reciprocal(place.R) for p in position)
        parts.append(_own_moment(place, (x, y, z), source))
        seers.append((place, place.towards((x, y, z), source, top)))
    for j, i in combinations(range(len(positions)), 2):
        parts.append([2 * x for x in between(i, j, sources[i], sources[j])])
    return [
        sum(column, _from_defects(energy, wave, seers, axis))
        for axis, column in enumerate(zip(*parts, strict=True))
    ]
