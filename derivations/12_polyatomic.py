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
# # 12. Several perturbers
#
# Each perturber is a point source of the electron's wave. A channel $a$ is a perturber together
# with one of $Q_a = 1, \partial_x, \partial_y, \partial_z$: its S wave, or one of its P waves.
# The boundary condition of notebook 4 holds at every perturber, so a bound state is a null vector
# of
#
# $$T = D + \mathcal G, \qquad D_a = \frac{k^{2L+1} \cot\delta}{2\pi(2L+1)}, \qquad
# \mathcal G_{ab} = Q_a Q_b' \, G(\mathbf r_a, \mathbf r_b).$$
#
# Between two channels of one perturber $G$ is the regular part, as in notebook 6. Two things are
# new: $G$ between two different points, and a $K$ matrix that mixes $m$ as well as $l$.

# %%
from fractions import Fraction

import sympy as sp
from checks import DIGITS, agree, derivative, on_circle, prove, refute
from samples import DEFECTS, LENGTH, PROBLEM, Sample, engine, inverse, rotation

import glft_ref as glft
from glft_ref._numerics.balls import ball
from glft_ref._theory.energy import Energy
from glft_ref._theory.two_point import Separation, two_point

# %% [markdown]
# ## The Coulomb Green's function between two points
#
# Let $\xi = |\mathbf r - \mathbf r'|$ and $a, b = (r + r' \pm \xi)/2$. Let $f$ and $w$ be the
# regular and the decaying solution of $u'' = -k^2 u$, with $k^2 = 2/r + 2\epsilon$ and
# $f w' - f' w = 2/\pi$. Hostler and Pratt's form is
#
# $$G = \frac{f'(b)\, w(a) - f(b)\, w'(a)}{4\xi}.$$
#
# It decays because $a \ge r$, and it is regular at the core, where $b = 0$. It remains to show
# that $(\nabla^2 + k^2)\, G = 2\delta(\mathbf r - \mathbf r')$. For a function of $r$ and $\xi$,
#
# $$\nabla^2 = \partial_r^2 + \frac2r \partial_r + \partial_\xi^2 + \frac2\xi \partial_\xi
# + \frac{r^2 + \xi^2 - r'^2}{r\xi}\, \partial_r \partial_\xi .$$

# %%
r, other, xi, a, b = sp.symbols("r r' xi a b", positive=True)
epsilon, f, df, w, dw = sp.symbols("epsilon f f' w w'", real=True)
G = (df * w - f * dw) / (4 * xi)


def k2(radius):
    return 2 / radius + 2 * epsilon


def moving(by_r, by_other, by_xi):
    """The rules of a derivative, from how fast r, r' and ξ change."""
    da, db = (sp.S.Half * (by_r + by_other + sign * by_xi) for sign in (1, -1))
    functions = {f: df * db, df: -k2(b) * f * db, w: dw * da, dw: -k2(a) * w * da}
    return {r: by_r, other: by_other, xi: by_xi, a: da, b: db} | functions


def laplacian(F):
    F_r, F_xi = derivative(F, moving(1, 0, 0)), derivative(F, moving(0, 0, 1))
    radial = derivative(F_r, moving(1, 0, 0)) + 2 * F_r / r
    relative = derivative(F_xi, moving(0, 0, 1)) + 2 * F_xi / xi
    mixed = derivative(F_r, moving(0, 0, 1)) * (r**2 + xi**2 - other**2) / (r * xi)
    return radial + relative + mixed


def in_a_and_b(F):
    return sp.expand(sp.expand(F * xi**3).xreplace({xi: a - b, other: a + b - r}))


prove("G solves the Schrödinger equation", laplacian(G), -k2(r) * G, by=in_a_and_b)
wrong = (df * w + f * dw) / (4 * xi)
refute("so does the sum of the two products", in_a_and_b(laplacian(wrong) + k2(r) * wrong), 0)
prove("G → -1/2πξ where a = b", xi * G, -1 / (2 * sp.pi), {dw: (2 / sp.pi + df * w) / f})

# %% [markdown]
# ## Its gradients
#
# The engine has them written out in $r + r'$ and $\xi$. Here SymPy applies the chain rule in
# Cartesian coordinates, and the functions come from mpmath.

