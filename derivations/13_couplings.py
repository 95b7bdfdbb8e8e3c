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
# # 13. Couplings and dipoles
#
# A root comes with a null vector $c$ of $T = D + \mathcal G$, and its state is the wave that these
# sources radiate: $\Psi = \sum_a c_a Q_a' G$. We want $\langle i|\partial_R|j\rangle$ and
# $\langle z\rangle$ without integrating over space, so that both can be certified.
#
# ## A perturber with inner states
#
# $D = k^{2L+1}\cot\delta$ depends on the energy, so it is no Hamiltonian. Make it one: give the
# perturber inner states, of energy $\eta - 1/R$ in the field of the core. Let the channel see $v$
# of an atomic state of energy $e$, and $w$ of an inner one. With $u = (v, w)$ take
#
# $$H = \mathrm{diag}(e,\ \eta - 1/R) - u\, D_0^{-1} u^T .$$
#
# Then $\mathcal G = \sum v^2/(\epsilon - e)$, and $D = D_0 + \sum w^2/(\epsilon + 1/R - \eta)$
# depends on $k^2/2 = \epsilon + 1/R$ alone, as it should. We write out one channel, two atomic
# states and one inner state. More of each only add terms to these sums.

# %%
from math import factorial

import mpmath
import sympy as sp
from checks import DIGITS, agree, derivative, exact, prove, refute
from IPython.display import display

import glft_ref as glft
from glft_ref._theory import regular_elements, site, two_point_dipole

R, D0, eta, w, eps = sp.symbols("R D_0 eta w epsilon")
e, v, dv, (Ei, Ej) = (sp.symbols(f"{name}_1:3") for name in ("e", "v", "v'", "E"))
u, levels = sp.Matrix([*v, w]), [*e, eta - 1 / R]
H = sp.diag(*levels) - u * u.T / D0
D = D0 + w**2 / (eps + 1 / R - eta)
T = D + sum(a * a / (eps - level) for a, level in zip(v, e, strict=True))
state = sp.Matrix([a / (eps - level) for a, level in zip(u, levels, strict=True)])

prove("a zero of T gives an eigenstate", H * state - eps * state, -u * T / D0)
prove("its norm is -dT/dε, the inner part included", state.dot(state), -T.diff(eps))

# %% [markdown]
# For two eigenstates, $(E_j - E_i)\langle i|\partial_R|j\rangle = \langle i|\partial_R H|j\rangle$.
# Moving the perturber changes $v$, which gives $\partial\mathcal G = \sum v v'/(\epsilon - e)$: the
# Green's function with one of its two points moved. It also shifts the inner states. So
#
# $$(E_j - E_i)\langle i|\partial_R|j\rangle = c_i^T\left[\partial'\mathcal G(E_i) +
# \partial\mathcal G(E_j) - \frac1{R^2}\,\frac{D(E_j) - D(E_i)}{E_j - E_i}\right] c_j .$$
#
# The last term is the **secant** convention. Only $D$ appears in it, so it holds whatever the inner
# states are. The **mean** convention has the mean of $dD/d\epsilon$ at the two energies in place of
# the slope of the chord.

# %%
along_R = {R: 1} | dict(zip(v, dv, strict=True))
dH = H.applyfunc(lambda entry: derivative(entry, along_R))
moved = sum(a * b / (eps - level) for a, b, level in zip(v, dv, e, strict=True))
(Pi, Di, Ti, Gi), (Pj, Dj, Tj, Gj) = (
    [part.subs(eps, energy) for part in (state, D, T, moved)] for energy in (Ei, Ej)
)
secant = (Dj - Di) / (Ej - Ei)
mean = (D.diff(eps).subs(eps, Ei) + D.diff(eps).subs(eps, Ej)) / 2
at_roots = (Pi.T * dH * Pj)[0] + (Gi * Tj + Gj * Ti) / D0  # Ti and Tj are 0 there.

