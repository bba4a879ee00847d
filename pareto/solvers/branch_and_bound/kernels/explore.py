"""Depth-first branch and bound over all the zones of a window at once.

A node is a set of variable bounds and a box; it answers for the zones whose corners lie in the box.
A new solution replaces zones by smaller ones, so whatever node answered for the old answers for the
new. Where the relaxation lands between zones, the node is split in objective space instead of on a
variable (Stidsen, Andersen and Dammann, Management Science 60, 2014).
"""

import math

from pareto.arrays import Floats
from pareto.runtime.compiling import kernel, step
from pareto.solvers.branch_and_bound.kernels import (
    branching,
    domains,
    inverse,
    proof,
    simplex,
    stack,
)
from pareto.solvers.branch_and_bound.kernels.state import (
    DEPTH,
    FOUND,
    ITERATIONS,
    LEVEL,
    NODES,
    STALE,
    WORK,
    ZONES,
    Basis,
    Matrix,
    Node,
    Pending,
    Window,
)
from pareto.solvers.branch_and_bound.kernels.vectors import copy

EXHAUSTED, PAUSED, TOO_LARGE = range(3)
_CLOSED, _SPLIT, _AGAIN = range(3)
_ZONES_FOR_A_SLOPE = 6
_WORK_TO_FINISH_A_NODE = 50_000_000


@step
def _enter_box(node: Node, basis: Basis, window: Window, box: Floats) -> float:
    """Limit the objectives to the node's zones. Returns the highest weighted sum in those."""
    first, cutoff = len(node.active), -math.inf
    low, high = proof.zones_within(node, window, box)
    if low == high:
        return cutoff
    box[0], box[1] = window.zones[high - 1, 0], window.zones[low, 1]
    for k in range(2):
        node.tally[STALE] |= node.upper[first + k] != box[k] and basis.place[first + k] >= 0
        node.tally[STALE] |= node.weights[k] != box[2 + k]
        node.upper[first + k], node.weights[k] = box[k], box[2 + k]
    for z in range(low, high):
        corner = window.zones[z]
        cutoff = max(cutoff, node.weights[0] * corner[0] + node.weights[1] * corner[1])
    return cutoff


@step
def _aim(window: Window, low: int, high: int, box: Floats) -> None:
    """Weigh the objectives to be level along a range of zones, if it is enough to show a slope."""
    if high - low >= _ZONES_FOR_A_SLOPE:
        across = window.zones[high - 1, 0] - window.zones[low, 0]
        down = window.zones[low, 1] - window.zones[high - 1, 1]
        if across > 0 and down > 0:
            box[2], box[3] = down / (across + down), across / (across + down)


@step
def _relax(
    matrix: Matrix, node: Node, basis: Basis, window: Window, box: Floats, cutoff: float, work: int
) -> tuple[int, float]:
    """Solve the relaxation. Returns its status and the room above its bound; below 0, none."""
    while True:
        status = simplex.solve(matrix, node, basis, cutoff, work + _WORK_TO_FINISH_A_NODE)
        if status in (simplex.INTERRUPTED, simplex.TOO_LARGE):
            return status, math.inf
        room = proof.shrink_box(node, window, box, proof.lower_bound(matrix, node))
        if room < 0.0 or cutoff == math.inf or status in (simplex.OPTIMAL, simplex.UNFINISHED):
            node.tally[NODES] += 1
            node.tally[ITERATIONS] = 0
            return status, room
        cutoff, node.tally[STALE] = math.inf, 1  # the proof did not bear out the early stop
        if status == simplex.INFEASIBLE:
            inverse.refresh(node, basis)


@step
def _split(
    matrix: Matrix,
    node: Node,
    basis: Basis,
    pending: Pending,
    window: Window,
    box: Floats,
    branch: Floats,
    is_solved: bool,
) -> int:
    """Describe two children: the first in `box` and `branch`, the second on top of the stack."""
    first = len(node.active)
    later, later_box = pending.branch[node.tally[DEPTH]], pending.box[node.tally[DEPTH]]
    copy(later_box, box, 4)
    later[0] = branch[0] = branching.NONE
    column = branching.fractional_column(matrix, node, basis, window)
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
            _aim(window, low, z, box)
            _aim(window, z, high, later_box)
            return _SPLIT
    if column < 0:
        column = branching.free_column(node)
        if column < 0:  # a single point, which `try_rounded` has turned down
            return _CLOSED
    # A pair of rows that is chosen from an infeasible point may leave a child equal to its parent.
    elif is_solved and branching.on_row_pair(matrix, node, basis, branch, later):
        return _SPLIT
    branching.on_column(matrix, node, column, branch, later)
    return _SPLIT


@kernel
def advance(
    matrix: Matrix,
    node: Node,
    basis: Basis,
    pending: Pending,
    window: Window,
    box: Floats,
    branch: Floats,
    work: int,
) -> int:
    """Search on until the work is spent or a buffer fills. EXHAUSTED proves every zone empty."""
    outcome = _CLOSED
    while outcome != _CLOSED or node.tally[DEPTH]:
        if outcome == _CLOSED:
            stack.pop(node, basis, pending, box, branch)
        if not stack.has_room(node, pending) or node.tally[ZONES] >= len(window.zones):
            return TOO_LARGE
        is_due = node.tally[WORK] > work or node.tally[FOUND] == len(window.found) or window.halt[0]
        if is_due:
            copy(pending.branch[node.tally[DEPTH]], branch, len(branch))
            copy(pending.box[node.tally[DEPTH]], box, 4)
        else:
            branching.apply(matrix, node, basis, branch)
            outcome = _CLOSED
            cutoff = _enter_box(node, basis, window, box)
            if cutoff == -math.inf or not domains.propagate(matrix, node, basis):
                continue
            inverse.release_spent_rows(matrix, node, basis)
            status, room = _relax(matrix, node, basis, window, box, cutoff, work)
            if status == simplex.TOO_LARGE:
                return TOO_LARGE
            if status == simplex.INTERRUPTED:
                outcome, branch[0] = _AGAIN, branching.NONE
                continue
            branching.learn(window, branch, simplex.objective(node))
            if room < 0.0:
                continue
            proof.fix_by_reduced_cost(matrix, node, basis, room)
            is_solved = status == simplex.OPTIMAL
            outcome = _split(matrix, node, basis, pending, window, box, branch, is_solved)
            node.tally[LEVEL] += outcome == _SPLIT
        if is_due or outcome == _SPLIT:
            stack.push(node, basis, pending)
        if is_due:
            return PAUSED
    return EXHAUSTED
