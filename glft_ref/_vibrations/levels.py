"""Vibrational levels on one curve. Their errors are estimated, not proved."""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property
from math import floor, inf, log10, pi
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from .._numerics.arrays import Array, Complex
from .._options import VIBRATION, Progress, Range, Real, keywords, public
from .._problem.exact import text
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._problem.units import ENERGY_UNITS
from .._result import Listing, Table
from .._roots.results import headline
from .._sweeps.runner import Runner, sweeping
from .dipoles import Dipole, columns, level_dipoles
from .notes import notes
from .potential import Potential
from .request import MHZ, REFUSED, Request, read_request
from .spectrum import Spectrum, spectrum

_WALL_TOLERANCE_MHZ = 1e-3
_WEAK = 0.2
_LEAST_WIDTH_MHZ = 1e-9
_ENERGIES = ("binding", "error", "wall", "width", "width_error", "rotational_constant")


@dataclass(frozen=True)
class Level:
    """A state of the nuclei, `binding_mhz` below the zero, with the estimated error `error_mhz`.

    Attributes:
        v: Its number in its well, or in all wells if they share one ladder; None for a box state.
        well: The R, to a bohr, of the minimum to which it belongs; it spends its `share` there.
        error_mhz: The sum of the changes from refining the basis and the curve, from the other
            choice at each narrow crossing, and of `wall_mhz`, the change from moving each end.
        depends_on_walls: Whether that change, for hard walls alone, exceeds 1 kHz and a millionth
            of the binding energy.
        strength: The Franck-Condon factor `|∫χR dR|²` for a flat initial state, relative to the
            strongest line; a line is `weak` below a fifth of the mean of the others.
        width_mhz: The full width Γ/h for decay through the ends, 0 if that is below a millihertz.
        mean_R: ⟨R⟩ in bohr.
        rotational_constant_mhz: B = ⟨1/R²⟩/2M.
    """

    v: int | None
    binding_mhz: float
    error_mhz: float
    wall_mhz: float
    depends_on_walls: bool
    strength: float
    weak: bool
    well: int | None
    share: float
    width_mhz: float
    width_error_mhz: float
    mean_R: float
    rotational_constant_mhz: float

    @property
    def lifetime_us(self) -> float:
        """ħ/Γ in microseconds. The atom's own lifetime is not included."""
        return 1 / (2 * pi * self.width_mhz) if self.width_mhz else inf

    @property
    def lifetime_error_us(self) -> float:
        return self.lifetime_us * self.width_error_mhz / self.width_mhz if self.width_mhz else 0

    def to_dict(self, unit: str = "MHz") -> dict[str, Any]:
        """Numbers are text, down to their first uncertain digit. Energies are in `unit`."""
        scale = float(ENERGY_UNITS[unit] / ENERGY_UNITS["MHz"])
        binding, error, wall, width, doubt, B = (
            scale * getattr(self, f"{name}_mhz") for name in _ENERGIES
        )
        places = max(-floor(log10(max(error, 1e-6 * scale))), 0)
        digits = min(max(1 + floor(log10(width)) - floor(log10(doubt)), 1), 4) if width else 1
        suffix, decays = column_suffix(unit), bool(width)
        return {
            "v": self.v,
            f"binding_{suffix}": f"{binding:.{places}f}",
            f"error_{suffix}": f"{error:.1e}",
            f"wall_{suffix}": f"{wall:.1e}",
            "depends_on_walls": self.depends_on_walls,
            "strength": f"{self.strength:.3g}",
            "weak": self.weak,
            "well": self.well,
            "share": f"{self.share:.2f}" if self.well else None,
            "mean_R": f"{self.mean_R:.0f}",
            f"rotational_constant_{suffix}": f"{B:.3g}",
            f"width_{suffix}": f"{width:.{digits}g}",
            f"width_error_{suffix}": f"{doubt:.1e}",
            "lifetime_us": f"{self.lifetime_us:.{digits}g}" if decays else None,
            "lifetime_error_us": f"{self.lifetime_error_us:.1e}" if decays else None,
        }


def column_suffix(unit: str) -> str:
    return "mhz" if unit == "MHz" else unit


