"""Tables from arrays: MATLAB's, and NumPy's .npy and .npz files, which are never unpickled."""

import io
import math
import tokenize
import zipfile
import zlib
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.lib import format as npy

from .._errors import InputError
from .table_cells import read_cell
from .table_data import Cell, DataTable, check_size
from .table_matlab import matlab_arrays
from .text import SIZE_LIMIT

_DAMAGE = (ValueError, EOFError, SyntaxError, tokenize.TokenError, zipfile.BadZipFile, zlib.error)


def read_arrays(source: str, content: bytes, array: str | None, skip_rows: int) -> DataTable:
    """The table in one array, or in several set side by side as named columns."""
    if content.startswith(npy.MAGIC_PREFIX):
        if array is not None:
            raise InputError(f"{source} holds a single array; --array is for .npz and .mat files")
        arrays = {"": _load(source, content)}
    elif content.startswith(b"PK"):
        arrays = _load_archive(source, content, array)
    else:
        arrays = matlab_arrays(source, content)
        arrays = {name: arrays[name] for name in _chosen(source, list(arrays), array)}
    check_size(source, sum(map(_cell_count, arrays.values())))
    arrays = {name: a.squeeze() if a.ndim > 2 else a for name, a in arrays.items()}
    if array is None and any(a.size > 1 for a in arrays.values()):  # Less parameters such as n.
        arrays = {name: a for name, a in arrays.items() if a.size > 1 or a.dtype.names}
    (name, first), *others = arrays.items()
    names, columns = (
        _side_by_side(source, arrays, array) if others else _columns(source, name, first)
    )
    comments = (name,) if name and names is None else ()  # The name may state a unit.
    rows = tuple(zip(*(_cells(source, column[skip_rows:]) for column in columns), strict=True))
    if not rows:
        raise InputError(f"{source} has no rows of numbers")
    lines = tuple(range(skip_rows + 1, skip_rows + len(rows) + 1))
    return DataTable(source, names, rows, lines, comments, from_array=True)


def _chosen(source: str, names: list[str], array: str | None) -> list[str]:
    chosen = names if array is None else [name.strip() for name in array.split(",")]
    for name in chosen:
        if name not in names:
            raise InputError(f"{source} has no array {name!r}; --array takes {', '.join(names)}")
    return chosen


def _side_by_side(
    source: str, arrays: dict[str, Any], array: str | None
) -> tuple[tuple[str, ...], list[Any]]:
    """The columns of several arrays, each turned so that it runs along the grid."""
    shapes = ", ".join(f"{name} {a.shape}" for name, a in arrays.items())
    grids = [a for name, a in arrays.items() if name.lower() in ("r", "k") and a.ndim == 2]
    if grids and all(a.shape == grids[0].shape for a in arrays.values()):  # As from meshgrid.
        arrays = {name: a.ravel() for name, a in arrays.items()}
    vectors = [a for a in arrays.values() if a.size in a.shape]
    length = vectors[0].size if vectors else len(np.atleast_1d(next(iter(arrays.values()))))
    if array is None and (len(arrays) - len(vectors) > 1 or any(a.size != length for a in vectors)):
        raise InputError(f"{source} holds the arrays {shapes}; choose with --array NAME[,NAME]")
    columns: dict[str, Any] = {}
    for name, a in arrays.items():
        if length not in a.shape:
            raise InputError(
                f"{source}: the arrays {shapes} have no axis in common; give --array the grid and "
                "the values on it"
            )
        turned = a if len(a) == length else a.T
        columns.update(zip(*_named_columns(source, name, turned), strict=True))
    return tuple(columns), list(columns.values())


def _load_archive(source: str, content: bytes, array: str | None) -> dict[str, Any]:
    """The arrays named in `array`, or all."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {
                m.filename[:-4]: m for m in archive.infolist() if m.filename.endswith(".npy")
            }
            if not members:
                raise InputError(
                    f"{source} is a zip archive or a spreadsheet; save the data as CSV"
                )
            chosen = _chosen(source, list(members), array)
            if sum(members[name].file_size for name in chosen) > SIZE_LIMIT:
                raise InputError(
                    f"{source} unpacks to more than the limit of {SIZE_LIMIT // 10**6} MB; "
                    "choose less with --array, or thin it out"
                )
            arrays = {}
            for name in chosen:
                if members[name].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(
                        f"{source} is not compressed as numpy.savez_compressed does it"
                    )
                with archive.open(members[name]) as stream:
                    # The stated size may be false, and an unbounded read would unpack everything.
                    arrays[name] = _load(source, stream.read(members[name].file_size))
    except InputError:
        raise
    except (*_DAMAGE, RuntimeError) as error:
        raise InputError(f"{source} is not a readable .npz file: {error}") from None
    return arrays


def _load(source: str, content: bytes) -> Any:
    """One array, made only after its header has been checked against the bytes that follow."""
    stream = io.BytesIO(content)
    try:
        old = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
        if dtype.hasobject:
            raise ValueError("it holds pickled Python objects; save an array of floats")
        if math.prod(shape) * dtype.itemsize > len(content) - stream.tell():
            raise ValueError("it is cut short")
        return npy.read_array(io.BytesIO(content), allow_pickle=False)
    except (*_DAMAGE, OverflowError) as error:
        raise InputError(f"{source} is not a readable NumPy array: {error}") from None


def _cell_count(values: Any) -> int:
    fields = [values[name] for name in values.dtype.names or ()] or [values]
    return sum(max(field.size, *field.shape, 0) for field in fields)


def _columns(source: str, name: str, values: Any) -> tuple[tuple[str, ...] | None, list[Any]]:
    """The columns of one array, with names if it has fields."""
    if values.dtype.names and values.ndim <= 1:
        values = np.atleast_1d(values)
        parts = [_named_columns(source, field, values[field]) for field in values.dtype.names]
        return tuple(n for names, _ in parts for n in names), [c for _, cs in parts for c in cs]
    if values.ndim == 1:
        return ((name,) if name else None), [values]
    if values.ndim == 2:
        return None, list(values.T)
    raise InputError(f"{source}: an array of shape {values.shape} is not a table; save one slice")


def _named_columns(source: str, name: str, values: Any) -> tuple[list[str], list[Any]]:
    """A 1-D array under its own name, or the columns of a 2-D one as 1:name, 2:name, ..."""
    names, columns = _columns(source, name, values)
    return list(names or (f"{i + 1}:{name}" for i in range(len(columns)))), columns


def _cells(source: str, column: Any) -> list[Cell]:
    """Floats as the shortest decimals that give them back, in their own precision."""
    kind = column.dtype.kind
    if kind in "iu":
        return [Decimal(value) for value in column.tolist()]
    if kind == "f":
        with np.printoptions(legacy=False):
            return [read_cell(str(x), ".") for x in column]
    if kind in "US":
        texts = (x.decode(errors="replace") if kind == "S" else x for x in column.tolist())
        return [read_cell(text.strip(), ".") for text in texts]
    if kind == "b":
        return [str(value) for value in column.tolist()]
    raise InputError(f"{source} holds values of type {column.dtype}; save real numbers")
