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
# # 10. Counting the roots
#
# This is the algebra behind [the engine's proof](../docs/engine.md) that no root is missing. By
# notebook 5 a root is a $\nu$ at which a real symmetric matrix is singular:
#
# $$T(\nu) = \operatorname{diag}(N/D) + G(\nu).$$
#
# $N/D$ is $k^{2L+1}\cot\delta$ of each wave, up to a positive constant. $G$ has a pole $C_i/x_i$ at
# each atomic level $\nu_i$, where $x_i = \nu - \nu_i$, and $C_i = V_i V_i^T$ has the rank $r_i$.
#
# Most identities here are in *noncommuting* symbols, so they hold for matrices of any size. In the
# code, `VT` is the transpose of `V`, and so on. A matrix that has no such partner is symmetric.

# %%
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple
from unittest.mock import patch

import sympy as sp
from checks import DIGITS, agree, prove, refute
from flint import arb, arb_mat
from samples import BITS, engine, matrix

from glft_ref._engine import direction
from glft_ref._engine.border import Border
from glft_ref._engine.branch import Surface, branch
from glft_ref._engine.count import Counter
from glft_ref._engine.inertia import inertia
from glft_ref._engine.interface import Budget, SecularMatrix
from glft_ref._engine.isolate import isolate
from glft_ref._engine.model import Model, Panel
from glft_ref._numerics.balls import UNIT, ball, coefficient, precision, reciprocal


def matrices(names):
    return sp.symbols(names, commutative=False)


# %% [markdown]
# ## Borders
#
# Border a matrix $A$ by columns $K$ and a corner $W$. A congruence makes the result block diagonal:
#
# $$\begin{pmatrix} A & K \\ K^T & W \end{pmatrix} \sim
# \begin{pmatrix} A - K W^{-1} K^T & 0 \\ 0 & W \end{pmatrix}.$$
#
# The first block is the *Schur complement*. By Sylvester's law a congruence keeps the numbers of
# negative and of zero eigenvalues, so those of the two blocks add up to those of the whole. The
# same step, with one row at a time, is the elimination whose pivots the engine reads.

# %%
A, K, KT, W = matrices("A K K^T W")
bordered = sp.Matrix([[A, K], [KT, W]])
left, right = sp.Matrix([[1, -K * W**-1], [0, 1]]), sp.Matrix([[1, 0], [-(W**-1) * KT, 1]])
congruent = (left * bordered * right).expand()
prove("the congruence", congruent, sp.diag(A - K * W**-1 * KT, W))

# %% [markdown]
# There are two borders, and each trades a pole for a zero.
#
# - For a wave whose $D$ may vanish, $K = 1$ and $W = -D/N$. The Schur complement adds $N/D$. Call
#   $T$ with these borders $B$, and $B$ without the poles of nearby levels $S$.
# - For a level, $K = V_i$ and $W = -x_i$. The Schur complement adds $C_i/x_i$.
#
# The second corner has $r_i$ negative eigenvalues above the level, and none below. So the matrix
# with both borders, which is continuous, has this many negative eigenvalues:
#
# $$\text{count} = \text{those of } B + \sum_{\nu_i < \nu} r_i .$$
#
# It can change only at a root. It depends on which waves are bordered, so only counts with the
# same border are compared.

# %%
N, D, x = sp.symbols("N D x")
S, V, VT = matrices("S V V^T")
schur = congruent[0, 0]
prove("the border of a wave", schur.subs({K: 1, KT: 1, W: -D / N}), A + N / D)
prove("the border of a level", schur.subs({A: S, K: V, KT: VT, W: -x}), S + V * VT / x)
refute("a corner of +x", schur.subs({A: S, K: V, KT: VT, W: x}), S + V * VT / x)

# %% [markdown]
# ## The slope and the norm
#
# From here on $V$ holds all the $V_i$ side by side, and $x$ is the diagonal matrix of the $x_i$. A
# null vector $(v, y)$ obeys $Sv + Vy = 0$ and $V^T v = xy$. With a prime for $d/d\nu$, its
# eigenvalue moves in the direction of
#
# $$q = v^T S' v - y^T y .$$
#
# Neither border changes this number: it is $v^T B' v$, and also $c^T T' c$, where $c$ is the part
# of $v$ that belongs to $T$. For $G = (\epsilon - H)^{-1}$ we have $dG/d\epsilon = -G^2$, so $-q$
# is the norm of the state, up to the positive factor $d\epsilon/d\nu$.