fractions = [(a - b) ** -1 for a in (Ei, Ej) for b in levels]
gaps = sp.symbols("g_:6")  # Each 1/(E - e) as a symbol of its own keeps the algebra small.
prove("the secant is the overlap of the inner parts", secant, -Pi[2] * Pj[2])
prove(
    "the coupling, with the secant",
    at_roots,
    Gi + Gj + Pi[2] * Pj[2] / R**2,
    dict(zip(fractions, gaps, strict=True)),
)
refute("the mean is exact too", at_roots, Gi + Gj - mean / R**2)
prove("the mean less the secant", mean - secant, -((Pi[2] - Pj[2]) ** 2) / 2)

# %% [markdown]
# The two differ by the square of the difference of the inner amplitudes, which is of second order
# in $E_j - E_i$. But $D$ has a pole where $\delta = 0$. If state $i$ alone comes near it, $c_i$
# vanishes as $\delta$, and `Pi[2]` grows as $1/\delta$. The secant is then finite, and the mean has
# a false pole.
#
# Now the real atom. For hydrogen and an S wave, $\mathcal G$ is the regular part of Hostler and
# Pratt's function, and $\partial\mathcal G$ is half of $d\mathcal G/dR$. We take it from mpmath,
# for the trilobites of $n = 5$ and $6$, with $k\cot\delta = 1/10 + 3k^2$.

# %%
wave = {"numerator": ["0.1", 0, 3], "denominator": [1]}
problem = glft.Problem(atom="H", phase_shifts={"S": wave})
(point,) = glft.couplings(problem, 30, nu="4.5:6.4", digits=50)
curved = problem.replace(phase_shifts={"S": wave | {"denominator": [1, 0, 7]}})
(bent,) = glft.couplings(curved, 30, nu="4.5:6.4", digits=50)


def green(energy, r):
    nu = (-2 * energy) ** -0.5
    M, W = (f(nu, 0.5, 2 * r / nu) for f in (mpmath.whitm, mpmath.whitw))
    dM = (r / nu - nu) * M + (nu + 1) * mpmath.whitm(nu + 1, 0.5, 2 * r / nu)
    dW = (r / nu - nu) * W - mpmath.whitw(nu + 1, 0.5, 2 * r / nu)
    k2 = 2 * energy + 2 / r
    return -mpmath.gamma(1 - nu) * nu / (4 * mpmath.pi) * (k2 * M * W + dM * dW / r**2)


def both_conventions(found, bend):
    def D(energy):
        k2 = 2 * energy + 2 / r
        return (mpmath.mpf("0.1") + 3 * k2) / (1 + bend * k2) / (2 * mpmath.pi)

    def slope(f, at):
        return (f(at + h) - f(at - h)) / (2 * h)

    r, h = mpmath.mpf(30), mpmath.mpf(10) ** -25
    a, b = energies = [x.root.energy.mpf for x in found.states]
    norms = [-slope(lambda y: D(y) + green(y, r), x) for x in energies]
    outside = sum(slope(lambda y, x=x: green(x, y), r) for x in energies) / 2
    insides = (slope(D, a) + slope(D, b)) / 2, (D(b) - D(a)) / (b - a)
    return [abs(outside - x / r**2) / (b - a) / mpmath.sqrt(norms[0] * norms[1]) for x in insides]


with mpmath.workdps(DIGITS):
    for name, found, bend in (("a straight D", point, 0), ("a curved D", bent, 7)):
        ours = [sp.Float(abs(x).mpf) for x in (found.couplings[0].mean, found.couplings[0].secant)]
        agree(f"couplings, for {name}", list(map(sp.Float, both_conventions(found, bend))), ours)
        display([sp.N(x, 10) for x in ours])

