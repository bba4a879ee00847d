"""A bounded dual simplex method with steepest-edge pricing and a long-step ratio test.

It only proposes multipliers and points. `proof` checks both against the model's own numbers, so
an inaccurate or unfinished solve costs time and never a point of the front.
"""

import numba

from pareto.arrays import Floats
from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels import blocks, inverse
from pareto.solvers.branch_and_bound.kernels.domains import retire
from pareto.solvers.branch_and_bound.kernels.state import (
    ACTIVE,
    BLOCK,
    ITERATIONS,
    STALE,
    TIGHT,
    WORK,
    Basis,
    Matrix,
    Node,
)
from pareto.solvers.branch_and_bound.kernels.vectors import add_column, column_times, copy

OPTIMAL, INFEASIBLE, CUT_OFF, UNFINISHED, INTERRUPTED, TOO_LARGE = range(6)

_FEW_ROWS = 100
_FEASIBLE = 1e-9
_SMALLEST_PIVOT = 1e-8
_LARGEST_DRIFT = 1e-8


@step
def _refine_duals(matrix: Matrix, node: Node, basis: Basis) -> None:
    """Bring the basic columns' reduced costs to 0. The cost of a fixed one does not matter."""
    first, size = len(node.active), node.tally[TIGHT]
    for i in range(2):
        if basis.place[first + i] < 0:
            basis.dual[i] = node.weights[i]
    correction = basis.by_place[0]
    correction[: size + BLOCK] = 0.0
    for p in range(size):
        j = basis.columns[p]
        if node.lower[j] < node.upper[j]:
            residual = matrix.perturbation[j] + column_times(matrix, j, basis.dual)
            if abs(residual) > 1e-12:
                blocks.add_multiple(correction, residual, basis.inverse[p], basis.pattern[p])
    for q in range(size):
        basis.dual[basis.rows[q]] -= correction[q]


@step
def _place_nonbasic(matrix: Matrix, node: Node, basis: Basis, activity: Floats) -> None:
    """Put each at the bound that its reduced cost asks for, and the basic variables at 0."""
    first, a = len(node.active), 0
    while a < node.tally[ACTIVE]:
        j = node.active[a]
        if basis.place[j] < 0 and node.lower[j] == node.upper[j]:
            retire(matrix, node, a)
        else:
            a += 1
    copy(activity, node.fixed, len(activity))
    for a in range(node.tally[ACTIVE]):
        j = node.active[a]
        if basis.place[j] >= 0:
            node.x[j] = basis.reduced[j] = 0.0
            continue
        basis.reduced[j] = matrix.perturbation[j] + column_times(matrix, j, basis.dual)
        node.x[j] = node.lower[j] if basis.reduced[j] >= 0.0 else node.upper[j]
        if node.x[j] != 0.0:
            add_column(matrix, j, node.x[j], activity)
    node.x[first:] = 0.0
    for q in range(node.tally[TIGHT]):
        i = basis.rows[q]
        j = first + i
        basis.reduced[j] = (node.weights[i] if i < 2 else 0.0) - basis.dual[i]
        node.x[j] = node.lower[j] if basis.reduced[j] > 0.0 else node.upper[j]
        activity[i] -= node.x[j]


@step
def _move(node: Node, basis: Basis, length: float, direction: Floats, change: Floats) -> float:
    """Step back along a direction. Returns how far that would have moved the tight rows."""
    drift, slacks = 0.0, node.x[len(node.active) :]
    for p in range(node.tally[TIGHT]):
        node.x[basis.columns[p]] -= length * direction[p]
        drift = max(drift, abs(change[basis.rows[p]]))
        change[basis.rows[p]] = 0.0
    for i in range(len(change)):
        slacks[i] -= length * change[i]
    return drift


@step
def _leaving_variable(node: Node, basis: Basis) -> int:
    """The violated one with the steepest edge, or -1."""
    first, best, best_score = len(node.active), -1, 0.0
    for p in range(node.tally[TIGHT]):
        j = basis.columns[p]
        violation = max(node.lower[j] - node.x[j], node.x[j] - node.upper[j])
        if violation > _FEASIBLE:
            line, pattern = basis.inverse[p], basis.pattern[p]
            norm = blocks.dot(line, pattern, line, pattern)
            if violation * violation > best_score * norm:
                best, best_score = int(j), violation * violation / norm
    x, lower, upper = node.x[first:], node.lower[first:], node.upper[first:]
    norms, scores = basis.norms[first:], basis.by_row[2]
    for i in range(len(x)):
        violation = max(lower[i] - x[i], x[i] - upper[i])
        scores[i] = violation * violation / norms[i] if violation > _FEASIBLE else 0.0
    for i in range(len(x)):
        if scores[i] > best_score:
            best, best_score = first + i, scores[i]
    return best


