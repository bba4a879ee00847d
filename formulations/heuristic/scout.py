"""Good plans for the exact search: from evolution, and from the routes that its bounds favour."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from formulations.evaluation.driving import drive
from formulations.evaluation.plans import judge
from formulations.exact.ladder.task import Plans
from formulations.heuristic.evolvable import EvolvableRouting
from formulations.heuristic.recombination import Pool
from formulations.heuristic.router import Router, Routes, Trip
from formulations.heuristic.variants import Decoder, Variants
from formulations.model.instance import Instance
from formulations.model.plan import Route
from formulations.network.arrays import Roads
from pareto.arrays import Floats, Ints
from pareto.evolution.archive import Archive
from pareto.evolution.encoding import Run
from pareto.evolution.engine import evolve_seed
from pareto.evolution.options import DEFAULT_SECONDS, EvolveOptions
from pareto.problems.objective import Objective
from pareto.runtime.clock import Clock
from pareto.runtime.progress import Progress


class EvolvingScout:
    def __init__(
        self, instance: Instance, objectives: tuple[Objective, Objective], fleet: list[Roads]
    ) -> None:
        self._instance, self._objectives = instance, objectives
        self._evolvable = EvolvableRouting(instance, objectives, fleet)
        self.seconds, self._seed = 0.0, 0

    def advice(self) -> str:
        return self._evolvable.advice()

    def evolve(
        self,
        known: Sequence[Sequence[Route]],
        seconds: float | None,
        cores: int,
        clock: Clock,
        progress: Progress,
    ) -> Plans:
        self._seed += 1
        plans = (self._with_skips(self._trips(plan)) for plan in known)
        self._evolvable.known = [Routes.of(trips) for trips in plans if trips]
        options = EvolveOptions(time_limit=seconds, workers=cores)
        most = min(DEFAULT_SECONDS, 0.9 * clock.remaining()) if seconds is None else seconds
        harvest = evolve_seed(self._evolvable, options, self._seed, clock, most, progress)
        self.seconds += harvest.seconds
        return self._valued(harvest.values, harvest.solutions)

    def recombine(
        self, weights: Floats, best: Sequence[Route], stops: Ints, seconds: float, halt: Ints
    ) -> Plans:
        clock, router = Clock(3 * seconds), Router(self._evolvable.fleet, halt)
        options = EvolveOptions(time_limit=seconds)
        run = Run(options, clock, np.random.default_rng(0), Archive(clock), halt)
        pool = Pool(router, self._objectives, run)
        for rank, row in enumerate(stops.tolist()):
            customers = np.array(list(dict.fromkeys(filter(None, row))), np.int64)
            pool.add([(0, customers.tobytes())], rank)
        # A little weight on each objective, so that no plan is needlessly bad on one.
        shares = weights * self._evolvable.sizes
        weights = np.maximum(shares / shares.sum(), 1e-4) / self._evolvable.sizes
        tariff = router.tariff(weights / weights.sum())
        variants = Variants(router, run.archive, self._evolvable.sizes)
        for trips in pool.plans(tariff, self._with_skips(self._trips(best)), seconds):
            variants.keep(trips, tariff)
        decoder = Decoder(router.fleet.roads)
        return self._valued(
            run.archive.values, [decoder.routes(*each) for each in run.archive.best.items]
        )

    def _valued(self, claimed: Floats, plans: Sequence[tuple[Route, ...]]) -> Plans:
        """With a choice of window, a label may have waited for the second where the first does."""
        instance = self._instance
        if any(stop.earliest2_min is not None for stop in instance.customers):
            driven = cache(partial(drive, instance))
            totals = (judge(instance, list(map(driven, plan))).objectives for plan in plans)
            claimed = np.array([[each[o.name] for o in self._objectives] for each in totals])
        return zip(claimed, plans, strict=True)

    def _trips(self, routes: Sequence[Route]) -> list[Trip]:
        instance = self._instance
        kinds = [vehicle.name for vehicle in instance.active_vehicles]
        return [
            (
                kinds.index(route.vehicle),
                np.array(instance.customers_on(route.stops), np.int64).tobytes(),
            )
            for route in routes
        ]

    def _with_skips(self, trips: list[Trip]) -> list[Trip]:
        skipped = np.setdiff1d(np.arange(1, len(self._instance.stops)), Routes.of(trips).tour)
        kind = self._evolvable.fleet.kinds
        return trips and [*trips, *((kind, place.tobytes()) for place in skipped)]
