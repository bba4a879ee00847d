"""Doing the cheap part of an integer solve ourselves, from a warm relaxation and nearby solutions.

The queries of a sweep are much alike, which a solver that starts afresh each time cannot use. The
relaxation is often integral, or near enough. If it is not, the neighbours' integers and a search
between them give a good start, whose value lets reduced costs fix many variables.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from pareto.arrays import Floats
from pareto.problems.model import Model
from pareto.solvers.assistance.best_so_far import BestSoFar
from pareto.solvers.assistance.lagrangian import LagrangianTree
from pareto.solvers.base import Answer, Query, Solver, Status
from pareto.solvers.relaxation import WHOLE, Relaxation

_NEIGHBOURHOOD_NODES = 30
_MISSES = 3  # once a search nearby has failed so often in a row, only one query in so many gets one
_MOST_FREE = 0.5  # of the integers, for a neighbourhood to be small


class Assistant:
    def __init__(
        self,
        solver: Solver,
        model: Model,
        costs: Floats,
        accept: Callable[[Floats], Floats | None],
        tree: LagrangianTree,
    ) -> None:
        """`accept` rounds a solution, and gives None if it then breaks a row."""
        self._solver, self._model, self._costs, self._accept = solver, model, costs, accept
        # Two of them, so that holding the integers does not spoil the relaxation's basis.
        self.relaxation, self.slices = Relaxation(model, costs), Relaxation(model, costs)
        self._tree = tree
        self._misses = 0  # queries since a search nearby last paid
        self._integers = self.relaxation.switches

    def solve(self, query: Query) -> Answer:
        so_far = BestSoFar(query, self._costs)
        for setting in _distinct(each[self._integers] for each in query.hints):
            so_far.offer(self._completed(setting, so_far))

        def offer(x: Floats) -> None:
            so_far.offer(self._accept(x))

        may_search = self._tree.may_run and any(query.weights)
        if may_search and self._tree.search(so_far, self.relaxation, offer):
            if so_far.best is None:
                return Answer(Status.INFEASIBLE)
            return so_far.answer(Answer(Status.OPTIMAL))
        before = so_far.seconds_spent
        answer = self._with_the_solver(so_far)
        self._tree.solver_took(so_far.seconds_spent - before)
        return answer

    def _with_the_solver(self, so_far: BestSoFar) -> Answer:
        query = so_far.query
        relaxed = self.relaxation.certified(so_far.rest(), self.relaxation.bounds)
        if relaxed.status is Status.INFEASIBLE:
            return relaxed
        if relaxed.status.is_stopped:
            return so_far.answer(relaxed)
        if relaxed.status is not Status.OPTIMAL:
            return self._solver.solve(so_far.rest())
        x, so_far.bound = relaxed.solutions[0], max(relaxed.bound, so_far.bound)
        whole = x[self._integers]
        roundings = (np.rint(whole), np.ceil(whole - WHOLE), np.floor(whole + WHOLE))
        if np.abs(whole - roundings[0]).max() <= WHOLE:
            so_far.offer(self._accept(x))
        for setting in _distinct(roundings):
            if not so_far.is_done:
                so_far.offer(self._completed(setting, so_far))
        if not so_far.is_done:
            self._misses += 1
            if self._misses <= _MISSES or not self._misses % _MISSES or so_far.best is None:
                before = so_far.value
                self._search_near(whole, so_far)
                self._misses *= so_far.value == before
        if so_far.is_done:
            return so_far.answer(Answer(Status.OPTIMAL))
        rest = replace(so_far.rest(), bounds=self._fixed(relaxed, query, so_far))
        return so_far.answer(self._solver.solve(rest))

    def _completed(self, integers: Floats, so_far: BestSoFar) -> Floats | None:
        if self._model.is_pure_integer:
            x = self._model.lower.copy()
            x[self._integers] = integers
            return self._accept(x)
        solutions = self.slices.certified(so_far.rest(), (integers, integers)).solutions
        return self._accept(solutions[0]) if solutions else None

    def _search_near(self, whole: Floats, so_far: BestSoFar) -> None:
        """Free the integers on which the relaxation and the best solution differ."""
        other = whole if so_far.best is None else so_far.best[self._integers]
        lower = np.floor(np.minimum(whole, other) + WHOLE)
        upper = np.ceil(np.maximum(whole, other) - WHOLE)
        if 0 < (lower < upper).mean() <= _MOST_FREE:
            bounds = (self._integers, lower, upper)
            near = replace(so_far.rest(), bounds=bounds, most_nodes=_NEIGHBOURHOOD_NODES)
            for x in self._solver.solve(near).solutions[:1]:
                so_far.offer(self._accept(x))

    def _fixed(
        self, relaxed: Answer, query: Query, so_far: BestSoFar
    ) -> tuple[np.ndarray, Floats, Floats] | None:
        """No better solution moves a variable further than its reduced cost allows."""
        if so_far.best is None or relaxed.duals is None:
            return None
        model, columns, y = self._model, self._integers, relaxed.duals
        priced = (np.array(query.weights) - y[-2:]) @ self._costs
        reduced = (priced - y[:-2] @ model.matrix)[columns]
        lower, upper = self.relaxation.bounds
        room = so_far.value - relaxed.bound + so_far.margin
        moves = np.floor(room / np.maximum(np.abs(reduced), 1e-12 * room) + WHOLE)
        start, at = so_far.best[columns], relaxed.solutions[0][columns]
        return (
            columns,
            np.where((reduced < 0) & (at == upper), np.clip(upper - moves, lower, start), lower),
            np.where((reduced > 0) & (at == lower), np.clip(lower + moves, start, upper), upper),
        )


def _distinct(settings: Iterable[Floats]) -> list[Floats]:
    return list({each.tobytes(): each for each in settings}.values())
