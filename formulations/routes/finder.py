"""One kind of vehicle's routes: bounds on their costs, and all those within an allowance."""

from dataclasses import dataclass

import numpy as np

from formulations.budget import Budget
from formulations.instance import Instance, Vehicle
from formulations.network import Network, as_route
from formulations.plan import Route
from formulations.routes.graph import build_states
from formulations.routes.kernels.dominance import NEXT, OPTION, STOP, Labels
from formulations.routes.kernels.labels import label
from formulations.routes.kernels.states import cheapest_routes, cheapest_starts
from pareto.model import Floats, Ints

_BYTES_A_LABEL = 52


@dataclass
class Found:
    """Routes, ordered by their sets."""

    sets: Ints  # as places in the finder's `masks`
    values: Floats
    legs: np.ndarray  # [route, leg]: the leg's first stop and its option; -1 past the last leg
    labels: int


class Finder:
    def __init__(
        self, instance: Instance, vehicle: Vehicle, network: Network, budget: Budget
    ) -> None:
        self.vehicle, self.network = vehicle, network
        self._instance, self._budget = instance, budget
        self._states = build_states(network, budget)
        self.masks = self._states.mask
        self.size = len(self._states.head)
        self._behind, self._ahead = np.empty(self.size), np.empty(self.size)

    def weigh(self, weights: Floats) -> Floats:
        """Choose the weights. Returns a lower bound on the cost of a route through each set."""
        network, self._weights = self.network, weights
        unused = np.arange(network.minutes.shape[2]) >= np.maximum(network.options, 1)[..., None]
        base, per_kg = (
            np.where(unused, np.inf, t @ weights).min(axis=2)
            for t in (network.base, network.per_kg)
        )
        self._relaxed = (network, self._states, base, per_kg, self._behind)
        costs = np.empty(len(self.masks))
        cheapest_routes(*self._relaxed, costs, self._budget.halt)
        self._budget.clock.check()
        return costs

    def within(self, allowance: Floats) -> Found:
        """Each set's non-dominated routes that cost at most its allowance under the weights."""
        budget, sets = self._budget, len(self.masks)
        cheapest_starts(*self._relaxed, allowance, self._ahead, budget.halt)
        # Only the pages that get written take up memory. The routes' own arrays need as much again.
        most = min(budget.free // (2 * _BYTES_A_LABEL), 2**31 - 1) + 1
        labels = Labels(
            np.empty((most, 4)),
            np.empty((most, 3), np.int32),
            np.empty(sets + 1, np.int64),
            np.empty((most, 2), np.int32),
            np.empty(sets, np.int64),
        )
        size = label(
            self.network, self._states, labels, self._weights, self._ahead, allowance, budget.halt
        )
        budget.clock.check()
        if size < 0:
            raise budget.exceeded("route labels")
        links = labels.links[:size]
        routes = at = np.flatnonzero(links[:, STOP] == 0)[1:]
        legs = []
        while at.any():  # label 0 is the return to the depot
            legs.append(np.where(at[:, None] > 0, links[at][:, [STOP, OPTION]], -1).astype(np.int8))
            at = np.maximum(links[at, NEXT], 0)
        owners = np.searchsorted(labels.first, routes, side="right") - 1
        table = np.stack(legs, axis=1) if legs else np.zeros((0, 0, 2), np.int8)
        return Found(owners, labels.values[routes, :2], table, size)

    def served(self) -> int:
        """The mask of the customers that may be on some route."""
        return int(np.bitwise_or.reduce(self.masks[np.isfinite(self.weigh(np.ones(2)))]))

    def route(self, legs: np.ndarray) -> Route:
        starts, options = legs[legs[:, 0] >= 0].T.tolist()
        driven = list(zip(starts, [*starts[1:], 0], options, strict=True))
        return as_route(self._instance, self.vehicle, self.network, driven)
