"""Sharing the work between the tree and the solver.

The tree searches windows of neighbouring zones, a short turn at a time, for as long as its credit
lasts. A search that is not done after its turn waits for the next, and meanwhile leaves its zones
to the solver.
"""

import logging
import math
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from pareto.arrays import Flags, Floats
from pareto.exact.known_front import KnownFront
from pareto.exact.tree_credit import TreeCredit
from pareto.exact.tree_tactics import SCOUTING_TURN_SECONDS, TreeTactics
from pareto.fronts.solutions import Point, coordinates
from pareto.problems.model import Model
from pareto.runtime.clock import Clock
from pareto.runtime.threads import Job, Workers
from pareto.solvers.base import Query
from pareto.solvers.branch_and_bound.attempt import Attempt
from pareto.solvers.branch_and_bound.cliques import with_cliques
from pareto.solvers.branch_and_bound.findings import Findings, TreeSearch
from pareto.solvers.branch_and_bound.layout import finite_bounds
from pareto.solvers.branch_and_bound.windows import largest_stretch, slope_at, within

if TYPE_CHECKING:
    from pareto.solvers.branch_and_bound.neighbourhoods import Neighbourhoods
    from pareto.solvers.remote import Remote

log = logging.getLogger("pareto")

WORTH_LOADING_SECONDS = 0.2  # a sweep that ends sooner is not worth importing numba for
_LOADING_SECONDS, _COMPILING_SECONDS = 1.0, 60.0
_TURN_SECONDS = 0.5
_FEW_ROWS = 400
_ZONES_GIVEN_UP = 3  # of a window that was too much for the tree; the others get another try
_TRUST_IN_PROGRESS = 0.5


def _is_in_memory() -> bool:
    """Whether an earlier sweep of this process has loaded the tree. Asking imports nothing."""
    loaded = getattr(sys.modules.get("pareto.solvers.branch_and_bound.driver"), "loaded", None)
    return bool(loaded and loaded.is_set())


