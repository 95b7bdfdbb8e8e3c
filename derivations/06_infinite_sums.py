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
# # 6. The infinite sums
#
# $X$ holds two sums over all $l$: $\sum (\mathcal J\mathcal N^T - \mathcal U\mathcal V^T)$ and
# $\sum \mathcal U\mathcal U^T$. The first converges too slowly to be summed. We find closed forms
# for both in two independent ways: from the Coulomb Green's function, and by telescoping. The
# second way also gives the error of cutting a sum off.
#
# As in the engine, the factors $\sigma_L$ of notebook 3 are left out. There are four elements:
# SS, SP and PP for $\Sigma$, and one for $\Pi$. Notebook 9 adds those with a D wave.

# %%
import sympy as sp
from checks import agree, derivative, prove, refute
from IPython.display import display
from samples import INSIDE, OUTSIDE, engine, four_elements, whittaker

from glft_ref._theory import sums

r, rho, nu = sp.symbols("r rho nu", positive=True)
l = sp.Symbol("l", integer=True, nonnegative=True)
Z, eps, k2, u, du, v, dv = sp.symbols("Z epsilon k^2 u u' v v'")

# %% [markdown]
# ## The Hostler-Pratt function
#
# Let $u$ and $v$ be reduced Coulomb functions of $l = 0$, and $\rho = |\mathbf r - \mathbf r'|$.
# Hostler and Pratt found that the whole Green's function $(\epsilon - H)^{-1}$ follows from them:
#
# $$G(\mathbf r, \mathbf r') = -\frac{u(b)\, v'(a) - u'(b)\, v(a)}{4\rho}, \qquad
# a, b = \frac{r + r' \pm \rho}{2}, \qquad u = r f^c_0, \quad v = r w^c_0 .$$
#
# We check that it solves the Schrödinger equation for $\mathbf r \ne \mathbf r'$, in the
# coordinates $r$ and $\rho$. As $\rho \to 0$ the numerator becomes the Wronskian $2/\pi$, so
# $G \to -1/2\pi\rho$, the right source. And it decays at large $r$, because $v$ does.

# %%
r_prime = sp.Symbol("r'", positive=True)
a, b = (r + r_prime + rho) / 2, (r + r_prime - rho) / 2


def moving(variable):
    """The rules for a partial derivative, with u taken at b and v at a."""
    da, db = a.diff(variable), b.diff(variable)
    at_b = {u: du * db, du: -(2 / b + 2 * eps) * u * db}
    return {variable: 1, v: dv * da, dv: -(2 / a + 2 * eps) * v * da} | at_b


def laplacian(G):
    by_r, by_rho = moving(r), moving(rho)
    G_r, G_rho = derivative(G, by_r), derivative(G, by_rho)
    cross = (r**2 + rho**2 - r_prime**2) / (r * rho) * derivative(G_r, by_rho)
    radial = derivative(G_r, by_r) + 2 * G_r / r
    return radial + derivative(G_rho, by_rho) + 2 * G_rho / rho + cross


G = -(u * dv - du * v) / (4 * rho)
prove("G solves the Schrödinger equation", -laplacian(G) / 2, (eps + 1 / r) * G)
wrong = -(u * dv + du * v) / (4 * rho)
refute("G with a plus", -laplacian(wrong) / 2, (eps + 1 / r) * wrong)

# %% [markdown]
# ## Its regular part
#
# Expand in $\rho$ about the mean radius $\bar r = (r + r')/2$:
#
# $$G = -\frac{1}{2\pi\rho} + g_0(\bar r) + \frac{k^2(\bar r)}{4\pi}\rho + g_2(\bar r)\,\rho^2
# + \dots$$
#
# The free function $G_0 = -\cos k\rho / 2\pi\rho$ has only odd powers. It cancels the pole, and
# the linear term too except for $[k^2(\bar r) - k^2(R)]\,\rho/4\pi$. That rest adds nothing to the
# value or to the derivatives below, provided that the points meet with $\bar r = R$. The sum over
# $l$ takes the limit in just that way, with $r = r' = R$.
#
# So the regular part is $g_0 + g_2 \rho^2$. We need its value at the perturber, and its derivatives
# $\partial_z$, $\partial_z\partial_{z'}$ and $\partial_x\partial_{x'}$.

