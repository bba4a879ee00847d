"""Local search under a weighted sum, and the listing of neighbours that are new to the archive."""

import math
from typing import NamedTuple

import numpy as np

from formulations.heuristic.kernels.garage import Garage, Tariff
from formulations.heuristic.kernels.moves import INSERTIONS, MOVES, PIECES, compose
from formulations.heuristic.kernels.sequence_costs import Memory, absence, bound, price, skipped
from formulations.heuristic.kernels.working_plan import CHARGE, Layout, clear, empty_slot, put
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

SLOTS, KINDS, SIZES, STOPS = 0, 2, 4, 6  # where each part of a row of `Bench.notes` begins
_MOST_PASSES = 200


class Bench(NamedTuple):
    near: Ints  # [customer]: those that it might sensibly be next to
    pieces: Ints
    stops: Ints  # [side]: the routes of the move under test
    least: Floats  # [side, kind]: their bounds
    notes: Ints  # moves worth making, each with its two slots, kinds, sizes and routes
    noted: Floats  # [move, side, objective]
    changed: Ints  # when each slot last changed
    tested: Ints  # when each customer's moves were last tried

    @staticmethod
    def with_room(near: Ints, kinds: int, notes: int) -> "Bench":
        size = len(near) + 1
        pieces, stops, rows = (
            np.zeros(shape, np.int64) for shape in ((PIECES, 5), (2, size), (notes, STOPS + size))
        )
        changed, tested = np.zeros((2, size), np.int64)
        least, noted = np.zeros((2, kinds + 1)), np.zeros((notes, 2, 2))
        return Bench(near, pieces, stops, least, rows, noted, changed, tested)


class Goal(NamedTuple):
    """With `room` above 0 no move is made: those that the archive does not cover are listed."""

    room: float
    archive: Floats  # less the plan's own values


@step
def _bounds(
    garage: Garage,
    tariff: Tariff,
    layout: Layout,
    bench: Bench,
    side: int,
    size: int,
    a: int,
    b: int,
) -> float:
    """Bound one side with each kind of vehicle that is free. Returns the least."""
    kinds, stops, least = len(garage.counts), bench.stops[side, :size], bench.least[side]
    least[kinds] = (
        0.0 if size == 0 else absence(garage, tariff, stops[0]) if size == 1 else math.inf
    )
    lowest = least[kinds]
    for kind in range(kinds):
        least[kind] = math.inf
        if size and _free(garage, layout, kind, a, b):
            least[kind] = bound(garage, tariff, kind, stops)
            lowest = min(lowest, least[kind] - tariff.penalty * garage.must_drive[kind])
    return float(lowest)


@step
def _free(garage: Garage, layout: Layout, kind: int, a: int, b: int) -> int:
    """The vehicles of a kind that two slots could have."""
    held = int(layout.kind[a] == kind) + int(layout.kind[b] == kind)
    return int(garage.counts[kind] - layout.used[kind] + held)


@step
def _is_covered(archive: Floats, first: float, second: float) -> bool:
    low, high = 0, len(archive)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if archive[middle, 0] <= first else (low, middle)
    return bool(low > 0 and archive[low - 1, 1] <= second)


