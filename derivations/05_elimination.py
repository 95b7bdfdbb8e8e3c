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
# # 5. Elimination, and the two determinants
#
# The paper goes from $\bar K$ to $\bar K^\text{phys}$ to $K$ to a determinant, with matrices of
# one row for each $l$. But the perturber scatters only a few waves, here S and P, so all of it
# can be done with $2\times2$ matrices. At the end we arrive at the Green's function method.
#
# Some identities here are in *noncommuting* symbols. They hold for matrices of any size, as long
# as the inverses exist.

# %%
from fractions import Fraction

import sympy as sp
from checks import DIGITS, agree, on_circle, prove, refute
from samples import DEFECTS, INSIDE, PROBLEM, engine, inverse, matrix, rotation

from glft_ref._molecules.dimer import Dimer
from glft_ref._theory import frame, kmatrix
from glft_ref._theory.determinant import glft_matrix
from glft_ref._theory.paper import PaperSteps
from glft_ref._theory.sums import X as engine_X
from glft_ref._theory.sums import sum_JN_minus_UV


def symmetric(name):
    a, b, c = sp.symbols(f"{name}_a {name}_b {name}_c")
    return sp.Matrix([[a, b], [b, c]])


def vector(name):
    return sp.Matrix(sp.symbols(f"{name}_0 {name}_1"))


def inv(square):
    return square.adjugate() / square.det()


# %% [markdown]
# ## $\bar K$ has rank two
#
# With $\mathcal C$ and $M$ from notebook 4, the factors $\tan\delta$ cancel:
#
# $$\bar K = \mathcal U B^{-1} \mathcal U^T, \qquad B = \cot\delta - X .$$

# %%
tangent, X = sp.diag(*sp.symbols("tan_S tan_P")), symmetric("X")
M = (-tangent + tangent * X * tangent) / sp.pi
kernel = -sp.pi * (tangent / sp.pi) * inv(M) * (tangent / sp.pi)
prove("Eq. (13a)", kernel, inv(inv(tangent) - X))
refute("cot δ + X", kernel, inv(inv(tangent) + X))

# %% [markdown]
# ## Closed channels
#
# In one channel the wave is $F a - G\,(\bar K a)$. Write $F$ and $G$ in terms of $f$, which grows,
# and $w$, which decays. The coefficient of $f$ must vanish, and that is
#
# $$\big[\tan\pi(\nu+\mu_l) + \bar K\big]\, a = 0 .$$
#
# Solving this in the closed channels gives Eq. (26). Its $\tan\pi\nu$ is right only if they
# have no defect. The engine refuses a defect in a closed channel.

# %%
s, c, s_nu, c_nu = sp.symbols("s c s_nu c_nu")
circles = on_circle(s, c) | on_circle(s_nu, c_nu)
cot = c_nu / s_nu
s_sum, c_sum = s_nu * c + c_nu * s, c_nu * c - s_nu * s  # Of π(ν + μ).

f, w, K = sp.symbols("f w K")
g = w - cot * f
growing = sp.diff((c * f - s * g) - (s * f + c * g) * K, f)
prove("the growing part", growing, c_sum / s_nu * (s_sum / c_sum + K))
refute("tan πν in a channel with a defect", growing, c_sum / s_nu * (s_nu / c_nu + K))

# %% [markdown]
# Eq. (26) needs $[\tan\pi\nu + \bar K_{cc}]^{-1}\, \mathcal U_c$. With the $2\times2$ matrix
# $\Gamma = \mathcal U_c^T \mathcal U_c$ and $t = \tan\pi\nu$, that is
# $\mathcal U_c (tB + \Gamma)^{-1} B$, however many channels are closed. What is left between
# $\mathcal U_o$ and $\mathcal U_o^T$ is Woodbury's identity:
#
# $$\bar K^\text{phys} = \mathcal U_o \Big[ B + \cot\pi\nu \sum_{l\ \text{closed}}
# \mathcal U_l \mathcal U_l^T \Big]^{-1} \mathcal U_o^T .$$
#
# One channel adds a matrix of rank one. Their sum, like $\bar K_{cc}$, has rank two for $\Sigma$,
# not one as the paper says.

