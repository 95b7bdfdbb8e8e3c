"""Keeping a command from writing over a file that it reads, or over its own checkpoint.

Within `guarding()`, each file has one role. `text.read_bytes` claims every file that it reads and
`writing.write_atomically` every file that it writes, so no command can escape. The second of two
clashing claims is refused, whichever it is; outputs are also claimed before any work is done.
"""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, TypeAlias

from .._errors import InputError

Role: TypeAlias = Literal["input", "checkpoint", "output"]

_ROLES = "input", "checkpoint", "output"
"""Of two that clash, the later is the one that the user is asked to change."""

_claims: ContextVar[set[tuple[Role, str]] | None] = ContextVar("claims", default=None)


@contextmanager
def guarding() -> Iterator[None]:
    """The span of one command. Outside it, `claim` does nothing."""
    token = _claims.set(set())
    try:
        yield
    finally:
        _claims.reset(token)


def claim(path: str | os.PathLike[str], role: Role) -> None:
    """Note what a file is for, and refuse if the same file, under any name, has another role."""
    claims, new = _claims.get(), (role, str(path))
    if claims is None or (identity := _identity(str(path))) is None:
        return
    for old in sorted(claims):
        if old[0] != role and _identity(old[1]) == identity:
            (kept, name), (field, alias) = sorted((old, new), key=lambda x: _ROLES.index(x[0]))
            raise InputError(
                f"{field}: {alias} would overwrite the {kept} {name}; choose another place"
            )
    claims.add(new)


def check_output(path: str | os.PathLike[str], inputs: Iterable[str]) -> None:
    """Refuse an output that is one of these files, within a command or not."""
    with guarding():
        for name in inputs:
            claim(name, "input")
        claim(path, "output")


def _identity(path: str) -> tuple[int, int] | str | None:
    """What all names of one file share. None for a folder, a device or a pipe."""
    try:
        path = os.path.realpath(path)
        status = os.stat(path)
    except (OSError, ValueError):  # It does not exist yet.
        return os.path.normcase(path)
    if not stat.S_ISREG(status.st_mode):
        return None
    # Some network file systems number no file.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path)
