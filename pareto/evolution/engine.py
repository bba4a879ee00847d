"""One seed's evolution: generations until the budget is spent, then the recombination."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pareto.arrays import Floats
from pareto.evolution.algorithms import column, make_algorithm
from pareto.evolution.archive import Archive
from pareto.evolution.encoding import Evolvable, Member, Run
from pareto.evolution.options import EvolveOptions
from pareto.runtime.clock import INTERRUPTED, TIME_LIMIT, Clock, StoppedError
from pareto.runtime.progress import Progress
from pareto.runtime.threads import Job, Workers

_STALE_GENERATIONS = 50
# pymoo ranks a twin of another member behind all that are distinct, and the infeasible last.
_TWIN, _INFEASIBLE = 1e3, 1e6


@dataclass
class Harvest:
    """What one seed found. Values are minimised."""

    seed: int
    values: Floats
    solutions: list[Any]
    log: Floats  # each point that entered the archive: its values, and the seconds
    generation_seconds: list[float]  # when each generation ended
    evaluations: int
    seconds: float
    stopped: str


@dataclass
class _Breeding:
    evolvable: Evolvable
    run: Run
    generation_seconds: list[float] = field(default_factory=list)
    evaluations: int = 0
    population: list[Member[Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.encoding = self.evolvable.encoding(self.run)
        self._twins: set[Member[Any]] = set()
        self._origin, self._scale = np.zeros(2), np.ones(2)

    def go(self) -> None:
        try:
            self._search()
        finally:
            self.encoding.finish()
        self.run.archive.thin(self.evolvable.most_points)

    def _search(self) -> None:
        run, uses = self.run, self.run.options.uses
        with suppress(StoppedError):
            self._breed()
        if not uses("archive"):
            run.archive.clear()
            for member in self.population:
                if not member.violation:
                    self.encoding.offer(member)
        if uses("recombination"):
            with suppress(StoppedError):
                self.encoding.recombine()

    def _breed(self) -> None:
        run, options = self.run, self.run.options
        for genome in self.encoding.founders(options.population):
            self.population.append(self._develop(genome))
        algorithm = make_algorithm(run, self.encoding, self.population)
        self._rescale()
        algorithm.tell(infills=self._rated(algorithm.ask(), self.population, set()))
        changes = stale = 0
        while True:
            if options.uses("archive") and options.uses("local-search"):
                self.encoding.explore()
            self.generation_seconds.append(run.clock.elapsed())
            stale, changes = (stale + 1) * (changes == len(run.archive.log)), len(run.archive.log)
            is_last = len(self.generation_seconds) == options.generations
            if is_last or (options.ends_when_stale and stale >= _STALE_GENERATIONS):
                return
            self._generation(algorithm)

    def _generation(self, algorithm: Any) -> None:
        self._rescale()
        self._twins &= set(self.population)
        algorithm.pop.set("F", self._fitness(self.population))
        algorithm.ideal = algorithm.pop.get("F").min(axis=0)
        number, seen = algorithm.n_gen, {member.values for member in self.population}
        while algorithm.n_gen == number:  # MOEA/D asks for one child at a time
            asked = algorithm.ask()
            genomes = np.ravel(asked.get("X"))
            members = [self._develop(genome) for genome in genomes]
            algorithm.tell(infills=self._rated(asked, members, seen))
        self.population = algorithm.pop.get("X")[:, 0].tolist()

    def _develop(self, genome: Any) -> Member[Any]:
        run, clock = self.run, self.run.clock
        clock.check()
        kept_back = self.encoding.closing_seconds()
        if run.is_timed and run.options.uses("recombination") and len(run.archive):
            kept_back += self.evolvable.recombination_share * clock.limit
        if clock.remaining() < kept_back:
            raise StoppedError
        if len(run.archive) > 1.5 * self.evolvable.most_points:
            run.archive.thin(self.evolvable.most_points)
        member = self.encoding.develop(genome)
        self.evaluations += 1
        if not member.violation:
            self.encoding.offer(member)
        return member

    def _rated(self, asked: Any, members: list[Member[Any]], seen: set[tuple[float, float]]) -> Any:
        for member in members if self.run.options.algorithm != "moead" else ():
            if member.values in seen:
                self._twins.add(member)
            seen.add(member.values)
        variables, fitness = column(members), self._fitness(members)
        is_one = not isinstance(asked, np.ndarray)
        asked.set("X", variables[0] if is_one else variables)
        return asked.set("F", fitness[0] if is_one else fitness)

    def _rescale(self) -> None:
        values, archive = np.array([member.values for member in self.population]), self.run.archive
        self._origin = (archive.values if len(archive) else values).min(axis=0)
        self._scale = archive.ranges(np.abs(values).max(axis=0) + 1e-9)

    def _fitness(self, members: list[Member[Any]]) -> Floats:
        scaled = (np.array([member.values for member in members]) - self._origin) / self._scale
        fitness = np.minimum(scaled, _TWIN / 2)
        for place, member in enumerate(members):
            if member.violation:
                fitness[place] = _INFEASIBLE + member.violation
            elif member in self._twins:
                fitness[place] += _TWIN
        return np.asarray(fitness)


def evolve_seed(
    evolvable: Evolvable,
    options: EvolveOptions,
    seed: int,
    outer: Clock,
    seconds: float,
    say: Progress,
) -> Harvest:
    """The work is done in another thread, so that this one notices the time limit and Ctrl-C."""
    clock, workers = Clock(seconds), Workers()
    run = Run(options, clock, np.random.default_rng(seed), Archive(clock))
    breeding = _Breeding(evolvable, run)
    workers.start(Job(None, breeding.go, lambda: None, lambda job: None))
    try:
        while not (job := workers.next_done(0.05)):
            clock.interrupted = outer.interrupted
            run.halt[0] = clock.interrupted or not clock.remaining()
            done = len(breeding.generation_seconds)
            share = max(done / (options.generations or np.inf), clock.elapsed() / (seconds or 1))
            say(share, f"generation {done}, {len(run.archive)} points")
    finally:
        clock.interrupted = run.halt[0] = True
    if job.error:
        raise job.error
    unfinished = len(breeding.generation_seconds) < (options.generations or 0)
    return Harvest(
        seed,
        run.archive.values,
        [breeding.encoding.portable(each) for each in run.archive.best.items],
        np.array(run.archive.log).reshape(-1, 3),
        breeding.generation_seconds,
        breeding.evaluations,
        clock.elapsed(),
        INTERRUPTED if outer.interrupted else TIME_LIMIT * unfinished,
    )
