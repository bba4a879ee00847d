"""The exact front of whole plans, proven by half-planes.

For some weights, prices give a lower bound on every plan. Labelling the routes within a slack of
their price, and combining them, yields every non-dominated plan in the half-plane up to bound +
slack. The slack grows until the half-plane takes in an open zone between the points found so far.
The front is complete when every zone lies in some half-plane, and each point is proven when found.
"""

from dataclasses import dataclass

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.plans.merging import Pool, best_plans, fleet_of
from formulations.exact.plans.prices import Pricer, Prices
from formulations.exact.routes.finder import Finder
from formulations.exact.routes.skips import Skips
from formulations.model.plan import Route
from pareto.arrays import Flags, Floats
from pareto.fronts.dominance import Staircase
from pareto.runtime.progress import Progress

# Costs are scaled so that a plan costs about 1.
_FIRST_SLACK = 1e-3
_GROWTH = 1.5
_ROUNDING = 1e-10
_RESOLUTION = 1e-9
_ABSURD = 1000  # times the cost of a short leg


@dataclass(frozen=True)
class Tour:
    """A route as the labelling leaves it. The kind after the last vehicle's is a skip."""

    kind: int
    code: bytes


@dataclass
class Plane:
    """Up to `level`, every non-dominated plan with at most `most_routes` is known."""

    weights: Floats
    most_routes: float = np.inf
    level: float = -np.inf

    def heights(self, points: Floats, counts_routes: Flags) -> Floats:
        """The weighted sums, and infinity for the points that have too many routes."""
        return np.where(points @ counts_routes <= self.most_routes, points @ self.weights, np.inf)


