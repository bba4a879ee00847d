"""Ruin and recreate: strings of neighbouring customers are taken out, and put back one by one.

The method is that of Christiaens and Vanden Berghe (2020). Every route stays valid throughout.
"""

import math
from typing import NamedTuple

import numpy as np

from formulations.heuristic.kernels.garage import Garage, Tariff
from formulations.heuristic.kernels.sequence_costs import Memory, price
from formulations.heuristic.kernels.sketch import (
    COUNT,
    ESTIMATE,
    IS_EXACT,
    OUT,
    PRICE,
    REWARD,
    SEEN,
    Sketch,
    Terms,
    estimate,
    gap_at,
    has_room,
    refresh,
)
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

RANDOM, CLOCK, TOUCHED, PENDING, SAVED, MOST_ROUTES, LABELLINGS = range(7)  # `Journal.tally`
SLOT, KIND, SIZE, BEGIN = range(4)  # the columns of `Journal.routes`
_SLOT, _PLACE, _ADDED = range(3)  # and of `Journal.places`

_MEAN_REMOVED, _LONGEST_STRING = 10, 10
_NEIGHBOURS, _PLACES = 40, 10
_BLINK = 0.01


class Journal(NamedTuple):
    """What one round has changed, so that it can be undone."""

    tally: Ints
    routes: Ints  # each route that was touched, as it was
    prices: Floats
    stops: Ints  # their customers, one route after another
    touched_at: Ints  # for each slot, the CLOCK of its last entry
    pending: Ints  # the customers to put back
    keys: Floats
    places: Floats  # the best places for one of them, by estimate
    trial: Ints  # a route to be labelled

    @staticmethod
    def with_room(slots: int, seed: int) -> "Journal":
        stops, touched_at, pending, trial = np.zeros((4, slots), np.int64)
        prices, keys = np.zeros((2, slots))
        tally = np.array([seed, 0, 0, 0, 0, slots, 0], np.int64)
        routes, places = np.zeros((slots, 4), np.int64), np.zeros((_PLACES + 1, 3))
        return Journal(tally, routes, prices, stops, touched_at, pending, keys, places, trial)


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
def reprice(terms: Terms, sketch: Sketch, journal: Journal, pricing: Pricing, slot: int) -> bool:
    """Returns whether the route can be driven."""
    cost, kind, size = refresh(terms, sketch, slot), sketch.kind[slot], sketch.size[slot]
    if size and cost < math.inf and not terms.kinds[kind, IS_EXACT]:
        journal.tally[LABELLINGS] += 1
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
    for stop in terms.near[centre, : 4 * _NEIGHBOURS]:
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
    return was_out


@step
def _consider(
    terms: Terms, sketch: Sketch, journal: Journal, slot: int, place: int, stop: int, count: int
) -> int:
    """Let a place join the best, which end with the first that is exact. Returns their number."""
    places, row = journal.places, gap_at(terms, sketch, slot, place)
    sketch.gaps[row, SEEN] = journal.tally[CLOCK] * len(terms.skips) + stop
    reward = 0.0 if sketch.size[slot] else terms.kinds[sketch.kind[slot], REWARD]
    added = estimate(terms, sketch, slot, row, stop, places[_PLACES, _ADDED] + reward) - reward
    if added == math.inf or draw(journal) < _BLINK:
        return count
    at = min(count, _PLACES - 1)
    while at and places[at - 1, _ADDED] > added:
        for column in range(3):
            places[at, column] = places[at - 1, column]
        at -= 1
    places[at, _SLOT], places[at, _PLACE], places[at, _ADDED] = slot, place, added
    is_exact = terms.kinds[sketch.kind[slot], IS_EXACT]
    count = at + 1 if is_exact else min(count + 1, _PLACES)
    if is_exact or count == _PLACES:
        places[_PLACES, _ADDED] = places[count - 1, _ADDED]
    return count


@step
def _list_places(
    terms: Terms, sketch: Sketch, journal: Journal, stop: int, new_kind: int, cutoff: float
) -> int:
    """Next to the customer's neighbours, and at either end of their routes. Further ones are tried
    while there is no place. `new_kind` is the vehicle for a new route, or -1 for any."""
    count, routes, kinds = 0, 0, len(sketch.used)
    journal.places[_PLACES, _ADDED] = cutoff
    seen, near = journal.tally[CLOCK] * len(terms.skips) + stop, terms.near[stop]
    for rank in range(1, len(near)):
        if rank > _NEIGHBOURS and (count or cutoff < math.inf or rank > 5 * _NEIGHBOURS):
            break
        slot = sketch.slot_of[near[rank]]
        if slot == OUT or not has_room(terms, sketch, slot, stop):
            continue
        at, is_new = sketch.place_of[near[rank]], sketch.gaps[len(terms.skips) + slot, SEEN] != seen
        for turn in range(4 if is_new else 2):
            place = at + turn if turn < 2 else sketch.size[slot] * (turn - 2)
            if sketch.gaps[gap_at(terms, sketch, slot, place), SEEN] != seen:
                count = _consider(terms, sketch, journal, slot, place, stop, count)
    for kind in range(kinds):
        routes += sketch.used[kind]
    if new_kind >= 0 and not (
        sketch.used[new_kind] < terms.kinds[new_kind, COUNT]
        and has_room(terms, sketch, new_kind, stop)
    ):
        new_kind = -1
    for kind in range(kinds if routes < journal.tally[MOST_ROUTES] else 0):
        is_free = sketch.used[kind] < terms.kinds[kind, COUNT] and (
            new_kind < 0 or kind == new_kind
        )
        if is_free and has_room(terms, sketch, kind, stop):
            count = _consider(terms, sketch, journal, kind, 0, stop, count)
    return count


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
    for option in range(_list_places(terms, sketch, journal, stop, new_kind, cutoff)):
        slot, place = int(journal.places[option, _SLOT]), int(journal.places[option, _PLACE])
        added, kind, size = journal.places[option, _ADDED], sketch.kind[slot], sketch.size[slot]
        if added >= best:
            break
        if not terms.kinds[kind, IS_EXACT]:
            for k in range(size):
                journal.trial[k + (k >= place)] = sketch.stops[slot, k]
            journal.trial[place], journal.tally[LABELLINGS] = stop, journal.tally[LABELLINGS] + 1
            old = sketch.costs[slot, PRICE] + terms.kinds[kind, REWARD]
            added = (
                _labelled(pricing, kind, journal.trial[: size + 1], old + added, old + best) - old
            )
        if added < best:
            best, chosen = added, option
    if chosen < 0:
        return math.inf
    slot, place = int(journal.places[chosen, _SLOT]), int(journal.places[chosen, _PLACE])
    kind = sketch.kind[slot]
    if slot < kinds:
        slot = kinds
        while sketch.size[slot]:
            slot += 1
    touch(sketch, journal, slot)
    stops, size = sketch.stops[slot], sketch.size[slot]
    for k in range(size, place, -1):
        stops[k] = stops[k - 1]
    stops[place] = stop
    resize(sketch, slot, kind, size + 1)
    refresh(terms, sketch, slot)
    sketch.costs[slot, PRICE] += best
    return float(best) if sketch.costs[slot, ESTIMATE] < math.inf else math.nan
