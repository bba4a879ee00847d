"""Routes of vehicles with no tank to watch, under hard windows. All sets share their labels."""

import numpy as np

from formulations.exact.routes.finder import Finder, Found
from formulations.exact.routes.kernels.backward import label
from formulations.exact.routes.kernels.backward_labels import NEXT, OPTION, STOP, Labels
from formulations.exact.routes.kernels.states import cheapest_starts
from formulations.model.plan import Route
from pareto.arrays import Floats
from pareto.errors import TooLargeError

_BYTES_A_LABEL = 52


class PlainFinder(Finder):
    def _label(self, allowance: Floats) -> Found:
        budget, sets, ahead = self._budget, len(self.masks), np.empty(self.size)
        times = np.empty((self.size, 2))
        cheapest_starts(*self._relaxed, allowance, ahead, times, budget.halt)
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
            self.network, self._states, labels, self._weights, ahead, times, allowance, budget.halt
        )
        budget.clock.check()
        if size < 0:
            raise TooLargeError
        links = labels.links[:size]
        routes = at = np.flatnonzero(links[:, STOP] == 0)[1:]
        legs = []
        while at.any():  # label 0 is the return to the depot
            legs.append(
                np.where(at[:, None] > 0, links[at][:, [STOP, OPTION]], -1).astype(np.int16)
            )
            at = np.maximum(links[at, NEXT], 0)
        owners = np.searchsorted(labels.first, routes, side="right") - 1
        table = np.stack(legs, axis=1) if legs else np.zeros((0, 0, 2), np.int16)
        values = labels.values[routes, :2]
        return Found(owners, values, lambda k: table[k][table[k, :, 0] >= 0].tobytes(), size)

    def route(self, code: bytes) -> Route:
        starts, options = np.frombuffer(code, np.int16).reshape(-1, 2).T.tolist()
        return self.roads.route(list(zip(starts, [*starts[1:], 0], options, strict=True)))
