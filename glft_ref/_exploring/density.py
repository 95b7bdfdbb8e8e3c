"""The electron density of a state in a plane through the nuclei, to plotting accuracy."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import pi
from typing import Any, ClassVar

import numpy as np
from flint import arb

from .._errors import InputError
from .._molecules.molecule import Molecule
from .._numerics.arrays import Array
from .._numerics.balls import precision
from .._options import EXACT_ONLY, Grid, Positions, Range, Real, keywords, public
from .._problem.exact import Number, whole
from .._problem.momenta import Momenta, k_squared
from .._problem.problem import Problem, ProblemLike, highest_defect
from .._result import Result, Table
from .._roots.names import fits
from .._roots.results import headline_at
from .._roots.solve import isolated
from .._roots.spectrum import Spectrum, distinct
from .._theory.character import MOLECULES, UNPHYSICAL
from .normalized import normalized
from .states import State, States, states
from .waves import WaveGrid

_MAX_PIXELS = 2001
_MAX_R_OVER_NU2 = 4
_BITS = 160


@dataclass(frozen=True, repr=False, eq=False)
class Density(Result):
    """`|Ψ|²` per bohr³ at `values[i, j]`, for `x[i]` and `z[j]`, summed over any spins.

    The core is at x = z = 0. With one perturber, at z = R, the density is symmetric about the
    axis, and x is the distance from it. With several, x and z run along the first two rows of
    `frame`, in a plane that lies `height` bohr from the core along its third row. `perturbers` has
    their positions in that frame.

    Ψ diverges at a perturber, and at the core if there are quantum defects. The theory does not
    describe those small regions, and their values are NaN. A multiple root is averaged.
    """

    kind: ClassVar[str] = "density"

    problem: Problem
    states: States
    index: int
    x: Array
    z: Array
    values: Array
    frame: Array
    height: float
    perturbers: Array

    @property
    def state(self) -> State:
        return self.states.states[self.index]

    def _momenta(self) -> Momenta | None:
        return self.states._momenta()

    def request(self) -> dict[str, Any]:
        return self.states.request() | {"state": self.index, "pixels": len(self.z)}

    def data(self) -> dict[str, Any]:
        rows = [[float(f"{v:.4g}") if v >= 0 else None for v in row] for row in self.values]
        about = {"label": self.state.label, "nu": str(self.state.root.nu), "certified": False}
        if self.states.settings.geometry:
            about |= {"frame": self.frame.round(12).tolist(), "height": self.height}
        return about | {"x": self.x.tolist(), "z": self.z.tolist(), "density": rows}

    def title(self) -> str:
        about = headline_at(self.problem, self.states.settings, self.states.R)
        return f"{about}: {self.state.label}, nu = {self.state.root.nu:.6f}"

    def _for_loading(self) -> dict[str, Any]:
        return self.states.data() | {"perturbers": self.perturbers.tolist()}

    def _table(self) -> Table:
        rows = [
            [f"{x:.6g}", f"{z:.6g}", f"{value:.4g}"]
            for x, row in zip(self.x, self.values, strict=True)
            for z, value in zip(self.z, row, strict=True)
        ]
        return Table(self.title(), ["x", "z", "density"], rows, ["Not certified: for plots only."])

    def __repr__(self) -> str:
        return f"{self.title()}: {len(self.x)} × {len(self.z)} pixels"


def _pick(found: States, state: Number) -> int:
    """By default the lowest of the trilobites, or else of the butterflies or the dragonflies."""
    if not (labels := [x.label for x in found]):
        raise InputError(f"state: there is none to draw, since {found.why_empty()}")
    if str(state).isdecimal() and int(state) < len(found):
        return int(state)
    for name in MOLECULES if state is None else [str(state)]:
        matches = [i for i, label in enumerate(labels) if fits(name, label)]
        if len(matches) == 1 or (matches and state is None):
            return matches[0]
    if state is None:
        return next((i for i, label in enumerate(labels) if label != UNPHYSICAL), 0)
    listed = ", ".join(f"{i} ({label})" for i, label in enumerate(labels))
    raise InputError(f"state: {state!r} does not name one state; here there are {listed}")


def _frame(places: Array) -> Array:
    """The directions of x and z in the plane of the first perturbers, and its normal."""
    for axis in (1, 2):  # The named shapes lie in a plane of the axes.
        if abs(places[:, axis]).max() < 1e-9:
            return np.eye(3)[[0, 3 - axis, axis]]
    z = places[0] / np.linalg.norm(places[0])
    across = np.vstack([places, np.eye(3)])
    across -= np.outer(across @ z, z)
    x = next(row for row in across if np.linalg.norm(row) > 1e-6)
    x = x / np.linalg.norm(x)
    return np.array([x, z, np.cross(z, x)])


def _squared(molecule: Molecule, nu: arb, vectors: list[list[arb]], points: Array) -> Array:
    energies = molecule.energies(nu)
    places = np.array(molecule.positions(), dtype=float)
    grids = [WaveGrid(float(energy.nu), places, points) for energy in energies]
    total = np.zeros(points.shape[:-1])
    for x in vectors:
        for wave in molecule.scalar_waves(energies, x):
            # With spins, a real harmonic stands for a complex one, whose square is half as large.
            halved = wave.spins and any(m for _, m in [*wave.betas, *(s[1:] for s in wave.sources)])
            total += grids[wave.threshold](wave) ** 2 / (2 if halved else 1)
    return total / len(vectors)


@public(refused=EXACT_ONLY)
def density(
    problem: ProblemLike,
    R: Real | None = None,
    *,
    state: str | int | None = None,
    pixels: int = 401,
    nu: Range | None = None,
    n: int | None = None,
    symmetry: str | None = None,
    omega: Real | None = None,
    digits: int = 15,
    method: str = "glft",
    zero: str | int | None = None,
    unit: str = "GHz",
    polarization: bool = False,
    max_bits: int | None = None,
    max_steps: int | None = None,
    positions: Positions | None = None,
    shape: str | None = None,
    count: int | None = None,
    angle: Real | None = None,
    distances: Grid | None = None,
    moving: int | Iterable[int] | None = None,
    coordinate: str | None = None,
) -> Density:
    """The electron density of one perturbed root, for plotting. It is not certified.

    Args:
        state: A label such as "trilobite" or "33s", or an index into `states`. By default the
            trilobite, or the butterfly if there is none.
        pixels: The number of points along the axis.

    Returns:
        The density on a grid in a plane through the nuclei, and the `state` that it belongs to.
    """
    options = keywords(locals())
    pixels = whole(pixels, "pixels", 21, _MAX_PIXELS)
    found = states(problem, R, **options)
    index, spectrum = _pick(found, state), Spectrum(found.problem, found.settings, found.R)
    enclosure, molecule = found[index].root.nu, spectrum.molecule
    own_nu, radii = float(enclosure), np.array(found.settings.distances(found.R), dtype=float)
    if radii.min() > _MAX_R_OVER_NU2 * own_nu**2 or abs(np.sin(pi * own_nu)) < 1e-11:
        raise InputError("R: here the state is an unperturbed one to double precision; come closer")
    root = min(
        distinct(isolated(spectrum)),
        key=lambda x: abs(sum(x.refine(_BITS), Fraction(0)) / 2 - enclosure.midpoint),
    )
    extent = max(2 * own_nu**2 + 5 * own_nu ** (4 / 3), 1.1 * radii.max())
    step, axial = 2 * extent / (pixels - 1), found.settings.geometry is None
    z_axis = np.linspace(-extent, extent, pixels)
    x_axis = step * (np.arange(0 if axial else -(pixels // 2), pixels // 2) + 0.5)
    z, x = np.meshgrid(z_axis, x_axis)
    lengths = 1 / np.sqrt(abs(k_squared(radii, own_nu)) + 1 / own_nu**2)
    with precision(2 * _BITS):
        places, bound = np.array(molecule.positions(), dtype=float), normalized(root, _BITS)
        frame = _frame(places)
        # A state that is odd in the plane is shown a quarter of a wavelength above it.
        for height in (0.0, round(pi / 2 * float(lengths.min()), 1)):
            points = np.stack([x, z, 0 * x + height], axis=-1) @ frame
            values = _squared(molecule, bound.nu, bound.vectors, points)
            if np.median(values) > 1e-12 * extent**-3 or axial:
                break
    # A tenth of the local wavelength around each perturber, and the centrifugal barrier of l_N.
    hidden = np.linalg.norm(points, axis=-1) < (highest_defect(found.problem) + 1) ** 2 / 2
    for place, length in zip(places, lengths, strict=True):
        hidden |= np.linalg.norm(points - place, axis=-1) < 0.6 * length
    values = np.where(hidden, np.nan, values)
    if axial:
        values /= np.nansum(values * 2 * pi * x) * step**2
    return Density(
        found.problem, found, index, x_axis, z_axis, values, frame, height, places @ frame.T
    )
