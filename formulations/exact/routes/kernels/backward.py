"""Labelling: every non-dominated route whose weighted cost is within its set's allowance."""

import math

from formulations.exact.routes.kernels.backward_labels import (
    FIRST,
    LATEST,
    NEXT,
    OPTION,
    READY,
    SECOND,
    STOP,
    Labels,
    weed,
)
from formulations.exact.routes.kernels.states import States
from formulations.network.arrays import Network
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step


@step
def _extend(
    network: Network,
    labels: Labels,
    stop: int,
    low: int,
    high: int,
    load: float,
    weights: Floats,
    room: float,
    first: float,
    last: float,
    size: int,
    halt: Ints,
) -> int:
    """Put a stop before the labels from `low` to `high`. Returns the new size, or -1 if full.

    Service there starts between the minutes `first` and `last`.
    """
    values, per_min, begin = labels.values, network.per_min, size
    opens = network.earliest_min[stop]
    for after in range(low, high):
        if halt[0]:
            break
        end = labels.links[after, STOP]
        for option in range(network.options[stop, end]):
            minutes = network.minutes[stop, end, option]
            latest = min(values[after, LATEST] - minutes, last)
            if latest < first - 1e-9:
                break
            if 2 * size - begin + 2 >= len(values):
                return -1
            ready = max(values[after, READY] - minutes, opens)
            latest = latest if stop else opens  # vehicles leave when the depot opens
            # Waiting that even the latest start cannot avoid is paid here and now.
            waits, cost = max(ready - latest, 0.0), 0.0
            for k in range(2):
                leg = (
                    network.base[stop, end, option, k] + network.per_kg[stop, end, option, k] * load
                )
                values[size, k] = values[after, k] + leg + per_min[k] * waits
                cost += weights[k] * values[size, k]
            if cost <= room:
                values[size, LATEST], values[size, READY] = latest, ready - waits
                labels.links[size, STOP], labels.links[size, OPTION] = stop, option
                labels.links[size, NEXT] = after
                size += 1
    return weed(labels, begin, size, per_min)


@kernel
def label(
    network: Network,
    states: States,
    labels: Labels,
    weights: Floats,
    ahead: Floats,
    times: Floats,
    allowance: Floats,
    halt: Ints,
) -> int:
    """Returns the number of labels, or -1 if they do not fit."""
    labels.values[0, FIRST] = labels.values[0, SECOND] = 0.0
    labels.values[0, LATEST], labels.values[0, READY] = network.latest_min[0], -math.inf
    labels.links[0, STOP], labels.links[0, NEXT] = 0, -1
    labels.first[0], labels.routes[0], size = 0, 1, 1
    for group in range(1, len(states.mask)):
        labels.first[group] = size
        for state in range(states.first[group], states.first[group + 1] + 1):
            if state < states.first[group + 1]:
                stop, rest, room = int(states.head[state]), int(states.rest[state]), -ahead[state]
                first, last = times[state, 0], times[state, 1]
            else:  # the depot comes last, to close the set's own labels
                stop, rest, room = 0, group, allowance[group]
                first = last = network.earliest_min[0]
                labels.routes[group] = size
            if room > -math.inf:
                low, high, load = labels.first[rest], labels.routes[rest], states.load_kg[rest]
                size = _extend(
                    network, labels, stop, low, high, load, weights, room, first, last, size, halt
                )
                if size < 0:
                    return -1
    labels.first[len(states.mask)] = size
    return size
