"""The phase shifts as the calculation sees them, after reading, interpolation and k_min."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from flint import arb

from .._errors import InputError
from .._numerics.balls import ball, bits_for, power, precision
from .._numerics.formatting import rounded
from .._numerics.value import Value
from .._options import Grid, public
from .._problem.exact import brief, text, whole
from .._problem.momenta import Momenta
from .._problem.phases import PhaseShift
from .._problem.problem import Problem, ProblemLike, as_problem, waves
from .._problem.tabulated import Tabulated
from .._problem.units import ENERGY_UNITS, energy_unit
from .._result import Listing, Table
from .._roots.settings import MAX_DIGITS
from .._sweeps.grid import grid_text, read_grid

_USUAL_K = Fraction(1, 10)
_LISTED, _DRAWN = 20, 600


@dataclass(frozen=True)
class Phase:
    """δ of a wave or term in radians, and `scattering` = -tan δ/k^(2L+1), which is None on a pole.

    `in_table` says that a row of the wave's table lies at this k.
    """

    wave: str
    k: Fraction
    delta: Value
    scattering: Value | None
    in_table: bool


@dataclass(frozen=True, repr=False)
class Phases(Listing[Phase]):
    """The `points` of each wave by rising k. `curves` holds them with more between, for drawing."""

    kind: ClassVar[str] = "phases"
    listed: ClassVar[str] = "points"

    problem: Problem
    options: dict[str, Any]
    points: tuple[Phase, ...]
    curves: tuple[Phase, ...]

    def _momenta(self) -> Momenta | None:
        return None

    def request(self) -> dict[str, Any]:
        return dict(self.options)

    def data(self) -> dict[str, Any]:
        table = self._table()
        rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
        marked = zip(rows, self.points, strict=True)
        return {"points": [row | {"in_table": x.in_table} for row, x in marked]}

    def _for_loading(self) -> dict[str, Any]:
        rows = [
            [
                x.wave,
                text(x.k),
                str(x.delta),
                None if x.scattering is None else str(x.scattering),
                x.in_table,
            ]
            for x in self.curves
        ]
        return {"curves": rows}

    def _table(self) -> Table:
        unit, digits = self.options["unit"], self.options["digits"]
        energies = (x.k**2 / 2 * ENERGY_UNITS[unit] for x in self.points)
        rows = [
            [
                *(x.wave, text(x.k), str(Value(e, e, digits)), str(x.delta)),
                *("" if x.scattering is None else str(x.scattering), str(x.in_table).lower()),
            ]
            for x, e in zip(self.points, energies, strict=True)
        ]
        notes = [
            "scattering is -tan δ/k^(2L+1) in atomic units: the length (S) or the volume (P). "
            "Below k_min it is constant."
        ]
        notes += ["Each wave is a term, named by 2S+1, L and J."] * (
            self.problem.nuclear_spin is not None
        )
        columns = ["wave", "k", f"energy_{unit}", "delta_rad", "scattering", "in_table"]
        return Table(f"Phase shifts of {self.problem}", columns, rows, notes)


def _spread(lower: Fraction, upper: Fraction, steps: int) -> set[Fraction]:
    return {lower + (upper - lower) * i / steps for i in range(steps + 1)}


def _rows(wave: PhaseShift) -> set[Fraction]:
    """The k of a table's rows. Each is rounded to 12 digits, the last one downwards."""
    ks = wave.momenta() if isinstance(wave, Tabulated) else []
    top = Fraction(rounded(max(ks, default=Fraction(0)), 12, "ROUND_DOWN"))
    return {min(Fraction(rounded(k, 12)), top) for k in ks}


def _curve(name: str, L: int, wave: PhaseShift, ks: set[Fraction], digits: int) -> list[Phase]:
    """δ is continued from 0 at threshold, along the given k."""
    found, previous, rows = [], arb(0), _rows(wave)
    with precision(2 * bits_for(digits) + 128):
        for k in sorted(ks):
            n, d = wave.pair(ball(k * k), L)
            sine = power(ball(k), 2 * L + 1) * d
            delta = (sine / n).atan() if n != 0 else arb.pi() / 2 - (n / sine).atan()
            if not delta.is_finite():  # At k = 0, with an infinite scattering length.
                continue
            previous = delta = delta + arb.pi() * round(float((previous - delta) / arb.pi()))
            size = Value.of(-d / n, digits) if n != 0 else None
            found.append(Phase(name, k, Value.of(delta, digits), size, k in rows))
    return found


@public()
def phases(
    problem: ProblemLike,
    k: Grid | None = None,
    *,
    digits: int = 6,
    unit: str = "meV",
) -> Phases:
    """δ and the scattering length or volume of each wave, exactly as the roots will use them.

    Args:
        k: A grid in atomic units, such as "0:0.1:0.005". By default, for each wave, 21 points up to
            its k_max (or 0.1), its k_min, and the rows of its table.
        unit: Of the collision energy k²/2.

    Returns:
        A `Phase` for each wave and k.
    """
    problem = as_problem(problem)
    count, grid = whole(digits, "digits", 1, MAX_DIGITS), None if k is None else read_grid(k, "k")
    options = {"k": grid and grid_text(grid), "digits": count, "unit": energy_unit(unit)}
    if not waves(problem):
        raise InputError('phase_shifts: there are none; add some, or give perturber = "Rb"')
    if grid and not 0 <= min(grid) <= max(grid) < 1000:
        raise InputError("k: must lie from 0 to 1000, in atomic units")
    points, curves = [], []
    for name, (L, wave) in waves(problem).items():
        if grid and wave.k_max is not None and max(grid) > wave.k_max:
            raise InputError(
                f"k: phase_shifts.{name} ends at k_max = {brief(wave.k_max)}; stop there"
            )
        top = max(grid) if grid else wave.k_max or max(_USUAL_K, 2 * wave.k_min)
        top = top if grid else Fraction(rounded(top, 12, "ROUND_DOWN"))
        start = Fraction(rounded(wave.k_min, 12))
        own = {q for q in (*_rows(wave), start) if q <= top}
        even = _spread(Fraction(0), Fraction(rounded(top, 2, "ROUND_DOWN")), _LISTED)
        listed = set(grid) if grid else own | even
        drawn = _spread(Fraction(0), top, _DRAWN)
        if not wave.differentiable:  # A function need not be finite below the k asked for.
            drawn = {q for q in drawn if q >= min(listed)}
            own &= listed
        curve = _curve(name, L, wave, listed | own | drawn, count)
        points += [x for x in curve if x.k in listed]
        curves += [x for x in curve if x.k >= min(listed)]
    return Phases(problem, options, tuple(points), tuple(curves))
