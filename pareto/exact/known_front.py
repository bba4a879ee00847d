"""What a sweep knows so far: the best points found, and where no solution can be.

Between neighbouring points lies a zone: the quadrant of values that would beat both by a step.
The front is complete exactly when every zone, the two beyond the ends included, is proven empty.
"""

import numpy as np

from pareto.arrays import Flags, Floats
from pareto.fronts.bounds import Cut, gap_between, outer_bound
from pareto.fronts.dominance import EmptyRegion, Staircase
from pareto.fronts.envelope import Envelope
from pareto.fronts.solutions import Point, coordinates
from pareto.problems.preparation.axes import Axis


class KnownFront:
    def __init__(self, axes: tuple[Axis, Axis]) -> None:
        self.axes = axes
        self.steps = np.array([axis.step for axis in axes])
        self.found: Staircase[Point] = Staircase((axes[0].noise, axes[1].noise))
        self.empty = EmptyRegion()
        # What a resumed run had proven. It bounds the front, but does not steer the method.
        self.inherited = EmptyRegion()
        self.cuts: list[Cut] = []  # what weighted sums have proven
        self.lines: Envelope | None = None  # in place of the points, where there are segments

    def draw_lines(self) -> Envelope:
        noise = (self.steps[0] / 8, self.steps[1] / 8)
        self.lines = self.lines or Envelope(noise)
        self.lines.noise = noise
        return self.lines

    def forget_proofs(self) -> None:
        self.empty, self.inherited, self.cuts = EmptyRegion(), EmptyRegion(), []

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
        values = np.array([point.first, point.second])
        if self.lines:
            return bool(self.rules_out((values + self.steps)[None, None])[0])
        return any(each.holds(*(values + 2 * self.noise)) for each in (self.empty, self.inherited))

    def rules_out(self, ends: Floats) -> Flags:
        """[zone, end, axis]: whether one proof covers the line between the ends, and all below."""
        corners = ends.max(axis=1)
        is_empty = corners[:, 1] <= self.empty.height(corners[:, 0])
        cuts = np.array(self.cuts).reshape(-1, 5)
        for zones in np.array_split(np.flatnonzero(~is_empty), len(ends) * len(cuts) // 10**6 + 1):
            within = (corners[zones, :1] <= cuts[:, 0]) & (corners[zones, 1:] <= cuts[:, 1])
            sums = ends[zones, :, :1] * cuts[:, 2] + ends[zones, :, 1:] * cuts[:, 3]
            is_empty[zones] = (within & (sums <= cuts[:, 4]).all(axis=1)).any(axis=1)
        return np.asarray(is_empty)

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

    def empty_corners(self) -> Floats:
        return np.vstack([self.inherited.corners(), self.empty.corners()])

    def outer_bound(self, found: Floats) -> Floats:
        corners = self.empty_corners()
        for place, axis in enumerate(self.axes):
            if axis.on_grid:  # nothing lies between its steps either
                corners[:, place] = (np.floor(corners[:, place] / axis.step + 1e-9) + 1) * axis.step
        return outer_bound(corners, self.cuts, found)

    def gap(self, found: Floats, joins: Flags) -> float:
        """The share of the ideal-to-nadir box that these points and the proofs leave open."""
        slack = self.steps - [axis.step * axis.on_grid for axis in self.axes]
        return gap_between(self.outer_bound(found), found, joins, slack)

    def outline(self) -> tuple[Floats, Flags]:
        """The values found, and for each but the last whether a line leads to the next."""
        if self.lines and self.lines.pieces:
            ends = np.array([piece[:4] for piece in self.lines.pieces]).reshape(-1, 2)
            return ends, np.arange(len(ends) - 1) % 2 == 0
        return coordinates(self.points), np.zeros(max(len(self.points) - 1, 0), bool)

    def gap_so_far(self) -> float:
        return self.gap(*self.outline())
