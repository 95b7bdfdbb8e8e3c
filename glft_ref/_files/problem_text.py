"""Writing a problem as a file to edit."""

import re
from collections.abc import Iterator

import tomli_w

from .._problem.problem import Problem

_COMMENTS = {
    "atom": "Labels. Delete quantum_defects or phase_shifts to get the built-in ones by name.",
    "quantum_defects": "For l = 0, 1, ...: a number, or [d0, d2, ...] for d0 + d2/nu^2 + ...",
    "nu_min": "The series above are refused below this nu.",
    "polarizability": "In atomic units.",
    "nuclear_spin": "I of the perturber. It turns spins on.",
    "hyperfine_mhz": "A in A I.s, in MHz. To count k from one threshold, add its F as k_threshold.",
    "k_threshold": 'The F from whose threshold k is counted, or "centroid".',
    "imaginary_k": "For imaginary k, k^(2L+1) (cot(delta) - i) keeps its value at k_min.",
    "[[quantum_defects]]": "For l = 0, 1, ... and each j: a number, or [d0, d2, ...].",
    "k_min": "Below k_min, and for imaginary k, k^(2L+1) cot(delta) keeps its value at k_min.",
    "k_max": "A calculation that needs a larger k is refused.",
    "numerator": "k^(2L+1) cot(delta) = numerator(k)/denominator(k), in rising powers of k.",
    "scattering_length": "In bohr. S: a(k) = a(0) + pi*polarizability*k/3. P: the volume is a^3.",
}


def problem_toml(problem: Problem) -> str:
    """A problem in full, as a commented file to edit."""

    def lines() -> Iterator[str]:
        comments = dict(_COMMENTS)
        yield f"# A glft_ref problem: {' '.join(str(problem).split())}."
        yield "# Numbers are exact decimals, quoted or not, in atomic units."
        for paragraph in re.split(r"(?<=\n)(?=\[)", tomli_w.dumps(problem.to_dict())):
            if "\nimaginary_k = " in paragraph:
                own = comments | {"k_min": "Below k_min, k^(2L+1) cot(delta) is constant."}
            else:
                own = comments
            for line in paragraph.splitlines():
                if comment := own.get(line.partition(" = ")[0]):
                    yield f"# {comment}"
                if line == "[[quantum_defects]]":
                    comments.pop(line, None)
                yield line

    text = "\n".join(lines()) + "\n"
    text = re.sub(r'"(-?[\d.]+(?:e-?\d+)?)"(?=,?$)', r"\1", text, flags=re.MULTILINE)
    # Innermost lists of numbers fit on a line.
    return re.sub(
        r"\[\n((?: *[-\d.e]+,\n){1,8}) *\]", lambda m: f"[{' '.join(m[1].split())[:-1]}]", text
    )
