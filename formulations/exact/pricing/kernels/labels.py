"""Labels of relaxed routes, which grow from the depot in either direction.

A backward label runs in negated time, so one step serves both directions. Service at its stop
starts no earlier than TIME, and by leaving later it can start as late as READY at no cost. LOAD is
what its customers want. A forward label does not know what it carries for the customers still to
come, so it holds the RATE that each such kg adds. A backward label knows, and has no rate.

A label does not choose its speeds. COST is that of the cheapest ones, and TIME that of the fastest.
The minutes between them are *spare*: they can be bought, at a few prices, when a window demands it.

Its first words of bits mark the customers that it remembers and may not visit again (the ng-routes
of Baldacci, Mingozzi and Roberti, 2011). The others mark the triples of which it has visited an odd
number of customers (the subset-row cuts with limited memory of Pecin and others, 2017).
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import step

# The columns of `Labels.values`, and what an arc adds to each. COST is net of all prices, and BARE
# of none. The limited resources follow from USED on, and the spare minutes from `Graph.spare`.
# KEY is the cost with a tariff on the time and the resources. Cheap labels tend to have used much
# of those, so the key tells far better than the cost which labels could beat or complete another.
KEY, COST, TIME, READY, RATE, LOAD, BARE, USED = range(8)
STOP, ARC, BEFORE, NEXT = range(4)  # of `Labels.links`
BEGIN, END, OLDER = range(3)  # of `Labels.runs`
SIZE, RUNS, WORK, FRESH, FREED = range(5)  # the slots of `Labels.tally`
HASTY, QUICK, EXACT = range(3)  # how much a label must match in another to replace it
STEPS = 64


class Graph(NamedTuple):
    first: Ints  # the first arc out of each stop, and one past the last
    head: Ints
    arcs: Floats
    opens: Floats
    closes: Floats
    demand_kg: Floats
    room: Floats  # [stop, resource]: the most that may be used on arrival
    spare: int
    minute_prices: Floats  # rising
    tariffs: Floats  # for each column up to the spare minutes; none below 0
    last_opening: float
    start_time: float
    start_ready: float
    per_min: float  # of waiting
    most_kg: float
    is_forward: bool
    has_rates: bool
    has_load_limit: bool  # whether the first resource is the load
    pace: int  # the column that orders the labels, and parts the two directions
    origin: float  # its least value
    steps_a_unit: float
    remembered: Ints  # [stop, word]
    members: Ints  # [stop, word]: the triples that hold it
    memory: Ints  # [from, to, word]: the triples that a label on this arc does not forget
    penalty: Floats  # of each triple


class Labels(NamedTuple):
    """A stop's labels lie in runs, each by rising key. Later runs have later steps of the pace."""

    values: Floats
    bits: Ints
    links: NDArray[np.int32]
    runs: NDArray[np.int32]
    least: Floats  # the key in a run and in all older ones
    newest: Ints  # [step, stop]: its last run up to that step
    tally: Ints


@step
def set_out(graph: Graph, labels: Labels) -> None:
    """Write label 0, at the depot."""
    for column in range(labels.values.shape[1]):
        labels.values[0, column] = 0.0
    for word in range(labels.bits.shape[1]):
        labels.bits[0, word] = 0
    labels.values[0, TIME], labels.values[0, READY] = graph.start_time, graph.start_ready
    labels.values[0, KEY] = graph.tariffs[TIME] * graph.start_time if graph.tariffs[TIME] else 0.0
    labels.links[0, STOP], labels.links[0, ARC], labels.links[0, BEFORE] = 0, -1, 0


@step
def sum_of_bits(amounts: Floats, word: int, bits: int) -> float:
    total = 0.0
    while bits:
        total += amounts[64 * word + trailing_zeros(bits)]
        bits &= bits - 1
    return total


