"""The Green's function method: det[cot δ + 𝒢] = 0, scaled like `frame`.

𝒢 is the regular part of the atom's Green's function at the perturber:

    sin πν 𝒢 = H - Σ_l sin πμ_l / sin π(ν+μ_l) · d_l d_lᵀ

H is the Hostler-Pratt form of f and d = sin πν w^c, and d_l is d, frame transformed. Nothing here
divides by a sine, so the same code serves at the poles, for complex ν and for power series.
"""

from .._numerics.balls import Scalar
from .._numerics.symmetric import Symmetric
from .._special.coulomb_pair import CoulombPair
from .._special.ladder import Ladder
from .frame import local, weight
from .poles import Poles
from .sums import hostler_pratt


def green_minors(
    poles: Poles, seeds: CoulombPair, nu: Scalar, inverse_nu2: Scalar, R: Scalar
) -> list[Scalar]:
    """The principal minors of 𝒢 times the pole-clearing factor, short of `poles.excess_factor`.

    They are analytic for Re ν > max(1, l_N). 1/ν² is passed separately, since on a wide complex
    ball the caller can enclose it more tightly.
    """
    m, two = poles.m, poles.rank == 2
    matrix = hostler_pratt(seeds[:2], seeds[2:], R, 2 / R - inverse_nu2, m)
    ladder = Ladder(poles.l_N, R, -inverse_nu2, 1)
    decaying, scales = ladder.ascend(seeds.d, seeds.dd), ladder.inverse_norms()

    # Add one group at a time, keeping all three multiplied by the sines met so far.
    factor, det = 1, matrix.det()
    for series, ls in poles.groups:
        mu = series(inverse_nu2)
        sine, strength = (nu + mu).sin_pi(), -mu.sin_pi()
        term, *others = (
            Symmetric.square(local(decaying[l], R, m)) * (strength * weight(l, m) * scales[l])
            for l in ls
        )
        term = sum(others, term)
        if two:
            det = det * sine + matrix.mixed(term)
        matrix = matrix * sine + term * factor
        if two and others:
            det, matrix, factor = det * sine + term.det() * factor, matrix * sine, factor * sine
        factor = factor * sine

    sine = nu.sin_pi()
    if two:
        return [sine * sine * factor, sine * matrix.a, sine * matrix.c, det]
    return [sine * factor, matrix.c if poles.Ls[0] else matrix.a]