# %%
x, v, vT, y, yT, dS, dA, dW, c, cT = matrices("x v v^T y y^T S' A' W' c c^T")
q = vT * dS * v - yT * y
null = {y: x**-1 * VT * v, yT: vT * V * x**-1}
prove("q is the slope of B", q, vT * (dS - V * x**-2 * VT) * v, null)

# For any border with a constant K. The derivative of 1/W is -(1/W) W' (1/W).
in_border = -cT * K * W**-1, -(W**-1) * KT * c
whole = cT * dA * c + in_border[0] * dW * in_border[1]
epsilon, inverse = sp.Symbol("epsilon"), W**-1 * dW * W**-1
identity = sp.expand((W + epsilon * dW) * (W**-1 - epsilon * inverse))
prove("the derivative of an inverse", [identity.coeff(epsilon, n) for n in (0, 1)], [1, 0])
prove("q is the slope of T", whole, cT * (dA + K * inverse * KT) * c)
refute("the border left out of the slope", cT * dA * c, cT * (dA + K * inverse * KT) * c)

# %% [markdown]
# ## The bound by $\varrho$
#
# Let $E$ be symmetric, with $|E_{ab}| \le R_{ab} = R_{ba}$. For any positive weights $w$, let
# $\varrho$ be diagonal, with $\varrho_a = \sum_b R_{ab}\, w_b/w_a$. Then for all vectors $u$ and
# $v$ and all $\lambda > 0$,
#
# $$P_E = \lambda\, u^T\varrho u + v^T\varrho v/\lambda + 2u^T E v = \sum_{a,b,\pm}
# \frac{R_{ab} \pm E_{ab}}{2}\, \frac{(\lambda w_b u_a \pm w_a v_b)^2}{\lambda w_a w_b} \ge 0 .$$
#
# With $u = \pm v$ and $\lambda = 1$ this is $-\varrho \le E \le \varrho$. The identity holds for
# each pair $a, b$ alone, and so for any size. We also add it up for three rows.

# %%
lam = sp.Symbol("lambda", positive=True)
us, vs, ws = (sp.Matrix(sp.symbols(f"{name}:3")) for name in "uvw")
R, E = (sp.Matrix(3, 3, lambda a, b, n=n: sp.Symbol(f"{n}{min(a, b)}{max(a, b)}")) for n in "RE")


def spread(radii, weights):
    """ϱ."""
    return sp.diag(*(a / w for a, w in zip(radii * weights, weights, strict=True)))


def squares(a, b):
    both = (
        (R[a, b] + s * E[a, b]) * (lam * ws[b] * us[a] + s * ws[a] * vs[b]) ** 2 for s in (1, -1)
    )
    return sum(both) / (2 * lam * ws[a] * ws[b])


def P_E(rho):
    return (lam * us.T * rho * us + vs.T * rho * vs / lam + 2 * us.T * E * vs)[0]


one_pair = R[0, 1] * (lam * us[0] ** 2 * ws[1] / ws[0] + vs[1] ** 2 * ws[0] / (lam * ws[1]))
prove("one pair", one_pair + 2 * us[0] * E[0, 1] * vs[1], squares(0, 1))
total = sum(squares(a, b) for a, b in product(range(3), repeat=2))
prove("the bound by ϱ is a sum of squares", P_E(spread(R, ws)), total, by=sp.expand)
refute("ϱ with the weights inverted", P_E(spread(R, ws.applyfunc(lambda w: 1 / w))), total)

# %% [markdown]
# ## The completed squares
#
# Take an interval of half-width $h$. Let $t_i$ be $1/x_i$ at its centre for a level outside it, and
# 0 for one inside. Let $e_i = 1 - t_i x_i$. Outside, $e_i$ is $t_i$ times the distance from $\nu$
# to the centre, so $|e_i| \le \beta_i = h|t_i|$. Inside, $e_i = \beta_i = 1$. All of $t$, $e$ and
# $\beta$ are diagonal matrices. Write $S + VtV^T = \tilde B + E$, with $\tilde B$ constant. The
# equations of a null vector then become
#
# $$z = \tilde B v + Ev + Vey = 0 .$$

