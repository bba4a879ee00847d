"""Every non-dominated solution that a run has met, and when it met them."""

import math
from bisect import bisect_left
from collections.abc import Callable
from typing import Any, NamedTuple

import moocore
import numpy as np

from pareto.arrays import Flags, Floats, Ints
from pareto.fronts.dominance import Staircase
from pareto.runtime.clock import Clock

_DIGITS = 1e-10  # sums of the same terms in another order differ by less
_LEAST_SHARE = 1e-4


class Surroundings(NamedTuple):
    solution: Any
    weights: Floats  # along the front
    room: float  # a new point nearby exceeds the weighted sum by less than this


class Archive:
    """Values are minimised, in the user's units."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.best: Staircase[Any] = Staircase()
        self.log: list[tuple[float, float, float]] = []  # both values, and the seconds
        self._values: Floats | None = None

    def __len__(self) -> int:
        return len(self.best.items)

    @property
    def values(self) -> Floats:
        """By rising first value."""
        if self._values is None:
            self._values = np.column_stack([self.best.first, self.best.second])
        return self._values

    def covers(self, first: float, second: float) -> bool:
        return self.best.covers(first + _DIGITS * abs(first), second + _DIGITS * abs(second))

    def uncovered(self, values: Floats) -> Flags:
        padded = values + _DIGITS * np.abs(values)
        places = np.searchsorted(self.values[:, 0], padded[:, 0], side="right")
        return np.asarray(np.append(np.inf, self.values[:, 1])[places] > padded[:, 1])

    def add(self, first: float, second: float, solution: Any) -> bool:
        self.best.noise = (_DIGITS * abs(first), _DIGITS * abs(second))
        added = self.best.add(first, second, solution)
        self.best.noise = (0.0, 0.0)
        if added:
            self.log.append((first, second, self._clock.elapsed()))
            self._values = None
        return added

    def add_all(self, values: Floats, solution: Callable[[int], Any]) -> None:
        """Offer several. `solution` is asked only for those that may get in."""
        for place in np.flatnonzero(self.uncovered(values)).tolist():
            first, second = values[place].tolist()
            self.add(first, second, solution(place))

    def thin(self, most: int) -> None:
        if len(self) > most:
            old, kept = self.best, np.sort(thinned(self.values, most)).tolist()
            self.clear()
            for place in kept:
                self.best.add(old.first[place], old.second[place], old.items[place])

    def clear(self) -> None:
        self.best, self._values = Staircase(), None

    def ranges(self, fallback: Floats) -> Floats:
        """The extent on each axis, or a stand-in while there is next to none."""
        if not len(self):
            return fallback
        ranges = []
        for axis, typical in zip((self.best.first, self.best.second), fallback, strict=True):
            extent, size = abs(axis[-1] - axis[0]), max(abs(axis[0]), abs(axis[-1]))
            ranges.append(extent if extent > 1e-7 * size else 0.03 * (size or typical))
        return np.array(ranges)

    def weights(self, lean: float, fallback: Floats) -> Floats:
        """Weights for a `lean` between the first objective, 0, and the second, 1."""
        first, second = self.ranges(fallback).tolist()
        lean = min(max(lean, _LEAST_SHARE), 1 - _LEAST_SHARE)
        return rounded_weights(lean / (1 - lean) * first / second)

    def surroundings(self, first: float, second: float, fallback: Floats) -> Surroundings | None:
        """Where to look for new points next to this one; None if it has been beaten since."""
        place = bisect_left(self.best.first, first)
        if self.best.second[place : place + 1] != [second]:
            return None
        near, ranges = self.values[max(place - 3, 0) : place + 4], self.ranges(fallback)
        sides = np.abs(near[-1] - near[0]) + 1e-3 * ranges
        weights = rounded_weights(sides[0] / sides[1])
        corners = np.column_stack([near[1:, 0], near[:-1, 1]]) - (first, second)
        beyond = 0.2 * float(weights @ ranges) if place in (0, len(self) - 1) else 0.0
        room = float((corners @ weights).max(initial=beyond))
        return Surroundings(self.best.items[place], weights, room)


def rounded_weights(ratio: float) -> Floats:
    """Weights on a grid, so that what was worked out for one pair can be used again."""
    ratio = 2.0 ** (round(3 * math.log2(ratio)) / 3)
    return np.array([1 / (1 + ratio), ratio / (1 + ratio)])


def thinned(values: Floats, most: int) -> Ints:
    """The places of the non-dominated values; if more than `most`, of the best in each stretch."""
    if len(values) < 2:
        return np.arange(len(values))
    kept = np.flatnonzero(moocore.is_nondominated(values))
    if len(kept) <= most:
        return kept
    kept = kept[np.argsort(values[kept, 0])]
    scaled = (values[kept] - values[kept[0]]) / np.ptp(values[kept], axis=0)
    along = scaled[:, 0] - scaled[:, 1]
    stretch = (along * (most - 1) / 2).astype(int)
    stride = 2 * len(kept) // most  # to judge each point against a coarse line through them
    excess = scaled[:, 0] - np.interp(along, along[::stride], scaled[::stride, 0])
    excess[0] = excess[-1] = -np.inf
    order = np.lexsort((excess, stretch))
    return np.asarray(kept[order[np.diff(stretch[order], prepend=-1) > 0]])
