"""G r G between two perturbers at the positions p and p', by the identity in `dipole`.

With a, b and ξ as in `two_point`, each of its two parts is (p + p')α + (r - r')(p - p')β, where
α and β are functions of a and b. Notebook 13 derives them.
"""

from collections.abc import Sequence

from flint import arb

from .._numerics.balls import Scalar
from .._numerics.duals import Dual
from .._problem.geometry import Vector
from .dipole import combined
from .energy import Energy
from .two_point import Separation, ends


def _length(vector: Sequence[Dual]) -> Dual:
    x, y, z = vector
    return (x * x + y * y + z * z).sqrt()


def amplitudes(
    energy: Scalar, s: Dual, t: Dual, f: Sequence[Dual], w: Sequence[Dual]
) -> list[tuple[Dual, Dual]]:
    """α and β of the remainder and of A G, for s = a + b and t = 1/ξ.

    `f` and `w` hold f(b) and w(a), each with two derivatives.
    """
    over_b, over_a = (u[2] * -0.5 - u[0] * energy for u in (f, w))  # f/b and w/a
    mixed, N = over_b * w[0] + f[0] * over_a, (f[1] * w[0] - f[0] * w[1]) * t
    plain = f[0] * w[0] * (2 * energy) + mixed + f[1] * w[1]
    odd = N * (2 * energy) + (f[1] * over_a - over_b * w[1]) * t
    inner, both = (plain - N) * t * t, over_a * over_b
    return [
        ((plain + mixed + N * 3) * (1 / 32), (both - s * inner * 3) * (1 / 32)),
        ((inner + odd) * (1 / 8), ((both - N) * 2 - s * (inner * 3 + odd)) * t * t * (1 / 8)),
    ]


def between(
    energy: Energy,
    x: Separation,
    key: int,
    places: Sequence[Vector],
    sources: Sequence[Sequence[arb]],
) -> list[arb]:
    """For two `places`, with their `sources` of 1, ∂x, ∂y and ∂z. `key` is as in `two_point`."""
    (value, *gradient), (other_value, *other_gradient) = sources
    first = [Dual(p, first=c) for p, c in zip(places[0], gradient, strict=True)]
    second = [Dual(p, second=c) for p, c in zip(places[1], other_gradient, strict=True)]
    apart = [p - q for p, q in zip(first, second, strict=True)]
    r, other_r, xi = map(_length, (first, second, apart))
    s = r + other_r
    f, w = (
        [(twice * 0.5).through(derivatives[j:]) for j in range(3)]
        for twice, derivatives in zip((s - xi, s + xi), ends(energy, x, key, 5), strict=True)
    )
    parts = amplitudes(energy.value, s, xi.reciprocal(), f, w)

    def coupled(y: Dual) -> Scalar:
        return (y.value * value + y.first) * other_value + y.second * value + y.mixed

    return [
        combined(
            energy, *(coupled((p + q) * alpha + (r - other_r) * d * beta) for alpha, beta in parts)
        )
        for p, q, d in zip(first, second, apart, strict=True)
    ]
