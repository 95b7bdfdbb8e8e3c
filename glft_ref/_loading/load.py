"""From a JSON file to the result that wrote it."""

from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._files.problem_file import read_document
from .._golden.store import load_golden
from .._options import public
from .._problem.problem import Problem, as_problem
from .._result import KINDS, PROVENANCE, Result
from .._saved import Saved
from . import couplings, features, reports, spectra
from .document import Document

_READERS: dict[str, Callable[[Document], Result | None]] = {
    "roots": spectra.roots,
    "curves": spectra.curves,
    "states": spectra.states,
    "density": spectra.density,
    "kmatrix": spectra.kmatrix,
    "phases": spectra.phases,
    "diagonalization": spectra.approximation,
    "first_order": spectra.approximation,
    "trace": features.trace,
    "wells": features.wells,
    "crossings": features.crossings,
    "follow": features.follow,
    "surface": features.surface,
    "couplings": couplings.couplings,
    "diabatic": couplings.diabatic,
    "converge": reports.converge,
    "compare": reports.compare,
}


def _with_doubles(data: Any) -> Any:
    """As `json` reads it. Only uncertified numbers are stored without quotes."""
    if isinstance(data, dict):
        return {key: _with_doubles(x) for key, x in data.items()}
    if isinstance(data, list):
        return list(map(_with_doubles, data))
    return float(data) if isinstance(data, Decimal) else data


def _absent(k: Any) -> Any:
    raise InputError("a file holds only the text of a Python function, which is never run")


def _problem(fields: dict[str, Any]) -> Problem:
    waves = {
        name: wave | {"function": _absent} if wave.get("model") == "function" else wave
        for name, wave in fields.get("phase_shifts", {}).items()
    }
    return as_problem(fields | ({"phase_shifts": waves} if waves else {}))


@public()
def load(path: str | Path) -> Result:
    """Open a saved result without computing it again.

    Each certified number is the interval of all that round to its stored digits, so it encloses
    the true value if the file is as it was written. Nothing is checked; `rerun` does that.

    Args:
        path: A JSON file that `save` or the command line wrote, in this or an earlier version.

    Returns:
        A result of the class that wrote the file, or a `Saved` where that needs more than the
        file holds. Either prints, saves, converts and plots.
    """
    content = read_document(path)
    kind = content.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(
            f"{path}: this is not a result of glft_ref; give a JSON file that it wrote"
        )
    if set(content) <= {*PROVENANCE, "input_hash"}:
        raise InputError(
            f"{path}: only JSON files can be loaded; `rerun` this one, and save it as .json"
        )
    if kind == "golden":
        return load_golden(Path(path).absolute())
    try:
        content = _with_doubles(content)
        file = Document(content, _problem(content["problem"]))
        result = _READERS[kind](file) if kind in _READERS else None
        result = Saved(file.problem, content) if result is None else result
        object.__setattr__(result, "_file", content)
        repr(result)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path}: is damaged ({fault}); restore it, or use `rerun`") from None
    return result
