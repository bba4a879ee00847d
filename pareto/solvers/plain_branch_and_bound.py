"""A plain branch and bound with no integrality tolerance, to check and mend a solver's work."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from pareto.arrays import Floats
from pareto.problems.model import Model
from pareto.solvers.base import Answer, Status


class Incumbent(Protocol):
    value: float

    @property
    def margin(self) -> float:
        """A node that cannot improve on the value by more than this is closed."""

    def offer(self, raw: Floats) -> None:
        """Round a solution, and keep it if it holds and is better."""


def plain_branch_and_bound(
    model: Model,
    costs: Floats,
    solve: Callable[[Floats, Floats], Answer],
    incumbent: Incumbent,
    most_nodes: int,
) -> Answer:
    """A bound on all solutions. `solve` answers for given bounds on the integer variables."""
    integers = np.flatnonzero(model.integer)
    # How much a variable's rounding can move a row or an objective.
    leverage = (abs(model.matrix).sum(axis=0) + np.abs(costs).sum(axis=0) + 1.0)[integers]
    stack, least = [(model.lower[integers], model.upper[integers])], math.inf
    for node in range(most_nodes):
        lower, upper = stack.pop()
        answer, is_free = solve(lower, upper), lower < upper
        if answer.status.is_stopped:
            return Answer(answer.status, detail=answer.detail)
        if answer.status is Status.UNBOUNDED:
            return Answer(Status.UNBOUNDED if node == 0 else Status.UNSURE)
        bound = math.inf if answer.status is Status.INFEASIBLE else answer.bound
        x = np.clip(answer.solutions[0][integers] if answer.solutions else 0.0, lower, upper)
        parts = np.abs(x - np.rint(x))
        is_open = bound < incumbent.value - incumbent.margin
        if is_open and answer.solutions and parts.max() < 1e-4:
            incumbent.offer(answer.solutions[0])
            is_open = bound < incumbent.value - incumbent.margin
        if not is_open:
            least = min(least, bound)
        elif is_free.any():
            place = int(np.argmax((parts + 1e-30) * leverage * is_free))
            stack += _children(lower, upper, place, x[place])
        elif not model.is_pure_integer:
            return Answer(Status.UNSURE)
        else:  # a single point, which needs no solver
            point = model.lower.copy()
            point[integers] = lower
            incumbent.offer(point)
            least = min(least, incumbent.value)
        if not stack:
            return Answer(Status.OPTIMAL, bound=least)
    return Answer(Status.UNSURE)


def _children(lower: Floats, upper: Floats, place: int, at: float) -> list[tuple[Floats, Floats]]:
    """The nearer side comes last, and so is searched first."""
    below, above = upper.copy(), lower.copy()
    below[place] = min(math.floor(at), upper[place] - 1)
    above[place] = below[place] + 1
    children = [(lower, below), (above, upper)]
    return children if at - below[place] > 0.5 else children[::-1]
