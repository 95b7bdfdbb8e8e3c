"""`compare` as an assertion, for the tests of a fast code."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from fractions import Fraction
from math import isnan
from pathlib import Path
from types import EllipsisType

from .._checking.compare import compare
from .._checking.comparison import Comparison
from .._errors import InputError
from .._options import Grid, Positions, Progress, Range, Real, keywords, public
from .._problem.problem import ProblemLike
from .._roots.places import take_coordinate
from .._sweeps.grid import read_grid
from .sets import GoldenSet
from .store import golden_names, load_golden


@public()
def assert_agrees(
    function: Callable[[float], Iterable[float]],
    reference: GoldenSet | ProblemLike,
    R: Grid | None = None,
    *,
    unit: str = "nu",
    against: str = "exact",
    digits: int = 8,
    shift_digits: int | None = None,
    complete: bool = False,
    scale: Real | None = None,
    mass: Real | None = None,
    least_shift: str | None = None,
    below: int | None = None,
    above: int | None = None,
    basis: Range | None = None,
    k_reference: Real | None = None,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    method: str = "glft",
    closed_channels: int | EllipsisType | None = ...,
    l_max: int | EllipsisType | None = ...,
    zero: str | int | None = None,
    polarization: bool = False,
    max_bits: int | None = None,
    max_steps: int | None = None,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Grid | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Raise AssertionError, with the report of `compare`, unless `function` gives the right roots.

    Args:
        function: Takes R in bohr as a float, and returns the roots there; NaN is a gap. With
            several perturbers it takes the coordinate: R, the angle in degrees if `angle` is a
            grid, or 1 for a fixed geometry.
        reference: A golden set or its name, which brings its own R, window and truncations; or a
            problem.
        unit: Of what `function` returns: "nu", or a unit of energy.
        against: "exact"; or "diagonalization" or "first_order", to judge the code by that
            method, and report in `distances` how far the method is from the exact roots.
        nu: The window of ν, as "29.2:30.2" or a pair. By default the one that the values cover.
        digits: Digits that each total energy must have right.
        zero: What the energies are measured from: a manifold (30), a state ("33s"), "threshold",
            a ν, an energy from the threshold ("-3655.4 GHz"), or a sum ("30+1.5 GHz").
        polarization: Whether the energies include the ion-atom term -α/2R⁴.
        closed_channels: N_c, or None for all. By default that of the golden set, or all.
        l_max: Where the sums in the M matrix stop, or None for their exact limit. By default as in
            the golden set, or the limit.

    Returns:
        The report, if it passed.
    """
    options = keywords(locals(), but=("unit", "closed_channels", "l_max"))
    cuts = {"closed_channels": closed_channels, "l_max": l_max}
    options |= {key: x for key, x in cuts.items() if x is not ...}
    options |= {"shift_digits": shift_digits, "complete": complete, "least_shift": least_shift}
    options |= {"scale": scale, "mass": mass}
    options |= {"below": below, "above": above, "basis": basis, "k_reference": k_reference}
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
