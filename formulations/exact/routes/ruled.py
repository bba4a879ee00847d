"""Routes of vehicles with tanks, soft windows or duties. Each promising set is labelled alone."""

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.routes.decoding import decode
from formulations.exact.routes.finder import Finder, Found
from formulations.exact.routes.kernels import forward
from formulations.exact.routes.kernels.forward import LISTED
from formulations.exact.routes.kernels.forward_labels import Rules, Walk, label_width
from formulations.exact.routes.kernels.forward_routes import Output
from formulations.exact.routes.kernels.states import States
from formulations.model.plan import Route
from formulations.network.arrays import Roads
from pareto.arrays import Floats
from pareto.errors import TooLargeError
from pareto.runtime.references import by_reference

_FEW_LABELS = 300
_BYTES_OF_LINKS, _BYTES_A_LEG = 20, 64


class RuledFinder(Finder):
    def __init__(self, roads: Roads, states: States, budget: Budget) -> None:
        super().__init__(roads, states, budget)
        self._kind = by_reference(roads.kind)
        self._known = np.zeros(len(self.masks), np.int8)
        # The routes of the sets that are listed for good.
        self._sets, self._values = np.zeros(0, np.int64), np.zeros((0, 2))
        self._codes: list[bytes] = []

    def weigh(self, weights: Floats) -> Floats:
        return self._sharpened(super().weigh(weights))

    def within(self, allowance: Floats, costs: Floats) -> Found:
        found = super().within(allowance, costs)
        self._sharpened(costs)
        return found

    def _sharpened(self, costs: Floats) -> Floats:
        costs[self._known == LISTED] = np.inf
        np.minimum.at(costs, self._sets, self._values @ self._weights)
        return costs

    def _label(self, allowance: Floats) -> Found:
        sets, values, codes, labels = self._walk(allowance)
        listed = self._known[sets] == LISTED
        lasting = [codes[k] for k in np.flatnonzero(listed)]
        self._budget.hold(sum(map(len, lasting)) + 100 * len(lasting))
        self._sets = np.append(self._sets, sets[listed])
        self._values = np.vstack([self._values, values[listed]])
        self._codes += lasting
        sets, values = (
            np.append(self._sets, sets[~listed]),
            np.vstack([self._values, values[~listed]]),
        )
        codes = self._codes + [codes[k] for k in np.flatnonzero(~listed)]
        chosen = np.flatnonzero(values @ self._weights <= allowance[sets])
        return Found(sets[chosen], values[chosen], lambda k: codes[chosen[k]], labels)

    def _walk(self, allowance: Floats) -> tuple[np.ndarray, Floats, list[bytes], int]:
        roads, budget, sites = self.roads, self._budget, len(self.network.options)
        width = label_width(roads.duties.is_tracked)
        # Only the pages that get written take up memory.
        labels = min(budget.free // 4 // (8 * width + _BYTES_OF_LINKS), 2**31 - 2) + _FEW_LABELS + 2
        slots, legs = (
            min(budget.free // 8 // (4 * sites), len(self.masks)) + 1,
            budget.free // 4 // _BYTES_A_LEG,
        )
        walk = Walk.with_room(labels, roads.duties.is_tracked, len(self.masks), slots, sites)
        output = Output.with_room(legs)
        rules = by_reference(Rules(self._kind, self._states, self._weights, self._behind))
        wanted = np.flatnonzero((allowance > -np.inf) & (self._known != LISTED))
        fitted = forward.label_sets(
            rules,
            by_reference(walk),
            by_reference(output),
            wanted,
            allowance,
            self._known,
            _FEW_LABELS,
            budget.halt,
        )
        budget.clock.check()
        if not fitted:
            raise TooLargeError
        _, routes, work = output.tally.tolist()
        return output.sets[:routes].copy(), output.values[:routes].copy(), output.codes(), work

    def route(self, code: bytes) -> Route:
        return decode(self.roads, code)
