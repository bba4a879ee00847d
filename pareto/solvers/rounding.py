"""Quick solutions near the optimum of a relaxation. The caller checks them against the rows."""

from contextlib import closing
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from pareto.arrays import Floats
from pareto.problems.model import Model
from pareto.runtime.clock import Clock
from pareto.solvers.base import Query
from pareto.solvers.relaxation import WHOLE, Relaxation

# The core is the few variables of a large model that a short search may move.
_LEAST_CORE, _CORE_A_ROW = 300, 3
_CORE_SECONDS, _CORE_NODES = 0.15, 5


def solutions_near(
    model: Model, relaxation: Relaxation, x: Floats, costs: Floats, clock: Clock
) -> list[Floats]:
    """`x` is the optimum for these costs, which the relaxation has just found."""
    down, up = np.floor(x + WHOLE), np.ceil(x - WHOLE)
    rounded = (np.where(model.integer, each, x) for each in (down, up))
    found = [each for each in rounded if model.violation(each) <= 1]
    size = max(_LEAST_CORE, _CORE_A_ROW * len(model.rows))
    if not found or not model.integer.all():
        if len(x) > 4 * size:
            reduced = relaxation.highs.reduced_costs()
            short = Clock(min(_CORE_SECONDS, clock.remaining()))
            while short.remaining() and size < len(x):  # one that is too small is soon ruled out
                if better := _in_the_core(model, x, costs, reduced, size, short):
                    found += better
                    break
                size += size // 3
        elif (dived := relaxation.dive(costs, clock)) is not None:
            completed = relaxation.complete(dived, costs, clock)
            found += [] if completed is None else [completed]
    return [
        each
        for each in found
        if ((model.lower - 1e-7 <= each) & (each <= model.upper + 1e-7)).all()
    ]


def _in_the_core(
    model: Model, x: Floats, costs: Floats, reduced: Floats, size: int, clock: Clock
) -> list[Floats]:
    """A short search among the variables that are in use or cheapest to move. The rest stay put."""
    from pareto.solvers.highs import Highs  # most sweeps with Gurobi never need it

    core = np.argsort(np.where(x > model.lower + 1e-9, -1.0, np.abs(reduced)), kind="stable")[:size]
    held = model.rounded(x)
    held[core] = 0.0
    used = model.matrix @ held
    small = replace(
        model,
        **{name: getattr(model, name)[core] for name in ("lower", "upper", "integer", "semi")},
        matrix=csr_array(model.matrix[:, core]),
        row_lower=model.row_lower - used,
        row_upper=model.row_upper - used,
    )
    with closing(Highs(small, np.zeros((2, size)))) as highs:
        highs.limit_nodes(_CORE_NODES)
        query = Query((0.0, 0.0), seconds=clock.remaining())
        parts = highs.solve(query, costs[core]).solutions
    solutions = np.tile(held, (len(parts), 1))
    solutions[:, core] = np.reshape(parts, (-1, size))
    return list(solutions)
