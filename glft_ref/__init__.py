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
    from ._checking.agreement import Error
    from ._checking.compare import compare
    from ._checking.compare_couplings import Checked, CouplingComparison, compare_couplings
    from ._checking.comparison import Comparison
    from ._checking.converge import Convergence, Extrapolation, Verdict, converge
    from ._checking.curve_table import CurveTable
    from ._checking.kmatrix import KMatrix, kmatrix
    from ._checking.matrices import Matrix
    from ._checking.truncation import Truncation
    from ._exploring.coupling_point import CoupledState, Coupling, CouplingPoint
    from ._exploring.couplings import Couplings, couplings
    from ._exploring.crossing_list import Crossing, Crossings, TrueCrossing
    from ._exploring.crossings import crossings
    from ._exploring.density import Density, density
    from ._exploring.diabatic import Diabatic, diabatic
    from ._exploring.follow import Follow, Stage, follow
    from ._exploring.phases import Phase, Phases, phases
    from ._exploring.states import State, States, states
    from ._exploring.surface import Surface, SurfacePoint, surface
    from ._exploring.trace import CurvePoint, Trace, trace
    from ._exploring.two_level import TwoLevel
    from ._exploring.wells import Well, Wells, wells
    from ._files.coupling_file import read_couplings
    from ._files.curve_file import read_curves
    from ._files.measurement_file import read_measurements
    from ._files.position_file import read_positions
    from ._files.problem_file import load_problem
    from ._golden.assertion import assert_agrees
    from ._golden.sets import GoldenSet, golden
    from ._golden.store import export_golden, golden_names, load_golden
    from ._golden.verify import Verification, verify_golden
    from ._loading.load import load
    from ._numerics.value import Value
    from ._plots.draw import plot
    from ._problem.problem import Problem
    from ._pseudopotential.methods import diagonalization, first_order
    from ._pseudopotential.results import Diagonalization, FirstOrder
    from ._result import Result, Table
    from ._roots.results import Root, Roots
    from ._roots.solve import roots
    from ._saved import Saved
    from ._storage import rerun, save
    from ._sweeps.curves import Curves, curves
    from ._vibrations.fit import Fit, fit
    from ._vibrations.levels import Level, Levels, levels
    from ._vibrations.measurements import Measurement

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "_checking.agreement": "Error",
    "_checking.compare": "compare",
    "_checking.compare_couplings": "Checked CouplingComparison compare_couplings",
    "_checking.comparison": "Comparison",
    "_checking.converge": "Convergence Extrapolation Verdict converge",
    "_checking.curve_table": "CurveTable",
    "_checking.kmatrix": "KMatrix kmatrix",
    "_checking.matrices": "Matrix",
    "_checking.truncation": "Truncation",
    "_exploring.coupling_point": "CoupledState Coupling CouplingPoint",
    "_exploring.couplings": "Couplings couplings",
    "_exploring.crossing_list": "Crossing Crossings TrueCrossing",
    "_exploring.crossings": "crossings",
    "_exploring.density": "Density density",
    "_exploring.diabatic": "Diabatic diabatic",
    "_exploring.follow": "Follow Stage follow",
    "_exploring.phases": "Phase Phases phases",
    "_exploring.states": "State States states",
    "_exploring.surface": "Surface SurfacePoint surface",
    "_exploring.trace": "CurvePoint Trace trace",
    "_exploring.two_level": "TwoLevel",
    "_exploring.wells": "Well Wells wells",
    "_files.coupling_file": "read_couplings",
    "_files.curve_file": "read_curves",
    "_files.measurement_file": "read_measurements",
    "_files.position_file": "read_positions",
    "_files.problem_file": "load_problem",
    "_golden.assertion": "assert_agrees",
    "_golden.sets": "GoldenSet golden",
    "_golden.store": "export_golden golden_names load_golden",
    "_golden.verify": "Verification verify_golden",
    "_loading.load": "load",
    "_numerics.value": "Value",
    "_plots.draw": "plot",
    "_problem.problem": "Problem",
    "_pseudopotential.methods": "diagonalization first_order",
    "_pseudopotential.results": "Diagonalization FirstOrder",
    "_result": "Result Table",
    "_roots.results": "Root Roots",
    "_roots.solve": "roots",
    "_saved": "Saved",
    "_storage": "rerun save",
    "_sweeps.curves": "Curves curves",
    "_vibrations.fit": "Fit fit",
    "_vibrations.levels": "Level Levels levels",
    "_vibrations.measurements": "Measurement",
}

__all__ = [
    "CertificationError",
    "Checked",
    "Comparison",
    "Convergence",
    "CoupledState",
    "Coupling",
    "CouplingComparison",
    "CouplingPoint",
    "Couplings",
    "Crossing",
    "Crossings",
    "CurvePoint",
    "CurveTable",
    "Curves",
    "Density",
    "Diabatic",
    "Diagonalization",
    "Error",
    "Extrapolation",
    "FirstOrder",
    "Fit",
    "Follow",
    "GoldenSet",
    "InputError",
    "KMatrix",
    "Level",
    "Levels",
    "Matrix",
    "Measurement",
    "Phase",
    "Phases",
    "Problem",
    "Result",
    "Root",
    "Roots",
    "Saved",
    "Stage",
    "State",
    "States",
    "Surface",
    "SurfacePoint",
    "Table",
    "Trace",
    "TrueCrossing",
    "Truncation",
    "TwoLevel",
    "Value",
    "Verdict",
    "Verification",
    "Well",
    "Wells",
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
    "load",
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
