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
# # 4. The M matrix
#
# Schwinger's identity gives $\bar K = -\pi\, \mathcal C M^{-1} \mathcal C^T$ (Eq. 13a), with
#
# $$\mathcal C_{lL} = \langle\phi_L| V_B |F_l\rangle, \qquad
# M_{L'L} = \langle\phi_{L'}| V_B - V_B G^\text{QDS} V_B |\phi_L\rangle .$$
#
# We take that from scattering theory. Here we show that the potential $V_B$ drops out of both,
# and leaves only its phase shifts.

# %%
import sympy as sp
from checks import agree, derivative, entries, on_circle, prove, refute
from IPython.display import display
from samples import DEFECTS, INSIDE, LENGTH, VOLUME, engine, matrix, rotation

from glft_ref._theory import kmatrix, sums
from glft_ref._theory.paper import PaperSteps

# %% [markdown]
# ## From a volume to a surface
#
# In one partial wave about the perturber, let $p$ be the reduced form of $\phi_L$, which feels
# $V_B$, and $a$ that of the free wave $f^0_L$. Then $p\, V_B\, a$ is a total derivative. Both
# vanish at $\xi = 0$, so the integral is $\frac12\{a, p\}$ at any radius outside the potential.
# There $p = a - b\tan\delta$, with $b$ the irregular free wave (Eq. 12). So
#
# $$\langle\phi_L| V_B |f^0_L\rangle = -\frac{\tan\delta_L}{\pi}, \qquad
# \mathcal C_{lL} = -\frac{\tan\delta_L}{\pi}\, \mathcal U_{lL} \quad (\text{Eq. 19}).$$

# %%
p, dp, a, da, b, db, V, q, tan = sp.symbols("p p' a a' b b' V_B q tan")
rules = {a: da, da: q * a, p: dp, dp: (q + 2 * V) * p}
surface = (a * dp - da * p) / 2
prove("the integrand is a total derivative", derivative(surface, rules), p * V * a)

outside = surface.subs({p: a - b * tan, dp: da - db * tan})
normalized = {db: (2 / sp.pi + da * b) / a}
prove("Eq. (19)", outside, -tan / sp.pi, normalized)

# %% [markdown]
# **A slip in the paper.** Eq. (18) has $\phi\,\partial F - \partial\phi\, F$, which is
# $\frac12\{p, a\}$: the opposite sign. Eq. (19) is right, and is what we use.

# %%
printed = ((p * da - dp * a) / 2).subs({p: a - b * tan, dp: da - db * tan})
refute("Eq. (18) as printed", printed, -tan / sp.pi, normalized)

# %% [markdown]
# ## Splitting the Green's function
#
# Since $\phi = f^0 + G_0 V_B \phi$, the part $V_B - V_B G_0 V_B$ of $M$ is the integral above.
# What remains is $\Delta G = G_0 - G^\text{QDS}$ (Eq. 20). In each $l$, and without the
# common $\pi Y Y^*$, Eq. (21) says
#
# $$-F_< G_> = -f_< w_> - \Lambda + \cot\pi\nu\, f_< f_>, \qquad \Lambda = F_< G_> - f_< g_> .$$
#
# Below, $f$ and $g$ are vectors with two independent entries. These may be two radii, or, after
# the frame transformation, the two waves $L$. An outer product then covers every pair at once.

# %%
s, c, cot = sp.symbols("s c cot")
circle = on_circle(s, c)
f, g = sp.Matrix(sp.symbols("f_0 f_1")), sp.Matrix(sp.symbols("g_0 g_1"))
w, F, G = g + cot * f, c * f - s * g, s * f + c * g
definition = F * G.T - f * g.T

prove("Eq. (21)", -F * G.T, -f * w.T - definition + cot * f * f.T)
refute("Eq. (21) with -cot πν", -F * G.T, -f * w.T - definition - cot * f * f.T)

# %% [markdown]
# ## $\Lambda$ and its removable singularity
#
# With $s = \sin\pi\mu_l$ and $c = \cos\pi\mu_l$,
#
# $$\Lambda_l = cs\,(f f^T - g g^T) - s^2 (f g^T + g f^T).$$
#
# This is symmetric, so it does not matter which radius is the smaller: $\Lambda$ has no kink.
# The paper eliminates $g$ in favour of $F$ and $f$, at the price of a factor $1/s$
# (Eq. 25). That is $0/0$ at an integer defect and loses digits near one. The form above
# is the same function, and vanishes there as it should.

# %%
Lambda = c * s * (f * f.T - g * g.T) - s**2 * (f * g.T + g * f.T)


