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
# # 11. Spins
#
# The Rydberg electron has the spin $s_1$. The perturber has an electron $s_2$ and a nucleus $I$,
# with $H = A\,\mathbf I\cdot\mathbf s_2$. A wave $(L, M)$ about it completes a channel, and
# $\Omega = M + m_1 + m_2 + m_I$ is conserved. The roots are still those of $\det(D + \mathcal G)$,
# but the two terms are simple in different bases:
#
# | | is simple in | because |
# |---|---|---|
# | $\mathcal G$ | $\lvert L M, m_1, F M_F\rangle$ | the atoms are free between collisions |
# | $D = k^{2L+1}\cot\delta$ | $\lvert (L S) J M_J, m_I\rangle$ | each term has its $\delta$ |
#
# We prove that the matrix $O$ between them is orthogonal, and derive the blocks of $\mathcal G$.

# %%
from fractions import Fraction
from itertools import product

import sympy as sp
from checks import agree, prove, refute
from IPython.display import display
from samples import INSIDE, OUTSIDE, engine, matrix
from sympy.physics.wigner import clebsch_gordan

from glft_ref import Problem
from glft_ref._molecules.spin_dimer import SpinDimer
from glft_ref._numerics.balls import ball
from glft_ref._problem.phases import TERMS
from glft_ref._problem.units import ENERGY_UNITS
from glft_ref._theory.recoupling import recoupling

half = sp.S.Half
UP_DOWN = (half, -half)
I, l = sp.Symbol("I", positive=True), sp.Symbol("l", integer=True, positive=True)
omega, m, A = sp.symbols("Omega m A", real=True)

# %% [markdown]
# ## Adding a spin 1/2
#
# Both $\mathbf F = \mathbf I + \mathbf s_2$ and $\mathbf j = \mathbf l + \mathbf s_1$ add a spin
# 1/2 to some $a$. With the total projection $m$, there are two states, of spin up and down. In
# them $\mathbf a\cdot\mathbf s = a_z s_z + (a_+ s_- + a_- s_+)/2$ is a 2×2 matrix. Its
# eigenvectors are the coefficients $\langle a\; m - m_s, \frac12\, m_s \vert a \pm \frac12\rangle$.


# %%
def with_spin(a, m, m_s, sign):
    """The coefficient for the total a + sign/2."""
    return (
        (-1 if sign < 0 < m_s else 1) * sp.sqrt(a + half + 2 * sign * m_s * m) / sp.sqrt(2 * a + 1)
    )


turn = sp.Matrix([[with_spin(I, m, m_s, sign) for m_s in UP_DOWN] for sign in (1, -1)])
flip = sp.sqrt(I + half + m) * sp.sqrt(I + half - m) / 2
hyperfine = A * sp.Matrix([[(m - half) / 2, flip], [flip, -(m + half) / 2]])
display(turn)
prove("the two states are orthonormal", turn * turn.T, sp.eye(2))
threshold = {1: A * I / 2, -1: -A * (I + 1) / 2}
prove("the thresholds of F = I ± 1/2", turn * hyperfine * turn.T, sp.diag(*threshold.values()))
prove("E = 0 is their centroid", (2 * I + 2) * threshold[1], -2 * I * threshold[-1])

# %% [markdown]
# ## The recoupling is orthogonal
#
# An entry of $O$ is a product of three coefficients, whose projections the two channels fix:
#
# $$O = \langle L M, S M_S \vert J\rangle\,
# \langle \tfrac12 m_1, \tfrac12 m_2 \vert S\rangle\, \langle \tfrac12 m_2, I m_I \vert F\rangle.$$
#
# Only the last depends on $I$ and $\Omega$, so both stay symbols. There are 16 channels on each
# side. The electron's spin comes first in $F$, which costs a sign for $F = I - 1/2$.

# %%
ORBITALS = [(0, 0), (1, -1), (1, 0), (1, 1)]
ATOMIC = [(L, M, m_1, sign) for L, M in ORBITALS for m_1 in UP_DOWN for sign in (1, -1)]
SCATTERING = [(term, M_J) for term in TERMS for M_J in range(-int(term[2]), int(term[2]) + 1)]


