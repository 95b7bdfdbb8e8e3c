"""Small things that python-flint's matrices lack."""

from collections.abc import Iterable, Sequence

from flint import arb, arb_mat

from .balls import Scalar


def diagonal(entries: Sequence[arb | int]) -> arb_mat:
    matrix = arb_mat(len(entries), len(entries))
    for i, entry in enumerate(entries):
        matrix[i, i] = entry
    return matrix


def scaled_rows(factors: Sequence[arb | int], matrix: arb_mat) -> arb_mat:
    """diag(factors) · matrix, without the zeros."""
    rows = zip(factors, matrix.tolist(), strict=True)
    return arb_mat(matrix.nrows(), matrix.ncols(), [x * y for x, row in rows for y in row])


def weighted_gram(
    weights: Sequence[Scalar], vectors: Sequence[Sequence[Scalar]], size: int
) -> list[list[Scalar]]:
    """Σ weight · vector vectorᵀ, as rows. Real balls are left to FLINT."""
    if all(isinstance(x, arb) for x in weights):
        matrix = arb_mat(len(vectors), size, [x for vector in vectors for x in vector])
        return list((matrix.transpose() * scaled_rows(weights, matrix)).tolist())
    rows = [[arb(0)] * size for _ in range(size)]
    for weight, vector in zip(weights, vectors, strict=True):
        add_square(rows, weight, vector)
    return rows


def add_square(rows: list[list[Scalar]], weight: Scalar, vector: Sequence[Scalar]) -> None:
    """Add weight · vector vectorᵀ to a symmetric matrix."""
    for i, x in enumerate(vector):
        scaled, row = x * weight, rows[i]
        for j in range(i + 1):
            row[j] = rows[j][i] = scaled * vector[j] + row[j]


def inner(a: Iterable[Scalar], b: Iterable[Scalar]) -> Scalar:
    return sum((x * y for x, y in zip(a, b, strict=True)), arb(0))
