"""A routing instance, made ready for evolution."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from formulations.evaluation.confirmation import confirm
from formulations.heuristic.annealer import Annealer, Task, left_out
from formulations.heuristic.encoding import MOST_LEGS, TourEncoding
from formulations.heuristic.fleet import Fleet
from formulations.heuristic.router import Router, Routes
from formulations.model.instance import Instance
from formulations.model.rules import rules_in_use
from formulations.network.arrays import Roads
from formulations.network.building import skip_values
from formulations.network.diagnosis import no_plan, some_of
from formulations.network.remedies import what_helps
from pareto.arrays import Floats
from pareto.evolution.encoding import Encoding, Evolvable, Run
from pareto.fronts.plain import PlainDataset
from pareto.problems.objective import Objective

_EVEN = np.array([0.5, 0.5])


class EvolvableRouting(Evolvable):
    recombination_share = 0.15

    def __init__(
        self,
        instance: Instance,
        objectives: tuple[Objective, Objective],
        fleet: list[Roads],
        may_refuse: bool = True,
    ) -> None:
        """If it `may_refuse`, a customer for whom it sees no route is called unservable."""
        self._instance, self._objectives = instance, objectives
        self.fleet = Fleet(fleet, skip_values(instance, [each.name for each in objectives]))
        self.most_points = max(MOST_LEGS // self.fleet.customers, 50)
        with self.loading():
            router = Router(self.fleet, np.zeros(1, np.int64))
            _warm_up(router)
        places = np.arange(1, router.customers + 1)
        alone = router.price_all(router.tariff(_EVEN), Routes(places, places, places)).min(axis=1)
        is_direct = np.isfinite(alone[:, 0])
        doubtful = places[~is_direct & np.isinf(self.fleet.skips[1:, 0])]
        stranded = [place for place in doubtful if not _has_company(router, place)]
        # Under a real fleet's rules, a customer may need any amount of company.
        if stranded and may_refuse and not rules_in_use(instance):
            raise no_plan(instance, [instance.stops[place] for place in stranded])
        totals = alone[is_direct].sum(axis=0)
        self.sizes = np.where(totals > 0, totals, 1.0)  # of the objectives, before any plan

    def encoding(self, run: Run) -> Encoding[Any]:
        return TourEncoding(Router(self.fleet, run.halt), self._objectives, self.sizes, run)

    def advice(self) -> str:
        names = [each.name for each in self._objectives]
        if not (lacking := left_out(self._instance, names)):
            return ""
        helps = what_helps(self._instance, lambda eased: not left_out(eased, names))
        return f"The best attempt leaves out {some_of(lacking)}. {helps}"

    def describe(self, solutions: Sequence[Any], claimed: Floats) -> tuple[Floats, PlainDataset]:
        allowed, everywhere = 1e-7 * np.abs(claimed).max(axis=0) + 1e-9, np.ones(len(claimed), bool)
        # With a choice of window, a label may have waited for the second where the first would do.
        may_be_better = any(len(stop.windows) > 1 for stop in self._instance.customers)
        return confirm(
            self._instance, self._objectives, solutions, claimed, allowed, everywhere, may_be_better
        )


def _has_company(router: Router, place: int) -> bool:
    """Whether a customer with no round trip of its own can be served by way of its neighbours."""
    near = [[], *([other] for other in router.closeness[place, 1:31].tolist())]
    trips = [
        (0, np.array([*before, place, *after], np.int64).tobytes())
        for before in near
        for after in near
        if before != after
    ]
    return bool(trips) and bool(
        np.isfinite(router.price_all(router.tariff(_EVEN), Routes.of(trips))).any()
    )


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