# %%
t = sp.Symbol("t")
U, UT, B = sp.symbols("U U^T B", commutative=False)
prove("the inverse passes through U", (t + U * B**-1 * UT) * U, U * B**-1 * (t * B + UT * U))

B, Gamma = symmetric("B"), symmetric("Gamma")
physical = inv(B) - inv(B) * Gamma * inv(t * B + Gamma)
prove("Eq. (26) in low-rank form", physical, inv(B + Gamma / t))
refute("closed channels subtracted", physical, inv(B - Gamma / t))

two = sp.Matrix([vector("u").T, vector("v").T])
prove("two closed channels have rank two", (two * inv(B) * two.T).det(), two.det() ** 2 / B.det())

# %% [markdown]
# ## From $\bar K$ to $K$, and to the determinant
#
# $F - G\bar K = f\,(c - s\bar K) - g\,(s + c\bar K)$, where $s = \sin\pi\mu$ and
# $c = \cos\pi\mu$ are diagonal. Dividing by the first bracket gives $f - gK$ with the $K$ of
# Eq. (28). Multiplying Eq. (5) by the same bracket gives the condition of the last
# section again, now in the open channels:
#
# $$(1 + \cot\pi\nu\, K)(c - s\bar K) = \frac{\cos\pi(\nu+\mu)}{\sin\pi\nu}
# \big[\tan\pi(\nu+\mu) + \bar K\big].$$

# %%
fm, gm, sm, cm, K_bar, D = sp.symbols("f g s c Kbar D", commutative=False)
wave = (fm * cm - gm * sm) - (fm * sm + gm * cm) * K_bar
prove("Eq. (28)", wave, fm * (cm - sm * K_bar) - gm * (sm + cm * K_bar))
refute("Eq. (28) with cos + sin K̄", wave, fm * (cm + sm * K_bar) - gm * (sm + cm * K_bar))

cleared = sp.expand((1 + cot * (sm + cm * K_bar) * D**-1) * D).subs(D, cm - sm * K_bar)
prove(
    "Eq. (5) in K̄",
    s_nu * cleared,
    s_nu * cm + c_nu * sm + (c_nu * cm - s_nu * sm) * K_bar,
)

# %% [markdown]
# So the condition is $\det[T + \mathcal U B^{-1} \mathcal U^T] = 0$ over all channels, open or
# closed, with $T = \tan\pi(\nu+\mu)$. Reduce one block matrix to triangular form in two ways:
#
# $$\begin{pmatrix} T & -\mathcal U \\ \mathcal U^T & B \end{pmatrix}
# \begin{pmatrix} 1 & 0 \\ -B^{-1} \mathcal U^T & 1 \end{pmatrix}, \qquad
# \begin{pmatrix} T & -\mathcal U \\ \mathcal U^T & B \end{pmatrix}
# \begin{pmatrix} 1 & T^{-1} \mathcal U \\ 0 & 1 \end{pmatrix}.$$
#
# Their determinants agree, so
# $\det B \det[T + \bar K] = \det T \det[B + \mathcal U^T T^{-1}\mathcal U]$.
# The last factor is the $2\times2$ determinant of `determinant.glft_matrix`:
#
# $$\det[\cot\delta + A] = 0, \qquad
# A = -X + \sum_l \cot\pi(\nu+\mu_l)\; \mathcal U_l \mathcal U_l^T .$$

# %%
T, B = sp.symbols("T B", commutative=False)
block = sp.Matrix([[T, -U], [UT, B]])
prove(
    "clearing with B",
    block * sp.Matrix([[1, 0], [-(B**-1) * UT, 1]]),
    [T + U * B**-1 * UT, -U, 0, B],
)
prove(
    "clearing with T", block * sp.Matrix([[1, T**-1 * U], [0, 1]]), [T, 0, UT, B + UT * T**-1 * U]
)

# %% [markdown]
# ## It is the Green's function
#
# Now let every channel be eliminated that is in the sums of $X$. In each $l$ the terms with
# $\cot\pi\nu$, with $\Lambda$ and with $\cot\pi(\nu+\mu)$ combine, and only $w$ survives:
#
# $$A = \mathcal G = -\sum_l \big( \mathcal J \mathcal N^T - \mathcal U \mathcal V^T \big)
# - \sum_l \frac{\sin\pi\mu_l\, \sin\pi\nu}{\sin\pi(\nu+\mu_l)}\; \mathcal V_l \mathcal V_l^T .$$
#
# The first sum is the Coulomb Green's function minus the free one (notebook 6). The second turns
# its $f w$ into $F w/\{F, w\}$, up to the constant $2/\pi$, which is the Green's function of the
# atom. So Eq. (5) and the Green's function method have the same roots.

