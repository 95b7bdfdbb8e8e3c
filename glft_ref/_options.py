"""The options that public functions share: their types, and the one description of each.

A public function spells its options out in its signature, and is decorated with `public`.
"""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from textwrap import fill
from typing import Any, SupportsFloat, TypeAlias, TypeVar, cast

from ._errors import InputError, UnknownOption
from ._problem.exact import suggestion

F = TypeVar("F", bound=Callable[..., Any])

Real: TypeAlias = SupportsFloat | str
"""An int, a Fraction, a Decimal, a decimal string, or a float (read as it prints)."""
Grid: TypeAlias = Real | Iterable[Real]
"""One number, several, or a string "start:stop:step" or "a,b,c"."""
Range: TypeAlias = str | Sequence[Real]
"""A string "low:high", or a pair."""
Positions: TypeAlias = Iterable[Iterable[Real]]
Progress: TypeAlias = Callable[[int, int], None]
"""Called with how much is done, and the total."""

# `keywords` hands on the options of these four tables.
_SETTINGS = {
    "nu": 'The window of ν, as "29.2:30.2" or a pair. Both ends belong to it.',
    "n": "Instead of `nu`, a manifold with one state of each low l: ν from n - 0.8 to n + 0.2.",
    "symmetry": 'Without spins: "sigma" (the default), "pi" or "delta".',
    "omega": 'With spins, Ω instead of `symmetry`, such as "3/2". By default 1/2, or 0.',
    "digits": "Significant digits of each certified number, from 1 to 1000.",
    "method": '"glft" or "green", the matrix with which each enclosure is proved.',
    "closed_channels": "N_c, how many closed channels are eliminated. By default all.",
    "l_max": "Where the sums in the M matrix stop. By default they take their exact limit.",
    "zero": 'What shifts are measured from: a manifold (30), a state ("33s", "31d5/2,F=1") or '
    '"threshold". By default the highest manifold in the window, or the next one above it.',
    "unit": 'Of shifts: "kHz", "MHz", "GHz", "THz", "cm-1", "meV", "eV", "Ry" or "hartree".',
    "polarization": "Whether energies and shifts include the ion-atom term -α/2R⁴.",
    "max_bits": "The most precision to spend on separating roots; 16384 bits by default.",
    "max_steps": "The most subintervals to examine per unit of ν; 20000 by default.",
}
_GEOMETRY = {
    "positions": "For several perturbers, the (x, y, z) of each in bohr, with the core at the "
    "origin. All symmetries then come in one list.",
    "shape": 'Instead of `positions`: "linear", "one-sided", "bent" or "ring".',
    "count": "The number of perturbers on a ring.",
    "angle": "Of the bent shape, in degrees. If it is a grid or a range, it takes the place of R.",
    "distances": "Of the perturbers from the core in bohr: one for all, or one for each.",
    "moving": "Which perturbers, counted from 1, are at the distance `R`. By default all.",
    "coordinate": 'What `R` stands for with several perturbers: "R", the "angle", or the "scale" '
    "of a fixed geometry. By default that follows from the other options.",
}
_RUNNING = {
    "jobs": "The number of processes; all cores by default. The digits never depend on it.",
    "executor": "Any `concurrent.futures` executor, to use instead of those processes.",
    "checkpoint": "A file that keeps finished work, so that the same call resumes.",
    "progress": "A function that is called with how much is done, and the total.",
}
_SYNTAX = {
    "delimiter": 'For an ambiguous file: a character, or "comma", "semicolon", "tab" or "space".',
    "decimal": 'For an ambiguous file: the decimal mark, "." or ",".',
    "encoding": 'The code page of a file that is not Unicode, such as "cp1252".',
    "skip_rows": "How many lines to leave out at the top.",
    "array": "Which arrays of a .npz or .mat file, with commas between.",
    "widths": 'Of fixed fields that touch, such as "8,15". The last one repeats.',
}
_HANDED_ON = _SETTINGS | _GEOMETRY | _RUNNING | _SYNTAX

