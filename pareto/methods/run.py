"""Choosing a method for a model, and running it."""

import logging
import math
from dataclasses import replace

import numpy as np

from pareto.clock import FAILURE, RUNNING, Clock, StoppedError
from pareto.methods.convex import convex_front
from pareto.methods.epsilon import epsilon_constraint
from pareto.methods.focus import OutOfFocusError, check_focus, find_focus, may_focus, warn_of_blur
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
from pareto.preparation.prepared import Prepared, prepare
from pareto.problem import Journal, Outcome, Progress
from pareto.resuming import focus_in, restore
from pareto.search import NumericalError, Search

log = logging.getLogger("pareto")

DEFAULT_SAMPLE = 25
_WIDENING_AFTER_SETBACKS = (1, 1, 8, 64)  # of the steps, for each try


def sweep_model(
    model: Model,
    options: Options,
    clock: Clock,
    progress: Progress,
    journal: Journal,
    describe: Describe,
) -> Outcome:
    """The front of a model. `describe` turns its solutions into the dataset's decisions."""
    sweep = _Sweep(prepare(model, focus_in(journal.state)), options, clock, progress)
    try:
        stopped = sweep.run(journal, describe)
    finally:
        sweep.search.close()
    outcome = outcome_of(sweep.search, sweep.trace, stopped, describe)
    if not stopped:
        warn_of_blur(sweep.search, outcome.values, outcome.tolerance)
    return outcome


class _Sweep:
    """One or more tries at a front. Each keeps the solutions of the last, but not its proofs."""

    def __init__(
        self, prepared: Prepared, options: Options, clock: Clock, progress: Progress
    ) -> None:
        self.search, self.trace = Search(prepared, options, clock, progress), Trace("epsilon")
        self._progress, self._setbacks = progress, 0

    def run(self, journal: Journal, describe: Describe) -> str:
        """Returns why it stopped early, if it did."""
        restore(self.search, journal.state, with_proofs=_closes_zones(self.search))
        is_first = True
        while True:
            try:
                if not is_first:
                    self._start_again()
                self.search.checkpoint = lambda: journal.offer(
                    lambda: outcome_of(self.search, self.trace, RUNNING, describe)
                )
                self._try()
                return ""
            except StoppedError as reason:
                return str(reason)
            except OutOfFocusError:
                pass
            except NumericalError as cause:
                self.search.close()
                self.search.known.forget_proofs()
                self.search.settled.clear()
                self.trace, self._setbacks = Trace(self.trace.method), self._setbacks + 1
                if self._setbacks == len(_WIDENING_AFTER_SETBACKS):
                    return f"{FAILURE}: {cause}. {self.search.prepared.weakest_place()}"
            is_first = False

    def _try(self) -> None:
        search = self.search
        if not search.tree.applies:  # which needs no steps from the solver
            search.on_ends = lambda: check_focus(search, search.solver_steps)
        if search.options.may_stop:
            scout(search)
        _trace(search, self.trace)
        if not _closes_zones(search):
            search.trust_solver_steps()
        check_focus(search, np.minimum(search.known.steps, search.solver_steps))

    def _start_again(self) -> None:
        old, prepared = self.search, self.search.prepared
        old.close()
        if may_focus(old) and self._setbacks < 2:
            prepared = prepare(prepared.original, find_focus(old, self._open))
        self.search, self.trace = self._open(prepared), Trace(self.trace.method)
        self.search.confirms |= self._setbacks > 0
        self.search.solver_steps *= _WIDENING_AFTER_SETBACKS[self._setbacks]

    def _open(self, prepared: Prepared) -> Search:
        old = self.search
        solver = "highs" if old.solvers[0].name == "highs" else old.options.solver
        search = Search(prepared, replace(old.options, solver=solver), old.clock, self._progress)
        search.solves = old.solves
        for point in old.known.points:
            theirs = old.prepared.restore(point.dense(len(old.model.lower)))
            search.note_solution(prepared.reduce(theirs))
        return search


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
    elif search.model.is_lp:
        convex_front(search, trace)
    elif options.weights:
        trace.method = "weighted"
        given_weights(search, trace, options.weights)
    elif options.method == "weighted":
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
