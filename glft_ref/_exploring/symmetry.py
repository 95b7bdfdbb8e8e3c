"""Sorting roots by their symmetry. It is an estimate, on which no digit rests."""

from .._engine.branch import hugging_bits, null_vectors
from .._engine.refine import Isolated
from .._errors import CertificationError
from .._numerics.balls import Interval, precision, span
from .._problem.exact import brief
from .._roots.solve import isolated
from .._roots.spectrum import Spectrum, distinct
from .slopes import efforts


def symmetries(spectrum: Spectrum, root: Isolated) -> dict[str, int]:
    """How many of the roots in this enclosure have each symmetry."""
    molecule = spectrum.molecule
    if not molecule.projectors():
        return {"": root.multiplicity}
    for bits, _ in efforts(spectrum):
        bits += hugging_bits(root, bits)
        ends = root.refine(bits)
        with precision(bits + 64):
            nu = span(*ends)
            green = molecule.green(nu, root.segment.counter.panel.ends)
            if found := molecule.symmetries(null_vectors(molecule, nu, green, root.cluster)):
                return found
    raise CertificationError(f"the symmetry of a root at {brief(spectrum.R)} could not be told")


def roots_of_symmetry(
    spectrum: Spectrum, name: str, within: Interval | None = None
) -> list[Isolated]:
    """In rising order, a multiple one repeatedly."""
    found, chosen = isolated(spectrum, within), []
    if not name:
        return found
    for root in distinct(found):
        count, start = symmetries(spectrum, root).get(name, 0), found.index(root)
        chosen += found[start : start + count]
    return chosen
