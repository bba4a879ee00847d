"""Column generation: the master and the pricers in turns, until no route is a bargain.

Only an exact search raises the bound, and only by the Lagrangian bound of its duals. So the bound
is true wherever this is stopped, and whatever the solver of the master does.
"""

import math

import numpy as np

from formulations.exact.bounds.master import Master
from formulations.exact.bounds.rows import Cut, Triple
from formulations.exact.bounds.separation import broken_regions, broken_triples
from formulations.exact.pricing.pricer import LAST_DEPTH, Pricer
from formulations.exact.pricing.prices import Columns
from formulations.exact.pricing.workspace import Workspace
from pareto.arrays import Floats
from pareto.errors import TooLargeError

_SMOOTHING, _LIGHT_SMOOTHING = 0.7, 0.5  # the share of the last duals in the next (Neame, 1999)
# Shares of the room between the master's value and the ceiling, where a plan costs about 1: for the
# bound to be close enough, and for a search's bargains to be too small to repeat it.
_CLOSE_ENOUGH, _PETTY, _MOST_ROOM = 0.04, 0.03, 0.03
_HASTE, _SLOW_WORK, _FEW_CUSTOMERS = 6, 1e7, 30
_COLUMNS_A_ROW = 5
_FIRST_ROUNDS = 12
_MOST_TRIPLES, _MOST_STOPS_FOR_TRIPLES = 192, 400


class Generation:
    def __init__(
        self, master: Master, pricers: list[Pricer], fills: Floats, most_work: float
    ) -> None:
        """`fills` is from `fills_of`."""
        self._fills, self._is_first = fills, True
        self._is_small = master.rows.stops - 1 <= _FEW_CUSTOMERS
        self.master, self.pricers, self.most_work = master, pricers, most_work
        self.bound = -math.inf  # the best so far
        self.duals: Floats | None = None  # under which no route is a bargain, for today's rows

    def begin(self, space: Workspace, ceiling: float) -> None:
        """Regions cost the pricing nothing, so they are added before the first exact search."""
        value = -math.inf
        for _ in range(_FIRST_ROUNDS):
            self.converge(space, ceiling, is_exact=False)
            is_worth_it = value + _CLOSE_ENOUGH * self._room(ceiling) < self.master.value < ceiling
            value = self.master.value
            if not (is_worth_it and self.tighten(with_triples=False)):
                break
        self.converge(space, ceiling)
        self._is_first = False

    def tighten(self, with_triples: bool) -> bool:
        """Cut off the master's solution. Returns whether any way to do so was found."""
        master = self.master
        (used, shares), rows, dropped = master.support(), master.rows, master.slack_cuts()
        cuts: list[Cut] = [*broken_regions(used, shares, self._fills, False)]
        if with_triples and rows.stops <= _MOST_STOPS_FOR_TRIPLES:
            places = rows.triples[0] - len(rows.least)
            known = [cut for cut in rows.cuts if isinstance(cut, Triple)]
            most = min(_MOST_TRIPLES - (~dropped[places]).sum(), 15 + rows.stops // 3)
            triples = broken_triples(used, shares, rows.stops, most, known)
            renewed = {cut.inside.tobytes() for cut in triples}  # with a larger memory
            dropped[places] |= np.array([cut.inside.tobytes() in renewed for cut in known], bool)
            cuts += triples
        is_refined = self._refine(used)
        if cuts:
            master.drop_cuts(dropped)
            master.add_cuts(cuts)
        return bool(cuts) or is_refined

    def converge(self, space: Workspace, ceiling: float, is_exact: bool = True) -> None:
        """Until no search finds a bargain, or the bound is at the ceiling."""
        master, depth, centre = self.master, 0, None
        self.duals, deepest = None, LAST_DEPTH - (not is_exact)
        smoothing = _LIGHT_SMOOTHING if self._is_small else _SMOOTHING
        master.solve()
        while True:
            is_smoothed = centre is not None
            centre = master.duals if centre is None else centre
            centre = smoothing * centre + (1 - smoothing) * master.duals
            try:
                columns, lowest = self._search(space, centre, depth)
            except TooLargeError:
                if depth == LAST_DEPTH:
                    raise
                columns, lowest = Columns.none(), 0.0
            if depth == LAST_DEPTH and self._is_near(ceiling):
                return
            if len(master.columns.kind) > 2 * self.most_columns:
                master.keep_columns(master.best_columns(self.most_columns))
                master.solve()
            if entered := master.enter(columns):
                master.solve()
                if -lowest * master.rows.least[0] < _PETTY * self._room(ceiling):
                    if depth == deepest and not is_exact:
                        return
                    depth = min(depth + 1, deepest)
                else:  # what a shallow search has just missed, it is likely to miss again
                    depth = max(depth - 1, 0) if entered > 60 else min(depth, LAST_DEPTH - 1)
            elif is_smoothed:
                centre = None
            elif depth < deepest:
                depth, centre = depth + 1, None
            elif master.raise_penalty():
                master.solve()
                depth, centre = 0, None
            else:
                return

    @property
    def most_columns(self) -> int:
        return 300 + _COLUMNS_A_ROW * len(self.master.rows.least)

    def _room(self, ceiling: float) -> float:
        """Far less care is needed above the ceiling, and for a first bound that is slow to get or
        whose gap is quick to list."""
        room = ceiling - self.master.value
        is_slow = sum(each.work for each in self.pricers) > _SLOW_WORK
        is_rough = self._is_first and (is_slow or self._is_small)
        return min(abs(room), _MOST_ROOM) * (_HASTE if room < 0 or is_rough else 1)

    def _is_near(self, ceiling: float) -> bool:
        assert self.duals is not None
        value, bound = self.master.value, self.master.rows.bound(self.duals)
        return self.bound >= ceiling or (
            value - bound < _CLOSE_ENOUGH * self._room(ceiling) and not self.master.uses_stand_ins()
        )

    def _search(self, space: Workspace, duals: Floats, depth: int) -> tuple[Columns, float]:
        rows = self.master.rows
        prices = rows.prices(duals)
        found = [pricer.bargains(space, prices, depth, self.most_work) for pricer in self.pricers]
        if depth == LAST_DEPTH:
            self.duals = rows.repaired(duals, np.array([lowest for _, lowest in found]))
            self.bound = max(self.bound, rows.bound(self.duals))
        return Columns.joined([columns for columns, _ in found]), min(lowest for _, lowest in found)

    def _refine(self, used: Columns) -> bool:
        """Rule out the cycles and overdrawn limits of some routes. False if they have none."""
        columns = self.master.columns
        kept, is_refined = np.ones(len(columns.kind), bool), False
        for kind, pricer in enumerate(self.pricers):
            own, bits = used.at(used.kind == kind), 1 << np.arange(len(pricer.scope.watched))
            scope = pricer.scope.refined(own.stops, np.bitwise_or.reduce(own.tag) & bits > 0)
            if scope is not pricer.scope:
                self.pricers[kind], is_refined = pricer.changed(scope=scope), True
                kept &= scope.admits(columns) | (columns.kind != kind)
        self.master.keep_columns(kept)
        return is_refined
