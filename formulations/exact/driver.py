"""The way in to the exact search: what it can prove, and running it under a user's options."""

import logging
import math
from contextlib import suppress
from typing import Any

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.model_sweep import sweep_routes
from formulations.exact.plans.partitioning import partitioning_model
from formulations.exact.plans.zones import Wanted
from formulations.exact.rungs import Objectives, Rungs, Scouting
from formulations.model.instance import Instance
from formulations.model.objectives import COUNT_TRANSPORT
from formulations.network.diagnosis import check_servable
from pareto.errors import NoAnswerError
from pareto.exact.options import Options
from pareto.fronts.outcome import Journal, Outcome
from pareto.runtime.clock import Clock, StoppedError
from pareto.runtime.progress import Progress, silent

log = logging.getLogger("pareto")


def obstacle_to_proof(instance: Instance, objectives: Objectives) -> str:
    """The rule under which labels miss some ways to drive a route, in words; or nothing."""
    soft, names = instance.soft_windows, {each.name for each in objectives}
    is_paid = bool(names.intersection(COUNT_TRANSPORT))
    gains_by_leaving_later = soft is not None and any(
        each.max_shift_h
        or "duration" in names
        or (is_paid and each.cost_per_hour)
        or (names & {"service", "total"} and soft.early_cost_per_min)
        for each in instance.active_vehicles
        if each.leaves_freely
    )
    return gains_by_leaving_later * (
        "Under soft windows a free departure seldom allows a proof, as each minute of leaving "
        "later may trade paid time against lateness. --set departure=opening allows one."
    )


def has_plan(instance: Instance, objectives: Objectives) -> bool:
    """Whether labelling finds one within two seconds."""
    rungs, budget = Rungs(instance, objectives, Options(), Clock()), Budget(Clock(2.0), None)
    with suppress(NoAnswerError, StoppedError):
        budget.run(lambda: rungs.labelling.run(budget, silent, math.inf, Wanted()))
    return bool(rungs.zones.found.items)


def sweep_plans(
    instance: Instance,
    objectives: Objectives,
    scouting: Scouting,
    options: Options,
    clock: Clock,
    progress: Progress,
    journal: Journal,
) -> Outcome:
    """The generic methods, if asked for, get the routes that labelling could not rule out."""
    check_servable(instance)
    rungs = Rungs(instance, objectives, options, clock)
    pool: Any = {} if options.method != "auto" or options.weights else None
    if pool is None and options.scheduler:
        log.warning("Routes are searched on this machine, so --scheduler is not used.")
    if pool is None and options.params:
        log.warning("Routes are searched with no solver of yours, so --param is not used.")
    rungs.labelling.pool = pool
    rungs.run(obstacle_to_proof(instance, objectives), scouting, progress, journal)
    if pool is None or rungs.stopped or rungs.has_climbed:
        return rungs.outcome(rungs.stopped)
    tours, places = list(pool), range(1, len(instance.stops))
    kinds = len(instance.active_vehicles)
    model = partitioning_model(
        instance,
        [[place for place in places if int(mask) >> place & 1] for mask, _ in pool.values()],
        np.array([tour.kind for tour in tours]),
        np.array([values for _, values in pool.values()]),
        objectives,
    )
    return sweep_routes(
        instance,
        objectives,
        model,
        lambda point: [rungs.route(tours[k]) for k in point.columns if tours[k].kind < kinds],
        options,
        clock,
        progress,
        journal,
    )