# %%
B, E, t, e, beta, Gamma = matrices("Btilde E t e beta Gamma")
z, zT = B * v + E * v + V * e * y, vT * B + vT * E + yT * e * VT
combination = (S * v + V * y) + V * t * (VT * v - x * y)
prove("z combines the two equations", z, combination, {E: S + V * t * VT - B, e: 1 - t * x})

centre, distance = sp.symbols("x_0 d")
prove("e for a level outside", 1 - (centre + distance) / centre, -distance / centre)

# %% [markdown]
# Let $\Gamma = h\varrho + V\beta^2 V^T$. The engine keeps $\varrho$ positive, so $\Gamma$ has an
# inverse. For $0 < \theta \le 1$ choose $u = \theta\,\Gamma^{-1}\tilde B v$ and
# $\lambda = h/\theta$, and let $M = \tilde B\,\Gamma^{-1}\tilde B - \varrho/h$. Then, identically,
#
# $$\theta\,(y^T y - v^T M v) = P_E + \frac{|\theta y + eV^T u|^2}{\theta}
# + \frac{u^T V (\beta^2 - e^2) V^T u}{\theta} - 2u^T z .$$
#
# The first three terms are not negative, and the last is 0 at a root. So $y^T y \ge v^T M v$. Any
# larger $\beta^2$ or $\varrho$ serves too, which leaves room for rounding.

# %%
h, theta = sp.symbols("h theta", positive=True)
rho = (Gamma - V * beta**2 * VT) / h
u, uT = theta * Gamma**-1 * B * v, theta * vT * B * Gamma**-1
from_E = h / theta * uT * rho * u + theta / h * vT * rho * v + uT * E * v + vT * E * u
square = (theta * yT + uT * V * e) * (theta * y + e * VT * u) / theta
remainder = from_E + square + uT * V * (beta**2 - e**2) * VT * u / theta - uT * z - zT * u

M = B * Gamma**-1 * B - rho / h
prove("the completed squares", theta * (yT * y - vT * M * v), remainder)
refute("M without ϱ/h", theta * (yT * y - vT * (M + rho / h) * v), remainder)

# %% [markdown]
# ## The two tests
#
# Let $a$ and $b$ be diagonal, with the least and the greatest value of $1/x_i^2$ on the interval.
# Since $V^T v = xy$, the number $y^T y$ lies between $v^T VaV^T v$ and $v^T VbV^T v$. Define
#
# $$\text{falling} = -S' + (1-\theta)\, VaV^T + \theta M, \qquad
# \text{rising} = S' - (1+\theta)\, VbV^T + \theta M .$$
#
# Then $-q$ exceeds $v^T\,\text{falling}\,v$, and $q$ exceeds $v^T\,\text{rising}\,v$, by terms that
# are not negative; also at $\theta = 0$. If one of the two matrices is positive definite, $q$ has
# one sign at all roots, and the count is monotone. The second needs a finite $b$: no level inside.
# A null vector with $v = 0$ can exist only on a level, and has $q = -y^T y < 0$ in any case.

# %%
a, b, M = matrices("a b M")


def falling(slope, least, M, theta):
    return -slope + (1 - theta) * least + theta * M


def rising(slope, most, M, theta):
    return slope - (1 + theta) * most + theta * M


def at_a_root(form):
    return sp.expand(form).subs(VT * v, x * y).subs(vT * V, yT * x)


gained, above, below = yT * y - vT * M * v, yT * (1 - x * a * x) * y, yT * (x * b * x - 1) * y
excess = at_a_root(-q - vT * falling(dS, V * a * VT, M, theta) * v)
prove("the test for falling", excess, theta * gained + (1 - theta) * above)
excess = at_a_root(q - vT * rising(dS, V * b * VT, M, theta) * v)
prove("the test for rising", excess, theta * gained + (1 + theta) * below)
wrong = at_a_root(q - vT * (dS - (1 - theta) * V * b * VT + theta * M) * v)
refute("rising with 1 - θ", wrong, theta * gained + (1 - theta) * below)

