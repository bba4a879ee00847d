"""Choosing a method for a model, and running it."""

import logging
import math
from contextlib import closing

from pareto.clock import RUNNING, Clock, StoppedError
from pareto.methods.epsilon import epsilon_constraint
from pareto.methods.outcome import Describe, outcome_of
from pareto.methods.scout import scout
from pareto.methods.segments import segments
from pareto.methods.spread import spread
from pareto.methods.support import find_supported
from pareto.methods.trace import Trace
from pareto.methods.walk import walk
from pareto.methods.weighted import dichotomy, given_weights
from pareto.model import Model
from pareto.options import Options
from pareto.problem import Journal, Outcome, Progress
from pareto.resuming import restore
from pareto.search import Search

log = logging.getLogger("pareto")

DEFAULT_SAMPLE = 25


def sweep_model(
    model: Model,
    options: Options,
    clock: Clock,
    progress: Progress,
    journal: Journal,
    describe: Describe,
) -> Outcome:
    """The front of a model. `describe` turns its solutions into the dataset's decisions."""
    trace, stopped = Trace("epsilon"), ""
    with closing(Search(model, options, clock, progress)) as search:
        restore(search, journal.state, with_proofs=_closes_zones(search))
        search.checkpoint = lambda: journal.offer(
            lambda: outcome_of(search, trace, RUNNING, describe)
        )
        try:
            if options.may_stop:
                scout(search)
            _trace(search, trace)
        except StoppedError as reason:
            stopped = str(reason)
    for axis, step in zip(search.axes, search.known.steps, strict=True):
        if step > axis.step and axis.on_grid and not options.tolerance:
            log.warning(
                f"The solver cannot tell values of {model.objectives[axis.index].name!r} apart "
                f"that differ by less than {step * axis.unit:.3g}. "
                "The front holds up to that tolerance."
            )
    return outcome_of(search, trace, stopped, describe)


def _closes_zones(search: Search) -> bool:
    """Whether the method works from the open zones alone, and not through a list of solves."""
    options, model = search.options, search.model
    if options.weights or options.points or options.tolerance or options.method == "weighted":
        return False
    is_linear_mix = options.method == "auto" and not model.extras
    return not model.is_lp and (search.axes[1].discrete or is_linear_mix)


def _trace(search: Search, trace: Trace) -> None:
    options, count = search.options, search.options.points
    if _closes_zones(search):
        (epsilon_constraint if search.axes[1].discrete else segments)(search, trace)
    elif options.weights:
        trace.method = "weighted"
        given_weights(search, trace, options.weights)
    elif options.method == "weighted" or (search.model.is_lp and not count):
        trace.method = "weighted"
        dichotomy(search, trace, count or math.inf)
    elif count:
        _sample(search, trace, count)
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
