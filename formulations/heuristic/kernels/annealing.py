"""Rounds of ruin and recreate, each kept or undone as in simulated annealing.

While a customer that must be served is left out, cost does not count. A round is kept if it leaves
out fewer, or ones that have been left out less often. That finds plans for a tight fleet.
"""

import math
from typing import NamedTuple

from formulations.exact.routes.kernels.forward_labels import WORK
from formulations.heuristic.kernels.journal import (
    BEGIN,
    CLOCK,
    KIND,
    PENDING,
    SAVED,
    SIZE,
    SLOT,
    TOUCHED,
    Journal,
    draw,
    pend,
    resize,
    take_out,
)
from formulations.heuristic.kernels.rebuilding import Pricing, put_back, reprice
from formulations.heuristic.kernels.ruining import disturb, ruin
from formulations.heuristic.kernels.sketch import (
    OUT,
    PRICE,
    Sketch,
    Terms,
    refresh,
    routes_used,
)
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

COST, MISSING, BEST_COST, BEST_MISSING = range(4)  # the slots of `Record.scores`

_LABEL_WORK_A_ROUND = 500  # which takes about as long


class Record(NamedTuple):
    scores: Floats
    absences: Floats  # how many rounds each customer has been left out
    focus: Ints  # their number, and then the customers around which to work; none for all
    best: Ints  # of the best plan so far: each customer's slot, its place, and its slot's kind


@step
def _sort_pending(terms: Terms, journal: Journal) -> None:
    order, pending, keys = int(draw(journal) * len(terms.orders)), journal.pending, journal.keys
    for place in range(journal.tally[PENDING]):
        stop = pending[place]
        key, at = terms.orders[order, stop] + 1e-6 * draw(journal), place
        while at and keys[at - 1] > key:
            pending[at], keys[at], at = pending[at - 1], keys[at - 1], at - 1
        pending[at], keys[at] = stop, key


@step
def _undo(terms: Terms, sketch: Sketch, journal: Journal) -> None:
    for place in range(journal.tally[PENDING]):
        sketch.slot_of[journal.pending[place]] = OUT
    for entry in range(journal.tally[TOUCHED]):
        row = journal.routes[entry]
        resize(sketch, row[SLOT], row[KIND], row[SIZE])
        for place in range(row[SIZE]):
            sketch.stops[row[SLOT], place] = journal.stops[row[BEGIN] + place]
        refresh(terms, sketch, row[SLOT])
        sketch.costs[row[SLOT], PRICE] = journal.prices[entry]


@step
def _note_best(sketch: Sketch, record: Record) -> None:
    record.scores[BEST_COST], record.scores[BEST_MISSING] = (
        record.scores[COST],
        record.scores[MISSING],
    )
    for stop in range(1, len(record.absences)):
        slot = record.best[0, stop] = sketch.slot_of[stop]
        record.best[1, stop], record.best[2, stop] = sketch.place_of[stop], sketch.kind[slot]


