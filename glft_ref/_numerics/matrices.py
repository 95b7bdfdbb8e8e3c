"""Small things that python-flint's matrices lack."""

from collections.abc import Sequence

from flint import arb, arb_mat


def diagonal(entries: Sequence[arb | int]) -> arb_mat:
    matrix = arb_mat(len(entries), len(entries))
    for i, entry in enumerate(entries):
        matrix[i, i] = entry
    return matrix


def scaled_rows(factors: Sequence[arb | int], matrix: arb_mat) -> arb_mat:
    """diag(factors) · matrix, without the zeros."""
    rows = zip(factors, matrix.tolist(), strict=True)
    return arb_mat(matrix.nrows(), matrix.ncols(), [x * y for x, row in rows for y in row])
