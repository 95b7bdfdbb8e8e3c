"""`compare` as an assertion, for the tests of a fast code."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import isnan
from typing import Any

from .._checking.compare import Comparison, compare
from .._errors import InputError
from .._problem.problem import ProblemLike
from .._roots.places import take_coordinate
from .._sweeps.grid import read_grid
from .sets import GoldenSet
from .store import golden_names, load_golden


def assert_agrees(
    function: Callable[[float], Iterable[Any]],
    reference: GoldenSet | ProblemLike,
    R: Any = None,
    *,
    unit: str = "nu",
    against: str = "exact",
    **options: Any,
) -> Comparison:
    """Raise AssertionError, with the report of `compare`, unless `function` gives the right roots.

    `function(R)` takes a float in bohr and returns the roots there, in `unit`; NaN is a gap.
    `reference` is a golden set or its name, which brings its own R and window, or else a problem
    with a grid `R`. The options are those of `compare`, such as `digits` and `complete`.
    With several perturbers `function` takes the coordinate: R, the angle in degrees if `angle` is
    a grid, or 1 for a fixed geometry. `against` is the `reference` of `compare`.
    """
    __tracebackhide__ = True
    if isinstance(reference, str) and reference in golden_names():
        reference = load_golden(reference)
    if isinstance(reference, GoldenSet):
        options = reference.options | ({"nu": None} if "n" in options else {}) | options
        R, reference = reference.request()["R"] if R is None else R, reference.problem
    if options.get("shape") is not None or options.get("positions") is not None:
        R = take_coordinate(R, options)
    if R is None:
        raise InputError("R: give a grid, or a golden set in place of the problem")
    grid = [float(x) for x in read_grid(R, "R")]
    rows = [(Fraction(x), value) for x in grid for value in function(x) if not isnan(value)]
    if not rows:
        raise AssertionError("the function returned no root at any R")
    empty = sorted(set(map(Fraction, grid)) - {x for x, _ in rows})
    result = compare(
        reference, {"rows": rows, "unit": unit, "gaps": empty}, reference=against, **options
    )
    if not result.passed:
        raise AssertionError(str(result))
    return result
