"""`pareto.sweep`: from a problem to its front."""

import logging
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pareto.api.checkpoints import Checkpoints, store_result
from pareto.api.loading import load_problem, with_fleet
from pareto.api.problem import Problem
from pareto.api.provenance import file_hashes, provenance, recordable
from pareto.api.resume_check import check_same_task
from pareto.errors import InputError, ParetoError
from pareto.exact.options import Options
from pareto.files.disk import NETCDF_SUFFIXES, check_output
from pareto.files.locking import holding
from pareto.fronts.dataset import build_front, state_in
from pareto.fronts.outcome import Journal, Outcome, State
from pareto.fronts.plain import AnyDataset, as_xarray
from pareto.fronts.store import open_front
from pareto.fronts.wording import warnings_of
from pareto.runtime.clock import FAILURE, WITHIN_REACHED, Clock
from pareto.runtime.progress import progress_bar
from pareto.solvers.parameters import check_parameters

if TYPE_CHECKING:
    import xarray as xr

log = logging.getLogger("pareto")


def sweep(
    problem: Any,
    objectives: Mapping[str, Any] | Sequence[Any] | None = None,
    *,
    method: str = "auto",
    points: int | None = None,
    weights: Sequence[Sequence[float]] = (),
    tolerance: float | None = None,
    solver: str = "auto",
    time_limit: float | None = None,
    workers: int | None = None,
    tree: bool = True,
    formulation: str = "auto",
    memory_limit: float | None = None,
    gap: float | None = None,
    within: float | None = None,
    params: Mapping[str, Any] | None = None,
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    scheduler: str | None = None,
    fleet: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    callback: Callable[[Any, int], None] | None = None,
    progress: bool = False,
) -> "xr.Dataset":
    """The Pareto front of a model, a routing instance, a file or a bundled example.

    Args:
        problem: A model of gurobipy, Pyomo, PuLP or linopy, which is left as it was, a
            `formulations.Instance`, or the name of a file or example.
        objectives: For a model, `{name: expression}` with two entries. An entry is minimised,
            unless it is `(expression, "max")` or `(expression, "max", unit)`. Otherwise the names
            of two objectives that the problem defines; a model with only two needs none, and
            routing defaults to distance and co2. A model's row or variable may be named too, with
            `:max` to maximise it.
        method: `epsilon` for the complete front, `weighted` for its extreme supported points.
        points: Find only this many proven points, evenly spread.
        weights: Pairs of weights in the objectives' own units; gives the best point for each.
        tolerance: Skip points within this share of an objective's range of a reported one.
        solver: `gurobi` or `highs`. `auto` takes Gurobi where its licence allows.
        time_limit: Seconds, after which the front is returned as `partial`, as it is on Ctrl-C.
            A routing instance with too many routes to list gets 600 unless this is given.
        workers: The number of cores to use.
        tree: Whether the built-in branch and bound may share the work on integer models.
        formulation: For routing, `compact` sweeps the arc MILP instead of searching routes.
        memory_limit: The gigabytes that the sweep may use. The default is what the machine has
            free for a model, and 4 for routing.
        gap: Stop once at most this share of the box between the ends is unexplored.
        within: Stop once no solution can beat the front by more than this share of each
            objective's largest value. Subproblems are solved only as far as that needs.
        params: Parameters of Gurobi or HiGHS, by name. Those that would weaken a proof are refused.
        output: A file to store the front in, as the sweep goes and at its end.
        resume: Go on from what `output` holds.
        scheduler: The address of a Dask scheduler, whose workers then do the solving.
        fleet: For a sheet of stops, the sheet of vehicles.
        settings: What `--set` gives on the command line.
        callback: A gurobipy callback that adds lazy constraints.
        progress: Whether to show a progress bar, if stderr is a terminal.

    Returns:
        The front. Its attribute `status` says what is proven. If the solver fails, the points found
        so far come back as `partial`, with the cause in the attribute `stopped`.

    Raises:
        InputError: The problem or an argument is not valid.
        NoAnswerError: The problem is infeasible or unbounded, or no solver can take it.
    """
    try:
        pairs = tuple(tuple(map(float, pair)) for pair in weights)
    except (TypeError, ValueError) as error:
        raise InputError("weights must be a list of pairs, such as [(1, 0.5)].") from error
    options = Options(
        method,
        points,
        pairs,
        tolerance,
        solver,
        time_limit,
        workers,
        tree,
        formulation,
        memory_limit,
        gap,
        scheduler,
        within,
        params or {},
    )
    settings = with_fleet(settings, fleet)
    return as_xarray(
        run_sweep(problem, objectives, options, settings, output, resume, callback, progress)
    )


def run_sweep(
    problem: Any,
    objectives: Mapping[str, Any] | Sequence[Any] | None,
    options: Options,
    settings: Mapping[str, Any],
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    callback: Callable[[Any, int], None] | None = None,
    progress: bool = False,
    for_evolution: float = 0.0,
) -> AnyDataset:
    """`sweep` for the command, which prints and stores a front without waiting for xarray.

    It leaves the seconds `for_evolution` unused, unless the problem is evolved within its sweep.
    """
    clock = Clock(options.time_limit)
    check_parameters(options.params)
    path = None if output is None else Path(output)
    if path:
        check_output(
            path, NETCDF_SUFFIXES, [Path(problem)] if isinstance(problem, str | Path) else []
        )
    elif resume:
        raise InputError("--resume needs the output that it should go on from: add -o FILE.nc.")
    with holding(path):
        # Before the model runs, since it may change what it is given.
        recorded, files = recordable(settings), file_hashes(settings)
        loaded = load_problem(problem, objectives, settings, callback)
        clock.limit -= 0.0 if loaded.evolves_in_sweeps else for_evolution

        def attributes() -> dict[str, Any]:
            return provenance(problem, loaded, options, recorded, clock) | files

        def build(outcome: Outcome) -> AnyDataset:
            return build_front(loaded.objectives, outcome, attributes())

        if not path:
            return build(_solve(loaded, options, clock, progress, Journal()))
        state: State = {}
        stored = _stored(path, loaded, attributes()) if resume else None
        if stored is not None:
            if stored.attrs["status"] != "partial":
                log.info(f"{path} is finished already.")
                return stored
            state = state_in(stored, path)
        checkpoints = Checkpoints(path, state, build)
        try:
            front = build(_solve(loaded, options, clock, progress, checkpoints))
        except ParetoError:
            checkpoints.undo()
            raise
        stopped = front.attrs["stopped"]
        if stored is not None and stopped and state.keys() - state_in(front, path).keys():
            log.info(f"{path} is left as it was: the run ended before it had taken up the work.")
            return stored
        if stopped.startswith(FAILURE) or not front.sizes["point"]:
            checkpoints.undo()
        store_result(front, path, replaces_any=checkpoints.owns_file)
    return front


def _stored(path: Path, problem: Problem, attributes: dict[str, Any]) -> "AnyDataset | None":
    if not path.exists():
        log.warning(f"There is no {path} to resume, so the sweep starts from the beginning.")
        return None
    stored = open_front(path)
    check_same_task(stored, path, problem, attributes)
    return stored


def _solve(
    problem: Problem, options: Options, clock: Clock, progress: bool, journal: Journal
) -> Outcome:
    with clock.catching_interrupts(), progress_bar(progress) as report:
        outcome = problem.solve(options, clock, report, journal)
    if outcome.stopped and outcome.stopped != WITHIN_REACHED:
        log.warning(f"Stopped early ({outcome.stopped}). The front is partial.")
    for warning in warnings_of(outcome.decisions):
        log.warning(warning)
    return outcome
