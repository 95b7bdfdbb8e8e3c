"""Arithmetic on closed intervals with exact ends. A result contains every possible outcome."""

from fractions import Fraction
from math import floor

from .balls import Interval, ball, endpoints


def add(x: Interval, y: Interval) -> Interval:
    return x[0] + y[0], x[1] + y[1]


def subtract(x: Interval, y: Interval) -> Interval:
    return x[0] - y[1], x[1] - y[0]


def multiply(x: Interval, y: Interval) -> Interval:
    products = [a * b for a in x for b in y]
    return min(products), max(products)


def divide(x: Interval, y: Interval) -> Interval:
    if y[0] <= 0 <= y[1]:
        raise ZeroDivisionError("division by a number that is zero, or not proved to be nonzero")
    return multiply(x, (1 / Fraction(y[1]), 1 / Fraction(y[0])))


def floor_divide(x: Interval, y: Interval) -> Interval:
    lower, upper = divide(x, y)
    return Fraction(floor(lower)), Fraction(floor(upper))


def remainder(x: Interval, y: Interval) -> Interval:
    return subtract(x, multiply(floor_divide(x, y), y))


def magnitude(x: Interval) -> Interval:
    return max(x[0], -x[1], Fraction(0)), max(-x[0], x[1])


def power(x: Interval, y: Interval) -> Interval:
    """x^y: exactly for a whole y, and otherwise at the working precision, for x ≥ 0."""
    if y[0] == y[1] and y[0].denominator == 1:
        n = int(y[0])
        if n < 0:
            return divide((Fraction(1), Fraction(1)), power(x, (-y[0], -y[0])))
        lower, upper = x if n % 2 else magnitude(x)
        return lower**n, upper**n
    if x[0] < 0 or (x[0] == 0 and y[0] <= 0):
        raise ValueError("a fractional power needs a base that is proved to be positive")
    # It is monotone in each of x and y, so its extremes lie at the corners.
    ends = [end for a in x for b in y for end in (endpoints(ball(a) ** ball(b)) if a else (a,))]
    return min(ends), max(ends)
