"""A file that keeps the finished steps of a calculation, so that it can resume after a kill.

The format is JSON lines. The first line names the problems and settings by their hashes. Each
later line has a checksum, and holds either the exact enclosures at one R, or the value of one call
under the hash of the function and all its arguments. Lines are only ever appended.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from hashlib import sha256
from os import PathLike
from pathlib import Path
from types import FunctionType, MethodType
from typing import Any

from .._errors import InputError
from .._numerics.value import Value
from .._problem.function import Function
from .._problem.problem import Problem, waves
from .._problem.record import per_object
from .._roots.results import QUANTITIES, Root, Roots
from .._roots.settings import Settings
from .._roots.solve import Job
from .._version import FORMAT_VERSION, __version__
from .plain import NotPlain, decode, encode, from_plain, to_plain


def _hash(data: Any) -> str:
    return sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:32]


@per_object
def _fingerprint(problem: Problem) -> str:
    if any(isinstance(wave, Function) for _, wave in waves(problem).values()):
        raise InputError("checkpoint: a Python function cannot be recognized later; run without")
    return problem.fingerprint()


@per_object
def _job_key(problem: Problem, settings: Settings) -> str:
    # A larger budget may finish what a smaller one began.
    request = {k: v for k, v in settings.to_dict().items() if not k.startswith("max_")}
    return _hash([_fingerprint(problem), request])


def _call_key(function: Callable[[Any], Any], item: Any, problems: set[str]) -> str | None:
    """The hash of a call, whose problems are added to `problems`. None if it has no plain form."""

    def named(x: Any) -> Any:
        if isinstance(x, Problem):
            problems.add(_fingerprint(x))
            return {"problem": _fingerprint(x)}
        if isinstance(x, partial):
            return {"partial": to_plain([x.func, x.args, x.keywords], named)}
        if isinstance(x, MethodType):
            return {"method": to_plain([x.__func__, x.__self__], named)}
        # The name of a lambda or of an inner function does not tell what it computes.
        if isinstance(x, FunctionType) and "<" not in x.__qualname__:
            return {"function": f"{x.__module__}:{x.__qualname__}"}
        raise NotPlain(type(x).__name__)

    try:
        return _hash([__version__, to_plain([function, item], named)])
    except NotPlain:
        return None


class Checkpoint:
    """The finished steps of one calculation. `path` is a file, or a folder in which to name one.

    The first pass of the calculation opens the file, and is what its first line must name.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        self._path = Path(path)
        self._opened = self._temporary = False
        self._lines: dict[Any, dict[str, Any]] = {}

    def open(self, jobs: Sequence[Job]) -> None:
        """For these jobs, unless it is open already."""
        if jobs and not self._opened:
            keys = {_job_key(job.problem, job.settings) for job in jobs}
            self._open(_hash(sorted(keys)), [encode(job.R) for job in jobs])

    def _open(self, sweep: str, items: list[Any]) -> None:
        header = {"format_version": FORMAT_VERSION, "kind": "checkpoint", "sweep": sweep}
        first_line = json.dumps(header).encode() + b"\n"
        with self._using():
            if self._path.is_dir():
                self._temporary = True
                self._path /= f"{_hash([sweep, items, __version__])}.checkpoint"
            content = self._path.read_bytes() if self._path.exists() else b""
            # A temporary file loses its first line if the same command, run beside it, finishes.
            headless = self._temporary and _parse(content.partition(b"\n")[0]) != header
            if headless or first_line.startswith(content):
                self._path.write_bytes(content := first_line)
            self._read(content, sweep)
            if not content.endswith(b"\n"):  # Cut off in mid-line by a kill.
                self._append("")
        self._opened = True

    @contextmanager
    def _using(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"checkpoint: cannot use {self._path}: {error.strerror}; name another file"
            ) from None

    def _read(self, content: bytes, sweep: str) -> None:
        first, *rest = map(_parse, content.splitlines())
        if first.get("kind") != "checkpoint":
            raise InputError(f"checkpoint: {self._path} is some other file; name a new one")
        if first.get("format_version") != FORMAT_VERSION:
            raise InputError(f"checkpoint: {self._path} is from a later glft_ref; upgrade")
        if first.get("sweep") != sweep:
            raise InputError(
                f"checkpoint: {self._path} belongs to another problem or other settings; "
                "name a new file"
            )
        for line in rest:
            if line.pop("check", None) == _hash(line):  # A damaged line is computed again.
                self._lines[line.get("call") or (line.get("job"), line.get("R"))] = line

    def _append(self, text: str) -> None:
        with self._using(), self._path.open("a", encoding="ascii") as file:
            file.write(text + "\n")

    def _write(self, line: dict[str, Any]) -> None:
        self._append(json.dumps(line | {"check": _hash(line)}))

    def get(self, job: Job) -> Roots | None:
        line = self._lines.get((_job_key(job.problem, job.settings), encode(job.R)))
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
        line = {"job": _job_key(job.problem, job.settings), "R": encode(job.R)}
        signs = [root.negative_norm for root in result]
        self._write(line | {"complete": result.complete, "roots": rows, "negative_norm": signs})

    def keys(self, function: Callable[[Any], Any], items: Sequence[Any]) -> dict[int, str]:
        """By the item's index, the key of each call that can be kept."""
        problems: set[str] = set()
        found = (_call_key(function, item, problems) for item in items)
        keys = {i: key for i, key in enumerate(found) if key}
        if keys and not self._opened:
            self._open(_hash(sorted(problems)), list(keys.values()))
        return keys

    def recall(self, keys: dict[int, str]) -> dict[int, Any]:
        """The values that are kept under these keys, by the same indices."""
        values = {}
        for i, key in keys.items():
            with suppress(KeyError, NotPlain):
                values[i] = from_plain(self._lines[key]["value"])
        return values

    def keep(self, key: str, value: Any) -> None:
        """A value that has no plain form is left out, and so is computed again."""
        with suppress(NotPlain):
            self._write({"call": key, "value": to_plain(value)})

    def finish(self) -> None:
        """The calculation is complete. A file that the caller named stays; one named here goes."""
        if self._temporary:
            self._path.unlink(missing_ok=True)


def _parse(line: bytes) -> dict[str, Any]:
    try:
        data = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}
