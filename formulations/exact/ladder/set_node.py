"""A search among listed sets of customers.

The linear program over them rules most out, with cuts that cost next to nothing here. Once few are
left, they are combined into all their plans, supported or not. Otherwise the node is split.
"""

import math
from collections.abc import Sequence
from copy import copy

import numpy as np

from formulations.exact.bounds.master import Master
from formulations.exact.bounds.rows import Cut, Rows
from formulations.exact.bounds.separation import broken_regions, broken_triples, fills_of, visits
from formulations.exact.budget import Budget
from formulations.exact.ladder.catalogue import Catalogue
from formulations.exact.ladder.task import Node, Task
from formulations.exact.plans.merging import Pool, best_plans, fleet_of
from formulations.exact.plans.zones import ROUNDING
from formulations.exact.pricing.prices import words_of
from formulations.exact.pricing.workspace import Workspace
from formulations.exact.routes.states import MOST_CUSTOMERS
from pareto.arrays import Flags
from pareto.errors import TooLargeError

_ENTERING = 150  # sets into the master at a time
_MOST_TO_LABEL = 30_000
_FEW_SETS, _MOST_NODES = 4000, 2**17  # to try combining, and for that
_STALLED = 0.04  # of the slack: a round of cuts that gains less was the last
_MOST_TRIPLES = 250
_PAIRS_TRIED = 6


