"""The exact front of whole plans, proven by half-planes.

For some weights, prices give a lower bound on every plan. Labelling the routes within a slack of
their price, and combining them, yields every non-dominated plan in the half-plane up to bound +
slack. The slack grows until the half-plane takes in an open zone between the points found so far.
The front is complete when every zone lies in some half-plane, and each point is proven when found.
"""

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.plans.merging import Pool, best_plans, fleet_of
from formulations.exact.plans.set_prices import SetPricer, SetPrices
from formulations.exact.plans.zones import ROUNDING, Plane, Tour, Zones
from formulations.exact.routes.finder import Finder
from formulations.exact.routes.skips import Skips
from pareto.arrays import Flags, Floats
from pareto.runtime.progress import Progress

# Costs are scaled so that a plan costs about 1.
_FIRST_SLACK = 1e-3
_GROWTH = 1.5
_ZONES_A_POINT = 2  # with a number of points asked for, the front is searched so much finer


class PlanSearch:
    def __init__(self, finders: list[Finder], skips: Skips, zones: Zones, budget: Budget) -> None:
        self._sources: list[Finder | Skips] = [*finders, skips]
        self._zones, self._budget = zones, budget
        self._customers = len(finders[0].network.demand_kg) - 1
        self._fleet = fleet_of([finder.vehicle for finder in finders], self._customers)
        self._pricer = SetPricer(finders, skips, budget.clock)
        self._first_slack = _FIRST_SLACK
        self._within, self._most_points = 0.0, np.inf
        self.rounds = 0
        self.pool: dict[Tour, tuple[int, Floats]] | None = None  # set it to collect the routes

    def run(self, progress: Progress, within: float = 0.0, points: int | None = None) -> None:
        """Search until every point is found, or enough for `within` or to choose `points` from."""
        self._within, self._most_points = within, points or np.inf
        while self._corners()[1].any():
            count = len(self._zones.found.items)
            progress(1 - self._zones.gap(list(range(count))), f"{count} points")
            self._deepen(self._next_plane())

    def _corners(self) -> tuple[Floats, Flags]:
        """Those of the zones, and whether each must still be searched."""
        corners, is_open = self._zones.corners(self._within)
        if len(corners) - 1 > self._most_points:
            points = self._zones.points
            lengths = np.hypot(*(np.diff(points, axis=0) / np.ptp(points, axis=0)).T)
            is_open[1:-1] &= lengths * _ZONES_A_POINT * self._most_points > lengths.sum()
        return corners, is_open

    def _next_plane(self) -> Plane:
        """Weights that face the longest run of open zones, once the ends are settled."""
        zones, (corners, is_open) = self._zones, self._corners()
        if zones.whole.any():  # under a weight on the number of routes, far too many plans tie
            most_routes = (corners[is_open] @ zones.whole).max()
            return Plane(~zones.whole / zones.scale, most_routes)
        if not zones.found.items:
            weights = 1 / zones.scale
        elif is_open[0] or is_open[-1]:
            weights = np.array([is_open[0], not is_open[0]], float)
        else:
            edges, points = np.flatnonzero(np.diff(is_open)).reshape(-1, 2), zones.points
            sides = np.abs(points[edges[:, 1]] - points[edges[:, 0]])
            weights = sides[(sides / np.ptp(points, axis=0)).sum(axis=1).argmax(), ::-1]
        return Plane(weights / (weights @ zones.scale))

    def _deepen(self, plane: Plane) -> None:
        """Push a half-plane out until it has closed a zone, and on while that is cheap."""
        costs = [finder.weigh(plane.weights) for finder in self._sources]
        starting_over = 50_000 + sum(finder.size for finder in self._sources)  # in units of work
        known, slack, work = len(self._zones.found.items), self._first_slack, 0
        try:
            while True:
                prices = self._pricer.price(costs, plane.most_routes)
                plane.level = max(plane.level, prices.bound - ROUNDING)
                corners, was_open = self._corners()
                heights = plane.heights(corners[was_open], self._zones.whole)
                depths = heights[heights > plane.level] - prices.bound
                has_closed = len(depths) < len(heights)
                if not len(depths) or (has_closed and work > starting_over):
                    return
                # Other weights may face what is left better.
                if (
                    has_closed or len(self._zones.found.items) > known
                ) and depths.min() > 2 * slack:
                    return
                if depths.min() <= slack:  # a little past the zones in reach is far enough
                    slack = min(slack, 1.1 * max(depths[depths <= slack].max(), _FIRST_SLACK / 10))
                work = self._round(plane, costs, prices, slack + ROUNDING)
                plane.level = max(plane.level, prices.bound + slack)
                slack *= _GROWTH + slack
        finally:
            self._zones.planes.append(plane)
            if work:  # the next weights will need about as much
                self._first_slack = max(_FIRST_SLACK, slack / _GROWTH**3)

    def _round(self, plane: Plane, costs: list[Floats], prices: SetPrices, slack: float) -> int:
        """Find the plans within a slack of the bound, and sharpen `costs` by what that shows."""
        self.rounds += 1
        found, excess = [], []
        for finder, cost, price in zip(self._sources, costs, prices.routes, strict=True):
            routes = finder.within(price + slack, cost)
            exact = routes.values @ plane.weights
            found.append(routes)
            excess.append(np.maximum(exact - price[routes.sets], 0.0))
        sizes = [len(routes.sets) for routes in found]
        pool = Pool(
            kind=np.repeat(np.arange(len(found)), sizes),
            mask=np.concatenate(
                [f.masks[r.sets] for f, r in zip(self._sources, found, strict=True)]
            ),
            values=np.concatenate([routes.values for routes in found]),
            excess=np.concatenate(excess),
        )
        offsets = np.cumsum([0, *sizes])

        def tour(place: int) -> Tour:
            kind = int(pool.kind[place])
            return Tour(kind, found[kind].code(place - offsets[kind]))

        known = self._zones.points - self._zones.noise
        plans, work = best_plans(pool, self._fleet, self._customers, slack, known, self._budget)
        for values, routes_used in plans:
            if plane.heights(values, self._zones.whole) <= prices.bound + slack:
                driven = (k for k in routes_used if k < offsets[-2])
                self._zones.found.add(values[0], values[1], tuple(map(tour, driven)))
        if self.pool is not None:
            self.pool |= {tour(k): (int(pool.mask[k]), pool.values[k]) for k in range(offsets[-1])}
        return 1 + work + 10 * sum(routes.labels for routes in found)
