"""The inverse of a basis, kept for its tight rows alone.

A row whose slack is basic adds nothing to the inverse that the matrix does not tell. So the work of
a pivot grows with the square of the number of tight rows, and only linearly with all the others.
"""

from pareto.arrays import Floats
from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels.state import (
    PIVOTS,
    STALE,
    TIGHT,
    WORK,
    Basis,
    Matrix,
    Node,
)
from pareto.solvers.branch_and_bound.kernels.vectors import add_column, add_multiple, copy, dot

NEGLIGIBLE = 1e-13
_LONGEST_SPENT_ROW = 64


@step
def slack_basis(node: Node, basis: Basis) -> None:
    """Start afresh, with no row tight."""
    basis.place[:] = -1
    basis.norms[:] = 1.0
    basis.dual[:] = 0.0
    node.tally[TIGHT] = node.tally[PIVOTS] = 0
    node.tally[STALE] = 1


@step
def times_vector(matrix: Matrix, node: Node, basis: Basis, vector: Floats, result: Floats) -> None:
    """Solve for a vector over the rows. It turns into the slacks' part; `result` is the columns'."""
    size, packed, count = node.tally[TIGHT], basis.by_place[3], 0
    for q in range(size):
        packed[q] = vector[basis.rows[q]]
        basis.nonzero[count] = q
        count += packed[q] != 0.0
    for i in range(len(vector)):
        vector[i] = -vector[i]
    for p in range(size):
        total = 0.0
        if 6 * count > size:
            total = dot(basis.inverse[p], packed, size)
        else:
            for c in range(count):
                total += basis.inverse[p, basis.nonzero[c]] * packed[basis.nonzero[c]]
        result[p] = total if abs(total) > NEGLIGIBLE else 0.0
    for p in range(size):
        if result[p] != 0.0:
            add_column(matrix, basis.columns[p], result[p], vector)
    node.tally[WORK] += size * min(count, size // 6) + 8 * size + len(vector)


@step
def row_of(matrix: Matrix, node: Node, basis: Basis, variable: int, ray: Floats) -> None:
    """The row of the inverse that belongs to a basic variable, at the tight rows."""
    size, row = node.tally[TIGHT], variable - len(node.active)
    if row < 0:
        copy(ray, basis.inverse[basis.place[variable]], size)
        return
    ray[:size] = 0.0
    if matrix.row_start[row + 1] - matrix.row_start[row] <= 8 * size:
        for k in range(matrix.row_start[row], matrix.row_start[row + 1]):
            p = basis.place[matrix.column[k]]
            if p >= 0:
                add_multiple(ray, matrix.row_entry[k], basis.inverse[p], size)
        return
    for p in range(size):
        j = basis.columns[p]
        for k in range(matrix.start[j], matrix.start[j + 1]):
            if matrix.row[k] >= row:
                if matrix.row[k] == row:
                    add_multiple(ray, matrix.entry[k], basis.inverse[p], size)
                break


@step
def exchange(
    node: Node, basis: Basis, leaving: int, entering: int, ray: Floats, direction: Floats, at: float
) -> None:
    """Swap two variables, given the row of one, the column of the other, and where they meet."""
    first, inverse = len(node.active), basis.inverse
    height = width = size = node.tally[TIGHT]
    if leaving >= first:
        for p in range(size):
            inverse[p, size] = 0.0
        basis.rows[size], basis.place[leaving], ray[size] = leaving - first, size, -1.0
        width += 1
    for p in range(size):
        if direction[p] != 0.0:
            add_multiple(inverse[p], -direction[p] / at, ray, width)
            node.tally[WORK] += width // 4
    if entering < first:
        p = basis.place[leaving] if leaving < first else size
        for q in range(width):
            inverse[p, q] = ray[q] / at
        basis.columns[p], basis.place[entering] = entering, p
        height += leaving >= first
    else:
        if leaving < first:
            height -= 1
            p = basis.place[leaving]
            copy(inverse[p], inverse[height], width)
            basis.columns[p] = basis.columns[height]
            basis.place[basis.columns[p]] = p
        q = basis.place[entering]
        for p in range(height):
            inverse[p, q] = inverse[p, height]
        basis.rows[q] = basis.rows[height]
        basis.place[first + basis.rows[q]] = q
        basis.place[entering] = -1
        basis.dual[entering - first] = node.weights[entering - first] if entering < first + 2 else 0
    if leaving < first:
        basis.place[leaving] = -1
    node.tally[TIGHT] = height
    node.tally[PIVOTS] += 1


@step
def _column_to_release(matrix: Matrix, node: Node, basis: Basis, q: int) -> int:
    """The basic column that can go with a tight row that says no more than the bounds, or -1."""
    row = basis.rows[q]
    if row < 2 or matrix.row_start[row + 1] - matrix.row_start[row] > _LONGEST_SPENT_ROW:
        return -1
    free, best, largest, basics = -1, -1, 1e-3, 0
    for k in range(matrix.row_start[row], matrix.row_start[row + 1]):
        j = int(matrix.column[k])
        if node.lower[j] < node.upper[j]:
            if free >= 0:
                return -1
            free = j
        if basis.place[j] >= 0:
            basics += 1
            if abs(basis.inverse[basis.place[j], q]) > largest:
                best, largest = j, abs(basis.inverse[basis.place[j], q])
    return best if free < 0 or (best == free and basics == 1) else -1


@step
def release_spent_rows(matrix: Matrix, node: Node, basis: Basis) -> None:
    """Shrink the basis by the rows that fixing has used up. The other rows keep their duals."""
    ray, direction = basis.by_place[0], basis.by_place[1]
    for q in range(node.tally[TIGHT] - 1, -1, -1):
        column = _column_to_release(matrix, node, basis, q)
        if column >= 0:
            size, place = node.tally[TIGHT], basis.place[column]
            copy(ray, basis.inverse[place], size)
            for p in range(size):
                direction[p] = -basis.inverse[p, q] if abs(basis.inverse[p, q]) > NEGLIGIBLE else 0
            slack = len(node.active) + basis.rows[q]
            exchange(node, basis, column, slack, ray, direction, direction[place])
            basis.norms[slack] = node.tally[STALE] = 1
