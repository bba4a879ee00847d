"""Reading the gap as a sweep goes: for the progress bar, and to stop at `--gap`."""

from pareto.exact.known_front import KnownFront
from pareto.runtime.clock import GAP_REACHED, Clock, StoppedError
from pareto.runtime.progress import Progress

_REPORT_SECONDS, _CHEAP_SECONDS = 0.25, 0.005


class GapMonitor:
    def __init__(
        self, known: KnownFront, clock: Clock, progress: Progress, wanted: float | None
    ) -> None:
        self._known, self._clock, self._progress, self._wanted = known, clock, progress, wanted
        self._due = 0.0 if wanted else _REPORT_SECONDS

    def read(self) -> None:
        """The gap takes time to work out, so the longer the front, the less often it is."""
        if (started := self._clock.elapsed()) < self._due:
            return
        gap = self._known.gap_so_far()
        self._progress(1 - gap, f"{len(self._known.points)} points")
        if self._wanted and 0 < gap <= self._wanted:
            raise StoppedError(GAP_REACHED)
        spent = self._clock.elapsed() - started
        eager = 10 * spent * (spent > _CHEAP_SECONDS)
        self._due = started + (eager if self._wanted else max(100 * spent, _REPORT_SECONDS))
