"""One kind of vehicle with its harder rules eased, as a list of arcs between stops.

Each true route has a relaxed one through the same customers that is worse on neither objective.
Where only windows and loads apply, the two are the same.
"""

import math
from dataclasses import dataclass

import numpy as np

from formulations.network.arrays import COLLECTED, DELIVERED, SLACK, Roads, shortest_ways
from pareto.arrays import Flags, Floats, Ints

_MINUTES, _BASE, _PER_KG, _LIMITED = 0, slice(1, 3), slice(3, 5), slice(5, None)


@dataclass(frozen=True)
class Relaxation:
    """The arcs go by tail, head and option. The resources are the loads, the limits on the day and
    the tanks, and last the number of customers."""

    roads: Roads
    tail: Ints
    head: Ints
    minutes: Floats
    base: Floats  # [arc, objective]
    per_kg: Floats
    use: Floats  # [arc, resource]; half of each end's load, so that it suits both directions
    limits: Floats
    last_departure_min: float

    @property
    def stops(self) -> int:
        return len(self.roads.network.demand_kg)

    @property
    def most_kg(self) -> float:
        return float(self.limits[DELIVERED])

    def drive(self, paths: Ints, is_timed: bool) -> tuple[Floats, Flags]:
        """The values of rows of arcs, padded with -1, and the resources that each overdraws."""
        network, is_driven = self.roads.network, paths >= 0
        heads = np.where(is_driven, self.head[paths], 0)
        loads = np.cumsum(network.demand_kg[heads][:, ::-1], axis=1)[:, ::-1]
        legs = self.base[paths] * is_driven[..., None] + self.per_kg[paths] * loads[..., None]
        values = legs.sum(axis=1)
        ready = np.full(len(paths), self.last_departure_min)
        pays_waiting = is_timed and network.per_min.any()
        for arcs, stops in zip(paths.T, heads.T, strict=True) if pays_waiting else ():
            arrival, opens = ready + self.minutes[arcs], network.earliest_min[stops]
            values += np.outer(np.maximum(opens - arrival, 0.0) * (stops > 0), network.per_min)
            ready = np.minimum(np.maximum(arrival, opens), network.latest_min[stops])
        return values, (self.use[paths] * is_driven[..., None]).sum(axis=1) > self.limits


def relax(roads: Roads) -> Relaxation:
    network, timing, duties = roads.network, roads.timing, roads.duties
    stops = len(network.demand_kg)
    table, limits = _ways(roads)
    offered = np.isfinite(table[..., _MINUTES]) & np.isfinite(network.fastest_min)[..., None]
    arrivals = network.earliest_min[:, None, None] + table[..., _MINUTES]
    offered &= np.isfinite(arrivals) & (arrivals <= network.latest_min[:, None] + SLACK)
    tail, head, _ = np.nonzero(offered)
    arcs, minutes = table[offered], table[offered][:, _MINUTES].copy()
    late = np.maximum(arrivals[offered] - timing.last_closes[head], 0.0) * (head > 0)
    base = arcs[:, _BASE] + np.outer(minutes, network.per_min) + np.outer(late, timing.per_late_min)
    amounts = np.column_stack([duties.loads, np.arange(stops) > 0])
    halves = (amounts[tail] + amounts[head]) / 2
    totals = amounts.sum(axis=0) + SLACK
    capacities = np.minimum(duties.capacities * (1 + duties.reloads), totals[:-1])
    is_free = roads.vehicle.leaves_freely or timing.may_leave_late
    return Relaxation(
        roads,
        tail,
        head,
        minutes,
        base,
        arcs[:, _PER_KG].copy(),
        np.column_stack([halves[:, :-1], arcs[:, _LIMITED], halves[:, -1]]),
        np.concatenate([capacities, limits, totals[-1:]]),
        float(max(network.earliest_min[0], duties.last_departure_min * is_free)),
    )


def _ways(roads: Roads) -> tuple[Floats, list[float]]:
    """[from, to, option, measure], infinite where there is none; and the limits of the last ones.

    All detours by way of stations or a reload make one more option, with the best of each measure.
    """
    network, supply, duties = roads.network, roads.supply, roads.duties
    stops, capacity = len(network.demand_kg), duties.capacities[DELIVERED]
    least_kg = np.pad(network.demand_kg, (0, len(network.options) - stops))[:, None]
    per_kg = np.maximum(network.per_kg, 0.0)
    base = network.base - network.minutes[..., None] * network.per_min
    base += np.minimum(network.per_kg, 0.0) * capacity
    if duties.reloads:  # only the next customer's goods are sure to be on board
        base, per_kg = base + per_kg * least_kg[..., None], 0 * per_kg
    limited: list[tuple[Floats, float]] = []
    if duties.most_km < math.inf:
        limited.append((duties.km[..., None] + 0 * network.minutes, duties.most_km))
    if duties.shift_min < math.inf:
        limited.append((network.minutes, duties.shift_min))
    carrying = np.minimum(supply.use_per_kg * least_kg, supply.use_per_kg * capacity)
    for tank, size in enumerate(supply.size):
        if size < math.inf and not supply.refills[:, tank].any():
            limited.append(((supply.use + carrying) * (supply.tank == tank), size + SLACK))
    parts = [network.minutes[..., None], base, per_kg, *(use[..., None] for use, _ in limited)]
    table = np.concatenate(parts, axis=-1)
    table[np.arange(table.shape[2]) >= network.options[..., None]] = np.inf
    direct = table[:stops, :stops]
    if duties.reloads or supply.refills.any():
        best = table.min(axis=2)
        best[:stops, :stops] = np.inf
        measures = [shortest_ways(each, roads.instance) for each in np.moveaxis(best, -1, 0)]
        detour = np.stack(measures, axis=-1)[:, :, None]
        detour[(direct <= detour + 1e-13).all(axis=-1).any(axis=-1)] = np.inf
        direct = np.concatenate([direct, detour], axis=2)
    return direct, [limit for _, limit in limited]


def eased_rules(roads: Roads) -> list[str]:
    """The rules that the relaxation does not keep in full, in a planner's words."""
    supply, timing, duties = roads.supply, roads.timing, roads.duties
    is_limited = np.isfinite(supply.size)
    rules = {
        "refuelling and charging": (is_limited & supply.refills.any(axis=0)).any(),
        "the effect of the load on the range": is_limited.any() and supply.use_per_kg.any(),
        "soft windows": timing.is_soft,
        "second windows": np.isfinite(timing.second_opens).any(),
        "waiting within a shift": duties.shift_min < math.inf,
        "breaks": duties.break_min > 0,
        "pickups on board": duties.loads[:, COLLECTED].any(),
        "reloads": duties.reloads > 0,
        "release times": duties.has_releases,
    }
    return [words for words, is_eased in rules.items() if is_eased]
