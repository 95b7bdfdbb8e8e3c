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
# # 1. Wronskians and ladders
#
# The GLFT turns every volume integral into a Wronskian, so the normalization of each pair of
# radial functions ends up in the K matrix. This notebook fixes them all. Units are atomic.
#
# We work with reduced functions $u = r f$. With $Z = 1$ for the Coulomb problem and $Z = 0$ for
# a free electron,
#
# $$u'' = \Big[\frac{l(l+1)}{r^2} - \frac{2Z}{r} - 2\epsilon\Big] u .$$
#
# Write $\{u, v\} = u v' - u' v$. The paper's $\{f, g\} = 2/\pi r^2$ is $\{u, v\} = 2/\pi$.
#
# **How to read the checks.** `prove` asserts that the difference of two sides is exactly zero,
# and that it is not zero once a sign is flipped. `refute` asserts that a deliberate mistake is
# caught. `agree` compares numbers, usually with the engine, and is no proof.

# %%
import sympy as sp
from checks import agree, derivative, on_circle, prove, refute
from samples import INSIDE, OUTSIDE, engine, rotation, whittaker

from glft_ref._special.ladder import Ladder
from glft_ref._theory import radial
from glft_ref._theory.paper import PaperSteps

r, k, nu = sp.symbols("r k nu", positive=True)
l = sp.Symbol("l", integer=True, positive=True)
Z, eps, u, du, v, dv = sp.symbols("Z epsilon u u' v v'")


def barrier(l):
    return l * (l + 1) / r**2 - 2 * Z / r - 2 * eps


def d_dr(expression, l, order=1):
    """The derivative, if u and v solve the radial equation of this l."""
    rules = {r: 1, u: du, du: barrier(l) * u, v: dv, dv: barrier(l) * v}
    return derivative(expression, rules, order)


def wronskian(a, b):
    return a[0] * b[1] - a[1] * b[0]


prove("the Wronskian does not depend on r", d_dr(u * dv, l), d_dr(du * v, l))

# %% [markdown]
# ## The ladder in $l$
#
# With $s_l = l/r - Z/l$ and $N_l^2 = Z^2/l^2 + 2\epsilon$,
#
# $$N_l u_l = s_l u_{l-1} - u_{l-1}', \qquad N_l u_{l-1} = s_l u_l + u_l' .$$
#
# $N_l$ is imaginary for $l > \nu$, so the engine leaves it out. One step up and one step down
# then multiply a function by $N_l^2$, and one step multiplies a Wronskian by $N_l^2$. With $N_l$
# put back, **the Wronskian is the same for every $l$**, and we need it only at $l = 0$.

# %%
s, N2 = l / r - Z / l, Z**2 / l**2 + 2 * eps


def ascend(u, du):
    above = s * u - du
    return above, N2 * u - s * above


def descend(u, du):
    below = s * u + du
    return below, s * below - N2 * u


up, down = ascend(u, du), descend(u, du)
prove(
    "a step up solves the equation of l", [d_dr(x, l - 1) for x in up], [up[1], barrier(l) * up[0]]
)
prove(
    "a step down solves that of l - 1",
    [d_dr(x, l) for x in down],
    [down[1], barrier(l - 1) * down[0]],
)
prove("up, then down", descend(*up), [N2 * u, N2 * du])
prove("the Wronskian after a step", wronskian(up, ascend(v, dv)), N2 * wronskian((u, du), (v, dv)))

wrong = (l / r + Z / l) * u - du
refute("a ladder with the sign of Z flipped", d_dr(wrong, l - 1, 2), barrier(l) * wrong)

# %% [markdown]
# ## The free pair
#
# $f^0_l = \sqrt{2k/\pi}\, j_l(kr)$ and $g^0_l = \sqrt{2k/\pi}\, n_l(kr)$, with
# $n_0(x) = -\cos x / x$. Both obey the ladder with $Z = 0$ and $N_l = k$.


# %%
def free(z, l):
    reduced = sp.sqrt(2 * k / sp.pi) * r * z(l, k * r)
    return reduced, reduced.diff(r)


for z in (sp.jn, sp.yn):
    prove(f"the ladder holds for {z}", descend(*free(z, l))[0], k * free(z, l - 1)[0], {Z: 0})

lowest = ([sp.expand_func(x) for x in free(z, 0)] for z in (sp.jn, sp.yn))
prove("{f0, g0} at l = 0", wronskian(*lowest), 2 / sp.pi, by=sp.simplify)

# %% [markdown]
# ## The Coulomb pairs
#
# At $\epsilon = -1/2\nu^2$, with Whittaker's $M$ and $W$ of indices $\nu$ and $l + 1/2$ at
# $t = 2r/\nu$,
#
# $$r f_l^c = A_l M, \quad r w_l^c = B_l W, \qquad
# A_l = \frac{1}{(2l+1)!} \sqrt{\frac{\nu\, \Gamma(\nu+l+1)}{\Gamma(\nu-l)}}, \quad
# B_l = -\frac{\nu\, \Gamma(l+1-\nu)}{\pi\, (2l+1)!\, A_l} .$$
#
# We take two standard facts as given. As $t \to 0$, $M \to t^{l+1}$ and
# $W \to t^{-l}\, (2l)!/\Gamma(l+1-\nu)$, and these limits may be differentiated. (At $l = 0$ the
# derivative of $W$ has a logarithm, which the factor $M$ removes.) The Wronskian is constant, so
# these leading terms give it. They also show that this normalization is the one that the ladder
# generates: a solution is fixed by being regular, or decaying, and by one coefficient.

