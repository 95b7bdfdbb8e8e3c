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
# # 9. The D wave
#
# Notebooks 3 and 6 treated S and P waves. With $L = 2$ the frame transformation is still exact,
# but the paper's sum over $l$ diverges. We find how fast, and show that what is left is again the
# regular part of the Green's function.
#
# Put the perturber at $R\hat z$. The wave $(L, m)$ about it is coupled by $\sqrt{s}\, Q$, which is
# $\sqrt8\,\pi$ times the real solid harmonic $\xi^L Y_{Lm}$ with $\nabla$ in place of
# $\boldsymbol\xi$. The strength $s$ is $2\pi(2L+1)$, and three times that for
# $\partial_x\partial_z$ and $\partial_x\partial_y$. The operators $Q$ are:
#
# | | $L = 0$ | $L = 1$ | $L = 2$ |
# |---|---|---|---|
# | $\Sigma$, $m = 0$ | 1 | $\partial_z$ | $\partial_z^2 - (\partial_x^2 + \partial_y^2)/2$ |
# | $\Pi$, $m = 1$ | | $\partial_x$ | $\partial_x\partial_z$ |
# | $\Delta$, $m = 2$ | | | $\partial_x\partial_y$ |

# %%
from functools import cache
from itertools import product

import sympy as sp
from checks import agree, derivative, exact, prove, refute
from IPython.display import display
from samples import INSIDE, OUTSIDE, WITH_D, engine, matrix, rotation
from sympy.physics.wigner import clebsch_gordan
from sympy.polys.matrices import DomainMatrix

from glft_ref._theory import site, sums
from glft_ref._theory.paper import PaperSteps

l = sp.Symbol("l", integer=True, positive=True)
r, k = sp.symbols("r k", positive=True)
k2, u, du, v, dv, c = sp.symbols("k^2 u u' v v' c")
x, y, z = here = sp.symbols("x y z")

Q = {(0, 0): sp.S.One, (0, 1): z, (0, 2): z**2 - (x**2 + y**2) / 2}
Q |= {(1, 1): x, (1, 2): x * z, (2, 2): x * y}
WAVES = list(Q)  # Each is (m, L).
Q[0, 3] = z**3 - 3 * z * (x**2 + y**2) / 2


def strength(m, L):
    return 2 * sp.pi * (2 * L + 1) * (3 if L == 2 and m else 1)


def harmonic(l, m, legendre, radius):
    """The real Y_lm, without its constant, from the polynomial P_l(c), where c = cos θ."""
    return (1, x, 2 * x * y)[m] / radius**m * legendre.diff(c, m).subs(c, z / radius)


def constant2(l, m):
    """The square of that constant."""
    return (2 if m else 1) * (2 * l + 1) / (4 * sp.pi * sp.expand_func(sp.rf(l - m + 1, 2 * m)))


solid = [r**L * harmonic(L, m, sp.legendre(L, c), r) for m, L in WAVES]
prove(
    "s Q² is 8π² times the square of the solid harmonic",
    [strength(*wave) * Q[wave] ** 2 for wave in WAVES],
    [8 * sp.pi**2 * constant2(L, m) * Y**2 for (m, L), Y in zip(WAVES, solid, strict=True)],
    {r: sp.sqrt(x**2 + y**2 + z**2)},
)

# %% [markdown]
# ## What the perturber sees of a wave
#
# Let $\psi = u(r)\, Y_{lm}/r$, where $u'' = [l(l+1)/r^2 - k^2]\, u$ and $k^2 = 2\epsilon + 2/r$.
# Near the axis we need only the start of the hypergeometric series of $P_l(\cos\theta)$, so $l$
# stays a symbol. Then $\sqrt\pi\, Q\psi$ is the root of `angular_weight` times `Site.local`.
# We hand the engine's function our symbols, so the comparison with it is exact.

# %%
legendre = sum(
    sp.rf(-l, n) * sp.rf(l + 1, n) * ((1 - c) / 2) ** n / sp.factorial(n) ** 2 for n in range(4)
)
along_r = {r: 1, u: du, du: (l * (l + 1) / r**2 - k2) * u, k2: -2 / r**2}