@kernel
def _assign(
    garage: Garage,
    tariff: Tariff,
    memory: Memory,
    layout: Layout,
    bench: Bench,
    goal: Goal,
    slots: tuple[int, int],
    sizes: tuple[int, int],
    allowed: float,
    count: int,
) -> tuple[float, int]:
    """Try each pair of vehicles on the move's routes, and note those that cost less than allowed.

    Returns the cost of the last noted, and the new number of notes.
    """
    kinds, (a, b), best = len(garage.counts), slots, allowed
    for pair in range((kinds + 1) ** 2):
        both = (pair // (kinds + 1), pair % (kinds + 1))
        if both[0] == both[1] < kinds and _free(garage, layout, both[0], a, b) < 2:
            continue
        total, values = bench.least[0, both[0]] + bench.least[1, both[1]], bench.noted[count]
        for kind in both:
            total -= tariff.penalty * garage.must_drive[kind] if kind < kinds else 0.0
        for side in range(2):
            kind, first, second = both[side], 0.0, 0.0
            if kind < kinds and total < best:
                stops, least = bench.stops[side, : sizes[side]], bench.least[side, kind]
                cost, first, second = price(
                    garage, tariff, memory, kind, stops, least, best - total + least
                )
                total += cost - least
            elif kind == kinds:
                first, second = skipped(garage, bench.stops[side, : sizes[side]])
            values[side, 0], values[side, 1] = first, second
        first = values[0, 0] + values[1, 0] - layout.values[a, 0] - layout.values[b, 0]
        second = values[0, 1] + values[1, 1] - layout.values[a, 1] - layout.values[b, 1]
        if total >= best or (goal.room and _is_covered(goal.archive, first, second)):
            continue
        row = bench.notes[count if goal.room else 1]
        for side in range(2):
            row[SLOTS + side], row[KINDS + side], row[SIZES + side] = (
                slots[side],
                both[side],
                sizes[side],
            )
            for place in range(sizes[side]):
                row[STOPS + side * sizes[0] + place] = bench.stops[side, place]
            for k in range(0 if goal.room else 2):
                bench.noted[1, side, k] = values[side, k]
        if goal.room:
            count = min(count + 1, len(bench.notes) - 1)
        else:
            best = total
    return best, count


@step
def _make(garage: Garage, tariff: Tariff, layout: Layout, bench: Bench, now: int) -> None:
    row, begin = bench.notes[1], STOPS
    for side in range(2):
        slot, end, values = row[SLOTS + side], begin + row[SIZES + side], bench.noted[1, side]
        put(garage, tariff, layout, slot, row[KINDS + side], row[begin:end], values[0], values[1])
        bench.changed[slot], begin = now, end


@kernel
def descend(
    garage: Garage,
    tariff: Tariff,
    memory: Memory,
    layout: Layout,
    bench: Bench,
    goal: Goal,
    order: Ints,
    halt: Ints,
) -> int:
    """Make each customer's best move in turn, until none has one. Returns the number of notes.

    First, those that are left out are put in where they cost least. Two routes are tried together
    only if one of them has changed since.
    """
    kinds, count, now, passes, is_better = len(garage.counts), 0, 1, 0, True
    for stop in order:
        bench.tested[stop] = 0
    while (is_better or passes < 2) and passes < _MOST_PASSES:
        is_better = False
        for stop in order:
            a, i, spare = layout.slot_of[stop], layout.place_of[stop], empty_slot(layout)
            is_out, since, gain = layout.kind[a] == kinds, bench.tested[stop], 0.0
            if halt[0] or not (passes or is_out):
                continue
            is_missed = is_out and garage.skips[stop, 0] == math.inf
            targets = order if is_missed else bench.near[stop]
            for k in range(len(targets) + 2):
                other = targets[k - 2] if k >= 2 else stop
                b, j = (layout.slot_of[other], layout.place_of[other]) if k else (spare, 0)
                if max(bench.changed[a], bench.changed[b]) <= since:
                    continue
                slots = (a, spare if a == b else b)
                old = layout.values[a, CHARGE] + layout.values[slots[1], CHARGE]
                for move in range(MOVES if passes else INSERTIONS):
                    sizes = compose(layout, bench.pieces, bench.stops, move, a, i, b, j)
                    allowed = old - gain + goal.room - 1e-14 * tariff.penalty
                    total = 0.0 if sizes[0] + sizes[1] else math.inf
                    for side in range(1, -1, -1):
                        if total < math.inf:
                            total += _bounds(
                                garage, tariff, layout, bench, side, sizes[side], a, slots[1]
                            )
                    if total < allowed:
                        cost, count = _assign(
                            garage,
                            tariff,
                            memory,
                            layout,
                            bench,
                            goal,
                            slots,
                            sizes,
                            allowed,
                            count,
                        )
                        gain = old - cost if cost < allowed else gain
            bench.tested[stop] = now if passes else 0
            if gain:
                now, is_better = now + 1, True
                _make(garage, tariff, layout, bench, now)
        passes += 1
    return count


@kernel
def lay_out(
    garage: Garage,
    tariff: Tariff,
    memory: Memory,
    layout: Layout,
    tour: Ints,
    ends: Ints,
    kinds: Ints,
) -> None:
    """Take these routes as they are. The customers of one that cannot be driven are left out."""
    clear(layout)
    none, begin = len(garage.counts), 0
    for route in range(len(ends)):
        kind, stops, priced = kinds[route], tour[begin : ends[route]], (math.inf, 0.0, 0.0)
        least = bound(garage, tariff, kind, stops) if kind < none and len(stops) else math.inf
        if least < math.inf:
            priced = price(garage, tariff, memory, kind, stops, least, math.inf)
        if priced[0] < math.inf:
            put(garage, tariff, layout, empty_slot(layout), kind, stops, priced[1], priced[2])
        for place in range(len(stops) if priced[0] == math.inf else 0):
            put(
                garage, tariff, layout, empty_slot(layout), none, stops[place : place + 1], 0.0, 0.0
            )
        begin = ends[route]


@kernel
def mark_changes(layout: Layout, bench: Bench, following: Ints, none: int) -> None:
    """A route that a parent had, as its successors show, needs no second search."""
    for slot in range(len(layout.size)):
        size, stops, is_new = layout.size[slot], layout.stops[slot], False
        for place in range(size):
            is_new |= following[stops[place]] != (
                stops[place + 1] if place + 1 < size else -stops[0]
            )
        bench.changed[slot] = is_new or (size > 0 and layout.kind[slot] == none)