@step
def place_after(graph: Graph, labels: Labels, label: int, arc: int) -> float:
    """The pace at the arc's head, in steps; -1 if the label cannot get there."""
    old, leg, head = labels.values[label], graph.arcs[arc], graph.head[arc]
    time = old[TIME] + leg[TIME]
    if time > graph.closes[head] + 1e-9 or labels.bits[label, head >> 6] >> (head & 63) & 1:
        return -1.0
    for column in range(USED, graph.spare):
        if old[column] + leg[column] > graph.room[head, column - USED]:
            return -1.0
    pace = max(time, graph.opens[head]) if graph.pace == TIME else old[graph.pace] + leg[graph.pace]
    return float(max((pace - graph.origin) * graph.steps_a_unit, 0.0))


@step
def _keep_window(graph: Graph, new: Floats, arrival: float, opens: float, closes: float) -> float:
    """Drop the dearest spare minutes, which would be spent waiting, and buy the cheapest that the
    close demands. Returns their cost."""
    new[TIME] = slowest = max(arrival, opens)
    useless, cost = opens - arrival if arrival < opens else 0.0, 0.0
    for column in range(len(new) - 1, graph.spare - 1, -1):
        dropped = min(new[column], useless)
        new[column], useless = new[column] - dropped, useless - dropped
        slowest += new[column]
    for column in range(graph.spare, len(new) if slowest > closes else 0):
        bought = min(new[column], slowest - closes)
        new[column], slowest = new[column] - bought, slowest - bought
        cost += graph.minute_prices[column - graph.spare] * bought
    return cost


@step
def extend(graph: Graph, labels: Labels, label: int, arc: int, place: int) -> None:
    """Write the label that follows another along an arc."""
    old, new, leg, head = (
        labels.values[label],
        labels.values[place],
        graph.arcs[arc],
        graph.head[arc],
    )
    opens, ready = graph.opens[head], old[READY] + leg[READY]
    for column in range(USED, len(old)):
        new[column] = old[column] + leg[column]
    new[READY] = min(max(ready, opens), graph.closes[head])
    new[LOAD] = old[LOAD] + graph.demand_kg[head]
    new[RATE] = old[RATE] + leg[RATE] if graph.is_forward else 0.0
    carrying = new[RATE] * graph.demand_kg[head] if graph.is_forward else leg[RATE] * old[LOAD]
    paid = carrying + graph.per_min * max(opens - ready, 0.0)
    paid += _keep_window(graph, new, old[TIME] + leg[TIME], opens, graph.closes[head])
    new[COST], new[BARE] = old[COST] + leg[COST] + paid, old[BARE] + leg[BARE] + paid
    words, stop = graph.remembered.shape[1], labels.links[label, STOP]
    for word in range(words):
        labels.bits[place, word] = labels.bits[label, word] & graph.remembered[head, word]
    labels.bits[place, head >> 6] |= 1 << (head & 63)
    for word in range(graph.members.shape[1]):
        odd = labels.bits[label, words + word] & graph.memory[stop, head, word]
        new[COST] += sum_of_bits(graph.penalty, word, odd & graph.members[head, word])
        labels.bits[place, words + word] = odd ^ graph.members[head, word]
    new[KEY] = new[COST] + (graph.tariffs[TIME] * new[TIME] if graph.tariffs[TIME] else 0.0)
    for column in range(USED, graph.spare):
        new[KEY] += graph.tariffs[column] * new[column]
    labels.links[place, STOP], labels.links[place, ARC] = head, arc
    labels.links[place, BEFORE] = label


@step
def handicap(graph: Graph, a: Floats, b: Floats) -> float:
    """The most that a label may yet pay for waiting and haste, beyond one that is no earlier."""
    worst = paid = 0.0
    later = a[TIME] - b[TIME] if b[TIME] > -math.inf else -math.inf
    for column in range(graph.spare, len(a)):
        later += a[column] - b[column]
    for column in range(graph.spare, len(a)):
        price, more = graph.minute_prices[column - graph.spare], a[column] - b[column]
        worst = max(worst, paid + price * later) if later > -math.inf else worst
        paid, later = paid + price * more, later - more
    return float(worst + graph.per_min * max(min(b[READY], graph.last_opening) - a[READY], 0.0))