def seen(m, L):
    """Qψ on the axis, with Y_lm scaled to start as 1, x/r or xy/r²."""
    wave, total = u / r * harmonic(l, m, legendre, r), 0
    for orders, factor in sp.Poly(Q[m, L], *here).terms():
        part = wave
        for axis, order in zip(here, orders, strict=True):
            rules = {axis: 1} | {name: rate * axis / r for name, rate in along_r.items()}
            part = derivative(part, rules, order)
        total += factor * part.xreplace({x: 0, y: 0, z: r})
    return sp.expand(sp.cancel(total / across[m]))


across = [(1, 1, 2)[m] * legendre.diff(c, m).subs(c, 1) for m in range(3)]
weight = [sp.factor(sp.pi * constant2(l, m) * across[m] ** 2) for m in range(3)]
local = {wave: seen(*wave) for wave in WAVES}
display(sp.Matrix(weight).T, sp.Matrix(list(local.values())))

coded = [site.Site(m, range(m, 3), r, k2).local(l, (u, du)) for m in range(3)]
prove("Site.local, for any l", list(local.values()), [list(map(exact, row)) for row in coded])
refute("∂z² alone for Σ", local[0, 2], derivative(u / r, along_r, 2))

cases = list(product(range(3), range(6)))  # Six values fix a polynomial of degree five.
prove(
    "angular_weight",
    [weight[m].subs(l, n) for m, n in cases],
    [site.angular_weight(n, m) for m, n in cases],
)

# %% [markdown]
# ## The paper's frame transformation is $Q$, up to $L = 2$
#
# Put the closed forms of notebook 2 for $L = 2$ into Eq. (16), as notebook 3 did for $L \le 1$.
# Here $j$ and $n$ are $j_l(kR)$ and $n_l(kR)$. Again they cancel, and for any $l \ge 2$ and any $u$
#
# $$\mathcal U_{Ll} = \sigma_L \sqrt\pi\, Q\psi, \qquad \sigma_L^2 = s / k^{2L+1} .$$

# %%
j, dj, n, dn = sp.symbols("j j' n n'")
kR, L2 = k * r, l * (l + 1)
given = {dn: (1 / kR**2 + dj * n) / j, k2: k**2}


def lft(bispherical):
    """Eq. (16), from Eq. (15b) as a function of z_l and its derivative."""

    def with_free(b, db):
        return sp.sqrt(2 * k / sp.pi) * (u / r * k * db - (du - u / r) / r * b)

    regular, irregular = bispherical(j, dj), bispherical(n, dn)
    return sp.pi * r**2 / 2 * (regular * with_free(n, dn) - irregular * with_free(j, dj))


def by_Q(m, L, value):
    return sp.sqrt(strength(m, L) / k ** (2 * L + 1)) * sp.sqrt(weight[m]) * value


closed = [
    lambda b, db: sp.sqrt(5 * (2 * l + 1)) * ((3 * L2 / (2 * kR**2) - 1) * b - 3 * db / kR),
    lambda b, db: sp.sqrt(15 * (2 * l + 1) * L2 / 2) * (db - b / kR) / kR,
    lambda b, db: sp.sqrt(15 * (2 * l + 1) * L2 * (l - 1) * (l + 2) / 8) * b / kR**2,
]
for m in range(3):
    prove(f"Eq. (16) for L = 2, m = {m}", lft(closed[m]), by_Q(m, 2, local[m, 2]), given, sp.factor)

# %% [markdown]
# For $l < 2$ we take Eq. (15b) literally, with SymPy's Clebsch-Gordan coefficients. The same
# shows, **for instances**, that $L = 3$ fails. The free stand-in of notebook 3 lacks the term
# $\psi\, (r - R)^3/3R^2$, and $Q$ for $L = 3$, $m = 0$ turns that into $2\psi/R^2$.


# %%
def varseq2(m, L, degree):
    def bispherical(b, db):
        bessel = {degree: b, degree + 1: degree * b / kR - db}
        for i in range(degree + 1, degree + L):
            bessel[i + 1] = (2 * i + 1) / kR * bessel[i] - bessel[i - 1]
        for i in range(degree, 0, -1):
            bessel[i - 1] = (2 * i + 1) / kR * bessel[i] - bessel[i + 1]
        return sp.sqrt(sp.Rational(2 * L + 1, 2 * degree + 1)) * sum(
            sp.I ** (L + beta - degree)
            * (2 * beta + 1)
            * clebsch_gordan(L, beta, degree, 0, 0, 0)
            * clebsch_gordan(L, beta, degree, m, 0, m)
            * bessel[beta]
            for beta in range(abs(degree - L), degree + L + 1, 2)
        )

    return bispherical


