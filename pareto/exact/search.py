"""The one gate for all solves: it keeps the clock, checks answers and records what they prove."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats, Pair
from pareto.exact.gap_monitor import GapMonitor
from pareto.exact.known_front import KnownFront
from pareto.exact.memory_guard import MemoryGuard
from pareto.exact.options import Options
from pareto.exact.portfolio import Portfolio
from pareto.exact.solve_budget import SolveBudget
from pareto.fronts.bounds import Cut
from pareto.fronts.solutions import Point, coordinates
from pareto.problems.preparation.axes import make_axes, solver_steps_at
from pareto.problems.preparation.prepared import Prepared
from pareto.runtime.clock import FAILURE, INTERRUPTED, TIME_LIMIT, Clock, StoppedError
from pareto.runtime.progress import Progress
from pareto.runtime.threads import Job, Workers
from pareto.solvers.assistance.lagrangian import LagrangianTree
from pareto.solvers.base import NO_LIMITS, Answer, Query, Solver, Status
from pareto.solvers.checked import CheckedSolver, accepted
from pareto.solvers.choice import open_solvers

_TIGHTEST, _MOST_WIDENING = 1e-8, 1000
_MANY_STEPS = 1e8  # solvers lose whole steps in values beyond about a hundred times this
_GRACE_SECONDS = 1.5


@dataclass
class Solve:
    """A query and, once it has run, what came of it."""

    query: Query
    status: Status | None = None
    point: Point | None = None  # the optimum; None also if it did not stand up to our checks
    bound: float = -math.inf
    prices: Floats | None = None  # of an LP's two limits, in the certificate of that bound
    seconds: float = 0.0


class Settled(NamedTuple):
    """A query's final answer: its optimum, or no point and an infinite bound."""

    bound: float
    point: Point | None


def minimise(axis: int, limits: Pair = NO_LIMITS) -> Query:
    return Query((1.0, 0.0) if axis == 0 else (0.0, 1.0), limits)


class NumericalError(Exception):
    """The solvers' answers cannot all be right. The sweep may start again with more care."""


def failure(cause: str) -> StoppedError:
    return StoppedError(f"{FAILURE}: {cause}")


