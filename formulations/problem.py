"""Routing as a kind of problem. `load` is the entry point through which pareto finds it."""

import hashlib
import logging
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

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
    from formulations.exact.ladder.task import Scout
    from pareto.evolution.encoding import Evolvable
    from pareto.evolution.options import EvolveOptions

Result = TypeVar("Result")

log = logging.getLogger("pareto")

_MOST_LEGS = 16_000_000  # each takes some hundred bytes
_MOST_COMPACT_CUSTOMERS = 200  # building the model is quadratic, and ignores the time limit


def load(
    source: Any, text: str | None, objectives: Sequence[str] | None, settings: Mapping[str, Any]
) -> Problem | None:
    if isinstance(source, Instance):
        return RoutingProblem(revise(source, settings), objectives)
    instance = None if text is None else parse_instance(source, text, settings)
    return RoutingProblem(instance, objectives) if instance else None


class RoutingProblem(Problem):
    evolves_in_sweeps = True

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
        self._check_size()
        if options.formulation == "compact":
            return self._among_the_servable(
                lambda: self._solve_compact(options, clock, progress, journal)
            )
        # Imported here, so that checking a plan does not wait for numba.
        from formulations.exact.driver import has_plan, sweep_plans

        def scouting(fleet: list[Roads]) -> "Scout":
            from formulations.heuristic.scout import EvolvingScout

            return EvolvingScout(self.instance, self.objectives, fleet)

        def sweep() -> Outcome:
            given = (options, clock, progress, journal)
            return sweep_plans(self.instance, self.objectives, scouting, *given)

        try:
            return self._among_the_servable(sweep)
        except NoPlanError as error:
            helps = what_helps(self.instance, lambda eased: has_plan(eased, self.objectives))
            raise InfeasibleError(f"{error} {helps}".strip()) from error

    def evolvable(self, options: "EvolveOptions") -> "Evolvable":
        from formulations.heuristic.evolvable import EvolvableRouting

        self._check_size()

        def prepare() -> EvolvableRouting:
            fleet = self._fleet(top_speed_only=not options.uses("speeds"))
            return EvolvableRouting(self.instance, self.objectives, fleet)

        return self._among_the_servable(prepare)

    def _check_size(self) -> None:
        instance = self.instance
        ways = sum(len(instance.levels(v) or [0]) * len(v.tanks) for v in instance.active_vehicles)
        if (size := ways * len(instance.sites) ** 2) > _MOST_LEGS:
            raise TooLargeError(
                f"{self.name}: its sites, vehicles and speeds make {size:,} ways to drive a leg. "
                f"The limit is {_MOST_LEGS:,}: use fewer speeds, or split it into regions."
            )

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
        from formulations.compact import check_rules, compact_model
        from pareto.errors import UnavailableError
        from pareto.problems.readers.gurobipy_model import read_live
        from pareto.runtime.gurobi import quiet_environment

        if len(self.instance.customers) > _MOST_COMPACT_CUSTOMERS:
            raise NoAnswerError(
                f"The compact model takes {_MOST_COMPACT_CUSTOMERS} customers at most. "
                "Solve a part of the instance with --set customers=N."
            )
        check_rules(self.instance)
        check_servable(self.instance)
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