for m, degree in ((0, 0), (0, 1), (1, 1)):
    expected = by_Q(m, 2, local[m, 2]).subs(l, degree)
    prove(f"L = 2, m = {m}, l = {degree}", lft(varseq2(m, 2, degree)), expected, given)

f_wave = seen(0, 3)
for degree in (0, 3):
    paper = lft(varseq2(0, 3, degree))
    refute(f"Eq. (16) is Q, L = 3, l = {degree}", paper, by_Q(0, 3, f_wave).subs(l, degree), given)
    prove("it lacks 2ψ/R²", paper, by_Q(0, 3, f_wave - 2 * u / r**3).subs(l, degree), given)

# %% [markdown]
# ## The regular part of the Green's function
#
# Now $u$ and $v$ are Coulomb functions of $l = 0$. With $\rho = |\mathbf r - \mathbf r'|$ and
# $\bar r = (r + r')/2$, the Hostler-Pratt function of notebook 6 is
#
# $$\rho\, G = -\tfrac14 \big[ u(\bar r - \rho/2)\, v'(\bar r + \rho/2)
# - u'(\bar r - \rho/2)\, v(\bar r + \rho/2) \big].$$
#
# Its *regular part* is the part of this that is odd in $\rho$, divided by $\rho$:
# $g_0(\bar r) + g_2(\bar r)\,\rho^2 + g_4(\bar r)\,\rho^4 + \dots$ That is smooth where the points
# meet. We apply $Q$ to the first point, and $Q'$ to the second. Each takes two derivatives at
# most, so these three terms suffice, and so does $r - R = z + (x^2 + y^2)/2R$, with $x$, $y$ and
# $z$ counted from the perturber. Each of the ten elements is $a\, uv + b\,(u'v + uv') + c\, u'v'$.

# %%
there = sp.symbols("x' y' z'")
s_wave = {r: 1, u: du, du: -k2 * u, v: dv, dv: -k2 * v, k2: -2 / r**2}
PRODUCTS = u * v, du * v + u * dv, du * dv
ELEMENTS = [(m, L, other) for m, L in WAVES for other in range(L, 3)]


@cache
def taylor(function, order):
    """That Taylor coefficient in r."""
    return sp.expand(derivative(taylor(function, order - 1), s_wave) / order) if order else function


def g(power):
    """The coefficient of ρ^power in G."""
    total = power + 1
    terms = (
        (-1) ** i * (taylor(u, i) * taylor(dv, total - i) - taylor(du, i) * taylor(v, total - i))
        for i in range(total + 1)
    )
    return sp.expand(-sum(terms) / (4 * 2**total))


def polynomial(expression):
    return sp.Poly(expression, *here, *there, domain=sp.QQ.frac_field(r))


offset = polynomial(sum(h + (a**2 + b**2) / (2 * r) for a, b, h in (here, there)) / 2)
distance2 = polynomial(sum((a - b) ** 2 for a, b in zip(here, there, strict=True)))
expansion = [
    (taylor(g(2 * i), order), offset**order * distance2**i)
    for i in range(3)
    for order in range(5 - 2 * i)
]


def regular_part(m, L, other, terms=expansion):
    both = polynomial(Q[m, L] * Q[m, other].xreplace(dict(zip(here, there, strict=True))))
    return sum(
        factor * sp.prod(map(sp.factorial, orders)) * shape.nth(*orders) * size
        for orders, factor in both.terms()
        for size, shape in terms
    )


def bilinear(coefficients):
    return sum(a * b for a, b in zip(coefficients, PRODUCTS, strict=True))


regular = {element: sp.expand(regular_part(*element)) for element in ELEMENTS}
display(sp.Matrix([[e.coeff(p) for p in (u * v, u * dv, du * dv)] for e in regular.values()]))

for element in ELEMENTS:
    coded = bilinear(map(exact, site._coefficients(*element, 1 / r, k2)))
    prove(f"site._coefficients for m, L, L' = {element}", regular[element], coded)
refute("the DD element without g₄", regular_part(2, 2, 2, expansion[:-1]), regular[2, 2, 2])

