"""A relaxation under one pair of weights, as the graphs that the kernels search."""

from dataclasses import dataclass, replace

import numpy as np

from formulations.exact.pricing.kernels.labels import BARE, COST, RATE, STEPS, TIME, USED, Graph
from formulations.exact.pricing.prices import Prices, words_of
from formulations.exact.pricing.relaxation import Relaxation
from formulations.exact.pricing.scope import BY_TIME, Scope
from formulations.network.arrays import DELIVERED
from pareto.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Arcs:
    """Some of a relaxation's arcs, with their weighted costs."""

    relaxation: Relaxation
    places: Ints
    cost: Floats
    rate: Floats  # for each kg on board
    per_min: float

    def only(self, kept: Ints | Flags) -> "Arcs":
        return replace(self, places=self.places[kept], cost=self.cost[kept], rate=self.rate[kept])

    @property
    def ends(self) -> tuple[Ints, Ints]:
        return self.relaxation.tail[self.places], self.relaxation.head[self.places]


def weighed(relaxation: Relaxation, weights: Floats) -> Arcs:
    """The least that carrying a customer's goods can cost is moved from the rates to the costs.

    Routes cost what they did, but labels differ less in what they have yet to pay.
    """
    network, tail, head = relaxation.roads.network, relaxation.tail, relaxation.head
    cost, rate = relaxation.base @ weights, relaxation.per_kg @ weights
    per_min = float(network.per_min @ weights)
    reach = from_depot(tail, head, rate, relaxation.stops)
    reach[np.isinf(reach)] = 0.0
    measures = np.column_stack([relaxation.minutes, cost - per_min * relaxation.minutes, rate])
    measures = np.column_stack([measures, relaxation.use])
    is_needless = (np.diff(tail) == 0) & (np.diff(head) == 0)
    is_needless &= (measures[:-1] <= measures[1:]).all(axis=1)
    arcs = Arcs(
        relaxation,
        np.arange(len(tail)),
        cost + (reach * network.demand_kg)[head],
        np.maximum(rate + reach[tail] - reach[head], 0.0) * (head > 0),
        per_min,
    )
    return arcs.only(np.append(True, ~is_needless)[: len(tail)])


def from_depot(tail: Ints, head: Ints, cost: Floats, stops: int) -> Floats:
    """The cost of the cheapest way to each stop."""
    reach = np.where(np.arange(stops) > 0, np.inf, 0.0)
    for _ in range(stops):
        before = reach.copy()
        np.minimum.at(reach, head, before[tail] + cost)
        if (reach == before).all():
            break
    return reach


class Side:
    """One direction. `order` gives the place among the arcs of each one in the graph."""

    def __init__(self, arcs: Arcs, scope: Scope, is_forward: bool) -> None:
        relaxation, (tail, head) = arcs.relaxation, arcs.ends
        start, end = (tail, head) if is_forward else (head, tail)
        self.order = np.argsort(start, kind="stable")
        self.places = arcs.places[self.order]
        self._pairs = (tail * relaxation.stops + head)[self.order]
        self._departures = np.flatnonzero(tail[self.order] == 0)
        start, end = start[self.order], end[self.order]
        watched, network = np.flatnonzero(scope.watched), relaxation.roads.network
        table = np.zeros((len(start), USED + len(watched)))
        table[:, TIME] = relaxation.minutes[self.places] * scope.is_timed
        table[:, RATE] = arcs.rate[self.order]
        table[:, BARE] = arcs.cost[self.order]
        table[:, USED:] = relaxation.use[self.places][:, watched]
        onward = np.full((relaxation.stops, len(watched)), np.inf)
        np.minimum.at(onward, start, table[:, USED:])
        onward[0] = 0.0
        opens, closes = network.earliest_min * 1.0, network.latest_min * 1.0
        departure = relaxation.last_departure_min
        if not scope.is_timed:
            opens[:] = closes[:] = departure = 0.0
        start_time, start_ready, span = opens[0], departure, closes[0] - opens[0]
        if not is_forward:
            start_time, start_ready, opens, closes = -closes[0], -opens[0], -closes, -opens
            opens[0] = -departure
        pace, origin = TIME, start_time
        if scope.pace != BY_TIME:
            pace, origin = USED + int(np.searchsorted(watched, scope.pace)), 0.0
            span = relaxation.limits[scope.pace]
        nothing = np.zeros((0, 0, 0), np.int64)
        self._graph = Graph(
            first=np.searchsorted(start, np.arange(relaxation.stops + 1)),
            head=end,
            arcs=table,
            opens=opens,
            closes=closes,
            demand_kg=network.demand_kg,
            room=relaxation.limits[watched] - onward,
            start_time=float(start_time),
            start_ready=float(start_ready),
            per_min=arcs.per_min,
            most_kg=relaxation.most_kg,
            is_forward=is_forward,
            has_rates=bool(table[:, RATE].any()),
            has_load_limit=bool(scope.watched[DELIVERED]),
            pace=pace,
            origin=float(origin),
            steps_a_unit=float(STEPS / span),
            remembered=words_of(scope.remembered),
            members=nothing.reshape(0, 0),
            memory=nothing,
            penalty=np.zeros(0),
        )

    def priced(self, prices: Prices, kind: int, closed: Flags | None = None) -> Graph:
        """`closed` marks the pairs of stops to leave out. The last graph is overwritten."""
        legs = prices.legs if closed is None else np.where(closed, -np.inf, prices.legs)
        table = self._graph.arcs
        table[:, COST] = table[:, BARE] - legs.ravel()[self._pairs]
        table[self._departures, COST] -= prices.kinds[kind]
        return self._graph._replace(
            members=prices.members, memory=prices.memory, penalty=prices.penalties
        )