# %%
along_r = {r: 1, u: du, du: -k2 * u, v: dv, dv: -k2 * v, k2: -2 / r**2}


def shifted(y, step):
    return sum(derivative(y, along_r, n) * step**n / sp.factorial(n) for n in range(4))


numerator = shifted(u, -rho / 2) * shifted(dv, rho / 2) - shifted(du, -rho / 2) * shifted(
    v, rho / 2
)
pole, g0, g1, g2 = (sp.expand(-numerator / 4).coeff(rho, n) for n in range(4))
normalized = {dv: (2 / sp.pi + du * v) / u}
prove("the odd terms are those of G₀", [pole, g1], [-1 / (2 * sp.pi), k2 / (4 * sp.pi)], normalized)

x, z, x_prime, z_prime = coordinates = sp.symbols("x z x' z'")
offset = (sp.sqrt(x**2 + (r + z) ** 2) + sp.sqrt(x_prime**2 + (r + z_prime) ** 2)) / 2 - r
smooth = shifted(g0, offset) + g2 * ((x - x_prime) ** 2 + (z - z_prime) ** 2)
derivatives = smooth, smooth.diff(z), smooth.diff(z, z_prime), smooth.diff(x, x_prime)
regular = sp.Matrix(derivatives).subs(dict.fromkeys(coordinates, 0))

# %% [markdown]
# The result is `Site.hostler_pratt`. With $P = uv$ and $S = u'v + uv'$ at $r = R$,
#
# $$G = \frac{u'v' + k^2 P}{4}, \quad G_z = -\frac{P}{4R^2}, \quad
# G_{xx} = \frac13 \Big[ k^2 G - \frac{S}{8R^2} - \frac{P}{4R^3} \Big], \quad
# G_{zz} = G_{xx} - \frac{S}{8R^2} + \frac{P}{4R^3} .$$

# %%
P, S = u * v, du * v + u * dv
value = (du * dv + k2 * P) / 4
odd, even = S / (8 * r**2), P / (4 * r**3)
transverse = (k2 * value - odd - even) / 3
hostler_pratt = sp.Matrix([value, -P / (4 * r**2), transverse - odd + even, transverse])

prove("the closed forms", regular, hostler_pratt)
refute("G_zz with the last sign flipped", regular[2], transverse - odd - even)

# %% [markdown]
# The same in Whittaker's functions of $t = 2R/\nu$, as the Green's function literature has it.
# Here $u = \nu M$ and $v = 2cW$, with $c = -\Gamma(1-\nu)/2\pi$ (notebook 1). Let
# $q = 1/4 - \nu/t$, and now $P = WM$, $S = W'M + WM'$ and $D = W'M'$, with primes for $d/dt$:
#
# $$G = \frac{2c}{\nu}(D - qP), \qquad G_z = -\frac{2c}{\nu^2}\, q'P,$$
#
# $$G_{xx} = -\frac{2c}{3\nu^3}\,(q'S + 4qD - 4q^2P - q''P), \qquad
# G_{zz} = G_{xx} - \frac{2c}{\nu^3}\,(q''P + q'S).$$
#
# For $\sum \mathcal U\mathcal U^T$, where $v = u$, replace $W$ by $M$ and $c$ by $\nu/2$.

