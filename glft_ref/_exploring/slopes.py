"""The energy of a root as a function of the coordinate: its slope and its curvature."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from .._engine.branch import branch, curvature_bits
from .._engine.refine import Isolated
from .._errors import CertificationError
from .._numerics.balls import bits_for, endpoints, precision
from .._numerics.value import Value
from .._problem.exact import brief
from .._roots.energies import ion_atom_energy
from .._roots.spectrum import Spectrum

SLOPE_GUARD = 12
"""A first derivative loses few bits."""

_LEAST_BITS = 48
_GUARD_BITS = 32
_SYMMETRIC_EFFORT = 4


class Curve(NamedTuple):
    """ν and the electronic energy, with dε/dR and d²ε/dR². A ball that failed is NaN."""

    nu: arb
    energy: arb
    slope: arb
    curvature: arb


def curve(root: Isolated, bits: int, second: int = 0, reach: Fraction | int = 0) -> Curve:
    """`branch`, for the energy."""
    nu, slope, bend = branch(root, bits, second, reach)
    with precision(max(curvature_bits(bits), nu.bits() + 32)):
        cube = nu * nu * nu
        return Curve(nu, -nu / (2 * cube), slope / cube, (bend - 3 * slope * slope / nu) / cube)


def efforts(spectrum: Spectrum, guard: int = _GUARD_BITS) -> Iterator[tuple[int, bool]]:
    """Rising numbers of bits, each with whether a value that is not settled may then stand.

    Symmetry can make a value exactly 0, or a root multiple, and no precision would show that.
    """
    wanted = max(bits_for(spectrum.settings.digits), _LEAST_BITS)
    first, bits = wanted + _GUARD_BITS, wanted + guard
    limit = first + spectrum.settings.budget.bits
    while bits < limit:
        yield bits, not spectrum.molecule.simple and bits >= _SYMMETRIC_EFFORT * first
        bits *= 2
    yield limit, not spectrum.molecule.simple


def slope_at(spectrum: Spectrum, root: Isolated, bits: int) -> Value | None:
    """dε/dR in hartree per bohr, with the ion-atom term if the settings include it."""
    electronic = curve(root, bits).slope
    if not electronic.is_finite():
        return None
    ion = ion_atom_energy(spectrum.problem, spectrum.settings, spectrum.R, order=1)
    lower, upper = endpoints(electronic)
    return Value(lower + ion, upper + ion, spectrum.settings.digits)


def slope(spectrum: Spectrum, root: Isolated) -> Value:
    """`slope_at`, to all digits."""
    for bits, enough in efforts(spectrum, SLOPE_GUARD):
        value = slope_at(spectrum, root, bits)
        if value is not None and (value.settled or enough):
            return value
    raise CertificationError(f"a slope at R = {brief(spectrum.R)} could not be certified")
