"""Gurobi where its licence allows, and HiGHS where it does not."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, cast

from pareto.arrays import Floats
from pareto.errors import InputError, NoAnswerError, UnavailableError
from pareto.problems.model import Model
from pareto.solvers.base import Solver
from pareto.solvers.lp_strategy import LpStrategy

if TYPE_CHECKING:
    from pareto.solvers.gurobi import Gurobi
    from pareto.solvers.timed_highs import TimedHighs

log = logging.getLogger("pareto")


def open_solvers(
    model: Model, costs: Floats, choice: str, most: int, params: Mapping[str, Any]
) -> list[Solver]:
    """One or more solvers that can run side by side, each with the model loaded."""
    if model.native and model.native.callback is not None:
        most = 1  # a callback keeps its state on the one model
    if choice == "highs":
        try:
            return _several("highs", model, costs, most, params)
        except UnavailableError as error:
            raise InputError(f"{error}. Use --solver gurobi.") from error
    try:
        return _several("gurobi", model, costs, most, params)
    except UnavailableError as error:
        reason = str(error)
    if choice == "gurobi":
        raise NoAnswerError(f"{reason}. Use --solver auto or --solver highs.")
    try:
        solvers = _several("highs", model, costs, most, params)
    except UnavailableError as error:
        raise NoAnswerError(f"{reason}, and {error}.") from error
    log.warning(f"{reason}: using HiGHS instead.")
    return solvers


def _several(
    name: str, model: Model, costs: Floats, most: int, params: Mapping[str, Any]
) -> list[Solver]:
    solvers = [open_solver(name, model, costs, True)]
    with suppress(UnavailableError):  # a licence may allow only one environment
        while len(solvers) < most:
            solvers.append(open_solver(name, model, costs, False))
    strategy = LpStrategy(model.matrix.nnz)
    for solver in solvers:
        solver.configure(params, solver is solvers[0])
        if name == "highs" and model.is_lp:
            cast("TimedHighs", solver).strategy = strategy
    return list(solvers)


def open_solver(name: str, model: Model, costs: Floats, first: bool) -> "Gurobi | TimedHighs":
    """Only the `first` of those that run side by side may share the user's Gurobi environment."""
    if name == "highs":
        from pareto.solvers.blocks import HighsByBlocks, blocks_of
        from pareto.solvers.timed_highs import TimedHighs

        blocks = blocks_of(model)
        return HighsByBlocks(model, costs, blocks) if blocks else TimedHighs(model, costs)
    try:
        from pareto.solvers.gurobi import Gurobi
    except ImportError as error:
        raise UnavailableError(f"Gurobi is not installed ({error})") from error
    return Gurobi(model, costs, first)
