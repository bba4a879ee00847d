"""A bounded dual simplex method on a dense basis inverse, for models with few rows.

It only proposes multipliers and points. `proof` checks both against the model's own numbers, so
an inaccurate or unfinished solve costs time and never a point of the front.
"""

from pareto.arrays import Floats
from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels.state import ACTIVE, PIVOTS, WORK, Matrix, Node

OPTIMAL, INFEASIBLE, CUT_OFF, UNFINISHED = range(4)

_FEASIBLE = 1e-9
_SMALLEST_PIVOT = 1e-8
_PIVOTS_BETWEEN_INVERSIONS = 300


@step
def column_times(matrix: Matrix, column: int, vector: Floats) -> float:
    total = 0.0
    for k in range(matrix.start[column], matrix.start[column + 1]):
        total += matrix.entry[k] * vector[matrix.row[k]]
    return total


@step
def add_column(matrix: Matrix, column: int, times: float, vector: Floats) -> None:
    for k in range(matrix.start[column], matrix.start[column + 1]):
        vector[matrix.row[k]] += times * matrix.entry[k]


@step
def slack_basis(node: Node) -> None:
    """Start afresh. Every slack must be active."""
    rows = len(node.basis)
    node.basic[:] = 0
    node.inverse[:, :] = 0.0
    for i in range(rows):
        node.basis[i] = len(node.x) - rows + i
        node.basic[node.basis[i]] = 1
        node.inverse[i, i] = -1.0
    node.tally[PIVOTS] = 0


@step
def _invert(matrix: Matrix, node: Node) -> None:
    """Compute the inverse anew by Gauss-Jordan elimination, to shed rounding errors."""
    rows, work, inverse = len(node.basis), node.dense, node.inverse
    work[:, :] = 0.0
    inverse[:, :] = 0.0
    for i in range(rows):
        inverse[i, i] = 1.0
        for k in range(matrix.start[node.basis[i]], matrix.start[node.basis[i] + 1]):
            work[matrix.row[k], i] = matrix.entry[k]
    for i in range(rows):
        best = i
        for r in range(i + 1, rows):
            if abs(work[r, i]) > abs(work[best, i]):
                best = r
        pivot = work[best, i] if abs(work[best, i]) > 1e-12 else 1e-12
        for k in range(rows):
            work[best, k], work[i, k] = work[i, k], work[best, k] / pivot
            inverse[best, k], inverse[i, k] = inverse[i, k], inverse[best, k] / pivot
        for r in range(rows):
            factor = work[r, i]
            if r != i and factor != 0.0:
                for k in range(rows):
                    work[r, k] -= factor * work[i, k]
                    inverse[r, k] -= factor * inverse[i, k]
    node.tally[PIVOTS] = 0
    node.tally[WORK] += rows * rows * rows // 16


@step
def _subtract_solution(node: Node, activity: Floats) -> None:
    """Move the basic variables so that they cancel this change in the rows' activity."""
    rows = len(node.basis)
    for k in range(rows):
        change = activity[k]
        if change != 0.0:
            for i in range(rows):
                node.x[node.basis[i]] -= node.inverse[i, k] * change


@step
def restart(matrix: Matrix, node: Node) -> None:
    """Derive duals and values from the basis. With finite bounds, any basis is dual feasible."""
    rows = len(node.basis)
    if node.tally[PIVOTS] > _PIVOTS_BETWEEN_INVERSIONS:
        _invert(matrix, node)
    activity = node.scratch[0]
    node.dual[:] = 0.0
    for i in range(rows):
        activity[i] = node.fixed[i]
        cost = node.cost[node.basis[i]]
        for k in range(rows):
            node.dual[k] -= cost * node.inverse[i, k]
    for a in range(node.tally[ACTIVE]):
        j = node.active[a]
        if node.basic[j]:
            node.x[j] = node.reduced[j] = 0.0
            continue
        node.reduced[j] = node.cost[j] + column_times(matrix, j, node.dual)
        node.x[j] = node.lower[j] if node.reduced[j] >= 0.0 else node.upper[j]
        if node.x[j] != 0.0:
            add_column(matrix, j, node.x[j], activity)
    _subtract_solution(node, activity)