class Search:
    def __init__(
        self, prepared: Prepared, options: Options, clock: Clock, progress: Progress
    ) -> None:
        model = prepared.model
        self.prepared, self.model, self.options, self.clock = prepared, model, options, clock
        self.axes = make_axes(prepared)
        self.solver_steps = np.array([axis.solver_step for axis in self.axes])  # grow with values
        # Whether each bound needs two witnesses.
        self.confirms = prepared.is_delicate or any(axis.is_faint for axis in self.axes)
        self.on_ends: Callable[[], None] = lambda: None
        self.known = KnownFront(self.axes)
        self.harvest = True  # whether to keep the incumbents that a solve passes on its way
        self.solves, self.is_relaxing = 0, False
        self.workers = Workers()
        self.costs = np.array([axis.costs for axis in self.axes])
        self.budget = SolveBudget(clock)
        self.checkpoint: Callable[[], None] = lambda: None
        self.settled: dict[tuple[float, ...], Settled] = {}  # by weights and limits
        self.contradiction: NumericalError | None = None  # from a solve that ended in `close`
        self._asked: set[tuple[float, ...]] = set()
        self._memory = MemoryGuard(model, options.memory_limit)
        self._cluster, remote = ExitStack(), None
        if options.scheduler:
            from pareto.solvers.remote import connected

            cluster = connected(
                options.scheduler, model, self.costs, options.solver, options.params, clock
            )
            remote = self._cluster.enter_context(cluster)
            solvers: list[Solver] = [remote] * (options.workers or remote.lanes)
        else:
            most = self._memory.workers(options.cores)
            solvers = open_solvers(model, self.costs, options.solver, most, options.params)
        shared = LagrangianTree(model, self.costs)
        self.solvers = [CheckedSolver(solver, prepared, self.axes, shared) for solver in solvers]
        self.idle = list(range(len(solvers)))[::-1]  # the places of the solvers that are free
        self.last_weights: list[Pair] = [(1.0, 0.0)] * len(solvers)  # where each has its basis
        self.tree = Portfolio(
            model, self.known, self.workers, clock, options.tree, remote, self.note_solution
        )
        # An integer that is off by the tolerance must not move an objective by a step.
        finest = min(axis.solver_step / np.abs(axis.costs).max(initial=1.0) for axis in self.axes)
        self._tolerance = float(np.clip(0.05 * finest, _TIGHTEST, 1e-6))
        self._gap_monitor = GapMonitor(self.known, clock, progress, options.gap)
        for axis, costs in enumerate(self.costs):  # a bound before anything is solved
            least = model.least(costs)
            self.note_bound(
                minimise(axis), least - 1e-14 * abs(least) - self._margin(minimise(axis))
            )

    @property
    def has_idle_worker(self) -> bool:
        return len(self.workers.running) < len(self.solvers)

    @property
    def trusted_steps(self) -> Floats:
        return np.asarray(np.maximum(self.known.steps, self.solver_steps))

    def scale(self, values: Floats) -> Floats:
        """On each axis, the largest size of the user's objective among these points."""
        indices, units = [axis.index for axis in self.axes], [axis.unit for axis in self.axes]
        origin = (self.model.signs * self.model.origin)[indices] / units
        return np.asarray(np.maximum(np.abs(values + origin).max(axis=0), 1e-100))

    def start(
        self, query: Query, alongside: int, tree_first: bool = False, lane: int | None = None
    ) -> Solve:
        """Begin a solve that shares the cores with others, `alongside` in all.

        `lane` chooses among the idle solvers.
        """
        self.clock.check()
        solve = Solve(query)
        if answer := self._earlier_answer(query):
            self._record(solve, answer, None)
            return solve
        place = self._nearest_idle(query.weights) if lane is None else lane
        self.idle.remove(place)
        solver, self.last_weights[place] = self.solvers[place], query.weights
        # Half a step of slack keeps a solution on the limit clear of the solver's tolerance.
        slack = [axis.step / 2 if axis.on_grid else 0.0 for axis in self.axes]
        best = None if self.model.is_lp else self._best_known(query)
        start = best.dense(len(self.model.lower)) if best else None
        first, second = query.steps if self.model.is_lp else self.trusted_steps
        asked = replace(
            query,
            limits=(query.limits[0] + slack[0], query.limits[1] + slack[1]),
            start=start if query.start is None else query.start,
            hints=self._hints(query),
            seconds=min(query.seconds, self.clock.remaining()),
            threads=max(1, self.options.cores // min(alongside, len(self.solvers))),
            tolerance=self._tolerance,
            step=query.step or self._step_of(query),
            steps=(first, second),
            confirm=self.confirms or self._is_too_fine(query.limits),
        )
        attempt = self.tree.attempt(asked) if tree_first else None

        def work() -> Answer:
            return (attempt and attempt.run()) or solver.solve(asked)

        def interrupt() -> None:
            self.tree.interrupt()
            solver.interrupt()

        def finish(job: Job) -> None:
            self.idle.append(place)
            self.solves, solve.seconds = self.solves + 1, job.seconds
            self.tree.account(
                attempt,
                job.seconds,
                cut_short=bool(job.result and job.result.status is Status.OUT_OF_TIME),
            )
            if job.error:
                raise failure(f"{type(job.error).__name__}: {job.error}")
            self._record(solve, job.result, best)

        self.workers.start(Job(solve, work, interrupt, finish))
        return solve

    def _is_too_fine(self, limits: Pair) -> bool:
        """Whether a limit lies among larger values than the steps have yet been widened for."""
        return any(
            step < axis.resolution * abs(limit) < math.inf
            for axis, limit, step in zip(self.axes, limits, self.trusted_steps, strict=True)
        )

    def _nearest_idle(self, weights: Pair) -> int:
        angle = math.atan2(*weights)
        return min(self.idle, key=lambda place: abs(math.atan2(*self.last_weights[place]) - angle))

    def _earlier_answer(self, query: Query) -> Answer | None:
        """That of the run which this one resumes. A query that is repeated is solved afresh."""
        question = (*query.weights, *query.limits)
        settled = None if question in self._asked else self.settled.get(question)
        self._asked.add(question)
        if settled is None:
            return None
        if settled.point is None:
            return Answer(Status.INFEASIBLE)
        return Answer(Status.OPTIMAL, [settled.point.dense(len(self.model.lower))], settled.bound)

    def _step_of(self, query: Query) -> float:
        """That of the one objective that a query minimises, if it keeps to a grid."""
        used = [
            (axis, weight) for axis, weight in zip(self.axes, query.weights, strict=True) if weight
        ]
        return used[0][0].step * used[0][1] if len(used) == 1 and used[0][0].on_grid else 0.0

    def _best_known(self, query: Query) -> Point | None:
        (w1, w2), (u1, u2) = query.weights, query.limits + self.known.noise
        within = (p for p in self.known.points if p.first <= u1 and p.second <= u2)
        return min(within, key=lambda p: w1 * p.first + w2 * p.second, default=None)

    def _hints(self, query: Query) -> tuple[Floats, ...]:
        """The known solutions on either side of where the answer is likely to be."""
        points, (u1, u2) = self.known.points, query.limits
        if self.model.is_lp or self.options.scheduler or not points:
            return ()
        values = coordinates(points)
        excess = np.maximum(values - (u1, u2), 0) @ (1 / self.known.ranges())
        place = int(np.lexsort([values @ query.weights, excess])[0])
        near = points[max(place - 1, 0) : place + 2]
        return tuple(point.dense(len(self.model.lower)) for point in near)

    def _record(self, solve: Solve, answer: Answer, known: Point | None) -> None:
        query, status = solve.query, answer.status
        solve.status = Status.OPTIMAL if status is Status.UNSURE else status  # but with no point
        if status is Status.OPTIMAL:
            self._follow_values(query, answer.solutions[0])
        for place, raw in enumerate(answer.solutions if self.harvest else answer.solutions[:1]):
            point = self.note_solution(raw, in_passing=place > 0)
            if (
                point
                and not place
                and status is Status.OPTIMAL
                and self._meets(point, query, answer)
            ):
                solve.point = point
        if status is Status.FAILED:
            raise failure(answer.detail)
        bound = solve.bound = math.inf if status is Status.INFEASIBLE else answer.bound
        values = (known.first, known.second) if known else NO_LIMITS
        is_within = known and (np.array(values) <= query.limits).all()
        if is_within and bound > np.dot(query.weights, values) + self._margin(query):
            raise NumericalError("it ruled out a solution that it also found")
        self.note_bound(query, bound)
        if status is Status.OPTIMAL and answer.duals is not None:
            solve.prices = np.maximum(-answer.duals[-2:], 0.0)
        if (solve.point and not query.gap) or status is Status.INFEASIBLE:
            self.settled[*query.weights, *query.limits] = Settled(bound, solve.point)
        if status is Status.INTERRUPTED:
            raise StoppedError(INTERRUPTED)
        if status is Status.OUT_OF_TIME and query.seconds == math.inf:
            raise StoppedError(TIME_LIMIT)

    def _follow_values(self, query: Query, x: Floats) -> None:
        """Large values blur what a solver sees. An objective that the query ignores may be any."""
        counts = (np.array(query.weights) > 0) | np.isfinite(query.limits)
        self.solver_steps = np.maximum(self.solver_steps, counts * solver_steps_at(self.axes, x))
        for axis in self.axes:
            if axis.on_grid and np.abs(axis.costs) @ np.abs(x) > _MANY_STEPS * axis.solver_step:
                self.confirms = True

    def note_solution(self, raw: Floats, in_passing: bool = False) -> Point | None:
        """None if it breaks a row once it is rounded. One that nobody needs gets no leeway."""
        if (x := accepted(self.prepared, raw, in_passing)) is None:
            return None
        point = self.known.point(x)
        self.known.add(point)
        if self.known.refutes(point):
            raise NumericalError("it ruled out a solution that it also found")
        return point

    def note_bound(self, query: Query, bound: float) -> None:
        """What a bound on one objective proves is a quadrant, and on a weighted sum a cut."""
        if not (bound > -math.inf and any(query.weights)):
            return
        level, corner = bound - self._margin(query), list(query.limits)
        if all(query.weights) and level < math.inf:
            self.known.cuts.append(Cut(*query.limits, *query.weights, level))
            return
        axis = int(not query.weights[0])
        corner[axis] = min(corner[axis], level / query.weights[axis])
        self.known.empty.add(*corner)

    def _margin(self, query: Query) -> float:
        """How far a solver's weighted sum may be from the truth."""
        return float(np.dot(query.weights, self.trusted_steps)) / 2

    def _meets(self, point: Point, query: Query, answer: Answer) -> bool:
        """Whether the rounded optimum keeps to the limits and is as good as the solver claims."""
        values = np.array([point.first, point.second])
        within = (values <= np.array(query.limits) + self.trusted_steps / 2).all()
        is_close = values @ query.weights <= answer.bound + self._margin(query) + query.gap
        return bool(within and (is_close or self.model.is_lp))  # an LP's method reads the bound

    def wait(self) -> None:
        """Return once a job has finished, or a moment has passed."""
        job = self.workers.next_done(min(0.05, self.clock.remaining()))
        if job:
            job.finish(job)
        if not self.is_relaxing:  # loading holds the GIL, and the relaxation needs it often
            self.tree.consider_loading()
        self._gap_monitor.read()
        self._memory.check()
        self.checkpoint()
        if not job:
            self.clock.check()

    def solve_all(
        self,
        queries: Sequence[Query],
        tree_first: bool = True,
        meanwhile: Callable[[Solve, float], None] | None = None,
    ) -> list[Solve]:
        """Run the queries side by side. An optimum that they report has been checked.

        While a worker is idle, `meanwhile` gets the first solve to finish, and the seconds so far.
        """
        started = self.clock.elapsed()
        solves: list[Solve] = []
        for query in queries:
            while not self.has_idle_worker:
                self.wait()
            solves.append(self.start(query, len(queries), tree_first))
        while not all(solve.status for solve in solves):
            if meanwhile and self.idle and (done := [solve for solve in solves if solve.status]):
                meanwhile(done[0], self.clock.elapsed() - started)
            self.wait()
        doubtful = [i for i, s in enumerate(solves) if s.status is Status.OPTIMAL and not s.point]
        if doubtful:
            self.mistrust()
            again = self.solve_all([queries[place] for place in doubtful], tree_first)
            for place, solve in zip(doubtful, again, strict=True):
                solves[place] = solve
        return solves

    def wait_until(self, done: Callable[[], bool]) -> None:
        while not done():
            self.wait()

    def optima(self, queries: Sequence[Query]) -> list[Point]:
        """The answers to queries that are known to have one."""
        points = [solve.point for solve in self.solve_all(queries) if solve.point]
        if len(points) < len(queries):
            raise NumericalError("it found no optimum where one must exist")
        return points

    def settle(self, points: Sequence[Point], axis: int) -> list[Point]:
        """Improve each point on one axis as far as it goes without losing on the other."""
        limits = [(math.inf, p.second) if axis == 0 else (p.first, math.inf) for p in points]
        settled = self.optima([minimise(axis, each) for each in limits])
        self.trust_solver_steps()
        # Noise may leave the new point a hair past the limit; the proof is about the point itself.
        for point in settled:
            corner = [point.first, point.second]
            corner[axis] -= self.known.steps[axis]
            self.known.empty.add(*corner)
        return settled

    def trust_solver_steps(self) -> None:
        """From here on, tell values apart only as finely as the solver can."""
        self.widen(self.solver_steps)

    def widen(self, steps: Sequence[float] | np.ndarray) -> None:
        self.known.steps = np.maximum(self.known.steps, steps)

    def mistrust(self) -> None:
        """No witness gave an answer that holds. Ask for less, while that is still of use."""
        if (self.known.steps >= _MOST_WIDENING * self.solver_steps).all() or self.model.is_lp:
            raise NumericalError("its answers do not hold in the model's own numbers")
        self.widen(4 * self.trusted_steps)

    def close(self) -> None:
        """Stop what still runs, and keep what it has found."""
        deadline = time.monotonic() + _GRACE_SECONDS
        while self.workers.running and time.monotonic() < deadline:
            for running in self.workers.running:
                running.interrupt()
            if job := self.workers.next_done(0.02):
                try:
                    with suppress(StoppedError):
                        job.finish(job)
                except NumericalError as cause:
                    self.contradiction = cause
        while self.idle:
            self.solvers[self.idle.pop()].close()
        self._cluster.close()
        if self.contradiction:
            self.forget_proofs()

    def forget_proofs(self) -> None:
        self.known.forget_proofs()
        self.settled.clear()
