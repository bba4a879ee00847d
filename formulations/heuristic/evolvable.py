"""A routing instance, made ready for evolution."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from formulations.evaluation.confirmation import confirm
from formulations.heuristic.annealer import Annealer, Task
from formulations.heuristic.chains import chains
from formulations.heuristic.encoding import MOST_LEGS, TourEncoding
from formulations.heuristic.fleet import Fleet
from formulations.heuristic.router import Router, Routes
from formulations.model.instance import Instance
from formulations.network.arrays import Roads
from formulations.network.building import build_fleet, skip_values
from formulations.network.diagnosis import some_of
from formulations.network.remedies import what_helps
from pareto.arrays import Floats
from pareto.evolution.encoding import Encoding, Evolvable, Run
from pareto.fronts.plain import PlainDataset
from pareto.problems.objective import Objective

_EVEN = np.array([0.5, 0.5])


class EvolvableRouting(Evolvable):
    recombination_share = 0.15

    def __init__(
        self, instance: Instance, objectives: tuple[Objective, Objective], fleet: list[Roads]
    ) -> None:
        self._instance, self._objectives = instance, objectives
        self.fleet = Fleet(fleet, skip_values(instance, [each.name for each in objectives]))
        self.most_points = max(MOST_LEGS // self.fleet.customers, 50)
        with self.loading():
            router = Router(self.fleet, np.zeros(1, np.int64))
            _warm_up(router)
        self._chains = chains(router, router.tariff(_EVEN))
        alone = router.round_trips(router.tariff(_EVEN)).min(axis=1)
        totals = alone[np.isfinite(alone[:, 0])].sum(axis=0)
        self.sizes = np.where(totals > 0, totals, 1.0)  # of the objectives, before any plan
        self.known: list[Routes] = []  # plans to go on from, by rising first objective

    def encoding(self, run: Run) -> Encoding[Any]:
        router = Router(self.fleet, run.halt)
        return TourEncoding(router, self._objectives, self.sizes, self._chains, self.known, run)

    def advice(self) -> str:
        names = [each.name for each in self._objectives]
        if not (lacking := _left_out(self._instance, names)):
            return ""
        helps = what_helps(self._instance, lambda eased: not _left_out(eased, names))
        helps = helps or "To plan without them, name them in --set leave_out=."
        return f"The best attempt leaves out {some_of(lacking)}. {helps}"

    def describe(self, solutions: Sequence[Any], claimed: Floats) -> tuple[Floats, PlainDataset]:
        allowed, everywhere = 1e-7 * np.abs(claimed).max(axis=0) + 1e-9, np.ones(len(claimed), bool)
        # With a choice of window, a label may have waited for the second where the first would do.
        may_be_better = any(len(stop.windows) > 1 for stop in self._instance.customers)
        return confirm(
            self._instance, self._objectives, solutions, claimed, allowed, everywhere, may_be_better
        )


def _left_out(instance: Instance, objectives: Sequence[str]) -> list[str]:
    """The customers for whom a second's search finds no place."""
    roads = build_fleet(instance, instance.active_vehicles, objectives)
    fleet, halt = Fleet(roads, skip_values(instance, objectives)), np.zeros(1, np.int64)
    tariff = fleet.tariff(_EVEN)
    start = Routes.of(chains(Router(fleet, halt), tariff))
    task = Task(tariff, 2000 * fleet.customers, seconds=1.0, start=start, heat=0.0)
    [plan] = Annealer(fleet, halt, 0).plans(task)
    stops = (instance.stops[place] for place in plan.tour[plan.ends[plan.kinds == fleet.kinds] - 1])
    return [stop.name for stop in stops if stop.skip_cost is None]


def _warm_up(router: Router) -> None:
    """Call each kernel, with the halt set so that none does any work."""
    tariff, order = router.tariff(_EVEN), np.arange(1, router.customers + 1)
    router.halt[0] = 1
    for choice in (True, False):
        router.split(tariff, order, optimally=choice)
        router.ways(tariff, (0, order[:1].tobytes()), both=choice)
    routes = router.routes()
    router.lay_out(tariff, routes)
    router.descend(tariff, order, routes.following())
    router.price_all(tariff, routes)
    list(Annealer(router.fleet, router.halt, 0).plans(Task(tariff, 1)))
    router.halt[0] = 0
