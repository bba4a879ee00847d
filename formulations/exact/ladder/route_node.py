"""A search among all routes, by column generation.

Cuts raise its bound, and arcs that no plan under the ceiling can drive are removed. As soon as the
sets of customers within the gap are few enough to list, a `SetNode` takes over. If the cuts stall
before that, the node is split.
"""

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from formulations.exact.bounds.branching import best_branches, branches_on_count
from formulations.exact.bounds.generation import Generation
from formulations.exact.bounds.master import Master
from formulations.exact.bounds.rows import Branch, Rows, Triple
from formulations.exact.bounds.separation import fills_of
from formulations.exact.ladder.catalogue import Catalogue
from formulations.exact.ladder.set_node import SetNode
from formulations.exact.ladder.task import Node, Task, searched
from formulations.exact.plans.zones import ROUNDING
from formulations.exact.pricing.pricer import Pricer
from formulations.exact.pricing.prices import Columns
from formulations.exact.pricing.relaxation import eased_rules, rules_of_the_step
from formulations.exact.pricing.ruled_pricer import RuledPricer
from formulations.exact.pricing.scope import BARE, FULL
from formulations.exact.pricing.workspace import Workspace
from pareto.arrays import Ints
from pareto.errors import TooLargeError

MOST_WORK = 5e9  # comparisons of labels in one search: about a minute
_HEAVY_WORK = 8e7  # beyond which no triples are added, and no listing is tried early
# Gaps, where a plan costs about 1: the widest that is listed at first, and the narrowest.
WIDE_GAP, _PETTY_GAP = 0.025, 1e-4
_STALLED, _PATIENCE = 0.02, 3  # so many rounds in a row may gain less than this share of the gap
FEW_LABELS, LABELS_A_SECOND, MANY_LABELS = 100_000, 300_000, 4_000_000  # for a listing


