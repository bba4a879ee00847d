"""Routing as a kind of problem. `load` is the entry point through which pareto finds it."""

import hashlib
import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from formulations.exact.model_sweep import sweep_routes
from formulations.model.instance import Instance
from formulations.model.objectives import chosen, completed
from formulations.model.plan import Route
from formulations.network.arrays import Roads
from formulations.network.building import build_fleet
from formulations.network.diagnosis import (
    NoPlanError,
    UnservableError,
    check_servable,
    no_plan,
    note_useless_stations,
)
from formulations.network.remedies import what_helps
from formulations.presentation.schedule import report
from formulations.readers import parse_instance, revise
from formulations.readers.plans import evaluate_file
from pareto.api.problem import Problem
from pareto.errors import InfeasibleError, NoAnswerError, TooLargeError
from pareto.exact.options import Options
from pareto.fronts.outcome import Journal, Outcome
from pareto.fronts.solutions import Point
from pareto.runtime.clock import Clock
from pareto.runtime.progress import Progress

if TYPE_CHECKING:
    from pareto.evolution.encoding import Evolvable
    from pareto.evolution.options import EvolveOptions

Result = TypeVar("Result")

log = logging.getLogger("pareto")

_MOST_EVOLVED_LEGS = 16_000_000  # each takes some hundred bytes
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
        self._given = self.instance = completed(instance, self.objectives)

    def digest(self) -> str:
        degrees = set() if self.instance.is_on_the_globe else {"latitude", "longitude"}
        ignored: dict[str, Any] = dict.fromkeys(("name", "description", "notes", "unchecked"), True)
        ignored |= {"depot": degrees} | {
            key: {"__all__": degrees} for key in ("customers", "stations")
        }
        facts = self._given.model_dump_json(exclude=ignored, exclude_defaults=True)
        return hashlib.sha256(facts.encode()).hexdigest()

    def check(self, plan: Path, point: int | None) -> tuple[str, bool]:
        evaluation = evaluate_file(plan, self.instance, point)
        return report(self.instance, evaluation), not evaluation.broken

    def solve(
        self, options: Options, clock: Clock, progress: Progress, journal: Journal
    ) -> Outcome:
        solve = self._solve_compact if options.formulation == "compact" else self._solve_routes
        if options.formulation != "compact" and self._trades_lateness_for_time():
            log.warning(
                "Under soft windows a free departure rules out a proof, as each minute of leaving "
                "later may trade paid time against lateness. These plans are evolved. "
                "--set departure=opening allows a proof."
            )
            return self._evolved(options, clock, progress)
        try:
            return self._among_the_servable(lambda: solve(options, clock, progress, journal))
        except InfeasibleError as error:
            if isinstance(error, NoPlanError) and (
                helps := what_helps(self.instance, self._has_plan)
            ):
                raise InfeasibleError(f"{error} {helps}") from error
            raise

    def _trades_lateness_for_time(self) -> bool:
        """Whether some vehicle may gain by leaving after the opening, at no particular time."""
        soft, names = self.instance.soft_windows, {each.name for each in self.objectives}
        is_paid = bool(names & {"cost", "transport", "total"})
        return soft is not None and any(
            each.max_shift_h
            or "duration" in names
            or (is_paid and each.cost_per_hour)
            or (names & {"service", "total"} and soft.early_cost_per_min)
            for each in self.instance.active_vehicles
            if each.leaves_freely
        )

    def _evolved(self, options: Options, clock: Clock, progress: Progress) -> Outcome:
        from pareto.api.evolving import evolved_outcome
        from pareto.evolution.options import DEFAULT_SECONDS, EvolveOptions

        if options.time_limit is None:
            clock.limit = clock.elapsed() + DEFAULT_SECONDS
        evolving = EvolveOptions(time_limit=options.time_limit, workers=options.workers)
        return evolved_outcome(self, evolving, clock, progress)[0]

    def _has_plan(self, instance: Instance) -> bool:
        from formulations.exact.labelling import Labelling

        labelling = Labelling(instance, self.objectives, Options())
        fleet = build_fleet(instance, instance.active_vehicles, [o.name for o in self.objectives])
        with suppress(NoAnswerError):
            labelling.run(fleet, Clock(2.0), lambda share, words: None, Journal())
        return labelling.has_plan

    def evolvable(self, options: "EvolveOptions") -> "Evolvable":
        from formulations.heuristic.evolvable import EvolvableRouting

        instance = self.instance
        ways = sum(len(instance.levels(v) or [0]) * len(v.tanks) for v in instance.active_vehicles)
        if (size := ways * len(instance.sites) ** 2) > _MOST_EVOLVED_LEGS:
            raise TooLargeError(
                f"{self.name}: its sites, vehicles and speeds make {size:,} ways to drive a leg. "
                f"The limit is {_MOST_EVOLVED_LEGS:,}: use fewer speeds, or split it into regions."
            )

        def prepare() -> EvolvableRouting:
            fleet = self._fleet(top_speed_only=not options.uses("speeds"))
            return EvolvableRouting(self.instance, self.objectives, fleet)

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

    def _solve_routes(
        self, options: Options, clock: Clock, progress: Progress, journal: Journal
    ) -> Outcome:
        # Imported here, so that checking a plan does not wait for numba.
        from formulations.exact.labelling import Labelling
        from formulations.exact.plans.partitioning import partitioning_model

        labelling = Labelling(self.instance, self.objectives, options)
        pool: Any = {} if options.method != "auto" or options.weights else None
        if pool is None and options.scheduler:
            log.warning("Route labelling runs on this machine, so --scheduler is not used.")
        if pool is None and options.params:
            log.warning("Route labelling needs no solver, so --param is not used.")
        labelling.run(self._fleet(), clock, progress, journal if pool is None else Journal(), pool)
        if pool is None or labelling.stopped:
            return labelling.outcome(labelling.stopped)
        tours, places = list(pool), range(1, len(self.instance.stops))
        kinds = len(self.instance.active_vehicles)
        model = partitioning_model(
            self.instance,
            [[place for place in places if int(mask) >> place & 1] for mask, _ in pool.values()],
            np.array([tour.kind for tour in tours]),
            np.array([values for _, values in pool.values()]),
            self.objectives,
        )
        return sweep_routes(
            self.instance,
            self.objectives,
            model,
            lambda point: [
                labelling.route(tours[k]) for k in point.columns if tours[k].kind < kinds
            ],
            options,
            clock,
            progress,
            journal,
        )

    def _fleet(self, top_speed_only: bool = False) -> list[Roads]:
        names, vehicles = [each.name for each in self.objectives], self.instance.active_vehicles
        if top_speed_only:
            tops = (self.instance.levels(each)[-1:] or None for each in vehicles)
            vehicles = [
                v.model_copy(update={"speeds_kmh": top})
                for v, top in zip(vehicles, tops, strict=True)
            ]
        check_servable(self.instance)
        return build_fleet(self.instance, vehicles, names)

    def _solve_compact(
        self, options: Options, clock: Clock, progress: Progress, journal: Journal
    ) -> Outcome:
        from formulations.compact import compact_model
        from pareto.errors import UnavailableError
        from pareto.problems.readers.gurobipy_model import read_live
        from pareto.runtime.gurobi import quiet_environment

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
            return sweep_routes(
                self.instance, self.objectives, model, routes, options, clock, progress, journal
            )
        except InfeasibleError as error:
            raise no_plan(self.instance, []) from error
