"""The baseline for N points: the best loop that users write by hand. It shares no code with pareto.

One persistent model on all cores. Both lexicographic ends, then an even grid of limits on the
second objective, one solve a point. The grid is walked from the tight end, so that each solution
is a feasible start for the next.

Run as `grid_loop FILE ROW gurobi|highs POINTS GAP`, where the row ROW is the second objective.
With 1 for POINTS it is one plain solve of the first objective.
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks.persistent import SOLVERS, Persistent, Vector, announce

# A limit at exactly the optimum may be infeasible to the solver, so it is eased until it is not.
_EASINGS = (1e-10, 1e-8, 1e-6)


def grid(model: Persistent, points: int) -> None:
    announce(loose := _end(model, 0))
    announce(tight := _end(model, 1))
    for limit in np.linspace(tight[1], loose[1], points)[1:-1]:
        model.limit_second(limit)
        model.start_from_last()
        announce(_optimum(model))


def _end(model: Persistent, objective: int) -> Vector:
    model.minimise(objective)
    best = _optimum(model)[objective]
    model.minimise(1 - objective)
    for easing in _EASINGS:
        (model.limit_first, model.limit_second)[objective](best + easing * max(abs(best), 1))
        model.start_from_last()
        point = model.solve()
        if objective == 0:
            model.release_first()
        if point is not None:
            return point
    raise SystemExit("The solver lost an end of the front.")


def _optimum(model: Persistent) -> Vector:
    point = model.solve()
    if point is None:
        raise SystemExit("The solver found no optimum.")
    return point


if __name__ == "__main__":
    path, row, solver, count, gap = sys.argv[1:]
    held = SOLVERS[solver].read(Path(path), row, float(gap))
    if int(count) == 1:
        announce(_optimum(held))
    else:
        grid(held, int(count))
