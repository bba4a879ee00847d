"""One sweep up the ladder. Each rung keeps the plans and the half-planes of those before it."""

import logging
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.labelling import Labelling
from formulations.exact.ladder.task import Day, Scout
from formulations.exact.outcome import outcome_of
from formulations.exact.plans import unfinished
from formulations.exact.plans.zones import Wanted, Zones
from formulations.model.instance import Instance
from formulations.network.arrays import Roads
from formulations.network.building import build_fleet, skip_values
from formulations.network.diagnosis import no_plan
from pareto.errors import TooLargeError
from pareto.exact.options import Options
from pareto.fronts.outcome import Journal, Outcome
from pareto.problems.objective import Objective
from pareto.runtime.clock import (
    GAP_REACHED,
    OUT_OF_REACH,
    RUNNING,
    TIME_LIMIT,
    WITHIN_REACHED,
    Clock,
    StoppedError,
)
from pareto.runtime.compiling import announcing
from pareto.runtime.progress import Progress
from pareto.version import VERSION

if TYPE_CHECKING:
    from formulations.exact.ladder.upper_rungs import UpperRungs

log = logging.getLogger("pareto")

Objectives = tuple[Objective, Objective]
Scouting = Callable[[list[Roads]], Scout]

DEFAULT_SECONDS = 600.0
# The states from which column generation is quicker. Its bounds are weaker where rules are eased.
FEW_PLAIN_STATES, FEW_RULED_STATES = 1_500_000, 3_000_000
_WORTH_SHARING = 2.0  # seconds; in less, the upper rungs would barely start


class Rungs:
    def __init__(
        self, instance: Instance, objectives: Objectives, options: Options, clock: Clock
    ) -> None:
        names = [each.name for each in objectives]
        self._instance, self._objectives, self._options = instance, objectives, options
        self._clock = clock
        self._fleet = build_fleet(instance, instance.active_vehicles, names)
        self._skips = skip_values(instance, names)
        self.zones = Zones(self._fleet, self._skips, np.equal(names, "vehicles"))
        self._prepare_labelling()
        self.has_climbed, self.stopped, self._rounds = False, "", 0
        self._upper: UpperRungs | None = None
        self._wanted = Wanted(
            (options.within or 0.0) * (1 - 1e-4),  # room for the resolution
            options.points if options.method != "weighted" else None,
        )

    def run(self, obstacle: str, scouting: Scouting, progress: Progress, journal: Journal) -> None:
        """`obstacle` says why labels miss some ways to drive a route, if they do."""
        unfinished.restore(self.zones, journal.state)

        def report(share: float, words: str) -> None:
            progress(share, words)
            if self.labelling.pool is not None:  # the generic method will save, and stop
                return
            journal.offer(lambda: self.outcome(RUNNING))
            if (gap := self._options.gap) and self.zones.gap(self._all()) <= gap:
                raise StoppedError(GAP_REACHED)

        try:
            if obstacle or not self._label_few(report):
                self.has_climbed = True
                is_done = self._climb(obstacle, scouting, report)
                if not is_done and (obstacle or not self._label(report, math.inf)):
                    raise StoppedError(OUT_OF_REACH)
            if not self.zones.found.items:
                raise no_plan(self._instance, [] if self.has_climbed else self.labelling.stranded())
            if self._wanted.within and self.zones.corners()[1].any():
                self.stopped = WITHIN_REACHED
        except StoppedError as reason:
            self.stopped = str(reason)
            if self._upper and not self.zones.found.items:
                advice = "" if self._clock.interrupted else self._upper.scout.advice()
                log.warning(
                    f"No plan was found in that time, but one may still exist. {advice}".strip()
                )

    def _all(self) -> list[int]:
        return list(range(len(self.zones.found.items)))

    def _label_few(self, report: Progress) -> bool:
        """Returns whether the first rung sufficed. It may take half the time to prove the ends."""
        clock, is_pooling = self._clock, self.labelling.pool is not None
        is_plain = all(roads.is_plain for roads in self._fleet)
        few = math.inf if is_pooling else FEW_PLAIN_STATES if is_plain else FEW_RULED_STATES
        left = clock.remaining()
        spared = left / 2 if _WORTH_SHARING < left < math.inf and not is_pooling else 0.0
        try:
            with clock.sparing(spared):
                return self._label(report, few)
        except StoppedError as reason:
            if str(reason) != TIME_LIMIT or not spared:
                raise
        self._keep_plans_only()
        return self.zones.has_ends() and self._label(report, few)

    def _label(self, report: Progress, most_states: float) -> bool:
        """Returns whether the sets of customers were few enough."""
        options, is_pooling = self._options, self.labelling.pool is not None
        budget = Budget(self._clock, options.memory_limit)
        wanted = Wanted() if is_pooling else self._wanted
        self.zones.tolerance *= not is_pooling
        try:
            with announcing("the route labelling", self._clock):
                budget.run(lambda: self.labelling.run(budget, report, most_states, wanted))
        except (TooLargeError, MemoryError):
            self._keep_plans_only()
            return False
        return True

    def _keep_plans_only(self) -> None:
        """Let go of the first rung's memory."""
        found, self._rounds = self.zones.found, self._rounds + self.labelling.rounds
        found.items[:] = [tuple(map(self.route, plan)) for plan in found.items]
        self._prepare_labelling()

    def _prepare_labelling(self) -> None:
        self.labelling = Labelling(self._fleet, self._skips, self.zones)
        self.route = cache(self.labelling.route)
        # Half of a tolerance is spent on searching less, and half on reporting less.
        self.zones.tolerance = (self._options.tolerance or 0.0) / 2

    def _climb(self, obstacle: str, scouting: Scouting, report: Progress) -> bool:
        """Returns False if no bound can rise any further."""
        from formulations.exact.ladder.upper_rungs import UpperRungs

        self._announce(obstacle)
        self._clock.check()
        day = Day(self._fleet, self._skips, self.zones, has_true_labels=not obstacle)
        names = [each.name for each in self._objectives]
        asked = (self._wanted, self._options, self._clock)
        with announcing("the search for bounds", self._clock):
            self._upper = UpperRungs(day, names, scouting(self._fleet), *asked)
            return self._upper.run(report)

    def _announce(self, obstacle: str) -> None:
        if obstacle:
            log.warning(f"{obstacle} These plans are evolved, and come with a bound.")
        if self._options.time_limit is None:
            self._clock.limit = self._clock.elapsed() + DEFAULT_SECONDS
            log.info(
                "The routes are too many to list. The sweep ends with a proof, or after "
                f"{DEFAULT_SECONDS / 60:g} minutes with plans and a bound. "
                "--time-limit and --within change that, and Ctrl-C keeps what is found."
            )

    def outcome(self, stopped: str) -> Outcome:
        given = (self._instance, self._objectives, self.zones, self.route, self._options)
        outcome = outcome_of(*given, stopped)
        solves = self._rounds + self.labelling.rounds + (self._upper.steps if self._upper else 0)
        attributes = {"solver": "pareto", "solver_version": VERSION, "solves": solves}
        if not self.has_climbed:
            return replace(outcome, attributes=attributes)
        if self._upper and self._upper.eased and outcome.status == "partial":
            attributes["relaxed"] = ", ".join(self._upper.eased)
        return replace(outcome, attributes=attributes, method="column generation")
