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
# # 2. The bispherical identity
#
# A free wave about the core is smooth at the perturber, even if it is irregular at the core. So
# it is a sum of regular waves about the perturber (Eq. 15a). With
# $\boldsymbol\xi = \mathbf r - R\hat z$, and $z_l$ for either $j_l$ or $n_l$,
#
# $$z_l(kr)\, Y_{lm}(\hat r) = \sum_L j_L(k\xi)\, Y_{Lm}(\hat\xi)\, \mathcal Z_{Ll} .$$
#
# The coefficients, $\mathcal J$ for $j$ and $\mathcal N$ for $n$, are Eq. (15b):
#
# $$\mathcal Z_{Ll} = \sqrt{\frac{2L+1}{2l+1}} \sum_\beta i^{L+\beta-l} (2\beta+1)\,
# C^{l0}_{L0\beta0}\, C^{lm}_{Lm\beta0}\, z_\beta(kR) .$$
#
# For $n_l$ the expansion converges only for $\xi < R$, which is all that the theory needs.
#
# We use nothing about $z_l$ except its recurrences, which $j$ and $n$ share. So each result
# holds for both. Here $x = kR$, and $z$ and $z'$ are $z_l(x)$ and its derivative.

# %%
from functools import cache

import sympy as sp
from checks import agree, prove, refute
from IPython.display import display
from samples import INSIDE, OUTSIDE, WITH_D, engine, spherical
from sympy.physics.wigner import clebsch_gordan

from glft_ref._theory.paper import PaperSteps

l = sp.Symbol("l", integer=True, positive=True)
x, xi = sp.symbols("x xi", positive=True)
z, dz, c = sp.symbols("z z' c")


@cache
def neighbour(l, j):
    """z_(l+j) in terms of z_l and its derivative."""
    if abs(j) <= 1:
        return {-1: (l + 1) * z / x + dz, 0: z, 1: l * z / x - dz}[j]
    step = 1 if j > 0 else -1
    middle = j - step
    return sp.expand(
        (2 * (l + middle) + 1) / x * neighbour(l, middle) - neighbour(l, middle - step)
    )


# %% [markdown]
# ## Closed forms for any $l$
#
# Only $\beta = l - L,\ l - L + 2, \dots, l + L$ contribute. Racah's formula for a Clebsch-Gordan
# coefficient is a square root times a sum of at most $L - m + 1$ terms, so it can be written out
# for symbolic $l$. In the product of the two coefficients most of the root is squared away.


# %%
def coupling(L, m, j):
    """The product of the two Clebsch-Gordan coefficients at β = l + j."""
    fac, beta = sp.factorial, l + j

    def racah(m):
        terms = (
            (-1) ** n / sp.prod(map(fac, (n, L + j - n, L - m - n, beta - n, m - j + n, l - L + n)))
            for n in range(max(0, j - m), min(L + j, L - m) + 1)
        )
        return sum(sp.combsimp(term * fac(beta) * fac(l)) for term in terms)

    triangle = sp.combsimp(fac(L - j) * fac(L + j) * fac(l + beta - L) / fac(l + beta + L + 1))
    root = sp.sqrt(sp.combsimp(fac(l + m) * fac(l - m) / fac(l) ** 2) * fac(L + m) * fac(L - m))
    return sp.factor((2 * l + 1) * triangle * fac(L) * racah(0) * racah(m)) * root


def tabulated(L, m, l, beta):
    return clebsch_gordan(L, beta, l, 0, 0, 0) * clebsch_gordan(L, beta, l, m, 0, m)


def coefficient(L, m, l, couplings, i=sp.I):
    """Eq. (15b), from the products of Clebsch-Gordan coefficients by j = β - l."""
    terms = (i ** (L + j) * (2 * (l + j) + 1) * y * neighbour(l, j) for j, y in couplings.items())
    return sp.sqrt(2 * L + 1) / sp.sqrt(2 * l + 1) * sum(terms)


WAVES = [(0, 0), (1, 0), (1, 1), (1, -1), (2, 0), (2, 1), (2, 2)]
couplings = {(L, m): {j: coupling(L, m, j) for j in range(-L, L + 1, 2)} for L, m in WAVES}
display(sp.Matrix([list(couplings[1, m].values()) for m in (0, 1, -1)]))

cases = [(L, m, n, j) for L, m in WAVES for j in couplings[L, m] for n in (L or 1, 3, 7)]
prove(
    "Racah's formula gives SymPy's coefficients at three l each",
    [couplings[L, m][j].subs(l, n) for L, m, n, j in cases],
    [tabulated(L, m, n, n + j) for L, m, n, j in cases],
)

# %% [markdown]
# The sums over $\beta$ collapse to a value, a radial derivative and an angular derivative:
#
# $$\mathcal Z_{0l} = \sqrt{2l+1}\; z, \qquad
# \mathcal Z_{1l}^{m=0} = \sqrt{3(2l+1)}\; z', \qquad
# \mathcal Z_{1l}^{m=\pm1} = \sqrt{\tfrac32 (2l+1)\, l (l+1)}\; \frac{z}{x} .$$
#
# Those of the D wave, which notebook 9 uses, are second derivatives. With $\ell = l(l+1)$,
#
# $$\mathcal Z_{2l}^{m=0} = \sqrt{5(2l+1)}\, \Big[ \Big(\frac{3\ell}{2x^2} - 1\Big) z
# - \frac{3z'}{x} \Big], \qquad
# \mathcal Z_{2l}^{m=1} = \sqrt{\tfrac{15}2 (2l+1)\, \ell}\; \frac{z' - z/x}{x},$$
#
# $$\mathcal Z_{2l}^{m=2} = \sqrt{\tfrac{15}8 (2l+1)\, \ell\, (\ell - 2)}\; \frac{z}{x^2} .$$
#
# Here $l \ge 1$ and $l \ge L$. Lower $l$ are among the instances below.

