"""`pareto.evolve`: from a problem to a heuristic front."""

import logging
import os
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Any

import numpy as np
import xarray as xr

from pareto.api.loading import load_problem, with_fleet
from pareto.api.problem import Problem
from pareto.api.provenance import provenance
from pareto.errors import NoAnswerError
from pareto.evolution.archive import Archive
from pareto.evolution.options import DEFAULT_SECONDS, EvolveOptions
from pareto.evolution.parallel import evolve_seeds
from pareto.evolution.record import record
from pareto.fronts.dataset import build_front
from pareto.fronts.dominance import on_hull, rounding_noise
from pareto.fronts.outcome import Outcome
from pareto.fronts.plain import as_xarray
from pareto.fronts.wording import warnings_of
from pareto.runtime.clock import INTERRUPTED, Clock
from pareto.runtime.progress import Progress, progress_bar

log = logging.getLogger("pareto")


def evolve(
    problem: Any,
    objectives: Mapping[str, Any] | Sequence[Any] | None = None,
    *,
    algorithm: str = "nsga2",
    seed: int = 1,
    seeds: int = 1,
    generations: int | None = None,
    population: int = 40,
    time_limit: float | None = None,
    workers: int | None = None,
    without: Sequence[str] = (),
    fleet: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: bool = False,
) -> xr.Dataset:
    """A heuristic front of a routing instance or a linear model, by one of pymoo's algorithms.

    Args:
        problem: As for `sweep`.
        objectives: As for `sweep`.
        algorithm: `nsga2`, `sms-emoa` or `moead`.
        seed: The first seed.
        seeds: How many runs to make, with consecutive seeds. They share the cores and the time.
        generations: End after this many. The same seed then always gives the same front.
        population: The number of members.
        time_limit: Seconds for all seeds together. With neither this nor `generations`, the run
            ends once its front has stopped changing, or after 30 seconds.
        workers: The number of cores to use.
        without: Aids to switch off, or `["all"]` for the plain algorithm.
        fleet: For a sheet of stops, the sheet of vehicles.
        settings: What `--set` gives on the command line.
        progress: Whether to show a progress bar, if stderr is a terminal.

    Returns:
        The best points of all seeds, with the status `heuristic`. Ctrl-C keeps what was found.

    Raises:
        InputError: The problem or an argument is not valid.
        NoAnswerError: No feasible solution was found.
    """
    names = [without] if isinstance(without, str) else without
    aids = tuple(aid.strip().lower() for name in names for aid in str(name).split(","))
    name = str(algorithm).lower()
    name = {"nsga-ii": "nsga2", "smsemoa": "sms-emoa", "moea/d": "moead"}.get(name, name)
    options = EvolveOptions(name, seed, seeds, generations, population, time_limit, workers, aids)
    clock = Clock(DEFAULT_SECONDS if options.ends_when_stale else time_limit)
    settings = with_fleet(settings, fleet)
    loaded = load_problem(problem, objectives, settings)
    with clock.catching_interrupts(), progress_bar(progress) as report:
        outcome, history = evolved_outcome(loaded, options, clock, report)
    for warning in warnings_of(outcome.decisions):
        log.warning(warning)
    front = build_front(
        loaded.objectives, outcome, provenance(problem, loaded, options, settings, clock)
    )
    return as_xarray(front).merge(history, combine_attrs="override")


def evolved_outcome(
    problem: Problem, options: EvolveOptions, clock: Clock, report: Progress
) -> tuple[Outcome, xr.Dataset]:
    evolvable = problem.evolvable(options)
    clock.limit += evolvable.compiling_seconds
    harvests = evolve_seeds(evolvable, options, clock, report)
    evaluations = sum(harvest.evaluations for harvest in harvests)
    archive = Archive(clock)
    for harvest in harvests:
        archive.add_all(harvest.values, harvest.solutions.__getitem__)
    archive.thin(evolvable.most_points)
    if not len(archive):
        raise NoAnswerError(
            f"{problem.name}: no feasible solution was found in {evaluations} evaluations and "
            f"{clock.elapsed():.1f} s. One may still exist: allow more time or generations, or "
            f"let `pareto sweep` decide. {'' if clock.interrupted else evolvable.advice()}".strip()
        )
    stopped = INTERRUPTED if clock.interrupted else max(harvest.stopped for harvest in harvests)
    if stopped:
        log.warning(f"Stopped early ({stopped}). The front holds what was found so far.")
    signs = np.array([objective.sign for objective in problem.objectives])
    values, decisions = evolvable.describe(archive.best.items, archive.values)
    outcome = Outcome(
        values=values,
        decisions=decisions,
        supported=on_hull(archive.values, rounding_noise(archive.values)),
        proven=np.zeros(len(values), bool),
        status="heuristic",
        gap=1.0,
        method=options.algorithm,
        tolerance=np.zeros(2),
        stopped=stopped,
        attributes={"solver": "pymoo", "solver_version": version("pymoo"), "solves": evaluations},
    )
    return outcome, record(harvests, archive.values, signs)