# %% [markdown]
# ## The sums telescope
#
# From here on lengths are in units of $R$. So $Z$ stands for $ZR$, where the charge is 1 for the
# Coulomb pair and 0 for the free one; $k^2$ stands for $k^2R^2$, and $u'$ for $Ru'$. An element
# gets back its units from a factor $R^{-(L+L'+2)}$.
#
# The term $l$ of a sum is $\pi\, Q\psi_u\, Q'\psi_v$. Its part that is antisymmetric in $u$ and
# $v$ is the Wronskian times a factor without $Z$. That cancels in
# $\mathcal J\mathcal N^T - \mathcal U\mathcal V^T$, so we keep the symmetric part. As in notebook 6
# we write it as $T_l - T_{l+1}$, with the ladder of notebook 1 for the step in $l$. Here
# $T_l = a\, uv + b\,(u'v + uv') + c\, u'v'$, and $a$, $b$ and $c$ are polynomials in $l$, $k^2$ and
# $Z$, which we find by undetermined coefficients. The terms with $l < m$ are 0, by their weight.

# %%
ring, *variables = sp.ring([l, k2, sp.Symbol("Z"), u, du, v, dv], sp.QQ)
Z = ring.symbols[2]


def term(m, L, other):
    first, second = (local[m, wave].subs(r, 1) for wave in (L, other))
    swap = {u: v, du: dv}
    return weight[m] * (first * second.xreplace(swap) + first.xreplace(swap) * second) / 2


# The ladder times l + 1, and its N² times (l + 1)², so that all are polynomials.
s, N2 = (l + 1) ** 2 - Z, Z**2 + (l + 1) ** 2 * (k2 - 2 * Z)
step = {}
for f, df in ((u, du), (v, dv)):
    step |= {f: s * f - (l + 1) * df, df: (N2 * f - s * (s * f - (l + 1) * df)) / (l + 1)}
stepped = [ring(sp.cancel((l + 1) ** 2 * p.xreplace(step))) for p in PRODUCTS]
denominator = ring(sp.expand((l + 1) ** 2 * N2))


def difference(coefficient, kind):
    """T_l - T_(l+1), times `denominator`, where T_l is a coefficient times one of PRODUCTS."""
    following = coefficient.compose(variables[0], variables[0] + 1)
    return coefficient * ring(PRODUCTS[kind]) * denominator - following * stepped[kind]


def telescope(m, L, other):
    """a, b and c. The trial terms have a degree L + L' + 2 at most, where k² and Z count twice."""
    trials = [
        (ring(l**i * k2**p * Z**q), kind)
        for kind, i, p, q in product(range(3), range(7), range(4), range(4))
        if kind + i + 2 * p + 2 * q <= L + other + 2
    ]
    columns = [difference(*trial) for trial in trials] + [ring(term(m, L, other)) * denominator]
    rows = [[column.get(power, sp.QQ(0)) for column in columns] for power in set().union(*columns)]
    reduced, pivots = DomainMatrix(rows, (len(rows), len(columns)), sp.QQ).to_sparse().rref()
    pairs = [(reduced[i, -1].element, trials[pivot]) for i, pivot in enumerate(pivots)]
    return [sum((p * t).as_expr() for t, (p, kind) in pairs if kind == i) for i in range(3)]


T = {element: telescope(*element) for element in ELEMENTS}
display(sp.Matrix(T[2, 2, 2]).applyfunc(lambda a: sp.collect(a, [k2, Z], sp.factor)))


def telescoped(element):
    return sum(difference(ring(a), kind) for kind, a in enumerate(T[element])).as_expr()


prove(
    "all ten sums telescope",
    [telescoped(element) for element in ELEMENTS],
    [(ring(term(*element)) * denominator).as_expr() for element in ELEMENTS],
)

# %% [markdown]
# This did not use the Green's function, and yet $T_0$ is its regular part. For the free pair,
# $T_0$ is a multiple of $u'v' + k^2 uv$, which vanishes for a sine and a cosine. So, exactly,
#
# $$-\sum_{l' < l} \big( \mathcal J\mathcal N^T - \mathcal U\mathcal V^T \big)
# = \text{the regular part} + \big[ T_l(f^0, g^0) - T_l(f, w) \big].$$

