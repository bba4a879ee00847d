"""Solvers are witnesses, not judges: their answers count only once they have been checked.

A solution must hold in the user's own model. A bound must not be contradicted by any solution, and
where the numbers are delicate or a witness has been caught out, two witnesses must agree on it.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from pareto.arrays import Floats
from pareto.errors import UnavailableError
from pareto.problems.preparation.axes import Axis, solver_steps_at
from pareto.problems.preparation.prepared import Prepared
from pareto.solvers.assistance.lagrangian import LagrangianTree
from pareto.solvers.base import Answer, Care, Query, Solver, Status
from pareto.solvers.certificates import Certifier
from pareto.solvers.plain_branch_and_bound import plain_branch_and_bound

if TYPE_CHECKING:
    from pareto.solvers.assistance.assistant import Assistant
    from pareto.solvers.relaxation import Relaxation

# How closely rows must hold: to skip solving for the continuous variables again, to count at all,
# and where parts beyond the arrays rule out solving for them.
_CLEAN, _ACCURATE, _WITH_EXTRAS = 1e-12, 1e-8, 1e-6
# Limits on the plain branch and bound. With an LP at each node, a large model gets fewer nodes, so
# that they add up to so many entries. With an integer solve at each, it gets very few.
_LP_NODES, _LP_ENTRIES, _SOLVER_NODES = 2000, 2_000_000, 40
_MOST_FRUITLESS = 3
_WORTH_ASSISTING = 100  # non-zeros


def accepted(prepared: Prepared, raw: Floats, strictly: bool = False) -> Floats | None:
    """A solver's solution, rounded; None if it then breaks a row."""
    accuracy = _WITH_EXTRAS if prepared.model.extras else _CLEAN if strictly else _ACCURATE
    # A trickle through a closed big-M row is all of that row's terms, and is better left out.
    for dust, floor in ((1e-9, 0.0), (1e-6, 0.0), (1e-5, 0.0), (1e-9, 1.0), (0.0, 1.0)):
        if prepared.violation(x := prepared.model.rounded(raw, dust), accuracy, floor) <= 1:
            return x
    return None


