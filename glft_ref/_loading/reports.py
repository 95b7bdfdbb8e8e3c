"""Reports of convergence and of comparisons from their files."""

from fractions import Fraction
from math import nan
from typing import Any, cast

from .._checking.agreement import Error
from .._checking.comparison import Comparison
from .._checking.converge import Convergence, Extrapolation, Verdict
from .._checking.curve_table import CurveTable
from .._checking.reading import split_zero
from .._checking.reference import BASIS_KEYS, Distance, Distances, read_reference
from .._checking.truncation import Truncation
from .._problem.exact import exact
from .._problem.units import ENERGY_UNITS
from .._roots.settings import read_settings
from .._theory.atom import energy_of
from .document import Document

_DEMANDS = ("digits", "shift_digits", "complete")


def _places(rows: list[dict[str, str]]) -> tuple[tuple[Fraction, Fraction], ...]:
    return tuple((exact(row["R"], "R"), exact(row["near_nu"], "near_nu")) for row in rows)


def converge(file: Document) -> Convergence:
    """Older files have the digits of each error to a tenth, and its `hartree` is NaN."""
    in_full = iter(file.get("errors", ()))

    def error(row: dict[str, str]) -> Error:
        if (stored := next(in_full, None)) is not None:
            return Error.from_row(stored)
        # The hair keeps a count from being rounded down a second time.
        energy, shift = (float(row[f"{of}_digits"]) + 1e-9 for of in ("energy", "shift"))
        return Error(*_places([row])[0], cast(Fraction, nan), energy, shift)

    truncations = tuple(
        Truncation(
            x["family"],
            int(x["size"]),
            tuple(map(error, x["errors"])),
            _places(x["lost"]),
            _places(x["invented"]),
        )
        for x in file["truncations"]
    )
    richardson = tuple(Extrapolation(tuple(x["cutoffs"]), error(x)) for x in file["richardson"])
    verdicts = tuple(Verdict(**x) for x in file["verdicts"])
    options = {
        key: x for key, x in file.request.items() if key == "digits" or key not in file.options
    }
    return Convergence(file.problem, file.settings, options, truncations, verdicts, richardson)


def _distance(row: dict[str, str] | None) -> Distance | None:
    if row is None:
        return None
    worst, median = (Fraction(row[f"{x}_mhz"]) / ENERGY_UNITS["MHz"] for x in ("worst", "median"))
    return Distance(worst, median, Fraction(row["worst_R"]), Fraction(row["near_nu"]))


def compare(file: Document) -> Comparison | None:
    """None for an older file, which has a summary but not the error of each value."""
    if file.get("errors") is None:
        return None
    request, source = file.request, CurveTable.of(file.request["table"])
    zero, offset = split_zero(request["zero"], source.unit)
    options: dict[str, Any] = file.options | {"zero": zero}
    settings = read_settings(file.problem, **options)
    allowances: dict[str, Any] = {
        key: x for key, x in request.items() if key not in (*file.options, *_DEMANDS, "table")
    } | ({"zero": request["zero"]} if offset else {})
    distances = None
    if sizes := file.get("distances"):
        basis = {key: request.get(key) for key in BASIS_KEYS}
        model = read_reference(request["reference"], basis, settings, None, True)[0]
        assert model is not None
        own, beyond = _distance(sizes["table"]), _distance(sizes["exact"])
        distances = Distances(model, own, beyond, sizes["unpaired"])
    missing, spurious = (
        tuple((R, energy_of(nu)) for R, nu in _places(file[key])) for key in ("missing", "spurious")
    )
    return Comparison(
        file.problem,
        settings,
        source,
        {key: request[key] for key in _DEMANDS},
        tuple(map(Error.from_row, file["errors"])),
        missing,
        spurious,
        file["outside"],
        file["cause"],
        allowances,
        distances,
    )