# %%
NU, FIRST, SECOND = sp.Rational(17, 5), (6, 4, 12), (sp.Rational(1, 6), -sp.S(1) / 3, sp.S(1) / 3)
points = [sp.Matrix(x) for x in (FIRST, SECOND)]
radii, apart = [x.norm() for x in points], (points[0] - points[1]).norm()
p, q = sp.symbols("x y z"), sp.symbols("x' y' z'")

place = {r: radii[0], other: radii[1], xi: apart, epsilon: -1 / (2 * NU**2)}
place |= {a: (sum(radii) + apart) / 2, b: (sum(radii) - apart) / 2}
place |= zip((*p, *q), (*FIRST, *SECOND), strict=True)
place |= zip((f, df), Sample(NU, place[b]).coulomb(0)[0], strict=True)
place |= zip((w, dw), Sample(NU, place[a]).coulomb(0)[1], strict=True)
place = {name: sp.N(x, DIGITS) for name, x in place.items()}

at_first = [{x: 1} | moving(x / r, 0, (x - y) / xi) for x, y in zip(p, q, strict=True)]
at_second = [{y: 1} | moving(0, y / other, (y - x) / xi) for x, y in zip(p, q, strict=True)]
block = [
    [F, *(derivative(F, rules) for rules in at_second)]
    for F in (G, *(derivative(G, rules) for rules in at_first))
]


def engine_block():
    nu, *polar = (
        ball(Fraction(x.p, x.q))
        for x in (NU, radii[0], *points[0] / radii[0], radii[1], *points[1] / radii[1])
    )
    separation = Separation.of(polar[0], polar[1:4], polar[4], polar[5:])
    return two_point(Energy(nu, {}), separation, 0, True)


agree("(1, ∇)(1, ∇') G is two_point", block, engine(engine_block), place)

# %% [markdown]
# The same function is the sum over the channels about the core,
# $G = \pi \sum_{lm} f_l(r_<)\, w_l(r_>)\, Y_{lm} Y'_{lm} / r r'$. Its terms fall only as
# $(r_</r_>)^l$, so it is useless for two perturbers at one distance. Here that ratio is 1/28.

# %%
samples = [Sample(NU, radius) for radius in radii]
cosine = points[0].dot(points[1]) / sp.prod(radii)


def angular(l, i=0, j=1):
    """π Σ_m Y Y'/r r' between the perturbers i and j, by the addition theorem."""
    return (2 * l + 1) * sp.legendre(l, 1 if i == j else cosine) / (4 * radii[i] * radii[j])


terms = (samples[1].coulomb(l)[0][0] * samples[0].coulomb(l)[1][0] * angular(l) for l in range(13))
agree("the sum over l is the closed form", sum(terms), G, place, digits=14)

# %% [markdown]
# ## K in the channels (l, m)
#
# Let $c = (l, m)$, and $U_{ca} = \sqrt\pi\, Q_a F_l Y_{lm}$: what the channel $a$ sees of the
# regular wave $F_l = f_l \cos\pi\mu_l - g_l \sin\pi\mu_l$. The decaying wave is
# $G_l + F_l \cot\pi(\nu + \mu_l)$. So taking the terms in $\cot$ out of the open channels turns
# their part of $\mathcal G$ into the standing-wave Green's function, while the closed channels
# keep decaying, as in notebook 5. With $C = \operatorname{diag} \cot\pi(\nu + \mu_l)$,
#
# $$A = T - U^T C\, U .$$
#
# Send in the wave $F_c$. The sources $x$ that it drives obey $A x = -U_c^T$, and they emit
# $(U x)_{c'} G_{c'}$ in each open channel. Writing the whole wave as $F - G \bar K$ gives
#
# $$\bar K = U A^{-1} U^T .$$
#
# Its rank is at most the number of the perturbers' channels. A null vector $x$ of $T$ gives the
# null vector $C U x$ of $C^{-1} + \bar K$, as these noncommuting symbols show for any size:

# %%
A, C, U, Ut = sp.symbols("A C U U^T", commutative=False)
K_bar, T = U * A**-1 * Ut, A + Ut * C * U
prove("(tan π(ν+μ) + K̄) C U = U A⁻¹ T", (C**-1 + K_bar) * C * U, U * A**-1 * T)
refute("(tan π(ν+μ) - K̄) C U = U A⁻¹ T", (C**-1 - K_bar) * C * U, U * A**-1 * T)