class CheckedSolver:
    """A solver whose optimal solution holds, and is within a quarter step of a true bound."""

    def __init__(
        self,
        solver: Solver,
        prepared: Prepared,
        axes: tuple[Axis, Axis],
        tree: LagrangianTree | None = None,
    ) -> None:
        self.name, self.version = solver.name, solver.version
        self.prepared, self.axes = prepared, axes
        self.costs = np.array([axis.costs for axis in axes])
        self._solver, self._model, self._tree = solver, prepared.model, tree
        self._helpers: list[Solver] = []
        self._interrupted = False
        self._fruitless = 0  # times in a row that branching on the relaxation has run out of nodes

    def solve(self, query: Query) -> Answer:
        if self._model.is_lp:
            return self._certifier.solve(self._solver, query)
        hearing = _Hearing(self, query)
        for witness, weight in self._witnesses(hearing):
            if self._interrupted:
                return hearing.ended(Answer(Status.INTERRUPTED))
            answer = witness(hearing.query())
            hearing.hear(answer, weight)
            if answer.status.is_stopped:
                return hearing.ended(answer)
            if verdict := hearing.verdict():
                return verdict
        return hearing.ended(Answer(Status.UNSURE, detail="its answers do not hold, or disagree"))

    def _witnesses(self, hearing: "_Hearing") -> Iterator[tuple[Callable[[Query], Answer], int]]:
        """Ways to solve a query, the cheapest first, each with the witnesses that it counts as."""
        model = self._model
        # A limit at the end of a curve leaves the barrier method no interior.
        if model.is_curved:
            yield partial(_with_slack, self._solver, Care.USUAL), 1
        else:
            yield self._assistant.solve if self._assistant else self._solver.solve, 1
        may_branch = not model.semi.any() and model.integer.any()
        if may_branch and not model.extras and self._fruitless < _MOST_FRUITLESS:
            yield partial(self._branch_on_lps, hearing), 2
        others = [(self._solver, Care.NO_PRESOLVE), (self._solver, Care.OTHER_ALGORITHM)]
        if self.name != "highs" and self._highs:
            others.insert(1, (self._highs, Care.USUAL))
        for solver, care in others:
            solve = partial(_with_slack, solver, care)
            yield partial(self._branch_on_leaks, hearing, solve) if may_branch else solve, 1

    def _branch_on_lps(self, hearing: "_Hearing", query: Query) -> Answer:
        """Every bound in it has a certificate, so it needs no second witness."""
        nodes = min(_LP_NODES, _LP_ENTRIES // (self._model.matrix.nnz + len(self._model.lower)))

        def solve(lower: Floats, upper: Floats) -> Answer:
            return self._relaxation.certified(hearing.query(), (lower, upper))

        answer = plain_branch_and_bound(self._model, self.costs, solve, hearing, nodes)
        self._fruitless = self._fruitless + 1 if answer.status is Status.UNSURE else 0
        return answer

    def _branch_on_leaks(
        self, hearing: "_Hearing", witness: Callable[[Query], Answer], query: Query
    ) -> Answer:
        """Where a binary of 1e-9 lets a flow through a big-M row, solve with it at 0 and at 1."""
        integers = np.flatnonzero(self._model.integer)

        def solve(lower: Floats, upper: Floats) -> Answer:
            return witness(replace(hearing.query(), bounds=(integers, lower, upper), start=None))

        return plain_branch_and_bound(self._model, self.costs, solve, hearing, _SOLVER_NODES)

    def completed(self, raw: Floats, query: Query) -> Floats | None:
        """The solution with these integers that holds, if there is one."""
        model, x = self._model, accepted(self.prepared, raw, strictly=True)
        if model.extras or model.is_pure_integer:
            return x
        if x is not None:
            is_within = self.costs @ x <= query.limits + np.array(query.steps) / 16
            if is_within.all() and (x == raw)[model.integer].all():
                return x
        relaxation = self._relaxation
        setting = relaxation.setting(model.rounded(raw))
        for asked in (query, _loosened(query)):
            if solutions := relaxation.certified(asked, setting).solutions:
                return accepted(self.prepared, solutions[0])
        return None

    @cached_property
    def _assistant(self) -> "Assistant | None":
        """Gurobi does such work faster by itself, and on a tiny model so does HiGHS."""
        from pareto.solvers.assistance.assistant import Assistant
        from pareto.solvers.highs import Highs

        model, solver = self._model, self._solver
        if not isinstance(solver, Highs) or model.semi.any() or model.matrix.nnz < _WORTH_ASSISTING:
            return None
        solver.has_good_starts = True
        assistant = Assistant(
            solver,
            model,
            self.costs,
            partial(accepted, self.prepared),
            self._tree or LagrangianTree(model, self.costs),
        )
        self._helpers += [assistant.relaxation.highs, assistant.slices.highs]
        return assistant

    @cached_property
    def _certifier(self) -> Certifier:
        return Certifier(self._model, self.costs, self.prepared.reach)

    @cached_property
    def _relaxation(self) -> "Relaxation":
        from pareto.solvers.relaxation import Relaxation

        relaxation = Relaxation(self._model, self.costs)
        self._helpers.append(relaxation.highs)
        return relaxation

    @cached_property
    def _highs(self) -> Solver | None:
        from pareto.solvers.highs import Highs

        with suppress(UnavailableError):
            self._helpers.append(Highs(self._model, self.costs))
            return self._helpers[-1]
        return None

    def interrupt(self) -> None:
        self._interrupted = True
        for solver in (self._solver, *self._helpers):
            solver.interrupt()

    def close(self) -> None:
        for solver in (self._solver, *self._helpers):
            solver.close()


def _loosened(query: Query) -> Query:
    """A limit that lies exactly on a solution may exclude it. A wider one gives a bound too."""
    first, second = np.array(query.limits) + np.array(query.steps) / 32
    return replace(query, limits=(first, second))


def _with_slack(solver: Solver, care: Care, query: Query) -> Answer:
    return solver.solve(replace(_loosened(query), care=care))


class _Hearing:
    """What the witnesses to one query have said so far."""

    def __init__(self, checked: CheckedSolver, query: Query) -> None:
        self._checked, self._query, self._started = checked, query, time.monotonic()
        self._weights, self._steps = np.array(query.weights), np.array(query.steps)
        self._best: Floats | None = None
        self._others: list[Floats] = []
        self._bounds: list[tuple[float, int]] = []
        self._unbounded = 0
        self.value = math.inf  # of the best solution, which may be a hair beyond a limit
        self._refuting = math.inf  # of the best that is not
        if query.start is not None:
            self._take(query.start)

    def query(self) -> Query:
        seconds = max(self._query.seconds - (time.monotonic() - self._started), 0.0)
        start = self._query.start if self._best is None else self._best
        return replace(self._query, seconds=seconds, start=start)

    @property
    def margin(self) -> float:
        steps = self._steps
        if self._best is not None:
            steps = np.maximum(steps, solver_steps_at(self._checked.axes, self._best))
        return float(self._weights @ steps) / 4 + self._query.gap

    def offer(self, raw: Floats) -> None:
        if (x := self._checked.completed(raw, self.query())) is not None:
            self._take(x)

    def _take(self, x: Floats) -> None:
        values = self._checked.costs @ x
        value, over = float(self._weights @ values), values - self._query.limits
        if (over <= 0).all():
            self._refuting = min(self._refuting, value)
        if (over <= self._steps / 4).all() and value <= self.value:
            self._best, self.value = x, value
        else:
            self._others.append(x)

    def hear(self, answer: Answer, weight: int) -> None:
        if answer.solutions:
            self.offer(answer.solutions[0])
            self._others += answer.solutions[1:]
        self._unbounded += answer.status is Status.UNBOUNDED
        if answer.status in (Status.OPTIMAL, Status.INFEASIBLE):
            bound = (
                max(answer.bound, self._query.floor)
                if answer.status is Status.OPTIMAL
                else math.inf
            )
            self._bounds.append((bound, weight))

    def verdict(self) -> Answer | None:
        if self._unbounded > 1:
            return Answer(Status.UNBOUNDED)
        standing = [
            each
            for each in self._bounds
            if each[0] <= self._refuting + self.margin - self._query.gap
        ]
        needed = 2 if self._query.confirm or len(standing) < len(self._bounds) else 1
        close = [each for each in standing if each[0] >= self.value - self.margin]
        if sum(weight for _, weight in close) < needed:
            return None
        if self._best is None:
            return Answer(Status.INFEASIBLE)
        bound = min(self.value, *(bound for bound, _ in close))
        return Answer(Status.OPTIMAL, [self._best, *self._others], bound)

    def ended(self, answer: Answer) -> Answer:
        """The bound of a solve that was cut short counts where one witness is enough."""
        stands = not (self._query.confirm or self._bounds) and answer.bound <= self._refuting
        solutions = self._others if self._best is None else [self._best, *self._others]
        return Answer(
            answer.status, solutions, answer.bound if stands else -math.inf, answer.detail
        )