# An alias in a signature is expanded, so `R` is described by the type that it has.
_R = {
    Real | None: "The internuclear distance in bohr.",
    Grid | None: 'The distances in bohr: "200:2200:10" (the end included), "a,b,c" or a sequence.',
    Range | None: 'The range of distances in bohr, as "200:2200" or a pair.',
}
_DESCRIPTIONS = _HANDED_ON | {
    "problem": 'A `Problem`, or a preset: "rb", "sr", or with spins "rb87" or "rb85".',
    "state": 'List only the perturbed roots with this label, such as "33s", "31d5/2,F=1" or '
    '"trilobite". Labels are estimated. An atomic state brings its own window, 0.1 in ν to each '
    "side, and is the default `zero`; the others need `n` or `nu`.",
    "resolution": "A gap below this many hartree is reported as a bound.",
    "below": "How many manifolds the basis has under the highest one, n, of the window; 2 by "
    "default. Each comes with its low-l states.",
    "above": "How many it has over that manifold; 1 by default.",
    "basis": 'Instead, all states whose atomic ν lies in a range such as "28.6:31.1".',
    "k_reference": "The ν at which k is taken: k² = 2/R - 1/ν². By default n.",
    "shift_digits": "Digits that each molecular shift, from the nearest atomic level, must have "
    "right. By default shifts are not judged.",
    "complete": "Whether a root that the other code lacks is a failure.",
    "scale": "The other code's energies over the true ones; -1 for binding energies.",
    "mass": 'An isotope such as "87Rb", or a mass in u, if the energies carry its reduced mass. '
    "The wave functions of a pseudopotential reference then have it too.",
    "least_shift": 'An energy such as "100 MHz". Digits are judged only for the roots that lie at '
    "least this far from every atomic level.",
    "energy": "Instead of `nu`, the energy in hartree, which may be positive.",
    "steps": 'Earlier quantities to include with K, such as "f,g,U", or "all".',
    "last_l": "The last l shown. By default two closed channels are shown, or above threshold "
    "enough channels to hold nearly all the flux, up to l = 200. It changes no entry of K or S.",
    "isotopes": 'The nuclei, such as "84Sr" or "87Rb,133Cs", or their masses in u.',
    "colour": 'For roots, curves and trace: "dipole" colours by dipole moment, not by label.',
    "zoom": 'For crossings: show one on its own scale, by its index or as "narrowest".',
}

VIBRATION = {
    "n": "The manifold of a state that is not atomic.",
    "nu": 'Instead, a window of ν such as "29.9:30", to which the levels are confined.',
    "at": "The R at which the curve has the state's label. By default just outside the orbit for "
    "an atomic state, and among its wells for a molecular one.",
    "curve": "Which of several curves with that label, from 0 for the lowest.",
    "method": '"glft" or "green", whose certified roots check the curve; or "first_order".',
    "inner_wall": "A hard wall, in bohr. By default a plunge absorbs, and a curve without one has "
    "a wall at 0.282ν².",
    "outer_wall": "Likewise outside; by default at 3.2ν².",
    "polarization": "Whether to add -α/2R⁴. By default it is on if the problem has an α.",
    "zero": "What binding is measured from; by default the atomic state, or the manifold.",
    "digits": "Of the certified roots that check the curve.",
}
"""What `levels` and `fit` say in place of the usual descriptions."""

EXACT_ONLY = dict.fromkeys(
    ("closed_channels", "l_max"), "this needs the exact limit; leave out closed_channels and l_max"
)
GEOMETRY = tuple(_GEOMETRY)

_ARGUMENTS = re.compile(r"\n\nArgs:\n((?:    .*\n?)+)")
_ENTRY = re.compile(r"^    (\w+): (.*(?:\n     .*)*)", re.MULTILINE)
_LATER_SECTION = re.compile(r"\n\n(?=(?:Returns|Raises):\n)|\Z")


def keywords(arguments: Mapping[str, Any], but: Iterable[str] = ()) -> dict[str, Any]:
    """Of a function's `locals()`, the shared options that are not None, to be handed on."""
    names = _HANDED_ON.keys() - set(but)
    return {key: x for key, x in arguments.items() if key in names and x is not None}


def _documented(
    docstring: str, parameters: Mapping[str, inspect.Parameter], described: Mapping[str, str]
) -> str:
    """With every parameter under `Args:`. The docstring's own entries overrule the shared ones."""
    section = _ARGUMENTS.search(docstring)
    own = dict(described) | dict(_ENTRY.findall(section[1] if section else ""))
    lines = []
    for name, parameter in parameters.items():
        text = own.get(name) or (_R[parameter.annotation] if name == "R" else _DESCRIPTIONS[name])
        entry = f"{name}: {' '.join(text.split())}"
        indents = {"initial_indent": " " * 4, "subsequent_indent": " " * 8}
        lines.append(fill(entry, 92, break_on_hyphens=False, **indents))  # type: ignore[arg-type]
    rest = _ARGUMENTS.sub("\n", docstring).rstrip()
    return _LATER_SECTION.sub(lambda x: "\n\nArgs:\n" + "\n".join(lines) + x[0], rest, count=1)


def public(
    *,
    described: Mapping[str, str] | None = None,
    refused: Mapping[str, str] | None = None,
    ignored: Iterable[str] = (),
) -> Callable[[F], F]:
    """Complete a function's docstring, and answer an unknown keyword with a hint.

    `described` overrules the usual descriptions. Stored requests hold options that a function does
    not list: one that is `ignored` changes nothing in it, and one that is `refused` must be None,
    or raises with the reason given.
    """
    reasons, unlisted = dict(refused or {}), {*(refused or ()), *ignored}

    def decorate(function: F) -> F:
        parameters = inspect.signature(function).parameters

        @wraps(function)
        def checked(*arguments: Any, **options: Any) -> Any:
            __tracebackhide__ = True
            for key in [key for key in options if key not in parameters]:
                if key not in unlisted:
                    raise UnknownOption(f"{key}: unknown option; {suggestion(key, parameters)}")
                if options.pop(key) is not None and key in reasons:
                    raise InputError(f"{key}: {reasons[key]}")
            return function(*arguments, **options)

        if docstring := inspect.getdoc(function):
            checked.__doc__ = _documented(docstring, parameters, described or {})
        return cast(F, checked)

    return decorate
