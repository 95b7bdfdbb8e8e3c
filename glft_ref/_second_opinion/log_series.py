"""Whittaker's W at half-integer second index, where mpmath's `whitw` takes a slow limit."""

from fractions import Fraction
from math import factorial, sqrt

from .numbers import Context, Number, rounded


def whittaker_w(ctx: Context, nu: Fraction, l: int, t: Fraction) -> Number:
    """W_{ν,l+1/2}(t) = e^(-t/2) t^(l+1) U(a, n+1, t) for t > 0 and non-integer ν > 0.

    With a = l + 1 - ν and n = 2l + 1, Kummer's U has the logarithmic series

        (-1)^(n+1)/(n! Γ(a-n)) Σ_k (a)_k t^k/((n+1)_k k!) [ln t + ψ(a+k) - ψ(1+k) - ψ(n+1+k)]
        + 1/Γ(a) Σ_{k=1..n} (k-1)! (1-a+k)_{n-k} / ((n-k)! t^k).

    The first sum is taken in fixed point. Its terms stay below exp(t + 2√(νt)), and the extra bits
    allow for that much cancellation, so the cost grows with t.
    """
    a, n = l + 1 - nu, 2 * l + 1
    pole_bits = int(1 / abs(nu - round(nu))).bit_length()
    bits = ctx.prec + pole_bits + int(1.5 * (t + 2 * sqrt(nu * t))) + 64
    one = 1 << bits
    term, plain, weighted, digammas, k = one, 0, 0, 0, 0
    while abs(term) > 1 or k < nu + t:
        plain += term
        weighted += term * digammas
        rising = a.numerator + k * a.denominator
        digammas += one * a.denominator // rising - one // (k + 1) - one // (n + 1 + k)
        term *= rising * t.numerator
        term //= a.denominator * t.denominator * (n + 1 + k) * (k + 1)
        k += 1
    with ctx.workprec(bits):
        x, z = rounded(ctx, a), rounded(ctx, t)
        harmonic = rounded(ctx, sum(Fraction(1, j) for j in range(1, n + 1)))
        first_bracket = ctx.log(z) + ctx.digamma(x) + 2 * ctx.euler - harmonic
        U = (first_bracket * plain + ctx.mpf(weighted) / one) / one / factorial(n)
        # 1/Γ(a-n) = (a-n)_n / Γ(a), and the common 1/Γ(a) needs no extra bits.
        U *= ctx.fprod(x - j for j in range(1, n + 1))
        for k in range(1, n + 1):
            pochhammer = ctx.fprod(j - x for j in range(k + 1, n + 1))
            U += factorial(k - 1) * pochhammer / (factorial(n - k) * z**k)
    return ctx.exp(-z / 2) * z ** (l + 1) * ctx.rgamma(x) * U
