"""One branch and bound for all the queries of a sweep, whose nodes solve only weighted sums.

A limit on an objective is a dense row, which slows the simplex method. Here it is priced instead,
so each LP bounds its node for every later query too. This wins where a few integers decide the
rest, as in facility location. It has no cutting planes, and so runs only while it earns its time.
"""

import heapq
import itertools
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from pareto.arrays import Floats
from pareto.fronts.solutions import Point
from pareto.problems.model import Model
from pareto.solvers.assistance.best_so_far import BestSoFar
from pareto.solvers.assistance.node_front import Mixture, NodeFront
from pareto.solvers.base import NO_LIMITS, Query, Status
from pareto.solvers.relaxation import WHOLE, Relaxation

_STRIDE, _WIDEST = 2.0, 100.0  # ratios of slopes: from one LP to the next, and over a node's LPs
# The tree spends a credit, counted in LPs. It earns what the solver would have taken for each query
# that it answers, and a share of the solver's time on the others. That worth begins as a guess.
_FIRST_CREDIT, _A_SUCCESS = 80, 60
_SHARE_OF_SOLVER_TIME = 0.1
_EARLY = 0.5  # a node is branched on once its LP is known to this share of what pruning lacks


@dataclass(eq=False)
class _Node:
    front: NodeFront
    path: tuple[tuple[int, float, float], ...] = ()  # places among the integers, with their bounds
    first_mix: float | None = None
    children: list["_Node"] | None = None  # none at all, if it is infeasible
    lock: threading.Lock = field(default_factory=threading.Lock)


class LagrangianTree:
    """Shared by all workers. Each brings its own LP."""

    def __init__(self, model: Model, costs: Floats) -> None:
        self._costs, self._integers = costs, np.flatnonzero(model.integer)
        self._root = _Node(NodeFront([], []))
        # The more rows an integer is in, the more it decides.
        entries = np.bincount(model.matrix.indices, minlength=len(model.lower))
        self._entries = entries[self._integers]
        self._credit = float(_FIRST_CREDIT)
        self._lps, self._lp_seconds, self._a_success = 0, 0.0, float(_A_SUCCESS)

    @property
    def may_run(self) -> bool:
        return self._credit > 0.2 * self._a_success

    def solver_took(self, seconds: float) -> None:
        """For a query that this search did not answer."""
        if self._lp_seconds:
            lps = seconds * self._lps / self._lp_seconds
            self._credit += _SHARE_OF_SOLVER_TIME * lps
            self._a_success += 0.5 * (lps - self._a_success)

    def search(self, so_far: BestSoFar, lp: Relaxation, offer: Callable[[Floats], None]) -> bool:
        """Raises the bound so far, and says whether the query is answered."""
        query, order = so_far.query, itertools.count()
        terms = query.weights, query.limits, (query.steps[0] / 32, query.steps[1] / 32)
        waiting, closed = [(-math.inf, 0, self._root)], math.inf
        while waiting and waiting[0][0] < so_far.enough and self._credit > 0:
            inherited, _, node = heapq.heappop(waiting)
            with node.lock:
                bound = max(inherited, node.front.bound(*terms))
                rest: list[_Node] | None = [node]
                if node.children is not None:
                    rest = node.children
                elif bound == inherited:
                    rest = self._work(node, node.front.best(*terms), bound, so_far, lp, offer)
            closed = closed if rest or node.children == [] else min(closed, bound)
            if rest is None:
                break
            for each in rest:
                own = max(bound, each.front.bound(*terms))
                heapq.heappush(waiting, (own, -next(order) - 1, each))
        least = min(closed, waiting[0][0] if waiting else math.inf)
        so_far.bound = max(so_far.bound, min(least, so_far.value))
        if is_answered := so_far.is_done or so_far.bound >= so_far.value - so_far.margin / 2:
            self._credit += self._a_success
        return is_answered

    def _work(
        self,
        node: _Node,
        best: Mixture,
        bound: float,
        so_far: BestSoFar,
        lp: Relaxation,
        offer: Callable[[Floats], None],
    ) -> list[_Node] | None:
        """One LP or one branching. Gives the nodes that are still open, or None on a failure."""
        is_confirmed = best.mix in node.front.solved
        if best.value < so_far.enough or (is_confirmed and best.parts):
            x = sum(share * point.dense(len(self._costs[0])) for share, point in best.parts)
            whole = np.asarray(x)[self._integers]
            parts = np.abs(whole - np.rint(whole))
            place = int((parts * self._entries).argmax())
            if parts.max() <= WHOLE:
                offer(np.asarray(x))
                if is_confirmed:
                    return []
                if bound >= so_far.enough:
                    return [node]
            elif is_confirmed or (
                2 * self._entries[place] >= self._entries.max()
                and parts[place] > 0.01
                and best.value - bound < _EARLY * (so_far.enough - best.value)
            ):
                place = place if parts[place] > WHOLE else int(parts.argmax())
                return self._branch(node, place, math.floor(whole[place]), best.mix)
        if is_confirmed:
            return None
        is_limited = so_far.query.limits != NO_LIMITS
        return self._solve(
            node, _nearer(best.mix, node) if is_limited else best.mix, so_far, lp, offer
        )

    def _branch(self, node: _Node, place: int, below: int, mix: float) -> list[_Node]:
        column, front, children = self._integers[place], node.front, []
        for low, high in ((-math.inf, below), (below + 1, math.inf)):
            values = ((p, p.amounts[p.columns == column].sum()) for p in front.points)
            points = [p for p, value in values if low - WHOLE <= value <= high + WHOLE]
            path = (*node.path, (place, low, high))
            children.append(_Node(NodeFront(front.levels, points), path, mix))
        node.children, front.points = children, []
        return children

    def _solve(
        self,
        node: _Node,
        mix: float,
        so_far: BestSoFar,
        lp: Relaxation,
        offer: Callable[[Floats], None],
    ) -> list[_Node] | None:
        lower, upper = (side.copy() for side in lp.bounds)
        for place, low, high in node.path:
            lower[place], upper[place] = max(lower[place], low), min(upper[place], high)
        before, query = so_far.seconds_spent, so_far.rest()
        query = Query((1 - mix, mix), seconds=query.seconds, steps=query.steps)
        answer = lp.certified(query, (lower, upper))
        self._credit, self._lps = self._credit - 1, self._lps + 1
        self._lp_seconds += so_far.seconds_spent - before
        if answer.status is Status.INFEASIBLE:
            node.children = []
            return []
        if answer.status is not Status.OPTIMAL:
            return None
        x = answer.solutions[0]
        columns, (first, second) = np.flatnonzero(x), (self._costs @ x).tolist()
        node.front.add(mix, answer.bound, Point(first, second, columns, x[columns]))
        if np.abs(x[self._integers] - np.rint(x[self._integers])).max() <= WHOLE:
            offer(x)
        return [node]


def _nearer(mix: float, node: _Node) -> float:
    """One objective alone takes an LP far from its last basis, and seldom gives the best bound."""
    if not node.front.solved:
        return mix if node.first_mix is None else node.first_mix
    slopes = [each / (1 - each) for each in node.front.solved if 0 < each < 1]
    if not slopes or 0 < mix < 1 or max(slopes) > _WIDEST * min(slopes):
        return mix
    slope = max(slopes) * _STRIDE ** len(slopes) if mix else min(slopes) / _STRIDE ** len(slopes)
    return slope / (1 + slope)
