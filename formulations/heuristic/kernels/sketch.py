"""A plan in which the cost of putting a customer anywhere is estimated in constant time.

Each gap between two stops of a route holds sums over the part before it and the part after it. The
estimate knows loads, windows, waiting and the shift. For a kind of vehicle with no other rule it is
exact; for the others it only says which places are worth labelling.
"""

import math
from typing import NamedTuple

import numpy as np

from formulations.heuristic.kernels.garage import COST, MINUTES, PER_KG
from formulations.network.arrays import COLLECTED, DELIVERED
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import step

# The columns of `Terms.kinds`, and of `Terms.windows`.
PER_MIN, PER_LATE_MIN, SHIFT, LAST_DEPARTURE, REWARD, COUNT, IS_EXACT = range(7)
EARLIEST, LATEST, DUE = range(3)
# The columns of `Sketch.gaps`. The first few describe the route up to the gap, as a label does.
TIME, BUSY, LAST_START, KG_RATE_BEFORE, PEAK_BEFORE, LOAD, LEG = range(7)
LATEST_AFTER, BUSY_AFTER, END, DUE_AFTER, KG_RATE_AFTER, PEAK_AFTER, FROM, TO = range(7, 15)
PRICE, ESTIMATE, WAITING = range(3)  # and of `Sketch.costs`
OUT = -1  # the slot of a customer that is on no route


class Terms(NamedTuple):
    """The instance under one tariff."""

    legs: Floats  # as in the tariff
    kinds: Floats
    windows: Floats  # [kind, stop, column]
    loads: Floats  # [stop, measure]
    capacities: Floats  # [kind, measure], of all trips together
    skips: Floats  # the cost of leaving each stop out; infinite where it must be served
    near: Ints  # for each customer, itself and then the others by closeness
    neighbours: int  # how many of them are tried first
    orders: Floats  # [order, stop]: keys by which customers may be put back


class Sketch(NamedTuple):
    """The first slots stay empty, one for each kind of vehicle: they stand for a new route."""

    stops: Ints  # [slot, place]
    size: Ints
    kind: Ints
    costs: Floats
    totals: Floats  # [slot, measure]
    gaps: Floats  # the one after each customer, and then the one after each slot's depot
    slot_of: Ints
    place_of: Ints
    row_before: Ints  # the gap before each customer
    used: Ints  # routes of each kind

    @staticmethod
    def with_room(customers: int, kinds: int, measures: int) -> "Sketch":
        slots = kinds + customers + 1
        size, kind, slot_of, place_of, row_before = np.zeros((5, slots), np.int64)
        return Sketch(
            np.zeros((slots, customers + 1), np.int64),
            size,
            kind,
            np.zeros((slots, 3)),
            np.zeros((slots, measures)),
            np.zeros((customers + 1 + slots, 16)),
            slot_of,
            place_of,
            row_before,
            np.zeros(kinds, np.int64),
        )


@step
def routes_used(sketch: Sketch) -> int:
    routes = 0
    for used in sketch.used:
        routes += used
    return routes


@step
def gap_at(terms: Terms, sketch: Sketch, slot: int, place: int) -> int:
    """The row of the gap in which a new customer would get this place."""
    return int(sketch.stops[slot, place - 1] if place else len(terms.skips) + slot)


