"""The arrays of a MATLAB file, through SciPy."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._errors import InputError
from .text import SIZE_LIMIT

_HEADER, _COMPRESSED = 128, 15


def matlab_arrays(source: str, content: bytes) -> dict[str, Any]:
    """Each array of numbers by name, without idle axes. A field of a struct is `name.field`."""
    from scipy.io import loadmat

    try:
        if content.startswith(b"MATLAB") and _unpacks_too_far(content):
            raise ValueError(f"it unpacks to more than the limit of {SIZE_LIMIT // 10**6} MB")
        with warnings.catch_warnings(action="ignore"):
            variables = loadmat(io.BytesIO(content))
    except Exception as error:  # SciPy raises many kinds for a damaged file.
        raise InputError(f"{source} is not a readable MATLAB file: {error}") from None
    arrays = dict(x for name, value in variables.items() for x in _numeric(name, value))
    if not arrays:
        raise InputError(
            f"{source} holds no plain MATLAB array; convert cells, tables and sparse matrices "
            "with cell2mat, table2array or full"
        )
    # MATLAB has no vectors. Alone, a matrix of one row is a table of one row.
    several = sum(a.size > 1 for a in arrays.values()) > 1
    return {name: a.ravel() if several and a.size in a.shape else a for name, a in arrays.items()}


def _unpacks_too_far(content: bytes) -> bool:
    tag = struct.Struct("<II" if content[_HEADER - 2 : _HEADER] == b"IM" else ">II")
    position, room = _HEADER, SIZE_LIMIT
    while position + tag.size <= len(content) and room > 0:
        kind, size = tag.unpack_from(content, position)
        position += tag.size + size
        if kind == _COMPRESSED:
            room -= len(zlib.decompressobj().decompress(content[position - size : position], room))
    return room <= 0


def _numeric(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if name.startswith("__") or not isinstance(value, np.ndarray):
        return
    if value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _numeric(f"{name}.{field}", value[field].item())
    elif value.dtype.kind in "iufc" and value.size:
        yield name, value