# %% [markdown]
# ## The dipole: an operator identity
#
# $\langle\Psi|z|\Psi\rangle$ needs $G z G$. The Coulomb problem has a conserved Runge-Lenz operator
# $A$, and $z$ differs from a multiple of it by a commutator:
#
# $$A = -z\nabla^2 + (\mathbf r\cdot\nabla)\partial_z + \partial_z - z/r,\qquad
# B = r^2\partial_z/2 - z\,(\mathbf r\cdot\nabla)/4,\qquad (zH + Hz)/2 = 3A/4 + [H, B].$$

# %%
here = x, y, z = sp.symbols("x y z")
r = sp.Symbol("r", positive=True)
jet = {(i, j, k): sp.Symbol(f"psi_{i}{j}{k}") for i in range(5) for j in range(5) for k in range(5)}
index = {symbol: orders for orders, symbol in jet.items()}
psi = jet[0, 0, 0]


def d(f, axis):
    rules = {here[axis]: 1, r: here[axis] / r}
    for symbol in f.free_symbols & set(index):
        rules[symbol] = jet[tuple(n + (i == axis) for i, n in enumerate(index[symbol]))]
    return sp.expand(derivative(f, rules))


def laplacian(f):
    return sum(d(d(f, axis), axis) for axis in range(3))


def outward(f):
    return sum(here[axis] * d(f, axis) for axis in range(3))


def H(f):
    return -laplacian(f) / 2 - f / r


def A(f):
    return -z * laplacian(f) + outward(d(f, 2)) + d(f, 2) - z * f / r


def B(f):
    return r * r * d(f, 2) / 2 - z * outward(f) / 4


def on_sphere(f):
    return sp.rem(sp.expand(f * r**7), x**2 + y**2 + z**2 - r**2, x)


commutator, symmetric = H(B(psi)) - B(H(psi)), (z * H(psi) + H(z * psi)) / 2
prove("A is conserved", H(A(psi)), A(H(psi)), by=on_sphere)
prove("the identity", symmetric, 3 * A(psi) / 4 + commutator, by=on_sphere)
refute("it holds without B", on_sphere(symmetric), on_sphere(3 * A(psi) / 4))
flow = d(r * r * psi / 2, 2) - sum(d(z * here[axis] * psi / 4, axis) for axis in range(3))
prove("B ψ is a divergence, so B is antisymmetric", B(psi), flow)

# %% [markdown]
# Put the identity between two $G = (\epsilon - H)^{-1}$. Since $A$ commutes with $G$,
# $GAG = -\partial_\epsilon AG$. And $GB = -B'G$, where a prime acts on the second point:
#
# $$\epsilon\, G z G = \left[(z + z')/2 - B - B'\right] G - \tfrac34\,\partial_\epsilon A G .$$
#
# We call the first term the remainder. Both are derivatives of the known $G$.

# %%
g, z_, b_ = sp.symbols("G z B", commutative=False)
h_ = eps - g**-1
prove(
    "the identity between two G",
    g * ((z_ * h_ + h_ * z_) / 2 - (h_ * b_ - b_ * h_)) * g,
    eps * g * z_ * g - (z_ * g + g * z_) / 2 + b_ * g - g * b_,
)

# %% [markdown]
# ## Between two perturbers
#
# Let $s = r + r'$, $\xi = |\mathbf r - \mathbf r'|$ and $a, b = (s \pm \xi)/2$. Then
# $G = [f'(b)\, w(a) - f(b)\, w'(a)]/4\xi$. Away from its source $HG = \epsilon G$, so the vector
# $\mathbf A G$ is $\mathbf r\,(2\epsilon + 1/r)\, G + \nabla(\mathbf r\cdot\nabla G)$. We hold a
# vector as its coefficients of $\mathbf r$ and $\mathbf r'$. Both vectors come out as
# $\alpha\,(\mathbf r + \mathbf r') + \beta\,(r - r')(\mathbf r - \mathbf r')$, with $\alpha$ and
# $\beta$ free of $r - r'$.

