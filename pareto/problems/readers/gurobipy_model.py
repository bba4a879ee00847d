"""A gurobipy model in memory. Reading it makes all changes to a copy."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB
from scipy.sparse import csr_array

from pareto.arrays import Floats
from pareto.errors import InputError
from pareto.problems.model import Model, Native, Square
from pareto.problems.objective import Objective
from pareto.problems.preparation.rows import common_step
from pareto.problems.readers.draft import endless
from pareto.problems.readers.objectives import choose, range_slacks
from pareto.problems.readers.stated import (
    SENSES,
    Given,
    Stated,
    are_names,
    stated_in,
    stated_pair,
)
from pareto.runtime.gurobi import translate

log = logging.getLogger("pareto")

_EXTRAS = {
    "NumQConstrs": "quadratic constraints or objectives",
    "NumSOS": "SOS constraints",
    "NumGenConstrs": "general constraints (indicator, min, max, abs, piecewise-linear and others)",
    "NumNLConstrs": "nonlinear constraints",
}


def read_live(
    model: gp.Model,
    objectives: Given | None,
    callback: Callable[[Any, int], None] | None = None,
    where: str = "The model",
    offered: Given | None = None,
) -> Model:
    """`objectives` holds two expressions, or names two objectives, rows or variables.

    The objectives that can be named are those `offered`, or else the model's own.
    """
    if callback is not None and not callable(callback):
        raise InputError(f"{where}: the callback must be a function of (model, where).")
    try:
        model.update()  # a copy would miss pending changes
        context = where, model.ModelSense == GRB.MAXIMIZE
        if are_names(objectives):
            own = _own_objectives(model) if offered is None else stated_in(offered, *context)
            stated, freed = _named_objectives(model, own, objectives, where)
        else:
            stated, freed = stated_pair(objectives, *context), []
        read = _from_copy(model, stated, callback, where)
        read.row_lower[freed], read.row_upper[freed] = -np.inf, np.inf
        return read
    except gp.GurobiError as error:
        raise InputError(f"{where}: gurobipy cannot read it ({error}).") from error


def variable_names(model: gp.Model) -> list[str]:
    model.update()
    return model.getAttr("VarName", model.getVars())


def write_start(model: gp.Model, x: Floats) -> None:
    """Only a solve can set `X`. An earlier solution is dropped, lest it be taken for this one."""
    model.reset()
    model.setAttr("Start", model.getVars(), x.tolist())
    model.update()


def _named_objectives(
    model: gp.Model, own: Stated, wanted: Sequence[str] | None, where: str
) -> tuple[Stated, list[int]]:
    """The objectives, and the rows that are freed to be one."""
    rows, variables = model.getConstrs(), model.getVars()
    names = model.getAttr("ConstrName", rows), model.getAttr("VarName", variables)
    chosen = choose([each.name for each, _ in own], wanted, where, *names)
    stated: Stated = []
    for kind, place, name, sense in chosen:
        if kind == "objective":
            objective, expression = own[place]
            if expression is None:
                raise InputError(f"{where}: a piecewise-linear objective cannot be swept.")
            stated.append((replace(objective, sense=sense or objective.sense), expression))
        else:
            expression = _terms_of(model, rows[place]) if kind == "row" else variables[place]
            stated.append((Objective(name, sense or "min"), expression))
    return stated, [each.place for each in chosen if each.kind == "row"]


def _terms_of(model: gp.Model, row: gp.Constr) -> gp.LinExpr:
    terms, slacks = model.getRow(row), range_slacks(row.ConstrName)
    for term in reversed(range(terms.size())):
        if terms.getVar(term).VarName in slacks:
            terms.remove(term)
    return terms


def _own_objectives(model: gp.Model) -> Stated:
    if not model.IsMultiObj:
        only = Objective("objective", SENSES[model.ModelSense])
        return [(only, None if model.NumPWLObjVars else model.getObjective())]
    stated: Stated = []
    with model.copy() as copy:  # reading an objective's name changes a parameter
        for place in range(copy.NumObj):
            copy.Params.ObjNumber = place
            falls = (copy.ModelSense == GRB.MINIMIZE) == (copy.ObjNWeight >= 0)
            objective = Objective(
                copy.ObjNName or f"objective{place + 1}", "min" if falls else "max"
            )
            stated.append((objective, model.getObjective(place)))
    return stated


def _from_copy(
    original: gp.Model, stated: Stated, callback: Callable[[Any, int], None] | None, where: str
) -> Model:
    if original.NumScenarios or not original.NumVars:
        cause = "several scenarios; sweep one at a time" if original.NumVars else "no variables"
        raise InputError(f"{where}: has {cause}.")
    copy = original.copy()
    copy.Params.OutputFlag = 0
    copy.NumObj = 0
    copy.update()
    copy.setObjective(gp.LinExpr(), GRB.MINIMIZE)
    copy.update()
    if callback is None and original.Params.LazyConstraints:
        log.warning(
            f"{where}: sets LazyConstraints, but pareto was given no callback, so the front may "
            "break the lazy constraints. Pass callback=..., or in a file name the function "
            "`callback`."
        )
    products: dict[int, list[tuple[float, int, int]]] = {}
    linear = [_linear(original, copy, *each, products, where) for each in stated]
    copy.update()
    variables, rows = copy.getVars(), copy.getConstrs()
    costs = np.zeros((2, len(variables)))
    for cost, expression in zip(costs, linear, strict=True):
        for term in range(expression.size()):
            cost[expression.getVar(term).index] += expression.getCoeff(term)
    kinds = np.array(copy.getAttr("VType", variables))
    senses, sides = np.array(copy.getAttr("Sense", rows), str), np.array(copy.getAttr("RHS", rows))
    lower, upper = (endless(np.array(copy.getAttr(end, variables))) for end in ("LB", "UB"))
    extras = [words for count, words in _EXTRAS.items() if getattr(copy, count, 0)]
    extras += [] if callback is None else ["a callback"]
    is_opaque = callback is not None or bool(copy.NumGenConstrs or getattr(copy, "NumNLConstrs", 0))
    matrix = csr_array(copy.getA() if rows else (0, len(variables)))
    return Model(
        objectives=(stated[0][0], stated[1][0]),
        costs=costs,
        constants=np.array([expression.getConstant() for expression in linear]),
        variables=copy.getAttr("VarName", variables[: original.NumVars]),
        lower=np.where(kinds == "B", np.maximum(lower, 0), lower),
        upper=np.where(kinds == "B", np.minimum(upper, 1), upper),
        integer=np.isin(kinds, list("BIN")),
        semi=np.isin(kinds, list("SN")),
        rows=copy.getAttr("ConstrName", rows),
        matrix=matrix,
        row_lower=endless(np.where(senses == "<", -np.inf, sides)),
        row_upper=endless(np.where(senses == ">", np.inf, sides)),
        native=Native(copy, tuple(extras), original, callback, is_opaque),
        squares=tuple(_square(*each, len(variables)) for each in products.items()),
    )


def _square(column: int, products: list[tuple[float, int, int]], size: int) -> Square:
    values, rows, columns = zip(*products, strict=True)
    return Square(column, csr_array((values, (rows, columns)), (size, size)))


def _linear(
    original: gp.Model,
    copy: gp.Model,
    objective: Objective,
    expression: Any,
    helpers: dict[int, list[tuple[float, int, int]]],
    where: str,
) -> gp.LinExpr:
    """An objective in the copy's variables. A helper variable stands in for a quadratic part."""
    if isinstance(expression, gp.MVar | gp.MLinExpr | gp.MQuadExpr) and expression.size == 1:
        expression = expression.item()
    if not isinstance(expression, gp.Var | gp.LinExpr | gp.QuadExpr | Real):
        raise InputError(
            f"{where}: {objective.name!r} must be one linear or quadratic gurobipy expression, "
            f"not a {type(expression).__name__}."
        )
    whole: Any = gp.QuadExpr() + expression
    linear, theirs, ours = whole.getLinExpr(), original.getVars(), copy.getVars()
    products = [
        (whole.getCoeff(k), whole.getVar1(k), whole.getVar2(k)) for k in range(whole.size())
    ]
    factors = [variable for _, *pair in products for variable in pair]
    for variable in (*map(linear.getVar, range(linear.size())), *factors):
        if not (0 <= variable.index < len(theirs) and variable.sameAs(theirs[variable.index])):
            raise InputError(f"{where}: {objective.name!r} uses a variable that is not in it.")
    numbers = [*map(linear.getCoeff, range(linear.size())), linear.getConstant()]
    if not np.isfinite([*numbers, *(product[0] for product in products)]).all():
        raise InputError(f"{where}: {objective.name!r} has a coefficient that is not finite.")
    result = translate(linear, ours)
    if not products:
        return result
    discrete = all(variable.VType in "BIN" for variable in factors)
    unit = common_step(np.array([product[0] for product in products])) if discrete else None
    helper = copy.addVar(-GRB.INFINITY, vtype=GRB.INTEGER if unit else GRB.CONTINUOUS)
    quadratic = gp.quicksum(c / (unit or 1) * ours[a.index] * ours[b.index] for c, a, b in products)
    # One side is enough where the objective presses on it, and keeps a convex model convex.
    sense = GRB.EQUAL if unit else GRB.LESS_EQUAL if objective.sign > 0 else GRB.GREATER_EQUAL
    copy.addQConstr(quadratic - helper, sense, 0, name=objective.name)
    copy.update()
    helpers[helper.index] = [(c / (unit or 1), a.index, b.index) for c, a, b in products]
    return result + (unit or 1) * helper
