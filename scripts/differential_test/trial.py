"""Sweeps one case as a user would, and has the result judged."""

import functools
import logging
import tempfile
import traceback
from contextlib import ExitStack
from dataclasses import dataclass, field
from logging.handlers import BufferingHandler
from pathlib import Path

import gurobipy as gp
import xarray as xr

import pareto

from .cases import Case
from .eager import eager_assistance, eager_tree
from .judge import blur, judge
from .reported import Reported, read_front
from .writers import gurobi_model, lp_text

VERDICTS = ("right", "wrong", "crash", "hang", "partial")


@dataclass
class Outcome:
    """`blur` is the tolerance as a share of the front's range, where that is too large."""

    verdict: str
    reason: str = ""
    front: Reported | None = None
    blur: float | None = None
    tree_solves: int = 0
    trace: str = ""
    warnings: list[str] = field(default_factory=list)


def run(case: Case) -> Outcome:
    logger, log = logging.getLogger("pareto"), BufferingHandler(capacity=10**6)
    logger.addHandler(log)
    try:
        dataset = _sweep(case)
        front = read_front(dataset, case.model)
    except Exception as error:
        outcome = _judge_error(case, error)
    else:
        tree_solves = int(dataset.attrs.get("tree_solves", 0))
        outcome = Outcome(*judge(case, front), front, blur(case, front), tree_solves)
    finally:
        logger.removeHandler(log)
    outcome.warnings = [r.getMessage() for r in log.buffer if r.levelno >= logging.WARNING]
    return outcome


@functools.cache
def _environment() -> gp.Env:
    return gp.Env(params={"OutputFlag": 0})


def _sweep(case: Case) -> xr.Dataset:
    with ExitStack() as stack:
        if case.eager_tree:
            stack.enter_context(eager_tree())
        if case.assisted:
            stack.enter_context(eager_assistance())
        if case.live:
            model, objectives = gurobi_model(case.model, _environment())
            return pareto.sweep(stack.enter_context(model), objectives, **case.options)
        path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "model.lp"
        path.write_text(lp_text(case.model))
        return pareto.sweep(path, **case.options)


def _judge_error(case: Case, error: Exception) -> Outcome:
    if isinstance(error, pareto.NoAnswerError):
        claims = {claim for claim in ("infeasible", "unbounded") if claim in str(error)}
        if case.truth.kind in claims:
            return Outcome("right", str(error))
        if claims:
            return Outcome("wrong", f"falsely says: {error}")
    place = traceback.extract_tb(error.__traceback__)[-1]
    reason = f"{error!r} at {Path(place.filename).name}:{place.lineno}"
    return Outcome("crash", reason, trace="".join(traceback.format_exception(error)))
