"""Arcs in one direction, as the graph that the kernels search."""

import numpy as np

from formulations.exact.pricing.arcs import Arcs
from formulations.exact.pricing.kernels.labels import (
    BARE,
    COST,
    RATE,
    READY,
    STEPS,
    TIME,
    USED,
    Graph,
)
from formulations.exact.pricing.prices import Prices, words_of
from formulations.exact.pricing.scope import BY_TIME, FULL, Scope
from formulations.network.arrays import DELIVERED
from pareto.arrays import Flags


class Side:
    """One direction. `order` gives the place among the arcs of each one in the graph."""

    def __init__(self, arcs: Arcs, scope: Scope, is_forward: bool) -> None:
        relaxation, (tail, head) = arcs.relaxation, arcs.ends
        start, end = (tail, head) if is_forward else (head, tail)
        self.order = np.argsort(start, kind="stable")
        self.places = arcs.places[self.order]
        self.tail, self.head = tail[self.order], head[self.order]
        self._pairs = self.tail * relaxation.stops + self.head
        self._departures = np.flatnonzero(self.tail == 0)
        start, end = start[self.order], end[self.order]
        watched, network = np.flatnonzero(scope.watched), relaxation.roads.network
        is_timed, spare = scope.is_timed and relaxation.heeds_time, USED + len(watched)
        table = np.zeros((len(start), spare + len(arcs.minute_prices) * is_timed))
        if is_timed:
            table[:, TIME], table[:, spare:] = (
                relaxation.minutes[self.places, 0],
                arcs.spare[self.order],
            )
            table[:, READY] = table[:, TIME] + table[:, spare:].sum(axis=1)
        table[:, RATE] = arcs.rate[self.order] * (scope.coarseness == FULL)
        table[:, BARE] = arcs.cost[self.order]
        table[:, USED:spare] = relaxation.use[self.places][:, watched]
        onward = np.full((relaxation.stops, len(watched)), np.inf)
        np.minimum.at(onward, start, table[:, USED:spare])
        onward[0] = 0.0
        opens, closes = network.earliest_min * 1.0, network.latest_min * 1.0
        departure = relaxation.last_departure_min
        if not is_timed:
            opens[:] = closes[:] = departure = 0.0
        start_time, start_ready, span = opens[0], departure, closes[0] - opens[0]
        if not is_forward:
            start_time, start_ready, opens, closes = -closes[0], -opens[0], -closes, -opens
            opens[0] = -departure
        pace, origin = TIME, start_time
        if scope.pace != BY_TIME:
            pace, origin = USED + int(np.searchsorted(watched, scope.pace)), 0.0
            span = relaxation.limits[scope.pace]
        self.graph = Graph(
            first=np.searchsorted(start, np.arange(relaxation.stops + 1)),
            head=end,
            arcs=table,
            opens=opens,
            closes=closes,
            demand_kg=network.demand_kg,
            room=relaxation.limits[watched] - onward,
            spare=spare,
            minute_prices=arcs.minute_prices,
            tariffs=np.zeros(spare),
            last_opening=float(opens.max(initial=start_ready, where=np.isfinite(opens))),
            start_time=float(start_time),
            start_ready=float(start_ready),
            per_min=arcs.per_min * (scope.coarseness == FULL),
            most_kg=relaxation.most_kg,
            is_forward=is_forward,
            has_rates=bool(table[:, RATE].any()),
            has_load_limit=bool(scope.watched[DELIVERED]),
            pace=pace,
            origin=float(origin),
            steps_a_unit=float(STEPS / span),
            remembered=words_of(scope.remembered),
            members=np.zeros((0, 0), np.int64),
            memory=np.zeros((0, 0, 0), np.int64),
            penalty=np.zeros(0),
        )

    def priced(self, prices: Prices, kind: int, closed: Flags | None = None) -> Graph:
        """`closed` marks the pairs of stops to leave out. The last graph is overwritten."""
        legs = prices.legs if closed is None else np.where(closed, -np.inf, prices.legs)
        table = self.graph.arcs
        table[:, COST] = table[:, BARE] - legs.ravel()[self._pairs]
        table[self._departures, COST] -= prices.kinds[kind]
        return self.graph._replace(
            members=prices.members, memory=prices.memory, penalty=prices.penalties
        )
