# ---
# jupyter:
#   jupytext:
#     text_representation:
#       extension: .py
#       format_name: percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 8. The continuum
#
# Above threshold, at $\epsilon = \kappa^2/2$, no channel is closed and nothing decays. The
# $K$ matrix belongs to the standing-wave Green's function $\pi\sum f_< g_>$. So the derivation
# of notebook 4 goes through with $g$ in place of $w$ and without the term in $\cot\pi\nu$:
#
# $$X = \sum_l \big( \mathcal J\mathcal N^T - \mathcal U\mathcal V^T \big) - \sum_l \Lambda_l,$$
#
# where $\mathcal V$ is now the frame transformation of $g$. Two things remain to be shown: that
# the sum still has its closed form, and how to get $S$ without truncating $K$.

# %%
from fractions import Fraction

import mpmath
import sympy as sp
from checks import DIGITS, agree, prove, refute
from samples import (
    LENGTH,
    PROBLEM,
    VOLUME,
    engine,
    four_elements,
    inverse,
    matrix,
    rotation,
    whittaker,
)

from glft_ref._numerics.balls import ball
from glft_ref._theory import continuum, frame, kmatrix, sums
from glft_ref._theory.point import Point

# %% [markdown]
# ## Standing waves are the real part of outgoing ones
#
# Far out, $r f \to A\sin\theta$ and $r g \to -A\cos\theta$, with a phase $\theta$ that grows with
# $r$. So the outgoing wave with the same Wronskian as $g$ is $g - if$. The Hostler-Pratt function
# of notebook 6 solves the Schrödinger equation for any two solutions, and with this one it is the
# outgoing Green's function $G^+$.
#
# Now $f$ and $g$ are real, and both the Hostler-Pratt function and each partial wave are linear in
# their second function. Taking real and imaginary parts of $G^+ = \pi\sum f_< (g - if)_>$ gives
#
# $$\operatorname{Re} G^+ = \pi\sum f_< g_> = G(f, g), \qquad
# -\operatorname{Im} G^+ = \pi\sum f f = G(f, f).$$
#
# So the closed forms hold with $(f, g)$. The telescoping proof of notebook 6 says the same, since
# it never used the sign of $\epsilon$.

# %%
theta, f, df, g, dg, k2 = sp.symbols("theta f f' g g' k^2", real=True)
R = sp.Symbol("R", positive=True)

far = {f: sp.sin(theta), g: -sp.cos(theta)}
prove("g - if is outgoing", g - sp.I * f, -sp.exp(sp.I * theta), far, sp.expand_complex)
refute("g + if is outgoing", g + sp.I * f, -sp.exp(sp.I * theta), far)


def hostler_pratt(u, du, v, dv):
    """SS, SP, PP and Π, from notebook 6."""
    P, S = u * v, du * v + u * dv
    value, odd, even = (du * dv + k2 * P) / 4, S / (8 * R**2), P / (4 * R**3)
    transverse = (k2 * value - odd - even) / 3
    return sp.Matrix([value, -P / (4 * R**2), transverse - odd + even, transverse])


outgoing = hostler_pratt(f, df, g - sp.I * f, dg - sp.I * df)
standing, density = hostler_pratt(f, df, g, dg), hostler_pratt(f, df, f, df)
prove("the real part", outgoing.applyfunc(sp.re), standing)
prove("the imaginary part", outgoing.applyfunc(sp.im), -density)

# %% [markdown]
# $G^+$ is also the bound-state function continued to $\nu = i/\kappa$, where $W$ goes as
# $e^{i\kappa r}$. **We check that with numbers only.** On our side are Whittaker functions of
# complex index, in the formula of notebook 6. The engine uses the real Coulomb wave functions, and
# for the imaginary part we let it add up the literal sum.

# %%
KAPPA, DISTANCE, TOP = sp.Rational(1, 20), sp.Integer(20), 60
energy = engine(ball, Fraction(1, 800))
points = [engine(Point.continuum, PROBLEM, m, energy, ball(20), TOP) for m in (0, 1)]


def elements(function, limit):
    return four_elements(*(engine(function, point, limit) for point in points))


nu, place = sp.I / KAPPA, {R: DISTANCE, k2: KAPPA**2 + 2 / DISTANCE}
(M, dM), (W, dW) = whittaker(nu, 0, DISTANCE)
scale = (-sp.gamma(1 - nu) / sp.pi).evalf(DIGITS)
continued = hostler_pratt(nu * M, 2 * dM, scale * W, 2 * scale * dW / nu)
real, imaginary = matrix(continued.xreplace(place), 1).as_real_imag()
agree("Re G⁺ is -sum_JN_minus_UV", real, -elements(sums.sum_JN_minus_UV, None))
agree("Im G⁺ is -sum_UU", imaginary, -elements(sums.sum_UU, TOP))

