"""What a sweep knows so far: the best points found, and where no solution can be.

Between neighbouring points lies a zone: the quadrant of values that would beat both by a step.
The front is complete exactly when every zone, the two beyond the ends included, is proven empty.
"""

from dataclasses import dataclass

import numpy as np

from pareto.axes import Axis
from pareto.geometry import EmptyRegion, Staircase
from pareto.model import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Point:
    """A solution, kept sparsely, and its values on the axes."""

    first: float
    second: float
    columns: Ints
    amounts: Floats

    def dense(self, size: int) -> Floats:
        x = np.zeros(size)
        x[self.columns] = self.amounts
        return x


def coordinates(points: list[Point]) -> Floats:
    return np.array([(point.first, point.second) for point in points]).reshape(-1, 2)


class Knowledge:
    def __init__(self, axes: tuple[Axis, Axis]) -> None:
        self.axes = axes
        self.steps = np.array([axis.step for axis in axes])
        self.found: Staircase[Point] = Staircase((axes[0].noise, axes[1].noise))
        self.empty = EmptyRegion()

    @property
    def points(self) -> list[Point]:
        return self.found.items

    @property
    def noise(self) -> Floats:
        return np.array(self.found.noise)

    def point(self, x: Floats) -> Point:
        columns = np.flatnonzero(x)
        first, second = (float(axis.costs[columns] @ x[columns]) for axis in self.axes)
        return Point(first, second, columns, x[columns])

    def add(self, point: Point) -> None:
        self.found.add(point.first, point.second, point)

    def refutes(self, point: Point) -> bool:
        """Whether a solution lies, by more than noise, where none was thought to be."""
        return self.empty.holds(*((point.first, point.second) + 2 * self.noise))

    def ranges(self) -> Floats:
        """The extent of the points on each axis, and at least a step."""
        first, last = self.points[0], self.points[-1]
        extent = np.array([last.first - first.first, first.second - last.second])
        return np.asarray(np.maximum(extent, self.steps))

    def zones(self) -> tuple[Floats, Flags]:
        """The corner of each zone, and whether it is still open. Zone i lies before point i."""
        corners = np.column_stack([[*self.found.first, np.inf], [np.inf, *self.found.second]])
        corners -= self.steps
        return corners, corners[:, 1] > self.empty.height(corners[:, 0])

    def is_complete(self) -> bool:
        return bool(self.points) and not self.zones()[1].any()

    def is_proven(self, point: Point) -> bool:
        """Whether nothing beats it by a step on one axis without losing on the other."""
        return self.empty.holds(point.first - self.steps[0], point.second) and self.empty.holds(
            point.first, point.second - self.steps[1]
        )

    def gap(self, points: list[Point]) -> float:
        """The share of the ideal-to-nadir box that these points and the proofs leave open."""
        if not points:
            return 1.0
        corners = coordinates(points) - self.steps
        if not (
            self.empty.holds(corners[0, 0], np.inf) and self.empty.holds(np.inf, corners[-1, 1])
        ):
            return 1.0
        if len(points) == 1:
            return 0.0
        cuts = np.union1d(corners[:, 0], np.clip(self.empty.edges(), *corners[[0, -1], 0]))
        top = corners[np.searchsorted(corners[:, 0], cuts[1:]) - 1, 1]
        bottom = np.maximum(self.empty.height(cuts[1:]), corners[-1, 1])
        area = np.diff(cuts) @ np.maximum(top - bottom, 0.0)
        return float(area / abs(np.prod(corners[-1] - corners[0])))
