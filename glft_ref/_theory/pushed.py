"""What the perturber sees of ∂Ψ/∂z: the part of a nonadiabatic coupling from outside of it."""

from itertools import combinations

from flint import arb, arb_series

from .._numerics.balls import coefficient
from .._numerics.matrices import inner
from .._problem.momenta import k_squared_at
from .._special.coulomb_pair import CoulombPair
from .energy import Energy
from .green import coulomb_term, decaying
from .regular_elements import element, skew
from .scalar_wave import ScalarWave, Source
from .site import Site


def pushed(energy: Energy, R: arb, wave: ScalarWave) -> dict[Source, arb]:
    """Q ∂z of the regular part of the wave, for the Q of each of its sources."""
    if not wave.sources:
        return {}
    (M,), Ls = {x.M for x in wave.sources}, [x.L for x in wave.sources]
    (f, df, d, dd), k2 = energy.coulomb(R), k_squared_at(R, energy.value)
    starts = (R, 1), (f, df), (df, -k2 * f), (d, dd), (dd, -k2 * d)
    r, *parts = (arb_series(list(start), prec=2) for start in starts)
    site, pair = Site(M, Ls, r, k_squared_at(r, energy.value)), CoulombPair(*parts)
    # Moving one of the two points is half of moving both, and the skew part.
    rows = [[coefficient(y, 1) / 2 for y in row] for row in coulomb_term(energy, site, pair)]
    w = d * energy.cosecant, dd * energy.cosecant
    for i, j in combinations(sorted(range(len(Ls)), key=Ls.__getitem__), 2):
        part = element(skew(M, Ls[i], Ls[j], 1 / R, k2), (f, df), w)
        rows[i][j] += part
        rows[j][i] -= part
    found = [inner(row, wave.sources.values()) for row in rows]
    radials = decaying(energy, r, pair, max((l for l, _ in wave.betas), default=0))
    for (l, _), beta in wave.betas.items():
        radial, norm = radials[l]
        scale = beta * coefficient(norm, 0).sqrt()
        moved = site.transform(l, radial)
        found = [x + scale * coefficient(y, 1) for x, y in zip(found, moved, strict=True)]
    return dict(zip(wave.sources, found, strict=True))
