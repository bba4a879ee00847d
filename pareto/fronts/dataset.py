"""A front as an xarray dataset. docs/reference/fronts.md describes its layout."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pareto.arrays import Ints
from pareto.errors import InputError
from pareto.fronts.outcome import Outcome, State
from pareto.fronts.plain import AnyDataset, PlainDataset, Variable
from pareto.problems.objective import Objective

FORMAT_VERSION = 1
RESUME_VERSION = 2
CSV_VERSION = 2
STUDY_VERSION = 1
FLAGS = ("supported", "proven", "joins_next", "attained")
_STATE = "resume_"


def build_front(
    objectives: tuple[Objective, Objective], outcome: Outcome, attributes: Mapping[str, Any]
) -> PlainDataset:
    order = np.argsort(outcome.values[:, 0], kind="stable")
    joins = np.zeros(len(order), bool)
    if outcome.joins is not None:  # a sort could not tell the two ends of a drop apart
        way = 1 if outcome.values[0, 0] <= outcome.values[-1, 0] else -1
        order, joins[:-1] = np.arange(len(order))[::way], outcome.joins[::way]
    values, size = outcome.values[order] + 0.0, len(order)
    names = np.array([each.name for each in objectives], object)
    payoff = np.full((2, 2), np.nan)
    if outcome.has_ends:
        payoff = values[[0, -1] if objectives[0].sense == "min" else [-1, 0]]
    attained = np.ones(size, bool) if outcome.attained is None else outcome.attained[order]
    variables = {
        "value": Variable(("point", "objective"), values),
        "supported": Variable(("point",), outcome.supported[order]),
        "proven": Variable(("point",), outcome.proven[order]),
        "joins_next": Variable(("point",), joins),
        "attained": Variable(("point",), attained),
        "tolerance": Variable(("objective",), outcome.tolerance),
        "payoff": Variable(("optimised", "objective"), payoff),
        **outcome.decisions.at_points(order).data_vars,
        **_lines(outcome, order),
        **_unknown(outcome),
    }
    coords = {
        "point": Variable(("point",), np.arange(size)),
        "objective": Variable(("objective",), names),
        "optimised": Variable(("optimised",), names),
        "sense": Variable(("objective",), np.array([each.sense for each in objectives], object)),
        "unit": Variable(("objective",), np.array([each.unit for each in objectives], object)),
    }
    attrs = dict(
        format_version=FORMAT_VERSION,
        status=outcome.status,
        gap=outcome.gap,
        **({} if outcome.status == "heuristic" else {"within": outcome.within(objectives)}),
        stopped=outcome.stopped,
        method=outcome.method,
        **({"resume_version": RESUME_VERSION} if outcome.state else {}),
        **outcome.decisions.attrs,
        **outcome.attributes,
        **attributes,
    )
    return PlainDataset(variables, coords, attrs)


def _lines(outcome: Outcome, order: Ints) -> dict[str, Variable]:
    if outcome.line_decisions is None:
        return {}
    variables = {}
    for name in ("variable", "value"):
        ends = outcome.line_decisions[f"solution_{name}"].values.reshape(len(order), 2, -1)[order]
        if order[0]:  # backwards, each line belongs to its other end
            ends = np.roll(ends, -1, axis=0)[:, ::-1]
        variables[f"line_{name}"] = Variable(("point", "end", "line_entry"), ends)
    return variables


def _unknown(outcome: Outcome) -> dict[str, Variable]:
    """What an unfinished front has proven, and what it needs to go on."""
    variables = {
        _STATE + name: Variable(tuple(f"{_STATE}{name}_{k}" for k in range(array.ndim)), array)
        for name, array in outcome.state.items()
    }
    if (bound := outcome.bound) is not None and outcome.boxes is not None:
        is_falling = len(bound) and bound[0, 0] > bound[-1, 0]
        variables["bound"] = Variable(("vertex", "objective"), bound[::-1] if is_falling else bound)
        variables["unexplored"] = Variable(("box", "corner", "objective"), outcome.boxes)
    return variables


def state_in(front: AnyDataset, where: object) -> State:
    if front.attrs.get("resume_version", 0) > RESUME_VERSION:
        raise InputError(f"{where}: resuming it needs a newer pareto.")
    names = (str(name) for name in front.data_vars if str(name).startswith(_STATE))
    return {name.removeprefix(_STATE): front[name].values for name in names}


def is_study(given: object) -> bool:
    return "study_version" in getattr(given, "attrs", ())


def objectives_of(front: AnyDataset) -> list[Objective]:
    columns = (front[name].values for name in ("objective", "sense", "unit"))
    return [Objective(*map(str, row)) for row in zip(*columns, strict=True)]
