"""Nonadiabatic couplings and diabatic potentials from their files."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

import numpy as np

from .._exploring.coupling_point import CoupledState, Coupling, CouplingPoint
from .._exploring.couplings import Couplings
from .._exploring.diabatic import Diabatic
from .._exploring.signs import Frame
from .._numerics.value import Value
from .._problem.exact import exact
from .._theory.character import UNPHYSICAL
from .document import Document

_ARRAYS = ("potential", "error", "rotation", "adiabatic", "couplings", "correction")


@dataclass(frozen=True)
class _PrintedCoupling(Coupling):
    """With the digits of the difference, which the rounded mean and secant do not prove."""

    difference: Value

    @property
    def convention(self) -> Value:
        return self.difference


def _doubts(file: Document) -> tuple[Fraction, ...]:
    return tuple(exact(R, "doubts") for R in file["doubts"])


def _point(file: Document, point: dict[str, Any], both: list[list[str]]) -> CouplingPoint:
    states = tuple(
        CoupledState(file.root(x, x["label"] == UNPHYSICAL), x["label"], int(x["curve"]))
        for x in point["states"]
    )
    found = tuple(
        _PrintedCoupling(
            int(x["lower"]),
            int(x["upper"]),
            *(file.value(text) for text in (x["value"], mean, secant, x["convention"])),
        )
        for x, (mean, secant) in zip(point["couplings"], both, strict=True)
    )
    # The frame serves only to carry signs from one R to the next, which is done.
    return CouplingPoint(exact(point["R"], "R"), states, found, cast(Frame, None))


def couplings(file: Document) -> Couplings:
    rows = zip(file["points"], file["mean_and_secant"], strict=True)
    points, request = tuple(_point(file, *row) for row in rows), file.request
    tolerance = exact(request["tolerance"], "tolerance") if "tolerance" in request else None
    convention = request["convention"]
    return Couplings(file.problem, file.settings, convention, tolerance, points, _doubts(file))


def diabatic(file: Document) -> Diabatic:
    points = file["points"]
    return Diabatic(
        file.problem,
        file.settings,
        {key: x for key, x in file.request.items() if key not in file.options},
        tuple(file["labels"]),
        tuple(exact(x["R"], "R") for x in points),
        leak=float(file["leak"]),
        doubts=_doubts(file),
        **{name: np.array([x[name] for x in points], dtype=float) for name in _ARRAYS},
    )
