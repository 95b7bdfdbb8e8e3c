"""Symmetric elimination: the signs of its pivots are those of the eigenvalues (Sylvester)."""

from collections.abc import Iterator, Sequence

from flint import arb, arb_mat

from .._numerics.balls import ONE, ZERO, Rows, Scalar, coefficient, reciprocal, sign


def pivots(rows: Rows, order: Sequence[int] | None = None) -> Iterator[tuple[int, Scalar]]:
    """Each row with its pivot, the largest first unless `order` is given.

    Only the lower triangle is read. After a pivot that may be 0, the rest are NaN.
    """
    rows, names = [row[: i + 1] for i, row in enumerate(rows)], list(range(len(rows)))
    for step in range(len(names) - 1):
        if order is None:
            sizes = [abs(float(coefficient(row[-1], 0))) for row in rows]
            p = sizes.index(max(sizes))
        else:
            p = names.index(order[step])
        *column, pivot = rows.pop(p)
        yield names.pop(p), pivot
        for row in rows[p:]:
            column.append(row.pop(p))
        inverse = reciprocal(pivot)
        for row, entry in zip(rows, column, strict=True):
            factor = entry * inverse
            for j in range(len(row)):
                row[j] -= factor * column[j]
    if names:
        yield names[0], rows[0][0]


def inertia(rows: Rows) -> tuple[int, arb] | None:
    """The number of negative eigenvalues and the determinant; None unless it is surely regular."""
    if len(rows) == 2:  # The usual case, and several times quicker so.
        (a, _), (b, c) = rows
        determinant = a * c - b * b
        if determinant < ZERO:
            return 1, determinant
        if determinant > ZERO and (side := sign(a + c)):
            return 1 - side, determinant
    negative, determinant = 0, ONE
    for _, pivot in pivots(rows):
        if pivot < 0:
            negative += 1
        elif not pivot > 0:
            return None
        determinant *= pivot
    return negative, determinant


def is_positive(matrix: arb_mat) -> bool:
    """Whether the matrix is proved to be positive definite."""
    rows = matrix.tolist()
    return all(row[i] > 0 for i, row in enumerate(rows)) and all(x > 0 for _, x in pivots(rows))
