"""The front of a model with integers, only as well as `--within` asks.

Weighted sums, each solved up to a gap, bound the front from outside. Where the solutions found
are still too far from that bound, the region beyond them is searched, again up to a gap. With
continuous variables, each solution brings the whole front of its slice.
"""

from dataclasses import replace

import numpy as np

from pareto.arrays import Pair
from pareto.exact.methods.hull import Hull
from pareto.exact.methods.linear_program import within_wishes
from pareto.exact.methods.relaxation_front import relaxed_ends
from pareto.exact.methods.result import MethodResult
from pareto.exact.methods.slices import Slices
from pareto.exact.methods.stretches import Stretch, Stretches
from pareto.exact.search import Search, Solve
from pareto.fronts.solutions import Point, coordinates
from pareto.runtime.clock import WITHIN_REACHED, StoppedError
from pareto.solvers.base import Status

# Shares of what is allowed: for a weighted sum's gap, the hull's depth, and the chords of a slice.
_SUM_GAP, _DEPTH, _CHORD = 0.55, 0.85, 0.15
_NARROWING = 0.7
_MOST_REPEATS = 20  # of queries, which only numerical trouble can cause
_MARGIN = 0.995  # the scale may still shrink as the ends improve
_LEAST_STEPS = 64  # in what is allowed, for a gap to be of any use


def approximate(search: Search, result: MethodResult, within: float) -> None:
    """Returns only if the front is complete, or if the exact method has to take over."""
    known, model = search.known, search.model
    has_lines = not (search.axes[1].discrete or model.extras) and search.options.method == "auto"
    result.method = "segments" if has_lines else "epsilon"

    guessed = np.zeros((0, 2)) if known.points else relaxed_ends(search)

    def gap_of(weights: Pair) -> float:
        values = coordinates(known.points) if known.points else guessed
        return _SUM_GAP * within * float(search.scale(values) @ weights) if len(values) else 0.0

    hull = Hull(search, gap_of)
    hull.refine(lambda edges: within_wishes(search, hull, edges, _DEPTH * within))
    search.trust_solver_steps()
    slices = Slices(search, known.draw_lines()) if has_lines else None
    running: dict[Stretch, Solve] = {}
    asked: list[tuple[Pair, Pair]] = []
    searched: list[Stretch] = []
    answers: list[Point] = []
    while len(asked) - len(set(asked)) < _MOST_REPEATS:
        if slices:
            slices.take_in(_CHORD * within * search.scale(coordinates(known.points)), answers)
        answers = []
        allowed = _MARGIN * within * search.scale(known.outline()[0])
        if known.lines is None and known.is_complete():
            break
        stretches = Stretches(search, allowed)
        if stretches.are_settled:
            raise StoppedError(WITHIN_REACHED)
        is_off_grid = [not axis.on_grid for axis in search.axes]
        if (allowed < _LEAST_STEPS * search.trusted_steps * is_off_grid).any():
            break
        while search.has_idle_worker and (chosen := stretches.worst(but=list(running))):
            stretch, query = chosen
            # Solutions that each improve a little could otherwise keep a stretch open for long.
            tries = sum(each.start <= sum(stretch) / 2 <= each.end for each in searched)
            gap = query.gap * _NARROWING ** min(max(tries - 1, 0), 8)
            query = replace(query, gap=gap, seconds=search.budget.seconds(query.limits))
            running[stretch] = search.start(query, len(search.solvers))
        search.wait_until(lambda: any(solve.status for solve in running.values()))
        for stretch in [stretch for stretch, solve in running.items() if solve.status]:
            solve = running.pop(stretch)
            answers += [solve.point] if solve.point else []
            if solve.status is Status.OUT_OF_TIME:
                search.budget.ran_out(solve.query.limits)
            else:
                searched.append(stretch)
                asked.append((solve.query.weights, solve.query.limits))
    search.wait_until(lambda: all(solve.status for solve in running.values()))