def entry(term, M_J, L, M, m_1, sign):
    S, J, m_2 = int(term[0]) // 2, int(term[2]), M_J - M - m_1
    if "SP"[L] != term[1] or abs(m_2) > half:
        return sp.S.Zero
    electrons = clebsch_gordan(half, half, S, m_1, m_2, m_1 + m_2)
    nucleus = sign * with_spin(I, omega - M - m_1, m_2, sign)
    return clebsch_gordan(L, S, J, M, m_1 + m_2, M_J) * electrons * nucleus


O = sp.Matrix([[entry(*row, *column) for column in ATOMIC] for row in SCATTERING])
prove("O is orthogonal, for any I and Ω", [O * O.T, O.T * O], [sp.eye(16)] * 2)
refute("without the signs of the coefficients", abs(O[0, :]).dot(abs(O[2, :])), 0)

# %% [markdown]
# Near $\lvert\Omega\rvert = I$ some channels do not exist, since $\lvert m_I\rvert \le I$ and
# $\lvert M_F\rvert \le F$. No entry links one that exists with one that does not: it would need
# $M_F = \pm(I + \frac12)$, and either $F = I - \frac12$ with $\lvert m_I\rvert = I$, or
# $F = I + \frac12$ with $\lvert m_I\rvert = I + 1$. So what remains of $O$ is orthogonal too.

# %%
for side in (1, -1):
    edge = sp.Matrix(
        [[with_spin(I, side * (I + half), side * x, y) for x in UP_DOWN] for y in (1, -1)]
    )
    prove(f"those entries vanish at M_F = {side * (I + half)}", edge, sp.diag(1, side))