# %%
field, a, b, delta, E, f, df, W, dW = sp.field("a b delta epsilon f df w dw", sp.QQ)
s, xi = a + b, a - b
radius = {1: (s + delta) / 2, -1: (s - delta) / 2}  # Of the first and of the second point.
G = (df * W - f * dW) / (4 * xi)


def by_s_and_xi(F):
    by_a = F.diff(a) + F.diff(W) * dW - F.diff(dW) * (2 * E + 2 / a) * W
    by_b = F.diff(b) + F.diff(f) * df - F.diff(df) * (2 * E + 2 / b) * f
    return (by_a + by_b) / 2, (by_a - by_b) / 2


def gradient(F, side):
    """The coefficients of that point's own position, and of the other's."""
    by_s, by_xi = by_s_and_xi(F)
    return (by_s + side * F.diff(delta)) / radius[side] + by_xi / xi, -by_xi / xi


def radial(F, side):
    own, other = gradient(F, side)
    return own * radius[side] ** 2 + other * (radius[1] ** 2 + radius[-1] ** 2 - xi**2) / 2


def half_remainder(side):
    own, other = (part * radius[side] ** 2 / 2 for part in gradient(G, side))
    return G / 2 - own + radial(G, side) / 4, -other


(p, q), (p_, q_) = half_remainder(1), half_remainder(-1)
own, other = gradient(radial(G, 1), 1)
vectors = (p + q_, q + p_), (own + (2 * E + 1 / radius[1]) * G, other)
derived = [[((m + n) / 2).as_expr(), ((m - n) / (2 * delta)).as_expr()] for m, n in vectors]


ends = [
    [part.as_expr() for part in (F, slope, -(2 * E + 2 / place) * F)]
    for F, slope, place in ((f, df, b), (W, dW, a))
]
theirs = two_point_dipole.amplitudes(E.as_expr(), s.as_expr(), 1 / xi.as_expr(), *ends)
prove(
    "two_point_dipole.amplitudes",
    derived,
    [list(map(exact, pair)) for pair in theirs],
    by=lambda difference: field(difference).as_expr(),
)

# %% [markdown]
# ## At one perturber
#
# There $G$ stands for its regular part, the part of $\xi G$ that is odd in $\xi$, over $\xi$. Put
# the two points at $R\hat z + (x, y, z)$ and $R\hat z + (X, Y, Z)$. $Q$ has up to two derivatives
# and $A$ two more, so we need its Taylor polynomial to fourth order in the first point and second
# order in the second. Its coefficients hold $f$, $w$ and their slopes at $R$.

# %%
ring, x, y, z, X, Y, Z, R, t, ta, tb, E, f, df, W, dW = sp.ring(
    "x y z X Y Z R t ta tb epsilon f df w dw", sp.QQ
)  # t, ta and tb are 1/R, 1/a and 1/b.


def cut(p, order=4):
    return ring({m: c for m, c in p.items() if sum(m[:3]) <= order and sum(m[3:6]) <= 2})


def by_a(p):
    return -(ta**2) * p.diff(ta) + p.diff(W) * dW - p.diff(dW) * (2 * E + 2 * ta) * W


def by_b(p):
    return -(tb**2) * p.diff(tb) + p.diff(f) * df - p.diff(df) * (2 * E + 2 * tb) * f


def collected(terms):
    total = {}
    for m, c in terms:
        both = min(m[6:8])  # R t = 1
        m = (*m[:6], m[6] - both, m[7] - both, *m[8:])
        total[m] = total.get(m, 0) + c
    return ring(total)


def distance(x, y, z, power):
    """(r/R)^power, by the binomial series."""
    total = term = ring(1)
    for j in range(1, 5):
        term = cut(term * (2 * z * t + (x * x + y * y + z * z) * t * t))
        term *= (sp.QQ(power, 2) - j + 1) / j
        total += term
    return total


