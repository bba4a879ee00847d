"""One sweep up the ladder. Each rung keeps the plans and the half-planes of those before it."""

import logging
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.labelling import Labelling
from formulations.exact.ladder.task import Day, Scout
from formulations.exact.outcome import outcome_of
from formulations.exact.plans import unfinished
from formulations.exact.plans.zones import Zones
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

log = logging.getLogger("pareto")

Objectives = tuple[Objective, Objective]
Scouting = Callable[[list[Roads]], Scout]

DEFAULT_SECONDS = 600.0
_EVOLVING_SHARE = 0.3  # of the time, at most
_SECONDS_A_LEG = 1.5e-5  # to check and store a plan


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
        # Half of a tolerance is spent on searching less, and half on reporting less.
        self.zones.tolerance = (options.tolerance or 0.0) / 2
        self.labelling = Labelling(self._fleet, self._skips, self.zones)
        self.route = cache(self.labelling.route)
        self.has_climbed, self.stopped, self._steps = False, "", 0
        self._eased: list[str] = []
        self._within = (options.within or 0.0) * (1 - 1e-6)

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
            if obstacle or not self._label(report):
                self.has_climbed = True
                self._climb(obstacle, scouting, report)
            if not self.zones.found.items:
                raise no_plan(self._instance, [] if self.has_climbed else self.labelling.stranded())
            if self._within and self.zones.corners()[1].any():
                self.stopped = WITHIN_REACHED
        except StoppedError as reason:
            self.stopped = str(reason)

    def _all(self) -> list[int]:
        return list(range(len(self.zones.found.items)))

    def _label(self, report: Progress) -> bool:
        """Returns whether the first rung sufficed."""
        budget, is_pooling = (
            Budget(self._clock, self._options.memory_limit),
            self.labelling.pool is not None,
        )
        self.zones.tolerance *= not is_pooling
        asked = (0.0, None) if is_pooling else (self._within, self._options.points)
        try:
            with announcing("the route labelling", self._clock):
                budget.run(lambda: self.labelling.run(budget, report, *asked))
        except (TooLargeError, MemoryError):
            found = self.zones.found
            found.items[:] = [tuple(map(self.route, plan)) for plan in found.items]
            self.labelling = Labelling(self._fleet, self._skips, self.zones)
            self.route = self.labelling.route
            self.zones.tolerance = (self._options.tolerance or 0.0) / 2
            return False
        return True

    def _climb(self, obstacle: str, scouting: Scouting, report: Progress) -> None:
        from formulations.exact.ladder.climb import Climb

        options, clock, zones = self._options, self._clock, self.zones
        customers = len(self._instance.customers)
        self._announce(obstacle)
        day = Day(self._fleet, self._skips, zones, not obstacle)
        with announcing("the search for bounds", clock):
            scout = scouting(self._fleet)
            points = options.points if options.method != "weighted" else None
            climb = Climb(day, scout, self.route, self._within, points)

            def time_left() -> float:
                return clock.remaining() - _SECONDS_A_LEG * customers * len(zones.found.items)

            def evolve(seconds: float) -> None:
                clock.check()
                day.keep(scout.evolve(seconds, clock, lambda _, words: report(0.0, words)))

            def tick(shortfall: float) -> None:
                clock.check()
                if time_left() <= 0:
                    raise StoppedError(TIME_LIMIT)
                count, self._steps, self._eased = len(zones.found.items), climb.steps, climb.eased
                words = (
                    f"{count} points, within {shortfall + self._within:.2%}"
                    if count
                    else "no plan yet"
                )
                report(min(clock.elapsed() / clock.limit, 1.0), words)

            seconds = min((customers / 55) ** 2.5 * 2 + 0.05, _EVOLVING_SHARE * clock.remaining())
            evolve(seconds)
            if not climb.run(Budget(clock, options.memory_limit), options.cores, tick):
                raise StoppedError(OUT_OF_REACH)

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
        solves = self.labelling.rounds + self._steps
        attributes = {"solver": "pareto", "solver_version": VERSION, "solves": solves}
        if not self.has_climbed:
            return replace(outcome, attributes=attributes)
        if (eased := self._eased) and outcome.status == "partial":
            attributes["relaxed"] = ", ".join(eased)
        return replace(outcome, attributes=attributes, method="column generation")
