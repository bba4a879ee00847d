"""Growing all labels of one direction, step by step of the pace, and joining the two directions.

The steps are the buckets of Sadykov, Uchoa and Pessoa (2021).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.exact.pricing.kernels.labels import (
    BARE,
    BEGIN,
    COST,
    END,
    FREED,
    FRESH,
    KEY,
    OLDER,
    RUNS,
    SIZE,
    STEPS,
    STOP,
    TIME,
    WORK,
    Graph,
    Labels,
    dominates,
    extend,
    join,
    place_after,
    set_out,
)
from pareto.arrays import Flags, Floats, Ints
from pareto.runtime.compiling import kernel, step

_LABEL, _ARC, _NEXT = range(3)  # the columns of `Queue.entries`


class Effort(NamedTuple):
    care: int
    most_a_run: int  # labels; 0 for no limit
    most_work: float  # comparisons of labels


class Queue(NamedTuple):
    """The labels still to be made, each as an older label and an arc."""

    entries: NDArray[np.int32]
    first: Ints  # [step, stop]
    order: NDArray[np.int32]  # working space
    recent: Ints  # the labels that have last beaten another


@step
def enqueue(queue: Queue, tally: Ints, label: int, arc: int, turn: int, stop: int) -> bool:
    entry = tally[FREED]
    if entry >= 0:
        tally[FREED] = queue.entries[entry, _NEXT]
    elif tally[FRESH] == len(queue.entries):
        return False
    else:
        entry, tally[FRESH] = tally[FRESH], tally[FRESH] + 1
    queue.entries[entry, _LABEL], queue.entries[entry, _ARC] = label, arc
    queue.entries[entry, _NEXT], queue.first[turn, stop] = queue.first[turn, stop], entry
    return True


@step
def dequeue(queue: Queue, tally: Ints, turn: int, stop: int) -> tuple[int, int]:
    entry = queue.first[turn, stop]
    queue.first[turn, stop] = queue.entries[entry, _NEXT]
    queue.entries[entry, _NEXT], tally[FREED] = tally[FREED], entry
    return int(queue.entries[entry, _LABEL]), int(queue.entries[entry, _ARC])


@step
def _is_beaten(graph: Graph, labels: Labels, recent: Ints, run: int, new: int, care: int) -> bool:
    """By a label of this run or an older one. Those that have won most recently are tried first."""
    winner, place = -1, 0
    while place < len(recent) - 1 and recent[place] >= 0:
        if dominates(graph, labels, recent[place], new, care, 0.0):
            winner = recent[place]
            break
        place += 1
    key, work = labels.values[new, KEY], place + 1
    while winner < 0 and run >= 0 and labels.least[run] <= key:
        for old in range(labels.runs[run, BEGIN], labels.runs[run, END]):
            if labels.values[old, KEY] > key:
                break
            work += 1
            if dominates(graph, labels, old, new, care, 0.0):
                winner = old
                break
        run = labels.runs[run, OLDER]
    labels.tally[WORK] += work
    if winner >= 0:
        for later in range(place, 0, -1):
            recent[later] = recent[later - 1]
        recent[0] = winner
    return winner >= 0


@step
def _sort(values: Floats, order: NDArray[np.int32], size: int) -> None:
    """A Shell sort of some labels by their key."""
    gap = 1
    while gap < size // 5:
        gap = 9 * gap // 4 + 2
    while gap:
        for place in range(gap, size):
            label = order[place]
            while place >= gap and values[order[place - gap], KEY] > values[label, KEY]:
                order[place], place = order[place - gap], place - gap
            order[place] = label
        gap = max((gap - 1) * 4 // 9, 1) if gap > 1 else 0


@step
def _copy(labels: Labels, source: int, target: int) -> None:
    for column in range(labels.values.shape[1]):
        labels.values[target, column] = labels.values[source, column]
    for word in range(labels.bits.shape[1]):
        labels.bits[target, word] = labels.bits[source, word]
    for column in range(3):
        labels.links[target, column] = labels.links[source, column]


@step
def _add_run(labels: Labels, turn: int, stop: int, end: int) -> None:
    run, older, begin = labels.tally[RUNS], labels.newest[turn, stop], labels.tally[SIZE]
    labels.runs[run, BEGIN], labels.runs[run, END], labels.runs[run, OLDER] = begin, end, older
    labels.least[run] = min(
        labels.values[begin, KEY], labels.least[older] if older >= 0 else math.inf
    )
    labels.newest[turn, stop], labels.tally[RUNS], labels.tally[SIZE] = run, run + 1, end


@step
def _settle(
    graph: Graph, labels: Labels, queue: Queue, turn: int, stop: int, effort: Effort
) -> bool:
    """Make the labels that wait at a stop, and keep the best as a run, if there is room."""
    tally, begin, count = labels.tally, labels.tally[SIZE], 0
    care, most_work = effort.care, effort.most_work
    for place in range(len(queue.recent)):
        queue.recent[place] = -1
    while queue.first[turn, stop] >= 0:
        new = begin + count
        if new + count + 2 >= len(labels.values) or tally[WORK] > most_work:
            return False
        label, arc = dequeue(queue, tally, turn, stop)
        extend(graph, labels, label, arc, new)
        if not _is_beaten(graph, labels, queue.recent, labels.newest[turn, stop], new, care):
            queue.order[count], count = new, count + 1
    _sort(labels.values, queue.order, count)
    spare = kept = begin + count
    for place in range(count):
        old = spare
        while old < kept and not dominates(graph, labels, old, queue.order[place], care, 0.0):
            old += 1
        tally[WORK] += old - spare
        if tally[WORK] > most_work:
            return False
        if old == kept:
            _copy(labels, queue.order[place], kept)
            kept += 1
            if kept - spare == effort.most_a_run:
                break
    for place in range(kept - spare):
        _copy(labels, spare + place, begin + place)
    if count:
        _add_run(labels, turn, stop, begin + kept - spare)
    return True


@kernel
def grow(
    graph: Graph,
    labels: Labels,
    queue: Queue,
    effort: Effort,
    middle: float,
    others: Labels,
    gap: float,
    used: Flags,
    halt: Ints,
) -> bool:
    """Make all labels up to the step `middle`. Returns False if room, work or time runs out.

    With a finite `gap`, go on beyond it with the labels that `others` complete to a route within
    the gap, and mark the arcs on which they do in `used`.
    """
    tally, stops = labels.tally, len(graph.opens)
    tally[SIZE] = tally[RUNS] = tally[WORK] = tally[FRESH] = 0
    tally[FREED] = -1
    for stop in range(stops):
        labels.newest[0, stop] = -1
        for turn in range(STEPS + 1):
            queue.first[turn, stop] = -1
    set_out(graph, labels)
    _add_run(labels, 0, 0, 1)
    label = turn = stop = idle = 0
    while turn <= STEPS:
        while label < tally[SIZE]:
            at = labels.links[label, STOP]
            for arc in range(graph.first[at], graph.first[at + 1]):
                is_open = graph.arcs[arc, COST] < math.inf
                place = place_after(graph, labels, label, arc) if is_open else -1.0
                if place < 0.0 or (place > middle and gap == math.inf):
                    continue
                if place > middle:
                    if join(graph, labels, label, arc, place, others, gap, True)[1] < 0:
                        continue
                    used[arc] = True
                head, later = graph.head[arc], min(max(int(place), turn), STEPS)
                if head and not enqueue(queue, tally, label, arc, later, head):
                    return False
            label += 1
        stop = stop + 1 if stop + 1 < stops else 0
        if queue.first[turn, stop] >= 0:
            idle = 0
            if halt[0] or not _settle(graph, labels, queue, turn, stop, effort):
                return False
        elif idle < stops:
            idle += 1
        else:
            turn, idle = turn + 1, 0
            for each in range(stops if turn <= STEPS else 0):
                labels.newest[turn, each] = labels.newest[turn - 1, each]
    return True


@kernel
def join_halves(
    graph: Graph,
    labels: Labels,
    others: Labels,
    middle: float,
    costs: Floats,
    meetings: NDArray[np.int32],
    halt: Ints,
) -> None:
    """For each label, the cheapest route that crosses the middle or ends on its next arc.

    Only a cost below 0, and at least a share of the lowest so far, is written. The rest are 0.
    """
    lowest = 0.0
    for label in range(labels.tally[SIZE]):
        if halt[0]:
            return
        at, limit, costs[label] = labels.links[label, STOP], 0.2 * lowest, 0.0
        for arc in range(graph.first[at], graph.first[at + 1]):
            is_open = graph.arcs[arc, COST] < math.inf
            place = place_after(graph, labels, label, arc) if is_open else -1.0
            if place > middle or (place >= 0.0 and not graph.head[arc]):
                limit, other = join(graph, labels, label, arc, place, others, limit, False)
                if other >= 0:
                    costs[label], meetings[label, 0], meetings[label, 1] = limit, arc, other
        lowest = min(lowest, costs[label])


@kernel
def drive(graph: Graph, labels: Labels, paths: Ints, costs: Floats) -> None:
    """The bare cost of each row of arcs, which -1 pads. Infinite if it misses a window."""
    for row in range(len(paths)):
        set_out(graph, labels)
        label, is_late = 0, False
        for arc in paths[row]:
            if arc >= 0:
                extend(graph, labels, label, arc, 1 - label)
                label = 1 - label
                is_late |= labels.values[label, TIME] > graph.closes[graph.head[arc]] + 1e-7
        costs[row] = math.inf if is_late else labels.values[label, BARE]
