"""A pricer whose bargains keep the rules on refuelling, windows and drivers' hours in full.

It costs far more than the relaxed one, whose searches it uses as bounds.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from formulations.exact.pricing.kernels import ruled
from formulations.exact.pricing.kernels.growing import Effort
from formulations.exact.pricing.kernels.labels import EXACT, QUICK, SIZE, WORK, Graph, Labels
from formulations.exact.pricing.pricer import DEPTHS, Pricer, best_bargains, traced
from formulations.exact.pricing.prices import Columns, Prices
from formulations.exact.pricing.relaxation import least_use
from formulations.exact.pricing.workspace import Workspace
from formulations.exact.routes.kernels.forward_labels import Walk
from formulations.network.arrays import Kind, Roads
from pareto.arrays import Ints
from pareto.errors import TooLargeError
from pareto.runtime.references import by_reference

_MOST_LABELS = 400_000
_WORK_FOR_ONE_ROUTE = 1e7  # comparisons of labels
_ANY_ROUTE = np.zeros(0, np.int64)


def _without_loads(roads: Roads) -> Kind:
    """A forward label does not know its load, so the graph sees to that, and no goods are late.

    The vehicle may then be earlier than it truly is, and so is not charged for being early.
    """
    network, supply, timing, duties = roads.kind
    if duties.has_releases or (supply.charge_min and supply.use_per_kg.any()):
        timing = timing._replace(per_early_min=0 * timing.per_early_min)
    base = network.base + np.minimum(network.per_kg, 0.0) * network.capacity_kg
    return Kind(
        network._replace(base=base, per_kg=0 * network.per_kg),
        supply._replace(use=least_use(roads), use_per_kg=0 * supply.use_per_kg),
        timing,
        duties._replace(loads=0 * duties.loads, backhauls=False, has_releases=False),
    )


class RuledPricer(Pricer):
    @cached_property
    def _guide(self) -> Pricer:
        """Haste and waiting are free in it, as the walk pays for them."""
        arcs = self.arcs
        free = replace(arcs, spare=arcs.spare[:, :0], minute_prices=np.zeros(0), per_min=0.0)
        return Pricer(self.kind, free, self.scope, self.middle)

    @cached_property
    def _vehicle(self) -> Kind:
        return _without_loads(self.arcs.relaxation.roads)

    def bargains(
        self, space: Workspace, prices: Prices, depth: int, most_work: float
    ) -> tuple[Columns, float]:
        care, _, nearest = DEPTHS[depth]
        effort, closed = Effort(max(care, QUICK), 0, most_work), self.unpromising(prices, nearest)
        graph, ends = self._guide.completions(space, prices, effort, closed)
        labels, driver = by_reference(space.labels(graph)), self._driver(space, graph)
        self._search(space, graph, labels, driver, effort, ends, _ANY_ROUTE)
        self.work, found = int(labels.tally[WORK]), driver.ends[: labels.tally[SIZE]]
        best = best_bargains(found[:, 0])
        stops, _, tags = self.paths(traced(labels, best)[:, ::-1])
        columns = Columns(np.full(len(best), self.kind), stops, found[best, 1], tags)
        return columns, float(found[:, 0].min(initial=0.0))

    def columns(self, stops: Ints, space: Workspace) -> Columns:
        relaxed = super().columns(stops, space)
        graph, effort = self._guide.unpriced, Effort(EXACT, 0, _WORK_FOR_ONE_ROUTE)
        labels, driver = by_reference(space.labels(graph)), self._driver(space, graph)
        for place, row in enumerate(relaxed.stops):
            customers, successors = row[row > 0], np.full(len(graph.opens), -1)
            successors[[0, *customers]] = [*customers, 0]
            relaxed.costs[place] = np.inf
            if len(set(customers.tolist())) == len(customers):
                self._search(space, graph, labels, driver, effort, labels, successors)
                found = driver.ends[: labels.tally[SIZE]]
                relaxed.costs[place] = found[np.isfinite(found[:, 0]), 1].min(initial=np.inf)
        return relaxed.at(np.isfinite(relaxed.costs))

    def _driver(self, space: Workspace, graph: Graph) -> ruled.Driver:
        vehicle, stops = self._vehicle, len(graph.opens)
        most = min(_MOST_LABELS, len(space.labels(graph).values))
        walk = Walk.with_room(most + ruled.DETOURS, vehicle.duties.is_tracked)
        driver = ruled.Driver(
            vehicle,
            walk,
            self.arcs.weights,
            self.arcs.carriage,
            float(vehicle.timing.last_opens.max()),
            np.empty(stops),
            np.empty(stops, np.int64),
            np.empty(stops, np.int64),
            np.empty((most, 2)),
        )
        return by_reference(driver)

    def _search(
        self,
        space: Workspace,
        graph: Graph,
        labels: Labels,
        driver: ruled.Driver,
        effort: Effort,
        ends: Labels,
        only: Ints,
    ) -> None:
        given = (
            by_reference(graph),
            labels,
            by_reference(space.queue(graph)),
            driver,
            effort,
            ends,
        )
        fits = ruled.search(*given, only, space.budget.halt)
        space.budget.clock.check()
        if not fits:
            raise TooLargeError
