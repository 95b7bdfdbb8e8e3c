"""Options that several commands share. Values stay text here; the library reads them exactly."""

from collections.abc import Callable
from typing import Any

import click

Decorator = Callable[[Any], Any]


def option(name: str, metavar: str, help: str, **settings: Any) -> Decorator:
    """An option whose keyword in the library has the same name."""
    keyword = name.lstrip("-").replace("-", "_")
    return click.option(name, keyword, metavar=metavar, help=help, **settings)


def flag(name: str, help: str) -> Decorator:
    return click.option(name, is_flag=True, default=None, help=help)


def bundle(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def refused(*names: str) -> Decorator:
    """Hidden options, which are taken only so that the library can say why it refuses them."""
    return bundle(*(option(f"--{x}", "", "", multiple=x == "position", hidden=True) for x in names))


problem = click.argument("problem")
one_R = option("--R", "BOHR", "The internuclear distance.")
R_grid = option("--R", "GRID", "start:stop:step in bohr, the stop included, or a list a,b,c.")
R_range = option("--R", "LOW:HIGH", "The range in bohr. The grid refines itself.")
symmetry = bundle(
    option("--symmetry", "sigma|pi|delta", "Without spins. Default: sigma."),
    option("--omega", "Ω", "With spins, such as 3/2. Default: 1/2, or 0."),
)
nu_window = bundle(
    option("--nu", "LOW:HIGH", "The window of ν, ends included."),
    option("--n", "N", "Or a manifold with its low-l neighbours: ν from N-0.8 to N+0.2."),
)
window = bundle(nu_window, symmetry)
state = option(
    "--state",
    "LABEL",
    "List only roots with this estimated label: 33s or 31d5/2,F=1, which bring their own window "
    "and zero; or, in a window, trilobite or butterfly.",
)
geometry = bundle(
    option(
        "--position", "X,Y,Z", "Of one of several perturbers, in bohr. Repeat it.", multiple=True
    ),
    option("--positions", "FILE", "Or a table of them, or an XYZ file."),
    option("--position-unit", "UNIT", "Of that file: bohr, nm or angstrom."),
    option("--core", "N|origin", "Which row of that file is the Rydberg core, if any."),
    option("--shape", "NAME", "Or linear, one-sided, bent or ring."),
    option("--count", "N", "The perturbers of a ring."),
    option("--angle", "DEGREES", "Of the bent shape. A grid or a range is followed instead of R."),
    option("--distances", "BOHR", "From the core: one for all, or a list a,b."),
    option("--moving", "I[,J]", "Which perturbers are at R, from 1. Default: all."),
)
digits = option("--digits", "N", "Significant digits, from 1 to 1000. Default: 15.")
method = option("--method", "glft|green", "Whose determinant certifies the roots. Default: glft.")
truncation = bundle(
    option("--closed-channels", "N", "Eliminate only N closed channels. Default: all."),
    option("--l-max", "L", "Stop the sums in the M matrix at L. Default: their exact limit."),
)
basis = bundle(
    option("--below", "N", "Manifolds in the basis below the window's. Default: 2."),
    option("--above", "N", "Manifolds above it. Default: 1."),
    option("--basis", "LOW:HIGH", "Or all states whose atomic ν lies in this range."),
    option("--k-reference", "NU", "k² = 2/R - 1/NU². Default: the manifold."),
)
zero = option(
    "--zero",
    "LEVEL",
    "Measure shifts from a manifold (30), a state (33s or 31d5/2,F=1) or threshold.",
)
energies = bundle(
    zero,
    option(
        "--unit", "UNIT", "Of shifts: GHz (default), kHz, MHz, THz, cm-1, meV, eV, Ry, hartree."
    ),
    flag("--polarization", "Add the ion-atom term -α/2R⁴."),
)
budget = bundle(
    option("--max-bits", "N", "The precision to spend on separating roots. Default: 16384."),
    option("--max-steps", "N", "Subintervals to examine per unit of ν. Default: 20000."),
)
resumable = bundle(
    option("--jobs", "N", "Processes to use. Default: all cores."),
    option("--scheduler", "ADDRESS", "Run on a Dask cluster instead."),
    click.option("--quiet", "-q", is_flag=True, help="Show no progress."),
    option("--checkpoint", "FILE", "Keep finished steps here. Default: in your cache, until done."),
)
output = bundle(
    click.option(
        "--format",
        type=click.Choice(["table", "csv", "json"]),
        help="What to print. Default: table.",
    ),
    click.option(
        "--output",
        "-o",
        metavar="FILE",
        multiple=True,
        help="Write .csv, .json, .txt, .png, .svg or .pdf. Repeatable.",
    ),
)
colour = click.option(
    "--colour", type=click.Choice(["dipole"]), help="Colour a figure by this, not by character."
)
syntax = bundle(
    option("--delimiter", "MARK", "comma, semicolon, tab or space, if the file is ambiguous."),
    option("--decimal", "MARK", "The decimal mark, . or , if the file is ambiguous."),
    option("--encoding", "NAME", "The code page of a file that is not Unicode."),
    option("--skip-rows", "N", "Lines to leave out at the top.", type=int),
    option("--array", "NAME", "Which arrays of a .npz or .mat file."),
    option("--widths", "N,N", "Of fixed fields that touch. The last one repeats."),
)
SYNTAX_KEYS = ("delimiter", "decimal", "encoding", "skip_rows", "array", "widths")
