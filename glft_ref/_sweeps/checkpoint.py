"""A file that keeps the finished points of a sweep, so that it can resume after an interruption.

The format is JSON lines. The first line names the problems and settings by their hashes; each
later line holds the exact enclosures at one R. Lines are only ever appended.
"""

import json
from collections.abc import Sequence
from fractions import Fraction
from hashlib import sha256
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._numerics.value import Value
from .._problem.function import Function
from .._problem.problem import Problem, waves
from .._roots.results import QUANTITIES, Root, Roots
from .._roots.settings import Settings
from .._roots.solve import Job
from .._version import FORMAT_VERSION, __version__


def _hash(data: Any) -> str:
    return sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:32]


def _key(problem: Problem, settings: Settings) -> str:
    if any(isinstance(wave, Function) for _, wave in waves(problem).values()):
        raise InputError("checkpoint: a Python function cannot be recognized later; run without")
    # A larger budget may finish what a smaller one began.
    request = {k: v for k, v in settings.to_dict().items() if not k.startswith("max_")}
    return _hash([problem.fingerprint(), request])


def encode(x: Fraction) -> str:
    return f"{x.numerator:x}/{x.denominator:x}"


def decode(text: str) -> Fraction:
    numerator, denominator = text.split("/")
    return Fraction(int(numerator, 16), int(denominator, 16))


class Checkpoint:
    """The finished jobs of one sweep. `path` is a file, or a folder in which to name one.

    A sweep that keeps more than roots names its content in `holds`, and uses `read` and `write`.
    """

    def __init__(self, path: str | Path, jobs: Sequence[Job], holds: str = "") -> None:
        distinct = {(id(job.problem), job.settings): job for job in jobs}
        self._keys = {name: _key(job.problem, job.settings) for name, job in distinct.items()}
        sweep = _hash(sorted(set(self._keys.values())) + [holds] * bool(holds))
        header = {"format_version": FORMAT_VERSION, "kind": "checkpoint", "sweep": sweep}
        self._path = Path(path)
        self._temporary = self._path.is_dir()
        if self._temporary:
            grid = [encode(job.R) for job in jobs]
            self._path /= f"{_hash([sweep, grid, __version__])}.checkpoint"
        self._lines: dict[tuple[str, str], dict[str, Any]] = {}
        try:
            content = self._path.read_bytes() if self._path.exists() else b""
            if self._temporary and _parse(content.partition(b"\n")[0]) != header:
                content = b""  # The same command, run beside this one, finished and removed it.
                self._path.write_bytes(content)
            if content:
                self._read(content, header)
            if not content.endswith(b"\n"):  # New, or cut off in mid-line by a kill.
                self._append("" if content else json.dumps(header))
        except OSError as error:
            raise InputError(f"checkpoint: cannot use {self._path}: {error.strerror}") from None

    def _read(self, content: bytes, header: dict[str, Any]) -> None:
        first, *rest = map(_parse, content.splitlines())
        if first.get("kind") != "checkpoint":
            raise InputError(f"checkpoint: {self._path} is some other file; name a new one")
        if first.get("format_version") != FORMAT_VERSION:
            raise InputError(f"checkpoint: {self._path} is from a later glft_ref; upgrade")
        if first.get("sweep") != header["sweep"]:
            raise InputError(
                f"checkpoint: {self._path} belongs to another problem or other settings; "
                "name a new file"
            )
        for line in rest:
            if line.pop("check", None) == _hash(line):  # A damaged line is computed again.
                self._lines[line["job"], line["R"]] = line

    def _append(self, line: str) -> None:
        with self._path.open("a", encoding="ascii") as file:
            file.write(line + "\n")

    def read(self, job: Job) -> dict[str, Any] | None:
        return self._lines.get((self._keys[id(job.problem), job.settings], encode(job.R)))

    def write(self, job: Job, data: dict[str, Any]) -> None:
        line = {"job": self._keys[id(job.problem), job.settings], "R": encode(job.R)} | data
        self._append(json.dumps(line | {"check": _hash(line)}))

    def get(self, job: Job) -> Roots | None:
        line = self.read(job)
        if line is None:
            return None
        roots = []
        signs = line.get("negative_norm", [None] * len(line["roots"]))
        for (ends, multiplicity, unperturbed), negative in zip(line["roots"], signs, strict=True):
            nu, energy, shift = (Value(decode(a), decode(b), job.settings.digits) for a, b in ends)
            roots.append(Root(nu, energy, shift, multiplicity, unperturbed, negative))
        return Roots(*job, tuple(roots), line["complete"])

    def add(self, job: Job, result: Roots) -> None:
        if result.undecided:
            return
        rows = []
        for root in result:
            values = (getattr(root, name) for name in QUANTITIES)
            ends = [[encode(x.lower), encode(x.upper)] for x in values]
            rows.append([ends, root.multiplicity, root.unperturbed])
        signs = [root.negative_norm for root in result]
        self.write(job, {"complete": result.complete, "roots": rows, "negative_norm": signs})

    def finish(self) -> None:
        """The sweep is complete. A file that the caller named stays; one named here goes."""
        if self._temporary:
            self._path.unlink(missing_ok=True)


def _parse(line: bytes) -> dict[str, Any]:
    try:
        data = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}
