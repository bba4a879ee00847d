"""What the searches of a run share: the fleet's arrays, neighbours, and tariffs."""

import math

import numpy as np

from formulations.exact.routes.kernels.forward_labels import MOST, Walk
from formulations.heuristic.kernels.garage import Garage, Tariff
from formulations.heuristic.kernels.sequence import DRIVING, MOST_IN_SEARCH, label_sequence
from formulations.network.arrays import Roads
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import address_of
from pareto.runtime.references import all_by_reference, by_reference

_LABELS = 200_000
_BYTES_FOR_TARIFFS, _FEW_TARIFFS = 1.5e8, 40
_HANDY_STATIONS = 5
_MOST_THOROUGH = 15  # customers


class Fleet:
    def __init__(self, roads: list[Roads], skips: Floats) -> None:
        self.roads, self.skips, self.instance = roads, skips, roads[0].instance
        self.kinds, self.customers = len(roads), len(self.instance.customers)
        # Bounds know little of reloads, so whatever relies on them would label nearly every route.
        reloads = any(each.duties.reloads for each in roads)
        self.has_loose_bounds = reloads and self.customers > _MOST_THOROUGH
        self.closeness = _closeness(roads)
        self._handy = _handy_stations(roads)
        most = int(_BYTES_FOR_TARIFFS / (24 * self.kinds * (self.customers + 1) ** 2))
        self._has_few_tariffs = most < _FEW_TARIFFS
        self.room_for_tariffs = max(most, 3)
        self._tariffs: dict[tuple[float, float], Tariff] = {}  # the last used comes last

    def garage(self) -> Garage:
        """With working space of its own, for one thread."""
        walk = Walk.with_room(_LABELS, any(each.duties.is_tracked for each in self.roads))
        walk.tally[MOST] = MOST_IN_SEARCH
        garage = Garage(
            kinds=all_by_reference([each.kind for each in self.roads]),
            counts=np.array([each.most_routes for each in self.roads]),
            must_drive=np.array([each.vehicle.use_all for each in self.roads], float),
            is_direct=np.array([each.is_direct for each in self.roads]),
            needs_detours_only=np.array([_needs_detours_only(each) for each in self.roads]),
            is_large=self.customers > _MOST_THOROUGH,
            skips=self.skips,
            handy=self._handy,
            labelling=np.zeros(1, np.int64),
            walk=walk,
            heads=np.zeros(len(self.instance.stations) + 2, np.int64),
            ahead=np.zeros((self.customers + 1, DRIVING + 1)),
        )
        garage = by_reference(garage)
        tariff = by_reference(Tariff(np.zeros(2), np.zeros((0, 0, 0, 0)), 0.0, 0))
        garage.labelling[0] = address_of(label_sequence, garage, tariff, 0, walk.tally, 0.0, False)
        return garage

    def tariff(self, weights: Floats) -> Tariff:
        """Where tariffs are large, the weights are rounded so that a few serve for all."""
        first, second = weights.tolist()
        if self._has_few_tariffs:
            power = round(math.log(second / first, 4))
            ratio = 4.0 ** (power if abs(power) <= 2 else 3 * round(power / 3))
            first, second = 1 / (1 + ratio), ratio / (1 + ratio)
        known = self._tariffs.pop((first, second), None)
        tariff = self._tariffs[first, second] = (
            self._tariff(first, second) if known is None else known
        )
        if len(self._tariffs) > self.room_for_tariffs:
            del self._tariffs[next(iter(self._tariffs))]
        return tariff

    def _tariff(self, first: float, second: float) -> Tariff:
        weights, stops, dearest = np.array([first, second]), self.customers + 1, 0.0
        legs = np.empty((self.kinds, stops, stops, 3))
        for roads, table in zip(self.roads, legs, strict=True):
            network, timing = roads.network, roads.timing
            cost, per_kg = roads.least_costs(weights)
            cost[np.isinf(network.fastest_min)] = np.inf
            np.stack([cost, per_kg, network.fastest_min], axis=-1, out=table)
            known = np.isfinite(cost)
            per_min = weights @ (network.per_min + timing.per_early_min + timing.per_late_min)
            longest = network.fastest_min.max(initial=0.0, where=known)
            day = timing.last_opens.max() + self.customers * longest
            leg = cost.max(initial=0.0, where=known)
            leg += per_kg.max(initial=0.0, where=known) * network.capacity_kg
            dearest = max(dearest, leg + per_min * day)
        skips = self.skips[np.isfinite(self.skips[:, 0])] @ weights
        penalty = 100.0 * (self.customers + 10) * (dearest or 1.0) + 2 * skips.sum()
        return by_reference(Tariff(weights, legs, float(penalty), hash((first, second))))


def _needs_detours_only(roads: Roads) -> bool:
    """A second fuel, or a price on being early, may make a detour worth while for its own sake."""
    has_detours = roads.duties.reloads or roads.supply.refills.any()
    return bool(
        has_detours and not roads.vehicle.tanks[1:] and not roads.timing.per_early_min.any()
    )


def _handy_stations(fleet: list[Roads]) -> np.ndarray:
    """For each leg, the stations that lie most on its way. For a leg that takes much of a tank, or
    where a vehicle has two, -1: then all are tried, also several in a row."""
    instance = fleet[0].instance
    stops, stations = len(instance.stops), len(instance.stations)
    if not stations:
        return np.zeros((0, 0, 0, 0), np.int16)
    handy = np.full((len(fleet), stops, stops, min(_HANDY_STATIONS, stations)), -1, np.int16)
    places = slice(stops, stops + stations)
    for roads, table in zip(fleet, handy, strict=True):
        if roads.vehicle.tanks[1:] or not roads.supply.refills.any():
            continue
        use = np.where(roads.network.options > 0, roads.supply.use[..., 0], np.inf)
        for stop in range(stops):
            there, onward = use[stop, places], use[places, :stops].T
            detour = there + onward
            # The station nearest each end is always among them.
            detour[:, there.argmin()] = detour[np.arange(stops), onward.argmin(axis=1)] = -1
            is_short = use[stop, :stops] < 0.7 * roads.supply.size[0]
            table[stop, is_short] = np.argsort(detour[is_short], axis=1)[:, :_HANDY_STATIONS]
    return handy


def _closeness(fleet: list[Roads]) -> Ints:
    """For each customer, itself and then the others by driving, waiting and lateness between them.

    The measure is that of Vidal et al. (2013).
    """
    minutes, timing = (
        np.min([roads.network.fastest_min for roads in fleet], axis=0),
        fleet[0].timing,
    )
    minutes = np.minimum(minutes, 1e9)
    closes = np.minimum(timing.last_closes, 1e9)
    waiting = np.maximum(timing.opens - closes[:, None] - minutes, 0)
    lateness = np.maximum(timing.opens[:, None] + minutes - closes, 0)
    apart = minutes + 0.2 * waiting + lateness
    apart = np.minimum(apart, apart.T)
    np.fill_diagonal(apart, -1)
    return np.argsort(apart[:, 1:], axis=1, kind="stable") + 1