# %%
transverse = sp.sqrt(3 * (2 * l + 1) * l * (l + 1) / 2) * z / x
closed = {
    (0, 0): sp.sqrt(2 * l + 1) * z,
    (1, 0): sp.sqrt(3 * (2 * l + 1)) * dz,
    (1, 1): transverse,
    (1, -1): transverse,
    (2, 0): sp.sqrt(5 * (2 * l + 1)) * ((3 * l * (l + 1) / (2 * x**2) - 1) * z - 3 * dz / x),
    (2, 1): sp.sqrt(15 * (2 * l + 1) * l * (l + 1) / 2) * (dz - z / x) / x,
    (2, 2): sp.sqrt(15 * (2 * l + 1) * (l - 1) * l * (l + 1) * (l + 2) / 8) * z / x**2,
}
for L, m in WAVES:
    literal = coefficient(L, m, l, couplings[L, m])
    prove(f"L = {L}, M = {m}, any l", literal, closed[L, m], by=sp.factor)

refute("Eq. (15b) without its power of i", coefficient(1, 0, l, couplings[1, 0], 1), closed[1, 0])

# %% [markdown]
# ## The expansion itself, at particular $l$
#
# So far we have only simplified Eq. (15b). To see that it is true, expand both sides of
# Eq. (15a) in powers of $\xi$. **These are instances**: exact in $x$ and in the angle, through
# $\xi^3$ and so through $L = 3$, for $l \le 3$ and $m = 0, 1$.
#
# Set $k = 1$ and $c = \cos\theta_\xi$. The left side is $z_l(r)/r^l$ times a polynomial, and
# $\frac{d}{d(r^2)} \frac{z_l}{r^l} = -\frac12 \frac{z_{l+1}}{r^{l+1}}$ gives its Taylor series in
# $r^2 - x^2 = 2x\xi c + \xi^2$. The factor $(-\xi\sin\theta_\xi\, e^{i\varphi})^m / \sqrt{4\pi}$
# is common to both sides, and is left out.

# %%
ORDER = 3


def solid_harmonic(l, m, height, radius2):
    """r^l Y_lm without the common factor, from z and r²."""
    norm = sp.sqrt((2 * l + 1) * sp.factorial(l - m) / sp.factorial(l + m))
    terms = sp.Poly(sp.legendre(l, c).diff(c, m), c).terms()
    return norm * sum(a * height**n * radius2 ** ((l - m - n) // 2) for (n,), a in terms)


def powers(factor, other, m):
    """The coefficients of a product through ξ^ORDER, counting the ξ^m left out."""
    product = sp.Poly(factor, xi) * sp.Poly(other, xi)
    return sp.Matrix([product.nth(n) for n in range(ORDER - m + 1)])


def about_the_core(l, m):
    change = 2 * x * xi * c + xi**2
    series = sum(
        (-change / 2) ** n / sp.factorial(n) * neighbour(l, n) / x ** (l + n)
        for n in range(ORDER + 1)
    )
    return powers(series, solid_harmonic(l, m, x + xi * c, x**2 + change), m)


def about_the_perturber(l, m, i=sp.I):
    total = sp.zeros(ORDER - m + 1, 1)
    for L in range(m, ORDER + 1):
        products = {beta - l: tabulated(L, m, l, beta) for beta in range(abs(l - L), l + L + 1, 2)}
        bessel = sum(
            (-(xi**2) / 2) ** n / (sp.factorial(n) * sp.factorial2(2 * L + 2 * n + 1))
            for n in range(ORDER // 2 + 1)
        )
        wave = powers(bessel, solid_harmonic(L, m, xi * c, xi**2), m)
        total += wave * coefficient(L, m, l, products, i)
    return total


for m in (0, 1):
    for n in range(m, 4):
        prove(f"Eq. (15a) at l = {n}, m = {m}", about_the_core(n, m), about_the_perturber(n, m))

refute("Eq. (15a) without its power of i", about_the_core(2, 0), about_the_perturber(2, 0, 1))

# %% [markdown]
# ## Against the engine
#
# The closed forms against `frame.J` and `frame.N`, in the paper's normalization, for real and for
# imaginary $k$.

# %%
for sample in (INSIDE, OUTSIDE):
    kR = sample.k * sample.R
    for name, bessel in (("J", sp.besselj), ("N", sp.bessely)):
        derived, computed = [], []
        for m in range(3):
            rows = engine(PaperSteps(sample.point(m, 12, WITH_D), 9, None).__getitem__, name)
            for n in (m, 4, 9):
                here, above = spherical(bessel, n, kR), spherical(bessel, n + 1, kR)
                at = {l: sp.Integer(n), x: kR, z: here, dz: n * here / kR - above}
                derived += [closed[L, m].xreplace(at) for L in range(m, 3)]
                computed += rows[n - m]
        agree(f"{name} at R = {sample.R}", derived, computed)
