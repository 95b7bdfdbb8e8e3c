"""The certified reference implementation of the GLFT theory of ultralong-range Rydberg molecules.

>>> import glft_ref as glft
>>> roots = glft.roots("rb", R=1240, n=30, digits=20)
>>> roots[3].shift
-11.767685840638798325

The names in `__all__` are the public interface. Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._errors import CertificationError, InputError
from ._version import __version__

if TYPE_CHECKING:
    from ._checking.compare import compare
    from ._checking.compare_couplings import compare_couplings
    from ._checking.converge import converge
    from ._checking.kmatrix import kmatrix
    from ._exploring.couplings import couplings
    from ._exploring.crossings import crossings
    from ._exploring.density import density
    from ._exploring.diabatic import diabatic
    from ._exploring.follow import follow
    from ._exploring.phases import phases
    from ._exploring.states import states
    from ._exploring.surface import surface
    from ._exploring.trace import trace
    from ._exploring.wells import wells
    from ._files.coupling_file import read_couplings
    from ._files.curve_file import read_curves
    from ._files.measurement_file import read_measurements
    from ._files.position_file import read_positions
    from ._files.problem_file import load_problem
    from ._golden.assertion import assert_agrees
    from ._golden.sets import golden
    from ._golden.store import export_golden, golden_names, load_golden
    from ._golden.verify import verify_golden
    from ._numerics.value import Value
    from ._plots.draw import plot
    from ._problem.problem import Problem
    from ._pseudopotential.methods import diagonalization, first_order
    from ._roots.solve import roots
    from ._storage import rerun, save
    from ._sweeps.curves import curves
    from ._vibrations.fit import fit
    from ._vibrations.levels import levels

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "_checking.compare": "compare",
    "_checking.converge": "converge",
    "_checking.compare_couplings": "compare_couplings",
    "_files.coupling_file": "read_couplings",
    "_exploring.couplings": "couplings",
    "_exploring.diabatic": "diabatic",
    "_exploring.crossings": "crossings",
    "_sweeps.curves": "curves",
    "_exploring.density": "density",
    "_vibrations.fit": "fit",
    "_exploring.follow": "follow",
    "_checking.kmatrix": "kmatrix",
    "_vibrations.levels": "levels",
    "_pseudopotential.methods": "diagonalization first_order",
    "_exploring.phases": "phases",
    "_exploring.states": "states",
    "_exploring.surface": "surface",
    "_exploring.trace": "trace",
    "_exploring.wells": "wells",
    "_files.curve_file": "read_curves",
    "_files.measurement_file": "read_measurements",
    "_files.position_file": "read_positions",
    "_files.problem_file": "load_problem",
    "_golden.assertion": "assert_agrees",
    "_golden.sets": "golden",
    "_golden.store": "export_golden golden_names load_golden",
    "_golden.verify": "verify_golden",
    "_numerics.value": "Value",
    "_plots.draw": "plot",
    "_problem.problem": "Problem",
    "_roots.solve": "roots",
    "_storage": "rerun save",
}

__all__ = [
    "CertificationError",
    "InputError",
    "Problem",
    "Value",
    "__version__",
    "assert_agrees",
    "compare",
    "compare_couplings",
    "converge",
    "couplings",
    "crossings",
    "curves",
    "density",
    "diabatic",
    "diagonalization",
    "export_golden",
    "first_order",
    "fit",
    "follow",
    "golden",
    "golden_names",
    "kmatrix",
    "levels",
    "load_golden",
    "load_problem",
    "phases",
    "plot",
    "read_couplings",
    "read_curves",
    "read_measurements",
    "read_positions",
    "rerun",
    "roots",
    "save",
    "states",
    "surface",
    "trace",
    "verify_golden",
    "wells",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
