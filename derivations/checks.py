"""The three kinds of assertion that the notebooks make. Each prints one line if it holds."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp
from flint import acb, acb_mat, arb, arb_mat

DIGITS = 80
"""The working precision of all numbers on the SymPy side."""

Rules = Mapping[sp.Expr, Any]


def derivative(expression: sp.Expr, rules: Rules, order: int = 1) -> sp.Expr:
    """The chain rule, where `rules` gives the derivative of each symbol that varies.

    This lets u and u' be plain symbols, with a differential equation as the rule for u'.
    """
    for _ in range(order):
        expression = sum(sp.diff(expression, x) * rate for x, rate in rules.items())
    return expression


def exact(expression: Any) -> sp.Expr:
    """The engine writes some fractions, such as 1/4 and 3/2, as floats that are exact."""
    expression = sp.sympify(expression)
    return expression.xreplace({n: sp.Rational(n) for n in expression.atoms(sp.Float)})


def on_circle(sine: sp.Symbol, cosine: sp.Symbol) -> Rules:
    """Imposes sin² + cos² = 1, by writing both in terms of the tangent of half the angle."""
    t = sp.Dummy("t")
    return {sine: 2 * t / (1 + t**2), cosine: (1 - t**2) / (1 + t**2)}


def entries(x: Any) -> list[sp.Expr]:
    """The scalars in any nest of lists and matrices, row by row. A ball gives its midpoint."""
    if isinstance(x, arb_mat | acb_mat):
        return entries(x.entries())
    if isinstance(x, list | tuple | sp.MatrixBase):
        return [entry for part in x for entry in entries(part)]
    if isinstance(x, acb):
        real, imaginary = entries([x.real, x.imag])
        return [real + sp.I * imaginary]
    if isinstance(x, arb):
        if not (x.is_finite() and x.rad() <= 1e-50 * abs(x.mid())):
            raise AssertionError(f"the ball {x} is too wide to compare with")
        mantissa, exponent = map(int, x.mid().man_exp())
        return [sp.Float(mantissa * sp.Integer(2) ** exponent, DIGITS)]
    return [sp.sympify(x, strict=True)]


def _pairs(left: Any, right: Any, given: Rules | None) -> list[tuple[sp.Expr, sp.Expr]]:
    sides = ([x.xreplace(given or {}) for x in entries(side)] for side in (left, right))
    return list(zip(*sides, strict=True))


def _is_nonzero(expression: sp.Expr) -> bool:
    """Shown by a value at one point: a simplifier that fails to reach 0 would show nothing."""
    if not expression.is_commutative:
        return sp.expand(expression) != 0
    symbols = sorted(expression.free_symbols, key=str)
    point = {
        x: sp.Integer(i + 2) if x.is_integer else sp.log(sp.prime(i + 2)).evalf(DIGITS)
        for i, x in enumerate(symbols)
    }
    size = abs(sp.N(expression.xreplace(point), DIGITS))
    return bool(size.is_finite and size > 1e-30)


def prove(
    claim: str,
    left: Any,
    right: Any,
    given: Rules | None = None,
    by: Callable[[sp.Expr], sp.Expr] = sp.sympify,
) -> None:
    """Assert that left - right is exactly zero, and that it would not be with a sign flipped.

    `given` is substituted first. `by` is a simplifier, for what plain algebra cannot reduce.
    """
    pairs = _pairs(left, right, given)
    for a, b in pairs:
        if a.has(sp.Float) or b.has(sp.Float):
            raise AssertionError(f"{claim}: a proof must not contain rounded numbers")
        rest = by(a - b)
        rest = sp.expand(sp.numer(sp.together(rest)) if rest.is_commutative else rest)
        if rest != 0:
            raise AssertionError(f"{claim}: {rest} is left over")
    if not any(_is_nonzero(a + b) for a, b in pairs):
        raise AssertionError(f"{claim}: it holds with either sign, so it tests nothing")
    print(f"exactly zero, and not with a flipped sign: {claim}")


def refute(claim: str, left: Any, right: Any, given: Rules | None = None) -> None:
    """Assert that a deliberately wrong version of an identity is false."""
    if not any(_is_nonzero(a - b) for a, b in _pairs(left, right, given)):
        raise AssertionError(f"{claim}: the mistake was not caught")
    print(f"caught: {claim}")


def agree(claim: str, derived: Any, engine: Any, at: Rules | None = None, digits: int = 40) -> None:
    """Assert that two sets of numbers agree, each to `digits` of its own size."""
    pairs = [(sp.N(a, DIGITS), sp.N(b, DIGITS)) for a, b in _pairs(derived, engine, at)]
    for a, b in pairs:
        if not abs(a - b) <= abs(b) / sp.Integer(10) ** digits:
            raise AssertionError(f"{claim}: {sp.N(a, 20)} is not {sp.N(b, 20)}")
    if all(b.is_zero for _, b in pairs):
        raise AssertionError(f"{claim}: all numbers are 0, so it tests nothing")
    print(f"numbers agree to {digits} digits: {claim}")
