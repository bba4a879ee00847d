"""Labelling forwards through one set of customers, for vehicles that refill or may miss windows.

With the set fixed, the load is known from the start, and one clock and the tanks' levels describe a
partial route. The customers still to serve are a state of the backward graph, whose bounds prune.

Partial charging needs one more number. A label arrives at TIME with LEVEL, but could have charged
longer at its last station: up to TOP, at the price of that much delay.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.network import SLACK, Network, Supply, Timing
from formulations.routes.kernels.states import States
from pareto.compiled import kernel, step
from pareto.model import Floats, Ints

FIRST, SECOND, TIME, LEVEL, TOP, OTHER_LEVEL, DELAY = range(7)  # the columns of `Walk.values`
SITE, OPTION, BEFORE, NEXT, IN_A_ROW = range(5)  # and of `Walk.links`
SIZE, QUEUED, PRUNED, MOST = range(4)  # the slots of `Walk.tally`
LEGS, ROUTES, LABELS = range(3)  # and of `Output.tally`
UNTRIED, LISTED, LARGE = range(3)  # what is known of a set


class Walk(NamedTuple):
    values: Floats
    links: NDArray[np.int32]
    tally: Ints
    queue: Ints  # the sets of customers left that have labels, in the order reached
    slot: NDArray[np.int32]  # for each set, its place in the queue, or -1
    lists: NDArray[np.int32]  # [slot, site]: the first of its labels there, linked by NEXT


class Output(NamedTuple):
    """Whole routes. Each leg is its destination, its option, and the arrival's LEVEL and DELAY."""

    tally: Ints
    sets: Ints
    values: Floats
    ends: Ints  # one past each route's last row in `legs`, which runs backwards
    legs: Floats


class Rules(NamedTuple):
    network: Network
    supply: Supply
    timing: Timing
    states: States
    weights: Floats
    behind: Floats


@step
def _dominates(
    rules: Rules, walk: Walk, one: int, other: int, left: int, last_opening: float
) -> bool:
    """Whether a label can follow any continuation of another, at no greater cost."""
    a, b, charge_min = walk.values[one], walk.values[other], rules.supply.charge_min
    lead = b[TIME] - a[TIME]
    if lead < 0.0 or a[TOP] < b[TOP] or a[OTHER_LEVEL] < b[OTHER_LEVEL]:
        return False
    catching_up = charge_min * (b[LEVEL] - a[LEVEL]) if charge_min else 0.0
    if catching_up > lead or walk.links[one, IN_A_ROW] > walk.links[other, IN_A_ROW]:
        return False
    # Being ahead can cost: in paid waiting or charging, and in earliness at each customer left.
    idle = max(last_opening - a[TIME], 0.0)
    paid = min(lead, idle * rules.timing.waits + max(catching_up, 0.0))
    early = min(lead + max(-catching_up, 0.0), idle) * (1 if rules.timing.waits else left)
    for k in range(2):
        if a[k] + rules.network.per_min[k] * paid + rules.timing.per_early_min[k] * early > b[k]:
            return False
    return True


@step
def _admit(rules: Rules, walk: Walk, group: int, left: int, last_opening: float) -> None:
    """Let the label past the end join those with the same customers left at the same site."""
    new = walk.tally[SIZE]
    if walk.slot[group] < 0:
        walk.slot[group] = walk.tally[QUEUED]
        walk.queue[walk.tally[QUEUED]] = group
        for site in range(walk.lists.shape[1]):
            walk.lists[walk.slot[group], site] = -1
        walk.tally[QUEUED] += 1
    slot, site = walk.slot[group], walk.links[new, SITE]
    old, previous = int(walk.lists[slot, site]), -1
    while old >= 0:
        if _dominates(rules, walk, old, new, left, last_opening):
            return
        if not _dominates(rules, walk, new, old, left, last_opening):
            previous = old
        elif previous < 0:
            walk.lists[slot, site] = walk.links[old, NEXT]
        else:
            walk.links[previous, NEXT] = walk.links[old, NEXT]
        old = int(walk.links[old, NEXT])
    walk.links[new, NEXT], walk.lists[slot, site] = walk.lists[slot, site], new
    walk.tally[SIZE] += 1


@step
def _drive(rules: Rules, walk: Walk, label: int, site: int, option: int, load: float) -> bool:
    """Write the label that arrives at a site past the end. Returns whether the fuel lasts."""
    network, supply, start = rules.network, rules.supply, walk.links[label, SITE]
    new, values, links = walk.tally[SIZE], walk.values, walk.links
    for column in range(values.shape[1]):
        values[new, column] = values[label, column]
    used = supply.use[start, site, option] + supply.use_per_kg[start, site, option] * load
    charging = 0.0
    if supply.tank[start, site, option]:
        values[new, OTHER_LEVEL] -= used
    else:
        charging = supply.charge_min * max(used - values[new, LEVEL], 0.0)
        values[new, TOP] -= used
        values[new, LEVEL] = max(values[new, LEVEL] - used, min(values[new, TOP], 0.0))
    values[new, TIME] += network.minutes[start, site, option] + charging
    for k in range(2):
        leg = network.base[start, site, option, k] + network.per_kg[start, site, option, k] * load
        values[new, k] += leg + network.per_min[k] * charging
    links[new, SITE], links[new, OPTION], links[new, BEFORE] = site, option, label
    links[new, IN_A_ROW] = links[label, IN_A_ROW] + 1 if site >= len(network.demand_kg) else 0
    return bool(min(values[new, TOP], values[new, OTHER_LEVEL]) >= -SLACK)


