"""Choosing a method for a model, and running it."""

import logging
import math
from dataclasses import replace

import numpy as np

from pareto.exact.focus import OutOfFocusError, check_focus, find_focus, may_focus, warn_of_blur
from pareto.exact.methods.approximation import approximate
from pareto.exact.methods.epsilon_constraint import epsilon_constraint
from pareto.exact.methods.lexicographic import walk
from pareto.exact.methods.linear_program import vertices, vertices_for_weights, vertices_within
from pareto.exact.methods.relaxation_front import relaxation_front
from pareto.exact.methods.result import MethodResult
from pareto.exact.methods.sampling import sample
from pareto.exact.methods.segments import segments
from pareto.exact.methods.weighted_sum import dichotomy, given_weights
from pareto.exact.options import Options
from pareto.exact.outcome import Describe, outcome_of
from pareto.exact.resume_state import focus_in, restore
from pareto.exact.search import NumericalError, Search
from pareto.fronts.outcome import Journal, Outcome
from pareto.problems.model import Model
from pareto.problems.preparation.prepared import Prepared, prepare
from pareto.runtime.clock import FAILURE, RUNNING, Clock, StoppedError
from pareto.runtime.progress import Progress
from pareto.runtime.threads import without_blas_threads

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
        with without_blas_threads(max(model.matrix.shape)):
            stopped = sweep.run(journal, describe)
    finally:
        sweep.search.close()
    outcome = outcome_of(sweep.search, sweep.result, stopped, describe)
    if not stopped:
        warn_of_blur(sweep.search, outcome.values, outcome.tolerance)
    return outcome


class _Sweep:
    """One or more tries at a front. Each keeps the solutions of the last, but not its proofs."""

    def __init__(
        self, prepared: Prepared, options: Options, clock: Clock, progress: Progress
    ) -> None:
        self.search, self.result = (
            Search(prepared, options, clock, progress),
            MethodResult("epsilon"),
        )
        self._progress, self._setbacks = progress, 0

    def run(self, journal: Journal, describe: Describe) -> str:
        """Returns why it stopped early, if it did."""
        restore(self.search, journal.state, _closes_zones(self.search))
        is_first = True
        while True:
            try:
                if not is_first:
                    self._start_again()
                self.search.checkpoint = lambda: journal.offer(
                    lambda: outcome_of(self.search, self.result, RUNNING, describe)
                )
                self._try()
                return ""
            except StoppedError as reason:
                return str(reason)
            except OutOfFocusError:
                pass
            except NumericalError as cause:
                self.search.close()
                self.search.forget_proofs()
                self.result, self._setbacks = MethodResult(self.result.method), self._setbacks + 1
                if self._setbacks == len(_WIDENING_AFTER_SETBACKS):
                    return f"{FAILURE}: {cause}. {self.search.prepared.weakest_place()}"
            is_first = False

    def _try(self) -> None:
        search = self.search
        if not search.tree.applies:  # which needs no steps from the solver
            search.on_ends = lambda: check_focus(search, search.solver_steps)
        options = search.options
        # Those two cover the front first by themselves, unless its ends prove hard.
        if options.may_stop and not (options.points or options.within or search.known.points):
            relaxation_front(search)
        _run_method(search, self.result)
        search.close()
        if search.contradiction:
            raise search.contradiction
        if not _closes_zones(search):
            search.trust_solver_steps()
        check_focus(search, np.minimum(search.known.steps, search.solver_steps))

    def _start_again(self) -> None:
        old, prepared = self.search, self.search.prepared
        old.close()
        if may_focus(old) and self._setbacks < 2:
            prepared = prepare(prepared.original, find_focus(old, self._open))
        self.search, self.result = self._open(prepared), MethodResult(self.result.method)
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


def _run_method(search: Search, result: MethodResult) -> None:
    options, count = search.options, search.options.points
    if options.within and not search.model.is_lp:
        approximate(search, result, options.within)
    if _closes_zones(search):
        (epsilon_constraint if search.axes[1].discrete else segments)(search, result)
    elif count and options.method != "weighted":
        sample(search, result, count)
    elif search.model.is_lp and options.weights:
        vertices_for_weights(search, result)
    elif search.model.is_lp and options.within:
        vertices_within(search, result, options.within)
    elif search.model.is_lp:
        vertices(search, result, count)
    elif options.weights:
        result.method = "weighted"
        given_weights(search, result, options.weights)
    elif options.method == "weighted":
        result.method = "weighted"
        dichotomy(search, result, count or math.inf)
    elif not walk(search, result):
        log.warning(
            f"This front has continuous stretches, so no list of points is all of it. "
            f"Sampling {DEFAULT_SAMPLE} proven points; --points sets the number."
        )
        sample(search, result, DEFAULT_SAMPLE)