class SetNode(Node):
    def __init__(
        self, task: Task, catalogue: Catalogue, rows: Rows, bound: float, cap: float
    ) -> None:
        """The catalogue holds all that plans up to `cap` need."""
        self.task, self._bound, self._cap = task, bound, cap
        self._catalogue, self._rows = catalogue, rows
        self._alive = np.arange(len(catalogue.kinds))
        self._start = self._alive[:0]  # the first columns of its master
        self._most_to_label = _MOST_TO_LABEL
        self._duals, self._slack, self._excess = np.zeros(0), math.inf, np.zeros(0)

    @property
    def bound(self) -> float:
        return self._bound

    @property
    def _level(self) -> float:
        return min(self._cap, self.task.ceiling)

    def advance(self, space: Workspace) -> Sequence[Node]:
        budget, level = space.budget.part(0.5), self._level
        master = self._narrow(budget, level)
        is_done = self._slack < 0
        if not is_done and self._catalogue.is_labelled:
            self._keep_if_whole(master)
            is_done = len(self._alive) < _FEW_SETS and self._combine(budget)
        elif not is_done and len(self._alive) <= self._most_to_label and self._label(budget):
            return [self]
        if is_done:
            self._bound = max(self._bound, level)
            return []
        return self._split(master)

    def _keep_if_whole(self, master: Master) -> None:
        """Where very many plans tie, only a good one ends the search."""
        (used, shares), catalogue, day = master.support(), self._catalogue, self.task.day
        visited = visits(used, self._rows.stops).sum(axis=0)
        skipping = day.skips[1:][visited[1:] == 0].sum(axis=0)
        if (shares < 1 - 1e-6).any() or master.uses_stand_ins() or visited.max() > 1:
            return
        weights = self.task.plane.weights + 1e-6 / day.zones.scale
        ways = (np.flatnonzero(catalogue.entry_of == entry) for entry in used.tag)
        routes = [int(own[(catalogue.values[own] @ weights).argmin()]) for own in ways]
        values = catalogue.values[routes].sum(axis=0) + skipping
        day.keep([(values, tuple(map(catalogue.route, routes)))] * bool(np.isfinite(values).all()))

    def _label(self, budget: Budget) -> bool:
        """Put the true routes in place of the sets' bounds. Returns whether they fit in memory."""
        alive, weights = self._alive, self.task.plane.weights
        allowance = self._catalogue.costs[alive] - self._excess + self._slack
        try:
            self._catalogue = self._catalogue.labelled(alive, allowance, weights, budget)
        except TooLargeError:
            self._most_to_label = len(alive) // 3
            return False
        self._alive = alive[np.isfinite(self._catalogue.costs[alive])]
        return True

    def _narrow(self, budget: Budget, level: float) -> Master:
        """Cut and rule out sets, until that stalls or few are left."""
        catalogue, task = self._catalogue, self.task
        columns = catalogue.columns(np.intersect1d(self._start, self._alive))
        master = Master(self._rows, task.skipping, columns, budget.clock)
        fills, before = fills_of(task.day.fleet, task.day.skips), math.inf
        while True:
            self._price(master, level)
            is_stalled = self._slack > (1 - _STALLED) * before
            if self._slack < 0 or is_stalled or len(self._alive) < _FEW_SETS / 8:
                break
            before, rows, (used, shares) = self._slack, master.rows, master.support()
            dropped = master.slack_cuts()
            room = _MOST_TRIPLES - (~dropped[rows.triples[0] - len(rows.least)]).sum()
            cuts: list[Cut] = [
                *broken_regions(used, shares, fills, True),
                *broken_triples(used, shares, rows.stops, min(room, rows.stops), None),
            ]
            if not cuts:
                break
            is_alive = np.isin(master.columns.tag, self._alive)
            master.keep_columns(master.best_columns(6 * len(rows.least)) & is_alive)
            master.drop_cuts(dropped)
            master.add_cuts(cuts)
        kept = zip(master.rows.cuts, master.slack_cuts(), strict=True)
        self._rows = master.rows.with_cuts([cut for cut, is_slack in kept if not is_slack])
        self._start = master.columns.tag[master.best_columns(4 * len(master.rows.least))]
        return master

    def _price(self, master: Master, level: float) -> None:
        catalogue, alive, rows = self._catalogue, self._alive, master.rows
        while True:
            master.solve()
            excess = catalogue.costs[alive] - catalogue.prices(alive, rows, master.duals)
            best = np.flatnonzero(excess < 0)
            if len(best) > _ENTERING:
                best = best[np.argpartition(excess[best], _ENTERING)[:_ENTERING]]
            if not master.enter(catalogue.columns(alive[best])) and (
                master.value > level + 1e-6 or not master.raise_penalty()
            ):
                break
        lowest = np.full(len(self.task.day.fleet), excess.min(initial=0.0))
        self._duals = rows.repaired(master.duals, lowest)
        bound, excess = rows.bound(self._duals), excess - lowest[0]
        self._bound = max(self._bound, min(bound - ROUNDING, level))
        self._slack = level - bound + ROUNDING
        self._alive, self._excess = alive[excess <= self._slack], excess[excess <= self._slack]

    def _combine(self, budget: Budget) -> bool:
        """Keep the plans within the slack. Returns False if they are too many to go through."""
        catalogue, day, stops = self._catalogue, self.task.day, self._rows.stops
        places = np.full(len(catalogue.kinds), -1)
        places[self._alive] = np.arange(len(self._alive))
        routes = np.flatnonzero(places[catalogue.entry_of] >= 0)
        entries = catalogue.entry_of[routes]
        excess = catalogue.values[routes] @ self.task.plane.weights - catalogue.costs[entries]
        excess += self._excess[places[entries]]
        routes, entries, excess = (
            each[excess <= self._slack] for each in (routes, entries, excess)
        )
        skipping = self.task.skipping - self._duals[:stops]
        skips = np.flatnonzero(skipping <= self._slack)
        members = np.vstack([catalogue.members(self._alive), np.eye(stops, dtype=bool)[skips]])
        if not members[:, 1:].any(axis=0).all():
            return True
        if stops - 1 > MOST_CUSTOMERS:  # customers that are always together count as one
            _, distinct = np.unique(np.packbits(members[:, 1:], axis=0), axis=1, return_index=True)
            members = members[:, [0, *distinct + 1]]
        if (customers := members.shape[1] - 1) > MOST_CUSTOMERS:
            return False
        masks = words_of(members)[:, 0]
        pool = Pool(
            kind=np.append(catalogue.kinds[entries], np.full(len(skips), len(day.fleet))),
            mask=np.append(masks[places[entries]], masks[len(self._alive) :]),
            values=np.vstack([catalogue.values[routes], day.skips[skips]]),
            excess=np.append(excess, skipping[skips]),
        )
        with day.lock:
            known = day.zones.points - day.zones.noise
        try:
            fleet = fleet_of([roads.vehicle for roads in day.fleet], stops - 1)
            plans, _ = best_plans(pool, fleet, customers, self._slack, known, budget, _MOST_NODES)
        except TooLargeError:
            return False
        day.keep(
            (values, tuple(catalogue.route(int(routes[k])) for k in used if k < len(routes)))
            for values, used in plans
        )
        return True

    def _split(self, master: Master) -> list[Node]:
        """Two customers are served together or apart; failing that, a set is used or not."""
        alive, members = self._alive, self._catalogue.members(self._alive)
        ways = [
            (members[:, one] == members[:, other], ~(members[:, one] & members[:, other]))
            for one, other in self._pairs(master, members)
        ]
        ways = [way for way in ways if not (way[0].all() or way[1].all())]
        for place in () if ways else np.argsort(self._excess):
            is_other = np.arange(len(alive)) != place
            if (is_rival := (members & members[place]).any(axis=1) & is_other).any():
                ways.append((~is_rival, is_other))
                break
        if not ways:
            return []
        best = max(ways, key=lambda way: math.prod(self._rise(master, kept) for kept in way))
        parts = [copy(self) for _ in best]
        for part, kept in zip(parts, best, strict=True):
            part._alive, part.is_busy = alive[kept], False
        return list(parts)

    def _pairs(self, master: Master, members: Flags) -> list[tuple[int, int]]:
        """Those that the solution, and the sets left, are most in two minds about."""
        used, shares = master.support()
        served, sample = visits(used, self._rows.stops), members[:: 1 + len(members) // 5000] * 1.0
        together, both = (served.T * shares) @ served, sample.T @ sample
        either = both.diagonal()[:, None] + both.diagonal() - 2 * both
        doubt = (np.minimum(together, 1 - together) + 0.01) * np.sqrt(both * either)
        best = np.argsort(-np.triu(doubt, 1).ravel())[:_PAIRS_TRIED]
        return [divmod(int(place), len(doubt)) for place in best]

    def _rise(self, master: Master, kept: Flags) -> float:
        """Of the master without the other sets, as a share of the slack."""
        value = master.value_without(~np.isin(master.columns.tag, self._alive[kept]))
        return float(np.clip((value - master.value) / (self._slack + ROUNDING), 0.01, 1.0))
