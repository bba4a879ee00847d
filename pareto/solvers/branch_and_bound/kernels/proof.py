"""Everything that the tree's claim of completeness rests on.

For any multipliers y, each solution has y.(A x - s) = 0. With y0, y1 >= 0 on the objective rows,

    y0 f0 + y1 f1  =  sum of (y.A_j) x_j  -  sum over the other rows of y_i s_i  >=  bound,

where the bound takes each term at its least. A zone whose corner lies below that line is empty.
The bound is computed from the model's own coefficients and lowered by a margin for rounding, so it
holds however y was obtained (Neumaier and Shcherbina, Mathematical Programming 99, 2004).
"""

import math

from pareto.arrays import Floats
from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels.domains import MARGIN, retire, set_bounds
from pareto.solvers.branch_and_bound.kernels.state import (
    ACTIVE,
    FOUND,
    WORK,
    ZONES,
    Basis,
    Matrix,
    Node,
    Window,
)
from pareto.solvers.branch_and_bound.kernels.vectors import add_column, column_times
from pareto.solvers.branch_and_bound.kernels.zones import split_zones


@step
def lower_bound(matrix: Matrix, node: Node) -> float:
    """The bound for y = `node.multipliers`. Leaves each y.A_j in `node.rates`."""
    y, first = node.multipliers, len(node.active)
    y[0], y[1] = max(y[0], 0.0), max(y[1], 0.0)
    bound = 0.0
    for i in range(len(y)):
        if y[i] != 0.0:
            bound += y[i] * node.fixed[i] - MARGIN * abs(y[i]) * matrix.reach[i]
            if i >= 2:
                bound -= y[i] * (matrix.upper if y[i] > 0.0 else matrix.lower)[first + i]
    for a in range(node.tally[ACTIVE]):
        j = node.active[a]
        rate = node.rates[j] = column_times(matrix, j, y)
        bound += min(rate * node.lower[j], rate * node.upper[j])
    node.tally[WORK] += 32 * node.tally[ACTIVE] + 4 * len(y) + 200
    return bound


@step
def zones_within(node: Node, window: Window, box: Floats) -> tuple[int, int]:
    """The range of zones whose corners lie in the box: those that this node answers for."""
    low, high = 0, node.tally[ZONES]
    while low < high and window.zones[low, 1] > box[1]:
        low += 1
    while low < high and window.zones[high - 1, 0] > box[0]:
        high -= 1
    return low, high


@step
def shrink_box(node: Node, window: Window, box: Floats, bound: float) -> float:
    """Drop the zones that the bound empties. Returns the room left above it; below 0, none."""
    low, high = zones_within(node, window, box)
    room, y = -1.0, node.multipliers
    for z in range(low, high):
        above = y[0] * window.zones[z, 0] + y[1] * window.zones[z, 1] - bound
        if not above < 0.0:  # written so that a NaN proves nothing
            if room < 0.0:
                box[1] = window.zones[z, 1]
            box[0] = window.zones[z, 0]
            room = max(room, above) if above >= 0.0 else math.inf
    return room


@step
def fix_by_reduced_cost(matrix: Matrix, node: Node, basis: Basis, room: float) -> None:
    """Forbid moves that would lift the bound past every zone, and retire the fixed columns."""
    a = 0
    while a < node.tally[ACTIVE]:
        j = node.active[a]
        if basis.place[j] < 0:
            rate, lower, upper = node.rates[j], node.lower[j], node.upper[j]
            if abs(rate) * (upper - lower) > room:
                moves = math.floor(room / abs(rate) + 1e-9)
                if rate > 0.0 and node.x[j] == lower:
                    set_bounds(node, basis, j, lower, lower + moves)
                elif rate < 0.0 and node.x[j] == upper:
                    set_bounds(node, basis, j, upper - moves, upper)
            if node.lower[j] == node.upper[j]:
                retire(matrix, node, a)
                continue
        a += 1


@step
def try_rounded(matrix: Matrix, node: Node, window: Window) -> bool:
    """Keep the rounded point if it meets every row and lies in a zone, and split that zone."""
    first = len(node.active)
    activity, x = node.activity, window.found[node.tally[FOUND]]
    activity[:] = 0.0
    for j in range(first):
        x[j] = min(max(math.floor(node.x[j] + 0.5), node.lower[j]), node.upper[j])
        if x[j] != 0.0:
            add_column(matrix, j, x[j], activity)
    for i in range(2, len(activity)):
        if not matrix.lower[first + i] <= activity[i] <= matrix.upper[first + i]:
            return False
    size = split_zones(window.zones, node.tally[ZONES], window.steps, activity[0], activity[1])
    if size:
        node.tally[ZONES] = size
        node.tally[FOUND] += 1
    return size > 0
