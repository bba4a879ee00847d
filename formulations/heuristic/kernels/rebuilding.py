"""Putting a customer back where it adds least. Every route stays valid throughout."""

import math
from typing import NamedTuple

from formulations.heuristic.kernels.garage import COST, Garage, Tariff
from formulations.heuristic.kernels.journal import (
    CLOCK,
    MOST_ROUTES,
    PLACES,
    Journal,
    draw,
    free_slot,
    resize,
    touch,
)
from formulations.heuristic.kernels.sequence_costs import Memory, price
from formulations.heuristic.kernels.sketch import (
    COUNT,
    ESTIMATE,
    IS_EXACT,
    OUT,
    PRICE,
    REWARD,
    Sketch,
    Terms,
    estimate,
    has_room,
    refresh,
    routes_used,
)
from pareto.arrays import Ints
from pareto.runtime.compiling import kernel, step

_SLOT, _ROW, _ADDED = range(3)  # the columns of `Journal.places`
_FURTHEST = 150  # of a customer's neighbours
_BLINK, _LOOKING_FURTHER = 0.01, 0.3  # the chances of passing over a place, and over a new route


class Pricing(NamedTuple):
    garage: Garage
    tariff: Tariff
    memory: Memory


@kernel
def _labelled(pricing: Pricing, kind: int, stops: Ints, guess: float, cutoff: float) -> float:
    garage, tariff, memory = pricing.garage, pricing.tariff, pricing.memory
    cost = price(garage, tariff, memory, kind, stops, guess, cutoff)[0]
    return cost if cost <= cutoff else math.inf


@step
def reprice(terms: Terms, sketch: Sketch, pricing: Pricing, slot: int) -> bool:
    """Returns whether the route can be driven."""
    cost, kind, size = refresh(terms, sketch, slot), sketch.kind[slot], sketch.size[slot]
    if size and cost < math.inf and not terms.kinds[kind, IS_EXACT]:
        cost = _labelled(pricing, kind, sketch.stops[slot, :size], cost, math.inf)
    sketch.costs[slot, PRICE] = cost - terms.kinds[kind, REWARD] if size else 0.0
    return cost < math.inf


@step
def _shortlist(
    journal: Journal, count: int, slot: int, row: int, added: float, is_exact: bool
) -> int:
    """Let a place join the best, which end with the first that is exact. Returns their number."""
    places, at = journal.places, min(count, PLACES - 1)
    while at and places[at - 1, _ADDED] > added:
        for column in range(3):
            places[at, column] = places[at - 1, column]
        at -= 1
    places[at, _SLOT], places[at, _ROW], places[at, _ADDED] = slot, row, added
    return at + 1 if is_exact else min(count + 1, PLACES)


@step
def _gather(terms: Terms, sketch: Sketch, journal: Journal, stop: int, low: int, high: int) -> int:
    """List the gaps next to some of a customer's neighbours, and at the ends of their routes.

    Returns their number. Gaps that were listed for it before are passed over.
    """
    seen, stamp, count = journal.seen, journal.tally[CLOCK] * len(terms.skips) + stop, 0
    for other in terms.near[stop, low:high]:
        slot = sketch.slot_of[other]
        if slot == OUT or journal.is_full[slot] == stamp:
            continue
        first = len(terms.skips) + slot
        is_new = seen[first] != stamp
        if is_new and not has_room(terms, sketch, slot, stop):
            journal.is_full[slot] = stamp
            continue
        before, last = sketch.row_before[other], sketch.stops[slot, sketch.size[slot] - 1]
        for row in (other, before, first, last if is_new else other):
            journal.gaps[count, 0], journal.gaps[count, 1] = slot, row
            count, seen[row] = count + (seen[row] != stamp), stamp
    return count


