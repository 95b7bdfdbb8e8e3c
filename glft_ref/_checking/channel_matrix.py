"""The K matrix with spins or several perturbers."""

from fractions import Fraction
from math import isqrt
from typing import Any

from flint import arb_mat, ctx

from .._errors import CertificationError, InputError
from .._molecules.molecule import Molecule
from .._numerics.balls import ball, bits_for, escalate
from .._problem.problem import Problem, thresholds
from .._roots.settings import Settings, read_R, read_settings
from .._roots.spectrum import molecule_for
from .._theory.kmatrix import rotated
from .matrices import Matrix

MAX_CHANNELS = 1300

_CONVENTIONS = {
    "K": "eq:kkbar; the wave is f - g K, and det[1 + cot(pi nu) K] vanishes at the roots",
    "K_bar_phys": "eq:physkbar, in the open channels",
    "nu": "of each channel, from its own threshold",
}
_NEGLIGIBLE = 2
"""An entry may vanish by symmetry. It is bounded to this many times the digits of the largest."""


def _balls(molecule: Molecule, energy: Fraction) -> tuple[list[str], dict[str, arb_mat]]:
    nu = ball(-2 * energy).rsqrt()
    channels, phases = molecule.open_channels(nu), molecule.phases(nu)
    k_bar = channels.K_bar(molecule.green(nu), [phases[wave] for wave in molecule.waves])
    last = max((i for i, mu in enumerate(channels.mus) if not mu.is_zero()), default=-1)
    k = rotated(k_bar, [mu.sin_cos_pi() for mu in channels.mus[: last + 1]])
    return list(channels.names), {
        "K": k,
        "K_bar_phys": k_bar,
        "nu": arb_mat([[x] for x in channels.nus]),
    }


def channel_matrices(
    problem: Problem, R: Any, energy: Fraction, options: dict[str, Any]
) -> tuple[Settings, Fraction, dict[str, Matrix]]:
    """The checked options, and the matrices by name."""
    nu = Fraction(isqrt(int(-(4**64) / (2 * energy))), 2**64)
    settings = read_settings(problem, nu=(nu, nu + Fraction(1, 2**63)), **options)
    place, digits = read_R(problem, settings, R), settings.digits
    molecule = molecule_for(problem, settings, place)
    if not molecule.waves:
        raise InputError("phase_shifts: no wave scatters here; add one")
    if settings.geometry and (int(nu) + 1) ** 2 > MAX_CHANNELS:
        raise InputError(f"nu: K has n² channels here, so keep it below {isqrt(MAX_CHANNELS)}")
    if settings.omega is not None and 16 * nu > MAX_CHANNELS:
        raise InputError(
            f"nu: K has up to 16n channels here, so keep it below {MAX_CHANNELS // 16}"
        )
    for own in (-1 / (2 * (energy - x)) for x in thresholds(problem)):
        if isqrt(int(own)) ** 2 == own:
            raise InputError("nu: cot(pi nu) is infinite for one threshold; move off it")
    bits = _NEGLIGIBLE * bits_for(digits) + 160 + 4 * int(nu)

    def attempt() -> dict[str, Matrix] | None:
        names, balls = _balls(molecule, energy)
        matrices = {}
        for name, x in balls.items():
            columns = ["value"] if name == "nu" else names
            matrix = Matrix.of(_CONVENTIONS[name], names, columns, x.tolist(), digits)
            if matrix is None:
                if ctx.prec >= 8 * bits:
                    raise CertificationError(f"{name} is infinite here; change R or nu")
                return None
            entries = [y for row in matrix.real for y in row]
            small = max(abs(y.lower) for y in entries) / 10 ** (_NEGLIGIBLE * digits + 16)
            if not all(y.upper - y.lower < small or y.settled for y in entries):
                return None
            matrices[name] = matrix
        return matrices

    return settings, place, escalate(attempt, bits, 8 * bits, "the K matrix")
