"""Combining routes into plans, by dynamic programming over the customers served.

A node is a set of served customers with the vehicles spent on them. It is left only by a route that
serves its lowest unserved customer, so each plan is built in one order. A first pass, on the
routes' excess alone, finds the nodes and moves that lie on some plan within the slack. A second
carries both objectives along just those.
"""

import math
from typing import NamedTuple

from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

SERVED, SPENT, NEXT_NODE, LAST_MOVE, BEGIN, END = range(6)  # the columns of `Graph.nodes`
SOURCE, GROUP, NEXT_MOVE = range(3)  # and of `Graph.moves`


class Groups(NamedTuple):
    """Routes grouped by kind and set. Groups go by lowest customer; both go by rising excess."""

    of_customer: Ints  # the first group of each lowest customer, and one past the last
    mask: Ints
    kind: Ints
    least: Floats  # excess in each group
    first: Ints  # the first route of each group, and one past the last
    excess: Floats  # of each route
    values: Floats


class Fleet(NamedTuple):
    """The vehicles spent are one number, with a digit for each limited kind."""

    digit: Ints  # its place value; 0 for an unlimited kind
    most: Ints
    least: Ints


class Graph(NamedTuple):
    nodes: Ints  # node 0 is the start, and node 1 every whole plan
    excess: Floats  # [node]: the least excess up to it, and the least from it to a whole plan
    moves: Ints
    table: Ints  # hashes a node's key to the node, with 0 for none
    waiting: Ints  # for each lowest unserved customer, a list of nodes through NEXT_NODE


