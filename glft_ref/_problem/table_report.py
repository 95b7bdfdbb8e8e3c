"""What a result says about the tables of phase shifts: how each was read, and what looks wrong."""

from math import pi, remainder
from typing import NamedTuple

from .._numerics.balls import precision
from .exact import brief
from .momenta import Momenta
from .problem import Problem, waves
from .record import per_object
from .table_faults import glitches, printed_place, scattering, stays_at_threshold
from .tabulated import Tabulated

_QUANTITIES = {
    "radians": "δ in radians",
    "degrees": "δ in degrees",
    "pi": "δ in units of π",
    "length": "the scattering length in bohr",
    "volume": "the scattering volume in bohr³",
}
_SHOWN = 3
_ROUNDED_PI = 0.01


class Survey(NamedTuple):
    """k and the continued δ of each row, in doubles; and by index, the rows that look wrong."""

    k: list[float]
    delta: list[float]
    threshold: int | None
    glitches: list[int]


@per_object
def survey(table: Tabulated, L: int) -> Survey:
    with precision(128):
        delta = [float(x) for x in table._phases()]
    k = [float(x) for x in table.momenta()]
    low, high = float(table.k_min) * (1 - 1e-9), float(table.k_max or 0) * (1 + 1e-9)
    used = [i for i, q in enumerate(k) if max(low, 1e-30) <= q <= high and (not i or q > k[i - 1])]
    rows = [k[i] for i in used], [delta[i] for i in used]
    per_unit = {"radians": 1, "degrees": pi / 180, "pi": pi}.get(table.quantity, 0)
    last_place = per_unit * printed_place([float(x) for x in table.values])
    threshold = None
    if not k[0] and abs(remainder(delta[0], pi)) > _ROUNDED_PI:
        threshold = 0
    elif used and table.k_min and stays_at_threshold(*rows, L):
        threshold = used[0]
    return Survey(k, delta, threshold, [used[i] for i in glitches(*rows, last_place)])


def scattering_name(L: int) -> str:
    return ("scattering length", "scattering volume", "-tan δ/k⁵")[L]


def _tables(problem: Problem, least_L: int = 0) -> list[tuple[str, int, Tabulated]]:
    given = waves(problem, least_L).items()
    return [(name, L, wave) for name, (L, wave) in given if isinstance(wave, Tabulated)]


def table_readings(problem: Problem) -> list[str]:
    """For each table a line: its columns, quantity, units, range of k and k_min."""
    lines = []
    for name, _, table in _tables(problem):
        axis = "k in atomic units" if table.against == "k" else f"the energy in {table.against}"
        columns = " ".join((table._origin.columns or table.source or "a table").split())
        lines.append(
            f"phase_shifts.{name}: read {columns} as {_QUANTITIES[table.quantity]} against "
            f"{table._origin.axis or axis}; {len(table.x)} rows, {table.span()}, "
            f"{table.interpolation} in the {table.interpolate}; k_min = {float(table.k_min):.4g}."
        )
    return lines


def _row(table: Tabulated, L: int, i: int) -> str:
    own = "" if table.against == "k" else f"{brief(table.x[i])} {table.against}, "
    line = table._origin.lines.get(table.x[i])
    return f"{own}k = {survey(table, L).k[i]:.6g}" + f" ({line})" * bool(line)


def _threshold_warning(table: Tabulated, L: int, i: int) -> str:
    k, delta = survey(table, L)[:2]
    floor = remainder(delta[i], pi)
    clear = [
        q for q, y in zip(k[i:], delta[i:], strict=True) if abs(y - delta[i]) > 100 * abs(floor)
    ]
    held = ""
    if k[i]:
        size = scattering(k[i], floor, L)
        held = f", so a {scattering_name(L)} of {size:.3g} is kept for all lower and imaginary k"
    remedy = (
        f"set k_min above the noise, such as k_min = {clear[0]:.2g}"
        if clear
        else "check column and quantity, or set k_min where the rows can be trusted"
    )
    return (
        f"the phase does not vanish at threshold as it should: it is {floor:.3g} rad in the row at "
        f"{_row(table, L, i)}{held}; {remedy}"
    )


def table_warnings(problem: Problem, momenta: Momenta | None) -> list[str]:
    """Of each table that takes part: conflicts of units, faulty rows, and rows that are lacking."""
    warnings = []
    for name, L, table in _tables(problem, momenta.least_L if momenta else 0):
        found, rows = list(table._origin.warnings), survey(table, L)
        if rows.threshold is not None:
            found.append(_threshold_warning(table, L, rows.threshold))
        if rows.glitches:
            listed = ", ".join(_row(table, L, i) for i in rows.glitches[:_SHOWN])
            more = len(rows.glitches) - _SHOWN
            found.append(
                f"a glitch: the phase leaves the line of its neighbours in the row at {listed}"
                + f" and {more} more" * (more > 0)
                + ", which can make a false well; correct or delete the row (glft phases shows it)"
            )
        if momenta and 0 < momenta.most < rows.k[0] ** 2:
            found.append(
                f"every k needed, up to {float(momenta.most) ** 0.5:.4g}, lies below the table, "
                "so only its value at k_min is used; add rows at lower k"
            )
        warnings += [f"phase_shifts.{name}: {x}" for x in found]
    return warnings