@step
def _price(matrix: Matrix, node: Node, basis: Basis, leaving: int, ray: Floats) -> None:
    """Spread the ray over all rows, and multiply it into the matrix by rows or by columns."""
    first, size, spread = len(node.active), node.tally[TIGHT], basis.by_row[1]
    spread[:] = 0.0
    count = entries = 0
    for q in range(size + (leaving >= first)):
        i = int(basis.rows[q]) if q < size else leaving - first
        value = ray[q] if q < size else -1.0
        value = value if abs(value) > blocks.NEGLIGIBLE else 0.0
        spread[i], basis.pivot_row[first + i] = value, -value
        if value != 0.0 and i >= 2:
            basis.nonzero[count] = i
            count += 1
            entries += int(matrix.row_start[i + 1] - matrix.row_start[i])
    by_columns = node.tally[ACTIVE] * len(matrix.row) // first
    node.tally[WORK] += 2 * min(entries, by_columns) + 8 * node.tally[ACTIVE]
    if entries > by_columns:
        for a in range(node.tally[ACTIVE]):
            j = node.active[a]
            if basis.place[j] < 0:
                basis.pivot_row[j] = column_times(matrix, j, spread)
        return
    for a in range(node.tally[ACTIVE]):
        j = node.active[a]
        basis.pivot_row[j] = spread[0] * matrix.costs[0, j] + spread[1] * matrix.costs[1, j]
    for c in range(count):
        i = basis.nonzero[c]
        value = spread[i]
        for k in range(matrix.row_start[i], matrix.row_start[i + 1]):
            basis.pivot_row[matrix.column[k]] += value * matrix.row_entry[k]


@step
def _candidates(node: Node, basis: Basis, sign: float) -> int:
    """List the nonbasic variables that can reduce the violation, each with its ratio."""
    first, active, count = len(node.active), node.tally[ACTIVE], 0
    for a in range(active):  # with no jumps, which would be hard to predict
        j = basis.candidates[count] = node.active[a]
        rate = (sign if node.x[j] == node.lower[j] else -sign) * basis.pivot_row[j]
        count += (rate > _SMALLEST_PIVOT) & (basis.place[j] < 0) & (node.lower[j] < node.upper[j])
    for q in range(node.tally[TIGHT]):
        j = basis.candidates[count] = numba.uint32(first + basis.rows[q])
        rate = (sign if node.x[j] == node.lower[j] else -sign) * basis.pivot_row[j]
        count += (rate > _SMALLEST_PIVOT) & (node.lower[j] < node.upper[j])
    for c in range(count):
        j = basis.candidates[c]
        side = 1.0 if node.x[j] == node.lower[j] else -1.0
        basis.ratios[c] = (max(side * basis.reduced[j], 0.0) + 1e-10) / abs(basis.pivot_row[j])
    return count


@step
def _entering_variable(matrix: Matrix, node: Node, basis: Basis, count: int, slope: float) -> int:
    """Pass over candidates, flipping their bounds, while the dual rises. -1 if it always does."""
    first, activity = len(node.active), basis.by_row[0]
    while count:
        best, least = 0, basis.ratios[0]
        for c in range(1, count):
            if basis.ratios[c] < least:
                best, least = c, basis.ratios[c]
        j = int(basis.candidates[best])
        slope -= abs(basis.pivot_row[j]) * (node.upper[j] - node.lower[j])
        if slope <= _FEASIBLE:
            return j
        if not node.tally[STALE]:
            activity[:] = 0.0
            node.tally[STALE] = 1
        other = node.upper[j] if node.x[j] == node.lower[j] else node.lower[j]
        if j < first:
            add_column(matrix, j, other - node.x[j], activity)
        else:
            activity[j - first] -= other - node.x[j]
        node.x[j] = other
        count -= 1
        basis.candidates[best], basis.ratios[best] = basis.candidates[count], basis.ratios[count]
    return -1


@step
def _update_norms(node: Node, basis: Basis, norm: float, at: float) -> None:
    """Forrest and Goldfarb's recurrence, from the entering column and the ray, both solved for."""
    norms, change, overlap = basis.norms[len(node.active) :], basis.by_row[0], basis.by_row[1]
    for i in range(len(norms)):
        ratio = change[i] * (1.0 / at)
        norms[i] = max(norms[i] + ratio * (ratio * norm - 2.0 * overlap[i]), 1.0)


