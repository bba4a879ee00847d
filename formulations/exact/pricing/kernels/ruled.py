"""Pricing under a vehicle's own rules, forwards, by the step that all labels share.

Each label has two rows with one number. That in `Labels` holds the prices, the loads and what it
remembers. That in the `Walk` holds its clock, its tanks and its duties. Relaxed backward labels
tell which arcs could still lead to a bargain.
"""

import math
from typing import NamedTuple

from formulations.exact.pricing.kernels.growing import Effort, Queue, dequeue, enqueue
from formulations.exact.pricing.kernels.labels import (
    BARE,
    COST,
    FREED,
    FRESH,
    KEY,
    NEXT,
    READY,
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
from formulations.exact.routes.kernels import forward_labels as walks
from formulations.exact.routes.kernels import forward_steps as steps
from formulations.network.arrays import Kind
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

DETOURS = 2000  # rows at the end of the walk, for the stations after one label
_NEVER = 1e15  # a READY that leaves all waiting to the walk


class Driver(NamedTuple):
    vehicle: Kind
    walk: walks.Walk
    weights: Floats
    carriage: Floats  # the part of an arc's bare cost that is for carrying its head's goods
    last_opening: float
    room: Floats  # for each stop: what the way there may cost beyond its arc; below 0 if closed
    arc_to: Ints
    newest: Ints  # each stop's last label; the others follow through NEXT
    ends: Floats  # [label]: the net and the bare cost of its best way home, if that is a bargain


@step
def _cost(driver: Driver, label: int) -> float:
    values = driver.walk.values
    return float(driver.weights[0] * values[label, 0] + driver.weights[1] * values[label, 1])


@step
def _burden(driver: Driver, one: int, other: int) -> float:
    """The most that following another label's continuation may cost a label more."""
    stops = len(driver.newest)
    first, second = walks.margins(
        driver.vehicle, driver.walk, one, other, stops, driver.last_opening
    )
    if first == math.inf:
        return math.inf
    margin = driver.weights[0] * first + driver.weights[1] * second
    return float(max(margin - _cost(driver, one) + _cost(driver, other) - 1e-14, 0.0))


@step
def _beats(graph: Graph, labels: Labels, driver: Driver, one: int, other: int, care: int) -> bool:
    if not dominates(graph, labels, one, other, care, 0.0):
        return False
    burden = _burden(driver, one, other)
    return burden == 0.0 or dominates(graph, labels, one, other, care, burden)


@step
def _admit(graph: Graph, labels: Labels, driver: Driver, new: int, care: int) -> bool:
    """Let a label join those at its stop. One that it beats gets an infinite cost."""
    stop, previous = labels.links[new, STOP], -1
    old = driver.newest[stop]
    while old >= 0:
        labels.tally[WORK] += 2
        is_older_cheaper = labels.values[old, COST] <= labels.values[new, COST]
        one, other = (old, new) if is_older_cheaper else (new, old)
        if not _beats(graph, labels, driver, one, other, care):
            previous = old
        elif is_older_cheaper:
            return False
        else:
            labels.values[old, COST] = math.inf
            if previous < 0:
                driver.newest[stop] = labels.links[old, NEXT]
            else:
                labels.links[previous, NEXT] = labels.links[old, NEXT]
        old = labels.links[old, NEXT]
    labels.links[new, NEXT], driver.newest[stop] = driver.newest[stop], new
    return True


@step
def _open_arcs(
    graph: Graph, labels: Labels, driver: Driver, label: int, others: Labels, only: Ints
) -> float:
    """Set `room` and `arc_to`. Returns the last minute at which any open stop can be reached."""
    at, latest = labels.links[label, STOP], -math.inf
    for stop in range(len(driver.room)):
        driver.room[stop] = -1.0
    for arc in range(graph.first[at], graph.first[at + 1]):
        head = graph.head[arc]
        is_open = only[at] == head if len(only) else graph.arcs[arc, COST] < math.inf
        place = place_after(graph, labels, label, arc) if is_open else -1.0
        if place < 0.0:
            continue
        best, other = (
            (-math.inf, 0)
            if len(only)
            else join(graph, labels, label, arc, place, others, 0.0, False)
        )
        if other >= 0:
            driver.room[head], driver.arc_to[head] = -best, arc
            latest = max(latest, driver.vehicle.network.latest_min[head])
    return latest


@step
def _arrive(
    graph: Graph,
    labels: Labels,
    queue: Queue,
    driver: Driver,
    label: int,
    stop: int,
    turn: int,
    care: int,
) -> bool:
    """Make a label of the walk's row past the end. Returns False if there is no room."""
    new, arc = labels.tally[SIZE], driver.arc_to[stop]
    beyond = (
        _cost(driver, new) - _cost(driver, label) + driver.carriage[stop] - graph.arcs[arc, BARE]
    )
    if beyond > driver.room[stop]:
        return True
    place = place_after(graph, labels, label, arc)
    extend(graph, labels, label, arc, new)
    values = labels.values[new]
    values[COST], values[BARE] = values[COST] + beyond, values[BARE] + beyond
    values[KEY], values[READY] = values[COST], _NEVER
    # A graph that heeds no time closes every stop at 0, and its labels must stay there.
    values[TIME] = max(values[TIME], min(driver.walk.values[new, walks.TIME], graph.closes[stop]))
    if not stop:
        if values[COST] < driver.ends[label, 0]:
            driver.ends[label, 0], driver.ends[label, 1] = values[COST], values[BARE]
    elif _admit(graph, labels, driver, new, care):
        labels.tally[SIZE], driver.ends[new, 0] = new + 1, math.inf
        later = min(max(int(place), turn), STEPS)
        return new + 2 < len(driver.ends) and enqueue(queue, labels.tally, new, 0, later, 0)
    return True


@step
def _is_needless(driver: Driver, first: int, new: int) -> bool:
    """Whether a label at a station is no better than another one there, on the same detours."""
    links = driver.walk.links
    for old in range(first, new):
        is_beside = links[old, walks.SITE] == links[new, walks.SITE]
        if is_beside and _cost(driver, old) + _burden(driver, old, new) <= _cost(driver, new):
            return True
    return False


@step
def _go_on(
    graph: Graph,
    labels: Labels,
    queue: Queue,
    driver: Driver,
    label: int,
    latest: float,
    turn: int,
    care: int,
) -> bool:
    """Drive on to each open stop, directly and by way of stations."""
    vehicle, walk, stops = driver.vehicle, driver.walk, len(driver.room)
    first = end = len(walk.values) - DETOURS
    for place in range(-1, DETOURS):
        source = label if place < 0 else first + place
        if source == end:
            return True
        start = walk.links[source, walks.SITE]
        may_refill = walk.links[source, walks.IN_A_ROW] < vehicle.supply.in_a_row
        for site in range(stops + vehicle.supply.stations * may_refill):
            if site < stops and driver.room[site] < 0.0:
                continue
            given = steps.choices(vehicle, walk, source, site, not label)
            due = vehicle.network.latest_min[site if site < stops else 0]
            for chosen in range(given + 1):
                for option in range(0 if chosen & ~given else vehicle.network.options[start, site]):
                    walk.tally[walks.SIZE] = labels.tally[SIZE] if site < stops else end
                    labels.tally[WORK] += 3
                    if not steps.advance(vehicle, walk, source, site, option, chosen, 0.0, due):
                        continue
                    if site < stops:
                        if not _arrive(graph, labels, queue, driver, label, site, turn, care):
                            return False
                    elif walk.values[end, walks.TIME] <= latest and not _is_needless(
                        driver, first, end
                    ):
                        end += 1
                        if end == len(walk.values):
                            return False
    return False


@kernel
def search(
    graph: Graph,
    labels: Labels,
    queue: Queue,
    driver: Driver,
    effort: Effort,
    others: Labels,
    only: Ints,
    halt: Ints,
) -> bool:
    """Write `driver.ends`. Returns False if room, work or time runs out.

    If `only` is not empty, it gives each stop's successor, and that one route is driven.
    """
    tally = labels.tally
    tally[WORK] = tally[FRESH] = driver.walk.tally[walks.SIZE] = 0
    tally[SIZE], tally[FREED] = 1, -1
    for stop in range(len(driver.newest)):
        driver.newest[stop] = -1
    for turn in range(STEPS + 1):
        queue.first[turn, 0] = -1
    set_out(graph, labels)
    labels.values[0, READY], driver.ends[0, 0] = _NEVER, math.inf
    steps.set_out(driver.vehicle, driver.walk)
    if driver.vehicle.duties.is_tracked and not steps.load_up(
        driver.vehicle, driver.walk, 0, 0.0, 0.0, 0
    ):
        return True
    enqueue(queue, tally, 0, 0, 0, 0)
    for turn in range(STEPS + 1):
        while queue.first[turn, 0] >= 0:
            label = dequeue(queue, tally, turn, 0)[0]
            if halt[0] or tally[WORK] > effort.most_work:
                return False
            if labels.values[label, COST] < math.inf:
                latest = _open_arcs(graph, labels, driver, label, others, only)
                is_stuck = latest == -math.inf
                if not (
                    is_stuck
                    or _go_on(graph, labels, queue, driver, label, latest, turn, effort.care)
                ):
                    return False
    return True
