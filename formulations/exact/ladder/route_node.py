"""A search among all routes, by column generation.

Cuts raise its bound, and arcs that no plan under the ceiling can drive are removed. As soon as the
sets of customers within the gap are few enough to list, a `SetNode` takes over. If the cuts stall
before that, the node is split.
"""

import heapq
import logging
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from formulations.exact.bounds.branching import best_branches
from formulations.exact.bounds.generation import Generation
from formulations.exact.bounds.master import Master
from formulations.exact.bounds.rows import Branch, Cut, Rows, Triple
from formulations.exact.bounds.separation import broken_regions, broken_triples, fills_of
from formulations.exact.ladder.catalogue import Catalogue
from formulations.exact.ladder.set_node import SetNode
from formulations.exact.ladder.task import ROUNDING, Node, Task
from formulations.exact.pricing.pricer import Pricer
from formulations.exact.pricing.prices import Columns
from formulations.exact.pricing.workspace import Workspace
from pareto.errors import TooLargeError

log = logging.getLogger("pareto.ladder")

_MOST_WORK = 1e9  # comparisons of labels in one search: some seconds
_HEAVY_WORK = 3e8  # beyond which no more triples are added
_FIRST_REACH, _LEAST_REACH = 0.03, 1e-4  # of a plan's cost: the widest gap that is listed
_STALLED, _PATIENCE = 0.02, 3  # so many rounds in a row may gain less than this share of the gap
_MOST_TRIPLES, _MOST_STOPS_FOR_TRIPLES = 192, 400
_FEW_LABELS, _LABELS_A_SECOND, _MANY_LABELS = 100_000, 1_000_000, 4_000_000


