"""The arrays that the kernels work on, and the typed functions in front of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from formulations.exact.routes.kernels.forward_labels import MOST
from formulations.exact.routes.kernels.forward_routes import Output
from formulations.heuristic.fleet import Fleet
from formulations.heuristic.kernels import descent, sequence, sequence_costs, split
from formulations.heuristic.kernels.descent import KINDS, SIZES, SLOTS, STOPS, Bench, Goal
from formulations.heuristic.kernels.garage import Tariff
from formulations.heuristic.kernels.working_plan import Layout, gather
from pareto.arrays import Floats, Ints
from pareto.runtime.references import by_reference

Trip = tuple[int, bytes]  # a kind of vehicle, and its customers in order

_NEIGHBOURS, _MIXES, _NOTES = 15, 16, 300
# Labels at one site, for a route that is kept and for its trade-offs.
_MOST_FOR_GOOD, _MOST_TRADING = 500, 100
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

    def __init__(self, fleet: Fleet, halt: Ints) -> None:
        self.fleet, self.halt, self.tariff = fleet, halt, fleet.tariff
        self.kinds, self.customers, self.closeness = fleet.kinds, fleet.customers, fleet.closeness
        self.garage = fleet.garage()
        near = self.closeness[:, 1 : _NEIGHBOURS + 1].copy()
        self._bench = by_reference(Bench.with_room(near, self.kinds, _NOTES))
        self._layout = by_reference(Layout.with_room(self.customers, self.kinds))
        self._cuts = by_reference(split.Cuts.with_room(self.customers, self.kinds, _MIXES))
        self._memory = by_reference(sequence_costs.Memory.empty())
        self._output = by_reference(
            Output.with_room(400 * (self.customers + 1) * (fleet.instance.stations_in_a_row + 1))
        )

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
        """The customers left out and the vehicles left idle that may not be."""
        garage, layout = self.garage, self._layout
        idle = garage.must_drive @ (garage.counts - layout.used[:-1])
        left_out = layout.stops[(layout.kind == self.kinds) & (layout.size > 0), 0]
        return float(idle + np.isinf(garage.skips[left_out, 0]).sum())

    def price_all(self, tariff: Tariff, routes: Routes) -> Floats:
        """[route, kind, objective]"""
        values = np.empty((len(routes.ends), self.kinds, 2))
        sequence_costs.price_all(self.garage, tariff, self._memory, *routes[:2], values, self.halt)
        return values

    def round_trips(self, tariff: Tariff) -> Floats:
        """[customer, kind, objective], for a route that serves it alone."""
        places = np.arange(1, self.customers + 1)
        return self.price_all(tariff, Routes(places, places, places))

    def ways(self, tariff: Tariff, trip: Trip, both: bool) -> tuple[Floats, list[bytes]]:
        """The cheapest way to drive a trip, or all that trade one objective for the other."""
        kind, stops, output = trip[0], np.frombuffer(bytearray(trip[1]), np.int64), self._output
        if kind == self.kinds:
            return self.garage.skips[stops], [b""]
        tally = self.garage.walk.tally
        tally[MOST] = _MOST_TRADING if both else _MOST_FOR_GOOD
        if both:
            first = sequence.label_sequence(self.garage, tariff, kind, stops, np.inf, True)
        else:
            first = sequence_costs.best_label(self.garage, tariff, kind, stops)
        tally[MOST], output.tally[:] = sequence.MOST_IN_SEARCH, 0
        sequence.write_list(self.garage, kind, first, output)
        codes = output.codes()
        return output.values[: len(codes)].copy(), codes
