"""The two ends of the front, and the reason when there are none."""

import math
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

from pareto.arrays import Pair
from pareto.errors import InfeasibleError, NoAnswerError, UnavailableError
from pareto.exact.methods.relaxation_front import relaxation_front
from pareto.exact.portfolio import WORTH_LOADING_SECONDS
from pareto.exact.search import NumericalError, Search, Solve, minimise
from pareto.fronts.solutions import Point
from pareto.solvers.base import Query, Status
from pareto.solvers.choice import open_solver

_NAMES_SHOWN = 8


def best_of_each(
    search: Search,
    may_give_up: bool = False,
    gap_of: Callable[[Pair], float] | None = None,
    meanwhile: Callable[[Solve, float], None] | None = None,
) -> list[Solve]:
    """An optimum of each objective alone. Either may be weakly dominated.

    A caller that can go on from any solution `may_give_up` on ends that prove hard.
    """
    queries = [minimise(0), minimise(1)]
    queries = [replace(query, gap=gap_of(query.weights)) if gap_of else query for query in queries]
    # The solver goes first. If it is not done in a moment, the tree tries before it goes on.
    looks_first = bool(search.options.points or search.options.within) and not search.model.is_lp
    has_budget = looks_first or (may_give_up and search.known.points)
    budget = search.budget.seconds("ends") if has_budget else math.inf
    seconds = min(WORTH_LOADING_SECONDS, budget) if search.tree.applies else budget
    solves = search.solve_all(
        [replace(query, seconds=seconds) for query in queries],
        False,
        None if search.tree.applies else meanwhile,
    )
    if search.tree.applies and _ran_out(solves):
        search.tree.load()
        search.wait_until(lambda: search.tree.is_compiling or not search.tree.is_loading)
        solves = search.solve_all([replace(query, seconds=budget) for query in queries])
    if _ran_out(solves) and looks_first:
        relaxation_front(search)
        again = [query for query, solve in zip(queries, solves, strict=True) if _ran_out([solve])]
        fresh = iter(search.solve_all(again))
        solves = [next(fresh) if _ran_out([solve]) else solve for solve in solves]
    if _ran_out(solves) and all(solve.status is not Status.UNBOUNDED for solve in solves):
        return []
    if all(solve.point for solve in solves):
        search.on_ends()
        return solves
    # Only a solve with no objective tells an infeasible model from an unbounded one.
    if not search.known.points and not search.solve_all([Query((0.0, 0.0))], False)[0].point:
        if any(solve.status is Status.OPTIMAL for solve in solves):
            raise NumericalError("it contradicts itself on whether the model is feasible")
        raise InfeasibleError(f"The model is infeasible{_cause(search)}.")
    unbounded = [
        search.model.objectives[axis.index]
        for axis, solve in zip(search.axes, solves, strict=True)
        if solve.status is Status.UNBOUNDED
    ]
    if not unbounded:
        raise NumericalError("it contradicts itself on whether the model is feasible")
    words = [f"{each.name!r} can {'fall' if each.sign > 0 else 'rise'}" for each in unbounded]
    raise NoAnswerError(
        f"The model is unbounded: {' and '.join(words)} without limit. "
        "Add the missing bound or constraint."
    )


def _ran_out(solves: list[Solve]) -> bool:
    return any(solve.status is Status.OUT_OF_TIME for solve in solves)


def lexicographic_ends(search: Search) -> list[Point]:
    """The rows of the payoff table: each objective at its best, then the other as good as it gets.

    One point if the objectives do not conflict.
    """
    left, right = (solve.point for solve in best_of_each(search))
    assert left and right
    search.trust_solver_steps()
    left, right = search.optima(
        [minimise(1, (left.first, math.inf)), minimise(0, (math.inf, right.second))]
    )
    search.trust_solver_steps()
    steps = search.known.steps
    if right.first - left.first <= steps[0] / 2:
        return [right]
    return [left, right] if left.second - right.second > steps[1] / 2 else [left]


def _cause(search: Search) -> str:
    """Asked of the user's own model, since preparing it moves rows into bounds."""
    model, seconds = search.prepared.original, min(5.0, search.clock.remaining())
    names, solver = [], "highs" if search.options.scheduler else search.solvers[0].name
    with suppress(UnavailableError), closing(open_solver(solver, model, model.costs, True)) as own:
        own.solve(Query((0.0, 0.0), seconds=seconds))
        names = list(dict.fromkeys(own.conflict(seconds)))
    if not names:
        whole = " with whole numbers" if search.model.integer.any() else ""
        return f": its constraints cannot all hold{whole}"
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return f". These cannot all hold: {', '.join(names[:_NAMES_SHOWN])}{more}"
