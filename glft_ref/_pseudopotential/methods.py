"""The rival methods: the Fermi-Omont pseudopotential, in double precision and not certified.

    V = 2π a_S(k) δ(r - R) + 6π a_P³(k) δ(r - R) ∇⃖·∇⃗

with k taken at a fixed reference energy. It is summed over the perturbers, or with spins over the
scattering terms, and is diagonalized in a few manifolds or taken to first order, eq:ptpot.
"""

from fractions import Fraction
from typing import Any

from .._problem.exact import Number, exact
from .._problem.problem import Problem, ProblemLike, as_problem
from .._roots.places import take_coordinate
from .._roots.settings import Settings, exact_settings
from .._sweeps.grid import read_R_grid
from .dimer import atomic_state, strengths
from .models import FirstOrderModel, read_model, top_manifold
from .results import Approximation, Diagonalization, FirstOrder

__all__ = ["Approximation", "atomic_state", "diagonalization", "first_order", "strengths"]


def _prepare(
    problem: ProblemLike, R: Any, options: dict[str, Any]
) -> tuple[Problem, Settings, tuple[Fraction, ...]]:
    problem, R = as_problem(problem), take_coordinate(R, options)
    settings = exact_settings(problem, options)
    return problem, settings, tuple(read_R_grid(problem, settings, R))


def diagonalization(
    problem: ProblemLike,
    R: Any = None,
    *,
    below: Number = None,
    above: Number = None,
    basis: Any = None,
    k_reference: Number = None,
    **options: Any,
) -> Diagonalization:
    """Curves from diagonalizing the Fermi-Omont pseudopotential. They are not certified.

    below, above: the basis is the highest manifold n of the window, 2 manifolds under it and 1
        over it unless these say otherwise, each with its low-l states.
    basis: instead, all states whose atomic ν lies in a range such as "28.6:31.1", with every F.
    k_reference: k² = 2/R - 1/k_reference². By default n.

    The window, symmetry, omega, geometry, zero, unit and polarization are as for `curves`.
    """
    problem, settings, grid = _prepare(problem, R, options)
    n = top_manifold(settings) if options.get("n") is None else int(exact(options["n"], "n"))
    model, request = read_model(n, below, above, basis, k_reference)
    if n != top_manifold(settings):  # Hyperfine structure widened the window, which is stored.
        request = model.options()
    rows = model.solve(problem, settings, grid)
    return Diagonalization(problem, settings, request, grid, tuple(rows))


def first_order(problem: ProblemLike, R: Any = None, **options: Any) -> FirstOrder:
    """Curves from first-order perturbation theory, eq:ptpot. They are not certified.

    Each atomic level is treated alone, degenerate ones together, with k at its own energy.
    """
    problem, settings, grid = _prepare(problem, R, options)
    rows = FirstOrderModel().solve(problem, settings, grid)
    return FirstOrder(problem, settings, {}, grid, tuple(rows))