@step
def _pivot(
    matrix: Matrix, node: Node, basis: Basis, leaving: int, entering: int, target: float
) -> None:
    first, size = len(node.active), node.tally[TIGHT]
    ray, direction, change, spread = (
        basis.by_place[0],
        basis.by_place[1],
        basis.by_row[0],
        basis.by_row[1],
    )
    at = basis.pivot_row[entering]
    dual_step = basis.reduced[entering] / at
    for a in range(node.tally[ACTIVE]):
        j = node.active[a]
        basis.reduced[j] -= dual_step * basis.pivot_row[j]
    for q in range(size):
        i = basis.rows[q]
        basis.dual[i] -= dual_step * spread[i]
        basis.reduced[first + i] += dual_step * spread[i]
    if leaving >= first:
        basis.dual[leaving - first] += dual_step
    basis.reduced[leaving] = -dual_step
    change[:] = 0.0
    if entering < first:
        add_column(matrix, entering, 1.0, change)
    else:
        change[entering - first] = -1.0
    # With few rows that are not tight, their rough norms do no harm.
    has_norms = len(change) > _FEW_ROWS + size
    for k in range(1 + has_norms):  # the entering column, then the ray
        inverse.times_vector(matrix, node, basis, basis.by_row[k], basis.by_place[k + 1])
    length = (node.x[leaving] - target) / at
    _move(node, basis, length, direction, change)
    node.x[entering] += length
    node.x[leaving] = target
    norm = 1.0 if leaving >= first else 0.0
    for q in range(size):
        norm += ray[q] * ray[q]
    if has_norms:
        _update_norms(node, basis, norm, at)
    basis.norms[entering] = max(norm / (at * at), 1.0)
    inverse.exchange(node, basis, leaving, entering, ray, direction, at)


@step
def objective(node: Node) -> float:
    first = len(node.active)
    value: float = node.weights[0] * node.x[first] + node.weights[1] * node.x[first + 1]
    return value


@step
def _cancel(matrix: Matrix, node: Node, basis: Basis) -> float:
    """Move the basic variables to cancel the activity in `by_row[0]`. Returns the error in that."""
    inverse.times_vector(matrix, node, basis, basis.by_row[0], basis.by_place[1])
    node.tally[STALE] = 0
    return _move(node, basis, 1.0, basis.by_place[1], basis.by_row[0])


@step
def solve(matrix: Matrix, node: Node, basis: Basis, cutoff: float, work: int) -> int:
    """Pivot towards the optimum. Leaves the duals in `node.multipliers`, or else a ray."""
    while node.tally[STALE]:  # with finite bounds, any basis is dual feasible
        _refine_duals(matrix, node, basis)
        _place_nonbasic(matrix, node, basis, basis.by_row[0])
        is_accurate = _cancel(matrix, node, basis) < _LARGEST_DRIFT * (1 + abs(objective(node)))
        if not is_accurate:
            inverse.refresh(node, basis)
    status, ray = UNFINISHED, basis.by_place[0]
    while node.tally[ITERATIONS] < 200 + 20 * len(basis.rows):
        if objective(node) > cutoff:
            status = CUT_OFF
            break
        leaving = _leaving_variable(node, basis)
        if leaving < 0:
            status = OPTIMAL
            break
        if node.tally[TIGHT] + 1 >= len(basis.rows):
            return TOO_LARGE
        if node.tally[WORK] > work:
            return INTERRUPTED
        node.tally[ITERATIONS] += 1
        sign = 1.0 if node.x[leaving] > node.upper[leaving] else -1.0
        target = node.upper[leaving] if sign > 0 else node.lower[leaving]
        inverse.row_of(matrix, node, basis, leaving, ray)
        _price(matrix, node, basis, leaving, ray)
        count = _candidates(node, basis, sign)
        entering = _entering_variable(matrix, node, basis, count, abs(node.x[leaving] - target))
        if entering < 0:
            for i in range(len(basis.dual)):
                node.multipliers[i] = -sign * basis.by_row[1, i]
            node.tally[STALE] = 1
            return INFEASIBLE
        if node.tally[STALE]:
            _cancel(matrix, node, basis)
        _pivot(matrix, node, basis, leaving, entering, target)
    copy(node.multipliers, basis.dual, len(basis.dual))
    return status
