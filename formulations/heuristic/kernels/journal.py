"""One round's changes to a sketch, noted as they are made so that they can be undone."""

from typing import NamedTuple

import numpy as np

from formulations.heuristic.kernels.sketch import OUT, PRICE, Sketch
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import step

RANDOM, CLOCK, TOUCHED, PENDING, SAVED, MOST_ROUTES = range(6)  # `Journal.tally`
SLOT, KIND, SIZE, BEGIN, HOLE = range(5)  # the columns of `Journal.routes`
PLACES = 10  # that are labelled for one customer, at most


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
        routes, places = np.zeros((slots, 5), np.int64), np.zeros((PLACES, 3))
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


@step
def draw(journal: Journal) -> float:
    """Uniform between 0 and 1."""
    state = journal.tally[RANDOM] = (
        journal.tally[RANDOM] * 6364136223846793005 + 1442695040888963407
    )
    return float((state >> 16 & (1 << 48) - 1) / (1 << 48))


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