# %%
t, c, M, dM, W, dW = sp.symbols("t c M M' W W'")
q = sp.Rational(1, 4) - nu / t
q1, q2 = q.diff(t), q.diff(t, 2)
Pt, St, Dt = W * M, dW * M + W * dM, dW * dM
G_xx = -2 * c * (q1 * St + 4 * q * Dt - 4 * q**2 * Pt - q2 * Pt) / (3 * nu**3)
G_zz = G_xx - 2 * c * (q2 * Pt + q1 * St) / nu**3
in_t = sp.Matrix([2 * c * (Dt - q * Pt) / nu, -2 * c * q1 * Pt / nu**2, G_zz, G_xx])

change = {u: nu * M, du: 2 * dM, v: 2 * c * W, dv: 4 * c * dW / nu}
change |= {r: nu * t / 2, k2: 4 / (nu * t) - 1 / nu**2}
prove("the forms in t", hostler_pratt, in_t, change)

# %% [markdown]
# The defects add $-\pi \frac{\sin\pi\mu \sin\pi\nu}{\sin\pi(\nu+\mu)}\, w^c_l w^c_l\, YY^*$ to $G$
# (notebook 5). In terms of $W$ that is
#
# $$-\frac{\pi \sin\pi\mu_l}{\sin\pi\nu\, \sin\pi(\nu+\mu_l)}\;
# \frac{\nu\, W(r)\, W(r')}{\Gamma(\nu+l+1)\, \Gamma(\nu-l)\, r r'}\; Y_{lm} Y^*_{lm},$$
#
# by the reflection formula of $\Gamma$, applied to the $B_l^2$ of notebook 1.

# %%
y = sp.Symbol("y")  # Stands for ν - l, so that sin²πy = sin²πν.
B2 = nu * sp.gamma(1 - y) ** 2 * sp.gamma(y) / (sp.pi**2 * sp.gamma(nu + l + 1))
reflected = nu / (sp.gamma(nu + l + 1) * sp.gamma(y) * sp.sin(sp.pi * y) ** 2)
prove("the normalization of w²", sp.gammasimp(B2 / reflected), 1)

# %% [markdown]
# ## The sums telescope
#
# This part does not use the Green's function. By notebook 3, the term $l$ of each sum is a
# product of the values and gradients of two radial functions $u_l$ and $v_l$. The ladder of
# notebook 1 makes it a difference, $T_l - T_{l+1}$, where $T_l$ is bilinear in $u_l$ and $v_l$
# too. For SS,
#
# $$\frac{2l+1}{4}\, \frac{u_l v_l}{R^2} = T_l - T_{l+1}, \qquad
# T_l = \frac14 \Big[ u_l' v_l' + \Big(k^2 - \frac{l^2}{R^2}\Big) u_l v_l \Big].$$
#
# The other three were found by undetermined coefficients. They hold for every $l$, for any two
# solutions, and for both charges $Z$. For $Z = 1$, $T_0$ is the closed form above.

# %%
term = (
    (2 * l + 1)
    / (4 * r**2)
    * sp.Matrix([P, S / 2 - P / r, (du - u / r) * (dv - v / r), l * (l + 1) * P / (2 * r**2)])
)
L2, D = l * (l + 1), du * dv
T_ss = (D + (k2 - l**2 / r**2) * P) / 4
T_sp = (l * S + 2 * (l**2 / r - Z) * P) / (8 * r**2)
T_pp = (k2 - l * (l - 2) / r**2) * D + (l * (2 * l - 1) / r - 2 * Z) * S / r**2
T_pp += (k2**2 - 2 * L2 * k2 / r**2 + 2 * Z / r**3 + l**2 * (l**2 + 2 * l - 2) / r**4) * P
T_pi = (2 * k2 + L2 / r**2) * D + (L2 / r - Z) * S / r**2
T_pi += (2 * k2**2 - L2 * k2 / r**2 - 2 * Z / r**3 - l * L2 * (l - 2) / r**4) * P
T = sp.Matrix([T_ss, T_sp, T_pp / 12, T_pi / 24])

