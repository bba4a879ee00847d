"""A routing instance, made ready for evolution."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from formulations.diagnosis import no_plan
from formulations.instance import Instance
from formulations.network import Roads
from formulations.search.encoding import MOST_LEGS, TourEncoding
from formulations.search.workshop import Routes, Workshop
from formulations.verdict import confirm
from pareto.evolution.encoding import Encoding, Run, Species
from pareto.model import Floats, Objective

_EVEN = np.array([0.5, 0.5])


class RoutingSpecies(Species):
    recombination_share = 0.15

    def __init__(
        self, instance: Instance, objectives: tuple[Objective, Objective], fleet: list[Roads]
    ) -> None:
        self._instance, self._objectives, self._fleet = instance, objectives, fleet
        shop = Workshop(fleet, np.zeros(1, np.int64))
        self.most_points = max(MOST_LEGS // shop.customers, 50)
        with self.loading():
            _warm_up(shop)
        places = np.arange(1, shop.customers + 1)
        alone = shop.price_all(shop.tariff(_EVEN), Routes(places, places, places)).min(axis=1)
        is_direct = np.isfinite(alone[:, 0])
        if stranded := [place for place in places[~is_direct] if not _has_company(shop, place)]:
            raise no_plan(instance, [instance.stops[place] for place in stranded])
        totals = alone[is_direct].sum(axis=0)
        self._sizes = np.where(
            totals > 0, totals, 1.0
        )  # of the objectives, before any plan is known

    def encoding(self, run: Run) -> Encoding[Any]:
        return TourEncoding(Workshop(self._fleet, run.halt), self._objectives, self._sizes, run)

    def describe(self, solutions: Sequence[Any], claimed: Floats) -> tuple[Floats, xr.Dataset]:
        allowed, everywhere = 1e-7 * np.abs(claimed).max(axis=0) + 1e-9, np.ones(len(claimed), bool)
        return confirm(self._instance, self._objectives, solutions, claimed, allowed, everywhere)


def _has_company(shop: Workshop, place: int) -> bool:
    """Whether a customer with no round trip of its own can be served by way of its neighbours."""
    near = [[], *([other] for other in shop.closeness[place, 1:31].tolist())]
    trips = [
        (0, np.array([*before, place, *after], np.int64).tobytes())
        for before in near
        for after in near
        if before != after
    ]
    return bool(trips) and bool(
        np.isfinite(shop.price_all(shop.tariff(_EVEN), Routes.of(trips))).any()
    )


def _warm_up(shop: Workshop) -> None:
    """Call each kernel, with the halt set so that none does any work."""
    tariff, order = shop.tariff(_EVEN), np.arange(1, shop.customers + 1)
    shop.halt[0] = 1
    for choice in (True, False):
        shop.split(tariff, order, optimally=choice)
        shop.ways(tariff, (0, order[:1].tobytes()), both=choice)
    routes = shop.routes()
    shop.lay_out(tariff, routes)
    shop.descend(tariff, order, routes.following())
    shop.price_all(tariff, routes)
    shop.halt[0] = 0
