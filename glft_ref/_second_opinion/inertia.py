"""The signs of the eigenvalues of a real symmetric matrix, by Sylvester's law of inertia."""

from itertools import combinations

from .numbers import Number, Rows

_AGREEMENT = 10**4


def pivots(rough: Rows, fine: Rows) -> list[Number]:
    """The non-zero elements of a diagonal matrix that is congruent to the given one.

    The matrix is given twice, computed at two precisions, and both copies undergo the same
    elimination. An element is significant if the copies agree on its first digits. Elimination
    stops when none is left, so rounding errors are not taken for pivots, and no scale is assumed:
    a perturber far outside the orbit has tiny elements that are significant all the same.
    """
    copies = [[list(row) for row in rows] for rows in (rough, fine)]
    rough, fine = copies

    def significant(i: int, j: int) -> bool:
        return bool(abs(rough[i][j] - fine[i][j]) * _AGREEMENT < abs(fine[i][j]))

    found = []
    left = list(range(len(fine)))
    while left:
        if candidates := [i for i in left if significant(i, i)]:
            p = max(candidates, key=lambda i: abs(fine[i][i]))
        elif pairs := [pair for pair in combinations(left, 2) if significant(*pair)]:
            p, q = max(pairs, key=lambda pair: abs(fine[pair[0]][pair[1]]))
            for rows in copies:
                _add(rows, p, q, left)
            if not significant(p, p):
                break
        else:
            break
        left.remove(p)
        found.append(fine[p][p])
        for rows in copies:
            _eliminate(rows, p, left)
    return found


def _add(A: Rows, p: int, q: int, left: list[int]) -> None:
    """Add row and column q to row and column p, which puts 2 A_pq on a vanishing diagonal."""
    diagonal = A[p][p] + 2 * A[p][q] + A[q][q]
    for i in left:
        A[p][i] = A[i][p] = A[p][i] + A[q][i]
    A[p][p] = diagonal


def _eliminate(A: Rows, p: int, left: list[int]) -> None:
    """A_ij → A_ij - A_ip A_pj / A_pp, on the rows and columns that are left."""
    for position, i in enumerate(left):
        if factor := A[i][p] / A[p][p]:
            for j in left[position:]:
                A[i][j] = A[j][i] = A[i][j] - factor * A[p][j]
