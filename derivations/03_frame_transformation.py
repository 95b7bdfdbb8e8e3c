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
# # 3. The local frame transformation
#
# Notebook 1 matched a Coulomb wave to free waves about the core, and notebook 2 moved those to
# the perturber. Together they give Eq. (16) and Eq. (17):
#
# $$F_{lm}(\mathbf r) \approx \sum_L f^0_{Lm}(\boldsymbol\xi)\, \mathcal U_{Ll}, \qquad
# \mathcal U_{Ll} = \frac{\pi R^2}{2}
# \big[ \mathcal J_{Ll} \{F, g^0\}_R - \mathcal N_{Ll} \{F, f^0\}_R \big],$$
#
# and $\mathcal V$ is the same with $w^c$ for $F$. This looks as if it needed Bessel functions of
# every order. For $L \le 1$ they all cancel.

# %%
import sympy as sp
from checks import agree, derivative, prove, refute
from IPython.display import display
from samples import INSIDE, OUTSIDE, engine, rotation

from glft_ref._theory import frame
from glft_ref._theory.paper import PaperSteps

l = sp.Symbol("l", integer=True, positive=True)
r, R, k, xi = sp.symbols("r R k xi", positive=True)
u, du, j, dj, n, dn = sp.symbols("u u' j j' n n'")

# Any radial function, u(r)/r, and its derivative at R.
F = u / R, (du - u / R) / R


def bispherical(z, dz):
    """The closed forms of notebook 2: S, P with M = 0, and P with M = ±1."""
    angular = sp.sqrt(3 * l * (l + 1) / 2) * z / (k * R)
    return sp.sqrt(2 * l + 1) * sp.Matrix([z, sp.sqrt(3) * dz, angular])


def with_free(z, dz):
    """The Wronskian of F with √(2k/π) z(kr), at R."""
    return sp.sqrt(2 * k / sp.pi) * (F[0] * k * dz - F[1] * z)


regular = sp.pi * R**2 / 2 * bispherical(j, dj) * with_free(n, dn)
irregular = sp.pi * R**2 / 2 * bispherical(n, dn) * with_free(j, dj)
free_wronskian = {dn: (1 / (k * R) ** 2 + dj * n) / j}

# %% [markdown]
# ## Value and gradient
#
# Let $\psi = F(r) Y_{lm}(\hat r)$. Then
#
# $$\mathcal U_{0l} = \sigma_0 \sqrt\pi\, \psi(\mathbf R), \qquad
# \mathcal U_{1l} = \sigma_1 \sqrt\pi\, \nabla\psi(\mathbf R), \qquad
# \sigma_L^2 = \frac{2\pi (2L+1)}{k^{2L+1}} .$$
#
# For $m = 0$ the gradient is $\partial_z$. For $m = \pm1$ it is the transverse component
# $\mp(\partial_x \mp i\partial_y)/\sqrt2$. The engine leaves $\sigma_L$ out, and is then finite at
# $k = 0$ and real for imaginary $k$. Its `angular_weight` is the square of the angular factor.

# %%
sigma = sp.diag(*(sp.sqrt(2 * sp.pi * (2 * L + 1) / k ** (2 * L + 1)) for L in (0, 1, 1)))
weight = (2 * l + 1) / 4, (2 * l + 1) * l * (l + 1) / 8
transform = sp.Matrix(
    [sp.sqrt(weight[0]) * F[0], sp.sqrt(weight[0]) * F[1], sp.sqrt(weight[1]) * F[0] / R]
)
display(transform)

prove("Eq. (16) for any l and F", regular - irregular, sigma * transform, free_wronskian, sp.factor)
refute("Eq. (16) with a plus", regular + irregular, sigma * transform, free_wronskian)

# %% [markdown]
# The weights are those of the spherical harmonics on the axis. That follows from $P_l(1) = 1$
# and $P_l'(1) = l(l+1)/2$; here it is checked **for instances**, with SymPy's $Y_{lm}$.

# %%
theta = sp.Symbol("theta", positive=True)


