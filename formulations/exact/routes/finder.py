"""One kind of vehicle's routes: bounds on their costs, and all those within an allowance."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.routes.kernels.states import States, cheapest_routes
from formulations.model.plan import Route
from formulations.network.arrays import Roads
from pareto.arrays import Floats, Ints


@dataclass
class Found:
    sets: Ints  # of each route, as a place in the finder's `masks`
    values: Floats
    code: Callable[[int], bytes]  # a route in a form that outlives this, for `Finder.route`
    labels: int


class Finder(ABC):
    def __init__(self, roads: Roads, states: States, budget: Budget) -> None:
        self.roads, self.vehicle, self.network = roads, roads.vehicle, roads.network
        self._states, self._budget = states, budget
        self.masks = self._states.mask
        self.size = len(self._states.head)
        self._behind = np.empty(self.size)

    def weigh(self, weights: Floats) -> Floats:
        """Choose the weights. Returns a lower bound on the cost of a route through each set."""
        network, self._weights = self.network, weights
        base, per_kg = self.roads.least_costs(weights)
        per_kg[np.isinf(per_kg)] = 0.0
        self._relaxed = (network, self._states, base, per_kg, self._behind)
        costs = np.empty(len(self.masks))
        cheapest_routes(*self._relaxed, costs, self._budget.halt)
        self._budget.clock.check()
        return costs

    def within(self, allowance: Floats, costs: Floats) -> Found:
        """Each set's non-dominated routes that cost at most its allowance under the weights.

        Raises the bounds in `costs`: a set's best route is now known, or known to cost more.
        """
        found = self._label(np.where(costs <= allowance, allowance, -np.inf))
        np.maximum(costs, allowance, out=costs)
        np.minimum.at(costs, found.sets, found.values @ self._weights)
        return found

    def served(self) -> int:
        """The mask of the customers that may be on some route."""
        return int(np.bitwise_or.reduce(self.masks[np.isfinite(self.weigh(np.ones(2)))]))

    @abstractmethod
    def _label(self, allowance: Floats) -> Found: ...

    @abstractmethod
    def route(self, code: bytes) -> Route: ...
