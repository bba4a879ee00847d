"""Labelling forwards through one set of customers, for vehicles that are not plain.

With the set fixed, the load is known from the start of each trip. The customers still to serve are
a state of the backward graph, whose bounds prune.
"""

import math

import numpy as np
from numpy.typing import NDArray

from formulations.exact.routes.kernels.forward_labels import (
    FIRST,
    IN_A_ROW,
    LATER,
    MOST,
    NEXT,
    PRUNED,
    QUEUED,
    SECOND,
    SITE,
    SIZE,
    TIME,
    Rules,
    Walk,
    admit,
)
from formulations.exact.routes.kernels.forward_routes import LABELS, Output, write_routes
from formulations.exact.routes.kernels.forward_steps import (
    advance,
    choices,
    load_up,
    reload_site,
    set_out,
)
from formulations.network.arrays import DELIVERED
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

UNTRIED, LISTED, LARGE = range(3)  # what is known of a set


@step
def _least_cost(rules: Rules, new: Floats, mask: int) -> float:
    """The weighted cost so far, with the lateness that the customers left cannot escape."""
    timing, late = rules.vehicle.timing, 0.0
    price = rules.weights[0] * timing.per_late_min[0] + rules.weights[1] * timing.per_late_min[1]
    for other in range(1, len(timing.closes) if price else 0):
        if mask >> other & 1:
            late += max(new[TIME] - timing.last_closes[other], 0.0)
    return float(rules.weights[0] * new[FIRST] + rules.weights[1] * new[SECOND] + price * late)


@step
def _outlook(rules: Rules, mask: int) -> tuple[int, float]:
    """How many customers are left, and when the last of them opens."""
    left, last_opening = 0, -math.inf
    for stop in range(1, len(rules.vehicle.timing.opens)):
        if mask >> stop & 1:
            left, last_opening = left + 1, max(last_opening, rules.vehicle.timing.last_opens[stop])
    return left, last_opening


@step
def _is_full(walk: Walk) -> bool:
    return bool(walk.tally[SIZE] >= walk.tally[MOST] or walk.tally[QUEUED] == len(walk.queue))


@step
def _begin_trips(rules: Rules, walk: Walk, group: int, label: int, halt: Ints) -> bool:
    """Load up for each part of the customers left that fits. Returns False if the labels do not.

    The new labels are listed at site 0.
    """
    duties, mask = rules.vehicle.duties, rules.states.mask[group]
    trip, (left, last_opening) = mask, _outlook(rules, mask)
    while trip and not halt[0]:
        fits, load, release = True, 0.0, 0.0
        for measure in range(len(duties.capacities)):
            total = 0.0
            for stop in range(1, len(duties.loads)):
                if trip >> stop & 1:
                    total += duties.loads[stop, measure]
                    release = max(release, duties.release_min[stop])
            fits &= total <= duties.capacities[measure]
            load = total if measure == DELIVERED else load
        if _is_full(walk):
            return False
        if fits and load_up(rules.vehicle, walk, label, load, release, mask - trip):
            admit(rules, walk, group, 0, left, last_opening)
        trip = (trip - 1) & mask if duties.reloads else 0
    return True


@step
def _extend(
    rules: Rules,
    walk: Walk,
    group: int,
    state: int,
    site: int,
    turn: int,
    to_reload: bool,
    whole: int,
    allowance: float,
) -> bool:
    """Drive on to a site with the labels that have `group` left. Returns False if they do not fit.

    The site is the head of `state`, or else a station, for the labels with `turn` stations in a
    row, or the place of a reload. The labels whose trip is over go `to_reload`, and no others.
    """
    states, slot, stops = rules.states, walk.slot[group], len(rules.vehicle.network.demand_kg)
    is_customer, is_station = 0 < site < stops, stops <= site < reload_site(rules.vehicle)
    rest = int(states.rest[state]) if state > 0 else group
    left, last_opening = _outlook(rules, states.mask[rest])
    latest = states.latest_min[state if is_customer else 0]
    behind = rules.behind[state] if is_customer else 0.0
    for listed in range(reload_site(rules.vehicle)):
        is_cut_off = listed and not rules.vehicle.network.options[listed, site]
        label = -1 if is_cut_off else int(walk.lists[slot, listed])
        while label >= 0:
            options = rules.vehicle.network.options[walk.links[label, SITE], site]
            later = int(walk.values[label, LATER]) if rules.vehicle.duties.reloads else 0
            is_over = later > 0 and later == states.mask[group]
            if is_over != to_reload or (is_customer and later >> site & 1):
                options = 0
            if is_station and walk.links[label, IN_A_ROW] != turn:
                options = 0
            given = choices(rules.vehicle, walk, label, site, group == whole)
            for chosen in range(given + 1):
                for option in range(0 if chosen & ~given else options):
                    if _is_full(walk):
                        return False
                    load = states.load_kg[group]
                    if not advance(rules.vehicle, walk, label, site, option, chosen, load, latest):
                        continue
                    new = walk.values[walk.tally[SIZE]]
                    if _least_cost(rules, new, states.mask[rest]) + behind > allowance:
                        walk.tally[PRUNED] = 1
                    else:
                        admit(rules, walk, rest, site, left, last_opening)
            label = int(walk.links[label, NEXT])
    return True


@step
def _search(rules: Rules, walk: Walk, whole: int, allowance: float, halt: Ints) -> bool:
    """Label one set. Its routes end up listed at the depot of the empty set."""
    states, stations, stops = (
        rules.states,
        rules.vehicle.supply.stations,
        len(rules.vehicle.network.demand_kg),
    )
    for place in range(walk.tally[QUEUED]):
        walk.slot[walk.queue[place]] = -1
    walk.tally[SIZE] = walk.tally[QUEUED] = walk.tally[PRUNED] = 0
    set_out(rules.vehicle, walk)
    admit(rules, walk, whole, 0, 0, 0.0)
    place, detours = 0, stations * rules.vehicle.supply.in_a_row
    while place < walk.tally[QUEUED] and not halt[0]:
        group, place = walk.queue[place], place + 1
        first, slot = states.first[group], walk.slot[group]
        may_reload = rules.vehicle.duties.reloads > 0 and 0 < group != whole
        for stage in range(0 if may_reload else 1, 2):
            # The labels that are due to load: those that have come back to reload, or label 0.
            label = (
                int(walk.lists[slot, reload_site(rules.vehicle)]) if stage and may_reload else -1
            )
            if rules.vehicle.duties.is_tracked and group == whole:
                label, walk.lists[slot, 0] = 0, -1
            while label >= 0:
                if not _begin_trips(rules, walk, group, label, halt):
                    return False
                label = int(walk.links[label, NEXT])
            for move in range(detours + (states.first[group + 1] - first if stage else 1)):
                state = first + move - detours if stage and move >= detours else -1
                site = int(states.head[state]) if state >= 0 else reload_site(rules.vehicle)
                site = stops + move % stations if move < detours else site
                turn = move // max(stations, 1)
                if not _extend(rules, walk, group, state, site, turn, not stage, whole, allowance):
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
        if not (is_done and write_routes(rules.vehicle, walk, home, output, whole)):
            return False
        known[whole] = LARGE if walk.tally[PRUNED] else LISTED
    return True
