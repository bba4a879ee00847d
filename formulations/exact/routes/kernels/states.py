"""The states that some feasible route can end with, and cheap bounds over them.

The bounds give each leg its cheapest option and ignore waiting and tanks.
They are exact in the load.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.network.arrays import Network
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step


class States(NamedTuple):
    """Sets by rising size, the empty one first. The states of a set lie side by side."""

    mask: Ints  # of each set; bit i is the stop at place i
    load_kg: Floats
    first: Ints  # the first state of each set, and one past the last
    head: NDArray[np.uint8]  # of each state
    rest: NDArray[np.int32]  # the set without the head
    latest_min: Floats  # the last start at the head that any order of the rest allows


@step
def _allows(network: Network, states: States, start: int, state: int) -> bool:
    """Whether a stop can come right before a state."""
    arrival = network.earliest_min[start] + network.fastest_min[start, states.head[state]]
    return bool(arrival < math.inf and arrival <= states.latest_min[state])


@kernel
def grow(
    network: Network,
    layer: States,
    masks: Ints,
    heads: NDArray[np.uint8],
    rests: NDArray[np.int32],
    latest: Floats,
    halt: Ints,
) -> int:
    """Put each customer before each set. Returns the number of states, or -1 if too many."""
    size = 0
    for group in range(len(layer.mask)):
        if halt[0]:
            break
        for stop in range(1, len(network.demand_kg)):
            heavy = layer.load_kg[group] + network.demand_kg[stop] > network.capacity_kg
            if heavy or layer.mask[group] >> stop & 1:
                continue
            best = -math.inf
            for state in range(layer.first[group], layer.first[group + 1]):
                if _allows(network, layer, stop, state):
                    best = max(
                        best, layer.latest_min[state] - network.fastest_min[stop, layer.head[state]]
                    )
            best = min(best, network.latest_min[stop])
            if best >= network.earliest_min[stop] - 1e-9:
                if size == len(masks):
                    return -1
                masks[size], heads[size] = layer.mask[group] | 1 << stop, stop
                rests[size], latest[size] = group, best
                size += 1
    return size


@kernel
def cheapest_routes(
    network: Network,
    states: States,
    base: Floats,
    per_kg: Floats,
    behind: Floats,
    costs: Floats,
    halt: Ints,
) -> None:
    """Bound the cost of a route through each set, and in `behind` from each state home."""
    behind[0], costs[0] = 0.0, math.inf
    for group in range(1, len(states.mask)):
        if halt[0]:
            return
        cost = math.inf
        for state in range(states.first[group], states.first[group + 1]):
            stop, rest, best = states.head[state], states.rest[state], math.inf
            load = states.load_kg[rest]
            for after in range(states.first[rest], states.first[rest + 1]):
                end = states.head[after]
                value = behind[after] + base[stop, end] + per_kg[stop, end] * load
                if value < best and _allows(network, states, stop, after):
                    best = value
            behind[state] = best
            if _allows(network, states, 0, state):
                cost = min(cost, best + base[0, stop] + per_kg[0, stop] * states.load_kg[group])
        costs[group] = cost


@step
def _arrive(
    network: Network, times: Floats, stop: int, end: int, first: float, last: float
) -> None:
    """Widen the times at which service can start at the end of a leg."""
    options = network.options[stop, end]
    if options:
        opens, minutes = network.earliest_min[end], network.minutes[stop, end]
        times[0] = min(times[0], max(first + minutes[0] - 1e-9, opens))
        times[1] = max(
            times[1], min(max(last + minutes[options - 1] + 1e-9, opens), network.latest_min[end])
        )


@kernel
def cheapest_starts(
    network: Network,
    states: States,
    base: Floats,
    per_kg: Floats,
    behind: Floats,
    allowance: Floats,
    ahead: Floats,
    times: Floats,
    halt: Ints,
) -> None:
    """Bound, for each state, the cost of getting there from the depot less the route's allowance.

    It stays infinite where the bounds show that no route through the state is within its allowance.
    `times` gets the first and the last minute at which such a route can get there.
    """
    for state in range(len(ahead)):
        ahead[state], times[state, 0], times[state, 1] = math.inf, math.inf, -math.inf
    for group in range(len(states.mask) - 1, 0, -1):
        if halt[0]:
            return
        for state in range(states.first[group], states.first[group + 1]):
            stop, best = states.head[state], ahead[state]
            if allowance[group] > -math.inf and _allows(network, states, 0, state):
                leg = base[0, stop] + per_kg[0, stop] * states.load_kg[group]
                best = min(best, leg - allowance[group])
                opens = network.earliest_min[0]
                _arrive(network, times[state], 0, stop, opens, opens)
            if not best + behind[state] <= 0.0:
                ahead[state] = math.inf
                continue
            ahead[state], rest = best, states.rest[state]
            first, last = times[state, 0], times[state, 1]
            for after in range(states.first[rest], states.first[rest + 1]):
                if _allows(network, states, stop, after):
                    end = states.head[after]
                    leg = base[stop, end] + per_kg[stop, end] * states.load_kg[rest]
                    if best + leg + behind[after] <= 1e-12:
                        ahead[after] = min(ahead[after], best + leg)
                        _arrive(network, times[after], stop, end, first, last)


@kernel
def sum_over_members(masks: Ints, tables: Floats, sums: Floats) -> None:
    """Add up the stops' values over each set. `tables` holds the sums for each byte of a mask."""
    for place in range(len(masks)):
        total = 0.0
        for byte in range(len(tables)):
            total += tables[byte, masks[place] >> 8 * byte & 255]
        sums[place] = total