# %%
lowest = {element: bilinear(T[element]).subs(l, 0) for element in ELEMENTS}
in_units = {Z: r, k2: k2 * r**2, du: r * du, dv: r * dv}
prove(
    "T₀ is the regular part",
    [lowest[m, L, other].xreplace(in_units) / r ** (L + other + 2) for m, L, other in ELEMENTS],
    list(regular.values()),
)
free = [sp.expand(a.subs(Z, 0)) for a in lowest.values()]
prove("T₀ for Z = 0", free, [a.coeff(du * dv) * (du * dv + k2 * u * v) for a in free])

# %% [markdown]
# ## How the sums grow
#
# We expand the bracket in $h = 1/l$, with $l = l_\max + 1$. As in notebook 6, $Y = ru'/u$ has a
# series that starts with $+l$ for the regular function and $-l$ for the irregular one, from
#
# $$r Y' + Y^2 - Y = l(l+1) - k^2 .$$
#
# In our units $r\, d/dr$ turns $Z$ into $Z$, and $k^2$ into $2k^2 - 2Z$. The Wronskian gives
# $uv = 2R/\pi(Y_- - Y_+)$. **The series is formal**: its coefficients are exact for all $\epsilon$
# and $R$, but we do not bound its remainder. Numbers confirm it below.

# %%
h, ORDER = sp.Symbol("h"), 10
series, *_ = sp.ring([h, k2, Z], sp.QQ)
by_log_r = {Z: Z, k2: 2 * k2 - 2 * Z}


def cut(p):
    """A polynomial in h, through h^ORDER."""
    return series({power: a for power, a in p.items() if power[0] <= ORDER})


def riccati(sign):
    """hY."""
    Y, source = [sp.Integer(sign)], {1: 1, 2: -k2}
    for i in range(1, ORDER + 1):
        known = derivative(Y[-1], by_log_r) - Y[-1] + sum(Y[p] * Y[i - p] for p in range(1, i))
        Y.append(sp.expand((source.get(i, 0) - known) / (2 * sign)))
    return series(sum(a * h**i for i, a in enumerate(Y)))


plus, minus = riccati(1), riccati(-1)
for name, Y in (("regular", plus), ("irregular", minus)):
    left = cut(series(sp.expand(h * derivative(Y.as_expr(), by_log_r))) + Y * Y - series(h) * Y)
    prove(f"the {name} series", left.as_expr(), 1 + h - h**2 * k2)

small, inverse = (minus - plus) / 2 + 1, series(0)
for _ in range(ORDER + 1):  # 2/(hY₋ - hY₊), as a geometric series.
    inverse = cut(inverse * small) - 1
prove("the inverse of Y₋ - Y₊", cut(inverse * (minus - plus)).as_expr(), 2)


def bracket(m, L, other):
    """π R^(L+L'+1) [T_l(f⁰, g⁰) - T_l(f, w)], through h^(ORDER - L - L' - 1)."""
    top = L + other + 2
    a, b, c = (
        series(sp.expand(h ** (top - kind) * p.subs(l, 1 / h)))
        for kind, p in enumerate(T[m, L, other])
    )
    coulomb = cut(cut(a + b * (plus + minus) + c * cut(plus * minus)) * inverse).as_expr()
    return sp.expand((coulomb.subs(Z, 0) - coulomb) / h ** (top - 1))


brackets = {element: bracket(*element) for element in ELEMENTS}

# %% [markdown]
# Each $T_l$ grows as $l^{L+L'+1}$. In the difference, all that does not vanish at large $l$ is one
# term, proportional to $l$, and only in the PD and DD elements. **There is no constant term.** So
# the constant term of the sum, in powers of $l_\max + 1$, is the regular part. In powers of
# $l_\max$ it would not be. With the strengths put back,
# $-k^{L+L'+1} \sum (\mathcal J\mathcal N^T - \mathcal U\mathcal V^T)$ in the paper's normalization
# grows as $l_\max + 1$ times
#
# | | PD | DD |
# |---|---|---|
# | $\Sigma$ | $3\sqrt{15}/4R^3$ | $-225/16R^4$ |
# | $\Pi$ | $3\sqrt5/4R^3$ | $-45/8R^4$ |
# | $\Delta$ | | $45/32R^4$ |