@step
def _used(fleet: Fleet, spent: int, kind: int) -> int:
    return int(spent // fleet.digit[kind] % (fleet.most[kind] + 1)) if fleet.digit[kind] else 0


@step
def _slot(graph: Graph, served: int, spent: int) -> int:
    mixed = (served ^ spent * 0x632BE59BD9B4E019) * 0x2545F4914F6CDD1D
    slot = ((mixed ^ mixed >> 29) * 0x2545F4914F6CDD1D >> 32) & (len(graph.table) - 1)
    while graph.table[slot]:
        node = graph.table[slot]
        if graph.nodes[node, SERVED] == served and graph.nodes[node, SPENT] == spent:
            break
        slot = (slot + 1) & (len(graph.table) - 1)
    return int(slot)


@step
def _open(graph: Graph, node: int, served: int, spent: int) -> None:
    lowest = 0
    while served >> lowest & 1:
        lowest += 1
    graph.nodes[node, SERVED], graph.nodes[node, SPENT] = served, spent
    graph.nodes[node, NEXT_NODE], graph.nodes[node, LAST_MOVE] = graph.waiting[lowest], -1
    graph.waiting[lowest] = node
    graph.excess[node, 0] = graph.excess[node, 1] = math.inf


@kernel
def connect(groups: Groups, fleet: Fleet, graph: Graph, slack: float, halt: Ints) -> int:
    """The first pass. Returns the number of moves, or -1 if the graph is full."""
    customers, nodes, moves = len(graph.waiting) - 1, 2, 0
    everyone = (1 << customers) - 1
    for node in range(2):
        _open(graph, node, node * everyone, 0)
    graph.excess[0, 0] = graph.excess[1, 1] = 0.0
    for customer in range(customers):
        node = graph.waiting[customer]
        while node >= 0 and not halt[0]:
            served, spent = graph.nodes[node, SERVED], graph.nodes[node, SPENT]
            room = slack - graph.excess[node, 0]
            for group in range(groups.of_customer[customer], groups.of_customer[customer + 1]):
                if groups.least[group] > room:
                    break
                if groups.mask[group] & served:
                    continue
                kind = groups.kind[group]
                if _used(fleet, spent, kind) == fleet.most[kind]:
                    continue
                if nodes == len(graph.nodes) or moves == len(graph.moves):
                    return -1
                after, spent_after, target = (
                    served | groups.mask[group],
                    spent + fleet.digit[kind],
                    1,
                )
                if after == everyone:
                    for each in range(len(fleet.least)):
                        if _used(fleet, spent_after, each) < fleet.least[each]:
                            target = 0
                    if not target:
                        continue
                else:
                    slot = _slot(graph, after, spent_after)
                    if not graph.table[slot]:
                        graph.table[slot] = nodes
                        _open(graph, nodes, after, spent_after)
                        nodes += 1
                    target = graph.table[slot]
                reached = graph.excess[node, 0] + groups.least[group]
                graph.excess[target, 0] = min(graph.excess[target, 0], reached)
                graph.moves[moves, SOURCE], graph.moves[moves, GROUP] = node, group
                graph.moves[moves, NEXT_MOVE] = graph.nodes[target, LAST_MOVE]
                graph.nodes[target, LAST_MOVE] = moves
                moves += 1
            node = graph.nodes[node, NEXT_NODE]
    _look_back(groups, graph)
    return moves


@step
def _look_back(groups: Groups, graph: Graph) -> None:
    for customer in range(len(graph.waiting) - 1, 0, -1):
        node = graph.waiting[customer]
        while node >= 0:
            move = graph.nodes[node, LAST_MOVE] if graph.excess[node, 1] < math.inf else -1
            while move >= 0:
                source = graph.moves[move, SOURCE]
                left = graph.excess[node, 1] + groups.least[graph.moves[move, GROUP]]
                graph.excess[source, 1] = min(graph.excess[source, 1], left)
                move = graph.moves[move, NEXT_MOVE]
            node = graph.nodes[node, NEXT_NODE]


@step
def _place(stairs: Floats, low: int, high: int, first: float) -> int:
    """The first point of a staircase that lies to the right of a value."""
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if stairs[middle, 0] <= first else (low, middle)
    return low


@step
def _insert(
    values: Floats, links: Ints, begin: int, end: int, first: float, second: float
) -> tuple[int, int]:
    """Make room for a point in a staircase. Returns its place, or -1 if beaten, and the new end."""
    low = high = _place(values, begin, end, first)
    if low > begin and values[low - 1, 1] <= second:
        return -1, end
    if low > begin and values[low - 1, 0] == first:
        low -= 1
    while high < end and values[high, 1] >= second:
        high += 1
    shift = 1 - (high - low)
    for k in range(end - high if shift else 0):
        source = end - 1 - k if shift > 0 else high + k
        for column in range(3):
            values[source + shift, column] = values[source, column]
        links[source + shift, 0], links[source + shift, 1] = links[source, 0], links[source, 1]
    values[low, 0], values[low, 1] = first, second
    return low, end + shift


@kernel
def combine(
    groups: Groups,
    graph: Graph,
    slack: float,
    known: Floats,
    values: Floats,
    links: Ints,
    halt: Ints,
) -> int:
    """The second pass. Returns the number of pairs tried, or -1 if the labels do not fit.

    A label has two objectives and an excess, and links to the label before it and to its route.
    Only the objectives decide dominance: a better label completes to a better plan, and that plan's
    excess is within the slack because its cost is.
    """
    values[0, 0] = values[0, 1] = values[0, 2] = 0.0
    graph.nodes[0, BEGIN], graph.nodes[0, END] = 0, 1
    end, tried = 1, 0
    for customer in range(1, len(graph.waiting)):
        node = graph.waiting[customer]
        while node >= 0:
            begin, room = end, slack - graph.excess[node, 1]
            move = graph.nodes[node, LAST_MOVE] if graph.excess[node, 0] <= room else -1
            while move >= 0 and not halt[0]:
                source, group = graph.moves[move, SOURCE], graph.moves[move, GROUP]
                for before in range(graph.nodes[source, BEGIN], graph.nodes[source, END]):
                    for route in range(groups.first[group], groups.first[group + 1]):
                        excess = values[before, 2] + groups.excess[route]
                        if excess > room:
                            break
                        if end == len(values):
                            return -1
                        tried += 1
                        first = values[before, 0] + groups.values[route, 0]
                        second = values[before, 1] + groups.values[route, 1]
                        left = _place(known, 0, len(known), first) if node == 1 else 0
                        if left and known[left - 1, 1] <= second:
                            continue
                        place, end = _insert(values, links, begin, end, first, second)
                        if place >= 0:
                            values[place, 2], links[place, 0], links[place, 1] = (
                                excess,
                                before,
                                route,
                            )
                move = graph.moves[move, NEXT_MOVE]
            graph.nodes[node, BEGIN], graph.nodes[node, END] = begin, end
            node = graph.nodes[node, NEXT_NODE]
    return tried
