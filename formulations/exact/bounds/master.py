"""The linear program that chooses shares of known routes. Its duals are only ever a suggestion."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from formulations.exact.bounds.programs import add_columns, empty_program
from formulations.exact.bounds.rows import Branch, Cut, Rows
from formulations.exact.pricing.prices import Columns
from pareto.arrays import Flags, Floats
from pareto.runtime.clock import Clock

_SCALE = 1e3  # a plan costs about 1, and the solver's tolerances are absolute
_FIRST_PENALTY, _LAST_PENALTY = 0.5, 1e5
_PRIMAL, _DUAL = 4, 1  # the codes of HiGHS for the two simplex methods
_PIVOTS = 3000  # between looks at the clock
_BARGAIN = -2e-9


class Master:
    """Before the routes come the stand-ins: one for all that the fleet and the cuts demand, and
    one for each customer. An optional customer's costs what skipping it does."""

    def __init__(self, rows: Rows, skipping: Floats, columns: Columns, clock: Clock) -> None:
        self.rows, self.skipping, self._clock = rows, skipping, clock
        self._lp = empty_program(rows, simplex_iteration_limit=_PIVOTS, simplex_scale_strategy=0)
        stand_ins = np.eye(rows.stops, len(rows.lower))
        stand_ins[0] = np.maximum(rows.lower, 0.0)
        stand_ins[0, 1 : rows.stops] = 0.0
        self._penalty = _FIRST_PENALTY
        self._add(self._stand_in_costs(), stand_ins)
        self.columns = columns
        self._add(columns.costs, rows.entries(columns))
        self._method = _DUAL
        self.value, self.duals = 0.0, np.zeros(len(rows.lower))
        self._solution: Any = None

    def _stand_in_costs(self) -> Floats:
        return np.where(np.isfinite(self.skipping), self.skipping, self._penalty)

    def _add(self, costs: Floats, entries: Floats) -> None:
        add_columns(self._lp, _SCALE * costs, entries)

    def solve(self) -> None:
        lp = self._lp
        lp.setOptionValue("simplex_strategy", self._method)
        for attempt in range(1000):
            self._clock.check()
            lp.run()
            status = lp.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                break
            if status != highspy.HighsModelStatus.kIterationLimit:
                if attempt:
                    break
                lp.clearSolver()
        self._method, self._solution = _PRIMAL, lp.getSolution()
        duals = np.nan_to_num(self._solution.row_dual, posinf=0.0, neginf=0.0) / _SCALE
        duals[np.where(duals > 0, np.isinf(self.rows.lower), np.isinf(self.rows.upper))] = 0.0
        duals[: self.rows.stops] = np.minimum(duals[: self.rows.stops], self.skipping)
        self.duals, self.value = duals, lp.getObjectiveValue() / _SCALE

    def value_without(self, closed: Flags) -> float:
        """The value with some routes closed. It leaves the last solution as it is."""
        places, lp = self.rows.stops + np.flatnonzero(closed), self._lp
        zeros = np.zeros(len(places))
        lp.changeColsBounds(len(places), places, zeros, zeros)
        lp.setOptionValue("simplex_strategy", _DUAL)
        lp.run()
        value = lp.getObjectiveValue() / _SCALE
        lp.changeColsBounds(len(places), places, zeros, zeros + np.inf)
        return float(value)

    def support(self) -> tuple[Columns, Floats]:
        """The routes in use, and their shares."""
        shares = np.array(self._solution.col_value)[self.rows.stops :]
        used = np.flatnonzero(shares > 1e-6)
        return self.columns.at(used), shares[used]

    def reduced_costs(self) -> Floats:
        return np.asarray(np.array(self._solution.col_dual)[self.rows.stops :] / _SCALE)

    def uses_stand_ins(self) -> bool:
        return bool(self._solution.col_value[: self.rows.stops] @ np.isinf(self.skipping) > 1e-7)

    def raise_penalty(self) -> bool:
        """Make the stand-ins dearer if one is in use. Returns whether that was done."""
        if self._penalty >= _LAST_PENALTY or not self.uses_stand_ins():
            return False
        self._penalty *= 20
        places = np.arange(self.rows.stops)
        self._lp.changeColsCost(len(places), places, _SCALE * self._stand_in_costs())
        return True

    def enter(self, columns: Columns) -> int:
        """Add those that are bargains under the last duals. Returns how many there were."""
        costs, entries = columns.costs, self.rows.entries(columns)
        new = np.flatnonzero(costs - entries @ self.duals < _BARGAIN * (1 + self.value))
        if len(new):
            self.columns = Columns.joined([self.columns, columns.at(new)])
            self._add(costs[new], entries[new])
        return len(new)

    def keep_columns(self, kept: Flags) -> None:
        if not kept.all():
            gone = self.rows.stops + np.flatnonzero(~kept)
            self._lp.deleteCols(len(gone), gone)
            self.columns = self.columns.at(kept)

    def best_columns(self, count: int) -> Flags:
        """About so many, by their reduced costs at the last solve."""
        reduced = self.reduced_costs()
        cutoff = np.partition(reduced, count)[count] if len(reduced) > count else np.inf
        best = np.ones(len(self.columns.kind), bool)
        best[: len(reduced)] = reduced <= max(cutoff, 1e-9)
        return best

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        fixed, new = len(self.rows.least), self.rows.with_cuts(cuts)
        entries = np.zeros((len(cuts), self.rows.stops + len(self.columns.kind)))
        entries[:, 0] = np.maximum(new.lower[fixed:], 0.0)
        entries[:, self.rows.stops :] = new.entries(self.columns)[:, fixed:].T
        rows, columns = np.nonzero(entries)
        starts, bounds = np.searchsorted(rows, np.arange(len(cuts))), (new.lower, new.upper)
        sides = (each[fixed:] for each in bounds)
        self._lp.addRows(len(cuts), *sides, len(rows), starts, columns, entries[rows, columns])
        self.rows, self._method = self.rows.with_cuts([*self.rows.cuts, *cuts]), _DUAL

    def slack_cuts(self) -> Flags:
        """Those that the last solution does not touch. A branch always stays."""
        fixed, rows = len(self.rows.least), self.rows
        activity = np.array(self._solution.row_value)
        is_slack = np.minimum(activity - rows.lower, rows.upper - activity) > 1e-6
        is_slack[rows.places(Branch)] = False
        return np.asarray(is_slack[fixed:])

    def drop_cuts(self, dropped: Flags) -> None:
        if dropped.any():
            gone = len(self.rows.least) + np.flatnonzero(dropped)
            self._lp.deleteRows(len(gone), gone)
            cuts = zip(self.rows.cuts, dropped, strict=True)
            self.rows = self.rows.with_cuts([cut for cut, is_gone in cuts if not is_gone])
