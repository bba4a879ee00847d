"""One kind of vehicle with its harder rules eased, as a list of arcs between stops.

Each true route has a relaxed one through the same customers that is worse on neither objective.
Where only windows and loads apply, and there is one speed, the two are the same.
"""

import math
from dataclasses import dataclass

import numpy as np

from formulations.network.arrays import COLLECTED, DELIVERED, SLACK, Roads, shortest_ways
from pareto.arrays import Floats, Ints

_MINUTES, _BASE, _PER_KG, _LIMITED = 0, slice(1, 3), slice(3, 5), slice(5, None)


@dataclass(frozen=True)
class Relaxation:
    """The resources are the loads, the limits on the day and the tanks, and last the number of
    customers."""

    roads: Roads
    tail: Ints
    head: Ints
    minutes: Floats  # [arc, option], fastest first; infinite for an option that it lacks
    base: Floats  # [arc, option, objective]
    per_kg: Floats
    use: Floats  # [arc, resource], at least; half of each end's load, to suit both directions
    limits: Floats
    last_departure_min: float

    @property
    def stops(self) -> int:
        return len(self.roads.network.demand_kg)

    @property
    def most_kg(self) -> float:
        return float(self.limits[DELIVERED])

    @property
    def heeds_time(self) -> bool:
        network = self.roads.network
        return bool(np.isfinite(network.latest_min).any() or network.per_min.any())


def relax(roads: Roads) -> Relaxation:
    network, timing, duties = roads.network, roads.timing, roads.duties
    stops = len(network.demand_kg)
    table, limits = _ways(roads)
    offered = np.isfinite(table[..., _MINUTES]) & np.isfinite(network.fastest_min)[..., None]
    arrivals = network.earliest_min[:, None, None] + table[..., _MINUTES]
    offered &= np.isfinite(arrivals) & (arrivals <= network.latest_min[:, None] + SLACK)
    is_reached = np.isfinite(network.earliest_min) & (
        network.earliest_min <= network.latest_min + SLACK
    )
    offered &= (is_reached[:, None] & is_reached)[..., None]
    tail, head = np.nonzero(offered.any(axis=2))
    order = np.argsort(
        np.where(offered, table[..., _MINUTES], np.inf)[tail, head], axis=1, kind="stable"
    )
    offered = offered[tail[:, None], head[:, None], order]
    arcs = np.where(offered[..., None], table[tail[:, None], head[:, None], order], 0.0)
    minutes = arcs[..., _MINUTES]
    late = minutes + (network.earliest_min[tail] - timing.last_closes[head])[:, None]
    late = np.maximum(late, 0.0) * (head > 0)[:, None]
    base = arcs[..., _BASE] + minutes[..., None] * network.per_min
    base += late[..., None] * timing.per_late_min
    limited = arcs[..., _LIMITED].min(axis=1, initial=np.inf, where=offered[..., None])
    amounts = np.column_stack([duties.loads, np.arange(stops) > 0])
    halves = (amounts[tail] + amounts[head]) / 2
    totals = amounts.sum(axis=0) + SLACK
    capacities = np.minimum(roads.capacities, totals[:-1])
    is_free = roads.vehicle.leaves_freely or timing.may_leave_late
    return Relaxation(
        roads,
        tail,
        head,
        np.where(offered, minutes, np.inf),
        base,
        arcs[..., _PER_KG].copy(),
        np.column_stack([halves[:, :-1], limited, halves[:, -1]]),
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
    for tank, size in enumerate(supply.size):
        if size < math.inf and not supply.refills[:, tank].any():
            limited.append((least_use(roads) * (supply.tank == tank), size + SLACK))
    parts = [network.minutes[..., None], base, per_kg, *(use[..., None] for use, _ in limited)]
    table = np.concatenate(parts, axis=-1)
    table[~roads.offered] = np.inf
    direct = table[:stops, :stops]
    if duties.reloads or supply.refills.any():
        best = table.min(axis=2)
        best[:stops, :stops] = np.inf
        measures = [shortest_ways(each, roads.instance) for each in np.moveaxis(best, -1, 0)]
        detour = np.stack(measures, axis=-1)[:, :, None]
        detour[(direct <= detour + 1e-13).all(axis=-1).any(axis=-1)] = np.inf
        direct = np.concatenate([direct, detour], axis=2)
    return direct, [limit for _, limit in limited]


def least_use(roads: Roads) -> Floats:
    """[from, to, option]: what a leg takes from its tank under the most favourable load."""
    network, per_kg = roads.network, roads.supply.use_per_kg
    least_kg = np.pad(network.demand_kg, (0, len(per_kg) - len(network.demand_kg)))[:, None]
    carrying = np.minimum(per_kg * least_kg, per_kg * roads.duties.capacities[DELIVERED])
    return np.asarray(roads.supply.use + carrying)


def rules_of_the_step(roads: Roads) -> list[str]:
    """Those that the relaxation eases and a forward label can keep, in a planner's words."""
    supply, timing, duties = roads.supply, roads.timing, roads.duties
    rules = {
        "refuelling and charging": (np.isfinite(supply.size) & supply.refills.any(axis=0)).any(),
        "soft windows": timing.is_soft,
        "second windows": np.isfinite(timing.second_opens).any(),
        "waiting within a shift": duties.shift_min < math.inf,
        "breaks": duties.break_min > 0,
    }
    return [words for words, is_eased in rules.items() if is_eased]


def eased_rules(roads: Roads, is_ruled: bool) -> list[str]:
    """Those that pricing does not keep in full, with or without the shared step."""
    supply, duties = roads.supply, roads.duties
    rules = {
        "one speed and fuel for each leg": roads.network.options.max() > 1 and not is_ruled,
        "the effect of the load on the range": np.isfinite(supply.size).any()
        and supply.use_per_kg.any(),
        "pickups on board": duties.loads[:, COLLECTED].any(),
        "reloads": duties.reloads > 0,
        "release times": duties.has_releases,
    }
    own = [words for words, is_eased in rules.items() if is_eased]
    return own if is_ruled else rules_of_the_step(roads) + own
