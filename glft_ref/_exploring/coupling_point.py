"""The states of a dimer at one R, with the couplings between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import CertificationError
from .._numerics.arrays import Array
from .._numerics.balls import bits_for, log2
from .._numerics.value import Value
from .._problem.exact import brief, text
from .._problem.problem import Problem
from .._roots.results import Root
from .._roots.settings import Settings
from .._roots.solve import certified, isolated
from .._roots.spectrum import Spectrum, distinct
from .._sweeps.matching import align
from .derivative_coupling import coupled
from .labels import labels
from .signs import Frame, Place, kind_of
from .slopes import efforts
from .steps import part_of


@dataclass(frozen=True)
class CoupledState:
    """A perturbed root, its `label` as in `states`, and the number of the `curve` it lies on."""

    root: Root
    label: str
    curve: int = 0

    def to_dict(self) -> dict[str, Any]:
        return self.root.to_dict() | {"label": self.label, "curve": self.curve}


@dataclass(frozen=True)
class Coupling:
    """⟨lower|∂/∂R|upper⟩ per bohr, between the states of these indices.

    `value` is one of `mean` and `secant`, the two conventions for the inside of the perturber.
    """

    lower: int
    upper: int
    value: Value
    mean: Value
    secant: Value

    @property
    def convention(self) -> Value:
        """The mean less the secant: how much of the coupling a zero-range model leaves open."""
        return self.mean - self.secant

    def to_dict(self) -> dict[str, Any]:
        numbers = {"value": str(self.value), "convention": str(self.convention)}
        return {"lower": self.lower, "upper": self.upper} | numbers


@dataclass(frozen=True)
class CouplingPoint:
    """The perturbed `states` at one R by rising ν, and the `couplings` of each pair of them."""

    R: Fraction
    states: tuple[CoupledState, ...]
    couplings: tuple[Coupling, ...]
    frame: Frame = field(compare=False, repr=False)

    def to_numpy(self, convention: str = "value") -> Any:
        """The antisymmetric matrix ⟨i|∂/∂R|j⟩ in doubles: as asked for, "mean" or "secant"."""
        matrix: Array = np.zeros((len(self.states), len(self.states)))
        for x in self.couplings:
            matrix[x.lower, x.upper] = float(getattr(x, convention))
        return matrix - matrix.T

    def to_dict(self) -> dict[str, Any]:
        return {
            "R": text(self.R),
            "states": [x.to_dict() for x in self.states],
            "couplings": [x.to_dict() for x in self.couplings],
        }

    def placed(self, places: Sequence[Place], convention: str) -> "CouplingPoint":
        """With these curves and signs, and with its values in this convention."""

        def signed(x: Coupling) -> Coupling:
            single = all(self.states[i].root.multiplicity == 1 for i in (x.lower, x.upper))
            if single and places[x.lower].sign != places[x.upper].sign:
                x = replace(x, mean=-x.mean, secant=-x.secant)
            return replace(x, value=getattr(x, convention))

        states = (replace(x, curve=y.curve) for x, y in zip(self.states, places, strict=True))
        return replace(self, states=tuple(states), couplings=tuple(map(signed, self.couplings)))


def coupling_point(problem: Problem, settings: Settings, R: Fraction) -> CouplingPoint:
    """Each state has the sign that makes its largest amplitude positive."""
    spectrum = Spectrum(problem, settings, R)
    found = isolated(spectrum)
    for root in distinct(found):
        certified(spectrum, root)
    result = coupled(spectrum, found)
    roots = [certified(spectrum, root) for root in result.roots]
    kinds = [kind_of(spectrum, root) for root in result.roots]
    mean, secant = result.couplings["mean"], result.couplings["secant"]
    return CouplingPoint(
        R,
        tuple(map(CoupledState, roots, labels(problem, settings, R, roots))),
        tuple(Coupling(*pair, mean[pair], mean[pair], secant[pair]) for pair in mean),
        Frame(R, [root.nu.midpoint for root in roots], kinds, result.amplitudes),
    )


def exact_coupling(
    problem: Problem, settings: Settings, R: Fraction, nus: Sequence[Value], digits: int = 6
) -> Value:
    """|⟨1|∂/∂R|2⟩| at exactly this R, between the two states nearest to `nus`, by the mean.

    To be the peak of a crossing, R must lie well within its width of the least gap.
    """
    spectrum = Spectrum(problem, replace(settings, digits=digits), R, bits_for(digits) + 96)
    wanted, margin = sorted(nu.midpoint for nu in nus), Fraction(1, 2**14)
    found = isolated(spectrum, part_of(settings.nu, wanted, margin))
    if len(found) != 2:
        guesses = [certified(spectrum, root).nu.midpoint for root in found]
        found = [found[j] for _, j in align(wanted, guesses)]
    for root in found:
        root.refine(max(next(efforts(spectrum))[0], -log2(wanted[-1] - wanted[0] or margin)) + 16)
        certified(spectrum, root)
    values = coupled(spectrum, found, signed=False).couplings["mean"]
    if (0, 1) not in values:
        raise CertificationError(f"the two states at R = {brief(R)} could not be told apart")
    return abs(values[0, 1])
