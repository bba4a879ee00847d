"""The non-dominated plans that can be made of given routes within a slack."""

import math
from dataclasses import dataclass

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.plans.kernels import partition
from formulations.exact.plans.kernels.partition import BEGIN, END, Fleet, Graph, Groups
from formulations.model.vehicle import Vehicle
from pareto.arrays import Floats, Ints
from pareto.errors import TooLargeError

_BYTES_A_NODE, _MOVES_A_NODE, _BYTES_A_LABEL = 64 + 16 + 3 * 24, 3, 40


@dataclass
class Pool:
    """Routes of all kinds of vehicle."""

    kind: Ints
    mask: Ints
    values: Floats
    excess: Floats


def fleet_of(vehicles: list[Vehicle], customers: int) -> Fleet:
    """One kind more than there are vehicles stands for the skips."""
    counts = [customers if vehicle.count is None else vehicle.count for vehicle in vehicles]
    limited = [v.use_all or count < customers for v, count in zip(vehicles, counts, strict=True)]
    bases = [
        count + 1 if is_limited else 1 for count, is_limited in zip(counts, limited, strict=True)
    ]
    if math.prod(bases) >= 2**62:
        raise TooLargeError
    digits = np.cumprod([1, *bases[:-1]]) * limited
    least = [count * vehicle.use_all for vehicle, count in zip(vehicles, counts, strict=True)]
    return Fleet(np.append(digits, 0), np.array([*counts, customers]), np.array([*least, 0]))


def best_plans(
    pool: Pool,
    fleet: Fleet,
    customers: int,
    slack: float,
    known: Floats,
    budget: Budget,
    most_nodes: int = 2**40,
) -> tuple[list[tuple[Floats, list[int]]], int]:
    """Each plan's values and its routes' places in the pool, and a measure of the work done.

    Plans that the staircase `known` covers are left out.
    """
    groups, order = _group(pool, customers)
    most, moves = 2**12, -1
    while moves < 0:
        room = min(budget.free // 2 // _BYTES_A_NODE, most_nodes)
        if most >= room:
            raise TooLargeError
        most = min(16 * most, room)
        graph = Graph(
            nodes=np.empty((most, 6), np.int64),
            excess=np.empty((most, 2)),
            moves=np.empty((_MOVES_A_NODE * most, 3), np.int64),
            table=np.zeros(1 << int(1.3 * most).bit_length(), np.int32),
            waiting=np.full(customers + 1, -1),
        )
        moves = partition.connect(groups, fleet, graph, slack, budget.halt)
    most = budget.free // 8 // _BYTES_A_LABEL + 1
    values, links = np.empty((most, 3)), np.empty((most, 2), np.int64)
    tried = partition.combine(groups, graph, slack, known, values, links, budget.halt)
    budget.clock.check()
    if tried < 0:
        raise TooLargeError
    plans = []
    for last in range(graph.nodes[1, BEGIN], graph.nodes[1, END]):
        routes, at = [], last
        while at:
            routes.append(int(order[links[at, 1]]))
            at = links[at, 0]
        plans.append((values[last, :2].copy(), routes))
    return plans, 4 * moves + tried


def _group(pool: Pool, customers: int) -> tuple[Groups, Ints]:
    """The routes as the kernels want them, and the place in the pool of each."""
    order = np.lexsort((pool.excess, pool.mask, pool.kind))
    starts = np.flatnonzero(
        np.diff(pool.mask[order], prepend=-1) | np.diff(pool.kind[order], prepend=-1)
    )
    sizes, leaders = np.diff(starts, append=len(order)), order[starts]
    masks = _renumbered(pool.mask[leaders], customers)
    lowest = np.bitwise_count((masks & -masks) - 1)
    ranked = np.lexsort((pool.excess[leaders], lowest))
    first = np.append(0, np.cumsum(sizes[ranked]))
    order = order[np.repeat(starts[ranked] - first[:-1], sizes[ranked]) + np.arange(len(order))]
    groups = Groups(
        of_customer=np.searchsorted(lowest[ranked], np.arange(customers + 1)),
        mask=masks[ranked],
        kind=pool.kind[leaders[ranked]],
        least=pool.excess[leaders[ranked]],
        first=first,
        excess=pool.excess[order],
        values=pool.values[order],
    )
    return groups, order


def _renumbered(masks: Ints, customers: int) -> Ints:
    """The masks with customers in an order that finishes one neighbourhood before the next.

    That makes different partial plans meet in one node, and makes dead ends show early.
    """
    sample = masks[:: 1 + len(masks) // 5000]
    members = (sample[:, None] >> np.arange(1, customers + 1) & 1).astype(np.float32)
    together = members.T @ members
    uses = together.diagonal() + 1
    order = [int(uses.argmin())]
    while len(order) < customers:
        closeness = (together[order].sum(axis=0) + 1) / uses
        closeness[order] = -1
        order.append(int(closeness.argmax()))
    renumbered = np.zeros_like(masks)
    for bit, customer in enumerate(order):
        renumbered |= (masks >> (customer + 1) & 1) << bit
    return renumbered
