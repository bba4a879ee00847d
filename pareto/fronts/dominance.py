"""Dominance and convexity among points of two minimised objectives."""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import Generic, TypeVar

import numpy as np

from pareto.arrays import Flags, Floats

Item = TypeVar("Item")


class Staircase(Generic[Item]):
    """The non-dominated points of all that were added, by rising first and falling second value.

    A difference within `noise` is no reason to keep a point.
    """

    def __init__(self, noise: tuple[float, float] = (0.0, 0.0)) -> None:
        self.noise = noise
        self.first: list[float] = []
        self.second: list[float] = []
        self.items: list[Item] = []

    def covers(self, first: float, second: float) -> bool:
        """Whether some point here is at least as good."""
        place = bisect_right(self.first, first + self.noise[0])
        return place > 0 and self.second[place - 1] <= second + self.noise[1]

    def add(self, first: float, second: float, item: Item) -> bool:
        if self.covers(first, second):
            return False
        low = high = bisect_left(self.first, first - self.noise[0])
        while high < len(self.first) and self.second[high] >= second - self.noise[1]:
            high += 1
        self.first[low:high], self.second[low:high] = [first], [second]
        self.items[low:high] = [item]
        return True

    def remove(self, item: Item) -> None:
        place = self.items.index(item)
        del self.first[place], self.second[place], self.items[place]


class EmptyRegion:
    """A union of quadrants {f <= corner} that are proven to hold no solution."""

    def __init__(self) -> None:
        self._mirror: Staircase[None] = Staircase()

    def add(self, first: float, second: float) -> None:
        self._mirror.add(-first, -second, None)

    def holds(self, first: float, second: float) -> bool:
        return self._mirror.covers(-first, -second)

    def height(self, first: Floats) -> Floats:
        """For each first value, the second value up to which the region reaches."""
        heights = np.array([np.inf, *self._mirror.second])
        return -heights[np.searchsorted(self._mirror.first, -first, side="right")]

    def corners(self) -> Floats:
        return -np.column_stack([self._mirror.first, self._mirror.second])


def rounding_noise(points: Floats) -> Floats:
    """For points that come with no tolerance of their own. It is never 0."""
    return np.asarray(1e-12 * np.abs(points).max(axis=0, initial=0.0) + 1e-300)


def _height_above(left: Floats, middle: Floats, right: Floats, noise: Floats) -> float:
    """How far the middle point lies above the chord of the others, in units of the noise."""
    normal = np.array([left[1] - right[1], right[0] - left[0]])
    rounding = 4e-16 * (normal @ np.abs(middle - left))
    return float(normal @ (middle - left) / (normal @ noise + rounding))


def hull_corners(points: Floats, noise: Floats) -> list[int]:
    """The places of the extreme supported points of a staircase."""
    hull: list[int] = []
    for place, point in enumerate(points):
        while (
            len(hull) > 1 and _height_above(points[hull[-2]], points[hull[-1]], point, noise) > -1
        ):
            hull.pop()
        hull.append(place)
    return hull


def on_hull(points: Floats, noise: Floats) -> Flags:
    """For each point of a staircase, whether it is the best of them under some weighted sum."""
    corners = hull_corners(points, noise)
    flags = np.ones(len(points), bool)
    for left, right in pairwise(corners):
        for place in range(left + 1, right):
            flags[place] = _height_above(points[left], points[place], points[right], noise) <= 1
    return flags
