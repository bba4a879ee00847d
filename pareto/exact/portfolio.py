"""Sharing the work between the tree and the solver.

The tree is far faster on some models and hopeless on others, and only trying tells which. So it
lives on credit: it earns the time that the solver would have needed for what it settles, and a
share of the solver's own time, and it runs only while it has some left.
"""

import logging
import math
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pareto.arrays import Flags, Floats
from pareto.exact.known_front import KnownFront
from pareto.fronts.solutions import Point, coordinates
from pareto.problems.model import Model
from pareto.runtime.clock import Clock
from pareto.runtime.threads import Job, Workers
from pareto.solvers.base import Query
from pareto.solvers.branch_and_bound.attempt import Attempt
from pareto.solvers.branch_and_bound.layout import finite_bounds

if TYPE_CHECKING:
    from pareto.solvers.branch_and_bound.driver import Explorer, Findings
    from pareto.solvers.remote import Remote

log = logging.getLogger("pareto")

WORTH_LOADING_SECONDS = 0.2  # a sweep that ends sooner is not worth importing numba for
_LOADING_SECONDS, _COMPILING_SECONDS = 1.0, 60.0
_FIRST_CREDIT_SECONDS = 0.5
_SHARE_OF_SOLVER_TIME = 0.1
_SOLVER_SECONDS_A_COEFFICIENT = 3e-5
_ZONES_IN_A_WINDOW = 3


