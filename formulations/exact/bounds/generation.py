"""Column generation: the master and the pricers in turns, until no route is a bargain.

Only an exact search raises the bound, and only by the Lagrangian bound of its duals. So the bound is
true wherever this is stopped, and whatever the solver of the master does.
"""

import math

import numpy as np

from formulations.exact.bounds.master import Master
from formulations.exact.pricing.pricer import LAST_DEPTH, Pricer
from formulations.exact.pricing.prices import Columns
from formulations.exact.pricing.workspace import Workspace
from pareto.arrays import Floats
from pareto.errors import TooLargeError

_SMOOTHING = 0.7  # the share of the last duals in the next (Neame, 1999)
_CLOSE_ENOUGH = 0.02  # of the way from the master's value to the ceiling
_COLUMNS_A_ROW = 5


class Generation:
    def __init__(self, master: Master, pricers: list[Pricer], most_work: float) -> None:
        self.master, self.pricers, self.most_work = master, pricers, most_work
        self.bound = -math.inf  # the best so far
        self.duals: Floats | None = None  # under which no route is a bargain, for today's rows
        self.searches = 0

    def converge(self, space: Workspace, ceiling: float, is_exact: bool = True) -> None:
        """Until no search finds a bargain, or the bound is at the ceiling."""
        master, depth, centre = self.master, 0, None
        self.duals = None
        master.solve()
        while True:
            is_smoothed = centre is not None
            centre = master.duals if centre is None else centre
            centre = _SMOOTHING * centre + (1 - _SMOOTHING) * master.duals
            try:
                columns = self._search(space, centre, depth)
            except TooLargeError:
                if depth == LAST_DEPTH:
                    raise
                columns = Columns.none()
            if depth == LAST_DEPTH and self._is_near(ceiling):
                return
            if len(master.columns.kind) > 2 * self.most_columns:
                master.keep_columns(master.best_columns(self.most_columns))
                master.solve()
            if entered := master.enter(columns):
                master.solve()
                # What a shallow search has just missed, it is likely to miss again.
                depth = max(depth - 1, 0) if entered > 60 else min(depth, LAST_DEPTH - 1)
            elif is_smoothed:
                centre = None
            elif depth < LAST_DEPTH - (not is_exact):
                depth, centre = depth + 1, None
            elif master.raise_penalty():
                master.solve()
                depth, centre = 0, None
            else:
                return

    @property
    def most_columns(self) -> int:
        return 300 + _COLUMNS_A_ROW * len(self.master.rows.least)

    def _is_near(self, ceiling: float) -> bool:
        assert self.duals is not None
        value, bound = self.master.value, self.master.rows.bound(self.duals)
        room = min(ceiling - value, 0.02 * value)
        return self.bound >= ceiling or (
            value - bound < _CLOSE_ENOUGH * room and not self.master.uses_stand_ins()
        )

    def _search(self, space: Workspace, duals: Floats, depth: int) -> Columns:
        rows = self.master.rows
        prices = rows.prices(duals)
        found = [pricer.bargains(space, prices, depth, self.most_work) for pricer in self.pricers]
        self.searches += 1
        if depth == LAST_DEPTH:
            self.duals = rows.repaired(duals, np.array([lowest for _, lowest in found]))
            self.bound = max(self.bound, rows.bound(self.duals))
        return Columns.joined([columns for columns, _ in found])

    def refine(self) -> bool:
        """Rule out the cycles and overdrawn limits of the routes in use. False if there are none."""
        used, columns = self.master.support()[0], self.master.columns
        kept, is_refined = np.ones(len(columns.kind), bool), False
        for kind, pricer in enumerate(self.pricers):
            own, bits = used.at(used.kind == kind), 1 << np.arange(len(pricer.scope.watched))
            scope = pricer.scope.refined(own.stops, np.bitwise_or.reduce(own.tag) & bits > 0)
            if scope is not pricer.scope:
                self.pricers[kind], is_refined = pricer.changed(scope=scope), True
                is_allowed = scope.allows(columns.stops) & (columns.tag & bits @ scope.watched == 0)
                kept &= is_allowed | (columns.kind != kind)
        self.master.keep_columns(kept)
        return is_refined
