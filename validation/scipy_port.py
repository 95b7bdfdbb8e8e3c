"""A small double-precision code, as a user might write one, to try `glft compare` on.

    python -m validation.scipy_port > port.csv
    glft compare rb10-sigma port.csv --digits 8

It solves the Green's function determinant for the Σ states of Rb n = 10, and uses nothing of
glft_ref. Give the name of a fault as the argument to plant it.
"""

import sys
from itertools import pairwise

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.optimize import brentq
from scipy.special import gamma, hyp1f1, hyperu

FAULTS = ("sign", "no-k-min", "coarse-scan")
DEFECTS = (3.1311804, 2.6460774, 1.3471161, 0.0165332)
S_WAVE = (0.0654898, 2.31293, 57.7808, 39.9375, -1206.77), (1, 11.089, -578.765, 825.586)
P_WAVE = (3.75634e-05, 0.00745102, -0.196062, 0.71631), (1, -1.6617)


def tricomi(a, b, t):
    """U(a, b, t). Where SciPy 1.12 gives NaN, at scattered points, it comes from U at b + 1."""
    u = hyperu(a, b, t)
    if np.isnan(u).any():
        u = np.where(np.isnan(u), hyperu(a, b + 1, t) - a * hyperu(a + 1, b + 1, t), u)
    return u


def whittaker(nu, l, t, regular=False):
    """W or M with the indices ν and l + 1/2, and its derivative."""
    a, b, front = l + 1 - nu, 2 * l + 2, t ** (l + 1) * np.exp(-t / 2)
    if regular:
        value, slope = hyp1f1(a, b, t), a / b * hyp1f1(a + 1, b + 1, t)
    else:
        value, slope = tricomi(a, b, t), -a * tricomi(a + 1, b + 1, t)
    return front * value, front * (((l + 1) / t - 0.5) * value + slope)


def determinant(nu, R, fault=None):
    t, sine = 2 * R / nu, np.sin(np.pi * nu)
    (w, dw), (m, dm) = whittaker(nu, 0, t), whittaker(nu, 0, t, regular=True)
    q, dq, ddq = 0.25 - nu / t, nu / t**2, -2 * nu / t**3
    P, S, D, c = w * m, dw * m + w * dm, dw * dm, -gamma(1 - nu) / (2 * np.pi)
    value, mixed = 2 * c * (D - q * P) / nu, -2 * c * dq * P / nu**2
    across = -2 * c * (dq * S + 4 * q * D - 4 * q**2 * P - ddq * P) / (3 * nu**3)
    along = -2 * c * (ddq * P + dq * S) / nu**3 + across
    if fault == "sign":
        mixed = -mixed
    poles = sine**2
    for l, mu in enumerate(DEFECTS):
        u, du = whittaker(nu, l, t)
        shifted = np.sin(np.pi * (nu + mu))
        size = -np.sin(np.pi * mu) / (sine * shifted) * nu * (2 * l + 1) / 4
        size /= gamma(nu + l + 1) * gamma(nu - l)
        f, df = u / R, (2 / nu * du - u / R) / R
        value, mixed, along = value + size * f * f, mixed + size * f * df, along + size * df * df
        poles = poles * shifted
    k = np.sqrt(np.maximum(2 / R - 1 / nu**2, 0))
    k_p = k if fault == "no-k-min" else np.maximum(k, 0.01)
    (n_s, d_s), (n_p, d_p) = (polyval(k, x) for x in S_WAVE), (polyval(k_p, x) for x in P_WAVE)
    d_s, d_p = 2 * np.pi * d_s, 6 * np.pi * d_p
    return poles * ((n_s + d_s * value) * (n_p + d_p * along) - d_s * d_p * mixed**2)


def roots(R, fault=None):
    """The ν from 9.2 to 10.2 that a scan finds."""
    grid = np.linspace(9.2, 10.2, 12 if fault == "coarse-scan" else 2000)
    signs = np.sign(determinant(grid, R, fault))
    return [
        brentq(determinant, a, b, args=(R, fault), xtol=1e-14)
        for (a, b), (left, right) in zip(pairwise(grid), pairwise(signs), strict=True)
        if left != right
    ]


def main() -> None:
    fault = sys.argv[1] if sys.argv[1:] else None
    if fault not in (None, *FAULTS):
        raise SystemExit(f"the fault must be one of {', '.join(FAULTS)}")
    print("R,nu")
    for R in range(64, 225, 16):
        for nu in roots(R, fault):
            print(f"{R},{nu!r}")


if __name__ == "__main__":
    main()
