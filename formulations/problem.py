"""Routing as a kind of problem. `load` is the entry point through which pareto finds it."""

import hashlib
import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import xarray as xr

from formulations.diagnosis import UnservableError, check_servable, no_plan, note_useless_stations
from formulations.evaluation import evaluate
from formulations.instance import Instance
from formulations.network import Roads
from formulations.objectives import chosen, completed
from formulations.plan import Route
from formulations.readers import parse_instance, revise
from formulations.readers.plans import read_plan
from formulations.roads import build_roads
from formulations.schedule import report
from formulations.verdict import confirm
from pareto.clock import Clock
from pareto.errors import InfeasibleError, InputError, NoAnswerError
from pareto.geometry import Staircase
from pareto.knowledge import Point
from pareto.methods.run import sweep_model
from pareto.model import Model
from pareto.options import Options
from pareto.problem import Outcome, Problem, Progress

if TYPE_CHECKING:
    from pareto.evolution.encoding import Species
    from pareto.evolution.options import EvolveOptions

Result = TypeVar("Result")

log = logging.getLogger("pareto")

_MOST_COMPACT_CUSTOMERS = 200  # building the model is quadratic, and ignores the time limit


def load(
    source: Any, text: str | None, objectives: Sequence[str] | None, settings: Mapping[str, Any]
) -> Problem | None:
    if isinstance(source, Instance):
        return RoutingProblem(revise(source, settings), objectives)
    instance = None if text is None else parse_instance(source, text, settings)
    return RoutingProblem(instance, objectives) if instance else None


class RoutingProblem(Problem):
    def __init__(self, instance: Instance, objectives: Sequence[str] | None) -> None:
        self.name, self.objectives = instance.name, chosen(instance, objectives)
        self.instance = completed(instance, self.objectives)

    def digest(self) -> str:
        degrees = set() if self.instance.is_on_the_globe else {"latitude", "longitude"}
        ignored: dict[str, Any] = dict.fromkeys(("name", "description", "notes"), True)
        ignored |= {"depot": degrees} | {
            key: {"__all__": degrees} for key in ("customers", "stations")
        }
        facts = self.instance.model_dump_json(exclude=ignored, exclude_defaults=True)
        return hashlib.sha256(facts.encode()).hexdigest()

    def check(self, plan: Path, point: int | None) -> tuple[str, bool]:
        read = read_plan(plan, self.instance, point)
        try:
            evaluation = evaluate(self.instance, read)
        except InputError as error:
            raise InputError(f"{plan}: {error}") from error
        return report(self.instance, evaluation), not evaluation.broken

    def solve(self, options: Options, clock: Clock, progress: Progress) -> Outcome:
        solve = self._solve_compact if options.formulation == "compact" else self._solve_routes
        return self._among_the_servable(lambda: solve(options, clock, progress))

    def species(self, options: "EvolveOptions") -> "Species":
        from formulations.search.species import RoutingSpecies

        def prepare() -> RoutingSpecies:
            fleet = self._fleet(top_speed_only=not options.uses("speeds"))
            return RoutingSpecies(self.instance, self.objectives, fleet)

        return self._among_the_servable(prepare)

    def _among_the_servable(self, work: Callable[[], Result]) -> Result:
        """Do the work; where the instance allows, again without those that cannot be served."""
        note_useless_stations(self.instance)
        vehicles = self.instance.active_vehicles
        if self.instance.soft_windows and any(
            getattr(v.energy, "recharge", "") == "partial" for v in vehicles
        ):
            log.warning("With soft windows, each charging stop fills the battery.")
        while True:
            try:
                return work()
            except UnservableError as error:
                leaves_nobody = len(error.reasons) == len(self.instance.customers)
                if leaves_nobody or not self.instance.skip_unreachable:
                    raise
                for name, reason in error.reasons.items():
                    log.warning(f"Leaving out {name}, which {reason}")
                self.instance = revise(self.instance, {"leave_out": list(error.reasons)})

    def _solve_routes(self, options: Options, clock: Clock, progress: Progress) -> Outcome:
        # Imported here, so that checking a plan does not wait for numba.
        from formulations.fleet.partitioning import partitioning_model
        from formulations.tuned import Labelling

        labelling = Labelling(self.instance, self.objectives, options)
        pool: Any = {} if options.method != "auto" or options.weights else None
        labelling.run(self._fleet(), clock, progress, pool)
        if pool is None or labelling.stopped:
            return labelling.outcome()
        tours, places = list(pool), range(1, len(self.instance.stops))
        model = partitioning_model(
            self.instance,
            [[place for place in places if int(mask) >> place & 1] for mask, _ in pool.values()],
            np.array([tour.kind for tour in tours]),
            np.array([values for _, values in pool.values()]),
            self.objectives,
        )
        return self._sweep(
            model,
            lambda point: [labelling.route(tours[k]) for k in point.columns],
            options,
            clock,
            progress,
        )

    def _fleet(self, top_speed_only: bool = False) -> list[Roads]:
        names, vehicles = [each.name for each in self.objectives], self.instance.active_vehicles
        if top_speed_only:
            tops = (self.instance.levels(each)[-1:] or None for each in vehicles)
            vehicles = [
                v.model_copy(update={"speeds_kmh": top})
                for v, top in zip(vehicles, tops, strict=True)
            ]
        fleet = [build_roads(self.instance, each, names) for each in vehicles]
        check_servable(self.instance, fleet)
        return fleet

    def _solve_compact(self, options: Options, clock: Clock, progress: Progress) -> Outcome:
        from formulations.compact import compact_model
        from pareto.readers.live import read_live
        from pareto.solvers.base import UnavailableError
        from pareto.solvers.gurobi import quiet_environment

        if len(self.instance.customers) > _MOST_COMPACT_CUSTOMERS:
            raise NoAnswerError(
                f"The compact model takes {_MOST_COMPACT_CUSTOMERS} customers at most. "
                "Solve a part of the instance with --set customers=N."
            )
        self._fleet()
        try:
            environment = quiet_environment()
        except UnavailableError as error:
            raise NoAnswerError(f"{error}, which only --formulation compact needs.") from error
        first, second = self.objectives
        compact = compact_model(self.instance, (first.name, second.name), environment)
        model = read_live(compact.model, compact.objectives)

        def routes(point: Point) -> Sequence[Route]:
            names = (model.variables[column] for column in point.columns)
            return compact.plan(dict(zip(names, point.amounts, strict=True))).routes

        try:
            return self._sweep(model, routes, options, clock, progress)
        except InfeasibleError as error:
            raise no_plan(self.instance, []) from error

    def _sweep(
        self,
        model: Model,
        routes: Callable[[Point], Sequence[Route]],
        options: Options,
        clock: Clock,
        progress: Progress,
    ) -> Outcome:
        """The generic methods' front of a model, in the evaluator's own figures."""
        plans: list[Sequence[Route]] = []

        def decode(points: list[Point]) -> xr.Dataset:
            plans.extend(map(routes, points))
            return xr.Dataset()

        found = sweep_model(model, options, clock, progress, decode)
        allowed = 4 * found.tolerance + 1e-6 * abs(found.values).max(axis=0, initial=1.0)
        values, decisions = confirm(
            self.instance, self.objectives, plans, found.values, allowed, found.proven
        )
        # An unfinished solution may idle longer than its plan does, and so hide a better one.
        best: Staircase[int] = Staircase()
        for place, value in enumerate(values):
            best.add(value[0], value[1], place)
        return replace(
            found,
            values=values[best.items],
            decisions=decisions.isel(point=best.items),
            supported=found.supported[best.items],
            proven=found.proven[best.items],
        )
