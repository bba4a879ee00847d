"""A node's bounds: changing them, and what the rows then imply."""

import math

from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels.state import (
    ACTIVE,
    PROPAGATED,
    STALE,
    TRAIL,
    WORK,
    Basis,
    Matrix,
    Node,
)
from pareto.solvers.branch_and_bound.kernels.vectors import add_column

MARGIN = 1e-12  # of a row's reach, for the rounding of its sums


@step
def set_bounds(node: Node, basis: Basis, column: int, lower: float, upper: float) -> None:
    top = node.tally[TRAIL]
    node.trail_column[top] = column
    node.trail_bounds[top, 0], node.trail_bounds[top, 1] = node.lower[column], node.upper[column]
    node.tally[TRAIL] = top + 1
    node.lower[column], node.upper[column] = lower, upper
    if basis.place[column] < 0 and node.x[column] != lower and node.x[column] != upper:
        node.tally[STALE] = 1


@step
def retire(matrix: Matrix, node: Node, place: int) -> None:
    """Take a fixed, nonbasic column off the active list."""
    j, last = node.active[place], node.tally[ACTIVE] - 1
    node.x[j] = node.lower[j]
    if node.lower[j] != 0.0:
        add_column(matrix, j, node.lower[j], node.fixed)
    node.active[place], node.active[last] = node.active[last], j
    node.tally[ACTIVE] = last


@step
def _tighten(matrix: Matrix, node: Node, basis: Basis, row: int, sign: float) -> bool:
    """Let no term use more than the others leave of one side of a row. False if none is left."""
    slack, widest = len(node.active) + row, 0.0
    room = (matrix.upper[slack] if sign > 0 else -matrix.lower[slack]) + MARGIN * matrix.reach[row]
    for k in range(matrix.row_start[row], matrix.row_start[row + 1]):
        j, entry = matrix.column[k], sign * matrix.row_entry[k]
        low, high = entry * node.lower[j], entry * node.upper[j]
        room -= min(low, high)
        widest = max(widest, abs(high - low))
    node.tally[WORK] += 4 * int(matrix.row_start[row + 1] - matrix.row_start[row])
    if room < 0.0:
        return False
    if widest > room:
        for k in range(matrix.row_start[row], matrix.row_start[row + 1]):
            j, entry = matrix.column[k], sign * matrix.row_entry[k]
            lower, upper = node.lower[j], node.upper[j]
            moves = math.floor(min(room / abs(entry) + 1e-9, 1e9))
            if moves < upper - lower:
                lower, upper = (lower, lower + moves) if entry > 0 else (upper - moves, upper)
                set_bounds(node, basis, j, lower, upper)
    return True


@step
def propagate(matrix: Matrix, node: Node, basis: Basis) -> bool:
    """Follow up the changes of bounds, adding under two for each column. False if a row fails."""
    most = node.tally[TRAIL] + len(node.active)
    while node.tally[PROPAGATED] < node.tally[TRAIL] < most:
        t = node.tally[PROPAGATED]
        node.tally[PROPAGATED] += 1
        j = node.trail_column[t]
        start = matrix.watch_start[2 * j + (node.lower[j] == node.trail_bounds[t, 0])]
        end = matrix.watch_start[2 * j + 1 + (node.upper[j] < node.trail_bounds[t, 1])]
        for k in range(start, end):
            row = matrix.watched[k]  # negated for its lower side
            sign = 1.0 if row > 0 else -1.0
            if node.tally[TRAIL] < most and not _tighten(matrix, node, basis, abs(row), sign):
                return False
    return True