@dataclass(frozen=True, repr=False, eq=False)
class Levels(Listing[Level]):
    """The levels, deepest first: of all wells if they share one ladder, and else well by well.

    It can be indexed and iterated like a tuple. `R`, `potential_mhz` and `chi[i]`, the normalized
    χ(R) of `levels[i]`, are arrays on one grid. χ is complex for a level that decays; `waves` is
    its real part. `curve` has the samples `R` and `nu` behind the potential. If there is no level,
    `reason` says why.
    """

    kind: ClassVar[str] = "levels"
    listed: ClassVar[str] = "levels"

    problem: Problem
    molecule: Request
    levels: tuple[Level, ...]
    R: Array
    potential_mhz: Array
    chi: Complex
    spectrum: Spectrum = field(repr=False)

    @property
    def waves(self) -> Array:
        return self.chi.real

    @property
    def curve(self) -> Potential:
        return self.spectrum.curve

    @property
    def reason(self) -> str | None:
        return self.spectrum.reason

    def mean(self, values: Array) -> Array:
        """The mean in each level of a function that is given on the grid `R`."""
        return abs(self.chi) ** 2 @ (self.spectrum.solution.weights * values)

    @cached_property
    def dipoles(self) -> tuple[Dipole | None, ...]:
        """Each level's mean dipole moment. In first order the state is the atom's, and has none."""
        found = None
        if self.levels and self.molecule.method != "first_order":
            weights = abs(self.chi) ** 2 * self.spectrum.solution.weights
            found = level_dipoles(self.molecule, self.curve, self.R, weights)
        return found or (None,) * len(self.levels)

    def _rows(self, *units: str) -> list[dict[str, Any]]:
        return [
            {key: x for unit in units for key, x in level.to_dict(unit).items()} | columns(dipole)
            for level, dipole in zip(self.levels, self.dipoles, strict=True)
        ]

    def _momenta(self) -> Momenta | None:
        x = self.molecule
        return None if x.method == "first_order" else x.settings.momenta(x.walls)

    def request(self) -> dict[str, Any]:
        x, settings, motion = self.molecule, self.molecule.settings.to_dict(), self.spectrum.motion
        kept = {key: settings[key] for key in ("nu", "symmetry", "zero", "polarization", "unit")}
        # A wall is stored only where there is one, since giving it makes it hard.
        walls = {
            name: text(wall) if given or (not end.absorbs and end.x == wall) else None
            for name, wall, given, end in zip(
                ("inner_wall", "outer_wall"),
                x.walls,
                x.given_walls,
                (motion.inner, motion.outer),
                strict=True,
            )
        }
        anchor = self.curve.anchor
        well = x.well if x.well is None or isinstance(x.well, str) else text(x.well)
        choices = {"at": text(anchor.R if anchor else x.walls[1]), "curve": x.curve, "well": well}
        window = {} if x.n is None else {"nu": None, "n": x.n}
        named = {"state": x.state, "method": x.method, "isotopes": x.isotopes}
        return named | walls | choices | kept | window | x.settings.kind_options()

    def data(self) -> dict[str, Any]:
        def short(array: Array) -> list[float]:
            return [float(f"{x:.6g}") for x in array]

        unit, anchor, motion = self.molecule.settings.unit, self.curve.anchor, self.spectrum.motion
        grid = {"R": short(self.R), "potential_mhz": short(self.potential_mhz)}
        crossings = [
            {
                "R": f"{x.R:.6g}",
                "gap_mhz": f"{x.gap * MHZ:.2g}",
                "diabatic_probability": f"{x.probability:.2f}",
                "followed": "diabatically" if x.diabatic else "adiabatically",
            }
            for x in self.curve.passages
        ]
        wells = [
            {
                "R": round(x.R),
                "bottom_mhz": f"{x.bottom * MHZ:.5g}",
                "top_mhz": f"{x.top * MHZ:.5g}",
            }
            for x in self.spectrum.landscape.wells
        ]
        return {
            "certified": False,
            "levels": self._rows("MHz", unit),
            "reason": self.reason,
            "v_counts": "all wells" if self.spectrum.one_ladder else "each well",
            "wells": wells,
            "curve": {
                "label": anchor.label if anchor else self.molecule.state,
                "crossings": crossings,
                "ends": [
                    "absorbing" if x.absorbs else "wall" for x in (motion.inner, motion.outer)
                ],
            },
            "grid": grid | {"waves": [short(wave) for wave in self.waves]},
        }

    def title(self) -> str:
        x = self.molecule
        return f"{headline(self.problem, x.settings)}: {x.state} of {x.isotopes}, by {x.method}"

    def _table(self) -> Table:
        unit, motion = self.molecule.settings.unit, self.spectrum.motion
        names = list(Level(0, 0, 0, 0, False, 0, False, 0, 0, 0, 0, 0, 0).to_dict(unit))
        if not (motion.inner.absorbs or motion.outer.absorbs):
            names = [x for x in names if not x.startswith(("width", "lifetime"))]
        names += list(columns(None)) * any(self.dipoles)
        cells = self._rows(unit)
        rows = [["-" if x[key] is None else str(x[key]).lower() for key in names] for x in cells]
        return Table(self.title(), names, rows, notes(self.molecule, self.spectrum))


def _weak(strengths: Array) -> list[bool]:
    strong = strengths >= 0
    for _ in strengths:
        strong = strengths >= _WEAK * strengths[strong].mean()
    return [not x for x in strong]