shift = collected((R * (distance(x, y, z, 1) + distance(X, Y, Z, 1) - 2) / 2).items())  # s/2 - R
N, regular, even = (df * W - f * dW) / 4, ring(0), ring(1)
for j in range(4):
    N = (by_a(N) - by_b(N)) / 2
    term, monomial = N / factorial(2 * j + 1), even
    for i in range(7 - 2 * j):
        regular += monomial * term.compose([(ta, t), (tb, t)]) / factorial(i)
        term, monomial = by_a(term) + by_b(term), cut(monomial * shift)
    N = (by_a(N) - by_b(N)) / 2
    even = cut(even * ((x - X) ** 2 + (y - Y) ** 2 + (z - Z) ** 2))

Q = {  # By (L, M): the weight of each Taylor coefficient.
    (0, 0): {(0, 0, 0): 1},
    (1, 0): {(0, 0, 1): 1},
    (2, 0): {(0, 0, 2): 2, (2, 0, 0): -1, (0, 2, 0): -1},
    (1, 1): {(1, 0, 0): 1},
    (2, 1): {(1, 0, 1): 1},
    (2, 2): {(1, 1, 0): 1},
}
k2, inverse = sp.symbols("k2 inverse_R")
values = {R.as_expr(): 1 / inverse, t.as_expr(): inverse, E.as_expr(): k2 / 2 - inverse}
pair = (f.as_expr(), df.as_expr()), (W.as_expr(), dW.as_expr())


def seen(p, first, second):
    """Q Q' p at the perturber."""
    terms = (
        ((0,) * 6 + m[6:], c * Q[first][m[:3]] * Q[second][m[3:6]])
        for m, c in p.items()
        if m[:3] in Q[first] and m[3:6] in Q[second]
    )
    return sp.expand(collected(terms).as_expr().xreplace(values))


def table(function, *key):
    return regular_elements.element(function(*key, inverse, k2), *pair)


alike = [(a, b) for a in Q for b in Q if a[1] == b[1] and a[0] <= b[0]]
prove(
    "the regular part is that of notebook 9",
    [seen(regular, a, b) for a, b in alike],
    [
        regular_elements.element(
            (1, *map(exact, site._coefficients(a[1], a[0], b[0], inverse, k2))), *pair
        )
        for a, b in alike
    ],
)

# %% [markdown]
# The coupling needs $\partial\mathcal G$, with one point moved. That is half of $d\mathcal G/dR$,
# and a skew part $(\partial_z - \partial_z')/2$. The dipole needs $AG$ and the remainder: their $z$
# parts between waves of one $M$, and for a perturber off the axis their $x$ parts between $M = 0$
# and $1$.

# %%
pushed, unlike = regular.diff(z), [(a, b) for a, b in alike if a != b]
prove(
    "regular_elements.skew",
    [(seen(pushed, a, b) - seen(pushed, b, a)) / 2 for a, b in unlike],
    [table(regular_elements.skew, a[1], a[0], b[0]) for a, b in unlike],
)

stretched = x * regular.diff(x) + y * regular.diff(y) + (z + R) * regular.diff(z)
low, over_r = cut(regular, 2), t * distance(x, y, z, -1)
for axis, position, pairs in ((z, z + R, alike), (x, x, [((0, 0), (1, 1)), ((1, 0), (1, 1))])):
    lenz = cut(position * (2 * E + over_r), 2) * low + stretched.diff(axis)
    half = position * (low / 2 + cut(stretched, 2) / 4)
    half -= (x * x + y * y + (z + R) ** 2) * cut(regular.diff(axis), 2) / 2
    for function, elements in (
        (regular_elements.runge_lenz, [seen(lenz, a, b) for a, b in pairs]),
        (regular_elements.remainder, [seen(half, a, b) + seen(half, b, a) for a, b in pairs]),
    ):
        theirs = [table(function, a, b) / inverse for a, b in pairs]
        prove(f"regular_elements.{function.__name__}, along {axis}", elements, theirs)

