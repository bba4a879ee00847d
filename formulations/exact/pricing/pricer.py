"""Searching one kind of vehicle's relaxed routes: for bargains, for useless arcs and for sets."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.exact.pricing.arcs import Arcs
from formulations.exact.pricing.graphs import Side
from formulations.exact.pricing.kernels import growing, listing
from formulations.exact.pricing.kernels.growing import Effort
from formulations.exact.pricing.kernels.labels import (
    BEFORE,
    COST,
    EXACT,
    HASTY,
    QUICK,
    SIZE,
    STEPS,
    STOP,
    TIME,
    USED,
    WORK,
    Graph,
    Labels,
)
from formulations.exact.pricing.prices import Columns, Prices
from formulations.exact.pricing.scope import Scope
from formulations.exact.pricing.workspace import Workspace, few_labels
from pareto.arrays import Flags, Floats, Ints
from pareto.errors import TooLargeError
from pareto.runtime.references import by_reference

# Ever deeper searches: their care, and the most labels in a run and arcs at a stop, or 0 for all.
DEPTHS = ((HASTY, 0, 10), (QUICK, 6, 14), (QUICK, 25, 30), (EXACT, 0, 0))
LAST_DEPTH = len(DEPTHS) - 1
_MOST_BARGAINS = 120
_NO_ARCS = np.zeros(0, bool)


class Listing(NamedTuple):
    """Sets of customers by rising size, and the ends of routes that serve them."""

    masks: Ints  # [set, word]
    costs: Floats  # at least, of a route that serves the set; infinite if it is only a route's end
    sets: Ints  # of each end
    heads: Ints  # its first customer
    rests: NDArray[np.int32]  # the set without the head
    latest_min: Floats  # the last start at the head


class Pricer:
    """A search that needs more memory or work than it is allowed raises TooLargeError."""

    def __init__(self, kind: int, arcs: Arcs, scope: Scope, middle: float = STEPS / 2) -> None:
        self.kind, self.arcs, self.scope = kind, arcs, scope
        self.middle = middle  # the step at which the two directions meet
        self.work = 0  # of the last search
        self._sides = Side(arcs, scope, True), Side(arcs, scope, False)
        forward = self._sides[0]
        self._arc_between = np.full((arcs.relaxation.stops,) * 2, -1)
        self._arc_between[forward.tail, forward.head] = np.arange(len(forward.tail))
        self._driving = by_reference(forward.graph), by_reference(few_labels(forward.graph))

    def changed(self, arcs: Arcs | None = None, scope: Scope | None = None) -> "Pricer":
        changed = type(self)(self.kind, arcs or self.arcs, scope or self.scope, self.middle)
        changed.work = self.work
        return changed

    def bargains(
        self, space: Workspace, prices: Prices, depth: int, most_work: float
    ) -> tuple[Columns, float]:
        """Routes that cost less than their price, and by how much at most, as a negative number.

        Only a search of the last depth is sure to find the best.
        """
        care, most_a_run, nearest = DEPTHS[depth]
        effort, closed = Effort(care, most_a_run, most_work), self.unpromising(prices, nearest)
        forward, backward = (side.priced(prices, self.kind, closed) for side in self._sides)
        self.work = 0
        ends = self._grow(space, backward, effort, STEPS - self.middle + 1e-6)
        starts = self._grow(space, forward, effort, self.middle)
        size = int(starts.tally[SIZE])
        costs, meetings = np.empty(size), np.empty((size, 2), np.int32)
        halt = space.budget.halt
        growing.join_halves(by_reference(forward), starts, ends, self.middle, costs, meetings, halt)
        space.budget.clock.check()
        self.work += int(starts.tally[WORK])
        if depth >= LAST_DEPTH - 1:  # towards as many labels in each direction
            shift = np.clip(2 * math.log(ends.tally[SIZE] / size), -3, 3)
            self.middle = float(np.clip(self.middle + shift, 0.15 * STEPS, 0.85 * STEPS))
        if depth:
            self._set_tariffs(ends, starts)
        best = best_bargains(costs)
        parts = [traced(starts, best)[:, ::-1], traced(ends, meetings[best, 1])]
        return self.columns(np.hstack(parts), space), float(costs.min())

    def columns(self, stops: Ints, space: Workspace) -> Columns:
        """Of those rows of customers, padded with 0 anywhere, that it can drive."""
        stops, paths, tags = self.paths(stops)
        costs = np.empty(len(paths))
        growing.drive(*self._driving, paths, costs)
        return Columns(np.full(len(costs), self.kind), stops, costs, tags).at(np.isfinite(costs))

    def paths(self, stops: Ints) -> tuple[Ints, Ints, Ints]:
        """For the rows whose arcs it has: their stops as a column has them, the forward arcs, and
        a bit for each resource that they overdraw."""
        side, relaxation = self._sides[0], self.arcs.relaxation
        stops = np.take_along_axis(stops, np.argsort(stops == 0, axis=1, kind="stable"), axis=1)
        stops = np.pad(stops[:, : stops.any(axis=0).sum()], ((0, 0), (1, 1)))
        paths = self._arc_between[stops[:, :-1], stops[:, 1:]]
        has_arcs = ((paths >= 0) | (stops[:, :-1] + stops[:, 1:] == 0)).all(axis=1) & stops.any(
            axis=1
        )
        stops, paths = stops[has_arcs], paths[has_arcs]
        used = (relaxation.use[side.places[paths]] * (paths >= 0)[..., None]).sum(axis=1)
        return stops, paths, (used > relaxation.limits) @ (1 << np.arange(len(relaxation.limits)))

    @property
    def unpriced(self) -> Graph:
        """The forward graph, for its bare costs."""
        return self._sides[0].graph

    def completions(
        self, space: Workspace, prices: Prices, effort: Effort, closed: Flags | None
    ) -> tuple[Graph, Labels]:
        """The forward graph, and backward labels that stand for the end of each bargain."""
        forward, backward = (side.priced(prices, self.kind, closed) for side in self._sides)
        starts = self._grow(space, forward, effort, self.middle)
        used, middle = np.zeros(len(self.arcs.places), bool), STEPS - self.middle + 1e-6
        return forward, self._grow(space, backward, effort, middle, starts, 0.0, used)

    def narrowed(self, space: Workspace, prices: Prices, gap: float, most_work: float) -> "Pricer":
        """A pricer without the arcs that no route within a gap of its price drives."""
        side, used = self._sides[1], np.zeros(len(self.arcs.places), bool)
        starts = self._starts(space, prices, gap, most_work)
        self._grow(
            space,
            side.priced(prices, self.kind),
            Effort(EXACT, 0, most_work),
            -1.0,
            starts,
            gap,
            used,
        )
        return self.changed(self.arcs.only(np.sort(side.order[used])))

    def sets(
        self, space: Workspace, prices: Prices, gap: float, most_work: float, most_labels: int
    ) -> Listing:
        """All that a route within a gap of its price could serve."""
        starts = self._starts(space, prices, gap, most_work)
        graph = self._sides[1].priced(prices, self.kind)
        graph = graph._replace(remembered=graph.remembered | -1, memory=graph.memory | -1)
        ends = space.labels(graph, most_labels)
        most = len(ends.values)
        sets = listing.Sets(
            np.zeros(1 << int(1.3 * most).bit_length(), np.int32),
            np.empty(most, np.int32),
            np.empty(most),
            np.empty(most, np.int32),
            np.empty(most, bool),
        )
        given = by_reference(graph), by_reference(ends), by_reference(sets)
        count = listing.list_sets(*given, starts, gap, space.budget.halt)
        space.budget.clock.check()
        if count < 0:
            raise TooLargeError
        words = graph.remembered.shape[1]
        masks = np.vstack([ends.bits[:1, :words], ends.bits[sets.newest[1:count], :words]])
        kept = np.flatnonzero(~sets.is_beaten[: ends.tally[SIZE]])
        owners, heads = sets.of_label[kept].astype(np.int64), ends.links[kept, STOP]
        keys = owners * len(graph.opens) + heads
        order = np.argsort(keys)
        begins = np.flatnonzero(np.diff(keys[order], prepend=-1))
        first, latest = order[begins], -np.minimum.reduceat(ends.values[kept[order], TIME], begins)
        if not (self.scope.is_timed and self.arcs.relaxation.heeds_time):
            latest = self.arcs.relaxation.roads.network.latest_min[heads[first]]
        rests = sets.of_label[ends.links[kept[first], BEFORE]]
        return Listing(masks, sets.cost[:count].copy(), owners[first], heads[first], rests, latest)

    def _starts(self, space: Workspace, prices: Prices, gap: float, most_work: float) -> Labels:
        """Forward labels that stand for the beginning of each route within the gap."""
        effort = Effort(EXACT, 0, most_work)
        forward, backward = (side.priced(prices, self.kind) for side in self._sides)
        ends = self._grow(space, backward, effort, STEPS - self.middle + 1e-6)
        used = np.zeros(len(self.arcs.places), bool)
        return self._grow(space, forward, effort, self.middle, ends, gap, used)

    def _grow(
        self,
        space: Workspace,
        graph: Graph,
        effort: Effort,
        middle: float,
        others: Labels | None = None,
        gap: float = math.inf,
        used: Flags = _NO_ARCS,
    ) -> Labels:
        labels, queue = by_reference(space.labels(graph)), by_reference(space.queue(graph))
        given = (labels if others is None else others, gap, used)
        fits = growing.grow(
            by_reference(graph), labels, queue, effort, middle, *given, space.budget.halt
        )
        space.budget.clock.check()
        if not fits:
            raise TooLargeError
        self.work += 0 if graph.is_forward else int(labels.tally[WORK])
        return labels

    def _set_tariffs(self, *sides: Labels) -> None:
        """To what labels at one stop gain by each resource, beside the pace."""
        graph = self._sides[0].graph
        is_timed = np.isfinite(self._sides[1].graph.start_time) and graph.arcs[:, TIME].any()
        columns = [*[TIME] * bool(is_timed), *range(USED, graph.spare)]
        if len(columns) < 2:
            return
        rows = []
        for labels in sides:
            sample = np.arange(0, labels.tally[SIZE], 1 + labels.tally[SIZE] // 1500)
            values, stops = labels.values[sample][:, [COST, *columns]], labels.links[sample, STOP]
            sums = np.zeros((len(graph.opens), values.shape[1]))
            np.add.at(sums, stops, values)
            rows.append(values - sums[stops] / np.bincount(stops)[stops, None])
        centred = np.vstack(rows)
        slopes = np.linalg.lstsq(centred[:, 1:], centred[:, 0], rcond=1e-9)[0]
        for side in self._sides:
            side.graph.tariffs[columns] = np.maximum(-slopes, 0.0)
            side.graph.tariffs[graph.pace] = 0.0

    def unpromising(self, prices: Prices, nearest: int) -> Flags | None:
        if not 0 < nearest < len(prices.legs) - 1:
            return None
        net = np.full(prices.legs.shape, np.inf)
        net[self.arcs.ends] = self.arcs.cost
        net -= prices.legs
        closed = net > np.partition(net, nearest, axis=1)[:, nearest, None]
        closed &= net > np.partition(net, nearest, axis=0)[nearest]
        closed[0] = closed[:, 0] = False
        return np.asarray(closed)


def best_bargains(net_costs: Floats) -> Ints:
    """The places of the lowest that are below 0."""
    bargains = np.flatnonzero(net_costs < 0)
    return bargains[np.argsort(net_costs[bargains], kind="stable")[:_MOST_BARGAINS]]


def traced(labels: Labels, lasts: Ints) -> Ints:
    """The stops of some labels, from each back to the depot."""
    stops = [0 * lasts]
    while lasts.any():
        stops.append(labels.links[lasts, STOP])
        lasts = labels.links[lasts, BEFORE]
    return np.column_stack(stops).astype(np.int64)