def in_the_engines_order(basis):
    """O for its I and Ω, and the atomic channels. The engine doubles the spins."""
    columns = [
        (L, M, sp.Rational(block.m_j, 2) - M, block.F - basis.I)
        for block in basis.blocks
        for L, M in block.rows
    ]
    rows = [SCATTERING.index((x.term, x.M_J // 2)) for x in basis.channels]
    given = {I: sp.Rational(basis.I, 2), omega: sp.Rational(basis.omega, 2)}
    return O.extract(rows, [ATOMIC.index(x) for x in columns]).xreplace(given), columns


bases = [recoupling(*doubled, tuple(TERMS)) for doubled in [(3, 1), (5, -7), (8, 0), (0, 2)]]
print("channels:", [basis.size for basis in bases])
derived = [in_the_engines_order(basis)[0] for basis in bases]
agree("Recoupling.matrix", derived, [engine(basis.matrix) for basis in bases])

# %% [markdown]
# ## The blocks of the Green's function
#
# The Rydberg atom does not act on $F$ or $M_F$, so $\mathcal G$ is diagonal in both, and is taken
# at the $\nu_F$ with $-1/2\nu_F^2 = E - E_F$. It is the sum over $l$, $j$ and $m_j$ of a radial
# function times $\lvert l j m_j\rangle\langle l j m_j\rvert$. On the axis, the wave $(L, M)$ sees
# only $Y_{lM}$ (notebook 3), so it sees $\langle l M, \frac12 m_1\vert j\rangle\, U_{lLM}$ of such
# a state, where $m_j = M + m_1$. The channels of one $m_j$ are therefore a block:
#
# | $m_j$ | $(L, M, m_1)$ |
# |---|---|
# | $\pm\frac12$ | $(0, 0, \pm\frac12)$, $(1, 0, \pm\frac12)$, $(1, \pm1, \mp\frac12)$ |
# | $\pm\frac32$ | $(1, \pm1, \pm\frac12)$ |
#
# Let $a$ and $b$ be $U$ of the two waves with $M = 0$, and $c$ that of $\lvert M\rvert = 1$. A
# series adds $[\cot\pi(\nu_F + \mu_{lj}) - \cot\pi\nu_F]\, v v^T$ to the Coulomb part (notebook
# 5), with $v$ as follows. The weight in brackets is $t_+$ or $t_-$ for $j = l \pm \frac12$.

# %%
a, b, c, t, t_plus, t_minus = sp.symbols("a b c t t_+ t_-")


def vector(l, sign, m_j, a, b, c):
    m_1 = sp.sign(m_j) * half
    if abs(m_j) > half:
        return sp.Matrix([c * with_spin(l, m_j, m_1, sign)])
    along, across = with_spin(l, m_j, m_1, sign), with_spin(l, m_j, -m_1, sign)
    return sp.Matrix([a * along, b * along, c * across])


def block(m_j):
    upper, lower = (vector(l, sign, m_j, a, b, c) for sign in (1, -1))
    return sp.simplify(t_plus * upper * upper.T + t_minus * lower * lower.T)


small, large = block(3 * half), block(half)
display(large, small)
prove("the blocks of -m_j are the same", [block(-half), block(-3 * half)], [large, small])
spin_free = sp.diag(t * sp.Matrix([[a * a, a * b], [a * b, b * b]]), t * c * c)
equal = {t_plus: t, t_minus: t}
prove("without fine structure, Σ and Π part", [large, small], [spin_free, t * c * c], equal)
mixing = (t_plus - t_minus) * a * c * sp.sqrt(l * (l + 1)) / (2 * l + 1)
prove("fine structure alone couples them", large[0, 2], mixing, by=sp.simplify)
refute("equal weights for the two j", large[0, 0], (t_plus + t_minus) * a * a / 2)

# %% [markdown]
# The second identity holds for any radial function that does not depend on $j$. So the Coulomb
# part, summed over all $l$, is that of Σ and Π without spins (notebook 6).
#
# ## The whole matrix
#
# We build $O\, \mathcal G\, O^T$ for $I = 3/2$ from mpmath's Whittaker functions, and compare it
# with the engine's. The Coulomb part is taken from the engine's spin-free code, at each $\nu_F$.
# With $u = r\, w^c_l \sin\pi\nu$, notebook 3 gives $a$, $b$ and $c$ as $\sqrt\pi$ times the value
# and the two gradients of $u\, Y_{lM}/r$. The engine leaves out the factors $2\pi(2L+1)$.

# %%
DEFECTS = [{"1/2": "3.13"}, {"1/2": "2.66", "3/2": "2.61"}, {"3/2": "1.35", "5/2": "1.32"}]
MHZ = 90000
WAVES = {term: {"numerator": [1]} for term in TERMS}
problem = Problem(
    quantum_defects=DEFECTS, nuclear_spin="3/2", hyperfine_mhz=MHZ, phase_shifts=WAVES
)
hydrogen = Problem(atom="H", phase_shifts={name: {"numerator": [1]} for name in "SP"})


def atomic_block(own, m_j):
    """`own` is the sample at ν_F."""
    points = [own.point(M, problem=hydrogen) for M in (0, 1)]
    sigma, pi = (engine(x.site.hostler_pratt, x.f0, x.w0) for x in points)
    total = sp.diag(matrix(sigma), matrix(pi, 1)) if abs(m_j) == half else matrix(pi, 1)
    for l, by_j in enumerate(DEFECTS):
        u, du = (x * sp.sin(sp.pi * own.nu, evaluate=False) for x in own.coulomb(l)[1])
        value, root = u / own.R, sp.sqrt(2 * l + 1) / 2
        seen = value, (du - value) / own.R, sp.sqrt(l * (l + 1) * half) * value / own.R
        for j, mu in (map(sp.Rational, pair) for pair in by_j.items()):
            if j >= abs(m_j):
                v = matrix(root * vector(sp.Integer(l), 2 * (j - l), m_j, *seen), 1)
                weight = sp.cot(sp.pi * (own.nu + mu), evaluate=False).evalf(80) - own.cot
                total += weight * v * v.T
    return total


for sample, projection in product((INSIDE, OUTSIDE), (Fraction(1, 2), Fraction(-5, 2))):
    nu, R = Fraction(sample.nu.p, sample.nu.q), Fraction(int(sample.R))
    molecule = SpinDimer(problem, (nu, nu + 1), R, projection)
    blocks = []
    for x in molecule.basis.blocks:
        given = {A: sp.Rational(MHZ / ENERGY_UNITS["MHz"]), I: 3 * half}
        E_F = threshold[x.F - 3].xreplace(given)
        nu_F = sp.Rational(sp.N((1 / sample.nu**2 + 2 * E_F) ** -half, 70))
        blocks.append(atomic_block(type(sample)(nu_F, sample.R), sp.Rational(x.m_j, 2)))
    turned = matrix(in_the_engines_order(molecule.basis)[0], molecule.basis.size)
    agree(
        f"SpinDimer.green, at R = {R} and Ω = {projection}",
        turned * sp.diag(*blocks) * turned.T,
        engine(molecule.green, engine(ball, nu)),
    )
