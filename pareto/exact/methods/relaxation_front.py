"""A first look at the whole front, for a run that may be stopped.

Weighted sums over the LP relaxation are warm starts of one another, and so take a small part of the
time of one integer solve. Each bounds the front from outside, and rounding it gives a solution.
"""

from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np

from pareto.arrays import Floats, Pair
from pareto.errors import UnavailableError
from pareto.exact.search import Search
from pareto.problems.model import Model
from pareto.runtime.clock import Clock
from pareto.runtime.threads import Job
from pareto.solvers.base import Query, Status
from pareto.solvers.relaxation import Relaxation
from pareto.solvers.rounding import solutions_near

_MOST_WEIGHTS, _TILT = 64, 1e-3
_LEAST_SECONDS, _SHARE_OF_LIMIT, _MOST_SECONDS = 1.5, 0.15, 600.0


def relaxation_front(search: Search) -> None:
    model = search.model
    if model.extras or model.semi.any() or not model.integer.any():
        return
    search.clock.check()
    seconds = min(max(_LEAST_SECONDS, _SHARE_OF_LIMIT * search.clock.limit), _MOST_SECONDS)
    clock = Clock(min(seconds, search.clock.remaining()))
    try:
        idle = [Relaxation(model, search.costs) for _ in range(min(search.options.cores, 2))]
    except UnavailableError:
        return
    corners: list[Pair] = []  # of the relaxation's own front
    asked: set[Pair] = set()

    def start(weights: Pair) -> None:
        relaxation = idle.pop()

        def finish(job: Job) -> None:
            idle.append(relaxation)
            if job.error or not job.result:
                return
            bound, fractional, whole = job.result
            search.note_bound(Query(weights), bound)
            corners.append(tuple(search.costs @ fractional))
            for x in whole:
                search.note_solution(x)

        asked.add(weights)
        job = Job(
            None,
            lambda: _look(model, relaxation, search.costs, weights, clock),
            relaxation.highs.interrupt,
            finish,
        )
        search.workers.start(job)

    search.is_relaxing = True
    while clock.remaining():
        while idle and len(asked) < _MOST_WEIGHTS and (weights := _next_weights(corners, asked)):
            start(weights)
        if not search.workers.running:
            break
        search.wait()
    search.wait_until(lambda: not search.workers.running)
    search.is_relaxing = False


def relaxed_ends(search: Search) -> Floats:
    """About where the front will lie, before any integer solve. It may give no values at all."""
    model, sizes, ends = search.model, np.abs(search.costs).sum(axis=1), []
    if model.extras or not sizes.all():
        return np.zeros((0, 2))

    def finish(job: Job) -> None:
        if job.result and job.result.status is Status.OPTIMAL:
            ends.append(search.costs @ job.result.solutions[0])

    with suppress(UnavailableError):
        for weights in np.array([(1.0, _TILT), (_TILT, 1.0)]) / sizes:
            search.wait_until(lambda: search.has_idle_worker)
            lp, costs = Relaxation(model, search.costs), weights @ search.costs
            work = partial(lp.solve, costs, lp.bounds, search.clock.remaining())
            search.workers.start(Job(None, work, lp.highs.interrupt, finish))
    search.wait_until(lambda: not search.workers.running)
    return np.reshape(ends, (-1, 2))


def _next_weights(corners: list[Pair], asked: set[Pair]) -> Pair | None:
    """The two ends, and then across the widest stretch between the corners known."""
    edges = [
        (-(right[0] - left[0]) * (left[1] - right[1]), (left[1] - right[1], right[0] - left[0]))
        for left, right in pairwise(sorted(set(corners)))
    ]
    ties = ((w1 / max(w1, w2), w2 / max(w1, w2)) for area, (w1, w2) in sorted(edges) if area < 0)
    usable = (each for each in ((1.0, 0.0), (0.0, 1.0), *ties) if each not in asked)
    return next((each for each in usable if min(each) == 0 or min(each) > 1e-9), None)


def _look(
    model: Model, relaxation: Relaxation, costs: Floats, weights: Pair, clock: Clock
) -> tuple[float, Floats, list[Floats]] | None:
    objective = np.array(weights) @ costs
    answer = relaxation.solve(objective, relaxation.bounds, clock.remaining())
    if answer.status is not Status.OPTIMAL:
        return None
    x = answer.solutions[0]
    bound = answer.bound - 1e-7 * float(np.abs(objective) @ (np.abs(x) + 1e-3))
    return bound, x, solutions_near(model, relaxation, x, objective, clock)
