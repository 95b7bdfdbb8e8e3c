"""The asymptotic series of the two Coulomb solutions in t = 2r/ν, with proved remainders.

Both are s(ν, t) = Σ (1-ν)_k (-ν)_k/(k! (-t)^k), which is ∫ e^-x x^-ν (1 + x/t)^ν dx/Γ(1-ν) expanded
in x/t. Where they reach the accuracy that is wanted they are far quicker than Arb's functions.
"""

from math import lgamma, log, sqrt

from flint import arb

from .._numerics.balls import UNIT, log2

_LOG_2 = log(2)


def _sums(nu: arb, t: arb, terms: int) -> tuple[arb, arb, arb]:
    """That many terms of s and of -t ds/dt, and the first omitted term of s."""
    step, term, total, partial_sums, x = -1 / t, arb(1), arb(0), arb(0), -nu
    for k in range(1, terms + 1):
        total += term
        partial_sums += total
        y = x + 1
        term *= x * y * step / k
        x = y
    return total, terms * total - partial_sums, term


def decaying_sums(nu: arb, t: arb, terms: int) -> tuple[arb, arb]:
    """s(ν, t) = t^(1-ν) U(1-ν, 2, t), and -t ds/dt, for `terms` > ν.

    Beyond the order ν, Lagrange's remainder of (1 + x/t)^ν is below its first omitted term. So is
    that of s, and of its derivative.
    """
    total, weighted, term = _sums(nu, t, terms)
    return total + term * UNIT, weighted + terms * term * UNIT


def growing_sum(nu: arb, t: arb, terms: int) -> arb:
    """The real part of s(-ν, -t), with the path of the integral turned by 45 degrees.

    There |1 - x/t| ≥ 1/√2 and |e^-x| = e^(-|x|/√2). Each of these costs the remainder a factor of
    up to √2^(ν + terms + 1).
    """
    total, _, term = _sums(-nu, -t, terms)
    return total + term * 2 ** (nu + terms + 1) * UNIT


def _spared(nu: arb, bits: int) -> int:
    """About -log₂ |sin πν|."""
    return max(-log2(sine), 0) if (sine := abs(nu.sin_pi())) > 0 else bits


def decaying_terms(nu: arb, t: arb, bits: int) -> int | None:
    """After how many terms `decaying_sums` should have `bits`; None if it never will."""
    wanted = (bits - 2 * _spared(nu, bits)) * _LOG_2  # Beyond the order ν, each term has sin²πν.
    n, x = float(nu), float(t)
    # The sum is about as large as its envelope within the orbit, and about 1 far outside.
    size = lgamma(n + 1) - n * log(x) + x / 2 if x < 4 * n else -1.6 * n * n / x
    start, least = 2 * lgamma(n + 1), int(n + x / 2 + sqrt(x * x / 4 + n * x))
    for k in (*range(int(n) + 3, least, 4 + int(x) // 64), least + 3):
        if start + 2 * lgamma(k + 1 - n) - lgamma(k + 1) - k * log(x) < size - wanted:
            return k
    return None


def growing_terms(nu: arb, t: arb, bits: int) -> int | None:
    """The same for `growing_sum` times sin πν."""
    n, x = float(nu), float(t)
    start = (n + 1 + bits - _spared(nu, bits)) * _LOG_2 - lgamma(n) - lgamma(n + 1)
    for k in range(8, int(x / 2 - 2 * n), 8):
        if start + lgamma(k + n) + lgamma(k + n + 1) - lgamma(k + 1) - k * log(x / 2) < 0:
            return k
    return None
