"""How much of a relaxation the labels heed. Less makes a weaker bound, but a true one, sooner."""

import math
from dataclasses import dataclass, replace

import numpy as np

from formulations.exact.pricing.prices import Columns
from formulations.exact.pricing.relaxation import Relaxation
from pareto.arrays import Flags, Floats, Ints

_REMEMBERED, _MOST_REMEMBERED, _FEW_REMEMBERED = 6, 30, 3
_NARROW = 0.55  # of the day: the mean length of windows from which time orders the labels best
BY_TIME = -1
# Each step heeds less: no cost that depends on the rest of the route, then no limit but the pace
# and few cycles, and then no window unless time is the pace.
FULL, FLAT, SPARSE, BARE = range(4)


@dataclass(frozen=True, eq=False)
class Scope:
    remembered: Flags  # [stop, customer]: those that a label at the stop does not forget
    watched: Flags  # of each resource
    pace: int  # the resource that orders the labels, or BY_TIME
    coarseness: int = FULL

    @property
    def is_timed(self) -> bool:
        return self.coarseness < BARE or self.pace == BY_TIME

    @property
    def eased(self) -> list[str]:
        """What it leaves out for good, in a planner's words."""
        rules = ["paid waiting", "the cost of carrying goods on detours"] * (
            self.coarseness >= FLAT
        )
        rules += ["some limits on loads and hours"] * (self.coarseness >= SPARSE)
        return rules + ["time windows"] * (not self.is_timed)

    def refined(self, stops: Ints, overdrawn: Flags) -> "Scope":
        """One that rules out the cycles and the overdrawn resources of some routes; or itself."""
        if self.coarseness >= SPARSE:
            return self
        remembered = self.remembered.copy()
        ordered = np.sort(stops, axis=1)
        for row in stops[((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)).any(axis=1)]:
            seen: dict[int, int] = {}
            for place, stop in enumerate(row[row > 0].tolist(), 1):
                between = row[seen.get(stop, place) + 1 : place]
                if (remembered[between].sum(axis=1) < _MOST_REMEMBERED).all():
                    remembered[between, stop] = True
                seen[stop] = place
        watched = self.watched | overdrawn
        if (remembered == self.remembered).all() and (watched == self.watched).all():
            return self
        return replace(self, remembered=remembered, watched=watched)

    def admits(self, columns: Columns) -> Flags:
        """For each route, whether it keeps the watched limits, and visits nobody it remembers."""
        stops = columns.stops
        rows, known = np.arange(len(stops)), np.zeros((len(stops), len(self.remembered)), bool)
        allowed: Flags = columns.tag & (1 << np.arange(len(self.watched))) @ self.watched == 0
        for at in stops.T:
            allowed &= ~known[rows, at]
            known &= self.remembered[at]
            known[rows, at] = at > 0
        return allowed

    def coarser(self, relaxation: Relaxation) -> "Scope":
        if self.coarseness == FULL:
            return replace(self, coarseness=FLAT)
        watched = np.arange(len(self.watched)) == self.pace
        remembered = _neighbours(relaxation, _FEW_REMEMBERED * (self.coarseness == FLAT))
        return _ending(Scope(remembered, watched, self.pace, self.coarseness + 1), relaxation)


def first_scope(relaxation: Relaxation) -> Scope:
    """The pace is whatever ends a route soonest. Limits that come close are watched as well."""
    network, stops = relaxation.roads.network, relaxation.stops
    inner = (relaxation.tail > 0) & (relaxation.head > 0)
    measures = np.column_stack([relaxation.use, relaxation.minutes[:, 0]])
    is_near = _neighbours(relaxation, 4)[relaxation.tail, relaxation.head] & inner
    usual = measures[is_near if is_near.any() else slice(None)].sum(axis=0) / max(is_near.sum(), 1)
    day = network.latest_min[0] - network.earliest_min[0]
    there_and_back = relaxation.minutes[~inner, 0].sum() / max(stops - 1, 1)
    limits = np.append(relaxation.limits, max(day - there_and_back, day / 3))
    lengths = np.divide(limits, usual, out=np.full(len(limits), np.inf), where=usual > 0)
    lengths[-2] = 1.5 * stops
    reached = np.unique(relaxation.head)
    widths = network.latest_min[reached] - network.earliest_min[reached]
    is_narrow = usual[-1] > 0 and day < math.inf and widths.mean() < _NARROW * day
    pace = BY_TIME if is_narrow or lengths.argmin() == len(limits) - 1 else int(lengths.argmin())
    watched = lengths[:-1] < 1.1 * lengths.min()
    watched[-1] = False
    watched |= np.arange(len(watched)) == pace
    return _ending(Scope(_neighbours(relaxation, _REMEMBERED), watched, pace), relaxation)


def _ending(scope: Scope, relaxation: Relaxation) -> Scope:
    """Count the customers too, where a cycle might use up none of the pace."""
    tail, head = relaxation.tail, relaxation.head
    steps = relaxation.minutes[:, 0] if scope.pace == BY_TIME else relaxation.use[:, scope.pace]
    is_free = (steps <= 0) & (tail > 0) & (head > 0)
    if scope.coarseness < SPARSE:
        is_free &= ~(scope.remembered[tail, head] & scope.remembered[head, tail])
    scope.watched[-1] |= is_free.any()
    return scope


def _neighbours(relaxation: Relaxation, count: int) -> Flags:
    """Each customer and the nearest ones with which it could make a cycle."""
    stops = relaxation.stops
    minutes: Floats = np.full((stops, stops), np.inf)
    minutes[relaxation.tail, relaxation.head] = relaxation.minutes[:, 0]
    minutes += minutes.T
    minutes[0] = minutes[:, 0] = np.inf
    nearest = np.argsort(minutes, axis=1, kind="stable")[:, :count]
    near = np.zeros((stops, stops), bool)
    np.put_along_axis(near, nearest, True, axis=1)
    return np.asarray(near & np.isfinite(minutes) | np.diag(np.arange(stops) > 0))
