"""Choosing a method for a model, running it, and summing up what it proved."""

import logging
import math
from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

import numpy as np

from pareto.clock import Clock, StoppedError
from pareto.geometry import on_hull
from pareto.knowledge import Point, coordinates
from pareto.methods.epsilon import epsilon_constraint
from pareto.methods.spread import spread
from pareto.methods.support import find_supported
from pareto.methods.trace import Trace
from pareto.methods.walk import walk
from pareto.methods.weighted import dichotomy, given_weights
from pareto.model import Floats, Model
from pareto.options import Options
from pareto.problem import Outcome, Progress
from pareto.search import Search

if TYPE_CHECKING:
    import xarray as xr

log = logging.getLogger("pareto")

DEFAULT_SAMPLE = 25


def sweep_model(
    model: Model,
    options: Options,
    clock: Clock,
    progress: Progress,
    describe: Callable[[list[Point]], "xr.Dataset"],
) -> Outcome:
    """The front of a model. `describe` turns its solutions into the dataset's decisions."""
    trace, stopped = Trace("epsilon"), ""
    with closing(Search(model, options, clock, progress)) as search:
        try:
            _trace(search, trace)
        except StoppedError as reason:
            trace.status, stopped = "partial", str(reason)
    known = search.known
    points = known.points if trace.points is None or stopped else trace.points
    supported = on_hull(coordinates(points), known.noise)
    if trace.supported is not None and not stopped:
        supported = np.array([point in trace.supported for point in points])
    complete = trace.status == "complete"
    proven = [complete or p in trace.optimal or known.is_proven(p) for p in points]
    gap = 0.0 if complete else known.gap(points)
    if trace.on_edges and len(points) > 1:  # only the triangle above each edge is unknown
        sides = np.abs(np.diff(coordinates(points), axis=0))
        gap = min(gap, float(sides.prod(axis=1).sum() / 2 / sides.sum(axis=0).prod()))
    return Outcome(
        values=values_of(model, points),
        decisions=describe(points),
        supported=supported,
        proven=np.array(proven, bool),
        status=trace.status,
        gap=gap,
        method=trace.method,
        tolerance=_tolerance(search),
        joined=complete and trace.on_edges,
        has_ends=bool(points) and _has_ends(search, points) and proven[0] and proven[-1],
        stopped=stopped,
        attributes={
            "solver": search.solvers[0].name,
            "solver_version": search.solvers[0].version,
            "solves": search.solves + search.tree.windows,
            "tree_solves": search.tree.answers + search.tree.windows,
        },
    )


def _trace(search: Search, trace: Trace) -> None:
    options, count = search.options, search.options.points
    if options.weights:
        trace.method = "weighted"
        given_weights(search, trace, options.weights)
    elif options.method == "weighted" or (search.model.is_lp and not count):
        trace.method = "weighted"
        dichotomy(search, trace, count or math.inf)
    elif count:
        _sample(search, trace, count)
    elif search.axes[1].discrete and not options.tolerance:
        epsilon_constraint(search, trace)
    elif not walk(search, trace):
        log.warning(
            f"This front has continuous stretches, so no list of points is all of it. "
            f"Sampling {DEFAULT_SAMPLE} proven points; --points sets the number."
        )
        _sample(search, trace, DEFAULT_SAMPLE)


def _sample(search: Search, trace: Trace, count: int) -> None:
    spread(search, trace, count)
    if trace.status == "sampled" and trace.points:
        trace.supported = find_supported(search, trace.points)


def values_of(model: Model, points: list[Point]) -> Floats:
    """Each objective summed without rounding on the way, in the user's own coefficients."""
    values = [
        math.fsum([*(costs[point.columns] * point.amounts), constant])
        for point in points
        for costs, constant in zip(model.costs, model.constants, strict=True)
    ]
    return np.array(values).reshape(-1, 2)


def _has_ends(search: Search, points: list[Point]) -> bool:
    known = search.known
    return known.empty.holds(points[0].first - known.steps[0], math.inf) and known.empty.holds(
        math.inf, points[-1].second - known.steps[1]
    )


def _tolerance(search: Search) -> Floats:
    tolerance = np.zeros(2)
    for axis, step in zip(search.axes, search.known.steps, strict=True):
        if step > axis.step or not axis.on_grid:
            tolerance[axis.index] = step * axis.unit
        if step > axis.step and axis.on_grid and not search.options.tolerance:
            name = search.model.objectives[axis.index].name
            log.warning(
                f"The solver cannot tell values of {name!r} apart that differ by less than "
                f"{step * axis.unit:.3g}. The front holds up to that tolerance."
            )
    return tolerance
