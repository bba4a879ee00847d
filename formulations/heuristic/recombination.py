"""The best plan that can be put together from the routes of all good plans met so far."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from formulations.exact.plans.partitioning import partitioning_model
from formulations.heuristic.kernels.garage import Tariff
from formulations.heuristic.router import Router, Routes, Trip
from pareto.arrays import Floats, Ints
from pareto.evolution.encoding import Run
from pareto.problems.model import Model
from pareto.problems.objective import Objective
from pareto.solvers.base import Query, Status
from pareto.solvers.highs import Highs

_REMEMBERED, _PRICED = 200_000, 12_000
# With no clock to stop it, the root of a smaller MIP must do.
_COLUMNS, _COLUMNS_UNTIMED, _NODES, _NODES_UNTIMED = 1500, 500, 200, 1


class Pool:
    def __init__(self, router: Router, objectives: tuple[Objective, Objective], run: Run) -> None:
        self._router, self._objectives, self._run = router, objectives, run
        self._lags: dict[bytes, float] = {}  # by what share the best plan with a route fell short

    def add(self, trips: Iterable[Trip], lag: float) -> None:
        lags = self._lags
        for kind, stops in trips:
            if kind < self._router.kinds and lags.get(stops, np.inf) > lag:
                lags[stops] = lag
        if len(lags) > _REMEMBERED:
            self._lags = {stops: lags[stops] for stops in self._best(_REMEMBERED // 2)}

    def _best(self, count: int) -> list[bytes]:
        return sorted(self._lags, key=self._lags.__getitem__)[:count]

    def plans(self, tariff: Tariff, incumbent: list[Trip], seconds: float) -> Iterator[list[Trip]]:
        """Plans for these weights. The LP's reduced costs pick the routes that the MIP gets."""
        router, clock = self._router, self._run.clock
        deadline = clock.elapsed() + seconds
        own = [stops for kind, stops in incumbent if kind < router.kinds]
        sequences = list(dict.fromkeys([*own, *self._best(_PRICED // router.kinds)]))
        if not sequences:
            return
        values = router.price_all(tariff, Routes.of([(0, stops) for stops in sequences]))
        places, kinds = np.nonzero(np.isfinite(values[..., 0]))
        if not len(places) or self._run.halt[0]:
            return
        trips = [
            (kind, sequences[k]) for k, kind in zip(places.tolist(), kinds.tolist(), strict=True)
        ]
        optional = np.flatnonzero(np.isfinite(router.fleet.skips[:, 0]))
        trips += [(router.kinds, place.tobytes()) for place in optional]
        values = np.vstack([values[places, kinds], router.fleet.skips[optional]])
        kinds = np.pad(kinds, (0, len(optional)), constant_values=router.kinds)
        costs = values @ tariff.weights
        costs *= 100 / (costs.mean() or 1.0)
        chosen = set(incumbent)
        start = np.array([trip in chosen for trip in trips], float)

        def solver(columns: Ints, whole: bool) -> "closing[Highs]":
            members = [np.frombuffer(trips[k][1], np.int64) for k in columns]
            model = self._model(members, kinds[columns], values[columns], whole)
            highs = Highs(model, np.zeros((2, len(columns))))
            highs.halt = self._run.halt
            highs.limit_nodes(_NODES if self._run.is_timed else _NODES_UNTIMED)
            return closing(highs)

        with solver(np.arange(len(trips)), whole=False) as highs:
            answer = highs.solve(Query((0.0, 0.0), seconds=clock.remaining()), costs)
            if answer.status is not Status.OPTIMAL:
                return
            reduced = np.where(start > 0, -np.inf, highs.reduced_costs())
        room = costs @ start - answer.bound if incumbent else np.inf
        if room < 1e-6:
            return
        most = _COLUMNS if self._run.is_timed else _COLUMNS_UNTIMED
        columns = np.argsort(reduced, kind="stable")[: min(most, (reduced < room).sum())]
        left = min(max(deadline - clock.elapsed(), seconds / 2), clock.remaining())
        query = Query((0.0, 0.0), seconds=left, start=start[columns] if incumbent else None)
        with solver(columns, whole=True) as highs:
            solutions = highs.solve(query, costs[columns]).solutions
        for x in solutions:
            yield [trips[k] for k in columns[x > 0.5]]

    def _model(self, members: list[Ints], kinds: Ints, values: Floats, whole: bool) -> Model:
        instance = self._router.fleet.instance
        model = partitioning_model(instance, members, kinds, values, self._objectives)
        return replace(model, integer=model.integer & whole)
