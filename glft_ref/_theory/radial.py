"""The paper's radial functions at r = R.

Each returns the reduced function r·u(r) and its derivative, and each is real:

- Where `point.imaginary[l]`, the paper's f^c is i times what is returned here, and its g^c and
  w^c are -i times. So f·g and f·w are as they look, and f·f changes sign.
- The paper's f⁰ is k^(l+1/2) times what is returned, and its g⁰ is k^-(l+1/2) times. So f⁰·g⁰ is
  as it looks, for real or imaginary k or k = 0.
"""

from .._numerics.balls import Scalar
from .._special.ladder import Radial
from .point import CoulombWaves, Point


def _combine(a: Scalar, u: Radial, b: Scalar, v: Radial) -> Radial:
    return a * u[0] + b * v[0], a * u[1] + b * v[1]


def f_c(point: CoulombWaves, l: int) -> Radial:
    """The regular Coulomb function, √(ν Γ(ν+l+1)/Γ(ν-l)) M(2r/ν)/((2l+1)! r)."""
    return point.f[l]


def w_c(point: CoulombWaves, l: int) -> Radial:
    """The decaying Coulomb function g^c + cot πν f^c, with the Wronskian {f, w} = 2/(πr²)."""
    return point.w[l]


def g_c(point: CoulombWaves, l: int) -> Radial:
    """The irregular Coulomb function, w^c - cot πν f^c."""
    cot = -point.cot if point.imaginary[l] else point.cot
    return _combine(1, w_c(point, l), -cot, f_c(point, l))


def F(point: Point, l: int) -> Radial:
    """The regular defect-shifted function f^c cos πμ - g^c sin πμ, Eq. (6a)."""
    return f_c(point, l) if l > point.l_N else shifted(point, l, *point.rotation(l))


def shifted(point: CoulombWaves, l: int, sine: Scalar, cosine: Scalar) -> Radial:
    """F, for the defect with this sin πμ and cos πμ."""
    return _combine(cosine, f_c(point, l), -sine, g_c(point, l))


def G(point: Point, l: int) -> Radial:
    """The irregular defect-shifted function f^c sin πμ + g^c cos πμ, Eq. (6b)."""
    sine, cosine = point.rotation(l)
    return _combine(sine, f_c(point, l), cosine, g_c(point, l))


def f_0(point: Point, l: int) -> Radial:
    """The regular free function, √(2k/π) j_l(kr)."""
    return point.free[0][l]


def g_0(point: Point, l: int) -> Radial:
    """The irregular free function, √(2k/π) n_l(kr)."""
    return point.free[1][l]