# %% [markdown]
# By Eq. (28), $K = (s + c\bar K)(c - s\bar K)^{-1}$, with the diagonal $s = \sin\pi\mu$ and
# $c = \cos\pi\mu$. Row by row,
#
# $$(1 + \cot\pi\nu\; K)(c - s\bar K)
# = \frac{\sin\pi(\nu + \mu) + \cos\pi(\nu + \mu)\, \bar K}{\sin\pi\nu},$$
#
# so $\det[1 + \cot\pi\nu\; K]$ vanishes at the roots, as Eq. (5) has it for a dimer.

# %%
s, c, sin_nu, cos_nu, unit, entry = sp.symbols("s c s_nu c_nu delta Kbar")
left = (c * unit - s * entry) + cos_nu / sin_nu * (s * unit + c * entry)
right = ((sin_nu * c + cos_nu * s) * unit + (cos_nu * c - sin_nu * s) * entry) / sin_nu
prove("each entry of that product", left, right, on_circle(s, c))

# %% [markdown]
# ## K of a trimer, in numbers
#
# Two perturbers with S waves, at the points above; 16 channels are open. The defects add
# $[\cot\pi(\nu + \mu_l) - \cot\pi\nu] \sin^2\pi\nu\; w_l w_l'$ to each term of $G$. The real
# harmonics have $\cos m\varphi$ for $m \ge 0$ and $\sin |m|\varphi$ for $m < 0$, without the sign
# of Condon and Shortley.

# %%
OPEN = [(l, m) for l in range(4) for m in range(-l, l + 1)]
cot_nu, sine_nu = samples[0].cot, sp.sin(sp.pi * NU).evalf(DIGITS)


def cot_phase(l):
    sine, cosine = rotation(l)
    return (cot_nu * cosine - sine) / (cot_nu * sine + cosine)


def secular(i, j):
    value = G.xreplace(place)
    if i == j:
        (u, du), (v, dv) = samples[i].coulomb(0)
        value = (du * dv + samples[i].k ** 2 * u * v) / 4 - 1 / (2 * sp.pi * LENGTH)
    for l in range(len(DEFECTS)):
        product = samples[i].coulomb(l)[1][0] * samples[j].coulomb(l)[1][0]
        value += (cot_phase(l) - cot_nu) * sine_nu**2 * product * angular(l, i, j)
    return value.evalf(DIGITS)


def seen(l, m, i):
    (regular, _), (decaying, _) = samples[i].coulomb(l)
    sine, cosine = rotation(l)
    F = regular * cosine - (decaying - cot_nu * regular) * sine
    (x, y, z), t, size = points[i] / radii[i], sp.Symbol("t"), abs(m)
    around = sp.expand((x + sp.I * y) ** size).as_real_imag()[int(m < 0)]
    norm = (2 * l + 1) * sp.factorial(l - size) / sp.factorial(l + size) / (2 if m else 4)
    polar = sp.diff(sp.legendre(l, t), t, size).subs(t, z)
    return (F * sp.sqrt(norm) * polar * around / radii[i]).evalf(DIGITS)


U = sp.Matrix([[seen(l, m, i) for i in (0, 1)] for l, m in OPEN])
C = sp.diag(*(cot_phase(l) for l, _ in OPEN))
K_bar = U * inverse(sp.Matrix(2, 2, secular) - U.T * C * U) * U.T
s, c = (sp.diag(*(rotation(l)[i] for l, _ in OPEN)) for i in (0, 1))

problem = PROBLEM.replace(phase_shifts={"S": {"numerator": [-1], "denominator": [LENGTH]}})
positions = [list(map(str, x)) for x in points]
product = glft.kmatrix(problem, positions=positions, nu=str(NU), digits=50)
for name, derived in (("K_bar_phys", K_bar), ("K", (s + c * K_bar) * inverse(c - s * K_bar))):
    agree(
        f"{name} of kmatrix",
        derived,
        [sp.Float(str(x), DIGITS) for row in product[name].real for x in row],
    )