# %% [markdown]
# ## Derivatives of the Schur complement
#
# Now split $B$ itself into the blocks $A$, $K$ and $W$, with $W$ regular and $A$ as large as the
# multiplicity of the root. The Schur complement $F = A - KW^{-1}K^T$ vanishes there. It is
# $Z^T B Z$, where $Z$ has the blocks $1$ and $-W^{-1}K^T$. Along a path with the parameter $s$, let
# $B = B_0 + B_1 s + B_2 s^2 + \dots$, and take $Z$ and $W$ at $s = 0$. Then
#
# $$F_1 = Z^T B_1 Z, \qquad F_2 = Z^T B_2 Z - P^T W^{-1} P,$$
#
# where $P$ is the lower block of $B_1 Z$.

# %%
s = sp.Symbol("s")
As, Ks, KTs, Ws = (matrices(f"{name}_:3") for name in ("A", "K", "K^T", "W"))
Bs = [sp.Matrix([[As[n], Ks[n]], [KTs[n], Ws[n]]]) for n in range(3)]
W_inverse = Ws[0] ** -1


def path(coefficients):
    return sum(a * s**n for n, a in enumerate(coefficients))


def orders(expression):
    return [sp.expand(expression).coeff(s, n) for n in range(3)]


change = W_inverse * (path(Ws) - Ws[0])
inverse = path(orders((1 - change + change * change) * W_inverse))
prove("the series of 1/W", orders(path(Ws) * inverse), [1, 0, 0])

F = orders(path(As) - path(Ks) * inverse * path(KTs))
Z, ZT = sp.Matrix([1, -W_inverse * KTs[0]]), sp.Matrix([[1, -Ks[0] * W_inverse]])
forms = [(ZT * B * Z)[0] for B in Bs]
prove("F and its first derivative", F[:2], forms[:2])
prove("its second derivative", F[2], forms[2] - (ZT * Bs[1])[1] * W_inverse * (Bs[1] * Z)[1])
refute("the second derivative with Z held fixed", F[2], forms[2])

# %% [markdown]
# Let $T$ depend on a coordinate $p$, and let subscripts be derivatives.
# A simple root moves so that the number $F$ stays
# 0. Its slope is $-F_p/F_\nu$. Its second derivative is $-2F_2/F_\nu$, with $F_2$ taken along the
# straight tangent. Here $-F_\nu$ is the norm $-q$.

# %%
F_nu, F_p, F_nunu, F_nup, F_pp = sp.symbols("F_nu F_p F_nunu F_nup F_pp")


def surface(nu, p):
    return F_nu * nu + F_p * p + F_nunu * nu**2 / 2 + F_nup * nu * p + F_pp * p**2 / 2


slope = -F_p / F_nu
curvature = -2 * orders(surface(slope * s, s))[2] / F_nu
on_curve = orders(1 + surface(slope * s + curvature * s**2 / 2, s))
prove("F does not change along that curve", on_curve, [1, 0, 0])
refute("half the curvature", orders(surface(slope * s + curvature * s**2 / 4, s))[2], 0)

# %% [markdown]
# For several roots in one enclosure, $F$ is a matrix. Each root has a null vector $c$ of its own,
# and the slope $-c^T F_p c / c^T F_\nu c$. That lies *between* the eigenvalues of
# $-F_\nu^{-1}F_p$, if $F_\nu$ is definite, but need not be one of them. At an avoided crossing with
# the roots $\nu = \pm\sqrt{p^2 + g^2}$ they are $\pm1$, while both slopes are 0 at $p = 0$. So the
# engine takes the hull of Gershgorin's discs, and not their union.

# %%
nu, p, g = sp.symbols("nu p g", positive=True)
F = sp.Matrix([[nu - p, g], [g, nu + p]])
slopes = [root.diff(p) for root in sp.solve(F.det(), nu)]
eigenvalues = sorted((-F.diff(nu).inv() * F.diff(p)).eigenvals())
prove("the slope of the upper root at an avoided crossing", slopes, [p / sp.sqrt(p**2 + g**2)])
refute("a slope is an eigenvalue", sp.prod(slopes[0] - value for value in eigenvalues), 0)

