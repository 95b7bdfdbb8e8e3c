"""Where the electron of a state is on average."""

from flint import arb

from .._engine.refine import Isolated
from .._errors import CertificationError
from .._numerics.balls import precision
from .._numerics.value import Value
from .._problem.exact import brief
from .._roots.spectrum import Spectrum
from .normalized import normalized
from .slopes import efforts


def _mean_position(spectrum: Spectrum, root: Isolated, bits: int) -> list[arb]:
    molecule, state = spectrum.molecule, normalized(root, bits)
    panel, total = root.segment.counter.panel.ends, [arb(0)] * 3
    with precision(state.bits):
        energies, rising = molecule.energies(state.nu, panel), molecule.rising(state.nu, panel)
        places, rates = molecule.positions(), molecule.scattering_rates(state.nu)
        for x in state.vectors:
            parts = [molecule.moment(rising, molecule.scalar_waves(energies, x))]
            for wave, rate, amplitude in zip(molecule.waves, rates, x, strict=True):
                inside = -rate * amplitude * amplitude
                parts.append([inside * p for p in places[molecule.scatterers[wave].perturber]])
            total = [sum(column) for column in zip(total, *parts, strict=True)]
        return [x * state.sign / len(state.vectors) for x in total]


def mean_position(spectrum: Spectrum, root: Isolated) -> tuple[Value, ...]:
    """⟨x⟩, ⟨y⟩ and ⟨z⟩ in bohr, averaged over the states of a multiple root.

    The time that the electron spends inside a perturber counts at that perturber's place.
    """
    digits = spectrum.settings.digits
    for bits, enough in efforts(spectrum):
        found = _mean_position(spectrum, root, bits)
        if all(x.is_finite() for x in found):
            values = tuple(Value.of(x, digits) for x in found)
            # Symmetry can make a part exactly 0. It is then known far better than the largest.
            size = max(abs(x.midpoint) for x in values)
            least = size / 10 ** (2 * digits)
            if all(x.settled or x.upper - x.lower < least for x in values) or enough:
                return values
    raise CertificationError(f"a dipole moment at R = {brief(spectrum.R)} could not be certified")
