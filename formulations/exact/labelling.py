"""The first rung: labelling every set of customers that one vehicle could serve."""

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.plans.half_planes import PlanSearch
from formulations.exact.plans.zones import Tour, Wanted, Zones
from formulations.exact.routes.choice import finder_for, most_customers
from formulations.exact.routes.finder import Finder
from formulations.exact.routes.skips import Skips
from formulations.exact.routes.states import MOST_CUSTOMERS, build_states
from formulations.model.plan import Route
from formulations.model.sites import Stop
from formulations.network.arrays import Roads
from pareto.arrays import Floats
from pareto.errors import TooLargeError
from pareto.runtime.progress import Progress


class Labelling:
    def __init__(self, fleet: list[Roads], skips: Floats, zones: Zones) -> None:
        self._fleet, self._skips, self._zones = fleet, Skips(skips), zones
        self._finders: list[Finder] = []
        self._search: PlanSearch | None = None
        self.pool: dict[Tour, tuple[int, Floats]] | None = None  # set it to collect the routes

    @property
    def rounds(self) -> int:
        return self._search.rounds if self._search else 0

    def run(self, budget: Budget, progress: Progress, most_states: float, wanted: Wanted) -> None:
        """Raises TooLargeError where the sets are too many. What was found until then stands."""
        customers = len(self._fleet[0].instance.customers)
        if customers > min(MOST_CUSTOMERS, *map(most_customers, self._fleet)):
            raise TooLargeError
        progress(0.0, "listing routes")
        budget.clock.check()
        self._finders = [
            finder_for(roads, build_states(roads, budget, most_states), budget)
            for roads in self._fleet
        ]
        self._search = PlanSearch(self._finders, self._skips, self._zones, budget)
        self._search.pool = self.pool
        self._search.run(progress, wanted.within, wanted.points)

    def stranded(self) -> list[Stop]:
        """The customers that are on no route."""
        served = np.bitwise_or.reduce([*(f.served() for f in self._finders), *self._skips.masks])
        customers = self._fleet[0].instance.customers
        return [stop for place, stop in enumerate(customers, 1) if not served >> place & 1]

    def route(self, tour: Tour | Route) -> Route:
        return tour if isinstance(tour, Route) else self._finders[tour.kind].route(tour.code)
