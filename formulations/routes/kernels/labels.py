"""Labelling: every non-dominated route whose weighted cost is within its set's allowance.

A label is the end of a route, from a customer to the depot. Reached at time t <= LATEST, it adds
its two values and max(READY - t, 0) minutes of waiting, which are paid like driving.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.network import Network
from formulations.routes.kernels.states import States
from pareto.compiled import kernel, step
from pareto.model import Floats, Ints

FIRST, SECOND, LATEST, READY = range(4)  # the columns of `Labels.values`
STOP, OPTION, NEXT = range(3)  # and of `Labels.links`: the first leg, and the label after it


class Labels(NamedTuple):
    """Each set has the labels of its states, and then its whole routes, whose stop is the depot."""

    values: Floats
    links: NDArray[np.int32]
    first: Ints  # the first label of each set, and one past the last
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
def _move(labels: Labels, source: int, target: int) -> None:
    for column in range(4):
        labels.values[target, column] = labels.values[source, column]
    for column in range(3):
        labels.links[target, column] = labels.links[source, column]


@step
def _admit(labels: Labels, begin: int, new: int, per_min: Floats) -> int:
    """Let the label at `new` join those from `begin` on, unless beaten. Returns their new end."""
    for old in range(new - 1, begin - 1, -1):
        if _dominates(labels.values, old, new, per_min):
            return new
    end = begin
    for old in range(begin, new + 1):
        if old == new or not _dominates(labels.values, new, old, per_min):
            if end < old:
                _move(labels, old, end)
            end += 1
    return end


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
    size: int,
    halt: Ints,
) -> int:
    """Put a stop before the labels from `low` to `high`. Returns the new size, or -1 if full."""
    values, per_min, begin = labels.values, network.per_min, size
    opens = network.earliest_min[stop]
    for after in range(low, high):
        if halt[0]:
            break
        end = labels.links[after, STOP]
        for option in range(network.options[stop, end]):
            minutes = network.minutes[stop, end, option]
            latest = min(values[after, LATEST] - minutes, network.latest_min[stop])
            if latest < opens - 1e-9:
                break
            if size == len(values):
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
                size = _admit(labels, begin, size, per_min)
    return size


@kernel
def label(
    network: Network,
    states: States,
    labels: Labels,
    weights: Floats,
    ahead: Floats,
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
            else:  # the depot comes last, to close the set's own labels
                stop, rest, room = 0, group, allowance[group]
                labels.routes[group] = size
            if room > -math.inf:
                low, high, load = labels.first[rest], labels.routes[rest], states.load_kg[rest]
                size = _extend(network, labels, stop, low, high, load, weights, room, size, halt)
                if size < 0:
                    return -1
    labels.first[len(states.mask)] = size
    return size