def _curve_errors(found: Spectrum) -> Array:
    """What each energy may owe to the interpolation, and to the choices at crossings."""
    curve, solution, R = found.curve, found.solution, found.solution.R
    # Halving the points makes the error of a cubic many times larger, so this overstates it.
    errors = solution.mean(abs(curve.thinned().function(R) - curve.function(R))) / 8 + curve.error
    for x in curve.passages:
        doubt = 1.05 - x.probability if x.diabatic else x.probability
        near = x.R + x.width * np.linspace(-7, 7, 141)
        area = (x.gap * np.hypot(1, (near - x.R) / x.width) * x.mixing(near)) * (near[1] - near[0])
        densities = [np.interp(near, R, abs(wave) ** 2, 0, 0) for wave in solution.waves]
        errors += doubt * np.reshape(densities, (-1, len(near))) @ area
    return errors


def levels_of(request: Request, runner: Runner) -> Levels:
    """`levels`, for arguments that are already checked."""
    found = spectrum(request, runner)
    solution, motion, R = found.solution, found.motion, found.solution.R
    chosen = [x.state for x in found.found]
    moments = solution.waves[chosen] @ (solution.weights * R)
    strengths = abs(moments) ** 2 / max(abs(moments) ** 2, default=1)
    chi = solution.waves[chosen]
    chi = chi * np.exp(-0.5j * np.angle(chi**2 @ solution.weights))[:, None]
    chi *= np.where(chi.real @ (solution.weights * R) < 0, -1, 1)[:, None]
    curve, mean_R, inverse = _curve_errors(found), solution.mean(R), solution.mean(R**-2)
    result = []
    for x, strength, weak in zip(found.found, strengths, _weak(strengths), strict=True):
        i = x.state
        energy = solution.energies[i] * MHZ
        # A state with no counterpart after a change is uncertain by all of its binding.
        basis, inner, outer = (
            complex(y[i] * MHZ)
            if np.isfinite(y[i])
            else complex(motion.ceiling * MHZ - energy.real)
            for y in (solution.basis, solution.inner, solution.outer)
        )
        wall = abs(inner) + abs(outer)
        hard = abs(inner) * (not motion.inner.absorbs) + abs(outer) * (not motion.outer.absorbs)
        error = abs(basis) + wall + float(curve[i] * MHZ)
        width = float(-2 * energy.imag) if -2 * energy.imag > _LEAST_WIDTH_MHZ else 0.0
        doubt = 2 * (abs(basis.imag) + abs(inner.imag) + abs(outer.imag))
        doubt += width * min(10 * float(curve[i]) / (motion.depth or inf), 1) + _LEAST_WIDTH_MHZ
        result.append(
            Level(
                x.v,
                float(-energy.real),
                error,
                wall,
                bool(hard > max(_WALL_TOLERANCE_MHZ, 1e-6 * abs(energy))),
                float(strength),
                weak,
                round(x.well.R) if x.well else None,
                x.share,
                width,
                doubt if motion.inner.absorbs or motion.outer.absorbs else 0.0,
                float(mean_R[i]),
                float(inverse[i] * MHZ / (2 * motion.mass)),
            )
        )
    shift = MHZ * found.curve.function(R)
    return Levels(request.problem, request, tuple(result), R, shift, chi, found)


@public(described=VIBRATION, refused=REFUSED)
@sweeping
def levels(
    problem: ProblemLike,
    state: str | int,
    *,
    n: int | None = None,
    nu: Range | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    at: Real | None = None,
    curve: int | None = None,
    well: Real | None = None,
    method: str = "glft",
    isotopes: str | None = None,
    inner_wall: Real | None = None,
    outer_wall: Real | None = None,
    polarization: bool | None = None,
    zero: str | int | None = None,
    unit: str = "MHz",
    digits: int | None = None,
    max_bits: int | None = None,
    max_steps: int | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Levels:
    """The vibrational levels of one curve without rotation: -χ''/2M + V(R) χ = (E - iΓ/2) χ.

    >>> print(f"{levels('rb', '35s')[0].binding_mhz:.2f}")
    22.71

    Args:
        state: An atomic state such as "30s", with spins "35s,F=2,triplet" or "31d5/2,F=1"; or, with
            `n` or `nu`, "trilobite", "butterfly", "dragonfly" or the index of a root in the window.
        well: List only the "outer" well, the one with the "deepest" level, or the one around this
            R.
        unit: Of the table and the plot. Attributes are always in MHz.
        jobs: The number of processes; one by default.

    Returns:
        The levels with their estimated errors. If there is none, it is empty and says why.
    """
    options = keywords(locals())
    options.setdefault("jobs", 1)
    runner = Runner.take(options)
    walls = {"inner_wall": inner_wall, "outer_wall": outer_wall}
    options |= walls | {"at": at, "curve": curve, "well": well, "isotopes": isotopes}
    request = read_request(as_problem(problem), state, **options)
    return levels_of(request, runner)
