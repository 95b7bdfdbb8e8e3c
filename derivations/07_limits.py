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
# # 7. The Fermi and Omont limits
#
# If the perturber scatters weakly, each root lies close to an atomic level. We show that its
# shift is then the first-order energy of the usual pseudopotentials, Eq. (31):
#
# $$\Delta\epsilon = 2\pi a_S\, |\psi(\mathbf R)|^2 + 6\pi a_P^3\, |\nabla\psi(\mathbf R)|^2 .$$

# %%
from fractions import Fraction

import numpy as np
import sympy as sp
from checks import agree, prove, refute
from IPython.display import display
from samples import DEFECTS, LENGTH, PROBLEM, VOLUME, Sample, engine, rotation
from sympy.physics.hydrogen import R_nl

import glft_ref as glft
from glft_ref._pseudopotential.dimer import strengths
from glft_ref._pseudopotential.methods import first_order
from glft_ref._theory.site import strength

k, r, nu = sp.symbols("k r nu", positive=True)
a_S, volume, scale = sp.symbols("a_S a_P^3 lambda")

# %% [markdown]
# ## Where $2\pi$ and $6\pi$ come from
#
# Notebook 3 found $\sigma_L^2 = 2\pi(2L+1)/k^{2L+1}$. Dividing $\det[\cot\delta + \mathcal G]$
# by these factors, and using $\tan\delta_S = -k a_S$ and $\tan\delta_P = -k^3 a_P^3$
# (Eq. 30), gives
#
# $$\det[G - v^{-1}] = 0, \qquad v = \operatorname{diag}(2\pi a_S,\ 6\pi a_P^3),$$
#
# where $G$ holds the plain value and derivatives of the Green's function.

# %%
sigma2 = [2 * sp.pi * (2 * L + 1) / k ** (2 * L + 1) for L in (0, 1)]
tangents = -k * a_S, -(k**3) * volume
v = sp.diag(2 * sp.pi * a_S, 6 * sp.pi * volume)
prove("the strengths", [-x * y for x, y in zip(sigma2, tangents, strict=True)], v.diagonal())

# %% [markdown]
# ## The pole at an atomic level
#
# By notebook 5, a channel with a defect adds
# $-\pi \frac{\sin\pi\mu\, \sin\pi\nu}{\sin\pi(\nu+\mu)}\, w w$ to $G$. This has a pole where
# $\nu + \mu$ is an integer $n$, and there $F = -\sin\pi\mu\, w$. A change $x$ in $\nu$ changes
# the energy by $\Delta\epsilon = x/\nu^3$ and the defect by $\mu' x$. So
#
# $$G = \frac{\psi\psi^T}{\Delta\epsilon} + O(1), \qquad
# \psi = \frac{F}{\sqrt{\nu^3 (1 + \mu')}} .$$
#
# Without a defect the pole is that of $\pi f w = \pi \cot\pi\nu\, f f + \dots$, and the same
# formula holds with $F = f$.

# %%
n = sp.Symbol("n", integer=True, positive=True)
x, mu, slope = sp.symbols("x mu mu'")
energy = -1 / (2 * (nu + x) ** 2)


def residue(numerator, denominator):
    """In the energy, at a simple zero x = 0 of the denominator."""
    assert sp.expand(denominator.subs(x, 0)) == 0
    return (numerator * energy.diff(x) / denominator.diff(x)).subs(x, 0)


sines = sp.sin(sp.pi * (mu + slope * x)) * sp.sin(sp.pi * (n - mu + x))
shifted = residue(-sp.pi * sines, sp.sin(sp.pi * (n + x + slope * x)))
expected = sp.sin(sp.pi * mu) ** 2 / (nu**3 * (1 + slope))
prove("the residue with a defect", shifted, expected, by=lambda y: sp.simplify(sp.expand(y)))
refute("the residue with 1 - μ'", shifted, expected.subs(slope, -slope))

hydrogenic = residue(sp.pi * sp.cos(sp.pi * (n + x)), sp.sin(sp.pi * (n + x)))
prove("the residue without one", hydrogenic, 1 / nu**3)

# %% [markdown]
# The residue of a Green's function is a normalized state. As a check on all our normalizations,
# here are **instances**: $f^c_l/\sqrt{n^3}$ is SymPy's normalized hydrogen wave function.


# %%
def f_c(n, l):
    t = 2 * r / n
    M = sp.exp(-t / 2) * t ** (l + 1) * sp.hyperexpand(sp.hyper([l + 1 - n], [2 * l + 2], t))
    return sp.sqrt(n * sp.gamma(n + l + 1) / sp.gamma(n - l)) * M / (sp.factorial(2 * l + 1) * r)


states = [(n, l) for n in (1, 3, 5) for l in range(n)]
normalized = [f_c(n, l) / sp.sqrt(n**3) for n, l in states]
prove("hydrogen for n = 1, 3, 5", normalized, [R_nl(n, l, r) for n, l in states])