# %%
t = 2 * r / nu
A = sp.sqrt(nu * sp.gamma(nu + l + 1) / sp.gamma(nu - l)) / sp.gamma(2 * l + 2)
B = -nu * sp.gamma(l + 1 - nu) / (sp.pi * sp.gamma(2 * l + 2) * A)
f_start = A * t ** (l + 1)
w_start = B * sp.gamma(2 * l + 1) / sp.gamma(l + 1 - nu) / t**l
coulomb = {Z: 1, eps: -1 / (2 * nu**2)}

starts = [(x, x.diff(r)) for x in (f_start, w_start)]
prove("{f, w}", wronskian(*starts), 2 / sp.pi, by=lambda x: sp.gammasimp(sp.simplify(x)))

# Near the origin a step down multiplies r^(l+1) by (2l+1)/r, and a step up r^(1-l) by (2l-1)/r.
f_ratio = (2 * l + 1) / r * f_start / f_start.subs(l, l - 1)
w_ratio = (2 * l - 1) / r * w_start.subs(l, l - 1) / w_start
prove("f and w follow the ladder", [f_ratio**2, w_ratio**2], [N2, N2], coulomb, by=sp.simplify)

# %% [markdown]
# The last check is on squares, because the sign of an imaginary normalization is a convention.
# We take $+i$ for $f$, and so $-i$ for $w$.
#
# The irregular function is $g^c = w^c - \cot\pi\nu\, f^c$, and the defect-shifted pair
# (Eqs. 6a and 6b) is a rotation of $(f^c, g^c)$ by $\pi\mu_l$.
# Neither step changes the Wronskian.

# %%
cot, sine, cosine = sp.symbols("cot s c")
f, w = sp.Matrix([u, du]), sp.Matrix([v, dv])
g = w - cot * f
F, G = cosine * f - sine * g, sine * f + cosine * g
circle = on_circle(sine, cosine)

prove("{f, g} = {f, w}", wronskian(f, g), wronskian(f, w))
prove("{F, G} = {f, w}", wronskian(F, G), wronskian(f, w), circle)
refute("F with + g sin πμ", wronskian(cosine * f + sine * g, G), wronskian(f, w), circle)

# %% [markdown]
# ## Matching to free waves
#
# Eq. (14) replaces $F$ near the perturber by a free wave. In reduced functions its factor
# $\pi R^2/2$ is $\pi/2$:
#
# $$F \approx \tfrac{\pi}{2} \big[ f^0 \{F, g^0\}_R - g^0 \{F, f^0\}_R \big] .$$
#
# This is the free wave with the value and the slope of $F$ at $R$. Notebook 3 asks how good it is.

# %%
a, da, b, db = sp.symbols("f_0 f_0' g_0 g_0'")
f0, g0 = sp.Matrix([a, da]), sp.Matrix([b, db])
normalized = {db: (2 / sp.pi + da * b) / a}
first, second = sp.pi / 2 * f0 * wronskian(F, g0), sp.pi / 2 * g0 * wronskian(F, f0)

prove("Eq. (14) keeps value and slope", first - second, F, normalized)
refute("Eq. (14) with a plus", first + second, F, normalized)

# %% [markdown]
# ## Against the engine
#
# The numbers on our side are mpmath's Whittaker and Bessel functions, normalized as above. The
# engine uses the ladders. At $\nu = 7.4$ the channels from $l = 8$ are closed, and the
# normalization is imaginary at $l = 8$ and real at $l = 9$. At the second point $k$ is imaginary.

# %%
for sample in (INSIDE, OUTSIDE):
    point, ls = sample.point(0), (0, 2, 8, 9)
    steps, derived, computed = PaperSteps(point, 9, None), [], []
    for n in ls:
        regular, decaying = sample.coulomb(n)
        at = dict(zip((u, du, v, dv, sine, cosine), regular + decaying + rotation(n), strict=True))
        at[cot] = sample.cot
        for name, (x, dx) in zip("fwgFG", (f, w, g, F, G), strict=True):
            derived += [y.xreplace(at) / sample.R for y in (x, dx - x / sample.R)]
            computed += engine(steps.__getitem__, name)[n]
    agree(f"f, w, g, F, G at R = {sample.R}", derived, computed)

    scales = [(n, sample.k ** (n + sp.S.Half)) for n in ls]
    agree(
        f"f_0, g_0 at R = {sample.R}",
        [[sp.Matrix(sample.free(n)[0]) / x, sp.Matrix(sample.free(n)[1]) * x] for n, x in scales],
        [[engine(function, point, n) for function in (radial.f_0, radial.g_0)] for n in ls],
    )

# %%
point = INSIDE.point(0)
rungs = engine(lambda: Ladder(3, point.R, 2 * point.energy, 1).ascend(*point.w0))
pair = INSIDE.coulomb(0)[1]
for n in (1, 2, 3):
    pair = [x.subs(coulomb).subs({l: n, r: INSIDE.R, nu: INSIDE.nu}) for x in ascend(*pair)]
agree("Ladder.ascend", pair, rungs[3])

at = {l: 9, nu: INSIDE.nu}
(M, _), (W, _) = whittaker(INSIDE.nu, 9, INSIDE.R)
agree(
    "f_c and w_c from A and B",
    [A * M, B * W],
    [engine(x, point, 9)[0] for x in (radial.f_c, radial.w_c)],
    at,
)
