"""Labels, and weeding out those that another makes needless.

A label is the end of a route, from a customer to the depot. Reached at time t <= LATEST, it adds
its two values and max(READY - t, 0) minutes of waiting, which are paid like driving.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import step

FIRST, SECOND, LATEST, READY = range(4)  # the columns of `Labels.values`
STOP, OPTION, NEXT = range(3)  # and of `Labels.links`: the first leg, and the label after it

_FEW = 96


class Labels(NamedTuple):
    """Each set has the labels of its states, and then its whole routes, whose stop is the depot."""

    values: Floats
    links: NDArray[np.int32]
    first: Ints  # the first label of each set, and one past the last
    order: NDArray[np.int32]  # two columns of working space
    routes: Ints  # the first whole route of each set


@step
def _dominates(values: Floats, one: int, other: int, per_min: Floats) -> bool:
    """Whether a label is as good as another at every time that the other allows.

    The difference in waiting is monotone in the time, so the earliest and the latest decide.
    """
    latest = values[other, LATEST]
    if values[one, LATEST] < latest:
        return False
    early = values[one, READY] - values[other, READY]
    late = max(values[one, READY] - latest, 0.0) - max(values[other, READY] - latest, 0.0)
    waits = max(early, late)
    return bool(
        values[one, FIRST] + per_min[0] * waits <= values[other, FIRST]
        and values[one, SECOND] + per_min[1] * waits <= values[other, SECOND]
    )


@step
def _copy(labels: Labels, source: int, target: int) -> None:
    for column in range(labels.values.shape[1]):
        labels.values[target, column] = labels.values[source, column]
    for column in range(3):
        labels.links[target, column] = labels.links[source, column]


@step
def _precedes(values: Floats, one: int, other: int) -> bool:
    if values[one, LATEST] != values[other, LATEST]:
        return bool(values[one, LATEST] > values[other, LATEST])
    if values[one, FIRST] != values[other, FIRST]:
        return bool(values[one, FIRST] < values[other, FIRST])
    return bool(values[one, SECOND] < values[other, SECOND])


@step
def _sort(labels: Labels, begin: int, size: int) -> int:
    """A merge sort, latest first. Returns the column of `order` that holds the result."""
    order, side, width = labels.order, 0, 1
    for place in range(size):
        order[place, 0] = begin + place
    while width < size:
        for low in range(0, size, 2 * width):
            middle, high = min(low + width, size), min(low + 2 * width, size)
            left, right = low, middle
            for place in range(low, high):
                if left == middle or (
                    right < high and _precedes(labels.values, order[right, side], order[left, side])
                ):
                    order[place, 1 - side], right = order[right, side], right + 1
                else:
                    order[place, 1 - side], left = order[left, side], left + 1
        side, width = 1 - side, 2 * width
    return side


@step
def weed(labels: Labels, begin: int, end: int, per_min: Floats) -> int:
    """Drop dominated labels from a range, using as much room again past it. Returns the new end.

    Taken latest first, a label need only be tested against one other: its neighbour on the
    staircase of those kept. Where waiting is paid that misses some, so a few are tested in pairs.
    """
    values, order = labels.values, labels.order
    side = _sort(labels, begin, end - begin)
    stairs, steps, kept = 1 - side, 0, end
    for place in range(end - begin):
        new, low, high = order[place, side], 0, steps
        while low < high:
            middle = (low + high) // 2
            is_left = values[order[middle, stairs], FIRST] <= values[new, FIRST]
            low, high = (middle + 1, high) if is_left else (low, middle)
        is_covered = low > 0 and values[order[low - 1, stairs], SECOND] <= values[new, SECOND]
        is_beaten = is_covered and _dominates(values, order[low - 1, stairs], new, per_min)
        if not is_beaten and per_min[0] + per_min[1] > 0.0:
            for old in range(max(end, kept - _FEW), kept):
                is_beaten |= _dominates(values, old, new, per_min)
        if is_beaten:
            continue
        _copy(labels, new, kept)
        kept += 1
        if not is_covered:
            while high < steps and values[order[high, stairs], SECOND] >= values[new, SECOND]:
                high += 1
            shift = 1 - (high - low)
            for k in range(steps - high if shift else 0):
                source = steps - 1 - k if shift > 0 else high + k
                order[source + shift, stairs] = order[source, stairs]
            order[low, stairs], steps = new, steps + shift
    for place in range(kept - end):
        _copy(labels, end + place, begin + place)
    return begin + kept - end