# %% [markdown]
# ## Against the engine
#
# The engine knows nothing of molecules, so we can give it a matrix of rational functions, for which
# SymPy has exact answers. **This is one instance.** It has two waves, and levels of rank one and
# two. The first $D$ has a zero, and the second $N/D$ rises steeply enough to make a root rise.

# %%
nu, p = sp.symbols("nu p")
LEVELS = {sp.Integer(3): sp.Matrix([2, 1]) / 4, sp.Rational(7, 2): sp.Matrix([[2, 0], [1, 1]]) / 8}
WINDOW = Fraction(5, 2), Fraction(9, 2)


def smooth(nu, p):
    return [[p * p - nu, p * nu / 4], [p * nu / 4, -p]]


def phases(nu):
    return [(nu * 0 + 1, 4 * nu - 13), (8 * nu - 31, nu * 0 + 1)]


def to_ball(number):
    return ball(Fraction(number.p, number.q))


class Level(NamedTuple):
    nu: sp.Rational
    rank: int

    def position(self):
        return to_ball(self.nu)


class Example(SecularMatrix):
    waves, lowest, parameter = (0, 1), Fraction(0), Fraction(1)

    def poles(self, lower, upper):
        return [Level(place, V.cols) for place, V in LEVELS.items()]

    def residue(self, pole):
        V = LEVELS[pole.nu]
        return arb_mat(2, 2, [to_ball(entry) for entry in V * V.T])

    def bound(self, centre, radius):
        return None

    def entries(self, nu, p):
        rows = smooth(nu, p)
        for pole, i, j in product(self.poles(*WINDOW), range(2), range(2)):
            rows[i][j] = rows[i][j] + reciprocal(nu - pole.position()) * self.residue(pole)[i, j]
        return rows

    def green(self, nu, panel):
        return arb_mat(self.entries(nu, arb(1)))

    def phases(self, nu):
        return phases(nu)

    def expansion(self, nu, x, panel):
        def along(nu, p):
            rows = self.entries(nu, p)
            green = [[[coefficient(a, n) for a in row] for row in rows] for n in range(nu.prec)]
            return list(map(arb_mat, green)), phases(nu)

        return along


def poles(weight, size=2):
    """Σ weight(ν_i) C_i, with zeros for the border."""
    total = sum((weight(place) * V * V.T for place, V in LEVELS.items()), sp.zeros(2))
    return sp.diag(total, sp.zeros(size - 2))


(N0, D0), (N1, D1) = phases(nu)
T = sp.Matrix(smooth(nu, p)) + sp.diag(N0 / D0, N1 / D1) + poles(lambda place: 1 / (nu - place))
S = sp.diag(sp.Matrix(smooth(nu, 1)) + sp.diag(0, N1 / D1), -D0 / N0)
S[0, 2] = S[2, 0] = 1
example, border = Example(), Border((0, 1), frozenset({0}))

# %% [markdown]
# First the count, against the signs of the eigenvalues of the matrix with both borders. These are
# real, so Descartes' rule counts the negative ones exactly. The points lie on both sides of each
# level, and one is on the zero of $D$.

# %%
V = sp.Matrix.hstack(*LEVELS.values()).col_join(sp.zeros(1, 3))
corner = sp.diag(*(place - nu for place, V_i in LEVELS.items() for _ in range(V_i.cols)))
both = sp.Matrix(sp.BlockMatrix([[S, V], [V.T, corner]]))


def negative(square):
    signs = [bool(a > 0) for a in (-square).charpoly().all_coeffs() if a != 0]
    return sum(a != b for a, b in pairwise(signs))


points = [sp.Rational(n, 32) for n in (85, 95, 97, 104, 111, 113, 120, 130)]
panel = Panel.of(example, Fraction(21, 8), Fraction(33, 8) - Fraction(1, 16))
counter = Counter(panel, border, 0)
counts = [engine(counter, to_ball(point)).value for point in points]
agree("Counter", [negative(both.subs(nu, point)) for point in points], counts)

