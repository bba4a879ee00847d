"""Building the states of a network, layer by layer, within the memory limit."""

import math

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.routes.kernels.states import States, grow, sum_over_members
from formulations.network.arrays import DELIVERED, Roads
from pareto.arrays import Floats, Ints
from pareto.errors import TooLargeError

MOST_CUSTOMERS = 62  # a set is one signed word, and bit 0 is the depot
# The states themselves, their two bounds, and the working arrays of the pricing.
_BYTES_A_STATE, _BYTES_A_SET, _BYTES_TO_SORT = 46, 100, 64
_SAMPLE = 2000
_BITS = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(float)


def member_sums(masks: Ints, values: Floats) -> Floats:
    """For each set, the sum of its stops' values."""
    padded = np.append(values, np.zeros(-len(values) % 8)).reshape(-1, 8)
    sums = np.empty(len(masks))
    sum_over_members(masks, padded @ _BITS.T, sums)
    return sums


def build_states(roads: Roads, budget: Budget, most: float = math.inf) -> States:
    """Raises TooLargeError beyond the budget, or `most` states."""
    layer = States(
        mask=np.zeros(1, np.int64),
        load_kg=np.zeros(1),
        first=np.arange(2),
        head=np.zeros(1, np.uint8),
        rest=np.zeros(1, np.int32),
        latest_min=roads.network.latest_min[:1].copy(),
    )
    layers, sets_before = [], 0
    while len(layer.mask):
        layers.append(layer)
        most -= len(layer.head)
        to_come = _states_to_come(roads, layer, budget) if len(layer.mask) > 2 * _SAMPLE else 0
        if to_come > min(most, budget.free / _BYTES_A_STATE):
            raise TooLargeError
        following = _next_layer(roads, layer, budget)
        following.rest[:] += sets_before
        sets_before += len(layer.mask)
        layer = following
    sizes = np.concatenate([[0], *(np.diff(each.first) for each in layers)])
    joined = States(*(np.concatenate(parts) for parts in zip(*layers, strict=True)))
    return joined._replace(first=np.cumsum(sizes))


def _states_to_come(roads: Roads, layer: States, budget: Budget) -> float:
    """A low estimate for the later layers, from following a sample of states.

    It spares the user the wait for memory to fill. A set of k customers has at most k states, so
    counting each state as 1/k of a set errs on the low side.
    """
    draw = np.random.default_rng(0)
    chosen = draw.choice(len(layer.mask), _SAMPLE, replace=False)
    masks, weight = layer.mask[chosen], len(layer.mask) / _SAMPLE
    heads, latest = layer.head[layer.first[chosen]], layer.latest_min[layer.first[chosen]]
    states = 0.0
    while size := len(masks):
        loads = member_sums(masks, roads.network.demand_kg)
        sample = States(masks, loads, np.arange(size + 1), heads, layer.rest[:size], latest)
        masks, heads, _, latest = _grown(roads, sample, budget)
        states += weight * len(masks)
        kept = draw.permutation(len(masks))[:_SAMPLE]
        if len(kept):
            weight *= len(masks) / len(kept) / int(masks[0]).bit_count()
        masks, heads, latest = masks[kept], heads[kept], latest[kept]
    return 0.8 * states


def _grown(roads: Roads, layer: States, budget: Budget) -> list[np.ndarray]:
    """The masks, heads, rests and latest starts of the states with one more customer."""
    network, duties = roads.network, roads.duties
    most = min(len(layer.mask) * len(network.demand_kg), budget.free // _BYTES_TO_SORT, 2**30)
    masks, heads, rests, latest = (
        np.empty(most, kind) for kind in (np.int64, np.uint8, np.int32, float)
    )
    size = grow(network, layer, masks, heads, rests, latest, budget.halt)
    budget.clock.check()
    if size < 0:
        raise TooLargeError
    parts = [part[:size] for part in (masks, heads, rests, latest)]
    for measure, capacity in enumerate(roads.capacities):
        if measure != DELIVERED and duties.loads[:, measure].sum() > capacity:
            fits = member_sums(parts[0], duties.loads[:, measure]) <= capacity
            parts = [part[fits] for part in parts]
    return parts


def _next_layer(roads: Roads, layer: States, budget: Budget) -> States:
    masks, heads, rests, latest = _grown(roads, layer, budget)
    size, order = len(masks), np.argsort(masks)
    masks = masks[order]
    first = np.append(np.flatnonzero(np.diff(masks, prepend=-1)), size)
    masks = masks[first[:-1]]
    budget.hold(size * _BYTES_A_STATE + len(masks) * _BYTES_A_SET)
    loads = member_sums(masks, roads.network.demand_kg)
    return States(masks, loads, first, heads[order], rests[order], latest[order])