@step
def _refill(rules: Rules, new: Floats, site: int) -> None:
    supply = rules.supply
    if supply.refills[site, 1]:
        new[OTHER_LEVEL] = supply.size[1]
    if supply.refills[site, 0]:
        new[TOP] = supply.size[0]
        if not supply.partly:
            charging = supply.charge_min * (new[TOP] - new[LEVEL])
            new[TIME], new[LEVEL] = new[TIME] + charging, new[TOP]
            for k in range(2):
                new[k] += rules.network.per_min[k] * charging


@step
def _serve(rules: Rules, new: Floats, stop: int, latest: float) -> bool:
    """Wait and pay as the window demands. Returns whether service starts by `latest`."""
    timing, supply = rules.timing, rules.supply
    early, late = (
        max(timing.opens[stop] - new[TIME], 0.0),
        max(new[TIME] - timing.closes[stop], 0.0),
    )
    wait = early * timing.waits
    for k in range(2):
        new[k] += timing.per_early_min[k] * early + timing.per_late_min[k] * late
        new[k] += rules.network.per_min[k] * wait
    new[TIME] += wait
    if supply.partly:  # the wait is better spent at the last charger, and the window caps the rest
        new[LEVEL] = min(new[LEVEL] + wait / supply.charge_min, new[TOP])
        new[TOP] = min(new[TOP], new[LEVEL] + max(latest - new[TIME], 0.0) / supply.charge_min)
    return bool(new[TIME] <= latest + 1e-9)


@step
def _least_cost(rules: Rules, new: Floats, mask: int) -> float:
    """The weighted cost so far, with the lateness that the customers left cannot escape."""
    timing, late = rules.timing, 0.0
    price = rules.weights[0] * timing.per_late_min[0] + rules.weights[1] * timing.per_late_min[1]
    for other in range(1, len(timing.closes) if price else 0):
        if mask >> other & 1:
            late += max(new[TIME] - timing.closes[other], 0.0)
    return float(rules.weights[0] * new[FIRST] + rules.weights[1] * new[SECOND] + price * late)


@step
def _outlook(rules: Rules, mask: int) -> tuple[int, float]:
    """How many customers are left, and when the last of them opens."""
    left, last_opening = 0, -math.inf
    for stop in range(1, len(rules.timing.opens)):
        if mask >> stop & 1:
            left, last_opening = left + 1, max(last_opening, rules.timing.opens[stop])
    return left, last_opening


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
    left, last_opening = _outlook(rules, states.mask[rest])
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
                if not _drive(rules, walk, label, site, choice % options, states.load_kg[group]):
                    continue
                new, behind = walk.values[walk.tally[SIZE]], 0.0
                if choice >= options:  # leave the depot just in time for the first customer
                    new[DELAY] = max(rules.timing.opens[site] - new[TIME], 0.0)
                    new[TIME] += new[DELAY]
                if is_station:
                    _refill(rules, new, site)
                elif site and _serve(rules, new, site, states.latest_min[state]):
                    behind = rules.behind[state]
                elif site or new[TIME] > states.latest_min[0]:
                    continue
                else:  # home, where only the objectives matter
                    new[TIME] = new[LEVEL] = new[TOP] = new[OTHER_LEVEL] = 0.0
                if _least_cost(rules, new, states.mask[rest]) + behind > allowance:
                    walk.tally[PRUNED] = 1
                else:
                    _admit(rules, walk, rest, left, last_opening)
            label = int(walk.links[label, NEXT])
    return True


@step
def _search(rules: Rules, walk: Walk, whole: int, allowance: float, halt: Ints) -> bool:
    """Label one set. Its routes end up listed at the depot of the empty set."""
    states, supply, stops = rules.states, rules.supply, len(rules.network.demand_kg)
    for place in range(walk.tally[QUEUED]):
        walk.slot[walk.queue[place]] = -1
    walk.tally[SIZE] = walk.tally[QUEUED] = walk.tally[PRUNED] = 0
    start = walk.values[0]
    start[FIRST], start[SECOND], start[TIME], start[DELAY] = 0.0, 0.0, rules.timing.opens[0], 0.0
    start[LEVEL], start[TOP], start[OTHER_LEVEL] = supply.size[0], supply.size[0], supply.size[1]
    walk.links[0, SITE] = walk.links[0, IN_A_ROW] = 0
    _admit(rules, walk, whole, 0, 0.0)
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


@step
def _write(walk: Walk, output: Output, whole: int) -> bool:
    routes, legs = output.tally[ROUTES], output.tally[LEGS]
    last = int(walk.lists[walk.slot[0], 0]) if walk.slot[0] >= 0 else -1
    while last >= 0:
        label = last
        while label:
            if legs == len(output.legs) or routes == len(output.sets):
                return False
            output.legs[legs, 0], output.legs[legs, 1] = (
                walk.links[label, SITE],
                walk.links[label, OPTION],
            )
            output.legs[legs, 2], output.legs[legs, 3] = (
                walk.values[label, LEVEL],
                walk.values[label, DELAY],
            )
            legs, label = legs + 1, int(walk.links[label, BEFORE])
        output.sets[routes], output.ends[routes] = whole, legs
        output.values[routes, 0], output.values[routes, 1] = (
            walk.values[last, FIRST],
            walk.values[last, SECOND],
        )
        routes, last = routes + 1, int(walk.links[last, NEXT])
    output.tally[ROUTES], output.tally[LEGS] = routes, legs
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
        if not (is_done and _write(walk, output, whole)):
            return False
        known[whole] = LARGE if walk.tally[PRUNED] else LISTED
    return True