class RouteNode(Node):
    def __init__(
        self,
        task: Task,
        rows: Rows,
        routes: Sequence[Sequence[Ints]],
        pricers: list[Pricer],
        bound: float,
    ) -> None:
        """`routes` holds, for each kind of vehicle, rows of customers to start from."""
        self.task, self._floor, self._routes = task, bound, routes
        # As they were after the last round, with the most promising columns first.
        self.rows, self.columns, self.pricers = rows, Columns.none(), pricers
        self.eased: list[str] = []
        self.rounds = 0
        self._generation: Generation | None = None
        self._reach, self._stalls, self._takes_triples = WIDE_GAP, 0, True
        self._cap = math.inf  # the ceiling under which arcs were last removed
        self._may_close, self._last_seconds = False, 0.0
        self._may_be_ruled = task.day.has_true_labels
        self._narrowed_at = self._listed_at = math.inf  # the gaps at the last attempts

    @property
    def bound(self) -> float:
        own = generation.bound - ROUNDING if (generation := self._generation) else -math.inf
        return max(self._floor, min(own, self._cap))

    def advance(self, space: Workspace) -> Sequence[Node]:
        """A round of cuts and a try at closing take turns, so that other work can come between."""
        is_due, self._may_close = self._may_close, False
        if is_due and self._generation:
            return self._close(self._generation, space)
        began, before, is_first = time.monotonic(), self.bound, self._generation is None
        generation = self._generation or self._new_generation(space)
        try:
            has_cut = self._round(generation, space, is_first)
        except TooLargeError:
            return self._ease(generation)
        self._note(generation)
        seconds, gap = time.monotonic() - began, self.task.ceiling - self.bound
        if gap <= 0:
            return []
        gain = (self.bound - before) / min(self.task.ceiling - before, WIDE_GAP)
        self._stalls = (self._stalls + 1) * (gain < _STALLED) if has_cut else _PATIENCE
        self._may_close, self._last_seconds = True, min(seconds, 1.0) if is_first else seconds
        return [self]

    def _close(self, generation: Generation, space: Workspace) -> Sequence[Node]:
        gap, day = self.task.ceiling - self.bound, self.task.day
        is_stalled = self._stalls >= _PATIENCE
        if (gap > WIDE_GAP or (is_stalled and not day.can_list)) and self._keep_all_rules():
            return [self]
        if self.task.plane.weights @ day.zones.whole:  # far too many plans tie to list them
            return [] if is_stalled else [self]
        with suppress(TooLargeError):
            if (is_stalled or self._is_light) and (
                heirs := self._list(generation, space, is_stalled)
            ):
                return heirs
        if (
            gap > WIDE_GAP
            and self.rounds > 1
            and (branches := branches_on_count(generation.master))
        ):
            return self._split(branches)
        if not is_stalled:
            return [self]
        if branches := best_branches(generation.master):
            return self._split(branches)
        if self._keep_all_rules():
            return [self]
        self._reach = min(self._reach, gap) / 3  # with nothing to split, a part of the gap must do
        return [self] if self._reach > _PETTY_GAP and day.can_list else []

    @property
    def _is_light(self) -> bool:
        return sum(pricer.work for pricer in self.pricers) < _HEAVY_WORK

    def _new_generation(self, space: Workspace) -> Generation:
        parts, alone = [Columns.none()], np.arange(1, self.rows.stops)[:, None]
        for pricer, routes in zip(self.pricers, self._routes, strict=True):
            for stops in (alone, *routes):
                with suppress(TooLargeError):
                    found, scope = pricer.columns(stops, space), pricer.scope
                    parts.append(found.at(scope.admits(found)))
        master = Master(self.rows, self.task.skipping, Columns.joined(parts), space.budget.clock)
        fills = fills_of(self.task.day.fleet, self.task.day.skips)
        self._generation = Generation(master, list(self.pricers), fills, MOST_WORK)
        return self._generation

    def _round(self, generation: Generation, space: Workspace, is_first: bool) -> bool:
        """Returns whether there was anything to cut off."""
        if is_first:
            generation.begin(space, self.task.ceiling)
            return True
        generation.master.solve()
        has_cut = generation.tighten(self._takes_triples and self._is_light)
        generation.converge(space, self.task.ceiling)
        return has_cut

    def _note(self, generation: Generation) -> None:
        master, self.rounds = generation.master, self.rounds + 1
        best = np.argsort(master.reduced_costs(), kind="stable")[: generation.most_columns]
        self.rows, self.columns = master.rows, master.columns.at(best)
        self.pricers = list(generation.pricers)
        self.eased = [
            rule
            for each in self.pricers
            for rule in (
                *eased_rules(each.arcs.relaxation.roads, isinstance(each, RuledPricer)),
                *each.scope.eased,
            )
        ]

    def _known_routes(self) -> list[list[Ints]]:
        own = (self.columns.stops[self.columns.kind == kind] for kind in range(len(self.pricers)))
        return [[routes[0], stops] for routes, stops in zip(self._routes, own, strict=True)]

    def _start_again(self, rows: Rows, pricers: list[Pricer]) -> None:
        """The bound that was reached stands."""
        self._floor, self._routes = self.bound, self._known_routes()
        self._generation, self.rows, self.pricers, self._stalls = None, rows, pricers, 0

    def _keep_all_rules(self) -> bool:
        """Change to ruled pricers, once. Returns whether that was done."""
        fleet = self.task.day.fleet
        gains = [
            self._may_be_ruled
            and bool(rules_of_the_step(roads))
            and not roads.duties.reloads
            and pricer.scope.coarseness == FULL
            for roads, pricer in zip(fleet, self.pricers, strict=True)
        ]
        self._may_be_ruled = False
        if any(gains):
            pricers = [
                RuledPricer(each.kind, each.arcs, each.scope, each.middle) if gain else each
                for each, gain in zip(self.pricers, gains, strict=True)
            ]
            self._start_again(self.rows, pricers)
        return any(gains)

    def _ease(self, generation: Generation) -> Sequence[Node]:
        """After a search that was too large: go back to the last cuts, or else give up the triples,
        the ruled pricers, or a part of the scope."""
        pricers, cuts = generation.pricers, generation.master.rows.cuts
        rows = self.rows.with_cuts([cut for cut in self.rows.cuts if not isinstance(cut, Triple)])
        if any(isinstance(cut, Triple) and cut not in self.rows.cuts for cut in cuts):
            rows, self._takes_triples = self.rows, False
        elif len(rows.cuts) < len(self.rows.cuts):
            self._takes_triples = False
        elif any(isinstance(each, RuledPricer) for each in pricers):
            pricers = [Pricer(each.kind, each.arcs, each.scope) for each in pricers]
        elif all(each.scope.coarseness == BARE for each in pricers):
            return []
        else:
            pricers = [
                each.changed(scope=each.scope.coarser(each.arcs.relaxation)) for each in pricers
            ]
        self._start_again(rows, pricers)
        return [self]

    def _list(self, generation: Generation, space: Workspace, is_last: bool) -> Sequence[Node]:
        """The nodes that take its place, if the gap or a part of it was listed."""
        assert generation.duals is not None
        rows, ceiling = generation.master.rows, self.task.ceiling
        prices, bound = rows.prices(generation.duals), rows.bound(generation.duals)
        gap = ceiling - bound + ROUNDING
        if gap < min(0.8 * self._narrowed_at, WIDE_GAP):
            self._narrowed_at, self._cap = gap, ceiling
            self.pricers = [each.narrowed(space, prices, gap, MOST_WORK) for each in self.pricers]
            generation.pricers = list(self.pricers)
        is_due = is_last or gap < min(0.8 * self._listed_at, self._reach)
        if not (is_due and self.task.day.can_list):
            return []
        self._listed_at, part = gap, min(gap, self._reach)
        most_labels = (
            MANY_LABELS if is_last else FEW_LABELS + int(LABELS_A_SECOND * self._last_seconds)
        )
        listings = [each.sets(space, prices, part, MOST_WORK, most_labels) for each in self.pricers]
        cuts = [cut for cut in rows.cuts if not isinstance(cut, Branch)]
        cap = ceiling if part == gap else bound + part - ROUNDING
        catalogue = Catalogue(self.task.day.fleet, listings)
        heir = SetNode(
            self.task, catalogue, replace(rows, cuts=cuts, of_sets=True), self.bound, cap
        )
        if part == gap:
            return [heir]
        self._floor = max(self.bound, searched(heir, space))
        if self._floor < min(cap, self.task.ceiling):
            return []
        self._reach *= 2 + self._reach
        return [self]

    def _split(self, branches: Sequence[Branch]) -> Sequence[Node]:
        parts = []
        for branch in branches:
            pricers = [
                each.changed(each.arcs.only(~branch.legs[each.arcs.ends] | (branch.most > 0)))
                for each in self.pricers
            ]
            rows = self.rows.with_cuts([*self.rows.cuts, branch])
            part = RouteNode(self.task, rows, self._known_routes(), pricers, self.bound)
            part._takes_triples, part._may_be_ruled = self._takes_triples, self._may_be_ruled
            part._cap = self._cap
            parts.append(part)
        self._floor, self._generation = self.bound, None
        return parts