with mpmath.workdps(DIGITS):
    kappa, eta = mpmath.mpf(1) / 20, -20
    norm = mpmath.sqrt(2 / (mpmath.pi * kappa))
    waves = [
        sign * norm * mpmath.diff(lambda r, wave=wave: wave(0, eta, kappa * r), 20, order)
        for sign, wave in ((1, mpmath.coulombf), (-1, mpmath.coulombg))
        for order in (0, 1)
    ]
    at = place | dict(zip((f, df, g, dg), map(sp.sympify, waves), strict=True))
agree("the closed form with (f, g)", standing, -elements(sums.sum_JN_minus_UV, None), at)

# %% [markdown]
# ## The S matrix
#
# $S = (1 + iK)(1 - iK)^{-1}$ involves all $l$, and cutting $K$ off would spoil it. Three steps
# avoid that. They are proved in noncommuting symbols, so for any number of channels.
#
# First, Eq. (28) is $K = (s + c\bar K) D^{-1}$ with $D = c - s\bar K$. Therefore
# $(1 \pm iK) D = e^{\pm i\pi\mu} (1 \pm i\bar K)$. In the quotient $D$ cancels:
#
# $$S = e^{i\pi\mu}\, (1 + i\bar K)(1 - i\bar K)^{-1}\, e^{i\pi\mu} .$$

# %%
s, c, K_bar, D, U, UT, B, Z = sp.symbols("s c Kbar D U U^T B Z", commutative=False)


def cleared(i):
    return sp.expand((1 + i * (s + c * K_bar) * D**-1) * D).subs(D, c - s * K_bar)


for sign, i in (("+", sp.I), ("-", -sp.I)):
    prove(f"(1 {sign} iK) D", cleared(i), (c + i * s) * (1 + i * K_bar))
refute("the conjugate phase", cleared(sp.I), (c - sp.I * s) * (1 + sp.I * K_bar))

# %% [markdown]
# Second, $\bar K = \mathcal U B^{-1} \mathcal U^T$ with $B = \cot\delta - X$. Let
# $\Gamma = \mathcal U^T \mathcal U = \sum_l \mathcal U_l \mathcal U_l^T$, over all $l$ and with
# their defects. Then the middle factor is
#
# $$\bar S = 1 + 2i\, \mathcal U Z^{-1} \mathcal U^T, \qquad Z = \cot\delta - X - i\Gamma .$$
#
# To prove it, multiply by $1 - i\bar K$, and use $\Gamma = i(Z - B)$. The sum $\Gamma$ has the
# closed form above, but for the few $l$ with a defect. So any block of $S$ is exact.


# %%
def times_denominator(Gamma):
    product = sp.expand((1 + 2 * sp.I * U * Z**-1 * UT) * (1 - sp.I * U * B**-1 * UT))
    return sp.expand(product.subs(UT * U, Gamma))


numerator = 1 + sp.I * U * B**-1 * UT
prove("the formula of continuum.S", times_denominator(sp.I * (Z - B)), numerator)
refute("Z with +iΓ", times_denominator(-sp.I * (Z - B)), numerator)

# %% [markdown]
# Third, $Z$ is symmetric, so $S$ is. And $S$ is unitary, because $Z - Z^* = -2i\Gamma$. That uses
# the whole of $\Gamma$, so a block is unitary only as far as no flux leaves it.

# %%
Z_star = sp.Symbol("Z^*", commutative=False)
product = sp.expand((1 + 2 * sp.I * U * Z**-1 * UT) * (1 - 2 * sp.I * U * Z_star**-1 * UT))
prove("S is unitary", sp.expand(product.subs(UT * U, sp.I * (Z - Z_star) / 2)), 1)

# %% [markdown]
# ## Against the engine
#
# The formula, for $l \le 5$. Then the definition $(1 + iK)(1 - iK)^{-1}$ itself, with $K$ up to
# $l = 35$, by when the rest no longer show in 30 digits.

# %%
LAST, WIDE = 5, 35
for m, point in enumerate(points):
    computed = engine(continuum.S, point, LAST, None)
    rows = matrix(engine(frame.U, point, range(m, TOP + 1)), 2 - m)
    cotangent = sp.diag(-1 / (2 * sp.pi * LENGTH), -1 / (6 * sp.pi * VOLUME))
    real_part = cotangent[m:, m:] - matrix(engine(sums.X, point, None), 2 - m)
    kernel, block = inverse(real_part - sp.I * rows.T * rows), rows[: LAST + 1 - m, :]
    phases = sp.diag(*(y + sp.I * x for x, y in map(rotation, range(m, LAST + 1))))
    S = phases * (sp.eye(block.rows) + 2 * sp.I * block * kernel * block.T) * phases
    agree(f"continuum.S, m = {m}", S, computed)

    K = engine(kmatrix.K, point, engine(kmatrix.K_bar, point, WIDE, None))
    K, one = matrix(K, K.ncols()), sp.eye(K.ncols())
    cayley = (one + sp.I * K)[: block.rows, :] * inverse(one - sp.I * K)[:, : block.rows]
    agree(f"(1 + iK)/(1 - iK), m = {m}", cayley, computed, digits=30)
