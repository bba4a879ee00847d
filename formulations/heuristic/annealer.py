"""One good plan for one tariff, by annealing, after a phase that removes routes where that pays."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from formulations.exact.bounds.rows import fewest_routes
from formulations.heuristic.fleet import Fleet
from formulations.heuristic.kernels import annealing
from formulations.heuristic.kernels.annealing import MISSING, Record
from formulations.heuristic.kernels.garage import Tariff
from formulations.heuristic.kernels.journal import MOST_ROUTES, Journal
from formulations.heuristic.kernels.rebuilding import Pricing
from formulations.heuristic.kernels.sequence_costs import Memory
from formulations.heuristic.kernels.sketch import OUT, Sketch, Terms
from formulations.heuristic.router import Routes
from formulations.heuristic.terms import TermsMaker, cost_scale
from pareto.arrays import Ints
from pareto.runtime.references import by_reference

_HOTTEST, _COLDEST = 2.5, 0.03  # times `cost_scale`
_STEPS = 200  # of the temperature, at least
_SECONDS_A_STEP = 0.1
_ROUNDS_TO_POLISH = 20


@dataclass(frozen=True)
class Task:
    tariff: Tariff
    rounds: float
    seconds: float = math.inf
    start: Routes | None = None
    heat: float = 1.0  # below 1, much of the start survives; at 0, any plan that serves all will do
    removing: float = 0.0  # the share of the work that goes to removing routes


class Annealer:
    """It has working space of its own, so each thread needs one."""

    def __init__(self, fleet: Fleet, halt: Ints, seed: int) -> None:
        self._fleet, self._halt = fleet, halt
        self._garage, self._memory = fleet.garage(), by_reference(Memory.empty())
        self._terms = TermsMaker(fleet).terms
        loads = fleet.roads[0].duties.loads
        self._sketch = by_reference(Sketch.with_room(fleet.customers, fleet.kinds, loads.shape[1]))
        self._prepared: dict[int, tuple[Terms, Pricing, float]] = {}
        self.pace = 0.0  # rounds a second
        self._journal = by_reference(Journal.with_room(len(self._sketch.size), seed))
        focus, best = np.zeros(len(loads), np.int64), np.zeros((3, len(loads)), np.int64)
        self._record = by_reference(Record(np.zeros(4), np.zeros(len(loads)), focus, best))

    def plans(self, task: Task) -> Iterator[Routes]:
        """Plans met on the way, and last the best. That one may leave customers out."""
        scale = self._choose(task.tariff)
        self._task, self._began, self._done = task, time.monotonic(), 0.0
        self._record.absences[:] = 0
        self._lay_out(task.start or Routes.of([]))
        self._serve_all(1.0)
        if task.removing and not self._record.scores[MISSING]:
            yield from self._remove_routes()
        begun = self._share()
        hottest = max(_HOTTEST * task.heat, _COLDEST)
        while task.heat and (share := self._share()) < 1:
            cooled = (share - begun) / (1 - begun)
            self._step(scale * hottest * (_COLDEST / hottest) ** cooled)
            if cooled > 0.3:
                sketch, stops = self._sketch, len(self._record.absences)
                slots = sketch.slot_of[:stops]
                yield self._routes(slots, sketch.place_of[:stops], sketch.kind[slots])
        yield self._routes(*self._record.best)

    def polish(self, tariff: Tariff, routes: Routes, changed: Ints) -> Routes:
        """A short, cold search around the customers that have new neighbours or no route."""
        scale, focus = self._choose(tariff), self._record.focus
        self._lay_out(routes)
        focus[0], focus[1 : 1 + len(changed)] = len(changed), changed
        work = _ROUNDS_TO_POLISH * (len(changed) ** 0.5 + 2)
        for _ in range(2):  # the first ends once all are served
            work -= annealing.anneal(*self._given, work, scale * _COLDEST, self._halt)
        focus[0] = 0
        return self._routes(*self._record.best)

    def _choose(self, tariff: Tariff) -> float:
        """Work under this tariff from now on. Returns its `cost_scale`."""
        if tariff.salt not in self._prepared:
            if len(self._prepared) >= self._fleet.room_for_tariffs:
                self._prepared.clear()
            terms, pricing = self._terms(tariff), Pricing(self._garage, tariff, self._memory)
            self._prepared[tariff.salt] = (terms, by_reference(pricing), cost_scale(terms))
        terms, pricing, scale = self._prepared[tariff.salt]
        self._given = (terms, self._sketch, self._journal, pricing, self._record)
        return scale

    def _share(self) -> float:
        """Of the task that is done."""
        if self._halt[0] or self._task.seconds <= 0:
            return 1.0
        elapsed = time.monotonic() - self._began
        return max(self._done / self._task.rounds, elapsed / self._task.seconds)

    def _step(self, temperature: float) -> None:
        task = self._task
        work = task.rounds / _STEPS
        if task.seconds < math.inf:
            self.pace = (self._done + 1) / (time.monotonic() - self._began + 1e-4)
            work = min(work, self.pace * min(_SECONDS_A_STEP, task.seconds / _STEPS))
        work = max(work, 30.0)
        self._done += annealing.anneal(*self._given, work, temperature, self._halt)

    def _lay_out(self, routes: Routes, most_routes: int | None = None) -> None:
        self._journal.tally[MOST_ROUTES] = most_routes or self._fleet.customers
        annealing.lay_out(*self._given, *routes)

    def _serve_all(self, until: float) -> bool:
        while self._record.scores[MISSING]:
            self._step(0.0)
            if self._share() >= until:
                break
        return not self._record.scores[MISSING]

    def _remove_routes(self) -> Iterator[Routes]:
        """Take away the route whose customers are easiest to place, while the rest suffice."""
        fleet, absences = self._fleet, self._record.absences
        plan, fewest = self._routes(*self._record.best), _fewest_routes(fleet)
        while (driven := plan.kinds < fleet.kinds).sum() > fewest:
            burdens = np.add.reduceat(absences[plan.tour] + 1, np.append(0, plan.ends[:-1]))
            kinds = plan.kinds.copy()
            kinds[np.where(driven, burdens, np.inf).argmin()] = fleet.kinds
            self._lay_out(plan._replace(kinds=kinds), int(driven.sum()) - 1)
            if not self._serve_all(self._task.removing):
                break
            plan = self._routes(*self._record.best)
            yield plan
        self._lay_out(plan)

    def _routes(self, slots: Ints, places: Ints, kinds: Ints) -> Routes:
        """Each customer that is left out is a route of its own."""
        stops = np.arange(1, len(slots))
        is_out = slots[1:] == OUT
        groups = np.where(is_out, -stops, slots[1:])
        order = np.lexsort((places[1:], groups))
        ends = np.append(np.flatnonzero(np.diff(groups[order])) + 1, len(order))
        return Routes(
            stops[order], ends, np.where(is_out, self._fleet.kinds, kinds[1:])[order[ends - 1]]
        )


def _fewest_routes(fleet: Fleet) -> int:
    """By the loads, and by the vehicles that must be used."""
    must_drive = sum(r.vehicle.count or 0 for r in fleet.roads if r.vehicle.use_all)
    return max(fewest_routes(fleet.roads, np.isfinite(fleet.skips[:, 0])), must_drive, 1)
