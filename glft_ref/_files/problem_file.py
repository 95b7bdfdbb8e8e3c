"""Problem files in TOML, and the problem inside any result file."""

import json
import re
import tomllib
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

import tomli_w

from .._errors import InputError
from .._options import public
from .._problem.exact import whole
from .._problem.problem import Problem, as_problem
from .._problem.species import PRESETS
from .._version import FORMAT_VERSION
from .term_table import with_table_data
from .text import normalize_number, read_bytes, read_text
from .writing import FIGURE_FORMATS, PROVENANCE_MARK

_TOKEN = re.compile(r'"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|#.*|[^\s=,\[\]{}"\'#]+')
_TEXT_KEYS = {"atom", "perturber", "source", "defects_source", "file", "x_column", "column"}
_TEXT_KEYS |= {"columns"}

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


@public()
def load_problem(
    path: str | Path,
    *,
    encoding: str | None = None,
) -> Problem:
    """The problem in a file.

    Args:
        path: A TOML or JSON problem file, any result file, or the name of a preset.
    """
    if str(path).lower() in PRESETS and not Path(path).is_file():
        return as_problem(str(path))
    if not Path(path).exists():
        raise InputError(f"problem: {path} is neither a file nor a preset ({', '.join(PRESETS)})")
    document = read_document(path, encoding)
    fields = document.get("problem") if "kind" in document else document
    try:
        if not isinstance(fields, dict):
            raise InputError("this file holds no problem")
        return as_problem(with_table_data(_respelled(fields), Path(path).parent))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_document(path: str | Path, encoding: str | None = None) -> dict[str, Any]:
    """The data of a TOML or JSON file, or the provenance of a table or a figure."""
    try:
        if Path(path).suffix.lower().lstrip(".") in FIGURE_FORMATS:
            document = _figure_provenance(read_bytes(path))
        else:
            document = _parse(read_text(path, encoding=encoding))
    except (ValueError, RecursionError) as error:
        if isinstance(error, InputError):  # No command has an --encoding for this file.
            message = re.sub(r"give its .*--encoding", "save it as UTF-8", str(error))
            raise InputError(message) from None
        raise InputError(f"{path}: cannot be read as a problem or a result: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected keys and values, such as quantum_defects = [3.13]")
    if whole(document.get("format_version", 1), "format_version", 1, 10**6) > FORMAT_VERSION:
        raise InputError(f"{path}: format_version is from a later glft_ref; upgrade")
    return document


def _figure_provenance(content: bytes) -> Any:
    match = re.search(rb"glft_ref-provenance:([0-9a-f]+)", content)
    if not match:
        raise ValueError("this figure was not written by glft_ref")
    return json.loads(bytes.fromhex(match[1].decode()))


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"the key {max(keys, key=keys.count)!r} is given twice; keep one")
    return result


def _parse(text: str) -> Any:
    if marked := re.search(rf"^{PROVENANCE_MARK}(\{{.*\}})\s*$", text, re.MULTILINE):
        text = marked[1]
    if text.lstrip().startswith("{"):
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_unique)
    return tomllib.loads(_quote_numbers(text.replace("\u00a0", " ")), parse_float=Decimal)


def _quote_numbers(text: str) -> str:
    """Quote numbers in spellings that TOML lacks, such as 1.0D-03 or .5."""

    def quoted(match: re.Match[str]) -> str:
        token, before, after = match[0], text[: match.start()][-1:], text[match.end() :][:40]
        if token[0] in "\"'#" or after.lstrip().startswith("="):
            return token
        if before == "," and token.isdigit() and re.search(r"\d,$", text[: match.start()][-2:]):
            line = text[text.rfind("\n", 0, match.start()) + 1 :].partition("\n")[0]
            if re.search(r"\d(, |;)|= *[-+]?\d+,\d", line.partition("#")[0]):
                raise ValueError(
                    f"line {text.count(chr(10), 0, match.start()) + 1} seems to have a decimal "
                    "comma; use a decimal point, and a space after each comma of a list"
                )
        number = normalize_number(token)
        return token if number is None or token.lstrip("-").isdecimal() else f'"{number}"'

    return _TOKEN.sub(quoted, text)


def _respelled(data: Any) -> Any:
    """The same data, with numbers inside quotes spelled plainly."""
    if isinstance(data, dict):
        return {key: x if key in _TEXT_KEYS else _respelled(x) for key, x in data.items()}
    if isinstance(data, list):
        return [_respelled(x) for x in data]
    return (normalize_number(data) or data) if isinstance(data, str) else data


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