# %% [markdown]
# ## First order
#
# Scale both strengths by a small $\lambda$, and write $G = Q/\Delta\epsilon + B$. Here
# $Q = \sum\psi\psi^T$ runs over the states of the level, and $B$ is the rest. Put
# $\Delta\epsilon = \lambda e$. To leading order in $\lambda$, $B$ drops out, and what is left is
#
# $$\det[e - vQ] = 0 .$$
#
# That is degenerate perturbation theory, reduced to $2\times2$: its two roots are the trilobite
# and the butterfly. For a single state $Q$ has rank one, and the root other than 0 is
# $e = \psi^T v\, \psi$, which is Eq. (31).


# %%
def symmetric(name):
    a, b, c = sp.symbols(f"{name}_a {name}_b {name}_c")
    return sp.Matrix([[a, b], [b, c]])


e, Q, B = sp.Symbol("e"), symmetric("Q"), symmetric("B")
secular = sp.expand((Q / (scale * e) + B - (scale * v).inv()).det() * (scale * e) ** 2 * v.det())
leading = secular.subs(scale, 0)
prove("the leading order", leading, (e * sp.eye(2) - v * Q).det())
refute("the opposite sign of the shift", leading, (e * sp.eye(2) + v * Q).det())

psi = sp.Matrix(sp.symbols("psi psi'"))
single = dict(zip(Q, psi * psi.T, strict=True))
ptpot = 2 * sp.pi * a_S * psi[0] ** 2 + 6 * sp.pi * volume * psi[1] ** 2
display(ptpot)
prove("Eq. (31)", leading, e * (e - ptpot), single)

# %% [markdown]
# The next order shows what first order leaves out: $\psi^T v B v\, \psi$, the electron scattering
# twice. $B$ holds $\cot\pi\nu$ from the manifold, so this term is large near one.

# %%
second = (psi.T * v * B * v * psi)[0]
corrected = secular.xreplace(single).subs(e, ptpot + scale * sp.Symbol("e_2"))
following = corrected.diff(scale).subs(scale, 0)
prove("the second order", following, ptpot * (sp.Symbol("e_2") - second))

# %% [markdown]
# ## Against the engine
#
# At $R = 60$ we take the p state at $\nu = 7.35$, which has a defect, and the manifold $n = 8$,
# whose states with $l \ge 3$ have none. Our first-order shifts are compared with two things:
# the certified roots of the full theory at $\lambda = 10^{-24}$, and `first_order`, which works in
# doubles, at $\lambda = 10^{-2}$.

# %%
DISTANCE, WEAK, MILD = sp.Integer(60), Fraction(1, 10**24), Fraction(1, 100)
numbers = {a_S: LENGTH, volume: VOLUME}


def scaled(factor):
    lengths = {"S": LENGTH * factor, "P": VOLUME * factor}
    waves = {name: {"numerator": [-1], "denominator": [a]} for name, a in lengths.items()}
    return PROBLEM.replace(phase_shifts=waves)


agree("strength", [y.subs(k, 1) for y in sigma2], [engine(strength, L, 0) for L in (0, 1)])
computed = strengths(PROBLEM, 0, 8.0, np.array([60.0]))[0].tolist()
agree("strengths", v.diagonal().subs(numbers), computed, digits=14)


def state(l, m, value, gradient):
    """ψ and its gradient at the perturber, from the radial function (notebook 3)."""
    angular = sp.sqrt((2 * l + 1) / (4 * sp.pi))
    if m:
        return angular * sp.sqrt(sp.Rational(l * (l + 1), 2)) * sp.Matrix([0, value / DISTANCE])
    return angular * sp.Matrix([value, gradient])


level = 10 - sp.Rational(DEFECTS[1])
w, dw = (-rotation(1)[0] * y / sp.sqrt(level**3) for y in Sample(level, DISTANCE).coulomb(1)[1])
hydrogen = {l: [R_nl(8, l, r).diff(r, j).subs(r, DISTANCE) for j in (0, 1)] for l in range(3, 8)}

for m, symmetry in enumerate(("sigma", "pi")):
    p_state = state(1, m, w / DISTANCE, (dw - w / DISTANCE) / DISTANCE)
    manifold = sp.Matrix.hstack(*(state(l, m, *radial) for l, radial in hydrogen.items()))
    at = numbers | dict(zip(Q, (manifold * manifold.T).evalf(60), strict=True))
    coefficients = sp.Poly(leading, e).all_coeffs()
    pair = sp.Poly([sp.Rational(x.xreplace(at).evalf(60)) for x in coefficients], e).real_roots()
    cases = (
        (level, [ptpot.xreplace(numbers | dict(zip(psi, p_state, strict=True)))]),
        (sp.Integer(8), [root for root in pair if root != 0]),
    )
    for centre, shifts in cases:
        middle = Fraction(centre.p, centre.q)
        options = {"nu": (middle - Fraction(1, 10), middle + Fraction(1, 10)), "symmetry": symmetry}
        origin = -1 / (2 * middle**2)
        roots = glft.roots(scaled(WEAK), 60, digits=55, **options).perturbed
        exact = [(root.energy.midpoint - origin) / WEAK for root in roots]
        agree(f"the roots near ν = {float(middle)}, {symmetry}", shifts, exact, digits=20)

        energies = first_order(scaled(MILD), [60], **options).energies[0] - float(origin)
        moved = energies[abs(energies) > 1e-12] / float(MILD)
        agree("first_order", shifts, moved.tolist(), digits=8)