@dataclass
class _Window:
    """The zones of one search, and how far it has come."""

    corners: Floats
    most_zones: int
    explorer: TreeSearch | None = None  # None on a cluster
    seconds: float = 0.0
    solutions: int = 0
    paid: float = 0.0  # the solves that it has been credited with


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
        self._idle: list[TreeSearch] = []
        self._paused: list[_Window] = []
        # A solve that is only for timing must not coarsen steps that the tree alone can tell apart.
        is_coarse = all(axis.step >= axis.solver_step for axis in known.axes)
        self._credit = TreeCredit(model.matrix.nnz, retimes_solver=is_coarse)
        self._tactics = TreeTactics()
        self._scouts: list[Neighbourhoods] = []
        self._too_hard: set[float] = set()  # the second corners of zones left to the solver
        self.takes_windows = self._bounds is not None
        # Whether it takes single queries too. With many rows, its lead comes from whole windows.
        self.applies = self._is_needed = self.takes_windows and len(model.rows) <= _FEW_ROWS
        self.is_compiling = False
        self.answers = self.windows = 0

    @cached_property
    def _tightened(self) -> Model:
        return with_cliques(self._model)

    def expect_windows(self) -> None:
        self._is_needed = True

    def consider_loading(self) -> None:
        seconds = max(self._clock.elapsed() - self._began, self._credit.solve_seconds / 2)
        if self._is_needed and (seconds >= WORTH_LOADING_SECONDS or _is_in_memory()):
            self.load()

    def load(self) -> None:
        """Load the kernels in the background. The solver works on meanwhile."""
        is_in_time = self._clock.remaining() > _LOADING_SECONDS
        if self._bounds and _is_in_memory():
            self._loaded = True
        elif self._bounds and is_in_time and not (self._loader or self._remote):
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

    def _allowance(self, open_zones: int = 0) -> float:
        return self._credit.allowance(open_zones) if self._loaded else 0.0

    def patience(self) -> float:
        """The time limit for a solve whose zone the tree could take instead."""
        is_rival = self._bounds and not self._remote and (self._loaded or self.is_loading)
        return self._credit.patience() if is_rival else math.inf

    def attempt(self, query: Query) -> Attempt | None:
        seconds = self._allowance() if self.applies and not self._remote else 0.0
        if not (self._bounds and seconds):
            return None
        return Attempt(self._tightened, self._costs, self._bounds, query, seconds, self._halt)

    def account(self, attempt: Attempt | None, seconds: float, cut_short: bool) -> None:
        """Settle up after a query."""
        if attempt:
            self.answers += attempt.answered
            self._credit.tree_ran(attempt.seconds, attempt.answered)
            if attempt.answered:
                return
            seconds -= attempt.seconds
        self._credit.solver_ran(seconds, cut_short)

    def _busy(self, corners: Floats) -> Flags:
        busy = np.zeros(len(corners), bool)
        for job in self._workers.running:
            if isinstance(job.subject, _Window):
                busy |= within(corners, job.subject.corners + self._known.noise).any(axis=1)
        return busy

    def gave_up(self, corners: Floats) -> Flags:
        return np.isin(corners[:, 1], list(self._too_hard))

    def leaves(self, corners: Floats) -> Flags:
        """The zones that the tree is not searching."""
        return ~self._busy(corners)

    def start_window(self) -> bool:
        """Give the tree a turn, if it should run: on a paused search, or else on a new window."""
        for job in self._workers.running:
            if job.finish not in (self._take, self._take_scouted):
                self._credit.solver_is_running(time.monotonic() - job.started)
        if not (self._bounds and self._loaded):
            return False
        corners, is_open = self._known.zones()
        if not (seconds := self._allowance(int(is_open.sum()))):
            return False
        free = is_open & self.leaves(corners) & ~self.gave_up(corners)
        if not self._remote:
            seconds = min(seconds, _TURN_SECONDS)
        if not self._remote and self._tactics.starts_scouting():
            self._start_scouting(corners[is_open])
            return True
        while self._paused:
            if self._resume(self._paused.pop(0), corners[free], seconds):
                return True
        if not free.any():
            return False
        points = coordinates(self._known.points)
        width = self._tactics.width(int(is_open.sum()))
        low, high = largest_stretch(points, free, width)
        window = _Window(corners[low:high], 2 * width)
        weights, steps = slope_at(points, low, high), self._known.steps.copy()
        task = (window.corners, weights, steps, seconds, window.most_zones)
        if remote := self._remote:
            self._start(window, lambda: remote.explore(*task))
            return True
        from pareto.solvers.branch_and_bound.driver import explorer_of

        explorer = window.explorer = (
            self._idle.pop()
            if self._idle
            else explorer_of(self._tightened, self._costs, self._halt)
        )
        self._start(window, lambda: explorer.search(*task))
        return True

    def _start_scouting(self, corners: Floats) -> None:
        """Search the neighbourhoods of the points beside these zones."""
        from pareto.solvers.branch_and_bound.driver import neighbourhoods_of

        if not self._scouts:
            seed = self.windows + len(self._workers.running)
            self._scouts.append(neighbourhoods_of(self._tightened, self._costs, self._halt, seed))
        scout = self._scouts.pop()
        task = (list(self._known.points), corners[:, 0], self._known.steps.copy())
        work = partial(scout.search, *task, SCOUTING_TURN_SECONDS)
        self._workers.start(Job(scout, work, self.interrupt, self._take_scouted))

    def _take_scouted(self, job: Job) -> None:
        if findings := self._findings_of(job):
            self._scouts.append(job.subject)
            self._tactics.scouted(findings)
            self._credit.tree_ran(findings.seconds, 0.0)

    def _resume(self, window: _Window, free: Floats, seconds: float) -> bool:
        """Go on in what is left of its zones, after all that was found since its last turn."""
        explorer = window.explorer
        assert explorer
        inside = within(free, window.corners + self._known.noise)
        left = inside.any(axis=1)
        if not 0 < left.sum() <= window.most_zones:
            self._idle.append(explorer)
            self._credit.tree_ran(0.0, -window.paid)
            return False
        window.corners = np.minimum(free[left], window.corners[inside[left].argmax(axis=1)])
        self._start(window, lambda: explorer.resume(window.corners, seconds, window.most_zones))
        return True

    def _start(self, window: _Window, work: Callable[[], Findings | None]) -> None:
        self._workers.start(Job(window, work, self.interrupt, self._take))

    def _findings_of(self, job: Job) -> Findings | None:
        """Keep the solutions of a turn. None if the rest of it is of no use."""
        findings: Findings | None = job.result
        if job.error:
            log.warning(f"The built-in branch and bound failed ({job.error!r}); going on without.")
            self._credit.end()
        elif findings and None in list(map(self._note_solution, findings.solutions)):
            self._credit.end()  # it would find that solution again and again
            return None
        return findings

    def _take(self, job: Job) -> None:
        window: _Window = job.subject
        if not (findings := self._findings_of(job)):
            return
        self.windows += not window.seconds
        window.seconds += findings.seconds
        window.solutions += len(findings.solutions)
        widths = window.explorer.widths if window.explorer else None
        self._tactics.searched(findings, window.solutions, widths)
        if window.explorer and findings.unfinished is not None:
            window.corners = findings.unfinished
            settled = max(window.paid, _TRUST_IN_PROGRESS * findings.progress * len(window.corners))
            self._paused.append(window)
        else:
            settled = self._close(window, findings)
        self._credit.tree_ran(findings.seconds, settled - window.paid)
        window.paid = settled

    def _close(self, window: _Window, findings: Findings) -> float:
        """Record how a search ended. Returns the number of solves that it was worth."""
        if window.explorer:
            self._idle.append(window.explorer)
        if findings.outgrown:
            return window.most_zones / 12  # half a solve for the narrowest window
        if findings.empty is None:
            self._too_hard.update(window.corners[:_ZONES_GIVEN_UP, 1])
            return 0.0
        # Off a grid, the kernel's sums and ours may differ in the last bits.
        for corner in findings.empty + self._known.noise:
            self._known.empty.add(*corner)
        return len(findings.empty)
