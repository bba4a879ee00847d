"""Setting a node aside, and taking it up again."""

from pareto.arrays import Floats
from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels import blocks
from pareto.solvers.branch_and_bound.kernels.state import (
    DEPTH,
    PIVOTS,
    STALE,
    STORED,
    TIGHT,
    TRAIL,
    WORK,
    Basis,
    Node,
    Pending,
)
from pareto.solvers.branch_and_bound.kernels.vectors import copy


@step
def has_room(node: Node, pending: Pending) -> bool:
    """Whether one more node can be worked on and set aside."""
    return bool(
        node.tally[DEPTH] + 1 < len(pending.box)
        and node.tally[TRAIL] + 4 * len(node.active) + 2 < len(node.trail_column)
        and node.tally[STORED] + 2 * len(node.fixed) <= len(pending.store)
    )


@step
def push(node: Node, basis: Basis, pending: Pending) -> None:
    """Where the basis does not fit, the node will start from that of a descendant."""
    top, size, rows = node.tally[DEPTH], node.tally[TIGHT], len(node.fixed)
    for slot in range(DEPTH):
        pending.tally[top, slot] = node.tally[slot]
    node.tally[DEPTH] += 1
    store, at = pending.store[node.tally[STORED] :], 2 * rows
    copy(store, node.fixed, rows)
    for p in range(size):
        if at + 2 * size + 64 > len(store) - len(pending.store) // 4:
            break
        j, i = basis.columns[p], basis.rows[p]
        store[at], store[at + 1], store[at + 2], store[at + 3] = j, i, basis.norms[j], basis.dual[i]
        at = blocks.pack(basis.inverse[p], basis.pattern[p], store, at + 4)
    else:
        copy(store[rows:], basis.norms[len(node.active) :], rows)
        node.tally[STORED] += at
        node.tally[WORK] += at
        return
    pending.tally[top, TIGHT] = -1
    node.tally[STORED] += rows


@step
def pop(node: Node, basis: Basis, pending: Pending, box: Floats, branch: Floats) -> None:
    node.tally[DEPTH] -= 1
    top, first, rows = node.tally[DEPTH], len(node.active), len(node.fixed)
    for t in range(node.tally[TRAIL] - 1, pending.tally[top, TRAIL] - 1, -1):
        j = node.trail_column[t]
        node.lower[j], node.upper[j] = node.trail_bounds[t, 0], node.trail_bounds[t, 1]
    for slot in range(TIGHT):
        node.tally[slot] = pending.tally[top, slot]
    node.tally[STALE] = 1
    copy(box, pending.box[top], 4)
    copy(branch, pending.branch[top], len(branch))
    store, size = pending.store[node.tally[STORED] :], pending.tally[top, TIGHT]
    copy(node.fixed, store, rows)
    if size < 0:
        return
    for p in range(node.tally[TIGHT]):
        basis.place[basis.columns[p]] = basis.place[first + basis.rows[p]] = -1
        basis.dual[basis.rows[p]] = 0.0
    node.tally[TIGHT], node.tally[PIVOTS] = size, pending.tally[top, PIVOTS]
    copy(basis.norms[first:], store[rows:], rows)
    at = 2 * rows
    for p in range(size):
        j, i = int(store[at]), int(store[at + 1])
        basis.columns[p], basis.rows[p] = j, i
        basis.norms[j], basis.dual[i] = store[at + 2], store[at + 3]
        basis.place[j] = basis.place[first + i] = p
        at = blocks.unpack(basis.inverse[p], basis.pattern[p], store, at + 4)
