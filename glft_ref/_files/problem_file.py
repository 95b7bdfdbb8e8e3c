"""Reading a problem file, or the problem inside any result file."""

import json
import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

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