@step
def _new_routes(
    terms: Terms, sketch: Sketch, journal: Journal, stop: int, wish: int, count: int
) -> int:
    """Add the empty routes to the gaps: that of the kind wished for if it serves, or else all."""
    routes, begin = routes_used(sketch), count
    for kind in range(len(sketch.used) if routes < journal.tally[MOST_ROUTES] else 0):
        if sketch.used[kind] < terms.kinds[kind, COUNT] and has_room(terms, sketch, kind, stop):
            is_wished = kind == wish and terms.legs[kind, 0, stop, COST] < math.inf
            count = begin if is_wished else count
            journal.gaps[count, 0], journal.gaps[count, 1] = kind, len(terms.skips) + kind
            count += 1
            if is_wished:
                break
    return count


@step
def _best_places(
    terms: Terms, sketch: Sketch, journal: Journal, stop: int, new_kind: int, cutoff: float
) -> int:
    """Near the customer's neighbours. Further ones are tried only if it has no place there."""
    count = 0
    for ring in range(2 if cutoff == math.inf else 1):
        low, high = (terms.neighbours, _FURTHEST) if ring else (1, terms.neighbours)
        gaps = _gather(terms, sketch, journal, stop, low, high)
        if not ring:
            gaps = _new_routes(terms, sketch, journal, stop, new_kind, gaps)
        is_placed = False
        for entry in range(gaps):
            slot, row = journal.gaps[entry, 0], journal.gaps[entry, 1]
            rates = terms.kinds[sketch.kind[slot]]
            reward = rates[REWARD] if slot < len(sketch.used) else 0.0
            added = estimate(terms, sketch, slot, row, stop, cutoff + reward) - reward
            if added < math.inf and draw(journal) > _BLINK:
                count = _shortlist(journal, count, slot, row, added, rates[IS_EXACT] > 0.0)
                is_placed |= slot >= len(sketch.used)
                if rates[IS_EXACT] or count == PLACES:
                    cutoff = journal.places[count - 1, _ADDED]
        if is_placed or (count and draw(journal) > _LOOKING_FURTHER):
            break
    return count


@step
def _place(sketch: Sketch, row: int, customers: int) -> int:
    """That a customer gets in a gap."""
    return int(sketch.place_of[row] + 1) if row <= customers else 0


@step
def put_back(
    terms: Terms,
    sketch: Sketch,
    journal: Journal,
    pricing: Pricing,
    stop: int,
    new_kind: int,
    cutoff: float,
) -> float:
    """Put a customer where it adds least, if that is under `cutoff`. Returns what it adds."""
    best, chosen, kinds = cutoff, -1, len(sketch.used)
    for option in range(_best_places(terms, sketch, journal, stop, new_kind, cutoff)):
        slot = int(journal.places[option, _SLOT])
        place = _place(sketch, int(journal.places[option, _ROW]), len(terms.skips) - 1)
        added, kind, size = journal.places[option, _ADDED], sketch.kind[slot], sketch.size[slot]
        if added >= best:
            break
        if not terms.kinds[kind, IS_EXACT]:
            for k in range(size):
                journal.trial[k + (k >= place)] = sketch.stops[slot, k]
            journal.trial[place] = stop
            old = sketch.costs[slot, PRICE] + terms.kinds[kind, REWARD]
            added = (
                _labelled(pricing, kind, journal.trial[: size + 1], old + added, old + best) - old
            )
        if added < best:
            best, chosen = added, option
    if chosen < 0:
        return math.inf
    slot = int(journal.places[chosen, _SLOT])
    place = _place(sketch, int(journal.places[chosen, _ROW]), len(terms.skips) - 1)
    kind = sketch.kind[slot]
    slot = free_slot(sketch) if slot < kinds else slot
    touch(sketch, journal, slot)
    stops, size = sketch.stops[slot], sketch.size[slot]
    for k in range(size, place, -1):
        stops[k] = stops[k - 1]
    stops[place] = stop
    resize(sketch, slot, kind, size + 1)
    refresh(terms, sketch, slot)
    sketch.costs[slot, PRICE] += best
    return float(best) if sketch.costs[slot, ESTIMATE] < math.inf else math.nan