@step
def dominates(graph: Graph, labels: Labels, one: int, other: int, care: int, burden: float) -> bool:
    """Whether a label can follow any continuation of another at the same stop, at no more cost,
    even with a burden added."""
    a, b = labels.values[one], labels.values[other]
    if care == HASTY:
        return bool(a[graph.pace] <= b[graph.pace] and a[KEY] <= b[KEY])
    words = graph.remembered.shape[1]
    for word in range(words if care == EXACT else 0):
        if labels.bits[one, word] & ~labels.bits[other, word]:
            return False
    if a[TIME] > b[TIME] or a[COST] > b[COST]:
        return False
    for column in range(USED, graph.spare):
        if a[column] > b[column]:
            return False
    lead = b[COST] - a[COST] - burden - handicap(graph, a, b)
    if graph.has_rates:
        if graph.is_forward:
            to_come = graph.most_kg - (b[USED] if graph.has_load_limit else 0.0)
            lead -= max(a[RATE] - b[RATE], 0.0) * to_come
        elif a[LOAD] > b[LOAD] + 1e-9:
            return False
    if care == QUICK or lead < 0.0:
        return bool(lead >= 0.0)
    for word in range(graph.members.shape[1]):
        odd = labels.bits[one, words + word] & ~labels.bits[other, words + word]
        while odd:
            lead -= graph.penalty[64 * word + trailing_zeros(odd)]
            if lead < 0.0:
                return False
            odd &= odd - 1
    return True


@step
def _meeting(
    graph: Graph, labels: Labels, label: int, arc: int, others: Labels, other: int
) -> float:
    """What a label and one from the other direction add to each other's cost."""
    a, b, leg = labels.values[label], others.values[other], graph.arcs[arc]
    if a[TIME] + leg[TIME] + b[TIME] > 1e-9:
        return math.inf
    for column in range(USED, graph.spare):
        if a[column] + leg[column] + b[column] > graph.room[0, column - USED]:
            return math.inf
    words, stop, head = graph.remembered.shape[1], labels.links[label, STOP], graph.head[arc]
    for word in range(words):
        if labels.bits[label, word] & others.bits[other, word]:
            return math.inf
    cost = (a[RATE] + leg[RATE]) * b[LOAD] if graph.is_forward else b[RATE] * a[LOAD]
    cost += graph.per_min * max(-(a[READY] + leg[READY] + b[READY]), 0.0)
    late = a[TIME] + leg[TIME] + b[TIME]
    for column in range(graph.spare, len(a)):
        late += a[column] + leg[column] + b[column]
    for column in range(graph.spare, len(a) if late > 0.0 else 0):
        bought = min(a[column] + leg[column] + b[column], late)
        cost, late = cost + graph.minute_prices[column - graph.spare] * bought, late - bought
    for word in range(graph.members.shape[1]):
        odd = labels.bits[label, words + word] & others.bits[other, words + word]
        cost += sum_of_bits(graph.penalty, word, odd & graph.memory[stop, head, word])
    return float(cost)


@step
def join(
    graph: Graph,
    labels: Labels,
    label: int,
    arc: int,
    place: float,
    others: Labels,
    limit: float,
    takes_any: bool,
) -> tuple[float, int]:
    """The cheapest route within a limit that a label and an arc make with one from the other side.

    Returns its cost and that other label, or -1. `place` is the pace at the arc's head.
    """
    a, leg = labels.values[label], graph.arcs[arc]
    own = leg[COST] + (0.0 if graph.is_forward else leg[RATE] * a[LOAD])
    key, own = own + a[KEY] + graph.tariffs[TIME] * (leg[TIME] - 2e-9) - 1e-12, own + a[COST]
    for column in range(USED, graph.spare):
        key += graph.tariffs[column] * (leg[column] - graph.room[0, column - USED])
    run, best = others.newest[min(max(int(STEPS - place + 1e-6), 0), STEPS), graph.head[arc]], -1
    while run >= 0 and key + others.least[run] <= limit:
        for other in range(others.runs[run, BEGIN], others.runs[run, END]):
            if key + others.values[other, KEY] > limit:
                break
            labels.tally[WORK] += 1
            cost = own + others.values[other, COST]
            if cost > limit:
                continue
            cost += _meeting(graph, labels, label, arc, others, other)
            if cost <= limit:
                limit, best = cost, other
                if takes_any:
                    return limit, best
        run = others.runs[run, OLDER]
    return limit, best