def harmonic(l, m):
    return sp.Ynm(l, m, theta, 0).expand(func=True)


degrees = range(1, 6)
on_axis = [harmonic(n, 0).subs(theta, 0) for n in degrees]
slopes = [sp.limit(-sp.sqrt(2) * harmonic(n, 1) / theta, theta, 0, "+") for n in degrees]
for m, factors in enumerate((on_axis, slopes)):
    expected = [sp.sqrt(weight[m].subs(l, n) / sp.pi) for n in degrees]
    prove(f"the angular factor for m = {m}, l = 1 to 5", factors, expected)

# %% [markdown]
# ## Where the local approximation fails
#
# The Coulomb wave and its free stand-in share a value and a slope at $R$. The choice
# $k^2 = 2\epsilon + 2/R$ makes them share the second derivative too. The third feels the force
# $1/R^2$ of the core:
#
# $$u_\text{Coulomb} - u_\text{free} = \frac{u(R)}{3R^2}\,(r - R)^3 + O\big((r-R)^4\big).$$


# %%
def taylor(k2):
    rules = {r: 1, u: du, du: (l * (l + 1) / r**2 - k2) * u}
    return sp.Matrix([derivative(u, rules, n).subs(r, R) / sp.factorial(n) for n in range(4)])


coulomb = taylor(k**2 + 2 / r - 2 / R)
prove("the error starts at third order", coulomb - taylor(k**2), [0, 0, 0, u / (3 * R**2)])
refute("k² with -2/R", (coulomb - taylor(k**2 - 4 / R))[2], 0)

# %% [markdown]
# Near the perturber $r - R = \xi\cos\theta + O(\xi^2)$, so the error in $\psi$ is
# $\psi(\mathbf R)\, \xi^3 \cos^3\theta / 3R^2$. A wave $L$ starts as $\xi^L$. So the leading
# coefficients of $L = 0, 1, 2$ are exact, and $L = 3$ is the first whose leading coefficient is
# wrong. The P wave is wrong at relative order $\xi^2$, which matters only as far as the perturber
# has a size. For a perturber of zero range with S and P waves nothing is lost, and that is why
# the GLFT can equal the Green's function method exactly (notebook 5). Notebook 9 adds the D wave.

# %%
c = sp.Symbol("c")
distance = sp.sqrt(R**2 + 2 * R * xi * c + xi**2) - R
error = sp.series(distance**3, xi, 0, 4).removeO()
prove(
    "the error is a P and an F wave",
    error,
    xi**3 * (3 * sp.legendre(1, c) + 2 * sp.legendre(3, c)) / 5,
)

# %% [markdown]
# ## Against the engine
#
# First the paper's $\mathcal U$ and $\mathcal V$, in open and closed channels, and then the real
# quantities that `frame.U` and `frame.V` return.


# %%
def evaluate(vector, sample, degree, m, name):
    f, w = map(sp.Matrix, sample.coulomb(degree))
    sine, cosine = rotation(degree)
    wave = w if name == "V" else cosine * f - sine * (w - sample.cot * f)
    at = {l: sp.Integer(degree), R: sample.R, k: sample.k, u: wave[0], du: wave[1]}
    return [x.xreplace(at) for x in (vector[2:] if m else vector[:2])]


cases = [(m, degree) for m in (0, 1) for degree in (m, 2, 8, 9)]
for sample in (INSIDE, OUTSIDE):
    steps = [PaperSteps(sample.point(m), 9, None) for m in (0, 1)]
    for name in "UV":
        agree(
            f"the paper's {name} at R = {sample.R}",
            [evaluate(sigma * transform, sample, degree, m, name) for m, degree in cases],
            [engine(steps[m].__getitem__, name)[degree - m] for m, degree in cases],
        )

for name, function in (("U", frame.U), ("V", frame.V)):
    agree(
        f"frame.{name}",
        [evaluate(transform, OUTSIDE, 2, m, name) for m in (0, 1)],
        [engine(function, OUTSIDE.point(m), [2]) for m in (0, 1)],
    )
