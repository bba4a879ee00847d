"""Prices for customers and vehicles, under which no route is a bargain.

Any plan then costs at least `bound` plus its routes' excess over their prices. So a plan within
some slack of the bound uses only routes within that slack of their price. The prices are the duals
of the set-partitioning LP, lowered if need be until that holds: the LP solver is not trusted.
"""

from dataclasses import dataclass, replace

import numpy as np

from formulations.exact.bounds.programs import add_columns, empty_program
from formulations.exact.bounds.rows import plan_rows
from formulations.exact.routes.finder import Finder
from formulations.exact.routes.skips import Skips
from formulations.exact.routes.states import member_sums
from pareto.arrays import Floats
from pareto.runtime.clock import Clock
from pareto.solvers.highs import in_own_thread

_COLUMNS_A_ROUND = 150
_PENALTY = 1e3  # for an unserved customer, where a whole plan costs about 1


@dataclass
class SetPrices:
    routes: list[Floats]  # for each kind of vehicle and each of its sets, and then for the skips
    bound: float


class SetPricer:
    """The LP over sets, with the columns that have mattered so far."""

    def __init__(self, finders: list[Finder], skips: Skips, clock: Clock) -> None:
        self._finders, self._skips, self._clock = finders, skips, clock
        self._stops = len(finders[0].network.demand_kg)
        self._rows = plan_rows([each.roads for each in finders], skips.is_optional, np.inf)
        self._lp, alone = empty_program(self._rows), np.eye(len(self._rows.lower))
        add_columns(self._lp, np.full(len(alone), _PENALTY), alone)
        self._skip_columns = len(alone) + np.arange(skips.size)
        add_columns(self._lp, np.zeros(skips.size), alone[skips.places])
        self._columns = [(np.zeros(0, int), np.zeros(0, int)) for _ in finders]  # sets, LP columns

    def price(self, costs: list[Floats], most_routes: float) -> SetPrices:
        """`costs` holds a lower bound on each route, for each kind of vehicle and each set, and
        last the cost of each skip."""
        *costs, skipping = costs
        self._lp.changeColsCost(len(skipping), self._skip_columns, skipping)
        most = self._rows.most
        rows = replace(self._rows, most=np.append(min(most_routes, most[0]), most[1:]))
        if rows.upper[0] < rows.lower[0]:
            return SetPrices([], _PENALTY**4)  # more than any plan, as there is none
        self._lp.changeRowBounds(0, rows.lower[0], rows.upper[0])
        for (sets, columns), cost in zip(self._columns, costs, strict=True):
            self._lp.changeColsCost(len(sets), columns, np.minimum(cost[sets], 100 * _PENALTY))
        while True:
            self._clock.check()
            in_own_thread(self._lp.run)
            duals = np.nan_to_num(self._lp.getSolution().row_dual)
            optional = self._skips.places
            duals[optional] = np.minimum(duals[optional], skipping)
            routes = self._route_prices(duals)
            excess = [cost - price for cost, price in zip(costs, routes, strict=True)]
            if not sum(self._enter(kind, costs[kind], each) for kind, each in enumerate(excess)):
                break
        duals[0] += min(0.0, *(each.min() for each in excess))
        return SetPrices([*self._route_prices(duals), duals[optional]], rows.bound(duals))

    def _route_prices(self, duals: Floats) -> list[Floats]:
        return [
            member_sums(finder.masks, duals[: self._stops]) + (duals[0] + duals[self._stops + kind])
            for kind, finder in enumerate(self._finders)
        ]

    def _enter(self, kind: int, costs: Floats, excess: Floats) -> int:
        """Add the best bargains to the LP. Returns how many there were."""
        known, columns = self._columns[kind]
        sets = np.flatnonzero(excess < -1e-7)
        if len(sets) > _COLUMNS_A_ROUND:
            sets = sets[np.argpartition(excess[sets], _COLUMNS_A_ROUND)[:_COLUMNS_A_ROUND]]
        sets = np.setdiff1d(sets, known)
        entries = np.zeros((len(sets), len(self._rows.lower)), bool)
        entries[:, : self._stops] = (
            self._finders[kind].masks[sets, None] >> np.arange(self._stops) & 1
        )
        entries[:, [0, self._stops + kind]] = True
        added = self._lp.getNumCol() + np.arange(len(sets))
        self._columns[kind] = (np.append(known, sets), np.append(columns, added))
        add_columns(self._lp, costs[sets], entries)
        return len(sets)