# %%
GROWTH = {(0, 1, 2): 3 * sp.sqrt(15) / 4, (0, 2, 2): sp.Rational(-225, 16)}
GROWTH |= {(1, 1, 2): 3 * sp.sqrt(5) / 4, (1, 2, 2): sp.Rational(-45, 8)}
GROWTH |= {(2, 2, 2): sp.Rational(45, 32)}


def lasting(expression):
    """The terms that do not vanish with h."""
    return sum(a for a in sp.Add.make_args(expression) if a.as_coeff_exponent(h)[1] <= 0)


left = [lasting(brackets[element]) for element in ELEMENTS]
factors = [sp.sqrt(strength(m, L) * strength(m, other)) / sp.pi for m, L, other in ELEMENTS]
prove(
    "the table, with no constant term",
    [a * factor for a, factor in zip(left, factors, strict=True)],
    [GROWTH.get(element, 0) * Z / h for element in ELEMENTS],
)
coded = [exact(sums._GROWTH.get((m, L + other), 0)) for m, L, other in ELEMENTS]
prove("sums._GROWTH", left, [a * Z / h for a in coded])
refute("no constant term in powers of l_max", left, [a * Z * (1 / h - 1) for a in coded])

# %% [markdown]
# ## Against the engine
#
# For $\Sigma$, $\Pi$ and $\Delta$, and for real and imaginary $k$: the paper's $\mathcal U$, the
# closed forms, the growth, and the exact sum up to $l_\max = 9$.


# %%
def elements(function, sample, *arguments, top=12):
    """The ten elements, from a function of the engine."""
    points = (sample.point(m, top, WITH_D) for m in range(3))
    blocks = [matrix(engine(function, point, *arguments), 3 - point.m) for point in points]
    return sp.Matrix([blocks[m][L - m, other - m] for m, L, other in ELEMENTS])


def with_units(expressions, power, sample, charge=1):
    at = {Z: charge * sample.R, k2: (sample.k * sample.R) ** 2}
    pairs = zip(ELEMENTS, expressions, strict=True)
    return sp.Matrix([a.xreplace(at) / sample.R ** (L + M + power) for (_, L, M), a in pairs])


def T_at(sample, degree, first, second, charge=1):
    at = {l: degree, u: first[0], du: sample.R * first[1], v: second[0], dv: sample.R * second[1]}
    return with_units([bilinear(T[e]).xreplace(at) for e in ELEMENTS], 2, sample, charge)


agree(
    "strength", [strength(m, L) for m, L in WAVES], [engine(site.strength, L, m) for m, L in WAVES]
)
for sample in (INSIDE, OUTSIDE):
    (f, w), (sine, cosine) = map(sp.Matrix, sample.coulomb(2)), rotation(2)
    F = cosine * f - sine * (w - sample.cot * f)
    at = {l: sp.Integer(2), r: sample.R, k: sample.k, k2: sample.k**2, u: F[0], du: F[1]}
    steps = [PaperSteps(sample.point(m, 12, WITH_D), 2, None) for m in range(3)]
    computed = [engine(step.__getitem__, "U")[-1] for step in steps]
    agree(f"the paper's U at R = {sample.R}", [by_Q(*a, local[a]) for a in WAVES], computed, at)

    f, w = sample.coulomb(0)
    green = T_at(sample, 0, f, w)
    agree("sum_JN_minus_UV", -green, elements(sums.sum_JN_minus_UV, sample, None))
    agree("sum_UU to l = 150", T_at(sample, 0, f, f), elements(sums.sum_UU, sample, 150, top=150))
    tail = T_at(sample, 10, *sample.free(10), 0) - T_at(sample, 10, *sample.coulomb(10))
    agree("the sum cut at l = 9", -green - tail, elements(sums.sum_JN_minus_UV, sample, 9))
    rate = with_units([a * h / sp.pi for a in left], 1, sample)
    agree("sums.growth", rate, elements(sums.growth, sample))

# %% [markdown]
# **Numbers only**: the engine's literal sum up to $l_\max = 999$, less the series of the bracket,
# is the regular part.

# %%
L_MAX = 999
tail = with_units([a.subs(h, sp.Rational(1, L_MAX + 1)) for a in brackets.values()], 1, INSIDE)
literal = -elements(sums.sum_JN_minus_UV, INSIDE, L_MAX, top=L_MAX)
agree("the constant term", literal - tail / sp.pi, T_at(INSIDE, 0, *INSIDE.coulomb(0)), digits=12)
