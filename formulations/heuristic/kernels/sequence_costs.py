"""What a sequence costs: a quick bound from below, and the true price, which is remembered."""

import math
from typing import NamedTuple

import numpy as np

from formulations.exact.routes.kernels.forward_labels import FIRST, SECOND
from formulations.heuristic.kernels.garage import COST, MINUTES, PER_KG, Garage, Tariff
from formulations.network.arrays import COLLECTED
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import call_at, kernel, step

_MIXER, _REMEMBERED = 0x2545F4914F6CDD1D, 2**19


class Memory(NamedTuple):
    """A hash table in which a new entry displaces the old. Its length is a power of two."""

    keys: Ints
    values: Floats  # both objectives; or NaN, and a cost that the sequence is known to exceed

    @staticmethod
    def empty() -> "Memory":
        return Memory(np.zeros(_REMEMBERED, np.int64), np.zeros((_REMEMBERED, 2)))


@step
def _fits(garage: Garage, kind: int, stops: Ints) -> bool:
    """Whether the further loads do."""
    duties, fits = garage.kinds[kind].duties, True
    for measure in range(COLLECTED + 1, len(duties.capacities)):
        room = duties.capacities[measure] * (1 + duties.reloads)
        for stop in stops:
            room -= duties.loads[stop, measure]
        fits &= room >= 0.0
    return fits


@step
def _waiting(garage: Garage, tariff: Tariff, kind: int, stops: Ints) -> float:
    """The cost of the waiting that no free departure avoids. Infinite if the shift is too short."""
    network, duties, before, busy = garage.kinds[kind].network, garage.kinds[kind].duties, 0, 0.0
    clock, start = network.earliest_min[0], duties.last_departure_min
    for place in range(len(stops) + 1):
        stop = stops[place] if place < len(stops) else 0
        minutes = tariff.legs[kind, before, stop, MINUTES]
        clock, busy = max(clock + minutes, network.earliest_min[stop]), busy + minutes
        start, before = min(start, network.latest_min[stop] - busy), stop
    if max(clock - start, busy) > duties.shift_min:
        return math.inf
    rate = tariff.weights[0] * network.per_min[0] + tariff.weights[1] * network.per_min[1]
    return float(rate * max(clock - start - busy, 0.0) * garage.is_direct[kind])


@step
def bound(garage: Garage, tariff: Tariff, kind: int, stops: Ints) -> float:
    """At most the weighted cost. Infinite if the load or the windows rule the sequence out."""
    vehicle, legs = garage.kinds[kind], tariff.legs
    network, timing, duties = vehicle.network, vehicle.timing, vehicle.duties
    cost, load, latest, after = 0.0, 0.0, network.latest_min[0], 0
    for place in range(len(stops) - 1, -2, -1):
        stop = stops[place] if place >= 0 else 0
        cost += legs[kind, stop, after, COST] + legs[kind, stop, after, PER_KG] * load
        latest = min(latest - legs[kind, stop, after, MINUTES], network.latest_min[stop])
        load, after = load + network.demand_kg[stop], stop
        if not (latest >= network.earliest_min[stop] and load <= network.capacity_kg):
            return math.inf
    if len(duties.capacities) > COLLECTED + 1 and not _fits(garage, kind, stops):
        return math.inf
    if duties.is_free:
        cost += _waiting(garage, tariff, kind, stops)
    rates, clock = timing.per_late_min, timing.opens[0]
    late = tariff.weights[0] * rates[0] + tariff.weights[1] * rates[1]
    for place in range(len(stops) if late else 0):
        stop = stops[place]
        clock = max(clock + legs[kind, after, stop, MINUTES], network.earliest_min[stop])
        cost, after = cost + late * max(clock - timing.last_closes[stop], 0.0), stop
    return cost if cost < math.inf else math.inf  # an impossible empty leg gives NaN


@step
def cheapest_label(
    garage: Garage, tariff: Tariff, kind: int, stops: Ints, least: float, cutoff: float
) -> int:
    """The bound is often nearly met, and then a tight cutoff finds the answer at once."""
    for attempt in range(3):
        allowed = min(cutoff, least * (1 + 1e-9, 1.03)[attempt] + 1e-15) if attempt < 2 else cutoff
        both = attempt < 0  # always False; numba would give the literal a type of its own
        label = int(call_at(garage.labelling[0], (garage, tariff, kind, stops, allowed, both)))
        if label >= 0 or allowed == cutoff:
            break
    return label


@step
def price(
    garage: Garage,
    tariff: Tariff,
    memory: Memory,
    kind: int,
    stops: Ints,
    least: float,
    cutoff: float,
) -> tuple[float, float, float]:
    """The weighted cost and both objectives. The cost may be infinite where it exceeds `cutoff`."""
    key = (tariff.salt + kind) * _MIXER
    for stop in stops:
        key = (key ^ (key >> 29) ^ stop) * _MIXER
    slot = (key >> 24) & (len(memory.keys) - 1)
    entry = memory.values[slot]
    if memory.keys[slot] != key or (math.isnan(entry[0]) and entry[1] < cutoff):
        label = cheapest_label(garage, tariff, kind, stops, least, cutoff)
        memory.keys[slot], entry[0], entry[1] = key, math.nan, cutoff
        if label >= 0:
            entry[0], entry[1] = garage.walk.values[label, FIRST], garage.walk.values[label, SECOND]
    if math.isnan(entry[0]):
        return math.inf, math.inf, math.inf
    return tariff.weights[0] * entry[0] + tariff.weights[1] * entry[1], entry[0], entry[1]


@step
def absence(garage: Garage, tariff: Tariff, stop: int) -> float:
    """The cost of leaving a customer out. A small order is easier to fit in later."""
    if garage.skips[stop, 0] < math.inf:
        skip = garage.skips[stop]
        return float(tariff.weights[0] * skip[0] + tariff.weights[1] * skip[1])
    demand = garage.kinds[0].network.demand_kg[stop]
    return float(tariff.penalty * (2 + demand / (demand + garage.kinds[0].network.capacity_kg)))


@step
def skipped(garage: Garage, stops: Ints) -> tuple[float, float]:
    """What the objectives count for these, none or one, being left out."""
    if len(stops) and garage.skips[stops[0], 0] < math.inf:
        return garage.skips[stops[0], 0], garage.skips[stops[0], 1]
    return 0.0, 0.0


@kernel
def price_all(
    garage: Garage,
    tariff: Tariff,
    memory: Memory,
    stops: Ints,
    ends: Ints,
    values: Floats,
    halt: Ints,
) -> None:
    """Both objectives of each sequence with each kind of vehicle; infinite where it cannot."""
    for route in range(len(ends)):
        sequence = stops[ends[route - 1] if route else 0 : ends[route]]
        for kind in range(len(garage.counts)):
            least, first, second = bound(garage, tariff, kind, sequence), math.inf, math.inf
            if least < math.inf and not halt[0]:
                _, first, second = price(garage, tariff, memory, kind, sequence, least, math.inf)
            values[route, kind, 0], values[route, kind, 1] = first, second


@kernel
def best_label(garage: Garage, tariff: Tariff, kind: int, stops: Ints) -> int:
    least = bound(garage, tariff, kind, stops)
    return cheapest_label(garage, tariff, kind, stops, least, math.inf) if least < math.inf else -1