# %% [markdown]
# ## The wave of a defect
#
# A defect adds a decaying wave $d_l(r) Y_{lm}/r$. The identity also gives $Gz$ times that. In the
# wave $l' = l \pm 1$, with $\kappa = l + 1$ or $-l$, the operator $A$ acts as
# $\kappa^2/r - 1 - \kappa\,\partial_r$, and a solution of $(\epsilon - H_{l'})\chi = r d_l$ is
#
# $$4\epsilon\chi = (1 + 2\kappa) r d_l - r^2 d_l' - 3 A\,\partial_\epsilon d_l.$$
#
# $G$ picks the solution without the most singular term, that of $d_{l'}$. With the singularity of
# $d_l$ held fixed as $\epsilon$ changes, only $l' = l - 1$ has such a term, and
# $(2l+1)(l+1)/4$ times $d_{l-1}$ removes it.

# %%
kappa, radius, eps, order = sp.symbols("kappa r epsilon l", positive=True)
d0, d1, e0, e1 = sp.symbols("d d' e e'")  # e is the derivative of d in the energy.
bend = kappa * (kappa - 1) / radius**2 - 2 / radius - 2 * eps
radial = {radius: 1, d0: d1, d1: bend * d0, e0: e1, e1: bend * e0 - 2 * d0}
turned = (kappa**2 / radius - 1) * e0 - kappa * e1
chi = ((1 + 2 * kappa) * radius * d0 - radius**2 * d1 - 3 * turned) / 4
free = derivative(chi, radial, 2) / 2 - (bend + 2 * kappa / radius**2) * chi / 2
prove("χ is driven by r d", free, eps * radius * d0)

# Going down, A d_l = l (1/l² + 2ε) d_(l-1), and d_l starts as (2l - 1)/r times d_(l-1).
start = (2 * order - 1) * radius**-order
leading = ((1 - 2 * order) * radius * start - radius**2 * start.diff(radius)) / 4
leading = sp.simplify(leading * radius ** (order - 1)) - 3 * order / 2
prove("the most singular term", leading, -(2 * order + 1) * (order + 1) / 4)

# %% [markdown]
# ## A check of the whole
#
# For an S wave on hydrogen, $\langle z\rangle = (GzG - R\, dD/d\epsilon)/(-dT/d\epsilon)$: the time
# inside the perturber counts at $R$. `tests/test_dipoles.py` checks the terms of
# defects against a quadrature.

# %%
scalar = (0, 0), (0, 0)
parts = [
    table(F, *scalar) / inverse for F in (regular_elements.remainder, regular_elements.runge_lenz)
]
parts = sp.lambdify([inverse, k2, *pair[0], *pair[1]], [*parts, seen(regular, *scalar)], "mpmath")


def at_energy(energy, r):
    """The remainder, A G and G."""
    nu = (-2 * energy) ** -0.5
    M, W = (F(nu, 0.5, 2 * r / nu) for F in (mpmath.whitm, mpmath.whitw))
    dM = ((r / nu - nu) * M + (nu + 1) * mpmath.whitm(nu + 1, 0.5, 2 * r / nu)) / r
    dW = ((r / nu - nu) * W - mpmath.whitw(nu + 1, 0.5, 2 * r / nu)) / r
    scale = -mpmath.gamma(1 - nu) * nu / mpmath.pi
    return mpmath.matrix(parts(1 / r, 2 * energy + 2 / r, M, dM, scale * W, scale * dW))


(found,) = glft.states(problem, 30, nu="4.5:5.4", digits=50)
with mpmath.workdps(DIGITS):
    energy, r, h = found.root.energy.mpf, mpmath.mpf(30), mpmath.mpf(10) ** -25
    rates = (at_energy(energy + h, r) - at_energy(energy - h, r)) / (2 * h)
    GzG, rate = (at_energy(energy, r)[0] - rates[1] * 3 / 4) / energy, 3 / mpmath.pi
    agree("⟨z⟩", sp.Float((GzG - r * rate) / (-rates[2] - rate)), sp.Float(found.z_mean.mpf))
