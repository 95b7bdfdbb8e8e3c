"""The radial functions of one channel l at the perturber, and their frame transformation."""

from fractions import Fraction
from functools import cache
from math import factorial, floor

import mpmath

from . import inputs
from .angular import clebsch_gordan
from .numbers import Exact, Number, cos_pi, rounded, sin_pi
from .whittaker import Pair, slope_of_m, slope_of_w


class Frame:
    """The paper's functions of l at one non-integer ν and one R with k ≠ 0, in atomic units.

    Radial functions are returned as (value, d/dr) at r = R. They are energy normalized and include
    the factor 1/r. Where k or a normalization is imaginary, the principal square root is taken.
    All arithmetic has `dps` digits, with no allowance for cancellation.
    """

    def __init__(self, problem: inputs.Problem, nu: Exact, R: Exact, symmetry: str, dps: int):
        self.exact_nu = Fraction(nu)
        self.k_squared = inputs.k_squared(self.exact_nu, Fraction(R))
        if self.exact_nu.denominator == 1 or self.k_squared == 0:
            raise ValueError("the literal formulas are singular at integer nu and at k = 0")
        self.ctx = ctx = mpmath.mp.clone()
        ctx.dps = dps
        self.m = inputs.projection(symmetry)
        self.n_star = floor(self.exact_nu) + 1
        self.defects = [inputs.defect(s, self.exact_nu) for s in inputs.defect_series(problem)]
        self.nu, self.R = rounded(ctx, nu), rounded(ctx, R)
        self.t = 2 * self.R / self.nu
        self.k = ctx.sqrt(rounded(ctx, self.k_squared))
        self.cot_pi_nu = cos_pi(ctx, self.exact_nu) / sin_pi(ctx, self.exact_nu)

        x = self.k * self.R
        scale = ctx.sqrt(ctx.pi / 2) / ctx.sqrt(x)
        self._j = cache(lambda l: scale * ctx.besselj(l + 0.5, x))
        self._n = cache(lambda l: scale * ctx.bessely(l + 0.5, x))
        self._whitm = cache(lambda l: ctx.whitm(self.nu, l + 0.5, self.t))
        self._whitw_values: list[Number] = []
        self._recoupling = cache(self._recoupling_terms)
        self._normalization = cache(
            lambda l: ctx.sqrt(self.nu * ctx.gamma(self.nu + l + 1) * ctx.rgamma(self.nu - l))
        )

    def mu(self, l: int) -> Fraction:
        """The quantum defect μ_l at this ν; zero beyond the listed ones."""
        return self.defects[l] if l < len(self.defects) else Fraction(0)

    def whittaker_m(self, l: int) -> Pair:
        """M_{ν,l+1/2}(t) and its derivative with respect to t = 2R/ν."""
        value = self._whitm(l)
        return value, slope_of_m(self.nu, l, self.t, value, self._whitm(l + 1))

    def whittaker_w(self, l: int) -> Pair:
        """W_{ν,l+1/2}(t) and its derivative with respect to t = 2R/ν."""
        value = self._whitw(l)
        return value, slope_of_w(self.nu, l, self.t, value, self._whitw(l + 1))

    def f0(self, l: int) -> Pair:
        """f⁰ = √(2k/π) j_l(kr)."""
        return self._free(l, self._j(l), self._j(l + 1))

    def g0(self, l: int) -> Pair:
        """g⁰ = √(2k/π) n_l(kr), with n_0(x) = -cos x / x."""
        return self._free(l, self._n(l), self._n(l + 1))

    def f(self, l: int) -> Pair:
        """f^c = A M / ((2l+1)! r), with A = √(ν Γ(ν+l+1)/Γ(ν-l))."""
        return self._radial(self._normalization(l) / factorial(2 * l + 1), self.whittaker_m(l))

    def w(self, l: int) -> Pair:
        """w^c = -ν Γ(l+1-ν) W / (π A r), which makes the Wronskian {f^c, w^c} = 2/(πr²)."""
        scale = -self.nu * self.ctx.gamma(l + 1 - self.nu) / (self.ctx.pi * self._normalization(l))
        return self._radial(scale, self.whittaker_w(l))

    def g(self, l: int) -> Pair:
        """g^c = w^c - cot πν f^c."""
        return _combination(1, self.w(l), -self.cot_pi_nu, self.f(l))

    def F(self, l: int) -> Pair:
        """F = f^c cos πμ - g^c sin πμ (Eq. 6a)."""
        mu = self.mu(l)
        if mu == 0:
            return self.f(l)
        return _combination(cos_pi(self.ctx, mu), self.f(l), -sin_pi(self.ctx, mu), self.g(l))

    def G(self, l: int) -> Pair:
        """G = f^c sin πμ + g^c cos πμ (Eq. 6b)."""
        mu = self.mu(l)
        return _combination(sin_pi(self.ctx, mu), self.f(l), cos_pi(self.ctx, mu), self.g(l))

    def J(self, l: int, L: int) -> Number:
        """𝒥_{lm,LM} (Eq. 15b)."""
        return self.ctx.fsum(c * self._j(beta) for beta, c in self._recoupling(l, L))

    def N(self, l: int, L: int) -> Number:
        """𝒩_{lm,LM} (Eq. 15b)."""
        return self.ctx.fsum(c * self._n(beta) for beta, c in self._recoupling(l, L))

    def U(self, l: int, L: int) -> Number:
        """𝒰_{lm,LM}(R; μ_l), the frame transformation of F (Eq. 16)."""
        return self.transform(self.F(l), l, L)

    def U0(self, l: int, L: int) -> Number:
        """𝒰_{lm,LM}(R; 0), the frame transformation of f^c."""
        return self.transform(self.f(l), l, L)

    def V(self, l: int, L: int) -> Number:
        """𝒱_{lm,LM}, the frame transformation of w^c (Eq. 17)."""
        return self.transform(self.w(l), l, L)

    def transform(self, y: Pair, l: int, L: int) -> Number:
        """πR²/2 · [𝒥 {y, g⁰} - 𝒩 {y, f⁰}], with the Wronskian {a, b} = ab' - a'b."""
        f0, g0 = self.f0(l), self.g0(l)
        with_g0, with_f0 = y[0] * g0[1] - y[1] * g0[0], y[0] * f0[1] - y[1] * f0[0]
        return self.ctx.pi * self.R**2 / 2 * (self.J(l, L) * with_g0 - self.N(l, L) * with_f0)

    def _whitw(self, l: int) -> Number:
        """W_l by the recurrence in l, which is stable upwards and far cheaper than `whitw`."""
        W, nu, t = self._whitw_values, self.nu, self.t
        while (j := len(W) - 1) < l:
            if j < 1:
                W.append(self.ctx.whitw(nu, j + 1.5, t))
            else:
                middle = (2 * j + 1) * (2 * j * (j + 1) / t - nu) * W[j]
                W.append((middle + (j + 1) * (nu + j) * W[j - 1]) / (j * (j + 1 - nu)))
        return W[l]

    def _recoupling_terms(self, l: int, L: int) -> list[tuple[int, Number]]:
        """β and the coefficient of j_β or n_β in Eq. (15b). Only even L + β - l contributes."""
        ctx = self.ctx
        terms = []
        for beta in range(abs(l - L), l + L + 1, 2):
            coefficient = (-1) ** ((L + beta - l) // 2) * (2 * beta + 1)
            coefficient *= clebsch_gordan(ctx, L, 0, beta, 0, l)
            coefficient *= clebsch_gordan(ctx, L, self.m, beta, 0, l)
            terms.append((beta, coefficient * ctx.sqrt(ctx.mpf(2 * L + 1) / (2 * l + 1))))
        return terms

    def _radial(self, scale: Number, whittaker: Pair) -> Pair:
        value = whittaker[0] / self.R
        return scale * value, scale * (2 * whittaker[1] / self.nu - value) / self.R

    def _free(self, l: int, value: Number, next_value: Number) -> Pair:
        scale = self.ctx.sqrt(2 * self.k / self.ctx.pi)
        return scale * value, scale * (l / self.R * value - self.k * next_value)


def _combination(a: Number, first: Pair, b: Number, second: Pair) -> Pair:
    return a * first[0] + b * second[0], a * first[1] + b * second[1]