# %%
f, w = vector("f"), vector("w")
g = w - cot * f
F = c * f - s * g
Lambda = c * s * (f * f.T - g * g.T) - s**2 * (f * g.T + g * f.T)
combined = Lambda - cot * f * f.T + c_sum / s_sum * F * F.T
defect_term = -s * s_nu / s_sum * w * w.T

prove("the GLFT matrix is the Green's function", combined, defect_term, circles)
refute("the same with -Λ", combined - 2 * Lambda, defect_term, circles)
# F = (s_sum/s_nu) f - s w, so {F, w} is s_sum/s_nu times {f, w}.
prove("the atom's Green's function", f * w.T + defect_term, F * w.T * s_nu / s_sum)

# %% [markdown]
# ## Against the engine
#
# First the paper's route as printed, with full complex matrices, from the $\mathcal C$ and $M$ of
# notebook 4. There are eight open channels and three closed ones; the sums stop at $l = 12$.

# %%
OPEN, LAST, L_MAX = 8, 10, 12
point = INSIDE.point(0)
steps = PaperSteps(point, LAST, L_MAX)
C, M = (matrix(engine(steps.__getitem__, name)) for name in "CM")
K_bar = matrix(-sp.pi * C * inverse(M) * C.T, LAST + 1)
agree("the paper's K_bar", K_bar, engine(steps.__getitem__, "K_bar"))
agree("kmatrix.K_bar", K_bar[:OPEN, :OPEN], engine(kmatrix.K_bar, point, OPEN - 1, L_MAX))

o, closed = slice(OPEN), slice(OPEN, None)
middle = inverse(sp.eye(LAST + 1 - OPEN) / INSIDE.cot + K_bar[closed, closed])
physical = matrix(K_bar[o, o] - K_bar[o, closed] * middle * K_bar[closed, o], OPEN)
engine_physical = engine(kmatrix.K_bar_phys, point, OPEN, LAST + 1 - OPEN, L_MAX)
agree("kmatrix.K_bar_phys", physical, engine_physical)

sines, cosines = (sp.diag(*x) for x in zip(*map(rotation, range(OPEN)), strict=True))
K = (sines + cosines * physical) * inverse(cosines - sines * physical)
agree("kmatrix.K", K, engine(kmatrix.K, point, engine_physical))

# %% [markdown]
# Then the two matrices in $L$: that of the GLFT, and the Green's function, whose roots notebook 10
# counts.


# %%
def sine(x):
    return sp.sin(sp.pi * x, evaluate=False).evalf(DIGITS)


A = -matrix(engine(engine_X, point, L_MAX))
for l in range(LAST + 1):
    s_l, c_l = rotation(l)
    row = matrix(engine(frame.U, point, [l]), 1) * (sp.I if point.imaginary[l] else 1)
    A += (c_sum / s_sum).subs({s: s_l, c: c_l, s_nu: 1, c_nu: INSIDE.cot}) * row * row.T
agree("glft_matrix, truncated", A, engine(glft_matrix, point, LAST, L_MAX))

nu, mus = INSIDE.nu, [sp.Rational(mu) for mu in DEFECTS]
for m in (0, 1):
    point = INSIDE.point(m)
    green = -matrix(engine(sum_JN_minus_UV, point, None), 2 - m)
    for l in range(m, len(mus)):
        V = matrix(engine(frame.V, point, [l]), 1)
        green -= sine(mus[l]) * sine(nu) / sine(nu + mus[l]) * V * V.T
    agree(f"glft_matrix in the limit, m = {m}", green, engine(glft_matrix, point, None, None))
    dimer = engine(Dimer, PROBLEM, (Fraction(7), Fraction(8)), Fraction(INSIDE.R.p), m)
    agree(f"Dimer.green, m = {m}", green, engine(dimer.green, point.nu))
