"""What a table is compared with: the exact roots, or the levels of a pseudopotential model."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from statistics import median
from typing import Any, NamedTuple

from .._errors import InputError
from .._problem.exact import choice, exact
from .._problem.problem import Problem
from .._pseudopotential.models import Eigenvalues, FirstOrderModel, Model, read_model, top_manifold
from .._roots.energies import values
from .._roots.results import Root, Roots
from .._roots.settings import Settings
from .._roots.solve import Job
from .._sweeps.runner import Runner
from .._theory.atom import energy_of
from .agreement import Error
from .pairing import paired

REFERENCES = ("exact", "diagonalization", "first_order")
BASIS_KEYS = ("below", "above", "basis", "k_reference")


def read_reference(
    name: str, basis: dict[str, Any], settings: Settings, n: Any, has_window: bool
) -> tuple[Model | None, dict[str, Any]]:
    """The model, or None for the exact roots; and the keywords that give it again."""
    name = choice(str(name).replace("-", "_"), "reference", REFERENCES)
    given = [key for key, x in basis.items() if x is not None]
    if given and name != "diagonalization":
        raise InputError(f"{given[0]}: describes a basis; add --reference diagonalization")
    if name == "exact":
        return None, {}
    if settings.truncated:
        raise InputError("closed_channels, l_max: a pseudopotential has neither; leave both out")
    if name == "first_order":
        return FirstOrderModel(), {"reference": name}
    if not has_window and not {"basis", "k_reference"} <= set(given):
        raise InputError(
            "reference: say what the code diagonalizes, with --basis LOW:HIGH and --k-reference, "
            "or with --n and perhaps --below and --above"
        )
    model, _ = read_model(top_manifold(settings) if n is None else int(exact(n, "n")), **basis)
    return model, {"reference": name} | model.options()


def _as_roots(job: Job, levels: Eigenvalues) -> Roots:
    listed = [(e, 1, False) for e in levels.moved]
    listed += [(e, count, True) for e, count in Counter(levels.staying).items()]
    nus = ((Fraction(float(-2 * e) ** -0.5), count, stays) for e, count, stays in sorted(listed))
    roots = tuple(Root(*values(*job, (nu, nu)), count, stays) for nu, count, stays in nus)
    return Roots(*job, roots, "checked")


def reference_roots(
    model: Model | None, runner: Runner, problem: Problem, settings: Settings, grid: list[Fraction]
) -> list[Roots]:
    """At each value of the coordinate. Those of a model are doubles, and not certified."""
    jobs = [Job(problem, settings, R) for R in grid]
    if model is None or not jobs:
        return list(runner.certain(jobs))
    return list(map(_as_roots, jobs, model.solve(problem, settings, grid)))


class Distance(NamedTuple):
    """The sizes of some differences, in hartree, and where the worst is."""

    worst: Fraction
    median: Fraction
    R: Fraction
    nu: Fraction

    @classmethod
    def of(cls, misses: Sequence[tuple[Fraction, Fraction, Fraction]]) -> "Distance | None":
        """From each difference with its R and ν."""
        if not misses:
            return None
        worst, R, nu = max(misses, key=lambda x: abs(x[0]))
        return cls(abs(worst), median(abs(x[0]) for x in misses), R, nu)


class Distances(NamedTuple):
    """From the `table` to its `model`, and from those levels of the model to the `exact` roots.

    `unpaired` counts those levels that could not be paired, in order, with an exact root.
    """

    model: Model
    table: Distance | None
    exact: Distance | None
    unpaired: int


def model_distances(
    model: Model, errors: Sequence[Error], levels: Sequence[Roots], roots: Sequence[Roots]
) -> Distances:
    """All levels of the model are paired with the exact roots in order; those in `errors` count."""
    gaps = {}
    for own, true in zip(levels, roots, strict=True):
        nus = [x.nu.midpoint for x in own for _ in range(x.multiplicity)]
        for nu, root in zip(nus, paired(true, list(map(energy_of, nus)))[0], strict=True):
            if root is not None:
                gaps[own.R, nu] = energy_of(nu) - energy_of(root.nu.midpoint)
    beyond = [(gaps[x.R, x.nu], x.R, x.nu) for x in errors if (x.R, x.nu) in gaps]
    within = Distance.of([(x.hartree, x.R, x.nu) for x in errors])
    return Distances(model, within, Distance.of(beyond), len(errors) - len(beyond))
