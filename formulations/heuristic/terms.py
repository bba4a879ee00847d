"""The fleet's arrays in the form from which the annealing estimates."""

import math

import numpy as np

from formulations.exact.bounds.rows import capacities
from formulations.heuristic.fleet import Fleet
from formulations.heuristic.kernels.garage import COST, PER_KG, Tariff
from formulations.heuristic.kernels.sketch import Terms
from formulations.network.arrays import COLLECTED, Roads
from pareto.arrays import Floats
from pareto.runtime.references import by_reference

_NEIGHBOURS = 16


class TermsMaker:
    """Works out once what does not depend on the tariff."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet, self._loads = fleet, fleet.roads[0].duties.loads
        self._windows = np.array([_windows(roads) for roads in fleet.roads])
        self._is_exact = [_is_estimated_exactly(roads) for roads in fleet.roads]
        self._capacities = capacities(fleet.roads)
        self._orders = _orders(fleet)

    def terms(self, tariff: Tariff) -> Terms:
        fleet, weights, kinds = self._fleet, tariff.weights, []
        for roads, is_exact in zip(fleet.roads, self._is_exact, strict=True):
            vehicle, timing, duties = roads.vehicle, roads.timing, roads.duties
            may_wait = timing.may_leave_late or duties.is_free
            rates = (roads.network.per_min @ weights, timing.per_late_min @ weights)
            day = (duties.shift_min, duties.last_departure_min if may_wait else timing.opens[0])
            idling = tariff.penalty * vehicle.use_all
            kinds.append([*rates, *day, idling, roads.most_routes, is_exact])
        is_optional = np.isfinite(fleet.skips[:, 0])
        terms = Terms(
            legs=tariff.legs,
            kinds=np.array(kinds, float),
            windows=self._windows,
            loads=self._loads,
            capacities=self._capacities,
            skips=np.where(is_optional, fleet.skips.clip(max=1e300) @ weights, np.inf),
            near=fleet.closeness,
            neighbours=_NEIGHBOURS,
            orders=self._orders,
        )
        return by_reference(terms)


def cost_scale(terms: Terms) -> float:
    """What it costs to drive to the tenth nearest customer in place of the nearest."""
    legs, load = terms.legs[:, 1 :: 1 + len(terms.loads) // 50, 1:], 3 * terms.loads[:, 0].mean()
    with np.errstate(invalid="ignore"):
        costs = np.sort(legs[..., COST] + legs[..., PER_KG] * load, axis=-1)[..., :10]
        spread = np.where(np.isfinite(costs), costs - costs[..., :1], 0.0).max(axis=-1)
    return float(spread.mean())


def _windows(roads: Roads) -> Floats:
    due = np.where(roads.timing.is_soft, roads.timing.last_closes, np.inf)
    due[0] = np.inf
    return np.column_stack([roads.network.earliest_min, roads.network.latest_min, due])


def _orders(fleet: Fleet) -> Floats:
    """At random, the bulkiest first, by the distance from a depot, or by the window."""
    loads, timing = fleet.roads[0].duties.loads, fleet.roads[0].timing
    opens, closes = timing.opens, np.minimum(timing.last_closes, 1e6)
    far = np.min([roads.network.fastest_min[0] for roads in fleet.roads], axis=0).clip(max=1e6)
    bulk = (loads / loads.max(axis=0).clip(1e-9)).sum(axis=1)
    orders = [*[0 * far] * 4, *[-bulk] * 4, -far, -far, far]
    if np.ptp(closes[1:]) or np.ptp(opens[1:]):
        orders += [closes - opens, closes - opens, opens, opens, -closes, -closes]
    return np.array(orders)


def _is_estimated_exactly(roads: Roads) -> bool:
    duties, timing = roads.duties, roads.timing
    unknown = (
        timing.is_soft,
        np.isfinite(roads.supply.size).any(),
        np.isfinite(timing.second_opens).any(),
        duties.has_releases,
        duties.break_min,
        duties.most_km < math.inf,
        duties.loads[:, COLLECTED].any() and roads.network.per_kg.min() < 0,
    )
    return roads.is_direct and not any(unknown)