@step
def refresh(terms: Terms, sketch: Sketch, slot: int) -> float:
    """Work out a route's sums anew. Returns its estimate, infinite if it breaks a rule."""
    kind, size, stops = sketch.kind[slot], sketch.size[slot], sketch.stops[slot]
    legs, windows, rates, loads = (
        terms.legs[kind],
        terms.windows[kind],
        terms.kinds[kind],
        terms.loads,
    )
    is_valid = True
    for measure in range(loads.shape[1]):
        total = 0.0
        for place in range(size):
            total += loads[stops[place], measure]
        sketch.totals[slot, measure] = total
        is_valid &= total <= terms.capacities[kind, measure]
    clock, busy, start = windows[0, EARLIEST], 0.0, rates[LAST_DEPARTURE]
    load = peak = sketch.totals[slot, DELIVERED]
    cost, kg_rate, here = 0.0, 0.0, 0
    for place in range(size + 1):
        there = stops[place] if place < size else 0
        row = sketch.row_before[there] = here if place else len(terms.skips) + slot
        gap, leg = sketch.gaps[row], legs[here, there]
        base, per_kg, minutes = (leg[COST], leg[PER_KG], leg[MINUTES]) if size else (0.0, 0.0, 0.0)
        gap[TIME], gap[BUSY], gap[LAST_START], gap[KG_RATE_BEFORE] = clock, busy, start, kg_rate
        gap[PEAK_BEFORE], gap[LOAD], gap[LEG] = peak, load, base + per_kg * load
        gap[FROM], gap[TO], gap[BUSY_AFTER], gap[KG_RATE_AFTER] = here, there, minutes, per_kg
        clock, busy = max(clock + minutes, windows[there, EARLIEST]), busy + minutes
        start, kg_rate = min(start, windows[there, LATEST] - busy), kg_rate + per_kg
        cost += gap[LEG] + rates[PER_LATE_MIN] * max(clock - windows[there, DUE], 0.0)
        is_valid &= clock <= windows[there, LATEST]
        gap[DUE_AFTER] = max(clock, windows[there, DUE])
        load += loads[there, COLLECTED] - loads[there, DELIVERED]
        peak, here = max(peak, load), there
        sketch.slot_of[there], sketch.place_of[there] = slot, place
    waiting = max(clock - start - busy, 0.0)
    is_valid &= busy + waiting <= rates[SHIFT] and peak <= terms.capacities[kind, DELIVERED]
    latest, due, end, busy, kg_rate, peak = math.inf, math.inf, -math.inf, 0.0, 0.0, 0.0
    for place in range(size, -1, -1):
        gap = sketch.gaps[gap_at(terms, sketch, slot, place)]
        window, minutes, per_kg = windows[int(gap[TO])], gap[BUSY_AFTER], gap[KG_RATE_AFTER]
        latest, due = min(latest, window[LATEST]), min(due, gap[DUE_AFTER])
        end, peak = max(end, window[EARLIEST] + busy), max(peak, gap[LOAD])
        gap[LATEST_AFTER], gap[DUE_AFTER], gap[END], gap[PEAK_AFTER] = latest, due, end, peak
        gap[BUSY_AFTER], gap[KG_RATE_AFTER] = busy, kg_rate
        latest, due, busy, kg_rate = (
            latest - minutes,
            due - minutes,
            busy + minutes,
            kg_rate + per_kg,
        )
    cost += rates[PER_MIN] * waiting
    sketch.costs[slot, WAITING] = waiting
    sketch.costs[slot, ESTIMATE] = cost if is_valid and cost < math.inf else math.inf
    return float(sketch.costs[slot, ESTIMATE])


@step
def has_room(terms: Terms, sketch: Sketch, slot: int, stop: int) -> bool:
    kind = sketch.kind[slot]
    for measure in range(terms.loads.shape[1]):
        if (
            sketch.totals[slot, measure] + terms.loads[stop, measure]
            > terms.capacities[kind, measure]
        ):
            return False
    return True


@step
def estimate(terms: Terms, sketch: Sketch, slot: int, row: int, stop: int, cutoff: float) -> float:
    """What a customer would add in a gap. Infinite if it cannot go there, or adds over `cutoff`."""
    gap, kind = sketch.gaps[row], sketch.kind[slot]
    window, rates = terms.windows[kind, stop], terms.kinds[kind]
    if gap[TIME] > window[LATEST] or window[EARLIEST] > gap[LATEST_AFTER]:
        return math.inf
    first, second = terms.legs[kind, int(gap[FROM]), stop], terms.legs[kind, stop, int(gap[TO])]
    delivered, collected = terms.loads[stop, DELIVERED], terms.loads[stop, COLLECTED]
    added = first[COST] + second[COST] + (first[PER_KG] + second[PER_KG]) * gap[LOAD] - gap[LEG]
    added += delivered * (gap[KG_RATE_BEFORE] + first[PER_KG])
    added += collected * (gap[KG_RATE_AFTER] + second[PER_KG])
    added -= rates[PER_MIN] * sketch.costs[slot, WAITING]
    if not added < cutoff:
        return math.inf
    begins = max(gap[TIME] + first[MINUTES], window[EARLIEST])
    arrives, capacity = begins + second[MINUTES], terms.capacities[kind, DELIVERED]
    if not (begins <= window[LATEST] and arrives <= gap[LATEST_AFTER]):
        return math.inf
    if gap[PEAK_BEFORE] + delivered > capacity or gap[PEAK_AFTER] + collected > capacity:
        return math.inf
    busy = gap[BUSY] + first[MINUTES]
    start = min(gap[LAST_START], window[LATEST] - busy, gap[LATEST_AFTER] - busy - second[MINUTES])
    busy += second[MINUTES] + gap[BUSY_AFTER]
    day = max(max(arrives + gap[BUSY_AFTER], gap[END]) - start, busy)
    late = max(begins - window[DUE], 0.0) + max(arrives - gap[DUE_AFTER], 0.0)
    added += rates[PER_MIN] * (day - busy) + rates[PER_LATE_MIN] * late
    return float(added) if day <= rates[SHIFT] and added < cutoff else math.inf