@step
def _leaving_row(node: Node) -> int:
    """The violated row with the steepest edge, or -1."""
    best, best_score = -1, 0.0
    for i in range(len(node.basis)):
        j = node.basis[i]
        violation = max(node.lower[j] - node.x[j], node.x[j] - node.upper[j])
        if violation > _FEASIBLE:
            norm = 0.0
            for k in range(len(node.basis)):
                norm += node.inverse[i, k] * node.inverse[i, k]
            if violation * violation > best_score * norm:
                best, best_score = i, violation * violation / norm
    return best


@step
def _entering_column(matrix: Matrix, node: Node, row: int, sign: float, slope: float) -> int:
    """The long-step ratio test: pass over columns, flipping their bounds, while the dual rises."""
    size = 0
    ray = node.inverse[row]
    for a in range(node.tally[ACTIVE]):
        j = node.active[a]
        if node.basic[j] or node.lower[j] == node.upper[j]:
            node.pivot_row[j] = 0.0
            continue
        node.pivot_row[j] = column_times(matrix, j, ray)
        side = 1.0 if node.x[j] == node.lower[j] else -1.0
        rate = sign * side * node.pivot_row[j]
        if rate > _SMALLEST_PIVOT:
            node.candidates[size] = j
            node.ratios[size] = (max(side * node.reduced[j], 0.0) + 1e-10) / rate
            size += 1
    activity = node.scratch[0]
    activity[:] = 0.0
    while size:
        best = 0
        for c in range(1, size):
            if node.ratios[c] < node.ratios[best]:
                best = c
        j = int(node.candidates[best])
        slope -= abs(node.pivot_row[j]) * (node.upper[j] - node.lower[j])
        if slope <= _FEASIBLE:
            _subtract_solution(node, activity)
            return j
        other = node.upper[j] if node.x[j] == node.lower[j] else node.lower[j]
        add_column(matrix, j, other - node.x[j], activity)
        node.x[j] = other
        size -= 1
        node.candidates[best], node.ratios[best] = node.candidates[size], node.ratios[size]
    return -1


@step
def _pivot(matrix: Matrix, node: Node, row: int, entering: int, target: float) -> None:
    rows, inverse, leaving = len(node.basis), node.inverse, node.basis[row]
    direction, pivot_row = node.scratch[0], node.scratch[1]
    for i in range(rows):
        direction[i] = column_times(matrix, entering, inverse[i])
    dual_step = node.reduced[entering] / direction[row]
    for a in range(node.tally[ACTIVE]):
        j = node.active[a]
        node.reduced[j] -= dual_step * node.pivot_row[j]
    node.reduced[entering], node.reduced[leaving] = 0.0, -dual_step
    move = (node.x[leaving] - target) / direction[row]
    for k in range(rows):
        node.x[node.basis[k]] -= move * direction[k]
        node.dual[k] -= dual_step * inverse[row, k]
        pivot_row[k] = inverse[row, k] / direction[row]
    node.x[entering] += move
    node.x[leaving] = target
    for i in range(rows):
        factor = direction[i]
        if abs(factor) > 1e-14:
            for k in range(rows):
                inverse[i, k] -= factor * pivot_row[k]
    for k in range(rows):
        inverse[row, k] = pivot_row[k]
    node.basis[row] = entering
    node.basic[entering], node.basic[leaving] = 1, 0
    node.tally[PIVOTS] += 1


@step
def objective(node: Node) -> float:
    first = len(node.x) - len(node.basis)
    value: float = node.cost[first] * node.x[first] + node.cost[first + 1] * node.x[first + 1]
    return value


@step
def solve(matrix: Matrix, node: Node, cutoff: float) -> int:
    """Pivot towards the optimum. After INFEASIBLE, `node.dual` holds the ray that suggests it."""
    rows = len(node.basis)
    for _ in range(200 + 20 * rows):
        if objective(node) > cutoff:
            return CUT_OFF
        row = _leaving_row(node)
        if row < 0:
            return OPTIMAL
        node.tally[WORK] += 8 * node.tally[ACTIVE] + rows * rows
        j = node.basis[row]
        sign = 1.0 if node.x[j] > node.upper[j] else -1.0
        target = node.upper[j] if sign > 0 else node.lower[j]
        entering = _entering_column(matrix, node, row, sign, abs(node.x[j] - target))
        if entering < 0:
            for k in range(rows):
                node.dual[k] = -sign * node.inverse[row, k]
            return INFEASIBLE
        _pivot(matrix, node, row, entering, target)
    return UNFINISHED
