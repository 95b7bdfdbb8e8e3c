"""The K matrix at one energy and R, and every step before it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, isqrt, sqrt
from typing import Any, ClassVar

from flint import arb, ctx

from .._errors import CertificationError, InputError
from .._numerics.balls import ball, bits_for, escalate
from .._options import Grid, Positions, Real, keywords, public
from .._problem.exact import Number, brief, exact, name_list, suggestion, text, whole
from .._problem.momenta import Momenta, k_squared_at
from .._problem.problem import (
    Problem,
    ProblemLike,
    as_problem,
    check_defects,
    check_momentum,
    highest_defect,
    thresholds,
)
from .._result import Result, Table
from .._roots.places import GEOMETRY_KEYS, MIN_R, read_geometry, take_coordinate
from .._roots.settings import MAX_DIGITS, MAX_R_OVER_NU2, NU_RANGE, read_limit, read_projection
from .._special.coulomb import lost_bits
from .._theory.atom import energy_of
from .._theory.continuum import S
from .._theory.eigenphases import eigenphases
from .._theory.kmatrix import K, K_bar, K_bar_phys
from .._theory.paper import CONVENTIONS, PaperSteps, with_equation_numbers
from .._theory.point import SYMMETRIES, Point
from .._theory.scattering import active_waves
from .channel_matrix import channel_matrices
from .matrices import Matrix, matrix_table

MAX_SIZE = 600
_USUAL_SIZE = 200
MAX_CONTINUUM_R = 10**5
_ENERGY_RANGE = Fraction(1, 10**8), Fraction(10)
_SPARE_BITS = 8192


@dataclass(frozen=True, repr=False)
class KMatrix(Result):
    """Matrices by name, as in `result["K"].to_numpy()`.

    Always there are K, K_bar and eigenphases. Below threshold there is K_bar_phys; above it S, the
    probabilities `|S|²`, and the leak, `1 - Σ|S|²` for each incoming l. With spins or several
    perturbers there are K, K_bar_phys, and the nu of each channel.
    """

    kind: ClassVar[str] = "kmatrix"

    problem: Problem
    options: dict[str, Any]
    matrices: dict[str, Matrix] = field(hash=False)

    def __getitem__(self, name: str) -> Matrix:
        return self.matrices[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.matrices)

    def _momenta(self) -> Momenta | None:
        return matrix_momenta(self.problem, self.options)

    def request(self) -> dict[str, Any]:
        return dict(self.options)

    def data(self) -> dict[str, Any]:
        return {"matrices": {name: matrix.to_dict() for name, matrix in self.matrices.items()}}

    def _table(self) -> Table:
        given = (
            "symmetry",
            "omega",
            "shape",
            "angle",
            "R",
            "nu",
            "energy",
            "closed_channels",
            "l_max",
        )
        options = dict(self.options)
        if (coordinate := options.get("coordinate", "R")) != "R":
            options[coordinate] = options.pop("R")
        about = [f"{key} = {x}" for key in given if (x := options.get(key)) is not None]
        if positions := options.get("positions"):
            about.insert(0, f"{len(positions)} perturber{'s' * (len(positions) > 1)}")

        notes = [
            f"{name}: {with_equation_numbers(x.convention)}" for name, x in self.matrices.items()
        ]
        notes.append("Every digit is proved. Square roots of negative numbers are +i times real.")
        return matrix_table(", ".join([str(self.problem), *about]), self.data()["matrices"], notes)


def matrix_momenta(problem: Problem, options: dict[str, Any]) -> Momenta | None:
    """Those of a request of `kmatrix`."""
    nu, R = options["nu"], Fraction(options["R"])
    energy = Fraction(options["energy"]) if nu is None else energy_of(Fraction(nu))
    geometry = read_geometry(problem, **{key: options.get(key) for key in GEOMETRY_KEYS})
    k2 = [k_squared_at(r, energy) for r in (geometry.least_distances(R) if geometry else [R])]
    return Momenta(SYMMETRIES.get(options["symmetry"], 0), min(k2), max(k2))


@dataclass(frozen=True)
class _Request:
    problem: Problem
    m: int
    R: Fraction
    energy: Fraction
    n_star: int | None
    last: int
    closed: int | None
    l_max: int | None
    steps: tuple[str, ...]
    digits: int

    def point(self) -> Point:
        closed_top = 0 if self.n_star is None else self.n_star + (self.closed or 0)
        top = max(self.last, closed_top, self.l_max or 0)
        if self.n_star is None:
            return Point.continuum(self.problem, self.m, ball(self.energy), ball(self.R), top)
        return Point.bound(self.problem, self.m, ball(-2 * self.energy).rsqrt(), ball(self.R), top)

    def quantities(self) -> Iterator[tuple[str, str, Sequence[Any], Sequence[Any], Any]]:
        """The name, convention, row labels, column labels and balls of each matrix."""
        point, ls = self.point(), range(self.m, self.last + 1)
        paper, Ls = (
            PaperSteps(point, self.last, self.l_max),
            list(active_waves(self.problem, self.m)),
        )
        for name in (*self.steps, "K_bar"):
            columns = ls if name == "K_bar" else ("value", "derivative") if name in "fgwFG" else Ls
            yield name, CONVENTIONS[name], Ls if name == "M" else ls, columns, paper[name]
        if self.n_star is None:
            k_bar = K_bar(point, self.last, self.l_max)
        else:
            k_bar = K_bar_phys(point, self.n_star, self.closed, self.l_max)
            ls = range(self.m, self.n_star)
            yield "K_bar_phys", "eq:physkbar, in the open channels", ls, ls, k_bar.tolist()
        k = K(point, k_bar)
        yield "K", "eq:kkbar; the wave is f - g K", ls, ls, k.tolist()
        phases = [[x] for x in eigenphases(point, k) or [arb.nan()]]
        yield "eigenphases", "arctan of the eigenvalues of K", range(len(ls)), ["radians"], phases
        if self.n_star is None:
            s = S(point, self.last, self.l_max).tolist()
            squares = [[x.real * x.real + x.imag * x.imag for x in row] for row in s]
            yield "S", "(1 + iK)/(1 - iK) of all channels, without Coulomb phases", ls, ls, s
            yield "probabilities", "|S|^2, of scattering between two l", ls, ls, squares
            leak = [[1 - sum(row)] for row in squares]
            yield "leak", "the probability of scattering beyond the last l", ls, ["value"], leak


def _read_energy(problem: Problem, nu: Number, energy: Number) -> tuple[Fraction, int | None]:
    """The energy, and n* if it is negative."""
    if (nu is None) == (energy is None):
        raise InputError("nu: give either nu, or the energy in hartree")
    name = "energy" if nu is None else "nu"
    if nu is not None and exact(nu, name) <= 0:
        raise InputError("nu: must be positive; above threshold give the energy")
    value = exact(energy, name) if nu is None else -1 / (2 * exact(nu, name) ** 2)
    if _ENERGY_RANGE[0] <= value <= _ENERGY_RANGE[1]:
        return value, None
    nu2 = -1 / (2 * value) if value else Fraction(0)
    if not NU_RANGE[0] ** 2 <= nu2 <= NU_RANGE[1] ** 2:
        raise InputError(
            f"{name}: nu must lie between {NU_RANGE[0]} and {NU_RANGE[1]}, or the energy between "
            f"{brief(_ENERGY_RANGE[0])} and {brief(_ENERGY_RANGE[1])} hartree"
        )
    if 0 in thresholds(problem) and isqrt(int(nu2)) ** 2 == nu2:
        raise InputError(
            f"{name}: cot(pi nu) is infinite at a whole nu; move off it, however little"
        )
    check_defects(
        problem, Fraction(isqrt(int(nu2 * 4**4096)), 2**4096) if nu is None else exact(nu, name)
    )
    return value, isqrt(int(nu2)) + 1


def _read_steps(names: Any) -> tuple[str, ...]:
    known = [name for name in CONVENTIONS if name != "K_bar"]
    names = name_list(() if names is None else names, "steps", "f,g,U")
    names = known if names == ["all"] else names
    for name in names:
        if name not in known:  # Case matters here: f is not F.
            raise InputError(f"steps: {name!r} is not known; {suggestion(name, [*known, 'all'])}")
    return tuple(name for name in known if name in names)


@public()
def kmatrix(
    problem: ProblemLike,
    R: Real | None = None,
    *,
    nu: Real | None = None,
    energy: Real | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    digits: int = 15,
    closed_channels: int | None = None,
    l_max: int | None = None,
    last_l: int | None = None,
    steps: str | Iterable[str] = (),
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Real | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
) -> KMatrix:
    """K, K̄ and the eigenphases at one energy and R; above threshold also S.

    With spins the channels are (l, j, m_j, F, M_F), and with several perturbers (l, m). Both are
    for bound energies, in the exact limit.

    Args:
        nu: The energy, as ν.

    Returns:
        The matrices by name.
    """
    kind = keywords(locals(), but=("nu", "symmetry", "digits", "closed_channels", "l_max"))
    problem, R = as_problem(problem), take_coordinate(R, kind)
    value, n_star = _read_energy(problem, nu, energy)
    geometry = read_geometry(problem, **{key: kind.get(key) for key in GEOMETRY_KEYS})
    symmetry = read_projection(problem, symmetry, kind.get("omega"), geometry)[0]
    given = {
        "nu": None if nu is None else text(exact(nu, "nu")),
        "energy": text(value) if nu is None else None,
    }
    if symmetry is None:
        others = {"closed_channels": closed_channels, "l_max": l_max, "last_l": last_l}
        for key, option in (
            others | {"steps": steps or None, "energy": None if n_star else 1}
        ).items():
            if option is not None:
                raise InputError(
                    f"{key}: with spins or several perturbers, K is given in the open channels of "
                    "a bound energy, in the exact limit; give nu alone"
                )
        settings, place, matrices = channel_matrices(problem, R, value, kind | {"digits": digits})
        fixed = {
            "symmetry": None,
            "digits": settings.digits,
            "closed_channels": None,
            "l_max": None,
        }
        return KMatrix(
            problem, {"R": text(place)} | given | fixed | settings.kind_options(), matrices
        )
    distance = exact(R, "R")
    m, k2, names = SYMMETRIES[symmetry], k_squared_at(distance or MIN_R, value), _read_steps(steps)
    farthest = MAX_R_OVER_NU2 * n_star**2 if n_star else MAX_CONTINUUM_R
    if not MIN_R <= distance <= farthest:
        raise InputError(f"R: must lie between {brief(MIN_R)} and {farthest} bohr")
    if not active_waves(problem, m):
        raise InputError(f"phase_shifts: no wave scatters in the {symmetry} symmetry; add one")
    check_momentum(problem, k2, distance, m)
    if not k2 and set(names) & set("JNUVCM"):
        raise InputError("steps: J, N, U, V, C and M are singular at k = 0; leave them out")
    if n_star is None and closed_channels is not None:
        raise InputError("closed_channels: no channel is closed above threshold; leave it out")

    least = n_star - 1 if n_star else max(highest_defect(problem), m)
    if last_l is None:
        turning = float(distance) * sqrt(max(float(k2), 0))
        enough = ceil(turning + 6 * turning ** (1 / 3))
        last_l = n_star + 1 if n_star else max(least, min(enough, _USUAL_SIZE))
    closed, l_max = read_limit(closed_channels, "closed_channels"), read_limit(l_max, "l_max")
    last, digits = whole(last_l, "last_l", least, MAX_SIZE), whole(digits, "digits", 1, MAX_DIGITS)
    request = _Request(problem, m, distance, value, n_star, last, closed, l_max, names, digits)
    bits = bits_for(digits) + 96 + 2 * last + lost_bits(n_star or 0)

    def attempt() -> dict[str, Matrix] | None:
        matrices = {}
        for name, convention, rows, columns, balls in request.quantities():
            matrix = Matrix.of(convention, rows, columns, balls, digits)
            last_try = ctx.prec >= bits + _SPARE_BITS
            if matrix is None and last_try:
                raise CertificationError(f"{name} is infinite or degenerate here; change R or nu")
            # An entry that is exactly 0, or a tie, never settles; it is shown as far as proved.
            if matrix is None or not (matrix.settled or last_try):
                return None
            matrices[name] = matrix
        return matrices

    options = {
        "R": text(distance),
        **given,
        "symmetry": symmetry,
        "digits": digits,
        "closed_channels": closed,
        "l_max": l_max,
        "last_l": last,
        "steps": list(names),
    }
    return KMatrix(problem, options, escalate(attempt, bits, bits + _SPARE_BITS, "the K matrix"))
