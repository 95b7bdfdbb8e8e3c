"""A request at one geometry: its kind of molecule, and the roots that the engine finds for it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from .._engine.isolate import isolate
from .._engine.refine import Isolated
from .._molecules.dimer import Dimer, TruncatedDimer
from .._molecules.molecule import Molecule
from .._molecules.polyatomic import Polyatomic
from .._molecules.spin_dimer import SpinDimer
from .._numerics.balls import Interval, merged
from .._problem.problem import Problem
from .._special.coulomb_table import table_bits
from .settings import Settings


def molecule_for(problem: Problem, settings: Settings, R: Fraction) -> Molecule:
    if settings.geometry is not None:
        return Polyatomic(problem, settings.nu, R, settings.geometry)
    if settings.omega is not None:
        return SpinDimer(problem, settings.nu, R, settings.omega)
    if settings.truncated:
        cuts = settings.closed_channels, settings.l_max
        return TruncatedDimer(problem, settings.nu, R, settings.m, *cuts)
    return Dimer(problem, settings.nu, R, settings.m, settings.method == "glft")


class Spectrum:
    """A problem with its settings at one R. It is quicker if few `bits` of ν will be needed."""

    def __init__(
        self, problem: Problem, settings: Settings, R: Fraction, bits: int | None = None
    ) -> None:
        self.problem, self.settings, self.R = problem, settings, R
        self.molecule = molecule_for(problem, settings, R)
        if bits is not None:
            self.molecule.table_bits = table_bits(bits)

    def locate(self, within: Interval | None = None) -> tuple[list[Isolated], list[Interval]]:
        """The perturbed roots in rising order, a multiple one repeatedly; and what is undecided.

        `within` is a part of the window, for a molecule without truncations.
        """
        found, undecided = [], []
        for part, ends in self.molecule.parts() if self.molecule.waves else ():
            roots, rest = isolate(part, *(within or ends), self.settings.budget)
            found += roots
            undecided += rest
        return found, merged(undecided)


def distinct(roots: Sequence[Isolated]) -> Iterator[Isolated]:
    """One root of each enclosure. Refining a root may part it from the next, so do that first."""
    index = 0
    while index < len(roots):
        yield roots[index]
        index += roots[index].multiplicity
