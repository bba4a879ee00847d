"""Sweeping an instance by labelling its routes."""

from functools import cache

import numpy as np

from formulations.evaluation.confirmation import confirm
from formulations.exact.budget import Budget, too_large
from formulations.exact.plans import unfinished
from formulations.exact.plans.half_planes import PlanSearch, Tour
from formulations.exact.plans.thinning import evenly_spread, thinned
from formulations.exact.routes.finder import Finder
from formulations.exact.routes.plain import PlainFinder
from formulations.exact.routes.ruled import RuledFinder
from formulations.exact.routes.skips import Skips
from formulations.exact.routes.states import MOST_CUSTOMERS
from formulations.model.instance import Instance
from formulations.model.plan import Route
from formulations.network.arrays import Roads
from formulations.network.building import skip_values
from formulations.network.diagnosis import no_plan
from pareto.arrays import Floats
from pareto.exact.options import Options
from pareto.fronts.dominance import on_hull
from pareto.fronts.outcome import Journal, Outcome
from pareto.problems.objective import Objective
from pareto.runtime.clock import GAP_REACHED, RUNNING, Clock, StoppedError
from pareto.runtime.compiling import announcing
from pareto.runtime.progress import Progress
from pareto.version import VERSION

_MOST_WITH_RELOADS = 52  # a label holds the customers of later trips in a float


class Labelling:
    def __init__(
        self, instance: Instance, objectives: tuple[Objective, Objective], options: Options
    ) -> None:
        reloads = any(vehicle.reloads for vehicle in instance.active_vehicles)
        most = _MOST_WITH_RELOADS if reloads else MOST_CUSTOMERS
        if (count := len(instance.customers)) > most:
            raise too_large(f"it has {count} customers, and labelling takes {most} at most")
        self._instance, self._objectives, self._options = instance, objectives, options
        self._search: PlanSearch | None = None
        self._finders: list[Finder] = []
        self.stopped = ""
        self.route = cache(self._route)

    def run(
        self,
        fleet: list[Roads],
        clock: Clock,
        progress: Progress,
        journal: Journal,
        pool: dict[Tour, tuple[int, Floats]] | None = None,
    ) -> None:
        """Find the front. `pool` collects every route that could not be ruled out."""
        instance, budget = self._instance, Budget(clock, self._options.memory_limit)

        def between_planes(share: float, words: str) -> None:
            progress(share, words)
            journal.offer(lambda: self.outcome(RUNNING))
            if pool is None and self._options.gap and 1 - share <= self._options.gap:
                raise StoppedError(GAP_REACHED)

        def work() -> None:
            progress(0.0, "listing routes")
            clock.check()
            self._finders = [
                (PlainFinder if roads.is_plain else RuledFinder)(roads, budget) for roads in fleet
            ]
            whole = np.array([each.name == "vehicles" for each in self._objectives])
            skips = Skips(skip_values(instance, [each.name for each in self._objectives]))
            self._search = PlanSearch(self._finders, skips, whole, budget)
            self._search.pool = pool
            unfinished.restore(self._search, journal.state)
            # Half of a tolerance is spent on searching less, and half on reporting less.
            self._search.run(between_planes, (self._options.tolerance or 0.0) / 2 * (pool is None))
            if not self._search.found.items:
                served = np.bitwise_or.reduce([*(f.served() for f in self._finders), *skips.masks])
                stranded = [s for k, s in enumerate(instance.customers, 1) if not served >> k & 1]
                raise no_plan(instance, stranded)

        try:
            with announcing("the route labelling", clock):
                budget.run(work)
        except StoppedError as reason:
            self.stopped = str(reason)

    @property
    def has_plan(self) -> bool:
        return bool(self._search and self._search.found.items)

    def _route(self, tour: Tour | Route) -> Route:
        return tour if isinstance(tour, Route) else self._finders[tour.kind].route(tour.code)

    def outcome(self, stopped: str) -> Outcome:
        search, options = self._search, self._options
        points = search.points if search else np.zeros((0, 2))
        places, tolerance = list(range(len(points))), np.zeros(2)
        status = "partial" if stopped else "complete"
        if search and options.tolerance and len(points):
            places = thinned(points, search.steps()[1] - search.finest[1])
            tolerance = options.tolerance * np.ptp(points, axis=0)
        elif options.points and len(points) > options.points:
            places = evenly_spread(points, options.points)
            status = "partial" if stopped else "sampled"
        plans = (
            [[self.route(tour) for tour in search.found.items[k]] for k in places] if search else []
        )
        resolution = search.resolution if search else np.zeros(2)
        proven = np.ones(len(places), bool)
        values, decisions = confirm(
            self._instance, self._objectives, plans, points[places], resolution, proven
        )
        gap = search.gap(places) if search else 1.0
        bound = boxes = None
        if search and status != "complete":
            bound, boxes = unfinished.bound_and_boxes(search, places)
        return Outcome(
            values=values,
            decisions=decisions,
            supported=on_hull(points, search.noise)[places] if search else proven,
            proven=proven,
            status=status,
            gap=0.0 if status == "complete" else gap,
            method="labelling",
            tolerance=np.maximum(tolerance, resolution),
            has_ends=bool(search and search.has_ends()),
            stopped=stopped,
            is_thinned=bool(options.tolerance),
            bound=bound,
            boxes=boxes,
            state=unfinished.state_of(search, self.route) if search and stopped else {},
            attributes={
                "solver": "pareto",
                "solver_version": VERSION,
                "solves": search.rounds if search else 0,
            },
        )
