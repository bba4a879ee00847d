"""The arrays that the kernels work on, and the typed functions in front of them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from formulations.exact.routes.kernels.forward_labels import MOST, Walk
from formulations.exact.routes.kernels.forward_routes import Output
from formulations.heuristic.kernels import descent, sequence, sequence_costs, split
from formulations.heuristic.kernels.descent import KINDS, SIZES, SLOTS, STOPS, Bench, Goal
from formulations.heuristic.kernels.sequence import Garage, Tariff
from formulations.heuristic.kernels.working_plan import Layout, gather
from formulations.network.arrays import Network, Roads, Supply
from pareto.arrays import Floats, Ints

Trip = tuple[int, bytes]  # a kind of vehicle, and its customers in order

_NEIGHBOURS, _MIXES, _NOTES = 15, 16, 300
_LABELS, _MEMORY = 200_000, 2**19
# Labels at one site: while searching, for a route that is kept, and for its trade-offs.
_MOST_IN_SEARCH, _MOST_FOR_GOOD, _MOST_TRADING = 48, 500, 100
_BYTES_FOR_TARIFFS = 3e8
_DESCEND = Goal(0.0, np.zeros((0, 2)))


class Routes(NamedTuple):
    """A plan without its speeds and stations."""

    tour: Ints  # the customers of one route after another
    ends: Ints
    kinds: Ints

    def trips(self) -> list[Trip]:
        data, ends = self.tour.tobytes(), (8 * self.ends).tolist()
        parts = zip(self.kinds.tolist(), [0, *ends], ends, strict=False)
        return [(kind, data[begin:end]) for kind, begin, end in parts]

    def following(self) -> Ints:
        """Each customer's successor; for the last of a route, minus the first."""
        after, following = np.roll(self.tour, -1), np.zeros(len(self.tour) + 1, np.int64)
        after[self.ends - 1] = -self.tour[np.append(0, self.ends[:-1])]
        following[self.tour] = after
        return following

    @staticmethod
    def of(trips: Sequence[Trip]) -> "Routes":
        tour = np.frombuffer(bytearray().join(stops for _, stops in trips), np.int64)
        ends = np.cumsum([len(stops) // 8 for _, stops in trips], dtype=np.int64)
        return Routes(tour, ends, np.array([kind for kind, _ in trips], np.int64))


class Router:
    """Holds one plan at a time. A kind of `self.kinds` marks a customer that is left out."""

    def __init__(self, fleet: list[Roads], halt: Ints) -> None:
        instance = fleet[0].instance
        self.fleet, self.halt = fleet, halt
        self.kinds, self.customers = len(fleet), len(instance.customers)
        self.garage = _garage(fleet)
        self.closeness = _closeness(fleet)
        near = self.closeness[:, 1 : _NEIGHBOURS + 1].copy()
        self._bench = Bench.with_room(near, self.kinds, _NOTES)
        self._layout = Layout.with_room(self.customers, self.kinds)
        self._cuts = split.Cuts.with_room(self.customers, self.kinds, _MIXES)
        self._memory = sequence_costs.Memory(np.zeros(_MEMORY, np.int64), np.zeros((_MEMORY, 2)))
        self._output = Output.with_room(
            200 * (self.customers + 1) * (instance.stations_in_a_row + 1)
        )
        most = int(_BYTES_FOR_TARIFFS / (24 * self.kinds * (self.customers + 1) ** 2))
        self._tariffs = lru_cache(max(most, 3))(self._tariff)

    def tariff(self, weights: Floats) -> Tariff:
        return self._tariffs(*weights.tolist())

    def _tariff(self, first: float, second: float) -> Tariff:
        weights, tables, dearest = np.array([first, second]), [], 0.0
        for roads in self.fleet:
            network, timing = roads.network, roads.timing
            cost, per_kg = (
                roads.between_stops(each @ weights) for each in (network.base, network.per_kg)
            )
            tables.append(np.stack([cost, per_kg, network.fastest_min], axis=-1))
            known = np.isfinite(tables[-1]).all(axis=-1)
            per_min = weights @ (network.per_min + timing.per_early_min + timing.per_late_min)
            day = timing.opens.max() + self.customers * network.fastest_min[known].max(initial=0.0)
            legs = cost[known] + per_kg[known] * network.capacity_kg
            dearest = max(dearest, legs.max(initial=0.0) + per_min * day)
        penalty = 100.0 * (self.customers + 10) * (dearest or 1.0)
        return Tariff(weights, np.array(tables), penalty, hash((first, second)))

    def split(self, tariff: Tariff, tour: Ints, optimally: bool) -> None:
        given = (self.garage, tariff, self._memory)
        if optimally:
            split.split(*given, self._cuts, tour, self._layout, self.halt)
        else:
            split.fill(*given, tour, self._layout, self.halt)

    def lay_out(self, tariff: Tariff, routes: Routes) -> None:
        descent.lay_out(self.garage, tariff, self._memory, self._layout, *routes)

    def descend(self, tariff: Tariff, order: Ints, settled: Ints) -> None:
        """`settled` gives the successors in a plan whose routes need no second search."""
        descent.mark_changes(self._layout, self._bench, settled, self.kinds)
        given = (self.garage, tariff, self._memory, self._layout, self._bench)
        descent.descend(*given, _DESCEND, order, self.halt)

    def neighbours(
        self, tariff: Tariff, values: Floats, room: float, archive: Floats
    ) -> list[tuple[Floats, list[Trip]]]:
        """The plans one move away that cost less than `room` more, and that no point covers.

        Changes are counted from `values`, which may be finer than the search's own prices.
        """
        layout, bench = self._layout, self._bench
        bench.changed[:] = 1
        goal = Goal(min(max(room, 1e-300), tariff.penalty / 4), archive - values - 1e-10 * values)
        order = np.arange(1, self.customers + 1)
        count = descent.descend(
            self.garage, tariff, self._memory, layout, bench, goal, order, self.halt
        )
        slots = np.flatnonzero(layout.size).tolist()
        trips, found = dict(zip(slots, self.routes().trips(), strict=True)), []
        for row, noted in zip(bench.notes[:count], bench.noted, strict=False):
            gone, sizes = row[SLOTS:KINDS].tolist(), row[SIZES:STOPS]
            new = Routes(row[STOPS:], sizes.cumsum(), row[KINDS:SIZES]).trips()
            plan = [trip for slot, trip in trips.items() if slot not in gone]
            change = noted.sum(axis=0) - layout.values[gone, :2].sum(axis=0)
            found.append((values + change, plan + [trip for trip in new if trip[1]]))
        return found

    def routes(self) -> Routes:
        tour, ends, kinds = np.empty((3, self.customers), np.int64)
        size = gather(self._layout, tour, ends, kinds)
        return Routes(tour, ends[:size], kinds[:size])

    def values(self) -> Floats:
        return np.asarray(self._layout.values[:, :2].sum(axis=0))

    def violation(self) -> float:
        """The customers left out, and the vehicles that stand idle but may not."""
        garage, layout = self.garage, self._layout
        idle = garage.must_drive @ (garage.counts - layout.used[:-1])
        return float(idle + layout.size[layout.kind == self.kinds].sum())

    def price_all(self, tariff: Tariff, routes: Routes) -> Floats:
        """[route, kind, objective]"""
        values = np.empty((len(routes.ends), self.kinds, 2))
        sequence_costs.price_all(self.garage, tariff, self._memory, *routes[:2], values, self.halt)
        return values

    def ways(self, tariff: Tariff, trip: Trip, both: bool) -> tuple[Floats, list[bytes]]:
        """The cheapest way to drive a trip, or all that trade one objective for the other."""
        kind, stops, output = trip[0], np.frombuffer(bytearray(trip[1]), np.int64), self._output
        tally = self.garage.walk.tally
        tally[MOST] = _MOST_TRADING if both else _MOST_FOR_GOOD
        if both:
            first = sequence.label_sequence(self.garage, tariff, kind, stops, np.inf, True)
        else:
            first = sequence_costs.best_label(self.garage, tariff, kind, stops)
        tally[MOST], output.tally[:] = _MOST_IN_SEARCH, 0
        sequence.write_list(self.garage.walk, first, output)
        codes = output.codes()
        return output.values[: len(codes)].copy(), codes


def _stacked(parts: Sequence[Any]) -> np.ndarray:
    """Arrays along a new first axis, padded to one number of options."""
    arrays = [np.asarray(part) for part in parts]
    whole = np.zeros(
        (len(arrays), *np.max([a.shape for a in arrays], axis=0).astype(int)), arrays[0].dtype
    )
    for kind, array in enumerate(arrays):
        whole[kind : kind + 1][(..., *map(slice, array.shape))] = array  # type: ignore[index]
    return whole


def _garage(fleet: list[Roads]) -> Garage:
    instance, vehicles = fleet[0].instance, [roads.vehicle for roads in fleet]
    customers, unused = len(instance.customers), np.zeros((0, 0), np.int32)
    tally = np.full(4, _MOST_IN_SEARCH)
    labels = np.empty((_LABELS, 7)), np.empty((_LABELS, 5), np.int32)
    return Garage(
        Network(*map(_stacked, zip(*(roads.network for roads in fleet), strict=True))),  # type: ignore[arg-type]
        Supply(*map(_stacked, zip(*(roads.supply for roads in fleet), strict=True))),  # type: ignore[arg-type]
        fleet[0].timing,
        counts=np.array([min(vehicle.count or customers, customers) for vehicle in vehicles]),
        must_drive=np.array([vehicle.use_all for vehicle in vehicles], float),
        walk=Walk(*labels, tally, tally[:0], unused.ravel(), unused),
        heads=np.zeros(len(instance.stations) + 2, np.int64),
        ahead=np.zeros((customers + 1, 4)),
    )


def _closeness(fleet: list[Roads]) -> Ints:
    """For each customer, itself and then the others by driving, waiting and lateness between them.

    The measure is that of Vidal et al. (2013).
    """
    minutes, timing = (
        np.min([roads.network.fastest_min for roads in fleet], axis=0),
        fleet[0].timing,
    )
    minutes = np.minimum(minutes, 1e9)
    closes = np.minimum(timing.closes, 1e9)
    waiting = np.maximum(timing.opens - closes[:, None] - minutes, 0)
    lateness = np.maximum(timing.opens[:, None] + minutes - closes, 0)
    apart = minutes + 0.2 * waiting + lateness
    apart = np.minimum(apart, apart.T)
    np.fill_diagonal(apart, -1)
    return np.argsort(apart[:, 1:], axis=1, kind="stable") + 1
