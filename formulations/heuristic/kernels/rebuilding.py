"""Ruin and recreate: strings of neighbouring customers are taken out, and put back one by one.

The method is that of Christiaens and Vanden Berghe (2020). Every route stays valid throughout.
"""

import math
from typing import NamedTuple

import numpy as np

from formulations.heuristic.kernels.garage import COST, Garage, Tariff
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
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

RANDOM, CLOCK, TOUCHED, PENDING, SAVED, MOST_ROUTES = range(6)  # `Journal.tally`
SLOT, KIND, SIZE, BEGIN, HOLE = range(5)  # the columns of `Journal.routes`
_SLOT, _ROW, _ADDED = range(3)  # and of `Journal.places`

_MEAN_REMOVED, _LONGEST_STRING = 10, 10
_FURTHEST, _PLACES = 150, 10
_BLINK, _LOOKING_FURTHER = 0.01, 0.3


class Journal(NamedTuple):
    """What one round has changed, so that it can be undone."""

    tally: Ints
    routes: Ints  # each route that was touched, as it was
    prices: Floats
    stops: Ints  # their customers, one route after another
    touched_at: Ints  # for each slot, the CLOCK of its last entry
    pending: Ints  # the customers to put back
    keys: Floats
    gaps: Ints  # the slots and rows that might take one of them
    seen: Ints  # for each row, a stamp of the round and the customer that it was last listed for
    is_full: Ints  # and for each slot, of the last that it had no room for
    places: Floats  # the best places for one of them, by estimate
    trial: Ints  # a route to be labelled

    @staticmethod
    def with_room(slots: int, seed: int) -> "Journal":
        stops, touched_at, pending, is_full, trial = np.zeros((5, slots), np.int64)
        gaps, seen = np.zeros((2 * slots + 1, 2), np.int64), np.zeros(2 * slots, np.int64)
        prices, keys = np.zeros((2, slots))
        tally = np.array([seed, 0, 0, 0, 0, slots], np.int64)
        routes, places = np.zeros((slots, 5), np.int64), np.zeros((_PLACES, 3))
        return Journal(
            tally,
            routes,
            prices,
            stops,
            touched_at,
            pending,
            keys,
            gaps,
            seen,
            is_full,
            places,
            trial,
        )


class Pricing(NamedTuple):
    garage: Garage
    tariff: Tariff
    memory: Memory


@step
def draw(journal: Journal) -> float:
    """Uniform between 0 and 1."""
    state = journal.tally[RANDOM] = (
        journal.tally[RANDOM] * 6364136223846793005 + 1442695040888963407
    )
    return float((state >> 16 & (1 << 48) - 1) / (1 << 48))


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
def touch(sketch: Sketch, journal: Journal, slot: int) -> None:
    """Note a route before its first change in this round."""
    tally = journal.tally
    if journal.touched_at[slot] != tally[CLOCK]:
        row, size = journal.routes[tally[TOUCHED]], sketch.size[slot]
        row[SLOT], row[KIND], row[SIZE], row[BEGIN] = slot, sketch.kind[slot], size, tally[SAVED]
        journal.prices[tally[TOUCHED]] = sketch.costs[slot, PRICE]
        for place in range(size):
            journal.stops[tally[SAVED] + place] = sketch.stops[slot, place]
        journal.touched_at[slot] = tally[CLOCK]
        tally[TOUCHED], tally[SAVED] = tally[TOUCHED] + 1, tally[SAVED] + size


@step
def resize(sketch: Sketch, slot: int, kind: int, size: int) -> None:
    sketch.used[sketch.kind[slot]] -= sketch.size[slot] > 0
    sketch.used[kind] += size > 0
    sketch.kind[slot], sketch.size[slot] = kind, size


@step
def free_slot(sketch: Sketch) -> int:
    slot = len(sketch.used)
    while sketch.size[slot]:
        slot += 1
    return slot


@step
def pend(journal: Journal, stop: int) -> None:
    journal.pending[journal.tally[PENDING]] = stop
    journal.tally[PENDING] += 1


@step
def take_out(sketch: Sketch, journal: Journal, slot: int, low: int, count: int) -> None:
    stops, size = sketch.stops[slot], sketch.size[slot]
    for place in range(low, low + count):
        sketch.slot_of[stops[place]] = OUT
        pend(journal, stops[place])
    for place in range(low, size - count):
        stops[place] = stops[place + count]
    resize(sketch, slot, sketch.kind[slot], size - count)


@step
def ruin(terms: Terms, sketch: Sketch, journal: Journal, centre: int, mean_size: float) -> int:
    """Take a string out of each of a few routes near a customer. Skipped neighbours join them.

    Returns how many of those that are now pending were on no route before.
    """
    longest = min(_LONGEST_STRING, mean_size)
    strings = int(draw(journal) * (4 * _MEAN_REMOVED / (1 + longest) - 1) + 1)
    skipped = int(draw(journal) * 2 * _MEAN_REMOVED) + 1
    for stop in terms.near[centre, :_FURTHEST]:
        if sketch.slot_of[stop] == OUT and terms.skips[stop] < math.inf and skipped:
            pend(journal, stop)
            skipped -= 1
    was_out = int(journal.tally[PENDING])
    for stop in terms.near[centre]:
        slot = sketch.slot_of[stop]
        if journal.tally[TOUCHED] >= strings:
            break
        if slot == OUT or journal.touched_at[slot] == journal.tally[CLOCK]:
            continue
        touch(sketch, journal, slot)
        size, place = sketch.size[slot], sketch.place_of[stop]
        length, kept = min(int(draw(journal) * min(size, longest) + 1), size), 0
        if 1 < length < size and draw(journal) < 0.5:  # some in the middle of the string stay
            kept = 1
            while length + kept < size and draw(journal) > 0.1:
                kept += 1
        first, last = max(place - length - kept + 1, 0), min(place, size - length - kept)
        low = first + int(draw(journal) * (last - first + 1))
        head = 1 + int(draw(journal) * (length - 1)) if kept else length
        take_out(sketch, journal, slot, low + head + kept, length - head)
        take_out(sketch, journal, slot, low, head)
        journal.routes[journal.tally[TOUCHED] - 1, HOLE] = low
    return was_out


@step
def _shortlist(
    journal: Journal, count: int, slot: int, row: int, added: float, is_exact: bool
) -> int:
    """Let a place join the best, which end with the first that is exact. Returns their number."""
    places, at = journal.places, min(count, _PLACES - 1)
    while at and places[at - 1, _ADDED] > added:
        for column in range(3):
            places[at, column] = places[at - 1, column]
        at -= 1
    places[at, _SLOT], places[at, _ROW], places[at, _ADDED] = slot, row, added
    return at + 1 if is_exact else min(count + 1, _PLACES)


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
                if rates[IS_EXACT] or count == _PLACES:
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
