"""Depth-first branch and bound over all the zones of a window at once.

A node is a set of variable bounds and a box; it answers for the zones whose corners lie in the box.
A new solution replaces zones by smaller ones, so whatever node answered for the old answers for the
new. Where the relaxation lands between zones, the node is split in objective space instead of on a
variable (Stidsen, Andersen and Dammann, Management Science 60, 2014).
"""

import math

from pareto.arrays import Floats
from pareto.runtime.compiling import kernel, step
from pareto.solvers.branch_and_bound.kernels import branching, proof, simplex
from pareto.solvers.branch_and_bound.kernels.state import (
    ACTIVE,
    DEPTH,
    FOUND,
    PIVOTS,
    TRAIL,
    WORK,
    ZONES,
    Matrix,
    Node,
    Pending,
    Window,
)

EXHAUSTED, PAUSED, TOO_DEEP = range(3)
_CLOSED, _SPLIT, _AGAIN = range(3)


@step
def _push(node: Node, pending: Pending) -> None:
    top, rows = node.tally[DEPTH], len(node.basis)
    for slot in (ACTIVE, TRAIL, PIVOTS):
        pending.tally[top, slot] = node.tally[slot]
    for i in range(rows):
        pending.fixed[top, i], pending.basis[top, i] = node.fixed[i], node.basis[i]
        for k in range(rows):
            pending.inverse[top, i, k] = node.inverse[i, k]
    node.tally[DEPTH] += 1


@step
def _pop(node: Node, pending: Pending, box: Floats, branch: Floats) -> None:
    node.tally[DEPTH] -= 1
    top, rows = node.tally[DEPTH], len(node.basis)
    for t in range(node.tally[TRAIL] - 1, pending.tally[top, TRAIL] - 1, -1):
        j = node.trail_column[t]
        node.lower[j], node.upper[j] = node.trail_bounds[t, 0], node.trail_bounds[t, 1]
    for slot in (ACTIVE, TRAIL, PIVOTS):
        node.tally[slot] = pending.tally[top, slot]
    for j in node.basis:
        node.basic[j] = 0
    for i in range(rows):
        node.fixed[i], node.basis[i] = pending.fixed[top, i], pending.basis[top, i]
        node.basic[node.basis[i]] = 1
        for k in range(rows):
            node.inverse[i, k] = pending.inverse[top, i, k]
    box[0], box[1] = pending.box[top, 0], pending.box[top, 1]
    for k in range(len(branch)):
        branch[k] = pending.branch[top, k]


@step
def _relax(matrix: Matrix, node: Node, window: Window, box: Floats, stale: bool) -> float:
    """Solve the relaxation inside the box. Returns the room above its bound; below 0, none."""
    first = len(node.x) - len(node.basis)
    low, high = proof.zones_within(node, window, box)
    if low == high:
        return -1.0
    box[0], box[1] = window.zones[high - 1, 0], window.zones[low, 1]
    for k in range(2):
        stale |= node.upper[first + k] != box[k] and not node.basic[first + k]
        node.upper[first + k] = box[k]
    cutoff = -math.inf
    for z in range(low, high):
        corner = window.zones[z]
        cutoff = max(cutoff, window.weights[0] * corner[0] + window.weights[1] * corner[1])
    if stale:
        simplex.restart(matrix, node)
    status = simplex.solve(matrix, node, cutoff)
    room = proof.shrink_box(node, window, box, proof.lower_bound(matrix, node))
    if room >= 0.0 and status in (simplex.CUT_OFF, simplex.INFEASIBLE):
        simplex.restart(matrix, node)
        simplex.solve(matrix, node, math.inf)
        room = proof.shrink_box(node, window, box, proof.lower_bound(matrix, node))
    return room


@step
def _split(
    matrix: Matrix, node: Node, pending: Pending, window: Window, box: Floats, branch: Floats
) -> int:
    """Describe two children: the first in `box` and `branch`, the second on top of the stack."""
    first = len(node.x) - len(node.basis)
    later, later_box = pending.branch[node.tally[DEPTH]], pending.box[node.tally[DEPTH]]
    later_box[0], later_box[1] = box[0], box[1]
    later[0] = branch[0] = branching.NONE
    column = branching.fractional_column(node, window)
    if column < 0 and proof.try_rounded(matrix, node, window):
        return _AGAIN
    if box[0] < node.upper[first] and node.x[first] > box[0]:
        return _AGAIN
    if box[1] < node.upper[first + 1] and node.x[first + 1] > box[1]:
        return _AGAIN
    low, high = proof.zones_within(node, window, box)
    for z in range(low + 1, high):
        if node.x[first] > window.zones[z - 1, 0] and node.x[first + 1] > window.zones[z, 1]:
            box[0], later_box[1] = window.zones[z - 1, 0], window.zones[z, 1]
            return _SPLIT
    if column < 0:
        column = branching.free_column(node)
        if column < 0:  # a single point, which `try_rounded` has turned down
            return _CLOSED
    elif branching.on_row_pair(matrix, node, branch, later):
        return _SPLIT
    branching.on_column(node, column, branch, later)
    return _SPLIT


@kernel
def begin(matrix: Matrix, node: Node, pending: Pending, window: Window) -> None:
    """Put the root on the stack, for the zones and weights that the window holds."""
    first = len(node.x) - len(node.basis)
    for j in range(len(node.x)):
        node.lower[j], node.upper[j] = matrix.lower[j], matrix.upper[j]
        node.cost[j] = matrix.perturbation[j]
        node.active[j] = j
    node.cost[first], node.cost[first + 1] = window.weights[0], window.weights[1]
    node.fixed[:] = 0.0
    node.tally[ACTIVE] = len(node.x)
    node.tally[TRAIL] = node.tally[DEPTH] = 0
    simplex.slack_basis(node)
    pending.branch[0, 0] = branching.NONE
    pending.box[0, :] = math.inf
    _push(node, pending)


@kernel
def advance(
    matrix: Matrix,
    node: Node,
    pending: Pending,
    window: Window,
    box: Floats,
    branch: Floats,
    work: int,
) -> int:
    """Search on until the work is spent or a buffer fills. EXHAUSTED proves every zone empty."""
    while node.tally[DEPTH]:
        _pop(node, pending, box, branch)
        stale = True
        while True:
            if (
                node.tally[DEPTH] + 1 >= len(pending.box)
                or node.tally[TRAIL] + 2 * len(node.x) > len(node.trail_column)
                or node.tally[ZONES] >= len(window.zones)
            ):
                return TOO_DEEP
            stale |= branching.apply(matrix, node, branch)
            if node.tally[WORK] > work or node.tally[FOUND] == len(window.found) or window.halt[0]:
                top = node.tally[DEPTH]
                pending.branch[top, 0] = branching.NONE
                pending.box[top, 0], pending.box[top, 1] = box[0], box[1]
                _push(node, pending)
                return PAUSED
            room = _relax(matrix, node, window, box, stale)
            branching.learn(window, branch, simplex.objective(node))
            if room < 0.0:
                break
            proof.fix_by_reduced_cost(matrix, node, room)
            outcome = _split(matrix, node, pending, window, box, branch)
            if outcome == _CLOSED:
                break
            if outcome == _SPLIT:
                _push(node, pending)
            stale = False
    return EXHAUSTED
