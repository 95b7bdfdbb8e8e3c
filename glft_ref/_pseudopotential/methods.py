"""The rival methods: the Fermi-Omont pseudopotential, in double precision and not certified.

    V = 2π a_S(k) δ(r - R) + 6π a_P³(k) δ(r - R) ∇⃖·∇⃗

with k taken at a fixed reference energy. It is summed over the perturbers, or with spins over the
scattering terms, and is diagonalized in a few manifolds or taken to first order, equation (31).
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from .._options import EXACT_ONLY, Grid, Positions, Range, Real, keywords, public
from .._problem.exact import exact
from .._problem.problem import Problem, ProblemLike, as_problem
from .._roots.places import take_coordinate
from .._roots.settings import Settings, read_settings
from .._sweeps.grid import read_R_grid
from .models import FirstOrderModel, read_model, top_manifold
from .results import Diagonalization, FirstOrder


def _prepare(
    problem: ProblemLike, R: Any, options: dict[str, Any]
) -> tuple[Problem, Settings, tuple[Fraction, ...]]:
    problem, R = as_problem(problem), take_coordinate(R, options)
    settings = read_settings(problem, **options)
    return problem, settings, tuple(read_R_grid(problem, settings, R))


@public(refused=EXACT_ONLY, ignored=("digits", "method", "max_bits", "max_steps"))
def diagonalization(
    problem: ProblemLike,
    R: Grid | None = None,
    *,
    below: int | None = None,
    above: int | None = None,
    basis: Range | None = None,
    k_reference: Real | None = None,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    zero: str | int | None = None,
    unit: str = "GHz",
    polarization: bool = False,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Grid | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
) -> Diagonalization:
    """Curves from diagonalizing the Fermi-Omont pseudopotential. They are not certified.

    Returns:
        The energies in the window at each R, as doubles.
    """
    options = keywords(locals())
    problem, settings, grid = _prepare(problem, R, options)
    n = top_manifold(settings) if options.get("n") is None else int(exact(options["n"], "n"))
    model, request = read_model(n, below, above, basis, k_reference)
    if n != top_manifold(settings):  # Hyperfine structure widened the window, which is stored.
        request = model.options()
    rows = model.solve(problem, settings, grid)
    return Diagonalization(problem, settings, request, grid, tuple(rows))


@public(refused=EXACT_ONLY, ignored=("digits", "method", "max_bits", "max_steps"))
def first_order(
    problem: ProblemLike,
    R: Grid | None = None,
    *,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    zero: str | int | None = None,
    unit: str = "GHz",
    polarization: bool = False,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Grid | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
) -> FirstOrder:
    """Curves from first-order perturbation theory, equation (31). They are not certified.

    Each atomic level is treated alone, degenerate ones together, with k at its own energy.

    Returns:
        The energies in the window at each R, as doubles.
    """
    options = keywords(locals())
    problem, settings, grid = _prepare(problem, R, options)
    rows = FirstOrderModel().solve(problem, settings, grid)
    return FirstOrder(problem, settings, {}, grid, tuple(rows))