@step
def _round(
    terms: Terms, sketch: Sketch, journal: Journal, pricing: Pricing, record: Record, allowed: float
) -> bool:
    """Returns whether the changes are to be kept. `allowed` is by how much the cost may rise."""
    tally, scores, customers = journal.tally, record.scores, len(terms.skips) - 1
    tally[CLOCK], tally[TOUCHED], tally[PENDING], tally[SAVED] = tally[CLOCK] + 1, 0, 0, 0
    centre, absences, change = 1 + int(draw(journal) * customers), 0.0, 0.0
    if record.focus[0]:
        centre = record.focus[1 + int(draw(journal) * record.focus[0])]
    for stop in range(1, customers + 1 if scores[MISSING] else 0):
        if sketch.slot_of[stop] == OUT and terms.skips[stop] == math.inf:
            pend(journal, stop)
            record.absences[stop] += 1
            absences += record.absences[stop]
    if tally[PENDING] and draw(journal) < 0.5:
        centre = journal.pending[int(draw(journal) * tally[PENDING])]
    was_out = ruin(terms, sketch, journal, centre, customers / max(routes_used(sketch), 1))
    for place in range(int(scores[MISSING]), was_out):
        change -= terms.skips[journal.pending[place]]
    may_repair = tally[TOUCHED] > 0 and disturb(terms, sketch, journal)
    for entry in range(tally[TOUCHED]):
        slot = journal.routes[entry, SLOT]
        while not reprice(terms, sketch, pricing, slot):
            if not may_repair or tally[PENDING] > was_out + 50:
                return False
            take_out(sketch, journal, slot, int(draw(journal) * sketch.size[slot]), 1)
        change += sketch.costs[slot, PRICE] - journal.prices[entry]
    _sort_pending(terms, journal)
    new_kind = int(draw(journal) * len(sketch.used)) if draw(journal) < 0.5 else -1
    # A cluster may be worth a detour that none of its stops would pay for alone.
    patience, missing = 1.0 if draw(journal) < 0.7 else 1 / (draw(journal) + 1e-3), 0
    for place in range(tally[PENDING]):
        stop = journal.pending[place]
        skip = terms.skips[stop]
        added = put_back(terms, sketch, journal, pricing, stop, new_kind, skip * patience)
        patience = 1.0 if added > skip else patience
        if added == math.inf == skip:
            missing, absences, added = missing + 1, absences - record.absences[stop], 0.0
        change += skip if added == math.inf else added
        # The change can only rise, unless a vehicle that must be used stands empty.
        is_too_dear = change > allowed and not pricing.tariff.penalty < 2 * change
        if math.isnan(change) or (missing > scores[MISSING] and absences <= 0.0):
            return False
        if is_too_dear and not scores[MISSING]:
            return False
    if not (missing < scores[MISSING] or absences > 0.0 if scores[MISSING] else change <= allowed):
        return False
    scores[COST], scores[MISSING] = scores[COST] + change, missing
    return True


@kernel
def anneal(
    terms: Terms,
    sketch: Sketch,
    journal: Journal,
    pricing: Pricing,
    record: Record,
    work: float,
    temperature: float,
    halt: Ints,
) -> float:
    """Do some rounds' worth of work. Returns how much: it ends early once nobody is left out."""
    scores, rounds, labelled = record.scores, 0, pricing.garage.walk.tally
    labelled[WORK] = 0
    done, was_short = 0.0, scores[MISSING] > 0
    while done < work and not (halt[0] and rounds) and not (was_short and not scores[MISSING]):
        allowed = -temperature * math.log(1 - draw(journal))
        if not _round(terms, sketch, journal, pricing, record, allowed):
            _undo(terms, sketch, journal)
        elif scores[MISSING] < scores[BEST_MISSING] or (
            not scores[MISSING] and scores[COST] < scores[BEST_COST] - 1e-9 * temperature
        ):
            _note_best(sketch, record)
        rounds += 1
        done = rounds + labelled[WORK] / _LABEL_WORK_A_ROUND
    return done


@kernel
def lay_out(
    terms: Terms,
    sketch: Sketch,
    journal: Journal,
    pricing: Pricing,
    record: Record,
    tour: Ints,
    ends: Ints,
    kinds: Ints,
) -> None:
    """Begin from these routes. Customers that are on none that can be driven are left out."""
    none, scores = len(sketch.used), record.scores
    scores[COST] = scores[MISSING] = 0.0
    for slot in range(len(sketch.size)):
        resize(sketch, slot, slot if slot < none else 0, 0)
        sketch.slot_of[slot], sketch.costs[slot, PRICE] = OUT, 0.0
    for route in range(-none, len(ends)):
        slot = none + route
        if route >= 0 and kinds[route] == none:
            continue
        begin, end = (ends[route - 1] if route > 0 else 0), (ends[route] if route >= 0 else 0)
        resize(sketch, slot, kinds[route] if route >= 0 else slot, end - begin)
        for place in range(begin, end):
            sketch.stops[slot, place - begin] = tour[place]
        if not reprice(terms, sketch, pricing, slot):
            journal.tally[PENDING], sketch.costs[slot, PRICE] = 0, 0.0
            take_out(sketch, journal, slot, 0, end - begin)
        scores[COST] += sketch.costs[slot, PRICE]
    for stop in range(1, len(terms.skips)):
        if sketch.slot_of[stop] == OUT:
            is_optional = terms.skips[stop] < math.inf
            scores[COST] += terms.skips[stop] if is_optional else 0.0
            scores[MISSING] += not is_optional
    _note_best(sketch, record)
