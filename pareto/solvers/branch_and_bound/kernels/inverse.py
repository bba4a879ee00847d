"""The inverse of a basis, kept for its tight rows alone.

A row whose slack is basic adds nothing to the inverse that the matrix does not tell. So the work of
a pivot follows the nonzeros of this smaller inverse, and grows only linearly with the other rows.
"""

from pareto.arrays import Floats
from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels import blocks
from pareto.solvers.branch_and_bound.kernels.state import (
    BLOCK,
    PIVOTS,
    STALE,
    TIGHT,
    WORD,
    WORK,
    Basis,
    Matrix,
    Node,
)
from pareto.solvers.branch_and_bound.kernels.vectors import add_column

_PIVOTS_BETWEEN_THINNINGS, _PIVOTS_BETWEEN_FRESH_STARTS = 32, 100
_LONGEST_SPENT_ROW = 64


@step
def refresh(node: Node, basis: Basis) -> None:
    """Start afresh with no row tight, if the inverse is old enough for its errors to have grown."""
    if node.tally[PIVOTS] <= _PIVOTS_BETWEEN_FRESH_STARTS:
        return
    basis.place[:] = -1
    basis.norms[:] = 1.0
    basis.dual[:] = 0.0
    node.tally[TIGHT] = node.tally[PIVOTS] = 0
    node.tally[STALE] = 1


@step
def times_vector(matrix: Matrix, node: Node, basis: Basis, vector: Floats, result: Floats) -> None:
    """Solve for a vector over the rows. It becomes the slacks' part, `result` the columns'."""
    size, packed, mask = node.tally[TIGHT], basis.by_place[3], basis.masks[1]
    count = 0
    for q in range(size):
        packed[q], basis.nonzero[count] = vector[basis.rows[q]], q
        count += packed[q] != 0.0
    blocks.find_pattern(packed, size, mask)
    for i in range(len(vector)):
        vector[i] = -vector[i]
    if size <= WORD and 8 * count < size + 16:  # a small inverse stays in the cache
        result[:size] = 0.0
        for q in basis.nonzero[:count]:
            factor = packed[q]
            for p in range(size):
                result[p] += basis.inverse[p, q] * factor
    else:
        for p in range(size):
            result[p] = blocks.dot(basis.inverse[p], basis.pattern[p], packed, mask)
    count = 0
    for p in range(size):
        is_kept = abs(result[p]) > blocks.NEGLIGIBLE
        result[p], basis.nonzero[count] = result[p] * is_kept, p
        count += is_kept
    for p in basis.nonzero[:count]:
        add_column(matrix, basis.columns[p], result[p], vector)
    node.tally[WORK] += 64 * size + 2 * len(vector)


@step
def _entry(matrix: Matrix, row: int, column: int) -> float:
    for k in range(matrix.start[column], matrix.start[column + 1]):
        if matrix.row[k] >= row:
            return float(matrix.entry[k]) if matrix.row[k] == row else 0.0
    return 0.0


@step
def row_of(matrix: Matrix, node: Node, basis: Basis, variable: int, ray: Floats) -> None:
    """The row of the inverse that belongs to a basic variable, at the tight rows."""
    size, row = node.tally[TIGHT], variable - len(node.active)
    ray[: size + BLOCK] = 0.0
    is_short = row >= 0 and matrix.row_start[row + 1] - matrix.row_start[row] <= 8 * size
    terms = int(matrix.row_start[row + 1] - matrix.row_start[row]) if is_short else size
    for term in range(terms if row >= 0 else 1):
        if row < 0:
            p, entry = basis.place[variable], 1.0
        elif is_short:
            k = matrix.row_start[row] + term
            p, entry = basis.place[matrix.column[k]], matrix.row_entry[k]
        else:
            p, entry = term, _entry(matrix, row, basis.columns[term])
        if p >= 0 and entry != 0.0:
            blocks.add_multiple(ray, entry, basis.inverse[p], basis.pattern[p])


@step
def _drop_row(node: Node, basis: Basis, row: int, size: int) -> None:
    """Take a row that is no longer tight out of the inverse. The last one moves to its place."""
    first, inverse, pattern = len(node.active), basis.inverse, basis.pattern
    q = basis.place[first + row]
    (word, bit), (last_word, last_bit) = blocks.bit_of(q), blocks.bit_of(size)
    for p in range(size):
        if pattern[p, word] & bit or pattern[p, last_word] & last_bit:
            moved = inverse[p, size]
            inverse[p, q] = moved
            inverse[p, size] = 0.0
            pattern[p, word] |= bit if moved != 0.0 else 0
    basis.rows[q] = basis.rows[size]
    basis.place[first + basis.rows[q]] = q
    basis.place[first + row] = -1
    basis.dual[row] = node.weights[row] if row < 2 else 0.0


@step
def exchange(
    node: Node, basis: Basis, leaving: int, entering: int, ray: Floats, direction: Floats, at: float
) -> None:
    """Swap two variables, given the row of one, the column of the other, and where they meet."""
    first, inverse, pattern, mask = len(node.active), basis.inverse, basis.pattern, basis.masks[0]
    size = node.tally[TIGHT]
    if leaving >= first:
        basis.rows[size], basis.place[leaving], ray[size] = leaving - first, size, -1.0
    blocks.find_pattern(ray, size + (leaving >= first), mask)
    for p in range(size):
        if direction[p] != 0.0:
            blocks.add_multiple(inverse[p], -direction[p] / at, ray, mask)
            for word in range(len(mask)):
                pattern[p, word] |= mask[word]
            node.tally[WORK] += size // 4
    p = basis.place[leaving] if leaving < first else size
    size += int(leaving >= first) - int(entering >= first)
    if leaving < first:
        basis.place[leaving] = -1
    if p < size:  # the place goes to the entering column, or else to the last
        is_new = entering < first
        column = entering if is_new else int(basis.columns[size])
        source, mask = (ray, mask) if is_new else (inverse[size], pattern[size])
        blocks.clear(inverse[p], pattern[p])
        blocks.add_multiple(inverse[p], 1.0 / at if is_new else 1.0, source, mask)
        for word in range(len(mask)):
            pattern[p, word] = mask[word]
        basis.columns[p], basis.place[column] = column, p
    if entering >= first:
        _drop_row(node, basis, entering - first, size)
    node.tally[TIGHT] = size
    node.tally[PIVOTS] += 1
    if node.tally[PIVOTS] % _PIVOTS_BETWEEN_THINNINGS == 0:
        for p in range(size):
            blocks.thin(inverse[p], pattern[p])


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
            ray[: size + BLOCK] = 0.0
            blocks.add_multiple(ray, 1.0, basis.inverse[place], basis.pattern[place])
            word, bit = blocks.bit_of(q)
            for p in range(size):
                entry = basis.inverse[p, q] if basis.pattern[p, word] & bit else 0.0
                direction[p] = -entry if abs(entry) > blocks.NEGLIGIBLE else 0.0
            slack = len(node.active) + basis.rows[q]
            exchange(node, basis, column, slack, ray, direction, direction[place])
            basis.norms[slack] = node.tally[STALE] = 1
