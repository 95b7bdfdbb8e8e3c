"""Problems that are cheap with several perturbers."""

import glft_ref as glft

_WAVES = {"S": {"numerator": ["0.9"]}, "P": {"numerator": ["0.08"]}}

HYDROGEN = glft.Problem(quantum_defects=[], phase_shifts=_WAVES)
SMALL = glft.Problem(quantum_defects=["3.13", "2.65", "1.35"], phase_shifts=_WAVES)


def only(problem, wave):
    return problem.replace(phase_shifts={wave: problem.to_dict()["phase_shifts"][wave]})