class PlanSearch:
    def __init__(self, finders: list[Finder], skips: Skips, whole: Flags, budget: Budget) -> None:
        """`whole` marks the objective, if any, that is the number of routes."""
        self._sources: list[Finder | Skips] = [*finders, skips]
        self._budget, self._tolerance = budget, 0.0
        self._customers = len(finders[0].network.demand_kg) - 1
        self._fleet = fleet_of([finder.vehicle for finder in finders], self._customers)
        self._pricer = Pricer(finders, skips, budget.clock)
        self._scale, self._worst = _sizes(finders)
        skipping = np.array([skips.weigh(axis).sum() for axis in np.eye(2)])
        self._worst += skipping
        self._scale = np.maximum(self._scale, np.minimum(skipping, 1e3 * self._scale) / 10)
        self.resolution = np.where(whole, 0.0, _RESOLUTION * self._scale)
        self.finest = self.resolution + whole
        self.noise = _RESOLUTION * self._scale / 2
        self.found: Staircase[tuple[Tour | Route, ...]] = Staircase((self.noise[0], self.noise[1]))
        self.planes: list[Plane] = []
        self.whole = whole
        self._first_slack = _FIRST_SLACK
        self.rounds = 0
        self.pool: dict[Tour, tuple[int, Floats]] | None = None  # set it to collect the routes

    @property
    def points(self) -> Floats:
        return np.column_stack([self.found.first, self.found.second])

    def steps(self) -> Floats:
        """By how much a point must beat its neighbours to be looked for."""
        spans = np.ptp(self.points, axis=0) if self.found.items else np.zeros(2)
        return np.asarray(np.maximum(self.finest, self._tolerance * spans))

    def zones(self) -> tuple[Floats, Flags]:
        """The corner of each zone, and whether it is open. Zone i lies before point i."""
        corners = np.column_stack([[*self.found.first, np.inf], [np.inf, *self.found.second]])
        corners[1:-1] -= self.steps() - self.finest  # the ends are always found exactly
        corners = np.minimum(corners - self.finest, self._worst)
        is_open = np.ones(len(corners), bool)
        for plane in self.planes:
            is_open &= plane.heights(corners, self.whole) > plane.level
        return corners, is_open

    def has_ends(self) -> bool:
        return bool(self.found.items) and not self.zones()[1][[0, -1]].any()

    def gap(self, places: list[int]) -> float:
        """The share of the box between the ends that may hold points other than these."""
        if not self.has_ends() or len(places) == 1:
            return float(not self.has_ends())
        sides = np.abs(np.diff(self.points[places], axis=0))
        unknown = self.zones()[1][places[1:]] | (np.diff(places) > 1)
        return float(sides.prod(axis=1) @ unknown / sides.sum(axis=0).prod())

    def run(self, progress: Progress, tolerance: float) -> None:
        """Search until every point is found, or lies within this share of the front's extent."""
        self._tolerance = tolerance
        while self.zones()[1].any():
            count = len(self.found.items)
            progress(1 - self.gap(list(range(count))), f"{count} points")
            self._deepen(self._next_plane())

    def _next_plane(self) -> Plane:
        """Weights that face the longest run of open zones, once the ends are settled."""
        corners, is_open = self.zones()
        if self.whole.any():  # under a weight on the number of routes, far too many plans tie
            most_routes = (corners[is_open] @ self.whole).max()
            return Plane(~self.whole / self._scale, most_routes)
        if not self.found.items:
            weights = 1 / self._scale
        elif is_open[0] or is_open[-1]:
            weights = np.array([is_open[0], not is_open[0]], float)
        else:
            edges = np.flatnonzero(np.diff(is_open)).reshape(-1, 2)
            sides = np.abs(self.points[edges[:, 1]] - self.points[edges[:, 0]])
            weights = sides[(sides / np.ptp(self.points, axis=0)).sum(axis=1).argmax(), ::-1]
        return Plane(weights / (weights @ self._scale))

    def _deepen(self, plane: Plane) -> None:
        """Push a half-plane out until it has closed a zone, and on while that is cheap."""
        costs = [finder.weigh(plane.weights) for finder in self._sources]
        starting_over = 50_000 + sum(finder.size for finder in self._sources)  # in units of work
        known, slack, work = len(self.found.items), self._first_slack, 0
        try:
            while True:
                prices = self._pricer.price(costs, plane.most_routes)
                plane.level = max(plane.level, prices.bound - _ROUNDING)
                corners, was_open = self.zones()
                heights = plane.heights(corners[was_open], self.whole)
                depths = heights[heights > plane.level] - prices.bound
                has_closed = len(depths) < len(heights)
                if not len(depths) or (has_closed and work > starting_over):
                    return
                # Other weights may face what is left better.
                if (has_closed or len(self.found.items) > known) and depths.min() > 2 * slack:
                    return
                if depths.min() <= slack:  # a little past the zones in reach is far enough
                    slack = min(slack, 1.1 * max(depths[depths <= slack].max(), _FIRST_SLACK / 10))
                work = self._round(plane, costs, prices, slack + _ROUNDING)
                plane.level = max(plane.level, prices.bound + slack)
                slack *= _GROWTH + slack
        finally:
            self.planes.append(plane)
            if work:  # the next weights will need about as much
                self._first_slack = max(_FIRST_SLACK, slack / _GROWTH**3)

    def _round(self, plane: Plane, costs: list[Floats], prices: Prices, slack: float) -> int:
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

        known = self.points - self.noise
        plans, work = best_plans(pool, self._fleet, self._customers, slack, known, self._budget)
        for values, routes_used in plans:
            if plane.heights(values, self.whole) <= prices.bound + slack:
                driven = (k for k in routes_used if k < offsets[-2])
                self.found.add(values[0], values[1], tuple(map(tour, driven)))
        if self.pool is not None:
            self.pool |= {tour(k): (int(pool.mask[k]), pool.values[k]) for k in range(offsets[-1])}
        return 1 + work + 10 * sum(routes.labels for routes in found)


def _sizes(finders: list[Finder]) -> tuple[Floats, Floats]:
    """For each objective, about what a plan costs, and more than any plan can."""
    usual, worst = [], []
    for _, vehicle, network, supply, timing, duties, *_ in (finder.roads for finder in finders):
        offered = np.arange(network.minutes.shape[2]) < network.options[..., None]
        legs = network.base + np.maximum(network.per_kg, 0) * network.capacity_kg
        legs, minutes = legs * offered[..., None], network.minutes * offered
        stops, missing = len(network.demand_kg), timing.per_early_min + timing.per_late_min
        most_legs = 2 * stops * (1 + supply.in_a_row)
        charging = supply.charge_min and supply.charge_min * vehicle.tanks[0].size
        longest = minutes.max() + charging + 2 * duties.break_min
        horizon = timing.last_opens.max() + most_legs * longest
        worst.append(
            most_legs * legs.max(axis=(0, 1, 2)) + stops * horizon * (network.per_min + missing)
        )
        typical = legs[:stops, :stops, 0] + minutes[:stops, :stops, 0, None] * missing
        for axis in np.flatnonzero(typical.any(axis=(0, 1))):  # no plan drives an absurd leg
            each = typical[..., axis]
            np.minimum(each, _ABSURD * np.quantile(each[each != 0], 0.25), out=each)
        usual.append(typical[0].sum(axis=0) / 2 + typical.sum(axis=(0, 1)) / stops / 4)
    scale = np.max(usual, axis=0)
    return np.where(scale > 0, scale, 1.0), np.max(worst, axis=0) + 1
