"""The places that half-planes must still cover, and the weights that suit each."""

import numpy as np

from formulations.exact.plans.thinning import evenly_spread
from formulations.exact.plans.zones import Plane, Wanted, Zones
from pareto.arrays import Flags, Floats

# A plane suits a goal that lies little deeper under it than under the best plane: by a share of the
# objectives' size, or of the goal's shortfall, whichever is more.
_DETOUR, _DETOUR_SHARE, _LARGE_SHORTFALL = 1e-3, 0.25, 0.02
_MOST_CORNERS = 60


class Goals:
    """For today's points. The corners of the zones; or the ends' zones and the points asked for."""

    def __init__(self, zones: Zones, wanted: Wanted) -> None:
        self._zones, found = zones, zones.points
        self.places = zones.corners(wanted.within)[0]
        if wanted.points and len(found) > wanted.points:
            chosen = found[evenly_spread(found, wanted.points)]
            self.places = np.vstack([self.places[0], chosen, self.places[-1]])
        self._sizes = np.maximum(zones.sizes, 1e-6 * zones.scale)
        self._hull = _rough_hull(found)
        normals = np.vstack([np.eye(2), np.abs(np.diff(self._hull, axis=0))[:, ::-1]])
        normals = normals if len(found) else 1 / self._sizes[None]
        self._normals = normals / (normals @ self._sizes)[:, None]
        depths = self._depths(self._normals)
        self._best, self._least = depths.argmin(axis=1), depths.min(axis=1)
        self.shortfalls = np.zeros(len(self.places))
        self.is_open = np.ones(len(self.places), bool)

    def _depths(self, weights: Floats) -> Floats:
        """[goal, weights]: how far it lies behind the best known point."""
        best = (self._hull @ weights.T).min(axis=0) if len(self._hull) else 0.0
        return np.asarray((self.places @ weights.T - best) / (weights @ self._sizes))

    def update(self) -> None:
        """After planes have risen. A shortfall is the share of the sizes still to cover."""
        zones = self._zones
        self.is_open, self.shortfalls = (
            ~zones.covers(self.places),
            np.full(len(self.places), np.inf),
        )
        for plane in zones.planes:
            above = (self.places @ plane.weights - plane.level) / (plane.weights @ self._sizes)
            beside = (self.places @ zones.whole - plane.most_routes) / self._sizes.max(
                initial=1.0, where=zones.whole
            )
            np.minimum(self.shortfalls, np.maximum(above, beside), out=self.shortfalls)

    def planes_for(self, goal: int) -> list[Plane]:
        """The best first."""
        whole, place = self._zones.whole, self.places[goal]
        if not whole.any():
            return [Plane(self._normals[self._best[goal]])]
        counted = Plane(~whole / self._sizes, place @ whole)
        is_last = len(self._hull) and (place == self._zones.worst)[~whole].all()
        return [Plane(whole / self._sizes), counted] if is_last else [counted]

    def suited(self, plane: Plane) -> Flags:
        """The open goals for which a plane is nearly as good as any."""
        whole = self._zones.whole
        if plane.weights @ whole:
            return np.asarray(
                self.is_open & (self.places == self._zones.worst)[:, ~whole].all(axis=1)
            )
        if whole.any():
            return np.asarray(self.is_open & (self.places @ whole == plane.most_routes))
        allowed = np.maximum(_DETOUR, _DETOUR_SHARE * np.minimum(self.shortfalls, _LARGE_SHORTFALL))
        return np.asarray(
            self.is_open & (self._depths(plane.weights[None])[:, 0] <= self._least + allowed)
        )


def _rough_hull(points: Floats) -> Floats:
    """The corners of the convex hull; of a long front, some of them. Weights need no more."""
    while len(points) > 2:
        (across, down), (onward, further) = (
            np.diff(points[:-1], axis=0).T,
            np.diff(points[1:], axis=0).T,
        )
        is_corner = across * further > down * onward
        if is_corner.all():
            break
        points = points[np.concatenate([[True], is_corner, [True]])]
    return points[evenly_spread(points, _MOST_CORNERS)]