s, N2 = (l + 1) / r - Z / (l + 1), Z**2 / (l + 1) ** 2 + k2 - 2 * Z / r
step = {l: l + 1}
for y, dy in ((u, du), (v, dv)):
    step |= {y: s * y - dy, dy: N2 * y - s * (s * y - dy)}
following = T.xreplace(step) / N2

prove("all four sums telescope", T - following, term)
refute("T_l + T_(l+1)", T + following, term)
prove("T₀ is the Hostler-Pratt form", T.subs({l: 0, Z: 1}), hostler_pratt)

# %% [markdown]
# For $u = v = f^c$, $T_l$ falls factorially, so $\sum \mathcal U\mathcal U^T = T_0(f, f)$.
#
# For the free pair $T_0 = 0$, because $u'v' + k^2 uv = 0$ for a sine and a cosine. So, exactly,
#
# $$\sum_{l' < l} \big( \mathcal J\mathcal N^T - \mathcal U\mathcal V^T \big)
# = -T_0(f, w) - \big[ T_l(f^0, g^0) - T_l(f, w) \big].$$
#
# The bracket is the tail: what a sum that stops at $l_\max = l - 1$ leaves out.

# %%
k = sp.Symbol("k", positive=True)
waves = {u: sp.sin(k * r), du: k * sp.cos(k * r), v: -sp.cos(k * r), dv: k * sp.sin(k * r)}
multiples = sp.Matrix([3, 0, k2, k2]) / 12
prove("T₀ for Z = 0", T.subs({l: 0, Z: 0}), (D + k2 * P) * multiples)
prove("it vanishes for the free pair", D, -(k**2) * P, waves)

# %% [markdown]
# ## The tails
#
# At large $l$ the point $R$ lies deep under the centrifugal barrier. There $Y = r u'/u$ has an
# asymptotic series in $h = 1/l$, from the Riccati equation
#
# $$r Y' + Y^2 - Y = l(l+1) - 2Zr - 2\epsilon r^2 .$$
#
# It starts with $+l$ for the regular function and $-l$ for the irregular one. The Wronskian then
# gives their product, $uv = 2r/\pi(Y_- - Y_+)$, and so all of $T_l$. **The series is formal**: its
# coefficients are exact, but we do not bound its remainder. Numbers confirm it below.

# %%
h, ORDER = sp.Symbol("h"), 6


def riccati(sign):
    """The coefficients of hY, as a polynomial in h."""
    source = {1: 1, 2: -2 * Z * r - 2 * eps * r**2}
    y = [sp.Integer(sign)]
    for n in range(1, ORDER + 1):
        known = r * y[-1].diff(r) - y[-1] + sum(y[i] * y[n - i] for i in range(1, n))
        y.append(sp.expand((source.get(n, 0) - known) / (2 * sign)))
    return sp.Poly(sum(x * h**n for n, x in enumerate(y)).subs(eps, k2 / 2 - Z / r), h)


def asymptotic(element, plus, minus):
    """h³ T_l as a numerator and a denominator."""
    bilinear = sp.Poly(sp.expand(h**4 * element.subs({l: 1 / h, du: du / h, dv: dv / h})), du, dv)
    numerator = sum(
        sp.Poly(x.subs({u: 1, v: 1}) / r ** (i + j), h) * plus**i * minus**j
        for (i, j), x in bilinear.terms()
    )
    return numerator * (2 * r / sp.pi), minus - plus


# %% [markdown]
# Each $T_l$ grows with $l$, but the free one and the Coulomb one grow alike. With
# $l = l_\max + 1$, their difference starts as
#
# $$\text{SS:}\ -\frac{1}{8\pi l^3}, \qquad \text{SP:}\ -\frac{1}{4\pi R\, l}, \qquad
# \text{PP:}\ -\frac{1}{8\pi R^2\, l}, \qquad \Pi\text{:}\ -\frac{3}{16\pi R^2\, l} .$$
#
# So the sum converges, to $-T_0(f, w)$: minus the regular part of the Green's function, as
# notebook 5 needs. But three of the four elements gain only one digit for ten times the work.

