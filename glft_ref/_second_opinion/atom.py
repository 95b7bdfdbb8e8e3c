"""The Green's function of the Rydberg atom, G = (E - H)⁻¹, and its residue at a level.

    G = G_Coulomb + Σ_l weight_l · W_l(r)/r · W_l(r')/r' · Σ_m Y_lm Y*_lm,

with W_l = W_{ν,l+1/2}(2r/ν), and a term for each series that has a quantum defect.
"""

from collections.abc import Collection
from fractions import Fraction
from functools import cache

from . import coulomb, inputs
from .angular import radial_powers, translation, wave_of_harmonic
from .inputs import Series
from .numbers import Context, Number, rounded, sin_pi
from .whittaker import Pair, Taylor, decaying_solutions, taylor, taylor_of_m


class Atom:
    """G at one ν that is not a level, for defects up to l = `top_l`, at the precision of `ctx`."""

    def __init__(self, ctx: Context, nu: Fraction, top_l: int, *, fast: bool = True):
        self.ctx, self.exact_nu, self.nu, self._fast = ctx, nu, rounded(ctx, nu), fast
        self._W = cache(lambda r: decaying_solutions(ctx, nu, 2 * r / nu, top_l, fast))
        self._M = cache(lambda r: tuple(taylor_of_m(ctx, self.nu, rounded(ctx, 2 * r / nu), 1)))
        self.weight = cache(self._weight)
        self.c = self._coulomb_factor()

    def regular_part(self, R: Fraction, m: int, top: int) -> coulomb.Elements:
        """Q_Lm Q'_L'm of the regular part of G_Coulomb at R, for m ≤ L, L' ≤ top."""
        if not self.c:
            return {(L, L2): self.c for L in range(m, top + 1) for L2 in range(m, top + 1)}
        outer, inner, r = self._W(R)[0], self._M(R), rounded(self.ctx, R)
        return coulomb.regular_part(self.ctx, self.nu, r, m, top, outer, inner, self.c)

    def coulomb_derivatives(self, s: Fraction, xi: Fraction) -> Taylor:
        """G_Coulomb and its derivatives by s and ξ, as `coulomb.derivatives` lists them."""
        if not self.c:
            return [self.c] * 6
        ctx, x, y = self.ctx, (s + xi) / self.exact_nu, (s - xi) / self.exact_nu
        (outer,) = decaying_solutions(ctx, self.exact_nu, x, 0, self._fast)
        W = taylor(self.nu, 0, rounded(ctx, x), outer, 3)
        M = taylor_of_m(ctx, self.nu, rounded(ctx, y), 3)
        return coulomb.derivatives(ctx, self.nu, rounded(ctx, xi), W, M, self.c)

    def radial(self, R: Fraction, l: int) -> Pair:
        """W_l/r and its derivative by r, at R."""
        (value, slope), r = self._W(R)[l], rounded(self.ctx, R)
        return value / r, (2 * slope / self.nu - value / r) / r

    def amplitudes(self, R: Fraction, l: int, m: int, top: int) -> dict[int, Number]:
        """L ↦ Q_Lm [W_l/r Y_lm] at R on the z axis, for 0 ≤ m ≤ L ≤ top.

        The function is f(r) 𝒴_lm/R^l with f = (W_l/R) (R/r)^(l+1). Translating 𝒴_lm to the
        perturber gives terms 𝒴_nm(u), each of which needs the coefficient of z^(L-n) in f.
        """
        ctx, r = self.ctx, rounded(self.ctx, R)
        in_t = taylor(self.nu, l, 2 * r / self.nu, self._W(R)[l], top)
        W = [x * (2 / self.nu) ** a for a, x in enumerate(in_t)]
        power = [1 / r, -(l + 1) / r**2, (l + 1) * (l + 2) / (2 * r**3)]
        f = [ctx.fdot(W[: a + 1], power[a::-1]) for a in range(top + 1)]
        return {
            L: ctx.fsum(
                translation(ctx, l, n, m) / r**n * wave_of_harmonic(ctx, L, n, m) * f[a] * factor
                for n in range(m, min(l, L) + 1)
                for a, factor in radial_powers(r, L - n)
            )
            for L in range(m, top + 1)
        }

    def _weight(self, l: int, series: Series) -> Number:
        """π [cot π(ν+μ) - cot πν] · ν / (Γ(ν+l+1) Γ(ν-l))."""
        ctx, nu = self.ctx, self.nu
        return self._cotangents(series) * nu * ctx.rgamma(nu + l + 1) * ctx.rgamma(nu - l)

    def _cotangents(self, series: Series) -> Number:
        """π [cot π(ν+μ) - cot πν] = -π sin πμ / (sin πν sin π(ν+μ))."""
        ctx, nu = self.ctx, self.exact_nu
        mu = inputs.defect(series, nu)
        return -ctx.pi * sin_pi(ctx, mu) / (sin_pi(ctx, nu) * sin_pi(ctx, nu + mu))

    def _coulomb_factor(self) -> Number:
        """c = -Γ(1-ν)/(2π) = -1 / (2 Γ(ν) sin πν)."""
        return -self.ctx.rgamma(self.nu) / (2 * sin_pi(self.ctx, self.exact_nu))


class Residue(Atom):
    """The residue of G in E at ν, where ν + μ is an integer for the series `at_level`.

    Only the coefficients have poles, so only they differ from G's. A residue in ν is divided by
    dν/dE = ν³. Everything is zero if ν is no level.
    """

    def __init__(self, ctx: Context, nu: Fraction, top_l: int, at_level: Collection[Series]):
        self.at_level = at_level
        super().__init__(ctx, nu, top_l)

    def _cotangents(self, series: Series) -> Number:
        """π cot π(ν+μ) has the residue 1/(1 + dμ/dν) in ν, and π cot πν has 1."""
        nu = self.exact_nu
        shifted = 1 / (1 + inputs.defect_slope(series, nu)) if series in self.at_level else 0
        return rounded(self.ctx, (shifted - (nu.denominator == 1)) / nu**3)

    def _coulomb_factor(self) -> Number:
        """1/sin πν has the residue (-1)^ν/π in ν."""
        if self.exact_nu.denominator > 1:
            return self.ctx.zero
        sign = (-1) ** self.exact_nu.numerator
        return -sign * self.ctx.rgamma(self.nu) / (2 * self.ctx.pi * self.nu**3)
