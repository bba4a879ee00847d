"""What a sequence costs: a quick bound from below, and the true price, which is remembered."""

import math
from typing import NamedTuple

import numpy as np

from formulations.exact.routes.kernels.forward_labels import FIRST, SECOND
from formulations.heuristic.kernels.garage import COST, MINUTES, PER_KG, Garage, Tariff
from formulations.heuristic.kernels.sequence import label_sequence
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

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
    duties, fits = garage.duties, True
    for measure in range(2, duties.capacities.shape[1]):
        room = duties.capacities[kind, measure] * (1 + duties.reloads[kind])  # type: ignore[index]
        for stop in stops:
            room -= duties.loads[kind, stop, measure]
        fits &= room >= 0.0
    return fits


@step
def _waiting(garage: Garage, tariff: Tariff, kind: int, stops: Ints) -> float:
    """The cost of the waiting that no free departure avoids. Infinite if the shift is too short."""
    networks, duties, before, busy = garage.networks, garage.duties, 0, 0.0
    clock, start = networks.earliest_min[kind, 0], duties.last_departure_min[kind]  # type: ignore[index]
    for place in range(len(stops) + 1):
        stop = stops[place] if place < len(stops) else 0
        minutes = tariff.legs[kind, before, stop, MINUTES]
        clock, busy = max(clock + minutes, networks.earliest_min[kind, stop]), busy + minutes
        start, before = min(start, networks.latest_min[kind, stop] - busy), stop
    if max(clock - start, busy) > duties.shift_min[kind]:  # type: ignore[index]
        return math.inf
    rate = (
        tariff.weights[0] * networks.per_min[kind, 0]
        + tariff.weights[1] * networks.per_min[kind, 1]
    )
    return float(rate * max(clock - start - busy, 0.0) * garage.is_direct[kind])


@step
def bound(garage: Garage, tariff: Tariff, kind: int, stops: Ints) -> float:
    """At most the weighted cost. Infinite if the load or the windows rule the sequence out."""
    networks, timing, legs = garage.networks, garage.timings, tariff.legs
    cost, load, latest, after = 0.0, 0.0, networks.latest_min[kind, 0], 0
    for place in range(len(stops) - 1, -2, -1):
        stop = stops[place] if place >= 0 else 0
        cost += legs[kind, stop, after, COST] + legs[kind, stop, after, PER_KG] * load
        latest = min(latest - legs[kind, stop, after, MINUTES], networks.latest_min[kind, stop])
        load, after = load + networks.demand_kg[kind, stop], stop
        if not (latest >= networks.earliest_min[kind, stop] and load <= networks.capacity_kg[kind]):  # type: ignore[index]
            return math.inf
    if garage.duties.capacities.shape[1] > 2 and not _fits(garage, kind, stops):
        return math.inf
    if garage.duties.is_free[kind]:  # type: ignore[index]
        cost += _waiting(garage, tariff, kind, stops)
    rates, clock = timing.per_late_min[kind], timing.opens[kind, 0]
    late = tariff.weights[0] * rates[0] + tariff.weights[1] * rates[1]
    for place in range(len(stops) if late else 0):
        stop = stops[place]
        clock = max(clock + legs[kind, after, stop, MINUTES], networks.earliest_min[kind, stop])
        cost, after = cost + late * max(clock - timing.last_closes[kind, stop], 0.0), stop
    return cost if cost < math.inf else math.inf  # an impossible empty leg gives NaN


@kernel
def cheapest_label(
    garage: Garage, tariff: Tariff, kind: int, stops: Ints, least: float, cutoff: float
) -> int:
    """The bound is often nearly met, and then a tight cutoff finds the answer at once."""
    for attempt in range(3):
        allowed = min(cutoff, least * (1 + 1e-9, 1.03)[attempt] + 1e-15) if attempt < 2 else cutoff
        label = label_sequence(garage, tariff, kind, stops, allowed, attempt < 0)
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
    demand = garage.networks.demand_kg[0, stop]
    return float(tariff.penalty * (2 + demand / (demand + garage.networks.capacity_kg[0])))  # type: ignore[index]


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
