"""Several perturbers that scatter in S and P waves, and do not interact with each other.

Each has its own k, and the four real channels Q = √(2π), √(6π) ∂x, √(6π) ∂y and √(6π) ∂z.
A block of 𝒢 is Q Q' G between two perturbers, and Q Q' of the regular part of G at one.
Below, n and n' are the directions of the two points from the core.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, product

from . import counting, inputs, phases
from .atom import Atom
from .inputs import Problem, Series
from .molecule import Channel, Molecule
from .numbers import Context, Exact, Number, Rows, length, rounded, square_root

Point = tuple[Fraction, ...]
Vector = list[Number]

_AXES = range(3)


def count(
    problem: Problem, positions: Sequence[Sequence[Exact]], lower: Exact, upper: Exact
) -> int:
    """The number of perturbed roots between ν = `lower` and `upper`, with multiplicity.

    `positions` are the (x, y, z) of the perturbers, with the core at the origin. Every symmetry is
    included. `counting.count` gives the method and its limits.
    """
    points = [tuple(Fraction(x) for x in position) for position in positions]
    if any(len(p) != 3 or not any(p) for p in points) or len(set(points)) < len(points):
        raise ValueError("the positions must be distinct points (x, y, z), away from the core")
    waves, defects = phases.waves(problem, top=1), inputs.defects_by_l(problem)
    kept = [(i, L) for i, L in enumerate((0, 1, 1, 1)) if L in waves]

    def green(atoms: Sequence[Atom]) -> Rows:
        blocks = {}
        for p, q in combinations_with_replacement(range(len(points)), 2):
            blocks[p, q] = block(atoms[0], defects, points[p], points[q])
        index = [(p, i) for p in range(len(points)) for i, _ in kept]
        return [
            [blocks[p, q][i][j] if (p, i) <= (q, j) else blocks[q, p][j][i] for q, j in index]
            for p, i in index
        ]

    channels = [Channel(waves[L], L, _squared(p)) for p in points for _, L in kept]
    digits = max((length(x) for p in points for x in p), default=0)
    return counting.count(
        Molecule(channels, [*defects.items()], green, digits=digits), lower, upper
    )


def block(atom: Atom, defects: dict[int, Series], p: Point, q: Point) -> Rows:
    """The 4 × 4 block of 𝒢 between the perturbers at p and q, which may be the same."""
    ctx = atom.ctx
    total = _regular_part(atom, p) if p == q else _coulomb(atom, p, q)
    for l, series in defects.items():
        if weight := atom.weight(l, series):
            term = partial_wave(atom, l, p, q)
            for i, j in product(range(4), repeat=2):
                total[i][j] += weight * term[i][j]
    Q = [ctx.sqrt(2 * ctx.pi), *[ctx.sqrt(6 * ctx.pi)] * 3]
    return [[Q[i] * Q[j] * total[i][j] for j in range(4)] for i in range(4)]


def partial_wave(atom: Atom, l: int, p: Point, q: Point) -> Rows:
    """(1, ∇) (1, ∇') of f(r) f(r') Σ_m Y_lm Y*_lm, with f = W_l/r.

    The sum is (2l+1)/4π · P_l(x) with x = n·n', and

        ∇x = (n' - x n)/r,    ∇'x = (n - x n')/r',    ∇∇'x = (1 - n n - n'n' + x n n')/(r r').
    """
    ctx = atom.ctx
    (R, n), (R2, n2) = _polar(ctx, p), _polar(ctx, q)
    (f, df), (f2, df2) = atom.radial(R, l), atom.radial(R2, l)
    x, r, r2 = ctx.fdot(n, n2), rounded(ctx, R), rounded(ctx, R2)
    P, dP, ddP = ((2 * l + 1) / (4 * ctx.pi) * value for value in _legendre(l, x))
    # (1, ∇) [f P] = P u + P' v, and likewise at the second point.
    u, v = [f, *(df * a for a in n)], [0, *(f / r * (n2[i] - x * n[i]) for i in _AXES)]
    u2, v2 = [f2, *(df2 * a for a in n2)], [0, *(f2 / r2 * (n[i] - x * n2[i]) for i in _AXES)]
    with_u2 = [P * u[i] + dP * v[i] for i in range(4)]
    with_v2 = [dP * u[i] + ddP * v[i] for i in range(4)]
    rows = [[with_u2[i] * u2[j] + with_v2[i] * v2[j] for j in range(4)] for i in range(4)]
    scale = dP * f * f2 / (r * r2)
    for i, j in product(_AXES, repeat=2):
        rows[i + 1][j + 1] += scale * ((i == j) - n[i] * n[j] - n2[j] * (n2[i] - x * n[i]))
    return rows


def _regular_part(atom: Atom, p: Point) -> Rows:
    """(1, ∇) (1, ∇') of the regular part: the dimer's Σ block along n, and its Π across."""
    ctx = atom.ctx
    R, n = _polar(ctx, p)
    sigma, pi = (atom.regular_part(R, m, 1) for m in (0, 1))
    gradient = [sigma[0, 1] / (ctx.sqrt(12) * ctx.pi) * a for a in n]
    along, across = sigma[1, 1] / (6 * ctx.pi), pi[1, 1] / (6 * ctx.pi)
    mixed = [[(along - across) * n[i] * n[j] + across * (i == j) for j in _AXES] for i in _AXES]
    return _bordered(sigma[0, 0] / (2 * ctx.pi), gradient, gradient, mixed)


def _coulomb(atom: Atom, p: Point, q: Point) -> Rows:
    """(1, ∇) (1, ∇') of G_Coulomb(s, ξ). With e the direction from q to p,

    ∇s = n,    ∇'s = n',    ∇ξ = -∇'ξ = e,    ∇∇'ξ = (e e - 1)/ξ.
    """
    ctx = atom.ctx
    (R, n), (R2, n2) = _polar(ctx, p), _polar(ctx, q)
    xi, e = _polar(ctx, tuple(a - b for a, b in zip(p, q, strict=True)))
    G, G_s, G_xi, G_ss, G_sxi, G_xixi = atom.coulomb_derivatives(R + R2, xi)
    across = G_xi / rounded(ctx, xi)
    mixed = [
        [
            G_ss * n[i] * n2[j]
            + G_sxi * (e[i] * n2[j] - n[i] * e[j])
            + (across - G_xixi) * e[i] * e[j]
            - across * (i == j)
            for j in _AXES
        ]
        for i in _AXES
    ]
    first = [G_s * n[i] + G_xi * e[i] for i in _AXES]
    second = [G_s * n2[i] - G_xi * e[i] for i in _AXES]
    return _bordered(G, first, second, mixed)


def _bordered(G: Number, first: Vector, second: Vector, mixed: Rows) -> Rows:
    """[[G, ∇'G], [∇G, ∇∇'G]]."""
    return [[G, *second], *([first[i], *mixed[i]] for i in _AXES)]


def _legendre(l: int, x: Number) -> tuple[Number, Number, Number]:
    """P_l, P_l' and P_l'', by recurrences that hold at x = ±1 too."""
    P, dP, ddP = x**0, 0 * x, 0 * x
    for n in range(1, l + 1):
        P, dP, ddP = x * P + (x * x - 1) * dP / n, n * P + x * dP, (n + 1) * dP + x * ddP
    return P, dP, ddP


def _squared(p: Point) -> Fraction:
    return sum((x * x for x in p), Fraction(0))


def _polar(ctx: Context, p: Point) -> tuple[Fraction, Vector]:
    """The length of a vector and its direction."""
    r = square_root(_squared(p), ctx.prec)
    return r, [rounded(ctx, x / r) for x in p]
