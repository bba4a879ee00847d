"""The shadow prices of a linear program at a point of its front.

A point has prices only as the optimum of one objective. So the program is solved once more, for
the question that picked the point: the best at a price, or the best under a cap.
"""

import logging
import math
from contextlib import closing
from dataclasses import dataclass

import numpy as np
import xarray as xr

from pareto.analysis.tradeoff import AVOIDED, PAID, TradeOff
from pareto.arrays import Floats
from pareto.errors import NoAnswerError
from pareto.fronts.wording import figure
from pareto.problems.model import Model
from pareto.solvers.base import Care, Query, Status
from pareto.solvers.choice import open_solvers

log = logging.getLogger("pareto")

_AGREEMENT = 1e-6  # between the picked point and the optimum, as a share of their terms
_SLACKS = (0.0, 1e-12, 1e-10, 1e-8)  # a cap at an end of the front may be just out of reach
_DUST = 1e-11


@dataclass(frozen=True)
class Question:
    """Optimise one objective, with the other at a price for each lot, or else under a cap."""

    axis: int = PAID
    price: float = 0.0
    cap: float | None = None  # in the user's sign


@dataclass(frozen=True)
class _Optimum:
    question: Question
    values: Floats  # of the objectives
    is_picked: bool  # whether the picked point is as good
    rows: Floats
    bounds: Floats
    cap: float


def with_shadow_prices(
    chosen: xr.Dataset, model: Model, trade: TradeOff, question: Question
) -> xr.Dataset:
    values, solver = chosen["value"].values[0], str(chosen.attrs.get("solver"))
    optimum = _solve(model, trade, question, values, solver)
    remark = ""
    if not optimum.is_picked:  # the front is not complete
        held = Question(cap=float(values[trade.columns[AVOIDED]]))
        if (own := _solve(model, trade, held, values, solver)).is_picked:
            optimum = own
        else:
            pairs = zip(model.objectives, optimum.values, strict=True)
            better = " and ".join(f"{each.name} {value:.10g}" for each, value in pairs)
            remark = (
                f" The picked point is not optimal, so they are those of the plan with {better}."
            )
            log.warning(remark.replace("they", "the shadow prices", 1).strip())
    return chosen.assign(
        shadow_price=("row", optimum.rows[: len(model.rows)]),
        reduced_cost=("variable", optimum.bounds[: len(model.variables)]),
    ).assign_attrs(
        shadow_prices_of=_meaning(trade, optimum) + remark,
        **({} if optimum.question.cap is None else {"cap_price": optimum.cap}),
    )


def _solve(
    model: Model, trade: TradeOff, question: Question, picked: Floats, solver: str
) -> _Optimum:
    main, other = trade.columns[question.axis], trade.columns[1 - question.axis]
    signs, weights = model.signs, np.zeros(2)
    weights[[main, other]] = 1.0, question.price / trade.lot.size
    # The solvers' tolerances are absolute, so both the sum and the cap's row are brought near 1.
    costs = np.array([weights @ model.minimised, model.minimised[other]])
    units = np.array([_typical(row) for row in costs])
    limit = math.inf
    if question.cap is not None:
        limit = signs[other] * (question.cap - model.constants[other]) / units[1]
    choice = "highs" if solver == "highs" else "auto"
    with closing(open_solvers(model, costs / units[:, None], choice, 1, {})[0]) as opened:
        for care, slack in zip(Care, _SLACKS, strict=True):
            limits = (math.inf, limit + slack * min(abs(limit), 1e30))
            answer = opened.solve(Query((1.0, 0.0), limits, care=care))
            if answer.status is Status.OPTIMAL and answer.duals is not None:
                break
        else:
            raise NoAnswerError(
                f"The shadow prices were not found: {answer.detail or 'unbounded'}."
            )
    x, rows = answer.solutions[0], units[0] * answer.duals[:-2]
    cap = units[0] / units[1] * answer.duals[-1]
    bounds = costs[0] - rows @ model.matrix - cap * costs[1]
    terms = abs(costs[0]) + abs(rows) @ abs(model.matrix) + abs(cap * costs[1])
    bounds[abs(bounds) <= 1e-9 * terms] = 0.0
    rows[abs(rows) * abs(model.matrix).sum(axis=1) <= _DUST * units[0]] = 0.0
    values = model.costs @ x + model.constants
    allowed = (
        _AGREEMENT * (abs(costs[0]) @ abs(x)) + 1e-12 * (weights @ abs(values)) + 1e-9 * units[0]
    )
    return _Optimum(
        question,
        values,
        bool(weights @ (signs * (picked - values)) <= allowed),
        signs[main] * rows + 0.0,
        signs[main] * bounds + 0.0,
        float(signs[main] * signs[other] * cap + 0.0),
    )


def _typical(costs: Floats) -> float:
    sizes = abs(costs[costs != 0])
    return 2.0 ** round(float(np.median(np.log2(sizes)))) if len(sizes) else 1.0


def _meaning(trade: TradeOff, optimum: _Optimum) -> str:
    question = optimum.question
    main, other = trade.objectives[question.axis], trade.objectives[1 - question.axis]
    unit = f", in {main.unit}," * bool(main.unit)
    if question.cap is None:
        word = "plus" if main.sign == other.sign else "less"
        what = f"{main.name} {word} {figure(question.price, 6)} for each {trade.lot.words}"
        rest = "."
    else:
        side = "most" if other.sign > 0 else "least"
        what, cap = main.name, f"{other.name} at {side} {question.cap:.10g} {other.unit}".strip()
        rest = (
            f", with {cap}. Raising that cap by one {other.unit or 'unit'} changes {main.name} by "
            f"{optimum.cap:.7g}."
        )
    return (
        f"A shadow price is the change{unit} in the {'least' if main.sign > 0 else 'most'} {what} "
        f"when a limit rises by one of its own units{rest}"
    )
