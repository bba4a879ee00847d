"""Leaving out an optional stop, as if it were a route that needs no vehicle."""

import numpy as np

from formulations.exact.routes.finder import Found
from pareto.arrays import Floats


class Skips:
    """Answers as a `Finder` does. Its sets are the optional customers, one by one."""

    def __init__(self, values: Floats) -> None:
        """`values` holds what leaving out each stop adds to each objective."""
        self.is_optional = np.isfinite(values[:, 0])
        places = np.flatnonzero(self.is_optional)
        self.places, self.masks, self._values = places, 1 << places, values[places]
        self.size = len(places)

    def weigh(self, weights: Floats) -> Floats:
        return np.asarray(self._values @ weights)

    def within(self, allowance: Floats, costs: Floats) -> Found:
        sets = np.flatnonzero(costs <= allowance)
        return Found(sets, self._values[sets], lambda k: bytes([self.places[sets[k]]]), 0)