def lambdalft(F, f, s, c):
    return -(1 + c) / s * (F * F.T + f * f.T) + (F + f) * (F + f).T / s


prove("Eq. (22b)", definition, Lambda, circle)
prove("Eq. (25)", lambdalft(F, f, s, c), Lambda, circle)
refute("Eq. (25) with 1 - cos πμ", lambdalft(F, f, s, -c), Lambda, circle)

angle = sp.Symbol("theta")
entry = lambdalft(F, f, s, c)[0, 1].subs({s: sp.sin(angle), c: sp.cos(angle)})
for integer in (0, 1):
    near = entry.subs(angle, angle + integer * sp.pi)
    start = sp.series(sp.expand(near), angle, 0, 2).removeO()
    prove(f"Λ vanishes linearly at μ = {integer}", start, angle * (f * f.T - g * g.T)[0, 1])

# %% [markdown]
# ## Putting it together
#
# Each term of $\Delta G$ is $\pi$ times a product of two waves, and each wave brings a factor
# $-\tan\delta/\pi$ times its frame transformation. So Eq. (23) is
#
# $$\pi M = -\tan\delta + \tan\delta\; X \tan\delta, \qquad
# X = \sum_l \big( \mathcal J \mathcal N^T - \mathcal U \mathcal V^T \big)
# + \cot\pi\nu \sum_l \mathcal U \mathcal U^T - \sum_l \Lambda_l ,$$
#
# where $\mathcal U$ is taken at $\mu = 0$. Neither $\mathcal J\mathcal N^T$ nor
# $\mathcal U\mathcal V^T$ is symmetric: each has a kink at $r = r'$. The antisymmetric part is the
# Wronskian, which both pairs share. So the difference is symmetric term by term, and so is $K$.

# %%
l, R = sp.symbols("l R", positive=True)
u, du, v, dv = sp.symbols("u u' v v'")


def transform(u, du):
    """The result of notebook 3 for Σ, without σ."""
    return sp.sqrt(2 * l + 1) / 2 * sp.Matrix([u / R, (du - u / R) / R])


free, coulomb = transform(a, da) * transform(b, db).T, transform(u, du) * transform(v, dv).T
both = normalized | {dv: (2 / sp.pi + du * v) / u}
prove("JN - UV is symmetric", (free - coulomb)[0, 1], (free - coulomb)[1, 0], both)
refute("JN + UV is symmetric", (free + coulomb)[0, 1], (free + coulomb)[1, 0], both)

# %% [markdown]
# ## Against the engine
#
# For $\Sigma$, with the sums cut at $l = 9$, so that two closed channels take part. $\Lambda$ and
# $X$ are compared without $\sigma$; $\mathcal C$ and $M$ both without it and as in the paper.

# %%
LAST, point = 9, INSIDE.point(0)
total_Lambda, X, rows = sp.zeros(2), sp.zeros(2), []
for n in range(LAST + 1):
    at = {l: sp.Integer(n), R: INSIDE.R}
    waves = INSIDE.free(n) + INSIDE.coulomb(n)
    J, N, U, W = (matrix(transform(*wave).xreplace(at), 1) for wave in waves)
    numbers = entries([U, W - INSIDE.cot * U, rotation(n)])
    at = dict(zip([*f, *g, s, c], numbers, strict=True))
    if n < len(DEFECTS):
        total_Lambda += Lambda.xreplace(at)
    X += J * N.T - U * W.T + INSIDE.cot * U * U.T
    rows.append(F.xreplace(at).T)
X, U = matrix(X - total_Lambda), sp.Matrix(rows)
display(X.evalf(8))

agree("sums.Lambda", total_Lambda, engine(sums.Lambda, point))
agree("sums.X", X, engine(sums.X, point, LAST))

k = INSIDE.k
sigma = sp.diag(sp.sqrt(2 * sp.pi / k), sp.sqrt(6 * sp.pi / k**3))
tangent = sp.diag(-k * LENGTH, -(k**3) * VOLUME)
C = -U * sigma * tangent / sp.pi
M = (-tangent + tangent * sigma * X * sigma * tangent) / sp.pi

steps = PaperSteps(point, LAST, LAST)
agree("the paper's C", C, engine(steps.__getitem__, "C"))
agree("the paper's M", M, engine(steps.__getitem__, "M"))
agree("kmatrix.C", C[:8, :] * sigma, engine(kmatrix.C, point, 7))
agree("kmatrix.M", sigma * M * sigma, engine(kmatrix.M, point, LAST))
