"""Ruining a plan: strings of neighbouring customers are taken out of a few routes.

The method is that of Christiaens and Vanden Berghe (2020). Now and then a route is also changed in
a way that putting customers back one by one would never begin.
"""

import math

from formulations.heuristic.kernels.journal import (
    CLOCK,
    HOLE,
    MOST_ROUTES,
    PENDING,
    SLOT,
    TOUCHED,
    Journal,
    draw,
    free_slot,
    pend,
    resize,
    take_out,
    touch,
)
from formulations.heuristic.kernels.sketch import COUNT, OUT, Sketch, Terms, routes_used
from pareto.runtime.compiling import step

_MEAN_REMOVED, _LONGEST_STRING, _FURTHEST = 10, 10, 150
# The chances of each change, added up.
_REVERSING, _EMPTYING, _CUTTING, _CROSSING, _CHANGING_VEHICLE = 0.02, 0.03, 0.06, 0.2, 0.3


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
def _change_vehicle(terms: Terms, sketch: Sketch, journal: Journal, slot: int) -> None:
    """If none of the new kind is free, two routes exchange theirs."""
    kinds, old = len(sketch.used), sketch.kind[slot]
    new = (old + 1 + int(draw(journal) * (kinds - 1))) % kinds
    if sketch.used[new] >= terms.kinds[new, COUNT]:
        skip = int(draw(journal) * sketch.used[new])
        for other in range(kinds, len(sketch.size)):
            if sketch.size[other] and sketch.kind[other] == new:
                if not skip:
                    touch(sketch, journal, other)
                    resize(sketch, other, old, sketch.size[other])
                    break
                skip -= 1
    resize(sketch, slot, new, sketch.size[slot])


@step
def _exchange_tails(sketch: Sketch, a: int, cut_a: int, b: int, cut_b: int, kind_b: int) -> None:
    tail_a, tail_b = sketch.size[a] - cut_a, sketch.size[b] - cut_b
    for k in range(max(tail_a, tail_b)):
        from_a = sketch.stops[a, cut_a + k] if k < tail_a else 0
        if k < tail_b:
            sketch.stops[a, cut_a + k] = sketch.stops[b, cut_b + k]
        if k < tail_a:
            sketch.stops[b, cut_b + k] = from_a
    resize(sketch, a, sketch.kind[a], cut_a + tail_b)
    resize(sketch, b, kind_b, cut_b + tail_a)


@step
def disturb(terms: Terms, sketch: Sketch, journal: Journal) -> bool:
    """Now and then, change the first ruined route. Returns whether it is worth repairing if it
    can no longer be driven."""
    slot, hole, chance = journal.routes[0, SLOT], journal.routes[0, HOLE], draw(journal)
    stops, size, kinds = sketch.stops[slot], sketch.size[slot], len(sketch.used)
    if chance < _REVERSING:
        for place in range(size // 2):
            stops[place], stops[size - 1 - place] = stops[size - 1 - place], stops[place]
    elif chance < _EMPTYING:
        take_out(sketch, journal, slot, size - min(size, 30), min(size, 30))
    elif chance < _CROSSING:
        other, cut, kind = free_slot(sketch), 0, int(draw(journal) * kinds)
        if chance < _CUTTING:
            is_free = sketch.used[kind] < terms.kinds[kind, COUNT]
            if not is_free or routes_used(sketch) >= journal.tally[MOST_ROUTES]:
                return True
            touch(sketch, journal, other)
        elif journal.tally[TOUCHED] > 1:
            other, cut = journal.routes[1, SLOT], journal.routes[1, HOLE]
            kind = sketch.kind[other]
        else:
            return True
        _exchange_tails(sketch, slot, hole, other, cut, kind)
    elif chance < _CHANGING_VEHICLE and size and kinds > 1:
        _change_vehicle(terms, sketch, journal, slot)
    return chance >= _CROSSING
