"""Isolate all the zeros of a function that is known through polynomial models.

Postconditions of `isolate`, provided that the models are true:

- each bracket holds exactly one zero, which is simple;
- every other zero lies in an undecided interval;
- brackets and undecided intervals come in rising order and overlap at most in their ends.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Protocol

from flint import arb, arb_poly

from .balls import UNIT, ball, log2, midpoint, precision, sign
from .model import Model, size

Interval = tuple[Fraction, Fraction]

# Off centre, so that round numbers, where zeros like to sit, do not become cuts.
_CUTS = (Fraction(3, 128), Fraction(-27, 128), Fraction(41, 128))
_NOISE_MARGIN = 2**10
_NEWTON_STEPS = 40
_ONE = Fraction(1)


class Source(Protocol):
    """A model of the function on some interval, which can supply better ones on parts of it."""

    model: Model
    bits: int

    def narrow(self, lower: Fraction, upper: Fraction) -> "Source | None":
        """A source for the subinterval, or None if that would exceed the budget."""


@dataclass(frozen=True)
class Bracket:
    """An interval with one zero. `guess` and `slope` are estimates, for polishing."""

    lower: Fraction
    upper: Fraction
    rising: bool
    guess: Fraction
    slope: arb


@dataclass(slots=True)
class _Task:
    """An interval and what is known about it. A sign of 0 means not known."""

    lower: Fraction
    upper: Fraction
    source: Source
    model: Model
    fresh: bool = True
    left: int = 0
    right: int = 0
    monotone: bool = False

    def at(self, x: Fraction) -> Fraction:
        return (self.lower + self.upper + x * (self.upper - self.lower)) / 2

    def sign_at(self, x: Fraction, order: int = 0) -> int:
        return sign(self.model.enclose(ball(x), order))


def isolate(
    source: Source, lower: Fraction, upper: Fraction, max_steps: int
) -> tuple[list[Bracket], list[Interval]]:
    """The brackets and the undecided intervals, after examining at most `max_steps` intervals."""
    brackets: list[Bracket] = []
    undecided: list[Interval] = []
    stack = [_Task(lower, upper, source, source.model)]
    steps = 0
    while stack:
        task = stack.pop()
        steps += 1
        with precision(task.source.bits):
            outcome = _examine(task) if steps <= max_steps else None
        if isinstance(outcome, Bracket):
            brackets.append(outcome)
        elif outcome is None:
            undecided.append((task.lower, task.upper))
        else:
            stack.extend(reversed(outcome))
    return brackets, merged(undecided)


def merged(intervals: list[Interval]) -> list[Interval]:
    """The same set of points, with intervals that touch joined."""
    result: list[Interval] = []
    for lower, upper in sorted(intervals):
        if result and lower <= result[-1][1]:
            result[-1] = result[-1][0], max(upper, result[-1][1])
        else:
            result.append((lower, upper))
    return result


def _examine(task: _Task) -> Bracket | list[_Task] | None:
    """Decide an interval, or replace it by easier ones. None means out of budget."""
    model = task.model
    if sign(model.enclose(UNIT)):
        return []
    task.left = task.left or sign(model.enclose(arb(-1)))
    task.right = task.right or sign(model.enclose(arb(1)))
    task.monotone = task.monotone or bool(sign(model.enclose(UNIT, 1)))
    if task.monotone and task.left and task.right:
        return [] if task.left == task.right else _bracket(task)

    noise = model.noise()
    if not size(model.polynomial) > _NOISE_MARGIN * noise:
        if task.fresh:
            return _bisect(task)
        source = task.source.narrow(task.lower, task.upper)
        if source is None:
            return None
        return [replace(task, source=source, model=source.model, fresh=True)]
    if task.monotone:
        return _approach_end(task, noise) or _bisect(task)
    return _approach_vertex(task, noise) or _bisect(task)


def _pieces(task: _Task, cuts: list[Fraction]) -> Iterator[_Task]:
    signs = [task.left, *(task.sign_at(x) for x in cuts), task.right]
    xs, ends = [arb(-1), *map(ball, cuts), arb(1)], [task.lower, *map(task.at, cuts), task.upper]
    for i, (a, b) in enumerate(pairwise(xs)):
        model = task.model.restrict((a + b) / 2, (b - a) / 2)
        yield _Task(
            ends[i], ends[i + 1], task.source, model, False, signs[i], signs[i + 1], task.monotone
        )


def _bisect(task: _Task) -> list[_Task]:
    return list(_pieces(task, [next((x for x in _CUTS if task.sign_at(x)), _CUTS[0])]))


def _power_of_two(x: arb) -> Fraction:
    return Fraction(2) ** log2(x)


def _approach_end(task: _Task, noise: arb) -> list[_Task] | None:
    """A zero is within the noise of an end: cut off just that neighbourhood."""
    end = _ONE if task.left else -_ONE
    width = 32 * noise / abs(task.model.derivative(1)(ball(end)))
    if not 0 < width < 0.25:
        return None
    return list(_pieces(task, [end * (1 - _power_of_two(width))]))


def _approach_vertex(task: _Task, noise: arb) -> list[_Task] | None:
    """Where f'' has one sign, cut out the extremum: the rest is monotone.

    This separates a close pair in a few steps, where bisection would take one for each bit.
    """
    model = task.model
    bend = sign(model.enclose(UNIT, 2))
    if not bend:
        return None
    vertex = _newton(model.derivative(1), task.source.bits // 2 + 16)
    height, curvature = abs(model.polynomial(vertex)), abs(model.derivative(2)(vertex))
    width = ((height / 64 if height > 8 * noise else 32 * noise) / curvature).sqrt()
    if not 0 < width < 0.25:
        return None
    step = _power_of_two(width)
    centre = round(midpoint(vertex) / step * 8) * step / 8
    before = [centre - step] if centre - step > -1 else []
    after = [centre + step] if centre + step < 1 else []
    if any(task.sign_at(x, 1) != -bend for x in before):
        return None
    if any(task.sign_at(x, 1) != bend for x in after):
        return None
    pieces = list(_pieces(task, before + after))
    pieces[0].monotone |= bool(before)
    pieces[-1].monotone |= bool(after)
    return pieces


def _newton(polynomial: arb_poly, bits: int) -> arb:
    """An estimate of the zero of a monotone polynomial in [-1, 1], or the end nearest to it."""
    derivative = polynomial.derivative()
    lower, upper = arb(-1), arb(1)
    left, right = polynomial(lower).mid(), polynomial(upper).mid()
    x = lower if abs(left) < abs(right) else upper
    if not left * right < 0:
        return x
    tolerance = arb(2) ** -bits
    for _ in range(_NEWTON_STEPS):
        value = polynomial(x).mid()
        lower, upper = (x, upper) if (value > 0) == (left > 0) else (lower, x)
        following = (x - value / derivative(x)).mid()
        if not lower <= following <= upper:
            following = ((lower + upper) / 2).mid()
        elif abs(following - x) <= tolerance * (1 - abs(following)):  # It may lie next to an end.
            return following
        x = following
    return x


def _bracket(task: _Task) -> Bracket:
    x = _newton(task.model.polynomial, task.source.bits // 2)
    slope = task.model.derivative(1)(x) / ball((task.upper - task.lower) / 2)
    return Bracket(task.lower, task.upper, task.left < 0, task.at(midpoint(x)), slope.mid())
