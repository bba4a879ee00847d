"""What is known of a front: its points, and half-planes in which no other point lies.

Between two neighbouring points lies a zone that could hold a third. The front is complete when the
corner of every zone lies in some half-plane.
"""

from dataclasses import dataclass

import numpy as np

from formulations.model.plan import Route
from formulations.network.arrays import SLACK, Roads
from pareto.arrays import Flags, Floats
from pareto.fronts.dominance import Staircase

ROUNDING = 1e-10  # in a weighted sum, where a plan costs about 1
_RESOLUTION = 1e-9  # of a plan's usual cost
_ABSURD = 1000  # times the cost of a short leg


@dataclass(frozen=True)
class Tour:
    """A route as the labelling leaves it. The kind after the last vehicle's is a skip."""

    kind: int
    code: bytes


@dataclass(eq=False)
class Plane:
    """Up to `level`, every non-dominated plan with at most `most_routes` is known."""

    weights: Floats
    most_routes: float = np.inf
    level: float = -np.inf

    def heights(self, points: Floats, counts_routes: Flags) -> Floats:
        """The weighted sums, and infinity for the points that have too many routes."""
        return np.where(points @ counts_routes <= self.most_routes, points @ self.weights, np.inf)


@dataclass(frozen=True)
class Wanted:
    """What is enough, if not the whole front."""

    within: float = 0.0
    points: int | None = None


class Zones:
    def __init__(self, fleet: list[Roads], skips: Floats, whole: Flags) -> None:
        """`skips` is from `skip_values`. `whole` marks an objective that counts routes."""
        scale, worst = _sizes(fleet)
        skipping = skips[np.isfinite(skips[:, 0])].sum(axis=0)
        self.worst = worst + skipping  # no plan is as bad
        self.scale = np.maximum(scale, np.minimum(skipping, 1e3 * scale) / 10)
        self.whole = whole
        # Each route that leaves freely can save the time by which it may miss a window.
        per_min = np.max([each.network.per_min * each.duties.is_free for each in fleet], axis=0)
        self.noise = np.maximum(_RESOLUTION * self.scale / 2, len(skips) * SLACK * per_min)
        self.resolution = np.where(whole, 0.0, 2 * self.noise)
        self.finest = self.resolution + whole
        self.found: Staircase[tuple[Tour | Route, ...]] = Staircase((self.noise[0], self.noise[1]))
        self.planes: list[Plane] = []
        self.tolerance = 0.0  # a point within this share of the front's extent is not looked for

    @property
    def points(self) -> Floats:
        return np.column_stack([self.found.first, self.found.second])

    @property
    def sizes(self) -> Floats:
        """Of each objective on the front: what `within` is a share of."""
        return np.asarray(np.abs(self.points).max(axis=0)) if self.found.items else self.scale

    def steps(self) -> Floats:
        """By how much a point must beat its neighbours to be looked for."""
        spans = np.ptp(self.points, axis=0) if self.found.items else np.zeros(2)
        return np.asarray(np.maximum(self.finest, self.tolerance * spans))

    def corners(self, within: float = 0.0) -> tuple[Floats, Flags]:
        """The corner of each zone, and whether it is open. Zone i lies before point i.

        With `within`, only the part of a zone counts that beats the points by more than that.
        """
        corners = np.column_stack([[*self.found.first, np.inf], [np.inf, *self.found.second]])
        corners[1:-1] -= self.steps() - self.finest  # the ends are always found exactly
        corners -= np.where(self.whole, np.floor(within * self.sizes), within * self.sizes)
        corners = np.minimum(corners - self.finest, self.worst)
        return corners, ~self.covers(corners)

    def covers(self, points: Floats) -> Flags:
        """Whether each lies in a half-plane, or below 0, where no objective gets."""
        covered = (points < 0).any(axis=1)
        for plane in self.planes:
            covered |= plane.heights(points, self.whole) <= plane.level
        return np.asarray(covered)

    def proven(self) -> Flags:
        is_open = self.corners()[1]
        has_no_room = ~(is_open[:-1] | is_open[1:]) & (not self.tolerance)
        return np.asarray(self.covers(self.points) | has_no_room)

    def has_ends(self) -> bool:
        ends_are_closed = bool(self.found.items) and not self.corners()[1][[0, -1]].any()
        return ends_are_closed and bool(self.proven()[[0, -1]].all())

    def gap(self, places: list[int]) -> float:
        """The share of the box between the ends that may hold points other than these."""
        if not self.has_ends() or len(places) == 1:
            return float(not self.has_ends())
        sides = np.abs(np.diff(self.points[places], axis=0))
        unknown = self.corners()[1][places[1:]] | (np.diff(places) > 1)
        return float(sides.prod(axis=1) @ unknown / sides.sum(axis=0).prod())


def _sizes(fleet: list[Roads]) -> tuple[Floats, Floats]:
    """For each objective, about what a plan costs, and more than any plan can."""
    usual, worst = [], []
    for roads in fleet:
        (network, supply, timing, duties), offered = roads.kind, roads.offered
        legs = network.base + np.maximum(network.per_kg, 0) * network.capacity_kg
        legs, minutes = legs * offered[..., None], network.minutes * offered
        stops, missing = len(network.demand_kg), timing.per_early_min + timing.per_late_min
        most_legs = 2 * stops * (1 + supply.in_a_row)
        charging = supply.charge_min and supply.charge_min * supply.size[0]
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
