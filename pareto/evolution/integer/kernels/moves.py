"""Repairing and improving a vector of integers, one or two variables at a time."""

import math
from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

_SLACK = 1e-9
_MOST_PAIRS = 40_000


class Rows(NamedTuple):
    """The integer columns of a model. Each row is scaled to a largest coefficient of 1."""

    first: Ints  # of each column's entries, and one past the last
    row: Ints
    coefficient: Floats
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats


@step
def _breach(rows: Rows, row: int, activity: float) -> float:
    excess = max(rows.row_lower[row] - activity, activity - rows.row_upper[row])
    return float(excess if excess > _SLACK * (1 + abs(activity)) else 0.0)


@step
def _harm(rows: Rows, activity: Floats, column: int, change: float) -> float:
    """By how much a change of one variable raises the sum of all breaches."""
    harm = 0.0
    for entry in range(rows.first[column], rows.first[column + 1]):
        row = rows.row[entry]
        after = activity[row] + change * rows.coefficient[entry]
        harm += _breach(rows, row, after) - _breach(rows, row, activity[row])
    return harm


@step
def _shift(rows: Rows, x: Floats, activity: Floats, column: int, change: float) -> None:
    x[column] += change
    for entry in range(rows.first[column], rows.first[column + 1]):
        activity[rows.row[entry]] += change * rows.coefficient[entry]


@step
def _allows(rows: Rows, x: Floats, column: int, change: float) -> bool:
    return bool(rows.lower[column] <= x[column] + change <= rows.upper[column])


@kernel
def violation(rows: Rows, x: Floats, activity: Floats) -> float:
    """The sum of all breaches. Fills in the rows' activities."""
    for row in range(len(activity)):
        activity[row] = 0.0
    for column in range(len(x)):
        for entry in range(rows.first[column], rows.first[column + 1] if x[column] else 0):
            activity[rows.row[entry]] += x[column] * rows.coefficient[entry]
    total = 0.0
    for row in range(len(activity)):
        total += _breach(rows, row, activity[row])
    return total


@kernel
def repair(rows: Rows, costs: Floats, x: Floats, activity: Floats, halt: Ints) -> None:
    """While a change lowers the breaches, make the one that costs least for what it mends."""
    for _ in range(4 * len(x) + 200):
        best, chosen, way = math.inf, -1, 0.0
        for move in range(2 * len(x)):
            column, change = move // 2, 1.0 - 2 * (move % 2)
            if _allows(rows, x, column, change):
                mends = -_harm(rows, activity, column, change)
                if mends > 1e-12 and costs[column] * change / mends < best:
                    best, chosen, way = costs[column] * change / mends, column, change
        if chosen < 0 or halt[0]:
            return
        while _allows(rows, x, chosen, 2 * way) and _harm(rows, activity, chosen, 2 * way) < (
            2 * _harm(rows, activity, chosen, way) * (1 - 1e-9)
        ):
            way *= 2
        _shift(rows, x, activity, chosen, way)


@kernel
def neighbours(
    rows: Rows,
    costs: Floats,
    x: Floats,
    activity: Floats,
    moves: Ints,
    room: float,
    greedy: bool,
    found: Ints,
) -> int:
    """List feasible pairs of unit moves that raise the cost by less than `room`.

    Move 2j raises variable j and 2j + 1 lowers it; -1 is no move. `moves` holds those to try,
    cheapest first. If `greedy`, each pair listed is cheaper than the one before.
    """
    size, pairs = 0, 0
    for place in range(len(moves)):
        one = moves[place]
        column, change = one // 2, 1.0 - 2 * (one % 2)
        cost = costs[column] * change
        if min(cost, 2 * cost) >= room or pairs > _MOST_PAIRS:
            break
        harm = _harm(rows, activity, column, change)
        _shift(rows, x, activity, column, change)
        for later in range(place, len(moves)):
            other = moves[later] if later > place else -1
            way = 1.0 - 2 * (other % 2) if other >= 0 else 0.0
            total = cost + costs[other // 2] * way
            if total >= room and other >= 0:
                break
            pairs += 1
            is_feasible = harm + _harm(rows, activity, max(other, 0) // 2, way) <= 1e-12
            if is_feasible and total < room and other // 2 != column and size < len(found):
                found[size, 0], found[size, 1] = one, other
                size += 1
                room = total if greedy else room
        _shift(rows, x, activity, column, -change)
    return size


def open_moves(rows: Rows, costs: Floats, x: Floats) -> Ints:
    """The unit moves that the bounds allow, cheapest first."""
    moves = np.flatnonzero(np.column_stack([x < rows.upper, x > rows.lower]))
    return moves[np.argsort(costs[moves // 2] * (1 - 2 * (moves % 2)), kind="stable")]