# %%
leading = -sp.Matrix([h**3 / 8, h / (4 * r), h / (8 * r**2), 3 * h / (16 * r**2)]) / sp.pi
plus, minus = riccati(1), riccati(-1)


def through(expression, order):
    return [sp.expand(expression).coeff(h, n) for n in range(order + 1)]


for name, y in (("regular", plus.as_expr()), ("irregular", minus.as_expr())):
    left = h * r * derivative(y, {r: 1, k2: -2 * Z / r**2}) + y**2 - h * y
    prove(f"the {name} series", through(left, ORDER), through(1 + h - h**2 * r**2 * k2, ORDER))

for name, element, tail in zip(("SS", "SP", "PP", "Π"), T, leading, strict=True):
    fraction = [part.as_expr() for part in asymptotic(element, plus, minus)]
    (n0, d0), (n1, d1) = ([part.subs(Z, charge) for part in fraction] for charge in (0, 1))
    order = 3 + sp.degree(tail, h)
    difference = through(n0 * d1 - n1 * d0, order)
    prove(f"the tail of {name}", difference, through(h**3 * tail * d0 * d1, order))

# %% [markdown]
# ## Against the engine
#
# The closed forms, from both notations, and the exact tail after $l_\max = 9$.


# %%
def elements(function, sample, *arguments, top=12):
    """SS, SP, PP and Π from a function of the engine."""
    return four_elements(*(engine(function, sample.point(m, top), *arguments) for m in (0, 1)))


def tail_from(sample, degree, first, second, charge):
    at = dict(zip((u, du, v, dv), first + second, strict=True))
    return T.subs({l: degree, Z: charge}).xreplace(at | {r: sample.R, k2: sample.k**2})


def closed_form(point):
    return point.site.hostler_pratt(point.f0, point.w0)


for sample in (INSIDE, OUTSIDE):
    f, w = sample.coulomb(0)
    green = tail_from(sample, 0, f, w, 1)
    agree(f"hostler_pratt at R = {sample.R}", green, elements(closed_form, sample))
    agree("sum_JN_minus_UV", -green, elements(sums.sum_JN_minus_UV, sample, None))
    agree("sum_UU", tail_from(sample, 0, f, f, 1), elements(sums.sum_UU, sample, None))
    agree(
        "sum_UU, summed to l = 150",
        tail_from(sample, 0, f, f, 1),
        elements(sums.sum_UU, sample, 150, top=150),
    )

    regular_t, decaying_t = whittaker(sample.nu, 0, sample.R)
    at = dict(zip((M, dM, W, dW), regular_t + decaying_t, strict=True))
    at |= {nu: sample.nu, t: 2 * sample.R / sample.nu, c: -sp.gamma(1 - sample.nu) / (2 * sp.pi)}
    agree("the forms in t", in_t, elements(closed_form, sample), at)

    tail = tail_from(sample, 10, *sample.free(10), 0) - tail_from(
        sample, 10, *sample.coulomb(10), 1
    )
    agree("the sum cut at l = 9", -green - tail, elements(sums.sum_JN_minus_UV, sample, 9))

# %% [markdown]
# **Numbers only**: the engine's literal sum against the leading terms of the tails. The table
# shows their ratios for $l_\max = 100$, 400 and 1600, which approach 1 as $1/l_\max^2$.

# %%
limit, ratios = elements(sums.sum_JN_minus_UV, INSIDE, None), []
for l_max in (100, 400, 1600):
    missing = limit - elements(sums.sum_JN_minus_UV, INSIDE, l_max, top=l_max)
    predicted = leading.subs({h: sp.Rational(1, l_max + 1), r: INSIDE.R})
    ratios.append([x / y for x, y in zip(missing, predicted, strict=True)])
display(sp.Matrix(ratios).evalf(8))
agree("the tails at l_max = 1600", predicted, missing, digits=4)