class RouteNode(Node):
    def __init__(
        self, task: Task, rows: Rows, columns: Columns, pricers: list[Pricer], bound: float
    ) -> None:
        self.task, self._floor = task, bound
        self._start = rows, columns, pricers
        self._generation: Generation | None = None
        self._reach, self._stalls, self._takes_triples = _FIRST_REACH, 0, True
        self._narrowed_at = self._listed_at = math.inf  # the gaps at the last attempts
        self.rounds = 0

    @property  # type: ignore[override]
    def bound(self) -> float:
        own = self._generation.bound - ROUNDING if self._generation else -math.inf
        return max(self._floor, min(own, self.task.ceiling))

    @property
    def harvest(self) -> tuple[Rows, Columns, list[Pricer]]:
        """Its cuts, its routes with the most promising first, and its pricers."""
        return self._start

    def advance(self, space: Workspace) -> Sequence[Node]:
        began, before = time.monotonic(), self.bound
        try:
            has_cut = self._cut(space) if self._generation else self._begin(space)
        except TooLargeError:
            return self._ease()
        generation, ceiling = self._generation, self.task.ceiling
        assert generation
        assert generation.duals is not None
        self.rounds += 1
        self._note()
        log.debug(self._described(time.monotonic() - began))
        if self.bound >= ceiling:
            return []
        gain = (self.bound - before) / min(ceiling - before, _FIRST_REACH)
        self._stalls = _PATIENCE if not has_cut else (self._stalls + 1) * (gain < _STALLED)
        is_stalled = self._stalls >= _PATIENCE
        effort = _FEW_LABELS + int(_LABELS_A_SECOND * (time.monotonic() - began))
        if self.task.plane.weights @ self.task.day.zones.whole:  # far too many plans tie
            return [] if is_stalled else [self]
        if self.task.day.can_list:
            with suppress(TooLargeError):
                if (heirs := self._list(space, _MANY_LABELS if is_stalled else effort, is_stalled)) is not None:
                    return heirs
        return self._split() if is_stalled else [self]

    def _begin(self, space: Workspace) -> bool:
        """Regions cost the pricing nothing, so they are added before the first exact search."""
        (rows, columns, pricers), task = self._start, self.task
        master = Master(rows, task.skipping, columns, space.budget.clock)
        generation = self._generation = Generation(master, list(pricers), _MOST_WORK)
        value = -math.inf
        for _ in range(12):
            generation.converge(space, task.ceiling, is_exact=False)
            if master.value < value * 1.0005 or master.value > task.ceiling:
                break
            value = master.value
            if not self._tighten(with_triples=False):
                break
        generation.converge(space, task.ceiling)
        return True

    def _cut(self, space: Workspace) -> bool:
        generation = self._generation
        assert generation
        generation.master.solve()
        is_light = sum(pricer.work for pricer in generation.pricers) < _HEAVY_WORK
        has_cut = self._tighten(self._takes_triples and is_light and self.rounds > 0)
        generation.converge(space, self.task.ceiling)
        return has_cut or not self.rounds

    def _tighten(self, with_triples: bool) -> bool:
        assert self._generation
        master, day = self._generation.master, self.task.day
        (used, shares), rows, dropped = master.support(), master.rows, master.slack_cuts()
        cuts: list[Cut] = [*broken_regions(used, shares, fills_of(day.fleet, day.skips), False)]
        if with_triples and rows.stops <= _MOST_STOPS_FOR_TRIPLES:
            known = [cut for cut in rows.cuts if isinstance(cut, Triple)]
            room = _MOST_TRIPLES - (~dropped[rows.triples[0] - len(rows.least)]).sum()
            triples = broken_triples(used, shares, rows.stops, min(room, 15 + rows.stops // 3), known)
            renewed = {cut.inside.tobytes() for cut in triples}
            dropped |= np.array(
                [isinstance(cut, Triple) and cut.inside.tobytes() in renewed for cut in rows.cuts], bool
            )
            cuts += triples
        is_refined = self._generation.refine()
        if cuts:
            master.drop_cuts(dropped)
            master.add_cuts(cuts)
        return bool(cuts) or is_refined

    def _ease(self) -> Sequence[Node]:
        """After a search that was too large: go back to the last cuts, drop the triples, or heed
        fewer rules. The bound that was reached stands."""
        generation = self._generation
        assert generation
        self._floor, master = self.bound, generation.master
        log.debug(f"{id(self.task) % 997}: a search was too large")
        is_triple = np.array([isinstance(cut, Triple) for cut in master.rows.cuts], bool)
        if is_triple.any():
            is_new = np.array([cut not in self._start[0].cuts for cut in master.rows.cuts], bool)
            may_go_back = self._takes_triples and self.rounds and (is_triple & is_new).any()
            master.drop_cuts(is_triple & is_new if may_go_back else is_triple)
            self._takes_triples = False
            return [self]
        if all(pricer.scope.coarseness > 1 for pricer in generation.pricers):
            return []
        generation.pricers = [
            each.changed(scope=each.scope.coarser(each.arcs.relaxation)) for each in generation.pricers
        ]
        self._takes_triples = False
        return [self]

    def _note(self) -> None:
        assert self._generation
        master = self._generation.master
        best = np.argsort(master.reduced_costs(), kind="stable")[: self._generation.most_columns]
        self._start = master.rows, master.columns.at(best), list(self._generation.pricers)

    def _list(self, space: Workspace, most_labels: int, is_last: bool) -> Sequence[Node] | None:
        """The nodes that take its place, if the gap or a part of it was listed."""
        generation, ceiling = self._generation, self.task.ceiling
        assert generation
        assert generation.duals is not None
        rows = generation.master.rows
        prices, bound = rows.prices(generation.duals), rows.bound(generation.duals)
        gap = ceiling - bound + ROUNDING
        if gap < min(0.8 * self._narrowed_at, _FIRST_REACH):
            self._narrowed_at = gap
            generation.pricers = [
                each.narrowed(space, prices, gap, _MOST_WORK) for each in generation.pricers
            ]
            self._note()
        if not (is_last or gap < min(0.8 * self._listed_at, self._reach)):
            return None
        self._listed_at, part = gap, min(gap, self._reach)
        began = time.monotonic()
        try:
            listings = [
                each.sets(space, prices, part, _MOST_WORK, most_labels) for each in generation.pricers
            ]
        finally:
            log.debug(f"{id(self.task) % 997}: listing {part:.3%} took {time.monotonic() - began:.2f}")
        catalogue = Catalogue(self.task.day.fleet, listings)
        log.debug(f"{id(self.task) % 997}: {len(catalogue.kinds)} sets")
        cuts = [cut for cut in rows.cuts if not isinstance(cut, Branch)]
        cap = ceiling if part == gap else bound + part - ROUNDING
        heir = SetNode(self.task, catalogue, replace(rows, cuts=cuts, of_sets=True), self.bound, cap)
        if part == gap:
            return [heir]
        self._floor = max(self.bound, _searched(heir, space))
        self._reach *= 2 + self._reach
        return [self] if self._floor >= cap else None

    def _split(self) -> Sequence[Node]:
        assert self._generation
        rows, columns, pricers = self._start
        self._generation.master.solve()
        if not (branches := best_branches(self._generation.master)):
            self._reach = min(self._reach, self._listed_at) / 3
            return [self] if self._reach > _LEAST_REACH and self.task.day.can_list else []
        parts = []
        for branch in branches:
            kept = [
                each.changed(each.arcs.only(~branch.legs[each.arcs.ends] | (branch.most > 0)))
                for each in pricers
            ]
            parts.append(RouteNode(self.task, rows.with_cuts([*rows.cuts, branch]), columns, kept, self.bound))
            parts[-1]._takes_triples = self._takes_triples
        return parts

    def _described(self, seconds: float) -> str:
        assert self._generation
        rows, pricers = self._generation.master.rows, self._generation.pricers
        return (
            f"{id(self.task) % 997}: {seconds:.2f}s gap {self.task.ceiling - self.bound:.3%} depth {len(rows.places(Branch))}"
            f" regions {len(rows.regions[0])} triples {len(rows.triples[0])} searches {self._generation.searches}"
            f" arcs {[len(each.arcs.places) for each in pricers]} work {sum(each.work for each in pricers):.1e}"
            f" {[(each.scope.pace, each.scope.watched * 1, each.scope.coarseness) for each in pricers]}"
        )


def _searched(root: Node, space: Workspace) -> float:
    """The bound of a node, once all its parts have been searched."""
    waiting, bound, count = [(root.bound, 0, root)], math.inf, 0
    while waiting:
        node = heapq.heappop(waiting)[2]
        heirs = node.advance(space)
        bound = bound if heirs else min(bound, node.bound)
        for heir in heirs:
            count += 1
            heapq.heappush(waiting, (heir.bound, count, heir))
    return bound
