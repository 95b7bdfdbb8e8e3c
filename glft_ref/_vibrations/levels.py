"""Vibrational levels on an adiabatic curve. Their errors are estimated, not proved."""

from dataclasses import dataclass
from math import floor, log10
from typing import Any, ClassVar

import numpy as np

from .._numerics.box import Array
from .._problem.exact import text
from .._problem.momenta import Momenta
from .._problem.problem import Problem, ProblemLike, as_problem
from .._result import Listing, Table
from .._roots.results import headline, zero_label
from .._sweeps.runner import Runner
from .request import MHZ, Request, read_request

MAX_LEVELS = 1000

_WALL_TOLERANCE_MHZ = 1e-3
_WEAK = 0.2


@dataclass(frozen=True)
class Level:
    """A vibrational level, `binding_mhz` below the zero, with the estimated error `error_mhz`.

    The error is the sum of the changes from refining the basis and the curve, and of `wall_mhz`,
    the change from moving each wall. `depends_on_walls` if that exceeds 1 kHz and a millionth of
    the binding energy. `strength` is the Franck-Condon factor (∫χR dR)² for a flat initial state,
    relative to the strongest line; a line is `weak` below a fifth of the mean of the others.
    """

    v: int
    binding_mhz: float
    error_mhz: float
    wall_mhz: float
    depends_on_walls: bool
    strength: float
    weak: bool

    def to_dict(self) -> dict[str, Any]:
        # Down to the first uncertain digit, and no further.
        places = min(max(-floor(log10(self.error_mhz or 1e-9)), 0), 6)
        numbers = {
            "binding_mhz": f"{self.binding_mhz:.{places}f}",
            "strength": f"{self.strength:.3g}",
        }
        return (
            vars(self)
            | numbers
            | {key: f"{getattr(self, key):.1e}" for key in ("error_mhz", "wall_mhz")}
        )


@dataclass(frozen=True, repr=False, eq=False)
class Levels(Listing[Level]):
    """The bound levels, deepest first. It can be indexed and iterated like a tuple.

    `R`, `potential_mhz` and `waves[v]`, the normalized χ(R), are arrays on one grid.
    """

    kind: ClassVar[str] = "levels"
    listed: ClassVar[str] = "levels"

    problem: Problem
    molecule: Request
    levels: tuple[Level, ...]
    R: Array
    potential_mhz: Array
    waves: Array

    def _momenta(self) -> Momenta | None:
        return self.molecule.momenta()

    def request(self) -> dict[str, Any]:
        x, settings = self.molecule, self.molecule.settings.to_dict()
        kept = {key: settings[key] for key in ("nu", "symmetry", "zero", "polarization")}
        walls = {"inner_wall": text(x.walls[0]), "outer_wall": text(x.walls[1]), "at": text(x.at)}
        return {"state": x.state, "method": x.method, "isotopes": x.isotopes} | walls | kept

    def data(self) -> dict[str, Any]:
        def short(array: Array) -> list[float]:
            return [float(f"{x:.6g}") for x in array]

        grid = {"R": short(self.R), "potential_mhz": short(self.potential_mhz)}
        return {
            "certified": False,
            "levels": [level.to_dict() for level in self.levels],
            "grid": grid | {"waves": [short(wave) for wave in self.waves]},
        }

    def title(self) -> str:
        x = self.molecule
        return f"{headline(self.problem, x.settings)}: {x.state} of {x.isotopes}, by {x.method}"

    def _table(self) -> Table:
        notes = [
            f"Binding is from {zero_label(self.molecule.settings)}, between walls at "
            f"R = {self.R[0]:.6g} and {self.R[-1]:.6g}. Errors are estimated, not proved."
        ]
        if (self.R[0], self.R[-1]) != tuple(map(float, self.molecule.walls)):
            notes.append("A wall stands where the curve leaves the window of nu.")
        rows = [[str(x).lower() for x in level.to_dict().values()] for level in self.levels]
        return Table(self.title(), list(Level.__annotations__), rows, notes)


def _weak(strengths: Array) -> list[bool]:
    strong = strengths >= 0
    for _ in strengths:
        strong = strengths >= _WEAK * strengths[strong].mean()
    return [not x for x in strong]


def levels(problem: ProblemLike, state: Any, **options: Any) -> Levels:
    """The vibrational levels below the outer end of one adiabatic curve, without rotation.

    state: an atomic state such as "30s"; or, with a window `n` or `nu`, "trilobite", "butterfly"
        or an index. The curve is the one that has this character at R = `at`: by default the outer
        wall for an atomic state, and otherwise 1.4ν².
    method: "glft", "green", or "first_order" for perturbation theory.
    isotopes: such as "84Sr" or "87Rb,133Cs", or masses in u.
    inner_wall, outer_wall: in bohr; by default 0.282ν² and 3.2ν².
    polarization: whether to add -α/2R⁴. Here it is on if the problem has a polarizability.

    `symmetry`, `zero` and the options of a sweep are as for `curves`.
    """
    problem, runner = as_problem(problem), Runner.take(options, resumable=False)
    molecule = read_request(problem, state, **options)
    curve = molecule.potential(runner)
    coarse = molecule.box(curve, MAX_LEVELS, refine=1)
    count = int((coarse.energies < curve.shift[-1]).sum())
    box = molecule.box(curve, count + 1)
    R = np.linspace(curve.R[0], curve.R[-1], max(801, 2 * len(box.vectors)))
    waves = box.waves(R)[:count]

    energies = box.energies[:count]
    basis = abs(coarse.energies[:count] - energies)
    # Halving the points makes the error of a cubic many times larger, so this overstates it.
    grid = abs(molecule.box(curve.thinned(), count + 1).energies[:count] - energies) / 4
    walls = np.zeros(count)
    for moved in (
        molecule.box(curve, count + 8, inner=1.1),
        molecule.box(curve, count + 8, outer=0.95),
    ):
        same = abs(waves @ moved.waves(R).T).argmax(axis=1)
        walls += abs(moved.energies[same] - energies)

    moments = box.first_moments()[:count]
    strengths = moments**2 / max(moments**2, default=1)
    found = [
        Level(v, -e, b + g + w, w, w > max(_WALL_TOLERANCE_MHZ, 1e-6 * abs(e)), s, weak)
        for v, (e, b, g, w, s, weak) in enumerate(
            zip(
                *(MHZ * np.array([energies, basis, grid, walls])).tolist(),
                strengths.tolist(),
                _weak(strengths),
                strict=True,
            )
        )
    ]
    waves = waves * np.where(moments < 0, -1, 1)[:, None]
    return Levels(problem, molecule, tuple(found), R, MHZ * curve.function()(R), waves)
