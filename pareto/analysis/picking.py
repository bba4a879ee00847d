"""`pareto.pick`: one plan from a front."""

import logging
import math
import os
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr

from pareto.analysis.shadow_prices import Question, with_shadow_prices
from pareto.analysis.tradeoff import PAID, Spot, TradeOff, check_price
from pareto.errors import InputError, NoAnswerError, unknown
from pareto.fronts.linear_program import program_in
from pareto.fronts.scenarios import front_in
from pareto.fronts.wording import figure, summary

log = logging.getLogger("pareto")


def pick(
    front: xr.Dataset | str | os.PathLike[str],
    *,
    carbon_price: float | None = None,
    cap: Mapping[str, float] | None = None,
    scenario: Mapping[str, Any] | None = None,
    duals: bool = False,
) -> xr.Dataset:
    """The plan at the knee, or the best at a price or under a cap, as a front of that one point.

    Args:
        front: A front, or the path of a stored one. A study that has kept its decisions will do.
        carbon_price: In the other objective's unit, for each tonne of CO2. If the front is not
            about CO2 or has no unit of mass, it is for each unit of the objective to avoid.
        cap: One objective and its limit, such as `{"co2": 300}`; for a maximised one, the least.
        scenario: For a study, the value of each parameter, such as `{"price": 2}`.
        duals: For a linear program, whether to add `shadow_price(row)`, beside `row_name(row)`,
            and `reduced_cost(variable)`. The attribute `shadow_prices_of` says what they measure.

    Returns:
        The attribute `picked` says why. On a line of the front, the solution is interpolated.
    """
    front = front_in(front, scenario)
    model = program_in(front) if duals else None
    if carbon_price is not None and cap is not None:
        raise InputError("Choose one of --knee, --carbon-price and --cap.")
    if not front.sizes["point"]:
        raise NoAnswerError("The front has no points to pick from.")
    if front.attrs["status"] != "complete":
        log.warning(f"The choice is among {summary(front)}")
    trade = TradeOff.of(front)
    if cap is not None:
        spot, reason, question = _capped(trade, cap)
    elif carbon_price is not None:
        (spot, reason), question = _priced(trade, carbon_price), Question(price=carbon_price)
    else:
        spot, reason = Spot(trade.compromise), "the knee of the front"
        if trade.knee is None:
            reason = "the nearest to the best of both objectives, as the front has no knee"
        # The knee is the best plan at the average price between the ends.
        question = Question(price=trade.step(0, -1).price if trade.steps else 0.0)
    chosen = plan_at(front, trade, spot).assign_attrs(picked=reason)
    return with_shadow_prices(chosen, model, trade, question) if model else chosen


def plan_at(front: xr.Dataset, trade: TradeOff, spot: Spot) -> xr.Dataset:
    """As a front of that one point."""
    return _between(front, trade, spot) if spot.along else _alone(front, trade.numbers[spot.place])


def _priced(trade: TradeOff, price: float) -> tuple[Spot, str]:
    check_price(price)
    paid = trade.objectives[PAID]
    rate = f"{paid.unit or f'in {paid.name}'} for each {trade.lot.words}"
    if not (trade.is_paid_in_money and trade.is_about_carbon):
        log.warning(
            f"This is not a front of cost and CO2, so the price is read as {price:g} {rate}."
        )
    return Spot(trade.at_price(price)), f"the best at {figure(price, 6)} {rate}"


def _capped(trade: TradeOff, cap: Mapping[str, float]) -> tuple[Spot, str, Question]:
    if not isinstance(cap, Mapping) or len(cap) != 1:
        raise InputError("--cap takes one objective and its limit, such as co2=300.")
    [(name, limit)] = cap.items()
    names = [each.name for each in trade.objectives]
    matches = [k for k in range(2) if names[k] == name] or [
        k for k in range(2) if names[k].lower() == name.lower()
    ]
    if not matches:
        raise unknown("objective in --cap,", name, names)
    if not (isinstance(limit, Real) and math.isfinite(limit)):
        raise InputError(f"--cap {name}={limit}: the limit must be a finite number.")
    axis = matches[0]
    objective, side = trade.objectives[axis], "most" if trade.objectives[axis].sign > 0 else "least"
    words = f"{objective.name} at {side} {limit:.10g} {objective.unit}".strip()
    if spot := trade.under_cap(axis, objective.sign * limit):
        return spot, f"the best with {words}", Question(1 - axis, cap=limit)
    nearest = trade.points[trade.attained, axis].min()
    grain = 10.0 ** (math.floor(math.log10(abs(nearest) or 1)) - 6)
    reachable = (
        objective.sign * math.ceil(nearest / grain - 1e-7) * grain
    )  # so that it can be typed
    raise InputError(
        f"No plan on this front has {words}. "
        f"The nearest cap that can be met is {objective.name}={reachable:.10g}."
    )


def _alone(front: xr.Dataset, point: int) -> xr.Dataset:
    chosen = front.sel(point=[point])
    return chosen.assign(joins_next=("point", [False]), attained=("point", [True]))


def _between(front: xr.Dataset, trade: TradeOff, spot: Spot) -> xr.Dataset:
    """A line's two ends share their integers, so every mixture of them is feasible."""
    ends, shares = trade.numbers[spot.place : spot.place + 2], [1 - spot.along, spot.along]
    if ends[0] > ends[1]:
        ends, shares = ends[::-1], shares[::-1]
    pair = front.sel(point=ends)
    columns, amounts = pair["solution_variable"].values, pair["solution_value"].values
    if "line_variable" in front:
        columns, amounts = pair["line_variable"].values[0], pair["line_value"].values[0]
    x = np.zeros((2, front.sizes["variable"] + 1))  # the last column takes the padding
    np.put_along_axis(x, columns, amounts, axis=1)
    mixed = (x[0] + shares[1] * (x[1] - x[0]))[:-1]
    used = np.flatnonzero(mixed)
    chosen = _alone(front, ends[0]).drop_dims("entry")
    return chosen.assign(
        value=(("point", "objective"), [shares @ pair["value"].values]),
        solution_variable=(("point", "entry"), used[None]),
        solution_value=(("point", "entry"), mixed[None, used]),
    ).assign_attrs(along=shares[1])
