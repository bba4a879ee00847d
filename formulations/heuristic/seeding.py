"""Annealing beside the evolution: it gives the first plans, and keeps any spare cores at work."""

import itertools
import math
import threading
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from formulations.heuristic.annealer import Annealer, Task
from formulations.heuristic.fleet import Fleet
from formulations.heuristic.kernels.garage import Tariff
from formulations.heuristic.router import Routes, Trip
from formulations.model.objectives import COUNT_TRANSPORT
from pareto.arrays import Ints
from pareto.evolution.encoding import Run
from pareto.problems.objective import Objective

_WARM = 0.1  # the heat of a task that starts from the best plan known
_LATER_SHARE = 0.15  # of the time, for each task after the first
_LATER_LEANS = (0.0, 1.0, None, 0.0, None, 1.0, None)
_REMOVING, _REMOVING_TO_COUNT = 0.15, 0.75


class Annealed(NamedTuple):
    lean: float
    routes: Routes
    is_best: bool  # of its task


class Seeding:
    def __init__(
        self,
        fleet: Fleet,
        objectives: tuple[Objective, Objective],
        chains: list[Trip],
        run: Run,
        tariff: Callable[[float], Tariff],
        best: Callable[[Tariff], Routes | None],
    ) -> None:
        """`tariff` gives the weights of a lean, and `best` the best plan known under them."""
        self._fleet, self._run, self._tariff, self._best = fleet, run, tariff, best
        self._chains = Routes.of(chains)
        names = [each.name for each in objectives]
        self._counting_lean = float(names.index("vehicles")) if "vehicles" in names else None
        is_priced = [name in COUNT_TRANSPORT for name in names]
        has_fixed_costs = all(roads.vehicle.fixed_cost for roads in fleet.roads)
        self._saves_by_removing = np.array(is_priced) & has_fixed_costs
        self._has_clock = run.options.generations is None
        size = fleet.customers
        self._rounds = min(2 * size**3, 40 * size**2 if self._has_clock else 150 * size)
        self._rounds *= 8 if self._has_clock and fleet.has_loose_bounds else 1
        self._halt = np.zeros(1, np.int64)  # for the other threads
        spare = run.spare_cores if self._has_clock and size > 10 else 0
        self._sides = [_Side(self._annealer(self._halt)) for _ in range(spare)]
        self._leans = itertools.cycle(_LATER_LEANS)
        self._tasks = 0

    def _annealer(self, halt: Ints) -> Annealer:
        return Annealer(self._fleet, halt, int(self._run.random.integers(2**62)))

    def first_plans(self) -> Iterator[Annealed]:
        """Those of this thread. The harder end goes to a spare core, if there is one."""
        main = self._counting_lean or 0.0
        shares = [(main, 0.35), (1 - main, 0.2), (0.5, 0.05)]
        if self._sides:
            shares = [(1 - main, 0.3), (0.5, 0.05)]
            if self._counting_lean is not None:
                shares = [(1 - main, 0.1), (main, 0.55), (0.5, 0.03)]
            share = 0.65 if self._counting_lean is None else 0.85
            self._sides[0].start(main, self._task(main, share, is_warm=False))
        annealer = self._annealer(self._run.halt)
        for lean, share in shares:
            task = self._task(lean, share, is_warm=0 < lean < 1)
            # Each plan offered makes the recombination longer, which only a clock would cut short.
            plans = _marked(lean, annealer.plans(task))
            yield from (each for each in plans if each.is_best or self._has_clock)

    def collect(self, seconds_to_spare: float) -> Iterator[Annealed]:
        """What the other threads have found since. Those that are idle get a new task."""
        clock = self._run.clock
        for side in self._sides:
            is_idle = side.is_idle()
            while side.found:
                yield side.found.popleft()
            left = clock.remaining() - seconds_to_spare
            if is_idle and left > 0.02 * clock.limit and not self._halt[0]:
                lean = next(self._leans)
                lean = self._run.lean() if lean is None else lean
                share = min(_LATER_SHARE, left / clock.limit)
                # A fresh start brings new routes, but only where there is time to finish it.
                is_hasty = side.pace * share * clock.limit < self._rounds
                side.start(lean, self._task(lean, share, is_hasty or self._tasks % 3 == 0))

    def finish(self, seconds_to_spare: float) -> Iterator[Annealed]:
        """Wait for the other threads where the time was given to use, and take their last plans."""
        run = self._run
        while run.is_timed and not run.halt[0] and run.clock.remaining() > seconds_to_spare:
            if all(side.is_idle(0.01) for side in self._sides):
                break
        self._halt[0] = 1
        for side in self._sides:
            side.is_idle(None)
        yield from self.collect(math.inf)

    def _task(self, lean: float, share: float, is_warm: bool) -> Task:
        tariff, rounds, removing = self._tariff(lean), float(self._rounds), 0.0
        start = self._best(tariff) if is_warm else None
        if lean == self._counting_lean:
            removing = _REMOVING_TO_COUNT
            rounds *= 10 if self._has_clock and self._fleet.customers > 30 else 1
        elif not start and self._saves_by_removing[round(lean)]:
            # In a mixed fleet it favours the largest vehicles, so only some tasks do it.
            removing = _REMOVING * (self._fleet.kinds == 1 or self._tasks % 2)
        self._tasks += 1
        seconds = share * self._run.clock.limit if self._has_clock else math.inf
        heat = _WARM if start else 1.0
        return Task(tariff, rounds, seconds, start or self._chains, heat, removing)


def _marked(lean: float, plans: Iterator[Routes]) -> Iterator[Annealed]:
    last = next(plans)
    for plan in plans:
        yield Annealed(lean, last, False)
        last = plan
    yield Annealed(lean, last, True)


class _Side:
    """A thread that anneals. The kernels release the GIL."""

    def __init__(self, annealer: Annealer) -> None:
        self._annealer = annealer
        self._thread: threading.Thread | None = None
        self._error: Exception | None = None
        self.found: deque[Annealed] = deque()

    @property
    def pace(self) -> float:
        return self._annealer.pace

    def start(self, lean: float, task: Task) -> None:
        def work() -> None:
            try:
                for each in _marked(lean, self._annealer.plans(task)):
                    self.found.append(each)
            except Exception as error:
                self._error = error

        self._thread = threading.Thread(target=work, name="pareto-anneal", daemon=True)
        self._thread.start()

    def is_idle(self, patience: float | None = 0.0) -> bool:
        if self._thread:
            self._thread.join(patience)
        if error := self._error:
            self._error = None
            raise error
        return not (self._thread and self._thread.is_alive())
