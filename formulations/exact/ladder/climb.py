"""Sharing the cores among proofs, the one that matters most to `within` first."""

import math
import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from formulations.exact.bounds.floor import floor_of
from formulations.exact.bounds.rows import plan_rows
from formulations.exact.budget import Budget
from formulations.exact.ladder.goals import Goals
from formulations.exact.ladder.proofs import Proof
from formulations.exact.ladder.task import Day, Node, Plans, Scout, Task
from formulations.exact.plans.zones import Plane, Wanted
from formulations.exact.pricing.arcs import weighed
from formulations.exact.pricing.relaxation import eased_rules, relax
from formulations.exact.pricing.workspace import Workspace
from formulations.model.plan import Route
from pareto.arrays import Floats
from pareto.runtime.clock import Clock, StoppedError
from pareto.runtime.progress import silent
from pareto.runtime.threads import Job, Workers, without_blas_threads

_TICK_SECONDS = 0.05
_RECOMBINE_AFTER, _RECOMBINING_SHARE = 3.0, 0.15  # seconds of a proof; of those
_PROVING_TO_EVOLVING = 8
_MARGIN = 1e-12  # for rounding, where a plan costs about 1
_UNBOUNDED = 0.1  # the shortfall from which an end counts as having no bound yet


class Climb:
    def __init__(
        self,
        day: Day,
        scout: Scout,
        wanted: Wanted,
        time_left: Callable[[], float],
    ) -> None:
        self._day, self._scout, self._wanted, self._time_left = day, scout, wanted, time_left
        self._fleet = [relax(roads) for roads in day.fleet]
        self._proofs: list[Proof] = []
        self._workers, self._is_scouting = Workers(), False
        self._goals_for: list[list[float]] | None = None
        self.steps = 0
        self._granted = _TICK_SECONDS  # to the scout so far, which may have needed less
        for weights in np.diag(1 / day.zones.scale):
            task = Task(day, Plane(weights), math.inf)
            rows = plan_rows(day.fleet, np.isfinite(task.skipping), math.inf)
            arcs = [weighed(each, weights) for each in self._fleet]
            task.plane.level = floor_of(arcs, rows, task.skipping) - _MARGIN
            day.zones.planes.append(task.plane)

    def run(self, budget: Budget, cores: int, tick: Callable[[float], None]) -> bool:
        """Until every goal is covered, or no proof can rise. Returns whether they all are.

        `tick` gets the largest shortfall, and ends the run by raising StoppedError.
        """
        # The workers have a clock of their own, so that none takes a halted search for a whole one.
        clock, halt = Clock(), np.zeros(1, np.int64)
        budget = budget.part(1.0, clock)
        budget.halt = halt
        spaces = [Workspace(budget.part(1 / cores)) for _ in range(cores)]
        try:
            with without_blas_threads():
                return self._share_out(spaces, tick)
        finally:
            clock.interrupted = True
            halt[0] = 1
            with suppress(KeyboardInterrupt):
                while self._workers.running:
                    self._workers.next_done(_TICK_SECONDS)
            for proof in self._proofs:
                proof.update()

    @property
    def eased(self) -> list[str]:
        """The rules that the bounds do not rest on. Some may be named more than once."""
        if roots := [proof.root for proof in self._proofs if proof.root.rounds]:
            return [rule for root in roots for rule in root.eased]
        return [rule for roads in self._day.fleet for rule in eased_rules(roads, False)]

    def _share_out(self, spaces: list[Workspace], tick: Callable[[float], None]) -> bool:
        while True:
            with self._day.lock:
                self._evolve(spaces, is_idle=False)
                goals = self._review()
                while spaces and self._start(goals, spaces):
                    goals = self._review()
                if not goals.is_open.any():
                    return True
                tick(float(goals.shortfalls[goals.is_open].max()))
                if not self._workers.running:
                    return False
                self._evolve(spaces, is_idle=True)
            if job := self._workers.next_done(_TICK_SECONDS):
                if job.error:
                    raise job.error
                job.finish(job)

    def _review(self) -> Goals:
        """Raise the planes, and lower the ceilings to the goals that are left."""
        zones = self._day.zones
        for proof in self._proofs:
            proof.update()
        if self._goals_for != (points := [zones.found.first, zones.found.second]):
            self._goals_for = [list(each) for each in points]
            self._goals = Goals(zones, self._wanted)
        self._goals.update()
        for proof in self._proofs:
            if len(heights := self._heights(proof)[self._served(proof)]):
                proof.task.ceiling = min(proof.task.ceiling, heights.max() + _MARGIN)
            elif not (self._heights(proof)[self._goals.is_open] <= proof.task.ceiling).any():
                proof.task.ceiling = min(proof.task.ceiling, proof.task.plane.level)
        return self._goals

    def _heights(self, proof: Proof) -> Floats:
        return proof.task.plane.heights(self._goals.places, self._day.zones.whole)

    def _served(self, proof: Proof) -> np.ndarray:
        """The goals that a proof is after."""
        goals = self._goals
        suited = goals.is_open if proof.is_closing else goals.suited(proof.task.plane)
        return np.asarray(suited & (self._heights(proof) <= proof.task.ceiling))

    def _start(self, goals: Goals, spaces: list[Workspace]) -> bool:
        """Give a core some work. Returns False if there is none."""
        served = {proof: self._served(proof) for proof in self._proofs}
        waiting = goals.is_open.copy()
        urgency = goals.shortfalls.copy()
        urgency[[0, -1]] += urgency[[0, -1]] > _UNBOUNDED  # there is no `within` without the ends
        while waiting.any():
            goal = int(np.where(waiting, urgency, -np.inf).argmax())
            own = [proof for proof, flags in served.items() if flags[goal]]
            if live := [proof for proof in own if not proof.is_stuck]:
                proof = max(
                    live, key=lambda each: each.task.plane.level - self._heights(each)[goal]
                )
            elif planes := goals.planes_for(goal)[len(own) :]:
                proof = self._new_proof(planes[0], goals)
                served[proof] = self._served(proof)
                if not proof.nodes:
                    return True
            else:
                proof = own[0]
            if self._recombine(proof, spaces) or self._advance(proof, spaces):
                return True
            waiting &= ~served[proof]
            waiting[goal] = False
        return False

    def _new_proof(self, plane: Plane, goals: Goals) -> Proof:
        zones = self._day.zones
        ceiling = plane.heights(goals.places[goals.suited(plane)], zones.whole).max() + _MARGIN
        model = max(
            (each for each in self._proofs if each.root.rounds),
            key=lambda each: np.minimum(each.task.plane.weights, plane.weights) @ zones.sizes,
            default=None,
        )
        seeds = self._day.customers_of(self._best(plane))
        self._proofs.append(Proof(Task(self._day, plane, ceiling), self._fleet, seeds, model))
        zones.planes.append(plane)
        return self._proofs[-1]

    def _best(self, plane: Plane) -> tuple[Route, ...]:
        zones = self._day.zones
        heights = plane.heights(zones.points, zones.whole)
        return self._day.plan(int(heights.argmin())) if len(heights) else ()

    def _advance(self, proof: Proof, spaces: list[Workspace]) -> bool:
        if not (node := proof.next_node()):
            return False
        space, node.is_busy = spaces.pop(), True

        def finish(job: Job) -> None:
            assert isinstance(job.subject, Node)
            spaces.append(space)
            proof.seconds, job.subject.is_busy = proof.seconds + job.seconds, False
            proof.replace(job.subject, job.result)
            self.steps += 1

        self._workers.start(Job(node, lambda: node.advance(space), lambda: None, finish))
        return True

    def _recombine(self, proof: Proof, spaces: list[Workspace]) -> bool:
        """Look for plans among a proof's routes, each time that its work has trebled."""
        is_due = proof.seconds > max(_RECOMBINE_AFTER, 3 * proof.recombined_at) or (
            proof.is_stuck and not proof.recombined_at
        )
        if self._is_scouting or proof.is_closing or not (is_due and proof.root.rounds):
            return False
        plane, halt = proof.task.plane, spaces[-1].budget.halt
        given = (plane.weights, self._best(plane), proof.root.columns.stops)
        seconds = _RECOMBINING_SHARE * max(proof.seconds, _RECOMBINE_AFTER)
        proof.recombined_at = proof.seconds + _MARGIN
        self._send_scout(lambda: self._scout.recombine(*given, seconds, halt), spaces)
        return True

    def _evolve(self, spaces: list[Workspace], is_idle: bool) -> None:
        """As long again as so far, once the proofs have had their share of the time."""
        spent, has_plan = max(self._scout.seconds, self._granted), bool(self._day.zones.found.items)
        proving = sum(proof.seconds for proof in self._proofs)
        proving += sum(time.monotonic() - job.started for job in self._workers.running)
        share = 1 if is_idle or not has_plan else _PROVING_TO_EVOLVING
        is_due = proving > max(share * spent, _RECOMBINE_AFTER * has_plan)
        seconds = min(spent, self._time_left() / 2)
        is_worthwhile = seconds > spent / 4 or not has_plan
        if spaces and is_due and is_worthwhile and not self._is_scouting:
            clock = spaces[-1].budget.clock
            self._granted = spent + seconds
            known = self._day.some_plans()
            self._send_scout(lambda: self._scout.evolve(known, seconds, 1, clock, silent), spaces)

    def _send_scout(self, search: Callable[[], Plans], spaces: list[Workspace]) -> None:
        space, self._is_scouting = spaces.pop(), True

        def work() -> None:
            with suppress(StoppedError):
                self._day.keep(search())

        def finish(_: Job) -> None:
            spaces.append(space)
            self._is_scouting = False

        self._workers.start(Job(None, work, lambda: None, finish))