class Portfolio:
    def __init__(
        self,
        model: Model,
        known: KnownFront,
        workers: Workers,
        clock: Clock,
        wanted: bool,
        remote: "Remote | None",
        note_solution: Callable[[Floats], Point | None],
    ) -> None:
        self._note_solution = note_solution
        self._model, self._known, self._workers, self._clock = model, known, workers, clock
        self._costs = np.array([axis.costs for axis in known.axes])
        self._bounds = finite_bounds(model) if wanted else None
        self._began = clock.elapsed()
        self._loader: threading.Thread | None = None
        self._remote, self._loaded = remote, bool(remote)  # a cluster's workers load their own
        self._halt = np.zeros(1, np.int64)
        self._idle: list[Explorer] = []
        # A running mean of the solver's time for a query, begun with a guess from the size.
        self._solve_seconds = 0.02 + _SOLVER_SECONDS_A_COEFFICIENT * model.matrix.nnz
        self._credit = _FIRST_CREDIT_SECONDS + 2 * self._solve_seconds
        self._too_hard: set[float] = set()  # the second corners of zones left to the solver
        self.applies = self._bounds is not None
        self.is_compiling = False
        self.answers = self.windows = 0

    def consider_loading(self) -> None:
        spent = self._clock.elapsed() - self._began
        if max(spent, self._solve_seconds / 2) >= WORTH_LOADING_SECONDS:
            self.load()

    def load(self) -> None:
        """Load the kernels in the background. The solver works on meanwhile."""
        is_in_time = self._clock.remaining() > _LOADING_SECONDS
        if self._bounds and is_in_time and not (self._loader or self._remote):
            self._loader = threading.Thread(target=self._load)
            self._loader.start()

    def _load(self) -> None:
        try:
            from pareto.solvers.branch_and_bound import driver

            self.is_compiling = not driver.is_compiled()
            # Compiling cannot be interrupted, and would hold up the exit.
            if not self.is_compiling or self._clock.remaining() > _COMPILING_SECONDS:
                driver.load()
                self._loaded = True
        except Exception as error:
            log.warning(f"The built-in branch and bound is not available ({error}).")

    @property
    def is_loading(self) -> bool:
        return bool(self._loader and self._loader.is_alive())

    def interrupt(self) -> None:
        self._halt[0] = 1
        if self._remote:
            self._remote.interrupt()

    def _allowance(self) -> float:
        """The seconds that the tree may spend on its next search; 0 if it should not start."""
        if not self._loaded or self._credit < max(self._solve_seconds / 2, 0.02):
            return 0.0
        return min(self._credit, max(0.5, 3 * self._solve_seconds))

    def attempt(self, query: Query) -> Attempt | None:
        if self._remote or not (self._bounds and (seconds := self._allowance())):
            return None
        return Attempt(self._model, self._costs, self._bounds, query, seconds, self._halt)

    def account(self, attempt: Attempt | None, seconds: float, cut_short: bool) -> None:
        """Settle up after a query."""
        if attempt:
            self.answers += attempt.answered
            self._credit += self._solve_seconds * attempt.answered - attempt.seconds
            if attempt.answered:
                return
            seconds -= attempt.seconds
        self._credit += _SHARE_OF_SOLVER_TIME * seconds
        if seconds > self._solve_seconds or not cut_short:
            self._solve_seconds += 0.3 * (seconds - self._solve_seconds)

    def _busy(self, corners: Floats) -> Flags:
        busy = np.zeros(len(corners), bool)
        for job in self._workers.running:
            if isinstance(job.subject, np.ndarray):
                busy |= np.any(np.all(corners[:, None] <= job.subject, axis=2), axis=1)
        return busy

    def gave_up(self, corners: Floats) -> Flags:
        return np.isin(corners[:, 1], list(self._too_hard))

    def leaves(self, corners: Floats) -> Flags:
        """The zones that the tree is not searching."""
        return ~self._busy(corners)

    def start_window(self) -> bool:
        """Set the tree on the largest open zone and its neighbours, if it should run."""
        if not (self._bounds and (seconds := self._allowance())):
            return False
        known = self._known
        corners, is_open = known.zones()
        free = is_open & self.leaves(corners) & ~self.gave_up(corners)
        if not free.any():
            return False
        points = coordinates(known.points)
        areas = np.concatenate([[0.0], np.abs(np.diff(points, axis=0)).prod(axis=1), [0.0]])
        low = int(np.where(free, areas, -1).argmax())
        high = low + 1
        for _ in range(_ZONES_IN_A_WINDOW - 1):
            if 1 < low < len(points) and free[low - 1]:
                low -= 1
            elif low > 0 and high < len(points) and free[high]:
                high += 1
        if low in (0, len(points)):  # beyond an end, one objective alone decides
            weights = np.array([low == 0, low > 0], float)
        else:  # the slope of the front, smoothed over a few points
            weights = np.abs(points[max(low - 3, 0)] - points[min(high + 1, len(points) - 1)])[::-1]
        window = corners[low:high]
        task = (window, weights, known.steps.copy(), seconds, 2 * _ZONES_IN_A_WINDOW)
        if remote := self._remote:
            self._workers.start(
                Job(window, lambda: remote.explore(*task), self.interrupt, self._take)
            )
            return True
        from pareto.solvers.branch_and_bound.driver import explorer_of

        explorer = (
            self._idle.pop() if self._idle else explorer_of(self._model, self._costs, self._halt)
        )

        def finish(job: Job) -> None:
            self._idle.append(explorer)
            self._take(job)

        self._workers.start(Job(window, lambda: explorer.search(*task), self.interrupt, finish))
        return True

    def _take(self, job: Job) -> None:
        if job.error:
            log.warning(f"The built-in branch and bound failed ({job.error!r}); going on without.")
            self._credit = -math.inf
            return
        findings: Findings | None = job.result
        if findings is None:
            return
        self.windows += 1
        if None in list(map(self._note_solution, findings.solutions)):
            self._credit = -math.inf  # it would find that solution again and again
            return
        settled = 0.5 * findings.outgrown
        if findings.empty is not None:
            settled = len(findings.empty)
            # Off a grid, the kernel's sums and ours may differ in the last bits.
            for corner in findings.empty + self._known.noise:
                self._known.empty.add(*corner)
        elif not findings.outgrown:
            self._too_hard.update(job.subject[:, 1])
        self._credit += settled * self._solve_seconds - findings.seconds