place = engine(to_ball, points[0])
rows = engine(lambda: border.matrix(example.entries(place, arb(1)), border.ratios(phases(place))))
B = (S + poles(lambda level: 1 / (nu - level), 3)).subs(nu, points[0])
agree("Border.matrix", B, rows)
agree("inertia", [negative(B), B.det()], engine(inertia, rows))

# %% [markdown]
# Then all roots in the window, with their directions, norms, slopes and second derivatives. On our
# side these come from the polynomial that is the numerator of $\det T$.

# %%
determinant = sp.numer(sp.cancel(T.det()))
slope = -determinant.diff(p) / determinant.diff(nu)
curvature = slope.diff(p) + slope * slope.diff(nu)
real_roots = sp.Poly(determinant.subs(p, 1), nu).real_roots()
exact = [root for root in (root.evalf(DIGITS) for root in real_roots) if 2.5 < root < 4.5]
found, undecided = isolate(example, *WINDOW, Budget())
assert not undecided
assert {root.segment.direction for root in found} == {direction.FALLING, direction.RISING}

for root, value in zip(found, exact, strict=True):
    at, curve = {nu: value, p: 1}, branch(root, 240, second=240)
    agree(f"branch at ν = {value:.4f}", [nu, slope, curvature], tuple(curve), at)
    there = engine(Surface, root, curve.nu, arb(0))
    c = matrix(there.vectors, 1)
    norm = -(c.T * T.diff(nu).xreplace(at) * c)[0]
    agree("its norm and direction", [norm, sp.sign(norm)], [there.norm, root.segment.direction])

# %% [markdown]
# Last, the matrices that `DirectionTest` tries, for $\theta = 0$, $1/2$ and $1/16$. We record them
# by letting each fail. One interval holds a level, so only *falling* is tried there. Here $S$ is
# linear in $\nu$, so the radii of $E$ are $h|S'|$. We make the slopes of the waves uncertain, as on
# a kink, so each test must take the worse end. The engine keeps a radius to 30 bits, which limits
# the agreement.

# %%
THETAS, h = (0, sp.Rational(1, 2), sp.Rational(1, 16)), sp.Rational(1, 16)
DOUBT = sp.diag(0, 1, 1)  # The radii of S'.


def tried(centre):
    """The engine's matrices, and the weights of its ϱ."""
    with precision(BITS), patch.object(direction, "is_positive", return_value=False) as test:
        model = Model(panel, *(Fraction(a.p, a.q) for a in (centre - h, centre + h)), 200)
        slopes = [to_ball(S[i, i].diff(nu)) for i in (2, 1)]
        values = border.ratios(phases(to_ball(centre)))
        ratios = [a + b * to_ball(h) * UNIT for a, b in zip(values, slopes, strict=True)]
        slopes = [slope + UNIT for slope in slopes]
        direction.DirectionTest(
            model, to_ball(centre), to_ball(h), border, ratios, slopes
        ).direction()
        sizes = sp.Matrix([float(size) for size in model.sizes])
        weights = sp.Matrix([*sizes, 1 / sizes[0]]).applyfunc(lambda size: 1 / sp.sqrt(size))
        return [call.args[0].mid() for call in test.call_args_list], weights


def derived(centre, weights):
    offset = {level: centre - level for level in LEVELS}
    t = {level: 1 / x if abs(x) > h else 0 for level, x in offset.items()}
    dS = S.diff(nu)
    B, rho = S.subs(nu, centre) + poles(t.get, 3), spread(h * dS.applyfunc(abs), weights)
    Gamma = h * rho + poles(lambda level: min(1, h / abs(offset[level])) ** 2, 3)
    M = B * Gamma.inv() * B - rho / h
    tests = [(falling, dS + DOUBT, poles(lambda level: (abs(offset[level]) + h) ** -2, 3))]
    if all(t.values()):
        tests.append((rising, dS - DOUBT, poles(lambda level: (abs(offset[level]) - h) ** -2, 3)))
    return [test(worst, bound, M, theta) for test, worst, bound in tests for theta in THETAS]


for centre in (sp.Rational(97, 32), sp.Rational(13, 4)):
    computed, weights = tried(centre)
    agree(f"DirectionTest about ν = {centre}", derived(centre, weights), computed, digits=6)
