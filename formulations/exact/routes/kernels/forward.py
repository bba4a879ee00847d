"""Labelling forwards through one set of customers, for vehicles that refill or may miss windows.

With the set fixed, the load is known from the start, and one clock and the tanks' levels describe a
partial route. The customers still to serve are a state of the backward graph, whose bounds prune.
"""

import math

import numpy as np
from numpy.typing import NDArray

from formulations.exact.routes.kernels.forward_labels import (
    IN_A_ROW,
    MOST,
    NEXT,
    PRUNED,
    QUEUED,
    SIZE,
    Rules,
    Walk,
    admit,
)
from formulations.exact.routes.kernels.forward_routes import LABELS, Output, write_routes
from formulations.exact.routes.kernels.forward_steps import (
    arrive,
    drive,
    least_cost,
    outlook,
    set_out,
)
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

UNTRIED, LISTED, LARGE = range(3)  # what is known of a set


@step
def _extend(
    rules: Rules,
    walk: Walk,
    group: int,
    state: int,
    site: int,
    turn: int,
    whole: int,
    allowance: float,
) -> bool:
    """Drive on to a site with the labels that have `group` left. Returns False if they do not fit.

    The site is the head of `state`, or else a station, for the labels with `turn` stations in a
    row, or the depot.
    """
    states, slot, is_station = rules.states, walk.slot[group], site >= len(rules.network.demand_kg)
    rest = int(states.rest[state]) if state > 0 else group
    left, last_opening = outlook(rules, states.mask[rest])
    for start in range(walk.lists.shape[1]):
        options = rules.network.options[start, site]
        label = int(walk.lists[slot, start]) if options else -1
        while label >= 0:
            leaves = 2 if rules.timing.may_leave_late and state > 0 and group == whole else 1
            for choice in range(
                0 if is_station and walk.links[label, IN_A_ROW] != turn else options * leaves
            ):
                if walk.tally[SIZE] >= walk.tally[MOST] or walk.tally[QUEUED] == len(walk.queue):
                    return False
                if not drive(rules, walk, label, site, choice % options, states.load_kg[group]):
                    continue
                new, is_customer = walk.values[walk.tally[SIZE]], site > 0 and not is_station
                latest = states.latest_min[state if is_customer else 0]
                if not arrive(rules, new, site, latest, choice >= options):
                    continue
                behind = rules.behind[state] if is_customer else 0.0
                if least_cost(rules, new, states.mask[rest]) + behind > allowance:
                    walk.tally[PRUNED] = 1
                else:
                    admit(rules, walk, rest, left, last_opening)
            label = int(walk.links[label, NEXT])
    return True


@step
def _search(rules: Rules, walk: Walk, whole: int, allowance: float, halt: Ints) -> bool:
    """Label one set. Its routes end up listed at the depot of the empty set."""
    states, supply, stops = rules.states, rules.supply, len(rules.network.demand_kg)
    for place in range(walk.tally[QUEUED]):
        walk.slot[walk.queue[place]] = -1
    walk.tally[SIZE] = walk.tally[QUEUED] = walk.tally[PRUNED] = 0
    set_out(rules, walk)
    admit(rules, walk, whole, 0, 0.0)
    place = 0
    while place < walk.tally[QUEUED] and not halt[0]:
        group, place = walk.queue[place], place + 1
        stations = walk.lists.shape[1] - stops
        detours, first = stations * supply.in_a_row, states.first[group]
        for move in range(detours + states.first[group + 1] - first):
            state = first + move - detours if move >= detours else -1
            site = int(states.head[state]) if state >= 0 else stops + move % stations
            turn = move // max(stations, 1)
            if not _extend(rules, walk, group, state, site, turn, whole, allowance):
                return False
    return True


@kernel
def label_sets(
    rules: Rules,
    walk: Walk,
    output: Output,
    sets: Ints,
    allowance: Floats,
    known: NDArray[np.int8],
    few: int,
    halt: Ints,
) -> bool:
    """Write each set's routes within its allowance. Returns False if memory runs out.

    A set that needs only a few labels with no allowance at all is marked LISTED: its routes are
    then known for any weights, and it need never be labelled again.
    """
    for whole in sets:
        is_done = False
        for is_bounded in range(1 if known[whole] == LARGE else 0, 2):
            walk.tally[MOST] = len(walk.values) - 1 if is_bounded else few
            is_done = _search(
                rules, walk, whole, allowance[whole] if is_bounded else math.inf, halt
            )
            output.tally[LABELS] += walk.tally[SIZE]
            if is_done:
                break
        home = int(walk.lists[walk.slot[0], 0]) if walk.slot[0] >= 0 else -1
        if not (is_done and write_routes(walk, home, output, whole)):
            return False
        known[whole] = LARGE if walk.tally[PRUNED] else LISTED
    return True
