"""The order of the rungs above labelling: first plans, then proofs, and a last evolution."""

import math
from dataclasses import replace

from formulations.exact.budget import Budget
from formulations.exact.ladder.climb import Climb
from formulations.exact.ladder.task import Day, Scout
from formulations.exact.plans.zones import Wanted
from formulations.exact.pricing.trips import trip_fleet
from pareto.exact.options import Options
from pareto.runtime.clock import TIME_LIMIT, Clock, StoppedError
from pareto.runtime.progress import Progress

MOST_FOR_WHOLE_DAYS = 15  # customers; with more, a day with reloads is bounded trip by trip
_SOON_PROVEN = 40  # customers
_EVOLVING_SHARE = 0.3  # of the time, at most
_SECONDS_A_LEG = 1.5e-5  # to check and store a plan


def _evolving_seconds(day: Day, options: Options) -> float:
    """For the first plans. A small instance soon gets better ones from its proofs."""
    size = day.customers / 100
    # Under a real fleet's rules, proofs take too long to bring the better plans.
    if day.customers > _SOON_PROVEN and not all(roads.is_plain for roads in day.fleet):
        uses_its_time = options.time_limit is not None and not options.within
        size = max(size, 2**0.5 if uses_its_time else 1.0)
    return float(0.05 + 8 * size**3 if size < 1 else 8 * size**2)


class UpperRungs:
    def __init__(
        self,
        day: Day,
        objectives: list[str],
        scout: Scout,
        wanted: Wanted,
        options: Options,
        clock: Clock,
    ) -> None:
        self._day, self._wanted, self._options, self._clock = day, wanted, options, clock
        self.scout = scout
        reloads = any(roads.duties.reloads for roads in day.fleet)
        self._by_trips = (
            reloads and day.customers > MOST_FOR_WHOLE_DAYS and not day.zones.whole.any()
        )
        if self._by_trips:
            day = replace(day, fleet=trip_fleet(day.fleet, objectives), has_true_labels=False)
        self._climb = Climb(day, scout, wanted, self._time_left)

    @property
    def steps(self) -> int:
        return self._climb.steps

    @property
    def eased(self) -> list[str]:
        """The rules that the bounds do not rest on."""
        return list(dict.fromkeys(self._climb.eased + ["reloads"] * self._by_trips))

    def run(self, report: Progress) -> bool:
        """Returns False if no bound can rise any further."""
        most = _EVOLVING_SHARE * self._clock.remaining()
        first = min(_evolving_seconds(self._day, self._options), most)
        return self._evolve_and_prove(first, report) or self._evolve_and_prove(None, report)

    def _evolve_and_prove(self, seconds: float | None, report: Progress) -> bool:
        clock, options = self._clock, self._options

        def tick(shortfall: float) -> None:
            clock.check()
            if self._time_left() <= 0:
                raise StoppedError(TIME_LIMIT)
            count, within = len(self._day.zones.found.items), shortfall + self._wanted.within
            words = f"{count} points, within {within:.2%}" if count else "no plan yet"
            report(min(clock.elapsed() / clock.limit, 1.0), words)

        clock.check()
        given = (self._day.some_plans(), seconds, options.cores, clock)
        self._day.keep(self.scout.evolve(*given, lambda _, words: report(0, words)))
        return self._climb.run(Budget(clock, options.memory_limit), options.cores, tick)

    def _time_left(self) -> float:
        reported = min(len(self._day.zones.found.items), self._options.points or math.inf)
        return self._clock.remaining() - _SECONDS_A_LEG * self._day.customers * reported
