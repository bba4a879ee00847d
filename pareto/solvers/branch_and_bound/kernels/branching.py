"""The three ways to split a node. Each pair of children covers all of its parent.

A branch is five numbers: its kind, two arguments, and for pseudo-costs the distance that it moves
the variable and the parent's objective.
"""

import math

from pareto.arrays import Floats
from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels.domains import set_bounds
from pareto.solvers.branch_and_bound.kernels.simplex import objective
from pareto.solvers.branch_and_bound.kernels.state import ACTIVE, TIGHT, Basis, Matrix, Node, Window

NONE, AT_MOST, AT_LEAST, TOGETHER, APART = range(5)

_WHOLE = 1e-7


@step
def _covers(matrix: Matrix, column: int, bit: int) -> bool:
    return bool((matrix.covers[column, bit >> 6] >> (bit & 63)) & 1)


@step
def _gain(window: Window, column: int, side: int) -> float:
    """The expected rise of the objective for each unit that a branch moves this column."""
    gains = window.gains
    usual = (gains[-1, side] + 1e-9) / (gains[-1, side + 1] + 1.0)
    gain: float = (gains[column, side] + usual) / (gains[column, side + 1] + 1.0)
    return gain


@step
def learn(window: Window, branch: Floats, value: float) -> None:
    """Record what a branch on a variable did to the objective."""
    if (branch[0] == AT_MOST or branch[0] == AT_LEAST) and branch[3] > 1e-3:
        side = 0 if branch[0] == AT_MOST else 2
        gain = max(value - branch[4], 0.0) / branch[3]
        for column in (int(branch[1]), len(window.gains) - 1):
            window.gains[column, side] += gain
            window.gains[column, side + 1] += 1.0


@step
def _tight_rows(matrix: Matrix, node: Node, basis: Basis, column: int) -> int:
    count = 0
    for row in matrix.row[matrix.start[column] : matrix.start[column + 1]]:
        count += row >= 2 and basis.place[len(node.active) + row] >= 0
    return count


@step
def fractional_column(matrix: Matrix, node: Node, basis: Basis, window: Window) -> int:
    """The fractional variable with the best pseudo-cost product, weighed by its rows; or -1."""
    best, best_score = -1, -1.0
    for p in range(node.tally[TIGHT]):
        j = int(basis.columns[p])
        if node.lower[j] + _WHOLE < node.x[j] < node.upper[j] - _WHOLE:
            part = node.x[j] - math.floor(node.x[j])
            if _WHOLE < part < 1.0 - _WHOLE:
                score = part * _gain(window, j, 0) * (1.0 - part) * _gain(window, j, 2)
                score *= 1 + _tight_rows(matrix, node, basis, j)
                if score > best_score:
                    best, best_score = j, score
    return best


@step
def free_column(node: Node) -> int:
    """Any variable that is not fixed, or -1."""
    for a in range(node.tally[ACTIVE]):
        j = int(node.active[a])
        if node.lower[j] < node.upper[j]:
            return j
    return -1


@step
def on_column(matrix: Matrix, node: Node, column: int, now: Floats, later: Floats) -> None:
    """Split a variable's range at its value. Up is first if it is nearer, or if rows propagate."""
    x = node.x[column] if node.x[column] > node.lower[column] else node.lower[column]
    below = math.floor(min(x, node.upper[column] - 1.0))
    is_forcing = matrix.watch_start[2 * column] < matrix.watch_start[2 * column + 2]
    down, up = (later, now) if is_forcing or x - below > 0.5 else (now, later)
    down[0], down[1], down[2], down[3] = AT_MOST, column, below, x - below
    up[0], up[1], up[2], up[3] = AT_LEAST, column, below + 1.0, below + 1.0 - x
    down[4] = up[4] = objective(node)


@step
def on_row_pair(matrix: Matrix, node: Node, basis: Basis, now: Floats, later: Floats) -> bool:
    """Ryan and Foster's rule: two partitioning rows share their column, or they do not.

    Forbidding one column of a set-partitioning model barely changes it; this removes many.
    """
    shared = node.shared
    best, best_row, best_other, best_share = 0.0, -1, -1, 0.0
    for phase in range(3 if len(shared) else 0):  # clear, add up, choose
        for j in basis.columns[: node.tally[TIGHT]]:
            if not _WHOLE < node.x[j] < 1.0 - _WHOLE:
                continue
            for k in range(matrix.start[j], matrix.start[j + 1]):
                row = matrix.partition[matrix.row[k]]
                if row < 0:
                    continue
                for i in matrix.row[k + 1 : matrix.start[j + 1]]:
                    other = matrix.partition[i]
                    if other < 0:
                        continue
                    share = shared[row, other]
                    if phase < 2:
                        shared[row, other] = share + node.x[j] if phase else 0.0
                    elif 0.01 < share < 0.99:
                        score = share * (1.0 - share)
                        if score > best:
                            best, best_row, best_other, best_share = score, row, other, share
    if best_row < 0:
        return False
    now[0], later[0] = (TOGETHER, APART) if best_share > 0.3 else (APART, TOGETHER)
    now[1] = later[1] = best_row
    now[2] = later[2] = best_other
    return True


@step
def apply(matrix: Matrix, node: Node, basis: Basis, branch: Floats) -> None:
    """Impose a branch, and bar the columns that share a row of `covers` with one that it sets."""
    kind, column = int(branch[0]), int(branch[1])
    if kind == NONE:
        return
    if kind in (AT_MOST, AT_LEAST):
        lower = branch[2] if kind == AT_LEAST else node.lower[column]
        upper = branch[2] if kind == AT_MOST else node.upper[column]
        set_bounds(node, basis, column, lower, upper)
        packs = False
        for word in matrix.covers[column]:
            packs |= word != 0
        if kind == AT_MOST or not packs:
            return
    for a in range(node.tally[ACTIVE]):
        j = node.active[a]
        if kind == AT_LEAST:
            barred = False
            for w in range(matrix.covers.shape[1]):
                barred |= j != column and matrix.covers[j, w] & matrix.covers[column, w] != 0
        else:
            covered = int(_covers(matrix, j, int(branch[1]))) + _covers(matrix, j, int(branch[2]))
            barred = covered == (1 if kind == TOGETHER else 2)
        if barred and node.lower[j] == 0.0 < node.upper[j]:
            set_bounds(node, basis, j, 0.0, 0.0)
