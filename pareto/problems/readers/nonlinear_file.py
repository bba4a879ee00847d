"""A file with more than linear rows, as a gurobipy model.

Gurobi never sees the user's text. It gets the linear part as arrays, and reads the rest from a text
of our own making, with plain names and spaces between all terms.
"""

import dataclasses
import math
import tempfile
from pathlib import Path
from typing import Any

import gurobipy as gp
import numpy as np

from pareto.errors import InputError, NoAnswerError, UnavailableError
from pareto.problems.model import Model
from pareto.problems.readers.draft import Draft, Rewritten
from pareto.problems.readers.gurobipy_model import read_live
from pareto.runtime.gurobi import quiet_environment

_PARTS = "quadratic, SOS, indicator or general constraints"


def with_constraints_beyond(linear: Model, draft: Draft, beyond: Rewritten) -> Model:
    try:
        model = _read(beyond)
        variables = model.getVars()
        if len(variables) != len(linear.variables):
            raise InputError(f"{draft.path}: a general constraint has a wrong argument.")
        _name_constraints(model, beyond.constraints)
        _set_columns(model, linear, draft)
        _add_rows(model, linear, draft)
    except UnavailableError as error:
        raise NoAnswerError(
            f"{error}, and HiGHS cannot represent the {_PARTS} in {draft.path}."
        ) from error
    except gp.GurobiError as error:
        raise InputError(f"{draft.path}: Gurobi cannot read its {_PARTS} ({error}).") from error
    objectives = {
        objective.name: (gp.LinExpr(costs.tolist(), variables) + float(constant), objective.sense)
        for objective, costs, constant in zip(
            linear.objectives, linear.costs, linear.constants, strict=True
        )
    }
    whole = read_live(model, objectives, where=str(draft.path))
    return dataclasses.replace(whole, variables=linear.variables)  # a range's slack is a helper


def _read(beyond: Rewritten) -> gp.Model:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model" + beyond.suffix)
        path.write_text(beyond.text, encoding="utf-8")
        return gp.read(str(path), quiet_environment())


def _short(names: list[str]) -> list[str]:
    """Gurobi takes names of up to 255 bytes."""
    return [name.encode()[:240].decode(errors="ignore") for name in names]


def _name_constraints(model: gp.Model, names: dict[str, str]) -> None:
    groups: dict[str, Any] = {"QCName": model.getQConstrs(), "GenConstrName": model.getGenConstrs()}
    for attribute, group in groups.items():
        if group:
            given = [names.get(each) or each for each in model.getAttr(attribute, group)]
            model.setAttr(attribute, group, _short(given))


def _set_columns(model: gp.Model, linear: Model, draft: Draft) -> None:
    kinds = np.array(list("CISN"))[linear.integer + 2 * linear.semi]
    is_unit = (linear.lower >= 0) & (linear.upper <= 1) & ~linear.semi
    kinds[[column for column in draft.binary if is_unit[column]]] = "B"
    variables = model.getVars()
    model.setAttr("VarName", variables, _short(linear.variables))
    model.setAttr("VType", variables, kinds.tolist())
    model.setAttr("LB", variables, linear.lower.tolist())
    model.setAttr("UB", variables, linear.upper.tolist())


def _add_rows(model: gp.Model, linear: Model, draft: Draft) -> None:
    """Gurobi has no ranges, so each becomes an equation with a slack, as in its own reader."""
    if not linear.rows:
        return
    lower, upper = linear.row_lower, linear.row_upper
    senses = np.where(lower == -math.inf, "<", np.where(upper == math.inf, ">", "="))
    sides = np.where(senses == ">", lower, upper)
    ranged = np.flatnonzero((senses == "=") & (lower != upper)).tolist()
    rising = [row for row in ranged if draft.spans.get(row, 0) > 0]
    sides[rising] = lower[rising]
    rows = model.addMConstr(linear.matrix, model.getVars(), senses, sides).tolist()  # type: ignore
    model.update()
    model.setAttr("ConstrName", rows, _short(linear.rows))
    if draft.lazy:
        model.setAttr("Lazy", rows, [draft.lazy.get(name, 0) for name in linear.rows])
    for row in ranged:
        span = draft.spans.get(row)
        width = upper[row] - lower[row] if span is None else abs(span)
        model.addVar(0, width, column=gp.Column([-1.0 if (span or 0) > 0 else 1.0], [rows[row]]))
